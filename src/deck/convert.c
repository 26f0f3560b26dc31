// Reads a deck, and hands it to its solver's reader and then to the writer.
#include "solvers.h"
#include "write.h"

bool is_deck(Bytes file) {
  return !is_exodus(file) && !is_stl(file) && !is_gmsh(file) && (is_dyna(file) || is_abaqus(file));
}

static void open_deck(Deck *d, aug_error *error) {
  d->draft =
      (Draft){.pool = &d->pool, .mesh = &d->mesh, .diagnostic = {AUG_OK, error}, .number_mask = -1};
}

static aug_status resolve_mesh(Deck *d, aug_error *error) {
  TRY(d->draft.diagnostic.status);
  REQUIRE(d->draft.corner.count <= INT32_MAX && d->draft.node.count <= MAX_ELEMENTS,
          IN_FILE(d->path), "the mesh is too large");
  return resolve_numbers(&d->draft, &d->numbered, error);
}

static aug_status read_deck(Deck *d, Bytes file, DeckRequest request, const Notes *notes,
                            aug_error *error) {
  const bool dyna = is_dyna(file);
  d->draft.reading = (Reading){.sealed = request.sealed, .transcript = &d->transcript};
  NEW(&d->pool, d->drop_met, request.drop_count + 1);
  for (size_t i = 0; i < request.drop_count; i++) PUSH(&d->pool, d->drops, request.drops[i]);
  (dyna ? read_dyna : read_abaqus)(file, d->path, &d->draft);
  FOR_ITEMS (path, d->transcript.includes)
    REQUIRE(!request.destination || !is_same_file(*path, request.destination),
            IN_FILE(request.destination),
            "the deck includes this file; give the scene another name");
  const aug_status status = resolve_mesh(d, error);
  if (status != AUG_OK) d->draft.diagnostic.status = AUG_OK; // so that findings can be made
  FOR_ITEMS (card, d->transcript.cards)
    if (card->changes_mesh) refuse(d, (Origin){card, card->place}, "it " CHANGES_MESH);
  // Such a card is the likely cause of a broken mesh.
  if (status != AUG_OK) return d->findings.count ? report_refusals(d, notes, error) : status;
  (dyna ? convert_dyna : convert_abaqus)(d);
  if (!d->bodies.count)
    refuse(d, (Origin){.place = IN_FILE(d->path)},
           "it has no solid part with a material that can be used");
  return d->draft.diagnostic.status;
}

static bool is_unused(const Deck *d, const LeftOut *item) {
  int64_t count = item->lost;
  FOR_ITEMS (m, d->draft.marker) count += strcmp(m->kind, item->kind) == 0;
  FOR_ITEMS (body, d->bodies)
    FOR_ITEMS (m, body->markers) count -= strcmp(d->draft.marker.at[*m].kind, item->kind) == 0;
  return count != 0;
}

// The conversion has turned these into `masses`, or the user has dropped them.
static void exclude_other_elements(Deck *d) {
  Text kinds = {0};
  FOR_ITEMS (item, d->mesh.left_out)
    if (is_unused(d, item))
      append(d, &kinds, "%s%s", kinds.count ? ", " : "", quoted(d, item->kind));
  DeckBody *body = d->bodies.at;
  while (body->nodal && body + 1 < d->bodies.at + d->bodies.count) body++;
  if (kinds.count) DECK_PUSH(d, body->keys, say(d, "exclude: [%s]", text_of(kinds)));
}

static aug_status keep_scene(const DeckScene *made, Pool *pool, DeckScene *scene,
                             aug_error *error) {
  const char *last = NULL, *kept = NULL;
  *scene = (DeckScene){{pool_text(pool, made->text.at, made->text.size), made->text.size}};
  FOR_ITEMS (place, made->origin) {
    if (place->file != last && place->file) kept = pool_printf(pool, "%s", last = place->file);
    REQUIRE(kept && scene->text.at, NOWHERE, OUT_OF_MEMORY);
    PUSH(pool, scene->origin, (Place){kept, place->line});
  }
  return AUG_OK;
}

aug_status convert_deck(Bytes file, DeckRequest request, const Notes *notes, Pool *pool,
                        DeckScene *scene, aug_error *error) {
  Deck d = {.path = request.path};
  DeckScene made = {0};
  const locale_t users = uselocale(plain_locale());
  open_deck(&d, error);
  aug_status status = read_deck(&d, file, request, notes, error);
  if (status == AUG_OK && request.stands_alone && d.bodies.count) exclude_other_elements(&d);
  if (status == AUG_OK) write_scene(&d, request.mesh_name, &made);
  uselocale(users);
  if (status == AUG_OK) status = report_findings(&d, notes, error);
  if (status == AUG_OK) status = keep_scene(&made, pool, scene, error);
  pool_free(&d.mesh.pool);
  pool_free(&d.pool);
  return status;
}

aug_status describe_cards(Pool *pool, Bytes *text, aug_error *error) {
  Deck d = {0};
  Text all = {0};
  open_deck(&d, error);
  append(&d, &all, "### LS-DYNA\n\n");
  describe_dyna(&d, &all);
  append(&d, &all, "\n### Abaqus\n\n");
  describe_abaqus(&d, &all);
  *text = (Bytes){pool_text(pool, text_of(all), all.count), all.count};
  pool_free(&d.pool);
  REQUIRE(text->at && is_sound(&d), NOWHERE, OUT_OF_MEMORY);
  return AUG_OK;
}
