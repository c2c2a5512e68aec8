// Atoms and bonds share one grammar of operators. From the tightest: "!", then "&" or nothing, ",", and ";".
// A recursive atom $(...) is an EXISTS that starts from the first atom inside.
#include "chemistry/query/smarts.hpp"

#include <map>
#include <utility>

#include "base/cancel.hpp"
#include "chemistry/query/configurations.hpp"
#include "chemistry/query/cycles.hpp"
#include "chemistry/stereo/marks.hpp"
#include "chemistry/stereo/spelling.hpp"

namespace gm::chemistry {
namespace {

using pattern::has_label;
using pattern::negation;
using pattern::property;

// Each level of $(...) takes up to five of the 64 that a graphquery may have.
constexpr int kMostRecursion = 12;
constexpr size_t kMostSmartsBytes = size_t{1} << 16U;
constexpr uint32_t kNoAtomYet = UINT32_MAX;

Condition bond_is(BondKind kind) {
    return has_label(std::string(kBondLabels[static_cast<size_t>(kind)]));
}

Condition bond_is_in_ring() {
    return pattern::property_is(key::kInRing, pattern::boolean(true));
}

Condition element_of_case(const Element& element, bool aromatic) {
    if (!aromatic && !may_ever_be_aromatic(element)) return is_element(element);
    return pattern::all_of({is_element(element), is_aromatic(aromatic)});
}

class SmartsParser {
public:
    explicit SmartsParser(std::string_view text, bool merge_hydrogens = false, bool stereo = false)
        : text_(text), rest_(text), merge_(merge_hydrogens), stereo_(stereo) {
        if (text.size() > kMostSmartsBytes)
            throw Error(sqlstate::kLimitExceeded, "SMARTS is longer than the limit of 64 kB");
    }

    SmartsPattern whole() {
        found_.pattern = chain();
        if (!rest_.empty()) fail("no branch is open");
        return std::move(found_);
    }

    Condition atom_expression() {
        return expression([&] { return atom_primitive(); },
                          [&] { return !rest_.empty() && !next_is("]:,;&"); });
    }

    Condition bond_expression() {
        return expression([&] { return bond_primitive(); }, [&] { return starts_bond(); });
    }

private:
    struct WrittenBond {
        std::optional<Condition> condition;  // none where no bond is written
        std::string_view text;
    };

    struct AtomMarks {
        std::optional<bool> clockwise;  // whether it is "@@"
        bool has_hydrogen = false;
        bool may_be_unknown = false;  // a "?" follows
    };

    // A pattern while it is being read.
    struct Draft {
        Pattern pattern;
        std::vector<std::optional<Condition>> bonds;  // none where no bond is written
        std::map<std::pair<uint32_t, uint32_t>, bool> bonded;
        std::map<int, std::pair<uint32_t, WrittenBond>> open_rings;
        std::vector<uint32_t> branches;
        uint32_t previous = kNoAtomYet;

        Molecule shape;  // the same atoms and bonds, with nothing but what bears on configurations
        SpelledCentres centres;
        std::vector<bool> may_be_unknown;
        std::vector<Bond> lenient_slashes;
    };

    // Up to the end, or to a ")" that closes no branch.
    Pattern chain() {
        Draft draft;
        while (!rest_.empty() && !(next_is(")") && draft.branches.empty())) step(draft);
        if (draft.previous == kNoAtomYet) fail("an atom is missing");
        if (!draft.branches.empty()) fail("a branch is never closed");
        if (!draft.open_rings.empty())
            fail("ring " + std::to_string(draft.open_rings.begin()->first) + " is never closed");
        return finish(draft);
    }

