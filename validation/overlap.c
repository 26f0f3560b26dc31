// How deep surface nodes lie inside other bodies, by brute force. It shares nothing with the
// solver.
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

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

// The greatest depth of any of the nodes within the closed surface, in one frame.
double deepest(const Point *x, const int64_t (*face)[3], int64_t faces, const int64_t *node,
               int64_t nodes);
double deepest(const Point *x, const int64_t (*face)[3], int64_t faces, const int64_t *node,
               int64_t nodes) {
  Point low = x[face[0][0]], high = low;
  for (int64_t i = 0; i < 3 * faces; i++) {
    Point p = x[face[i / 3][i % 3]];
    low = (Point){fmin(low.x, p.x), fmin(low.y, p.y), fmin(low.z, p.z)};
    high = (Point){fmax(high.x, p.x), fmax(high.y, p.y), fmax(high.z, p.z)};
  }
  double depth = 0;
  for (int64_t i = 0; i < nodes; i++) {
    Point p = x[node[i]];
    if (p.x > low.x && p.y > low.y && p.z > low.z && p.x < high.x && p.y < high.y && p.z < high.z)
      depth = fmax(depth, depth_of(p, x, face, faces));
  }
  return depth;
}
