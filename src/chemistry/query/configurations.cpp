#include "chemistry/query/configurations.hpp"

#include "base/cancel.hpp"
#include "chemistry/stereo/ligands.hpp"

namespace gm::chemistry {
namespace {

class ConfigurationAsker {
public:
    ConfigurationAsker(Pattern& pattern, const Molecule& query, const std::vector<bool>& merged)
        : pattern_(pattern), query_(query), adjacency_(query), merged_(merged), nodes_(merged.size()) {
        for (size_t atom = 1; atom < nodes_.size(); ++atom)
            nodes_[atom] = nodes_[atom - 1] + (merged[atom - 1] ? 0 : 1);
    }

    void ask_of_centre(uint32_t atom, bool may_be_unknown) {
        if (merged_[atom]) return;
        // With fewer than three neighbours this is all that can be asked. With more it rules atoms out early.
        if (!may_be_unknown) {
            Condition& own = pattern_.nodes[nodes_[atom]].condition;
            own = pattern::all_of(
                {std::move(own), pattern::negation(pattern::is_null(pattern::property(key::kChirality)))});
        }
        std::optional<CentreLigands> ligands = ligands_of_centre(query_, adjacency_, atom);
        if (!ligands) return;
        std::ranges::stable_sort(*ligands, {}, [&](uint32_t ligand) { return !is_node(ligand); });
        const auto [first, second, third, last] = *ligands;
        if (!is_node(third)) return;
        const bool clockwise = query_.atoms[atom].clockwise != is_odd_order(*ligands);
        ask(pattern::Term::Kind::Chirality, {atom, first, second, third}, kChiralityWords[clockwise ? 1 : 0],
            may_be_unknown);
    }

    void ask_of_bond(const Bond& bond, bool may_be_unknown) {
        auto ends = ligands_of_ends(query_, adjacency_, bond).value();
        bool cis = bond.cis == true;
        for (EndLigands& end : ends) {
            if (is_node(end[0])) continue;
            end[0] = end[1];
            cis = !cis;
        }
        if (is_node(ends[0][0]) && is_node(ends[1][0]))
            ask(pattern::Term::Kind::Stereo, {ends[0][0], bond.from, bond.to, ends[1][0]},
                kStereoWords[cis ? 1 : 0], may_be_unknown);
    }

private:
    bool is_node(uint32_t ligand) const { return is_atom(ligand) && !merged_[ligand]; }

    void ask(pattern::Term::Kind kind, const std::array<uint32_t, 4>& atoms, std::string_view word,
             bool may_be_unknown) {
        std::array<pattern::Element, 4> nodes;
        std::ranges::transform(atoms, nodes.begin(),
                               [&](uint32_t atom) { return pattern::Element::node(nodes_[atom]); });
        const pattern::Term term = pattern::configuration(kind, nodes);
        Condition fits =
            pattern::compare(term, pattern::Comparison::Equal, pattern::constant(pattern::text(word)));
        pattern_.joint.push_back(may_be_unknown ? pattern::any_of({std::move(fits), pattern::is_null(term)})
                                                : std::move(fits));
    }

    Pattern& pattern_;
    const Molecule& query_;
    const Adjacency adjacency_;
    const std::vector<bool>& merged_;
    std::vector<uint32_t> nodes_;  // by atom
};

}  // namespace

void spare_defining_hydrogens(const Molecule& query, std::vector<bool>& merged) {
    const Adjacency adjacency(query);
    for (uint32_t atom = 0; atom < merged.size(); ++atom) {
        if (merged[atom] && defines_configuration(query, adjacency, atom)) merged[atom] = false;
    }
}

void ask_for_configurations(Pattern& pattern, const Molecule& query, const std::vector<bool>& merged,
                            const std::vector<bool>& may_be_unknown) {
    const auto is_lenient = [&](uint32_t atom) { return !may_be_unknown.empty() && may_be_unknown[atom]; };
    ConfigurationAsker asker(pattern, query, merged);
    for (uint32_t atom = 0; atom < query.atoms.size(); ++atom) {
        poll_cancel();
        if (query.atoms[atom].clockwise) asker.ask_of_centre(atom, is_lenient(atom));
    }
    for (const Bond& bond : query.bonds) {
        poll_cancel();
        if (bond.cis && bond.kind == BondKind::Double)
            asker.ask_of_bond(bond, is_lenient(bond.from) || is_lenient(bond.to));
    }
}

bool has_configurations(const Molecule& query) {
    return std::ranges::any_of(query.atoms, [](const Atom& atom) { return atom.clockwise.has_value(); }) ||
           std::ranges::any_of(query.bonds, [](const Bond& bond) { return bond.cis.has_value(); });
}

}  // namespace gm::chemistry
