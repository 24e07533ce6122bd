#include "app/view/trace-controls.h"

#include "app/style.h"
#include "app/widgets/labels.h"
#include "base/number.h"
#include "base/text.h"

#include <math.h>

/* Enough of the view to propose a scale from, and little enough to read at once. */
#define LONGEST_SURVEY_S 60.0

struct _PlTraceControls {
    GtkGrid parent_instance;

    GtkCheckButton *shown;
    GtkCheckButton *fixed;
    GtkEditable *lowest;
    GtkEditable *highest;
    GtkAdjustment *gain_octaves;
    GtkAdjustment *shift;

    PlChart *chart;
    guint index;
};

G_DEFINE_FINAL_TYPE(PlTraceControls, pl_trace_controls, GTK_TYPE_GRID)

static gboolean
read_fixed_scale(PlTraceControls *self, double *min, double *max)
{
    return pl_parse_typed_number(gtk_editable_get_text(self->lowest), min) &&
           pl_parse_typed_number(gtk_editable_get_text(self->highest), max) && *min < *max;
}

static void
apply(PlTraceControls *self)
{
    PlFigure *figure = pl_chart_get_figure(self->chart);
    PlFigureTrace trace = *pl_figure_trace(figure, self->index);
    gboolean fixed = gtk_check_button_get_active(self->fixed);
    gboolean usable = fixed && read_fixed_scale(self, &trace.min, &trace.max);

    pl_widget_set_style(self->lowest, "error", fixed && !usable);
    pl_widget_set_style(self->highest, "error", fixed && !usable);
    if (!usable)
        trace.min = trace.max = 0;
    trace.hidden = !gtk_check_button_get_active(self->shown);
    trace.gain = exp2(gtk_adjustment_get_value(self->gain_octaves));
    trace.shift = gtk_adjustment_get_value(self->shift);
    pl_figure_set_trace(figure, self->index, &trace);
}

static void
enter_number(GtkEditable *entry, double value)
{
    g_autofree char *text = g_strdup_printf("%.10g", value);

    gtk_editable_set_text(entry, text);
}

static void
propose_scale(PlTraceControls *self)
{
    PlFigure *figure = pl_chart_get_figure(self->chart);
    const PlFigureView *view = pl_figure_view(figure);
    g_autoptr(PlTrace) shown =
        pl_series_load(pl_figure_trace(figure, self->index)->series,
                       fmax(view->from_s, view->to_s - LONGEST_SURVEY_S), view->to_s, 100);
    double min = NAN;
    double max = NAN;

    if (!gtk_check_button_get_active(self->fixed) || gtk_editable_get_text(self->lowest)[0] != '\0')
        return;
    for (gsize i = 0; i < shown->length; i++) {
        min = fmin(min, shown->values[i]);
        max = fmax(max, shown->values[i]);
    }
    if (!(max > min))
        return;

    double step = pow(10, floor(log10((max - min) / 2)));
    enter_number(self->lowest, step * floor(min / step));
    enter_number(self->highest, step * ceil(max / step));
}

static void
pl_trace_controls_class_init(PlTraceControlsClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("trace-controls"));
    gtk_widget_class_bind_template_child(widget_class, PlTraceControls, shown);
    gtk_widget_class_bind_template_child(widget_class, PlTraceControls, fixed);
    gtk_widget_class_bind_template_child(widget_class, PlTraceControls, lowest);
    gtk_widget_class_bind_template_child(widget_class, PlTraceControls, highest);
    gtk_widget_class_bind_template_child(widget_class, PlTraceControls, gain_octaves);
    gtk_widget_class_bind_template_child(widget_class, PlTraceControls, shift);
}

static void
pl_trace_controls_init(PlTraceControls *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

static void
connect_to(PlTraceControls *self, gpointer control, const char *signal,
           void (*handler)(PlTraceControls *))
{
    g_signal_connect_object(control, signal, G_CALLBACK(handler), self, G_CONNECT_SWAPPED);
}

GtkWidget *
pl_trace_controls_new(PlChart *chart, guint index)
{
    PlTraceControls *self = g_object_new(PL_TYPE_TRACE_CONTROLS, NULL);
    const PlFigureTrace *trace = pl_figure_trace(pl_chart_get_figure(chart), index);
    g_autofree char *name = pl_text_abridge_name(trace->name);

    self->chart = chart;
    self->index = index;
    gtk_check_button_set_label(self->shown, name);
    gtk_check_button_set_active(self->shown, !trace->hidden);
    gtk_adjustment_set_value(self->gain_octaves, trace->gain > 0 ? log2(trace->gain) : 0);
    gtk_adjustment_set_value(self->shift, trace->shift);
    if (trace->min < trace->max) {
        gtk_check_button_set_active(self->fixed, TRUE);
        enter_number(self->lowest, trace->min);
        enter_number(self->highest, trace->max);
    }
    connect_to(self, self->fixed, "toggled", propose_scale);
    connect_to(self, self->fixed, "toggled", apply);
    connect_to(self, self->shown, "toggled", apply);
    connect_to(self, self->lowest, "changed", apply);
    connect_to(self, self->highest, "changed", apply);
    connect_to(self, self->gain_octaves, "value-changed", apply);
    connect_to(self, self->shift, "value-changed", apply);
    return GTK_WIDGET(self);
}
