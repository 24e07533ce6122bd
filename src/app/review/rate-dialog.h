#pragma once

#include "app/session/session.h"

#include <gtk/gtk.h>

/* Asks for the true rate of a session's recording, which is kept in a folder. Once it is corrected,
 * the page's window opens it afresh. */
void pl_rate_dialog_show(GtkWidget *page, PlSession *session);
