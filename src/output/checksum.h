// Checksums of files: of a whole one in a line of text at its start, or of its first bytes.
#pragma once

#include "support/error.h"

#include <stdio.h>

enum { UNKNOWN_CHECKSUM = -1 };

enum { CHECKSUM_BYTES = 512 }; // that the file must leave free

// To the draft of `path`.
aug_status write_checksum(const char *path, aug_error *error);
aug_status verify_checksum(const char *path, aug_error *error);

// The CRC-32 of the next `*size` bytes, or of as many as there are. `*size` becomes their number.
int64_t checksum_of_bytes(FILE *file, int64_t *size);

// The CRC-32 of what had the `checksum` and then these bytes. That of nothing is 0.
uint32_t add_bytes(uint32_t checksum, const void *bytes, size_t size);
