// augury bench, and augury bench compare
#include "bench/bench.h"
#include "bench/compare.h"
#include "cli.h"

#include <stdio.h>

static aug_status bench(Arguments *a, aug_error *error) {
  enum { MOST_STEPS = 1000000 };
  if (a->steps == 0 || a->steps > MOST_STEPS)
    return MISUSE("--steps must be from 1 to %d", MOST_STEPS);
  BenchSettings settings = {a->options, a->sizes,        a->cases,
                            a->output,  (int)a->repeats, a->steps < 0 ? 0 : (int)a->steps,
                            a->quiet};
  return run_bench(&settings, error);
}

static aug_status compare(Arguments *a, aug_error *error) {
  return compare_records(a->operands[0], a->operands[1], error);
}

const Command BENCH_COMMAND = {
    .name = "bench",
    .usage =
        "augury bench [options]\n"
        "augury bench compare OLD NEW\n\n"
        "  --json FILE        also write the results in Google Benchmark's format\n"
        "  --backend NAME     cpu or cuda (default: all that are present)\n"
        "  --device N         the GPU, from 0\n"
        "  --threads N        CPU threads (default: all)\n"
        "  --sizes LIST       numbers of tets (default: 10k,100k,1M,10M)\n"
        "  --cases LIST       of elements, blocks_apic, blocks_patch, blocks_mixed, pile, taylor,\n"
        "                     and the whole runs perforation, taylor_jc, tube, poor_tets,\n"
        "                     perforation_hex, taylor_hex\n"
        "  --repeats N        runs of each (default: 7)\n"
        "  --steps N          timed steps in a run that is not whole (default: by size)\n"
        "  -q, --quiet        print only the results\n",
    .flags = "Jbdtzcrnq",
    .collective = true,
    .operands = "no file",
    .run = bench,
};

const Command COMPARE_COMMAND = {
    .name = "bench compare",
    .usage =
        "augury bench compare OLD NEW\n\n"
        "Compares two files from 'augury bench --json'. The status is 1 if a benchmark has become\n"
        "slower by more than the spread of its runs allows, or gives a wrong answer.\n",
    .flags = "",
    .operand_count = 2,
    .operands = "two files",
    .run = compare,
};
