#include "app/review/export-dialog.h"

#include "app/dialogs.h"
#include "app/job.h"
#include "app/review/span-rows.h"
#include "app/settings.h"
#include "app/style.h"
#include "app/view/display-filters.h"
#include "app/widgets/choice-row.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "base/text.h"
#include "recording/fork.h"
#include "recording/own-names.h"

#include <string.h>

typedef enum {
    VALUES_UNFILTERED,
    VALUES_FILTERED,
    VALUES_RAW,
} Values;

struct _PlExportDialog {
    AdwWindow parent_instance;

    AdwComboRow *format;
    AdwComboRow *values;
    GtkWidget *decimal_comma_row;
    GtkSwitch *decimal_comma;
    GtkSwitch *anonymous;
    PlSpanRows *span;
    GtkListBox *channels;

    PlSession *session;
    GtkWidget *chart;
    GPtrArray *checks; /* one for each channel */
};

G_DEFINE_FINAL_TYPE(PlExportDialog, pl_export_dialog, ADW_TYPE_WINDOW)

typedef struct {
    PlRecording *recording;
    char *source;
    char *path;
    GArray *channels;
    PlWriteOptions options;
    GStrv notices;
} Export;

static void
export_free(gpointer data)
{
    Export *export = data;

    pl_recording_unref(export->recording);
    g_free(export->source);
    g_free(export->path);
    g_array_unref(export->channels);
    g_strfreev(export->notices);
    g_free(export);
}

static gboolean
write_file(gpointer data, const PlProgress *progress, GError **error)
{
    Export *export = data;

    export->options.source = export->source;
    export->options.channels = (const guint *)export->channels->data;
    export->options.n_channels = export->channels->len;
    export->options.progress = *progress;
    return pl_formats_write(export->recording, export->path, &export->options, &export->notices,
                            error);
}

static void
announce(gpointer widget, gpointer data)
{
    const Export *export = data;
    GtkWidget *chart = PL_EXPORT_DIALOG(widget)->chart;

    gtk_window_destroy(widget);
    pl_announce_saved(chart, export->path, export->notices);
}

static const char *
chosen_format(PlExportDialog *self)
{
    return pl_formats_writable(adw_combo_row_get_selected(self->format), NULL);
}

static GArray *
chosen_channels(PlExportDialog *self)
{
    GArray *channels = g_array_new(FALSE, FALSE, sizeof(guint));

    for (guint i = 0; i < self->checks->len; i++) {
        if (gtk_check_button_get_active(self->checks->pdata[i]))
            g_array_append_val(channels, i);
    }
    return channels;
}

/* The chart's filters differ from role to role, which one set of write options cannot say. */
static void
apply_display_filters(PlRecording *recording)
{
    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        PlChannel channel = *pl_recording_channel(recording, i);
        g_autoptr(PlSeries) filtered = pl_display_filters_apply(&channel);

        channel.raw = filtered;
        channel.raw_unit = channel.unit;
        channel.gain = channel.offset = 0;
        pl_recording_replace_channel(recording, i, &channel);
    }
}

static void
on_named(gpointer widget, const char *path)
{
    static const PlJob job = {N_("Exporting…"), N_("Cannot Export"), write_file, announce,
                              export_free};
    PlExportDialog *self = widget;
    Values values = adw_combo_row_get_selected(self->values);
    Export export = {
        .recording = pl_recording_fork(pl_session_get_recording(self->session)),
        .source = g_strdup(pl_session_get_path(self->session)),
        .path = g_strdup(path),
        .channels = chosen_channels(self),
        .options = {.format = chosen_format(self),
                    .raw = values == VALUES_RAW,
                    .anonymous = gtk_switch_get_active(self->anonymous),
                    .decimal_comma = gtk_widget_get_visible(self->decimal_comma_row) &&
                                     gtk_switch_get_active(self->decimal_comma)},
    };

    pl_span_rows_get(self->span, &export.options.from_s, &export.options.to_s);
    if (values == VALUES_FILTERED)
        apply_display_filters(export.recording);
    g_settings_set_string(pl_settings(), "export-format", export.options.format);
    pl_job_start(self, &job, g_memdup2(&export, sizeof export));
}

char *
pl_export_suggest_name(PlSession *session, const char *ending)
{
    g_autofree char *stem = g_filename_display_basename(pl_session_get_path(session));
    g_autofree char *own_name = g_strdup(stem);
    char *dot = strrchr(stem, '.');

    if (dot != NULL && dot != stem)
        *dot = '\0';

    g_autofree char *name = g_strconcat(stem, ending, NULL);
    /* Translators: a file's name and its extension. */
    return g_str_equal(name, own_name) ? g_strdup_printf(_("%s export%s"), stem, ending)
                                       : g_steal_pointer(&name);
}

