// Arrays are in base 64. Positions have 16 bits and fields 8, across their range in that frame.
#include "view.h"

#include "output/format.h"
#include "output/hdf.h"
#include "skin.h"

enum { MOST_FACES = 80000, MOST_FRAMES = 61, FRAME_BUDGET = 10000000 }; // the last is in bytes

static const struct {
  const char *name;
  bool on_cells; // and a scalar; the others are vectors, shown by their length
} SHOWN[] = {{"von_mises_max", true},  {"von_mises", true},   {"pressure", true},
             {"plastic_strain", true}, {"temperature", true}, {"damage", true},
             {"softening", true},      {"velocity"},          {"displacement"},
             {"contact_force"}};

typedef struct {
  Pool pool;
  Hdf file;
  int frames; // in the file
  Solids solids;
  Skin skin;
  double *values; // room for a frame of any field
} Viewer;

static json_t *base64(const void *data, size_t size) {
  static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  SCOPED Pool scratch = {0};
  const uint8_t *bytes = data;
  char *text = pool_allocate(&scratch, size / 3 + 1, 4);
  size_t length = 0;
  for (size_t bit = 0; text && bit < 8 * size; bit += 6) {
    unsigned pair = (unsigned)bytes[bit / 8] << 8 | (bit / 8 + 1 < size ? bytes[bit / 8 + 1] : 0U);
    text[length++] = DIGITS[pair >> (10 - bit % 8) & 63];
  }
  return json_stringn_nocheck(text, length);
}

// Shown frames are evenly spread, with the first and the last among them.
static int64_t frame_of(const Viewer *v, int shown) {
  return v->solids.frames > 1 ? (int64_t)shown * (v->frames - 1) / (v->solids.frames - 1) : 0;
}

static int corners_of_type(uint8_t type) {
  return type == VTK_HEXAHEDRON ? HEX_CORNERS : type == VTK_TRIANGLE ? 3 : TET_CORNERS;
}

// The file has them end to end, and they are spread out from the last.
static aug_status read_cells(Viewer *v, aug_error *error) {
  Hdf *h = &v->file;
  Solids *s = &v->solids;
  uint8_t *type = s->lifetime;
  int64_t corners = 0;
  hdf_read(h, "/VTKHDF/Types", H5T_NATIVE_UINT8, 0, 0, s->element_count, type);
  for (int32_t i = 0; i < s->element_count; i++) corners += corners_of_type(type[i]);
  s->elements.width =
      memchr(type, VTK_HEXAHEDRON, (size_t)s->element_count) ? HEX_CORNERS : TET_CORNERS;
  NEW(&v->pool, s->elements.node, (int64_t)s->elements.width * s->element_count);
  int32_t *node = s->elements.node;
  hdf_read(h, "/VTKHDF/Connectivity", H5T_NATIVE_INT32, 0, 0, corners, node);
  for (int64_t c = 0; c < corners; c++) h->failed |= (uint32_t)node[c] >= (uint32_t)s->node_count;
  for (int32_t i = s->element_count; i-- > 0;) {
    const int count = corners_of_type(type[i]);
    corners -= count;
    const Element e = new_element(s->elements, i, imax(count, TET_CORNERS));
    memmove(e.node, &node[corners], (size_t)count * sizeof *node);
    if (count < TET_CORNERS) e.node[3] = e.node[2];
  }
  return hdf_status(h, error);
}

static aug_status read_solids(Viewer *v, aug_error *error) {
  Hdf *h = &v->file;
  Solids *s = &v->solids;
  hdf_read(h, "/VTKHDF/NumberOfPoints", H5T_NATIVE_INT32, 0, 0, 1, &s->node_count);
  hdf_read(h, "/VTKHDF/NumberOfCells", H5T_NATIVE_INT32, 0, 0, 1, &s->element_count);
  h->failed |= s->node_count < 3 || s->element_count < 1 || s->element_count > MAX_ELEMENTS;
  TRY(hdf_status(h, error));
  NEW(&v->pool, s->position, s->node_count);
  NEW(&v->pool, s->body, s->element_count);
  NEW(&v->pool, s->lifetime, s->element_count);
  NEW(&v->pool, v->values, rmax(s->element_count, 3. * s->node_count));
  hdf_read(h, "/VTKHDF/Points", H5T_NATIVE_DOUBLE, 3, 0, s->node_count, s->position);
  hdf_read(h, "/VTKHDF/CellData/body", H5T_NATIVE_INT32, 0, 0, s->element_count, s->body);
  return read_cells(v, error);
}

