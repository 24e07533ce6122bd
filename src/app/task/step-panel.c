#include "app/task/step-panel.h"

#include "app/style.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"

#include <adwaita.h>

struct _PlStepPanel {
    GtkBox parent_instance;

    GtkLevelBar *progress;
    GtkLabel *title;
    GtkLabel *position;
    GtkLabel *instruction;
    PlReadout *readout;
    GtkWidget *note_row;
    GtkImage *note_icon;
    GtkLabel *note;
    AdwBin *child_bin;
    GtkBox *buttons;
    GtkWidget *next_button;
    GtkLabel *next_label;

    PlNoteKind note_kind;
    PlPressEffect next_effect;
    gint64 offered_us; /* when the main button took on its present meaning */
};

G_DEFINE_FINAL_TYPE(PlStepPanel, pl_step_panel, GTK_TYPE_BOX)

enum {
    PROP_CHILD = 1
};

static const struct {
    const char *icon_name;
    const char *style;
} note_looks[] = {
    [PL_NOTE_PLAIN] = {"dialog-information-symbolic", "plain"},
    [PL_NOTE_GOOD] = {"emblem-ok-symbolic", "success"},
    [PL_NOTE_WARNING] = {"dialog-warning-symbolic", "warning"},
    [PL_NOTE_ERROR] = {"dialog-error-symbolic", "error"},
};

static void
show_text(gpointer container, GtkLabel *label, const char *text)
{
    gtk_widget_set_visible(container, text != NULL);
    pl_label_set(label, text);
}

static void
set_note_kind(PlStepPanel *self, PlNoteKind kind)
{
    gtk_widget_remove_css_class(self->note_row, note_looks[self->note_kind].style);
    gtk_widget_add_css_class(self->note_row, note_looks[kind].style);
    gtk_image_set_from_icon_name(self->note_icon, note_looks[kind].icon_name);
    self->note_kind = kind;
}

static void
show_value(PlStepPanel *self, const PlPrompt *step)
{
    gtk_widget_set_visible(GTK_WIDGET(self->readout), step->value_title != NULL);
    g_object_set(self->readout, "title", step->value_title, "unit", step->value_unit, NULL);
    if (step->value_text != NULL)
        pl_readout_set_text(self->readout, step->value_text);
    else
        pl_readout_set_number(self->readout, step->value, step->value_decimals);
}

static void
offer_next(PlStepPanel *self, const PlPrompt *step)
{
    if (step->next_effect != self->next_effect ||
        !g_str_equal(gtk_label_get_text(self->next_label),
                     step->next_label != NULL ? step->next_label : "")) {
        self->offered_us = g_get_monotonic_time();
        pl_press_cancel();
    }
    self->next_effect = step->next_effect;
    show_text(self->next_button, self->next_label, step->next_label);
}

void
pl_step_panel_show(PlStepPanel *self, const PlPrompt *step)
{
    gtk_level_bar_set_max_value(self->progress, MAX(step->count, 1));
    gtk_level_bar_set_value(self->progress, step->number);
    pl_label_printf(self->position, _("%u of %u"), step->number, step->count);
    pl_label_set(self->title, step->title);
    show_text(self->instruction, self->instruction, step->instruction);
    show_text(self->note_row, self->note, step->note);
    offer_next(self, step);
    if (step->note_kind != self->note_kind)
        set_note_kind(self, step->note_kind);
    show_value(self, step);
}

/* Stopping the signal keeps the button from activating its action itself. */
static void
on_clicked(PlStepPanel *self, GtkWidget *button)
{
    g_signal_stop_emission_by_name(button, "clicked");
    pl_press_activate(self, gtk_actionable_get_action_name(GTK_ACTIONABLE(button)),
                      button == self->next_button ? self->next_effect : PL_PRESS_INFLATES,
                      self->offered_us);
}

void
pl_step_panel_add_button(PlStepPanel *self, const char *label, const char *action_name,
                         PlPressEffect effect)
{
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", label, "use-underline", TRUE,
                                     "action-name", action_name, "hexpand", TRUE, NULL);

    g_object_bind_property(button, "sensitive", button, "visible", G_BINDING_SYNC_CREATE);
    if (effect == PL_PRESS_INFLATES)
        g_signal_connect_swapped(button, "clicked", G_CALLBACK(on_clicked), self);
    gtk_box_append(self->buttons, button);
}

static PlStepPanel *
find_panel(GtkWidget *widget)
{
    PlStepPanel *panel = PL_IS_STEP_PANEL(widget) ? PL_STEP_PANEL(widget) : NULL;

    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL && panel == NULL;
         child = gtk_widget_get_next_sibling(child))
        panel = find_panel(child);
    return panel;
}

gboolean
pl_step_panel_press_next(GtkWidget *page)
{
    PlStepPanel *self = find_panel(page);

    if (self != NULL && gtk_widget_get_sensitive(self->next_button))
        pl_press_activate(self, "page.next", self->next_effect, self->offered_us);
    return self != NULL;
}

static void
pl_step_panel_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
    adw_bin_set_child(PL_STEP_PANEL(object)->child_bin, g_value_get_object(value));
}

static void
pl_step_panel_class_init(PlStepPanelClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->set_property = pl_step_panel_set_property;
    g_object_class_install_property(G_OBJECT_CLASS(klass), PROP_CHILD,
                                    g_param_spec_object("child", NULL, NULL, GTK_TYPE_WIDGET,
                                                        G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS));
    g_type_ensure(PL_TYPE_READOUT);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("step-panel"));
    gtk_widget_class_bind_template_child(widget_class, PlStepPanel, progress);
    gtk_widget_class_bind_template_child(widget_class, PlStepPanel, title);
    gtk_widget_class_bind_template_child(widget_class, PlStepPanel, position);
    gtk_widget_class_bind_template_child(widget_class, PlStepPanel, instruction);
    gtk_widget_class_bind_template_child(widget_class, PlStepPanel, readout);
    gtk_widget_class_bind_template_child(widget_class, PlStepPanel, note_row);
    gtk_widget_class_bind_template_child(widget_class, PlStepPanel, note_icon);
    gtk_widget_class_bind_template_child(widget_class, PlStepPanel, note);
    gtk_widget_class_bind_template_child(widget_class, PlStepPanel, child_bin);
    gtk_widget_class_bind_template_child(widget_class, PlStepPanel, buttons);
    gtk_widget_class_bind_template_child(widget_class, PlStepPanel, next_button);
    gtk_widget_class_bind_template_child(widget_class, PlStepPanel, next_label);
}

static void
pl_step_panel_init(PlStepPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_level_bar_remove_offset_value(self->progress, GTK_LEVEL_BAR_OFFSET_LOW);
    gtk_level_bar_remove_offset_value(self->progress, GTK_LEVEL_BAR_OFFSET_HIGH);
    gtk_level_bar_remove_offset_value(self->progress, GTK_LEVEL_BAR_OFFSET_FULL);
    set_note_kind(self, PL_NOTE_PLAIN);
    g_signal_connect_swapped(self->next_button, "clicked", G_CALLBACK(on_clicked), self);
}
