// Plans and makes the exchanges between originals and their copies.
#include "halo.h"

// The copies are in order, so each owner's are together.
static aug_status address_requests(const Numbering *n, Pool *pool, Message **out,
                                   aug_error *error) {
  NEW(pool, *out, comm()->size);
  for (int rank = 0; rank < comm()->size && copy_count(n); rank++) {
    int32_t first = copies_below(n, n->first[rank]), end = copies_below(n, n->first[rank + 1]);
    (*out)[rank] = (Message){&n->copied.at[first], (size_t)(end - first) * sizeof(int32_t)};
  }
  return AUG_OK;
}

static size_t padded(size_t size) { return (size + 7) / 8 * 8; }

static aug_status answer_requests(const Numbering *n, const Message *out, const Message *in,
                                  size_t record, HaloMemory *memory, Halo *h, aug_error *error) {
  for (int rank = 0; rank < comm()->size; rank++) {
    Peer peer = {rank, {h->original_count}, {h->copy_count}};
    peer.originals.end = h->original_count += (int32_t)(in[rank].size / sizeof(int32_t));
    peer.copies.end = h->copy_count += (int32_t)(out[rank].size / sizeof(int32_t));
    if (in[rank].size || out[rank].size) PUSH(&memory->pool, h->peers, peer);
  }
  NEW(&memory->pool, h->original, h->original_count);
  FOR_ITEMS (peer, h->peers)
    FOR_EACH (i, peer->originals)
      h->original[i] =
          ((const int32_t *)in[peer->rank].at)[i - peer->originals.first] - n->own.first;
  h->original_buffer = reserve(&memory->pinned, (size_t)h->original_count * padded(record));
  h->copy_buffer = reserve(&memory->pinned, (size_t)h->copy_count * padded(record));
  REQUIRE(!memory->pinned.exhausted, NOWHERE, OUT_OF_MEMORY);
  return AUG_OK;
}

aug_status plan_halo(const Numbering *n, size_t record, HaloMemory *memory, Halo *halo,
                     aug_error *error) {
  SCOPED Pool scratch = {0};
  Message *out, *in;
  *halo = (Halo){0};
  TRY(ALL(address_requests(n, &scratch, &out, error)));
  TRY(comm_exchange(out, &scratch, &in, error));
  return ALL(answer_requests(n, out, in, record, memory, halo, error));
}

aug_status add_view(Halo *h, int view, Placing p, HaloMemory *memory, aug_error *error) {
  int32_t *original, *copy;
  NEW(&memory->pool, original, h->original_count);
  NEW(&memory->pool, copy, h->copy_count);
  for (int32_t i = 0; i < h->original_count; i++)
    original[i] = (p.own_places ? p.own_places[h->original[i]] : h->original[i]) + p.own_shift;
  for (int32_t j = 0; j < h->copy_count; j++)
    copy[j] = p.first_copy + j + (j >= p.gap_at ? p.gap : 0);
  h->view[view] =
      (View){share(&memory->device, original, (size_t)h->original_count * sizeof *original),
             share(&memory->device, copy, (size_t)h->copy_count * sizeof *copy)};
  REQUIRE(!memory->device.exhausted, NOWHERE, OUT_OF_MEMORY);
  return AUG_OK;
}

HaloMemory new_halo_memory(Backend *backend) {
  return (HaloMemory){{.backend = backend}, {.backend = backend, .pinned = true}};
}

void free_halo_memory(HaloMemory *memory) {
  free_arena(&memory->device);
  free_arena(&memory->pinned);
  pool_free(&memory->pool);
}

Columns ghost_columns(const World *w, Domain domain, int view) {
  const ArrayTable table = array_table(w);
  Columns columns = {0};
  Column *next = columns.of;
  FOR_ARRAYS (a, table)
    if (a->exists && a->domain == domain && a->sharing == GHOSTS && a->lifetime != WORKSPACE)
      *next++ = (Column){array_in(w, a), item_bytes(a), 0, item_bytes(a), view};
  return columns;
}

size_t shared_bytes(const World *w, Domain domain) {
  const ArrayTable table = array_table(w);
  size_t size = 0;
  FOR_ARRAYS (a, table) {
    bool sent = a->sharing == GHOSTS || (a->sharing == HALO && a->lifetime != CONSTANT);
    if (a->exists && a->domain == domain && sent) size += padded(item_bytes(a));
  }
  return size;
}

size_t columns_size(const Column *columns) {
  size_t size = 0;
  for (const Column *c = columns; c->stride; c++) size += c->array ? padded(c->size) : 0;
  return size;
}

static void pack(Backend *backend, const Halo *h, const Column *columns, bool of_originals,
                 bool inward) {
  char *buffer = of_originals ? h->original_buffer : h->copy_buffer;
  for (const Column *c = columns; c->stride; c++) {
    if (!c->array) continue;
    const View *view = &h->view[c->view];
    backend->table->pack(
        backend, (Packing){(char *)c->array + c->offset, buffer, c->stride, columns_size(columns),
                           c->size, of_originals ? view->original : view->copy,
                           of_originals ? h->original_count : h->copy_count, inward});
    buffer += padded(c->size);
  }
}

// The wait also keeps these messages from landing on the last ones before they are unpacked.
void begin_exchange(Backend *backend, const Halo *h, Direction direction, const Column *columns,
                    Traffic *traffic) {
  const size_t record = columns_size(columns);
  const bool outward = direction == TO_COPIES;
  if (h->peers.count == 0 || record == 0) return;
  pack(backend, h, columns, outward, false);
  backend->table->finish(backend);
  char *outbox = outward ? h->original_buffer : h->copy_buffer,
       *inbox = outward ? h->copy_buffer : h->original_buffer;
  FOR_ITEMS (peer, h->peers) {
    Range out = outward ? peer->originals : peer->copies,
          in = outward ? peer->copies : peer->originals;
    if (length(in))
      comm_receive(peer->rank, inbox + (size_t)in.first * record, (size_t)length(in) * record);
    if (length(out))
      comm_send(peer->rank, outbox + (size_t)out.first * record, (size_t)length(out) * record);
    traffic->bytes += (double)length(out) * (double)record;
    traffic->messages += length(out) > 0;
  }
}

void end_exchange(Backend *backend, const Halo *h, Direction direction, const Column *columns) {
  if (h->peers.count == 0) return;
  comm_wait();
  pack(backend, h, columns, direction == TO_ORIGINALS, true);
}
