# Tests, static checks, validation and benchmarks.

VENV ?= .venv
PYTHON := $(VENV)/bin/python
export AUGURY := $(abspath $(BUILD)/augury)
PRECISION ?= double
export CUDA_RUNNER PRECISION MPI

UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
C_FILES := $(wildcard include/*.h src/*/*.[ch] src/*/*/*.[ch] kernels/*.h kernels/*/*.[ch] kernels/*/*/*.h tests/unit/*.[ch] bench/*.c examples/*.c validation/*.c tests/fuzz/*.c)
FORMATTED := $(C_FILES) $(wildcard kernels/cuda/*.cu kernels/cuda/*.cuh src/report/page/*.js)

.PHONY: fuzz test test-unit test-system validate baseline peers counts rank-counts nightly python layout lint tidy format

python: $(VENV)/installed
$(VENV)/installed: requirements.txt
	test -x $(PYTHON) || $(firstword $(wildcard /usr/bin/python3) python3) -m venv $(VENV)
	$(PYTHON) -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@

$(UNIT_TESTS): %: %.o $(OBJECTS)
	@echo link $@
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -lcmocka -o $@

test: all python test-unit layout
	@$(MAKE) test-system

test-unit: $(UNIT_TESTS)
	@for test in $^; do $(CUDA_RUNNER) $$test || exit 1; done

test-system: all python
	$(PYTHON) -m pytest $(PYTEST_FLAGS)

validate: all python
	$(PYTHON) -m validation $(if $(FINE),--fine) --work $(BUILD)/validation

$(BUILD)/plain_step: bench/plain_step.c
	@mkdir -p $(@D)
	$(CC) -std=gnu17 -O3 -march=native $(WARNINGS) $< -lm -o $@

baseline: all python $(BUILD)/plain_step
	$(PYTHON) -m bench.baseline $(or $(BASELINE),$(BUILD)/plain_step)

peers: all python
	-$(PYTHON) -m pip install --quiet --disable-pip-version-check akantu
	$(PYTHON) -m bench.peers

counts: all python
	NVCC=$(NVCC) $(PYTHON) -m bench.counts

rank-counts: all python
	$(PYTHON) -m bench.ranks

HISTORY ?= bench-history
nightly: all
	python3 -m bench.nightly $(if $(ACCEPT_LOSSES),--accept-losses) $(call quoted,$(HISTORY)) $(BENCH_FLAGS)

# Headers are checked through the files that include them.
TIDY_STAMPS := $(patsubst %,$(BUILD)/tidy/%.ok,$(filter %.c,$(C_FILES)))
$(BUILD)/tidy/%.ok: % .clang-tidy $(filter %.h,$(C_FILES)) | $(BUILD)/generated/commit.h $(BUILD)/generated/page.h
	@echo tidy $<
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(LANGUAGE) $(BACKENDS) $(MPI_INCLUDES) -DINSTRUCTION_SET=portable > $@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

tidy: $(TIDY_STAMPS)

# The order of folders, and no circles of includes or calls.
layout: $(OBJECTS) $(CUDA_OBJECTS) $(PROGRAM_OBJECTS) | python
	@$(PYTHON) tools/layout.py $^

lint: tidy python
	@$(PYTHON) tools/layout.py
	@clang-format --dry-run --Werror $(FORMATTED)
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/ruff check
	$(VENV)/bin/mypy

format: python
	@clang-format -i $(FORMATTED)
	$(VENV)/bin/ruff check --quiet --select I --fix
	$(VENV)/bin/ruff format

# The parsers under libFuzzer and the sanitizers, seeded with our own files.
FUZZ_SECONDS ?= 120
FUZZ_SOURCES := tests/fuzz/parsers.c $(wildcard src/support/*.c src/scene/*.c src/deck/*.c src/mesh/*.c src/mesh/formats/*.c)
$(BUILD)/fuzz/parsers: $(FUZZ_SOURCES) $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)/corpus
	clang $(LANGUAGE) -w -O1 -g -fsanitize=fuzzer,address,undefined \
	  -fno-sanitize-recover=all $(FUZZ_SOURCES) $(shell pkg-config --libs $(PACKAGES)) -lm -o $@

fuzz: $(BUILD)/fuzz/parsers
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=10 -artifact_prefix=$(BUILD)/fuzz/ \
	  $(BUILD)/fuzz/corpus tests/decks examples
