#include "app/review/doubt-bar.h"

#include "app/style.h"
#include "app/widgets/labels.h"
#include "recording/doubt.h"
#include "recording/rate-correction.h"

struct _PlDoubtBar {
    GtkBox parent_instance;

    GtkWidget *head;
    GtkWidget *correct_button;
    GtkLabel *text;
};

G_DEFINE_FINAL_TYPE(PlDoubtBar, pl_doubt_bar, GTK_TYPE_BOX)

static void
refresh(PlDoubtBar *self, PlSession *session)
{
    PlRecording *recording = pl_session_get_recording(session);
    g_auto(GStrv) doubts = pl_recording_doubt_texts(recording);
    g_autofree char *list = g_strjoinv("\n", doubts);
    g_autofree char *correction = pl_rate_correction_describe(recording);
    g_autofree char *text = g_strstrip(g_strjoin("\n", list, correction, NULL));

    pl_label_set(self->text, text);
    pl_widget_set_style(self, "outdated", doubts[0] != NULL);
    gtk_widget_set_visible(self->head, doubts[0] != NULL);
    gtk_widget_set_visible(self->correct_button, pl_recording_doubts_rate(recording));
    gtk_widget_set_visible(GTK_WIDGET(self), *text != '\0');
}

void
pl_doubt_bar_follow(PlDoubtBar *self, PlSession *session)
{
    g_signal_connect_object(session, "log-changed", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    refresh(self, session);
}

static void
pl_doubt_bar_class_init(PlDoubtBarClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    gtk_widget_class_set_template_from_resource(widget_class, PL_UI("doubt-bar"));
    gtk_widget_class_bind_template_child(widget_class, PlDoubtBar, head);
    gtk_widget_class_bind_template_child(widget_class, PlDoubtBar, correct_button);
    gtk_widget_class_bind_template_child(widget_class, PlDoubtBar, text);
}

static void
pl_doubt_bar_init(PlDoubtBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
