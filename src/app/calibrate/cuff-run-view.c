#include "app/calibrate/cuff-run-view.h"

#include "app/calibrate/result-card.h"
#include "app/style.h"
#include "app/task/number-row.h"
#include "app/task/press.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"

#include <math.h>

struct _PlCuffRunView {
    GtkBox parent_instance;

    GtkWidget *form;
    PlNumberRow *manometer;
    AdwBin *outcome;
    GtkWidget *points_row;
    GtkLabel *points;
    GtkWidget *drop_button;

    PlCuffRun *run;
};

G_DEFINE_FINAL_TYPE(PlCuffRunView, pl_cuff_run_view, GTK_TYPE_BOX)

static void
list_points(PlCuffRunView *self)
{
    const GArray *points = pl_cuff_run_points(self->run);
    g_autoptr(GString) text = g_string_new(NULL);

    for (guint i = 0; i < points->len; i++) {
        const PlCuffPoint *point = &g_array_index(points, PlCuffPoint, i);
        double earlier_mmhg = pl_cuff_run_earlier_mmhg(self->run, point);

        if (i > 0)
            g_string_append_c(text, '\n');
        if (isnan(earlier_mmhg))
            g_string_append_printf(text, _("At %g mmHg the signal was %.4g"), point->manometer_mmhg,
                                   point->raw);
        else
            g_string_append_printf(text, _("At %g mmHg the sensor read %.1f"),
                                   point->manometer_mmhg,
                                   fabs(earlier_mmhg) < 0.05 ? 0 : earlier_mmhg);
    }
    pl_label_set(self->points, text->str);
    gtk_widget_set_visible(self->points_row, points->len > 0);
}

static GtkWidget *
outcome_card_new(const PlCuffCalibration *result, guint n_points)
{
    const char *advice = result->advice == NULL && n_points == 2
                             ? _("Two points cannot show whether the sensor is linear.")
                             : result->advice;
    PlResultCard *card = pl_result_card_new(n_points > 1 ? _("Cuff") : _("Zero"),
                                            result->fault == NULL, NULL, advice);

    pl_result_card_add_check(card, _("Departure from a line"), result->worst_mmhg,
                             PL_CUFF_TOLERANCE_MMHG, _("mmHg"));
    return GTK_WIDGET(card);
}

void
pl_cuff_run_view_show(PlCuffRunView *self, PlCuffRun *run)
{
    self->run = run;
    gtk_editable_set_text(pl_number_row_get_entry(self->manometer), "");
    if (run == NULL)
        return;

    const PlCuffCalibration *result = pl_cuff_run_result(run);
    guint n_points = pl_cuff_run_points(run)->len;
    gtk_widget_set_visible(self->form, result == NULL && n_points > 0);
    gtk_widget_set_visible(self->drop_button, result == NULL);
    gtk_widget_set_visible(GTK_WIDGET(self->outcome), result != NULL);
    adw_bin_set_child(self->outcome, result != NULL ? outcome_card_new(result, n_points) : NULL);
    list_points(self);
    if (gtk_widget_get_visible(self->form))
        gtk_widget_grab_focus(GTK_WIDGET(pl_number_row_get_entry(self->manometer)));
}

gboolean
pl_cuff_run_view_is_refused(PlCuffRunView *self)
{
    return pl_number_row_is_refused(self->manometer);
}

static void
on_typed(PlCuffRunView *self)
{
    if (self->run != NULL)
        pl_cuff_run_set_manometer(self->run, pl_number_row_get_value(self->manometer));
}

static void
on_entered(PlCuffRunView *self)
{
    if (!isnan(pl_number_row_get_value(self->manometer)))
        pl_press_activate(self, "page.next", PL_PRESS_GOES_ON, 0);
}

/* Space means Next in the entry too. */
static gboolean
on_key_pressed(PlCuffRunView *self, guint key)
{
    if (key == GDK_KEY_space)
        pl_press_activate(self, "page.next", PL_PRESS_GOES_ON, 0);
    return key == GDK_KEY_space;
}

static void
drop_point(PlCuffRunView *self)
{
    pl_cuff_run_drop_point(self->run);
}

static void
pl_cuff_run_view_class_init(PlCuffRunViewClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    g_type_ensure(PL_TYPE_NUMBER_ROW);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("cuff-run-view"));
    gtk_widget_class_bind_template_child(widget_class, PlCuffRunView, form);
    gtk_widget_class_bind_template_child(widget_class, PlCuffRunView, manometer);
    gtk_widget_class_bind_template_child(widget_class, PlCuffRunView, outcome);
    gtk_widget_class_bind_template_child(widget_class, PlCuffRunView, points_row);
    gtk_widget_class_bind_template_child(widget_class, PlCuffRunView, points);
    gtk_widget_class_bind_template_child(widget_class, PlCuffRunView, drop_button);
    gtk_widget_class_bind_template_callback(widget_class, on_typed);
    gtk_widget_class_bind_template_callback(widget_class, drop_point);
}

static void
pl_cuff_run_view_init(PlCuffRunView *self)
{
    GtkEventController *keys = gtk_event_controller_key_new();

    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key_pressed), self);
    gtk_widget_add_controller(self->form, keys);
    g_signal_connect_swapped(pl_number_row_get_entry(self->manometer), "activate",
                             G_CALLBACK(on_entered), self);
}
