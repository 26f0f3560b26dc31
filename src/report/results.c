// Writes the summary's settings, and its final values and peak forces.
#include "results.h"

#include "verdict_page.h"

typedef struct {
  const char *key, *title;
} Column;

static const struct {
  Column of;
  Column column[6];
} TABLES[] = {
    {{"bodies", "Body"},
     {{"mass", "Mass"},
      {"eroded_mass", "Eroded mass"},
      {"residual_velocity", "Velocity of what is left"},
      {"residual_speed", "Its speed"},
      {"peak_contact_force", "Peak contact force"}}},
    {{"walls", "Wall"},
     {{"force", "Last force"}, {"peak_force", "Peak force"}, {"peak_time", "At time"}}},
    {{"constraints", "Constraint"},
     {{"reaction", "Last reaction"}, {"peak_reaction", "Peak reaction"}, {"peak_time", "At time"}}},
};

static void write_value(FILE *html, const json_t *value) {
  if (json_is_array(value))
    for (size_t i = 0; i < json_array_size(value); i++)
      fprintf(html, "%s%.4g", i ? ", " : "", json_number_value(json_array_get(value, i)));
  else if (json_is_number(value))
    fprintf(html, "%.4g", json_number_value(value));
  else
    fputs("not measured", html);
}

static void write_table(FILE *html, const char *title, const Column *columns, json_t *rows) {
  enum { MOST_ROWS = 24 };
  const char *name;
  const json_t *row;
  size_t count = 0;
  fprintf(html, "<table class=\"results\"><tr><th>%s", title);
  for (const Column *c = columns; c->key; c++) fprintf(html, "<th>%s", c->title);
  json_object_foreach(rows, name, row) {
    if (count++ >= MOST_ROWS) continue;
    fputs("\n<tr><td>", html);
    write_escaped(html, name);
    for (const Column *c = columns; c->key; c++)
      fputs("<td>", html), write_value(html, json_object_get(row, c->key));
  }
  if (count > MOST_ROWS) fprintf(html, "\n<tr><td>and %zu more in summary.json", count - MOST_ROWS);
  fputs("</table>\n", html);
}

void write_results(FILE *html, const json_t *summary) {
  const json_t *settings = json_object_get(summary, "settings"), *setting;
  size_t i;
  json_array_foreach(settings, i, setting) {
    fputs(i ? " <code>--set " : "<p id=\"settings\">The scene was changed by <code>--set ", html);
    write_escaped(html, json_string_value(setting));
    fputs(i + 1 < json_array_size(settings) ? "</code>" : "</code></p>\n", html);
  }
  for (i = 0; i < sizeof TABLES / sizeof *TABLES; i++) {
    json_t *rows = json_object_get(summary, TABLES[i].of.key);
    if (json_object_size(rows)) write_table(html, TABLES[i].of.title, TABLES[i].column, rows);
  }
}
