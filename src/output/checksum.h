// A checksum of a whole file, in a line of text at its start.
#pragma once

#include "support/error.h"

enum { CHECKSUM_BYTES = 512 }; // that the file must leave free

// To the draft of `path`.
aug_status write_checksum(const char *path, aug_error *error);
aug_status verify_checksum(const char *path, aug_error *error);
