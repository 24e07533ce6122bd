#include "app/start/recording-row.h"

#include "app/tasks.h"
#include "app/widgets/labels.h"
#include "base/i18n.h"
#include "recording/folder.h"

#include <adwaita.h>

static const char *
task_title(const PlIndexEntry *entry)
{
    const PlTask *task = pl_task_find(entry->task);

    if (task != NULL)
        return _(task->title);
    return *entry->task != '\0' ? entry->task : _("Imported");
}

static char *
start_text(const PlIndexEntry *entry, const char *format)
{
    g_autoptr(GDateTime) local = g_date_time_to_local(entry->started);

    return g_date_time_format(local != NULL ? local : entry->started, format);
}

static char *
folder_name(const PlIndexEntry *entry)
{
    char *name = g_filename_display_basename(entry->path);

    if (g_str_has_suffix(name, PL_FOLDER_SUFFIX))
        name[strlen(name) - strlen(PL_FOLDER_SUFFIX)] = '\0';
    return name;
}

static char *
title_of(const PlIndexEntry *entry)
{
    if (*entry->subject != '\0' && *entry->subject_id != '\0')
        return g_strdup_printf("%s · %s", entry->subject, entry->subject_id);
    if (*entry->subject != '\0' || *entry->subject_id != '\0')
        return g_strconcat(entry->subject, entry->subject_id, NULL);
    return folder_name(entry);
}

static char *
subtitle_of(const PlIndexEntry *entry)
{
    /* Translators: a date and time, as in "3 Mar 2026, 09:26". */
    g_autofree char *start = start_text(entry, _("%-d %b %Y, %H:%M"));
    g_autofree char *length = entry->duration_s < 90
                                  ? g_strdup_printf(_("%.0f s"), entry->duration_s)
                                  : g_strdup_printf(_("%.0f min"), entry->duration_s / 60);

    return g_strjoin(" · ", task_title(entry), start, length, NULL);
}

static void
add_badge(AdwActionRow *row, const char *text, const char *style)
{
    GtkWidget *badge =
        g_object_new(GTK_TYPE_LABEL, "label", text, "valign", GTK_ALIGN_CENTER, NULL);

    gtk_widget_set_css_classes(badge, (const char *[]){"badge", "compact", style, NULL});
    adw_action_row_add_suffix(row, badge);
}

GtkWidget *
pl_recording_row_new(const PlIndexEntry *entry, GtkWidget *check)
{
    const PlTask *task = pl_task_find(entry->task);
    g_autofree char *title = title_of(entry);
    g_autofree char *subtitle = subtitle_of(entry);
    g_autofree char *title_markup = pl_markup_of(title);
    g_autofree char *subtitle_markup = pl_markup_of(subtitle);
    AdwActionRow *row =
        g_object_new(ADW_TYPE_ACTION_ROW, "title", title_markup, "subtitle", subtitle_markup,
                     "title-lines", 1, "subtitle-lines", 1, "activatable", TRUE, NULL);

    if (check != NULL) {
        adw_action_row_add_prefix(row, check);
        adw_action_row_set_activatable_widget(row, check);
    } else {
        adw_action_row_add_prefix(row,
                                  gtk_image_new_from_icon_name(
                                      task != NULL ? task->icon_name : "document-open-symbolic"));
    }
    if (entry->is_recovered)
        add_badge(row, _("Recovered"), "warning");
    if (entry->is_simulated)
        add_badge(row, _("Simulated"), "accent");
    return GTK_WIDGET(row);
}

static char *
fold(const char *text)
{
    g_autofree char *lower = g_utf8_casefold(text, -1);
    g_autofree char *apart = g_utf8_normalize(lower, -1, G_NORMALIZE_NFKD);
    GString *folded = g_string_new(NULL);

    for (const char *at = apart; *at != '\0'; at = g_utf8_next_char(at)) {
        if (!g_unichar_ismark(g_utf8_get_char(at)))
            g_string_append_unichar(folded, g_utf8_get_char(at));
    }
    return g_string_free(folded, FALSE);
}

gboolean
pl_recording_row_matches(const PlIndexEntry *entry, const char *query)
{
    if (*query == '\0')
        return TRUE;

    g_autofree char *dates = start_text(entry, "%F %x %d/%m/%Y %d.%m.%Y %B %A %H:%M");
    g_autofree char *name = folder_name(entry);
    g_autofree char *all = g_strjoin(" ", entry->subject, entry->subject_id, task_title(entry),
                                     dates, name, entry->is_simulated ? _("Simulated") : "",
                                     entry->is_recovered ? _("Recovered") : "", NULL);
    g_autofree char *known = fold(all);
    g_autofree char *wanted = fold(query);
    g_auto(GStrv) words = g_strsplit_set(wanted, " ,", -1);

    for (guint i = 0; words[i] != NULL; i++) {
        if (strstr(known, words[i]) == NULL)
            return FALSE;
    }
    return TRUE;
}
