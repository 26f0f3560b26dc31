// Writes the verdict's headline, its remarks, and a card for each figure.
#include "verdict_page.h"

#include "output/summary.h"

#include <inttypes.h>

void write_escaped(FILE *html, const char *text) {
  for (; text && *text; text++) fprintf(html, strchr("<>&\"'", *text) ? "&#%d;" : "%c", *text);
}

static void write_paragraph(FILE *html, const char *style, const char *label, const char *text) {
  fprintf(html, "<p class=\"%s\">%s", style, label);
  write_escaped(html, text);
  fputs("</p>\n", html);
}

static void write_remarks(FILE *html, const json_t *summary, const Figures *f) {
  const json_t *time = json_object_get(json_object_get(summary, "scene"), "time"), *warning;
  size_t i;
  if (has_status(summary, "failed"))
    write_paragraph(html, "failure", "", text_at(summary, "error", ""));
  else if (!has_finished(summary))
    fprintf(html,
            "<p class=\"remark\">These figures are up to step %" PRId64
            ", at time %.4g of %.4g. To go on, run it again with --resume%s.</p>\n",
            f->step, f->time, number_at(time, "end"),
            has_status(summary, "done")      ? " and without --steps"
            : has_status(summary, "running") ? ", unless it is still going"
                                             : "");
  json_array_foreach(json_object_get(summary, "warnings"), i, warning) {
    write_paragraph(html, "remark", "Warning: ", json_string_value(warning));
  }
}

// The headline and the remarks tell of the checks that have no title.
void write_verdict(FILE *html, const json_t *summary, const Figures *f) {
  const Verdict v = judge(summary, f);
  fprintf(html, "<h2 id=\"verdict\" class=\"grade%d\">%s</h2>\n", v.grade, v.headline);
  write_remarks(html, summary, f);
  fputs("<div class=\"checks\">\n", html);
  for (const Check *check = v.check; check < v.check + v.count; check++) {
    if (!check->title) continue;
    const Grade grade = grade_of(check);
    fprintf(html, "<div class=\"check grade%d\"><h3>%s</h3><b>", grade, check->title);
    if (grade == UNKNOWN)
      fputs("–", html);
    else
      fprintf(html, check->format, (check->in_percent ? 100 : 1) * check->value);
    fprintf(html, "</b> <i>%s</i><p>%s</p></div>\n",
            (const char *[]){"good", "check", "bad", "not measured"}[grade], check->meaning);
  }
  fputs("</div>\n", html);
}
