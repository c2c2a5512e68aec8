#include "similarity/partition_search.hpp"

#include <algorithm>
#include <memory>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "base/cancel.hpp"
#include "base/disjoint_sets.hpp"
#include "base/random.hpp"

namespace gm::similarity {
namespace {

using Cell = EquitablePartition::Cell;

// A search for an automorphism may start one of its own. This bounds the stack.
constexpr unsigned kMostNestedSearches = 100;

class PathRecorder {
public:
    explicit PathRecorder(EquitablePartition& partition)
        : partition_(partition), origins_(partition.node_count(), kNoNode) {}

    Path fix_all() {
        pending_.push_back({0, partition_.node_count(), Path::kNoStep});
        return finish();
    }

    Path fix_part_of(Node node) {
        take_step(node, Path::kNoStep);
        return finish();
    }

private:
    // Places in the partition whose nodes must be fixed to complete a step's part.
    struct Pending {
        uint32_t first, end, step;
    };
    struct Piece {
        Cell origin;
        uint32_t size;
        Cell cell;
    };

    Path finish() {
        while (!pending_.empty()) {
            poll_cancel();
            Pending& top = pending_.back();
            if (top.first == top.end) {
                pending_.pop_back();
            } else if (partition_.members(top.first).size() == 1) {
                ++top.first;
            } else {
                take_step(partition_.members(top.first).back(), top.step);
            }
        }
        for (size_t step = path_.steps.size(); step-- > 0;) {
            const uint32_t parent = path_.steps[step].parent;
            if (parent != Path::kNoStep) path_.steps[parent].work += path_.steps[step].work;
        }
        return std::exchange(path_, {});
    }

    void take_step(Node node, uint32_t parent) {
        const size_t splits = partition_.splits().size();
        const uint64_t work = partition_.work();
        path_.steps.push_back({partition_.cell_of(node), parent, path_.traces.size(), 0});
        partition_.set_apart(node);
        while (partition_.refine_once()) path_.traces.push_back(partition_.trace());
        path_.steps.back().work = partition_.work() - work;
        add_pending(partition_.splits().subspan(splits));
    }

    void add_pending(std::span<const EquitablePartition::Split> splits) {
        pieces_.clear();
        const auto add = [&](Cell cell, Cell origin) {
            origins_[cell] = origin;
            pieces_.push_back({origin, static_cast<uint32_t>(partition_.members(cell).size()), cell});
        };
        for (const auto [from, part] : splits) {
            if (origins_[from] == kNoNode) add(from, from);
            add(part, origins_[from]);
        }
        for (const Piece& piece : pieces_) origins_[piece.cell] = kNoNode;
        std::erase_if(pieces_, [](const Piece& piece) { return piece.size == 1; });
        cancellable_sort(pieces_, [](const Piece& a, const Piece& b) {
            return std::tie(a.origin, a.size, a.cell) < std::tie(b.origin, b.size, b.cell);
        });
        const size_t before = pending_.size();
        const auto step = static_cast<uint32_t>(path_.steps.size() - 1);
        for (size_t at = 0; at + 1 < pieces_.size(); ++at) {
            const Piece& piece = pieces_[at];
            if (piece.origin == pieces_[at + 1].origin)
                pending_.push_back({piece.cell, piece.cell + piece.size, step});
        }
        // The largest comes next. A node of a larger cell tends to split more, which makes the path shorter.
        cancellable_sort(std::span(pending_).subspan(before), [](const Pending& a, const Pending& b) {
            return std::pair(a.end - a.first, a.first) < std::pair(b.end - b.first, b.first);
        });
    }

    EquitablePartition& partition_;
    Path path_;
    std::vector<Pending> pending_;
    std::vector<Piece> pieces_;
    std::vector<Cell> origins_;  // of a cell that the last step made, the cell that it was a piece of
};

// Pairs of nodes that some automorphism maps to each other, in the order that they were found. One that was
// found below a choice keeps the nodes of all earlier choices in place, so that choice may use it.
class OrbitLog {
public:
    explicit OrbitLog(uint32_t nodes) : nodes_(nodes) {}

