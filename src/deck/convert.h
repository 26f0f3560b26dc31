// Turns an LS-DYNA or Abaqus deck into the scene that it means. docs/decks.md describes it.
#pragma once

#include "support/notes.h"
#include "support/text.h"

typedef struct {
  const char *path;
  const char *mesh_name; // by which the scene finds the deck
  const char *const *drops;
  size_t drop_count;
  bool sealed;             // no other file may be read
  bool stands_alone;       // the scene will be read without the deck's conversion
  const char *destination; // of the scene, which no include may be; or NULL
} DeckRequest;

typedef struct {
  Bytes text;
  LIST(Place) origin; // of each line
} DeckScene;

bool is_deck(Bytes file);

// The scene lasts as long as `pool`.
aug_status convert_deck(Bytes file, DeckRequest request, const Notes *notes, Pool *pool,
                        DeckScene *scene, aug_error *error);

// Every card that is known, and what becomes of it and of its fields, as tables in Markdown.
aug_status describe_cards(Pool *pool, Bytes *text, aug_error *error);
