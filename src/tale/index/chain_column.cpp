#include "tale/index/chain_column.hpp"

#include "base/bytes.hpp"
#include "base/cancel.hpp"

namespace gm::tale {

ChainColumn::ChainColumn(const Segment& segment) : starts_(size_t{segment.row_count()} + 1) {
    const std::optional<Extent> value = segment.find(kChainColumnKey);
    if (!value) return;
    bytes_ = segment.read(*value);
    ByteReader in(bytes_);
    for (uint32_t row = 0; row < segment.row_count(); ++row)
        starts_[row + 1] = starts_[row] + in.varint_below(bytes_.size()) * sizeof(Letter);
    if (starts_.back() != in.rest().size()) in.fail("the chains have the wrong length");
    for (size_t& start : starts_) start += bytes_.size() - in.rest().size();
}

void ChainColumnBuilder::add(uint32_t row, std::span<const Letter> letters) {
    poll_cancel();
    lengths_.append(row - rows_, '\0');
    rows_ = row + 1;
    append_varint(lengths_, letters.size());
    letters_.append(reinterpret_cast<const char*>(letters.data()), letters.size_bytes());
}

void ChainColumnBuilder::add(uint32_t row, const Graph& graph) {
    chain_.read(graph, true);
    add(row, chain_.is_chain() ? chain_.letters() : std::span<const Letter>());
}

void ChainColumnBuilder::absorb(const Segment& segment, std::span<const uint32_t> new_rows) {
    const ChainColumn column(segment);
    for (uint32_t row = 0; row < new_rows.size(); ++row) {
        if (new_rows[row] != kDroppedRow) add(new_rows[row], column.letters(row));
    }
}

void ChainColumnBuilder::finish(SegmentWriter& writer) const {
    if (letters_.empty()) return;
    writer.put(kChainColumnKey, lengths_);
    writer.extend(letters_);
}

}  // namespace gm::tale
