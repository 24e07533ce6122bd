#include "app/flow/protocol-chooser.h"

#include "app/flow/protocol-editor.h"
#include "app/settings.h"
#include "base/i18n.h"
#include "base/text.h"

#include <math.h>

#define SETTING "flow-protocol"

struct _PlProtocolChooser {
    AdwPreferencesGroup parent_instance;

    AdwComboRow *choice;
    AdwActionRow *summary;
    GPtrArray *protocols;
    GError *trouble;
};

G_DEFINE_FINAL_TYPE(PlProtocolChooser, pl_protocol_chooser, ADW_TYPE_PREFERENCES_GROUP)

const PlFlowProtocol *
pl_protocol_chooser_get(PlProtocolChooser *self)
{
    const guint index = adw_combo_row_get_selected(self->choice);

    return self->protocols->pdata[index < self->protocols->len ? index : 0];
}

const char *
pl_protocol_chooser_get_trouble(PlProtocolChooser *self)
{
    return self->trouble != NULL ? self->trouble->message : NULL;
}

static void
on_chosen(PlProtocolChooser *self)
{
    const PlFlowProtocol *protocol = pl_protocol_chooser_get(self);
    const PlFlowProtocolStage *first = pl_flow_protocol_stage(protocol, 0);
    const guint count = protocol->stages->len;
    g_autofree char *title =
        g_strdup_printf(ngettext("%u stage, about %.0f min", "%u stages, about %.0f min", count),
                        count, ceil(pl_flow_protocol_duration_s(protocol) / 60));
    g_autofree char *subtitle =
        g_strdup_printf(_("%g mmHg for %g s, then %g s down"), protocol->cuff_mmhg,
                        first->inflate_s, first->rest_s);

    g_object_set(self->summary, "title", title, "subtitle", subtitle, NULL);
    g_settings_set_string(pl_settings(), SETTING, protocol->name);
}

void
pl_protocol_chooser_pick(PlProtocolChooser *self, const char *name)
{
    g_autoptr(GtkStringList) names = gtk_string_list_new(NULL);
    guint selected = 0;

    g_clear_error(&self->trouble);
    g_clear_pointer(&self->protocols, g_ptr_array_unref);
    self->protocols = pl_flow_protocols_load(&self->trouble);
    for (guint i = 0; i < self->protocols->len; i++) {
        const PlFlowProtocol *protocol = self->protocols->pdata[i];
        g_autofree char *shown = pl_text_abridge(protocol->name);

        gtk_string_list_append(names, shown);
        selected = g_str_equal(protocol->name, name) ? i : selected;
    }
    adw_combo_row_set_model(self->choice, G_LIST_MODEL(names));
    adw_combo_row_set_selected(self->choice, selected);
    on_chosen(self);
}

static void
edit(PlProtocolChooser *self)
{
    GtkWindow *editor = pl_protocol_editor_new(GTK_WIDGET(self), pl_protocol_chooser_get(self));

    g_signal_connect_object(editor, "stored", G_CALLBACK(pl_protocol_chooser_pick), self,
                            G_CONNECT_SWAPPED);
    gtk_window_present(editor);
}

static void
pl_protocol_chooser_finalize(GObject *object)
{
    PlProtocolChooser *self = PL_PROTOCOL_CHOOSER(object);

    g_ptr_array_unref(self->protocols);
    g_clear_error(&self->trouble);
    G_OBJECT_CLASS(pl_protocol_chooser_parent_class)->finalize(object);
}

static void
pl_protocol_chooser_class_init(PlProtocolChooserClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = pl_protocol_chooser_finalize;
}

static void
pl_protocol_chooser_init(PlProtocolChooser *self)
{
    g_autofree char *last = g_settings_get_string(pl_settings(), SETTING);
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", _("_Edit…"), "use-underline", TRUE,
                                     "valign", GTK_ALIGN_CENTER, NULL);

    self->choice = g_object_new(ADW_TYPE_COMBO_ROW, "title", _("Protocol"), NULL);
    self->summary = g_object_new(ADW_TYPE_ACTION_ROW, "focusable", FALSE, NULL);
    adw_action_row_add_suffix(self->summary, button);
    adw_preferences_group_add(ADW_PREFERENCES_GROUP(self), GTK_WIDGET(self->choice));
    adw_preferences_group_add(ADW_PREFERENCES_GROUP(self), GTK_WIDGET(self->summary));
    pl_protocol_chooser_pick(self, last);
    g_signal_connect_object(button, "clicked", G_CALLBACK(edit), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->choice, "notify::selected", G_CALLBACK(on_chosen), self,
                            G_CONNECT_SWAPPED);
}
