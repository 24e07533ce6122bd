/* Closing one session, with nothing lost, and opening the next. */

#include "app/window-private.h"

#include "acquire/flow-watch.h"
#include "app/devices/live-session.h"
#include "app/dialogs.h"
#include "app/import/import-dialog.h"
#include "app/session/opening.h"
#include "base/i18n.h"
#include "measure/present-value.h"

void
pl_destination_clear(PlDestination *destination)
{
    g_free(destination->address);
    g_free(destination->time_column);
    g_free(destination->counter_column);
    *destination = (PlDestination){0};
}

static void
start_task(PlWindow *self, const PlDestination *to)
{
    g_autoptr(PlTraffic) traffic = to->task->is_of_rig ? pl_traffic_new() : NULL;
    const PlDeviceOptions options = {.traffic = traffic,
                                     .rate_hz = to->rate_hz,
                                     .baud = to->baud,
                                     .counter_column = to->counter_column,
                                     .time_column = to->time_column};
    g_autoptr(GError) error = NULL;
    g_autoptr(PlSession) session = to->address != NULL
                                       ? pl_live_session_open(to->address, &options)
                                       : pl_live_session_open_chosen(to->task, &options, &error);

    if (error != NULL) {
        pl_show_error(self, _("The Device Is Not Plugged In"), error->message);
        return;
    }
    pl_recording_set_detail(pl_session_get_recording(session), PL_DETAIL_TASK, to->task->id);
    if (to->task->always_records)
        pl_storage_record(pl_session_get_storage(session), NULL, 0);
    pl_window_show_session(self, session, to->task);
}

static void
on_opened(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(PlWindow) self = data;
    g_autoptr(GError) error = NULL;
    g_autoptr(PlSession) session = pl_session_open_finish(result, &error);

    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return;
    g_clear_object(&self->opening);

    const char *unclear_path = pl_session_open_path_to_preview(result);
    pl_window_show_session(self, unclear_path == NULL ? session : NULL, NULL);
    if (unclear_path != NULL)
        pl_import_dialog_show(self, unclear_path);
    else if (error != NULL)
        pl_show_error(self, _("Cannot Open the File"), error->message);
}

static gboolean
show_progress(GtkWidget *bar, GdkFrameClock *clock, gpointer data)
{
    PlWindow *self = data;

    gtk_progress_bar_set_fraction(self->progress_bar,
                                  g_atomic_int_get(&self->opening_permille) / 1000.0);
    return self->opening != NULL;
}

static void
open_file(PlWindow *self, const PlDestination *to)
{
    self->opening = g_cancellable_new();
    g_atomic_int_set(&self->opening_permille, 0);
    gtk_stack_set_visible_child_name(self->stack, "opening");
    gtk_widget_add_tick_callback(GTK_WIDGET(self->progress_bar), show_progress, self, NULL);
    pl_session_open_async(to->address,
                          &(PlReadOptions){.rate_hz = to->rate_hz,
                                           .time_column = to->time_column,
                                           .progress.cancellable = self->opening},
                          &self->opening_permille, on_opened, g_object_ref(self));
}

/* Known only now, since the recording may have been saved elsewhere on the way. */
static PlDestination
own_recording(PlWindow *self)
{
    PlStorage *storage = self->session != NULL ? pl_session_get_storage(self->session) : NULL;
    const char *path = storage != NULL ? pl_storage_get_path(storage) : NULL;

    if (path == NULL || pl_storage_get_error(storage) != NULL)
        return (PlDestination){.place = PL_TO_START};
    return (PlDestination){.place = PL_TO_FILE, .address = g_strdup(path)};
}

static void
arrive(PlWindow *self)
{
    PlDestination to = self->destination;

    if (to.place == PL_TO_OWN_RECORDING)
        to = own_recording(self);
    self->destination = (PlDestination){0};
    g_cancellable_cancel(self->opening);
    g_clear_object(&self->opening);
    pl_window_show_session(self, NULL, NULL);
    if (to.place == PL_TO_TASK)
        start_task(self, &to);
    else if (to.place == PL_TO_FILE)
        open_file(self, &to);
    else if (to.place == PL_TO_EXIT)
        gtk_window_destroy(GTK_WINDOW(self));
    pl_destination_clear(&to);
}

static void
leave(PlWindow *self)
{
    self->leaving = TRUE;
    pl_session_stop(self->session);
}

static void
on_place_chosen(gpointer window, const char *path)
{
    PlWindow *self = window;
    g_autofree char *named =
        g_strconcat(path, g_str_has_suffix(path, PL_FOLDER_SUFFIX) ? "" : PL_FOLDER_SUFFIX, NULL);

    if (self->session != NULL)
        pl_storage_move(pl_session_get_storage(self->session), named);
}

static void
on_place_chosen_to_leave(gpointer window, const char *path)
{
    on_place_chosen(window, path);
    if (PL_WINDOW(window)->session != NULL)
        leave(window);
}

static void
choose_place(PlWindow *self, PlPathChosen chosen)
{
    g_autofree char *name = pl_storage_suggest_name();

    pl_window_release_cuff(self);
    pl_choose_path(self, GTK_FILE_CHOOSER_ACTION_SAVE, _("Save the Recording"), name, chosen);
}

void
pl_window_save_elsewhere(PlWindow *self)
{
    choose_place(self, on_place_chosen);
}

static void
on_failure_answered(PlWindow *self, const char *response)
{
    if (g_str_equal(response, "discard"))
        arrive(self);
    else if (g_str_equal(response, "keep"))
        choose_place(self, on_place_chosen_to_leave);
}

