#include "report/visits.h"

#include "base/i18n.h"
#include "measure/sign-off.h"
#include "recording/doubt.h"
#include "recording/folder.h"
#include "recording/index.h"

#define MAX_VISITS 4 /* with this one; more would not fit across the page */

typedef struct {
    const char *cells[1 + MAX_VISITS]; /* the label, then each visit */
} Row;

typedef struct {
    PlDocument *document;
    PlRecording *recording;
    GArray *rows;
    Row signed_off;
    PlColumn columns[1 + MAX_VISITS];
    guint n_visits;
    guint n_taken; /* from the visit being read */
} Comparison;

static Row *
find_row(GArray *rows, const char *label, guint column)
{
    for (guint i = 0; i < rows->len; i++) {
        Row *row = &g_array_index(rows, Row, i);

        if (g_str_equal(row->cells[0], label) && row->cells[column] == NULL)
            return row;
    }
    g_array_set_size(rows, rows->len + 1);
    return &g_array_index(rows, Row, rows->len - 1);
}

static void
take(const char *label, const char *value, gpointer data)
{
    Comparison *comparison = data;
    const guint column = 1 + comparison->n_visits;
    Row *row = find_row(comparison->rows, label, column);

    /* The label may belong to a recording that is about to be closed. */
    row->cells[0] = pl_document_keep(comparison->document, g_strdup(label));
    row->cells[column] = value;
    comparison->n_taken++;
}

static void
add_visit(Comparison *comparison, PlRecording *visit, PlColumn column)
{
    comparison->n_taken = 0;
    for (gsize i = 0; pl_report_sections[i] != NULL; i++) {
        const PlReportSection *section = pl_report_sections[i];

        if (section->compare != NULL && section->applies(comparison->recording))
            section->compare(comparison->document, visit, take, comparison);
    }
    if (comparison->n_taken == 0)
        return;
    if (pl_recording_is_in_doubt(visit))
        column.title = pl_document_format(comparison->document, _("%s (in doubt)"), column.title);
    comparison->columns[++comparison->n_visits] = column;
    comparison->signed_off.cells[comparison->n_visits] =
        pl_sign_off_read(visit).state == PL_SIGN_OFF_VALID ? _("Yes") : _("No");
}

static guint
add_earlier_visits(Comparison *comparison, const char *folder)
{
    g_autoptr(GPtrArray) entries = pl_index_earlier_visits(folder, comparison->recording);
    guint under_other_names = 0;

    for (guint i = 0; i < entries->len && comparison->n_visits < MAX_VISITS; i++) {
        const PlIndexEntry *entry = entries->pdata[i];

        if (pl_index_names_another(entry, comparison->recording)) {
            under_other_names++;
            continue;
        }

        g_autoptr(PlRecording) visit = pl_folder_open(entry->path, NULL);
        g_autofree char *started = g_date_time_format_iso8601(entry->started);
        if (visit != NULL)
            add_visit(comparison, visit,
                      (PlColumn){pl_document_moment(comparison->document, started), 1,
                                 .style = PL_TEXT_BODY});
    }
    return under_other_names;
}

static void
add_table(Comparison *comparison)
{
    PlDocument *document = comparison->document;
    const char *id = pl_recording_detail(comparison->recording, PL_DETAIL_SUBJECT_ID);
    const PlTable table = pl_table_begin(document, comparison->columns, 1 + comparison->n_visits);

    g_array_append_val(comparison->rows, comparison->signed_off);
    for (guint i = 0; i < comparison->rows->len; i++) {
        Row *row = &g_array_index(comparison->rows, Row, i);

        for (guint visit = 1; visit <= comparison->n_visits; visit++)
            row->cells[visit] = row->cells[visit] != NULL ? row->cells[visit] : "–";
        pl_table_row(&table, row->cells);
    }
    pl_document_caption(document, id != NULL && *id != '\0'
                                      ? _("The latest visits with this record number.")
                                      : _("The latest visits under this name. Without a record "
                                          "number, check that they are of the same person."));
}

void
pl_report_add_visits(PlDocument *document, PlRecording *recording, const char *folder)
{
    g_autoptr(GArray) rows = g_array_new(FALSE, TRUE, sizeof(Row));
    Comparison comparison = {.document = document,
                             .recording = recording,
                             .rows = rows,
                             .signed_off = {{_("Signed off")}},
                             .columns = {{"", 1.1, .style = PL_TEXT_BODY}}};

    add_visit(&comparison, recording, (PlColumn){_("This visit"), 1, .style = PL_TEXT_STRONG});
    if (comparison.n_visits == 0)
        return;

    const guint under_other_names = add_earlier_visits(&comparison, folder);
    if (comparison.n_visits > 1 || under_other_names > 0)
        pl_document_heading(document, _("Earlier visits"));
    if (comparison.n_visits > 1)
        add_table(&comparison);
    if (under_other_names > 0)
        pl_document_paragraph(document, _("Recordings with this record number but another name "
                                          "are left out. Check the number."));
}