    void step(Draft& draft) {
        poll_cancel();
        if (draft.previous == kNoAtomYet) {
            if (next_is("(")) fail("groups of components are not supported", sqlstate::kUnsupported);
            return add_atom(draft, {});
        }
        if (take(")")) {
            draft.previous = draft.branches.back();
            draft.branches.pop_back();
            return;
        }
        if (take(".")) {
            draft.previous = kNoAtomYet;
            return;
        }
        if (next_is(">")) fail("reactions are not supported", sqlstate::kUnsupported);
        const bool branches = take("(");
        if (branches) draft.branches.push_back(draft.previous);
        WrittenBond bond = written_bond();
        if (!branches && next_is("0123456789%")) return ring_bond(draft, std::move(bond));
        add_atom(draft, std::move(bond));
    }

    void add_atom(Draft& draft, WrittenBond bond) {
        const std::string name = depth_ == 0 ? std::to_string(draft.pattern.nodes.size() + 1) : "";
        // The atoms within a $(...) have marks of their own.
        const AtomMarks outer = std::exchange(marks_, {});
        const uint32_t added = draft.pattern.add_node(name, take("[") ? bracket_atom() : bare_atom());
        const AtomMarks marks = std::exchange(marks_, outer);
        draft.shape.atoms.push_back({.element = {}, .clockwise = marks.clockwise});
        draft.may_be_unknown.push_back(marks.may_be_unknown);
        if (marks.clockwise) draft.centres.mark(added, marks.has_hydrogen);
        if (draft.previous != kNoAtomYet) {
            add_bond(draft, draft.previous, added, std::move(bond));
            draft.centres.add_chain_bond(draft.previous, added);
        }
        draft.previous = added;
    }

    WrittenBond written_bond() {
        if (!starts_bond()) return {};
        const std::string_view start = rest_;
        Condition condition = bond_expression();
        return {std::move(condition), start.substr(0, start.size() - rest_.size())};
    }

    // `is_turned` if the bond is written after the atom `to`, as at the end of a ring.
    void add_bond(Draft& draft, uint32_t from, uint32_t to, WrittenBond bond, bool is_turned = false) const {
        if (from == to) fail("a ring joins an atom to itself");
        if (std::exchange(draft.bonded[std::minmax(from, to)], true)) fail("a ring repeats a bond");
        draft.pattern.add_edge(from, to);
        draft.bonds.push_back(std::move(bond.condition));

        // Only a bond that starts with its type and has no alternative bears on a configuration.
        const char first =
            bond.text.empty() || bond.text.find(',') != std::string_view::npos ? '-' : bond.text[0];
        Bond& shape = draft.shape.bonds.emplace_back(
            Bond{from, to, first == '=' ? BondKind::Double : BondKind::Single});
        if (first != '/' && first != '\\') return;
        shape.mark = (first == '/') != is_turned ? BondMark::Rising : BondMark::Falling;
        if (bond.text.find('?') != std::string_view::npos) draft.lenient_slashes.push_back(shape);
    }

    void ring_bond(Draft& draft, WrittenBond bond) {
        std::optional<int> ring;
        if (take("%(")) {
            ring = number();
            if (!take(")")) ring.reset();
        } else {
            ring = take("%") ? number(2) : number(1);
        }
        if (!ring) fail("expected the number of a ring");
        const auto [open, is_new] = draft.open_rings.try_emplace(*ring, draft.previous, bond);
        if (is_new) return draft.centres.open_ring(draft.previous, *ring);
        const auto& [opener, first_written] = open->second;
        const bool is_turned = !first_written.condition;
        add_bond(draft, opener, draft.previous, is_turned ? bond : first_written, is_turned);
        draft.centres.close_ring(opener, draft.previous, *ring);
        draft.open_rings.erase(open);
    }

