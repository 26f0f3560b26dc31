// Writes and verifies the CRC-32 at the start of a file.
#include "checksum.h"

#include "support/replace.h"

#include <errno.h>
#include <zlib.h>

typedef struct {
  char text[CHECKSUM_BYTES];
} ChecksumHeader;

uint32_t add_bytes(uint32_t checksum, const void *bytes, size_t size) {
  return (uint32_t)crc32_z(checksum, bytes, size);
}

int64_t checksum_of_bytes(FILE *file, int64_t *size) {
  Bytef block[1 << 16];
  uLong crc = 0;
  size_t left = (size_t)*size;
  for (size_t got; (got = fread(block, 1, left < sizeof block ? left : sizeof block, file)) > 0;
       left -= got)
    crc = crc32_z(crc, block, got);
  *size -= (int64_t)left;
  return (int64_t)crc;
}

// Of all that follows the header.
static ChecksumHeader checksum_of(FILE *file) {
  ChecksumHeader header = {0};
  int64_t total = INT64_MAX;
  fseek(file, CHECKSUM_BYTES, SEEK_SET);
  const uLong crc = (uLong)checksum_of_bytes(file, &total);
  snprintf(header.text, sizeof header.text,
           "Augury: the %zu bytes after these %d have the CRC-32 %08lx\n", (size_t)total,
           CHECKSUM_BYTES, crc);
  return header;
}

aug_status write_checksum(const char *path, aug_error *error) {
  FILE *file = fopen(draft_path(path).text, "r+e");
  if (!file) return CANNOT_WRITE(path, errno);
  ChecksumHeader header = checksum_of(file);
  bool written = !ferror(file) && fseek(file, 0, SEEK_SET) == 0 &&
                 fwrite(&header, sizeof header, 1, file) == 1;
  return fclose(file) == 0 && written ? AUG_OK : CANNOT_WRITE(path, errno);
}

aug_status verify_checksum(const char *path, aug_error *error) {
  FILE *file = fopen(path, "re");
  REQUIRE(file, IN_FILE(path), "cannot read it: %s", strerror(errno));
  ChecksumHeader stated, found;
  bool whole = fread(&stated, sizeof stated, 1, file) == 1;
  found = checksum_of(file);
  fclose(file);
  REQUIRE(whole && memcmp(&stated, &found, sizeof found) == 0, IN_FILE(path),
          "it is damaged: its checksum does not match. Restore it from a copy, or remove it to "
          "start again");
  return AUG_OK;
}
