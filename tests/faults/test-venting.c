/* Real signals to the real plethora-cli, while it pumps up a stand-in that has no watchdog. */

#include "support/bitalino-stand-in.h"
#include "support/cli.h"
#include "support/dataq-stand-in.h"
#include "support/folder.h"
#include "support/stored.h"
#include "support/venting.h"

#include <gio/gio.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

typedef struct {
    const char *name;
    DataqQuirks dataq; /* with no model, it is a BITalino */
} Rig;

static const Rig rigs[] = {
    {"low-closes", {"2108", .reads_cuff = TRUE}},
    {"high-closes", {"2108", .reads_cuff = TRUE, .high_closes = TRUE}},
    {"enabled-at-rest", {"2108", .reads_cuff = TRUE, .ignores_endo_in_scan = TRUE}},
    {"bitalino", {0}},
};

typedef struct {
    StandIn *device;
    GSubprocess *program;
    pid_t process;
} Run;

static void
lead_own_group(gpointer unused)
{
    setpgid(0, 0);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
}

/* PL_TEST_CLI can name an installed one. */
static const char *
program_path(void)
{
    return g_getenv("PL_TEST_CLI") != NULL ? g_getenv("PL_TEST_CLI") : pl_test_cli_path();
}

static Run
start(const Rig *rig, const char *program)
{
    static const BitalinoQuirks bitalino = {.reads_cuff = TRUE};
    const gboolean is_dataq = rig->dataq.model != NULL;
    Run run = {.device =
                   is_dataq ? dataq_stand_in_new(&rig->dataq) : bitalino_stand_in_new(&bitalino)};
    g_autofree char *spec = is_dataq
                                ? stand_in_spec(run.device, "dataq", ",cuff=3,seal=D0,pump=D1")
                                : stand_in_spec(run.device, "bitalino", ",cuff=3,seal=O1,pump=O2");
    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_MERGE);

    g_subprocess_launcher_set_child_setup(launcher, lead_own_group, NULL, NULL);
    run.program = g_subprocess_launcher_spawn(launcher, NULL, program, "check", "--device", spec,
                                              "--scale", STAND_IN_CUFF_SCALE, "--seconds", "1",
                                              "--leak-test", "280", NULL);
    run.process = (pid_t)g_ascii_strtoll(g_subprocess_get_identifier(run.program), NULL, 10);
    return run;
}

static Run
start_pumping(const Rig *rig)
{
    Run run = start(rig, program_path());

    PL_TEST_AWAIT(g_atomic_int_get(&run.device->is_live));
    g_usleep(G_TIME_SPAN_SECOND);
    g_assert_cmpint(g_atomic_int_get(&run.device->pins_ever), ==, 0);
    pl_test_await_pumping(run.device);
    return run;
}

