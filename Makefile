EXTENSION = graphmatch
EXTVERSION = 0.1.0

MODULE_big = graphmatch
OBJS = $(patsubst %.cpp,%.o,$(filter-out src/client/%,$(sort $(wildcard src/*/*.cpp src/pg/*/*.cpp))))
DATA_built = graphmatch--$(EXTVERSION).sql
CLIENT_OBJS = $(patsubst %.cpp,%.o,$(sort $(wildcard src/client/*.cpp)))
SCRIPTS_built = graphmatch-load
EXTRA_CLEAN = $(CLIENT_OBJS) $(OBJS:.o=.d) $(CLIENT_OBJS:.o=.d)

REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --load-extension=graphmatch --encoding=UTF8 --no-locale

PG_CPPFLAGS = -Isrc
SHLIB_LINK = -lroaring -lpugixml -lz -lstdc++ -lm -pthread -Wl,--version-script=src/pg/exports.map

# The JIT has no use for bitcode of C++ that throws.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

override CXXFLAGS += -std=c++20 -O3 -g1 -pthread -fvisibility-inlines-hidden -fno-semantic-interposition -MMD -MP
# PostgreSQL's headers are C, and use what C++20 frowns on.
override CXXFLAGS += -Wno-register -Wno-volatile

# The core is compiled without PostgreSQL's include path, so including postgres.h there fails the build.
$(filter-out src/pg/%,$(OBJS)): override CPPFLAGS := $(filter-out -I%,$(CPPFLAGS)) -Isrc

$(CLIENT_OBJS): override CPPFLAGS += -I$(includedir) -DGRAPHMATCH_VERSION='"$(EXTVERSION)"'

graphmatch-load: $(CLIENT_OBJS)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) $^ -L$(libdir) -lpq -o $@

$(DATA_built): $(sort $(wildcard src/pg/sql/*.sql))
	cat $^ > $@

-include $(OBJS:.o=.d) $(CLIENT_OBJS:.o=.d)
