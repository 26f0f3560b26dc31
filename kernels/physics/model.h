// Everything that stays constant through a run. Nodes and elements are in the solver's order:
// body by body, and along a space-filling curve within a body.
#pragma once

#include "pack.h"
#include "solid.h"

// A run of one body's elements, which sums its own nodes' forces in cache or shared memory.
typedef struct {
  int32_t first_element, element_count, first_pack;
  int32_t first_shape; // in Model.single_shape if `single`, and otherwise in Model.shape
  int32_t first_slot, slot_count;
  int32_t body;
  int32_t first_state; // -1 if its elements are plain
  bool single;         // their arithmetic is in float
  double unit;         // of length: a power of two near their size; see cluster.h
} Cluster;

// One cluster's view of one node.
typedef struct {
  int32_t node;
  int32_t partial; // where the cluster's force on the node goes in State.partial_force
} Slot;

// A run of one body's clusters and nodes: the unit in which history is summed.
typedef struct {
  int32_t first_cluster, first_node;
} Chunk;

// An element with memory.
typedef struct {
  int32_t node[4], body;
  int32_t nodal[4]; // its body's own at each node, in State.nodal
  double volume;    // at rest
} StatefulTet;

// A face of the surface, or one that erosion may expose.
typedef struct {
  int32_t node[3];          // anticlockwise from outside
  int32_t behind, in_front; // the elements behind it and in front of it, if they can erode; or -1
} Face;

typedef struct {
  Vec3 point, normal; // towards the bodies
  double friction;
} Wall;

typedef struct {
  Face face;
  Curve pressure;
} PressedFace;

typedef struct {
  int32_t node, first_face; // its run of Model.pressed
  Curve drive[3];           // velocity over time, by axis
} LoadedNode;

// A connected part of a body. Contact within one piece is self-contact.
typedef struct {
  double edge;            // typical of its surface
  int32_t friction_class; // row and column of Model.friction
  Vec3 origin;            // a point of it at the start
} Piece;

typedef enum { CONTACT_NONE, CONTACT_PIC, CONTACT_APIC, CONTACT_PATCH } ContactMethod;

typedef struct {
  ContactMethod method;
  int32_t iterations;
  double friction, grid_size;
  double tau; // 0: the step
} ContactSettings;

typedef struct {
  double end;
  double fixed_step; // 0: automatic
  double safety;     // the automatic step over the stable one
  double min_step;   // a stable step below this stops the run
  double max_step;
  double scaled_step; // add mass to keep the step at least this; 0: never
  double history_interval;
} TimeSettings;

typedef struct {
  Vec3 acceleration;
  double rise_time;
} Gravity;

// A rank's model is its own part of the whole. Its arrays go on with copies of what other ranks own
// and it needs, which no pass updates for good. With one rank this is all zero.
typedef struct {
  int32_t nodes, states, volumes; // copies after the rank's own
  int32_t flags;                  // more entries of State.eroded, for the faces of ghosts
  int32_t first_element;          // of the whole model
  int32_t first_own, own;         // its own particles, with ghosts before and after them
  Vec3 *anchor;                   // [own] where they were when the ghosts were chosen

  // If not NULL, the only clusters that `element_forces` takes.
  const int32_t *sweep;
  int32_t sweep_count;
} Copies;

// Ghosts serve until two particles have moved by so many cells relative to each other.
enum { GHOST_SKIN = 2 };

typedef struct {
  int32_t body_count, node_count, element_count, pack_count, cluster_count, slot_count;
  int32_t shape_count, single_shape_count, partial_count, adjacent_count;
  int32_t chunk_count, particle_count, face_count, piece_count, friction_classes;
  int32_t state_count, volume_count, knot_count, wall_count, loaded_count, pressed_count,
      probe_count;
  bool has_element_state, has_nodal_pressure, has_plasticity, has_heating, has_erosion;
  TimeSettings time;
  ContactSettings contact;
  Gravity gravity;
  Copies copies;

  Material *material;   // [bodies]
  int32_t *first_chunk; // [bodies + 1]
  Chunk *chunk;         // [chunks + 1]

  CornerPack *corners;           // [packs]
  ShapePack *shape;              // [shapes]
  SingleShapePack *single_shape; // [single shapes]
  Cluster *cluster;              // [clusters]
  Slot *slot;                    // [slots]
  int32_t *element_origin;       // [elements] place in the user's order

  double *mass;           // [nodes] lumped, before any is added
  uint8_t *fixed;         // [nodes] bit a: the velocity along axis a is held or driven
  int32_t *first_partial; // [nodes + 1] the node's run of State.partial_force
  int32_t *node_origin;   // [nodes] place in the user's order
  int32_t *node_particle; // [nodes] -1 inside a body

  StatefulTet *stateful;   // [solids]
  int32_t *first_adjacent; // [nodes + 1] the node's run of `adjacent`, if there are solids
  int32_t *adjacent;       // [node solids]
  int32_t *first_volume;   // [nodes + 1] one for each body that has solids there

  Knot *knot;           // [knots] of all curves
  Wall *wall;           // [walls]
  LoadedNode *loaded;   // [loaded + 1]
  PressedFace *pressed; // [pressed] three for each face and load
  int32_t *probe_node;  // [probes] -1 if it is another rank's

  // Particles are the nodes of the faces. There are none without contact.
  int32_t *particle_node; // [particles]
  int32_t *first_corner;  // [particles + 1] the particle's run of `corner`
  int32_t *corner;        // [3 faces] 3 f + c for corner c of face f
  Face *face;             // [faces]

  // For the patch method.
  double *thickness;       // [particles] the least height of the tets behind its faces
  int32_t *particle_piece; // [particles]
  Piece *piece;            // [pieces]
  double *friction;        // [friction classes, friction classes]
} Model;

INLINE int32_t corner_node(const Model *m, const Cluster *cluster, int32_t element, int corner) {
  const CornerPack *corners = &m->corners[cluster->first_pack + element / PACK];
  return m->slot[cluster->first_slot + corners->slot[corner][element % PACK]].node;
}

INLINE RestShape rest_shape_in(const Model *m, const Cluster *cluster, int32_t element) {
  int32_t pack = cluster->first_shape + element / PACK, lane = element % PACK;
  if (cluster->single) {
    RestShape rest = PACKED_SHAPE(m->single_shape[pack], lane);
    return enlarged(rest, cluster->unit);
  }
  RestShape rest = PACKED_SHAPE(m->shape[pack], lane);
  return enlarged(rest, cluster->unit);
}

INLINE int32_t swept_count(const Model *m) {
  return m->copies.sweep ? m->copies.sweep_count : m->cluster_count;
}
INLINE int32_t swept_cluster(const Model *m, int32_t i) {
  return m->copies.sweep ? m->copies.sweep[i] : i;
}

enum { FIXED_XYZ = 7 };

INLINE Vec3 constrain(Vec3 v, unsigned fixed) {
  return vec3(fixed & 1 ? 0 : v.x, fixed & 2 ? 0 : v.y, fixed & 4 ? 0 : v.z);
}

INLINE bool uses_transfers(ContactMethod method) {
  return method == CONTACT_APIC || method == CONTACT_PIC;
}

// A history row has sums for each body, then each wall, then each probe.
INLINE int32_t row_width(const Model *m) { return m->body_count + m->wall_count + m->probe_count; }
