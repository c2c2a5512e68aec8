// gemmi's grammar of CIF.
#pragma once

// gemmi 0.5 uses a vector of its Item before it defines that type. Clang refuses this in C++20, where a
// vector's members are constexpr, so it is given Boost's vector, which allows it. We never make such a
// vector.
#ifdef __clang__
#include <boost/container/vector.hpp>
#include <vector>

namespace gemmi::cif {
struct Item;
}

template <>
// NOLINTNEXTLINE(bugprone-exception-escape): the assignment is Boost's
class std::vector<gemmi::cif::Item> : public boost::container::vector<gemmi::cif::Item> {};
#endif

#include <gemmi/cif.hpp>
