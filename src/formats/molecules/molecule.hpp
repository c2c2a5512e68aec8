// How a molecule becomes a graph.
#pragma once

#include <string_view>

#include "chemistry/molecule.hpp"
#include "formats/molecules/omission_notices.hpp"
#include "formats/reading.hpp"

namespace gm::formats {

using chemistry::Atom;
using chemistry::Bond;
using chemistry::BondKind;
using chemistry::BondMark;
using chemistry::Molecule;
namespace omission = chemistry::omission;

inline constexpr const char* kSkipErrorsHint =
    R"(Mend the molecule, or leave out all that are invalid with the option {"skip_errors": true}.)";

// The symbol of an element, if it is spelled exactly so.
inline OptionalText element_symbol(std::string_view symbol) {
    const chemistry::Element* element = chemistry::find_element(symbol);
    return element != nullptr ? element->symbol : OptionalText();
}

// Calls chemistry::perceive() or the like, and puts the line in its errors.
void perceive_at_line(Molecule& molecule, void (*perceive)(Molecule&));

enum class Hydrogens {
    Keep,  // those that the file has as atoms
    Fold,  // the same, less those that could have been left implicit
    Add,
    Remove,
};

class MoleculeStyle {
public:
    // With chemistry, the default is to fold hydrogens.
    MoleculeStyle(Reading& reading, Hydrogens by_default);

    bool has_chemistry() const { return chemistry_; }

    // A node's id is its atom's number, from 1. Added hydrogens follow the last atom.
    GraphBuilder graph_of(Molecule molecule);

    // Tells of what the graphs so far do not hold.
    void finish() const {
        omissions_.tell(
            [&](std::string_view message, std::string_view hint) { reading_.notify(message, hint); });
    }

private:
    bool is_node(const Molecule& molecule, const chemistry::Adjacency& adjacency, uint32_t atom) const;
    void check_query_features(const Molecule& molecule);
    void add_atom_properties(GraphBuilder& graph, Node node, const Molecule& molecule, uint32_t number);
    void add_bond(GraphBuilder& graph, Node from, Node to, const Bond& bond) const;
    void add_hydrogens(GraphBuilder& graph, const Molecule& molecule,
                       const chemistry::Adjacency& adjacency) const;

    Reading& reading_;
    const bool chemistry_;
    const Hydrogens hydrogens_;
    const bool bond_labels_;
    bool told_of_query_ = false;
    OmissionNotices omissions_;
};

}  // namespace gm::formats
