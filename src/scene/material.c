// The table of material models, and the keys of each.
#include "material.h"

#include "material/pressure.h"

static const Limits POISSON = {-1, 0.5, true, "above -1 and below 0.5"};
static const Limits BELOW_ONE = {0, 1, true, "above 0 and below 1"};
static const Limits FRACTION = {0, 1, false, "from 0 to 1"};

static void read_j2(const Section *s, Scene *scene, Material *m) {
  J2 *j2 = &m->metal.j2;
  if (!has_list(s, "hardening")) {
    j2->yield = read_number(s, "yield", POSITIVE, REQUIRED);
    j2->hardening = read_number(s, "hardening", NOT_NEGATIVE, 0);
    return;
  }
  m->kind = MATERIAL_tabulated;
  m->metal.tabulated.table = read_curve(s, "hardening", "plastic strain", POSITIVE, scene);
  double yield = read_number(s, "yield", POSITIVE, OPTIONAL);
  if (s->diagnostic->status != AUG_OK) return;
  Knot first = scene->knots.at[m->metal.tabulated.table.first];
  if (first.x != 0 || (yield > 0 && yield != first.y))
    reject(s->diagnostic, key_place(s, "hardening"),
           "'hardening' must start at plastic strain 0 and the yield stress, not at [%.15g, %.15g]",
           first.x, first.y);
}

static void read_johnson_cook(const Section *s, Scene *scene, Material *m) {
  (void)scene;
  JohnsonCook *jc = &m->metal.johnson_cook;
  jc->a = read_number(s, "A", POSITIVE, REQUIRED);
  jc->b = read_number(s, "B", NOT_NEGATIVE, REQUIRED);
  jc->n = read_number(s, "n", NOT_NEGATIVE, REQUIRED);
  jc->c = read_number(s, "C", NOT_NEGATIVE, 0);
  jc->m = read_number(s, "m", POSITIVE, REQUIRED);
  jc->reference_rate = read_number(s, "reference_rate", POSITIVE, 1);
  jc->room_temperature = read_number(s, "room_temperature", ANY_NUMBER, REQUIRED);
  Limits above_room = {jc->room_temperature, INFINITY, true, "above 'room_temperature'"};
  jc->melt_temperature = read_number(s, "melt_temperature", above_room, REQUIRED);
  double specific_heat = read_number(s, "specific_heat", POSITIVE, REQUIRED);
  jc->heating = read_number(s, "heat_fraction", FRACTION, 0.9) / specific_heat;
  m->temperature = read_number(s, "initial_temperature", ANY_NUMBER, jc->room_temperature);
  m->erodes = has_key(s, "damage");
  if (!m->erodes) return;
  const char *const *keys = NAMES("D1", "D2", "D3", "D4", "D5", "critical");
  Section damage = read_section(s, "damage", keys);
  for (int i = 0; i < 5; i++) jc->d[i] = read_number(&damage, keys[i], ANY_NUMBER, 0);
  m->critical_damage = read_number(&damage, "critical", BELOW_ONE, OPTIONAL);
  if (jc->d[0] + jc->d[1] <= 0)
    reject(s->diagnostic, damage.place,
           "D1 + D2 is the fracture strain in shear, and must be above 0");
}

#define ANY_MODEL "model", "density", "young", "poisson", "viscosity"
#define ANY_METAL ANY_MODEL, "eos", "failure_strain", "softening", "spall"
#define JOHNSON_COOK_KEYS                                                                          \
  NAMES(ANY_METAL, "A", "B", "n", "C", "m", "reference_rate", "room_temperature",                  \
        "melt_temperature", "initial_temperature", "specific_heat", "heat_fraction", "damage")

// In the order of MaterialKind. A `j2` with a table becomes the kind after these.
static const struct {
  const char *name;
  const char *const *keys;
  void (*read)(const Section *, Scene *, Material *);
} MODELS[] = {
    {"neo-hookean", NAMES(ANY_MODEL), NULL},
    {"j2", NAMES(ANY_METAL, "yield", "hardening"), read_j2},
    {"johnson-cook", JOHNSON_COOK_KEYS, read_johnson_cook},
    {"modified-johnson-cook", JOHNSON_COOK_KEYS, read_johnson_cook},
};

static MieGruneisen read_eos(const Section *material) {
  MieGruneisen eos = {0};
  if (!has_key(material, "eos")) return eos;
  Section s = read_section(material, "eos", NAMES("model", "sound_speed", "slope", "gamma"));
  read_choice(&s, "model", NAMES("mie-gruneisen"), 0);
  eos.sound_speed = read_number(&s, "sound_speed", POSITIVE, REQUIRED);
  eos.slope = read_number(&s, "slope", NOT_NEGATIVE, REQUIRED);
  eos.gamma = read_number(&s, "gamma", NOT_NEGATIVE, REQUIRED);
  return eos;
}

