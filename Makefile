EXTENSION = graphmatch
EXTVERSION = 0.3.0
# PostgreSQL chains these to update from any release.
UPDATES = 0.1.0--0.2.0 0.2.0--0.3.0

# Each folder of src/ is compiled as one unit, which is several times quicker than file by file.
FOLDERS := $(sort $(patsubst src/%/,%,$(dir $(wildcard src/*/*.cpp src/*/*/*.cpp))))
CORE_OBJS = $(patsubst %,build/units/%.o,$(filter-out client pg pg/%,$(FOLDERS)))
PG_OBJS = $(patsubst %,build/units/%.o,$(filter pg pg/%,$(FOLDERS)))

MODULE_big = graphmatch
OBJS = $(CORE_OBJS) $(PG_OBJS)
DATA_built = graphmatch--$(EXTVERSION).sql $(UPDATES:%=graphmatch--%.sql)
SCRIPTS_built = graphmatch-load
EXTRA_CLEAN = build/units build/tests

REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --load-extension=graphmatch --encoding=UTF8 --no-locale

PG_CPPFLAGS = -Isrc
CORE_LIBS = -lroaring -lpugixml -lz -lstdc++ -lm -pthread
SHLIB_LINK = $(CORE_LIBS) -Wl,--version-script=src/pg/exports.map

# The JIT has no use for bitcode of C++ that throws.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

override CXXFLAGS += -std=c++20 -O3 -g1 -pthread -fvisibility-inlines-hidden -fno-semantic-interposition -MMD -MP
# PostgreSQL's headers use C that C++20 frowns on, and GCC 12 sees overlaps in std::string that are not there.
override CXXFLAGS += -Wno-register -Wno-volatile -Wno-restrict
# In a unit, every file looks like a header, where an anonymous namespace would be suspect.
override CXXFLAGS += -Wno-subobject-linkage
$(OBJS): override CXXFLAGS += -include src/base/counted_strings.hpp

# The core is compiled without PostgreSQL's include path, so including postgres.h there fails the build.
$(CORE_OBJS): override CPPFLAGS := $(filter-out -I%,$(CPPFLAGS)) -Isrc

build/units/%.cpp: src/%/.
	@mkdir -p $(@D)
	@cd src && printf '#include "%s"\n' $*/*.cpp > ../$@

build/units/client.o: override CPPFLAGS += -I$(includedir) -DGRAPHMATCH_VERSION='"$(EXTVERSION)"'

graphmatch-load: build/units/client.o
	$(CXX) $(CXXFLAGS) $(LDFLAGS) $^ -L$(libdir) -lpq -o $@

# Each version has a folder of the SQL that it adds. An install runs them all, and an update the new one, so
# both end with the same catalog.
graphmatch--$(EXTVERSION).sql: $(sort $(wildcard src/pg/sql/*/*.sql))
	cat $^ > $@

define update_script
graphmatch--$(1).sql: $(sort $(wildcard src/pg/sql/$(lastword $(subst --, ,$(1)))/*.sql))
	cat $$^ > $$@
endef
$(foreach update,$(UPDATES),$(eval $(call update_script,$(update))))

# The archive for PGXN, of the last commit.
.PHONY: dist
dist:
	mkdir -p dist
	git archive --format zip --prefix=$(EXTENSION)-$(EXTVERSION)/ -o dist/$(EXTENSION)-$(EXTVERSION).zip HEAD

-include $(OBJS:.o=.d) build/units/client.d
-include test/core/tests.mk
