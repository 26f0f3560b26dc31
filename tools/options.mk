# What to build with: the options, and the CUDA and the MPI that are there.

COMMA := ,
SPACE := $(subst ,, )

# Only some shells expand the ~ of PREFIX=~/.local.
with_home = $(if $(filter ~ ~/%,$(firstword $(1))),$(HOME)$(subst ^~,,^$(1)),$(1))
quoted = '$(subst ','\'',$(1))'
$(foreach name,BUILD PREFIX DESTDIR BINDIR LIBDIR INCLUDEDIR DATADIR HISTORY,\
  $(if $(filter ~%,$($(name))),$(eval override $(name) := $$(call with_home,$$($(name))))))

# `make install` installs what was built, even under sudo or without the site's modules. Options
# that it is given still count.
REMEMBERED = $(call quoted,CC := $(CC)) $(foreach name,CFLAGS LDFLAGS WERROR PKG_CONFIG_PATH MPI,$(call remember,$(name))) \
  $(if $(filter 1,$(MPI)),$(call remember,MPICC) $(call remember,MPI_PACKAGE)) 'CUDA ?= $(WHOLE_CUDA)' \
  $(if $(filter 1,$(WHOLE_CUDA)),$(foreach name,NVCC CUDA_ARCH GPUS,$(call remember,$(name))))
remember = $(call quoted,$(1) ?= $($(1)))
ifeq ($(filter-out install all,$(MAKECMDGOALS))$(filter install,$(MAKECMDGOALS)),install)
  -include $(BUILD)/options.mk
endif
PKG_CONFIG = $(if $(PKG_CONFIG_PATH),PKG_CONFIG_PATH=$(call quoted,$(PKG_CONFIG_PATH)) )pkg-config

# Goals that only run the program here build only what this machine can run. They keep what an
# earlier `make` has built beyond that.
RUNNING_GOALS := demo test test-unit test-system layout validate baseline peers counts rank-counts
ONLY_HERE := $(if $(filter-out $(RUNNING_GOALS) clean python lint tidy format,$(MAKECMDGOALS)),,\
               $(filter $(RUNNING_GOALS),$(MAKECMDGOALS)))
ONLY_GPUS_HERE := $(if $(CUDA_ARCH)$(wildcard $(BUILD)/every-gpu),,$(strip $(ONLY_HERE)))

# A site's MPI comes before the system's: by its compiler on the path, or in PKG_CONFIG_PATH.
MPI_NAMES := mpi-c ompi-c mpich impi
MPICC ?= $(filter-out /usr/bin/mpicc /bin/mpicc,$(shell command -v mpicc))
SITE_MPI := $(foreach folder,$(subst :, ,$(PKG_CONFIG_PATH)),$(wildcard $(MPI_NAMES:%=$(folder)/%.pc)))
MPI_PACKAGE ?= $(if $(MPICC),,$(firstword $(basename $(notdir $(SITE_MPI))) \
                 $(foreach name,$(MPI_NAMES),$(shell $(PKG_CONFIG) --exists $(name) 2>/dev/null && echo $(name)))))
MPI_FOUND := $(shell $(if $(MPI_PACKAGE),$(PKG_CONFIG) --cflags --libs $(MPI_PACKAGE),$(or $(MPICC),mpicc) -show) 2>/dev/null)
MPI_CFLAGS := $(filter -I% -D%,$(MPI_FOUND))
MPI_LIBS := $(filter -L% -l% -Wl%,$(subst -Xlinker ,-Wl$(COMMA),$(MPI_FOUND)))

NVCC ?= $(firstword $(shell command -v nvcc) $(wildcard /usr/local/cuda/bin/nvcc))
NVCC_MAJOR := $(if $(filter 0,$(CUDA)),,$(shell $(or $(NVCC),false) --version 2>/dev/null | \
                sed -n 's/.*release \([0-9]*\).*/\1/p'))
ifeq ($(filter-out 9 10 11,$(NVCC_MAJOR)),)
  NO_CUDA := No nvcc from CUDA 12 or later was found
