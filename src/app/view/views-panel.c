#include "app/view/views-panel.h"

#include "app/chart/graph.h"
#include "app/style.h"
#include "app/view/convert-dialog.h"
#include "app/view/diary-list.h"
#include "app/widgets/labels.h"
#include "base/text.h"
#include "plot/channel-views.h"
#include "recording/bands.h"
#include "recording/own-names.h"

#include <adwaita.h>
#include <math.h>

/* A live figure is renewed when its span has moved by this share, but not more often than this. */
#define RENEWAL_SHARE 0.002
#define RENEWAL_S 0.25

/* As in the template's list. */
static const double turns_s[] = {0, 60, 3600, 86400};

#define PL_TYPE_VIEWS_PANEL (pl_views_panel_get_type())
G_DECLARE_FINAL_TYPE(PlViewsPanel, pl_views_panel, PL, VIEWS_PANEL, GtkBox)

struct _PlViewsPanel {
    GtkBox parent_instance;

    GtkToggleButton *line;
    GtkToggleButton *histogram;
    GtkToggleButton *polar;
    GtkToggleButton *group;
    GtkDropDown *quantity;
    GtkStringList *quantities;
    GtkDropDown *band;
    GtkStringList *bands;
    GtkDropDown *turn;
    GtkLabel *note;
    PlGraph *graph;
    AdwBin *diary_bin;

    PlRecording *recording;
    PlChart *chart;
    PlChannelView view; /* the last that was asked for */
    gboolean busy;
    gboolean outdated;
    gboolean is_listing;
};

G_DEFINE_FINAL_TYPE(PlViewsPanel, pl_views_panel, GTK_TYPE_BOX)

typedef struct {
    PlRecording *recording;
    PlChannelView view;
} Request;

static void
request_free(gpointer data)
{
    pl_recording_unref(((Request *)data)->recording);
    g_free(data);
}

static void
compute_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    const Request *request = data;
    GError *error = NULL;
    PlXyFigure *figure = pl_channel_view_figure(request->recording, request->view, &error);

    if (figure != NULL)
        g_task_return_pointer(task, figure, (GDestroyNotify)pl_xy_figure_free);
    else
        g_task_return_error(task, error);
}

static void
on_computed(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(PlViewsPanel) self = data;
    g_autoptr(GError) error = NULL;

    self->busy = FALSE;
    pl_graph_take_figure(self->graph, g_task_propagate_pointer(G_TASK(result), &error));
    pl_label_set(self->note, error != NULL ? error->message : "");
}

static void
compute(PlViewsPanel *self, PlChannelView view)
{
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_computed, g_object_ref(self));
    const Request request = {pl_recording_ref(self->recording), view};

    self->view = view;
    self->busy = TRUE;
    self->outdated = FALSE;
    g_task_set_task_data(task, g_memdup2(&request, sizeof request), request_free);
    g_task_run_in_thread(task, compute_in_thread);
}

static PlViewKind
chosen_kind(PlViewsPanel *self)
{
    GtkToggleButton *const buttons[PL_N_VIEWS] = {self->line, self->histogram, self->polar,
                                                  self->group};

    for (PlViewKind kind = 0; kind < PL_N_VIEWS; kind++) {
        if (gtk_toggle_button_get_active(buttons[kind]))
            return kind;
    }
    return PL_VIEW_LINE;
}

static const char *
chosen_text(GtkDropDown *list)
{
    GtkStringObject *item = gtk_drop_down_get_selected_item(list);

    return item != NULL ? gtk_string_object_get_string(item) : "";
}

static gboolean
is_of_chosen_band(PlViewsPanel *self, const char *name)
{
    return pl_band_id(name) == NULL ||
           g_strcmp0(pl_band_id(name) - strlen("#"), chosen_text(self->band)) == 0;
}

/* The chosen band's channel of that quantity, or else any band's; -1 if there is none. */
static int
chosen_channel(PlViewsPanel *self)
{
    int found = -1;

    for (guint i = 0; i < pl_recording_n_channels(self->recording); i++) {
        const char *name = pl_recording_channel(self->recording, i)->name;
        g_autofree char *quantity = pl_band_quantity(name);

        if (g_str_equal(quantity, chosen_text(self->quantity)) &&
            (found < 0 || is_of_chosen_band(self, name)))
            found = (int)i;
    }
    return found;
}

