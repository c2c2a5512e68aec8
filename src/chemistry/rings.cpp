// The rings of a molecule are its *relevant cycles*: those that are not a sum of shorter ones, where a sum
// keeps the bonds that occur an odd number of times. They are the union of all smallest sets of smallest
// rings, so unlike any one such set they do not depend on the order of the atoms. RDKit's symmetrised set is
// the same but for some cages and macrocycles. The method is Vismara's:
//
// 1. Bridges are dropped, which leaves *ring systems*. One with as many bonds as atoms is a single ring.
// 2. A relevant cycle is two shortest paths from its greatest atom, the *root*, that a bond or two close.
//    So a breadth-first search from each root, through lesser atoms only, gives *families* of cycles, whose
//    members differ in which shortest paths they take. All of a family are relevant, or none.
// 3. One member of each family, by rising size, is reduced against the shorter ones by Gaussian elimination.
//    The family is relevant if something is left. This ends at the size that makes the basis complete.
//
// Naphthalene has two rings of 6. Its rim of 10 is their sum, so it is no ring. Bicyclo[2.2.2]octane has
// three rings of 6: any is the sum of the other two, but they are not shorter.
//
// The searches go only a few bonds deep at first, so a cage such as a fullerene takes linear time.
#include "chemistry/rings.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "base/cancel.hpp"
#include "chemistry/tuning.hpp"

namespace gm::chemistry {
namespace {

constexpr uint32_t kUnseen = UINT32_MAX;

// A bond is in a ring unless nothing below it in a depth-first tree reaches above it.
void mark_ring_bonds(Molecule& molecule, const Adjacency& adjacency) {
    struct Visit {
        uint32_t depth = kUnseen, highest = kUnseen, bond = kUnseen, next = 0;
    };
    std::vector<Visit> visits(molecule.atoms.size());
    std::vector<uint32_t> path;
    for (uint32_t start = 0; start < visits.size(); ++start) {
        if (visits[start].depth != kUnseen) continue;
        visits[start] = {0, 0};
        for (path = {start}; !path.empty();) {
            poll_cancel();
            Visit& visit = visits[path.back()];
            const auto links = adjacency[path.back()];
            if (visit.next == links.size()) {
                path.pop_back();
                if (path.empty()) break;
                molecule.bonds[visit.bond].in_ring = visit.highest < visit.depth;
                visits[path.back()].highest = std::min(visits[path.back()].highest, visit.highest);
                continue;
            }
            const auto [other, bond] = links[visit.next++];
            if (visits[other].depth == kUnseen) {
                visits[other] = {visit.depth + 1, visit.depth + 1, bond};
                path.push_back(other);
            } else if (bond != visit.bond) {
                molecule.bonds[bond].in_ring = true;
                visit.highest = std::min(visit.highest, visits[other].depth);
            }
        }
    }
}

using BondSet = std::vector<uint32_t>;  // ascending

class RingFinder {
public:
    RingFinder(Molecule& molecule, const Adjacency& adjacency)
        : molecule_(molecule), adjacency_(adjacency), places_(molecule.atoms.size()) {}

    std::vector<Ring> run() {
        for (uint32_t atom = 0; atom < places_.size(); ++atom) {
            if (places_[atom].in_system) continue;
            Ring system = system_of(atom);
            if (system.bonds.empty()) continue;
            if (system.bonds.size() == system.atoms.size()) {
                add(std::move(system));
            } else {
                search(system);
            }
        }
        return std::move(rings_);
    }

private:
    using Link = Adjacency::Link;

    struct Place {
        bool in_system = false;
        bool branches = false;  // it has three ring bonds or more
        // In the latest breadth-first search:
        uint32_t distance = kUnseen;
        Link parent{};
        uint32_t first_step = 0;
        double paths = 0;
    };

    // Paths from the root to `left` and `right` are closed by one bond, or by two that meet at `apex`.
    struct Family {
        uint32_t size, root, left, right;
        std::optional<uint32_t> apex;
        BondSet closing, sample;
        double members;
    };

