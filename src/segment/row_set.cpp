#include "segment/row_set.hpp"

#include <roaring/roaring.h>

#include "base/bytes.hpp"

namespace gm {
namespace {

template <class Owner>
roaring_bitmap_t* roaring(const Owner& set) {
    return static_cast<roaring_bitmap_t*>(set.get());
}

}  // namespace

void RowSet::Free::operator()(void* set) const {
    roaring_bitmap_free(static_cast<roaring_bitmap_t*>(set));
}

RowSet::RowSet(std::span<const uint32_t> rows) : set_(roaring_bitmap_create()) {
    if (set_ == nullptr) throw std::bad_alloc();
    add(rows);
}

RowSet::RowSet(std::string_view bytes) {
    charge_.add(bytes.size());
    set_.reset(roaring_bitmap_portable_deserialize_safe(bytes.data(), bytes.size()));
    if (set_ == nullptr) ByteReader(bytes).fail("a set of rows is malformed");
}

std::string RowSet::bytes() const {
    std::string bytes(roaring_bitmap_portable_size_in_bytes(roaring(set_)), '\0');
    roaring_bitmap_portable_serialize(roaring(set_), bytes.data());
    return bytes;
}

uint64_t RowSet::size() const {
    return roaring_bitmap_get_cardinality(roaring(set_));
}

bool RowSet::empty() const {
    return roaring_bitmap_is_empty(roaring(set_));
}

bool RowSet::contains(uint32_t row) const {
    return roaring_bitmap_contains(roaring(set_), row);
}

void RowSet::copy_to(std::vector<uint32_t>& rows) const {
    rows.resize(size());
    if (!rows.empty()) roaring_bitmap_to_uint32_array(roaring(set_), rows.data());
}

std::vector<uint32_t> RowSet::rows() const {
    std::vector<uint32_t> rows;
    copy_to(rows);
    return rows;
}

// A row takes two bytes at most, and as much again while its container grows.
void RowSet::add(std::span<const uint32_t> rows) {
    const uint64_t before = size();
    if (!rows.empty()) roaring_bitmap_add_many(roaring(set_), rows.size(), rows.data());
    charge_.add((size() - before) * sizeof(uint32_t));
}

void RowSet::intersect(const RowSet& other) {
    roaring_bitmap_and_inplace(roaring(set_), roaring(other.set_));
}

}  // namespace gm