static aug_status read_skin(Viewer *v, int frames, aug_error *error) {
  Solids *s = &v->solids;
  uint8_t *eroded = (uint8_t *)v->values;
  s->frames = (uint8_t)frames;
  memset(s->lifetime, frames, (size_t)s->element_count);
  for (int shown = frames; shown-- > 0 && hdf_rows(&v->file, "/VTKHDF/CellData/eroded") > 0;) {
    hdf_read(&v->file, "/VTKHDF/CellData/eroded", H5T_NATIVE_UINT8, 0,
             frame_of(v, shown) * s->element_count, s->element_count, eroded);
    for (int32_t t = 0; t < s->element_count; t++)
      if (eroded[t]) s->lifetime[t] = (uint8_t)shown;
  }
  TRY(hdf_status(&v->file, error));
  return find_skin(s, MOST_FACES, &v->pool, &v->skin, error);
}

// An earlier release's history has no eroded mass, and the last frame's serves if it is as recent.
static void weigh(Viewer *v, const json_t *scene, Figures *figures) {
  const Solids *s = &v->solids;
  double density = 0, eroded = 0, time = NAN;
  for (int32_t t = 0; t < s->element_count; t++) {
    if (t == 0 || s->body[t] != s->body[t - 1]) {
      const json_t *body = json_array_get(json_object_get(scene, "bodies"), (size_t)s->body[t]);
      const char *name = json_string_value(json_object_get(body, "material"));
      density = json_number_value(
          json_object_get(json_object_get(json_object_get(scene, "materials"), name), "density"));
    }
    double mass = density * element_volume(s->position, element_at(s->elements, t));
    figures->mass += mass;
    eroded += s->lifetime[t] < s->frames ? mass : 0;
  }
  hdf_read(&v->file, "/VTKHDF/Steps/Values", H5T_NATIVE_DOUBLE, 0, v->frames - 1, 1, &time);
  if (isnan(figures->eroded_mass) && time == figures->time) figures->eroded_mass = eroded;
}

// The range is that of the values that are `counted`.
static json_t *quantize(const double *values, const bool *counted, size_t count, int bits) {
  SCOPED Pool scratch = {0};
  double low = INFINITY, high = -INFINITY, top = (1 << bits) - 1;
  for (size_t i = 0; i < count; i++)
    if (counted[i] && isfinite(values[i])) low = rmin(low, values[i]), high = rmax(high, values[i]);
  if (low > high) low = high = 0;
  uint8_t *bytes = pool_allocate(&scratch, count, 2);
  for (size_t i = 0, at = 0; bytes && i < count; i++) {
    long level = high > low ? lround(top * clamp((values[i] - low) / (high - low), 0, 1)) : 0;
    for (int shift = 0; shift < bits; shift += 8) bytes[at++] = (uint8_t)(level >> shift);
  }
  return json_pack("{sf sf so}", "low", low, "high", high, "data",
                   base64(bytes, bytes ? count * (size_t)bits / 8 : 0));
}

static Path field_path(size_t field) {
  Path path;
  snprintf(path.text, sizeof path.text, "/VTKHDF/%sData/%s",
           SHOWN[field].on_cells ? "Cell" : "Point", SHOWN[field].name);
  return path;
}

static size_t field_size(const Viewer *v, size_t field) {
  return SHOWN[field].on_cells ? v->skin.face.count : v->skin.node.count;
}

