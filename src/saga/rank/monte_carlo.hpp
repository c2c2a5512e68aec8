// The p-values of one search: shuffles each graph that it is given, on all threads, and pools the results.
#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "base/parallel.hpp"
#include "saga/rank/significance.hpp"

namespace gm::saga {

struct Sampling {
    uint64_t shuffles = 0;  // of each graph
    int64_t seed = 0;
};

// The p-values depend neither on the number of threads nor on how the graphs are split among calls.
class MonteCarlo {
public:
    // The model must outlive this object.
    MonteCarlo(const Model& model, Sampling sampling) : model_(model), sampling_(sampling) {}

    bool wanted() const { return sampling_.shuffles > 0; }

    // Searches the shuffles of `count` graphs, whose bytes any thread may ask for by number. The p-values
    // will be right for matches as close as `distance`.
    void add(size_t count, const std::function<std::string_view(size_t)>& bytes_of, double distance);

    // Nothing unless shuffles are wanted.
    std::optional<double> p_value(const Score& score) const {
        return wanted() ? std::optional(distribution_.p_value(score)) : std::nullopt;
    }

private:
    const Model& model_;
    Sampling sampling_;
    PerThread<Graph> graphs_;
    PerThread<Sampler> samplers_;
    NullDistribution distribution_;
};

}  // namespace gm::saga
