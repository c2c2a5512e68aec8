#include "tale/rank/promise.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <utility>

#include "base/cancel.hpp"
#include "base/parallel.hpp"
#include "tale/index/neighbourhood.hpp"
#include "tale/index/nh_index.hpp"

namespace gm::tale {
namespace {

constexpr uint32_t kDefaultArrayBits = 64;
constexpr size_t kMostWeighedNodes = 256;
// An unlabelled query node is probed against every label, so only where there are few.
constexpr uint32_t kMostLabelsForUnlabelled = 256;
constexpr size_t kMostUnlabelledWeighed = 32;
constexpr size_t kNodesPerRound = 256 * 1024;

// The model behind the odds: a true partner keeps each neighbour with this chance.
constexpr double kNeighbourKept = 0.7;
// A query node has no true partner, or one that the probe lets go, about once for this many times that it
// has.
constexpr float kOddsOfAPartner = 4;
constexpr double kLeastOdds = 4;
constexpr double kMostOdds = 60000;
constexpr uint32_t kOddsOfSameShape = 8;  // for a node whose neighbours have no labels to compare
// Evidence is counted in 256ths of a bit.
constexpr uint32_t kEvidencePerMatchableNode = 512;

// Degrees up to 16 have a class each, and higher ones a class for each doubling.
size_t degree_class(uint32_t degree, size_t classes) {
    return std::min<size_t>(classes - 1, degree <= 16 ? degree : 12 + std::bit_width(degree - 1));
}

double typical_degree(size_t degree_class) {
    return degree_class <= 16 ? static_cast<double>(degree_class)
                              : std::ldexp(0.75, static_cast<int>(degree_class) - 12);
}

// 256 * log2(x), on the straight line between powers of two, which is what a float's bits spell.
uint32_t log2_in_256ths(float x) {
    return (std::bit_cast<uint32_t>(x) - std::bit_cast<uint32_t>(1.0F)) >> 15U;
}

}  // namespace

struct PromiseFilter::LoadedPosting {
    Posting posting;
    std::vector<uint64_t> slices;  // one for each term: the rows that have a neighbour that it matches

    const char* slice(uint32_t term) const {
        return reinterpret_cast<const char*>(&slices[term * posting.layout().words()]);
    }
};

// One thread's sums over a segment's rows.
class PromiseFilter::Tally {
public:
    explicit Tally(uint32_t rows)
        : evidence(rows), exact_nodes(rows), anchored(rows), partners_(rows), sums_(rows) {}

    void add(const LabelProbes& probes, const LoadedLabel& postings, uint32_t query_nodes) {
        std::vector<uint32_t> rows;
        for (const LoadedPosting& loaded : postings) {
            poll_cancel();
            for (uint32_t node = 0; node < loaded.posting.size(); ++node) {
                const uint32_t row = loaded.posting.row(node);
                if (partners_[row]++ == 0) rows.push_back(row);
            }
            mark_anchors(probes, loaded);
        }
        for (const NodeProbe& probe : probes.nodes) {
            if (!probe.exact) continue;
            for (const LoadedPosting& loaded : postings) sum_odds(probe, loaded);
            // The true partner is one of a graph's nodes with the label, each as likely as the next.
            drain([&](uint32_t row, uint32_t odds) {
                evidence[row] += log2_in_256ths(1 + kOddsOfAPartner * static_cast<float>(odds) /
                                                        static_cast<float>(partners_[row]));
            });
            for (const LoadedPosting& loaded : postings) {
                probe_within(*probe.exact, probe, loaded, [&](uint32_t first, uint32_t last) {
                    for_each_passing(first, last,
                                     [&](uint32_t node) { accumulate(loaded.posting.row(node), 1); });
                });
            }
            drain([&](uint32_t row, uint32_t) { exact_nodes[row] += partners_[row] >= query_nodes ? 1 : 0; });
            ++nodes_weighed;
        }
        for (const uint32_t row : rows) {
            evidence[row] +=
                kEvidencePerMatchableNode * std::min(query_nodes, std::exchange(partners_[row], 0));
        }
    }

