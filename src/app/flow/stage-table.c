#include "app/flow/stage-table.h"

#include "app/flow/stage-dialog.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"

#include <math.h>

enum {
    COLUMN_MEAN,
    COLUMN_SD,
    COLUMN_CV,
    COLUMN_COUNT,
    N_COLUMNS
};

struct _PlFlowStageTable {
    GtkBox parent_instance;

    GtkBox *stages;
    GtkAdjustment *scroll;
    PlRecording *recording;
    guint stage_in_hand;
    guint scroll_callback;
};

G_DEFINE_FINAL_TYPE(PlFlowStageTable, pl_flow_stage_table, GTK_TYPE_BOX)

static GtkWidget *
append_label(GtkWidget *box, const char *text, const char *style)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "max-width-chars", 1, "hexpand",
                                    TRUE, "ellipsize", PANGO_ELLIPSIZE_END, NULL);

    pl_label_set(GTK_LABEL(label), text);
    if (style != NULL)
        gtk_widget_add_css_class(label, style);
    gtk_box_append(GTK_BOX(box), label);
    return label;
}

static GtkWidget *
row_new(const char *name, const char *const cells[N_COLUMNS])
{
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);

    append_label(row, name, NULL);
    for (int i = 0; i < N_COLUMNS; i++) {
        GtkWidget *cell = g_object_new(GTK_TYPE_LABEL, "label", cells[i], "xalign", 1.0, NULL);

        gtk_widget_set_css_classes(
            cell, (const char *[]){"cell", "numeric", i == COLUMN_MEAN ? "mean" : NULL, NULL});
        gtk_box_append(GTK_BOX(row), cell);
    }
    return row;
}

static char *
format(double value, int decimals)
{
    return isfinite(value) ? g_strdup_printf("%.*f", decimals, value) : g_strdup("–");
}

static char *
count_text(const PlFlowStageResult *result)
{
    return g_strdup_printf("%u/%u", (guint)result->flow.accepted, (guint)result->curves);
}

static GtkWidget *
limb_row_new(const char *name, const PlFlowStageResult *result)
{
    const int decimals = result->flow.mean_ml_100ml_min < 10 ? 2 : 1;
    g_autofree char *mean = format(result->flow.mean_ml_100ml_min, decimals);
    g_autofree char *sd = format(result->flow.sd_ml_100ml_min, decimals);
    g_autofree char *cv = format(result->flow.cv_percent, 1);
    g_autofree char *count = count_text(result);

    return row_new(name, (const char *[]){mean, sd, cv, count});
}

/* Adds nothing unless `known` is a number. */
static void G_GNUC_PRINTF(3, 4) add_fact(GString *facts, double known, const char *text_format, ...)
{
    va_list arguments;

    if (!isfinite(known))
        return;
    if (facts->len > 0)
        g_string_append(facts, " · ");
    va_start(arguments, text_format);
    g_string_append_vprintf(facts, text_format, arguments);
    va_end(arguments);
}

/* Adding zero turns −0.0 into 0.0. */
static double
to_tenths(double value)
{
    return round(10 * value) / 10 + 0.0;
}

static void
append_facts(GtkWidget *card, const GString *facts)
{
    if (facts->len == 0)
        return;

    GtkWidget *label = append_label(card, facts->str, "facts");
    g_object_set(label, "wrap", TRUE, "ellipsize", PANGO_ELLIPSIZE_NONE, NULL);
}

/* Its mean would say nothing, so the peak has that place. */
static void
append_hyperaemia(GtkWidget *card, const PlFlowStudy *study, guint stage, guint limb)
{
    const PlFlowStageResult result = pl_flow_study_result(study, stage, limb);
    const PlFlowHyperaemia peak = pl_flow_study_hyperaemia(study, stage, limb);
    g_autofree char *flow = format(peak.peak_ml_100ml_min, 1);
    g_autofree char *count = count_text(&result);
    g_autoptr(GString) facts = g_string_new(NULL);

    gtk_box_append(GTK_BOX(card),
                   row_new(study->limbs[limb].name, (const char *[]){flow, _("peak"), "", count}));
    add_fact(facts, peak.time_to_peak_s, _("Peak at %.0f s"), peak.time_to_peak_s);
    add_fact(facts, peak.area_ml_100ml, _("Excess %.1f ml/100 ml by %.0f s"),
             to_tenths(peak.area_ml_100ml), peak.area_until_s);
    if (peak.reason != NULL && result.curves > 0)
        add_fact(facts, 0, "%s", _(peak.reason->advice));
    append_facts(card, facts);
}

static void
append_limb(GtkWidget *card, const PlFlowStudy *study, guint stage, guint limb)
{
    const PlFlowStageResult result = pl_flow_study_result(study, stage, limb);
    g_autoptr(GString) facts = g_string_new(NULL);

    gtk_box_append(GTK_BOX(card), limb_row_new(study->limbs[limb].name, &result));
    add_fact(facts, result.change_percent, _("Change %+.1f %%"), to_tenths(result.change_percent));
    add_fact(facts, result.resistance, _("Resistance %.1f"), result.resistance);
    add_fact(facts, result.conductance, _("Conductance %.2f"), result.conductance);
    append_facts(card, facts);
}

