// Grades a run's figures, and writes the verdict.
#include "verdict.h"

#include "support/text.h"

typedef enum { GOOD, DOUBTFUL, BAD, UNKNOWN } Grade;

typedef struct {
  const char *title;
  double value; // NAN if it was not measured
  const char *format;
  double doubtful, bad; // the sizes from which it is
  const char *meaning;
} Check;

void write_escaped(FILE *html, const char *text) {
  for (; text && *text; text++) fprintf(html, strchr("<>&\"'", *text) ? "&#%d;" : "%c", *text);
}

static Grade grade(const Check *check) {
  double size = fabs(check->value);
  return isnan(size) ? UNKNOWN : size > check->bad ? BAD : size > check->doubtful ? DOUBTFUL : GOOD;
}

// Nothing outside the bodies gives them momentum.
static bool is_isolated(const json_t *scene, const Figures *f) {
  bool isolated = !json_object_get(scene, "gravity") &&
                  !json_array_size(json_object_get(scene, "walls")) && f->added_mass == 0;
  size_t i;
  const json_t *body;
  json_array_foreach(json_object_get(scene, "bodies"), i, body) {
    isolated &= !json_array_size(json_object_get(body, "constraints")) &&
                !json_array_size(json_object_get(body, "loads"));
  }
  return isolated;
}

// Over the momentum that the whole mass would have with the most kinetic energy.
static Check momentum_check(const json_t *scene, const Figures *f) {
  bool isolated = is_isolated(scene, f);
  double scale = sqrt(2 * f->mass * f->most_kinetic),
         drift = isolated ? f->momentum_change : f->net_impulse;
  return (Check){"Momentum drift",
                 !f->has_rows || f->mass == 0 ? NAN
                 : scale > 0                  ? drift / scale
                                              : 0,
                 "%.0e",
                 1e-8,
                 1e-4,
                 isolated
                     ? "The change of total momentum, over its scale."
                     : "The net impulse of contact between bodies, over the momentum's scale."};
}

static void write_headline(FILE *html, const json_t *summary, Grade worst) {
  const char *status = json_string_value(json_object_get(summary, "status"));
  int state = find_name(status ? status : "", (const char *[]){"done", "stopped", "failed", NULL});
  const char *course = state == 0   ? "The run finished."
                       : state == 1 ? "The run was stopped, and can be resumed."
                       : state == 2 ? "The run failed."
                                    : "The run has not ended: it is still going, or was killed.";
  const char *checks = (const char *[]){"Its checks pass.", "Some checks deserve a look.",
                                        "Some checks fail."}[worst];
  fprintf(html, "<h2 id=\"verdict\" class=\"grade%d\">%s %s</h2>\n", state == 2 ? BAD : worst,
          course, state == 2 ? "" : checks);
  if (state != 2) return;
  fputs("<p class=\"failure\">", html);
  write_escaped(html, json_string_value(json_object_get(summary, "error")));
  fputs("</p>\n", html);
}

void write_verdict(FILE *html, const json_t *summary, const Figures *f) {
  const json_t *overlap = json_object_get(summary, "max_overlap");
  double percent_of_mass = f->mass > 0 ? 100 / f->mass : NAN;
  const Check checks[] = {
      {"Energy balance", f->has_rows ? 100 * f->balance : NAN, "%+.2f%%", 3, 10,
       "The most energy that the ledger ever left unexplained."},
      momentum_check(json_object_get(summary, "scene"), f),
      {"Overlap", json_is_number(overlap) ? json_number_value(overlap) : NAN, "%.2f",
       WORRYING_OVERLAP, 1, "The deepest, in element edges. Only patch contact measures it."},
      {"Added mass", percent_of_mass * f->added_mass, "%.2f%%", 1, 5,
       "By mass scaling, over the model's own."},
      {"Eroded mass", percent_of_mass * f->eroded_mass, "%.2f%%", 10, INFINITY,
       "Of the elements that were removed. Their nodes keep it."},
  };
  Grade worst = GOOD;
  for (size_t i = 0; i < COUNT_OF(checks); i++)
    if (grade(&checks[i]) != UNKNOWN && grade(&checks[i]) > worst) worst = grade(&checks[i]);
  write_headline(html, summary, worst);
  fputs("<div class=\"checks\">\n", html);
  for (const Check *check = checks; check < checks + COUNT_OF(checks); check++) {
    fprintf(html, "<div class=\"check grade%d\"><h3>%s</h3><b>", grade(check), check->title);
    isnan(check->value) ? fputs("–", html) : fprintf(html, check->format, check->value);
    fprintf(html, "</b> <i>%s</i><p>%s</p></div>\n",
            (const char *[]){"good", "check", "bad", "not measured"}[grade(check)], check->meaning);
  }
  fputs("</div>\n", html);
}
