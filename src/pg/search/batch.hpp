// Rows copied out of a collection, so that worker threads can read them while the backend fetches more.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "base/memory.hpp"
#include "pg/cursor.hpp"

namespace gm::pg {

struct Row {
    std::string_view key;
    std::string_view graph;        // for Graph::open()
    std::optional<uint64_t> note;  // what the index's filter said, if it saw this row
};

class Batch {
public:
    // The row with the key `excluded` is the query itself, and is left out.
    Batch(Oid key_type, OptionalText excluded) : print_key_(key_type), excluded_(excluded) {}

    const std::vector<Row>& rows() const { return rows_; }

    // Adds the rows that `source` gives to add(), until it returns false or the batch is full.
    // It runs inside one guarded(). Returns whether the source may have more.
    template <class Source>
    bool fill_from(Source source) {
        bool more = true;
        const size_t bytes_before = bytes_;
        rows_.reserve(kMostRows);
        memory_.run([&] {
            while (!full() && (more = source())) CHECK_FOR_INTERRUPTS();
        });
        charge_->add(bytes_ - bytes_before);
        return more;
    }
    void add(NullableDatum key, NullableDatum graph, std::optional<uint64_t> note);

    bool full() const { return rows_.size() == kMostRows || bytes_ >= most_bytes_; }
    void clear();

private:
    static constexpr size_t kMostRows = 2048;

    std::string_view copy(std::string_view bytes);

    ScratchContext memory_;
    TextOutput print_key_;
    OptionalText excluded_;
    // Small enough to stay in the cache between the copy and the search.
    const size_t most_bytes_ = std::min<size_t>(size_t{1} << 20U, memory_limit() / 16);
    std::vector<Row> rows_;
    size_t bytes_ = 0;
    std::optional<MemoryCharge> charge_{std::in_place};
    char* block_ = nullptr;
    size_t block_left_ = 0;
};

}  // namespace gm::pg
