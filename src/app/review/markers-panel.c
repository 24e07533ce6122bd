#include "app/review/markers-panel.h"

#include "app/review/review-chart.h"
#include "app/style.h"
#include "app/view/signal-view.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"

/* A pause this long stores what has been typed, in case the window is closed on it. */
#define TYPING_PAUSE_MS 1000

struct _PlMarkersPanel {
    GtkBox parent_instance;

    GtkWidget *editor;
    GtkEditable *text;
    GtkStack *states;
    GtkListView *list;

    PlRecording *recording;
    PlChart *chart;
    GPtrArray *markers; /* of const PlEvent, by time */
    GtkStringList *lines;
    GtkSingleSelection *selection;
    const PlEvent *edited; /* the marker whose text is in the editor; may be NULL */
    gboolean is_typed;     /* since it was put there: an entry may not hold all of a text */
    gboolean is_refreshing;
    guint typing_timer;
};

G_DEFINE_FINAL_TYPE(PlMarkersPanel, pl_markers_panel, GTK_TYPE_BOX)

static const PlEvent *
replace(PlMarkersPanel *self, PlEvent changed)
{
    changed.replaces = changed.id;
    return pl_recording_event(self->recording, pl_recording_log(self->recording, &changed));
}

static void
store_text(gpointer panel)
{
    PlMarkersPanel *self = panel;

    g_clear_handle_id(&self->typing_timer, g_source_remove);
    if (self->edited == NULL || self->recording == NULL || !self->is_typed)
        return;

    PlEvent marker = *self->edited;
    if (g_str_equal(marker.text, gtk_editable_get_text(self->text)))
        return;
    marker.text = gtk_editable_get_text(self->text);
    self->edited = replace(self, marker);
}

static void
on_typed(PlMarkersPanel *self)
{
    g_clear_handle_id(&self->typing_timer, g_source_remove);
    self->is_typed = TRUE;
    self->typing_timer = g_timeout_add_once(TYPING_PAUSE_MS, store_text, self);
}

static void
finish_typing(PlMarkersPanel *self)
{
    store_text(self);
    gtk_widget_grab_focus(GTK_WIDGET(self->chart));
}

static void
edit(PlMarkersPanel *self, const PlEvent *marker)
{
    if (marker != self->edited) {
        gtk_editable_set_text(self->text, marker != NULL ? marker->text : "");
        self->is_typed = FALSE;
    }
    self->edited = marker;
    gtk_widget_set_sensitive(self->editor, marker != NULL);
}

static gboolean
descends_from(PlMarkersPanel *self, const PlEvent *event, const PlEvent *ancestor)
{
    while (event != NULL && event != ancestor)
        event = pl_recording_event(self->recording, event->replaces);
    return event != NULL;
}

/* The place of what a marker has become. */
static guint
find_place(PlMarkersPanel *self, const PlEvent *marker)
{
    for (guint i = 0; marker != NULL && i < self->markers->len; i++) {
        if (descends_from(self, self->markers->pdata[i], marker))
            return i;
    }
    return GTK_INVALID_LIST_POSITION;
}

/* The chart's keys move the mark that is selected. */
static void
style_mark(PlMarkersPanel *self, const PlEvent *marker)
{
    PlFigure *figure = pl_chart_get_figure(self->chart);
    const PlMark *drawn = pl_figure_find_mark(figure, PL_FIRST_MARKER_ID + marker->id);

    if (drawn == NULL)
        return;

    PlMark mark = *drawn;
    mark.label = marker->text;
    mark.draggable = TRUE;
    mark.style = marker == self->edited && gtk_widget_get_mapped(GTK_WIDGET(self))
                     ? PL_MARK_SELECTED
                     : PL_MARK_QUIET;
    pl_figure_set_mark(figure, &mark);
}

static void
style_marks(PlMarkersPanel *self)
{
    for (guint i = 0; i < self->markers->len; i++)
        style_mark(self, self->markers->pdata[i]);
}

static void
refresh(PlMarkersPanel *self)
{
    g_autoptr(GPtrArray) events = pl_recording_events(self->recording);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    guint shown = self->markers->len;

    g_ptr_array_set_size(self->markers, 0);
    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        if (event->kind != PL_EVENT_MARKER)
            continue;
        g_ptr_array_add(self->markers, events->pdata[i]);
        g_strv_builder_add(builder, event->text);
    }

    g_auto(GStrv) lines = g_strv_builder_end(builder);
    guint place = find_place(self, self->edited);
    self->is_refreshing = TRUE;
    gtk_string_list_splice(self->lines, 0, shown, (const char *const *)lines);
    gtk_single_selection_set_selected(self->selection, place);
    self->is_refreshing = FALSE;
    edit(self, place < self->markers->len ? self->markers->pdata[place] : NULL);
    style_marks(self);
    gtk_stack_set_visible_child_name(self->states, self->markers->len > 0 ? "list" : "empty");
}

static void
on_selected(PlMarkersPanel *self)
{
    guint place = gtk_single_selection_get_selected(self->selection);

    if (self->is_refreshing || place >= self->markers->len)
        return;
    store_text(self);
    edit(self, self->markers->pdata[place]);
    style_marks(self);
    pl_chart_bring_into_view(self->chart, self->edited);
}

static const PlEvent *
marker_of_mark(PlMarkersPanel *self, guint mark_id)
{
    const PlEvent *event = mark_id > PL_FIRST_MARKER_ID
                               ? pl_recording_event(self->recording, mark_id - PL_FIRST_MARKER_ID)
                               : NULL;

    return event != NULL && event->kind == PL_EVENT_MARKER ? event : NULL;
}

