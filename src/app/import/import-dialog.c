#include "app/import/import-dialog.h"

#include "app/chart/chart.h"
#include "app/dialogs.h"
#include "app/import/time-base-rows.h"
#include "app/review/channel-row.h"
#include "app/settings.h"
#include "app/style.h"
#include "app/widgets/choice-row.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"

#include <string.h>

#define MOST_LANES 6

struct _PlImportDialog {
    AdwWindow parent_instance;

    PlTimeBaseRows *time_base;
    GtkWidget *channels_group;
    GtkListBox *channels;
    GtkLabel *first_lines;
    GtkStack *states;
    AdwStatusPage *problem;
    PlChart *chart;
    GtkLabel *length;

    char *path;
    char *profiles; /* with what has been chosen here so far */
    PlImport *import;
    GCancellable *reading;
};

G_DEFINE_FINAL_TYPE(PlImportDialog, pl_import_dialog, ADW_TYPE_WINDOW)

typedef struct {
    char *path;
    char *profiles;
    char *time_column;
    PlReadOptions options;
    gboolean options_are_final;
} Reading;

static void
reading_free(gpointer data)
{
    Reading *reading = data;

    g_free(reading->path);
    g_free(reading->profiles);
    g_free(reading->time_column);
    g_free(reading);
}

static void
read_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    Reading *reading = data;

    reading->options.time_column = reading->time_column;
    reading->options.progress.cancellable = cancellable;
    g_task_return_pointer(task,
                          pl_import_read(reading->path, &reading->options,
                                         reading->options_are_final, reading->profiles),
                          (GDestroyNotify)pl_import_free);
}

static void
draw_channels(PlImportDialog *self)
{
    PlFigure *figure = pl_chart_get_figure(self->chart);
    PlRecording *recording = self->import->recording;

    pl_figure_clear(figure);
    for (guint i = 0; i < MIN(pl_recording_n_channels(recording), MOST_LANES); i++)
        pl_figure_add_channel(figure, pl_recording_channel(recording, i));
    pl_chart_show_all(self->chart);
    pl_label_printf(self->length, _("Read like this, it lasts %.1f s."),
                    pl_recording_end_s(recording));
}

static void
show_channels(PlImportDialog *self)
{
    PlRecording *recording = self->import->recording;

    for (guint i = 0; i < MIN(pl_recording_n_channels(recording), PL_MOST_CHANNEL_ROWS); i++) {
        GtkWidget *row = pl_channel_row_new(recording, i);

        g_signal_connect_swapped(row, "changed", G_CALLBACK(draw_channels), self);
        gtk_list_box_append(self->channels, row);
    }
    draw_channels(self);
}

/* The message without the file's name, or the sentences that speak of the command line's options.
 */
static void
show_problem(PlImportDialog *self)
{
    g_autofree char *name = g_filename_display_name(self->path);
    const char *message = self->import->error->message;
    g_autoptr(GRegex) advice = g_regex_new("(?<=\\. )((?!\\. ).)*--\\w.*", 0, 0, NULL);
    g_autofree char *cause = g_regex_replace_literal(
        advice, message + (g_str_has_prefix(message, name) ? strlen(name) + 1 : 0), -1, 0, "", 0,
        NULL);
    g_autofree char *markup = pl_markup_of(cause != NULL ? g_strstrip(cause) : "");

    adw_status_page_set_description(self->problem, markup);
}

static void
on_read(GObject *source, GAsyncResult *result, gpointer data)
{
    PlImport *import = g_task_propagate_pointer(G_TASK(result), NULL);
    PlImportDialog *self = data;

    /* Cancelled, and the dialog may have gone. */
    if (import == NULL)
        return;
    if (self->import == NULL)
        pl_time_base_rows_show(self->time_base, import);
    g_clear_pointer(&self->import, pl_import_free);
    self->import = import;

    gboolean is_read = import->recording != NULL;
    pl_label_set(self->first_lines, import->first_lines != NULL ? import->first_lines : "");
    gtk_widget_set_visible(GTK_WIDGET(self->first_lines), import->first_lines != NULL);
    pl_list_box_clear(self->channels);
    if (is_read)
        show_channels(self);
    else
        show_problem(self);
    gtk_widget_set_visible(self->channels_group, is_read);
    gtk_widget_set_sensitive(self->channels_group, TRUE);
    gtk_stack_set_visible_child_name(self->states, is_read ? "chart" : "problem");
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "import.open", is_read);
}

