#include "formats/reading.hpp"

#include "base/utf8.hpp"
#include "formats/text/limits.hpp"
#include "graph/properties.hpp"

namespace gm::formats {

void notify_of_title(const Notify& notify, size_t line_below) {
    notify("skipped the text above line " + std::to_string(line_below) + " as a title", {});
}

Reading::Reading(std::string_view text, const ReadSettings& settings, bool with_fields,
                 const RecordSink& sink)
    : text(text),
      options(settings.options),
      wants_fields(with_fields),
      properties(options),
      settings_(settings),
      sink_(sink),
      directed_(options.flag("directed")),
      node_labels_(options.flag("node_labels").value_or(true)),
      edge_labels_(options.flag("edge_labels").value_or(true)),
      skip_errors_(options.flag("skip_errors").value_or(false) || settings.reject),
      default_name_(options.text("default_name")) {}

void Reading::add_field(std::string_view name, std::string_view value) {
    if (!wants_fields || name.empty() || value.empty()) return;
    if (!is_valid_utf8(name) || !is_valid_utf8(value))
        throw Error(sqlstate::kBadEncoding, "field " + in_quotes(name) + " is not valid text");
    fields_.emplace_back(name, value);
}

void Reading::emit(std::string_view name, const GraphBuilder& graph, bool directed) {
    Graph built = graph.build(directed_.value_or(directed));
    // A row of a table may be an event, such as a transfer. Without direction, many files list each edge
    // twice.
    if (guess != nullptr && built.directed() && graph.given_edge_count() > built.edge_count())
        repeats_ += graph.given_edge_count() -
                    std::min<size_t>(graph.given_edge_count(), Properties(built).edge_count());
    if (!node_labels_ || (!edge_labels_ && built.edge_label_count() > 1)) {
        built =
            reduced(built, {.node_labels = node_labels_, .edge_labels = edge_labels_, .properties = true});
    }
    advance();
    if (!name.empty()) {
        deliver(name, built, fields_);
    } else if (position_ == 1) {
        held_ = std::move(built);
        held_fields_ = std::move(fields_);
    } else {
        deliver(numbered_name(position_), built, fields_);
    }
    fields_.clear();
}

void Reading::skip(const Malformed& fault, std::string_view record) {
    constexpr size_t kMostNamed = 20;
    fields_.clear();
    advance();
    if (settings_.reject) settings_.reject(fault.line, fault.cause(), record);
    if (skipped_++ < kMostNamed) first_faults_.push_back(fault.message);
}

void Reading::advance() {
    ++position_;
    if (held_) deliver(numbered_name(1), *held_, held_fields_);
    held_.reset();
}

std::string Reading::numbered_name(size_t position) const {
    return (default_name_ ? std::string(*default_name_) + "_" : "") + std::to_string(position);
}

void Reading::deliver(std::string_view name, const Graph& graph, const Fields& fields) {
    if (name.size() > kMaxPieceBytes || !is_valid_utf8(name)) {
        throw Error(sqlstate::kBadEncoding,
                    "graph name " + in_quotes(name) + " is too long, or is not valid text");
    }
    const uint32_t number = names_.intern(name);
    uses_.resize(names_.size());
    if (++uses_[number] == 1) return sink_(name, graph, fields);

    const auto candidate = [&] { return std::string(name) + "_" + std::to_string(uses_[number]); };
    while (names_.find(candidate()) != StringTable::kAbsent) ++uses_[number];
    if (renamed_++ == 0) first_renaming_ = in_quotes(name) + " to " + in_quotes(candidate());
    deliver(candidate(), graph, fields);
}

void Reading::finish() {
    if (held_) deliver(default_name_.value_or("1"), *held_, held_fields_);
    properties.finish(settings_.notify);
    if (repeats_ > 0) {
        notify("left out " + counted(repeats_, "edge") + " that repeated another exactly",
               "To keep them, give each row an id of its own, and read it with the option properties.");
    }
    if (renamed_ > 0) {
        notify("graph names repeat: renamed " + counted(renamed_, "graph") + ", the first from " +
               first_renaming_);
    }
    if (skipped_ > 0) {
        std::string message =
            "skipped " + counted(skipped_, "invalid record") + ", the first at " + first_faults_[0];
        for (size_t at = 1; at < first_faults_.size(); ++at) message += "\nand at " + first_faults_[at];
        notify(message, skipped_ > first_faults_.size()
                            ? "To get them all, use graph_read_rejects() or graphmatch-load --rejects."
                            : "");
    }
    if (holds_molecules && options.flag("suggest_chemistry") == true && !options.flag("chemistry")) {
        notify(
            "molecules are read without chemistry, so aromaticity, charges, hydrogens and stereochemistry "
            "play no part",
            "Load with --chemistry for a chemist's answers, or with -o chemistry=false to keep this.");
    }
}

}  // namespace gm::formats
