// Puts report.html together from a run's files.
#include "report.h"

#include "curves.h"
#include "output/format.h"
#include "results.h"
#include "support/replace.h"
#include "support/text.h"
#include "view.h"

// The build turns the files of page/ into these arrays.
#include "page.h"

typedef struct {
  const json_t *summary, *data;
  Figures figures;
} Report;

// Inside a script, "</script>" or "<!--" in a user's name would end it.
static int write_json(const char *text, size_t size, void *html) {
  for (size_t i = 0; i < size; i++) text[i] == '<' ? fputs("\\u003c", html) : fputc(text[i], html);
  return 0;
}

static void fill(FILE *html, const char *name, const Report *report) {
  if (strcmp(name, "title") == 0)
    write_escaped(html, json_string_value(json_object_get(report->summary, "scene_file")));
  if (strcmp(name, "style") == 0) fputs((const char *)style_css, html);
  if (strcmp(name, "verdict") == 0) write_verdict(html, report->summary, &report->figures);
  if (strcmp(name, "results") == 0) write_results(html, report->summary);
  if (strcmp(name, "data") == 0)
    json_dump_callback(report->data, write_json, html, JSON_COMPACT | JSON_REAL_PRECISION(9));
  if (strcmp(name, "script") == 0)
    fprintf(html, "%s%s%s%s", plot_js, raster_js, viewer_js, main_js);
}

// The template marks its gaps as {{name}}.
static void write_page(FILE *html, const void *report) {
  locale_t before = uselocale(plain_locale());
  const char *text = (const char *)report_html;
  for (const char *gap; (gap = strstr(text, "{{")); text = strstr(gap, "}}") + 2) {
    char name[16];
    fwrite(text, 1, (size_t)(gap - text), html);
    snprintf(name, sizeof name, "%.*s", (int)strcspn(gap + 2, "}"), gap + 2);
    fill(html, name, report);
  }
  fputs(text, html);
  uselocale(before);
}

// A run that failed may lack a file, and most needs its report. Only a newer format is refused.
static aug_status tolerate(aug_status status, json_t *data, const aug_error *error) {
  if (status == AUG_OK || strstr(error->message, NEWER_RELEASE)) return status;
  json_array_append_new(json_object_get(data, "notes"), json_text(error->message));
  return AUG_OK;
}

static aug_status gather(const Folder *folder, json_t *summary, json_t *data, const Notes *notes,
                         aug_error *error) {
  Report report = {summary, data};
  const json_t *scene = json_object_get(summary, "scene");
  int version = (int)json_integer_value(json_object_get(summary, "format_version"));
  REQUIRE(version <= FORMAT_VERSION, IN_FILE(folder->summary), NEWER_FORMAT, version,
          FORMAT_VERSION);
  REQUIRE(version > 0 && scene, IN_FILE(folder->summary), "this is not the summary of a run");
  TRY(tolerate(read_curves(folder->history, data, &report.figures, error), data, error));
  aug_status viewed = read_view(folder->result, scene, data, &report.figures, error);
  if (viewed != AUG_OK) json_object_del(data, "view");
  TRY(tolerate(viewed, data, error));
  put(data, "summary", json_copy(summary));
  json_object_del(json_object_get(data, "summary"), "scene");
  note(notes, "%s", headline(summary, &report.figures).text);
  return replace_file(folder->report, write_page, &report, error);
}

aug_status write_report(const Folder *folder, const Notes *notes, aug_error *error) {
  json_t *summary;
  TRY(load_json(folder->summary, &summary, error));
  json_t *data = json_pack("{s[]}", "notes");
  aug_status status = gather(folder, summary, data, notes, error);
  json_decref(data);
  json_decref(summary);
  return status;
}
