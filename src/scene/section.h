// Typed, checked values from a map of the scene.
//
// The first error sticks in the verdict and later reads return harmless values, so a reader can
// take a whole scene and look once. Each value taken, or its default, is also copied to JSON.
#pragma once

#include "math/vec3.h"
#include "support/json.h"
#include "support/lookup.h"
#include "tree.h"

typedef struct {
  const Node *node; // NULL if the scene leaves the section out
  const char *name;
  Place place;
  json_t *resolved;
  Diagnostic *diagnostic;
} Section;

typedef struct {
  double low, high;
  bool open; // the ends themselves are not allowed
  const char *meaning;
} Limits;

extern const Limits ANY_NUMBER, POSITIVE, NOT_NEGATIVE;

// As a fallback: the key must be there; or it may be left out, and then reads as 0.
#define REQUIRED NAN
#define OPTIONAL INFINITY

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

// `keys` are all that the section may hold. With NULL the user chooses them.
Section root_section(const Node *root, json_t *resolved, Diagnostic *diagnostic,
                     const char *const *keys);
Section read_section(const Section *parent, const char *key, const char *const *keys);
void allow_keys(const Section *s, const char *const *keys);

// A list of maps, or a map of maps, and one of its members.
Section read_list(const Section *parent, const char *key);
size_t member_count(const Section *s);
Section read_member(const Section *s, size_t index, const char *const *keys);

bool has_key(const Section *s, const char *key);
bool has_list(const Section *s, const char *key);
size_t list_size(const Section *s, const char *key); // 0 if it is no list
bool has_map(const Section *s, const char *key);
bool require_key(const Section *s, const char *key);
Place key_place(const Section *s, const char *key);

// For a message: a value's text, or that of an item if it is a list.
const char *as_typed(const Section *s, const char *key, size_t index);

// Which of `keys` the section holds, when it must hold exactly one.
int read_alternative(const Section *s, const char *const *keys);

double read_number(const Section *s, const char *key, Limits limits, double fallback);
int32_t read_count(const Section *s, const char *key, int32_t low, int32_t high, double fallback);
Vec3 read_vector(const Section *s, const char *key, Limits limits, double fallback);
Vec3 read_direction(const Section *s, const char *key);

// `count` numbers in a list, or one that stands for all of them.
void read_numbers(const Section *s, const char *key, Limits limits, int count, double *values);

// A list of up to `most` numbers, or one alone. Returns how many there are.
int read_some_numbers(const Section *s, const char *key, Limits limits, int most, double *values);

// A list's item that is a pair of numbers. The range is for the second.
void read_row(const Section *list, size_t index, Limits limits, double *x, double *y);

bool read_flag(const Section *s, const char *key, bool fallback);

// NULL if the key is absent.
const char *read_text(const Section *s, const char *key);

// The place of the value in `names`. A negative fallback means that the key must be there.
int read_choice(const Section *s, const char *key, const char *const *names, int fallback);

// The same for a key that must be there, among so many names that they have an index.
int read_indexed_choice(const Section *s, const char *key, const char *const *names,
                        const Lookup *index);

// The same for a list of `count` values, in their exact letter case.
void read_choices(const Section *s, const char *key, const char *const *names, const Lookup *index,
                  int count, int *choices);

// A list of any of `names`, as a bit for each. All of them if the key is absent.
unsigned read_subset(const Section *s, const char *key, const char *const *names);
