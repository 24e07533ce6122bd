/* Paper leaves nothing out, yet Pango must never be handed a very long paragraph. */

#include "base/text.h"
#include "report/band.h"
#include "support/cli.h"
#include "support/folder.h"
#include "support/pdf.h"
#include "support/stored.h"

#include <string.h>

#define LETTERS 20000

static void
test_paragraphs(void)
{
    g_autofree char *word = g_strnfill(LETTERS, 'Q');
    PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    PangoLayout *layout = pl_band_layout_new(context, PL_TEXT_BODY, word, 400);
    g_auto(GStrv) paragraphs = g_strsplit(pango_layout_get_text(layout), "\n", -1);

    for (GStrv each = paragraphs; *each != NULL; each++)
        g_assert_cmpuint(strlen(*each), <, 2500);
    g_object_unref(layout);
    g_object_unref(context);
}

static void
test_report_is_whole(void)
{
    g_autoptr(PlTestFolder) folder = pl_test_folder_new();
    const char *path = pl_test_folder_path(folder, "a.plethora");
    const char *pdf = pl_test_folder_path(folder, "a.pdf");
    g_autoptr(PlRecording) recording = pl_recording_new();
    g_autofree char *word = g_strnfill(LETTERS, 'Q');
    guint printed = 0;

    pl_test_add_ramp(recording, "Ramp", 100, 0, 100);
    pl_recording_log(recording, &(PlEvent){.time_s = 0.5, .text = word});
    pl_test_store(recording, path, 0);
    json_object_unref(pl_test_cli_json("report", path, pdf, NULL));

    g_autofree char *text = pl_test_pdf_text(pdf);
    for (const char *at = text; *at != '\0'; at++)
        printed += *at == 'Q';
    /* The chart's label has a few more. */
    g_assert_cmpuint(printed, >=, LETTERS);
    g_assert_cmpuint(printed, <, LETTERS + 100);
}

static char *
repeated(const char *part, guint times)
{
    GString *text = g_string_new(NULL);

    while (times-- > 0)
        g_string_append(text, part);
    return g_string_free(text, FALSE);
}

static void
test_abridging(void)
{
    static const char *const parts[] = {"ä", "ä ", "/folder", "脈"};

    for (gsize i = 0; i < G_N_ELEMENTS(parts); i++) {
        g_autofree char *usual = repeated(parts[i], i == 0 ? 60 : 100);
        g_autofree char *kept = pl_text_abridge(usual);
        g_autofree char *endless = repeated(parts[i], LETTERS);
        g_autofree char *brief = pl_text_abridge(endless);

        g_assert_cmpstr(kept, ==, usual);
        g_assert_true(g_utf8_validate(brief, -1, NULL));
        g_assert_cmpint(g_utf8_strlen(brief, -1), <=, 1000);
    }
}

int
main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/long-notes/paragraphs", test_paragraphs);
    g_test_add_func("/long-notes/report-is-whole", test_report_is_whole);
    g_test_add_func("/long-notes/abridging", test_abridging);
    return g_test_run();
}
