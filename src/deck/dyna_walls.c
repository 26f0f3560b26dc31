// LS-DYNA's rigid walls.
#include "dyna.h"

static void check_tracked_nodes(Dyna *y, const Fields *f) {
  Deck *d = y->deck;
  const Region tracked = nodes_in_set(y, f, id_of(y, f, "nsid", ID_SET));
  bool all = REAL("nsidex") == 0 && REAL("boxid") == 0;
  FOR_ITEMS (body, d->bodies) {
    size_t count = 0;
    FOR_ITEMS (node, body->nodes) count += find_place(&tracked.nodes, *node) >= 0;
    all &= count == body->nodes.count;
    if (body->rigid && count && !y->walls_stop_rigids)
      approximate(d, f->origin, "it also stops rigid bodies, as with RWPNAL = 1");
  }
  if (!all) approximate(d, f->origin, "it stops every node, and not only those that it names");
}

// A finite one begins at its tail, and ours is about its centre.
static const char *say_flat(Dyna *y, const Fields *f, Vec3 tail, Vec3 normal) {
  const Vec3 along = unit(tangential(sub(point_from(y, f, "xhev"), tail), normal));
  const double length = REAL("lenl"), width = REAL("lenm");
  if ((length > 0) != (width > 0))
    refuse(y->deck, f->origin, "a wall that ends in only one direction is not supported");
  if (!(length > 0))
    return say(y->deck, "point: " VECTOR ", normal: " VECTOR, XYZ(tail), XYZ(normal));
  const Vec3 centre =
      add_scaled(add_scaled(tail, length / 2, along), width / 2, cross(normal, along));
  return say(y->deck, "point: " VECTOR ", normal: " VECTOR ", size: [%g, %g], along: " VECTOR,
             XYZ(centre), XYZ(normal), length, width, XYZ(along));
}

// A cylinder's tail is on its top, and it reaches back from there.
static const char *say_shape(Dyna *y, const Fields *f, Vec3 tail, Vec3 normal) {
  if (keyword_has(f->record, "_SPHERE"))
    return say(y->deck, "point: " VECTOR ", sphere: {radius: %g}", XYZ(tail), REAL("radius"));
  if (!keyword_has(f->record, "_CYLINDER")) return say_flat(y, f, tail, normal);
  const double length = rmax(REAL("lencyl"), 0);
  const Vec3 centre = add_scaled(tail, -length / 2, normal);
  return say(y->deck, "point: " VECTOR ", cylinder: {radius: %g, axis: " VECTOR "%s}", XYZ(centre),
             REAL("radius"), XYZ(normal), length > 0 ? say(y->deck, ", length: %g", length) : "");
}

static void read_wall(Dyna *y, const Fields *f) {
  Deck *d = y->deck;
  const Vec3 tail = point_from(y, f, "xt"), normal = unit(sub(point_from(y, f, "xh"), tail));
  const double friction = REAL("fric");
  Text keys = {0};
  check_tracked_nodes(y, f);
  if (*f->record->title)
    append(d, &keys, "name: %s, ",
           quoted(d, say(d, "%s (%zu)", f->record->title, d->walls.count + 1)));
  append(d, &keys, "%s", say_shape(y, f, tail, normal));
  if (friction > 1)
    refuse(d, f->origin, "FRIC = %g, which welds nodes to the wall, is not supported", friction);
  if (friction == 1)
    append(d, &keys, ", stick: true");
  else
    append(d, &keys, ", friction: %g", friction);
  if (real_or(y, f, "death", INFINITY) < d->end) refuse(d, f->origin, "DEATH is not supported");
  if (keyword_has(f->record, "_MOVING")) {
    const Vec3 velocity = scale(REAL("v0"), normal);
    append(d, &keys, ", mass: %g, velocity: " VECTOR, REAL("mass"), XYZ(velocity));
  }
  if (keyword_has(f->record, "_MOTION")) {
    const Vec3 along = mat_apply(turn_of(f), vector_from(y, f, "vx"));
    append(d, &keys, ", direction: " VECTOR ", %s: %s", XYZ(along),
           REAL("opt") != 0 ? "displacement" : "velocity",
           say_history(y, f, 1, 0, REAL("opt") != 0));
  }
  DECK_PUSH(d, d->walls, (Item){text_of(keys), f->origin.place});
}

#define PLANE "nsid nsidex boxid ~offset !birth death -rwksf / xt yt zt xh yh zh fric -wvel"
#define SOLID "nsid nsidex boxid !birth death / xt yt zt xh yh zh fric"
#define EDGES " / xhev yhev zhev lenl lenm"
#define FORCES " / ~soft ..."
#define MOTION " / lcid opt vx vy vz"

// clang-format off
const Row DYNA_WALLS[] = {
  {"RIGIDWALL_PLANAR", ACTION, HAS_GEOMETRY, PLANE, read_wall, "A wall, which stops every node"},
  {"RIGIDWALL_PLANAR_FORCES", ACTION, HAS_GEOMETRY, PLANE FORCES, read_wall, "The same"},
  {"RIGIDWALL_PLANAR_FINITE", ACTION, HAS_GEOMETRY, PLANE EDGES, read_wall, "One with a `size`"},
  {"RIGIDWALL_PLANAR_FINITE_FORCES", ACTION, HAS_GEOMETRY, PLANE EDGES FORCES, read_wall, "The same"},
  {"RIGIDWALL_PLANAR_MOVING", ACTION, HAS_GEOMETRY, PLANE " / mass v0", read_wall, "One with a `mass`"},
  {"RIGIDWALL_PLANAR_MOVING_FORCES", ACTION, HAS_GEOMETRY, PLANE " / mass v0" FORCES, read_wall, "The same"},
  {"RIGIDWALL_PLANAR_FINITE_MOVING,RIGIDWALL_PLANAR_MOVING_FINITE", ACTION, HAS_GEOMETRY, PLANE EDGES " / mass v0", read_wall, "One with both"},
  {"RIGIDWALL_PLANAR_FINITE_MOVING_FORCES,RIGIDWALL_PLANAR_FINITE_FORCES_MOVING", ACTION, HAS_GEOMETRY, PLANE EDGES " / mass v0" FORCES, read_wall, "The same"},
  {"RIGIDWALL_GEOMETRIC_FLAT", ACTION, HAS_GEOMETRY, SOLID EDGES, read_wall, "A wall"},
  {"RIGIDWALL_GEOMETRIC_FLAT_MOTION", ACTION, HAS_GEOMETRY, SOLID EDGES MOTION, read_wall, "One that is driven"},
  {"RIGIDWALL_GEOMETRIC_CYLINDER", ACTION, HAS_GEOMETRY, SOLID " / radius lencyl !nsegs ?", read_wall, "A `cylinder`"},
  {"RIGIDWALL_GEOMETRIC_CYLINDER_MOTION", ACTION, HAS_GEOMETRY, SOLID " / radius lencyl !nsegs ?" MOTION, read_wall, "One that is driven"},
  {"RIGIDWALL_GEOMETRIC_SPHERE", ACTION, HAS_GEOMETRY, SOLID " / radius", read_wall, "A `sphere`"},
  {"RIGIDWALL_GEOMETRIC_SPHERE_MOTION", ACTION, HAS_GEOMETRY, SOLID " / radius" MOTION, read_wall, "One that is driven"},
  {0}};
// clang-format on
