// A segment: the immutable part of an index that covers one batch of graphs, its rows, numbered from 0.
// It maps sorted 64-bit keys to byte strings, whose meaning is up to the operator class.
//
// Layout: the values back to back; a (key, start of value) entry for each key; every 512th key again,
// so that a look-up reads few pages; and a footer with the counts.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graph/graph.hpp"

namespace gm {

// Where a segment's bytes lie. In the server that is index pages, which only the backend's thread may read.
class ByteSource {
public:
    virtual ~ByteSource() = default;
    virtual uint64_t size() const = 0;
    virtual void read(uint64_t offset, std::span<char> into) const = 0;
};

class StringSource final : public ByteSource {
public:
    explicit StringSource(std::string bytes) : bytes_(std::move(bytes)) {}
    uint64_t size() const override { return bytes_.size(); }
    void read(uint64_t offset, std::span<char> into) const override {
        bytes_.copy(into.data(), into.size(), offset);
    }

private:
    std::string bytes_;
};

// The place of a value, or of a part of one. Only what is then read costs anything.
struct Extent {
    uint64_t offset = 0;
    uint64_t size = 0;

    // Raises an error if the part does not lie inside.
    Extent part(uint64_t from, uint64_t length) const;
};

struct RowRange {
    uint32_t first;
    uint32_t last;  // one past the end

    uint32_t size() const { return last - first; }
};

class Segment {
public:
    explicit Segment(const ByteSource& source);

    uint32_t row_count() const { return rows_; }
    uint32_t key_count() const { return keys_; }
    // The rows that the reader cares for, at first all. The path index's filters pass no others, and
    // save work that way. Other filters ignore it.
    RowRange window() const { return window_; }
    Segment with_window(RowRange rows) const;

    std::optional<Extent> find(uint64_t key) const;
    // Visits the keys from `first` to `last`, both included, in order.
    void for_each(const std::function<void(uint64_t key, Extent value)>& visit, uint64_t first = 0,
                  uint64_t last = UINT64_MAX) const;

    std::string read(Extent extent) const;
    void read(Extent extent, char* into) const;

private:
    uint64_t number_at(uint64_t offset) const;
    uint32_t lower_bound(uint64_t key) const;
    std::pair<uint64_t, Extent> entry(uint32_t number) const;

    const ByteSource& source_;
    uint32_t rows_ = 0;
    uint32_t keys_ = 0;
    RowRange window_{};
    uint64_t entries_at_ = 0;
    uint64_t fences_at_ = 0;
};

class SegmentWriter {
public:
    using Sink = std::function<void(std::string_view)>;

    explicit SegmentWriter(Sink sink) : sink_(std::move(sink)) {}

    // Keys must ascend.
    void put(uint64_t key, std::string_view value);
    // Adds to the end of the last value, so that a long one need not be in memory whole.
    void extend(std::string_view more);
    void finish(uint32_t rows);

private:
    Sink sink_;
    std::string entries_;
    std::string fences_;
    uint32_t keys_ = 0;
    uint64_t last_key_ = 0;
    uint64_t written_ = 0;
};

inline constexpr uint32_t kDroppedRow = UINT32_MAX;

// What an operator class gives the access method: a way to make a segment from graphs or from other segments.
// Rows arrive in ascending order, whether added or absorbed.
class SegmentBuilder {
public:
    virtual ~SegmentBuilder() = default;

    virtual void add(uint32_t row, const Graph& graph) = 0;
    // Takes in what `segment` knows of its row r as the row new_rows[r], unless that is kDroppedRow.
    virtual void absorb(const Segment& segment, std::span<const uint32_t> new_rows) = 0;
    // The most memory that the builder will hold, finish() included, if nothing more is added.
    virtual size_t memory_needed() const = 0;
    // Puts every key. The caller then finishes the writer.
    virtual void finish(SegmentWriter& writer) = 0;
};

// Finishes a builder that holds `rows` rows into memory.
StringSource finish_in_memory(SegmentBuilder& builder, uint32_t rows);

}  // namespace gm
