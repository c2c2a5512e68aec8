// Writes the bytes of a jsonb.
//
// PostgreSQL's own jsonb builder may only run on the backend's thread, and takes longer than the search of a
// small graph. The layout is that of utils/jsonb.h, which is stored on disk and so does not change.
#pragma once

#include <cstring>
#include <string>

#include "base/cancel.hpp"
#include "base/error.hpp"
#include "graph/graph.hpp"
#include "pg/bridge/postgres.hpp"

extern "C" {
#include "utils/jsonb.h"
}

namespace gm::pg {

// A number for add_numeric(), in the current memory context. Call it inside guarded().
inline std::string_view numeric_bytes(const std::string& digits) {
    const char* numeric = DatumGetPointer(DirectFunctionCall3(
        numeric_in, CStringGetDatum(digits.c_str()), ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
    return {numeric, VARSIZE(numeric)};
}

// Appends an array or an object: a header, an entry for each member, and then the members.
class JsonbWriter {
public:
    // An object's members are its keys, shorter ones first and then by bytes, followed by their values.
    JsonbWriter(std::string& out, uint32_t kind, size_t size) : out_(out) {
        const size_t header_at = INTALIGN(out.size());
        entries_at_ = header_at + sizeof(uint32_t);
        data_at_ = member_at_ = entries_at_ + (kind == JB_FOBJECT ? 2 * size : size) * sizeof(JEntry);
        out.resize(data_at_);
        store(header_at, kind | size);
    }

    // Nothing becomes null.
    void add_text(OptionalText text) {
        if (text) out_ += *text;
        end_member(text ? JENTRY_ISSTRING : JENTRY_ISNULL);
    }
    void add_id(const Graph& graph, Node node) {
        Graph::Digits digits;
        add_text(graph.id(node, digits));
    }
    // A whole numeric, with its header.
    void add_numeric(std::string_view bytes) {
        out_.resize(INTALIGN(out_.size()));
        out_ += bytes;
        end_member(JENTRY_ISNUMERIC);
    }

    // The member is all that has been appended since the one before.
    void end_member(uint32_t type) {
        poll_cancel();
        if (out_.size() > JENTRY_OFFLENMASK) {
            throw Error(sqlstate::kLimitExceeded, "the ids of a match are more than a jsonb can hold",
                        "Use shorter node ids or a smaller query.");
        }
        const bool has_offset = members_ % JB_OFFSET_STRIDE == 0;
        const size_t extent =
            has_offset ? (out_.size() - data_at_) | JENTRY_HAS_OFF : out_.size() - member_at_;
        store(entries_at_ + members_++ * sizeof(JEntry), type | extent);
        member_at_ = out_.size();
    }

private:
    void store(size_t at, uint32_t word) { std::memcpy(&out_[at], &word, sizeof word); }

    std::string& out_;
    size_t entries_at_;
    size_t data_at_;
    size_t member_at_;
    size_t members_ = 0;
};

}  // namespace gm::pg
