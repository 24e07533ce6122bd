#pragma once

#include <glib.h>

/* People's and files' text, made fit to be laid out: Pango's time grows with the square of a
 * paragraph's length. Never store what these return. It is valid UTF-8, and NULL gives "". */

/* For what wraps. A very long word, and a very long whole, lose their middle to "…". */
char *pl_text_abridge(const char *text);

/* For a name or a unit, which has only part of a line. */
char *pl_text_abridge_name(const char *text);

/* For paper, which leaves nothing out: a very long paragraph becomes several. */
char *pl_text_divide(const char *text);
