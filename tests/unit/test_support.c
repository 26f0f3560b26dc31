// Decks' arithmetic, the hash table, and the limits of control groups.
#include "check.h"
#include "support/cgroup.h"
#include "support/expression.h"
#include "support/lookup.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static bool three(void *context, const char *name, size_t length, Number *number) {
  (void)context;
  *number = (Number){3, true};
  return length == 1 && *name == 'n';
}

static void expressions_follow_each_solvers_rules(void **state) {
  static const struct {
    const char *text;
    double dyna, python; // NAN if it is refused
  } CASES[] = {
      {"1 + 2*3 - 4", 3, 3},
      {"(1+2) * -n", -9, -9},
      {"2**3**2", 512, 512},
      {"-n**2", 9, -9},
      {"2/5", 0, NAN},
      {"2./5", 0.4, 0.4},
      {"12/n/2", 2, 2},
      {"1.5D1 + 2e-1", 15.2, 15.2},
      {"cos(pi) + max(n, 1)", 2, 2},
      {"float(n)/2", 1.5, 1.5},
      {"nint(2.6)", 3, 3},
      {"1/0.", NAN, NAN},
      {"m", NAN, NAN},
      {"(1", NAN, NAN},
      {"1 2", NAN, NAN},
      {"exit(0)", NAN, NAN},
      {"", NAN, NAN},
      {"max(1)", NAN, NAN},
  };
  (void)state;
  Number n;
  for (size_t i = 0; i < 2 * COUNT_OF(CASES); i++) {
    const double expected = i % 2 ? CASES[i / 2].python : CASES[i / 2].dyna;
    const char *fault =
        evaluate(&(Arithmetic){i % 2 ? RULES_PYTHON : RULES_DYNA, three}, CASES[i / 2].text, &n);
    assert_int_equal(fault != NULL, isnan(expected) != 0);
    if (!fault) assert_near(n.value, expected, 1e-14);
  }
  static char deep[100000];
  memset(deep, '(', sizeof deep - 1);
  assert_string_equal(evaluate(&(Arithmetic){RULES_DYNA, three}, deep, &n),
                      "it is nested too deep");
}

static void a_lookup_finds_every_match_latest_first(void **state) {
  enum { COUNT = 1000, KEYS = 37 };
  (void)state;
  SCOPED Pool pool = {0};
  Lookup lookup = {0};
  assert_int_equal(lookup_latest(&lookup, 0), -1);
  for (int64_t i = 0; i < COUNT; i++)
    assert_true(lookup_add(&pool, &lookup, hash_number(i % KEYS << 40)));
  int32_t expected = COUNT - 1;
  FOR_MATCHES (place, &lookup, hash_number((int64_t)expected % KEYS << 40)) {
    assert_int_equal(place, expected);
    expected -= KEYS;
  }
  assert_true(expected < 0);
  assert_int_equal(hash_name("Bolt-1.Head"), hash_name("BOLT-1.head"));
}

static void put_file(const char *root, const char *name, const char *text) {
  char path[512];
  snprintf(path, sizeof path, "%s/%s", root, name);
  for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/')
    *slash = '\0', mkdir(path, 0700);
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  fputs(text, file);
  fclose(file);
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place) {
  (void)status, (void)kind, (void)place;
  return remove(path);
}

static void the_tightest_group_above_a_process_counts(void **state) {
  (void)state;
  char root[] = "/tmp/augury-cgroup-XXXXXX";
  assert_non_null(mkdtemp(root));
  assert_int_equal(cgroup_memory(root, 5000), 5000);
  put_file(root, "proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/job\n3:memory:/job/task\n");
  put_file(root, "sys/fs/cgroup/memory/job/task/memory.limit_in_bytes", "9223372036854771712\n");
  put_file(root, "sys/fs/cgroup/memory/job/memory.limit_in_bytes", "3000\n");
  put_file(root, "sys/fs/cgroup/memory/job/memory.stat",
           "rss 1\ntotal_cache 900\ntotal_rss_huge 7\ntotal_rss 200\n");
  put_file(root, "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  put_file(root, "sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  put_file(root, "sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "250000\n");
  put_file(root, "sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000\n");
  assert_int_equal(cgroup_memory(root, 5000), 2800);
  assert_int_equal(cgroup_cores(root, 64), 3);

  put_file(root, "proc/self/cgroup", "0::/pod/task\n");
  put_file(root, "sys/fs/cgroup/pod/task/memory.max", "max\n");
  put_file(root, "sys/fs/cgroup/pod/task/cpu.max", "max 100000\n");
  put_file(root, "sys/fs/cgroup/pod/memory.max", "4000\n");
  put_file(root, "sys/fs/cgroup/pod/memory.stat", "anon 100\n");
  put_file(root, "sys/fs/cgroup/pod/cpu.max", "800000 100000\n");
  assert_int_equal(cgroup_memory(root, 5000), 3900);
  assert_int_equal(cgroup_cores(root, 64), 8);
  assert_int_equal(nftw(root, remove_one, 8, FTW_DEPTH), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(expressions_follow_each_solvers_rules),
      cmocka_unit_test(a_lookup_finds_every_match_latest_first),
      cmocka_unit_test(the_tightest_group_above_a_process_counts),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
