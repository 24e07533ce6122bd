#include "app/view/diary-list.h"

#include "app/review/review-chart.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "plot/diary.h"

#include <adwaita.h>
#include <math.h>

#define WIDTH 200

#define PL_TYPE_DIARY_LIST (pl_diary_list_get_type())
G_DECLARE_FINAL_TYPE(PlDiaryList, pl_diary_list, PL, DIARY_LIST, GtkBox)

struct _PlDiaryList {
    GtkBox parent_instance;

    GtkWidget *empty;
    GtkWidget *list;
    GtkStringList *texts;
    PlRecording *recording;
    PlChart *chart;
    GPtrArray *entries; /* of const PlEvent, oldest first */
};

G_DEFINE_FINAL_TYPE(PlDiaryList, pl_diary_list, GTK_TYPE_BOX)

static const PlEvent *
entry_at(PlDiaryList *self, guint position)
{
    return self->entries->pdata[self->entries->len - 1 - position];
}

/* Rows that stay are left alone, so that one being read does not move. */
static void
refresh(PlDiaryList *self)
{
    g_autoptr(GPtrArray) before = self->entries;
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    guint n_kept = 0;

    self->entries = pl_diary_entries(self->recording, -INFINITY, INFINITY);
    while (n_kept < MIN(before->len, self->entries->len) &&
           before->pdata[n_kept] == self->entries->pdata[n_kept])
        n_kept++;
    for (guint i = 0; i < self->entries->len - n_kept; i++)
        g_strv_builder_add(builder, entry_at(self, i)->text);

    g_auto(GStrv) texts = g_strv_builder_end(builder);
    const gboolean is_at_top =
        gtk_adjustment_get_value(gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(self->list))) < 1;
    gtk_string_list_splice(self->texts, 0, before->len - n_kept, (const char *const *)texts);
    if (is_at_top && self->entries->len > 0)
        gtk_widget_activate_action(self->list, "list.scroll-to-item", "u", 0);
    gtk_widget_set_visible(self->empty, self->entries->len == 0);
}

static void
bind_row(PlDiaryList *self, GtkListItem *item)
{
    const PlEvent *entry = entry_at(self, gtk_list_item_get_position(item));
    g_autofree char *time = pl_diary_time_text(self->recording, entry);
    GtkWidget *box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                  "margin-top", 4, "margin-bottom", 4, NULL);
    GtkWidget *text = pl_wrapping_label_new(entry->text);

    pl_widget_set_style(text, "warning", entry->kind != PL_EVENT_MARKER);
    gtk_box_append(GTK_BOX(box), text);
    gtk_box_append(GTK_BOX(box),
                   g_object_new(GTK_TYPE_LABEL, "label", time, "xalign", 0.0, "wrap", TRUE,
                                "css-classes",
                                (const char *[]){"caption", "dim-label", "numeric", NULL}, NULL));
    gtk_list_item_set_child(item, box);
}

static void
show_entry(PlDiaryList *self, guint position)
{
    pl_chart_bring_into_view(self->chart, entry_at(self, position));
}

static void
pl_diary_list_finalize(GObject *object)
{
    PlDiaryList *self = PL_DIARY_LIST(object);

    g_ptr_array_unref(self->entries);
    g_object_unref(self->texts);
    pl_recording_unref(self->recording);
    G_OBJECT_CLASS(pl_diary_list_parent_class)->finalize(object);
}

static void
pl_diary_list_class_init(PlDiaryListClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = pl_diary_list_finalize;
}

static GtkWidget *
rows_new(PlDiaryList *self)
{
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    GtkWidget *list = gtk_list_view_new(
        GTK_SELECTION_MODEL(gtk_no_selection_new(G_LIST_MODEL(g_object_ref(self->texts)))),
        factory);

    self->list = list;
    g_signal_connect_object(factory, "bind", G_CALLBACK(bind_row), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(list, "activate", G_CALLBACK(show_entry), self, G_CONNECT_SWAPPED);
    gtk_list_view_set_single_click_activate(GTK_LIST_VIEW(list), TRUE);
    gtk_widget_add_css_class(list, "navigation-sidebar");
    pl_widget_set_accessible_name(list, _("Diary"));
    return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", list, "vexpand", TRUE, "focusable",
                        FALSE, "hscrollbar-policy", GTK_POLICY_NEVER, NULL);
}

static GtkWidget *
caption_new(const char *text, const char *style)
{
    return g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", TRUE,
                        "max-width-chars", 16, "margin-start", 14, "margin-end", 8, "margin-top", 8,
                        "css-classes", (const char *[]){style, NULL}, NULL);
}

static void
pl_diary_list_init(PlDiaryList *self)
{
    self->texts = gtk_string_list_new(NULL);
    self->entries = g_ptr_array_new();
    self->empty = caption_new(_("Markers and drop-outs will be listed here."), "dim-label");
    gtk_box_append(GTK_BOX(self), caption_new(_("Diary"), "heading"));
    gtk_box_append(GTK_BOX(self), self->empty);
    gtk_box_append(GTK_BOX(self), rows_new(self));
}

GtkWidget *
pl_diary_list_new(PlSession *session, PlChart *chart)
{
    PlDiaryList *self = g_object_new(PL_TYPE_DIARY_LIST, "orientation", GTK_ORIENTATION_VERTICAL,
                                     "width-request", WIDTH, "hexpand", FALSE, NULL);

    self->recording = pl_recording_ref(pl_session_get_recording(session));
    self->chart = chart;
    g_signal_connect_object(session, "log-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    refresh(self);
    return GTK_WIDGET(self);
}
