// A file that changes from one whole state to the next, or not at all.
//
// What is written past its end goes straight to disk, where nothing refers to it yet. What would
// overwrite is held back until the commit, which first copies it to a journal beside the file. So a
// process that is killed leaves either the old state, or a journal that completes the new one.
#pragma once

#include "pool.h"
#include "replace.h"

typedef struct {
  uint64_t offset, size;
  char *bytes;
} Overwrite;

typedef struct {
  int descriptor;
  Path journal;
  uint64_t committed_size, size;
  Pool pool;
  LIST(Overwrite) held;
  int failure;  // the first errno; nothing more is written after one
  bool durable; // commits also survive the loss of the machine
} JournaledFile;

// Opens `path`, or makes it empty if it is `fresh`. Its journal is named after `name`, and is
// replayed if there is one. Close the file whether or not this succeeds.
void open_journaled(JournaledFile *file, const char *path, const char *name, bool fresh);

void read_journaled(JournaledFile *file, uint64_t offset, size_t size, void *bytes);
void write_journaled(JournaledFile *file, uint64_t offset, size_t size, const void *bytes);
void commit_journaled(JournaledFile *file);

// Drops whatever was not committed.
void close_journaled(JournaledFile *file);

Path journal_path(const char *name);
