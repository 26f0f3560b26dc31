// The table of a frame's fields, and how each is computed.
#include "fields.h"

static void put_vector(double *row, Vec3 v) { memcpy(row, &v, sizeof v); }

static void position(const Source *from, int32_t i, double *row) {
  put_vector(row, from->frame->of.position[i]);
}
static void velocity(const Source *from, int32_t i, double *row) {
  put_vector(row, from->frame->of.velocity[i]);
}
static void displacement(const Source *from, int32_t i, double *row) {
  put_vector(row, sub(from->frame->of.position[i], from->assembly->position[i]));
}
static void contact_force(const Source *from, int32_t i, double *row) {
  put_vector(row, from->frame->of.contact_force[i]);
}
static void node_id(const Source *from, int32_t i, double *row) {
  *row = (double)from->assembly->node_number[i];
}
static void stress(const Source *from, int32_t i, double *row) {
  memcpy(row, &from->frame->of.stress[i], sizeof(Sym3));
}
static void equivalent_stress(const Source *from, int32_t i, double *row) {
  *row = von_mises(from->frame->of.stress[i]);
}
static void pressure(const Source *from, int32_t i, double *row) {
  *row = -trace(from->frame->of.stress[i]) / 3;
}
static void plastic_strain(const Source *from, int32_t i, double *row) {
  *row = from->frame->of.plastic_strain[i];
}
static void temperature(const Source *from, int32_t i, double *row) {
  *row = from->frame->of.temperature[i];
}
static void eroded(const Source *from, int32_t i, double *row) { *row = from->frame->of.eroded[i]; }
static void ghost_type(const Source *from, int32_t i, double *row) {
  *row = from->frame->of.eroded[i] ? 32 : 0; // HIDDENCELL
}
static void body(const Source *from, int32_t i, double *row) {
  *row = body_of_element(from->assembly, i);
}
static void element_id(const Source *from, int32_t i, double *row) {
  *row = (double)from->assembly->element_number[i];
}
void corner_row(const Source *from, int32_t i, double *row) {
  const Tet *tet = &from->assembly->tet[i / 4];
  *row = tet->node[i % 4];
}

const Field POSITION = {"position", false, 3, REAL, position};

const Field FIELDS[FIELD_COUNT] = {
    {"velocity", false, 3, REAL, velocity},
    {"displacement", false, 3, REAL, displacement},
    {"contact_force", false, 3, REAL, contact_force},
    {"node_id", false, 0, CONSTANT_INT64, node_id},
    {"stress", true, 6, REAL, stress},
    {"von_mises", true, 0, REAL, equivalent_stress},
    {"pressure", true, 0, REAL, pressure},
    {"plastic_strain", true, 0, REAL, plastic_strain, WITH_PLASTICITY},
    {"temperature", true, 0, REAL, temperature, WITH_HEATING},
    {"eroded", true, 0, BYTE, eroded, WITH_EROSION},
    {"vtkGhostType", true, 0, BYTE, ghost_type, WITH_EROSION},
    {"body", true, 0, CONSTANT_INT32, body},
    {"element_id", true, 0, CONSTANT_INT64, element_id},
};

bool field_applies(const Field *field, const Model *m) {
  return (bool[]){true, m->has_plasticity, m->has_heating, m->has_erosion}[field->when];
}

int32_t field_rows(const Assembly *a, const Field *field) {
  return field->on_cells ? a->element_count : a->node_count;
}
