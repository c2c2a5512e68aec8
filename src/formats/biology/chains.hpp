// A protein structure as the TALE paper's contact graphs: a node for each residue, labelled by its one-letter
// code, and an edge where two C-alpha atoms lie within a cutoff. Each chain is a graph.
#pragma once

#include <array>
#include <deque>
#include <map>

#include "formats/reading.hpp"

namespace gm::formats {

using Point = std::array<double, 3>;

// Nothing unless all three are numbers of a sane size.
std::optional<Point> point_of(const std::array<std::string_view, 3>& coordinates);

// What a file says of a C-alpha atom. The views must lie in the file's text.
struct Residue {
    std::string id;  // the number and the insertion code
    std::string_view chain, number, name, occupancy, b_factor;
    Point position;
    bool hetero, alternate;
    bool outside_sequence = false;  // as ligands are, but some programs say so of every hetero residue
};

class Chains {
public:
    explicit Chains(Reading& reading);

    bool empty() const { return chains_.empty(); }
    void add(const Residue& residue);
    // Hetero residues that come later under the latest chain's id are ligands.
    void end_chain();
    // A C-alpha atom of a model after the first was left out.
    void skip_later_model();
    // Hands over the graphs, and starts afresh.
    void emit(std::string_view code, std::string_view title);

private:
    struct Chain {
        std::string_view id;
        GraphBuilder graph{};
        std::vector<Point> points{};
        std::vector<Residue> doubtful{};  // ligands, unless the chain goes on after them
        bool ended = false;
    };

    void append(Chain& chain, const Residue& residue);
    void add_properties(GraphBuilder& graph, Node node, const Residue& residue);

    Reading& reading_;
    const double cutoff_;
    std::deque<Chain> chains_;
    std::map<std::string_view, size_t> chain_numbers_;
    size_t latest_ = 0;
};

}  // namespace gm::formats
