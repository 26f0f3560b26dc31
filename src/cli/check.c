// augury check
#include "cli.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double number(const json_t *json, const char *key) {
  return json_number_value(json_object_get(json, key));
}

static const char *text(const json_t *json, const char *key) {
  return json_string_value(json_object_get(json, key));
}

static void print_elements(const json_t *json) {
  const double hexes = number(json, "hexes"), triangles = number(json, "triangles"),
               tets = number(json, "elements") - hexes - triangles;
  if (tets > 0) printf("%.0f tets%s", tets, hexes + triangles > 0 ? " and " : "");
  if (hexes > 0) printf("%.0f hexes%s", hexes, triangles > 0 ? " and " : "");
  if (triangles > 0) printf("%.0f triangles", triangles);
  if (number(json, "elements") == 0) printf("only its attached nodes");
}

static void print_solid(const json_t *json) {
  const json_t *quality = json_object_get(json, "quality");
  const char *kind;
  json_t *count;
  const bool has_solids = json_object_size(json_object_get(json, "elements_read"));
  if (has_solids) printf("read      ");
  json_object_foreach(json_object_get(json, "elements_read"), kind, count) {
    printf(" %.0f %s", json_number_value(count), kind);
  }
  printf("%smesh       ", has_solids ? "\n" : "");
  print_elements(json);
  printf(", %.0f nodes, volume %g\n", number(json, "nodes"), number(json, "volume"));
  double box[6];
  for (size_t i = 0; i < 6; i++)
    box[i] = json_number_value(json_array_get(json_object_get(json, "bbox"), i));
  printf("bounds     [%g, %g, %g] to [%g, %g, %g]\n", box[0], box[1], box[2], box[3], box[4],
         box[5]);
  printf("quality    mean %.2f, worst %.2g in element %.0f (1 is a regular tet%s)\n",
         number(quality, "mean"), number(quality, "worst"), number(quality, "worst_element"),
         number(json, "hexes") > 0 ? " or a cube" : "");
}

static void print_mesh(const json_t *json) {
  size_t i;
  const char *kind;
  json_t *item;
  bool is_cut = false;
  json_object_foreach(json_object_get(json, "elements_read"), kind, item) {
    is_cut |= strncmp(kind, "tet", 3) != 0;
  }
  if (is_cut) puts("elements   stay whole in a run; these tets are what 'element: tet' would give");
  json_array_foreach(json_object_get(json, "parts"), i, item) {
    printf("part       %s: %.0f %s\n", text(item, "name"), number(item, "elements"),
           number(json, "triangles") > 0 ? "triangles" : "tets");
  }
  json_array_foreach(json_object_get(json, "groups"), i, item) {
    printf("%s    %s: %.0f nodes", number(item, "dimension") == 2 ? "surface" : "nodes  ",
           text(item, "name"), number(item, "nodes"));
    if (number(item, "faces") > 0) printf(", %.0f faces", number(item, "faces"));
    putchar('\n');
  }
}

static void print_vector(const char *before, const json_t *vector) {
  for (size_t i = 0; i < 3; i++)
    printf("%s%s%g", i ? "" : before, i ? ", " : "[", json_number_value(json_array_get(vector, i)));
  putchar(']');
}

static void print_bodies(const char *before, const json_t *item) {
  size_t i;
  const json_t *name;
  json_array_foreach(json_object_get(item, "bodies"), i, name) {
    printf("%s%s", i ? ", " : before, json_string_value(name));
  }
}

static void print_geometry(const json_t *json) {
  size_t i;
  const json_t *item;
  json_array_foreach(json_object_get(json, "symmetry_planes"), i, item) {
    print_vector("symmetry   plane through ", json_object_get(item, "point"));
    print_vector(" with normal ", json_object_get(item, "normal"));
    print_bodies(", of ", item);
    putchar('\n');
  }
  json_array_foreach(json_object_get(json, "overlaps"), i, item) {
    print_bodies("overlap    ", item);
    print_vector(": near ", json_object_get(item, "near"));
    if (number(item, "depth") > 0) printf(", %g deep", number(item, "depth"));
    putchar('\n');
  }
}

