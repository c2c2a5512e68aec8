#include "pg/search/groups.hpp"

#include "base/error.hpp"
#include "base/string_table.hpp"
#include "pg/bridge/cursor.hpp"
#include "pg/bridge/pattern_datum.hpp"
#include "pg/search/collection.hpp"
#include "query/conditions/compile.hpp"
#include "query/conditions/rewrite.hpp"

extern "C" {
#include "utils/array.h"
}

namespace gm::pg {
namespace {

Cursor::Parameter text_array(const StringTable& texts) {
    const Datum array = guarded([&] {
        ArrayBuildState* state = initArrayResult(TEXTOID, CurrentMemoryContext, false);
        for (uint32_t i = 0; i < texts.size(); ++i) {
            CHECK_FOR_INTERRUPTS();
            accumArrayResult(state, Value(texts[i]).to_datum(), false, TEXTOID, CurrentMemoryContext);
        }
        return makeArrayResult(state, CurrentMemoryContext);
    });
    return {TEXTARRAYOID, array};
}

// SQL for the rows whose `column` is among the texts in $1. The inner SELECT hides the texts from the
// planner, which would spend longer weighing each one than it takes to look them up. It then uses an index if
// there is one, and otherwise a hash join.
std::string select_members(Oid groups, const char* column) {
    const auto has = [&](const char* name) { return guarded([&] { return get_attnum(groups, name); }) > 0; };
    for (const char* required : {"label", "group_id"}) {
        if (has(required)) continue;
        throw Error(
            sqlstate::kUndefinedColumn,
            "groups table " + in_quotes(relation_name(groups)) + " has no column " + in_quotes(required),
            "It needs the columns (label text, group_id text), and may have (cost float8).");
    }
    return std::string("SELECT label::pg_catalog.text, group_id::pg_catalog.text, ") +
           (has("cost") ? "cost" : "0") + "::pg_catalog.float8 FROM " + qualified_relation_name(groups) +
           " WHERE " + column + "::pg_catalog.text OPERATOR(pg_catalog.=) ANY " +
           "(SELECT pg_catalog.unnest((SELECT $1)))";
}

std::vector<GroupMember> read_members(Oid groups, const char* column, const StringTable& wanted) {
    std::vector<GroupMember> members;
    if (wanted.size() == 0) return members;
    for (Cursor rows(select_members(groups, column), {text_array(wanted)}); rows.next();) {
        const OptionalText label = rows.text(0);
        const OptionalText group = rows.text(1);
        if (!label || !group) continue;
        const std::optional<Datum> given_cost = rows.datum(2);
        const double cost = given_cost ? DatumGetFloat8(*given_cost) : 0;
        if (!(cost >= 0)) {
            throw Error(sqlstate::kInvalidParameter,
                        "cost of label " + in_quotes(*label) + " in group " + in_quotes(*group) +
                            " must be at least 0, not " + number_text(cost),
                        "Correct that row of the groups table.");
        }
        members.push_back({std::string(*label), std::string(*group), cost});
    }
    return members;
}

std::vector<GroupMember> members_near(const Graph& graph, Oid groups) {
    lock_named_relation(groups);
    StringTable labels;
    for (Label label = 1; label < graph.label_count(); ++label) labels.intern(graph.label_text(label));
    StringTable group_names;
    for (const GroupMember& member : read_members(groups, "label", labels)) group_names.intern(member.group);
    return read_members(groups, "group_id", group_names);
}

}  // namespace

Query make_query(Graph graph, const Arguments& arguments) {
    if (!arguments.has("groups")) return Query(std::move(graph), false);
    std::vector<GroupMember> members;
    if (!arguments.is_null("groups")) members = members_near(graph, arguments.oid("groups"));
    return Query(std::move(graph), arguments.boolean("directed"), members);
}

AnyQuery make_query(const Arguments& arguments, bool lists_edges) {
    if (arguments.type("query") != graphquery_type_in(arguments.extension_schema()))
        return make_query(Graph::copy_of(bytes_from(arguments.datum("query"))), arguments);
    pattern::Pattern pattern = pattern_from(arguments.datum("query"));
    std::vector<GroupMember> members;
    if (!arguments.is_null("groups"))
        members = members_near(pattern::named_labels(pattern), arguments.oid("groups"));
    const bool induced = arguments.has("induced") && arguments.boolean("induced");
    return pattern::compile(std::move(pattern), {arguments.boolean("directed"), induced, lists_edges},
                            members);
}

}  // namespace gm::pg
