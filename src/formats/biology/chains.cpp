#include "formats/biology/chains.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "graph/natural_order.hpp"

namespace gm::formats {
namespace {

constexpr double kLongestPeptideStep = 4.2;  // bonded residues have their C-alpha atoms 3.8 angstroms apart
constexpr double kDefaultCutoff = 7;

double distance_between(const Point& a, const Point& b) {
    return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

// The places where a residue is too far from the one before it to be bonded to it.
size_t count_breaks(const std::vector<Residue>& residues) {
    size_t breaks = 0;
    for (size_t i = 1; i < residues.size(); ++i)
        breaks +=
            distance_between(residues[i - 1].position, residues[i].position) > kLongestPeptideStep ? 1 : 0;
    return breaks;
}

bool id_comes_first(const Residue& a, const Residue& b) {
    return natural_less(a.id, b.id);
}

// The file's order is the chain's, even where the numbers jump, as around a fused domain. But some programs
// write all hetero residues last, so the numbers decide if their order breaks the chain less often.
void put_in_chain_order(std::vector<Residue>& residues) {
    if (std::ranges::is_sorted(residues, id_comes_first)) return;
    std::vector<Residue> by_number = residues;
    cancellable_sort(by_number, id_comes_first);
    if (count_breaks(by_number) < count_breaks(residues)) residues = std::move(by_number);
}

// Atoms go into cubes as wide as the cutoff, so each is compared only with those in the 27 around it.
void add_contacts(GraphBuilder& graph, const std::vector<Residue>& residues, double cutoff,
                  PropertyChoice& properties) {
    using Cube = std::array<int64_t, 3>;
    constexpr double kRounding = 1e-9;  // so that a distance of exactly the cutoff is within it
    const double width = std::max(cutoff, 1.0) + kRounding;
    std::map<Cube, std::vector<Node>> cubes;
    for (Node node = 0; node < residues.size(); ++node) {
        const Point& at = residues[node].position;
        Cube home{};
        for (size_t axis = 0; axis < home.size(); ++axis)
            home[axis] = std::llround(std::floor(at[axis] / width));
        for (int step = 0; step < 27; ++step) {
            poll_cancel();
            const auto cube =
                cubes.find({home[0] + step % 3 - 1, home[1] + step / 3 % 3 - 1, home[2] + step / 9 - 1});
            if (cube == cubes.end()) continue;
            for (const Node other : cube->second) {
                const double distance = distance_between(at, residues[other].position);
                if (distance > cutoff + kRounding) continue;
                const uint32_t edge = graph.add_edge(other, node);
                if (properties.wants("distance"))
                    graph.set_edge_property(edge, "distance",
                                            PropertyValue::of_real(std::round(distance * 100) / 100));
            }
        }
        cubes[home].push_back(node);
    }
}

}  // namespace

std::optional<Point> point_of(const std::array<std::string_view, 3>& coordinates) {
    constexpr double kFarthest = 1e8;
    Point point{};
    for (size_t axis = 0; axis < point.size(); ++axis) {
        const std::optional<double> value = parse_number(coordinates[axis]);
        if (!value || std::abs(*value) > kFarthest) return std::nullopt;
        point[axis] = *value;
    }
    return point;
}

Chains::Chains(Reading& reading)
    : reading_(reading),
      cutoff_(reading.options.number("cutoff").value_or(kDefaultCutoff)),
      min_plddt_(reading.options.number("min_plddt")),
      split_chains_(reading.options.flag("split_chains").value_or(true)) {
    if (min_plddt_ && (*min_plddt_ < 0 || *min_plddt_ > 100))
        reading.options.reject("min_plddt", "a number from 0 to 100");
    if (cutoff_ <= 0) reading.options.reject("cutoff", "a distance above 0");
}

void Chains::add(const Residue& residue) {
    const auto known = chain_numbers_.find(residue.chain);
    bool starts_chain = known == chain_numbers_.end();
    if (!starts_chain) {
        Chain& chain = chains_[known->second];
        const bool repeated = chain.has(residue);
        if ((repeated && residue.alternate) || (chain.ended && residue.hetero)) return;
        if (residue.hetero && residue.outside_sequence &&
            distance_between(residue.position, chain.residues.back().position) > kLongestPeptideStep) {
            return chain.doubtful.push_back(residue);
        }
        // Simulation programs leave chains without a letter, and only TER or the numbering divides them.
        starts_chain = repeated || (chain.ended && residue.chain.empty());
    }
    if (starts_chain) {
        chain_numbers_[residue.chain] = chains_.size();
        chains_.push_back({residue.chain});
    }
    Chain& chain = chains_[latest_ = chain_numbers_[residue.chain]];
    chain.ended = false;
    if (!residue.outside_sequence || !residue.hetero) {
        for (const Residue& earlier : std::exchange(chain.doubtful, {})) chain.append(earlier);
    }
    chain.append(residue);
}

// Of alternate locations, the first counts.
void Chains::Chain::append(const Residue& residue) {
    poll_cancel();
    if (has(residue)) return;
    residue_ids.intern(residue.id);
    residues.push_back(residue);
}

void Chains::add_properties(GraphBuilder& graph, Node node, const Residue& residue) {
    const auto offer = [&](std::string_view name, const std::optional<PropertyValue>& value) {
        reading_.properties.offer_for_node(graph, node, name, value.value_or(PropertyValue()));
    };
    if (!split_chains_) offer("chain", PropertyValue::of_text(residue.chain));
    offer("residue", PropertyValue::of_text(residue.name));
    offer("number", number_value(residue.number));
    offer("x", PropertyValue::of_real(residue.position[0]));
    offer("y", PropertyValue::of_real(residue.position[1]));
    offer("z", PropertyValue::of_real(residue.position[2]));
    offer("occupancy", number_value(residue.occupancy));
    offer("b_factor", number_value(residue.b_factor));
}

void Chains::end_chain() {
    if (!chains_.empty()) chains_[latest_].ended = true;
}

void Chains::skip_later_model() {
    reading_.notify_once("the structure has several models, and only the first is read");
}

// A peptide of modified residues is all hetero too, but its residues are bonded to each other.
void Chains::drop_ligand_chains() {
    const auto holds_ligands = [](const Chain& chain) {
        return std::ranges::all_of(chain.residues, &Residue::hetero) &&
               count_breaks(chain.residues) + 1 == chain.residues.size();
    };
    if (std::erase_if(chains_, holds_ligands) == 0) return;
    has_ligand_chains_ = true;
    reading_.notify_once("a chain that holds only ligands is left out");
}

void Chains::drop_uncertain_residues(Chain& chain) {
    if (!min_plddt_) return;
    const auto is_uncertain = [&](const Residue& residue) {
        poll_cancel();
        const std::optional<double> plddt = parse_number(residue.b_factor);
        if (plddt) return *plddt < *min_plddt_;
        throw Error(
            sqlstate::kInvalidParameter, "residue " + in_quotes(residue.id) + " has no pLDDT",
            "The option min_plddt is for predicted structures, which give it in place of the B-factor.");
    };
    if (std::erase_if(chain.residues, is_uncertain) == 0) return;
    reading_.notify_once("residues with a pLDDT below " + number_text(*min_plddt_) + " are left out");
    if (chain.residues.empty()) {
        reading_.notify_once("min_plddt leaves a chain without residues",
                             "Some programs give the pLDDT from 0 to 1, and min_plddt must then do so too.");
    }
}

// Each id gets its chain's name in front. A chain without a name of its own is told apart by its number.
std::vector<Residue> Chains::join_chains() {
    std::vector<Residue> all;
    StringTable taken;
    for (Chain& chain : chains_) {
        std::string name(chain.id);
        while (name.empty() || taken.find(name) != StringTable::kAbsent) {
            poll_cancel();
            name += std::to_string(taken.size() + 1);
        }
        taken.intern(name);
        for (Residue& residue : chain.residues) {
            poll_cancel();
            residue.id.insert(0, name + ':');
            all.push_back(std::move(residue));
        }
    }
    return all;
}

void Chains::emit_graph(const std::string& name, std::string_view title,
                        const std::vector<Residue>& residues) {
    const bool ids_give_order = std::ranges::is_sorted(residues, id_comes_first);
    if (!ids_give_order) {
        reading_.notify_once("residues are not numbered in order, so the node property " +
                             std::string(kChainPosition) + " keeps their order");
    }
    GraphBuilder graph;
    for (const Residue& residue : residues) {
        poll_cancel();
        // Only a chain's name that has a colon in it can lead to this.
        if (graph.find_node(residue.id) != kNoNode)
            throw Malformed(1, "two residues would have the id " + in_quotes(residue.id));
        const Node node = graph.add_node(residue.id, names_.letter(residue.name));
        if (reading_.properties.wants_any()) add_properties(graph, node, residue);
        if (!ids_give_order)
            graph.set_node_property(node, kChainPosition, PropertyValue::of_integer(node + 1));
    }
    add_contacts(graph, residues, cutoff_, reading_.properties);
    reading_.add_field("title", title);
    reading_.emit(name, graph);
}

void Chains::emit(std::string_view code, std::string_view title) {
    const std::string prefix(code.empty() ? reading_.options.text("default_name").value_or("") : code);
    for (Chain& chain : chains_) put_in_chain_order(chain.residues);
    drop_ligand_chains();
    for (Chain& chain : chains_) drop_uncertain_residues(chain);
    if (split_chains_) {
        for (const Chain& chain : chains_) {
            const bool both = !prefix.empty() && !chain.id.empty();
            emit_graph(prefix + (both ? "_" : "") + std::string(chain.id), title, chain.residues);
        }
    } else if (!chains_.empty()) {
        emit_graph(prefix, title, join_chains());
    }
    chains_.clear();
    chain_numbers_.clear();
}

void Chains::finish(size_t line) const {
    if (reading_.count() > 0) return;
    throw Malformed(line, has_ligand_chains_ ? "there are only ligands" : "there is no C-alpha atom",
                    "Only proteins have contact graphs.");
}

}  // namespace gm::formats
