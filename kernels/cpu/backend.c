// The CPU backend: host memory, and the passes of the best instruction set that the processor has.
#include "loops.h"
#include "support/machine.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  Backend base;
  PassRunner *run;
  Workers workers;
} Cpu;

static size_t free_memory(Backend *backend) {
  (void)backend;
  return machine_free_memory();
}

static void *allocate(Backend *backend, size_t bytes) {
  (void)backend;
  void *memory = machine_allocate(bytes);
  return memory ? memset(memory, 0, bytes) : NULL;
}

static void release(Backend *backend, void *memory) {
  (void)backend;
  free(memory);
}

static void copy(Backend *backend, void *to, const void *from, size_t bytes) {
  (void)backend;
  if (bytes) memcpy(to, from, bytes);
}

static void prepare(Backend *backend, const World *world) {
  Workers *workers = &((Cpu *)backend)->workers;
  free(workers->spare);
  workers->spare = allocate(backend, 2 * sizeof(int32_t) * (size_t)world->grid.capacity.of[POINTS]);
  if (!workers->spare) snprintf(backend->failure, sizeof backend->failure, "out of memory");
}

static void launch(Backend *backend, const World *world, Pass pass, Lane lane) {
  (void)lane;
  const Cpu *cpu = (Cpu *)backend;
  if (!backend->failure[0]) cpu->run(world, pass, &cpu->workers);
}

static void stay_in_lane(Backend *backend) { (void)backend; }

static void repeat(Backend *backend, const World *world, StepFunction *step, int count) {
  for (int i = 0; i < count && running(world); i++) step(backend, world);
}

static void close_cpu(Backend *backend) {
  free(((Cpu *)backend)->workers.spare);
  free(backend);
}

static const BackendTable table = {
    .name = "cpu",
    .cluster_size = CPU_CLUSTER_SIZE,
    .shares_host_memory = true,
    .free_memory = free_memory,
    .allocate = allocate,
    .release = release,
    .upload = copy,
    .download = copy,
    .prepare = prepare,
    .launch = launch,
    .fork = stay_in_lane,
    .join = stay_in_lane,
    .repeat = repeat,
    .close = close_cpu,
};

typedef struct {
  const char *name;
  PassRunner *run;
  bool supported;
} InstructionSet;

// The widest that is supported, or the one that AUGURY_SIMD names.
static InstructionSet choose_instructions(const char *wanted) {
  const InstructionSet sets[] = {
#ifdef __x86_64__
      {"avx512", run_pass_avx512,
       __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl")},
      {"avx2", run_pass_avx2, __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")},
#endif
      {"portable", run_pass_portable, true}};
  for (size_t i = 0; i < sizeof sets / sizeof *sets; i++)
    if (sets[i].supported && (!wanted || !*wanted || strcmp(wanted, sets[i].name) == 0))
      return sets[i];
  return (InstructionSet){0};
}

Backend *cpu_open(int threads, char *why, size_t size) {
  const char *wanted = getenv("AUGURY_SIMD");
  InstructionSet set = choose_instructions(wanted);
  if (!set.run) {
    snprintf(why, size,
             "AUGURY_SIMD is '%s': use avx512, avx2 or portable, as the processor allows", wanted);
    return NULL;
  }
  Cpu *cpu = calloc(1, sizeof *cpu);
  if (!cpu) {
    snprintf(why, size, "out of memory");
    return NULL;
  }
  cpu->base.table = &table;
  cpu->base.threads = cpu->workers.threads = threads > 0 ? threads : omp_get_max_threads();
  cpu->run = set.run;
  char processor[128];
  machine_processor(processor, sizeof processor);
  snprintf(cpu->base.device, sizeof cpu->base.device, "%s, %s", processor, set.name);
  return &cpu->base;
}
