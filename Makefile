# make              build/augury and build/libaugury.{a,so}
# make deps         install what is missing (Debian and Ubuntu)
# make demo         run the two blocks
# make install      the last build into PREFIX (default: /usr/local), under DESTDIR; `make uninstall` removes it
# make dist         a source archive in the build folder
# make test         unit and end-to-end tests
# make validate     regenerate docs/validation.md
# make baseline     time the step against a plain scalar one
# make peers        run the two blocks in CalculiX and Akantu too
# make counts       count a GPU's bytes, launches and waits under the simulator in CUDA_RUNNER
# make rank-counts  with MPI=1: count what ranks send, and time them against threads
# make nightly      benchmark into the folder HISTORY, compare, and draw the trends
# make fuzz         fuzz the parsers
# make lint         formatting and static checks; `make format` mends the formatting
#
# Goals that only run the program, such as demo and test, build only what this machine can run.
#
# CUDA=0            leave the CUDA backend out; CUDA=1 builds it even without a GPU
# CUDA_ARCH="80 90" GPUs to compile for (default: the common ones, and any present); PTX is always embedded
# CUDA_ARCH=native  only for those present, which is quicker
# CUDA_RUNNER=CMD   run tests and examples under CMD, such as a CUDA simulator
# MPI=1             build for mpirun, with the mpicc on the path; MPICC or MPI_PACKAGE names another
# BUILD=DIR         where everything built goes
# WERROR=1          make warnings errors

BUILD ?= build
ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc) --no-print-directory
endif

# What gets built depends on what is installed, so other goals wait for a second reading.
ifneq ($(filter deps,$(MAKECMDGOALS)),)
LATER := $(filter-out deps,$(MAKECMDGOALS))
.PHONY: deps $(LATER)
deps:
	+@tools/install-deps $(if $(filter 0,$(CUDA)),--no-cuda) $(if $(filter 1,$(MPI)),--mpi) \
	  $(or $(LATER),test)
	+@$(if $(LATER),$(MAKE) $(LATER))
$(LATER): deps
	@:
else
include tools/options.mk
include tools/build.mk
include tools/check.mk
include tools/install.mk
endif
