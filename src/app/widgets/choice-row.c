#include "app/widgets/choice-row.h"

#include "base/text.h"

AdwComboRow *
pl_choice_row_new(const char *title)
{
    return g_object_new(ADW_TYPE_COMBO_ROW, "title", title, NULL);
}

void
pl_choice_row_add(AdwComboRow *row, const char *text)
{
    g_autofree char *brief = pl_text_abridge(text);

    if (adw_combo_row_get_model(row) != NULL) {
        gtk_string_list_append(GTK_STRING_LIST(adw_combo_row_get_model(row)), brief);
        return;
    }

    g_autoptr(GtkStringList) choices = gtk_string_list_new((const char *[]){brief, NULL});
    adw_combo_row_set_model(row, G_LIST_MODEL(choices));
}

void
pl_list_box_clear(GtkListBox *list)
{
    GtkListBoxRow *row = NULL;

    while ((row = gtk_list_box_get_row_at_index(list, 0)) != NULL)
        gtk_list_box_remove(list, GTK_WIDGET(row));
}
