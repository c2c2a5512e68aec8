#include "exact/filter/candidate_space.hpp"

#include "algorithms/neighbour_scan.hpp"
#include "exact/filter/degree_sequences.hpp"
#include "exact/tuning.hpp"

namespace gm::exact {

CandidateSpace::CandidateSpace(Problem& problem, const QueryShape& shape)
    : problem_(problem), query_(shape.graph()), needs_(query_.node_count()), ranges_(query_.label_count()) {
    const auto add = [](std::vector<Need>& needs, Node node, bool apart) {
        if (apart || needs.empty() || needs.back().word != node / 64) needs.push_back({node / 64, 0, 0});
        needs.back().nodes |= bit_in_word(node);
        ++needs.back().count;
    };
    for (Node node = 0; node < query_.node_count(); ++node) {
        poll_cancel();
        Label previous = kNoLabel;
        for (const Node other : query_.neighbours(node)) {
            add(needs_[node].all, other, false);
            add(needs_[node].alike, other, query_.label(other) != previous);
            previous = query_.label(other);
        }
        std::erase_if(needs_[node].alike, [](const Need& need) { return need.count == 1; });
    }
}

bool CandidateSpace::build() {
    focus_ = kNoNode;
    if (!EqualSize::applies(problem_)) {
        admit(nullptr);
        return refine_all();
    }
    const EqualSize colours(problem_);
    admit(&colours);
    // Nodes of one colour have the same colours around them, so refinement would remove nothing.
    if (colours.is_complete())
        return !problem_.out_of_steps() && std::ranges::find(sizes_, 0) == sizes_.end();
    return refine_all();
}

void CandidateSpace::narrow(const Relations& relations) {
    for (const Relations::Pair& relation : relations.all()) {
        const DegreeSequences ours(problem_, relation.query, query_.node_count());
        const DegreeSequences theirs(problem_, relation.target, problem_.target().node_count());
        for (const Node image : images_) {
            rows_[image].for_each([&](Node node) {
                problem_.spend(1);
                if (!ours.fits(node, theirs, image)) drop(node, image);
            });
        }
    }
}

void CandidateSpace::drop(Node node, Node image) {
    if (!allows(node, image)) return;
    rows_[image].remove(node);
    --sizes_[node];
    --pairs_;
}

bool CandidateSpace::refine_all() {
    focus_ = kNoNode;
    stale_.assign(problem_.target().node_count(), 1);
    for (uint64_t before = kUnlimited;;) {
        if (problem_.out_of_steps() || std::ranges::find(sizes_, 0) != sizes_.end()) return false;
        if (before - pairs_ <= pairs_ / kLeastRefinementGain) return true;
        before = pairs_;
        for (const Node image : images_) {
            if (problem_.out_of_steps()) return false;
            if (stale_[image] == 0 || !refine(image)) continue;
            for (const Node other : problem_.target().neighbours(image)) stale_[other] = 1;
        }
        std::erase_if(images_, [&](Node image) { return rows_[image].empty(); });
    }
}

void CandidateSpace::admit(const EqualSize* colours) {
    const Graph& target = problem_.target();
    rows_.reset(target.node_count(), query_.node_count());
    around_.reset(query_.node_count());
    sizes_.assign(query_.node_count(), 0);
    pairs_ = 0;
    for (Label label = 0; label < query_.label_count(); ++label) ranges_[label] = problem_.range_of(label);
    for (Node node = 0; node < query_.node_count() && !problem_.out_of_steps(); ++node) {
        uint32_t size = 0;
        const auto admit_range = [&](NodeRange range) {
            problem_.spend(range.size() / 4 + 1);
            for (Node image = range.first; image < range.last; ++image) {
                const bool fits = problem_.node_fits(node, image);
                rows_[image].add(node, fits);
                size += fits ? 1 : 0;
            }
        };
        if (colours != nullptr) {
            for (const Node image : colours->candidates(node)) {
                if (problem_.labels().nodes_match(node, image)) admit_range({image, image + 1});
            }
        } else if (const auto shortlist = problem_.shortlist(query_.label(node))) {
            for (const Node image : *shortlist) admit_range({image, image + 1});
        } else if (problem_.labels().takes_all(query_.label(node))) {
            admit_range(range(node));
        } else {
            for (const Label label : problem_.labels().target_labels(query_.label(node)))
                admit_range(target.nodes_with(label));
        }
        pairs_ += sizes_[node] = size;
    }
    images_.clear();
    for (Node image = 0; image < target.node_count(); ++image) {
        if (!rows_[image].empty()) images_.push_back(image);
    }
}

// Drops the query nodes whose neighbours this target node cannot serve. Returns whether there were any.
bool CandidateSpace::refine(Node image) {
    stale_[image] = 0;
    const std::span<const Node> neighbours = problem_.target().neighbours(image);
    for (size_t word = 0; word < rows_.width(); ++word) {
        problem_.spend(neighbours.size() / 4 + 1);
        uint64_t bits = 0;
        for (const Node other : neighbours) bits |= rows_[other].words()[word];
        around_.words()[word] = bits;
    }
    const uint64_t before = pairs_;
    rows_[image].for_each([&](Node node) {
        if (!supported(node, image)) drop(node, image);
    });
    return pairs_ != before;
}

inline bool CandidateSpace::supported(Node node, Node image) {
    problem_.spend(1);
    for (const Need& need : needs_[node].all) {
        if ((need.nodes & ~around_.words()[need.word]) != 0) return false;
    }
    for (const Need& need : needs_[node].alike) {
        if (!has_enough(need, image)) return false;
    }
    if (!problem_.links_matter()) return true;
    return std::ranges::all_of(query_.neighbours(node),
                               [&](const Node& other) { return has_link(other, image); });
}

inline bool CandidateSpace::has_enough(const Need& need, Node image) {
    const NodeRange wanted = range(need.word * 64 + std::countr_zero(need.nodes));
    uint32_t missing = need.count;
    for (const Node other : neighbours_near(problem_.target(), image, wanted)) {
        missing -= (rows_[other].words()[need.word] & need.nodes) != 0 ? 1 : 0;
        if (missing == 0) return true;
    }
    return false;
}

bool CandidateSpace::has_link(const Node& neighbour, Node image) {
    const std::span<const Node> others = neighbours_near(problem_.target(), image, range(neighbour));
    problem_.spend(1);
    return std::ranges::any_of(others, [&](const Node& other) {
        return allows(neighbour, other) && problem_.link_fits(neighbour, image, other);
    });
}

// Only those neighbours matter that could be the partner of a neighbour of a node that maps here.
void CandidateSpace::focus(Node image) {
    focus_ = image;
    around_.assign_below(problem_.keeps_apart() ? query_.node_count() : 0);
    rows_[image].for_each([&](Node node) {
        for (const Need& need : needs_[node].all) around_.words()[need.word] |= need.nodes;
    });
}

bool CandidateSpace::equivalent(Node a, Node b) {
    if (!problem_.traits().bundles_decide || problem_.has_joint_tests() || rows_[a] != rows_[b]) return false;
    if (focus_ != a) focus(a);
    const auto matters = [&](Node image) { return rows_[image].intersects(around_); };
    return joined_alike(problem_.target(), a, b, problem_.links_matter(), matters);
}

}  // namespace gm::exact
