// Atoms and bonds, as SMILES and MOL both give them, and how they become a graph.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "formats/options.hpp"
#include "graph/builder.hpp"

namespace gm::formats {

inline constexpr const char* kSkipErrorsHint =
    R"(Mend the molecule, or leave out all that are invalid with the option {"skip_errors": true}.)";

// The element with this symbol, spelled exactly so.
OptionalText find_element(std::string_view symbol);

struct Atom {
    OptionalText element;  // none for "any atom"
    int charge = 0;
    int unpaired_electrons = 0;
    bool aromatic = false;
    bool isotope = false;
    std::optional<int> hydrogens{};  // beyond those that are atoms; none if they follow from the valence
    std::optional<int> valence{};    // none for the element's usual ones
};

enum class BondKind : uint8_t { Any, Single, Double, Triple, Quadruple, Aromatic, Dative };

struct Bond {
    uint32_t from, to;
    BondKind kind;
};

struct Molecule {
    std::vector<Atom> atoms;
    std::vector<Bond> bonds;
};

enum class Hydrogens {
    Keep,  // those that the file has as atoms
    Fold,  // the same, less those that could have been left implicit
    Add,
    Remove,
};

class MoleculeStyle {
public:
    MoleculeStyle(const Options& options, Hydrogens by_default);

    // A node's id is its atom's number, from 1. Added hydrogens follow the last atom.
    GraphBuilder graph_of(const Molecule& molecule) const;

private:
    std::vector<bool> atoms_to_drop(const Molecule& molecule) const;
    OptionalText label_of(BondKind kind) const;

    Hydrogens hydrogens_;
    bool bond_labels_;
};

}  // namespace gm::formats