else
  GPUS ?= $(sort $(shell nvidia-smi --query-gpu=compute_cap --format=csv,noheader 2>/dev/null | \
            sed -n 's/^\([0-9]*\)\.\([0-9]\)$$/\1\2/p'))
  KNOWN_GPUS := $(shell $(NVCC) --list-gpu-code | sed 's/^sm_//' | sort -n)
  WANTED_GPUS := $(or $(filter-out native,$(patsubst sm_%,%,$(subst $(COMMA), ,$(CUDA_ARCH)))),$(GPUS))
  OWN_GPUS := $(foreach gpu,$(WANTED_GPUS),$(if $(filter $(gpu:a=),$(KNOWN_GPUS)),$(gpu)))
  OLD_GPUS := $(foreach gpu,$(filter-out $(OWN_GPUS),$(WANTED_GPUS)),\
                $(shell [ $(gpu) -lt $(firstword $(KNOWN_GPUS)) ] 2>/dev/null && echo $(gpu)))
  UNSUPPORTED = CUDA $(NVCC_MAJOR)'s nvcc does not support the GPU $(addprefix sm_,$(1))
  ifneq ($(strip $(OLD_GPUS)),)
    ifeq ($(filter-out $(OLD_GPUS),$(WANTED_GPUS)),)
      NO_CUDA := $(call UNSUPPORTED,$(OLD_GPUS)), which needs an older toolkit
    endif
  endif
endif

# A driver that is too old to name its GPUs leaves no way to choose among them.
ifneq ($(and $(ONLY_GPUS_HERE),$(if $(GPUS),,$(shell nvidia-smi -L 2>/dev/null | grep '^GPU'))),)
  ONLY_GPUS_HERE :=
endif

WHOLE_CUDA := $(if $(NO_CUDA),0,1)
ifneq ($(ONLY_GPUS_HERE),)
  ifeq ($(NO_CUDA)$(GPUS)$(CUDA_RUNNER)$(filter 1,$(CUDA)),)
    NO_CUDA := No GPU was found
  endif
endif

ifdef NO_CUDA
  ifeq ($(CUDA),1)
    $(error $(NO_CUDA), and CUDA=1 asks for the CUDA backend)
  else ifneq ($(CUDA),0)
    $(info $(NO_CUDA): building the CPU backend only.)
  endif
  override CUDA := 0
else
  override CUDA := 1
  $(foreach gpu,$(filter-out $(OWN_GPUS),$(WANTED_GPUS)),$(info $(call UNSUPPORTED,$(gpu)): \
    $(if $(filter $(gpu),$(OLD_GPUS)),it is left out,its driver will compile the PTX).))
  # A driver that is older than the toolkit cannot compile its PTX, so the common GPUs get machine
  # code too. They share one pass of the compiler.
  COMMON_GPUS := $(if $(CUDA_ARCH)$(ONLY_GPUS_HERE),,$(filter 70 75 80 86 89 90 100 120,$(KNOWN_GPUS)))
  PTX := $(firstword $(shell printf '%s\n' $(COMMON_GPUS) $(OWN_GPUS:a=) | sort -n) 75)
  CUDA_CODE := -gencode arch=compute_$(PTX),code=[$(subst $(SPACE),$(COMMA),$(strip \
                 compute_$(PTX) $(addprefix sm_,$(filter-out $(OWN_GPUS),$(COMMON_GPUS)))))] \
               $(foreach gpu,$(OWN_GPUS),-gencode arch=compute_$(gpu),code=sm_$(gpu))
  CUDA_ROOT := $(abspath $(dir $(realpath $(shell command -v $(NVCC))))..)
  CUDA_FOLDER := $(dir $(firstword $(wildcard $(CUDA_ROOT)/lib64/libcudart.so $(CUDA_ROOT)/lib/libcudart.so)))
  CUDA_LIBS := $(if $(CUDA_FOLDER),-L$(CUDA_FOLDER) -Wl$(COMMA)--enable-new-dtags$(COMMA)-rpath$(COMMA)$(CUDA_FOLDER)) \
               -lcudart -lstdc++ -lm
endif