static void print_scene(const json_t *json) {
  const json_t *contact = json_object_get(json, "contact");
  const json_t *limit = json_object_get(json, "limiting_element");
  size_t i;
  json_t *body;
  json_array_foreach(json_object_get(json, "bodies"), i, body) {
    printf("body       %s: ", text(body, "name"));
    print_elements(body);
    printf(", mass %g\n", number(body, "mass"));
  }
  printf("contact    %s, %.0f particles, grid size %g\n", text(contact, "method"),
         number(contact, "particles"), number(contact, "grid_size"));
  const char *name;
  json_t *tie;
  json_object_foreach(json_object_get(json, "ties"), name, tie) {
    printf("tie        %s: area %g\n", name, number(tie, "area"));
  }
  print_geometry(json);
  printf("stable     step %g, set by element %.0f of %s\n", number(json, "stable_step"),
         number(limit, "element"), text(limit, "body"));
  if (number(json, "added_mass") > 0)
    printf("scaling    adds mass %g at the start\n", number(json, "added_mass"));
  printf("run        about %.0f steps of %g, in %.3g MB\n", number(json, "steps"),
         number(json, "step"), 1e-6 * number(json, "memory_bytes"));
}

// JSON's quoting is YAML's too.
static void print_quoted(const char *before, const json_t *string) {
  fputs(before, stdout);
  json_dumpf(string, stdout, JSON_ENCODE_ANY);
}

static void print_body(const char *name, const json_t *body, const json_t *file) {
  const json_t *part = json_object_get(body, "part"), *excluded = json_object_get(body, "exclude"),
               *groups = json_object_get(body, "groups"), *group;
  json_t *quoted = json_string(name);
  size_t i;
  print_quoted("  - name: ", quoted);
  json_decref(quoted);
  print_quoted("\n    mesh: ", file);
  if (json_is_string(part)) print_quoted("\n    part: ", part);
  if (json_array_size(excluded)) print_quoted("\n    exclude: ", excluded);
  puts("\n    material: steel\n    velocity: [0, 0, 0]");
  if (json_array_size(groups)) puts("    # constraints:");
  json_array_foreach(groups, i, group) {
    print_quoted("    #   - {group: ", group);
    puts(", fix: xyz}");
  }
}

static void print_starter(const json_t *json) {
  const char *name;
  json_t *body;
  const bool is_surface = number(json, "triangles") > 0;
  printf(
      "# A starter scene. Set the material, the velocities and the end time, in the mesh's units.\n"
      "materials:\n  steel: {model: %s}\nbodies:\n",
      is_surface ? "rigid" : "neo-hookean, density: 7850, young: 210e9, poisson: 0.3");
  json_object_foreach(json_object_get(json, "starter"), name, body) {
    print_body(name, body, json_object_get(json, "file"));
  }
  const double steel_wave_speed = 5000;
  printf("time: {end: %.1e}\n",
         is_surface ? 1e-3 : 10 * cbrt(number(json, "volume")) / steel_wave_speed);
}

static aug_status check(Arguments *a, aug_error *error) {
  char *description;
  aug_status status = aug_check(a->operands[0], &a->options, &description, error);
  if (status != AUG_OK) return status;
  json_t *json = a->json ? NULL : json_loads(description, 0, NULL);
  if (a->starter && (!json || json_object_get(json, "bodies"))) {
    status = AUG_BAD_INPUT;
    snprintf(error->message, sizeof error->message, "--starter takes a mesh, and no --json");
  } else if (a->starter) {
    print_starter(json);
  } else if (json) {
    print_solid(json);
    (json_object_get(json, "bodies") ? print_scene : print_mesh)(json);
  } else {
    puts(description);
  }
  json_decref(json);
  free(description);
  return status;
}

const Command CHECK_COMMAND = {
    .name = "check",
    .usage = "augury check SCENE-OR-MESH [options]\n\n"
             "  --json             describe it in JSON\n"
             "  --starter          print a scene to start from, for a mesh\n"
             "  --backend NAME     count the memory of cpu (the default) or cuda\n"
             "  --set KEY=VALUE    change the scene; may be repeated\n"
             "  -q, --quiet        leave out notes that are not warnings\n",
    .flags = "jbsqS",
    .operand_count = 1,
    .operands = "one file",
    .run = check,
};