    std::vector<uint32_t> evidence;
    std::vector<uint16_t> exact_nodes;  // weighed query nodes that could have an exact partner
    std::vector<uint8_t> anchored;
    uint32_t nodes_weighed = 0;

private:
    // Leaves the result in passing_, and the miss counts in counters_, from the word of `first` on.
    void run_probe(const NodeProbe& node, const LoadedPosting& loaded, uint32_t max_misses, uint32_t first,
                   uint32_t last) {
        poll_cancel();
        slices_.clear();
        for (const uint32_t term : node.terms) slices_.push_back(loaded.slice(term));
        const size_t words = (last + 63) / 64 - first / 64;
        probe_ = {slices_, max_misses, first / 64, words, nullptr};
        results_.resize(std::max(results_.size(), words * (1 + probe_.counter_bits())));
        probe_.passing = results_.data();
        probe_.counters = results_.data() + words;
        run(probe_);
    }

    template <class Visit>
    void for_each_passing(uint32_t first, uint32_t last, Visit visit) const {
        for_each_set_bit(&probe_.passing[first / 64 - probe_.first_word], first, last, visit);
    }

    // Probes, and then calls visit(first, last) for each run of nodes with enough degree and connections.
    template <class Visit>
    void probe_within(const Bounds& bounds, const NodeProbe& node, const LoadedPosting& loaded, Visit visit) {
        const std::vector<Run>& runs = loaded.posting.runs();
        auto run = std::partition_point(runs.begin(), runs.end(),
                                        [&](const Run& r) { return r.degree < bounds.least_degree; });
        if (run == runs.end()) return;
        run_probe(node, loaded, bounds.most_misses, run->first, loaded.posting.size());
        while (run != runs.end()) {
            const auto fails = [&](const Run& r) { return r.connections < bounds.least_connections; };
            const auto from = std::find_if_not(run, runs.end(), fails);
            run = std::find_if(from, runs.end(), fails);
            if (from != run) visit(from->first, std::prev(run)->last);
        }
    }

    void mark_anchors(const LabelProbes& probes, const LoadedPosting& loaded) {
        // Many nodes pass for many query nodes, so the results are united before any row is looked up.
        anchors_.assign(loaded.posting.layout().words(), 0);
        for (const NodeProbe& probe : probes.nodes) {
            if (!probe.anchor) continue;
            probe_within(*probe.anchor, probe, loaded, [&](uint32_t first, uint32_t last) {
                for (uint32_t word = first / 64; word * 64 < last; ++word) {
                    uint64_t bits = probe_.passing[word - probe_.first_word];
                    if (word == first / 64) bits &= ~uint64_t{0} << first % 64;
                    if (word == last / 64) bits &= ~(~uint64_t{0} << last % 64);
                    anchors_[word] |= bits;
                }
            });
        }
        for_each_set_bit(anchors_.data(), 0, loaded.posting.size(),
                         [&](uint32_t node) { anchored[loaded.posting.row(node)] = 1; });
    }

    void sum_odds(const NodeProbe& probe, const LoadedPosting& loaded) {
        const std::vector<Run>& runs = loaded.posting.runs();
        for (auto run = runs.begin(); run != runs.end();) {
            if (probe.terms.empty()) {
                const bool same = run->degree == probe.exact->least_degree &&
                                  run->connections == probe.exact->least_connections;
                for (uint32_t node = run->first; same && node < run->last; ++node) {
                    accumulate(loaded.posting.row(node), kOddsOfSameShape);
                }
                ++run;
                continue;
            }
            const size_t group = degree_class(run->degree, kDegreeClasses);
            const uint32_t first = run->first;
            run = std::partition_point(run, runs.end(), [&](const Run& r) {
                return degree_class(r.degree, kDegreeClasses) == group;
            });
            const Odds& odds = probe.odds[group];
            if (odds.empty()) continue;
            run_probe(probe, loaded, odds.size() - 1, first, std::prev(run)->last);
            const unsigned bits = probe_.counter_bits();
            for_each_passing(first, std::prev(run)->last, [&](uint32_t node) {
                const uint64_t* counter = &probe_.counters[node / 64 - probe_.first_word];
                uint32_t misses = 0;
                for (unsigned k = 0; k < bits; ++k)
                    misses |= (counter[k * probe_.words] >> node % 64 & 1U) << k;
                accumulate(loaded.posting.row(node), odds[misses]);
            });
        }
    }

    void accumulate(uint32_t row, uint32_t amount) {
        touched_[touched_count_] = row;
        touched_count_ += sums_[row] == 0 ? 1 : 0;
        sums_[row] = std::min(sums_[row] + amount, uint32_t{1} << 30U);
    }

