#include "report/content.h"

#include "base/i18n.h"
#include "formats/summary.h"
#include "measure/sign-off.h"
#include "recording/doubt.h"
#include "recording/folder.h"
#include "recording/own-names.h"
#include "recording/rate-correction.h"
#include "report/visits.h"

/* NULL for empty text too. */
static const char *
stated(const char *text)
{
    return text != NULL && *text != '\0' ? text : NULL;
}

static const char *
detail(PlRecording *recording, const char *key)
{
    return stated(pl_recording_detail(recording, key));
}

static const char *
or_unstated(const char *text)
{
    return text != NULL ? text : _("Not stated");
}

/* Either may be NULL. The marks keep a right-to-left name from reordering its neighbours. */
static const char *
joined(PlDocument *document, const char *first, const char *second)
{
    if (first == NULL || second == NULL)
        return first != NULL ? first : second;
    return pl_document_format(document, "%s\u200e  ·  \u200e%s", first, second);
}

const char *
pl_report_title(PlDocument *document, PlRecording *recording)
{
    const char *title = NULL;

    for (gsize i = 0; pl_report_sections[i] != NULL; i++) {
        const PlReportSection *section = pl_report_sections[i];

        if (section->title == NULL || !section->applies(recording))
            continue;

        const char *name = section->name != NULL ? section->name(recording) : NULL;
        title = joined(document, title, name != NULL ? name : _(section->title));
    }
    if (title != NULL)
        return title;
    return g_strcmp0(detail(recording, PL_DETAIL_TASK), "calibrate") == 0 ? _("Calibration")
                                                                          : _("Recording");
}

/* A folder may have been named by its description file, or with a final slash. */
static const char *
source_path(PlDocument *document, const char *source)
{
    if (source == NULL)
        return NULL;

    const char *path = pl_document_keep(document, g_canonicalize_filename(source, NULL));
    return pl_folder_is_recording(path) && !g_file_test(path, G_FILE_TEST_IS_DIR)
               ? pl_document_keep(document, g_path_get_dirname(path))
               : path;
}

static const char *
file_name(PlDocument *document, const char *path)
{
    return path != NULL ? pl_document_keep(document, g_filename_display_basename(path)) : NULL;
}

static void
add_identity(PlDocument *document, PlRecording *recording, const char *name, const char *clinic)
{
    const char *started = pl_document_moment(document, detail(recording, PL_DETAIL_STARTED));
    const char *length = pl_document_clock(document, pl_recording_end_s(recording) -
                                                         pl_recording_start_s(recording));
    const PlFact facts[] = {
        {_("Subject"), or_unstated(detail(recording, PL_DETAIL_SUBJECT)), TRUE},
        {_("Record number"), or_unstated(detail(recording, PL_DETAIL_SUBJECT_ID)), TRUE},
        {_("Examined"), or_unstated(started), TRUE},
        {_("Operator"), detail(recording, PL_DETAIL_OPERATOR), FALSE},
        {_("Device"), detail(recording, PL_DETAIL_DEVICE), FALSE},
        {_("Recording"),
         name != NULL ? pl_document_format(document, "%s (%s)", name, length) : length, FALSE},
    };

    if (clinic != NULL)
        pl_document_subheading(document, clinic);
    pl_document_title(document, pl_report_title(document, recording));
    pl_document_facts(document, facts, G_N_ELEMENTS(facts));
}

static void
add_losses(PlDocument *document, PlRecording *recording)
{
    const char *losses = NULL;

    for (guint i = 0; i < pl_recording_n_channels(recording); i++) {
        const PlChannel *channel = pl_recording_channel(recording, i);
        const gint64 missing = pl_summarise(channel->raw).missing;

        if (missing > 0)
            losses =
                joined(document, losses,
                       pl_document_format(document, _("%s: %.4g s"), pl_name_label(channel->name),
                                          (double)missing / pl_series_rate_hz(channel->raw)));
    }
    if (losses != NULL)
        pl_document_notice(
            document, pl_document_format(
                          document, _("Samples were lost, and are drawn as gaps. %s"), losses));
}

