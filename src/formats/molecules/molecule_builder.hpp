// What V2000, V3000 and CXSMILES have in common: classes of atoms, query features, aliases and S-groups.
#pragma once

#include "formats/molecules/molecule.hpp"

namespace gm::formats {

// A set of atoms with a meaning of its own, such as a polymer's unit or a piece of attached data.
struct SGroup {
    std::string type;  // of three letters, such as SRU
    size_t line = 0;
    std::vector<uint32_t> atoms{};
    std::string field{}, data{};
};

// Numbers mean what they do in a V3000 molfile, and 0 always means "not given".
class MoleculeBuilder {
public:
    // For a molfile, which has its counts on the current line.
    MoleculeBuilder(const Lines& lines, bool strict);
    // For the extension of a SMILES.
    MoleculeBuilder(Molecule of_smiles, bool strict) : molecule(std::move(of_smiles)), strict_(strict) {}

    // The symbol may stand for a class of atoms, as Q does.
    Atom& add_atom(std::string_view symbol, const chemistry::Position& position);
    Bond& add_bond(uint32_t from, uint32_t to, uint32_t type);
    void make_weak(uint32_t bond);
    void set_radical(uint32_t atom, int multiplicity);
    void set_parity(uint32_t atom, int parity);
    // Text that is shown in place of the atom.
    void set_alias(uint32_t atom, std::string_view text);
    void add_group(const SGroup& group);

    // Returns false if the symbol stands for no class.
    bool ask_class(uint32_t atom, std::string_view symbol);
    void ask_one_of(uint32_t atom, const std::vector<std::string_view>& symbols, bool negated);
    // Beyond those that are drawn. -1 is none.
    void ask_hydrogens(uint32_t atom, int least);
    // -1 is none, and -2 as drawn.
    void ask_substituents(uint32_t atom, int count);
    void ask_ring_bonds(uint32_t atom, int count);
    void ask_unsaturated(uint32_t atom, int flag);
    // Of the latest bond: 1 is ring, and 2 chain.
    void ask_topology(uint32_t topology);

    void omit(const chemistry::OmissionKind& kind, std::string_view example = {});
    void omit_at_atom(const chemistry::OmissionKind& kind, uint32_t atom);

    // Whether the molecule is read with chemistry.
    bool is_strict() const { return strict_; }
    size_t line() const { return lines_ != nullptr ? lines_->number() : molecule.line; }
    [[noreturn]] void fail(const std::string& cause) const {
        throw Malformed(line(), cause, kSkipErrorsHint);
    }

    Molecule finish();

    Molecule molecule;

private:
    struct Alias {
        uint32_t atom;
        std::string text;
        size_t line;
    };

    chemistry::QueryFeature& ask(bool of_bond, size_t index, std::string smarts, bool replaces_kind = false);
    void ask_among(uint32_t atom, chemistry::AtomClass among);
    void apply_aliases();

    const Lines* lines_ = nullptr;
    const bool strict_;
    std::vector<Alias> aliases_;
};

}  // namespace gm::formats