    Ring system_of(uint32_t start) {
        Ring system;
        const auto in_ring = [&](Link link) { return molecule_.bonds[link.bond].in_ring; };
        if (std::ranges::none_of(adjacency_[start], in_ring)) return {};
        system.atoms.push_back(start);
        places_[start].in_system = true;
        for (size_t next = 0; next < system.atoms.size(); ++next) {
            poll_cancel();
            const uint32_t atom = system.atoms[next];
            places_[atom].branches = std::ranges::count_if(adjacency_[atom], in_ring) > 2;
            for (const Link link : adjacency_[atom]) {
                if (!in_ring(link)) continue;
                if (atom < link.atom) system.bonds.push_back(link.bond);
                if (!std::exchange(places_[link.atom].in_system, true)) system.atoms.push_back(link.atom);
            }
        }
        return system;
    }

    void search(const Ring& system) {
        basis_.resize(molecule_.bonds.size());
        size_t missing = system.bonds.size() - system.atoms.size() + 1;
        for (uint32_t done = 0, depth = 3; missing > 0; done = 2 * depth + 1, depth *= 2) {
            std::vector<Family> families;
            for (const uint32_t root : system.atoms) {
                if (places_[root].branches) add_families(root, depth, done, families);
            }
            cancellable_sort(families, [](const Family& a, const Family& b) {
                return std::pair(a.size, a.root) < std::pair(b.size, b.root);
            });
            for (auto first = families.begin(); first != families.end() && missing > 0;) {
                const auto last =
                    std::ranges::upper_bound(first, families.end(), first->size, {}, &Family::size);
                missing -= take_relevant({first, last});
                first = last;
            }
        }
    }

    // Branching atoms count as the greatest, and every cycle of such a system has one, so only they are
    // roots.
    void spread(uint32_t root, uint32_t depth) {
        for (const uint32_t atom : reached_) places_[atom].distance = kUnseen;
        reached_ = {root};
        places_[root].distance = 0;
        places_[root].paths = 1;
        for (size_t next = 0; next < reached_.size() && places_[reached_[next]].distance < depth; ++next) {
            const Place& from = places_[reached_[next]];
            for (const Link link : adjacency_[reached_[next]]) {
                poll_cancel();
                Place& to = places_[link.atom];
                if (!molecule_.bonds[link.bond].in_ring || (to.branches && link.atom > root)) continue;
                if (to.distance == kUnseen) {
                    to.distance = from.distance + 1;
                    to.parent = {reached_[next], link.bond};
                    to.first_step = next == 0 ? link.atom : from.first_step;
                    to.paths = 0;
                    reached_.push_back(link.atom);
                }
                if (to.distance == from.distance + 1) to.paths += from.paths;
            }
        }
    }

    bool leads_back(uint32_t atom, Link link) const {
        return places_[link.atom].distance < places_[atom].distance;
    }

    void add_families(uint32_t root, uint32_t depth, uint32_t done, std::vector<Family>& families) {
        spread(root, depth);
        const auto add_family = [&](uint32_t size, uint32_t left, uint32_t right,
                                    std::optional<uint32_t> apex, std::initializer_list<uint32_t> closing) {
            poll_cancel();
            if (size <= done || places_[left].first_step == places_[right].first_step) return;
            BondSet sample = closing;
            for (uint32_t atom : {left, right}) {
                for (; atom != root; atom = places_[atom].parent.atom)
                    sample.push_back(places_[atom].parent.bond);
            }
            cancellable_sort(sample);
            families.push_back({size, root, left, right, apex, closing, std::move(sample),
                                places_[left].paths * places_[right].paths});
        };
        for (const uint32_t atom : reached_) {
            const uint32_t distance = places_[atom].distance;
            const auto links = adjacency_[atom];
            for (size_t i = 0; i < links.size(); ++i) {
                if (places_[links[i].atom].distance == distance && links[i].atom < atom)
                    add_family(2 * distance + 1, atom, links[i].atom, {}, {links[i].bond});
                if (!leads_back(atom, links[i])) continue;
                for (const Link other : links.first(i)) {
                    if (leads_back(atom, other))
                        add_family(2 * distance, links[i].atom, other.atom, atom,
                                   {links[i].bond, other.bond});
                }
            }
        }
    }

