#include "pg/search/batch.hpp"

#include <algorithm>
#include <cstring>

namespace gm::pg {

std::string_view Batch::copy(std::string_view bytes) {
    constexpr size_t kBlockBytes = 64 * 1024;
    const size_t room = INTALIGN(bytes.size());
    if (room > block_left_) {
        block_left_ = std::max(room, kBlockBytes);
        block_ = static_cast<char*>(palloc(block_left_));
    }
    const std::string_view copied(block_, bytes.copy(block_, bytes.size()));
    block_ += room;
    block_left_ -= room;
    return copied;
}

void Batch::add(NullableDatum key, NullableDatum graph, std::optional<uint64_t> note) {
    if (graph.isnull) return;
    if (key.isnull) {
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("a row of the collection has a null key"), errhint("Give every graph a graph_id."));
    }
    const std::string_view key_text = copy(print_key_(key.value));
    if (key_text == excluded_) return;

    auto* stored = reinterpret_cast<varlena*>(DatumGetPointer(graph.value));
    const varlena* plain = pg_detoast_datum_packed(stored);
    const std::string_view bytes(VARDATA_ANY(plain), VARSIZE_ANY_EXHDR(plain));
    rows_.push_back({key_text, plain == stored ? copy(bytes) : bytes, note});
    bytes_ += key_text.size() + bytes.size();
}

void Batch::clear() {
    rows_.clear();
    memory_.reset();
    charge_.emplace();
    bytes_ = 0;
    block_left_ = 0;
}

}  // namespace gm::pg
