#include "pg/functions/scores.hpp"

#include "base/error.hpp"
#include "base/string_table.hpp"
#include "pg/bridge/cursor.hpp"
#include "pg/search/collection.hpp"

namespace gm::pg {
namespace {

// Sums of scores stay finite with room to spare.
constexpr double kGreatestScore = 1e100;

std::string select_scores(Oid relation) {
    for (const char* required : {"a", "b", "score"}) {
        if (guarded([&] { return get_attnum(relation, required); }) > 0) continue;
        throw Error(
            sqlstate::kUndefinedColumn,
            "scores table " + in_quotes(relation_name(relation)) + " has no column " + in_quotes(required),
            "It needs the columns (a text, b text, score float8). A view can give it those names.");
    }
    return "SELECT a::pg_catalog.text, b::pg_catalog.text, score::pg_catalog.float8 FROM " +
           qualified_relation_name(relation);
}

std::string id_text(OptionalText id) {
    return id ? in_quotes(*id) : "NULL";
}

double checked_score(std::optional<Datum> given, OptionalText ours, OptionalText theirs) {
    const double score = given ? DatumGetFloat8(*given) : -1;
    if (score >= 0 && score <= kGreatestScore) return score;
    throw Error(given ? sqlstate::kInvalidParameter : sqlstate::kNullValue,
                "score of " + id_text(ours) + " and " + id_text(theirs) + " must be from 0 to 1e100, not " +
                    (given ? number_text(score) : "NULL"),
                "Correct that row of the scores table. A greater score means more alike.");
}

// The rows that name a node that its graph lacks.
struct UnknownRows {
    uint64_t count = 0;
    uint64_t swapped = 0;  // that would fit with their two ids exchanged
    std::string example;

    void tell(uint64_t known) const {
        static OncePerStatement once;
        if (count == 0 || !once.spend()) return;
        notice(
            std::to_string(count) + " of " + std::to_string(count + known) +
                " scores are ignored, because they name a node that is not in its graph, such as " + example,
            swapped > known ? "The columns look swapped: column a must have the ids of the first graph, and "
                              "column b those of the second."
                            : "");
    }
};

}  // namespace

alignment::ScoreTable read_scores(Oid relation, const Graph& a, const Graph& b) {
    lock_named_relation(relation);
    const StringTable our_ids = a.id_table(), their_ids = b.id_table();
    const auto find = [](const StringTable& ids, OptionalText id) { return id ? ids.find(*id) : kNoNode; };
    std::vector<alignment::ScoredPair> pairs;
    UnknownRows unknown;
    for (Cursor rows(select_scores(relation)); rows.next();) {
        const OptionalText ours = rows.text(0), theirs = rows.text(1);
        const alignment::ScoredPair pair{find(our_ids, ours), find(their_ids, theirs),
                                         checked_score(rows.datum(2), ours, theirs)};
        if (pair.ours != kNoNode && pair.theirs != kNoNode) {
            pairs.push_back(pair);
            continue;
        }
        if (unknown.count++ == 0)
            unknown.example =
                pair.ours == kNoNode ? id_text(ours) + " in column a" : id_text(theirs) + " in column b";
        unknown.swapped += find(our_ids, theirs) != kNoNode && find(their_ids, ours) != kNoNode ? 1 : 0;
    }
    unknown.tell(pairs.size());

    alignment::ScoreTable table(std::move(pairs), a.node_count(), b.node_count());
    static OncePerStatement once;
    if (table.outscored() > 0 && once.spend()) {
        notice("some pairs of nodes have several scores, so the greatest of each is used and " +
                   std::to_string(table.outscored()) + " are ignored",
               "To combine them in another way, give a view with GROUP BY a, b.");
    }
    return table;
}

}  // namespace gm::pg
