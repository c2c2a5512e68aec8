#include "tale/filter/neighbour_odds.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

#include "base/cancel.hpp"
#include "base/parallel.hpp"
#include "tale/filter/tuning.hpp"

namespace gm::tale {
namespace {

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

// One thread's sums over a segment's rows.
class NeighbourOdds::Tally {
public:
    explicit Tally(uint32_t rows) : log_odds(rows), partners_(rows), sums_(rows), touched_(rows + 1) {}

    void add(const LabelProbes& probes, const std::vector<LoadedPosting>& postings, uint32_t query_nodes) {
        size_t nodes = 0;
        const auto for_each_node = [&](auto visit_row) {
            for (const LoadedPosting& loaded : postings) {
                poll_cancel();
                for (uint32_t node = 0; node < loaded.posting.size(); ++node)
                    visit_row(loaded.posting.row(node));
            }
        };
        for_each_node([&](uint32_t row) {
            ++partners_[row];
            ++nodes;
        });
        for (const NodeProbe& node : probes.nodes) {
            for (const LoadedPosting& loaded : postings)
                node.labels.empty() ? sum_same_shapes(node, loaded.posting) : sum_odds(node, loaded);
            // The true partner is one of a graph's nodes with the label, each as likely as the next.
            for (const uint32_t row : std::span(touched_).first(std::exchange(touched_count_, 0))) {
                const float mean =
                    static_cast<float>(std::exchange(sums_[row], 0)) / static_cast<float>(partners_[row]);
                log_odds[row] += log2_in_256ths(1 + kOddsOfAPartner * mean);
            }
        }
        // Finishing a row twice adds nothing. So it can be called for each node or for each row, whichever
        // are fewer.
        const auto finish = [&](uint32_t row) {
            log_odds[row] +=
                256 * kBitsPerMatchableNode * std::min(query_nodes, std::exchange(partners_[row], 0));
        };
        if (nodes < partners_.size()) return for_each_node(finish);
        for (uint32_t row = 0; row < partners_.size(); ++row) finish(row);
    }

    std::vector<uint32_t> log_odds;

private:
    void sum_same_shapes(const NodeProbe& node, const Posting& posting) {
        for (const Run& run : posting.runs()) {
            if (run.degree != node.degree || run.connections != node.connections) continue;
            for (uint32_t theirs = run.first; theirs < run.last; ++theirs)
                accumulate(posting.row(theirs), kOddsOfSameShape);
        }
    }

    void sum_odds(const NodeProbe& node, const LoadedPosting& loaded) {
        const std::vector<Run>& runs = loaded.posting.runs();
        for (auto run = runs.begin(); run != runs.end();) {
            const size_t group = degree_class(run->degree, kDegreeClasses);
            const uint32_t first = run->first;
            run = std::partition_point(run, runs.end(), [&](const Run& r) {
                return degree_class(r.degree, kDegreeClasses) == group;
            });
            const Odds& odds = node.odds[group];
            if (odds.empty()) continue;
            probe_.run(loaded, node.labels, odds.size() - 1, first, std::prev(run)->last);
            probe_.for_each_passing(first, std::prev(run)->last, [&](uint32_t theirs) {
                accumulate(loaded.posting.row(theirs), odds[probe_.misses(theirs)]);
            });
        }
    }

    void accumulate(uint32_t row, uint32_t amount) {
        touched_[touched_count_] = row;
        touched_count_ += sums_[row] == 0 ? 1 : 0;
        sums_[row] = std::min(sums_[row] + amount, kMostSumOfOdds);
    }