static void
edit_stage(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlFlowStageTable *self = PL_FLOW_STAGE_TABLE(widget);
    g_autoptr(PlFlowStudy) study = pl_flow_study_read(self->recording);
    const guint stage = g_variant_get_uint32(parameter);

    if (stage < study->n_stages)
        pl_flow_stage_dialog_present(widget, self->recording, &study->stages[stage], stage > 0);
}

static GtkWidget *
heading_new(const PlFlowStage *stage, guint index)
{
    GtkWidget *heading = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    GtkWidget *edit = gtk_button_new_from_icon_name("document-edit-symbolic");
    g_autofree char *tooltip = g_strdup_printf(_("Edit “%s”"), stage->name);
    g_autoptr(GString) title = g_string_new(stage->name);

    add_fact(title, stage->dose > 0 ? stage->dose : NAN, "%g %s", stage->dose,
             stage->dose_unit != NULL ? stage->dose_unit : "");
    add_fact(title, stage->mean_pressure_mmhg, _("%.0f mmHg"), stage->mean_pressure_mmhg);
    append_label(heading, title->str, "heading");
    gtk_widget_add_css_class(edit, "flat");
    pl_widget_set_tooltip(edit, tooltip);
    pl_widget_set_accessible_name(edit, tooltip);
    gtk_actionable_set_action_target(GTK_ACTIONABLE(edit), "u", index);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(edit), "stage.edit");
    gtk_box_append(GTK_BOX(heading), edit);
    return heading;
}

static GtkWidget *
card_new(const PlFlowStudy *study, guint stage)
{
    GtkWidget *card = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    const PlFlowRatio ratio = pl_flow_study_ratio(study, stage);
    g_autoptr(GString) facts = g_string_new(NULL);

    gtk_widget_add_css_class(card, "stage");
    gtk_box_append(GTK_BOX(card), heading_new(&study->stages[stage], stage));
    for (guint limb = 0; limb < study->n_limbs; limb++)
        (study->stages[stage].is_hyperaemia ? append_hyperaemia : append_limb)(card, study, stage,
                                                                               limb);
    add_fact(facts, ratio.ratio, _("Infused ÷ control %.2f"), ratio.ratio);
    add_fact(facts, ratio.change_percent, _("Change %+.1f %%"), to_tenths(ratio.change_percent));
    append_facts(card, facts);
    return card;
}

/* Waits until the new cards have been given their places. */
static gboolean
scroll_to_stage(GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
    PlFlowStageTable *self = PL_FLOW_STAGE_TABLE(widget);
    GtkWidget *card = gtk_widget_get_first_child(GTK_WIDGET(self->stages));
    graphene_rect_t bounds;

    while (card != NULL && !gtk_widget_has_css_class(card, "in-hand"))
        card = gtk_widget_get_next_sibling(card);
    if (card != NULL && gtk_widget_get_height(card) == 0)
        return G_SOURCE_CONTINUE;
    if (card != NULL && gtk_widget_compute_bounds(card, GTK_WIDGET(self->stages), &bounds))
        gtk_adjustment_clamp_page(self->scroll, bounds.origin.y,
                                  bounds.origin.y + bounds.size.height);
    self->scroll_callback = 0;
    return G_SOURCE_REMOVE;
}

void
pl_flow_stage_table_show(PlFlowStageTable *self, const PlFlowStudy *study, guint stage)
{
    if (self->recording == NULL)
        self->recording = pl_recording_ref(study->recording);
    gtk_widget_set_visible(GTK_WIDGET(self), study->n_stages > 0);
    pl_box_clear(self->stages);
    for (guint i = 0; i < study->n_stages; i++) {
        GtkWidget *card = card_new(study, i);

        pl_widget_set_style(card, "in-hand", i == stage);
        gtk_box_append(self->stages, card);
    }
    if ((stage != self->stage_in_hand || stage + 1 == study->n_stages) &&
        self->scroll_callback == 0)
        self->scroll_callback =
            gtk_widget_add_tick_callback(GTK_WIDGET(self), scroll_to_stage, NULL, NULL);
    self->stage_in_hand = stage;
}

static void
pl_flow_stage_table_finalize(GObject *object)
{
    g_clear_pointer(&PL_FLOW_STAGE_TABLE(object)->recording, pl_recording_unref);
    G_OBJECT_CLASS(pl_flow_stage_table_parent_class)->finalize(object);
}

static void
pl_flow_stage_table_class_init(PlFlowStageTableClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = pl_flow_stage_table_finalize;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(klass), "stagetable");
    gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), "stage.edit", "u", edit_stage);
}

static void
pl_flow_stage_table_init(PlFlowStageTable *self)
{
    GtkWidget *titles =
        row_new(_("ml/100 ml/min"), (const char *[]){_("Mean"), _("SD"), _("CV %"), _("Curves")});

    self->stages = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 4));

    GtkScrolledWindow *window =
        g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", self->stages, "vexpand", TRUE,
                     "hscrollbar-policy", GTK_POLICY_NEVER, NULL);
    self->scroll = gtk_scrolled_window_get_vadjustment(window);
    gtk_orientable_set_orientation(GTK_ORIENTABLE(self), GTK_ORIENTATION_VERTICAL);
    gtk_widget_add_css_class(titles, "titles");
    gtk_box_append(GTK_BOX(self), titles);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(window));
}
