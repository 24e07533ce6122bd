#include "app/application.h"

#include "app/monitor/monitor-page.h"
#include "app/renderer.h"
#include "app/window.h"
#include "base/i18n.h"
#include "devices/several.h"

#include <glib-unix.h>
#include <signal.h>

struct _PlApplication {
    AdwApplication parent_instance;

    GStrv device_specs;
    char *device_spec; /* all of them as one */
    char *task_id;
    char *time_column;
    char *counter_column;
    double rate_hz;
    int baud;
    gboolean show_version;
};

G_DEFINE_FINAL_TYPE(PlApplication, pl_application, ADW_TYPE_APPLICATION)

static int
pl_application_handle_local_options(GApplication *application, GVariantDict *options)
{
    PlApplication *self = PL_APPLICATION(application);
    g_autoptr(GError) error = NULL;

    if (self->show_version) {
        g_print("plethora %s\n", PL_VERSION);
        return 0;
    }
    if (self->device_specs != NULL)
        self->device_spec = pl_spec_join(self->device_specs, &error);
    if (error != NULL) {
        g_printerr("plethora: %s\n", error->message);
        return 2;
    }
    if (self->task_id != NULL && pl_task_find(self->task_id) == NULL) {
        g_printerr(_("plethora: There is no task “%s”.\n"), self->task_id);
        return 2;
    }
    return -1;
}

/* Destroying a window closes its device and its recording, and asks nothing. */
static gboolean
on_termination(gpointer application)
{
    GList *windows = NULL;

    while ((windows = gtk_application_get_windows(application)) != NULL)
        gtk_window_destroy(windows->data);
    return G_SOURCE_REMOVE;
}

static void
pl_application_startup(GApplication *application)
{
    G_APPLICATION_CLASS(pl_application_parent_class)->startup(application);
    pl_renderer_choose(gdk_display_get_default());
    gtk_window_set_default_icon_name(PL_APP_ID);
    g_unix_signal_add(SIGINT, on_termination, application);
    g_unix_signal_add(SIGTERM, on_termination, application);
    g_unix_signal_add(SIGHUP, on_termination, application);
}

static void
pl_application_activate(GApplication *application)
{
    PlApplication *self = PL_APPLICATION(application);
    PlWindow *window = pl_window_new(GTK_APPLICATION(self));

    if (self->device_spec != NULL || self->task_id != NULL)
        pl_window_start_task(window,
                             self->task_id != NULL ? pl_task_find(self->task_id) : &pl_task_monitor,
                             self->device_spec,
                             &(PlDeviceOptions){.rate_hz = self->rate_hz,
                                                .baud = self->baud,
                                                .counter_column = self->counter_column,
                                                .time_column = self->time_column});
    gtk_window_present(GTK_WINDOW(window));
}

static void
pl_application_open(GApplication *application, GFile **files, int n_files, const char *hint)
{
    PlApplication *self = PL_APPLICATION(application);

    for (int i = 0; i < n_files; i++) {
        PlWindow *window = pl_window_new(GTK_APPLICATION(self));
        g_autofree char *uri = g_file_get_uri(files[i]);
        const char *path = g_file_peek_path(files[i]);

        pl_window_open(
            window, path != NULL ? path : uri,
            &(PlReadOptions){.rate_hz = self->rate_hz, .time_column = self->time_column});
        gtk_window_present(GTK_WINDOW(window));
    }
}

static void
pl_application_finalize(GObject *object)
{
    PlApplication *self = PL_APPLICATION(object);

    g_strfreev(self->device_specs);
    g_free(self->device_spec);
    g_free(self->task_id);
    g_free(self->time_column);
    g_free(self->counter_column);
    G_OBJECT_CLASS(pl_application_parent_class)->finalize(object);
}

static void
pl_application_class_init(PlApplicationClass *klass)
{
    GApplicationClass *application_class = G_APPLICATION_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = pl_application_finalize;
    application_class->handle_local_options = pl_application_handle_local_options;
    application_class->startup = pl_application_startup;
    application_class->activate = pl_application_activate;
    application_class->open = pl_application_open;
}

static void
pl_application_init(PlApplication *self)
{
    const GOptionEntry options[] = {
        {"device", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &self->device_specs,
         _("Open the live monitor on this device; may be repeated"), "SPEC"},
        {"task", 0, 0, G_OPTION_ARG_STRING, &self->task_id,
         _("Start this task: pressure, flow, calibrate, monitor, check, or an examination such "
           "as oscillometry"),
         "TASK"},
        {"rate", 0, 0, G_OPTION_ARG_DOUBLE, &self->rate_hz,
         _("The sample rate of a source that has no time base"), "HZ"},
        {"time", 0, 0, G_OPTION_ARG_STRING, &self->time_column,
         _("The time column, and its unit: s, ms, us or min"), "COLUMN[:UNIT]"},
        {"baud", 0, 0, G_OPTION_ARG_INT, &self->baud, _("The serial port's speed"), "N"},
        {"counter", 0, 0, G_OPTION_ARG_STRING, &self->counter_column,
         _("The column that counts samples"), "COLUMN"},
        {"version", 0, 0, G_OPTION_ARG_NONE, &self->show_version, _("Print the version"), NULL},
        G_OPTION_ENTRY_NULL,
    };

    g_application_add_main_option_entries(G_APPLICATION(self), options);
    g_application_set_option_context_parameter_string(G_APPLICATION(self), _("[FILE…]"));
    g_set_application_name("Plethora");
}

PlApplication *
pl_application_new(void)
{
    /* Each launch is its own process, so that a crash in one window cannot end another's recording.
     */
    return g_object_new(PL_TYPE_APPLICATION, "application-id", PL_APP_ID, "flags",
                        G_APPLICATION_HANDLES_OPEN | G_APPLICATION_NON_UNIQUE, NULL);
}
