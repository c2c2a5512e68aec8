// Rows of a collection, kept so that worker threads can read them while the backend fetches more.
#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "base/memory.hpp"
#include "pg/bridge/cursor.hpp"
#include "pg/bridge/kept_graph.hpp"

extern "C" {
#include "storage/buf.h"
}

namespace gm::pg {

// Workers read one while the backend writes the next, so they share no cache line.
class alignas(64) Batch {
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
        rows_.reserve(most_rows_);
        pins_.reserve(most_pins_ + 1);
        memory_.run([&] {
            while (!full() && (more = source())) CHECK_FOR_INTERRUPTS();
        });
        charge_->add(bytes_ - bytes_before);
        return more;
    }
    // A row without a key or without a graph is no part of the collection.
    void add(NullableDatum key, NullableDatum graph, size_t place);
    // The next row lies in this pinned buffer. Keeping a pin spares the copy, which is slow when another core
    // reads it. Call it inside guarded().
    void pin(Buffer buffer);

    bool full() const {
        return rows_.size() == most_rows_ || bytes_ >= most_bytes_ || pins_.size() > most_pins_;
    }
    void clear();
    // Call it on an empty batch, before filling that.
    void set_size(bool for_workers);
    bool is_for_workers() const { return for_workers_; }

private:
    static size_t pin_allowance();
    bool is_pinned(std::string_view bytes) const;
    KeptGraph* keep(Datum graph);
    std::string_view copy(std::string_view bytes);

    ScratchContext memory_;
    TextOutput print_key_;
    OptionalText excluded_;
    bool for_workers_ = false;
    size_t most_bytes_ = 0;
    size_t most_rows_ = 0;
    const size_t most_pins_ = pin_allowance();
    std::vector<Buffer> pins_;
    std::vector<Row> rows_;
    std::vector<std::shared_ptr<KeptGraph>> kept_;
    size_t bytes_ = 0;
    std::optional<MemoryCharge> charge_{std::in_place};
    // It outlasts clear(), since memory that is fresh from the system is slow to touch.
    std::unique_ptr<char[]> block_;
    size_t block_used_ = 0;
};

}  // namespace gm::pg
