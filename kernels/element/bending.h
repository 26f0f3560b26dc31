// The plastic flow of a thread's metal hexes in thin walls, after that of their centres. The
// formulas are in plate_flow.h.
//
// A hex's plastic strain, damage and temperature are its means. Each face, and the worst of its
// free edges, also keeps how far its strain and its damage are above those.
#ifndef BENDING_H
#define BENDING_H

#include "hourglass_yield.h"

// A hex may be this far beyond the parabola, so that round-off does not make it yield.
#define BENDING_TOLERANCE ((Real)1e-5)

PACKED(Hardening)
PACKED(FaceFlow)

typedef struct {
  PackedHourglass strain; // measured from the yield surface's centre, and then what it has lost
  PackedMat3 direction;   // of the centre's flow
  PackedHardening hardening;
  PackedReal log_rate;      // the centre's, or the bending's where only that flows
  PackedReal strength;      // the flow stress at the present rate
  PackedReal excess;        // above 0 where the hex is beyond the parabola
  PackedReal first, second; // the centre's increments: by itself, and with the plates
  PackedReal work;          // per rest volume
  PackedReal damage;        // the mean's increment
  PackedFaceFlow faces;
} Bending;

DEVICE Real centre_stress(const Elements *e, const HexStages *s, int lane) {
  return get_Distortion(&s->centre.distortion, lane).size *
         density_ratio(shape_at(e->shape, lane).volume, get_Geometry(&s->centre.geometry, lane));
}

DEVICE Hourglass shifted_strain(const Elements *e, const HexStages *s, int lane) {
  const Real modulus = (Real)(e->material->kinematic_hardening * e->units->per_stress) *
                       get_Real(&s->centre.integrity, lane);
  const Plates p = plates_at(e, lane);
  const Mat3 plastic = state_matrix(e->hex.plastic_bending + lane);
  Hourglass strain = get_Hourglass(&s->strain, lane);
  strain.bends = mat_sub(strain.bends, mat3(back_strain(p, modulus, plastic.x),
                                            back_strain(p, modulus, plastic.y),
                                            back_strain(p, modulus, plastic.z)));
  return strain;
}

STAGE bool may_yield(const Elements *restrict e, const HexStages *restrict s,
                     const PackedHourglass *restrict strain) {
  PackedReal excess;
  FOR_LANES (lane)
    set_Real(&excess, lane,
             hourglass_excess(plates_at(e, lane), get_Hourglass(strain, lane),
                              centre_stress(e, s, lane), yield_at(e, s, lane)));
  return any_alive_above(e, &excess);
}

// The modulus is the chord's, from the mean strain to the greatest.
STAGE void find_hardening(const Elements *restrict e, const HexStages *restrict s,
                          Bending *restrict b) {
  const double *faces = e->hex.face_strain;
  PackedFlow chord;
  PackedReal yield;
  recall_history(e, &chord);
  FOR_LANES (lane) {
    Flow f = get_Flow(&chord, lane);
    f.increment = rmax(greatest_of_faces(faces + lane), (Real)1e-4);
    set_Flow(&chord, lane, f);
  }
  find_yield(e, &chord, &yield);
  REREAD();
  FOR_LANES (lane) {
    const Real rise = rmax(get_Real(&yield, lane) - (Real)e->state.yield[lane], 0) *
                      (Real)e->units->per_stress * get_Real(&s->centre.integrity, lane);
    set_Hardening(&b->hardening, lane,
                  hardening_of(plates_at(e, lane), get_Mat3(&b->direction, lane),
                               rise / get_Flow(&chord, lane).increment,
                               state_vector(faces + lane, 0), state_vector(faces + lane, 3)));
  }
}

DEVICE Aligned aligned_at(const Elements *e, const Bending *b, int lane) {
  return aligned_with(plates_at(e, lane), get_Mat3(&b->direction, lane),
                      get_Hourglass(&b->strain, lane).bends);
}

STAGE void follow_hardening_centre(const Elements *restrict e, const HexStages *restrict s,
                                   Bending *restrict b) {
  FOR_LANES (lane)
    set_Hourglass(&b->strain, lane,
                  follow_flow(plates_at(e, lane), get_Hourglass(&b->strain, lane),
                              get_Mat3(&b->direction, lane), get_Hardening(&b->hardening, lane),
                              get_Real(&b->first, lane), get_Real(&s->centre.kept, lane)));
}

