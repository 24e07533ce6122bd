#include "app/view/spectrum-panel.h"

#include "app/chart/graph.h"
#include "app/settings.h"
#include "app/style.h"
#include "app/view/display-filters.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "base/text.h"
#include "measure/series-spectrum.h"

#include <math.h>

#define MAX_PEAKS 24

/* A live spectrum is renewed when the view has moved this far. */
#define RENEWAL_S 0.25

/* A shorter view could not tell the pulse from its harmonics. */
#define SHORTEST_VIEW_S 4.0

/* As in the template's list. */
static const double ranges_hz[] = {5, 20, 150, INFINITY};

struct _PlSpectrumPanel {
    GtkBox parent_instance;

    GtkDropDown *channel;
    GtkStringList *channel_names;
    GtkDropDown *range;
    GtkToggleButton *filtered;
    GtkLabel *note;
    PlGraph *graph;

    PlChart *chart;
    gboolean busy;
    gboolean outdated;
    double from_s;
    double to_s;
};

G_DEFINE_FINAL_TYPE(PlSpectrumPanel, pl_spectrum_panel, GTK_TYPE_BOX)

typedef struct {
    PlSeries *series;
    char *axis_label;
    guint colour;
    double from_s;
    double to_s;
    double range_hz;
} Request;

static void
request_free(gpointer data)
{
    Request *request = data;

    pl_series_unref(request->series);
    g_free(request->axis_label);
    g_free(request);
}

static void
label_peaks(PlXyFigure *figure, const PlSpectrum *spectrum, double top_hz)
{
    PlSpectrumPeak peaks[MAX_PEAKS];
    gsize count = pl_spectrum_find_peaks(spectrum, peaks, MAX_PEAKS);

    for (gsize i = 0; i < count; i++) {
        double frequency_hz = peaks[i].frequency_hz;
        g_autofree char *text =
            g_strdup_printf(_("%.*f Hz"), frequency_hz < 10 ? 2 : 1, frequency_hz);

        if (frequency_hz <= top_hz)
            pl_xy_figure_add_label(figure, frequency_hz, peaks[i].psd, text);
    }
}

static PlXyFigure *
figure_new(const Request *request, const PlSpectrum *spectrum)
{
    double top_hz = fmin(request->range_hz, pl_series_rate_hz(request->series) / 2);
    gsize length = MIN(spectrum->length, (gsize)(top_hz / spectrum->resolution_hz) + 1);
    g_autofree double *frequencies_hz = g_new(double, length);
    PlXyFigure *figure =
        pl_xy_figure_new(&(PlXyAxis){.label = _("Frequency (Hz)"), .max = top_hz},
                         &(PlXyAxis){.label = request->axis_label, .is_log = TRUE});

    for (gsize i = 0; i < length; i++)
        frequencies_hz[i] = pl_spectrum_frequency_hz(spectrum, i);
    pl_xy_figure_add(figure, &(PlXySet){.colour = request->colour,
                                        .x = frequencies_hz,
                                        .y = spectrum->psd,
                                        .length = length});
    label_peaks(figure, spectrum, top_hz);
    return figure;
}

static void
compute_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    const Request *request = data;
    GError *error = NULL;
    g_autoptr(PlSpectrum) spectrum =
        pl_series_spectrum(request->series, request->from_s, request->to_s, 0, &error);

    if (spectrum != NULL)
        g_task_return_pointer(task, figure_new(request, spectrum),
                              (GDestroyNotify)pl_xy_figure_free);
    else
        g_task_return_error(task, error);
}

static void
on_computed(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(PlSpectrumPanel) self = data;
    g_autoptr(GError) error = NULL;

    self->busy = FALSE;
    pl_graph_take_figure(self->graph, g_task_propagate_pointer(G_TASK(result), &error));
    pl_label_set(self->note, error != NULL ? error->message : "");
}

static void
compute(PlSpectrumPanel *self, const PlChannel *channel, guint index)
{
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_computed, g_object_ref(self));
    Request request = {
        .series = gtk_toggle_button_get_active(self->filtered) ? pl_display_filters_apply(channel)
                                                               : pl_channel_values(channel),
        .axis_label = channel->unit[0] != '\0' ? g_strdup_printf(_("%s²/Hz"), channel->unit)
                                               : g_strdup(_("Power per Hz")),
        .colour = pl_figure_trace(pl_chart_get_figure(self->chart), index)->colour,
        .from_s = self->from_s,
        .to_s = self->to_s,
        .range_hz = ranges_hz[gtk_drop_down_get_selected(self->range)],
    };

    self->busy = TRUE;
    self->outdated = FALSE;
    g_task_set_task_data(task, g_memdup2(&request, sizeof request), request_free);
    g_task_run_in_thread(task, compute_in_thread);
}

static void
on_tick(PlSpectrumPanel *self, PlSession *session)
{
    if (self->busy || !gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;

    PlFigure *figure = pl_chart_get_figure(self->chart);
    double to_s = fmin(pl_figure_view(figure)->to_s, pl_figure_end_s(figure));
    double from_s = fmin(pl_figure_view(figure)->from_s, to_s - SHORTEST_VIEW_S);

    for (guint i = g_list_model_get_n_items(G_LIST_MODEL(self->channel_names));
         i < pl_figure_n_traces(figure); i++) {
        g_autofree char *name = pl_text_abridge_name(pl_figure_trace(figure, i)->name);

        gtk_string_list_append(self->channel_names, name);
    }

    double selected_s[2];
    if (pl_chart_get_selection(self->chart, &selected_s[0], &selected_s[1])) {
        from_s = selected_s[0];
        to_s = selected_s[1];
    }

    guint index = gtk_drop_down_get_selected(self->channel);
    gboolean moved =
        fabs(from_s - self->from_s) >= RENEWAL_S || fabs(to_s - self->to_s) >= RENEWAL_S;
    if (index >= pl_recording_n_channels(pl_session_get_recording(session)) ||
        !(moved || self->outdated))
        return;
    self->from_s = from_s;
    self->to_s = to_s;
    compute(self, pl_recording_channel(pl_session_get_recording(session), index), index);
}

static void
outdate(PlSpectrumPanel *self)
{
    self->outdated = TRUE;
}

void
pl_spectrum_panel_follow(PlSpectrumPanel *self, PlSession *session, PlChart *chart)
{
    self->chart = chart;
    g_signal_connect_object(session, "tick", G_CALLBACK(on_tick), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(session, "channels-changed", G_CALLBACK(outdate), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(chart, "selection-changed", G_CALLBACK(outdate), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(pl_settings(), "changed", G_CALLBACK(outdate), self, G_CONNECT_SWAPPED);
}

static void
pl_spectrum_panel_class_init(PlSpectrumPanelClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    g_type_ensure(PL_TYPE_GRAPH);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("spectrum-panel"));
    gtk_widget_class_bind_template_child(widget_class, PlSpectrumPanel, channel);
    gtk_widget_class_bind_template_child(widget_class, PlSpectrumPanel, channel_names);
    gtk_widget_class_bind_template_child(widget_class, PlSpectrumPanel, range);
    gtk_widget_class_bind_template_child(widget_class, PlSpectrumPanel, filtered);
    gtk_widget_class_bind_template_child(widget_class, PlSpectrumPanel, note);
    gtk_widget_class_bind_template_child(widget_class, PlSpectrumPanel, graph);
    gtk_widget_class_bind_template_callback(widget_class, outdate);
}

static void
pl_spectrum_panel_init(PlSpectrumPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->outdated = TRUE;
}
