#include "body.h"

static const Range POISSON = {-1, 0.5, true, "above -1 and below 0.5"};

static Material read_material(const Section *s) {
  read_choice(s, "model", NAMES("neo-hookean"), -1);
  double density = read_number(s, "density", POSITIVE, REQUIRED);
  double young = read_number(s, "young", POSITIVE, REQUIRED);
  return elastic_material(density, young, read_number(s, "poisson", POISSON, REQUIRED));
}

Materials read_materials(const Section *root, Pool *pool) {
  require_key(root, "materials");
  Section all = read_section(root, "materials", NULL);
  Materials materials = {allocate_members(&all, pool, sizeof *materials.name),
                         allocate_members(&all, pool, sizeof *materials.material)};
  for (size_t i = 0; i < member_count(&all) && root->verdict->status == AUG_OK; i++) {
    Section s = read_member(&all, i, NAMES("model", "density", "young", "poisson"));
    materials.name[i] = s.name;
    materials.material[i] = read_material(&s);
  }
  return materials;
}