    // An unwritten bond is single or aromatic. Where it cannot be aromatic, the index does better to know.
    Pattern finish(Draft& draft) {
        Pattern& pattern = draft.pattern;
        std::vector<bool> aliphatic;
        aliphatic.reserve(pattern.nodes.size());
        for (const pattern::PatternNode& node : pattern.nodes)
            aliphatic.push_back(implies_aliphatic(node.condition));
        std::vector<uint32_t> degree(pattern.nodes.size());
        for (size_t number = 0; number < pattern.edges.size(); ++number) {
            pattern::PatternEdge& edge = pattern.edges[number];
            ++degree[edge.from];
            ++degree[edge.to];
            edge.condition = draft.bonds[number] ? std::move(*draft.bonds[number])
                             : aliphatic[edge.from] || aliphatic[edge.to]
                                 ? bond_is(BondKind::Single)
                                 : pattern::any_of({bond_is(BondKind::Single), bond_is(BondKind::Aromatic)});
        }

        confine_to_rings(pattern);

        const auto is_hydrogen = [&](uint32_t node) {
            const Condition& condition = pattern.nodes[node].condition;
            return condition.kind == Condition::Kind::HasLabel && condition.label == "H";
        };
        std::vector<bool> mergeable(pattern.nodes.size());
        for (const pattern::PatternEdge& edge : pattern.edges) {
            for (const auto& [node, other] : {std::pair(edge.from, edge.to), std::pair(edge.to, edge.from)}) {
                if (!is_hydrogen(node) || is_hydrogen(other) || degree[node] > 1 || (node == 0 && depth_ > 0))
                    continue;
                mergeable[node] = true;
                found_.has_hydrogen_atoms = !merge_;
            }
        }
        if (!merge_) mergeable.assign(mergeable.size(), false);
        const bool has_stereo = read_configurations(draft) && stereo_;
        if (has_stereo) spare_defining_hydrogens(draft.shape, mergeable);
        Pattern result = merge_ ? with_hydrogens_merged(pattern, mergeable) : std::move(pattern);
        if (has_stereo) ask_for_configurations(result, draft.shape, mergeable, draft.may_be_unknown);
        return result;
    }

    // Returns whether there are any. Unlike in a molecule, every mark counts, as the rest is not known.
    bool read_configurations(Draft& draft) {
        Molecule& shape = draft.shape;
        draft.centres.restate(shape);
        read_double_bonds(shape, Adjacency(shape));
        for (const Bond& slash : draft.lenient_slashes) {
            for (const uint32_t end : {slash.from, slash.to})
                draft.may_be_unknown[end] = draft.may_be_unknown[end] || !shape.atoms[end].clockwise;
        }
        found_.has_stereo_marks |= has_configurations(shape);
        return has_configurations(shape);
    }

    template <class Primitive, class GoesOn>
    Condition expression(Primitive primitive, GoesOn goes_on) {
        const auto list = [](auto part, auto more) {
            std::vector<Condition> parts;
            do {
                poll_cancel();
                parts.push_back(part());
            } while (more());
            return parts;
        };
        const auto negated = [&] {
            bool odd = false;
            while (take("!")) odd = !odd;
            return odd ? negation(primitive()) : primitive();
        };
        const auto tight = [&] {
            return pattern::all_of(list(negated, [&] { return take("&") || goes_on(); }));
        };
        const auto either = [&] { return pattern::any_of(list(tight, [&] { return take(","); })); };
        return pattern::all_of(list(either, [&] { return take(";"); }));
    }

    bool starts_bond() const { return next_is("-=#$:~@/\\!<"); }

    Condition bond_primitive() {
        if (take("->") || take("<-")) return bond_is(BondKind::Dative);
        if (take("/") || take("\\\\") || take("\\")) {
            take("?");
            return bond_is(BondKind::Single);
        }
        if (take("@")) return bond_is_in_ring();
        constexpr std::string_view kSymbols = "~-=#$:";  // in the order of BondKind
        if (!next_is(kSymbols)) fail("expected a bond");
        const auto kind = static_cast<BondKind>(kSymbols.find(rest_[0]));
        rest_.remove_prefix(1);
        return kind == BondKind::Any ? Condition() : bond_is(kind);
    }

    Condition bare_atom() {
        if (std::optional<Condition> atom = plain_atom()) return std::move(*atom);
        fail("expected an atom");
    }

