// Pajek's networks and projects. A line that starts with a star opens a section: the vertices, numbered from
// 1, and then arcs and edges as pairs, as lists of neighbours or as a matrix.
#include <array>
#include <map>
#include <span>
#include <utility>

#include "formats/networks/attributed.hpp"
#include "formats/networks/entities.hpp"
#include "formats/numbered/numbered_graph.hpp"
#include "formats/readers.hpp"

namespace gm::formats {
namespace {

// A word, or a text in double quotes. igraph writes a backslash before a quote or a backslash in it, and
// Pajek does not, so backslashes are plain if the text would otherwise have no end.
std::string take_pajek_word(std::string_view& text) {
    poll_cancel();
    text = trim_start(text);
    if (!text.starts_with('"')) return without_entities(take_word(text));
    text.remove_prefix(1);
    std::string word;
    for (size_t at = 0; at < text.size(); ++at) {
        if (text[at] == '"') {
            text.remove_prefix(at + 1);
            return without_entities(word);
        }
        if (text.substr(at, 2) == R"(\")" || text.substr(at, 2) == R"(\\)") ++at;
        word += text[at];
    }
    return without_entities(take_until(text, '"'));
}

// Takes as many numbers as there are, under these names.
void offer_numbers(std::string_view& text, std::span<const std::string_view> names, Attributes& attributes) {
    for (const std::string_view name : names) {
        std::string_view rest = text;
        const std::string_view word = take_word(rest);
        if (!parse_number(word)) return;
        attributes.offer(name, word, "real");
        text = rest;
    }
}

// A project may hold these beside its networks, and before them.
bool opens_other_data(std::string_view keyword) {
    return is_one_of(keyword, {"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"});
}

class PajekReader {
public:
    explicit PajekReader(Reading& reading) : reading_(reading), lines_(reading.text) {}

    void read() {
        while (lines_.next_uncommented("%")) {
            const std::string_view line = lines_.text();
            if (line.starts_with('*')) {
                open_section(line);
            } else if (section_ == Section::Vertices) {
                add_vertex(line);
            } else if (section_ == Section::Matrix) {
                add_cells(line);
            } else if (section_ == Section::None) {
                lines_.fail("expected *Vertices, found " + in_quotes(line));
            } else if (section_ != Section::Skipped) {
                add_edges(line);
            }
        }
        close_section();
        emit();
        if (!first_skipped_.empty())
            reading_.notify("left out the sections that are no networks, first " + in_quotes(first_skipped_));
    }

private:
    enum class Section : uint8_t { None, Vertices, Pairs, Lists, Matrix, Skipped };

    static constexpr std::array<std::string_view, 3> kCoordinates = {"x", "y", "z"};
    static constexpr std::array<std::string_view, 1> kWeight = {"weight"};

    size_t offset() const { return lines_.raw().data() - reading_.text.data(); }
    uint64_t columns_in_matrix() const { return count_ - first_mode_; }
    uint64_t cells_in_matrix() const {
        return columns_in_matrix() * (first_mode_ > 0 ? first_mode_ : count_);
    }

    void open_section(std::string_view line) {
        close_section();
        const std::string_view keyword = take_word(line);
        if (is_one_of(keyword, {"*network"})) {
            emit();
            line = trim(line);
            name_ = line.starts_with('"') ? take_pajek_word(line) : std::string(line);
            section_ = Section::None;
        } else if (opens_other_data(keyword)) {
            if (first_skipped_.empty()) first_skipped_ = lines_.text();
            section_ = Section::Skipped;
            awaits_size_ = true;
        } else if (is_one_of(keyword, {"*vertices"})) {
            // The first in a section of other data gives its size. Any other opens a network.
            if (!std::exchange(awaits_size_, false) || section_ != Section::Skipped) open_vertices(line);
        } else {
            open_edges(keyword, line);
        }
    }

    void open_vertices(std::string_view line) {
        emit();
        graph_.emplace(reading_);
        graph_->assume_unit_weights();
        count_ = lines_.count_in(take_word(line), "the number of vertices");
        first_mode_ = parse_count(take_word(line)).value_or(0);
        if (first_mode_ > count_) lines_.fail("the first mode has more vertices than the network");
        Numbering{count_, 1}.check_count(lines_);
        listed_.assign(count_, false);
        section_ = Section::Vertices;
    }

    // As in `*Arcs :2 "likes"`, a section may name its relation.
    void open_edges(std::string_view keyword, std::string_view line) {
        if (is_one_of(keyword, {"*arcs", "*edges"})) {
            section_ = Section::Pairs;
        } else if (is_one_of(keyword, {"*arcslist", "*edgeslist"})) {
            section_ = Section::Lists;
        } else if (is_one_of(keyword, {"*matrix"})) {
            section_ = Section::Matrix;
        } else {
            lines_.fail("unknown section " + in_quotes(keyword));
        }
        if (!graph_) lines_.fail("expected *Vertices before " + in_quotes(keyword));
        arcs_ = section_ == Section::Matrix ? first_mode_ == 0 : to_lower(keyword[1]) == 'a';
        cell_ = 0;
        relation_.clear();
        if (const std::string_view number = take_word(line); number.starts_with(':')) {
            relation_ = take_pajek_word(line);
            if (relation_.empty()) relation_ = number.substr(1);
            relations_[number.substr(1)] = relation_;
        }
    }

