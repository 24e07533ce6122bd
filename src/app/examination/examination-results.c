#include "app/examination/examination-results.h"

#include "app/examination/findings-widgets.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "plot/findings-figures.h"

#define FIRST_MARK_ID (1U << 29)

struct _PlExaminationResults {
    GtkBox parent_instance;

    PlSession *session;
    PlChart *chart;
    GtkBox *evidence;
    GPtrArray *results; /* of PlExaminationResult, one for each child */
    guint chosen;       /* whose evidence is on show */
    guint end_mark_id;
};

G_DEFINE_FINAL_TYPE(PlExaminationResults, pl_examination_results, GTK_TYPE_BOX)

static guint
index_of(PlExaminationResults *self, GtkWidget *button)
{
    guint index = 0;

    for (GtkWidget *card = gtk_widget_get_first_child(GTK_WIDGET(self));
         !gtk_widget_is_ancestor(button, card); card = gtk_widget_get_next_sibling(card))
        index++;
    return index;
}

static void
show_evidence(PlExaminationResults *self)
{
    const PlExaminationResult *result =
        self->chosen < self->results->len ? self->results->pdata[self->chosen] : NULL;
    GtkWidget *evidence =
        result != NULL && !result->rejected ? pl_findings_evidence_new(result->findings) : NULL;

    pl_box_clear(self->evidence);
    if (evidence != NULL) {
        gtk_box_append(self->evidence, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
        gtk_box_append(self->evidence, evidence);
    }
    gtk_widget_set_visible(GTK_WIDGET(self->evidence), evidence != NULL);
}

static void
on_show(PlExaminationResults *self, GtkWidget *button)
{
    self->chosen = index_of(self, button);

    const PlExaminationResult *result = self->results->pdata[self->chosen];
    pl_chart_show_range(self->chart, result->setup.from_s, result->setup.to_s);
    show_evidence(self);
}

static void
on_reject(PlExaminationResults *self, GtkWidget *button)
{
    const PlExaminationResult *result = self->results->pdata[index_of(self, button)];

    gtk_widget_set_sensitive(button, FALSE);
    pl_examination_result_reject(pl_session_get_recording(self->session), result,
                                 !result->rejected);
}

static void
add_button(PlExaminationResults *self, GtkBox *header, const char *label, GCallback clicked)
{
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "label", label, "has-frame", FALSE, "valign",
                                     GTK_ALIGN_CENTER, NULL);

    g_signal_connect_swapped(button, "clicked", clicked, self);
    gtk_box_append(header, button);
}

static GtkWidget *
card_new(PlExaminationResults *self, const PlExaminationResult *result)
{
    GtkWidget *card = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    GtkBox *header = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0));
    GtkWidget *title = pl_wrapping_label_new(result->title);

    gtk_widget_set_hexpand(title, TRUE);
    gtk_widget_add_css_class(title, "heading");
    gtk_box_append(header, title);
    add_button(self, header, _("Show"), G_CALLBACK(on_show));
    add_button(self, header, result->rejected ? _("Restore") : _("Reject"), G_CALLBACK(on_reject));
    gtk_box_append(GTK_BOX(card), GTK_WIDGET(header));
    gtk_box_append(GTK_BOX(card),
                   result->rejected
                       ? g_object_new(GTK_TYPE_LABEL, "label", _("Rejected"), "xalign", 0.0, NULL)
                       : pl_findings_summary_new(result->findings));
    gtk_widget_set_css_classes(card, (const char *[]){"card", "findings-card", NULL});
    return card;
}

static gboolean
are_same(const GPtrArray *first, const GPtrArray *second)
{
    if (first == NULL || first->len != second->len)
        return FALSE;
    for (guint i = 0; i < first->len; i++) {
        if (((PlExaminationResult *)first->pdata[i])->event !=
            ((PlExaminationResult *)second->pdata[i])->event)
            return FALSE;
    }
    return TRUE;
}

static void
refresh(PlExaminationResults *self)
{
    PlRecording *recording = pl_session_get_recording(self->session);
    PlFigure *figure = pl_chart_get_figure(self->chart);
    g_autoptr(GPtrArray) results = pl_examination_results_read(recording);
    guint newest_id = 0;

    if (are_same(self->results, results))
        return;
    g_clear_pointer(&self->results, g_ptr_array_unref);
    self->results = g_ptr_array_ref(results);
    pl_box_clear(GTK_BOX(self));
    pl_figure_remove_marks(figure, FIRST_MARK_ID, MAX(self->end_mark_id, FIRST_MARK_ID));
    self->end_mark_id = FIRST_MARK_ID;
    for (guint i = 0; i < results->len; i++) {
        const PlExaminationResult *result = results->pdata[i];
        const int traces[] = {result->setup.cuff, result->setup.sensors[0],
                              result->setup.sensors[1]};

        gtk_box_append(GTK_BOX(self), card_new(self, result));
        self->end_mark_id =
            pl_findings_set_marks(figure, recording, result, traces, self->end_mark_id);
        self->chosen = result->event->id > newest_id ? i : self->chosen;
        newest_id = MAX(newest_id, result->event->id);
    }
    gtk_widget_set_visible(GTK_WIDGET(self), results->len > 0);
    show_evidence(self);
}

GtkWidget *
pl_examination_results_new(PlSession *session, PlChart *chart, GtkBox *beneath_chart)
{
    PlExaminationResults *self = g_object_new(PL_TYPE_EXAMINATION_RESULTS, "orientation",
                                              GTK_ORIENTATION_VERTICAL, "spacing", 12, NULL);

    self->session = g_object_ref(session);
    self->chart = chart;
    self->evidence = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
    gtk_widget_add_css_class(GTK_WIDGET(self->evidence), "view");
    gtk_box_append(beneath_chart, GTK_WIDGET(self->evidence));
    g_signal_connect_object(session, "log-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    refresh(self);
    return GTK_WIDGET(self);
}

static void
pl_examination_results_finalize(GObject *object)
{
    PlExaminationResults *self = PL_EXAMINATION_RESULTS(object);

    g_clear_pointer(&self->results, g_ptr_array_unref);
    g_clear_object(&self->session);
    G_OBJECT_CLASS(pl_examination_results_parent_class)->finalize(object);
}

static void
pl_examination_results_class_init(PlExaminationResultsClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = pl_examination_results_finalize;
}

static void
pl_examination_results_init(PlExaminationResults *self)
{
}
