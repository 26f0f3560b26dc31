// How the plates of hourglass.h yield, in the units of pack.h.
//
// A plate's stress is linear across the hex, and stands for the moment of the true one. If its
// value at a face is s, and the centre has n times the flow stress σ along the same direction, the
// section is fully plastic at s = 3/2 σ (1 - n²). Flow is normal to that parabola: the centre takes
// n times the faces' strain. At the corner n = 1 all of the hex flows one way, and the strain may
// vary across it by as much as the centre's without changing the stress.
//
// Hardening adds to s as the faces' plastic strains exceed the mean. For the modulus H, half of
// their difference g adds H g along the flow, and their mean excess d adds H d / 2 either way.
#ifndef PLATE_FLOW_H
#define PLATE_FLOW_H

#include "hourglass.h"

#define SHAPE_FACTOR ((Real)1.5) // of a rectangle: its plastic moment over that at first yield

// A strain whose components are in the basis of the edges and its dual, as the plates see it.
INLINE Mat3 in_plates(Plates p, Mat3 n) {
  const Mat3 c = mat_mul(full(p.products), n);
  return from_covariant(p, vec3(c.y.y, c.z.z, c.x.x), vec3(c.z.z, c.x.x, c.y.y),
                        vec3(c.z.y + c.y.z, c.x.z + c.z.x, c.y.x + c.x.y));
}

// The stress with which a plate of modulus 1 that keeps its volume would resist a strain. Its
// product with that strain is the square of the equivalent strain.
INLINE Vec3 isochoric_stress(Real shear, Vec3 e) {
  return scale((Real)(1. / 3), vec3(4 * e.x + 2 * e.y, 4 * e.y + 2 * e.x, shear * e.z));
}

// The products of two sets of plastic strains, plate by plate.
INLINE Vec3 plastic_dots(Plates p, Mat3 a, Mat3 b) {
  return vec3(dot(isochoric_stress(p.shear.x, a.x), b.x),
              dot(isochoric_stress(p.shear.y, a.y), b.y),
              dot(isochoric_stress(p.shear.z, a.z), b.z));
}

// The elastic strain whose stress is the back stress of Prager's rule.
INLINE Vec3 back_strain(Plates p, Real modulus, Vec3 plastic) {
  const Vec3 s = scale(modulus, isochoric_stress(1, plastic));
  return vec3((s.x - p.poisson * s.y) / p.young, (s.y - p.poisson * s.x) / p.young, s.z);
}

INLINE Real plate_stress2(Plates p, Real shear, Vec3 strain) {
  const Vec3 s = plate_stress(p, shear, strain);
  return s.x * (s.x - s.y) + s.y * s.y + 3 * s.z * strain.z;
}

// The squares of the plates' von Mises stresses.
INLINE Vec3 plate_stresses2(Plates p, Mat3 strain) {
  return vec3(plate_stress2(p, p.shear.x, strain.x), plate_stress2(p, p.shear.y, strain.y),
              plate_stress2(p, p.shear.z, strain.z));
}

// The flow stress at which the warp would just be fully plastic. It varies along two axes.
INLINE Real warp_demand(Plates p, Vec3 warp) {
  return p.young * largest_magnitude(warp) * (1 / square(SHAPE_FACTOR));
}

// This is above 0 if any part of the hex might yield, given the centre's von Mises stress.
INLINE Real hourglass_excess(Plates p, Hourglass e, Real centre, Real yield) {
  const Real room = SHAPE_FACTOR * rmax(square(yield) - square(centre), 0);
  return rmax(sum_of(plate_stresses2(p, e.bends)) * square(yield) - square(room),
              warp_demand(p, e.warp) - yield);
}

// What hardening adds to each plate's stress: along the centre's flow, and in any direction.
typedef struct {
  Vec3 modulus, along, around;
} Hardening;

// `ahead` and `behind` are how far the faces' plastic strains exceed the mean. A plate hardens
// along only that part of the direction which lies in its plane.
INLINE Hardening hardening_of(Plates p, Mat3 direction, Real modulus, Vec3 ahead, Vec3 behind) {
  const Vec3 in_plane = scale(modulus, plastic_dots(p, direction, direction));
  const Hardening h = {in_plane, multiply3(in_plane, scale((Real)0.5, sub(ahead, behind))),
                       max3(scale(modulus / 4, add(ahead, behind)), zero3())};
  return h;
}

// Each plate's stress along the centre's flow, and the modulus with which flow relaxes that.
typedef struct {
  Vec3 stress, stiffness;
} Aligned;

INLINE Aligned aligned_with(Plates p, Mat3 direction, Mat3 strain) {
  const Mat3 stress = plate_stresses(p, direction);
  const Aligned a = {column_dots(stress, strain),
                     add(column_dots(stress, direction), all3((Real)1e-12))};
  return a;
}

INLINE Hourglass slipped(Hourglass e, Vec3 slips, Mat3 direction) {
  e.bends = mat_sub(e.bends, scale_columns(slips, direction));
  return e;
}

// At the parabola's corner, the plates lose their stress along the flow, by up to the centre's
// increment of strain.
INLINE Vec3 free_slips(Aligned a, Real increment) {
  return clamp3(divide3(a.stress, a.stiffness), all3(-increment), all3(increment));
}

// The same for plates that harden. The centre's radial return shrinks all that is left by `kept`,
// as it does any change of direction, but for what hardening holds.
INLINE Hourglass follow_flow(Plates p, Hourglass e, Mat3 direction, Hardening h, Real increment,
                             Real kept) {
  const Aligned a = aligned_with(p, direction, e.bends),
                beyond = {sub(a.stress, h.along), add(a.stiffness, h.modulus)};
  const Vec3 slips = free_slips(beyond, increment),
             left = sub(a.stress, multiply3(a.stiffness, slips));
  const Vec3 held =
      clamp3(add(h.along, multiply3(h.modulus, slips)), min3(left, zero3()), max3(left, zero3()));
  return slipped(hourglass_scale(kept, slipped(e, slips, direction)),
                 scale(kept - 1, divide3(held, a.stiffness)), direction);
}

