#include "app/widgets/labels.h"

#include "base/text.h"

void
pl_label_set(GtkLabel *label, const char *text)
{
    g_autofree char *brief = pl_text_abridge(text);

    if (!g_str_equal(gtk_label_get_text(label), brief))
        gtk_label_set_text(label, brief);
}

void
pl_label_set_name(GtkLabel *label, const char *name)
{
    g_autofree char *brief = pl_text_abridge_name(name);

    pl_label_set(label, brief);
}

GtkWidget *
pl_wrapping_label_new(const char *text)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                                    PANGO_WRAP_WORD_CHAR, NULL);

    pl_label_set(GTK_LABEL(label), text);
    return label;
}

char *
pl_markup_of(const char *text)
{
    g_autofree char *brief = pl_text_abridge(text);

    return g_markup_escape_text(brief, -1);
}

void
pl_label_printf(GtkLabel *label, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    pl_label_set(label, text);
}

void
pl_widget_set_tooltip(gpointer widget, const char *text)
{
    g_autofree char *brief = pl_text_abridge(text);

    gtk_widget_set_tooltip_text(widget, brief);
}

void
pl_widget_set_style(gpointer widget, const char *css_class, gboolean present)
{
    if (gtk_widget_has_css_class(widget, css_class) == !!present)
        return;
    if (present)
        gtk_widget_add_css_class(widget, css_class);
    else
        gtk_widget_remove_css_class(widget, css_class);
}

void
pl_widget_set_accessible_name(gpointer widget, const char *name)
{
    gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

void
pl_box_clear(GtkBox *box)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(box))) != NULL;)
        gtk_box_remove(box, child);
}

gboolean
pl_widget_focus_only_child(GtkWidget *widget, GtkDirectionType direction)
{
    return gtk_widget_child_focus(gtk_widget_get_first_child(widget), direction);
}
