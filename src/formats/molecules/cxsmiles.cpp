// Commas divide the features, and also the items of one. An item starts with a digit, and a feature never
// does. Atoms and bonds are numbered from 0, in the order of the SMILES. A ring bond stands where it is
// closed.
#include "formats/molecules/cxsmiles.hpp"

#include "base/cancel.hpp"
#include "formats/molecules/molecule_builder.hpp"
#include "formats/molecules/smiles_syntax.hpp"

namespace gm::formats {
namespace {

// The place of the first of these characters that is not between braces, where R-groups have SMILES of their
// own. The text's size if there is none.
size_t find_outside_braces(std::string_view text, char wanted, size_t from) {
    size_t depth = 0;
    for (size_t at = from; at < text.size(); ++at) {
        poll_cancel();
        if (text[at] == wanted && depth == 0) return at;
        depth += text[at] == '{' ? 1 : text[at] == '}' && depth > 0 ? -1 : 0;
    }
    return text.size();
}

class ExtensionReader {
public:
    ExtensionReader(std::string_view features, MoleculeBuilder& builder)
        : rest_(features), out_(builder), molecule_(builder.molecule) {}

    void read() {
        while (!(rest_ = trim_start(rest_)).empty()) {
            poll_cancel();
            const char first = rest_[0];
            if (first == ',' || first == '(' || first == '$') rest_.remove_prefix(1);
            if (first == ',') continue;
            if (first == '(') {
                read_coordinates(take_until(rest_, ')'));
            } else if (first == '$') {
                read_labels(take_until(rest_, '$'));
            } else {
                std::string_view feature = take_feature();
                const std::string_view name = take_until(feature, ':');
                read_feature(name, feature);
            }
        }
    }

private:
    std::string_view take_feature() {
        size_t end = find_outside_braces(rest_, ',', 0);
        // The "ht" of a polymer may be followed by ",f", and a list of R-groups by another.
        const auto goes_on = [&](std::string_view next) {
            return next.empty() || is_digit(next[0]) || next[0] == '_' || next[0] == '{' ||
                   (rest_.starts_with("Sg:") && next[0] == 'f');
        };
        while (end < rest_.size() && goes_on(rest_.substr(end + 1)))
            end = find_outside_braces(rest_, ',', end + 1);
        const std::string_view feature = rest_.substr(0, end);
        rest_.remove_prefix(end);
        return feature;
    }

    void read_coordinates(std::string_view list) {
        molecule_.positions.resize(molecule_.atoms.size());
        for (chemistry::Position& position : molecule_.positions) {
            poll_cancel();
            std::string_view triple = take_until(list, ';');
            for (double& coordinate : position)
                coordinate = parse_number(take_until(triple, ',')).value_or(0);
        }
    }

    void read_labels(std::string_view list) {
        if (list.starts_with("_AV:")) return out_.omit(omission::kDataGroups, "$_AV");
        for (uint32_t atom = 0; !list.empty(); ++atom) {
            poll_cancel();
            const std::string_view label = take_label(list);
            if (label.empty()) continue;
            if (atom >= molecule_.atoms.size())
                out_.fail("the extension has more labels than there are atoms");
            const bool is_special = label.ends_with("_p") || label.ends_with("_e");
            if (label == "star_e" || (is_special && out_.ask_class(atom, label.substr(0, label.size() - 2))))
                continue;
            if (label.starts_with("_R") || label.starts_with("_AP")) {
                out_.omit_at_atom(omission::kAttachments, atom);
            } else {
                out_.set_alias(atom, label.substr(0, label.size() - (is_special ? 2 : 0)));
            }
        }
    }

    // An escape such as "&#44;" ends with the character that divides the labels.
    static std::string_view take_label(std::string_view& list) {
        size_t end = 0;
        for (bool in_escape = false; end < list.size() && (list[end] != ';' || in_escape); ++end)
            in_escape = list.substr(end).starts_with("&#") || (in_escape && list[end] != ';');
        const std::string_view label = list.substr(0, end);
        list.remove_prefix(std::min(end + 1, list.size()));
        return label;
    }

    void read_feature(std::string_view name, std::string_view items) {
        const auto is_among = [&](std::initializer_list<std::string_view> names) {
            return std::ranges::count(names, name) > 0;
        };
        const bool is_numbered = name.size() > 1 && parse_count(name.substr(1));
        // These repeat what the SMILES says: absolute centres, groups of fragments, lone pairs, and bridges.
        if (is_among({"a", "f", "lp", "LP", "THB", "TLB", "TEB", "SgH"})) return;
        if (name == "r" || (is_numbered && (name[0] == 'o' || name[0] == '&'))) {
            if (std::ranges::any_of(molecule_.atoms,
                                    [](const Atom& atom) { return atom.clockwise.has_value(); }))
                out_.omit(omission::kStereoGroups, name);
            return;
        }
        if (name == "SgD") return read_data_group(items);
        if (name == "Sg") return out_.omit(omission::kPolymers, take_until(items, ':'));
        if (name == "m") return out_.omit(omission::kBondsToSeveral, name);
        if (name == "LN") return out_.omit(omission::kLinkNodes, name);
        if (is_among({"RG", "LOG"})) return out_.omit(omission::kGroupDefinitions, name);
        if (name == "atomProp") return out_.omit(omission::kDataGroups, name);
        const bool is_radical = is_numbered && name[0] == '^';
        if (!is_radical && !is_among({"C", "H", "Z", "w", "wU", "wD", "c", "t", "ctu", "rb", "s", "u"}))
            return out_.omit(omission::kUnknown, name);
        while (!items.empty()) {
            poll_cancel();
            const std::string_view item = trim(take_until(items, ','));
            is_radical ? read_radical(name, item) : read_item(name, item);
        }
    }

