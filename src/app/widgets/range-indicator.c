#include "app/widgets/range-indicator.h"

#include "app/style.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "recording/own-names.h"

/* The hysteresis needs only the recent past. */
#define MAX_SAMPLES_PER_TICK 2048

struct _PlRangeIndicator {
    GtkBox parent_instance;

    GtkLabel *name;
    GtkLabel *state;
    GtkLabel *hint;
    GtkBox *row;
    GtkWidget *lights[PL_RANGE_LIGHT_COUNT];

    PlSeries *raw;
    gint64 samples_seen;
    PlRangeLight lit;
};

G_DEFINE_FINAL_TYPE(PlRangeIndicator, pl_range_indicator, GTK_TYPE_BOX)

static void
follow_samples(PlRangeIndicator *self)
{
    float volts[MAX_SAMPLES_PER_TICK];
    gint64 length = pl_series_length(self->raw);
    gint64 count = MIN(length - self->samples_seen, MAX_SAMPLES_PER_TICK);

    pl_series_read(self->raw, length - count, (gsize)count, volts);
    for (gint64 i = 0; i < count; i++)
        self->lit = pl_range_light_next(self->lit, volts[i]);
    self->samples_seen = length;
}

static void
update(PlRangeIndicator *self, PlSession *session)
{
    gboolean running = pl_session_is_running(session);

    follow_samples(self);
    for (PlRangeLight light = 0; light < PL_RANGE_LIGHT_COUNT; light++)
        pl_widget_set_style(self->lights[light], "lit", running && light == self->lit);
    pl_label_set(self->state, running ? pl_range_light_name(self->lit) : _("No signal"));
    pl_label_set(self->hint, pl_range_light_hint(self->lit));
    gtk_widget_set_visible(GTK_WIDGET(self->hint),
                           running && !pl_range_light_permits_measuring(self->lit));
}

gboolean
pl_range_indicator_suits(const PlChannel *channel)
{
    return channel->role != PL_ROLE_CUFF && g_str_equal(channel->raw_unit, "V");
}

static void
pl_range_indicator_finalize(GObject *object)
{
    pl_series_unref(PL_RANGE_INDICATOR(object)->raw);
    G_OBJECT_CLASS(pl_range_indicator_parent_class)->finalize(object);
}

static void
pl_range_indicator_class_init(PlRangeIndicatorClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = pl_range_indicator_finalize;
    gtk_widget_class_set_css_name(widget_class, "rangelights");
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("range-indicator"));
    gtk_widget_class_bind_template_child(widget_class, PlRangeIndicator, name);
    gtk_widget_class_bind_template_child(widget_class, PlRangeIndicator, state);
    gtk_widget_class_bind_template_child(widget_class, PlRangeIndicator, hint);
    gtk_widget_class_bind_template_child(widget_class, PlRangeIndicator, row);
}

static void
pl_range_indicator_init(PlRangeIndicator *self)
{
    static const char *const colours[PL_RANGE_LIGHT_COUNT] = {"error", "warning", "success",
                                                              "warning", "error"};
    g_autofree char *ranges = pl_resistance_ranges_describe();

    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->hint), ranges);
    self->lit = PL_RANGE_LIGHT_BALANCED;
    for (int i = 0; i < PL_RANGE_LIGHT_COUNT; i++) {
        self->lights[i] = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
        gtk_widget_set_css_classes(self->lights[i], (const char *[]){"light", colours[i], NULL});
        gtk_box_append(self->row, self->lights[i]);
    }
}

GtkWidget *
pl_range_indicator_new(PlSession *session, const PlChannel *channel)
{
    PlRangeIndicator *self = g_object_new(PL_TYPE_RANGE_INDICATOR, NULL);

    self->raw = pl_series_ref(channel->raw);
    pl_label_set_name(self->name, pl_name_label(channel->name));
    g_signal_connect_object(session, "tick", G_CALLBACK(update), self, G_CONNECT_SWAPPED);
    update(self, session);
    return GTK_WIDGET(self);
}
