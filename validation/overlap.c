// How deep one surface's nodes and edges lie inside another, by brute force. It shares nothing with
// the solver.
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct {
  double x, y, z;
} Point;

static Point minus(Point a, Point b) { return (Point){a.x - b.x, a.y - b.y, a.z - b.z}; }
static double inner(Point a, Point b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static double length(Point a) { return sqrt(inner(a, a)); }

static Point perpendicular(Point a, Point b) {
  return (Point){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

// These three take corners relative to the node.
static double segment_distance(Point a, Point b) {
  Point d = minus(b, a);
  double t = fmin(1, fmax(0, -inner(a, d) / inner(d, d)));
  return length((Point){a.x + t * d.x, a.y + t * d.y, a.z + t * d.z});
}

static double triangle_distance(Point a, Point b, Point c) {
  Point n = perpendicular(minus(b, a), minus(c, a));
  if (inner(perpendicular(a, b), n) >= 0 && inner(perpendicular(b, c), n) >= 0 &&
      inner(perpendicular(c, a), n) >= 0)
    return fabs(inner(a, n)) / length(n);
  return fmin(segment_distance(a, b), fmin(segment_distance(b, c), segment_distance(c, a)));
}

// A ray in a direction that no mesh favours leaves a closed surface once more than it enters, if
// it starts inside.
static int ray_exits(Point a, Point b, Point c) {
  const Point ray = {0.5377, 0.3188, 0.7805};
  bool ab = inner(ray, perpendicular(a, b)) > 0, bc = inner(ray, perpendicular(b, c)) > 0;
  bool ca = inner(ray, perpendicular(c, a)) > 0, outward = inner(a, perpendicular(b, c)) > 0;
  return ab == bc && bc == ca && ca == outward ? (outward ? 1 : -1) : 0;
}

static double depth_of(Point p, const Point *x, const int64_t (*face)[3], int64_t faces) {
  int exits = 0;
  for (int64_t f = 0; f < faces; f++)
    exits += ray_exits(minus(x[face[f][0]], p), minus(x[face[f][1]], p), minus(x[face[f][2]], p));
  double depth = exits > 0 ? 1e300 : 0;
  for (int64_t f = 0; f < faces && depth > 0; f++)
    depth = fmin(depth, triangle_distance(minus(x[face[f][0]], p), minus(x[face[f][1]], p),
                                          minus(x[face[f][2]], p)));
  return depth;
}

typedef struct {
  Point low, high;
} Box;

static Box including(Box b, Point p) {
  return (Box){{fmin(b.low.x, p.x), fmin(b.low.y, p.y), fmin(b.low.z, p.z)},
               {fmax(b.high.x, p.x), fmax(b.high.y, p.y), fmax(b.high.z, p.z)}};
}

static Box box_of(const Point *x, const int64_t *node, int64_t count) {
  Box box = {x[node[0]], x[node[0]]};
  for (int64_t i = 1; i < count; i++) box = including(box, x[node[i]]);
  return box;
}

static bool meet(Box a, Box b) {
  return a.low.x < b.high.x && a.low.y < b.high.y && a.low.z < b.high.z && b.low.x < a.high.x &&
         b.low.y < a.high.y && b.low.z < a.high.z;
}

// Where the segment from the origin to `d` goes through the triangle, from 0 to 1; or -1.
static double crossing(Point d, Point a, Point b, Point c) {
  double ab = inner(d, perpendicular(a, b)), bc = inner(d, perpendicular(b, c)),
         ca = inner(d, perpendicular(c, a));
  if (ab * bc < 0 || bc * ca < 0 || ca * ab < 0 || ab + bc + ca == 0) return -1;
  double t = inner(a, perpendicular(b, c)) / (ab + bc + ca);
  return t >= 0 && t <= 1 ? t : -1;
}

typedef struct {
  Box box;
  int64_t face;
} Near;

// An edge that goes through the surface is sampled from where it enters to where it leaves.
static double depth_of_edge(const int64_t *end, const Point *x, const int64_t (*face)[3],
                            int64_t faces, const Near *near, int64_t count) {
  enum { PIECES = 6 };
  Point p = x[end[0]], d = minus(x[end[1]], p);
  Box own = box_of(x, end, 2);
  double first = 1, last = 0, depth = 0;
  for (int64_t i = 0; i < count; i++) {
    if (!meet(own, near[i].box)) continue;
    int64_t f = near[i].face;
    double t =
        crossing(d, minus(x[face[f][0]], p), minus(x[face[f][1]], p), minus(x[face[f][2]], p));
    if (t >= 0) first = fmin(first, t), last = fmax(last, t);
  }
  if (first > last) return 0;
  if (depth_of(p, x, face, faces) > 0) first = 0;
  if (depth_of(x[end[1]], x, face, faces) > 0) last = 1;
  for (int i = 1; i < PIECES; i++) {
    double t = first + (last - first) * i / PIECES;
    depth =
        fmax(depth, depth_of((Point){p.x + t * d.x, p.y + t * d.y, p.z + t * d.z}, x, face, faces));
  }
  return depth;
}

// The greatest depth of any of the nodes or edges within the closed surface, in one frame.
double deepest(const Point *x, const int64_t (*face)[3], int64_t faces, const int64_t *node,
               int64_t nodes, const int64_t (*edge)[2], int64_t edges);
double deepest(const Point *x, const int64_t (*face)[3], int64_t faces, const int64_t *node,
               int64_t nodes, const int64_t (*edge)[2], int64_t edges) {
  Box whole = box_of(x, face[0], 3 * faces), others = whole;
  for (int64_t i = 0, first = 1; i < edges; i++) {
    if (!meet(whole, box_of(x, edge[i], 2))) continue;
    others =
        first ? box_of(x, edge[i], 2) : including(including(others, x[edge[i][0]]), x[edge[i][1]]);
    first = 0;
  }
  Near *near = malloc((size_t)faces * sizeof *near);
  if (!near) abort();
  int64_t count = 0;
  for (int64_t f = 0; f < faces; f++) {
    near[count] = (Near){box_of(x, face[f], 3), f};
    count += meet(others, near[count].box);
  }
  double depth = 0;
  for (int64_t i = 0; i < nodes; i++)
    if (meet(whole, box_of(x, &node[i], 1)))
      depth = fmax(depth, depth_of(x[node[i]], x, face, faces));
  for (int64_t i = 0; i < edges; i++)
    if (meet(whole, box_of(x, edge[i], 2)))
      depth = fmax(depth, depth_of_edge(edge[i], x, face, faces, near, count));
  free(near);
  return depth;
}
