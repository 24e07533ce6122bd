#include "base/text.h"

#include <string.h>

#define MOST_NAME_CHARS 40
#define MOST_WORD_CHARS 64
#define MOST_TEXT_CHARS 1000
#define PARAGRAPH_CHARS 2000

static char *
make_valid(const char *text)
{
    return g_utf8_make_valid(text != NULL ? text : "", -1);
}

/* The end stays, since that is where names differ and where a message gives its advice. */
static void
append_abridged(GString *text, const char *start, const char *end, glong most_chars)
{
    if (g_utf8_pointer_to_offset(start, end) > most_chars) {
        g_string_append_len(text, start, g_utf8_offset_to_pointer(start, most_chars / 2) - start);
        g_string_append(text, "…");
        start = g_utf8_offset_to_pointer(end, 1 - most_chars / 2);
    }
    g_string_append_len(text, start, end - start);
}

static char *
abridge_whole(const char *valid, glong most_chars)
{
    GString *text = g_string_new(NULL);

    append_abridged(text, valid, valid + strlen(valid), most_chars);
    return g_string_free(text, FALSE);
}

/* Paths and Chinese wrap without spaces. */
static gboolean
ends_word(gunichar character)
{
    return g_unichar_isspace(character) || character == '/' || g_unichar_iswide(character);
}

char *
pl_text_abridge(const char *text)
{
    g_autofree char *valid = make_valid(text);
    g_autoptr(GString) words = g_string_new(NULL);

    for (const char *word = valid, *at = valid; *at != '\0';) {
        const gboolean is_last = ends_word(g_utf8_get_char(at));

        at = g_utf8_next_char(at);
        if (is_last || *at == '\0') {
            append_abridged(words, word, at, MOST_WORD_CHARS);
            word = at;
        }
    }
    return abridge_whole(words->str, MOST_TEXT_CHARS);
}

char *
pl_text_abridge_name(const char *text)
{
    g_autofree char *valid = make_valid(text);

    return abridge_whole(valid, MOST_NAME_CHARS);
}

char *
pl_text_divide(const char *text)
{
    g_autofree char *valid = make_valid(text);
    GString *divided = g_string_new(NULL);
    guint run = 0;

    for (const char *at = valid; *at != '\0'; at = g_utf8_next_char(at)) {
        const gboolean is_due = run >= PARAGRAPH_CHARS + (*at == ' ' ? 0 : MOST_WORD_CHARS);

        if (is_due)
            g_string_append_c(divided, '\n');
        if (!is_due || *at != ' ')
            g_string_append_unichar(divided, g_utf8_get_char(at));
        run = is_due || *at == '\n' ? 0 : run + 1;
    }
    return g_string_free(divided, FALSE);
}
