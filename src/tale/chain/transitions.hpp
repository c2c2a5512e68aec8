// A Markov model of a graph's labels: the chance of a label, given those of the last two nodes of a path.
//
// Agreeing on AAAAABBBBB is hardly more of a surprise than agreeing on AB, if labels come in runs. The same
// goes for repeats such as ABCABC. One graph is a small sample, so the model keeps only what is significant:
// single steps that are frequent, and the tendency of all labels together to stay the same.
#pragma once

#include <limits>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "graph/graph.hpp"

namespace gm::tale {

class Transitions {
public:
    static constexpr Label kPathStart = std::numeric_limits<Label>::max();

    struct Step {
        Label before;  // kPathStart if `from` is the first
        Label from;
        Label to;
    };

    Transitions(std::span<const Step> steps, uint32_t label_count);

    // It is 0 where the earlier labels make `to` no likelier than its share does.
    double chance(Step step) const;

private:
    using Outcome = std::pair<std::pair<Label, Label>, Label>;  // what came before, and what followed

    void keep_frequent(std::vector<Outcome> outcomes, std::span<const double> shares);

    std::map<Outcome, double> frequent_;
    std::vector<double> staying_;  // the chance that each label follows itself, if labels tend to
};

}  // namespace gm::tale
