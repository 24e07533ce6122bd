#include "app/support/display.h"

#include "support/language.h"

#include <string.h>

void
pl_test_display_init(int *argc, char ***argv)
{
    /* tests/with-display gives each run a home of its own. Tests must never touch a real one. */
    if (g_getenv("PL_TEST_HOME") == NULL)
        g_error("Run this through tests/with-display.");
    g_test_init(argc, argv, NULL);
    pl_test_use_locale(g_getenv("PL_TEST_LOCALE") != NULL ? g_getenv("PL_TEST_LOCALE") : "C.UTF-8");
    adw_init();
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, "gtk-font-name",
                 "Cantarell 11", "gtk-cursor-blink", FALSE, "gtk-recent-files-enabled", FALSE,
                 NULL);
}

void
pl_test_iterate(gint64 deadline_us, const char *awaited)
{
    if (g_get_monotonic_time() > deadline_us)
        g_error("Never came true: %s", awaited);
    if (!g_main_context_iteration(NULL, FALSE))
        g_usleep(2000);
}

void
pl_test_pause(double seconds)
{
    const gint64 until_us = g_get_monotonic_time() + (gint64)(seconds * G_USEC_PER_SEC);

    PL_TEST_WAIT_FOR(g_get_monotonic_time() > until_us);
}

static gboolean
count_frame(GtkWidget *widget, GdkFrameClock *clock, gpointer frames)
{
    return ++*(int *)frames < 3;
}

void
pl_test_wait_for_frame(gpointer widget)
{
    int frames = 0;

    gtk_widget_add_tick_callback(GTK_WIDGET(gtk_widget_get_root(widget)), count_frame, &frames,
                                 NULL);
    PL_TEST_WAIT_FOR(frames >= 3);
}

static void
save_window(GtkWidget *window, AdwColorScheme scheme, const char *path)
{
    g_autoptr(GdkPaintable) paintable = gtk_widget_paintable_new(window);
    g_autoptr(GskRenderNode) node = NULL;

    PL_TEST_WAIT_FOR(gtk_widget_get_width(window) > 0);

    graphene_rect_t bounds =
        GRAPHENE_RECT_INIT(0, 0, gtk_widget_get_width(window), gtk_widget_get_height(window));
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(), scheme);
    while (node == NULL) {
        pl_test_wait_for_frame(window);

        GtkSnapshot *snapshot = gtk_snapshot_new();
        gdk_paintable_snapshot(paintable, snapshot, bounds.size.width, bounds.size.height);
        node = gtk_snapshot_free_to_node(snapshot);
    }

    g_autoptr(GdkTexture) texture =
        gsk_renderer_render_texture(gtk_native_get_renderer(GTK_NATIVE(window)), node, &bounds);
    g_assert_true(gdk_texture_save_to_png(texture, path));
}

void
pl_test_screenshot(gpointer widget, const char *name)
{
    const char *folder = g_getenv("PL_SCREENSHOTS");

    if (folder == NULL)
        return;

    g_autofree char *dark = g_strdup_printf("%s/%s-dark.png", folder, name);
    g_autofree char *light = g_strdup_printf("%s/%s.png", folder, name);
    pl_test_wait_for_frame(widget);
    save_window(GTK_WIDGET(gtk_widget_get_root(widget)), ADW_COLOR_SCHEME_FORCE_DARK, dark);
    save_window(GTK_WIDGET(gtk_widget_get_root(widget)), ADW_COLOR_SCHEME_FORCE_LIGHT, light);
}

/* The wordings are those of one text, in English and in the test's language. */
typedef gboolean (*Match)(GtkWidget *widget, const char *const *wordings);

static GtkWidget *
find_match(GtkWidget *widget, GType type, Match match, const char *const *wordings)
{
    if (!gtk_widget_get_mapped(widget))
        return NULL;
    if (G_TYPE_CHECK_INSTANCE_TYPE(widget, type) && (wordings == NULL || match(widget, wordings)))
        return widget;
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child != NULL;
         child = gtk_widget_get_next_sibling(child)) {
        GtkWidget *found = find_match(child, type, match, wordings);

        if (found != NULL)
            return found;
    }
    return NULL;
}

static GtkWidget *
find_text(GtkWidget *root, GType type, Match match, const char *text)
{
    g_auto(GStrv) wordings = text != NULL ? pl_test_wordings(text) : NULL;

    return find_match(root, type, match, (const char *const *)wordings);
}

static gboolean
is_among(const char *text, const char *const *wordings)
{
    return text != NULL && g_strv_contains(wordings, text);
}

static gboolean
label_is(GtkWidget *label, const char *const *wordings)
{
    return is_among(gtk_label_get_text(GTK_LABEL(label)), wordings);
}

static gboolean
label_holds(GtkWidget *label, const char *const *wordings)
{
    for (const char *const *each = wordings; *each != NULL; each++) {
        if (strstr(gtk_label_get_text(GTK_LABEL(label)), *each) != NULL)
            return TRUE;
    }
    return FALSE;
}

static gboolean
is_known_by(GtkWidget *widget, const char *const *wordings)
{
    return is_among(gtk_widget_get_tooltip_text(widget), wordings) ||
           is_among(gtk_buildable_get_buildable_id(GTK_BUILDABLE(widget)), wordings) ||
           find_match(widget, GTK_TYPE_LABEL, label_is, wordings) != NULL;
}

gpointer
pl_test_find(gpointer root, GType type, const char *text)
{
    return find_text(root, type, is_known_by, text);
}

gboolean
pl_test_shows(gpointer root, const char *text)
{
    return find_text(root, GTK_TYPE_LABEL, label_holds, text) != NULL;
}

static gboolean
can_be_pressed(GtkWidget *widget, const char *const *wordings)
{
    return (GTK_IS_BUTTON(widget) || GTK_IS_CHECK_BUTTON(widget) || GTK_IS_MENU_BUTTON(widget)) &&
           gtk_widget_is_sensitive(widget) && is_known_by(widget, wordings);
}

void
pl_test_press(gpointer root, const char *text)
{
    gint64 deadline_us = g_get_monotonic_time() + 120 * G_TIME_SPAN_SECOND;
    GtkWidget *button = NULL;

    while ((button = find_text(root, GTK_TYPE_WIDGET, can_be_pressed, text)) == NULL)
        pl_test_iterate(deadline_us, text);
    if (GTK_IS_BUTTON(button))
        g_signal_emit_by_name(button, "clicked");
    else
        gtk_widget_activate(button);
}
