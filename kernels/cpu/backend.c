// The CPU backend: host memory, and the passes of the best instruction set that the processor has.
#include "loops.h"
#include "support/machine.h"

#include <stdio.h>
#include <stdlib.h>

// The search for contact divides badly among threads. It can be faster for one thread to do it
// alone while the others begin on the elements. The results are the same either way, so both ways
// are timed and the faster is kept.
typedef enum { IN_TURN, BESIDE } Arrangement;

typedef struct {
  Arrangement now;
  double seconds[2];          // from fork to join, by Arrangement
  double forked_at, tried_at; // the latter is when the slower way last ran
  Pass waiting[PASS_COUNT];   // of the side stream
  int waiting_count;
  const World *world;
} Streams;

typedef struct {
  Backend base;
  PassRunner *run;
  Team *team;
  int32_t *spare; // as in Workers
  double item_seconds[PASS_COUNT];
  Phase phase;
  double entered; // when it began

  Streams streams;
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

static void *allocate_sparse(Backend *backend, size_t bytes) {
  (void)backend;
  return machine_allocate_sparse(bytes);
}

static void release(Backend *backend, void *memory) {
  (void)backend;
  free(memory);
}

static void copy(Backend *backend, void *to, const void *from, size_t bytes) {
  (void)backend;
  if (bytes) memcpy(to, from, bytes);
}

typedef struct {
  char *to;
  const char *from;
  size_t bytes, parts;
} Copy;

static void copy_range(const void *context, int32_t begin, int32_t end) {
  const Copy *c = context;
  const size_t first = c->bytes * (size_t)begin / c->parts;
  copy(NULL, c->to + first, c->from + first, c->bytes * (size_t)end / c->parts - first);
}

static void copy_in_parallel(Backend *backend, void *to, const void *from, size_t bytes) {
  const Copy c = {to, from, bytes, (size_t)backend->threads};
  double seconds = 1e-10 * (double)bytes / backend->threads;
  share_out(((Cpu *)backend)->team, (Shared){copy_range, &c, backend->threads, &seconds});
}

INLINE void pack_sized(Packing p, size_t size) {
  for (int32_t i = 0; i < p.count; i++) {
    char *record = p.array + (size_t)p.index[i] * p.array_stride,
         *packed = p.buffer + (size_t)i * p.buffer_stride;
    memcpy(p.inward ? record : packed, p.inward ? packed : record, size);
  }
}

// The usual sizes are copied without a call.
static void pack(Backend *backend, Packing p) {
  (void)backend;
  switch (p.size) {
  case sizeof(double): pack_sized(p, sizeof(double)); break;
  case sizeof(Vec3): pack_sized(p, sizeof(Vec3)); break;
  default: pack_sized(p, p.size);
  }
}

static void finish(Backend *backend) { (void)backend; }

static void prepare(Backend *backend, const World *world) {
  Cpu *cpu = (Cpu *)backend;
  free(cpu->spare);
  cpu->spare = allocate(backend, 2 * sizeof(int32_t) * (size_t)world->grid.capacity.of[POINTS]);
  if (!cpu->spare) snprintf(backend->failure, sizeof backend->failure, "out of memory");
}

static Workers workers_for(Cpu *cpu, Pass pass) {
  return (Workers){cpu->team, {.item_seconds = &cpu->item_seconds[pass]}, cpu->spare};
}

// Its time is one thread's, among the elements'.
static void run_side_stream(void *context) {
  Cpu *cpu = context;
  const Workers alone = {.spare = cpu->spare};
  const double start = machine_seconds();
  for (int i = 0; i < cpu->streams.waiting_count; i++)
    cpu->run(cpu->streams.world, cpu->streams.waiting[i], &alone);
  cpu->streams.waiting_count = 0;
  const double seconds = (machine_seconds() - start) / cpu->base.threads;
  cpu->base.phase_seconds[PHASE_contact_search] += seconds;
  cpu->base.phase_seconds[PHASE_elements] -= seconds;
}

static void launch(Backend *backend, const World *world, Pass pass, Stream stream) {
  Cpu *cpu = (Cpu *)backend;
  Streams *streams = &cpu->streams;
  if (backend->failure[0]) return;
  if (stream == STREAM_SIDE && streams->now == BESIDE) {
    streams->waiting[streams->waiting_count++] = pass;
    streams->world = world;
    return;
  }
  Workers workers = workers_for(cpu, pass);
  if (streams->waiting_count)
    workers.shared.first = run_side_stream, workers.shared.first_context = cpu;
  cpu->run(world, pass, &workers);
}

static void enter(Backend *backend, Phase phase) {
  Cpu *cpu = (Cpu *)backend;
  double now = machine_seconds();
  if (cpu->phase != BETWEEN_STEPS) backend->phase_seconds[cpu->phase] += now - cpu->entered;
  cpu->phase = phase;
  cpu->entered = now;
}

// The slower way is tried again once that costs no more than a hundredth of the time since.
static void fork_streams(Backend *backend) {
  Streams *l = &((Cpu *)backend)->streams;
  Arrangement best = l->seconds[BESIDE] < l->seconds[IN_TURN] ? BESIDE : IN_TURN;
  double loss = fabs(l->seconds[BESIDE] - l->seconds[IN_TURN]);
  l->forked_at = machine_seconds();
  bool retry = l->forked_at - l->tried_at > 100 * loss;
  if (retry) l->tried_at = l->forked_at;
  l->now = backend->threads == 1 ? IN_TURN : retry ? !best : best;
}

static void join_streams(Backend *backend) {
  Streams *l = &((Cpu *)backend)->streams;
  double *seconds = &l->seconds[l->now];
  *seconds = rmin(machine_seconds() - l->forked_at,
                  *seconds > 0 ? 1.1 * *seconds : INFINITY); // a stall says little
}

static void repeat(Backend *backend, const World *world, StepFunction *step, void *context,
                   int count) {
  (void)backend;
  for (int i = 0; i < count && running(world); i++) step(context);
}

static void close_cpu(Backend *backend) {
  close_team(((Cpu *)backend)->team);
  free(((Cpu *)backend)->spare);
  free(backend);
}

static const BackendTable table = {
    .name = "cpu",
    .cluster_size = CPU_CLUSTER_SIZE,
    .shares_host_memory = true,
    .free_memory = free_memory,
    .allocate = allocate,
    .allocate_sparse = allocate_sparse,
    .release = release,
    .upload = copy,
    .download = copy,
    .copy = copy_in_parallel,
    .pack = pack,
    .finish = finish,
    .allocate_pinned = allocate,
    .release_pinned = release,
    .prepare = prepare,
    .launch = launch,
    .enter = enter,
    .fork = fork_streams,
    .join = join_streams,
    .repeat = repeat,
    .close = close_cpu,
};

typedef struct {
  const char *name;
  PassRunner *run;
  bool supported;
} InstructionSet;

// The widest that is supported, or the one that is wanted.
static InstructionSet choose_instructions(const char *wanted) {
  const InstructionSet sets[] = {
#ifdef avx512_BUILT_IN
      {"avx512", run_pass_avx512,
       __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl")},
#endif
#ifdef avx2_BUILT_IN
      {"avx2", run_pass_avx2, __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")},
#endif
#ifdef portable_BUILT_IN
      {"portable", run_pass_portable, true},
#endif
      {0}};
  for (size_t i = 0; i < sizeof sets / sizeof *sets; i++)
    if (sets[i].supported && (!wanted || !*wanted || strcmp(wanted, sets[i].name) == 0))
      return sets[i];
  return (InstructionSet){0};
}

Backend *cpu_open(int threads, const char *simd, char *why, size_t size) {
  const char *wanted = simd ? simd : getenv("AUGURY_SIMD");
  InstructionSet set = choose_instructions(wanted);
  if (!set.run && (!wanted || !*wanted)) {
    snprintf(why, size, "this build is for another processor: run 'make', which builds for all");
    return NULL;
  }
  if (!set.run) {
    snprintf(why, size,
             "%s is '%s': use avx512, avx2 or portable, as the processor allows; 'make' builds all "
             "three",
             simd ? "options.simd" : "AUGURY_SIMD", wanted);
    return NULL;
  }
  Cpu *cpu = calloc(1, sizeof *cpu);
  if (threads < 1) threads = machine_threads();
  if (!cpu || !(cpu->team = open_team(threads))) {
    free(cpu);
    snprintf(why, size, "out of memory");
    return NULL;
  }
  cpu->base.table = &table;
  cpu->base.threads = threads;
  cpu->run = set.run;
  cpu->phase = BETWEEN_STEPS;
  char processor[128];
  machine_processor(processor, sizeof processor);
  snprintf(cpu->base.device, sizeof cpu->base.device, "%s, %s", processor, set.name);
  return &cpu->base;
}
