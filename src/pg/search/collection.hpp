// A collection: the user's table or view, and which of its columns are the key and the graph.
#pragma once

#include <string>
#include <vector>

#include "pg/bridge/call.hpp"

namespace gm::pg {

class Collection {
public:
    // From the argument `collection`. Locks the relation until the transaction ends.
    explicit Collection(const Arguments& arguments);

    struct Column {
        std::string name;  // in the server's encoding
        AttrNumber number = InvalidAttrNumber;
        Oid type = InvalidOid;
    };

    Oid oid() const { return oid_; }
    char relkind() const { return relkind_; }
    const Column& key() const { return key_; }
    // Whether a constraint says so.
    bool key_is_unique() const { return key_is_unique_; }
    const Column& graph() const { return graph_; }

    // SQL that returns the key and the graph of every row, and then any further columns.
    std::string select_all(const char* more_columns = "") const;
    // SQL for the equality operator of the key's type, whatever the search path holds.
    std::string key_equality() const;

    struct Entry {
        std::string key;             // as the table spells it
        std::optional<Graph> graph;  // nothing for NULL
    };
    // Raises an error if no row has this key.
    Entry find(Datum key_text) const;

private:
    void find_graph_column(Relation relation, Oid graph_type);
    void find_key_column(Relation relation);

    Oid oid_;
    char relkind_ = 0;
    Column key_;
    bool key_is_unique_ = false;
    Column graph_;
};

// The relation that the argument `collection` names, not yet locked.
Oid collection_argument(const Arguments& arguments);

// The relation and then its descendants, which get the lock. A partition that is being detached counts as the
// planner has it.
std::vector<Oid> family_of(Oid relation, LOCKMODE mode);

// The rows of a table and its descendants, as the last VACUUM or ANALYZE saw them. An index that is built
// counts too.
double estimated_rows(Oid collection);

// The rows that the caller can see, and that have both a key and a graph.
int64_t count_graphs_in(Oid collection, AttrNumber key, AttrNumber graph);

// Locks a relation that a user named, and raises an error if it is gone.
void lock_named_relation(Oid relation, LOCKMODE mode = AccessShareLock);

}  // namespace gm::pg
