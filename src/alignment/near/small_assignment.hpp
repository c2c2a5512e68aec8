// An assignment of the greatest gain in a small square matrix, kept up by the Hungarian method as the gains
// change. It is a plain value that a search copies at each level, and it works on whole rows with vector
// code.
//
// Each row and each column has a *price*, and the two prices of a pair add up to its gain or more. The excess
// is its *slack*. So the sum of all prices is a bound. Only its distance from the gain that is wanted is
// kept, as `room`, and the work ends as soon as that is negative.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <utility>

namespace gm::alignment {

using Lanes = int16_t __attribute__((vector_size(16)));
inline constexpr size_t kLanes = 8;

inline Lanes in_all_lanes(int value) {
    return Lanes{} + static_cast<int16_t>(value);
}
inline Lanes lesser(Lanes a, Lanes b) {
    return a < b ? a : b;
}
inline Lanes greater(Lanes a, Lanes b) {
    return a > b ? a : b;
}

template <class Combine>
int fold_lanes(Lanes lanes, Combine combine) {
    lanes = combine(lanes, __builtin_shufflevector(lanes, lanes, 4, 5, 6, 7, 0, 1, 2, 3));
    lanes = combine(lanes, __builtin_shufflevector(lanes, lanes, 2, 3, 0, 1, 6, 7, 4, 5));
    return combine(lanes, __builtin_shufflevector(lanes, lanes, 1, 0, 3, 2, 4, 5, 6, 7))[0];
}

// A number for each column, or for each row.
template <size_t kWidth>
struct Line {
    static constexpr size_t kParts = kWidth / kLanes;

    int16_t& operator[](size_t i) { return numbers[i]; }
    int16_t operator[](size_t i) const { return numbers[i]; }
    Lanes part(size_t i) const {
        Lanes lanes;
        std::memcpy(&lanes, &numbers[i * kLanes], sizeof lanes);
        return lanes;
    }
    void set_part(size_t i, Lanes lanes) { std::memcpy(&numbers[i * kLanes], &lanes, sizeof lanes); }

    alignas(Lanes) std::array<int16_t, kWidth> numbers;
};

template <size_t kWidth>
class SmallAssignment {
public:
    using Numbers = Line<kWidth>;
    static constexpr int16_t kNone = -1;
    static constexpr int16_t kBarredGain = -12000;
    // A path's length shares 15 bits with its column, so a greater room cannot be used up exactly.
    static constexpr int kMostRoom = 126;

    // The caller then sets all gains and prices. No slack may be negative.
    void start(size_t size, int room) {
        head_.size = size;
        head_.room = room;
        head_.column_of.numbers.fill(kNone);
        head_.row_of.numbers.fill(kNone);
        head_.column_prices.numbers.fill(0);
        for (size_t column = 0; column < kWidth; ++column) {
            head_.tags[column] = static_cast<int16_t>(column);
            head_.closed[column] = column < size ? 0 : INT16_MAX;
        }
    }
    void copy(const SmallAssignment& other) {
        head_ = other.head_;
        std::copy_n(other.gains_.begin(), head_.size, gains_.begin());
    }

    int room() const { return head_.room; }
    Numbers& gains(size_t row) { return gains_[row]; }
    Numbers& row_prices() { return head_.row_prices; }
    Numbers& column_prices() { return head_.column_prices; }
    int column_of(size_t row) const { return head_.column_of[row]; }
    int row_of(size_t column) const { return head_.row_of[column]; }
    bool is_closed(size_t column) const { return head_.closed[column] != 0; }
    bool is_fixed(size_t row) const { return column_of(row) != kNone && is_closed(column_of(row)); }

    // The row keeps its column for good, and the pair turns out to gain `less` than was counted.
    void fix(size_t row, int less) {
        head_.closed[column_of(row)] = INT16_MAX;
        head_.room -= less;
    }

    // Gives a row the least price that its gains allow. It must follow any rise of one of them.
    void reprice(size_t row) {
        Lanes least = in_all_lanes(INT16_MAX);
        for (size_t i = 0; i < Numbers::kParts; ++i) {
            const Lanes closed = head_.closed.part(i);
            least = lesser(least, closed != 0 ? closed : slacks(row, i));
        }
        const int slack = fold_lanes(least, lesser);
        head_.row_prices[row] -= slack;
        head_.room -= slack;
        release_if_slack(row);
    }

