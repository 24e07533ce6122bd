#include "app/review/results-panel.h"

#include "app/examination/examination-results.h"
#include "app/flow/flow-results.h"
#include "app/pressure/pressure-results.h"
#include "app/review/review-chart.h"
#include "app/style.h"
#include "app/view/signal-view.h"
#include "app/widgets/choice-row.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "measure/measurement.h"
#include "measure/pressure-exam.h"

#include <math.h>

#define MOST_LABEL_CHARACTERS 18

/* The marks of plain results have the ids just below the markers'. */
#define FIRST_MARK_ID (PL_FIRST_MARKER_ID - (1U << 20))

/* At the least; it takes what other results leave. */
#define STAGE_TABLE_HEIGHT_PX 200

/* Opens on the first reading in doubt, so that its advice is seen. */
static GtkWidget *
pressure_panel_new(PlSession *session, PlChart *chart, GtkBox *beneath_chart G_GNUC_UNUSED)
{
    g_autoptr(PlPressureExam) exam = pl_pressure_exam_read(pl_session_get_recording(session));
    GtkWidget *panel = pl_pressure_results_new(session, chart);

    for (guint i = 0; i < exam->n_readings; i++) {
        const PlExamReading *reading = &exam->readings[i];

        if (!reading->rejected && (reading->uncertain || isnan(reading->systolic_mmhg))) {
            pl_pressure_results_select(PL_PRESSURE_RESULTS(panel), reading->key);
            break;
        }
    }
    return panel;
}

/* The graphs go beneath the chart, and are shown whenever the table is. */
static GtkWidget *
flow_panel_new(PlSession *session, PlChart *chart, GtkBox *beneath_chart)
{
    GtkWidget *graphs = pl_flow_results_new(session, chart);
    GtkWidget *panel = adw_bin_new();
    g_autoptr(GtkWidget) table = pl_flow_results_take_table(PL_FLOW_RESULTS(graphs));

    gtk_widget_set_size_request(table, -1, STAGE_TABLE_HEIGHT_PX);
    adw_bin_set_child(ADW_BIN(panel), table);
    gtk_box_append(beneath_chart, graphs);
    g_object_bind_property(panel, "visible", graphs, "visible", G_BINDING_DEFAULT);
    return panel;
}

static const struct {
    const char *measurement_id;
    GtkWidget *(*panel_new)(PlSession *session, PlChart *chart, GtkBox *beneath_chart);
    gboolean uses_room_beneath;
} own_panels[] = {
    {"pressure", pressure_panel_new, FALSE},
    {"flow", flow_panel_new, TRUE},
};

struct _PlResultsPanel {
    AdwBin parent_instance;

    GtkStack *states;
    GtkBox *narrow_panels;
    GtkListBox *plain_rows;

    PlSession *session;
    PlChart *chart;
    GtkBox *wide_panels;
    GtkWidget *examinations;
    GtkWidget *panels[G_N_ELEMENTS(own_panels)]; /* each made when it is first needed */
    GPtrArray *plain;                            /* of const PlEvent, one for each row */
};

G_DEFINE_FINAL_TYPE(PlResultsPanel, pl_results_panel, ADW_TYPE_BIN)

static const PlEvent *
result_of(PlResultsPanel *self, GtkWidget *within_row)
{
    GtkWidget *row = gtk_widget_get_ancestor(within_row, GTK_TYPE_LIST_BOX_ROW);

    return self->plain->pdata[gtk_list_box_row_get_index(GTK_LIST_BOX_ROW(row))];
}

static void
show_result(PlResultsPanel *self, GtkWidget *row)
{
    pl_chart_bring_into_view(self->chart, result_of(self, row));
}

static void
remove_result(PlResultsPanel *self, GtkWidget *button)
{
    gtk_widget_set_sensitive(button, FALSE);
    pl_recording_log(
        pl_session_get_recording(self->session),
        &(PlEvent){.kind = PL_EVENT_WITHDRAWN, .replaces = result_of(self, button)->id});
}

static void
add_plain_row(PlResultsPanel *self, const PlEvent *result)
{
    g_autofree char *markup = pl_markup_of(result->text);
    g_autofree char *time = pl_chart_span_text(self->chart, result->time_s, result->duration_s);
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", markup, "subtitle", time,
                                     "activatable", TRUE, NULL);
    GtkWidget *button =
        g_object_new(GTK_TYPE_BUTTON, "icon-name", "user-trash-symbolic", "has-frame", FALSE,
                     "valign", GTK_ALIGN_CENTER, "tooltip-text", _("Remove This Result"), NULL);

    pl_widget_set_accessible_name(button, _("Remove This Result"));
    g_signal_connect_swapped(button, "clicked", G_CALLBACK(remove_result), self);
    adw_action_row_add_suffix(row, button);
    gtk_list_box_append(self->plain_rows, GTK_WIDGET(row));
}

