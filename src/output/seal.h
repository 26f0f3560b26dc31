// A checksum of a whole file, in a line of text at its start.
#pragma once

#include "support/error.h"

enum { SEAL_BYTES = 512 }; // that the file must leave free

// Seals the draft of `path`.
aug_status seal_draft(const char *path, aug_error *error);
aug_status verify_seal(const char *path, aug_error *error);