static void
on_mark_picked(PlMarkersPanel *self, guint mark_id)
{
    const PlEvent *marker = marker_of_mark(self, mark_id);

    if (marker == NULL)
        return;
    gtk_single_selection_set_selected(self->selection, find_place(self, marker));
    g_signal_emit_by_name(self, "picked");
}

static void
on_mark_moved(PlMarkersPanel *self, guint mark_id, gboolean finished)
{
    if (!finished)
        return;
    refresh(self);

    const PlMark *mark = pl_figure_find_mark(pl_chart_get_figure(self->chart), mark_id);
    guint place = find_place(self, marker_of_mark(self, mark_id));
    if (mark == NULL || place >= self->markers->len)
        return;

    PlEvent marker = *(const PlEvent *)self->markers->pdata[place];
    marker.time_s = mark->time_s;
    marker.duration_s = mark->kind == PL_MARK_SPAN ? mark->end_s - mark->time_s : 0;
    replace(self, marker);
}

void
pl_markers_panel_add(PlMarkersPanel *self)
{
    const PlFigureView *view = pl_figure_view(pl_chart_get_figure(self->chart));
    g_autofree char *text = g_strdup_printf(_("Marker %u"), self->markers->len + 1);
    PlEvent marker = {.kind = PL_EVENT_MARKER, .text = text};
    double end_s = 0;

    store_text(self);
    if (pl_chart_get_selection(self->chart, &marker.time_s, &end_s))
        marker.duration_s = end_s - marker.time_s;
    else
        marker.time_s = (view->from_s + MIN(view->to_s, pl_recording_end_s(self->recording))) / 2;
    pl_chart_unselect(self->chart);
    edit(self, pl_recording_event(self->recording, pl_recording_log(self->recording, &marker)));
    refresh(self);
    gtk_widget_grab_focus(GTK_WIDGET(self->text));
}

static void
remove_edited(PlMarkersPanel *self)
{
    if (self->edited == NULL)
        return;
    replace(self, (PlEvent){.id = self->edited->id, .kind = PL_EVENT_WITHDRAWN});
    edit(self, NULL);
    refresh(self);
}

static void
bind_line(PlMarkersPanel *self, GtkListItem *item)
{
    const PlEvent *marker = self->markers->pdata[gtk_list_item_get_position(item)];
    g_autofree char *time = pl_chart_span_text(self->chart, marker->time_s, marker->duration_s);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);

    gtk_box_append(GTK_BOX(box), pl_wrapping_label_new(marker->text));
    gtk_box_append(GTK_BOX(box),
                   g_object_new(GTK_TYPE_LABEL, "label", time, "xalign", 0.0, "css-classes",
                                (const char *[]){"caption", "dim-label", "numeric", NULL}, NULL));
    gtk_list_item_set_child(item, box);
}

void
pl_markers_panel_follow(PlMarkersPanel *self, PlSession *session, PlChart *chart)
{
    self->recording = pl_recording_ref(pl_session_get_recording(session));
    self->chart = chart;
    g_signal_connect_object(session, "log-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(chart, "mark-picked", G_CALLBACK(on_mark_picked), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(chart, "mark-moved", G_CALLBACK(on_mark_moved), self,
                            G_CONNECT_SWAPPED);
    refresh(self);
}

static void
pl_markers_panel_dispose(GObject *object)
{
    PlMarkersPanel *self = PL_MARKERS_PANEL(object);

    g_clear_handle_id(&self->typing_timer, g_source_remove);
    g_clear_pointer(&self->recording, pl_recording_unref);
    G_OBJECT_CLASS(pl_markers_panel_parent_class)->dispose(object);
}

static void
pl_markers_panel_finalize(GObject *object)
{
    PlMarkersPanel *self = PL_MARKERS_PANEL(object);

    g_ptr_array_unref(self->markers);
    g_object_unref(self->selection);
    G_OBJECT_CLASS(pl_markers_panel_parent_class)->finalize(object);
}

static void
pl_markers_panel_class_init(PlMarkersPanelClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_markers_panel_dispose;
    G_OBJECT_CLASS(klass)->finalize = pl_markers_panel_finalize;
    g_signal_new("picked", PL_TYPE_MARKERS_PANEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("markers-panel"));
    gtk_widget_class_bind_template_child(widget_class, PlMarkersPanel, editor);
    gtk_widget_class_bind_template_child(widget_class, PlMarkersPanel, text);
    gtk_widget_class_bind_template_child(widget_class, PlMarkersPanel, states);
    gtk_widget_class_bind_template_child(widget_class, PlMarkersPanel, list);
    gtk_widget_class_bind_template_callback(widget_class, store_text);
    gtk_widget_class_bind_template_callback(widget_class, on_typed);
    gtk_widget_class_bind_template_callback(widget_class, style_marks);
    gtk_widget_class_bind_template_callback(widget_class, finish_typing);
    gtk_widget_class_bind_template_callback(widget_class, remove_edited);
    gtk_widget_class_bind_template_callback(widget_class, bind_line);
}

static void
pl_markers_panel_init(PlMarkersPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->markers = g_ptr_array_new();
    self->lines = gtk_string_list_new(NULL);
    self->selection = gtk_single_selection_new(G_LIST_MODEL(self->lines));
    g_object_set(self->selection, "autoselect", FALSE, "can-unselect", TRUE, NULL);
    g_signal_connect_swapped(self->selection, "notify::selected", G_CALLBACK(on_selected), self);
    gtk_list_view_set_model(self->list, GTK_SELECTION_MODEL(self->selection));
}
