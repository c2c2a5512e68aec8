// What edits cost, and the same as gains in whole numbers.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "alignment/graph_pair.hpp"
#include "alignment/label_objective.hpp"

namespace gm::alignment {

// In an order in which they can be applied.
enum class Operation : uint8_t { DeleteEdge, DeleteNode, RelabelNode, RelabelEdge, InsertNode, InsertEdge };

inline constexpr std::array<std::string_view, 6> kOperationNames = {
    "delete_edge", "delete_node", "relabel_node", "relabel_edge", "insert_node", "insert_edge"};

struct Costs {
    double operator[](Operation operation) const { return of_operations[static_cast<size_t>(operation)]; }
    // Raises an error if the name is unknown, or the cost is negative or not finite.
    void set(std::string_view name, double cost);

    // For giving a node of a the label `theirs`, which differs from its own.
    double of_relabelling(Label ours, Label theirs) const;
    // Whether an edge is ever relabelled, rather than deleted and inserted anew.
    bool relabels_edges() const {
        return (*this)[Operation::RelabelEdge] <=
               (*this)[Operation::DeleteEdge] + (*this)[Operation::InsertEdge];
    }

    std::array<double, 6> of_operations = {1, 1, 1, 1, 1, 1};
    std::vector<GroupedLabels> groups{};  // as grouped_labels() gives them
};

// Costs as whole multiples of one unit. The unit is the greatest that fits, since the search ends as soon as
// no mapping can be better by a whole unit. Costs with too many digits are rounded, to about one part in
// 10^12 for small graphs.
class ScaledCosts {
public:
    // Raises an error if the costs differ so much in size that the small ones would be lost.
    ScaledCosts(const Costs& costs, const Graph& a, const Graph& b);

    const LabelGains& gains() const { return gains_; }
    std::vector<Exchange> exchanges() const { return exchanges_; }
    // For deleting all of a and inserting all of b.
    Gain total() const { return total_; }
    double cost_of(Gain units) const;
    bool is_rounded() const { return is_rounded_; }

private:
    bool try_scale(long double scale, bool must_be_exact, const std::vector<double>& costs, double total);
    Gain units(double cost) const;

    long double scale_ = 1;  // a cost is its units * divisor_ / scale_
    Gain divisor_ = 1;
    Gain total_ = 0;
    bool is_rounded_ = false;
    LabelGains gains_;
    std::vector<Exchange> exchanges_;
};

}  // namespace gm::alignment
