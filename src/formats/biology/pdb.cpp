// A protein structure as the TALE paper's contact graph: a node for each residue, labelled by its one-letter
// code, and an edge where two C-alpha atoms lie within a cutoff. Each chain of the first model is a graph.
#include <array>
#include <cmath>
#include <deque>
#include <map>

#include "base/cancel.hpp"
#include "formats/readers.hpp"
#include "formats/text/limits.hpp"

namespace gm::formats {
namespace {

using Point = std::array<double, 3>;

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

bool is_atom_record(std::string_view line) {
    return line.starts_with("ATOM ") || line.starts_with("HETATM");
}

// Calcium is CA too, but is a residue of its own.
bool is_alpha_carbon(std::string_view line) {
    return columns(line, 13, 16) == "CA" && columns(line, 18, 20) != "CA" &&
           !is_one_of(columns(line, 77, 78), {"CA"});
}

std::optional<Point> position_in(std::string_view line) {
    constexpr double kFarthest = 1e8;
    constexpr size_t kLastColumn = 54;
    if (line.size() < kLastColumn) return std::nullopt;
    Point point{};
    for (size_t axis = 0; axis < point.size(); ++axis) {
        const std::optional<double> value = parse_number(columns(line, 31 + 8 * axis, 38 + 8 * axis));
        if (!value || std::abs(*value) > kFarthest) return std::nullopt;
        point[axis] = *value;
    }
    return point;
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
                const Point& to = points[other];
                const double distance = std::hypot(at[0] - to[0], at[1] - to[1], at[2] - to[2]);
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

class Structure {
public:
    explicit Structure(Reading& reading)
        : reading_(reading), cutoff_(reading.options.number("cutoff").value_or(kDefaultCutoff)) {
        if (cutoff_ <= 0) reading.options.reject("cutoff", "a distance above 0");
    }

    void add(const Lines& lines) {
        const std::string_view line = lines.raw();
        const std::string_view record = columns(line, 1, 6);
        if (record == "HEADER") {
            emit();
            code_ = columns(line, 63, 66);
            past_first_model_ = false;
        } else if (record == "ENDMDL" || (record == "MODEL" && !chains_.empty())) {
            past_first_model_ = true;
        } else if (record == "END") {
            emit();
        } else if (record == "TER" && !chains_.empty()) {
            chains_[latest_].ended = true;
        } else if (is_atom_record(line) && !past_first_model_) {
            const std::optional<Point> position = position_in(line);
            if (!position) lines.fail("expected coordinates in columns 31 to 54 of " + in_quotes(line));
            if (is_alpha_carbon(line)) add_residue(line, *position);
        }
    }

    void emit() {
        std::string prefix(code_.empty() ? reading_.options.text("default_name").value_or("") : code_);
        for (Chain& chain : chains_) {
            add_contacts(chain.graph, chain.points, cutoff_, reading_.properties);
            const bool both = !prefix.empty() && !chain.id.empty();
            reading_.emit(prefix + (both ? "_" : "") + std::string(chain.id), chain.graph);
        }
        chains_.clear();
        chain_numbers_.clear();
        code_ = {};
    }

private:
    struct Chain {
        std::string_view id;
        GraphBuilder graph{};
        std::vector<Point> points{};
        bool ended = false;
    };

    void add_residue(std::string_view line, const Point& position) {
        const std::string_view id = columns(line, 22, 22);
        const std::string_view residue = columns(line, 23, 27);  // its number and insertion code
        const auto known = chain_numbers_.find(id);
        bool starts_chain = known == chain_numbers_.end();
        if (!starts_chain) {
            const Chain& chain = chains_[known->second];
            const bool repeated = chain.graph.find_node(residue) != kNoNode;
            const bool alternate_location = repeated && !columns(line, 17, 17).empty();
            const bool ligand = chain.ended && line.starts_with("HETATM");
            if (alternate_location || ligand) return;
            // Simulation programs leave chains without a letter, and only TER or the numbering divides them.
            starts_chain = repeated || (chain.ended && id.empty());
        }
        if (starts_chain) {
            chain_numbers_[id] = chains_.size();
            chains_.push_back({id});
        }
        Chain& chain = chains_[latest_ = chain_numbers_[id]];
        chain.ended = false;
        const Node node = chain.graph.add_node(residue, letter_of(columns(line, 18, 20)));
        chain.points.push_back(position);
        if (reading_.properties.wants_any()) add_properties(chain.graph, node, line);
    }

    void add_properties(GraphBuilder& graph, Node node, std::string_view line) {
        struct Field {
            std::string_view name;
            size_t first, last;
        };
        constexpr std::array<Field, 6> kNumbers = {{{"number", 23, 26},
                                                    {"x", 31, 38},
                                                    {"y", 39, 46},
                                                    {"z", 47, 54},
                                                    {"occupancy", 55, 60},
                                                    {"b_factor", 61, 66}}};
        PropertyChoice& properties = reading_.properties;
        properties.offer_for_node(graph, node, "residue", PropertyValue::of_text(columns(line, 18, 20)));
        for (const auto& [name, first, last] : kNumbers)
            properties.offer_for_node(graph, node, name,
                                      number_value(columns(line, first, last)).value_or(PropertyValue()));
    }

    Reading& reading_;
    const double cutoff_;
    std::string_view code_;
    bool past_first_model_ = false;
    std::deque<Chain> chains_;
    std::map<std::string_view, size_t> chain_numbers_;
    size_t latest_ = 0;
};

}  // namespace

bool is_pdb(std::string_view text) {
    // The remarks above the atoms run to thousands of lines, but each starts with a word in capitals.
    constexpr size_t kMostOtherLines = 5;
    size_t others = 0;
    for (Lines lines(text.substr(0, 8 * kMegabyte)); others <= kMostOtherLines && lines.next_filled();) {
        const std::string_view line = lines.raw();
        if (is_atom_record(line) && position_in(line)) return true;
        if (line.size() < 3 || !std::all_of(line.begin(), line.begin() + 3, is_upper) ||
            line.find('\t') != std::string_view::npos)
            ++others;
    }
    Lines lines(text);
    return lines.next_filled() &&
           (lines.raw().starts_with("HEADER    ") || lines.raw().starts_with("ATOM   "));
}

void read_pdb(Reading& reading) {
    Structure structure(reading);
    Lines lines(reading.text);
    while (lines.next_filled()) structure.add(lines);
    structure.emit();
    if (reading.count() == 0) lines.fail("there is no C-alpha atom", "Only proteins have contact graphs.");
}

}  // namespace gm::formats
