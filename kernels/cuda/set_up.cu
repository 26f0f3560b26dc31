// The sorts that building a model needs, with Thrust: its order, its faces and its adjacency.
#include "device.cuh"
#include "element/sides.h"
#include "support/keyed.h"

#include <thrust/binary_search.h>
#include <thrust/copy.h>
#include <thrust/device_vector.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/sequence.h>
#include <thrust/sort.h>
#include <thrust/transform.h>

using thrust::device_vector;
using Counting = thrust::counting_iterator<int32_t>;

// The host does the work itself if the copies would take longer, or if the device has no room.
template <typename Work> static bool try_on_device(Backend *backend, size_t elements, Work work) {
  constexpr size_t FEWEST = 4096;
  if (elements < FEWEST) return false;
  as_cuda(backend);
  try {
    return work();
  } catch (const std::exception &) {
    cudaGetLastError();
    return false;
  }
}

struct ComesBefore {
  __device__ bool operator()(const Keyed &a, const Keyed &b) const {
    return a.key != b.key ? a.key < b.key : a.item < b.item;
  }
};

static bool sort_on_device(Backend *backend, Keyed *items, size_t count) {
  return try_on_device(backend, count, [&] {
    device_vector<Keyed> on_device(items, items + count);
    thrust::sort(on_device.begin(), on_device.end(), ComesBefore());
    thrust::copy(on_device.begin(), on_device.end(), items);
    return true;
  });
}

static bool group_on_device(Backend *backend, const Grouping *grouping) {
  const Grouping g = *grouping;
  return try_on_device(backend, (size_t)g.count / 4, [&] {
    device_vector<int32_t> key(g.key, g.key + g.count), item(g.count), start(g.groups + 1);
    thrust::sequence(item.begin(), item.end());
    thrust::stable_sort_by_key(key.begin(), key.end(), item.begin());
    thrust::lower_bound(key.begin(), key.end(), Counting(0), Counting(g.groups + 1), start.begin());
    thrust::copy(item.begin(), item.end(), g.item);
    thrust::copy(start.begin(), start.end(), g.start);
    return true;
  });
}

struct OtherNodes {
  SideSearch search;
  __device__ uint64_t operator()(int32_t side) const { return other_nodes(face_of(&search, side)); }
};

struct LowestNode {
  SideSearch search;
  __device__ int32_t operator()(int32_t side) const { return face_of(&search, side).node[0]; }
};

template <typename Key, typename KeyOf>
static void sort_sides(device_vector<int32_t> &side, KeyOf key_of) {
  device_vector<Key> key(side.size());
  thrust::transform(side.begin(), side.end(), key.begin(), key_of);
  thrust::stable_sort_by_key(key.begin(), key.end(), side.begin());
}

// Of the side at a place among the sorted ones.
struct Match {
  SideSearch search;
  const int32_t *sorted;

  __device__ int32_t twin_at(int32_t place, int32_t other) const {
    if (other < 0 || other == sides_each(search.elements) * search.element_count) return -1;
    return are_twins(face_of(&search, sorted[place]), face_of(&search, sorted[other]))
               ? element_of_side(&search, sorted[other])
               : -1;
  }

  __device__ MatchedSide operator()(int32_t place) const {
    const int32_t before = twin_at(place, place - 1);
    return {sorted[place], before >= 0 ? before : twin_at(place, place + 1)};
  }
};

struct IsWanted {
  SideSearch search;
  __device__ bool operator()(MatchedSide side) const {
    return face_of(&search, side.side).node[0] != NO_FACE && is_wanted(&search, side);
  }
};

static bool match_on_device(Backend *backend, const SideSearch *host, MatchedSide *wanted,
                            size_t *count) {
  return try_on_device(backend, (size_t)host->element_count, [&] {
    const int32_t sides = sides_each(host->elements) * host->element_count;
    device_vector<int32_t> corner(host->elements.node,
                                  elements_from(host->elements, host->element_count).node);
    const device_vector<bool> inner(host->inner,
                                    host->inner ? host->inner + host->element_count : nullptr);
    const SideSearch search = {{corner.data().get(), host->elements.width},
                               host->element_count,
                               host->inner ? inner.data().get() : nullptr,
                               host->between};
    device_vector<int32_t> sorted(sides);
    thrust::sequence(sorted.begin(), sorted.end());
    sort_sides<uint64_t>(sorted, OtherNodes{search});
    sort_sides<int32_t>(sorted, LowestNode{search});
    device_vector<MatchedSide> all(sides), kept(sides);
    thrust::transform(Counting(0), Counting(sides), all.begin(),
                      Match{search, sorted.data().get()});
    const auto end = thrust::copy_if(all.begin(), all.end(), kept.begin(), IsWanted{search});
    *count = (size_t)(thrust::copy(kept.begin(), end, wanted) - wanted);
    return true;
  });
}

const SetUpTable SET_UP_ON_DEVICE = {sort_on_device, group_on_device, match_on_device};