    void read_radical(std::string_view name, std::string_view atom) {
        constexpr std::array kElectrons = {0, 1, 2, 2, 2, 3, 3, 3};
        const uint32_t code = parse_count(name.substr(1)).value_or(0);
        if (code == 0 || code >= kElectrons.size()) out_.fail(in_quotes(name) + " is no kind of radical");
        molecule_.atoms[atom_at(atom)].unpaired_electrons = kElectrons[code];
    }

    void read_item(std::string_view name, std::string_view item) {
        if (name == "u") return out_.ask_unsaturated(atom_at(item), 1);
        if (name == "Z") return out_.make_weak(bond_at(item));
        if (name == "rb" || name == "s") {
            const uint32_t atom = atom_at(take_until(item, ':'));
            const int count = item == "*"   ? -2
                              : item == "0" ? -1
                                            : static_cast<int>(index(item, "count", 100));
            return name == "s" ? out_.ask_substituents(atom, count) : out_.ask_ring_bonds(atom, count);
        }
        if (name == "c" || name == "t" || name == "ctu") {
            Bond& bond = molecule_.bonds[bond_at(item)];
            // They too are stated by the least neighbour of each end.
            if (name == "ctu") {
                bond.mark = BondMark::Crossed;
            } else {
                bond.cis = name == "c";
            }
            return;
        }
        const uint32_t atom = atom_at(take_until(item, '.'));
        // Old programs give no bond for a wavy one.
        if (name == "w" && item.empty()) return molecule_.atoms[atom].clockwise.reset();
        read_bond_from(atom, bond_at(item), name);
    }

    void read_bond_from(uint32_t atom, uint32_t number, std::string_view name) {
        Bond& bond = molecule_.bonds[number];
        if (bond.from != atom && bond.to != atom)
            out_.fail("in the extension, bond " + std::to_string(number) + " is not at atom " +
                      std::to_string(atom));
        if (name == "H") return out_.make_weak(number);
        // A wedge adds nothing to a mark that the SMILES has, and its bond may be needed for a slash.
        if ((name == "wU" || name == "wD") && (molecule_.atoms[atom].clockwise || bond.is_slash())) return;
        if (bond.from != atom) std::swap(bond.from, bond.to);
        if (name == "C") bond.kind = BondKind::Dative;
        bond.mark = name == "C"    ? BondMark::None
                    : name == "w"  ? BondMark::Wavy
                    : name == "wU" ? BondMark::Wedge
                                   : BondMark::Hash;
    }

    void read_data_group(std::string_view items) {
        SGroup group{"DAT", out_.line()};
        for (std::string_view atoms = take_until(items, ':'); !atoms.empty();)
            group.atoms.push_back(atom_at(take_until(atoms, ',')));
        group.field = take_until(items, ':');
        group.data = take_until(items, ':');
        out_.add_group(group);
    }

    uint32_t atom_at(std::string_view text) const { return index(text, "atom", molecule_.atoms.size()); }
    uint32_t bond_at(std::string_view text) const { return index(text, "bond", molecule_.bonds.size()); }

    uint32_t index(std::string_view text, const std::string& noun, size_t count) const {
        const std::optional<uint32_t> number = parse_count(text);
        if (!number || *number >= count)
            out_.fail("in the extension, there is no " + noun + " " + in_quotes(text));
        return *number;
    }

    std::string_view rest_;
    MoleculeBuilder& out_;
    Molecule& molecule_;
};

}  // namespace

size_t extension_length(std::string_view text) {
    if (!text.starts_with('|')) return 0;
    const size_t end = find_outside_braces(text, '|', 1);
    return end < text.size() ? end + 1 : 0;
}

Molecule parse_cxsmiles(std::string_view smiles, std::string_view extension, size_t line, bool strict) {
    if (extension.empty()) return parse_smiles(smiles, line);
    MoleculeBuilder builder(parse_smiles(smiles, line), strict);
    try {
        if (extension_length(extension) != extension.size())
            builder.fail("the extension " + in_quotes(extension) + " does not end with \"|\"");
        ExtensionReader(extension.substr(1, extension.size() - 2), builder).read();
    } catch (const Malformed&) {
        if (strict) throw;
        builder.omit(omission::kUnknown, extension);
    }
    return builder.finish();
}

}  // namespace gm::formats