    size_t size() const { return pairs_.size(); }
    void add(Node node, Node image) { pairs_.emplace_back(node, image); }

    // Leaves one of the `candidates` in each orbit that has no `failed` node, by the pairs from `first` on.
    void prune(size_t first, const std::vector<Node>& failed, std::vector<Node>& candidates) {
        if (is_taken_.empty()) orbits_.reset(nodes_);
        is_taken_.resize(nodes_);
        // Pairs that tell nothing new are dropped, so that the log stays shorter than the graph.
        size_t kept = first;
        for (const auto& [node, image] : std::span(pairs_).subspan(first)) {
            poll_cancel();
            if (orbits_.find(node) == orbits_.find(image)) continue;
            orbits_.join(node, image);
            pairs_[kept++] = {node, image};
        }
        pairs_.resize(kept);

        for (const Node node : failed) is_taken_[orbits_.find(node)] = 1;
        std::erase_if(candidates,
                      [&](Node node) { return std::exchange(is_taken_[orbits_.find(node)], 1) != 0; });
        for (const Node node : failed) is_taken_[orbits_.find(node)] = 0;
        for (const Node node : candidates) is_taken_[orbits_.find(node)] = 0;
        for (const auto& [node, image] : std::span(pairs_).subspan(first)) {
            orbits_.separate(node);
            orbits_.separate(image);
        }
    }

private:
    uint32_t nodes_;
    std::vector<std::pair<Node, Node>> pairs_;
    DisjointSets orbits_;  // between calls, every node is alone
    std::vector<uint8_t> is_taken_;
};

class PathSearch {
public:
    explicit PathSearch(EquitablePartition& partition)
        : partition_(partition), recorder_(partition), log_(partition.node_count()) {}

    // Gives up once the partition's work passes the deadline. If `first` is a node, the first step has no
    // other.
    bool find(const Path& path, Node first, uint64_t deadline, unsigned depth) {
        const Goal goal{path, deadline, depth};
        std::vector<Choice> open;  // each is in the part of the one before it
        for (uint32_t step = 0; step < path.steps.size(); step = open.back().step + 1) {
            while (!open.empty() && open.back().step != path.steps[step].parent) open.pop_back();
            const bool is_given = step == 0 && first != kNoNode;
            open.push_back({step, partition_.splits().size(), log_.size(), partition_.work(), is_given});
            Choice& choice = open.back();
            choice.node = is_given ? first : partition_.members(path.steps[step].cell).back();
            if (follows(path, choice)) continue;
            while (!try_others(goal, open.back())) {
                open.pop_back();
                if (open.empty()) return false;
            }
        }
        return true;
    }

private:
    struct Goal {
        const Path& path;
        uint64_t deadline;
        unsigned depth;
    };

    // What a choice needs once its first node has failed, which in most searches none does.
    struct Retries {
        std::vector<Node> untried, failed;
        std::unordered_map<uint64_t, Node> last_with_trace;
        size_t log_size = 0;  // when it was last used to prune
        uint64_t wasted = 0;  // the work of looking for automorphisms in vain
    };

    struct Choice {
        uint32_t step;
        size_t splits, log_start;  // before the step
        uint64_t work_start;
        bool is_given;
        Node node = kNoNode;
        uint64_t trace = 0;  // where the node's refinement ended or was stopped
        std::unique_ptr<Retries> retries{};
    };

    bool follows(const Path& path, Choice& choice) {
        size_t at = path.steps[choice.step].first_trace;
        const size_t end = choice.step + 1 < path.steps.size() ? path.steps[choice.step + 1].first_trace
                                                               : path.traces.size();
        // Only a collision of two traces could bring a fixed node here.
        if (partition_.is_alone(choice.node)) return false;
        partition_.set_apart(choice.node);
        bool same = true;
        while (same && partition_.refine_once()) same = at < end && partition_.trace() == path.traces[at++];
        choice.trace = partition_.trace();
        return same && at == end;
    }