// The stresses along the flow that hardening does not account for.
INLINE Vec3 unhardened(Aligned a, Hardening h) {
  const Vec3 low = min3(sub(h.along, h.around), zero3()),
             high = max3(add(h.along, h.around), zero3());
  return sub(a.stress, clamp3(a.stress, low, high));
}

// The flow stress at which the hex would just be fully plastic. The three plates' stresses along
// the flow are the components of one gradient.
INLINE Real bending_demand(Plates p, Hourglass e, Aligned a, Hardening h, Real centre) {
  const Real half = norm(unhardened(a, h)) * (1 / (2 * SHAPE_FACTOR));
  const Real alone = greatest(sub(root3(plate_stresses2(p, e.bends)), h.around));
  return rmax(half + sqrt(square(half) + square(centre)),
              rmax(alone * (1 / SHAPE_FACTOR), warp_demand(p, e.warp)));
}

// The plastic strains along the flow that take the plates and the centre back to the parabola.
typedef struct {
  Vec3 plates;
  Real centre;
} Slips;

// One of Newton's steps, which stays outside. The next time step takes what it leaves.
INLINE Slips parabola_slips(Aligned a, Hardening h, Real centre, Real strength) {
  const Vec3 stress = unhardened(a, h);
  const Real size = norm(stress), n = centre / strength;
  const Vec3 normal = scale(1 / (size + (Real)1e-30), stress);
  const Real excess = rmax(size - SHAPE_FACTOR * strength * rmax(1 - n * n, 0), 0);
  const Real slip = excess / (dot(multiply3(normal, normal), a.stiffness) +
                              6 * SHAPE_FACTOR * n * n + (Real)1e-12);
  const Slips slips = {scale(slip, normal), n * slip * strength / (strength + 3 * slip)};
  return slips;
}

// Flow normal to von Mises's surface in plane stress, again by one of Newton's steps.
INLINE Vec3 return_plate(Plates p, Real shear, Vec3 strain, Real limit) {
  const Vec3 s = plate_stress(p, shear, strain);
  const Vec3 normal = vec3(s.x - s.y / 2, s.y - s.x / 2, 3 * strain.z); // times the stress
  const Real size = sqrt(rmax(dot(normal, s), 0));
  const Real slip = (size - limit) * size / dot(normal, plate_stress(p, shear, normal));
  return add_scaled(strain, size > limit ? -slip : 0, normal);
}

INLINE Vec3 limit_warp(Plates p, Vec3 warp, Real strength) {
  const Real most = square(SHAPE_FACTOR) * strength / p.young;
  return clamp3(warp, all3(-most), all3(most));
}

INLINE Hourglass return_hourglass(Plates p, Hourglass e, Hardening h, Real strength) {
  const Vec3 limit = add(all3(SHAPE_FACTOR * strength), h.around);
  const Hourglass returned = {mat3(return_plate(p, p.shear.x, e.bends.x, limit.x),
                                   return_plate(p, p.shear.y, e.bends.y, limit.y),
                                   return_plate(p, p.shear.z, e.bends.z, limit.z)),
                              limit_warp(p, e.warp, strength)};
  return returned;
}

// A cheaper return, in which each plate's strain only shrinks.
INLINE Hourglass limit_hourglass(Plates p, Hourglass e, Real strength) {
  const Vec3 limit = all3(SHAPE_FACTOR * strength + (Real)1e-30);
  const Vec3 parts = divide3(limit, max3(root3(plate_stresses2(p, e.bends)), limit));
  const Hourglass limited = {scale_columns(parts, e.bends), limit_warp(p, e.warp, strength)};
  return limited;
}

// Increments of equivalent plastic strain: at the faces, and what bending adds to the hex's mean.
typedef struct {
  Vec3 ahead, behind;
  Real added;
} FaceFlow;

// Where two faces flow by b on average and the centre by c < b, the flow changes sign between them,
// and the mean of its size is c + (b - c)² / 2b.
INLINE FaceFlow face_flow(Plates p, Mat3 direction, Real centre, Mat3 lost) {
  const Vec3 even = add(all3(square(centre)), plastic_dots(p, lost, lost)),
             odd = scale(2 * centre, plastic_dots(p, lost, direction));
  const Vec3 ahead = root3(add(even, odd)), behind = root3(sub(even, odd));
  const Vec3 b = scale((Real)0.5, add(ahead, behind)), over = max3(sub(b, all3(centre)), zero3());
  const FaceFlow f = {ahead, behind,
                      norm(divide3(multiply3(over, over), add_scaled(all3((Real)1e-30), 2, b)))};
  return f;
}

// The increment at a point on a free edge, where the plates' normal strains add up. The third of
// each plate's keeps its volume.
INLINE Real edge_flow(Plates p, Mat3 direction, Real centre, Mat3 lost, Vec3 at) {
  const Mat3 e = scale_columns(at, lost);
  const Vec3 normal = vec3(e.y.y + e.z.x - e.x.x - e.x.y, e.z.y + e.x.x - e.y.x - e.y.y,
                           e.x.y + e.y.x - e.z.x - e.z.y);
  return sqrt(rmax(square(centre) + 2 * centre * sum_of(plastic_dots(p, e, direction)) +
                       (Real)(2. / 3) * norm2(normal),
                   0));
}

#endif
