#include "formats/tables/counts_line.hpp"

#include "formats/text/limits.hpp"

namespace gm::formats {

void CountsLine::note(const Row& edge) {
    ++rows_;
    for (size_t column = 0; column < 2 && ends_fit_; ++column) {
        const std::optional<uint32_t> node = parse_count(edge.cell(column));
        ends_fit_ = node && *node <= nodes;
        has_zero_ |= node == 0;
        has_last_ |= node == nodes;
    }
}

bool CountsLine::is_borne_out(const Options& options, Doubts& doubts) const {
    // In a shorter list, an edge may happen to look like the counts.
    constexpr size_t kEdgesBeyondChance = 10;
    if (!ends_fit_ || (has_zero_ && has_last_) || (rows_ != edges_ && rows_ != 2 * edges_)) return false;
    const bool is_asked = options.flag("header") == true;
    // Counts are less likely where each edge would be listed twice, or most nodes would have none.
    if (nodes > 4 * rows_ + (is_asked ? kMaxUnlistedNodes : 0) || (rows_ != edges_ && !is_asked)) {
        doubts.note_line(Doubt::NoCounts, row.line);
        return false;
    }
    if (rows_ < kEdgesBeyondChance && !has_zero_ && !is_asked) {
        row.fail("cannot tell whether the line is an edge or counts the nodes and edges",
                 R"(Set the option "header" to true for counts, or to false for an edge.)");
    }
    doubts.note_line(Doubt::Counts, row.line);
    return true;
}

}  // namespace gm::formats