    // Those that need no brackets.
    std::optional<Condition> plain_atom() {
        if (take("*")) return Condition();
        if (take("a")) return is_aromatic(true);
        if (take("A")) return is_aromatic(false);
        for (const std::string_view symbol : {"Cl", "Br", "C", "N", "O", "S", "P", "F", "I", "B"}) {
            if (take(symbol)) return element_of_case(*find_element(symbol), false);
        }
        return aromatic_atom({"c", "n", "o", "s", "p", "b"});
    }

    std::optional<Condition> aromatic_atom(std::initializer_list<std::string_view> symbols) {
        for (const std::string_view symbol : symbols) {
            if (!take(symbol)) continue;
            std::string capital(symbol);
            capital[0] = static_cast<char>(capital[0] - 'a' + 'A');
            return element_of_case(*find_element(capital), true);
        }
        return std::nullopt;
    }

    Condition bracket_atom() {
        const std::string_view start = rest_;
        // H is the element only where nothing but an isotope and a charge stand beside it.
        std::vector<Condition> parts;
        if (const std::optional<int> mass = number()) parts.push_back(has_isotope(*mass));
        const bool hydrogen = take("H");
        if (hydrogen) parts.push_back(has_label("H"));
        if (hydrogen && next_is("+-")) parts.push_back(charge());
        if (!hydrogen || !next_is("]:")) {
            rest_ = start;
            parts = {atom_expression()};
        }
        if (take(":") && !number()) fail("expected the number of an atom map");
        if (!take("]")) fail("expected \"]\"");
        return pattern::all_of(std::move(parts));
    }

    Condition atom_primitive() {
        if (const std::optional<int> mass = number()) return isotope_of_atom(*mass);
        if (take("$(")) return recursion();
        if (take("#")) {
            const Element* element = element_numbered(number().value_or(-1));
            if (element == nullptr) fail("expected an atomic number");
            return is_element(*element);
        }
        if (next_is("+-")) return charge();
        if (take("@")) return chirality();
        if (next_is("^")) fail("hybridisation is not supported", sqlstate::kUnsupported);
        if (std::optional<Condition> atom = named_atom()) return std::move(*atom);
        return count_primitive();
    }

    // "!13C" negates both.
    Condition isotope_of_atom(int mass) {
        std::optional<Condition> atom = next_is("#") ? atom_primitive() : named_atom();
        return pattern::all_of({has_isotope(mass), std::move(atom).value_or(Condition())});
    }

    std::optional<Condition> named_atom() {
        // "Nh" is a nitrogen with a hydrogen, as it was before element 113 had a name.
        const Element* element =
            rest_.size() >= 2 && !rest_.starts_with("Nh") ? find_element(rest_.substr(0, 2)) : nullptr;
        if (element == nullptr && next_is("KUVWY")) element = find_element(rest_.substr(0, 1));
        if (element != nullptr) {
            rest_.remove_prefix(element->symbol.size());
            return is_element(*element);
        }
        if (std::optional<Condition> atom = aromatic_atom({"as", "se", "si", "te"})) return atom;
        return plain_atom();
    }

    Condition count_primitive() {
        constexpr CountRange kOne{1, 1};
        constexpr CountRange kSome{1, {}};
        if (take("H")) {
            const CountRange count = range().value_or(kOne);
            marks_.has_hydrogen |= count.least == 1 && count.most == 1;
            return within(property(key::kHydrogens), count);
        }
        if (take("D")) return within(pattern::degree(), range().value_or(kOne));
        if (take("X")) return within(property(key::kConnections), range().value_or(kOne));
        if (take("v")) return within(property(key::kValence), range().value_or(kOne));
        if (take("R")) return within(property(key::kRings), range().value_or(kSome));
        if (take("r")) return within(property(key::kRingSize), range().value_or(kSome));
        if (take("x")) return neighbours_within(bond_is_in_ring(), {}, range().value_or(kSome));
        if (take("h")) return other_connections_within(pattern::degree(), range().value_or(kSome));
        if (take("d")) return other_connections_within(property(key::kHydrogens), range().value_or(kOne));
        const Condition hetero = negation(pattern::any_of({has_label("C"), has_label("H")}));
        if (take("z")) return neighbours_within({}, hetero, range().value_or(kSome));
        if (take("Z"))
            return neighbours_within({}, pattern::all_of({hetero, is_aromatic(false)}),
                                     range().value_or(kSome));
        fail("expected an element or a test of an atom");
    }