static void
on_tick(PlViewsPanel *self)
{
    if (self->busy || !gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;

    const PlFigureView *shown = pl_figure_view(pl_chart_get_figure(self->chart));
    PlChannelView view = {.kind = chosen_kind(self),
                          .turn_s = turns_s[gtk_drop_down_get_selected(self->turn)]};
    if (!pl_chart_get_selection(self->chart, &view.from_s, &view.to_s)) {
        view.from_s = shown->from_s;
        view.to_s = fmin(shown->to_s, pl_recording_end_s(self->recording));
    }

    const double moved_s =
        fmax(fabs(view.from_s - self->view.from_s), fabs(view.to_s - self->view.to_s));
    if (!self->outdated && moved_s < fmax(RENEWAL_S, RENEWAL_SHARE * (view.to_s - view.from_s)))
        return;

    const int channel = chosen_channel(self);
    view.channel = (guint)channel;
    if (channel >= 0)
        compute(self, view);
}

static void
outdate(PlViewsPanel *self)
{
    self->outdated = TRUE;
}

static void
on_kind_chosen(PlViewsPanel *self)
{
    gtk_widget_set_visible(GTK_WIDGET(self->turn), chosen_kind(self) == PL_VIEW_POLAR);
    outdate(self);
}

/* The chart has room for one band at a time. */
static void
on_band_chosen(PlViewsPanel *self)
{
    outdate(self);
    if (self->chart == NULL || self->is_listing)
        return;

    PlFigure *figure = pl_chart_get_figure(self->chart);
    for (guint i = 0; i < pl_figure_n_traces(figure); i++) {
        PlFigureTrace trace = *pl_figure_trace(figure, i);
        g_autofree char *quantity = pl_band_quantity(trace.name);
        const gboolean hidden = !is_of_chosen_band(self, trace.name) ||
                                !g_str_equal(quantity, chosen_text(self->quantity));

        if (pl_band_id(trace.name) != NULL && trace.hidden != hidden) {
            trace.hidden = hidden;
            pl_figure_set_trace(figure, i, &trace);
        }
    }
}

/* Brings the list level with as few changes as it can, so that the choice stays. */
static void
update_list(GtkStringList *list, const GPtrArray *texts)
{
    for (guint i = 0; i < texts->len; i++) {
        const char *listed = gtk_string_list_get_string(list, i);

        if (g_strcmp0(listed, texts->pdata[i]) != 0)
            gtk_string_list_splice(list, i, listed != NULL,
                                   (const char *[]){texts->pdata[i], NULL});
    }
}

static void
add_once(GPtrArray *texts, char *text)
{
    if (g_ptr_array_find_with_equal_func(texts, text, g_str_equal, NULL))
        g_free(text);
    else
        g_ptr_array_add(texts, text);
}

static void
list_channels(PlViewsPanel *self)
{
    g_autoptr(GPtrArray) quantities = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) bands = g_ptr_array_new_with_free_func(g_free);

    for (guint i = 0; i < pl_recording_n_channels(self->recording); i++) {
        const char *name = pl_recording_channel(self->recording, i)->name;

        add_once(quantities, pl_band_quantity(name));
        if (pl_band_id(name) != NULL)
            add_once(bands, g_strconcat("#", pl_band_id(name), NULL));
    }
    self->is_listing = TRUE;
    const guint n_before = g_list_model_get_n_items(G_LIST_MODEL(self->quantities));
    update_list(self->quantities, quantities);
    update_list(self->bands, bands);
    self->is_listing = FALSE;
    /* One more is a conversion's result, which the user will want to see. */
    if (n_before > 0 && quantities->len == n_before + 1)
        gtk_drop_down_set_selected(self->quantity, n_before);
    gtk_widget_set_visible(GTK_WIDGET(self->band), bands->len > 0);
    gtk_widget_set_visible(GTK_WIDGET(self->group), bands->len > 0);
    outdate(self);
}