// Finds the flow stress at the rate of the bending, as that of a fibre two thirds of the way to a
// face, which has the section's moment if hardening is linear. Returns whether any lane yields.
STAGE bool find_strength(const Elements *restrict e, const HexStages *restrict s,
                         Bending *restrict b) {
  PackedReal demand;
  FOR_LANES (lane)
    set_Real(&demand, lane,
             bending_demand(plates_at(e, lane), get_Hourglass(&b->strain, lane),
                            aligned_at(e, b, lane), get_Hardening(&b->hardening, lane),
                            centre_stress(e, s, lane)));
  FOR_LANES (lane) {
    const Real strength = rmax(yield_at(e, s, lane), centre_stress(e, s, lane));
    set_Real(&b->strength, lane, strength);
    set_Real(&b->excess, lane, get_Real(&demand, lane) - (1 + BENDING_TOLERANCE) * strength);
  }
  if (!any_alive_above(e, &b->excess)) return false;
  PackedFlow fibre;
  recall_history(e, &fibre);
  FOR_LANES (lane) {
    const Real unit = (Real)e->units->stress / get_Real(&s->centre.integrity, lane);
    Flow f = get_Flow(&fibre, lane);
    f.trial = unit * get_Real(&demand, lane);
    f.stiffness = unit * plates_at(e, lane).young;
    f.increment = (f.trial - (Real)e->state.yield[lane]) / f.stiffness;
    f.residual = get_Real(&b->excess, lane) > 0 ? INFINITY : 0;
    set_Flow(&fibre, lane, f);
  }
  search_flow(e, &fibre);
  REREAD();
  FOR_LANES (lane) {
    const bool yields = get_Real(&b->excess, lane) > 0;
    const Real unit = (Real)e->units->per_stress * get_Real(&s->centre.integrity, lane);
    const Real before = get_Real(&b->strength, lane);
    const Flow f = get_Flow(&fibre, lane);
    set_Real(&b->strength, lane, yields ? rmax(unit * returned_stress(f), before) : before);
    set_Real(&b->log_rate, lane,
             get_Real(&b->first, lane) > 0 ? get_Real(&b->log_rate, lane) : f.log_rate);
  }
  return true;
}

STAGE void return_plates(const Elements *restrict e, const HexStages *restrict s,
                         Bending *restrict b) {
  FOR_LANES (lane) {
    const bool yields = get_Real(&b->excess, lane) > 0;
    const Slips slips =
        parabola_slips(aligned_at(e, b, lane), get_Hardening(&b->hardening, lane),
                       centre_stress(e, s, lane), get_Real(&b->strength, lane) + (Real)1e-18);
    set_Hourglass(&b->strain, lane,
                  slipped(get_Hourglass(&b->strain, lane), scale(yields ? 1 : 0, slips.plates),
                          get_Mat3(&b->direction, lane)));
    set_Real(&b->second, lane, yields ? slips.centre : 0);
  }
  FOR_LANES (lane) {
    const Real strength = get_Real(&b->excess, lane) > 0 ? get_Real(&b->strength, lane) : INFINITY;
    set_Hourglass(&b->strain, lane,
                  return_hourglass(plates_at(e, lane), get_Hourglass(&b->strain, lane),
                                   get_Hardening(&b->hardening, lane), strength));
  }
}

// The centre takes its share of the plates' flow. `back` is NULL unless its yield surface moves.
DEVICE void flow_with_plates(const Elements *e, HexStages *s, Bending *b, PackedSym3 *back) {
  Stages *centre = &s->centre;
  centre->excess = b->second;
  pose_flow(e, centre);
  FOR_LANES (lane) {
    Flow f = get_Flow(&centre->flow, lane);
    f.increment = get_Real(&b->second, lane);
    set_Flow(&centre->flow, lane, f);
  }
  FOR_LANES (lane)
    set_Real(&b->work, lane,
             get_Real(&b->work, lane) +
                 (Real)e->units->per_stress *
                     if_flowing(centre, lane, plastic_work(centre, lane), 0));
  if (back)
    move_surface(e, &s->edges, centre, back);
  else
    return_to_yield(e, centre);
}

STAGE void strain_faces(const Elements *restrict e, Bending *restrict b) {
  FOR_LANES (lane)
    set_FaceFlow(&b->faces, lane,
                 face_flow(plates_at(e, lane), get_Mat3(&b->direction, lane),
                           get_Real(&b->first, lane) + get_Real(&b->second, lane),
                           get_Hourglass(&b->strain, lane).bends));
  double *faces = e->hex.face_strain, *strain = e->state.strain;
  FOR_LANES (lane) {
    const FaceFlow f = get_FaceFlow(&b->faces, lane);
    const Vec3 mean = all3(get_Real(&b->first, lane) + get_Real(&b->second, lane) + f.added);
    add_to_state(faces + lane, 0, sub(f.ahead, mean));
    add_to_state(faces + lane, 3, sub(f.behind, mean));
    strain[lane] += f.added;
  }
}

