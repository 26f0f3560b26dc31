// The lines of an Abaqus file: its keywords' cards, its includes and its parameters.
#pragma once

#include "keywords.h"

// Instances reuse numbers, so an instance's own goes in the bits above these.
enum { NUMBER_BITS = 40 };

// Blanks and letter case do not count in keywords and their parameters' names.
bool reads_as(Word word, const char *text);

// `at` is NULL if the parameter is not there.
Word card_parameter(Word card, const char *name);

int count_fields(Word line);

// Takes so many coordinates off the front of `rest`. The others are 0.
Vec3 take_point(KeywordFile *d, Word *rest, int axes);

// A keyword's line that ends in a comma goes on, if the next line holds a parameter.
Word whole_card(KeywordFile *d);

// Goes on in the file that the card's INPUT names.
void take_input(KeywordFile *d, Word card);

// As next_line, but an *INCLUDE can stand anywhere, even among data lines.
void next_deck_line(KeywordFile *d);

// The lines of *PARAMETER.
void define_parameters(KeywordFile *d);

// By its name in any letter case; or NULL.
DraftGroup *find_set(const Draft *scope, int dimension, const char *name);

// Numbers that follow each other become one span. The set may be NULL.
void extend_set(Draft *draft, DraftGroup *set, Span span);
void add_to_set(Draft *draft, DraftGroup *set, int64_t number, int of);
