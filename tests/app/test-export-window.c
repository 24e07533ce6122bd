#include "app/support/choosing.h"
#include "formats/formats.h"
#include "support/folder.h"
#include "support/visits.h"

#include <glib/gstdio.h>

static gboolean
shows_anywhere(const char *text)
{
    g_autoptr(GList) windows = gtk_window_list_toplevels();

    for (const GList *each = windows; each != NULL; each = each->next) {
        if (pl_test_shows(each->data, text))
            return TRUE;
    }
    return FALSE;
}

static void
test_spares_the_signal_file(void)
{
    g_autoptr(Simulated) visit = pl_test_visit_new("pressure", "A", "1", "2026-03-14T09:26:00Z");
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *first_name = pl_test_folder_path(folder, "w.hea");
    const char *header = pl_test_folder_path(folder, "visit.hea");
    PlWindow *window = pl_test_window_new();

    g_assert_true(pl_formats_write(visit->recording, first_name, &(PlWriteOptions){0}, NULL, NULL));
    g_assert_no_errno(g_rename(first_name, header));
    pl_test_window_open(window, header);
    gtk_widget_activate_action(pl_window_get_page(window), "review.export-signals", NULL);

    GtkWindow *dialog = pl_test_wait_for_dialog(window, "Format");
    pl_test_choose(dialog, "Format", "WFDB, 16-bit");
    pl_test_press(dialog, "Export…");
    pl_test_save_as(first_name);
    PL_TEST_WAIT_FOR(g_file_test(first_name, G_FILE_TEST_EXISTS) || shows_anywhere("“w.dat”"));
    g_assert_false(g_file_test(first_name, G_FILE_TEST_EXISTS));
    pl_test_window_destroy(window);
}

int
main(int argc, char **argv)
{
    pl_test_display_init(&argc, &argv);
    g_test_add_func("/export-window/spares-the-signal-file", test_spares_the_signal_file);
    return g_test_run();
}