    // The choice's node has failed. Moves on to the next that follows the path's step.
    bool try_others(const Goal& goal, Choice& choice) {
        if (choice.is_given) return false;
        partition_.undo_splits(choice.splits);
        Retries& retries = retries_of(choice);
        while (partition_.work() < goal.deadline) {
            poll_cancel();
            retries.failed.push_back(choice.node);
            if (log_.size() != retries.log_size)
                log_.prune(choice.log_start, retries.failed, retries.untried);
            retries.log_size = log_.size();
            if (retries.untried.empty()) break;

            // At random, since nodes that fail alike often stand together.
            std::swap(retries.untried[random_.below(retries.untried.size())], retries.untried.back());
            choice.node = retries.untried.back();
            retries.untried.pop_back();
            const bool fits = follows(goal.path, choice);
            const Node alike = std::exchange(
                retries.last_with_trace.try_emplace(choice.trace, kNoNode).first->second, choice.node);
            const bool compares = alike != kNoNode && is_worth_comparing(goal, choice, fits);
            if (fits && !compares) return true;
            partition_.undo_splits(choice.splits);
            if (compares && !maps_to_choice(goal, choice, alike) && fits) return follows(goal.path, choice);
        }
        return false;
    }

    Retries& retries_of(Choice& choice) const {
        if (choice.retries == nullptr) {
            choice.retries = std::make_unique<Retries>();
            const std::span<const Node> cell = partition_.members(partition_.cell_of(choice.node));
            choice.retries->untried.assign(cell.begin(), cell.end());
            std::erase(choice.retries->untried, choice.node);
            choice.retries->last_with_trace.emplace(choice.trace, choice.node);
            choice.retries->log_size = choice.log_start;
        }
        return *choice.retries;
    }

    // Many hard graphs have no automorphism, so failed searches for one may take only a share of a choice's
    // work. But a node that fits would start a whole search of its own, so the first such node is always
    // compared.
    bool is_worth_comparing(const Goal& goal, const Choice& choice, bool fits) const {
        constexpr uint64_t kWorkPerWaste = 4;
        const Retries& retries = *choice.retries;
        if (goal.depth == kMostNestedSearches || (!fits && retries.untried.empty())) return false;
        const uint64_t expected = fits ? 0 : goal.path.steps[choice.step].work;
        return kWorkPerWaste * retries.wasted + expected <= partition_.work() - choice.work_start;
    }

    // Whether an automorphism maps `failed` to the choice's node. It is enough to map the node's part, since
    // that leaves the same rest.
    bool maps_to_choice(const Goal& goal, Choice& choice, Node failed) {
        const uint64_t start = partition_.work();
        const Path path = recorder_.fix_part_of(failed);
        std::vector<std::pair<Cell, Node>> fixed;
        for (const auto [from, part] : partition_.splits().subspan(choice.splits)) {
            for (const Cell cell : {from, part}) {
                if (partition_.members(cell).size() == 1)
                    fixed.emplace_back(cell, partition_.members(cell)[0]);
            }
        }
        partition_.undo_splits(choice.splits);

        const uint64_t allowed = (start - choice.work_start) + 2 * path.steps[0].work;
        const bool found =
            find(path, choice.node, std::min(goal.deadline, partition_.work() + allowed), goal.depth + 1);
        for (const auto& [cell, node] : found ? fixed : decltype(fixed)()) {
            if (const Node image = partition_.members(cell)[0]; image != node) log_.add(node, image);
        }
        partition_.undo_splits(choice.splits);
        if (!found) choice.retries->wasted += partition_.work() - start;
        return found;
    }

    EquitablePartition& partition_;
    PathRecorder recorder_;
    OrbitLog log_;
    Random random_{1};
};

}  // namespace

Path fix_all_nodes(EquitablePartition& partition) {
    return PathRecorder(partition).fix_all();
}

bool find_path(EquitablePartition& partition, const Path& path) {
    return path.steps.empty() || PathSearch(partition).find(path, kNoNode, UINT64_MAX, 0);
}

}  // namespace gm::similarity
