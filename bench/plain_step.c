// The baseline for speed ratios: one thread, scalar, double precision, neo-Hookean tets in mesh
// order, no contact. It shares no code with the solver.
// Usage: plain_step CELLS_PER_EDGE STEPS
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef struct {
  int corner[4];
  double inverse[3][3]; // of the matrix whose columns are the edges at rest
  double volume;
} Element;

typedef struct {
  double x[3], v[3], f[3], mass;
} Node;

static const double DENSITY = 2700, LAMBDA = 5.77e7, MU = 3.85e7;

static inline void edge_matrix(const Element *e, const Node *node, double d[3][3]) {
  for (int i = 0; i < 3; i++)
    for (int a = 0; a < 3; a++) d[i][a] = node[e->corner[a + 1]].x[i] - node[e->corner[0]].x[i];
}

// Returns the determinant.
static inline double cofactors(double m[3][3], double c[3][3]) {
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      c[i][j] = m[(i + 1) % 3][(j + 1) % 3] * m[(i + 2) % 3][(j + 2) % 3] -
                m[(i + 1) % 3][(j + 2) % 3] * m[(i + 2) % 3][(j + 1) % 3];
  return m[0][0] * c[0][0] + m[0][1] * c[0][1] + m[0][2] * c[0][2];
}

static inline void add_forces(const Element *e, Node *node) {
  double d[3][3], f[3][3], c[3][3];
  edge_matrix(e, node, d);
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      f[i][j] =
          d[i][0] * e->inverse[0][j] + d[i][1] * e->inverse[1][j] + d[i][2] * e->inverse[2][j];
  double det = cofactors(f, c), volumetric = e->volume * (LAMBDA * log(det) - MU) / det;
  for (int i = 0; i < 3; i++) {
    double piola[3], sum = 0;
    for (int j = 0; j < 3; j++) piola[j] = e->volume * MU * f[i][j] + volumetric * c[i][j];
    for (int a = 0; a < 3; a++) {
      const double *g = e->inverse[a];
      double force = piola[0] * g[0] + piola[1] * g[1] + piola[2] * g[2];
      node[e->corner[a + 1]].f[i] -= force;
      sum += force;
    }
    node[e->corner[0]].f[i] += sum;
  }
}

static void set_rest_shape(Element *e, Node *node) {
  double d[3][3], c[3][3];
  edge_matrix(e, node, d);
  double det = cofactors(d, c);
  for (int a = 0; a < 3; a++)
    for (int j = 0; j < 3; j++) e->inverse[a][j] = c[j][a] / det;
  e->volume = fabs(det) / 6;
  for (int a = 0; a < 4; a++) node[e->corner[a]].mass += DENSITY * e->volume / 4;
}

// A unit cube that breathes along x. Returns the number of elements.
static int make_cube(int cells, Node *node, Element *element) {
  const int side = cells + 1, step[3] = {1, side, side * side};
  int count = 0;
  for (int n = 0; n < side * side * side; n++) {
    for (int i = 0; i < 3; i++) node[n].x[i] = (double)(n / step[i] % side) / cells;
    node[n].v[0] = 5 * cos(3 * node[n].x[0]);
  }
  for (int n = 0; n < side * side * side; n++)
    for (int t = 0; t < 6 && fmax(node[n].x[0], fmax(node[n].x[1], node[n].x[2])) < 1; t++) {
      int first = n + step[t / 2], second = first + step[(t / 2 + 1 + t % 2) % 3];
      element[count] = (Element){.corner = {n, first, second, n + step[0] + step[1] + step[2]}};
      set_rest_shape(&element[count++], node);
    }
  return count;
}

int main(int argc, char **argv) {
  int cells = argc == 3 ? (int)strtol(argv[1], NULL, 10) : 0;
  int steps = argc == 3 ? (int)strtol(argv[2], NULL, 10) : 0;
  if (cells < 1 || cells > 400 || steps < 1)
    return fputs("usage: plain_step CELLS STEPS\n", stderr), 2;
  size_t nodes = (size_t)(cells + 1) * (size_t)(cells + 1) * (size_t)(cells + 1);
  Node *node = calloc(nodes, sizeof *node);
  Element *element = calloc(6 * nodes, sizeof *element);
  if (!node || !element) abort();
  int elements = make_cube(cells, node, element);

  const double dt = 1e-3 / cells;
  clock_t start = clock();
  for (int s = 0; s < steps; s++) {
    for (int e = 0; e < elements; e++) add_forces(&element[e], node);
    for (Node *n = node; n < node + nodes; n++)
      for (int i = 0; i < 3; i++) {
        n->v[i] += dt / n->mass * n->f[i];
        n->x[i] += dt * n->v[i];
        n->f[i] = 0;
      }
  }
  double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  printf("{\"ns_per_element_step\": %.3f, \"velocity\": %g}\n", 1e9 * seconds / steps / elements,
         node[0].v[0]);
  free(node);
  free(element);
  return 0;
}
