// Puts report.html together from a run's files.
#include "report.h"

#include "curves.h"
#include "output/authorship.h"
#include "output/format.h"
#include "output/summary.h"
#include "results.h"
#include "support/replace.h"
#include "support/text.h"
#include "verdict_page.h"
#include "view.h"

#include <stdlib.h>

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
static void write_page(FILE *html, const Report *report) {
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

// The summary of a run that has ended has the bodies' masses. Otherwise the frames are weighed.
static double stated_mass(const json_t *summary) {
  const char *name;
  const json_t *body;
  double mass = 0;
  json_object_foreach(json_object_get(summary, "bodies"), name, body) {
    mass += json_number_value(json_object_get(body, "mass"));
  }
  return mass;
}

// The frames are slow to read, so without `for_page` they are read only for a figure that no other
// file has.
static aug_status gather(const Folder *folder, const json_t *summary, bool for_page, json_t *data,
                         Figures *figures, aug_error *error) {
  const json_t *scene = json_object_get(summary, "scene");
  const double mass = stated_mass(summary);
  TRY(tolerate(read_curves(folder->history, scene, data, figures, error), data, error));
  // The ledger's scale is never as small as round-off, which a resting model's energies are.
  figures->most_energy =
      fmax(number_at(json_object_get(summary, "energy"), "scale"), figures->most_energy);
  if (for_page || mass == 0 || isnan(figures->eroded_mass)) {
    aug_status viewed = read_view(folder->result, scene, data, figures, error);
    if (viewed != AUG_OK) json_object_del(data, "view");
    TRY(tolerate(viewed, data, error));
  }
  if (mass > 0) figures->mass = mass;
  return AUG_OK;
}

Verdict judge_folder(const Folder *folder, const json_t *summary) {
  Figures figures = {0};
  json_t *data = json_pack("{s[]}", "notes");
  if (!has_status(summary, "running"))
    gather(folder, summary, false, data, &figures, &(aug_error){0});
  json_decref(data);
  return judge(summary, &figures);
}

static aug_status save_page(const char *path, const Report *report, aug_error *error) {
  SCOPED Pool pool = {0};
  Bytes page = {0};
  FILE *html = open_memstream(&page.at, &page.size);
  REQUIRE(html, NOWHERE, OUT_OF_MEMORY);
  write_page(html, report);
  const bool failed = ferror(html);
  const Bytes sealed =
      fclose(html) != 0 || failed ? (Bytes){0} : seal_text(&pool, page, HTML_COMMENT);
  free(page.at);
  REQUIRE(sealed.at, NOWHERE, OUT_OF_MEMORY);
  return replace_text(path, sealed.at, error);
}

static aug_status make_report(const Folder *folder, json_t *summary, json_t *data,
                              aug_error *error) {
  Report report = {summary, data};
  int version = (int)json_integer_value(json_object_get(summary, "format_version"));
  REQUIRE(version <= FORMAT_VERSION, IN_FILE(folder->summary), NEWER_FORMAT, version,
          FORMAT_VERSION);
  REQUIRE(version > 0 && json_object_get(summary, "scene"), IN_FILE(folder->summary),
          "this is not the summary of a run");
  TRY(require_own_report(folder, error));
  TRY(gather(folder, summary, true, data, &report.figures, error));
  put(data, "summary", json_copy(summary));
  json_object_del(json_object_get(data, "summary"), "scene");
  return save_page(folder->report, &report, error);
}

aug_status write_report(const Folder *folder, aug_error *error) {
  json_t *summary;
  TRY(load_json(folder->summary, &summary, error));
  json_t *data = json_pack("{s[]}", "notes");
  aug_status status = make_report(folder, summary, data, error);
  json_decref(data);
  json_decref(summary);
  return status;
}
