#include "formats/biology/chains.hpp"

#include <cmath>
#include <utility>

#include "base/cancel.hpp"

namespace gm::formats {
namespace {

constexpr double kLongestPeptideStep = 4.2;  // bonded residues have their C-alpha atoms 3.8 angstroms apart
constexpr double kDefaultCutoff = 7;

// After the twenty: selenomethionine, and the names that force fields give to charged or bonded forms.
constexpr std::string_view kResidues =
    "ALA:A ARG:R ASN:N ASP:D CYS:C GLN:Q GLU:E GLY:G HIS:H ILE:I LEU:L LYS:K MET:M PHE:F PRO:P SER:S THR:T "
    "TRP:W TYR:Y VAL:V MSE:M SEC:U PYL:O HID:H HIE:H HIP:H HSD:H HSE:H HSP:H CYX:C CYM:C ASH:D GLH:E LYN:K";

std::string_view letter_of(std::string_view residue) {
    const size_t at =
        residue.size() == 3 ? kResidues.find(std::string(residue) + ':') : std::string_view::npos;
    return at != std::string_view::npos ? kResidues.substr(at + 4, 1) : "X";
}

double distance_between(const Point& a, const Point& b) {
    return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

// Atoms go into cubes as wide as the cutoff, so each is compared only with those in the 27 around it.
void add_contacts(GraphBuilder& graph, const std::vector<Point>& points, double cutoff,
                  PropertyChoice& properties) {
    using Cube = std::array<int64_t, 3>;
    constexpr double kRounding = 1e-9;  // so that a distance of exactly the cutoff is within it
    const double width = std::max(cutoff, 1.0) + kRounding;
    std::map<Cube, std::vector<Node>> cubes;
    for (Node node = 0; node < points.size(); ++node) {
        const Point& at = points[node];
        Cube home{};
        for (size_t axis = 0; axis < home.size(); ++axis)
            home[axis] = std::llround(std::floor(at[axis] / width));
        for (int step = 0; step < 27; ++step) {
            poll_cancel();
            const auto cube =
                cubes.find({home[0] + step % 3 - 1, home[1] + step / 3 % 3 - 1, home[2] + step / 9 - 1});
            if (cube == cubes.end()) continue;
            for (const Node other : cube->second) {
                const double distance = distance_between(at, points[other]);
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
    : reading_(reading), cutoff_(reading.options.number("cutoff").value_or(kDefaultCutoff)) {
    if (cutoff_ <= 0) reading.options.reject("cutoff", "a distance above 0");
}

void Chains::add(const Residue& residue) {
    const auto known = chain_numbers_.find(residue.chain);
    bool starts_chain = known == chain_numbers_.end();
    if (!starts_chain) {
        Chain& chain = chains_[known->second];
        const bool repeated = chain.graph.find_node(residue.id) != kNoNode;
        if ((repeated && residue.alternate) || (chain.ended && residue.hetero)) return;
        if (residue.hetero && residue.outside_sequence &&
            distance_between(residue.position, chain.points.back()) > kLongestPeptideStep) {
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
        for (const Residue& earlier : std::exchange(chain.doubtful, {})) append(chain, earlier);
    }
    append(chain, residue);
}

// Of alternate locations, the first counts.
void Chains::append(Chain& chain, const Residue& residue) {
    poll_cancel();
    if (chain.graph.find_node(residue.id) != kNoNode) return;
    const Node node = chain.graph.add_node(residue.id, letter_of(residue.name));
    chain.points.push_back(residue.position);
    if (reading_.properties.wants_any()) add_properties(chain.graph, node, residue);
}

void Chains::add_properties(GraphBuilder& graph, Node node, const Residue& residue) {
    const auto offer = [&](std::string_view name, const std::optional<PropertyValue>& value) {
        reading_.properties.offer_for_node(graph, node, name, value.value_or(PropertyValue()));
    };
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

void Chains::emit(std::string_view code, std::string_view title) {
    const std::string prefix(code.empty() ? reading_.options.text("default_name").value_or("") : code);
    for (Chain& chain : chains_) {
        add_contacts(chain.graph, chain.points, cutoff_, reading_.properties);
        reading_.add_field("title", title);
        const bool both = !prefix.empty() && !chain.id.empty();
        reading_.emit(prefix + (both ? "_" : "") + std::string(chain.id), chain.graph);
    }
    chains_.clear();
    chain_numbers_.clear();
}

}  // namespace gm::formats
