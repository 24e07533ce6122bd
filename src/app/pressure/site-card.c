#include "app/pressure/site-card.h"

#include "app/widgets/labels.h"
#include "base/i18n.h"

#include <math.h>

GtkWidget *
pl_paragraph_new(const char *text, const char *style)
{
    GtkWidget *label = pl_wrapping_label_new(text);

    g_object_set(label, "hexpand", TRUE, "max-width-chars", 1, NULL);
    if (style != NULL)
        gtk_widget_add_css_class(label, style);
    return label;
}

static GtkWidget *
append_label(GtkBox *box, const char *text, const char *style)
{
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "label", text, "valign", GTK_ALIGN_CENTER, NULL);

    gtk_widget_add_css_class(label, style);
    gtk_box_append(box, label);
    return label;
}

static GtkWidget *
heading_new(const PlPressureExam *exam, guint index)
{
    const PlExamSite *site = &exam->sites[index];
    GtkBox *row = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6));
    GtkBox *words = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "valign",
                                 GTK_ALIGN_CENTER, NULL);
    g_autofree char *basis = pl_pressure_exam_site_basis(exam, index);
    g_autofree char *value =
        isfinite(site->systolic_mmhg)
            ? g_strdup_printf("%.0f%s", site->systolic_mmhg, site->uncertain ? "?" : "")
            : g_strdup("–");

    gtk_box_append(words, pl_paragraph_new(site->label, "heading"));
    gtk_box_append(words, pl_paragraph_new(basis, "basis"));
    gtk_box_append(row, GTK_WIDGET(words));
    pl_widget_set_style(append_label(row, value, "pressure"), "warning", site->uncertain);
    append_label(row, "mmHg", "basis");
    return GTK_WIDGET(row);
}

static GtkWidget *
index_new(const PlExamIndex *index, PlThresholdScheme scheme)
{
    static const char *const styles[] = {
        [PL_INDEX_NORMAL] = "success",
        [PL_INDEX_BORDERLINE] = "warning",
        [PL_INDEX_LOW] = "error",
        [PL_INDEX_INCOMPRESSIBLE] = "warning",
    };
    GtkBox *row = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8));
    g_autofree char *value = g_strdup_printf("%s %.2f%s", pl_index_kind_label(index->kind),
                                             index->value, index->uncertain ? "?" : "");
    g_autofree char *range = pl_index_normal_range(index->kind, scheme);
    g_autofree char *hint = g_strdup_printf(_("Normal is %s"), range);

    append_label(row, value, "index");
    gtk_widget_add_css_class(append_label(row, pl_index_class_label(index->index_class), "badge"),
                             styles[index->index_class]);
    gtk_widget_set_tooltip_text(GTK_WIDGET(row), hint);
    return GTK_WIDGET(row);
}

static GtkWidget *
chip_new(const PlExamReading *reading)
{
    g_autofree char *summary = pl_exam_reading_summary(reading);
    g_autofree char *hint = g_strdup_printf(_("Reading %u. %s"), reading->number, summary);
    g_autofree char *text =
        isfinite(reading->systolic_mmhg)
            ? g_strdup_printf("%.0f%s", reading->systolic_mmhg, reading->uncertain ? "?" : "")
            : g_strdup("–");
    GtkWidget *chip = gtk_toggle_button_new_with_label(text);

    pl_widget_set_tooltip(chip, hint);
    gtk_accessible_update_property(GTK_ACCESSIBLE(chip), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, hint,
                                   -1);
    gtk_widget_add_css_class(chip, "reading");
    pl_widget_set_style(chip, "rejected", reading->rejected);
    pl_widget_set_style(chip, "moved", reading->moved);
    gtk_actionable_set_action_target(GTK_ACTIONABLE(chip), "u", reading->key);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(chip), "results.selected");
    return chip;
}

static void
append_chips(GtkBox *card, const PlPressureExam *exam, guint site)
{
    const guint per_row = 4;
    GtkBox *row = NULL;
    guint count = 0;

    for (guint i = 0; i < exam->n_readings; i++) {
        if (exam->readings[i].site != site || exam->readings[i].typed)
            continue;
        if (count++ % per_row == 0) {
            row = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6));
            gtk_box_append(card, GTK_WIDGET(row));
        }
        gtk_box_append(row, chip_new(&exam->readings[i]));
    }
}

/* Only the selected reading spells its warnings out, and a number must not look clean meanwhile. */
static void
append_warnings(GtkBox *card, const PlPressureExam *exam, guint site)
{
    g_autoptr(GString) numbers = g_string_new(NULL);
    guint count = 0;

    for (guint i = 0; i < exam->n_readings; i++) {
        const PlExamReading *reading = &exam->readings[i];

        if (reading->site == site && !reading->rejected && reading->automatic.warnings != 0)
            g_string_append_printf(numbers, "%s%u", count++ > 0 ? ", " : "", reading->number);
    }
    if (count == 0)
        return;

    g_autofree char *text = g_strdup_printf(
        ngettext("Reading %s has warnings.", "Readings %s have warnings.", count), numbers->str);
    gtk_box_append(card, pl_paragraph_new(text, "warning"));
}

GtkWidget *
pl_site_card_new(const PlPressureExam *exam, guint site)
{
    GtkWidget *card = gtk_box_new(GTK_ORIENTATION_VERTICAL, 4);

    gtk_widget_add_css_class(card, "card");
    gtk_widget_add_css_class(card, "site-card");
    gtk_box_append(GTK_BOX(card), heading_new(exam, site));
    for (guint i = 0; i < exam->n_indices; i++)
        if (exam->indices[i].site == site)
            gtk_box_append(GTK_BOX(card), index_new(&exam->indices[i], exam->scheme));
    append_chips(GTK_BOX(card), exam, site);
    append_warnings(GTK_BOX(card), exam, site);
    return card;
}
