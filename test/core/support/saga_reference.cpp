#include "support/saga_reference.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

namespace gm::test {
namespace {

using saga::kInfinity;
using Matrix = std::vector<std::vector<double>>;
using Nodes = std::vector<int>;
using NodePair = std::pair<int, int>;
using Hit = std::vector<NodePair>;
using Best = std::optional<SagaAnswer>;

constexpr double kRounding = 1e-9;

Matrix all_distances(const Sketch& graph, bool directed) {
    Matrix d(graph.size(), std::vector<double>(graph.size(), kInfinity));
    for (const SketchEdge& edge : graph.edges) {
        d[edge.source][edge.target] = 1;
        if (!directed) d[edge.target][edge.source] = 1;
    }
    for (int node = 0; node < graph.size(); ++node) d[node][node] = 0;
    for (int via = 0; via < graph.size(); ++via) {
        for (std::vector<double>& from : d) {
            if (from[via] == kInfinity) continue;
            for (int to = 0; to < graph.size(); ++to) from[to] = std::min(from[to], from[via] + d[via][to]);
        }
    }
    return d;
}

// Every set of `size` nodes that pseudo edges connect.
std::set<Nodes> fragments(const Matrix& d, int size, int64_t d_max, const Nodes& among) {
    std::set<Nodes> found;
    for (const int node : among) found.insert({node});
    for (int grown = 1; grown < size; ++grown) {
        std::set<Nodes> larger;
        for (const Nodes& fragment : found) {
            for (const int node : among) {
                const auto is_near = [&](int member) {
                    return std::min(d[member][node], d[node][member]) <= d_max;
                };
                if (std::count(fragment.begin(), fragment.end(), node) > 0) continue;
                if (std::none_of(fragment.begin(), fragment.end(), is_near)) continue;
                Nodes next = fragment;
                next.insert(std::upper_bound(next.begin(), next.end(), node), node);
                larger.insert(next);
            }
        }
        found = std::move(larger);
    }
    return found;
}

Nodes all_nodes(const Sketch& graph) {
    Nodes nodes(graph.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    return nodes;
}

int fragment_size(const SagaCase& search) {
    return std::min<int>(search.parameters.k, search.query.size());
}

bool direction_counts(const SagaCase& search, const Sketch& target) {
    const auto directed = [](const Sketch& graph) { return graph.directed && !graph.edges.empty(); };
    return search.use_direction && directed(search.query) && directed(target);
}

// The cost of each group of a label.
using Memberships = std::map<std::string, double>;
using Groups = std::map<std::string, Memberships>;

Groups groups_by_label(const SagaCase& search) {
    Groups groups;
    for (const GroupMember& member : search.groups)
        groups[member.label]["group " + member.group] = member.cost;
    return groups;
}

// Each label is also a group of its own, and an unlabelled query node is in a group with every target node.
std::vector<Memberships> memberships(const Groups& groups, const Sketch& graph, bool is_query) {
    std::vector<Memberships> all;
    for (const SketchLabel& label : graph.labels) {
        Memberships& ours = all.emplace_back();
        if (label && groups.contains(*label)) ours = groups.at(*label);
        if (label) ours["label " + *label] = 0;
        if (!label || !is_query) ours["any"] = 0;
    }
    return all;
}

// The distance model for one target.
class Costs {
public:
    Costs(const SagaCase& search, const Groups& groups, const Sketch& target)
        : directed(direction_counts(search, target)),
          in_query(all_distances(search.query, directed)),
          in_target(all_distances(target, directed)),
          query_groups(memberships(groups, search.query, true)),
          target_groups(memberships(groups, target, false)),
          parameters_(search.parameters),
          fewest_(search.parameters.min_nodes.value_or(fragment_size(search))) {}

    double mismatch(NodePair pair) const {
        double least = kInfinity;
        for (const auto& [group, cost] : query_groups[pair.first]) {
            const auto theirs = target_groups[pair.second].find(group);
            if (theirs != target_groups[pair.second].end())
                least = std::min(least, std::max(cost, theirs->second));
        }
        return least == kInfinity ? least : parameters_.w_n * least;
    }
    double gap(int node) const {
        double cost = parameters_.gap_cost;
        for (const saga::NodeCost& each : parameters_.gap_costs) {
            if (static_cast<int>(each.node) == node) cost = each.cost;
        }
        return cost == kInfinity ? cost : parameters_.w_g * cost;
    }
    double one_way(NodePair from, NodePair to) const {
        const double ours = in_query[from.first][to.first];
        const double theirs = in_target[from.second][to.second];
        return ours == theirs || parameters_.w_e == 0 ? 0 : parameters_.w_e * std::abs(ours - theirs);
    }
    double structure(NodePair a, NodePair b) const { return one_way(a, b) + (directed ? one_way(b, a) : 0); }

    double distance(const SketchMapping& mapping) const {
        double sum = 0;
        for (int node = 0; node < static_cast<int>(mapping.size()); ++node) {
            sum += mapping[node] < 0 ? gap(node) : mismatch({node, mapping[node]});
            for (int other = 0; other < node; ++other) {
                if (mapping[node] >= 0 && mapping[other] >= 0)
                    sum += structure({node, mapping[node]}, {other, mapping[other]});
            }
        }
        return sum;
    }

    bool distances_agree(const Hit& hit) const {
        for (const NodePair& from : hit) {
            for (const NodePair& to : hit) {
                if (one_way(from, to) > parameters_.max_pair_dist + kRounding) return false;
            }
        }
        return true;
    }

    bool is_large_enough(int matched) const {
        const auto nodes = static_cast<int>(in_query.size());
        return matched >= fewest_ && nodes - matched <= parameters_.p_gap * nodes + kRounding;
    }

    void consider(double distance, int matched, Best& best) const {
        if (distance == kInfinity || !is_large_enough(matched)) return;
        if (!best || distance < best->distance - kRounding ||
            (distance <= best->distance + kRounding && matched > best->matched_nodes)) {
            best = SagaAnswer{distance, matched};
        }
    }

    bool directed;
    Matrix in_query;
    Matrix in_target;
    std::vector<Memberships> query_groups;
    std::vector<Memberships> target_groups;

private:
    saga::Parameters parameters_;
    int64_t fewest_;
};

std::set<NodePair> pairs_in_hits(const SagaCase& search, const Sketch& target, const Costs& costs) {
    const int size = fragment_size(search);
    const int64_t d_max = search.parameters.d_max;
    const std::set<Nodes> target_fragments = fragments(costs.in_target, size, d_max, all_nodes(target));
    std::set<NodePair> pairs;
    Hit hit(size);
    for (const Nodes& ours : fragments(costs.in_query, size, d_max, all_nodes(search.query))) {
        for (Nodes theirs : target_fragments) {
            do {
                for (int i = 0; i < size; ++i) hit[i] = {ours[i], theirs[i]};
                const auto labels_match = [&](NodePair pair) { return costs.mismatch(pair) < kInfinity; };
                if (costs.distances_agree(hit) && std::all_of(hit.begin(), hit.end(), labels_match))
                    pairs.insert(hit.begin(), hit.end());
            } while (std::next_permutation(theirs.begin(), theirs.end()));
        }
    }
    return pairs;
}

// The size of the mapping, or -1 if it has a pair that is not among these.
int size_within(const SketchMapping& mapping, const std::set<NodePair>& pairs) {
    int matched = 0;
    for (int node = 0; node < static_cast<int>(mapping.size()); ++node) {
        if (mapping[node] < 0) continue;
        if (!pairs.contains({node, mapping[node]})) return -1;
        ++matched;
    }
    return matched;
}

struct OutOfTime {};

// Steps 2 and 3 for one target.
class Assembly {
public:
    Assembly(const Costs& costs, const std::set<Hit>& hits, ThreeSteps::Clock::time_point deadline)
        : costs_(costs), hits_(hits.begin(), hits.end()), deadline_(deadline) {
        for (const Hit& a : hits_) {
            check_time();
            std::vector<bool>& row = compatible_.emplace_back();
            for (const Hit& b : hits_) row.push_back(&a != &b && can_merge(a, b));
        }
    }

    Best best_match() {
        Nodes all(hits_.size());
        std::iota(all.begin(), all.end(), 0);
        if (!all.empty()) list_cliques(all, {});
        return best_;
    }

private:
    static bool can_merge(const Hit& a, const Hit& b) {
        for (const NodePair& ours : a) {
            for (const NodePair& theirs : b) {
                if ((ours.first == theirs.first) != (ours.second == theirs.second)) return false;
            }
        }
        return true;
    }

    void check_time() const {
        if (ThreeSteps::Clock::now() > deadline_) throw OutOfTime();
    }

    Nodes compatible_with(int hit, const Nodes& among) const {
        Nodes kept;
        std::copy_if(among.begin(), among.end(), std::back_inserter(kept),
                     [&](int i) { return compatible_[hit][i]; });
        return kept;
    }

    // Bron and Kerbosch, with a pivot. A hit that is compatible with all the others joins without a call.
    void list_cliques(Nodes open, Nodes done) {
        const size_t size_before = clique_.size();
        std::map<int, size_t> degrees;
        for (const Nodes* hits : {&open, &done}) {
            for (const int hit : *hits) {
                check_time();
                degrees[hit] = compatible_with(hit, open).size();
            }
        }
        for (const int hit : Nodes(open)) {
            if (degrees[hit] + 1 < open.size() + clique_.size() - size_before) continue;
            clique_.push_back(hit);
            std::erase(open, hit);
            done = compatible_with(hit, done);
        }
        if (open.empty() && done.empty()) examine_clique();

        int pivot = -1;
        for (const Nodes* hits : {&open, &done}) {
            for (const int hit : *hits) pivot = pivot < 0 || degrees[hit] > degrees[pivot] ? hit : pivot;
        }
        for (const int hit : Nodes(open)) {
            if (compatible_[pivot][hit]) continue;
            clique_.push_back(hit);
            list_cliques(compatible_with(hit, open), compatible_with(hit, done));
            clique_.pop_back();
            std::erase(open, hit);
            done.push_back(hit);
        }
        clique_.resize(size_before);
    }

    void examine_clique() {
        candidate_.assign(costs_.in_query.size(), -1);
        for (const int hit : clique_) {
            for (const NodePair& pair : hits_[hit]) candidate_[pair.first] = pair.second;
        }
        double gaps = 0;
        for (size_t node = 0; node < candidate_.size(); ++node)
            gaps += candidate_[node] < 0 ? costs_.gap(node) : 0;
        examine_submatches(0, gaps);
    }

    // Keeps or drops each pair in turn. A submatch that is already too far is not completed.
    void examine_submatches(int node, double distance) {
        if (distance == kInfinity || (best_ && distance > best_->distance + kRounding)) return;
        while (node < static_cast<int>(candidate_.size()) && candidate_[node] < 0) ++node;
        if (node == static_cast<int>(candidate_.size()))
            return costs_.consider(distance, kept_.size(), best_);
        if (++submatches_ % 1024 == 0) check_time();

        const NodePair pair{node, candidate_[node]};
        double added = costs_.mismatch(pair);
        for (const NodePair& other : kept_) added += costs_.structure(pair, other);
        kept_.push_back(pair);
        examine_submatches(node + 1, distance + added);
        kept_.pop_back();
        examine_submatches(node + 1, distance + costs_.gap(node));
    }

    const Costs& costs_;
    std::vector<Hit> hits_;
    ThreeSteps::Clock::time_point deadline_;
    std::vector<std::vector<bool>> compatible_;
    Nodes clique_;
    SketchMapping candidate_;
    Hit kept_;
    uint64_t submatches_ = 0;
    Best best_;
};

}  // namespace

double reference_distance(const SagaCase& search, const Sketch& target, const SketchMapping& mapping) {
    return Costs(search, groups_by_label(search), target).distance(mapping);
}

std::optional<SagaAnswer> brute_force(const SagaCase& search, const Sketch& target) {
    const Costs costs(search, groups_by_label(search), target);
    const std::set<NodePair> pairs = pairs_in_hits(search, target, costs);
    Best best;
    if (pairs.empty()) return best;
    const Oracle oracle(search.query, target, search.use_direction, search.groups);
    oracle.for_each_mapping(true, [&](const SketchMapping& mapping) {
        const int matched = size_within(mapping, pairs);
        if (matched > 0) costs.consider(costs.distance(mapping), matched, best);
    });
    return best;
}

bool is_allowed(const SagaCase& search, const Sketch& target, const SketchMapping& mapping) {
    const Costs costs(search, groups_by_label(search), target);
    return Oracle(search.query, target, search.use_direction, search.groups).is_valid(mapping) &&
           costs.is_large_enough(size_within(mapping, pairs_in_hits(search, target, costs)));
}

class ThreeSteps::Indexes {
public:
    Indexes(const SagaCase& search, const std::vector<Sketch>& targets) : search_(search) {
        const Groups groups = groups_by_label(search);
        for (const Memberships& of_node : memberships(groups, search.query, true)) {
            for (const auto& [group, cost] : of_node) group_numbers_.emplace(group, group_numbers_.size());
        }
        for (const Sketch& target : targets) add(costs_.emplace_back(search, groups, target));
    }

