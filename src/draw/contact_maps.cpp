// A match of two chains as their contact maps. A map has a row and a column for each residue, in the order of
// the chain, and a mark where two are in contact. Helices thicken the diagonal, and strands that pair run
// along or across it.
#include <array>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "draw/draw.hpp"
#include "draw/style.hpp"
#include "graph/natural_order.hpp"

namespace gm::draw {
namespace {

constexpr double kMapSide = 480;       // of the longer chain; both have one scale
constexpr double kLargestCell = 16;    // so that a peptide does not fill the page
constexpr size_t kMostCells = 400;     // longer chains share cells, which bounds the size of the file
constexpr double kTickSpacing = 40;    // room for a number of four digits
constexpr double kBand = 7;            // the strip that shows the aligned residues
constexpr double kNarrowestMap = 360;  // room for its heading
constexpr Stroke kNoOutline{"none", 0};

// Where contacts share a cell, the later kind shows.
enum class Contact : uint8_t { None, Unaligned, Lost, Conserved };

struct ContactStyle {
    std::string_view name, colour, meaning;
};
constexpr std::array<ContactStyle, 4> kContactStyles = {
    {{},
     {"unaligned", "#b9c0c7", "contact of an unaligned residue"},
     {"lost", "#f0a03c", "contact in this chain only"},
     {"conserved", "#14508c", "conserved contact"}}};

struct MapScale {
    explicit MapScale(size_t longest)
        : residues_per_cell((longest + kMostCells - 1) / kMostCells),
          residue(std::min(kLargestCell, kMapSide / longest)) {}

    size_t residues_per_cell;
    double residue;  // its width
};

class ContactMap {
public:
    ContactMap(const Graph& graph, const MapScale& scale)
        : graph_(graph),
          scale_(scale),
          places_(graph.node_count()),
          width_((graph.node_count() + scale.residues_per_cell - 1) / scale.residues_per_cell),
          cells_(width_ * width_),
          tints_(width_) {
        put_in_natural_order(graph, order_);
        for (size_t place = 0; place < order_.size(); ++place) places_[order_[place]] = place;
    }

    const std::vector<Node>& order() const { return order_; }
    void tint(Node node, double hue) { tints_[cell_of(node)] = spectrum_colour(hue); }

    void compare(const Graph& other, const Mapping& partners) {
        for (Node node = 0; node < graph_.node_count(); ++node) {
            for (const Node neighbour : graph_.neighbours(node)) {
                poll_cancel();
                Contact kind = Contact::Unaligned;
                if (partners[node] != kNoNode && partners[neighbour] != kNoNode)
                    kind = other.adjacent(partners[node], partners[neighbour]) ? Contact::Conserved
                                                                               : Contact::Lost;
                conserved_ += node < neighbour && kind == Contact::Conserved;
                Contact& cell = cells_[cell_of(node) * width_ + cell_of(neighbour)];
                cell = std::max(cell, kind);
            }
        }
    }

    Canvas draw(std::string_view title, size_t aligned) const {
        constexpr size_t kLongestHeading = 40;
        Canvas canvas;
        canvas.text({0, -44}, cut_short(title, kLongestHeading),
                    {.size = 15, .colour = kInk, .centred = false, .bold = true});
        canvas.text({0, -25},
                    std::to_string(aligned) + " of " + counted(order_.size(), "residue") + " aligned, " +
                        std::to_string(conserved_) + " of " + counted(graph_.pair_count(), "contact") +
                        " conserved",
                    {11, kPaleInk, false});
        for (const Contact kind : {Contact::Unaligned, Contact::Lost, Contact::Conserved})
            draw_contacts(canvas, kind);
        draw_bands(canvas);
        draw_axes(canvas);
        return canvas;
    }

private:
    size_t cell_of(Node node) const { return places_[node] / scale_.residues_per_cell; }
    double start_of(size_t cell) const {
        return std::min(cell * scale_.residues_per_cell, order_.size()) * scale_.residue;
    }

    void draw_contacts(Canvas& canvas, Contact kind) const {
        const ContactStyle& style = kContactStyles[static_cast<size_t>(kind)];
        canvas.open_group(style.name, style.meaning);
        for (size_t row = 0; row < width_; ++row) {
            poll_cancel();
            for (size_t column = 0; column < width_; ++column) {
                const size_t first = column;
                while (column < width_ && cells_[row * width_ + column] == kind) ++column;
                if (column > first)
                    canvas.rectangle(
                        {{start_of(first), start_of(row)}, {start_of(column), start_of(row + 1)}},
                        style.colour, kNoOutline);
            }
        }
        canvas.close_group();
    }