    template <class Visit>
    void drain(Visit visit) {
        for (size_t i = 0; i < touched_count_; ++i) visit(touched_[i], std::exchange(sums_[touched_[i]], 0));
        touched_count_ = 0;
    }

    std::vector<uint32_t> partners_;  // each row's nodes with the label at hand
    std::vector<uint32_t> sums_;
    std::vector<uint32_t> touched_ = std::vector<uint32_t>(sums_.size() + 1);
    size_t touched_count_ = 0;
    std::vector<const char*> slices_;
    std::vector<uint64_t> results_, anchors_;
    Probe probe_{};
};

PromiseFilter::PromiseFilter(const Plan& plan) : plan_(plan) {
    const Graph& graph = plan.query.undirected();
    size_t unlabelled_weighed = 0;
    std::map<Label, LabelProbes> by_label;
    for (size_t place = 0;
         place < std::max(plan.important().size(), std::min(kMostWeighedNodes, plan.order.size())); ++place) {
        const Node node = plan.order[place];
        const Label label = graph.label(node);
        bool important = place < plan.important().size();
        bool weighed = place < kMostWeighedNodes;
        if (label == kNoLabel) {
            every_graph_has_anchor_ = every_graph_has_anchor_ || std::exchange(important, false);
            weighed = weighed && unlabelled_weighed++ < kMostUnlabelledWeighed;
        }
        if (important || weighed)
            add_probe(by_label.try_emplace(label, LabelProbes{label, {}, {}}).first->second, node, important,
                      weighed);
    }
    for (auto& [label, probes] : by_label) labels_.push_back(std::move(probes));
}

// Against a directed graph the conditions hold for each side apart, so the index's view, which has no sides,
// must allow for whatever those could let through.
PromiseFilter::Bounds PromiseFilter::bounds_of(Node node, double rho) const {
    const Graph& graph = plan_.query.graph();
    const Allowance allowed(rho, graph.degree(node));
    const uint32_t connections = plan_.connections[node];
    Bounds bounds{graph.degree(node) - allowed.neighbours,
                  connections - static_cast<uint32_t>(std::min<uint64_t>(connections, allowed.connections)),
                  allowed.neighbours};
    if (!plan_.query.directed()) return bounds;

    uint32_t least_degree = 0;
    uint32_t most_misses = 0;
    for (const Direction side : {Direction::Out, Direction::In}) {
        const uint32_t degree = degree_on_side(graph, node, side);
        least_degree = std::max(least_degree, degree - Allowance(rho, degree).neighbours);
        most_misses += Allowance(rho, degree).neighbours;
    }
    return {std::min(least_degree, bounds.least_degree), 0, std::max(most_misses, bounds.most_misses)};
}

void PromiseFilter::add_probe(LabelProbes& probes, Node node, bool important, bool weighed) {
    const Graph& graph = plan_.query.undirected();
    constexpr size_t kMostTerms = kMostArrayBits;  // leaving some out only lets more through
    std::vector<Label> labels;
    for (const Node other : graph.neighbours(node)) {
        const Label label = graph.label(other);
        if (label != kNoLabel && (labels.empty() || labels.back() != label) && labels.size() < kMostTerms)
            labels.push_back(label);
    }

    NodeProbe& probe = probes.nodes.emplace_back();
    for (const Label label : labels) {
        poll_cancel();
        probe.terms.push_back(std::find(probes.terms.begin(), probes.terms.end(), label) -
                              probes.terms.begin());
        if (probe.terms.back() == probes.terms.size()) probes.terms.push_back(label);
    }
    if (important) probe.anchor = bounds_of(node, plan_.parameters.rho);
    if (!weighed) return;
    probe.exact = {graph.degree(node), plan_.connections[node], 0};
    if (!labels.empty()) set_odds(probe, labels);
}

// Labels are taken to be as frequent in a target as in the query, so that no statistics can go stale.
void PromiseFilter::set_odds(NodeProbe& probe, const std::vector<Label>& neighbour_labels) const {
    const Graph& graph = plan_.query.undirected();
    const auto terms = static_cast<double>(neighbour_labels.size());
    double frequency = 1.0 / kDefaultArrayBits;  // another label may set the same bit
    for (const Label label : neighbour_labels)
        frequency += graph.nodes_with(label).size() / terms / graph.node_count();

    for (size_t group = 1; group < kDegreeClasses; ++group) {
        const double by_chance = 1 - std::pow(1 - std::min(frequency, 0.9), typical_degree(group));
        const double log_hit = std::log(kNeighbourKept / by_chance + 1 - kNeighbourKept);
        const double log_miss = std::log(1 - kNeighbourKept);
        for (size_t misses = 0; misses < neighbour_labels.size(); ++misses) {
            const double odds = std::exp((terms - misses) * log_hit + misses * log_miss);
            if (odds < kLeastOdds) break;
            probe.odds[group].push_back(static_cast<uint16_t>(std::min(odds, kMostOdds)));
        }
    }
}

PromiseFilter::LoadedLabel PromiseFilter::load(const Segment& segment, uint32_t s_bit,
                                               const LabelProbes& probes) const {
    LoadedLabel postings;
    const auto add = [&](Extent value) {
        LoadedPosting& loaded = postings.emplace_back(LoadedPosting{Posting(segment, value, s_bit), {}});
        const size_t words = loaded.posting.layout().words();
        loaded.slices.resize(words * probes.terms.size());
        std::vector<uint64_t> another(words);
        for (size_t term = 0; term < probes.terms.size(); ++term) {
            uint64_t* slice = &loaded.slices[term * words];
            const std::span<const std::string_view> texts = plan_.query.accepted_texts(probes.terms[term]);
            loaded.posting.read_slice(segment, array_position(texts[0], s_bit), slice);
            for (const std::string_view text : texts.subspan(1)) {
                poll_cancel();
                loaded.posting.read_slice(segment, array_position(text, s_bit), another.data());
                for (size_t word = 0; word < words; ++word) slice[word] |= another[word];
            }
        }
    };
    if (probes.label == kNoLabel) segment.for_each([&](uint64_t, Extent value) { add(value); });
    for (const std::string_view text : plan_.query.accepted_texts(probes.label)) {
        poll_cancel();
        if (const std::optional<Extent> value = segment.find(label_key(text))) add(*value);
    }
    return postings;
}

std::vector<std::optional<Promise>> PromiseFilter::judge(const Segment& segment, uint32_t s_bit) const {
    // The workers probe one round of labels while this thread reads the next.
    std::vector<std::pair<const LabelProbes*, LoadedLabel>> round, next_round;
    auto unread = labels_.begin();
    const auto read_round = [&] {
        next_round.clear();
        for (size_t nodes = 0; unread != labels_.end() && nodes < kNodesPerRound * max_threads(); ++unread) {
            if (unread->label == kNoLabel && segment.key_count() > kMostLabelsForUnlabelled) continue;
            next_round.emplace_back(&*unread, load(segment, s_bit, *unread));
            for (const LoadedPosting& loaded : next_round.back().second) nodes += loaded.posting.size();
        }
    };
    std::vector<std::optional<Tally>> tallies(max_threads());
    const auto probe_label = [&](size_t i, unsigned thread) {
        if (!tallies[thread]) tallies[thread].emplace(segment.row_count());
        tallies[thread]->add(*round[i].first, round[i].second,
                             plan_.query.graph().nodes_with(round[i].first->label).size());
    };
    for (read_round(); !next_round.empty();) {
        std::swap(round, next_round);
        parallel_for(round.size(), probe_label, read_round);
    }

    std::vector<std::optional<Promise>> promises(segment.row_count());
    for (uint32_t row = 0; row < promises.size(); ++row) {
        Promise promise{0, true};
        bool anchored = every_graph_has_anchor_;
        for (const std::optional<Tally>& tally : tallies) {
            if (!tally) continue;
            promise.evidence += tally->evidence[row];
            promise.may_be_exact = promise.may_be_exact && tally->exact_nodes[row] == tally->nodes_weighed;
            anchored = anchored || tally->anchored[row] != 0;
        }
        if (anchored) promises[row] = promise;
    }
    return promises;
}

std::optional<Promise> PromiseFilter::judge(const Graph& graph) const {
    const std::unique_ptr<SegmentBuilder> builder = make_nh_builder(kDefaultArrayBits);
    builder->add(0, graph);
    const StringSource bytes = finish_in_memory(*builder, 1);
    return judge(Segment(bytes), kDefaultArrayBits)[0];
}

}  // namespace gm::tale
