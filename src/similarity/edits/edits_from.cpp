#include "similarity/edits/edits_from.hpp"

#include "alignment/edit/diff.hpp"

namespace gm::similarity {

bool EditsFrom::is_within(const Graph& other, uint32_t max_edits) {
    return alignment::within_edits(alignment::GraphPair(*graph_, other, true), max_edits);
}

}  // namespace gm::similarity
