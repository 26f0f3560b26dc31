// What is behind the public handle.
#pragma once

#include "solver/solver.h"

struct aug_simulation {
  aug_options options;
  Scene scene;
  Assembly assembly;
  HostModel host;
  Backend *backend;
  Solver solver;
  double setup_seconds;
};

// A scene in a file, or as text.
typedef struct {
  const char *path, *text;
  GivenMeshes meshes;
} Input;

// Reads the scene and its meshes, and builds the model for clusters of the backend's size.
aug_status load_scene(aug_simulation *s, Input input, aug_error *error);
aug_status load_model(aug_simulation *s, int32_t cluster_size, aug_error *error);

// Notes what the user should know before a run.
void advise(const aug_simulation *s);

// Frees what the simulation holds, but not the struct.
void free_simulation(aug_simulation *s);