/* The row has the whole text. On the chart it would hide the traces. */
static char *
shorten(const char *text)
{
    if (g_utf8_strlen(text, -1) <= MOST_LABEL_CHARACTERS)
        return g_strdup(text);

    g_autofree char *start = g_utf8_substring(text, 0, MOST_LABEL_CHARACTERS - 1);
    return g_strconcat(g_strchomp(start), "…", NULL);
}

static void
show_plain_results(PlResultsPanel *self)
{
    g_autoptr(GPtrArray) events = pl_recording_events(pl_session_get_recording(self->session));
    PlFigure *figure = pl_chart_get_figure(self->chart);

    pl_list_box_clear(self->plain_rows);
    pl_figure_remove_marks(figure, FIRST_MARK_ID, PL_FIRST_MARKER_ID - 1);
    g_ptr_array_set_size(self->plain, 0);
    for (guint i = 0; i < events->len; i++) {
        const PlEvent *event = events->pdata[i];

        if (!pl_result_is_plain(event) || *event->text == '\0')
            continue;
        g_ptr_array_add(self->plain, events->pdata[i]);
        add_plain_row(self, event);

        g_autofree char *label = shorten(event->text);
        pl_figure_set_mark(figure,
                           &(PlMark){.id = FIRST_MARK_ID + self->plain->len,
                                     .kind = event->duration_s > 0 ? PL_MARK_SPAN : PL_MARK_LINE,
                                     .label = label,
                                     .time_s = event->time_s,
                                     .end_s = event->time_s + event->duration_s});
    }
    gtk_widget_set_visible(GTK_WIDGET(self->plain_rows), self->plain->len > 0);
}

static gboolean
show_own_panel(PlResultsPanel *self, gsize index)
{
    gboolean is_needed =
        pl_measurement_has_own_results(pl_measurement_find(own_panels[index].measurement_id),
                                       pl_session_get_recording(self->session));

    if (is_needed && self->panels[index] == NULL) {
        self->panels[index] =
            own_panels[index].panel_new(self->session, self->chart, self->wide_panels);
        gtk_box_append(self->narrow_panels, self->panels[index]);
    }
    if (self->panels[index] != NULL)
        gtk_widget_set_visible(self->panels[index], is_needed);
    return is_needed;
}

static void
refresh(PlResultsPanel *self)
{
    gboolean has_wide = gtk_widget_get_visible(self->examinations);
    gboolean has_narrow = has_wide;

    show_plain_results(self);
    for (gsize i = 0; i < G_N_ELEMENTS(own_panels); i++) {
        if (show_own_panel(self, i)) {
            has_narrow = TRUE;
            has_wide |= own_panels[i].uses_room_beneath;
        }
    }
    gtk_widget_set_visible(GTK_WIDGET(self->wide_panels), has_wide);
    gtk_widget_set_visible(GTK_WIDGET(self->narrow_panels), has_narrow);
    gtk_stack_set_visible_child_name(self->states,
                                     has_narrow || self->plain->len > 0 ? "results" : "empty");
}

gboolean
pl_results_panel_is_empty(PlResultsPanel *self)
{
    return g_str_equal(gtk_stack_get_visible_child_name(self->states), "empty");
}

void
pl_results_panel_follow(PlResultsPanel *self, PlSession *session, PlChart *chart,
                        GtkBox *beneath_chart)
{
    self->session = g_object_ref(session);
    self->chart = chart;
    self->wide_panels = beneath_chart;
    self->examinations = pl_examination_results_new(session, chart, beneath_chart);
    gtk_box_append(self->narrow_panels, self->examinations);
    g_signal_connect_object(session, "log-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    refresh(self);
}

static void
pl_results_panel_dispose(GObject *object)
{
    PlResultsPanel *self = PL_RESULTS_PANEL(object);

    g_clear_object(&self->session);
    g_clear_pointer(&self->plain, g_ptr_array_unref);
    G_OBJECT_CLASS(pl_results_panel_parent_class)->dispose(object);
}

static void
pl_results_panel_class_init(PlResultsPanelClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_results_panel_dispose;
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("results-panel"));
    gtk_widget_class_bind_template_child(widget_class, PlResultsPanel, states);
    gtk_widget_class_bind_template_child(widget_class, PlResultsPanel, narrow_panels);
    gtk_widget_class_bind_template_child(widget_class, PlResultsPanel, plain_rows);
    gtk_widget_class_bind_template_callback(widget_class, show_result);
}

static void
pl_results_panel_init(PlResultsPanel *self)
{
    self->plain = g_ptr_array_new();
    gtk_widget_init_template(GTK_WIDGET(self));
}
