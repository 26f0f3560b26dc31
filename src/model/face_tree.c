// Builds a tree of boxes around faces, and searches it.
#include "face_tree.h"

#include "contact/surface.h"
#include "order.h"

static TreeFace measure_face(const Vec3 *x, Face f, int32_t listed) {
  const int corners = corners_of_face(f);
  return (TreeFace){
      f,
      facet_shape(x[f.node[0]], x[f.node[1]], x[f.node[2]], x[f.node[corners - 1]], corners == 4),
      box_of_elements(x, (Connectivity){f.node, 4}, 1),
      sqrt(norm(face_area(x, f)) * (corners == 3 ? 2 : 1)), listed};
}

static Box grow_tree(const FaceTree *t, size_t branch, size_t first, size_t end) {
  if (end - first == 1)
    return t->box[branch] = widened(t->face[first].box, FACE_MARGIN * t->face[first].size);
  const Box a = grow_tree(t, 2 * branch, first, (first + end) / 2),
            b = grow_tree(t, 2 * branch + 1, (first + end) / 2, end);
  return t->box[branch] = (Box){min3(a.min, b.min), max3(a.max, b.max)};
}

aug_status plant_face_tree(const Vec3 *x, const Surface *faces, Pool *pool, FaceTree *t,
                           aug_error *error) {
  SCOPED Pool scratch = {0};
  Keyed *keyed;
  Box all = measure_face(x, faces->at->face, 0).box;
  t->count = faces->count;
  NEW(&scratch, keyed, t->count);
  NEW(pool, t->face, t->count);
  NEW(pool, t->box, 4 * t->count);
  FOR_ITEMS (f, *faces)
    all = (Box){min3(all.min, x[f->face.node[0]]), max3(all.max, x[f->face.node[0]])};
  for (size_t i = 0; i < t->count; i++)
    keyed[i] = (Keyed){place_on_curve(all, sub(x[faces->at[i].face.node[0]], all.min)), (int32_t)i};
  sort_keyed(keyed, t->count);
  for (size_t i = 0; i < t->count; i++)
    t->face[i] = measure_face(x, faces->at[keyed[i].item].face, keyed[i].item);
  grow_tree(t, 1, 0, t->count);
  return AUG_OK;
}

static aug_status search(const FaceTree *t, Box box, size_t branch, size_t first, size_t end,
                         Pool *pool, Places *near, aug_error *error) {
  if (!boxes_meet(box, t->box[branch])) return AUG_OK;
  if (end - first == 1) {
    PUSH(pool, *near, (int32_t)first);
    return AUG_OK;
  }
  TRY(search(t, box, 2 * branch, first, (first + end) / 2, pool, near, error));
  return search(t, box, 2 * branch + 1, (first + end) / 2, end, pool, near, error);
}

aug_status find_near_faces(const FaceTree *t, Box box, Pool *pool, Places *near, aug_error *error) {
  return search(t, box, 1, 0, t->count, pool, near, error);
}