    const std::vector<Costs>& costs() const { return costs_; }

    // Step 1: the hits in each target.
    std::vector<std::set<Hit>> probe() const {
        std::vector<std::set<Hit>> hits(costs_.size());
        for (const bool directed : {false, true}) {
            const auto sample = std::find_if(costs_.begin(), costs_.end(),
                                             [&](const Costs& costs) { return costs.directed == directed; });
            if (sample == costs_.end()) continue;
            const std::vector<Nodes> groups = numbered(sample->query_groups);
            for (Nodes ours : fragments_of(sample->in_query, groups)) {
                do {
                    for (const Nodes& sequence : group_sequences(ours, groups))
                        probe(ours, sequence, directed, hits);
                } while (std::next_permutation(ours.begin(), ours.end()));
            }
        }
        return hits;
    }

private:
    struct Entry {
        size_t target;
        Nodes nodes;
    };

    std::vector<Nodes> numbered(const std::vector<Memberships>& of_nodes) const {
        std::vector<Nodes> numbers(of_nodes.size());
        for (size_t node = 0; node < of_nodes.size(); ++node) {
            for (const auto& [group, cost] : of_nodes[node]) {
                if (group_numbers_.contains(group)) numbers[node].push_back(group_numbers_.at(group));
            }
        }
        return numbers;
    }

