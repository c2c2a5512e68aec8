// A matrix of numbers in delimited text, with or without names above its columns and before its rows. Where
// rows and columns are the same nodes it is one of adjacency, and else they are the two sides of a bipartite
// graph.
#include <cmath>
#include <set>

#include "base/cancel.hpp"
#include "formats/numbered/numbered_graph.hpp"
#include "formats/readers.hpp"
#include "formats/tables/column_names.hpp"

namespace gm::formats {
namespace {

// An edge list with this many columns hardly ever has just as many rows, and nothing but numbers.
constexpr size_t kSurelySquare = 6;

// A gap counts as zero.
std::optional<double> entry_in(std::string_view cell) {
    if (const std::optional<double> number = parse_number(cell)) return number;
    if (is_one_of(cell, {"", "NA", "NaN", ".", "-", "false"})) return 0;
    if (is_one_of(cell, {"true"})) return 1;
    std::string with_point(cell);
    std::replace(with_point.begin(), with_point.end(), ',', '.');
    return parse_number(with_point);
}

bool has_words_from(const Row& row, size_t first) {
    return std::any_of(row.cells.begin() + std::min(first, row.cells.size()), row.cells.end(),
                       [](const std::string& cell) { return !entry_in(cell); });
}

class Matrix {
public:
    // `top` is the first row of the matrix in the table's sample, with names or without.
    Matrix(const Table& table, const Options& options, const Row& top) : table_(table), top_(top) {
        const std::vector<const Row*> below = table.sample_after(top.line);
        width_ = below.empty() ? top.width : below[0]->width;
        // A delimiter may end every line.
        const auto ends_early = [&](const Row* row) { return row->cells.size() < row->width; };
        padding_ = ends_early(&top) && std::ranges::all_of(below, ends_early) ? 1 : 0;
        width_ -= padding_;
        const size_t top_width = top.width - padding_;
        const bool numbered_top =
            counts_up(top.cells) && (top_width + 1 == width_ || row_count_is(top_width));
        has_header_ = options.flag("header").value_or(top.cell(0).empty() || has_words_from(top, 1) ||
                                                      numbered_top || (top_width + 1 == width_));
        has_row_names_ = (has_header_ && (top.cell(0).empty() || top_width + 1 == width_)) ||
                         (!below.empty() && !entry_in(below[0]->cell(0))) ||
                         (has_header_ && !entry_in(top.cell(0)) && !has_words_from(top, 1));
        columns_ = width_ - (has_row_names_ ? 1 : 0);
        if (!has_header_) return;
        if (top.cells.size() != width_ && top.cells.size() != columns_)
            top.fail("the header does not name each column");
        column_names_.assign(top.cells.end() - columns_, top.cells.end());
    }

    // With `guessing`, gives up as soon as the table is plainly a list.
    bool read(bool guessing) {
        RowReader reader = table_.rows();
        for (Row row; reader.next(row);) {
            if (row.comment || row.line < top_.line + (has_header_ ? 1 : 0)) continue;
            add(row);
            const bool named = has_row_names_ && !parse_number(row.cell(0));
            if (guessing && named && rows_ > 1 && row_names_.back() == row_names_[rows_ - 2]) return false;
            if (guessing && rows_ > columns_ && !binary_ && (!named || columns_ < 3)) return false;
        }
        if (rows_ == 0 || columns_ == 0) top_.fail("the matrix is empty");
        match_names();
        return true;
    }

    Fit fit() const {
        if (columns_ < 2 || rows_ < 2) return Fit::None;
        if (same_nodes_ && names_agree_ && !is_default_header(column_names_)) return Fit::Clear;
        if (!same_nodes_) {
            if (row_names_repeat()) return Fit::None;
            if (has_header_ && has_row_names_ && binary_ && (columns_ > 2 || !parse_number(row_names_[0])))
                return Fit::Clear;
            return columns_ > 2 && rows_ > 2 &&
                           (binary_ || (has_header_ && has_row_names_ && !parse_number(row_names_[0])))
                       ? Fit::Possible
                       : Fit::None;
        }
        if (columns_ == 2) return Fit::None;
        if (binary_ || fraction_at_start_ || columns_ >= kSurelySquare) return Fit::Clear;
        const bool like_adjacency = is_symmetric(arcs_) || std::ranges::none_of(arcs_, [](const Arc& arc) {
                                        return arc.source == arc.target;
                                    });
        if (like_adjacency) return columns_ > 3 ? Fit::Clear : Fit::Possible;
        // A list has few zeros, and seldom one for a weight.
        const size_t cells = size_t{rows_} * columns_;
        const size_t weights = std::ranges::count(arcs_, 2, &Arc::target);
        return 3 * arcs_.size() <= 2 * cells && weights < rows_ ? Fit::Possible : Fit::None;
    }

