// Atoms and bonds, as SMILES and molfiles both give them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "chemistry/elements.hpp"
#include "chemistry/omissions.hpp"

namespace gm::chemistry {

struct Atom {
    std::optional<std::string_view> element;  // none for "any atom"
    int charge = 0;
    int unpaired_electrons = 0;
    bool aromatic = false;
    std::optional<int> isotope{};
    std::optional<int> hydrogens{};   // beyond those that are atoms; none if they follow from the valence
    std::optional<int> valence{};     // none for the element's usual ones
    std::optional<bool> clockwise{};  // of a tetrahedral centre, as stereo/ligands.hpp defines it

    // perceive() sets these, and the hydrogens and the valence.
    const Element* kind = nullptr;
    int rings = 0;
    int ring_size = 0;  // of the smallest, or 0

    bool is(int number) const { return kind->number() == number; }
};

enum class BondKind : uint8_t { Any, Single, Double, Triple, Quadruple, Aromatic, Dative };

inline constexpr std::array<std::string_view, 7> kBondLabels = {"",          "single",   "double", "triple",
                                                                "quadruple", "aromatic", "dative"};

// What a file draws on a bond, as seen from its atom `from`.
enum class BondMark : uint8_t {
    None,
    Rising,   // "/" in SMILES
    Falling,  // the backslash
    Wedge,    // towards the viewer
    Hash,     // away from the viewer
    Wavy,     // the configuration at this bond is unknown
    Crossed,  // a double bond that may be cis or trans
};

struct Bond {
    uint32_t from, to;  // a dative bond points from its donor
    BondKind kind;
    bool in_ring = false;  // set by perceive()
    bool is_weak = false;  // a hydrogen bond or a zero-order bond, whose kind is "any"
    BondMark mark = BondMark::None;
    std::optional<bool> cis{};  // of a double bond, as stereo/ligands.hpp defines it

    bool is_slash() const { return mark == BondMark::Rising || mark == BondMark::Falling; }
    bool is_wedge() const { return mark == BondMark::Wedge || mark == BondMark::Hash; }

    // What it adds to the valence of one of its atoms. An aromatic bond counts as single.
    int order_at(uint32_t atom) const {
        if (is_weak) return 0;
        if (kind == BondKind::Dative) return atom == to ? 1 : 0;
        return kind >= BondKind::Double && kind <= BondKind::Quadruple ? static_cast<int>(kind) : 1;
    }
};

// The elements of an atom list, or of a symbol such as Q.
struct AtomClass {
    std::vector<int> numbers;
    bool negated = false;

    bool has(int number) const { return (std::ranges::count(numbers, number) > 0) != negated; }
};

// What a molfile or a CXSMILES asks of an atom or a bond, if it was drawn as a query.
struct QueryFeature {
    // In place of a count: as many as the query has. It is no SMARTS, so it ends the expression.
    static constexpr std::string_view kAsDrawn = "?";

    bool of_bond;
    uint32_t index;
    std::string smarts;  // the expression, without brackets
    bool replaces_kind;  // it stands for the element or the bond's type, which are then "any"
    size_t line;
    AtomClass among{};  // if it stands for the element
    int more = 0;       // with kAsDrawn: if not 0, at least so many more than that
};

using Position = std::array<double, 3>;

struct Molecule {
    std::vector<Atom> atoms;
    std::vector<Bond> bonds;
    std::vector<QueryFeature> query_features{};
    std::vector<Position> positions{};  // of each atom, or of none
    size_t line = 1;                    // of its SMILES, or of its counts in a molfile
    bool is_molfile = false;
    // In a query, pairs of ring bonds of which both are aromatic or neither is.
    std::vector<std::array<uint32_t, 2>> aromatic_together{};
    std::vector<Omission> omissions{};  // the first of each kind

    void omit(const OmissionKind& kind, size_t at_line, std::string example = {});
};

// The molecule makes no sense. Readers add its line.
class InvalidMolecule : public Error {
public:
    InvalidMolecule(const Molecule& molecule, uint32_t atom, const std::string& fault, std::string hint = {});
};

class Adjacency {
public:
    struct Link {
        uint32_t atom, bond;
    };

    explicit Adjacency(const Molecule& molecule);

    std::span<const Link> operator[](uint32_t atom) const {
        return {links_.data() + starts_[atom], links_.data() + starts_[atom + 1]};
    }

private:
    std::vector<uint32_t> starts_;
    std::vector<Link> links_;
};

// Whether the atom is a hydrogen that could have been left implicit: no isotope, ion or bridge, and not half
// of a hydrogen molecule.
bool is_ordinary_hydrogen(const Molecule& molecule, const Adjacency& adjacency, uint32_t atom);

// The properties of a graph that was read with chemistry. docs/loading.md says what each means.
namespace key {
inline constexpr const char* kAromatic = "aromatic";
inline constexpr const char* kCharge = "charge";
inline constexpr const char* kChirality = "chirality";
inline constexpr const char* kConnections = "connections";
inline constexpr const char* kHydrogens = "hydrogens";
inline constexpr const char* kIsotope = "isotope";
inline constexpr const char* kRadicals = "radicals";
inline constexpr const char* kRings = "rings";
inline constexpr const char* kRingSize = "ring_size";
inline constexpr const char* kValence = "valence";
inline constexpr const char* kInRing = "ring";    // of a bond
inline constexpr const char* kDonor = "donor";    // of a dative bond
inline constexpr const char* kStereo = "stereo";  // of a double bond
}  // namespace key

// The values of "chirality" by Atom::clockwise, and of "stereo" by Bond::cis. In a graph, the standard order
// of neighbours is that of their ids.
inline constexpr std::array<std::string_view, 2> kChiralityWords = {"anticlockwise", "clockwise"};
inline constexpr std::array<std::string_view, 2> kStereoWords = {"trans", "cis"};

}  // namespace gm::chemistry
