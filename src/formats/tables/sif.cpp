// Cytoscape's simple interaction format: "source relation target..." or a lone node on each line. If any
// line has a tab, only tabs divide, and names may have spaces.
#include "formats/guess/dialects.hpp"
#include "formats/numbered/numbered_graph.hpp"
#include "formats/tables/doubts.hpp"

namespace gm::formats {
namespace {

bool has_tabs(std::string_view text) {
    if (find_in_large(text, "\t") == std::string_view::npos) return false;
    for (Lines lines(text); lines.next_uncommented("#");) {
        if (lines.text().find('\t') != std::string_view::npos) return true;
    }
    return false;
}

// Empty at the end of the line. A spreadsheet may have put quotes around the name.
std::string_view take_name(std::string_view& rest, bool tabs) {
    rest = trim_start(rest);
    if (!tabs && rest.starts_with('"') && rest.find('"', 1) != std::string_view::npos) {
        rest.remove_prefix(1);
        return take_until(rest, '"');
    }
    const std::string_view name = tabs ? trim(take_until(rest, '\t')) : take_word(rest);
    const bool quoted = name.size() > 2 && name.starts_with('"') && name.ends_with('"');
    return quoted ? name.substr(1, name.size() - 2) : name;
}

// SIF has no header, and any sentence is a valid line. So a title is known by the blank line below it, by its
// spaces, and by a start that shares no word with the rest.
bool starts_with_title(Lines lines) {
    if (!lines.next_uncommented("#")) return false;
    std::string_view line = lines.text();
    if (line.find('\t') != std::string_view::npos || !lines.next() || !lines.text().empty()) return false;
    const std::string_view rest = lines.rest();
    const auto is_new = [&](std::string_view word) {
        return !word.empty() && word.size() < 100 && find_in_large(rest, word) == std::string_view::npos;
    };
    return lines.next_filled() && is_new(take_word(line)) && is_new(take_word(line));
}

// SIF lets further targets follow the first, but a table of triples may have a weight or a source there. That
// is suspected where every line has as many names, and believed where the fourth is never like the third.
enum class Extras { Targets, Doubtful, Notes };

std::string_view stem_of(std::string_view name) {
    if (parse_number(name)) return name.find_first_of(".eE") == std::string_view::npos ? "0" : "0.0";
    return name.substr(0, name.find_first_of("0123456789"));
}

Extras extras_of(Lines lines, bool tabs) {
    size_t rows = 0, width = 0;
    bool uniform = true, has_triples = false;
    std::string_view stem;
    while (lines.next_uncommented("#")) {
        std::vector<std::string_view> names;
        for (std::string_view rest = lines.text(); !rest.empty();) names.push_back(take_name(rest, tabs));
        has_triples |= names.size() == 3;
        if (names.size() < 4) continue;
        if (rows++ == 0) std::tie(width, stem) = std::pair(names.size(), stem_of(names[3]));
        if (names.size() != width) return Extras::Targets;
        const bool both_numbers = parse_number(names[3]) && stem.starts_with('0') && !parse_number(names[2]);
        uniform &= (both_numbers || (stem_of(names[3]) == stem && stem != names[3])) &&
                   stem_of(names[2]) != stem && stem_of(names[0]) != stem;
    }
    if (uniform && stem == "0.0") return Extras::Notes;
    if (rows < 2) return Extras::Targets;
    if (has_triples) return uniform ? Extras::Doubtful : Extras::Targets;
    return uniform ? Extras::Notes : Extras::Doubtful;
}

bool wants_all_targets(const Options& options, const Lines& start, bool tabs, Doubts& doubts) {
    if (const OptionalText choice = options.text("targets")) {
        if (!is_one_of(*choice, {"all", "first"})) options.reject("targets", "all or first");
        return is_one_of(*choice, {"all"});
    }
    const Extras extras = extras_of(start, tabs);
    if (extras != Extras::Targets)
        doubts.note(extras == Extras::Notes ? Doubt::FurtherNotes : Doubt::FurtherTargets);
    return extras != Extras::Notes;
}

bool has_only_relations_of_pathway_commons(Lines start, bool tabs) {
    while (start.next_uncommented("#")) {
        std::string_view rest = start.text();
        take_name(rest, tabs);
        const std::string_view relation = take_name(rest, tabs);
        if (!relation.empty() && !is_pathway_commons_relation(relation)) return false;
    }
    return true;
}

// Such a file is a table whose further columns are no targets.
bool has_sif_header(const Sample& sample) {
    return sample.header_kind == Sample::Header::Named &&
           sample.header->line == sample.table.sample_after(0)[0]->line &&
           named_ends(*sample.header) == std::pair<size_t, size_t>(0, 2) &&
           relation_column(*sample.header) == 1;
}

}  // namespace

void read_sif(Reading& reading) {
    if (reading.guess == nullptr) {
        const Guess guess(reading.text, reading.options, "edgelist");
        if (!guess.sample.table.sample_after(0).empty() && has_sif_header(guess.sample))
            return read_arc_list(reading, guess);
    }
    const bool tabs = has_tabs(reading.text);
    Lines lines(reading.text), start(lines_to_guess_from(reading.text));
    if (starts_with_title(start) && lines.next_uncommented("#") && start.next_uncommented("#"))
        reading.notify_of_title(lines.number() + 1);
    Doubts doubts;
    const bool all_targets = wants_all_targets(reading.options, start, tabs, doubts);
    const bool of_pathway_commons = has_only_relations_of_pathway_commons(start, tabs);

    GraphBuilder graph;
    const auto add_node = [&](std::string_view name) {
        const std::string_view line = lines.raw();
        const size_t first = name.data() - line.data(), end = first + name.size();
        if (tabs && ((first > 0 && line[first - 1] == ' ') || line.substr(end).starts_with(' ')))
            doubts.note(Doubt::SpacesAroundId, {in_quotes(name), std::to_string(lines.number())});
        return graph.add_node(name, name);
    };
    while (lines.next_uncommented("#")) {
        std::string_view rest = lines.text();
        const Node source = add_node(take_name(rest, tabs));
        const std::string_view relation = take_name(rest, tabs);
        if (!relation.empty() && trim(rest).empty()) {
            lines.fail("the relation " + in_quotes(relation) + " has no target",
                       "A line has one name, or three or more. Divide them by tabs if names have spaces.");
        }
        const bool two_way = of_pathway_commons && is_two_way_in_pathway_commons(relation);
        if (two_way) doubts.note(Doubt::TwoWayRelations, {in_quotes(relation)});
        while (!rest.empty()) {
            const std::string_view name = take_name(rest, tabs);
            if (name.empty()) continue;
            const Node target = add_node(name);
            two_way ? graph.add_two_way_edge(source, target, relation)
                    : graph.add_edge(source, target, relation);
            if (!all_targets) break;
        }
    }
    doubts.tell(reading);
    reading.emit({}, graph, true);
}

}  // namespace gm::formats