/* Before the results, which a hurried reader may read and nothing else. */
static void
add_doubts(PlDocument *document, PlRecording *recording, GStrv doubts)
{
    const char *correction = pl_document_keep(document, pl_rate_correction_describe(recording));

    if (doubts[0] != NULL) {
        pl_document_heading(document, _("Doubts about this recording"));
        pl_document_notice(document, pl_document_keep(document, g_strjoinv("\n", doubts)));
    }
    if (correction != NULL)
        pl_document_notice(document, correction);
}

static void
add_cautions(PlDocument *document, PlRecording *recording, GStrv doubts)
{
    g_auto(GStrv) warnings = pl_recording_warnings(recording);

    if (pl_recording_is_recovered(recording))
        pl_document_notice(document, _("This recording was recovered after an interruption. Its "
                                       "end may be missing."));
    add_losses(document, recording);
    for (gsize i = 0; warnings[i] != NULL; i++) {
        if (!g_strv_contains((const char *const *)doubts, warnings[i]))
            pl_document_paragraph(document, warnings[i]);
    }
}

/* Returns its gist, for the foot of each page. */
static const char *
add_sign_off(PlDocument *document, PlRecording *recording)
{
    const PlSignOff sign_off = pl_sign_off_read(recording);
    const char *when = pl_document_moment(document, sign_off.at);

    when = when != NULL ? when : _("an unknown date");
    pl_document_heading(document, _("Sign-off"));
    if (sign_off.state == PL_SIGN_OFF_VALID)
        pl_document_paragraph(document, pl_document_format(document, _("Signed off by %s on %s."),
                                                           sign_off.by, when));
    else if (sign_off.state == PL_SIGN_OFF_OUTDATED)
        pl_document_notice(document,
                           pl_document_format(document,
                                              _("Not signed off. The results or the subject have "
                                                "changed since %s signed on %s."),
                                              sign_off.by, when));
    else
        pl_document_paragraph(document, _("Nobody has signed off these results."));
    pl_document_caption(document, _("Plethora is not a certified medical device."));
    return sign_off.state == PL_SIGN_OFF_VALID ? _("Signed off") : _("Not signed off");
}

static void
add_sections(PlDocument *document, PlRecording *recording, gboolean in_detail)
{
    for (gsize i = 0; pl_report_sections[i] != NULL; i++) {
        const PlReportSection *section = pl_report_sections[i];
        void (*add)(PlDocument *, PlRecording *) = in_detail ? section->detail : section->summarise;

        if (add != NULL && section->applies(recording))
            add(document, recording);
    }
}

static const char *
banner(PlDocument *document, PlRecording *recording, gboolean is_in_doubt)
{
    return joined(document,
                  pl_recording_is_simulated(recording)
                      ? _("Simulated: not a measurement of a patient")
                      : NULL,
                  is_in_doubt ? _("In doubt: see page 1") : NULL);
}

PlPageFrame
pl_report_compose(PlDocument *document, PlRecording *recording, const PlReportOptions *options)
{
    const char *path = source_path(document, options->source);
    const char *name = file_name(document, path);
    const char *visits = options->visits_folder;
    const char *who = joined(document, detail(recording, PL_DETAIL_SUBJECT),
                             detail(recording, PL_DETAIL_SUBJECT_ID));
    g_auto(GStrv) doubts = pl_recording_doubt_texts(recording);

    if (visits == NULL && path != NULL)
        visits = pl_document_keep(document, g_path_get_dirname(path));
    add_identity(document, recording, name, stated(options->clinic));
    add_doubts(document, recording, doubts);
    pl_document_heading(document, _("Results"));
    add_sections(document, recording, FALSE);
    add_cautions(document, recording, doubts);
    if (visits != NULL)
        pl_report_add_visits(document, recording, visits);

    const char *status = add_sign_off(document, recording);
    add_sections(document, recording, TRUE);
    return (PlPageFrame){
        .top_left = pl_report_title(document, recording),
        .top_right = joined(document, who != NULL ? who : name,
                            pl_document_moment(document, detail(recording, PL_DETAIL_STARTED))),
        .banner = banner(document, recording, doubts[0] != NULL),
        .foot = joined(document, joined(document, stated(options->clinic), status),
                       "Plethora " PL_VERSION),
    };
}
