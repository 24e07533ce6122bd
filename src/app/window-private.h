#pragma once

#include "app/window.h"

/* Where the window goes once its session has closed. */
typedef struct {
    enum {
        PL_TO_START,
        PL_TO_TASK,
        PL_TO_FILE,
        PL_TO_OWN_RECORDING,
        PL_TO_EXIT
    } place;
    const PlTask *task;
    char *address; /* a device's SPEC or a file's path */
    char *time_column;
    char *counter_column;
    double rate_hz;
    int baud;
    gboolean interrupts; /* the cuff was in use when the operator set out */
} PlDestination;

struct _PlWindow {
    AdwApplicationWindow parent_instance;

    AdwWindowTitle *title;
    GtkWidget *back_button;
    GtkWidget *session_status;
    GtkWidget *release_button;
    GtkWidget *alert_bar;
    AdwToastOverlay *toasts;
    GtkStack *stack;
    AdwBin *page_bin;
    GtkProgressBar *progress_bar;

    PlSession *session;
    const PlTask *task; /* NULL for a file */
    guint suspend_inhibitor;
    gboolean space_is_taken;

    PlDestination destination;
    gboolean leaving;
    gboolean chooser_interrupted;
    GtkWindow *leave_question; /* weak */

    GCancellable *opening;
    int opening_permille;
};

/* window.c. With no session, shows the start page. */
void pl_window_show_session(PlWindow *self, PlSession *session, const PlTask *task);
void pl_window_release_cuff(PlWindow *self);

/* window-navigation.c. Takes the destination's strings. */
void pl_window_go(PlWindow *self, PlDestination destination);
gboolean pl_window_uses_cuff(PlWindow *self);
void pl_window_continue_leaving(PlWindow *self);
void pl_window_save_elsewhere(PlWindow *self);
void pl_destination_clear(PlDestination *destination);

/* window-actions.c */
void pl_window_class_install_actions(GtkWidgetClass *widget_class);
void pl_window_listen_to_keys(PlWindow *self);
void pl_window_accept_drops(PlWindow *self);
