#pragma once

#include <gtk/gtk.h>

/* All text that these take is abridged (base/text.h), so it may be anyone's. */

/* For what is refreshed many times a second: an unchanged value causes no layout and no redraw. */
void pl_label_set(GtkLabel *label, const char *text);
void pl_label_set_name(GtkLabel *label, const char *name);
void pl_label_printf(GtkLabel *label, const char *format, ...) G_GNUC_PRINTF(2, 3);
void pl_widget_set_style(gpointer widget, const char *css_class, gboolean present);

GtkWidget *pl_wrapping_label_new(const char *text);

/* Plain text as a row's title or a toast takes it. */
char *pl_markup_of(const char *text);

void pl_widget_set_tooltip(gpointer widget, const char *text);

/* The name that a screen reader gives the widget. */
void pl_widget_set_accessible_name(gpointer widget, const char *name);

void pl_box_clear(GtkBox *box);

/* The `focus` method for a page with a `grab_focus` of its own. Without it, Tab enters the page
 * at the widget that grab_focus picks, and never reaches those before it. */
gboolean pl_widget_focus_only_child(GtkWidget *widget, GtkDirectionType direction);