    // The basis keeps each cycle under its greatest bond.
    void reduce(BondSet& cycle) {
        while (!cycle.empty() && !basis_[cycle.back()].empty()) {
            poll_cancel();
            sum_.clear();
            std::ranges::set_symmetric_difference(cycle, basis_[cycle.back()], std::back_inserter(sum_));
            cycle.swap(sum_);
        }
    }

    // Of families of one size. Returns how many cycles the basis gained.
    size_t take_relevant(std::span<Family> families) {
        std::vector<const Family*> relevant;
        double members = 0;
        for (Family& family : families) {
            reduce(family.sample);
            if (family.sample.empty()) continue;
            relevant.push_back(&family);
            members += family.members;
        }
        size_t gained = 0;
        for (Family& family : families) {
            reduce(family.sample);
            if (family.sample.empty()) continue;
            basis_[family.sample.back()] = family.sample;
            ++gained;
        }
        const bool too_many = members > kMostRingsForOne * static_cast<double>(gained);
        std::vector<bool> counted(too_many ? places_.size() : 0);
        for (const Family* family : relevant) {
            spread(family->root, family->size / 2);
            too_many ? count_once(*family, counted) : add_members(*family);
        }
        return gained;
    }

    // Every shortest path from the atom to the root, without the root.
    std::vector<Ring> paths_from(uint32_t start) const {
        std::vector<Ring> paths = {{{start}, {}}};
        for (size_t at = 0; at < paths.size(); ++at) {
            while (places_[paths[at].atoms.back()].distance > 0) {
                poll_cancel();
                const uint32_t atom = paths[at].atoms.back();
                const auto extend = [](Ring& path, Link link) {
                    path.atoms.push_back(link.atom);
                    path.bonds.push_back(link.bond);
                };
                for (const Link link : adjacency_[atom]) {
                    if (leads_back(atom, link) && link.bond != places_[atom].parent.bond)
                        extend(paths.emplace_back(Ring(paths[at])), link);
                }
                extend(paths[at], places_[atom].parent);
            }
            paths[at].atoms.pop_back();
        }
        return paths;
    }

    void add_members(const Family& family) {
        const std::vector<Ring> rights = paths_from(family.right);
        for (const Ring& left : paths_from(family.left)) {
            for (const Ring& right : rights) {
                Ring ring{{family.root}, family.closing};
                if (family.apex) ring.atoms.push_back(*family.apex);
                for (const Ring* path : {&left, &right}) {
                    ring.atoms.insert(ring.atoms.end(), path->atoms.begin(), path->atoms.end());
                    ring.bonds.insert(ring.bonds.end(), path->bonds.begin(), path->bonds.end());
                }
                add(std::move(ring));
            }
        }
    }

    void count_once(const Family& family, std::vector<bool>& counted) {
        std::vector<bool> met(places_.size());
        if (family.apex && !counted[*family.apex]) count(*family.apex, family.size);
        if (family.apex) counted[*family.apex] = true;
        for (std::vector<uint32_t> waiting = {family.left, family.right}; !waiting.empty();) {
            poll_cancel();
            const uint32_t atom = waiting.back();
            waiting.pop_back();
            if (met[atom]) continue;
            if (!counted[atom]) count(atom, family.size);
            met[atom] = counted[atom] = true;
            for (const Link link : adjacency_[atom]) {
                if (leads_back(atom, link)) waiting.push_back(link.atom);
            }
        }
    }

    // Rings come by rising size.
    void count(uint32_t number, size_t size) {
        Atom& atom = molecule_.atoms[number];
        if (atom.rings++ == 0) atom.ring_size = static_cast<int>(size);
    }

    void add(Ring ring) {
        poll_cancel();
        for (const uint32_t atom : ring.atoms) count(atom, ring.atoms.size());
        rings_.push_back(std::move(ring));
    }

    Molecule& molecule_;
    const Adjacency& adjacency_;
    std::vector<Place> places_;
    std::vector<uint32_t> reached_;
    std::vector<BondSet> basis_;
    BondSet sum_;
    std::vector<Ring> rings_;
};

}  // namespace

std::vector<Ring> find_rings(Molecule& molecule, const Adjacency& adjacency) {
    mark_ring_bonds(molecule, adjacency);
    return RingFinder(molecule, adjacency).run();
}

}  // namespace gm::chemistry
