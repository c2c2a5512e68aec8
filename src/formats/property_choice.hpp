// The option "properties": which of a file's attributes become properties, and of what type they are.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/string_table.hpp"
#include "formats/options.hpp"
#include "formats/text/scan.hpp"
#include "graph/builder.hpp"
#include "graph/numbers.hpp"

namespace gm::formats {

class PropertyChoice {
public:
    explicit PropertyChoice(const Options& options);

    bool wants_any() const { return all_ || listed_.size() > 0; }
    bool lists(std::string_view name) const { return listed_.find(name) != StringTable::kAbsent; }
    // Also notes that the file has this attribute.
    bool wants(std::string_view name);

    // For attributes that cost nothing to work out.
    void offer_for_node(GraphBuilder& graph, Node node, std::string_view name, const PropertyValue& value) {
        if (wants(name)) graph.set_node_property(node, name, value);
    }
    void offer_for_edge(GraphBuilder& graph, uint32_t edge, std::string_view name,
                        const PropertyValue& value) {
        if (wants(name)) graph.set_edge_property(edge, name, value);
    }

    // Each gives the value of the attribute `name`, which may borrow from the texts.
    // A number if the word spells one, and else text. NaN, by which many programs mark a gap, is missing.
    PropertyValue number_or_text(std::string_view name, std::string_view word);
    // By the names that the formats have for types. Text that does not suit its type stays text.
    PropertyValue typed_value(std::string_view name, std::string_view type, std::string_view text);
    // Where only the spelling tells the type. `spelling` is the text with its decimal mark made a point.
    PropertyValue untyped_value(std::string_view name, std::string_view text, std::string_view spelling,
                                size_t line);
    // The attribute was wanted, but holds a list or an object.
    void leave_out(std::string_view name);

    // Tells of listed names that the file lacks, of what was left out, and of text among numbers.
    void finish(const Notify& notify) const;

    NumberReader numbers;

private:
    struct CellTypes {
        bool has_number = false;
        std::string first_text;
    };

    bool all_ = false;
    StringTable listed_, seen_, cell_names_;
    std::vector<bool> found_;            // of each listed name
    std::vector<CellTypes> cell_types_;  // of each of cell_names_
    std::string left_out_;
};

// A postcode or an account such as 007 is no number, or it would lose its zeros.
inline bool has_leading_zero(std::string_view word) {
    return word.size() > 1 && word[0] == '0' && is_digit(word[1]);
}

}  // namespace gm::formats