    void draw_bands(Canvas& canvas) const {
        canvas.open_group("aligned");
        for (size_t cell = 0; cell < width_; ++cell) {
            if (tints_[cell].empty()) continue;
            const double from = start_of(cell);
            const double to = start_of(cell + 1);
            canvas.rectangle({{from, -kBand - 2}, {to, -2}}, tints_[cell], kNoOutline);
            canvas.rectangle({{-kBand - 2, from}, {-2, to}}, tints_[cell], kNoOutline);
        }
        canvas.close_group();
    }

    // The residues to number: those with round numbers, or evenly spaced ones where ids are no such numbers.
    std::vector<size_t> ticks() const {
        size_t step = 1;
        for (int i = 0; step * scale_.residue < kTickSpacing; ++i)
            step = i % 3 == 1 ? step / 2 * 5 : step * 2;
        std::vector<size_t> places;
        for (size_t place = 0; place < order_.size(); ++place) {
            poll_cancel();
            const auto number = numeric_id(graph_.id(order_[place]));
            const size_t since = places.empty() ? 0 : place - places.back();
            const bool round = number && *number % step == 0 && since * scale_.residue >= kTickSpacing * 0.7;
            if (places.empty() || round || since >= (number ? 2 * step : step)) places.push_back(place);
        }
        return places;
    }

    void draw_axes(Canvas& canvas) const {
        constexpr size_t kLongestNumber = 6;
        const double side = start_of(width_);
        const Font font{10, kInk};
        canvas.open_group("axes");
        canvas.rectangle({{0, 0}, {side, side}}, "none", {kPaleInk});
        for (const size_t place : ticks()) {
            const double at = (place + 0.5) * scale_.residue;
            const std::string id = cut_short(graph_.id(order_[place]), kLongestNumber);
            canvas.curve(std::array{Point{at, side}, Point{at, side + 4}}, {kPaleInk});
            canvas.text({at, side + 12}, id, font);
            canvas.curve(std::array{Point{-kBand - 6, at}, Point{-kBand - 2, at}}, {kPaleInk});
            canvas.text({-kBand - 9 - text_width(id, font.size) / 2, at}, id, font);
        }
        canvas.text({side / 2, side + 28}, "residue", {11, kPaleInk});
        canvas.close_group();
    }

    const Graph& graph_;
    const MapScale scale_;
    std::vector<Node> order_, places_;
    size_t width_;  // in cells
    std::vector<Contact> cells_;
    std::vector<std::string> tints_;
    size_t conserved_ = 0;
};

Canvas contact_legend() {
    Canvas canvas;
    canvas.open_group("legend");
    double x = 0;
    const auto add = [&](const std::vector<std::string>& colours, std::string_view meaning) {
        for (const std::string& colour : colours) {
            canvas.rectangle({{x, -5}, {x + 10, 5}}, colour, kNoOutline);
            x += 10;
        }
        canvas.text({x + 5, 0}, meaning, {11, kInk, false});
        x += text_width(meaning, 11) + 20;
    };
    for (size_t kind = kContactStyles.size() - 1; kind > 0; --kind)
        add({std::string(kContactStyles[kind].colour)}, kContactStyles[kind].meaning);
    add({spectrum_colour(0), spectrum_colour(0.5), spectrum_colour(1)},
        "aligned residues, partners in one colour");
    canvas.close_group();
    return canvas;
}

}  // namespace

std::string draw_contact_maps(const Graph& query, const Graph& target, const Mapping& mapping,
                              const Titles& titles) {
    const MapScale scale(std::max({query.node_count(), target.node_count(), 1U}));
    ContactMap left(query, scale);
    ContactMap right(target, scale);
    const size_t aligned = mapping.size() - std::ranges::count(mapping, kNoNode);
    Mapping inverse(target.node_count(), kNoNode);
    size_t rank = 0;
    for (const Node node : left.order()) {
        poll_cancel();
        if (mapping[node] == kNoNode) continue;
        inverse[mapping[node]] = node;
        const double hue = rank++ / std::max(1.0, aligned - 1.0);
        left.tint(node, hue);
        right.tint(mapping[node], hue);
    }
    left.compare(target, mapping);
    right.compare(query, inverse);

    Canvas canvas;
    canvas.open_group("query");
    canvas.paste(left.draw(titles.query, aligned), {0, 0});
    canvas.close_group();
    canvas.open_group("target");
    canvas.paste(right.draw(titles.target, aligned),
                 {std::max(kNarrowestMap, canvas.bounds().high.x) + 70, 0});
    canvas.close_group();
    canvas.paste(contact_legend(), {0, canvas.bounds().high.y + 20});
    return canvas.document();
}

}  // namespace gm::draw
