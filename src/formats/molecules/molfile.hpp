// The atoms and bonds of a molfile, in its V2000 or V3000 form.
#pragma once

#include "formats/molecules/molecule.hpp"

namespace gm::formats {

inline bool ends_record(const Lines& lines) {
    return lines.text().starts_with("$$$$");
}
bool has_counts(std::string_view line);
bool is_atom_line(std::string_view line);

// Reads from the counts line to "M  END". Unless `strict`, a fault in an isotope or a query feature is passed
// over, as the graph will not have them.
Molecule read_molfile(Lines& lines, bool strict);

// The same for a text that must be one molfile or one record of SDF, header and all.
Molecule only_molecule_of_sdf(std::string_view text);

// What the two forms share. Numbers mean the same in both, and 0 always means "not given".
class MolfileBuilder {
public:
    MolfileBuilder(Lines& lines, bool strict) : lines_(lines), strict_(strict) {}

    // The symbol may stand for a class of atoms, as Q does.
    Atom& add_atom(std::string_view symbol, const std::array<double, 3>& position);
    void add_bond(uint32_t from, uint32_t to, uint32_t type);
    void set_radical(uint32_t atom, int multiplicity);

    void ask_one_of(uint32_t atom, const std::vector<std::string_view>& symbols, bool negated);
    // -1 is none.
    void ask_hydrogens(uint32_t atom, int least);
    // -1 is none, and -2 as drawn.
    void ask_substituents(uint32_t atom, int count);
    void ask_ring_bonds(uint32_t atom, int count);
    void ask_unsaturated(uint32_t atom, int flag);
    // Of the latest bond: 1 is ring, and 2 chain.
    void ask_topology(uint32_t topology);

    bool is_strict() const { return strict_; }
    [[noreturn]] void fail(const std::string& cause) const { lines_.fail(cause, kSkipErrorsHint); }

    Molecule molecule;

private:
    void ask(bool of_bond, size_t index, std::string smarts, bool replaces_kind = false);

    Lines& lines_;
    const bool strict_;
};

void read_v3000(Lines& lines, MolfileBuilder& builder);

}  // namespace gm::formats
