// Drops one tet on a wall, from arrays and without files.
// Build it with: cc embed.c $(pkg-config --cflags --libs augury)
#include <augury.h>
#include <stdio.h>

static const char SCENE[] =
    "materials: {rubber: {model: neo-hookean, density: 1000, young: 1e7, poisson: 0.3}}\n"
    "bodies: [{mesh: tet, material: rubber, velocity: [0, 0, -2]}]\n"
    "walls: [{point: [0, 0, -0.01], normal: [0, 0, 1]}]\n"
    "time: {end: 0.05, safety: 0.1}\n";

int main(void) {
  const double positions[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0.3, 0.3, 1};
  const aug_mesh mesh = {"tet", 4, 1, positions, (const int32_t[]){0, 1, 2, 3}};
  const double *time, *velocity;
  aug_simulation *simulation;
  aug_error error;
  aug_status status = aug_open_text(SCENE, &mesh, 1, NULL, &simulation, &error);
  for (int i = 0; i < 5 && !status; i++) {
    status = aug_step(simulation, 20, &error);
    if (!status) status = aug_read(simulation, "time", &time, NULL, &error);
    if (!status) printf("time %.4f: ", *time);
    if (!status) status = aug_read(simulation, "body_velocity", &velocity, NULL, &error);
    if (!status) printf("velocity %.3f\n", velocity[2]);
  }
  if (status) fprintf(stderr, "%s\n", error.message);
  aug_close(simulation);
  return (int)status;
}
