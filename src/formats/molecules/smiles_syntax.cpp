#include "formats/molecules/smiles_syntax.hpp"

#include <map>
#include <utility>

#include "base/cancel.hpp"
#include "base/hash.hpp"
#include "chemistry/stereo/spelling.hpp"
#include "formats/text/limits.hpp"
#include "formats/text/scan.hpp"

namespace gm::formats {
namespace {

constexpr uint32_t kNoAtom = UINT32_MAX;

bool is_among(char c, std::string_view choices) {
    return choices.find(c) != std::string_view::npos;
}

// The length of the symbol at the start of `text`, if it is one that needs no brackets.
size_t organic_symbol_length(std::string_view text) {
    if (text.starts_with("Cl") || text.starts_with("Br")) return 2;
    return is_among(text[0], "CcNnOoSsPpBbFI*") ? 1 : 0;
}

class SmilesParser {
public:
    SmilesParser(std::string_view smiles, size_t line) : smiles_(smiles), rest_(smiles), line_(line) {}

    Molecule run() {
        while (!rest_.empty()) {
            poll_cancel();
            step();
        }
        if (!branches_.empty()) fail("a branch is never closed");
        if (!open_rings_.empty())
            fail("ring " + std::to_string(open_rings_.begin()->first) + " is never closed");
        require_atom_before();
        mark_aromatic_bonds();
        centres_.restate(molecule_);
        molecule_.line = line_;
        return std::move(molecule_);
    }

private:
    struct WrittenBond {
        std::optional<BondKind> kind;
        bool backwards = false;  // the dative bond "<-"
        BondMark slash = BondMark::None;

        bool is_written() const { return kind || slash != BondMark::None; }
    };
    struct OpenRing {
        uint32_t atom;
        WrittenBond bond;
    };
    // How an atom hangs in the tree that the string spells out.
    struct Stem {
        uint32_t parent;
        uint32_t bond;
        uint64_t rings = 0;  // the XOR of a hash of each ring bond that ends here
    };

    void step() {
        const char c = rest_[0];
        if (take("[")) return add_atom(bracket_atom());
        if (const size_t length = organic_symbol_length(rest_)) return add_atom(atom_of(length));
        if (is_digit(c) || c == '%') return ring_bond();
        if (is_among(c, "-=#$:/\\~<")) return bond_symbol();
        if (is_letter(c)) fail("no element may stand without brackets as " + in_quotes(rest_.substr(0, 1)));
        if (!is_among(c, "().")) fail("unexpected character");
        require_atom_before();
        if (c == '(') branches_.push_back({previous_, molecule_.atoms.size()});
        if (c == ')') close_branch();
        if (c == '.') previous_ = kNoAtom;
        rest_.remove_prefix(1);
    }

    void require_atom_before() const {
        if (previous_ == kNoAtom || pending_.is_written()) fail("an atom is missing");
    }

    void close_branch() {
        if (branches_.empty()) fail("no branch is open");
        if (branches_.back().second == molecule_.atoms.size()) fail("a branch is empty");
        previous_ = branches_.back().first;
        branches_.pop_back();
    }

    void bond_symbol() {
        require_atom_before();
        if (take("->")) {
            pending_ = {BondKind::Dative};
        } else if (take("<-")) {
            pending_ = {BondKind::Dative, true};
        } else if (take("/")) {
            pending_.slash = BondMark::Rising;
        } else if (take("\\\\") || take("\\")) {
            // Some exports double the backslash.
            pending_.slash = BondMark::Falling;
        } else {
            if (rest_[0] == '<') fail("unexpected character");
            constexpr std::string_view kSymbols = "~-=#$:";  // in the order of BondKind
            pending_ = {static_cast<BondKind>(kSymbols.find(rest_[0]))};
            rest_.remove_prefix(1);
        }
    }

