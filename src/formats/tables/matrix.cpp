// A matrix of numbers in delimited text, with or without names above its columns and before its rows. Where
// rows and columns are the same nodes it is one of adjacency, and else they are the two sides of a bipartite
// graph.
#include "base/cancel.hpp"
#include "formats/guess/dialects.hpp"
#include "formats/numbered/numbered_graph.hpp"
#include "formats/tables/cells.hpp"

namespace gm::formats {
namespace {

class Matrix {
public:
    Matrix(Reading& reading, const Table& table, const MatrixShape& shape)
        : reading_(reading),
          table_(table),
          shape_(shape),
          top_(*shape.top),
          cells_(reading, table, doubts_, Cells::Columns::AreAlike),
          edges_(reading) {}

    void read() {
        if (shape_.has_header) name_columns();
        if (table_.sample_after(0)[0]->line < top_.line) reading_.notify_of_title(top_.line);
        RowReader reader = table_.rows();
        for (Row row; reader.next(row);) {
            if (!row.comment && row.line >= top_.line + (shape_.has_header ? 1 : 0)) add(row);
        }
        if (rows_ == 0 || shape_.columns == 0) top_.fail("the matrix is empty");
        emit(match_names());
    }

private:
    void name_columns() {
        if (!shape_.names_each_column()) top_.fail("the header does not name each column");
        for (size_t column = top_.cells.size() - shape_.columns; column < top_.cells.size(); ++column)
            column_names_.emplace_back(cells_.id(top_, column));
    }

    void add(const Row& row) {
        if (!shape_.has_room_for(row))
            row.fail("expected " + std::to_string(shape_.width()) + " columns, found " +
                     std::to_string(row.width));
        if (shape_.has_row_names) row_names_.emplace_back(cells_.id(row, 0));
        for (Node column = 0; column < shape_.columns; ++column) {
            const size_t place = column + (shape_.has_row_names ? 1 : 0);
            if (row.cell(place) == "0") continue;
            const std::optional<int> implied = implied_entry(row.cell(place));
            const Weight weight =
                implied ? Weight(*implied) : edges_.weight_of(cells_.number(row, place, "a number"));
            if (weight == Weight(0)) continue;
            is_binary_ &= weight == Weight(1);
            arcs_.push_back({rows_, column, weight});
        }
        ++rows_;
    }

    // Whether the columns are the nodes of the rows. If so, it puts them in that order.
    bool match_names() {
        if (rows_ != shape_.columns || !shape_.has_header || !shape_.has_row_names)
            return rows_ == shape_.columns;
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
        if (places.size() == rows_) {
            for (Arc& arc : arcs_) arc.target = places[arc.target];
            return true;
        }
        if (std::ranges::equal(row_names_, column_names_, names_agree) || is_default_header(column_names_))
            return true;
        // The rows may have only the numbers that R or pandas gave them.
        if (!counts_up(row_names_)) return false;
        row_names_ = column_names_;
        return true;
    }

    Node add_node(const std::vector<std::string>& names, size_t position, const std::string& prefix) {
        poll_cancel();
        if (names.empty()) return graph_.add_node(prefix + std::to_string(position));
        if (names[position].empty()) top_.fail("a row or a column has no name");
        // Numbers on both sides of a bipartite graph count two different things.
        const bool clashes = parse_count(names[position]) && shape_.has_header && shape_.has_row_names &&
                             parse_count(row_names_[0]) && parse_count(column_names_[0]);
        return graph_.add_node(clashes ? prefix + names[position] : names[position], names[position]);
    }

    void emit(bool same_nodes) {
        const std::vector<std::string>& names =
            shape_.has_row_names || !same_nodes ? row_names_ : column_names_;
        for (size_t row = 0; row < rows_; ++row) add_node(names, row, same_nodes ? "" : "r");
        if (graph_.node_count() < rows_) top_.fail("two nodes have the same name");
        std::vector<Node> targets(shape_.columns);
        for (size_t column = 0; column < shape_.columns; ++column)
            targets[column] = same_nodes ? column : add_node(column_names_, column, "c");
        for (const Arc& arc : arcs_) edges_.add(graph_, {arc.source, targets[arc.target], arc.weight});

        const bool directed =
            same_nodes ? !is_symmetric(arcs_) : graph_.node_count() < rows_ + shape_.columns;
        const bool is_triangle =
            std::ranges::all_of(arcs_, [](const Arc& arc) { return arc.source <= arc.target; }) ||
            std::ranges::all_of(arcs_, [](const Arc& arc) { return arc.source >= arc.target; });
        if (!same_nodes) doubts_.note(Doubt::TwoSides);
        if (same_nodes && directed && is_triangle) doubts_.note(Doubt::OneTriangle);
        if (!is_binary_ && !reading_.properties.wants_any()) doubts_.note(Doubt::AnyNumberIsEdge);
        doubts_.tell(reading_);
        reading_.emit({}, graph_, directed);
    }

    Reading& reading_;
    const Table& table_;
    const MatrixShape& shape_;
    const Row& top_;
    Doubts doubts_;
    Cells cells_;
    WeightedEdges edges_;

    Node rows_ = 0;
    std::vector<std::string> row_names_, column_names_;
    std::vector<Arc> arcs_;  // from a row to a column
    bool is_binary_ = true;
    GraphBuilder graph_;
};

}  // namespace

void read_matrix(Reading& reading) {
    const Sample& sample = reading.guess->sample;
    if (!sample.matrix) throw Malformed(1, "the matrix is empty");
    Matrix(reading, sample.table, *sample.matrix).read();
}

}  // namespace gm::formats
