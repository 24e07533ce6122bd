#include "app/preferences.h"

#include "app/dialogs.h"
#include "app/settings.h"
#include "app/style.h"
#include "app/widgets/choice-row.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "measure/indices.h"

struct _PlPreferences {
    AdwPreferencesWindow parent_instance;

    AdwComboRow *mains;
    AdwComboRow *scheme;
    AdwEntryRow *clinic;
    AdwActionRow *folder;
};

G_DEFINE_FINAL_TYPE(PlPreferences, pl_preferences, ADW_TYPE_PREFERENCES_WINDOW)

static const int mains_choices_hz[] = {50, 60};

static gboolean
mains_to_line(GValue *line, GVariant *setting, gpointer data)
{
    g_value_set_uint(line, g_variant_get_int32(setting) == mains_choices_hz[1]);
    return TRUE;
}

static GVariant *
line_to_mains(const GValue *line, const GVariantType *type, gpointer data)
{
    return g_variant_new_int32(mains_choices_hz[g_value_get_uint(line) == 1]);
}

static gboolean
scheme_to_line(GValue *line, GVariant *setting, gpointer data)
{
    g_value_set_uint(line, pl_threshold_scheme_from_id(g_variant_get_string(setting, NULL)));
    return TRUE;
}

static GVariant *
line_to_scheme(const GValue *line, const GVariantType *type, gpointer data)
{
    guint scheme = g_value_get_uint(line);

    return scheme < PL_N_SCHEMES ? g_variant_new_string(pl_threshold_scheme_id(scheme)) : NULL;
}

static void
show_folder(PlPreferences *self)
{
    g_autofree char *path = pl_settings_dup_recordings_folder();
    g_autofree char *name = g_filename_display_name(path);
    g_autofree char *markup = pl_markup_of(name);

    adw_action_row_set_subtitle(self->folder, markup);
}

static void
on_folder_chosen(gpointer self, const char *path)
{
    if (g_utf8_validate(path, -1, NULL))
        g_settings_set_string(pl_settings(), "recordings-folder", path);
    else
        pl_show_error(self, _("Cannot Use That Place"), _("The folder’s name is not valid text."));
}

static void
choose_folder(GtkWidget *widget, const char *name, GVariant *parameter)
{
    pl_choose_path(widget, GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER,
                   _("Choose Where Recordings Are Kept"), NULL, on_folder_chosen);
}

static void
pl_preferences_class_init(PlPreferencesClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("preferences"));
    gtk_widget_class_bind_template_child(widget_class, PlPreferences, mains);
    gtk_widget_class_bind_template_child(widget_class, PlPreferences, scheme);
    gtk_widget_class_bind_template_child(widget_class, PlPreferences, clinic);
    gtk_widget_class_bind_template_child(widget_class, PlPreferences, folder);
    gtk_widget_class_install_action(widget_class, "preferences.choose-folder", NULL, choose_folder);
}

static void
pl_preferences_init(PlPreferences *self)
{
    GSettings *settings = pl_settings();

    gtk_widget_init_template(GTK_WIDGET(self));
    for (gsize i = 0; i < G_N_ELEMENTS(mains_choices_hz); i++) {
        g_autofree char *text = g_strdup_printf(_("%d Hz"), mains_choices_hz[i]);

        pl_choice_row_add(self->mains, text);
    }
    for (PlThresholdScheme scheme = 0; scheme < PL_N_SCHEMES; scheme++)
        pl_choice_row_add(self->scheme, pl_threshold_scheme_name(scheme));

    g_settings_bind_with_mapping(settings, "mains-hz", self->mains, "selected",
                                 G_SETTINGS_BIND_DEFAULT, mains_to_line, line_to_mains, NULL, NULL);
    g_settings_bind_with_mapping(settings, "threshold-scheme", self->scheme, "selected",
                                 G_SETTINGS_BIND_DEFAULT, scheme_to_line, line_to_scheme, NULL,
                                 NULL);
    g_settings_bind(settings, "clinic-name", self->clinic, "text", G_SETTINGS_BIND_DEFAULT);
    g_settings_bind_writable(settings, "recordings-folder", self->folder, "sensitive", FALSE);
    g_signal_connect_object(settings, "changed::recordings-folder", G_CALLBACK(show_folder), self,
                            G_CONNECT_SWAPPED);
    show_folder(self);
}

void
pl_preferences_show(GtkWidget *widget)
{
    pl_present_over(g_object_new(PL_TYPE_PREFERENCES, NULL), widget);
}
