#include "support/text-board.h"

/* As an Arduino takes to start, and so that the header is not flushed with what came before. */
#define BOOT_US (400 * G_TIME_SPAN_MILLISECOND)

static gpointer
print_lines(gpointer data)
{
    TextBoard *board = data;

    pl_test_pty_await_open(board->pty);
    g_usleep(BOOT_US);
    pl_test_pty_write(board->pty, board->header, -1);

    const gint64 started_us = g_get_monotonic_time();
    for (double n_lines = 0; !g_atomic_int_get(&board->is_done); g_usleep(2000)) {
        const double due = (double)(g_get_monotonic_time() - started_us) * 1e-6 * board->rate_hz;

        while (n_lines < due) {
            pl_test_pty_write(board->pty, "1,2\n", -1);
            n_lines++;
        }
    }
    return NULL;
}

TextBoard *
text_board_new(const char *header, double rate_hz)
{
    TextBoard *board = g_new(TextBoard, 1);

    *board = (TextBoard){.header = header, .rate_hz = rate_hz, .pty = pl_test_pty_new()};
    board->spec = g_strconcat("text:", pl_test_pty_path(board->pty), NULL);
    board->thread = g_thread_new("board", print_lines, board);
    return board;
}

void
text_board_unplug(TextBoard *board)
{
    g_atomic_int_set(&board->is_done, TRUE);
    g_clear_pointer(&board->thread, g_thread_join);
    pl_test_pty_unplug(board->pty);
}

void
text_board_free(TextBoard *board)
{
    text_board_unplug(board);
    pl_test_pty_free(board->pty);
    g_free(board->spec);
    g_free(board);
}
