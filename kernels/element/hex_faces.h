// A hex away from its centre: the stress that bending adds there, and how near its faces and edges
// are to failure.
#ifndef HEX_FACES_H
#define HEX_FACES_H

#include "damage.h"
#include "plate_flow.h"

// Of a lane's rows for the faces, which are each above or below the mean.
INLINE Real greatest_of_faces(const double *lane) {
  return rmax(greatest(max3(state_vector(lane, 0), state_vector(lane, 3))), 0);
}

// These take a hex's Model.bending, and give a bit for each face.
INLINE uint32_t free_faces(uint32_t bending) { return bending >> FIRST_FREE_BIT; }

// Only the free faces and those across a thin wall count towards failure.
INLINE uint32_t counted_faces(uint32_t bending) {
  return free_faces(bending) | (bending & ANY_AXIS) | (bending & ANY_AXIS) << 3;
}

// The bits of Model.bending that make a face count.
INLINE uint32_t bits_counting(int face) { return 1U << face % 3 | 1U << (FIRST_FREE_BIT + face); }

// Whether two of its free faces meet.
INLINE bool has_free_edge(uint32_t bending) {
  const uint32_t axes = (free_faces(bending) | free_faces(bending) >> 3) & ANY_AXIS;
  return (axes & (axes - 1)) != 0;
}

INLINE uint32_t free_both_ways(uint32_t faces) { return faces & faces >> 3 & ANY_AXIS; }

// The point that lies on these faces. The bits of `corner` choose between opposite ones.
INLINE Vec3 towards_corner(uint32_t faces, uint32_t corner) {
  const uint32_t both = free_both_ways(faces);
  return sub(bending_plates(faces & ~(both & ~corner)),
             bending_plates(faces >> 3 & ~(both & corner)));
}

INLINE Real greatest_counted(const double *lane, uint32_t bending) {
  const uint32_t faces = counted_faces(bending);
  const Vec3 both = max3(multiply3(bending_plates(faces), state_vector(lane, 0)),
                         multiply3(bending_plates(faces >> 3), state_vector(lane, 3)));
  return rmax(greatest(both), rmax((Real)lane[EDGE_ROW * PACK], 0));
}

// A metal hex's way to failure, from 0 to 1, by the nearer criterion at its worst face or edge.
INLINE double hex_wear(const Material *m, ElementState state, HexState hex, int lane) {
  return wear_of(m, state, lane, greatest_counted(hex.face_strain + lane, hex.bending[lane]),
                 fractures(m) ? greatest_counted(hex.face_damage + lane, hex.bending[lane]) : 0);
}

// A fluid's hourglass modes are only damped, and a recoverable foam's keep the modulus that it has
// at rest. Neither is a stress that the material would have.
INLINE bool shows_bending(const Material *m) {
  return m->kind != MATERIAL_fluid && m->kind != MATERIAL_recoverable_foam;
}

// A plate's tensor in space, given its two edges.
INLINE Mat3 plate_in_space(Vec3 a, Vec3 b, Vec3 plate, Real shear) {
  const Vec3 first = scale(1 / norm(a), a), across = tangential(b, first);
  const Sym3 local = {plate.x, plate.y, 0, shear * plate.z, 0, 0};
  return full(transformed(mat3(first, scale(1 / norm(across), across), zero3()), local));
}

// The sum of the plates and the warp at a point, in space. `shear` takes each plate's third
// component to a tensor's.
INLINE Sym3 hourglass_at(Mat3 edges, Hourglass h, Vec3 shear, Vec3 at) {
  const Mat3 m = scale_columns(at, h.bends);
  const Vec3 warp = multiply3(h.warp, vec3(at.y * at.z, at.z * at.x, at.x * at.y));
  return symmetric(
      mat_add(mat_add(plate_in_space(edges.y, edges.z, add(m.x, vec3(warp.y, 0, 0)), shear.x),
                      plate_in_space(edges.z, edges.x, add(m.y, vec3(warp.z, 0, 0)), shear.y)),
              plate_in_space(edges.x, edges.y, add(m.z, vec3(warp.x, 0, 0)), shear.z)));
}

// The mean edges, with the strain of bending at a point.
INLINE Mat3 edges_at(Mat3 edges, Plates p, Hourglass strain, Vec3 at) {
  const Sym3 more = hourglass_at(edges, strain, scale((Real)0.5, root3(p.shear)), at);
  return mat_add_product(edges, full(more), edges);
}

// The most von Mises stress that any point of a hex can have, in the body's units. The stresses of
// the centre and of the plates show what the rate of strain adds to the yield stress.
INLINE Real outer_strength(const Material *m, const Knot *knots, const Units *units,
                           ElementState state, HexState hex, int lane, Real centre, Real plates2) {
  if (!dissipates(m)) return INFINITY;
  const Real yield = (Real)state.yield[lane];
  if (!is_metal(m)) return rmax((Real)units->per_stress * yield, centre);
  const Real unit = (Real)units->per_stress * integrity_of(m, state, lane);
  const Real strain =
      (Real)(state.strain[lane] - (m->critical_damage > 0 ? state.damaged_strain[lane] : 0));
  const Real more = greatest_of_faces(hex.face_strain + lane);
  const Real outer =
      yield_stress(m, knots, strain + more, heats(m) ? (Real)state.temperature[lane] : 0);
  const Real rise = unit * (rmax(outer - yield, 0) + (Real)m->kinematic_hardening * more);
  return rmax(rmax(unit * yield, centre), (sqrt(plates2) - rise / 2) / SHAPE_FACTOR) + rise;
}

// The plates' stress is linear, and so overstates that of a point which has yielded.
INLINE Sym3 stress_at(Sym3 centre, Mat3 edges, Plates p, Hourglass strain, Real strength, Vec3 at) {
  const Sym3 bending =
      hourglass_at(edges, hourglass_stress(p, strain), divide3(all3(1), root3(p.shear)), at);
  const Mat3 mean = mat_diagonal(trace(centre) * (Real)(1. / 3));
  const Mat3 rest = mat_add(mat_sub(full(centre), mean), full(bending));
  const Real size = von_mises(symmetric(rest)), part = strength / size;
  return symmetric(mat_add(mean, mat_scale(size > strength ? part : 1, rest)));
}

#endif
