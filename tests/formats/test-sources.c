/* No output replaces a file that its source is read from. */

#include "support/cli.h"
#include "support/folder.h"
#include "support/stored.h"
#include "support/visits.h"

#include <glib/gstdio.h>
#include <unistd.h>

typedef struct {
    PlTestFolder *folder;
    char *earlier_folder;
} Desk;

static void export(const char *from, const char *to)
{
    json_object_unref(pl_test_cli_json("export", from, to, NULL));
}

static void
set_up(Desk *desk, gconstpointer unused)
{
    g_autoptr(Simulated) visit = pl_test_visit_new("pressure", "A", "1", "2026-03-14T09:26:00Z");

    desk->folder = pl_test_folder_new();
    desk->earlier_folder = g_get_current_dir();
    g_assert_no_errno(g_chdir(pl_test_folder_path(desk->folder, ".")));
    pl_recording_log(visit->recording, &(PlEvent){.time_s = 5, .text = "Cold"});
    pl_test_store(visit->recording, "a.plethora", 0);
    export("a.plethora", "w.hea");
    export("a.plethora", "t.csv");
}

static void
tear_down(Desk *desk, gconstpointer unused)
{
    g_assert_no_errno(g_chdir(desk->earlier_folder));
    g_free(desk->earlier_folder);
    pl_test_folder_free(desk->folder);
}

/* A file that is replaced gets another inode. */
static char *
list_files(void)
{
    g_autoptr(GDir) dir = g_dir_open(".", 0, NULL);
    GString *list = g_string_new(NULL);
    GStatBuf status;

    for (const char *name; (name = g_dir_read_name(dir)) != NULL;) {
        g_assert_no_errno(g_stat(name, &status));
        g_string_append_printf(list, "%s %lu %ld\n", name, (gulong)status.st_ino,
                               (long)status.st_size);
    }
    return g_string_free(list, FALSE);
}

#define ASSERT_REFUSED(...)                                                                        \
    G_STMT_START                                                                                   \
    {                                                                                              \
        g_autofree char *before = list_files();                                                    \
        pl_test_cli_fails(1, "being read", __VA_ARGS__, NULL);                                     \
        g_autofree char *after = list_files();                                                     \
        g_assert_cmpstr(after, ==, before);                                                        \
    }                                                                                              \
    G_STMT_END

static void
test_signal_file(Desk *desk, gconstpointer unused)
{
    g_assert_no_errno(g_rename("w.hea", "visit.hea"));
    ASSERT_REFUSED("export", "visit.hea", "w.hea", "--to", "1");
    ASSERT_REFUSED("export", "visit.hea", "a.plethora/../w.hea");
    g_assert_no_errno(link("w.dat", "hard.dat"));
    ASSERT_REFUSED("export", "visit.hea", "hard.hea");
    export("visit.hea", "other.hea");
    export("visit.hea", "other.hea");
}

static void
test_every_command(Desk *desk, gconstpointer unused)
{
    g_assert_no_errno(symlink("w.dat", "link.png"));
    g_assert_no_errno(symlink("w.dat", "link.pdf"));
    ASSERT_REFUSED("results", "t.csv", "w.hea", "--measure", "pressure", "-o", "w.dat");
    ASSERT_REFUSED("results", "w.dat", "-o", "w.hea");
    ASSERT_REFUSED("features", "w.hea", "--ppg", "1", "-o", "w.dat");
    ASSERT_REFUSED("report", "w.hea", "link.pdf");
    ASSERT_REFUSED("plot", "w.hea", "link.png", "--channel", "1");
}

static void
test_compare(Desk *desk, gconstpointer unused)
{
    g_assert_no_errno(symlink("w.dat", "link.png"));
    ASSERT_REFUSED("compare", "w.hea", "t.csv", "--channel", "1", "--bland-altman", "link.png");
    ASSERT_REFUSED("compare", "t.csv", "w.hea", "--channel", "1", "--bland-altman", "new.png",
                   "--error-plot", "link.png");
}

static void
test_events(Desk *desk, gconstpointer unused)
{
    ASSERT_REFUSED("export", "t.csv", "t.events.csv");
    g_assert_no_errno(symlink("t.events.csv", "u.events.csv"));
    ASSERT_REFUSED("export", "t.csv", "u.csv");
    pl_test_folder_write(desk->folder, "w.atr", "\0\0", 2);
    ASSERT_REFUSED("results", "w.hea", "-o", "w.atr");
    ASSERT_REFUSED("results", "w.hea", "-o", "w.evt");
}

static void
test_linked_from_recording(Desk *desk, gconstpointer unused)
{
    g_assert_no_errno(g_rename("a.plethora/samples-1.wav", "moved.wav"));
    g_assert_no_errno(symlink("../moved.wav", "a.plethora/samples-1.wav"));
    ASSERT_REFUSED("export", "a.plethora", "moved.wav");
    ASSERT_REFUSED("export", "a.plethora/recording.json", "moved.wav");
}

static void
test_wristband_folder(Desk *desk, gconstpointer unused)
{
    pl_test_folder_write(desk->folder, "EDA.csv", "1600000000.0\n4.0\n1\n2\n3\n4\n", -1);
    pl_test_folder_write(desk->folder, "tags.csv", "1600000000.5\n", -1);
    ASSERT_REFUSED("export", ".", "EDA.csv");
    ASSERT_REFUSED("export", ".", "tags.csv");
    export(".", "t.csv");
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add("/sources/signal-file", Desk, NULL, set_up, test_signal_file, tear_down);
    g_test_add("/sources/every-command", Desk, NULL, set_up, test_every_command, tear_down);
    g_test_add("/sources/compare", Desk, NULL, set_up, test_compare, tear_down);
    g_test_add("/sources/events", Desk, NULL, set_up, test_events, tear_down);
    g_test_add("/sources/linked-from-recording", Desk, NULL, set_up, test_linked_from_recording,
               tear_down);
    g_test_add("/sources/wristband-folder", Desk, NULL, set_up, test_wristband_folder, tear_down);
    return g_test_run();
}
