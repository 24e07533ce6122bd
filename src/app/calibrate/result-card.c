#include "app/calibrate/result-card.h"

#include "app/style.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"

#include <math.h>

struct _PlResultCard {
    GtkBox parent_instance;

    GtkLabel *name;
    GtkLabel *verdict;
    GtkLabel *value;
    GtkGrid *checks;
    GtkLabel *advice;

    int n_checks;
};

G_DEFINE_FINAL_TYPE(PlResultCard, pl_result_card, GTK_TYPE_BOX)

static void
show_if_any(GtkLabel *label, const char *text)
{
    pl_label_set(label, text);
    gtk_widget_set_visible(GTK_WIDGET(label), text != NULL);
}

PlResultCard *
pl_result_card_new(const char *name, gboolean passed, const char *value, const char *advice)
{
    PlResultCard *self = g_object_new(PL_TYPE_RESULT_CARD, NULL);

    pl_label_set_name(self->name, name);
    gtk_label_set_text(self->verdict, passed ? _("Pass") : _("Fail"));
    gtk_widget_add_css_class(GTK_WIDGET(self->verdict), passed ? "success" : "error");
    show_if_any(self->value, value);
    show_if_any(self->advice, advice);
    return self;
}

void
pl_result_card_add_check(PlResultCard *self, const char *name, double found, double limit,
                         const char *unit)
{
    if (isnan(found))
        return;

    g_autofree char *text = found > limit
                                ? g_strdup_printf(_("%.1f %s, over %g"), found, unit, limit)
                                : g_strdup_printf(_("%.1f %s"), found, unit);
    GtkWidget *title = g_object_new(GTK_TYPE_LABEL, "label", name, "xalign", 0.0, "hexpand", TRUE,
                                    "wrap", TRUE, NULL);
    GtkWidget *figure = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 1.0, NULL);

    gtk_widget_add_css_class(title, "dim-label");
    gtk_widget_add_css_class(figure, found > limit ? "error" : "numeric");
    gtk_grid_attach(self->checks, title, 0, self->n_checks, 1, 1);
    gtk_grid_attach(self->checks, figure, 1, self->n_checks++, 1, 1);
}

static void
pl_result_card_class_init(PlResultCardClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("result-card"));
    gtk_widget_class_bind_template_child(widget_class, PlResultCard, name);
    gtk_widget_class_bind_template_child(widget_class, PlResultCard, verdict);
    gtk_widget_class_bind_template_child(widget_class, PlResultCard, value);
    gtk_widget_class_bind_template_child(widget_class, PlResultCard, checks);
    gtk_widget_class_bind_template_child(widget_class, PlResultCard, advice);
}

static void
pl_result_card_init(PlResultCard *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