    // It must follow a fall of the gain at the row's own column.
    void release_if_slack(size_t row) {
        const int column = column_of(row);
        if (column == kNone || head_.row_prices[row] + head_.column_prices[column] == gains_[row][column])
            return;
        head_.column_of[row] = head_.row_of[column] = kNone;
        head_.tags[column] = static_cast<int16_t>(column);
    }

    // Gives each row a column. Returns false instead once the room has run out.
    bool complete() {
        for (size_t row = 0; row < head_.size && head_.room >= 0; ++row) {
            if (column_of(row) == kNone) augment(row);
        }
        return head_.room >= 0;
    }

    // How many columns the row could take without using up the room.
    int choices(size_t row) const {
        Lanes count{};
        for (size_t i = 0; i < Numbers::kParts; ++i)
            count -= greater(slacks(row, i), head_.closed.part(i)) <= in_all_lanes(head_.room);
        return fold_lanes(count, [](Lanes a, Lanes b) { return a + b; });
    }

private:
    static constexpr int16_t kTakenTag = 128;
    static_assert(kWidth <= kTakenTag && kWidth % kLanes == 0);

    Lanes slacks(size_t row, size_t part) const {
        return in_all_lanes(head_.row_prices[row]) + head_.column_prices.part(part) - gains_[row].part(part);
    }

    // Dijkstra's search for the nearest free column. A column's *key* is its distance and then its tag, so
    // the least key names the next column, and prefers a free one.
    void augment(size_t start) {
        Numbers keys, from, done = head_.closed;
        keys.numbers.fill(INT16_MAX);
        from.numbers.fill(0);
        std::array<int16_t, kWidth> reached;  // keys
        size_t count = 0;
        int length = 0, column = 0;
        for (int row = static_cast<int>(start); row != kNone; row = row_of(column)) {
            Lanes least = in_all_lanes(INT16_MAX);
            for (size_t i = 0; i < Numbers::kParts; ++i) {
                const Lanes distance = lesser(greater(slacks(row, i), Lanes{}) + in_all_lanes(length),
                                              in_all_lanes(kMostRoom + 1));
                const Lanes key = greater(distance << 8 | head_.tags.part(i), done.part(i));
                from.set_part(i, key < keys.part(i) ? in_all_lanes(row) : from.part(i));
                keys.set_part(i, lesser(key, keys.part(i)));
                least = lesser(least, greater(keys.part(i), done.part(i)));
            }
            const int key = fold_lanes(least, lesser);
            length = key >> 8;
            column = key % kTakenTag;
            if (length > head_.room) {
                head_.room = -1;
                return;
            }
            reached[count++] = static_cast<int16_t>(key);
            // The whole vector is written to set one lane, since storing the lane alone would stall the next
            // load.
            const size_t part = column / kLanes;
            const Lanes is_column = Lanes{0, 1, 2, 3, 4, 5, 6, 7} == in_all_lanes(column % kLanes);
            done.set_part(part, done.part(part) | (is_column & INT16_MAX));
        }
        head_.room -= length;
        head_.row_prices[start] -= length;
        for (size_t i = 0; length > 0 && i + 1 < count; ++i) {
            const int each = reached[i] % kTakenTag, change = length - (reached[i] >> 8);
            head_.column_prices[each] += change;
            head_.row_prices[row_of(each)] -= change;
        }
        head_.tags[column] |= kTakenTag;
        while (column != kNone) {
            const int16_t row = head_.row_of[column] = from[column];
            column = std::exchange(head_.column_of[row], column);
        }
    }

    struct Head {
        Numbers row_prices, column_prices;
        Numbers column_of, row_of;
        Numbers tags;    // each column's number, and kTakenTag if a row has it
        Numbers closed;  // INT16_MAX for a column that is fixed or beyond the size, and else 0
        size_t size;
        int room;
    } head_;
    std::array<Numbers, kWidth> gains_;
};

}  // namespace gm::alignment