    Condition recursion() {
        if (++depth_ > kMostRecursion)
            fail("$(...) is nested more than " + std::to_string(kMostRecursion) + " deep",
                 sqlstate::kLimitExceeded);
        Pattern inner = chain();
        --depth_;
        if (!take(")")) fail("expected \")\"");
        if (inner.nodes.size() == 1) return std::move(inner.nodes[0].condition);
        return pattern::exists(std::move(inner));
    }

    Condition charge() {
        const std::string_view sign = rest_.substr(0, 1);
        int times = 0;
        while (take(sign)) ++times;
        CountRange size = times == 1 ? range().value_or(CountRange::exactly(1)) : CountRange::exactly(times);
        constexpr int kLeastCharge = -99;
        if (sign == "-") size = {size.most ? -*size.most : kLeastCharge, -size.least};
        return within(property(key::kCharge), size);
    }

    // After the first "@".
    Condition chirality() {
        if (take("TH")) {
            marks_.clockwise = number() == 2;
        } else if (take("AL") || take("SP") || take("TB") || take("OH")) {
            number();
            found_.has_other_shapes = true;
        } else {
            marks_.clockwise = take("@");
        }
        marks_.may_be_unknown = take("?");
        return {};
    }

    // A number, or as in {2-4}, {2-} and {-4}.
    std::optional<CountRange> range() {
        if (const std::optional<int> count = number()) return CountRange::exactly(*count);
        if (!take("{")) return std::nullopt;
        const std::optional<int> least = number();
        const bool has_dash = take("-");
        const std::optional<int> most = number();
        if (!has_dash || (!least && !most) || !take("}")) fail("expected a range such as {2-4}");
        return CountRange{least.value_or(0), most};
    }

    std::optional<int> number(int most_digits = 8) {
        std::optional<int> value;
        for (; most_digits > 0 && next_is("0123456789"); --most_digits) {
            value = value.value_or(0) * 10 + (rest_[0] - '0');
            rest_.remove_prefix(1);
        }
        return value;
    }

    bool next_is(std::string_view choices) const {
        return !rest_.empty() && choices.find(rest_[0]) != std::string_view::npos;
    }

    bool take(std::string_view wanted) {
        const bool found = rest_.starts_with(wanted);
        if (found) rest_.remove_prefix(wanted.size());
        return found;
    }

    [[noreturn]] void fail(const std::string& cause, const char* code = sqlstate::kBadText) const {
        throw Error(code, "invalid SMARTS at position " + std::to_string(text_.size() - rest_.size() + 1) +
                              " of " + in_quotes(text_) + ": " + cause);
    }

    const std::string_view text_;
    std::string_view rest_;
    const bool merge_, stereo_;
    int depth_ = 0;
    AtomMarks marks_;  // of the atom that is being read
    SmartsPattern found_;
};

}  // namespace

SmartsPattern parse_smarts(std::string_view smarts, bool merge_hydrogens, bool stereo) {
    SmartsPattern parsed = SmartsParser(smarts, merge_hydrogens, stereo).whole();
    require_chemistry(parsed.pattern);
    return parsed;
}

Condition parse_atom_expression(std::string_view expression) {
    return SmartsParser(expression).atom_expression();
}

Condition parse_bond_expression(std::string_view expression) {
    return SmartsParser(expression).bond_expression();
}

}  // namespace gm::chemistry
