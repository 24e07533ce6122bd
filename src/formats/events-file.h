#pragma once

#include "formats/writer.h"

/* The events of NAME.csv go in NAME.events.csv, so that the table holds only numbers. */
char *pl_events_file_path(const char *table_path);
gboolean pl_events_file_write(const PlExport *export, char separator, char decimal_mark,
                              GError **error);

/* Logs the events from the file that belongs to a table, if there is one. */
void pl_events_file_read(const char *table_path, PlRecording *recording);

/* A cell that stays one cell, and stays text in a spreadsheet. */
void pl_text_append_cell(GString *text, const char *cell, char separator);
