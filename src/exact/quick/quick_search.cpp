#include "exact/quick/quick_search.hpp"

#include <tuple>

#include "algorithms/neighbour_scan.hpp"
#include "exact/quick/order.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {
namespace {

// With its top bit set, a counter can be subtracted from without borrowing from the next.
constexpr uint64_t kTopBits = 0x8080808080808080ULL;
constexpr uint32_t kMostCounted = 127;

uint64_t counter_of(Label query_label) {
    return query_label == kNoLabel ? 0 : uint64_t{1} << (query_label % 8 * 8);
}

}  // namespace

QuickSearch::QuickSearch(Problem& problem, const QueryShape& shape)
    : problem_(problem),
      shape_(shape),
      query_(shape.graph()),
      anchors_(problem.compatibility().anchors()),
      lookahead_(problem),
      roots_(query_.label_count(), kNoNode),
      plans_(query_.label_count()),
      ranges_(query_.label_count()),
      cursors_(query_.node_count()),
      mapping_(query_.node_count()) {
    std::vector<uint32_t> twins(query_.node_count());
    for (Node node = 0; node < query_.node_count(); ++node) {
        twin_orders_ = saturating_multiply(twin_orders_, ++twins[shape.twin_class(node)]);
        Node& root = roots_[query_.label(node)];
        if (root == kNoNode || query_.degree(node) > query_.degree(root)) root = node;
    }
}

bool QuickSearch::is_patient() const {
    return problem_.has_joint_tests() && query_.node_count() <= kMostNodesOfPatientSearch;
}

// Returns the label to start from, one that is rare in the target and has a node of high degree, or kNoNode
// if the target has too few nodes of some label.
Label QuickSearch::prepare_labels() {
    const Graph& target = problem_.target();
    // Counting the labels around a node takes a pass over its neighbours, and a table over all labels.
    const bool counts_neighbours =
        !looks_ahead_ || (!problem_.has_joint_tests() && target.label_count() < kManyLabels);
    weights_.assign(counts_neighbours ? target.label_count() : 0, 0);
    ranges_suffice_ = true;
    Label best = kNoNode;
    uint64_t best_nodes = 1;
    uint64_t best_degree = 0;
    for (Label label = 0; label < query_.label_count(); ++label) {
        if (roots_[label] == kNoNode) continue;
        poll_cancel();
        ranges_[label] = problem_.range_of(label);
        uint64_t nodes = problem_.labels().takes_all(label) ? target.node_count() : 0;
        for (const Label theirs : problem_.labels().target_labels(label)) {
            nodes += target.nodes_with(theirs).size();
            if (counts_neighbours) weights_[theirs] |= counter_of(label);
        }
        ranges_suffice_ = ranges_suffice_ && nodes == ranges_[label].size();
        if (const auto shortlist = problem_.shortlist(label))
            nodes = std::min<uint64_t>(nodes, shortlist->size());
        if (nodes < query_.nodes_with(label).size()) return kNoNode;
        const uint64_t degree =
            query_.degree(roots_[label]) + (problem_.joint_tests_of(roots_[label]).empty() ? 0 : 1);
        if (best == kNoNode || nodes * best_degree < best_nodes * degree) {
            std::tie(best, best_nodes, best_degree) = std::tie(label, nodes, degree);
        }
    }
    return anchors_.empty() ? best : anchors_.front();
}

QuickSearch::Plan& QuickSearch::plan_from(Label root_label) {
    if (uint64_t{query_.label_count()} * query_.node_count() > kMostPlannedSteps &&
        plans_[root_label].steps.empty()) {
        plans_.assign(plans_.size(), {});
    }
    if (!plans_[root_label].steps.empty()) return plans_[root_label];

    const std::vector<Node> order = search_order(problem_, shape_, roots_[root_label]);
    Plan plan;
    plan.depths.resize(order.size());
    plan.steps.reserve(order.size());
    for (uint32_t depth = 0; depth < order.size(); ++depth) plan.depths[order[depth]] = depth;
    std::vector<Node> last_twin(query_.node_count(), kNoNode);
    for (const Node node : order) {
        poll_cancel();
        Step& step = plan.steps.emplace_back(step_for(node, plan));
        step.twin = std::exchange(last_twin[shape_.twin_class(node)], node);
        if (is_patient() && step.parent != kNoNode)
            step.route = Route::find(query_, node, step.parent, plan.depths);
    }
    return plans_[root_label] = std::move(plan);
}