static void
convert_sensor(PlViewsPanel *self)
{
    if (pl_recording_n_channels(self->recording) > 0)
        pl_convert_dialog_show(GTK_WIDGET(self), self->recording);
}

static void
start_with_group(PlViewsPanel *self)
{
    g_auto(GStrv) quantities = pl_bands_quantities(self->recording);

    for (guint i = 0; quantities[0] != NULL && gtk_string_list_get_string(self->quantities, i);
         i++) {
        if (g_str_equal(gtk_string_list_get_string(self->quantities, i), quantities[0])) {
            gtk_drop_down_set_selected(self->quantity, i);
            gtk_toggle_button_set_active(self->group, TRUE);
            on_band_chosen(self);
        }
    }
}

static void
pl_views_panel_dispose(GObject *object)
{
    PL_VIEWS_PANEL(object)->chart = NULL;
    G_OBJECT_CLASS(pl_views_panel_parent_class)->dispose(object);
}

static void
pl_views_panel_finalize(GObject *object)
{
    pl_recording_unref(PL_VIEWS_PANEL(object)->recording);
    G_OBJECT_CLASS(pl_views_panel_parent_class)->finalize(object);
}

static void
pl_views_panel_class_init(PlViewsPanelClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_views_panel_dispose;
    G_OBJECT_CLASS(klass)->finalize = pl_views_panel_finalize;
    g_type_ensure(PL_TYPE_GRAPH);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("views-panel"));
    gtk_widget_class_bind_template_child(widget_class, PlViewsPanel, line);
    gtk_widget_class_bind_template_child(widget_class, PlViewsPanel, histogram);
    gtk_widget_class_bind_template_child(widget_class, PlViewsPanel, polar);
    gtk_widget_class_bind_template_child(widget_class, PlViewsPanel, group);
    gtk_widget_class_bind_template_child(widget_class, PlViewsPanel, quantity);
    gtk_widget_class_bind_template_child(widget_class, PlViewsPanel, quantities);
    gtk_widget_class_bind_template_child(widget_class, PlViewsPanel, band);
    gtk_widget_class_bind_template_child(widget_class, PlViewsPanel, bands);
    gtk_widget_class_bind_template_child(widget_class, PlViewsPanel, turn);
    gtk_widget_class_bind_template_child(widget_class, PlViewsPanel, note);
    gtk_widget_class_bind_template_child(widget_class, PlViewsPanel, graph);
    gtk_widget_class_bind_template_child(widget_class, PlViewsPanel, diary_bin);
    gtk_widget_class_bind_template_callback(widget_class, outdate);
    gtk_widget_class_bind_template_callback(widget_class, convert_sensor);
    gtk_widget_class_bind_template_callback(widget_class, on_kind_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_band_chosen);
}

static char *
dup_quantity_label(GtkStringObject *item)
{
    return pl_text_abridge_name(pl_name_label(gtk_string_object_get_string(item)));
}

static void
pl_views_panel_init(PlViewsPanel *self)
{
    g_autoptr(GtkExpression) label = gtk_cclosure_expression_new(
        G_TYPE_STRING, NULL, 0, NULL, G_CALLBACK(dup_quantity_label), NULL, NULL);

    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_drop_down_set_expression(self->quantity, label);
}

GtkWidget *
pl_views_panel_new(PlSession *session, PlChart *chart)
{
    PlViewsPanel *self = g_object_new(PL_TYPE_VIEWS_PANEL, NULL);

    self->recording = pl_recording_ref(pl_session_get_recording(session));
    self->chart = chart;
    adw_bin_set_child(self->diary_bin, pl_diary_list_new(session, chart));
    g_signal_connect_object(session, "tick", G_CALLBACK(on_tick), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(session, "channels-changed", G_CALLBACK(list_channels), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(session, "log-changed", G_CALLBACK(outdate), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(chart, "selection-changed", G_CALLBACK(outdate), self,
                            G_CONNECT_SWAPPED);
    list_channels(self);
    start_with_group(self);
    return GTK_WIDGET(self);
}
