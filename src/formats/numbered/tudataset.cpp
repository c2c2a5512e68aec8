// A TUDataset: one list of arcs "a, b" between the nodes of all its graphs, numbered from 1, and other files
// with a line for each node, each arc or each graph.
#include <deque>

#include "formats/numbered/numbered_graph.hpp"
#include "formats/readers.hpp"

namespace gm::formats {
namespace {

// One of those other files. The set need not have it.
class LinePerItem {
public:
    LinePerItem(const Reading& reading, std::string_view name)
        : name_(name), text_(reading.part(name)), lines_(text_.value_or("")) {}

    OptionalText next() {
        if (!text_) return std::nullopt;
        if (!lines_.next_filled()) lines_.fail("the part " + in_quotes(name_) + " has too few lines");
        return lines_.text();
    }
    void finish() {
        if (lines_.next_filled()) lines_.fail("the part " + in_quotes(name_) + " has too many lines");
    }

private:
    std::string_view name_;
    OptionalText text_;
    Lines lines_;
};

template <class Offer>
void offer_attributes(Reading& reading, OptionalText line, Offer offer) {
    if (!line || !reading.properties.wants_any()) return;
    for (size_t i = 1; !line->empty(); ++i) {
        const std::string name = "attribute" + std::to_string(i);
        const std::string_view word = trim(take_until(*line, ','));
        if (reading.properties.wants(name)) offer(name, reading.properties.number_or_text(name, word));
    }
}

class Dataset {
public:
    explicit Dataset(Reading& reading) : reading_(reading) {}

    void read_nodes() {
        LinePerItem labels(reading_, "node_labels"), attributes(reading_, "node_attributes");
        for (Lines lines(reading_.part("graph_indicator").value_or("")); lines.next_filled();) {
            const uint32_t number =
                lines.count_in(lines.text(), "a graph's number in the part \"graph_indicator\"");
            if (number == 0 || number > graphs_.size() + 1)
                lines.fail("the part \"graph_indicator\" must number the graphs in order from 1");
            if (number > graphs_.size()) graphs_.emplace_back();
            GraphBuilder& graph = graphs_[number - 1];
            const Node node = graph.add_node(std::to_string(places_.size() + 1), labels.next());
            places_.push_back({number - 1, node});
            offer_attributes(reading_, attributes.next(),
                             [&](const std::string& name, const PropertyValue& value) {
                                 reading_.properties.offer_for_node(graph, node, name, value);
                             });
        }
        labels.finish();
        attributes.finish();
    }

    void read_arcs() {
        LinePerItem labels(reading_, "edge_labels"), attributes(reading_, "edge_attributes");
        const Numbering nodes{static_cast<uint32_t>(places_.size()), 1};
        std::vector<Arc> arcs;
        for (Lines lines(reading_.text); lines.next_filled();) {
            std::string_view second = lines.text();
            std::string_view first = take_until(second, ',');
            arcs.push_back({nodes.take_node(lines, first), nodes.take_node(lines, second)});
            const Place source = places_[arcs.back().source], target = places_[arcs.back().target];
            if (source.graph != target.graph) lines.fail("the edge joins two graphs");
            GraphBuilder& graph = graphs_[source.graph];
            const uint32_t edge = graph.add_edge(source.node, target.node, labels.next());
            offer_attributes(reading_, attributes.next(),
                             [&](const std::string& name, const PropertyValue& value) {
                                 reading_.properties.offer_for_edge(graph, edge, name, value);
                             });
        }
        labels.finish();
        attributes.finish();
        directed_ = !is_symmetric(arcs);
    }

    void emit() {
        LinePerItem classes(reading_, "graph_labels"), attributes(reading_, "graph_attributes");
        for (; !graphs_.empty(); graphs_.pop_front()) {
            reading_.add_field("class", classes.next().value_or(""));
            reading_.add_field("attributes", attributes.next().value_or(""));
            reading_.emit({}, graphs_.front(), directed_);
        }
        classes.finish();
        attributes.finish();
    }

private:
    struct Place {
        uint32_t graph;
        Node node;
    };

    Reading& reading_;
    std::deque<GraphBuilder> graphs_;
    std::vector<Place> places_;  // of each node
    bool directed_ = false;
};

}  // namespace

void read_tudataset(Reading& reading) {
    Dataset dataset(reading);
    dataset.read_nodes();
    dataset.read_arcs();
    dataset.emit();
}

}  // namespace gm::formats