static void
run_clear(Run *run)
{
    g_subprocess_force_exit(run->program);
    g_subprocess_wait(run->program, NULL, NULL);
    g_object_unref(run->program);
    stand_in_free(run->device);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

static void
assert_says(Run *run, const char *words)
{
    g_autofree char *out = NULL;

    g_assert_true(g_subprocess_communicate_utf8(run->program, NULL, NULL, &out, NULL, NULL));
    if (strstr(out, words) == NULL)
        g_assert_cmpstr(out, ==, words);
    g_assert_cmpint(g_atomic_int_get(&run->device->pins), ==, 0);
}

/* To the whole group, as a terminal sends them. */
static void
assert_vents_on(const Rig *rig, int signal_number)
{
    g_auto(Run) run = start_pumping(rig);

    g_assert_no_errno(kill(-run.process, signal_number));
    pl_test_assert_vents(run.device);
}

static void
test_killed(gconstpointer rig)
{
    assert_vents_on(rig, SIGKILL);
}

static void
test_crashed(gconstpointer rig)
{
    assert_vents_on(rig, SIGABRT);
}

static void
test_ended(gconstpointer rig)
{
    assert_vents_on(rig, SIGTERM);
}

static void
test_stopped(gconstpointer rig)
{
    g_auto(Run) run = start_pumping(rig);

    g_assert_no_errno(kill(-run.process, SIGSTOP));
    pl_test_assert_vents(run.device);

    const int peak_pa = g_atomic_int_get(&run.device->peak_pa);
    g_assert_no_errno(kill(-run.process, SIGCONT));
    assert_says(&run, "vented");
    g_assert_cmpint(g_atomic_int_get(&run.device->peak_pa), ==, peak_pa);
}

/* Readings keep coming, each older than the last. */
static void
test_slow_port(gconstpointer rig)
{
    g_auto(Run) run = start_pumping(rig);

    g_atomic_int_set(&run.device->port_share, 20);
    pl_test_assert_vents(run.device);
    g_assert_cmpfloat(stand_in_mmhg(&run.device->peak_pa), <, 70);
}

static pid_t
find_watchdog(pid_t parent)
{
    g_autofree char *tasks = g_strdup_printf("/proc/%d/task", parent);
    g_autoptr(GDir) threads = g_dir_open(tasks, 0, NULL);

    for (const char *thread; (thread = g_dir_read_name(threads)) != NULL;) {
        g_autofree char *path = g_build_filename(tasks, thread, "children", NULL);
        g_autofree char *children = NULL;

        if (g_file_get_contents(path, &children, NULL, NULL) && children[0] != '\0')
            return (pid_t)g_ascii_strtoll(children, NULL, 10);
    }
    return 0;
}

static void
test_watchdog_is_signalled(gconstpointer signal_number)
{
    g_auto(Run) run = start_pumping(&rigs[0]);
    const pid_t watchdog = find_watchdog(run.process);

    g_assert_cmpint(watchdog, >, 1);
    g_assert_no_errno(kill(watchdog, GPOINTER_TO_INT(signal_number)));
    assert_says(&run, "The cuff was vented, because");
    g_assert_cmpfloat(stand_in_mmhg(&run.device->peak_pa), <, 150);
}

/* As when the user logs out. */
static void
test_both_are_ended(void)
{
    g_auto(Run) run = start_pumping(&rigs[0]);
    const pid_t watchdog = find_watchdog(run.process);

    g_assert_cmpint(watchdog, >, 1);
    g_assert_no_errno(kill(watchdog, SIGTERM));
    g_assert_no_errno(kill(run.process, SIGKILL));
    pl_test_assert_vents(run.device);
}

static void
test_watchdog_is_missing(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *copy = pl_test_folder_path(folder, "plethora-cli");
    g_autoptr(GFile) from = g_file_new_for_path(program_path());
    g_autoptr(GFile) to = g_file_new_for_path(copy);

    g_assert_true(g_file_copy(from, to, G_FILE_COPY_NONE, NULL, NULL, NULL, NULL));
    g_auto(Run) run = start(&rigs[0], copy);
    assert_says(&run, "Install Plethora again");
    g_assert_cmpint(g_atomic_int_get(&run.device->pins_ever), ==, 0);
}

int
main(int argc, char **argv)
{
    static const struct {
        const char *name;
        GTestDataFunc test;
    } faults[] = {{"killed", test_killed},
                  {"crashed", test_crashed},
                  {"ended", test_ended},
                  {"stopped", test_stopped},
                  {"slow-port", test_slow_port}};

    g_test_init(&argc, &argv, NULL);
    for (gsize r = 0; r < G_N_ELEMENTS(rigs); r++) {
        for (gsize f = 0; f < G_N_ELEMENTS(faults); f++) {
            g_autofree char *path = g_strdup_printf("/venting/%s/%s", rigs[r].name, faults[f].name);

            g_test_add_data_func(path, &rigs[r], faults[f].test);
        }
    }
    g_test_add_data_func("/venting/watchdog/killed", GINT_TO_POINTER(SIGKILL),
                         test_watchdog_is_signalled);
    g_test_add_data_func("/venting/watchdog/stopped", GINT_TO_POINTER(SIGSTOP),
                         test_watchdog_is_signalled);
    g_test_add_func("/venting/watchdog/ended-too", test_both_are_ended);
    g_test_add_func("/venting/watchdog/missing", test_watchdog_is_missing);
    return g_test_run();
}