    Atom atom_of(size_t symbol_length) {
        std::string symbol(rest_.substr(0, symbol_length));
        Atom atom{.element = {}, .aromatic = is_lower(symbol[0])};
        if (symbol != "*") {
            symbol[0] = to_upper(symbol[0]);
            atom.element = element_symbol(symbol);
            if (!atom.element || (atom.aromatic && !is_one_of(symbol, {"C", "N", "O", "S", "P", "B", "Se",
                                                                       "As", "Te", "Si"}))) {
                fail("unknown element " + in_quotes(rest_.substr(0, symbol_length)));
            }
        }
        rest_.remove_prefix(symbol_length);
        return atom;
    }

    Atom bracket_atom() {
        const std::optional<int> isotope = number(3);
        if (rest_.empty()) fail("a bracket is never closed");
        Atom atom = atom_of(rest_.size() > 1 && is_lower(rest_[1]) ? 2 : 1);
        atom.isotope = isotope;
        if (take("@")) atom.clockwise = chirality();
        atom.hydrogens = take("H") ? number(1).value_or(1) : 0;
        if (take("+")) {
            atom.charge = take("+") ? 2 + (take("+") ? 1 : 0) : number(2).value_or(1);
        } else if (take("-")) {
            atom.charge = take("-") ? -2 - (take("-") ? 1 : 0) : -number(2).value_or(1);
        }
        if (take(":")) {
            if (!number(8)) fail("expected the number of an atom class");
            omit_at_next_atom(omission::kAtomMaps);
        }
        if (!take("]")) fail("expected \"]\"");
        return atom;
    }

    // After the first "@". Returns whether the mark is "@@".
    std::optional<bool> chirality() {
        if (take("TH")) return number(2) == 2;
        if (take("AL") || take("SP") || take("TB") || take("OH")) {
            number(2);
            omit_at_next_atom(omission::kOtherShapes);
            return std::nullopt;
        }
        const bool twice = take("@");
        if (twice) number(2);
        return twice;
    }

    void omit_at_next_atom(const chemistry::OmissionKind& kind) {
        molecule_.omit(kind, line_, "atom " + std::to_string(molecule_.atoms.size() + 1));
    }

    void add_atom(const Atom& atom) {
        const uint32_t added = molecule_.atoms.size();
        molecule_.atoms.push_back(atom);
        if (atom.clockwise) centres_.mark(added, atom.hydrogens == 1);
        stems_.push_back({previous_, static_cast<uint32_t>(molecule_.bonds.size())});
        if (previous_ != kNoAtom) {
            add_bond(previous_, added, pending_);
            centres_.add_chain_bond(previous_, added);
        }
        pending_ = {};
        previous_ = added;
    }

    void add_bond(uint32_t from, uint32_t to, WrittenBond bond) {
        if (bond.backwards) std::swap(from, to);
        molecule_.bonds.push_back({from, to, bond.kind.value_or(BondKind::Single)});
        molecule_.bonds.back().mark = bond.slash;
        may_be_aromatic_.push_back(!bond.kind && molecule_.atoms[from].aromatic &&
                                   molecule_.atoms[to].aromatic);
    }

    int ring_number() {
        if (!take("%")) return *number(1);
        const bool long_form = take("(");
        const size_t before = rest_.size();
        const std::optional<int> ring = number(long_form ? 5 : 2);
        if (!ring || (long_form ? !take(")") : before - rest_.size() != 2))
            fail("expected two digits after \"%\"");
        return *ring;
    }

    void ring_bond() {
        if (previous_ == kNoAtom) fail("an atom is missing");
        const WrittenBond written = std::exchange(pending_, {});
        const int digit = ring_number();
        const auto [ring, opened] = open_rings_.insert({digit, {previous_, written}});
        if (opened) return centres_.open_ring(previous_, digit);
        const auto [start, first_written] = ring->second;
        centres_.close_ring(start, previous_, digit);
        open_rings_.erase(ring);
        if (start == previous_) fail("a ring joins an atom to itself");
        if (stems_[previous_].parent == start) fail("a ring repeats a bond");
        if (written.is_written() && first_written.is_written() &&
            written.kind.value_or(BondKind::Single) != first_written.kind.value_or(BondKind::Single)) {
            fail("the two ends of a ring bond differ");
        }
        const bool closing_counts = first_written.slash == BondMark::None && written.is_written();
        closing_counts ? add_bond(previous_, start, written) : add_bond(start, previous_, first_written);
        const uint64_t hash = mix(molecule_.bonds.size());
        stems_[start].rings ^= hash;
        stems_[previous_].rings ^= hash;
    }

