#include "formats/guess/dialects.hpp"

#include <array>

#include "formats/guess/clues.hpp"

namespace gm::formats {
namespace {

using namespace clue;

// A dialect has this fit if the sample shows all of the clues.
template <Fit fit, bool (*... clues)(const Sample&)>
Fit when(const Sample& sample) {
    return (clues(sample) && ...) ? fit : Fit::None;
}

// For formats whose own syntax is the test.
template <Fit (*fit)(std::string_view, const Options&)>
Fit by_syntax(const Sample& sample) {
    return fit(sample.text, sample.options);
}

Fit by_matrix_shape(const Sample& sample) {
    return sample.matrix ? sample.matrix->fit : Fit::None;
}

// Of the dialects of edges that fit equally, the first wins.
// clang-format off
constexpr std::array kDialects = {
    Dialect{"SMILES", "smiles", by_syntax<fit_of_smiles>},
    Dialect{"matrix", "matrix", by_matrix_shape},
    Dialect{"LAD", "lad", by_syntax<fit_of_lad>},
    Dialect{"METIS", "metis", by_syntax<fit_of_metis>},

    Dialect{"Neo4j's nodes", "nodes", when<Fit::Clear, has_neo4j_ids>, {}, {.typed_header = true}},
    Dialect{"Netzschleuder's nodes", "nodes", when<Fit::Named, has_netzschleuder_index, is_unnamed>},
    Dialect{"ids and labels", "nodes", when<Fit::Clear, has_distinct_ids, has_labels_beside_ids>},
    Dialect{"ids and attributes", "nodes", when<Fit::Possible, has_distinct_ids, starts_with_ids_of_no_edges>},

    Dialect{"PSI-MITAB", "edgelist", when<Fit::Named, has_mitab_identifiers>, {}, {.gap = "-", .first_of = '|'}},
    Dialect{"BioGRID", "edgelist", when<Fit::Named, has_biogrid_names>, {}, {.gap = "-"}},
    Dialect{"Pathway Commons", "edgelist", when<Fit::Named, has_pathway_commons_names>, {},
            {.directed = true, .graph_list = ';', .is_two_way = is_two_way_in_pathway_commons}},
    Dialect{"Neo4j's relationships", "edgelist", when<Fit::Named, has_neo4j_ends>, {},
            {.directed = true, .typed_header = true}},
    Dialect{"KONECT, bipartite", "edgelist", when<Fit::Named, says_bipartite>, {.weight = 2}, {.sides_apart = true}},
    Dialect{"named columns", "edgelist", when<Fit::Named, names_the_ends>},
    Dialect{"KONECT", "edgelist", when<Fit::Named, has_konect_comment>, {.weight = 2}},

    Dialect{"SIF", "sif", when<Fit::Possible, has_no_header, has_words_apart_by_blanks, third_has<Third::Targets>>},
    Dialect{"lists of neighbours", "edgelist", when<Fit::Possible, has_no_header, has_rows_of_many_lengths>, {}, {},
            {"cannot tell whether the rows are edges or lists of neighbours",
             R"(Name the format adjlist, lad or metis, or choose the columns as in {"source": 1, "target": 2}.)"}},
    Dialect{"three names", "edgelist", when<Fit::Possible, third_has<Third::Unclear>>, {}, {},
            {"cannot tell whether the second or the third column holds the targets",
             R"(Name the format sif, or choose the columns as in {"source": 1, "target": 2}.)"}},
    Dialect{"source, relation, target", "edgelist", when<Fit::Possible, third_has<Third::Targets>>,
            {.target = 2, .edge_label = 1}},
    Dialect{"source, target, relation", "edgelist", when<Fit::Possible, third_has<Third::Relations>>, {.edge_label = 2}},
    Dialect{"source, target, weight", "edgelist", when<Fit::Possible, third_has<Third::Weights>>, {.weight = 2}},
    Dialect{"source, target", "edgelist", when<Fit::Possible, has_two_columns>},
};
// clang-format on

bool holds_edges(std::string_view format) {
    return format == "edgelist" || format == "sif";
}

// How well a dialect fits, given the format that the user named.
Fit score(const Dialect& dialect, const Sample& sample, std::string_view named) {
    if (named.empty() || named == dialect.format) return dialect.fit(sample);
    if (named != "csv" || !is_one_of(dialect.format, {"edgelist", "matrix", "nodes"})) return Fit::None;
    // A name such as "csv" says only how the cells are divided. The rows are then taken for edges, unless
    // they are clearly something else.
    const Fit fit = dialect.fit(sample);
    return dialect.format == "edgelist" || fit >= Fit::Clear ? fit : Fit::None;
}

}  // namespace

Guess::Guess(std::string_view text, const Options& options, std::string_view format) : sample(text, options) {
    Fit best = Fit::None;
    std::vector<std::string_view> formats;  // that fit so well
    for (const Dialect& each : kDialects) {
        const Fit fit = score(each, sample, format);
        if (fit > best) {
            best = fit;
            dialect = &each;
            formats.clear();
        }
        const std::string_view name = holds_edges(each.format) ? "edgelist" : each.format;
        if (fit == best && fit != Fit::None && std::ranges::count(formats, name) == 0)
            formats.push_back(name);
    }
    if (formats.size() > 1) {
        throw Error(
            sqlstate::kBadText, "cannot tell whether the format of this input is " + joined(formats, " or "),
            "Name the format, in the second argument of graph_read or with graphmatch-load --format.");
    }
    // A user who names the format is better served by its reader's errors.
    if (dialect == nullptr && !format.empty()) dialect = &kDialects.back();
}

bool is_two_way_in_pathway_commons(std::string_view relation) {
    return is_one_of(relation,
                     {"in-complex-with", "interacts-with", "neighbor-of", "reacts-with", "in-same-complex"});
}

bool is_pathway_commons_relation(std::string_view relation) {
    return is_two_way_in_pathway_commons(relation) ||
           (relation.starts_with("controls-") && relation.find("-of") != std::string_view::npos) ||
           is_one_of(relation, {"catalysis-precedes", "chemical-affects", "consumption-controlled-by",
                                "used-to-produce"});
}

}  // namespace gm::formats