static void
on_keeping_answered(PlWindow *self, const char *response)
{
    if (g_str_equal(response, "keep"))
        pl_storage_record(pl_session_get_storage(self->session), NULL, 0);
    if (!g_str_equal(response, "cancel"))
        leave(self);
}

static void
ask_before_losing(PlWindow *self, const char *heading, const char *body, const char *keep_label,
                  GCallback answered)
{
    AdwMessageDialog *dialog = pl_message_dialog_new(self, heading, body);

    adw_message_dialog_add_responses(dialog, "cancel", _("_Cancel"), "discard", _("_Discard"),
                                     "keep", keep_label, NULL);
    adw_message_dialog_set_response_appearance(dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
    adw_message_dialog_set_response_appearance(dialog, "keep", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "keep");
    adw_message_dialog_set_close_response(dialog, "cancel");
    g_signal_connect_object(dialog, "response", answered, self, G_CONNECT_SWAPPED);
    gtk_window_present(GTK_WINDOW(dialog));
}

void
pl_window_continue_leaving(PlWindow *self)
{
    if (!self->leaving || !pl_session_is_settled(self->session))
        return;

    const GError *error = pl_storage_get_error(pl_session_get_storage(self->session));
    self->leaving = FALSE;
    if (error != NULL && pl_recording_end_s(pl_session_get_recording(self->session)) > 0)
        ask_before_losing(self, _("The Recording Is Not Saved"), error->message,
                          _("_Save Elsewhere…"), G_CALLBACK(on_failure_answered));
    else
        arrive(self);
}

static void
set_out(PlWindow *self)
{
    if (self->session == NULL)
        arrive(self);
    else if (self->leaving || (self->task != NULL && self->task->is_of_rig) ||
             !pl_session_has_unkept_work(self->session))
        leave(self);
    else
        ask_before_losing(
            self, _("Keep This as a Recording?"),
            self->task != NULL
                ? _("What you have been watching has not been recorded.")
                : _("Your markers and results cannot be stored in the file that you opened."),
            _("_Keep"), G_CALLBACK(on_keeping_answered));
}

static PlCuff *
cuff_of(PlWindow *self)
{
    return pl_acquisition_cuff(pl_session_get_acquisition(self->session));
}

/* Between cycles too, and with a hand pump, which only the pressure betrays. */
gboolean
pl_window_uses_cuff(PlWindow *self)
{
    if (self->task == NULL || !self->task->always_records || self->leaving)
        return FALSE;

    const PlCuffPhase phase = pl_cuff_status(cuff_of(self)).phase;
    g_autoptr(PlSeries) cuff_mmhg = pl_flow_watch_cuff(pl_session_get_recording(self->session));
    return (phase != PL_CUFF_OFF && phase != PL_CUFF_TRIPPED) ||
           (cuff_mmhg != NULL && pl_present_value(cuff_mmhg) > PL_CUFF_EMPTY_MMHG);
}

static void
on_leaving_answered(PlWindow *self, const char *response)
{
    g_clear_weak_pointer(&self->leave_question);
    if (g_str_equal(response, "leave"))
        set_out(self);
}

/* Cancel has the focus, so that a foot switch cannot end the examination. */
static void
ask_before_leaving(PlWindow *self)
{
    AdwMessageDialog *dialog =
        pl_message_dialog_new(self, _("Leave the Examination?"),
                              pl_cuff_abilities(cuff_of(self)).has_outputs
                                  ? _("The cuff has been released. What has been recorded is kept.")
                                  : _("Let the cuff down first. What has been recorded is kept."));

    adw_message_dialog_add_responses(dialog, "cancel", _("_Cancel"), "leave", _("_Leave"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "leave", ADW_RESPONSE_DESTRUCTIVE);
    adw_message_dialog_set_default_response(dialog, "cancel");
    adw_message_dialog_set_close_response(dialog, "cancel");
    g_signal_connect_object(dialog, "response", G_CALLBACK(on_leaving_answered), self,
                            G_CONNECT_SWAPPED);
    g_set_weak_pointer(&self->leave_question, GTK_WINDOW(dialog));
    gtk_window_present(GTK_WINDOW(dialog));
}

void
pl_window_go(PlWindow *self, PlDestination destination)
{
    /* The review is where a finished examination leads. */
    const gboolean interrupts = destination.place != PL_TO_OWN_RECORDING &&
                                (destination.interrupts || pl_window_uses_cuff(self));

    /* A question may go unanswered. */
    pl_window_release_cuff(self);
    pl_destination_clear(&self->destination);
    self->destination = destination;
    if (self->leave_question != NULL)
        gtk_window_present(self->leave_question);
    else if (interrupts && self->task != NULL)
        ask_before_leaving(self);
    else
        set_out(self);
}

void
pl_window_start_task(PlWindow *self, const PlTask *task, const char *spec,
                     const PlDeviceOptions *options)
{
    const PlDeviceOptions given = options != NULL ? *options : (PlDeviceOptions){0};

    pl_window_go(self, (PlDestination){.place = PL_TO_TASK,
                                       .task = task,
                                       .address = g_strdup(spec),
                                       .time_column = g_strdup(given.time_column),
                                       .counter_column = g_strdup(given.counter_column),
                                       .rate_hz = given.rate_hz,
                                       .baud = given.baud});
}

void
pl_window_open(PlWindow *self, const char *path, const PlReadOptions *options)
{
    const PlReadOptions given = options != NULL ? *options : (PlReadOptions){0};

    pl_window_go(self, (PlDestination){.place = PL_TO_FILE,
                                       .address = g_strdup(path),
                                       .time_column = g_strdup(given.time_column),
                                       .rate_hz = given.rate_hz});
}