    void emit(Reading& reading) const {
        GraphBuilder graph;
        const std::vector<std::string>& names = has_row_names_ || !same_nodes_ ? row_names_ : column_names_;
        for (size_t row = 0; row < rows_; ++row) add_node(graph, names, row, same_nodes_ ? "" : "r");
        if (graph.node_count() < rows_) top_.fail("two nodes have the same name");
        std::vector<Node> targets(columns_);
        for (size_t column = 0; column < columns_; ++column)
            targets[column] = same_nodes_ ? column : add_node(graph, column_names_, column, "c");
        const WeightedEdges edges(reading);
        for (const Arc& arc : arcs_) edges.add(graph, {arc.source, targets[arc.target], arc.value});

        const bool directed = same_nodes_ ? !is_symmetric(arcs_) : graph.node_count() < rows_ + columns_;
        notify_of_doubts(reading, directed);
        reading.emit({}, graph, directed);
    }

private:
    bool row_names_repeat() const {
        StringTable names;
        for (const std::string& name : row_names_) {
            poll_cancel();
            names.intern(name);
        }
        return names.size() < row_names_.size();
    }

    bool row_count_is(size_t wanted) const {
        size_t count = 0;
        RowReader reader = table_.rows();
        for (Row row; count <= wanted && reader.next(row);)
            count += !row.comment && row.line > top_.line ? 1 : 0;
        return count == wanted;
    }

    void add(const Row& row) {
        if (row.width != width_ + padding_ || row.cells.size() > width_)
            row.fail("expected " + std::to_string(width_) + " columns, found " + std::to_string(row.width));
        if (has_row_names_) row_names_.emplace_back(row.cell(0));
        for (Node column = 0; column < columns_; ++column) {
            const std::string_view cell = row.cell(width_ - columns_ + column);
            const std::optional<double> value = entry_in(cell);
            if (!value) row.fail("expected a number, found " + in_quotes(cell));
            if (*value == 0) continue;
            binary_ &= *value == 1;
            fraction_at_start_ |= column < 2 && (*value < 0 || *value != std::floor(*value));
            arcs_.push_back({rows_, column, *value});
        }
        ++rows_;
    }

    // Settles whether the columns are the nodes of the rows, and if so puts them in that order.
    void match_names() {
        same_nodes_ = rows_ == columns_;
        if (!same_nodes_ || !has_header_ || !has_row_names_) return;
        StringTable rows;
        for (const std::string& name : row_names_) rows.intern(name);
        std::vector<Node> places;
        std::vector<bool> taken(rows_);
        for (const std::string& name : column_names_) {
            const Node place = rows.find(name);
            if (place == StringTable::kAbsent || taken[place]) break;
            taken[place] = true;
            places.push_back(place);
        }
        if (places.size() == columns_) {
            for (Arc& arc : arcs_) arc.target = places[arc.target];
            names_agree_ = true;
            return;
        }
        // R turns the column "HLA-A" into "HLA.A", and "7157" into "X7157".
        names_agree_ = std::ranges::equal(
            row_names_, column_names_, [](const std::string& row, const std::string& column) {
                return plain_name(column) == plain_name(row) || plain_name(column) == "x" + plain_name(row);
            });
        same_nodes_ = names_agree_ || is_default_header(column_names_);
        // The rows may have only the numbers that R or pandas gave them.
        if (!same_nodes_ && counts_up(row_names_)) {
            same_nodes_ = true;
            row_names_ = column_names_;
        }
    }

    Node add_node(GraphBuilder& graph, const std::vector<std::string>& names, size_t position,
                  const char* prefix) const {
        poll_cancel();
        if (names.empty()) return graph.add_node(prefix + std::to_string(position));
        if (names[position].empty()) top_.fail("a row or a column has no name");
        // Numbers on both sides of a bipartite graph count two different things.
        const bool clashes = !same_nodes_ && parse_count(names[position]) && has_header_ && has_row_names_ &&
                             parse_count(row_names_[0]) && parse_count(column_names_[0]);
        return graph.add_node(clashes ? prefix + names[position] : names[position], names[position]);
    }

