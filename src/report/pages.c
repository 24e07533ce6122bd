#include "report/pages.h"

#include "base/i18n.h"
#include "base/text.h"

#define HEAD_TOP 34.0
#define FOOT_HEIGHT 46.0
#define CLEARANCE 12.0
#define HEAD_LINES 2

typedef struct {
    const PlBand *band;
    guint page;
    double y;
} Placement;

typedef struct {
    GArray *placements;
    double room; /* on an empty page */
    guint page;
    double y;
} Flow;

static void
add_margin_text(PlBand *band, PlDocument *document, const char *text, PlArea area)
{
    g_autofree char *brief = pl_text_abridge(text);
    PangoLayout *layout = pl_band_layout_new(document->context, PL_TEXT_SMALL, brief, area.width);

    /* The first page has these in full. */
    pango_layout_set_height(layout, -HEAD_LINES);
    pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_MIDDLE);
    pango_layout_set_single_paragraph_mode(layout, TRUE);
    pango_layout_set_alignment(layout, area.x > 0 ? PANGO_ALIGN_RIGHT : PANGO_ALIGN_LEFT);
    pl_band_add_text(band, layout, PL_TEXT_SMALL, area.x, area.y);
}

static void
add_banner(PlBand *band, PlDocument *document, const char *text)
{
    PangoLayout *layout =
        pl_band_layout_new(document->context, PL_TEXT_HEADING, text, document->width - 16);
    const double top = band->height + 8;

    pango_layout_set_alignment(layout, PANGO_ALIGN_CENTER);

    const double height = pl_band_add_text(band, layout, PL_TEXT_HEADING, 8, top + 4) + 4 - top;
    pl_band_add_fill(band, (PlArea){1.5, top + 1.5, document->width - 3, height - 3}, PL_INK_TINT);
    pl_band_add_fill(band, (PlArea){0, top, document->width, height}, PL_INK_BLACK);
}

static PlBand *
head_new(PlDocument *document, const PlPageFrame *frame)
{
    PlBand *band = pl_band_new();
    const double split = 0.4 * document->width;

    add_margin_text(band, document, frame->top_left, (PlArea){.width = split - CLEARANCE});
    add_margin_text(band, document, frame->top_right,
                    (PlArea){.x = split, .width = document->width - split});
    pl_band_add_fill(band, (PlArea){0, band->height + 4, document->width, 0.4}, PL_INK_RULE);
    if (frame->banner != NULL)
        add_banner(band, document, frame->banner);
    return band;
}

static PlBand *
foot_new(PlDocument *document, const PlPageFrame *frame, guint page, guint n_pages)
{
    PlBand *band = pl_band_new();
    const double split = 0.78 * document->width;

    pl_band_add_fill(band, (PlArea){0, 0, document->width, 0.4}, PL_INK_RULE);
    add_margin_text(band, document, frame->foot, (PlArea){.y = 4, .width = split - CLEARANCE});
    add_margin_text(band, document,
                    pl_document_format(document, _("Page %u of %u"), page + 1, n_pages),
                    (PlArea){.x = split, .y = 4, .width = document->width - split});
    return band;
}

/* Only text can be so tall. Short pieces let it fill the pages that it crosses. */
static void
split_tall_bands(GPtrArray *bands, double room)
{
    for (guint i = 0; i < bands->len; i++) {
        PlBand *band = bands->pdata[i];

        if (band->height > 0.6 * room)
            g_ptr_array_insert(bands, (int)i + 1, pl_band_split(band, 0.15 * room));
    }
}

/* Of a band and those that it must stay with. */
static double
group_height(const GPtrArray *bands, guint first)
{
    double height = 0;

    for (guint i = first; i < bands->len; i++) {
        const PlBand *band = bands->pdata[i];

        height += band->space_before + band->height;
        if (!band->keep_with_next)
            break;
    }
    return height;
}

static void
place(Flow *flow, const PlBand *band)
{
    const Placement placement = {band, flow->page, flow->y > 0 ? flow->y + band->space_before : 0};

    g_array_append_val(flow->placements, placement);
    flow->y = placement.y + band->height;
}

static void
paginate(Flow *flow, const GPtrArray *bands)
{
    for (guint i = 0; i < bands->len; i++) {
        const PlBand *band = bands->pdata[i];
        const double together = group_height(bands, i);
        const double needed = together < flow->room ? together : band->space_before + band->height;

        if (flow->y > 0 && flow->y + needed > flow->room) {
            flow->page++;
            flow->y = 0;
            if (band->continues != NULL)
                place(flow, band->continues);
        }
        place(flow, band);
    }
}

static void
draw_body(cairo_t *cr, const Flow *flow, guint page, double top)
{
    for (guint i = 0; i < flow->placements->len; i++) {
        const Placement *placement = &g_array_index(flow->placements, Placement, i);

        if (placement->page == page)
            pl_band_draw(placement->band, cr, PL_PAGE_MARGIN, top + placement->y);
    }
}

guint
pl_pages_draw(PlDocument *document, const PlPaper *paper, const PlPageFrame *frame,
              PlNextSheet next_sheet, gpointer user_data, const PlProgress *progress,
              GError **error)
{
    g_autoptr(GArray) placements = g_array_new(FALSE, FALSE, sizeof(Placement));
    g_autoptr(PlBand) head = head_new(document, frame);
    const double top = HEAD_TOP + head->height + CLEARANCE;
    Flow flow = {.placements = placements, .room = paper->height - FOOT_HEIGHT - CLEARANCE - top};

    split_tall_bands(document->bands, flow.room);
    paginate(&flow, document->bands);
    for (guint page = 0; page <= flow.page; page++) {
        if (progress != NULL && !pl_progress_step(progress, page / (flow.page + 1.0), error))
            return 0;

        g_autoptr(PlBand) foot = foot_new(document, frame, page, flow.page + 1);
        cairo_t *cr = cairo_create(next_sheet(paper, user_data));

        pl_band_draw(head, cr, PL_PAGE_MARGIN, HEAD_TOP);
        draw_body(cr, &flow, page, top);
        pl_band_draw(foot, cr, PL_PAGE_MARGIN, paper->height - FOOT_HEIGHT);
        cairo_show_page(cr);
        cairo_destroy(cr);
    }
    return flow.page + 1;
}