    // An unwritten bond between aromatic atoms is aromatic only in a ring, so not in the middle of biphenyl.
    // A bond of the tree is in a ring if some ring bond has just one end below it.
    void mark_aromatic_bonds() {
        for (size_t atom = stems_.size(); atom-- > 0;) {
            poll_cancel();
            const Stem& stem = stems_[atom];
            if (stem.parent == kNoAtom) continue;
            stems_[stem.parent].rings ^= stem.rings;
            if (stem.rings == 0) may_be_aromatic_[stem.bond] = false;
        }
        for (size_t bond = 0; bond < molecule_.bonds.size(); ++bond) {
            if (may_be_aromatic_[bond]) molecule_.bonds[bond].kind = BondKind::Aromatic;
        }
    }

    bool take(std::string_view wanted) {
        if (!rest_.starts_with(wanted)) return false;
        rest_.remove_prefix(wanted.size());
        return true;
    }

    std::optional<int> number(int most_digits) {
        std::optional<int> value;
        for (; most_digits > 0 && !rest_.empty() && is_digit(rest_[0]); --most_digits) {
            value = value.value_or(0) * 10 + (rest_[0] - '0');
            rest_.remove_prefix(1);
        }
        return value;
    }

    [[noreturn]] void fail(const std::string& cause) const {
        const std::string place = rest_.empty()
                                      ? "at the end"
                                      : "at character " + std::to_string(smiles_.size() - rest_.size() + 1);
        throw Malformed(line_, cause + ", " + place + " of " + in_quotes(smiles_), kSkipErrorsHint);
    }

    const std::string_view smiles_;
    std::string_view rest_;
    const size_t line_;

    Molecule molecule_;
    std::vector<Stem> stems_;
    std::vector<bool> may_be_aromatic_;
    uint32_t previous_ = kNoAtom;
    WrittenBond pending_;
    std::vector<std::pair<uint32_t, size_t>> branches_;  // the atom to go back to, and the atom count then
    std::map<int, OpenRing> open_rings_;
    chemistry::SpelledCentres centres_;
};

}  // namespace

Molecule parse_smiles(std::string_view smiles, size_t line) {
    if (smiles.size() > kMaxSmilesBytes) {
        throw Malformed(line, "the SMILES is longer than the limit of 1 MB", kSkipErrorsHint,
                        sqlstate::kLimitExceeded);
    }
    return SmilesParser(smiles, line).run();
}

SmilesLikeness smiles_likeness(std::string_view word) {
    size_t atoms = 0;
    size_t digits = 0;
    bool clear = word.find("CC") != std::string_view::npos;
    while (!word.empty()) {
        poll_cancel();
        if (word[0] == '[') {
            take_until(word, ']');
            clear = true;
            ++atoms;
        } else if (const size_t length = organic_symbol_length(word)) {
            word.remove_prefix(length);
            ++atoms;
        } else if (atoms > 0 && (is_digit(word[0]) || is_among(word[0], "()=#$:/\\~<>-.%"))) {
            digits += is_digit(word[0]) ? 1 : 0;
            clear |= is_among(word[0], "(=#");
            word.remove_prefix(1);
        } else {
            return SmilesLikeness::None;
        }
    }
    if (atoms == 0) return SmilesLikeness::None;
    return clear || (atoms >= 5 && digits >= 2) ? SmilesLikeness::Clear : SmilesLikeness::Possible;
}

}  // namespace gm::formats
