// Turns a pattern into a query that the exact matcher can run: a skeleton (skeleton.hpp), or a plain graph if
// the pattern says no more than a graph could.
#pragma once

#include <memory>
#include <vector>

#include "query/any_query.hpp"
#include "query/conditions/program.hpp"

namespace gm::pattern {

// What the labels of a skeleton stand for. Node label n + 1 is class n of `nodes`.
struct Conditions {
    struct EdgeLabel {
        uint32_t class_number;
        bool either_way;  // in a directed skeleton it is then an arc each way
    };

    std::shared_ptr<const Pattern> pattern;  // with its labels widened by their groups
    Program nodes;
    Program edges;
    std::vector<EdgeLabel> edge_labels;                              // by label; the first is unused
    std::vector<std::pair<Label, std::vector<std::string>>> pinned;  // node labels whose ids are listed
    Label start = kNoLabel;  // for an EXISTS, the label of its own node alone
};

struct CompileOptions {
    bool directed = true;
    // The matcher must be given the same. Further edges then count even if they differ only in properties.
    bool induced = false;
};

AnyQuery compile(Pattern pattern, const CompileOptions& options = {},
                 const std::vector<GroupMember>& groups = {});

// For an EXISTS.
Skeleton compile_subquery(const std::shared_ptr<const Pattern>& pattern, uint32_t start);

// Whether no node or edge of a target can serve two that the skeleton tells apart. It may err towards false.
bool classes_are_disjoint(const Conditions& conditions);

// A lone node for each label that a condition of a node names. Groups bear on those alone.
Graph named_labels(const Pattern& pattern);

}  // namespace gm::pattern