static void read_failure(const Section *s, Material *m) {
  m->failure_strain = read_number(s, "failure_strain", POSITIVE, OPTIONAL);
  if (has_key(s, "spall")) {
    Section spall = read_section(s, "spall", NAMES("tension", "fails"));
    m->spall_tension = read_number(&spall, "tension", POSITIVE, REQUIRED);
    m->spall_fails = read_flag(&spall, "fails", true);
  }
  m->erodes |= m->failure_strain > 0 || m->spall_fails;
  if (!has_key(s, "softening")) return;
  const char *const *keys = NAMES("displacement", "energy");
  Section softening = read_section(s, "softening", keys);
  const bool by_energy = read_alternative(&softening, keys) == 1;
  *(by_energy ? &m->softening_energy : &m->softening_displacement) =
      read_number(&softening, keys[by_energy], POSITIVE, REQUIRED);
  if (!m->erodes)
    reject(s->diagnostic, softening.place,
           "'softening' begins when a criterion is met, so it needs 'failure_strain', 'damage' or "
           "a 'spall' that fails");
}

static Material read_material(const Section *s, Scene *scene) {
  const char *names[COUNT_OF(MODELS) + 1] = {0};
  for (size_t i = 0; i < COUNT_OF(MODELS); i++) names[i] = MODELS[i].name;
  Material m = {.kind = (MaterialKind)read_choice(s, "model", names, -1)};
  allow_keys(s, MODELS[m.kind].keys);
  double density = read_number(s, "density", POSITIVE, REQUIRED);
  double young = read_number(s, "young", POSITIVE, REQUIRED);
  double poisson = read_number(s, "poisson", POISSON, REQUIRED);
  m.elastic = elastic_material(density, young, poisson);
  m.nodal_pressure = is_metal(&m) || poisson >= 0.45;
  Section viscosity = read_section(s, "viscosity", NAMES("linear", "quadratic"));
  m.linear_viscosity = read_number(&viscosity, "linear", NOT_NEGATIVE, is_metal(&m) ? 0.06 : 0);
  m.quadratic_viscosity =
      read_number(&viscosity, "quadratic", NOT_NEGATIVE, is_metal(&m) ? 1.5 : 0);
  if (!is_metal(&m)) return m;
  MODELS[m.kind].read(s, scene, &m);
  m.eos = read_eos(s);
  read_failure(s, &m);
  return m;
}

Materials read_materials(const Section *root, Scene *scene) {
  require_key(root, "materials");
  Section all = read_section(root, "materials", NULL);
  Materials materials = {allocate_members(&all, &scene->pool, sizeof *materials.name),
                         allocate_members(&all, &scene->pool, sizeof *materials.material),
                         allocate_members(&all, &scene->pool, sizeof *materials.used)};
  for (size_t i = 0; i < member_count(&all) && root->diagnostic->status == AUG_OK; i++) {
    Section s = read_member(&all, i, NULL);
    materials.name[i] = s.name;
    if (!lookup_add(&scene->pool, &materials.by_name, hash_name(s.name)))
      reject(s.diagnostic, s.place, OUT_OF_MEMORY);
    materials.material[i] = read_material(&s, scene);
  }
  return materials;
}

// Its pressure grows without bound as a tet flattens, and until then stays well below the flow
// stress, so that it cannot lock the flow.
static double stabilizer(const Material *m, const Scene *scene) {
  return rmin(0.25 * yield_stress(m, scene->knots.at, 1, -INFINITY), 0.1 * bulk_modulus(m));
}

void read_element(const Section *body, const Scene *scene, Material *m) {
  m->sound_speed = sound_speed(m);
  enum { STANDARD, NODAL_PRESSURE, HEX };
  const int element =
      read_choice(body, "element", NAMES("standard", "nodal-pressure", "hex"), m->nodal_pressure);
  m->hex = element == HEX; // any tets among them are the material's usual ones
  if (!m->hex) m->nodal_pressure = element == NODAL_PRESSURE;
  if (m->nodal_pressure && is_metal(m) && body->diagnostic->status == AUG_OK)
    m->stabilizer = stabilizer(m, scene);
  Section s = read_section(body, "erosion", NAMES("inverted", "min_step", "debris"));
  m->erodes_inverted = read_flag(&s, "inverted", m->erodes);
  m->eroding_step = read_number(&s, "min_step", POSITIVE, OPTIONAL);
  m->erodes |= m->erodes_inverted || m->eroding_step > 0;
  // The default is left out of the scene's record, which checkpoints compare.
  m->removes_debris =
      has_key(&s, "debris") && read_choice(&s, "debris", NAMES("keep", "remove"), 0) && m->erodes;
}