// Adds the step's checks and tests to the plan.
QuickSearch::Step QuickSearch::step_for(Node node, Plan& plan) const {
    const auto is_earlier = [&](Node other) { return plan.depths[other] < plan.depths[node]; };
    Step step;
    step.node = node;
    step.label = query_.label(node);
    // In a patient search the parent is the latest neighbour, which leaves the earliest to be an origin.
    for (const Node other : query_.neighbours(node)) {
        step.needs += counter_of(query_.label(other));
        if (is_earlier(other) &&
            (step.parent == kNoNode || (is_patient() && plan.depths[other] > plan.depths[step.parent])))
            step.parent = other;
    }
    if (step.parent != kNoNode) step.from_parent = query_.find_neighbour(step.parent, node);
    if (query_.degree(node) == 1 && step.parent != kNoNode) step.needs = 0;

    step.first_check = plan.checks.size();
    for (const Node& other : query_.neighbours(node)) {
        if (is_earlier(other) && other != step.parent) plan.checks.push_back(&other);
    }
    step.last_check = plan.checks.size();

    step.first_test = plan.tests.size();
    for (const uint32_t test : problem_.joint_tests_of(node)) {
        const auto& [scope, is_path] = problem_.compatibility().joint_tests()[test];
        if (!std::ranges::all_of(scope, [&](Node each) { return each == node || is_earlier(each); }))
            continue;
        plan.tests.push_back(test);
        if (is_path && step.path_end == kNoNode)
            std::tie(step.path_end, step.path) = std::pair(scope[scope[0] == node ? 1 : 0], test);
    }
    step.last_test = plan.tests.size();
    return step;
}

QuickSearch::Cursor QuickSearch::open_unattached(const Step& step, NodeRange range, uint64_t& steps) const {
    std::optional<std::span<const Node>> list = problem_.shortlist(step.label);
    if (step.path_end != kNoNode) {
        const std::span<const Node> reached =
            problem_.compatibility().other_ends(step.path, step.path_end, mapping_[step.path_end]);
        steps += reached.size();
        if (!list || reached.size() < list->size()) list = reached;
    }
    if (!list) return {nullptr, range.first, range.last};
    return {list->data(), static_cast<uint32_t>(Graph::first_not_below(*list, range.first) - list->data()),
            static_cast<uint32_t>(Graph::first_not_below(*list, range.last) - list->data())};
}

// The step's candidates, given the images of the earlier steps.
inline QuickSearch::Cursor QuickSearch::open(const Step& step, uint64_t& steps) {
    NodeRange range = ranges_[step.label];
    if (step.twin != kNoNode && twins_ascend_) range.first = mapping_[step.twin] + 1;
    if (step.parent == kNoNode) return open_unattached(step, range, steps);
    const Graph& target = problem_.target();
    const std::span<const Node> list = target.neighbours(mapping_[step.parent]);
    uint32_t first = 0;
    uint32_t end = list.size();
    if (range.size() == target.node_count()) {
        // Every neighbour is in the range.
    } else if (list.size() > kShortAdjacencyList) {
        first = Graph::first_not_below(list, range.first) - list.data();
        end = Graph::first_not_below(list, range.last) - list.data();
    } else {
        // Counting takes no branch on the data.
        end = 0;
        for (const Node node : list) {
            first += node < range.first ? 1 : 0;
            end += node < range.last ? 1 : 0;
        }
    }
    if (!looks_ahead_) return {list.data(), first, end};
    const auto places = lookahead_.select(
        step, list.subspan(first, end - first),
        std::span(plan_->checks).subspan(step.first_check, step.last_check - step.first_check), mapping_,
        steps);
    if (!places) return {list.data(), first, end};
    return {list.data(), 0, static_cast<uint32_t>(places->size()), places->data()};
}

// Compares all eight counters in one subtraction: one that falls short loses its top bit.
inline bool QuickSearch::has_neighbours(Node image, LabelCounts needs) const {
    const Graph& target = problem_.target();
    if (needs == 0 || weights_.empty() || target.degree(image) > kMostCounted) return true;
    LabelCounts counts = kTopBits;
    for (const Node other : target.neighbours(image)) counts += weights_[target.label(other)];
    return ((counts - needs) & kTopBits) == kTopBits;
}

