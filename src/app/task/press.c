#include "app/task/press.h"

#include "app/dialogs.h"
#include "base/i18n.h"

/* Presses closer together than this belong together, as GTK's double clicks do. */
#define QUIET_MS 400

/* Longer than the time to notice a new step, and than the delay before a held key repeats. */
#define NOTICE_US G_USEC_PER_SEC

#define POINTER G_MAXUINT /* in place of a key's code */

/* There is one operator, however many windows. */
static struct {
    guint source; /* of the latest press */
    guint32
        time_ms; /* of that or its release; the event's own, which a busy window cannot stretch */
    gboolean is_down;
    gboolean is_auto_repeat;
    gboolean is_doubled;
    gboolean is_recent; /* it has not yet been followed by quiet */
    gint64 refocused_us;
    guint quiet_timer;

    GtkWidget *widget; /* weak; with the action, an inflation that waits for quiet */
    const char *action;
} input;

void
pl_press_cancel(void)
{
    g_clear_weak_pointer(&input.widget);
}

static void
refuse(GtkWidget *widget)
{
    pl_show_toast(widget, _("Nothing was started. Press once, briefly, to inflate."));
    pl_press_cancel();
}

static gboolean
on_quiet(gpointer unused)
{
    GtkWidget *widget = input.widget;

    input.quiet_timer = 0;
    input.is_recent = FALSE;
    pl_press_cancel();
    if (widget != NULL && gtk_widget_get_mapped(widget))
        gtk_widget_activate_action(widget, input.action, NULL);
    return G_SOURCE_REMOVE;
}

/* Below the priority of input, so that a press which is still queued is seen first. */
static void
await_quiet(void)
{
    input.is_down = FALSE;
    g_clear_handle_id(&input.quiet_timer, g_source_remove);
    input.quiet_timer = g_timeout_add_full(GDK_PRIORITY_EVENTS + 1, QUIET_MS, on_quiet, NULL, NULL);
}

static void
on_press(guint source, guint32 time_ms)
{
    const gboolean is_same = source == input.source;

    input.is_auto_repeat = is_same && input.is_down && source != POINTER;
    input.is_doubled = input.is_auto_repeat || (is_same && time_ms - input.time_ms < QUIET_MS);
    input.source = source;
    input.time_ms = time_ms;
    input.is_down = input.is_recent = TRUE;
    g_clear_handle_id(&input.quiet_timer, g_source_remove);
    if (input.widget != NULL)
        refuse(input.widget);
}

static void
on_release(guint source, guint32 time_ms)
{
    if (source != input.source)
        return;
    input.time_ms = time_ms;
    await_quiet();
}

/* A key may have gone down or come up in another program. */
static void
on_refocused(void)
{
    if (input.source != POINTER || !input.is_down)
        await_quiet();
    input.refocused_us = g_get_monotonic_time();
    pl_press_cancel();
}

static gboolean
on_surface_event(GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer unused)
{
    GdkEvent *event = g_value_peek_pointer(&values[1]);
    const GdkEventType type = gdk_event_get_event_type(event);
    const guint32 time_ms = gdk_event_get_time(event);

    if (type == GDK_KEY_PRESS)
        on_press(gdk_key_event_get_keycode(event), time_ms);
    else if (type == GDK_KEY_RELEASE)
        on_release(gdk_key_event_get_keycode(event), time_ms);
    else if (type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN)
        on_press(POINTER, time_ms);
    else if (type == GDK_BUTTON_RELEASE || type == GDK_TOUCH_END || type == GDK_TOUCH_CANCEL)
        on_release(POINTER, time_ms);
    else if (type == GDK_FOCUS_CHANGE)
        on_refocused();
    return TRUE;
}

void
pl_press_watch(void)
{
    static gpointer surface_class;

    if (surface_class != NULL)
        return;
    surface_class = g_type_class_ref(GDK_TYPE_SURFACE);
    g_signal_add_emission_hook(g_signal_lookup("event", GDK_TYPE_SURFACE), 0, on_surface_event,
                               NULL, NULL);
}

static gboolean
is_premature(gint64 offered_us)
{
    const gint64 since_us =
        input.source == POINTER ? offered_us : MAX(offered_us, input.refocused_us);

    return g_get_monotonic_time() - since_us < NOTICE_US;
}

void
pl_press_activate(gpointer widget, const char *action, PlPressEffect effect, gint64 offered_us)
{
    const gboolean is_judged = input.is_recent && effect != PL_PRESS_VENTS;

    if (is_judged && input.is_doubled)
        return;
    if (!is_judged || effect == PL_PRESS_GOES_ON) {
        gtk_widget_activate_action(widget, action, NULL);
    } else if (is_premature(offered_us)) {
        refuse(widget);
    } else {
        g_set_weak_pointer(&input.widget, widget);
        input.action = g_intern_string(action);
    }
}

gboolean
pl_press_is_auto_repeat(void)
{
    return input.is_recent && input.is_auto_repeat;
}
