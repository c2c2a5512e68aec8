#include "pg/search/batch.hpp"

#include <algorithm>
#include <cstring>

namespace gm::pg {

std::string_view Batch::copy(std::string_view bytes) {
    const size_t room = INTALIGN(bytes.size());
    const bool fits = room <= most_bytes_ - block_used_;
    char* to = fits ? &block_[block_used_] : static_cast<char*>(palloc(room));
    block_used_ += fits ? room : 0;
    return {to, bytes.copy(to, bytes.size())};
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
    const varlena* plain = detoast(graph.value);
    const std::string_view bytes(VARDATA_ANY(plain), VARSIZE_ANY_EXHDR(plain));
    rows_.push_back({key_text, plain == stored ? copy(bytes) : bytes, note});
    bytes_ += key_text.size() + bytes.size();
}

void Batch::clear() {
    rows_.clear();
    memory_.reset();
    charge_.emplace();
    bytes_ = 0;
    block_used_ = 0;
}

}  // namespace gm::pg