inline bool QuickSearch::joins_earlier_nodes(const Plan& plan, const Step& step, Node image) const {
    const Graph& target = problem_.target();
    for (uint32_t check = step.first_check; check < step.last_check; ++check) {
        const Node& other = *plan.checks[check];
        if (!problem_.joins(other, image, mapping_[other])) return false;
    }
    if (!problem_.induced()) return true;
    uint32_t joined = 0;
    for (const Node other : target.neighbours(image)) joined += used_[other];
    return joined == step.last_check - step.first_check + (step.parent != kNoNode ? 1 : 0);
}

inline bool QuickSearch::passes_joint_tests(const Plan& plan, const Step& step) const {
    for (uint32_t test = step.first_test; test < step.last_test; ++test) {
        const Assigned assigned{mapping_.data(), plan.depths.data(), plan.depths[step.node]};
        if (problem_.compatibility().test(plan.tests[test], assigned) != Verdict::Passes) return false;
    }
    return true;
}

// The step's next partner, or kNoNode.
inline Node QuickSearch::advance(const Plan& plan, const Step& step, Cursor& cursor, uint64_t& steps) const {
    while (cursor.at < cursor.end) {
        poll_cancel();
        const uint32_t at = cursor.places != nullptr ? cursor.places[cursor.at++] : cursor.at++;
        const Node image = cursor.list != nullptr ? cursor.list[at] : at;
        ++steps;
        if (used_[image] != 0 || !problem_.node_fits(step.node, image)) continue;
        if (!ranges_suffice_ && !problem_.labels().nodes_match(step.node, image)) continue;
        if (step.parent != kNoNode &&
            !problem_.link_fits(*step.from_parent, mapping_[step.parent], cursor.list[at]))
            continue;
        // A hub's neighbours are read only for an induced match.
        const uint32_t degree = problem_.target().degree(image);
        steps += (looks_ahead_ && !problem_.induced() ? std::min(degree, kMostCounted) : degree) / 4;
        if (joins_earlier_nodes(plan, step, image) && has_neighbours(image, step.needs)) return image;
    }
    return kNoNode;
}

bool QuickSearch::prepare() {
    looks_ahead_ = problem_.traits().has_shortlists && problem_.target().node_count() >= kLeastNodesToList;
    if (looks_ahead_) lookahead_.prepare();
    const Label root_label = prepare_labels();
    if (root_label == kNoNode) return false;
    plan_ = &plan_from(root_label);
    used_.clear();
    return true;
}

// weigh(steps) tells how many mappings the present one counts for.
template <class Weigh>
std::optional<uint64_t> QuickSearch::search(uint64_t limit, uint64_t most_steps, Weigh weigh) {
    const Plan& plan = *plan_;
    used_.resize(problem_.target().node_count());
    uint64_t found = 0;
    uint64_t steps = 0;
    size_t depth = 0;
    cursors_[0] = open(plan.steps[0], steps);
    while (found < limit) {
        if (++steps > most_steps) break;
        const Step& step = plan.steps[depth];
        const Node image = advance(plan, step, cursors_[depth], steps);
        if (image == kNoNode) {
            if (depth == 0) {
                limit = found;
            } else {
                used_[mapping_[plan.steps[--depth].node]] = 0;
            }
            continue;
        }
        mapping_[step.node] = image;
        if (!passes_joint_tests(plan, step)) continue;
        if (depth + 1 == plan.steps.size()) {
            found = saturating_add(found, weigh(steps));
        } else {
            used_[image] = 1;
            ++depth;
            cursors_[depth] = open(plan.steps[depth], steps);
        }
    }
    while (depth > 0) used_[mapping_[plan.steps[--depth].node]] = 0;
    problem_.spend(steps);
    return found >= limit ? std::optional(limit) : std::nullopt;
}

// Flattened, since the compiler would not inline the steps into two loops by itself.
[[gnu::flatten]] std::optional<uint64_t> QuickSearch::count(uint64_t limit, uint64_t most_steps) {
    if (suits_bits()) return count_in_bits(limit, most_steps);
    twins_ascend_ = true;
    return search(limit, most_steps, [&](uint64_t&) { return twin_orders_; });
}

std::optional<uint64_t> QuickSearch::for_each(uint64_t limit, uint64_t most_steps, bool up_to_symmetry,
                                              const Visitor& visit) {
    twins_ascend_ = up_to_symmetry;
    return search(limit, most_steps, [&](uint64_t& steps) -> uint64_t {
        steps += mapping_.size();
        return visit(mapping_) ? 1 : 0;
    });
}

}  // namespace gm::exact
