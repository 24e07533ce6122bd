#include "app/widgets/readout.h"

#include "app/style.h"
#include "app/widgets/labels.h"

#include <math.h>

struct _PlReadout {
    GtkBox parent_instance;

    GtkLabel *title;
    GtkLabel *value;
    GtkLabel *unit;
};

G_DEFINE_FINAL_TYPE(PlReadout, pl_readout, GTK_TYPE_BOX)

enum {
    PROP_TITLE = 1,
    PROP_UNIT
};

void
pl_readout_set_number(PlReadout *self, double value, int decimals)
{
    gboolean rounds_to_zero = fabs(value) * pow(10, decimals) <= 0.5;

    if (isfinite(value))
        pl_label_printf(self->value, "%.*f", decimals, rounds_to_zero ? 0 : value);
    else
        pl_label_set(self->value, "–");
}

void
pl_readout_set_text(PlReadout *self, const char *text)
{
    pl_label_set(self->value, text);
}

const char *
pl_readout_get_text(PlReadout *self)
{
    return gtk_label_get_text(self->value);
}

static void
pl_readout_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
    PlReadout *self = PL_READOUT(object);

    pl_label_set_name(id == PROP_TITLE ? self->title : self->unit, g_value_get_string(value));
}

static void
pl_readout_class_init(PlReadoutClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    const GParamFlags flags = G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS;

    object_class->set_property = pl_readout_set_property;
    g_object_class_install_property(object_class, PROP_TITLE,
                                    g_param_spec_string("title", NULL, NULL, "", flags));
    g_object_class_install_property(object_class, PROP_UNIT,
                                    g_param_spec_string("unit", NULL, NULL, "", flags));
    gtk_widget_class_set_css_name(widget_class, "readout");
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("readout"));
    gtk_widget_class_bind_template_child(widget_class, PlReadout, title);
    gtk_widget_class_bind_template_child(widget_class, PlReadout, value);
    gtk_widget_class_bind_template_child(widget_class, PlReadout, unit);
}

static void
pl_readout_init(PlReadout *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
