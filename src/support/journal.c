// A journal is the file's new size, then each overwrite's offset, size and bytes, then the CRC-32
// of all that. Its numbers are 64-bit, in the machine's byte order.
#include "journal.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

Path journal_path(const char *name) {
  Path path;
  snprintf(path.text, sizeof path.text, "%s.journal", name);
  return path;
}

static bool holds(JournaledFile *f, bool condition) {
  if (!condition && !f->failure) f->failure = errno ? errno : EIO;
  return !f->failure;
}

static void write_at(JournaledFile *f, int descriptor, uint64_t offset, size_t size,
                     const char *bytes) {
  while (size > 0 && !f->failure) {
    ssize_t done = pwrite(descriptor, bytes, size, (off_t)offset);
    if (done < 0 && errno == EINTR) continue;
    if (holds(f, done > 0)) offset += (size_t)done, bytes += done, size -= (size_t)done;
  }
}

// What lies past the end reads as zeros.
static void read_at(JournaledFile *f, int descriptor, uint64_t offset, size_t size, char *bytes) {
  while (size > 0) {
    ssize_t done = pread(descriptor, bytes, size, (off_t)offset);
    if (done < 0 && errno == EINTR) continue;
    holds(f, done >= 0);
    if (done <= 0) break;
    offset += (size_t)done, bytes += done, size -= (size_t)done;
  }
  memset(bytes, 0, size);
}

static void sync_data(JournaledFile *f, int descriptor) {
  if (f->durable && !f->failure) holds(f, fdatasync(descriptor) == 0 || errno == EINVAL);
}

static uint64_t size_of(JournaledFile *f, int descriptor) {
  struct stat status = {0};
  holds(f, fstat(descriptor, &status) == 0);
  return (uint64_t)status.st_size;
}

static uint64_t take_number(const char **from) {
  uint64_t number;
  memcpy(&number, *from, sizeof number);
  *from += sizeof number;
  return number;
}

static char *put_number(char *to, uint64_t number) { return mempcpy(to, &number, sizeof number); }

static uint64_t checksum(const char *bytes, const char *end) {
  return crc32_z(0, (const Bytef *)bytes, (size_t)(end - bytes));
}

// `end` is where the checksum begins.
static void apply(JournaledFile *f, const char *journal, const char *end) {
  f->committed_size = f->size = take_number(&journal);
  while (journal < end) {
    uint64_t offset = take_number(&journal), size = take_number(&journal);
    write_at(f, f->descriptor, offset, size, journal);
    journal += size;
  }
  if (!f->failure) holds(f, ftruncate(f->descriptor, (off_t)f->size) == 0);
  sync_data(f, f->descriptor);
}

static void forget_held(JournaledFile *f) {
  pool_free(&f->pool);
  memset(&f->held, 0, sizeof f->held);
}

// A journal that is cut short was never acted on.
static void replay(JournaledFile *f) {
  int descriptor = open(f->journal.text, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    holds(f, errno == ENOENT);
    return;
  }
  size_t size = size_of(f, descriptor);
  char *journal = pool_allocate(&f->pool, size, 1);
  if (holds(f, journal) && size >= 2 * sizeof(uint64_t)) {
    read_at(f, descriptor, 0, size, journal);
    const char *end = journal + size - sizeof(uint64_t), *last = end;
    if (take_number(&last) == checksum(journal, end)) apply(f, journal, end);
  }
  close(descriptor);
  forget_held(f);
  if (!f->failure) unlink(f->journal.text);
}

void open_journaled(JournaledFile *f, const char *path, const char *name, bool fresh) {
  *f = (JournaledFile){.journal = journal_path(name), .durable = !fresh};
  f->descriptor = open(path, O_RDWR | O_CLOEXEC | (fresh ? O_CREAT | O_TRUNC : 0), 0666);
  if (!holds(f, f->descriptor >= 0)) return;
  f->committed_size = f->size = size_of(f, f->descriptor);
  if (!fresh) replay(f);
}

void read_journaled(JournaledFile *f, uint64_t offset, size_t size, void *bytes) {
  read_at(f, f->descriptor, offset, size, bytes);
  FOR_ITEMS (o, f->held) {
    uint64_t first = o->offset > offset ? o->offset : offset;
    uint64_t end = o->offset + o->size < offset + size ? o->offset + o->size : offset + size;
    if (first < end)
      memcpy((char *)bytes + (first - offset), o->bytes + (first - o->offset), end - first);
  }
}

void write_journaled(JournaledFile *f, uint64_t offset, size_t size, const void *bytes) {
  size_t inside = offset < f->committed_size ? f->committed_size - offset : 0;
  if (inside > size) inside = size;
  if (offset + size > f->size) f->size = offset + size;
  write_at(f, f->descriptor, offset + inside, size - inside, (const char *)bytes + inside);
  if (inside == 0) return;
  char *copy = pool_allocate(&f->pool, inside, 1);
  errno = ENOMEM;
  holds(f, copy &&
               PUSHED(&f->pool, f->held, (Overwrite){offset, inside, memcpy(copy, bytes, inside)}));
}

static void write_journal(JournaledFile *f, const char *journal, size_t size) {
  int descriptor = open(f->journal.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (!holds(f, descriptor >= 0)) return;
  write_at(f, descriptor, 0, size, journal);
  sync_data(f, descriptor);
  holds(f, close(descriptor) == 0);
  if (f->failure) unlink(f->journal.text);
  if (f->durable) sync_folder_of(f->journal.text);
}

void commit_journaled(JournaledFile *f) {
  size_t size = (2 + 2 * f->held.count) * sizeof(uint64_t);
  for (size_t i = 0; i < f->held.count; i++) size += f->held.at[i].size;
  char *journal = pool_allocate(&f->pool, size, 1);
  errno = ENOMEM;
  if (!holds(f, journal)) return;
  char *end = put_number(journal, f->size);
  FOR_ITEMS (o, f->held)
    end = mempcpy(put_number(put_number(end, o->offset), o->size), o->bytes, o->size);
  put_number(end, checksum(journal, end));

  // A reader must never find the file shorter than its header says.
  if (f->size > f->committed_size) holds(f, ftruncate(f->descriptor, (off_t)f->size) == 0);
  sync_data(f, f->descriptor);
  if (!f->failure && f->held.count) write_journal(f, journal, size);
  if (!f->failure) apply(f, journal, end);
  if (!f->failure && f->held.count) unlink(f->journal.text);
  forget_held(f);
}

void close_journaled(JournaledFile *f) {
  if (f->descriptor >= 0) {
    if (f->size > f->committed_size)
      holds(f, ftruncate(f->descriptor, (off_t)f->committed_size) == 0);
    close(f->descriptor);
  }
  f->descriptor = -1;
  forget_held(f);
}
