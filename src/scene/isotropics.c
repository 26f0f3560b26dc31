// The keys of elastic solids, rubbers, foams and fluids.
#include "models.h"

#include "material/pressure.h"

const Limits POISSON = {-1, 0.5, true, "above -1 and below 0.5"};
const Limits BELOW_ONE = {0, 1, true, "above 0 and below 1"};
const Limits FRACTION = {0, 1, false, "from 0 to 1"};

// From this Poisson's ratio on, a standard tet locks.
static const double LOCKING = 0.45;

void read_hooke(const Section *s, Scene *scene, Material *m) {
  (void)scene;
  const double young = read_number(s, "young", POSITIVE, REQUIRED);
  const double poisson = read_number(s, "poisson", POISSON, REQUIRED);
  m->elastic = elastic_material(m->elastic.density, young, poisson);
  m->nodal_pressure = is_metal(m) || poisson >= LOCKING;
}

void read_linear_elastic(const Section *s, Scene *scene, Material *m) {
  read_hooke(s, scene, m);
  m->isotropic.linear_elastic.mu = m->elastic.mu;
}

static void finish_rubber(const Section *s, Material *m) {
  const Ogden *rubber = &m->isotropic.ogden;
  Elastic *e = &m->elastic;
  for (int i = 0; i < rubber->terms; i++) e->mu += rubber->mu[i] * rubber->alpha[i] / 2;
  if (!(e->mu > 0))
    reject(s->diagnostic, s->place,
           "these constants give the shear modulus %g, which must be above 0", e->mu);
  if (read_alternative(s, NAMES("bulk", "poisson")) == 0) {
    e->lambda = read_number(s, "bulk", POSITIVE, REQUIRED) - 2. / 3 * e->mu;
  } else {
    const double poisson = read_number(s, "poisson", POISSON, REQUIRED);
    e->lambda = 2 * e->mu * poisson / (1 - 2 * poisson);
  }
  m->eos.form = PRESSURE_LINEAR;
  m->nodal_pressure = true;
}

void read_mooney_rivlin(const Section *s, Scene *scene, Material *m) {
  (void)scene;
  const double c10 = read_number(s, "C10", ANY_NUMBER, REQUIRED);
  const double c01 = read_number(s, "C01", ANY_NUMBER, 0);
  m->isotropic.ogden = (Ogden){{2 * c10, -2 * c01}, {2, -2}, c01 == 0 ? 1 : 2};
  finish_rubber(s, m);
}

void read_ogden(const Section *s, Scene *scene, Material *m) {
  (void)scene;
  Ogden *rubber = &m->isotropic.ogden;
  rubber->terms = read_some_numbers(s, "mu", ANY_NUMBER, OGDEN_TERMS, rubber->mu);
  if (read_some_numbers(s, "alpha", ANY_NUMBER, OGDEN_TERMS, rubber->alpha) != rubber->terms)
    reject(s->diagnostic, key_place(s, "alpha"), "'alpha' and 'mu' must have as many terms");
  for (int i = 0; i < rubber->terms; i++)
    if (rubber->alpha[i] == 0) reject(s->diagnostic, key_place(s, "alpha"), "no 'alpha' may be 0");
  finish_rubber(s, m);
}

// A foam's table goes on at its last slope, if that rises.
static Curve read_foam_table(const Section *s, const char *key, Scene *scene, Material *m) {
  Curve table = read_table(s, key, "strain", NOT_NEGATIVE, scene);
  m->eos.form = PRESSURE_COMPACTION;
  m->eos.compacted = 1 - read_number(s, "compaction", BELOW_ONE, 0.9);
  if (s->diagnostic->status) return table;
  const Knot *last = last_knot(scene->knots.at, table);
  if (last->x > 1 || scene->knots.at[table.first].x < 0)
    reject(s->diagnostic, key_place(s, key),
           "the strains of '%s' must be from 0 to 1, and positive in compression", key);
  if (!has_map(s, key)) table.extrapolates = table.count > 1 && last->y > last[-1].y;
  return table;
}

void read_crushable_foam(const Section *s, Scene *scene, Material *m) {
  CrushableFoam *foam = &m->isotropic.crushable_foam;
  foam->young = read_number(s, "young", POSITIVE, REQUIRED);
  foam->poisson = read_number(s, "poisson", (Limits){0, 0.45, false, "from 0 to 0.45"}, 0);
  m->elastic = elastic_material(m->elastic.density, foam->young, foam->poisson);
  foam->lambda = m->elastic.lambda, foam->mu = m->elastic.mu;
  foam->crush = read_foam_table(s, "crush", scene, m);
  foam->tension =
      has_key(s, "tension") ? read_number(s, "tension", NOT_NEGATIVE, REQUIRED) : INFINITY;
}

void read_recoverable_foam(const Section *s, Scene *scene, Material *m) {
  RecoverableFoam *foam = &m->isotropic.recoverable_foam;
  const Curve table = foam->compression = read_foam_table(s, "compression", scene, m);
  if (s->diagnostic->status) return;
  const Knot *first = &scene->knots.at[table.first];
  if (table.count < 2 || first->x != 0 || first->y != 0 || first[1].y == 0) {
    reject(s->diagnostic, key_place(s, "compression"),
           "'compression' must be a table that starts at [0, 0] and rises");
    return;
  }
  foam->young = read_number(s, "young", POSITIVE, first[1].y / first[1].x);
  foam->unloading = read_number(s, "unloading", FRACTION, 1);
  foam->shape = read_number(s, "shape", POSITIVE, 1);
  m->elastic = elastic_material(m->elastic.density, foam->young, 0);
  double area = 0;
  for (int32_t i = 0; i < table.count && !s->diagnostic->status; i++) {
    const Knot *k = &scene->knots.at[table.first + i];
    if (i) area += (k->y + k[-1].y) / 2 * (k->x - k[-1].x);
    KEEP(s, scene, scene->knots, (Knot){k->x, area});
  }
}

void read_fluid(const Section *s, Scene *scene, Material *m) {
  (void)scene;
  if (read_alternative(s, NAMES("bulk", "eos")) == 0) {
    const double bulk = read_number(s, "bulk", POSITIVE, REQUIRED);
    m->eos = (EquationOfState){PRESSURE_POLYNOMIAL, sqrt(bulk / m->elastic.density), .c[1] = bulk,
                               .relative_volume = 1};
  }
  read_eos(s, m);
  if (m->eos.form == PRESSURE_MIE_GRUNEISEN) m->eos.form = PRESSURE_GRUNEISEN;
  m->eos.tension = read_number(s, "tension", NOT_NEGATIVE, 0);
  m->elastic.mu = FLUID_HOURGLASS_MODULUS * bulk_modulus(m);
  m->nodal_pressure = true;
}
