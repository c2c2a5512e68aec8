// How many random cases a test tries: few in `./dev test`, which must stay quick, and many in `./dev test
// all`.
#pragma once

#include <cstdlib>

namespace gm::test {

// Seed each case from its number or from one generator, so that the long run begins with the quick run's
// cases.
inline int rounds(int in_quick_run, int in_long_run) {
    static const bool is_long = std::getenv("GRAPHMATCH_LONG") != nullptr;
    return is_long ? in_long_run : in_quick_run;
}

}  // namespace gm::test
