#include "tale/filter/neighbour_probe.hpp"

#include <algorithm>

#include "base/cancel.hpp"
#include "tale/index/neighbourhood.hpp"

namespace gm::tale {

LabelPlaces NeighbourLabels::add_neighbours_of(const Graph& graph, Node node) {
    LabelPlaces places;
    for (const Node other : graph.neighbours(node)) {
        poll_cancel();
        const Label wanted_label = graph.label(other);
        // Leaving some out only lets more through.
        if (wanted_label == kNoLabel || places.size() == kMostArrayBits) continue;
        if (!places.empty() && labels[places.back()] == wanted_label) continue;
        places.push_back(std::ranges::find(labels, wanted_label) - labels.begin());
        if (places.back() == labels.size()) labels.push_back(wanted_label);
    }
    return places;
}

std::vector<LoadedPosting> load_postings(const Segment& segment, uint32_t s_bit, const Query& query,
                                         const NeighbourLabels& wanted) {
    std::vector<LoadedPosting> postings;
    const auto add = [&](Extent value) {
        LoadedPosting& loaded = postings.emplace_back(LoadedPosting{Posting(segment, value, s_bit), {}});
        const size_t words = loaded.posting.layout().words();
        loaded.slices.resize(words * wanted.labels.size());
        std::vector<uint64_t> another(words);
        for (size_t wanted_label = 0; wanted_label < wanted.labels.size(); ++wanted_label) {
            uint64_t* slice = &loaded.slices[wanted_label * words];
            const std::span<const std::string_view> texts = query.accepted_texts(wanted.labels[wanted_label]);
            loaded.posting.read_slice(segment, array_position(texts[0], s_bit), slice);
            for (const std::string_view text : texts.subspan(1)) {
                poll_cancel();
                loaded.posting.read_slice(segment, array_position(text, s_bit), another.data());
                for (size_t word = 0; word < words; ++word) slice[word] |= another[word];
            }
        }
    };
    if (wanted.label == kNoLabel) for_each_posting(segment, add);
    for (const std::string_view text : query.accepted_texts(wanted.label)) {
        poll_cancel();
        if (const std::optional<Extent> value = segment.find(label_key(text))) add(*value);
    }
    return postings;
}

void NeighbourProbe::run(const LoadedPosting& loaded, const LabelPlaces& labels, uint32_t max_misses,
                         uint32_t first, uint32_t last) {
    poll_cancel();
    slices_.clear();
    for (const uint32_t wanted_label : labels)
        slices_.push_back(
            reinterpret_cast<const char*>(&loaded.slices[wanted_label * loaded.posting.layout().words()]));
    const size_t words = words_for_bits(last) - first / 64;
    probe_ = {slices_, max_misses, first / 64, words, nullptr};
    counter_bits_ = probe_.counter_bits();
    results_.resize(std::max(results_.size(), words * (1 + counter_bits_)));
    probe_.passing = results_.data();
    probe_.counters = results_.data() + words;
    tale::run(probe_);
}

StringSource segment_of(const Graph& graph) {
    const std::unique_ptr<SegmentBuilder> builder = make_postings_builder(kScanArrayBits);
    builder->add(0, graph);
    return finish_in_memory(*builder, 1);
}

}  // namespace gm::tale
