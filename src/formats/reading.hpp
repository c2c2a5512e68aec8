// What the reader of a format is given, and where it leaves its graphs.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/string_table.hpp"
#include "formats/options.hpp"
#include "formats/property_choice.hpp"
#include "formats/read.hpp"
#include "formats/text/scan.hpp"
#include "graph/builder.hpp"

namespace gm::formats {

void notify_of_title(const Notify& notify, size_t line_below);

struct Guess;

class Reading {
public:
    Reading(std::string_view text, const ReadSettings& settings, bool with_fields, const RecordSink& sink);

    const std::string_view text;
    const Options options;
    const bool wants_fields;
    PropertyChoice properties;
    bool holds_molecules = false;
    const Guess* guess = nullptr;  // for edge lists, node tables and matrices: what their first rows showed

    // The text of another file that belongs with this one.
    OptionalText part(std::string_view name) const {
        const auto found = std::ranges::find(settings_.parts, name, &Part::name);
        return found != settings_.parts.end() ? OptionalText(found->content) : std::nullopt;
    }

    JsonLexer* json() const { return settings_.json; }
    void notify(std::string_view message, std::string_view hint = {}) const {
        settings_.notify(message, hint);
    }

    // For what each graph of a file might repeat.
    void notify_once(std::string_view message, std::string_view hint = {}) {
        if (const size_t before = notices_.size(); notices_.intern(message) == before) notify(message, hint);
    }

    void notify_of_title(size_t line_below) const { formats::notify_of_title(settings_.notify, line_below); }

    // Adds a field to the record that is emitted next. One with an empty name or value is left out.
    void add_field(std::string_view name, std::string_view value);

    // An empty name means that the file gives none. The options may overrule `directed` and drop labels.
    void emit(std::string_view name, const GraphBuilder& graph, bool directed = false);

    // Calls read_record(), which emits one graph. Under the option skip_errors, a fault only costs that
    // graph. Then pass_record() moves on to the record's end, and returns its text.
    template <class ReadRecord, class PassRecord>
    void try_record(ReadRecord read_record, PassRecord pass_record) {
        try {
            read_record();
        } catch (const Malformed& fault) {
            if (!skip_errors_) throw;
            skip(fault, pass_record());
        }
    }

    size_t count() const { return position_; }  // of the graphs so far, the skipped ones included
    void finish();

private:
    void skip(const Malformed& fault, std::string_view record);
    void advance();
    std::string numbered_name(size_t position) const;
    void deliver(std::string_view name, const Graph& graph, const Fields& fields);

    const ReadSettings& settings_;
    const RecordSink& sink_;
    const std::optional<bool> directed_;
    const bool node_labels_, edge_labels_, skip_errors_;
    const OptionalText default_name_;

    size_t position_ = 0;
    std::optional<Graph> held_;  // a nameless first graph, until it is known whether it is the only one
    Fields fields_, held_fields_;
    StringTable names_, notices_;
    std::vector<uint32_t> uses_;  // of each name
    size_t renamed_ = 0, skipped_ = 0, repeats_ = 0;
    std::string first_renaming_;
    std::vector<std::string> first_faults_;
};

}  // namespace gm::formats
