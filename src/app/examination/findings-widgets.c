#include "app/examination/findings-widgets.h"

#include "app/chart/graph.h"
#include "app/widgets/labels.h"
#include "app/widgets/readout.h"
#include "measure/findings-text.h"
#include "plot/findings-figures.h"

#define EVIDENCE_HEIGHT 240
#define GRAPH_WIDTH 240

static GtkWidget *
label_new(const char *text, float xalign, const char *style)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", xalign, "wrap", TRUE, NULL);

    pl_label_set(GTK_LABEL(label), text);
    gtk_widget_add_css_class(label, style);
    return label;
}

static GtkWidget *
headline_new(const char *label, const PlFinding *finding)
{
    const char *unit = pl_findings_translate(finding->quantity.unit);
    PlReadout *readout =
        g_object_new(PL_TYPE_READOUT, "title", label, "unit", unit != NULL ? unit : "", NULL);

    pl_readout_set_number(readout, finding->value, finding->quantity.decimals);
    return GTK_WIDGET(readout);
}

static GtkWidget *
line_new(const char *label, const PlFinding *finding)
{
    g_autofree char *text = pl_quantity_text(&finding->quantity, finding->value);
    GtkWidget *line = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
    GtkWidget *value = label_new(text, 1, "heading");

    g_object_set(value, "wrap", FALSE, "hexpand", TRUE, NULL);
    gtk_box_append(GTK_BOX(line), label_new(label, 0, "dim-label"));
    gtk_box_append(GTK_BOX(line), value);
    return line;
}

static GtkWidget *
remark_new(const PlFindings *findings, const PlRemark *remark)
{
    g_autofree char *text = pl_findings_remark_text(findings, remark);
    GtkWidget *line = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);

    gtk_box_append(GTK_BOX(line),
                   g_object_new(GTK_TYPE_IMAGE, "icon-name", "dialog-warning-symbolic", "valign",
                                GTK_ALIGN_START, NULL));
    gtk_box_append(GTK_BOX(line), label_new(text, 0, "body"));
    gtk_widget_add_css_class(line, "warning");
    return line;
}

/* The first quantity is the headline. */
static GtkWidget *
sides_new(const GPtrArray *rows)
{
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "column-spacing", 16, "row-spacing", 4, NULL);

    for (guint row = 0; row < rows->len; row++) {
        GStrv cells = rows->pdata[row];
        const char *style = row == 0 ? "dim-label" : row == 1 ? "title-1" : "heading";

        for (int i = 0; cells[i] != NULL; i++) {
            GtkWidget *cell = label_new(cells[i], i > 0 ? 1 : 0, i > 0 ? style : "dim-label");

            g_object_set(cell, "hexpand", i == 0, "wrap", i == 0 || row == 0, "wrap-mode",
                         PANGO_WRAP_WORD_CHAR, NULL);
            gtk_grid_attach(grid, cell, i, (int)row, 1, 1);
        }
    }
    return GTK_WIDGET(grid);
}

GtkWidget *
pl_findings_summary_new(const PlFindings *findings)
{
    g_autoptr(GPtrArray) sides = pl_findings_side_by_side(findings);
    GtkBox *box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 6));
    GtkWidget *headline = sides->len > 0 ? sides_new(sides) : NULL;

    if (headline != NULL)
        gtk_box_append(box, headline);
    for (guint i = 0; i < findings->values->len; i++) {
        const PlFinding *finding = &g_array_index(findings->values, PlFinding, i);
        g_autofree char *label = pl_findings_label(findings, finding);

        if (!pl_findings_stands_alone(findings, finding))
            continue;
        gtk_box_append(box, (headline == NULL ? headline_new : line_new)(label, finding));
        headline = gtk_widget_get_first_child(GTK_WIDGET(box));
    }
    /* Straight under the headline, where they cannot be missed. */
    for (guint i = findings->remarks->len; i-- > 0;)
        gtk_box_insert_child_after(
            box, remark_new(findings, &g_array_index(findings->remarks, PlRemark, i)), headline);
    return GTK_WIDGET(box);
}

static GtkWidget *
table_new(const GPtrArray *rows)
{
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "column-spacing", 14, "row-spacing", 4,
                                 "margin-end", 12, "valign", GTK_ALIGN_START, NULL);

    for (guint row = 0; row < rows->len; row++) {
        GStrv cells = rows->pdata[row];

        for (int i = 0; cells[i] != NULL; i++) {
            GtkWidget *cell = label_new(cells[i], 1, row == 0 ? "caption-heading" : "numeric");

            g_object_set(cell, "max-width-chars", 10, "justify", GTK_JUSTIFY_RIGHT, "yalign", 1.0,
                         NULL);
            gtk_grid_attach(grid, cell, i, (int)row, 1, 1);
        }
    }
    return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", grid, "propagate-natural-width", TRUE,
                        NULL);
}

static GtkWidget *
plot_new(const PlFindings *findings, guint index)
{
    const PlFindingsPlot *plot = findings->plots->pdata[index];
    const char *title = pl_findings_translate(plot->title);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    GtkWidget *graph = g_object_new(PL_TYPE_GRAPH, "hexpand", TRUE, "vexpand", TRUE,
                                    "width-request", GRAPH_WIDTH, NULL);

    pl_graph_take_figure(PL_GRAPH(graph), pl_findings_graph_new(findings, index));
    pl_widget_set_accessible_name(graph, title);
    gtk_box_append(GTK_BOX(box), label_new(title, 0, "caption-heading"));
    gtk_box_append(GTK_BOX(box), graph);
    return box;
}

GtkWidget *
pl_findings_evidence_new(const PlFindings *findings)
{
    g_autoptr(GPtrArray) rows = pl_findings_table(findings);

    if (rows->len == 0 && findings->plots->len == 0)
        return NULL;

    GtkBox *box = g_object_new(GTK_TYPE_BOX, "spacing", 12, "height-request", EVIDENCE_HEIGHT,
                               "vexpand", FALSE, "margin-start", 12, "margin-end", 12, "margin-top",
                               6, "margin-bottom", 6, NULL);
    if (rows->len > 0)
        gtk_box_append(box, table_new(rows));
    for (guint i = 0; i < findings->plots->len; i++)
        gtk_box_append(box, plot_new(findings, i));
    return GTK_WIDGET(box);
}
