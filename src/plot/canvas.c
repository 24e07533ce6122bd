#include "plot/canvas.h"

#include "base/text.h"

#include <math.h>

#define MOST_CACHED_TEXTS 600
#define LONGEST_TEXT_EM 34
#define EM_PER_WEIGHT (1 / 15.0)

struct PlTexts {
    PangoContext *context;
    double font_size;
    GHashTable *layouts[PL_TEXT_STRUCK + 1];
};

PlTexts *
pl_texts_new(PangoContext *context, double font_size)
{
    PlTexts *texts = g_new0(PlTexts, 1);

    texts->context = g_object_ref(context);
    texts->font_size = font_size;
    for (gsize i = 0; i < G_N_ELEMENTS(texts->layouts); i++)
        texts->layouts[i] = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    return texts;
}

void
pl_texts_free(PlTexts *texts)
{
    for (gsize i = 0; i < G_N_ELEMENTS(texts->layouts); i++)
        g_hash_table_unref(texts->layouts[i]);
    g_object_unref(texts->context);
    g_free(texts);
}

static PangoLayout *
lay_out(const PlTexts *texts, const char *text, PlTextStyle style)
{
    PangoLayout *layout = pango_layout_new(texts->context);
    g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
    g_autofree char *brief = pl_text_abridge(text);
    int size = pango_units_from_double(texts->font_size);

    pango_attr_list_insert(attributes, pango_attr_size_new_absolute(size));
    pango_attr_list_insert(attributes, pango_attr_font_features_new("tnum"));
    if (style == PL_TEXT_BOLD)
        pango_attr_list_insert(attributes, pango_attr_weight_new(PANGO_WEIGHT_BOLD));
    if (style == PL_TEXT_STRUCK)
        pango_attr_list_insert(attributes, pango_attr_strikethrough_new(TRUE));
    pango_layout_set_attributes(layout, attributes);
    pango_layout_set_single_paragraph_mode(layout, TRUE);
    pango_layout_set_width(layout, LONGEST_TEXT_EM * size);
    pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    pango_layout_set_text(layout, brief, -1);
    return layout;
}

static PangoLayout *
layout_for(PlTexts *texts, const char *text, PlTextStyle style, PangoRectangle *extents)
{
    GHashTable *layouts = texts->layouts[style];
    PangoLayout *layout = g_hash_table_lookup(layouts, text);

    if (!layout) {
        if (g_hash_table_size(layouts) >= MOST_CACHED_TEXTS)
            g_hash_table_remove_all(layouts);
        layout = lay_out(texts, text, style);
        g_hash_table_insert(layouts, g_strdup(text), layout);
    }
    pango_layout_get_extents(layout, NULL, extents);
    return layout;
}

double
pl_canvas_text_width(const PlCanvas *canvas, const char *text, PlTextStyle style)
{
    PangoRectangle extents;

    layout_for(canvas->texts, text, style, &extents);
    return pango_units_to_double(extents.width);
}

double
pl_canvas_text(const PlCanvas *canvas, const char *text, PlTextStyle style, PlPoint at,
               double align, PlColour colour)
{
    PangoRectangle extents;
    PangoLayout *layout = layout_for(canvas->texts, text, style, &extents);
    double width = pango_units_to_double(extents.width);

    at.x = pl_canvas_snap(canvas, at.x - align * width - pango_units_to_double(extents.x));
    at.y = pl_canvas_snap(canvas, at.y - pango_units_to_double(extents.height) / 2);
    canvas->kind->text(canvas->target, layout, at, colour);
    return width;
}

gboolean
pl_rect_contains(PlRect rect, PlPoint point)
{
    return point.x >= rect.x && point.x <= pl_rect_right(rect) && point.y >= rect.y &&
           point.y <= pl_rect_bottom(rect);
}

gboolean
pl_rects_overlap(PlRect a, PlRect b)
{
    return a.x < pl_rect_right(b) && b.x < pl_rect_right(a) && a.y < pl_rect_bottom(b) &&
           b.y < pl_rect_bottom(a);
}

double
pl_canvas_snap(const PlCanvas *canvas, double place)
{
    /* The excess keeps a value that should be exactly half from rounding either way. */
    return floor(place / canvas->pixel + 0.501) * canvas->pixel;
}

PlPen
pl_canvas_pen(const PlCanvas *canvas, PlColour colour, double weight)
{
    double width = pl_canvas_snap(canvas, weight * EM_PER_WEIGHT * canvas->em);

    return (PlPen){colour, fmax(width, canvas->pixel), PL_DASH_NONE};
}