static aug_status pack_frame(Viewer *v, int shown, json_t *frame, aug_error *error) {
  SCOPED Pool scratch = {0};
  const Skin *skin = &v->skin;
  const Vec3 *vectors = (const Vec3 *)v->values;
  int64_t k = frame_of(v, shown), nodes = v->solids.node_count, elements = v->solids.element_count;
  double time = 0, *picked;
  bool *exposed, *used;
  NEW(&scratch, picked, skin->face.count + skin->node.count);
  NEW(&scratch, exposed, skin->face.count);
  NEW(&scratch, used, skin->node.count);
  for (size_t f = 0; f < skin->face.count; f++) {
    exposed[f] = skin->face.at[f].first <= shown && shown < skin->face.at[f].end;
    for (int c = 0; c < 3; c++) used[skin->face.at[f].vertex[c]] |= exposed[f];
  }
  hdf_read(&v->file, "/VTKHDF/Steps/Values", H5T_NATIVE_DOUBLE, 0, k, 1, &time);
  put(frame, "time", json_number(time));
  hdf_read(&v->file, "/VTKHDF/Points", H5T_NATIVE_DOUBLE, 3, k * nodes, nodes, v->values);
  for (int axis = 0; axis < 3; axis++) {
    for (size_t i = 0; i < skin->node.count; i++)
      picked[i] = component(vectors[skin->node.at[i]], axis);
    put(frame, (const char *[]){"x", "y", "z"}[axis], quantize(picked, used, skin->node.count, 16));
  }
  for (size_t field = 0; field < COUNT_OF(SHOWN); field++) {
    bool on_cells = SHOWN[field].on_cells;
    int64_t rows = on_cells ? elements : nodes;
    if (hdf_rows(&v->file, field_path(field).text) < 0) continue;
    hdf_read(&v->file, field_path(field).text, H5T_NATIVE_DOUBLE, on_cells ? 0 : 3, k * rows, rows,
             v->values);
    for (size_t i = 0; i < field_size(v, field); i++)
      picked[i] = on_cells ? v->values[skin->face.at[i].element] : norm(vectors[skin->node.at[i]]);
    put(frame, SHOWN[field].name,
        quantize(picked, on_cells ? exposed : used, field_size(v, field), 8));
  }
  return hdf_status(&v->file, error);
}

static int affordable_frames(Viewer *v) {
  size_t bytes = 1 + 6 * v->skin.node.count;
  for (size_t field = 0; field < COUNT_OF(SHOWN); field++)
    if (hdf_rows(&v->file, field_path(field).text) >= 0) bytes += field_size(v, field);
  return (int)clamp((double)FRAME_BUDGET / (double)bytes, 2, MOST_FRAMES);
}

// A face is four 32-bit numbers: its vertices, and then its body, end and first frame.
static aug_status pack_view(Viewer *v, json_t *view, aug_error *error) {
  const Skin *skin = &v->skin;
  uint32_t(*faces)[4];
  NEW(&v->pool, faces, skin->face.count);
  for (size_t i = 0; i < skin->face.count; i++) {
    const SkinFace *f = &skin->face.at[i];
    memcpy(faces[i], f->vertex, sizeof f->vertex);
    faces[i][3] = (uint32_t)v->solids.body[f->element] << 16 | (uint32_t)f->end << 8 | f->first;
  }
  put(view, "faces", base64(faces, skin->face.count * sizeof *faces));
  put(view, "fields", json_array());
  for (size_t field = 0; field < COUNT_OF(SHOWN); field++)
    if (hdf_rows(&v->file, field_path(field).text) >= 0)
      json_array_append_new(
          json_object_get(view, "fields"),
          json_pack("{ss sb}", "name", SHOWN[field].name, "onFaces", SHOWN[field].on_cells));
  put(view, "frames", json_array());
  for (int shown = 0; shown < v->solids.frames; shown++) {
    json_t *frame = json_object();
    json_array_append_new(json_object_get(view, "frames"), frame);
    TRY(pack_frame(v, shown, frame, error));
  }
  return AUG_OK;
}

static aug_status make_view(Viewer *v, const json_t *scene, json_t *data, Figures *figures,
                            aug_error *error) {
  json_t *notes = json_object_get(data, "notes");
  v->frames = hdf_read_integer(&v->file, "/VTKHDF/Steps", "NSteps");
  if (v->frames <= 0) return hdf_status(&v->file, error);
  TRY(read_solids(v, error));
  TRY(read_skin(v, imin(v->frames, MOST_FRAMES), error));
  if (affordable_frames(v) < v->solids.frames) TRY(read_skin(v, affordable_frames(v), error));
  weigh(v, scene, figures);
  if (v->skin.face.count < v->skin.full_count)
    json_array_append_new(notes, json_sprintf("The surface is thinned from %zu faces to %zu.",
                                              v->skin.full_count, v->skin.face.count));
  if (v->solids.frames < v->frames)
    json_array_append_new(notes, json_sprintf("The view is thinned from %d frames to %d.",
                                              v->frames, v->solids.frames));
  put(data, "view", json_object());
  return pack_view(v, json_object_get(data, "view"), error);
}

aug_status read_view(const char *path, const json_t *scene, json_t *data, Figures *figures,
                     aug_error *error) {
  Viewer viewer = {0};
  aug_status status = hdf_open(&viewer.file, path, false, FORMAT_VERSION, error);
  if (status == AUG_OK) status = make_view(&viewer, scene, data, figures, error);
  hdf_close(&viewer.file);
  pool_free(&viewer.pool);
  return status;
}