static void
note_choices(PlImportDialog *self)
{
    g_autofree char *before = self->profiles;

    self->profiles = pl_import_remember(self->import, before);
}

static void
read_file(PlImportDialog *self)
{
    Reading reading = {.path = g_strdup(self->path), .options_are_final = self->import != NULL};

    if (self->import != NULL) {
        note_choices(self);
        reading.time_column = pl_time_base_rows_get(self->time_base, &reading.options);
    }
    reading.profiles = g_strdup(self->profiles);
    g_cancellable_cancel(self->reading);
    g_clear_object(&self->reading);
    self->reading = g_cancellable_new();
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "import.open", FALSE);
    gtk_widget_set_sensitive(self->channels_group, FALSE);
    gtk_stack_set_visible_child_name(self->states, "reading");

    g_autoptr(GTask) task = g_task_new(NULL, self->reading, on_read, self);
    g_task_set_task_data(task, g_memdup2(&reading, sizeof reading), reading_free);
    g_task_run_in_thread(task, read_in_thread);
}

static void
open_file(GtkWidget *widget, const char *name, GVariant *parameter)
{
    PlImportDialog *self = PL_IMPORT_DIALOG(widget);
    PlWindow *window = PL_WINDOW(gtk_window_get_transient_for(GTK_WINDOW(self)));
    g_autofree char *path = g_strdup(self->path);

    note_choices(self);
    g_settings_set_string(pl_settings(), "import-profiles", self->profiles);
    gtk_window_destroy(GTK_WINDOW(self));
    pl_window_open(window, path, NULL);
}

static void
pl_import_dialog_dispose(GObject *object)
{
    PlImportDialog *self = PL_IMPORT_DIALOG(object);

    g_cancellable_cancel(self->reading);
    g_clear_object(&self->reading);
    g_clear_pointer(&self->import, pl_import_free);
    g_clear_pointer(&self->profiles, g_free);
    g_clear_pointer(&self->path, g_free);
    G_OBJECT_CLASS(pl_import_dialog_parent_class)->dispose(object);
}

static void
pl_import_dialog_class_init(PlImportDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = pl_import_dialog_dispose;
    g_type_ensure(PL_TYPE_CHART);
    g_type_ensure(PL_TYPE_TIME_BASE_ROWS);
    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("import-dialog"));
    gtk_widget_class_bind_template_child(widget_class, PlImportDialog, time_base);
    gtk_widget_class_bind_template_child(widget_class, PlImportDialog, channels_group);
    gtk_widget_class_bind_template_child(widget_class, PlImportDialog, channels);
    gtk_widget_class_bind_template_child(widget_class, PlImportDialog, first_lines);
    gtk_widget_class_bind_template_child(widget_class, PlImportDialog, states);
    gtk_widget_class_bind_template_child(widget_class, PlImportDialog, problem);
    gtk_widget_class_bind_template_child(widget_class, PlImportDialog, chart);
    gtk_widget_class_bind_template_child(widget_class, PlImportDialog, length);
    gtk_widget_class_bind_template_callback(widget_class, read_file);
    gtk_widget_class_install_action(widget_class, "import.open", NULL, open_file);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
pl_import_dialog_init(PlImportDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

void
pl_import_dialog_show(PlWindow *window, const char *path)
{
    g_autofree char *name = g_filename_display_basename(path);
    PlImportDialog *self = g_object_new(PL_TYPE_IMPORT_DIALOG, "title", name, NULL);

    self->path = g_strdup(path);
    self->profiles = g_settings_get_string(pl_settings(), "import-profiles");
    read_file(self);
    pl_present_over(self, window);
}
