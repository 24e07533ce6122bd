#pragma once

#include "support/pty.h"

/* A board on a pseudo-terminal that prints "1,2" by the clock, once its port has been opened. */
typedef struct {
    const char *header; /* with its line end, or "" */
    double rate_hz;
    PlTestPty *pty;
    char *spec;
    GThread *thread;
    int is_done;
} TextBoard;

TextBoard *text_board_new(const char *header, double rate_hz);
void text_board_unplug(TextBoard *board);
void text_board_free(TextBoard *board);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TextBoard, text_board_free)
