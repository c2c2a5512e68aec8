# The core tests, linked with the extension's own objects, so that `./dev test` compiles the core only once.
# `make check-core` runs them all, and `make check-saga` runs saga_test.cpp. CMake builds the same tests under the
# sanitizers.

TEST_NAMES = $(patsubst test/core/%_test.cpp,%,$(wildcard test/core/*_test.cpp))
CORE_TESTS = $(TEST_NAMES:%=build/tests/%_test)
SUPPORT_OBJS = $(patsubst test/core/%.cpp,build/tests/%.o,$(wildcard test/core/support/*.cpp))
TEST_CXXFLAGS = -std=c++20 -Wall -Wextra -Wno-restrict -fno-strict-aliasing -pthread -Isrc -Itest/core

.PHONY: check-core $(TEST_NAMES:%=check-%)
check-core: $(TEST_NAMES:%=check-%)

$(TEST_NAMES:%=check-%): check-%: build/tests/%_test
	$<

# Of the copies of an inline function the linker keeps the first, so the optimised objects come first.
$(CORE_TESTS): %: $(CORE_OBJS) $(SUPPORT_OBJS) %.o
	$(CXX) $^ -lgtest_main -lgtest $(CORE_LIBS) -o $@

# Brute force is where the tests spend their time, so it is optimised. Optimising the tests themselves would
# take longer than running them does.
$(SUPPORT_OBJS): build/tests/%.o: test/core/%.cpp
	@mkdir -p $(@D)
	$(CXX) $(TEST_CXXFLAGS) -MMD -MP -O1 -c $< -o $@

$(CORE_TESTS:=.o): build/tests/%.o: test/core/%.cpp build/tests/common.hpp.gch
	$(CXX) $(TEST_CXXFLAGS) -MMD -MP -include build/tests/common.hpp -c $< -o $@

# Reading these headers is a third of the time that a test takes to compile, so they are precompiled. ccache
# needs to be told that it may work with such a header.
export CCACHE_SLOPPINESS ?= pch_defines,time_macros
build/tests/common.hpp.gch:
	@mkdir -p $(@D)
	printf '#include <%s>\n' gtest/gtest.h algorithm cmath functional numeric ranges span >$(basename $@)
	$(CXX) $(TEST_CXXFLAGS) -x c++-header -c $(basename $@) -o $@

-include $(CORE_TESTS:=.d) $(SUPPORT_OBJS:.o=.d)
