#include "exact/quick/arc_lists.hpp"

#include "exact/tuning.hpp"

namespace gm::exact {

void ArcLists::prepare() {
    const Graph& query = problem_.query();
    const Graph& target = problem_.target();
    for (Bundle bundle = ways_.size(); bundle < query.bundle_count(); ++bundle) {
        const std::span<const Strand> strands = query.strands(bundle);
        const bool agree = !strands.empty() && std::ranges::all_of(strands, [&](Strand strand) {
            return strand.direction() == strands[0].direction();
        });
        ways_.push_back(agree ? strands[0].direction() : Direction::None);
    }
    for (Lists& lists : lists_) lists.starts.clear();
    reads_ = 0;
    // They only save time, so they must not take the memory that the search needs.
    const uint64_t bytes = 8 * (uint64_t{target.node_count()} + 4 * uint64_t{target.pair_count()});
    reads_to_earn_ =
        bytes > memory_limit() / 4 ? kUnlimited : uint64_t{target.node_count()} / 2 + target.pair_count() / 2;
}

void ArcLists::fill(Lists& lists, Direction way) const {
    const Graph& target = problem_.target();
    std::vector<uint8_t> leads(target.bundle_count());
    for (Bundle bundle = 0; bundle < leads.size(); ++bundle) {
        poll_cancel();
        for (const Strand strand : target.strands(bundle)) leads[bundle] |= strand.direction() == way ? 1 : 0;
    }
    lists.nodes.resize(std::min<size_t>(2 * size_t{target.pair_count()}, target.edge_count()) + 1);
    lists.places.resize(lists.nodes.size());
    std::vector<uint32_t> starts(target.node_count() + 1);
    uint32_t count = 0;
    for (Node node = 0; node < target.node_count(); ++node) {
        poll_cancel();
        const std::span<const Node> all = target.neighbours(node);
        for (uint32_t at = 0; at < all.size(); ++at) {
            lists.nodes[count] = all[at];
            lists.places[count] = at;
            count += leads[target.link(all[at])];
        }
        starts[node + 1] = count;
    }
    lists.starts = std::move(starts);
}

}  // namespace gm::exact