// What the centre's own flow has not already added to the mean plastic strain.
DEVICE Real bending_strain(const Bending *b, int lane) {
  return get_Real(&b->second, lane) + get_FaceFlow(&b->faces, lane).added;
}

// The damage of an increment, where bending adds a tension to the mean stress.
DEVICE void damage_at(const Elements *e, const HexStages *s, const Bending *b,
                      const PackedReal *increment, const PackedReal *tension, PackedReal *damage) {
  PackedFlow flow;
  PackedReal pressure;
  FOR_LANES (lane) {
    const Flow f = {get_Real(&b->strength, lane),
                    0,
                    0,
                    (Real)e->state.temperature[lane],
                    get_Real(increment, lane),
                    0,
                    get_Real(&b->log_rate, lane),
                    0};
    set_Flow(&flow, lane, f);
    set_Real(&pressure, lane,
             get_Pressure(&s->centre.pressure, lane).value - get_Real(tension, lane));
  }
  find_damage(e, &flow, &pressure, damage);
  FOR_LANES (lane)
    set_Real(damage, lane, get_Real(increment, lane) > 0 ? get_Real(damage, lane) : 0);
}

// What bending adds to the mean stress at the faces ξ, η, ζ = 1.
DEVICE Vec3 face_tensions(const Elements *e, const HexStages *s, int lane) {
  const Mat3 rows =
      transpose(plate_stresses(plates_at(e, lane), get_Hourglass(&s->strain, lane).bends));
  return scale(1 / (3 * SHAPE_FACTOR), add(rows.x, rows.y));
}

// Bending pulls one face and presses the other, so each has its own triaxiality.
STAGE void damage_faces(const Elements *restrict e, const HexStages *restrict s,
                        Bending *restrict b) {
  PackedReal increment, tension = ZERO, mean, damage;
  FOR_LANES (lane) set_Real(&increment, lane, get_Real(&b->first, lane) + bending_strain(b, lane));
  damage_at(e, s, b, &increment, &tension, &mean);
  FOR_LANES (lane)
    e->state.damage[lane] += get_Real(&mean, lane) * bending_strain(b, lane) /
                             (get_Real(&increment, lane) + (Real)1e-30);
  UNROLL
  for (int face = 0; face < FACE_ROWS; face++) {
    if (!lanes_bending(e, bits_counting(face))) continue;
    REREAD();
    FOR_LANES (lane) {
      const FaceFlow f = get_FaceFlow(&b->faces, lane);
      set_Real(&increment, lane, component(face < 3 ? f.ahead : f.behind, face % 3));
      set_Real(&tension, lane,
               component(face_tensions(e, s, lane), face % 3) * (face < 3 ? 1 : -1));
    }
    damage_at(e, s, b, &increment, &tension, &damage);
    FOR_LANES (lane)
      e->hex.face_damage[face * PACK + lane] += get_Real(&damage, lane) - get_Real(&mean, lane);
  }
  b->damage = mean;
}

// An edge has the triaxiality of the free face that is pulled the most. Few lanes have such edges,
// so they are taken one at a time.
STAGE void wear_edges(const Elements *restrict e, const HexStages *restrict s,
                      const Bending *restrict b) {
  const uint32_t edged = lanes_with_free_edges(e);
  if (!edged) return;
  PackedReal increment = ZERO, tension = ZERO, damage;
  for (uint32_t lanes = edged; lanes; lanes &= lanes - 1) {
    const int lane = lowest_bit(lanes);
    const uint32_t faces = free_faces(e->hex.bending[lane]);
    const Plates p = plates_at(e, lane);
    const Real centre = get_Real(&b->first, lane) + get_Real(&b->second, lane);
    const Mat3 direction = get_Mat3(&b->direction, lane),
               lost = get_Hourglass(&b->strain, lane).bends;
    const Vec3 tensions = face_tensions(e, s, lane);
    Real most = 0, pull = -INFINITY;
    for (uint32_t corner = 0; corner < 8; corner++) {
      if (corner & ~free_both_ways(faces)) continue;
      const Vec3 at = towards_corner(faces, corner);
      most = rmax(edge_flow(p, direction, centre, lost, at), most);
      pull = rmax(greatest(multiply3(at, tensions)), pull);
    }
    e->hex.face_strain[EDGE_ROW * PACK + lane] +=
        most - centre - get_FaceFlow(&b->faces, lane).added;
    set_Real(&increment, lane, most);
    set_Real(&tension, lane, pull);
  }
  if (!fractures(e->material)) return;
  damage_at(e, s, b, &increment, &tension, &damage);
  for (int lane = 0; lane < WIDTH; lane++)
    if (edged >> lane & 1)
      e->hex.face_damage[EDGE_ROW * PACK + lane] +=
          get_Real(&damage, lane) - get_Real(&b->damage, lane);
}