    void notify_of_doubts(const Reading& reading, bool directed) const {
        if (table_.sample_after(0)[0]->line < top_.line) reading.notify_of_title(top_.line);
        if (!same_nodes_)
            reading.notify("the rows and the columns differ, so each of both is taken as a node");
        const bool triangular =
            std::ranges::all_of(arcs_, [](const Arc& arc) { return arc.source <= arc.target; }) ||
            std::ranges::all_of(arcs_, [](const Arc& arc) { return arc.source >= arc.target; });
        if (same_nodes_ && directed && triangular && !reading.options.flag("directed")) {
            reading.notify("only one triangle of the matrix is filled, so the graph is taken as directed",
                           R"(The option "directed" says which it is.)");
        }
        if (!binary_ && !reading.options.text("min_weight") && !reading.properties.wants_any()) {
            reading.notify(
                "every number but 0 is taken as an edge, whatever its size or sign",
                R"(The option "min_weight" sets a threshold, and "properties" keeps the weights.)");
        }
    }

    const Table& table_;
    const Row& top_;
    bool has_header_, has_row_names_;
    size_t width_;    // with the name
    size_t padding_;  // empty cells after that
    Node rows_ = 0, columns_;
    std::vector<std::string> row_names_, column_names_;
    std::vector<Arc> arcs_;  // from a row to a column
    bool binary_ = true;
    bool fraction_at_start_ = false;  // where an edge list would have its nodes
    bool same_nodes_ = false, names_agree_ = false;
};

// A title may have as many words as the matrix has columns, but a header has no blank line below it.
bool is_sentence_set_apart(const std::vector<const Row*>& rows, size_t i) {
    return i + 2 < rows.size() && rows[i + 1]->line > rows[i]->line + 1 &&
           rows[i + 2]->line == rows[i + 1]->line + 1 && !rows[i]->is_quoted(0) &&
           has_words_from(*rows[i], 0) && !has_words_from(*rows[i + 1], 0);
}

// Rows of numbers under the names of the columns are a matrix, even where a cell is at fault.
bool names_its_rows(const Row& top, std::span<const Row* const> below) {
    const std::set<std::string_view> names(top.cells.begin(), top.cells.end());
    std::set<std::string_view> named;
    for (const Row* row : below) {
        if (!entry_in(row->cell(0)) && names.contains(row->cell(0)) && row->width > 3 &&
            !has_words_from(*row, 1))
            named.insert(row->cell(0));
    }
    return named.size() > 1 && 2 * named.size() > below.size();
}

// The best fit, and the row that gives it. Those above it are a title.
std::pair<Fit, const Row*> best_top(const Table& table, const Options& options) {
    constexpr size_t kMostTitleRows = 3;
    const std::vector<const Row*> rows = table.sample_after(0);
    for (size_t i = 0; i < rows.size() && i <= kMostTitleRows; ++i) {
        const Row& top = *rows[i];
        if (table.delimiter() == ' ' && is_sentence_set_apart(rows, i)) continue;
        try {
            Matrix matrix(table, options, top);
            const Fit fit = matrix.read(true) ? matrix.fit() : Fit::None;
            // The nodes of a matrix may be called "gene1" and "gene2" too, but then they head rows as well.
            const bool heads_a_row = std::any_of(rows.begin() + i + 1, rows.end(), [&](const Row* row) {
                return !parse_number(row->cell(0)) && row->cell(0) == top.cell(1);
            });
            if (named_ends(top) && !heads_a_row) break;
            if (fit != Fit::None) return {fit, &top};
            if (top.cells.size() > 1 && i + 1 < rows.size() && rows[i + 1]->line == top.line + 1) break;
        } catch (const Malformed&) {
            if (names_its_rows(top, std::span(rows).subspan(i + 1))) return {Fit::Clear, &top};
            if (named_ends(top)) break;
        }
        if (top.cells.size() > 1 && !has_words_from(top, 1)) break;
    }
    return {Fit::None, rows.empty() ? nullptr : rows[0]};
}

}  // namespace

Fit fit_of_matrix(std::string_view text, const Options& options) {
    return best_top(Table(text, options), options).first;
}

void read_matrix(Reading& reading) {
    const Table table(reading.text, reading.options);
    const Row* top = best_top(table, reading.options).second;
    if (top == nullptr) throw Malformed(1, "the matrix is empty");
    Matrix matrix(table, reading.options, *top);
    matrix.read(false);
    matrix.emit(reading);
}

}  // namespace gm::formats
