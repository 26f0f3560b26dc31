// Shares work out among threads that wait politely.
#include "team.h"

#include "math/real.h"
#include "support/machine.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

// Less work than this for each thread is not worth moving between their caches.
static const double LEAST_SECONDS = 20e-6;
static const double AWAKE_SECONDS = 1e-3; // that an idle thread looks for work before it sleeps
enum { PARTS_EACH = 8, SPINS = 16 };

// A thread starts on its own parts, which are the same items in every step and so in its cache.
typedef struct {
  _Alignas(2 * CACHE_LINE) atomic_int left; // of them
  atomic_bool asleep;
  pthread_mutex_t lock;
  pthread_cond_t bell;
  pthread_t thread;
  Team *team;
} Member;

struct Team {
  int most, started; // with the caller, who is member 0
  atomic_bool closing;
  atomic_int used;
  Shared work; // only a thread that holds one of its parts may read it
  _Alignas(2 * CACHE_LINE) atomic_int unfinished;
  Member member[];
};

static void wait_a_little(int turn) {
#ifdef __x86_64__
  __builtin_ia32_pause();
#endif
  if (turn % SPINS == SPINS - 1) sched_yield();
}

// Returns how many items it did.
static int32_t take_parts(Team *team, int self) {
  int32_t items = 0;
  for (int i = 0, used = team->used; i < used; i++) {
    const int owner = (self + i) % used;
    atomic_int *left = &team->member[owner].left;
    for (int seen = *left; seen > 0; seen = *left) {
      if (!atomic_compare_exchange_weak(left, &seen, seen - 1)) continue;
      const Shared *w = &team->work;
      const int64_t parts = (int64_t)team->used * PARTS_EACH,
                    part = (int64_t)(owner + 1) * PARTS_EACH - seen;
      const int32_t begin = (int32_t)(w->count * part / parts),
                    end = (int32_t)(w->count * (part + 1) / parts);
      if (begin < end) w->task(w->context, begin, end);
      items += end - begin;
      team->unfinished--;
    }
  }
  return items;
}

static bool is_wanted(Member *m) { return m->left > 0 || m->team->closing; }

// One that wakes too late for its parts stays up for the next.
static void await_parts(Member *m) {
  double since = machine_seconds();
  for (int turn = 0; !is_wanted(m); turn++) {
    wait_a_little(turn);
    if (turn % SPINS || machine_seconds() - since < AWAKE_SECONDS) continue;
    pthread_mutex_lock(&m->lock);
    m->asleep = true;
    if (!is_wanted(m)) pthread_cond_wait(&m->bell, &m->lock);
    m->asleep = false;
    pthread_mutex_unlock(&m->lock);
    since = machine_seconds();
  }
}

static void wake(Member *m) {
  if (!m->asleep) return;
  pthread_mutex_lock(&m->lock);
  pthread_cond_signal(&m->bell);
  pthread_mutex_unlock(&m->lock);
}

static void *serve(void *member) {
  Member *m = member;
  for (await_parts(m); !m->team->closing; await_parts(m))
    take_parts(m->team, (int)(m - m->team->member));
  return NULL;
}

// Signals are left to the program's own threads. If the system gives no more, the team does
// without.
static void start_member(Team *team) {
  Member *m = &team->member[team->started];
  sigset_t all, before;
  *m = (Member){.lock = PTHREAD_MUTEX_INITIALIZER, .bell = PTHREAD_COND_INITIALIZER, .team = team};
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  if (pthread_create(&m->thread, NULL, serve, m) == 0)
    team->started++;
  else
    team->most = team->started;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
}

Team *open_team(int threads) {
  const size_t size = sizeof(Team) + (size_t)threads * sizeof(Member);
  Team *team = aligned_alloc(_Alignof(Team), size);
  if (!team) return NULL;
  memset(team, 0, size);
  team->most = threads, team->started = 1;
  return team;
}

void close_team(Team *team) {
  if (!team) return;
  team->closing = true;
  for (int i = 1; i < team->started; i++) {
    wake(&team->member[i]);
    pthread_join(team->member[i].thread, NULL);
  }
  free(team);
}

static void offer(Team *team, Shared work, int threads) {
  team->work = work;
  team->used = threads;
  team->unfinished = threads * PARTS_EACH;
  for (int i = 0; i < threads; i++) {
    team->member[i].left = PARTS_EACH;
    wake(&team->member[i]);
  }
}

void share_out(Team *team, Shared work) {
  const bool alone = !team || team->most == 1 || work.count < 2;
  int threads = alone ? 1
                      : (int)clamp(work.count * *work.item_seconds / LEAST_SECONDS, 1,
                                   imin(team->most, work.count));
  while (threads > 1 && team->started < imin(threads, team->most)) start_member(team);
  if (threads > 1) offer(team, work, imin(threads, team->most));
  if (work.first) work.first(work.first_context);
  const double start = alone ? 0 : machine_seconds();
  int32_t items = work.count;
  if (threads > 1)
    items = take_parts(team, 0);
  else if (items)
    work.task(work.context, 0, items);
  if (alone) return;
  // A stall says little, so the figure rises slowly.
  const double before = *work.item_seconds;
  if (items)
    *work.item_seconds =
        rmin((machine_seconds() - start) / items, before > 0 ? 1.2 * before : INFINITY);
  for (int turn = 0; team->unfinished; turn++) wait_a_little(turn);
}
