// The table of a frame's fields, and how each is computed.
#include "fields.h"

#include "format.h"

static void put_vector(double *row, Vec3 v) { memcpy(row, &v, sizeof v); }

static void position(const FieldSource *from, int32_t i, double *row) {
  put_vector(row, from->frame->of.position[i]);
}
static void velocity(const FieldSource *from, int32_t i, double *row) {
  put_vector(row, from->frame->of.velocity[i]);
}
static void displacement(const FieldSource *from, int32_t i, double *row) {
  put_vector(row, sub(from->frame->of.position[i], from->assembly->position[i]));
}
static void contact_force(const FieldSource *from, int32_t i, double *row) {
  put_vector(row, from->frame->of.contact_force[i]);
}
static void node_id(const FieldSource *from, int32_t i, double *row) {
  *row = (double)from->assembly->node_number[i];
}
static void stress(const FieldSource *from, int32_t i, double *row) {
  memcpy(row, &from->frame->of.stress[i], sizeof(Sym3));
}
static void equivalent_stress(const FieldSource *from, int32_t i, double *row) {
  *row = von_mises(from->frame->of.stress[i]);
}
// A model of tets has no array for it, since their stress is uniform.
static void greatest_stress(const FieldSource *from, int32_t i, double *row) {
  const FrameArrays *f = &from->frame->of;
  *row = f->von_mises_max ? f->von_mises_max[i] : von_mises(f->stress[i]);
}
static void pressure(const FieldSource *from, int32_t i, double *row) {
  *row = -trace(from->frame->of.stress[i]) / 3;
}
static void plastic_strain(const FieldSource *from, int32_t i, double *row) {
  *row = from->frame->of.plastic_strain[i];
}
static void temperature(const FieldSource *from, int32_t i, double *row) {
  *row = from->frame->of.temperature[i];
}
static void damage(const FieldSource *from, int32_t i, double *row) {
  *row = from->frame->of.damage[i];
}
static void softening(const FieldSource *from, int32_t i, double *row) {
  *row = from->frame->of.softening[i];
}
static void triaxiality(const FieldSource *from, int32_t i, double *row) {
  const Sym3 stress = from->frame->of.stress[i];
  *row = trace(stress) == 0 ? 0 : clamp(trace(stress) / 3 / von_mises(stress), -100, 100);
}
static void eroded(const FieldSource *from, int32_t i, double *row) {
  *row = from->frame->of.eroded[i];
}
static void ghost_type(const FieldSource *from, int32_t i, double *row) {
  *row = from->frame->of.eroded[i] ? 32 : 0; // HIDDENCELL
}
static void body(const FieldSource *from, int32_t i, double *row) {
  *row = body_of_element(from->assembly, i);
}
static void element_id(const FieldSource *from, int32_t i, double *row) {
  *row = (double)from->assembly->element_number[i];
}

void corner_row(const FieldSource *from, int32_t i, double *row) {
  const Assembly *a = from->assembly;
  const int32_t part = part_of_corner(a, i), own = i - a->first_corner[part],
                corners = corners_in(a->part[part]);
  const Element e = element_at(a->elements, a->first_of_part[part] + own / corners);
  *row = e.node[own % corners];
}

void offset_row(const FieldSource *from, int32_t i, double *row) {
  const Assembly *a = from->assembly;
  const int32_t part = part_of_element(a, i);
  *row = a->first_corner[part] + corners_in(a->part[part]) * (i - a->first_of_part[part]);
}

void cell_type_row(const FieldSource *from, int32_t i, double *row) {
  const Element e = element_at(from->assembly->elements, i);
  *row = is_hex(e) ? VTK_HEXAHEDRON : is_triangle(e) ? VTK_TRIANGLE : VTK_TETRA;
}

int32_t corner_count(const Assembly *a) { return a->first_corner[a->part_count]; }

const Field POSITION = {"position", false, 3, REAL, position};

const Field FIELDS[FIELD_COUNT] = {
    {"velocity", false, 3, REAL, velocity},
    {"displacement", false, 3, REAL, displacement},
    {"contact_force", false, 3, REAL, contact_force},
    {"node_id", false, 0, CONSTANT_INT64, node_id},
    {"stress", true, 6, REAL, stress},
    {"von_mises", true, 0, REAL, equivalent_stress},
    {"von_mises_max", true, 0, REAL, greatest_stress},
    {"pressure", true, 0, REAL, pressure},
    {"triaxiality", true, 0, REAL, triaxiality},
    {"plastic_strain", true, 0, REAL, plastic_strain, WITH_PLASTICITY},
    {"temperature", true, 0, REAL, temperature, WITH_HEATING},
    {"damage", true, 0, REAL, damage, WITH_DAMAGE},
    {"softening", true, 0, REAL, softening, WITH_SOFTENING},
    {"eroded", true, 0, BYTE, eroded, WITH_EROSION},
    {"vtkGhostType", true, 0, BYTE, ghost_type, WITH_EROSION},
    {"body", true, 0, CONSTANT_INT32, body},
    {"element_id", true, 0, CONSTANT_INT64, element_id},
};

bool field_applies(const Field *field, const Model *m) {
  return (bool[]){true,          m->has_plasticity, m->has_heating,
                  m->has_damage, m->has_softening,  m->has_erosion}[field->when];
}

int32_t field_rows(const Assembly *a, const Field *field) {
  return field->on_cells ? a->element_count : a->node_count;
}
