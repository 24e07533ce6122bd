#include "plot/picture.h"

#include "base/error.h"
#include "base/text.h"
#include "formats/output.h"
#include "plot/paint.h"

#include <cairo-svg.h>
#include <pango/pangocairo.h>

#define WIDTH 1000
#define HEIGHT 560
#define FONT_SIZE 13
#define CAPTION_HEIGHT 28
#define PNG_SCALE 2

/* One of the two. */
typedef struct {
    PlFigure *figure;
    const PlXyFigure *graph;
} Subject;

static cairo_status_t
append_bytes(void *bytes, const unsigned char *data, unsigned int length)
{
    g_byte_array_append(bytes, data, length);
    return CAIRO_STATUS_SUCCESS;
}

static void
paint_caption(cairo_t *cr, const char *caption)
{
    PangoLayout *layout = pango_cairo_create_layout(cr);
    PangoFontDescription *font = pango_font_description_from_string("Sans Bold");
    g_autofree char *brief = pl_text_abridge(caption);

    pango_font_description_set_absolute_size(font, FONT_SIZE * PANGO_SCALE);
    pango_layout_set_font_description(layout, font);
    pango_layout_set_text(layout, brief, -1);
    cairo_set_source_rgb(cr, 0, 0, 0);
    cairo_move_to(cr, FONT_SIZE, FONT_SIZE / 2.0);
    pango_cairo_show_layout(cr, layout);
    pango_font_description_free(font);
    g_object_unref(layout);
}

static void
paint(cairo_surface_t *surface, double scale, Subject subject, const char *caption)
{
    cairo_t *cr = cairo_create(surface);
    double top = caption != NULL ? CAPTION_HEIGHT : 0;
    const PlPaintOptions options = {WIDTH, HEIGHT - top, FONT_SIZE, PL_THEME_PRINT};

    cairo_scale(cr, scale, scale);
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_paint(cr);
    if (caption != NULL)
        paint_caption(cr, caption);
    cairo_translate(cr, 0, top);
    if (subject.graph != NULL)
        pl_paint_xy_figure(cr, subject.graph, &options);
    else
        pl_paint_figure(cr, subject.figure, &options);
    cairo_destroy(cr);
}

static cairo_status_t
encode(Subject subject, const char *caption, gboolean as_svg, GByteArray *bytes)
{
    cairo_surface_t *surface =
        as_svg
            ? cairo_svg_surface_create_for_stream(append_bytes, bytes, WIDTH, HEIGHT)
            : cairo_image_surface_create(CAIRO_FORMAT_RGB24, PNG_SCALE * WIDTH, PNG_SCALE * HEIGHT);
    cairo_status_t status = CAIRO_STATUS_SUCCESS;

    paint(surface, as_svg ? 1 : PNG_SCALE, subject, caption);
    if (!as_svg)
        status = cairo_surface_write_to_png_stream(surface, append_bytes, bytes);
    cairo_surface_finish(surface);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return status;
}

static gboolean
save(Subject subject, const char *caption, const char *path, const char *source, GError **error)
{
    g_autofree char *lower = g_ascii_strdown(path, -1);
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    cairo_status_t status = encode(subject, caption, g_str_has_suffix(lower, ".svg"), bytes);

    if (status != CAIRO_STATUS_SUCCESS) {
        g_set_error_literal(error, PL_ERROR, PL_ERROR_FAILED, cairo_status_to_string(status));
        return FALSE;
    }

    g_autoptr(PlOutput) output = pl_output_new(source);
    FILE *stream = pl_output_open(output, path, error);
    return stream != NULL && pl_output_write(stream, bytes->data, bytes->len, error) &&
           pl_output_commit(output, error);
}

gboolean
pl_picture_save(PlFigure *figure, const char *caption, const char *path, const char *source,
                GError **error)
{
    return save((Subject){.figure = figure}, caption, path, source, error);
}

gboolean
pl_picture_save_graph(const PlXyFigure *graph, const char *caption, const char *path,
                      const char *source, GError **error)
{
    return save((Subject){.graph = graph}, caption, path, source, error);
}
