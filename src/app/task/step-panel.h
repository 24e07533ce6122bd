#pragma once

#include "app/task/press.h"
#include "app/widgets/readout.h"

/* A task's side panel. From the top: the step, one instruction, the number that matters, a note,
 * the page's own widget (the "child" property; it scrolls), and the button for "page.next". */
#define PL_TYPE_STEP_PANEL (pl_step_panel_get_type())
G_DECLARE_FINAL_TYPE(PlStepPanel, pl_step_panel, PL, STEP_PANEL, GtkBox)

typedef enum {
    PL_NOTE_PLAIN,
    PL_NOTE_GOOD,
    PL_NOTE_WARNING,
    PL_NOTE_ERROR,
} PlNoteKind;

/* All text is plain, and NULL hides its part. Setting the same again costs nothing. */
typedef struct {
    guint number; /* from 1 */
    guint count;
    const char *title;
    const char *instruction;
    const char *note;
    PlNoteKind note_kind;
    const char *next_label;
    PlPressEffect next_effect; /* must be set where Next can inflate or vents */

    const char *value_title; /* NULL hides the number */
    const char *value_unit;
    double value; /* NaN shows a dash */
    int value_decimals;
    const char *value_text; /* shown in place of the value, unless NULL */
} PlPrompt;

void pl_step_panel_show(PlStepPanel *self, const PlPrompt *step);

/* A lesser button above the main one. It is on show while its action is enabled. It acts at once,
 * unless its effect is PL_PRESS_INFLATES: that is for an action that can inflate the cuff, now or
 * in due course. */
void pl_step_panel_add_button(PlStepPanel *self, const char *label, const char *action_name,
                              PlPressEffect effect);

/* For a key that stands for the main button of the page's panel. FALSE if it has no panel. */
gboolean pl_step_panel_press_next(GtkWidget *page);
