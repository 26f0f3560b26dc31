// Meshes from files and from a caller's arrays. Free the mesh's pool whether or not these succeed.
#pragma once

#include "mesh/draft.h"

aug_status read_mesh(const char *path, Reading reading, Mesh *mesh, aug_error *error);

// The same from memory.
aug_status parse_mesh(Bytes file, const char *path, Reading reading, Mesh *mesh, aug_error *error);

aug_status copy_mesh(const aug_mesh *arrays, Mesh *mesh, aug_error *error);

// Whether a file is in one of the formats that read_mesh knows.
bool is_mesh_file(Bytes file, const char *path);