// Plastic work warms the hex, and its mean strain hardens it.
STAGE void harden_hexes(const Elements *restrict e, const Bending *restrict b, bool yielded) {
  PackedReal value;
  if (heats(e->material)) {
    FOR_LANES (lane) set_Real(&value, lane, (Real)e->units->stress * get_Real(&b->work, lane));
    heat_by(e, &value);
  }
  if (e->material->critical_damage > 0) {
    FOR_LANES (lane) set_Real(&value, lane, bending_strain(b, lane));
    damage_strain(e, &value);
  }
  if (!yielded) return;
  PackedFlow now;
  recall_history(e, &now);
  keep_yield(e, &now, &b->excess);
}

// A hex meets a criterion of failure as soon as one of its faces or edges does.
STAGE void fail_in_bending(const Elements *restrict e, const HexStages *restrict s,
                           const Bending *restrict b) {
  for (int lane = 0; lane < WIDTH; lane++) {
    if (is_dead(e, lane)) continue;
    const bool fails = hex_wear(e->material, e->state, e->hex, lane) >= 1;
    if (softens(e->material))
      soften_lane(e, &s->centre, lane, fails,
                  bending_strain(b, lane) * get_Real(&s->centre.j, lane),
                  e->units->stress * rmax(get_Real(&b->work, lane), 0));
    else
      e->state.failed[lane] |= fails;
  }
}

// Returns whether the centre flowed once more.
DEVICE bool flow_in_bending(const Elements *e, HexStages *s, Bending *b, bool flowed,
                            PackedSym3 *back) {
  FOR_LANES (lane) {
    set_Real(&b->first, lane, flowed ? get_Real(&s->centre.increment, lane) : 0);
    set_Real(&b->log_rate, lane, flowed ? get_Flow(&s->centre.flow, lane).log_rate : 0);
    set_Real(&b->second, lane, 0);
  }
  FOR_DEAD_LANES (lane, e) set_Real(&b->first, (int)lane, 0);
  find_direction(e, s, &b->direction);
  find_hardening(e, s, b);
  if (flowed) follow_hardening_centre(e, s, b);
  REREAD();
  const bool yielded = find_strength(e, s, b);
  if (!flowed && !yielded) return false;
  REREAD();
  if (yielded) return_plates(e, s, b);

  // A yield surface that moves takes up a part of the excess.
  const Real moving = (Real)(e->material->kinematic_hardening * e->units->per_stress);
  REREAD();
  if (back)
    FOR_LANES (lane)
      set_Hourglass(
          &b->strain, lane,
          hourglass_scale(3 / (3 + moving), hourglass_sub(shifted_strain(e, s, lane),
                                                          get_Hourglass(&b->strain, lane))));
  else
    FOR_LANES (lane)
      set_Hourglass(
          &b->strain, lane,
          hourglass_sub(get_Hourglass(&s->strain, lane), get_Hourglass(&b->strain, lane)));
  lose_strain(e, s, &b->strain, &b->work);
  REREAD();
  strain_faces(e, b);
  if (fractures(e->material)) damage_faces(e, s, b);
  REREAD();
  if (has_damage(e->material)) wear_edges(e, s, b);
  REREAD();
  if (yielded) flow_with_plates(e, s, b, back);
  harden_hexes(e, b, yielded);
  if (has_damage(e->material) || softens(e->material)) fail_in_bending(e, s, b);
  return yielded;
}

DEVICE void bend_walls(const Elements *e, HexStages *s, bool flowed) {
  const bool kinematic = e->general && e->material->kinematic_hardening > 0;
  if (!flowed && !kinematic && !may_yield(e, s, &s->strain)) return;
  Bending b;
  PackedSym3 back;
  if (kinematic) {
    shift_trial(e, &s->edges, &s->centre, &back);
    FOR_LANES (lane) set_Hourglass(&b.strain, lane, shifted_strain(e, s, lane));
  } else {
    b.strain = s->strain;
  }
  const bool again = (flowed || !kinematic || may_yield(e, s, &b.strain)) &&
                     flow_in_bending(e, s, &b, flowed, kinematic ? &back : NULL);
  if (kinematic) shift_back(e, &s->centre, &back, again);
}

// `flowed` says whether any lane's centre has flowed in this step. Each of the two ways takes the
// other's lanes for dead.
DEVICE void bend_metal(const Elements *e, HexStages *s, bool flowed) {
  const uint32_t walls = lanes_bending(e, ANY_AXIS);
  Elements some = *e;
  some.dead = e->dead | walls;
  if (some.dead != ALL_LANES) yield_in_hourglass(&some, s, flowed);
  some.dead = ALL_LANES & ~walls;
  if (walls) bend_walls(&some, s, flowed);
}

#endif
