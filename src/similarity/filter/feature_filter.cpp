#include "similarity/filter/feature_filter.hpp"

#include <algorithm>
#include <limits>

#include "base/cancel.hpp"

namespace gm::similarity {
namespace {

// Reading one row's count takes about as long as adding up this many side by side. So the rows that are still
// in the running are listed only once they are that rare.
constexpr uint32_t kPlacesPerListedRow = 128;

// Calls visit(i) for each sum that is at least `least`, until it returns false. Nearly all blocks have none,
// which vector code finds out.
template <class Sum, class Visit>
bool for_each_at_least(std::span<const Sum> sums, uint64_t least, Visit visit) {
    constexpr size_t kBlock = 32;
    if (least > std::numeric_limits<Sum>::max()) return true;
    const auto bar = static_cast<Sum>(least);
    for (size_t first = 0; first < sums.size(); first += kBlock) {
        if (first + kBlock <= sums.size()) {
            Sum most = 0;
            for (size_t i = 0; i < kBlock; ++i) most = std::max(most, sums[first + i]);
            if (most < bar) continue;
        }
        for (size_t i = first; i < std::min(first + kBlock, sums.size()); ++i) {
            if (sums[i] >= bar && !visit(i)) return false;
        }
    }
    return true;
}

}  // namespace

// The sums of the rows of some classes. A row that cannot reach its need may be left with too low a sum.
template <class Sum>
class FeatureFilter::Sums {
public:
    Sums(FeatureIndex& index, std::vector<OpenClass>& open)
        : index_(index),
          open_(open),
          range_{index.places_of(open.front().number).first, index.places_of(open.back().number).last},
          least_need_(std::ranges::min(open, {}, &OpenClass::need).need) {}

    // Leaves open just the classes in which some row may have reached its need.
    void add_up(std::span<const Wanted> wanted) {
        for (const Wanted& each : wanted) unread_ += each.most;
        std::vector<List> lists, dense;
        // Colours are rarer than edges, and those than labels. Often the later kinds need no look-up at all.
        for (size_t next = 0; next < wanted.size() && has_hope(); lists.clear()) {
            for (const Kind kind = kind_of(wanted[next].key);
                 next < wanted.size() && kind_of(wanted[next].key) == kind && has_hope(); ++next) {
                if (const std::optional<FeatureIndex::Entry> entry = index_.find(wanted[next].key)) {
                    (entry->form == FeatureIndex::Form::Dense ? dense : lists)
                        .push_back({*entry, wanted[next].most});
                    found_ += wanted[next].most;
                }
                unread_ -= wanted[next].most;
            }
            cancellable_sort(lists, [](const List& a, const List& b) {
                return a.entry.list.size * b.most < b.entry.list.size * a.most;
            });
            add_lists(lists);
        }
        add_lists(dense);
        if (!has_hope()) return open_.clear();
        if (sums_.empty()) sums_.resize(range_.size());
        if (!is_listed_) return;
        auto row = listed_.begin();
        std::erase_if(open_, [&](const OpenClass& each) {
            const PlaceRange places = index_.places_of(each.number);
            while (row != listed_.end() && row->place < places.first) ++row;
            return row == listed_.end() || row->place >= places.last;
        });
    }

    std::span<const Sum> of(PlaceRange places) const {
        return std::span(sums_).subspan(places.first - range_.first, places.size());
    }

private:
    struct List {
        FeatureIndex::Entry entry;
        uint32_t most;
    };
    struct Listed {
        uint32_t place;
        uint64_t need;
    };

    // The most that any sum can still grow by.
    uint64_t to_come() const { return unread_ + found_; }
    bool has_hope() const { return is_listed_ ? !listed_.empty() : added_ + to_come() >= least_need_; }

    void add_lists(std::span<const List> lists) {
        for (const List& list : lists) {
            // Narrowing takes a pass over the sums, which a short list is not worth.
            if (is_listed_ || list.entry.list.size * kPlacesPerListedRow >= range_.size()) narrow();
            if (!has_hope()) return;
            if (sums_.empty()) sums_.resize(range_.size());
            if (is_listed_ && list.entry.form == FeatureIndex::Form::Dense) {
                for (const Listed& row : listed_)
                    sum_at(row.place) += std::min(index_.count_at(list.entry, row.place), list.most);
            } else {
                const uint32_t last = is_listed_ ? listed_.back().place + 1 : range_.last;
                index_.add_counts(list.entry, list.most, {range_.first, last}, sums_.data());
            }
            found_ -= list.most;
            added_ += list.most;
        }
        if (!lists.empty()) narrow();
    }

