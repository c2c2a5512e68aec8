#include "pg/index/free_space.hpp"

#include <algorithm>

namespace gm::pg {

FreeSpace::FreeSpace(Relation index, const Directory& directory)
    : index_(index), first_growing_(std::min(directory.fixed.first_draft, directory.fixed.next_stream)) {
    for (const StreamRef& list : directory.pending) also_growing_.push_back(list.id);

    std::vector<bool> used(page_count(index));
    for (const StreamRef& stream : directory.all_streams(index)) {
        const StreamPages pages(index, stream);
        for (const auto* blocks : {&pages.maps, &pages.data}) {
            for (const BlockNumber block : *blocks) {
                if (block >= used.size())
                    index_damaged(index, "page " + std::to_string(block) + " is missing");
                used[block] = true;
                end_of_used_ = std::max(end_of_used_, block + 1);
            }
        }
    }
    for (BlockNumber block = used.size() - 1; block > 0; --block) {
        if (!used[block]) free_.push_back(block);
    }
}

BlockNumber FreeSpace::place(const PageIdentity& identity, std::string_view payload) {
    const std::function<bool(uint64_t)> is_gone = [&](uint64_t stream) {
        return stream < first_growing_ && std::count(also_growing_.begin(), also_growing_.end(), stream) == 0;
    };
    while (!free_.empty()) {
        const BlockNumber block = free_.back();
        free_.pop_back();
        if (claim_page(index_, block, identity, payload, is_gone)) return block;
    }
    return add_page(index_, identity, payload);
}

size_t FreeSpace::count_below(BlockNumber limit) const {
    return std::count_if(free_.begin(), free_.end(), [&](BlockNumber block) { return block < limit; });
}

void FreeSpace::ignore_below(BlockNumber limit) {
    free_.resize(free_.size() - count_below(limit));
}

}  // namespace gm::pg
