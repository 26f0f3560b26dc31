// Loads the CUDA backend when it is first wanted, so that a machine without CUDA runs the same
// program. The backend is a shared library, held within this object so that it cannot be lost, or
// be of another build.
#include "backend.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

__asm__(".pushsection .rodata\n"
        "cuda_library: .incbin \"" CUDA_LIBRARY "\"\n"
        "cuda_library_end:\n"
        ".popsection");
extern __attribute__((visibility("hidden"))) const char cuda_library[], cuda_library_end[];

static CudaOpener *opener;
static CudaRefusal not_loaded = {CUDA_NO_DRIVER};

static bool unpack(int file) {
  for (const char *at = cuda_library; at < cuda_library_end;) {
    const ssize_t done = write(file, at, (size_t)((uintptr_t)cuda_library_end - (uintptr_t)at));
    if (done < 0 && errno != EINTR) return false;
    at += done > 0 ? done : 0;
  }
  return true;
}

// The file stays open, since the loader knows the library by its number.
static void load(void) {
  char path[64];
  const int file = memfd_create("libaugury-cuda.so", MFD_CLOEXEC);
  snprintf(path, sizeof path, "/proc/self/fd/%d", file);
  const bool unpacked = file >= 0 && unpack(file);
  void *library = unpacked ? dlopen(path, RTLD_NOW) : NULL;
  if (library) opener = (CudaOpener *)dlsym(library, "aug_open_cuda");
  if (opener) return;
  snprintf(not_loaded.why, sizeof not_loaded.why, "CUDA cannot be loaded (%s)",
           unpacked ? dlerror() : strerror(errno));
  if (file >= 0) close(file);
}

static bool has_driver_library(void) {
  void *library = dlopen("libcuda.so.1", RTLD_LAZY);
  if (library) dlclose(library);
  return library;
}

// CPU nodes often have the driver's library, but only those with a GPU have its kernel module.
Backend *cuda_open(int device, int turn, CudaRefusal *refusal) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load);
  *refusal = not_loaded;
  Backend *backend = opener ? opener(device, turn, refusal) : NULL;
  if (backend) return backend;
  const bool module = access("/proc/driver/nvidia/version", F_OK) == 0;
  if (refusal->kind == CUDA_NO_DEVICE ? module && !getenv("CUDA_VISIBLE_DEVICES")
                                      : module || has_driver_library())
    refusal->kind = CUDA_UNUSABLE;
  return NULL;
}