    void close_section() {
        if (section_ == Section::Matrix && cell_ != cells_in_matrix())
            lines_.fail("the matrix has " + counted(cell_, "cell") + ", not " +
                        std::to_string(cells_in_matrix()));
        if (section_ != Section::Vertices) return;
        for (uint32_t vertex = 0; vertex < count_; ++vertex) {
            poll_cancel();
            if (!listed_[vertex]) graph_->add_node(std::to_string(vertex + 1), offset());
        }
    }

    uint32_t vertex_in(std::string_view word) const {
        const uint32_t vertex = lines_.count_in(word, "the number of a vertex");
        if (vertex == 0 || vertex > count_)
            lines_.fail("vertex " + in_quotes(word) + " is not between 1 and " + std::to_string(count_));
        return vertex;
    }

    // Pairs of a name and a value, among which the numbers with these names, a shape and a set of times, such
    // as [1-4,7], stand alone.
    void offer_parameters(std::string_view text, std::span<const std::string_view> numbers,
                          Attributes& attributes) {
        while (!(text = trim_start(text)).empty()) {
            if (std::string_view rest = text; parse_number(take_word(rest))) {
                if (numbers.empty()) {
                    text = rest;
                    if (reading_.properties.wants_any())
                        reading_.notify_once("a number without a name is left out");
                }
                offer_numbers(text, std::exchange(numbers, {}), attributes);
            } else if (text.starts_with('[')) {
                attributes.offer("time", take_until(text, ']').substr(1));
                reading_.notify_once(kTimeIsIgnored);
            } else {
                offer_named(text, attributes);
            }
        }
    }

    static void offer_named(std::string_view& text, Attributes& attributes) {
        const std::string name = take_pajek_word(text);
        if (is_one_of(name,
                      {"ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"}) ||
            (is_one_of(name, {"circle", "square"}) && trim_start(text).empty()))
            return attributes.offer("shape", name);
        const bool is_quoted = trim_start(text).starts_with('"');
        const std::string value = take_pajek_word(text);
        attributes.offer(name == "l" ? "label" : name, value,
                         is_quoted || has_leading_zero(value) ? "" : "real");
    }

    void notify_if_negative(std::string_view weight) {
        if (!weight.starts_with('-') || reading_.properties.wants("weight") ||
            reading_.options.text("edge_label") == "weight") {
            return;
        }
        reading_.notify_once("some weights are negative, and their sign is not used",
                             R"(See the options "edge_label" and "properties".)");
    }

    void add_vertex(std::string_view line) {
        const uint32_t vertex = vertex_in(take_word(line));
        listed_[vertex - 1] = true;
        Attributes& attributes = graph_->add_node(std::to_string(vertex), offset());
        const std::string label = take_pajek_word(line);
        offer_parameters(line, kCoordinates, attributes);
        if (!label.empty()) attributes.offer("label", label);
    }

    Attributes& add_edge(uint32_t source, uint32_t target, std::string_view relation) {
        poll_cancel();
        Attributes& attributes =
            graph_->add_edge_or_arc(std::to_string(source), std::to_string(target), offset(), arcs_);
        if (!relation.empty()) attributes.offer("label", relation);
        return attributes;
    }

    void add_edges(std::string_view line) {
        std::string_view first = take_word(line);
        std::string_view relation = relation_;
        if (first.ends_with(':')) {
            first.remove_suffix(1);
            relation = relations_.emplace(first, first).first->second;
            first = take_word(line);
        }
        const uint32_t source = vertex_in(first);
        if (section_ == Section::Lists) {
            while (!line.empty()) add_edge(source, vertex_in(take_word(line)), relation);
            return;
        }
        Attributes& attributes = add_edge(source, vertex_in(take_word(line)), relation);
        notify_if_negative(trim_start(line));
        offer_parameters(line, kWeight, attributes);
    }

    // With two modes, the rows are the first and the columns the second.
    void add_cells(std::string_view line) {
        for (; !line.empty(); ++cell_) {
            poll_cancel();
            const std::string_view word = take_word(line);
            const std::optional<double> weight = parse_number(word);
            if (!weight) lines_.fail("expected a number, found " + in_quotes(word));
            if (cell_ == cells_in_matrix()) lines_.fail("the matrix has more than " + counted(cell_, "cell"));
            if (*weight == 0) continue;
            notify_if_negative(word);
            add_edge(cell_ / columns_in_matrix() + 1, first_mode_ + cell_ % columns_in_matrix() + 1,
                     relation_)
                .offer("weight", word, "real");
        }
    }

    void emit() {
        if (!graph_) return;
        graph_->emit(name_);
        graph_.reset();
        name_.clear();
        relations_.clear();
    }

    Reading& reading_;
    Lines lines_;
    std::optional<AttributedGraph> graph_;
    std::string name_, relation_;
    std::string_view first_skipped_;
    std::map<std::string_view, std::string> relations_;  // by number
    std::vector<bool> listed_;
    Section section_ = Section::None;
    uint32_t count_ = 0, first_mode_ = 0;
    uint64_t cell_ = 0;
    bool arcs_ = false, awaits_size_ = false;
};

}  // namespace

bool is_pajek(std::string_view text) {
    Lines lines(text);
    if (!lines.next_uncommented("%")) return false;
    std::string_view line = lines.text();
    const std::string_view keyword = take_word(line);
    return is_one_of(keyword, {"*network", "*vertices"}) || opens_other_data(keyword);
}

void read_pajek(Reading& reading) {
    PajekReader(reading).read();
}

}  // namespace gm::formats
