// The order in which a particle sums its constraints.
#include "check.h"
#include "contact/patch/incidences.h"

static void twins_are_sorted_alike_whichever_took_the_store(void **state) {
  (void)state;
  for (int32_t heir = 0; heir < 2; heir++) {
    const Constraint twin = {.particle = {0, 1, 2, 3}, .normal = {0, 0, 1}, .kind = ON_EDGES};
    Constraint twins[] = {twin, twin};
    twins[heir].store.energy = 1;
    const World world = {.patches.constraint = twins};
    int32_t incidence[] = {0, STRIDE};
    sort_incidences(&world, incidence, 2);
    assert_int_equal(incidence[1], STRIDE * heir);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(twins_are_sorted_alike_whichever_took_the_store)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
