// A scene: the checked description of a run. docs/scene.md describes its keys.
#pragma once

#include "mesh/generate.h"
#include "support/json.h"
#include "support/text.h"
#include "world/model.h"

// Some of a body's nodes: a named group, or those in a box once the body is in place.
typedef struct {
  Place place;
  const char *group;
  Vec3 min, max;
} Selection;

typedef struct {
  Selection nodes;
  int32_t support; // its place among all the bodies' constraints
  uint8_t axes;    // as in Model.fixed
  Curve drive[3];  // an axis without one is held still
} BoundaryCondition;

typedef struct {
  Selection nodes;
  Curve curve;
} PressureLoad;

typedef struct {
  const char *name;
  Place place;
  Wall wall;
} NamedWall;

typedef struct {
  const char *name;
  Vec3 point;
  int32_t body; // or -1 for any
} Probe;

typedef struct {
  const char *name, *material_name;
  Place place;
  Shape shape;
  Material material;
  bool first_of_material;
  Transform transform;
  Vec3 velocity, spin;
  BoundaryCondition *constraint;
  PressureLoad *pressure;
  size_t constraint_count, pressure_count;
} Body;

typedef struct {
  int32_t body[2];
  double friction;
} FrictionPair;

typedef struct {
  int32_t snapshots;
  unsigned fields;    // a bit for each of OUTPUT_FIELD_NAMES
  bool chosen_fields; // and not all by default
  bool single_precision;
  int compression;
  double checkpoint_minutes; // 0: only at the end and on request
} OutputSettings;

typedef struct {
  Pool pool;
  const char *path;
  json_t *resolved; // the scene as read, with its defaults
  json_t *settings; // the texts of those that changed it

  Body *body;
  NamedWall *wall;
  Probe *probe;
  int32_t body_count, wall_count, probe_count;
  LIST(const char *) supports; // the constraints' names
  Lookup support_index;
  LIST(Knot) knots;
  Gravity gravity;
  ContactSettings contact; // a grid size of 0 is for the model to choose
  TimeSettings time;       // and so is a least step of 0
  LIST(FrictionPair) pairs;
  OutputSettings output;
  bool mixed_precision;
} Scene;

extern const char *const CONTACT_METHOD_NAMES[], *const OUTPUT_FIELD_NAMES[];
