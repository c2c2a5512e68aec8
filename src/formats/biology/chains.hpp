// A protein structure as the TALE paper's contact graphs: a node for each residue, labelled by its one-letter
// code, and an edge where two C-alpha atoms lie within a cutoff. Each chain is a graph, unless the
// options ask for one of the whole structure.
#pragma once

#include <array>
#include <deque>
#include <map>

#include "formats/biology/residue_names.hpp"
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
    void add_modified(std::string_view name, std::string_view parent) { names_.add_modified(name, parent); }
    // Hetero residues that come later under the latest chain's id are ligands.
    void end_chain();
    // A C-alpha atom of a model after the first was left out.
    void skip_later_model();
    // Hands over the graphs, and starts afresh.
    void emit(std::string_view code, std::string_view title);

    // Raises an error if the file has given no graph.
    void finish(size_t line) const;

private:
    struct Chain {
        std::string_view id;
        std::vector<Residue> residues{};  // in the order of the file
        StringTable residue_ids{};
        std::vector<Residue> doubtful{};  // ligands, unless the chain goes on after them
        bool ended = false;

        bool has(const Residue& residue) const {
            return residue_ids.find(residue.id) != StringTable::kAbsent;
        }
        void append(const Residue& residue);
    };

    void drop_ligand_chains();
    void drop_uncertain_residues(Chain& chain);
    std::vector<Residue> join_chains();
    void emit_graph(const std::string& name, std::string_view title, const std::vector<Residue>& residues);
    void add_properties(GraphBuilder& graph, Node node, const Residue& residue);

    Reading& reading_;
    const double cutoff_;
    const std::optional<double> min_plddt_;
    const bool split_chains_;
    ResidueNames names_;
    std::deque<Chain> chains_;
    std::map<std::string_view, size_t> chain_numbers_;
    size_t latest_ = 0;
    bool has_ligand_chains_ = false;
};

}  // namespace gm::formats
