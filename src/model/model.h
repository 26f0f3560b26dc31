// The constant model in host memory, and the stages that build it.
#pragma once

#include "chosen_faces.h"
#include "element/cluster.h"
#include "overlap.h"
#include "user_order.h"

// What a tie found on each of its sides.
typedef struct {
  int32_t nodes[2], unmatched[2];
  int64_t example[2]; // the number of a node that found no partner
  double selected_area[2], area;
} TieReport;

typedef struct {
  Pool pool;
  Pool maps; // the orders, the origins and the units, which the first of several ranks keeps
  Model model;
  UserOrder user_order;
  double stable_step;               // that the fastest element alone would allow at the start
  int32_t fastest_element;          // in the assembly's order
  Overlaps overlaps;                // at the start
  int32_t *inner_faces;             // [pressures] how many that it lists are not on the surface
  TieReport *ties;                  // [ties]
  Places plane_bodies[MOST_PLANES]; // whose faces lie in each plane of symmetry
  int32_t *part_state;              // [parts] its first state, or -1
} HostModel;

// Each stage fills its own arrays of the model.
aug_status build_clusters(const Assembly *assembly, const Ordering *ordering, int32_t cluster_size,
                          HostModel *host, aug_error *error);
aug_status build_units(const Assembly *assembly, HostModel *host, aug_error *error);
aug_status build_stateful(const Assembly *assembly, const Ordering *ordering, Backend *sorter,
                          HostModel *host, aug_error *error);
aug_status build_volumes(HostModel *host, aug_error *error); // after the clusters
aug_status build_loads(const Assembly *assembly, const Ordering *ordering, FaceChooser *chooser,
                       HostModel *host, aug_error *error);
aug_status build_probes(const Scene *scene, const Assembly *assembly, const Ordering *ordering,
                        HostModel *host, aug_error *error);
aug_status build_particles(const Scene *scene, const Assembly *assembly, const Ordering *ordering,
                           Surface surface, const Surface *hidden, HostModel *host,
                           aug_error *error);
aug_status build_pieces(const Scene *scene, const Assembly *assembly, const Ordering *ordering,
                        const Surface *surface, const int32_t *node_piece, HostModel *host,
                        aug_error *error);

aug_status find_symmetry(const Assembly *assembly, const Ordering *ordering, const Surface *surface,
                         const int32_t *node_piece, HostModel *host, aug_error *error);

aug_status build_supports(const Scene *scene, const Assembly *assembly, HostModel *host,
                          aug_error *error); // after the loads
aug_status build_obstacles(const Scene *scene, const Assembly *assembly, const Ordering *ordering,
                           HostModel *host, aug_error *error); // after the rigid bodies
aug_status build_scope(const Scene *scene, const Assembly *assembly, const Ordering *ordering,
                       HostModel *host, aug_error *error); // after the particles
aug_status build_rigids(const Assembly *assembly, const Ordering *ordering, HostModel *host,
                        aug_error *error);
aug_status build_ties(const Scene *scene, FaceChooser *chooser, HostModel *host, aug_error *error);
aug_status bundle_rigids(const Ordering *ordering, const Assembly *assembly, HostModel *host,
                         aug_error *error); // after the loads and the ties

// Stages that a rank repeats for its own part.
aug_status cut_chunks(Model *model, Pool *pool, aug_error *error);
void index_faces(Model *model); // counts the outer ones, and fills a zeroed list of corners

// One more than the highest of its nodes that the model owns.
int32_t node_bound(const Model *model, const Cluster *cluster);

// For elements in the solver's order. A stateless one gives -1.
int32_t state_of_element(const Assembly *assembly, const HostModel *host, int32_t element);
Face erodible_face(const Assembly *assembly, const HostModel *host, const SurfaceFace *face);
