#include "formats/tables/doubts.hpp"

#include <array>

namespace gm::formats {
namespace {

struct Wording {
    Doubt doubt;
    std::string_view message;  // each {} stands for a value
    std::string_view hint{};
    std::string_view settled_by{};  // options, any of which makes the notice needless
};

constexpr std::string_view kHeaderHint = R"(The option "header" says which it is.)";
constexpr std::string_view kDirectedHint = R"(The option "directed" says which it is.)";
constexpr std::string_view kTargetsHint = R"(The option "targets" may be "all" or "first".)";

constexpr std::array kWordings = {
    Wording{Doubt::Header, "line {} is taken as a header, with the nodes in the columns {} and {}",
            kColumnsHint, "source target"},
    Wording{Doubt::NoHeader, "line {} is taken as an edge, not as a header", kHeaderHint, "header"},
    Wording{Doubt::Counts, "line {} is taken as the counts of nodes and edges",
            R"(If it is an edge, set the option "header" to false.)"},
    Wording{Doubt::NoCounts, "line {} is taken as an edge, not as the counts of nodes and edges", kHeaderHint,
            "header"},
    Wording{Doubt::RowNumbers, "the first column is taken as the numbers of the rows", kColumnsHint,
            "source target"},
    Wording{Doubt::NoRowNumbers, "the first column is taken as nodes, not as the numbers of the rows",
            kColumnsHint, "source target"},
    Wording{Doubt::SecondTable, "another table starts at line {}, and is not used"},
    Wording{Doubt::SpacesForTabs, "line {} has no tab, so it is divided at its spaces"},
    Wording{Doubt::CommentLikeEdge, "line {} is taken as a comment, not as an edge",
            "Put quotes around a name that starts with # or %."},
    Wording{Doubt::FurtherTargets, "what follows the third column is taken as further targets", kTargetsHint},
    Wording{Doubt::FurtherNotes, "what follows the third column is taken as notes on the edge, and not used",
            kTargetsHint},
    Wording{Doubt::NodesAlone, "the file is a table of nodes, so the graph has no edges",
            "Read it with its edges by graphmatch-load --nodes, or by graph_read_parts()."},
    Wording{Doubt::TwoSides, "the rows and the columns differ, so each of both is taken as a node"},
    Wording{Doubt::SidesNumberedApart,
            "the graph is bipartite, and each side has its own numbers, so the ids start with r and c"},

    Wording{Doubt::SpacesAroundId, "the spaces around {} at line {} are not taken as part of the id",
            "Put quotes around an id to keep its spaces."},
    Wording{Doubt::GapAsNode, "{} at line {} is taken as a node, not as a missing value",
            "Leave the cell empty for a node without an edge."},
    Wording{Doubt::IdsLikeNumbers, "{} and {} are taken as different nodes"},
    Wording{Doubt::IdSpaces, "nodes with the same id are taken as one, whatever their ID spaces"},
    Wording{Doubt::SeveralLabels, "{} at line {} is taken as one label, since a node has no more",
            "A table of groups can make it match each of its parts."},
    Wording{Doubt::DecimalComma, "the comma in {} at line {} is taken as decimal", kDecimalHint},
    Wording{Doubt::DecimalPoint, "the point in {} at line {} is taken as decimal", kDecimalHint},

    Wording{Doubt::UnusedColumns, "{} may give the edges a direction, a sign or a kind, which is not used",
            R"(See the options "directed", "edge_label" and "properties".)"},
    Wording{Doubt::UnnamedColumns, "there is no header, and what follows the third column is not used",
            R"(Choose the columns with the options "source", "target" and "edge_label".)", "source target"},
    Wording{Doubt::SaysDirected, "line {} speaks of a directed graph, but it is read as undirected",
            kDirectedHint, "directed"},
    Wording{Doubt::RelationInMiddle,
            "the relation stands between its ends, as in SIF, but the graph is read as undirected",
            kDirectedHint, "directed"},
    Wording{Doubt::TwoWayRelations, "{} has no direction in Pathway Commons, so it becomes an arc each way"},
    Wording{Doubt::OneTriangle,
            "only one triangle of the matrix is filled, so the graph is taken as directed", kDirectedHint,
            "directed"},
    Wording{Doubt::AnyNumberIsEdge, "every number but 0 is taken as an edge, whatever its size or sign",
            R"(The option "min_weight" sets a threshold, and "properties" keeps the weights.)", "min_weight"},
};

const Wording& wording_of(Doubt doubt) {
    return *std::ranges::find(kWordings, doubt, &Wording::doubt);
}

}  // namespace

void Doubts::note(Doubt doubt, std::initializer_list<std::string_view> values) {
    if (has(doubt)) return;
    std::string& message = messages_[doubt];
    std::string_view rest = wording_of(doubt).message;
    for (const std::string_view value : values) {
        (message += take_until(rest, '{')) += value;
        take_until(rest, '}');
    }
    message += rest;
}

void Doubts::tell(const Reading& reading) const {
    for (const auto& [doubt, message] : messages_) {
        const Wording& wording = wording_of(doubt);
        if (!reading.options.has_any(wording.settled_by)) reading.notify(message, wording.hint);
    }
}

}  // namespace gm::formats
