# Installing, and the source archive.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share

EXAMPLES := $(wildcard examples/*.yaml examples/*.k examples/*.c meshes/*)
SHARED_LIBRARY := $(SONAME).$(subst $(SPACE),.,$(wordlist 2,3,$(subst ., ,$(VERSION))))

.PHONY: install uninstall dist

for_pkg_config = $(subst $(SPACE),\ ,$(shell realpath -ms $(call quoted,$(1))))

# Outside /usr, programs are told where the library is, so that they run without further set-up.
define PKG_CONFIG_FILE
libdir=$(call for_pkg_config,$(LIBDIR))
includedir=$(call for_pkg_config,$(INCLUDEDIR))

Name: Augury
Description: An explicit finite-element solver for impact
Version: $(VERSION)
Cflags: -I$${includedir}
Libs: -L$${libdir} $(if $(filter /usr,$(PREFIX)),,-Wl,-rpath,$${libdir} )-laugury
Libs.private: $(LIBS)
endef

install: export PKG_CONFIG_FILE := $(PKG_CONFIG_FILE)
install: all
	install -D $(BUILD)/augury "$(DESTDIR)$(BINDIR)/augury"
	install -D $(BUILD)/libaugury.so "$(DESTDIR)$(LIBDIR)/$(SHARED_LIBRARY)"
	ln -sf $(SHARED_LIBRARY) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libaugury.so"
	install -m 644 $(BUILD)/libaugury.a "$(DESTDIR)$(LIBDIR)"
	install -D -m 644 include/augury.h "$(DESTDIR)$(INCLUDEDIR)/augury.h"
	install -D -m 644 docs/augury.1 "$(DESTDIR)$(DATADIR)/man/man1/augury.1"
	@echo "$$PKG_CONFIG_FILE" | install -D -m 644 /dev/stdin "$(DESTDIR)$(LIBDIR)/pkgconfig/augury.pc"
	@for file in $(EXAMPLES); do install -D -m 644 $$file "$(DESTDIR)$(DATADIR)/augury/$$file" || exit; done
	@echo "The examples are in $(DATADIR)/augury/examples."

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/augury" "$(DESTDIR)$(INCLUDEDIR)/augury.h" \
	  "$(DESTDIR)$(DATADIR)/man/man1/augury.1"
	for file in $(SHARED_LIBRARY) $(SONAME) libaugury.so libaugury.a pkgconfig/augury.pc; do \
	  rm -f "$(DESTDIR)$(LIBDIR)/$$file"; done
	@for file in $(EXAMPLES); do rm -f "$(DESTDIR)$(DATADIR)/augury/$$file"; done
	@for folder in examples meshes ""; do rmdir "$(DESTDIR)$(DATADIR)/augury/$$folder" 2>/dev/null || :; done

# The tracked files as they stand, with their commit.
ARCHIVE := $(BUILD)/augury-$(VERSION).tar.gz
dist:
	@test -e .git || { echo "'make dist' needs a git checkout." >&2; exit 1; }
	@mkdir -p $(BUILD)
	@echo $(COMMIT) > $(BUILD)/.commit
	@git ls-files -z | tar -czf $(ARCHIVE) --owner=0 --group=0 --transform='s,^,augury-$(VERSION)/,S' \
	  --null -T - -C $(BUILD) .commit
	@echo $(ARCHIVE)