void
pl_canvas_fill_rounded(const PlCanvas *canvas, PlRect rect, double radius, PlColour colour)
{
    double left = pl_canvas_snap(canvas, rect.x);
    double top = pl_canvas_snap(canvas, rect.y);

    rect = (PlRect){left, top, pl_canvas_snap(canvas, pl_rect_right(rect)) - left,
                    pl_canvas_snap(canvas, pl_rect_bottom(rect)) - top};
    if (rect.width > 0 && rect.height > 0)
        canvas->kind->fill(canvas->target, rect, fmin(radius, fmin(rect.width, rect.height) / 2),
                           colour);
}

void
pl_canvas_fill(const PlCanvas *canvas, PlRect rect, PlColour colour)
{
    pl_canvas_fill_rounded(canvas, rect, 0, colour);
}

static void
rule(const PlCanvas *canvas, gboolean is_upright, double across, double from, double to, PlPen pen)
{
    double on = pen.dash == PL_DASH_NONE   ? to - from
                : pen.dash == PL_DASH_LONG ? pl_canvas_snap(canvas, 0.6 * canvas->em)
                                           : pen.width;
    double period = on + pl_canvas_snap(canvas, 0.3 * canvas->em) + canvas->pixel;
    double side = across - pen.width / 2;

    for (int i = 0; on > 0 && from + i * period < to; i++) {
        double start = from + i * period;
        double length = fmin(on, to - start);

        pl_canvas_fill(canvas,
                       is_upright ? (PlRect){side, start, pen.width, length}
                                  : (PlRect){start, side, length, pen.width},
                       pen.colour);
    }
}

void
pl_canvas_upright(const PlCanvas *canvas, double x, double top, double bottom, PlPen pen)
{
    rule(canvas, TRUE, x, top, bottom, pen);
}

void
pl_canvas_level(const PlCanvas *canvas, double y, double left, double right, PlPen pen)
{
    rule(canvas, FALSE, y, left, right, pen);
}

static void
disc(const PlCanvas *canvas, PlPoint centre, double radius, PlColour colour)
{
    pl_canvas_fill_rounded(canvas,
                           (PlRect){centre.x - radius, centre.y - radius, 2 * radius, 2 * radius},
                           radius, colour);
}

void
pl_canvas_dot(const PlCanvas *canvas, PlPoint centre, double radius, PlColour colour)
{
    PlPen rim = pl_canvas_pen(canvas, canvas->palette->background, 1.5);

    radius = pl_canvas_snap(canvas, radius);
    disc(canvas, centre, radius + rim.width, rim.colour);
    disc(canvas, centre, radius, colour);
}

static PlRect
snapped_clip(const PlCanvas *canvas, PlRect clip)
{
    return (PlRect){pl_canvas_snap(canvas, clip.x), pl_canvas_snap(canvas, clip.y),
                    fmax(pl_canvas_snap(canvas, clip.width), canvas->pixel),
                    fmax(pl_canvas_snap(canvas, clip.height), canvas->pixel)};
}

static cairo_t *
clipped(cairo_t *cr, PlRect clip)
{
    if (cr) {
        cairo_rectangle(cr, clip.x, clip.y, clip.width, clip.height);
        cairo_clip(cr);
    }
    return cr;
}

cairo_t *
pl_canvas_begin_shapes(const PlCanvas *canvas, PlRect clip)
{
    clip = snapped_clip(canvas, clip);
    return clipped(canvas->kind->begin_shapes(canvas->target, clip), clip);
}

cairo_t *
pl_canvas_begin_kept_shapes(const PlCanvas *canvas, PlRect clip, guint64 key)
{
    if (!canvas->kept)
        return pl_canvas_begin_shapes(canvas, clip);
    clip = snapped_clip(canvas, clip);
    return clipped(canvas->kind->begin_kept_shapes(canvas->target, canvas->kept, clip, key), clip);
}

void
pl_canvas_end_shapes(const PlCanvas *canvas, cairo_t *cr)
{
    canvas->kind->end_shapes(cr);
}

void
pl_pen_apply(PlPen pen, cairo_t *cr)
{
    double dashes[] = {pen.dash == PL_DASH_LONG ? 3 * pen.width : 0, 2.5 * pen.width};

    cairo_set_source_rgba(cr, pen.colour.red, pen.colour.green, pen.colour.blue, pen.colour.alpha);
    cairo_set_line_width(cr, pen.width);
    cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    cairo_set_dash(cr, dashes, pen.dash == PL_DASH_NONE ? 0 : 2, 0);
}