    std::vector<uint32_t> partners_;  // each row's nodes with the label at hand
    std::vector<uint32_t> sums_;
    std::vector<uint32_t> touched_;
    size_t touched_count_ = 0;
    NeighbourProbe probe_;
};

NeighbourOdds::NeighbourOdds(const Plan& plan) : plan_(plan) {
    const Graph& graph = plan.query.undirected();
    const bool mostly_unlabelled = graph.nodes_with(kNoLabel).size() > graph.node_count() / 2;
    const size_t most_unlabelled = mostly_unlabelled ? kMostUnlabelledWeighed : 0;
    size_t unlabelled = 0, joined = 0, telling = 0;
    std::map<Label, LabelProbes> by_label;
    for (const Node node : std::span(plan.order).first(std::min(kMostWeighedNodes, plan.order.size()))) {
        const Label label = graph.label(node);
        if (label == kNoLabel && unlabelled++ >= most_unlabelled) continue;
        LabelProbes& probes = by_label[label];
        probes.wanted.label = label;
        NodeProbe probe{
            probes.wanted.add_neighbours_of(graph, node), graph.degree(node), plan.connections[node], {}};
        if (!probe.labels.empty()) set_odds(probe, probes.wanted);
        if (probe.degree > 0) {
            ++joined;
            telling += probe.labels.empty() || !probe.odds[degree_class(probe.degree, kDegreeClasses)].empty()
                           ? 1
                           : 0;
        }
        probes.nodes.push_back(std::move(probe));
    }
    for (auto& [label, probes] : by_label) labels_.push_back(std::move(probes));
    tells_much_ = static_cast<double>(telling) > kLeastShareOfTellingNodes * static_cast<double>(joined);
}

// Labels are taken to be as frequent in a target as in the query, so that no statistics can go stale.
void NeighbourOdds::set_odds(NodeProbe& probe, const NeighbourLabels& wanted) const {
    const Graph& graph = plan_.query.undirected();
    const auto labels = static_cast<double>(probe.labels.size());
    double frequency = 1.0 / kScanArrayBits;  // another label may set the same bit
    for (const uint32_t wanted_label : probe.labels)
        frequency += graph.nodes_with(wanted.labels[wanted_label]).size() / labels / graph.node_count();

    const double kept = std::max(kMostNeighboursKept - plan_.parameters.rho, kLeastNeighboursKept);
    for (size_t group = 1; group < kDegreeClasses; ++group) {
        const double by_chance =
            1 - std::pow(1 - std::min(frequency, kMostLabelFrequency), typical_degree(group));
        const double log_hit = std::log(kept / by_chance + 1 - kept);
        const double log_miss = std::log(1 - kept);
        for (size_t misses = 0; misses < probe.labels.size(); ++misses) {
            const double odds = std::exp((labels - misses) * log_hit + misses * log_miss);
            if (odds < kLeastOdds) break;
            probe.odds[group].push_back(static_cast<uint16_t>(std::min(odds, kMostOdds)));
        }
    }
}

std::vector<uint32_t> NeighbourOdds::log_odds(const Segment& segment, uint32_t s_bit) const {
    // The workers probe one round of labels while this thread reads the next.
    std::vector<std::pair<const LabelProbes*, std::vector<LoadedPosting>>> round, next_round;
    auto unread = labels_.begin();
    const auto read_round = [&] {
        next_round.clear();
        for (size_t nodes = 0; unread != labels_.end() && nodes < kNodesPerRound * max_threads(); ++unread) {
            next_round.emplace_back(&*unread, load_postings(segment, s_bit, plan_.query, unread->wanted));
            for (const LoadedPosting& loaded : next_round.back().second) nodes += loaded.posting.size();
        }
    };
    std::vector<std::optional<Tally>> tallies(max_threads());
    const auto probe_label = [&](size_t i, unsigned thread) {
        if (!tallies[thread]) tallies[thread].emplace(segment.row_count());
        tallies[thread]->add(*round[i].first, round[i].second,
                             plan_.query.graph().nodes_with(round[i].first->wanted.label).size());
    };
    for (read_round(); !next_round.empty();) {
        std::swap(round, next_round);
        parallel_for(round.size(), probe_label, read_round);
    }

    std::vector<uint32_t> sums(segment.row_count());
    for (const std::optional<Tally>& tally : tallies) {
        if (tally) std::ranges::transform(sums, tally->log_odds, sums.begin(), std::plus<>());
    }
    return sums;
}

}  // namespace gm::tale
