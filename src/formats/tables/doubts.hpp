// All that a reader of tables may have to tell of a guess, in one list with its wording.
#pragma once

#include <initializer_list>
#include <map>
#include <string>

#include "formats/reading.hpp"

namespace gm::formats {

// In the order in which they are told.
enum class Doubt : uint8_t {
    // Of the layout
    Header,
    NoHeader,
    Counts,
    NoCounts,
    RowNumbers,
    NoRowNumbers,
    SecondTable,
    SpacesForTabs,
    CommentLikeEdge,
    FurtherTargets,
    FurtherNotes,
    NodesAlone,
    TwoSides,
    SidesNumberedApart,
    // Of ids and values
    SpacesAroundId,
    GapAsNode,
    IdsLikeNumbers,
    IdSpaces,
    SeveralLabels,
    DecimalComma,
    DecimalPoint,
    // Of what is not used
    UnusedColumns,
    UnnamedColumns,
    SaysDirected,
    RelationInMiddle,
    TwoWayRelations,
    OneTriangle,
    AnyNumberIsEdge,
};

class Doubts {
public:
    // Keeps the first case of each doubt. The values fill the gaps in its message.
    void note(Doubt doubt, std::initializer_list<std::string_view> values = {});
    void note_line(Doubt doubt, size_t line) {
        if (!has(doubt)) note(doubt, {std::to_string(line)});
    }
    bool has(Doubt doubt) const { return messages_.contains(doubt); }

    // Raises a notice for each, unless an option has settled it.
    void tell(const Reading& reading) const;

private:
    std::map<Doubt, std::string> messages_;
};

inline constexpr const char* kColumnsHint =
    R"(Choose the columns with the options "source", "target" and "header".)";
inline constexpr const char* kDecimalHint =
    R"(Set the option "decimal" to "." or ",", and the other marks thousands.)";

}  // namespace gm::formats