    // Lists the rows that can still reach their need, if they are few.
    void narrow() {
        if (is_listed_) {
            std::erase_if(listed_,
                          [&](const Listed& row) { return sum_at(row.place) + to_come() < row.need; });
            return;
        }
        if (sums_.empty() || to_come() >= least_need_) return;
        listed_.clear();
        is_listed_ = std::ranges::all_of(open_, [&](const OpenClass& each) {
            if (each.need > added_ + to_come()) return true;
            const PlaceRange places = index_.places_of(each.number);
            return for_each_at_least(of(places), each.need - to_come(), [&](uint32_t i) {
                listed_.push_back({places.first + i, each.need});
                return listed_.size() <= range_.size() / kPlacesPerListedRow + 1;
            });
        });
    }

    Sum& sum_at(uint32_t place) { return sums_[place - range_.first]; }

    FeatureIndex& index_;
    std::vector<OpenClass>& open_;
    const PlaceRange range_;
    const uint64_t least_need_;
    std::vector<Sum> sums_;  // empty until a list is read
    // What the wanted keys count for: those that are not looked up, those that are found, and those that are
    // added.
    uint64_t unread_ = 0, found_ = 0, added_ = 0;
    bool is_listed_ = false;
    std::vector<Listed> listed_;
};

std::span<const FeatureFilter::Wanted> FeatureFilter::sorted_wanted(unsigned sort) {
    if (wanted_[sort]) return *wanted_[sort];
    const Multiset keys = wanted(sort);
    std::vector<Wanted> list;
    for (const auto [key, most] : keys.entries()) list.push_back({static_cast<Key>(key), most});
    cancellable_sort(list, [](Wanted a, Wanted b) {
        return kind_of(a.key) != kind_of(b.key) ? kind_of(a.key) > kind_of(b.key) : a.key < b.key;
    });
    return wanted_[sort].emplace(std::move(list));
}

template <class Sum>
void FeatureFilter::pass_rows(FeatureIndex& index, std::span<const Wanted> keys, std::vector<OpenClass> open,
                              FilteredRows<double>& rows) {
    Sums<Sum> sums(index, open);
    sums.add_up(keys);
    // A search for the nearest rows raises its needs soonest if it starts with rows of the query's own size.
    const auto larger = std::ranges::find_if(open, [&](const OpenClass& each) {
        const RowFacts facts = index.classes()[each.number].facts;
        return feature_count(facts.nodes, facts.edges) >= query_size_;
    });
    std::reverse(open.begin(), larger);
    std::rotate(open.begin(), larger, open.end());
    for (const OpenClass& each : open) {
        poll_cancel();
        const SizeClass& size_class = index.classes()[each.number];
        const PlaceRange places = index.places_of(each.number);
        const std::span<const Sum> own = sums.of(places);
        for_each_at_least(own, need(size_class), [&](uint32_t i) {
            rows.passed.push_back({places.first + i, pass(size_class, own[i])});
            return true;
        });
    }
}

FilteredRows<double> FeatureFilter::rows_of(const Segment& segment) {
    FeatureIndex index(segment);
    FilteredRows<double> rows;
    std::array<std::vector<OpenClass>, kMostSorts> open;
    for (uint32_t number = 0; number < index.classes().size(); ++number) {
        const SizeClass& each = index.classes()[number];
        if (each.facts.has_features == 0) {
            for (uint32_t place = index.places_of(number).first; place < each.end; ++place)
                (each.facts.is_outdated() ? rows.outdated : rows.unjudged).push_back(index.row_at(place));
        } else if (const uint64_t least = need(each); least != kOutOfReach) {
            if (each.has_tallies == 0 && uses_facts_of_edges()) met_rows_of_older_version_ = true;
            open[sort_of(each)].push_back({number, least});
        }
    }
    for (unsigned sort = 0; sort < kMostSorts; ++sort) {
        if (open[sort].empty()) continue;
        // Narrow sums are several times as quick to add up and to look through.
        const std::span<const Wanted> keys = sorted_wanted(sort);
        uint64_t most = 0;
        for (const Wanted& each : keys) most += each.most;
        const auto pass_with = most <= UINT8_MAX    ? &FeatureFilter::pass_rows<uint8_t>
                               : most <= UINT16_MAX ? &FeatureFilter::pass_rows<uint16_t>
                                                    : &FeatureFilter::pass_rows<uint32_t>;
        (this->*pass_with)(index, keys, std::move(open[sort]), rows);
    }
    // Until here, `row` holds each row's place. Finding the row at a place may read a page, so that is done
    // only for those that have passed.
    std::erase_if(rows.passed, [&](const auto& each) { return each.bound > radius(); });
    const auto by_row = [](const auto& a, const auto& b) { return a.row < b.row; };
    cancellable_sort(rows.passed, by_row);
    for (auto& each : rows.passed) each.row = index.row_at(each.row);
    cancellable_sort(rows.passed, by_row);
    cancellable_sort(rows.unjudged);
    cancellable_sort(rows.outdated);
    return rows;
}

}  // namespace gm::similarity