static void
choose_name(GtkWidget *widget, const char *action, GVariant *parameter)
{
    PlExportDialog *self = PL_EXPORT_DIALOG(widget);
    g_autofree char *ending = g_strconcat(".", chosen_format(self), NULL);

    /* The source's name may be the subject's. */
    g_autofree char *name = gtk_switch_get_active(self->anonymous)
                                ? g_strconcat(_("anonymous"), ending, NULL)
                                : pl_export_suggest_name(self->session, ending);
    pl_choose_path(self, GTK_FILE_CHOOSER_ACTION_SAVE, _("Export Signals"), name, on_named);
}

static void
check(PlExportDialog *self)
{
    static const char *const text_formats[] = {"csv", "tsv", "lvm", NULL};
    double from_s = 0;
    double to_s = 0;

    if (self->session == NULL)
        return;

    g_autoptr(GArray) channels = chosen_channels(self);
    pl_span_rows_get(self->span, &from_s, &to_s);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "export.run",
                                  channels->len > 0 && from_s < to_s);
    gtk_widget_set_visible(self->decimal_comma_row,
                           g_strv_contains(text_formats, chosen_format(self)));
}

static void
add_channel(PlExportDialog *self, const PlChannel *channel, gboolean chosen)
{
    g_autofree char *name = pl_markup_of(pl_name_label(channel->name));
    g_autofree char *unit = pl_text_abridge_name(channel->unit);
    g_autofree char *facts = g_markup_printf_escaped(
        _("%g Hz%s%s"), pl_series_rate_hz(channel->raw), *channel->unit ? " · " : "", unit);
    GtkWidget *button =
        g_object_new(GTK_TYPE_CHECK_BUTTON, "active", chosen, "valign", GTK_ALIGN_CENTER, NULL);
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", name, "subtitle", facts,
                                     "title-lines", 1, "activatable-widget", button, NULL);

    adw_action_row_add_prefix(row, button);
    gtk_list_box_append(self->channels, GTK_WIDGET(row));
    g_ptr_array_add(self->checks, button);
    g_signal_connect_swapped(button, "toggled", G_CALLBACK(check), self);
}

static void
add_formats(PlExportDialog *self)
{
    g_autofree char *last_used = g_settings_get_string(pl_settings(), "export-format");
    const char *extension = NULL;
    const char *label = NULL;

    for (guint i = 0; (extension = pl_formats_writable(i, &label)) != NULL; i++) {
        pl_choice_row_add(self->format, label);
        if (g_str_equal(extension, last_used))
            adw_combo_row_set_selected(self->format, i);
    }
}

static void
pl_export_dialog_dispose(GObject *object)
{
    PlExportDialog *self = PL_EXPORT_DIALOG(object);

    g_clear_object(&self->session);
    g_clear_pointer(&self->checks, g_ptr_array_unref);
    G_OBJECT_CLASS(pl_export_dialog_parent_class)->dispose(object);
}

static void
pl_export_dialog_class_init(PlExportDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_export_dialog_dispose;
    g_type_ensure(PL_TYPE_SPAN_ROWS);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("export-dialog"));
    gtk_widget_class_bind_template_child(widget_class, PlExportDialog, format);
    gtk_widget_class_bind_template_child(widget_class, PlExportDialog, values);
    gtk_widget_class_bind_template_child(widget_class, PlExportDialog, decimal_comma_row);
    gtk_widget_class_bind_template_child(widget_class, PlExportDialog, decimal_comma);
    gtk_widget_class_bind_template_child(widget_class, PlExportDialog, anonymous);
    gtk_widget_class_bind_template_child(widget_class, PlExportDialog, span);
    gtk_widget_class_bind_template_child(widget_class, PlExportDialog, channels);
    gtk_widget_class_bind_template_callback(widget_class, check);
    gtk_widget_class_install_action(widget_class, "export.run", NULL, choose_name);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
pl_export_dialog_init(PlExportDialog *self)
{
    self->checks = g_ptr_array_new();
    gtk_widget_init_template(GTK_WIDGET(self));
    add_formats(self);
    pl_choice_row_add(self->values, _("Unfiltered"));
    pl_choice_row_add(self->values, _("Filtered as on screen"));
    pl_choice_row_add(self->values, _("Raw, without scale"));
    g_settings_bind(pl_settings(), "export-decimal-comma", self->decimal_comma, "active",
                    G_SETTINGS_BIND_DEFAULT);
}

void
pl_export_dialog_show(PlSession *session, PlChart *chart)
{
    PlExportDialog *self = g_object_new(PL_TYPE_EXPORT_DIALOG, NULL);
    PlRecording *recording = pl_session_get_recording(session);

    for (guint i = 0; i < pl_recording_n_channels(recording); i++)
        add_channel(self, pl_recording_channel(recording, i),
                    !pl_figure_trace(pl_chart_get_figure(chart), i)->hidden);
    pl_span_rows_offer(self->span, chart);
    self->session = g_object_ref(session);
    self->chart = GTK_WIDGET(chart);
    check(self);
    pl_present_over(self, chart);
}