    std::set<Nodes> fragments_of(const Matrix& distances, const std::vector<Nodes>& groups) const {
        Nodes among;
        for (size_t node = 0; node < groups.size(); ++node) {
            if (!groups[node].empty()) among.push_back(node);
        }
        return fragments(distances, fragment_size(search_), search_.parameters.d_max, among);
    }

    // Every way to give each of the nodes one of its groups.
    static std::vector<Nodes> group_sequences(const Nodes& nodes, const std::vector<Nodes>& groups) {
        std::vector<Nodes> sequences(1);
        for (const int node : nodes) {
            std::vector<Nodes> longer;
            for (const Nodes& sequence : sequences) {
                for (const int group : groups[node]) longer.emplace_back(sequence).push_back(group);
            }
            sequences = std::move(longer);
        }
        return sequences;
    }

    void add(const Costs& costs) {
        const std::vector<Nodes> groups = numbered(costs.target_groups);
        for (const Nodes& nodes : fragments_of(costs.in_target, groups)) {
            for (const Nodes& sequence : group_sequences(nodes, groups))
                fragment_index_[sequence].push_back({costs_.size() - 1, nodes});
        }
    }

    void probe(const Nodes& ours, const Nodes& sequence, bool directed,
               std::vector<std::set<Hit>>& hits) const {
        const auto entries = fragment_index_.find(sequence);
        if (entries == fragment_index_.end()) return;
        for (const Entry& entry : entries->second) {
            const Costs& costs = costs_[entry.target];
            Hit hit;
            for (size_t i = 0; i < ours.size(); ++i) hit.emplace_back(ours[i], entry.nodes[i]);
            std::sort(hit.begin(), hit.end());
            if (costs.directed == directed && costs.distances_agree(hit)) hits[entry.target].insert(hit);
        }
    }

    SagaCase search_;
    std::map<std::string, int> group_numbers_;
    std::vector<Costs> costs_;  // these hold the DistanceIndex
    std::map<Nodes, std::vector<Entry>> fragment_index_;
};

ThreeSteps::ThreeSteps(const SagaCase& search, const std::vector<Sketch>& targets)
    : indexes_(std::make_unique<Indexes>(search, targets)) {}

ThreeSteps::~ThreeSteps() = default;

std::optional<std::vector<Best>> ThreeSteps::run(Clock::time_point deadline) const {
    const std::vector<std::set<Hit>> hits = indexes_->probe();
    std::vector<Best> answers;
    try {
        for (size_t target = 0; target < hits.size(); ++target)
            answers.push_back(Assembly(indexes_->costs()[target], hits[target], deadline).best_match());
    } catch (const OutOfTime&) {
        return std::nullopt;
    }
    return answers;
}

}  // namespace gm::test
