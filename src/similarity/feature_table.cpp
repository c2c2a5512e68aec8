#include "similarity/feature_table.hpp"

namespace gm::similarity {

void GraphFeatures::read(const Graph& graph) {
    facts_ = RowFacts::of(graph);
    keys_.clear();
    for_each_feature(graph, View::Plain, refinement_,
                     [&](Feature feature) { keys_.add(key_of(feature, View::Plain)); });
    if (is_plain(graph)) return;
    for_each_feature(graph, View::Full, refinement_, [&](Feature feature) {
        if (kind_of(feature) != Kind::Label) keys_.add(key_of(feature, View::Full));
    });
}

void GraphFeatures::add_shared(std::span<const Key> keys, uint32_t most, std::span<uint32_t> sums) {
    uint64_t count = 0;
    for (const Key key : keys) count += keys_.count(key);
    sums[0] += std::min<uint64_t>(count, most);
}

}  // namespace gm::similarity
