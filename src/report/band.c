#include "report/band.h"

#include "base/text.h"

#include <math.h>

#define FIGURE_FONT_SIZE 7.5

static const struct {
    double size;
    PangoWeight weight;
    double grey;
} styles[] = {
    [PL_TEXT_BODY] = {9.5, PANGO_WEIGHT_NORMAL, PL_INK_BLACK},
    [PL_TEXT_STRONG] = {9.5, PANGO_WEIGHT_BOLD, PL_INK_BLACK},
    [PL_TEXT_SMALL] = {8, PANGO_WEIGHT_NORMAL, PL_INK_QUIET},
    [PL_TEXT_VALUE] = {13, PANGO_WEIGHT_BOLD, PL_INK_BLACK},
    [PL_TEXT_HEADING] = {12, PANGO_WEIGHT_BOLD, PL_INK_BLACK},
    [PL_TEXT_TITLE] = {19, PANGO_WEIGHT_BOLD, PL_INK_BLACK},
};

/* A line of text, a figure, a graph or, with none of them, a fill. */
typedef struct {
    PlArea area;
    double grey;
    PangoLayout *layout;
    PangoLayoutLine *line; /* the layout's */
    double ascent;
    PlFigure *figure;
    PlXyFigure *graph;
} Item;

static void
item_clear(gpointer data)
{
    Item *item = data;

    g_clear_object(&item->layout);
    g_clear_pointer(&item->figure, pl_figure_free);
    g_clear_pointer(&item->graph, pl_xy_figure_free);
}

PlBand *
pl_band_new(void)
{
    PlBand *band = g_new0(PlBand, 1);

    band->items = g_array_new(FALSE, FALSE, sizeof(Item));
    g_array_set_clear_func(band->items, item_clear);
    return band;
}

void
pl_band_free(PlBand *band)
{
    g_array_unref(band->items);
    g_free(band);
}

PangoContext *
pl_band_context_new(void)
{
    PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    cairo_font_options_t *options = cairo_font_options_create();

    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    pango_cairo_context_set_font_options(context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(context, FALSE);
    return context;
}

PangoLayout *
pl_band_layout_new(PangoContext *context, PlTextStyle style, const char *text, double width)
{
    PangoLayout *layout = pango_layout_new(context);
    PangoFontDescription *font = pango_font_description_from_string("Cantarell, Sans");
    PangoAttrList *attributes = pango_attr_list_new();
    g_autofree char *valid = pl_text_divide(text);

    pango_font_description_set_absolute_size(font, styles[style].size * PANGO_SCALE);
    pango_font_description_set_weight(font, styles[style].weight);
    pango_layout_set_font_description(layout, font);
    pango_font_description_free(font);
    /* A ligature would hide a word from a search, and a hyphen would change a record number. */
    pango_attr_list_insert(attributes, pango_attr_font_features_new("liga=0"));
    pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
    pango_layout_set_attributes(layout, attributes);
    pango_attr_list_unref(attributes);
    /* A right-to-left name stays under its label. */
    pango_layout_set_auto_dir(layout, FALSE);
    pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
    pango_layout_set_width(layout, pango_units_from_double(width));
    pango_layout_set_text(layout, valid, -1);
    return layout;
}

static void
add_item(PlBand *band, Item item)
{
    band->height = fmax(band->height, item.area.y + item.area.height);
    g_array_append_val(band->items, item);
}

double
pl_band_add_text(PlBand *band, PangoLayout *layout, PlTextStyle style, double x, double y)
{
    PangoLayoutIter *lines = pango_layout_get_iter(layout);
    PlArea area;

    do {
        PangoRectangle box;

        pango_layout_iter_get_line_extents(lines, NULL, &box);
        area = (PlArea){x + pango_units_to_double(box.x), y + pango_units_to_double(box.y),
                        pango_units_to_double(box.width), pango_units_to_double(box.height)};
        add_item(band,
                 (Item){
                     .area = area,
                     .grey = styles[style].grey,
                     .layout = g_object_ref(layout),
                     .line = pango_layout_iter_get_line_readonly(lines),
                     .ascent = pango_units_to_double(pango_layout_iter_get_baseline(lines) - box.y),
                 });
    } while (pango_layout_iter_next_line(lines));
    pango_layout_iter_free(lines);
    g_object_unref(layout);
    return area.y + area.height;
}

void
pl_band_add_figure(PlBand *band, PlFigure *figure, PlArea area)
{
    add_item(band, (Item){.area = area, .figure = figure});
}

void
pl_band_add_graph(PlBand *band, PlXyFigure *graph, PlArea area)
{
    add_item(band, (Item){.area = area, .graph = graph});
}

void
pl_band_add_fill(PlBand *band, PlArea area, double grey)
{
    const Item fill = {.area = area, .grey = grey};

    band->height = fmax(band->height, area.y + area.height);
    g_array_prepend_val(band->items, fill);
}

PlBand *
pl_band_split(PlBand *band, double height)
{
    PlBand *rest = pl_band_new();
    gsize count = 0;
    g_autofree Item *items = g_array_steal(band->items, &count);
    double cut = height;

    for (gsize i = 0; i < count; i++) {
        if (items[i].layout != NULL && items[i].area.y + items[i].area.height > height)
            cut = fmin(cut, items[i].area.y);
    }
    rest->continues = band->continues;
    band->height = 0;
    for (Item *item = items; item < items + count; item++) {
        PlArea *area = &item->area;

        if (area->y + area->height <= height) {
            add_item(band, *item);
            continue;
        }
        if (area->y < cut) {
            /* Only a fill can start above the cut, and it goes on both sides. */
            add_item(band,
                     (Item){{area->x, area->y, area->width, cut - area->y}, .grey = item->grey});
            *area = (PlArea){area->x, cut, area->width, area->y + area->height - cut};
        }
        area->y -= cut;
        add_item(rest, *item);
    }
    return rest;
}

static void
draw_item(const Item *item, cairo_t *cr)
{
    const PlPaintOptions options = {item->area.width, item->area.height, FIGURE_FONT_SIZE,
                                    PL_THEME_PRINT};

    cairo_set_source_rgb(cr, item->grey, item->grey, item->grey);
    if (item->layout != NULL) {
        cairo_move_to(cr, 0, item->ascent);
        pango_cairo_show_layout_line(cr, item->line);
        cairo_new_path(cr);
    } else if (item->figure != NULL) {
        pl_paint_figure(cr, item->figure, &options);
    } else if (item->graph != NULL) {
        pl_paint_xy_figure(cr, item->graph, &options);
    } else {
        cairo_rectangle(cr, 0, 0, item->area.width, item->area.height);
        cairo_fill(cr);
    }
}

void
pl_band_draw(const PlBand *band, cairo_t *cr, double x, double y)
{
    for (guint i = 0; i < band->items->len; i++) {
        const Item *item = &g_array_index(band->items, Item, i);

        cairo_save(cr);
        cairo_translate(cr, x + item->area.x, y + item->area.y);
        draw_item(item, cr);
        cairo_restore(cr);
    }
}
