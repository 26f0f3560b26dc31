// Writes and verifies the CRC-32 at the start of a file.
#include "checksum.h"

#include "support/replace.h"

#include <errno.h>
#include <zlib.h>

typedef struct {
  char text[CHECKSUM_BYTES];
} ChecksumHeader;

// Of all that follows the header.
static ChecksumHeader checksum_of(FILE *file) {
  ChecksumHeader header = {0};
  Bytef block[1 << 16];
  uLong crc = 0;
  size_t total = 0;
  fseek(file, CHECKSUM_BYTES, SEEK_SET);
  for (size_t size; (size = fread(block, 1, sizeof block, file)) > 0; total += size)
    crc = crc32_z(crc, block, size);
  snprintf(header.text, sizeof header.text,
           "Augury: the %zu bytes after these %d have the CRC-32 %08lx\n", total, CHECKSUM_BYTES,
           crc);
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
