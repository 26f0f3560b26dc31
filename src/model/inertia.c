// Integrates mass over elements, by rules that are exact for its second moments.
#include "inertia.h"

Inertia add_point_mass(Inertia sum, double mass, Vec3 offset) {
  return (Inertia){sum.mass + mass, add_scaled(sum.moment, mass, offset),
                   mat_add(sum.inertia, mat_scale(mass, point_inertia(offset)))};
}

// Gauss's three points along each axis, since the integrand is quartic in each.
static Inertia add_hex(Inertia sum, Modes m, Vec3 centre) {
  const double at[] = {-sqrt(0.6), 0, sqrt(0.6)}, weight[] = {5. / 18, 8. / 18, 5. / 18};
  for (int i = 0; i < 27; i++) {
    const Vec3 p = vec3(at[i % 3], at[i / 3 % 3], at[i / 9]);
    const Vec3 twice = add_scaled(
        add_applied(mat_apply(m.edges, p), m.bends, vec3(p.y * p.z, p.z * p.x, p.x * p.y)),
        p.x * p.y * p.z, m.warp);
    sum = add_point_mass(
        sum, weight[i % 3] * weight[i / 3 % 3] * weight[i / 9] * determinant(hex_tangents(m, p)),
        add_scaled(centre, 0.5, twice));
  }
  return sum;
}

// A simplex of n corners has 1/(n (n + 1)) of its mass at each, and the rest at its centre.
Inertia add_element_mass(Inertia sum, const Vec3 *position, Element e, Vec3 origin) {
  const int n = is_triangle(e) ? 3 : e.corners;
  Vec3 centre = zero3();
  for (int c = 0; c < n; c++) centre = add_scaled(centre, 1. / n, sub(position[e.node[c]], origin));
  if (is_hex(e)) return add_hex(sum, modes_of(position, e.node), centre);
  const Mat3 edges = edges_of(position, e.node);
  const double mass = n == 3 ? norm(cross(edges.x, edges.y)) / 2 : tet_volume(edges);
  for (int c = 0; c < n; c++)
    sum = add_point_mass(sum, mass / (n * (n + 1)), sub(position[e.node[c]], origin));
  return add_point_mass(sum, mass * n / (n + 1), centre);
}

Mat3 central_inertia(Inertia i) {
  return mat_sub(i.inertia, mat_scale(i.mass, point_inertia(centre_of_mass(i))));
}

Inertia ball_inertia(double radius, Vec3 centre) {
  const double volume = 4 * PI / 3 * radius * square(radius);
  return add_point_mass((Inertia){.inertia = mat_diagonal(0.4 * volume * square(radius))}, volume,
                        centre);
}
