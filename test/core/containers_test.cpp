// The shared bit set, hash table and step budget, against the standard containers.
#include <gtest/gtest.h>

#include <map>
#include <numeric>
#include <set>

#include "base/bit_set.hpp"
#include "base/hash_table.hpp"
#include "base/random.hpp"
#include "base/step_budget.hpp"

namespace gm::test {
namespace {

using Members = std::set<uint32_t>;

Members members_where(size_t capacity, const std::function<bool(uint32_t)>& holds) {
    Members members;
    for (uint32_t number = 0; number < capacity; ++number) {
        if (holds(number)) members.insert(number);
    }
    return members;
}

template <class Set>
void expect_members(const Set& set, const Members& expected) {
    std::vector<uint32_t> listed;
    set.for_each([&](uint32_t member) { listed.push_back(member); });
    ASSERT_EQ(listed, std::vector(expected.begin(), expected.end()));
    ASSERT_EQ(members_where(set.capacity(), [&](uint32_t number) { return set.contains(number); }), expected);
    ASSERT_EQ(set.count(), expected.size());
    ASSERT_EQ(set.empty(), expected.empty());
    ASSERT_EQ(set.least(), expected.empty() ? Set::kNoMember : *expected.begin());
    ASSERT_EQ(set.greatest(), expected.empty() ? Set::kNoMember : *expected.rbegin());
}

// Both sets start empty.
template <class Set, class Other>
void check_operations(Set set, Other other) {
    Random random(set.capacity());
    Members ours;
    for (int round = 0; round < 2000 && !testing::Test::HasFailure(); ++round) {
        const double density = random.unit() * random.unit();
        const Members theirs =
            members_where(set.capacity(), [&](uint32_t) { return random.chance(density); });
        other.clear();
        for (uint32_t number = 0; number < set.capacity(); ++number)
            other.add(number, theirs.contains(number));

        const auto combined = [&](auto with) {
            return members_where(set.capacity(), [&](uint32_t number) {
                return with(ours.contains(number), theirs.contains(number));
            });
        };
        const Members common = combined(std::logical_and<>());
        EXPECT_EQ(set.count_common(other), common.size());
        EXPECT_EQ(set.intersects(other), !common.empty());
        EXPECT_EQ(set == other, ours == theirs);

        const uint32_t number = random.below(set.capacity());
        const uint32_t end = random.below(set.capacity() + 1);
        switch (random.below(11)) {
            case 0:
                set &= other, ours = common;
                break;
            case 1:
                set |= other, ours = combined(std::logical_or<>());
                break;
            case 2:
                set ^= other, ours = combined(std::not_equal_to<>());
                break;
            case 3:
                set -= other, ours = combined(std::greater<>());
                break;
            case 4:
                set.assign(other), ours = theirs;
                break;
            case 5:
                set.add(number), ours.insert(number);
                break;
            case 6:
                set.remove(number), ours.erase(number);
                break;
            case 7:
                set.toggle(number);
                if (ours.erase(number) == 0) ours.insert(number);
                break;
            case 8:
                ours.erase(set.least()), set.remove_least();
                break;
            case 9:
                set.add_below(end), ours.merge(members_where(end, [](uint32_t) { return true; }));
                break;
            default:
                set.assign_below(end);
                ours = members_where(end, [](uint32_t) { return true; });
        }
        expect_members(set, ours);
    }
}

TEST(BitSet, EveryKindAgreesWithStdSet) {
    check_operations(BitSet<1>(), BitSet<1>());
    check_operations(BitSet<2>(), BitSet<2>());
    check_operations(BitSet<4>(), DynamicBitSet(256));
    BitMatrix matrix;
    matrix.reset(3, 130);
    check_operations(DynamicBitSet(130), matrix[1]);
    matrix.reset(3, 130);
    check_operations(matrix[1], DynamicBitSet(130));
    EXPECT_TRUE(matrix[0].empty());
    EXPECT_TRUE(matrix[2].empty());
}

TEST(BitSet, FixedSetsAreValues) {
    const auto range = [](size_t first, size_t last) {
        return BitSet<2>::below(last) - BitSet<2>::below(first);
    };
    expect_members(range(60, 66) & range(63, 128), {63, 64, 65});
    expect_members(range(0, 1) | range(127, 128), {0, 127});
    expect_members(ConstBitRow(range(62, 65) ^ range(63, 66)), {62, 65});
    expect_members(BitSet<2>::only(100), {100});
    expect_members(range(63, 66).without_least(), {64, 65});
    static_assert(std::is_trivially_copyable_v<BitSet<2>> && sizeof(BitSet<2>) == 16);
    static_assert(!std::is_copy_assignable_v<BitRow>);
}

TEST(BitSet, AnyOfStopsAtTheFirstHit) {
    uint32_t seen = 0;
    EXPECT_TRUE(BitSet<2>::below(100).any_of([&](uint32_t member) { return ++seen, member == 70; }));
    EXPECT_EQ(seen, 71U);
}

TEST(HashTable, AgreesWithStdMapAndKeepsTheOrderOfArrival) {
    struct Entry {
        uint64_t key;
        int count = 0;
    };
    Random random(1);
    HashTable<Entry> table;
    for (const unsigned shift : {0U, 20U, 48U}) {
        table.clear();
        std::map<uint64_t, int> counts;
        std::vector<uint64_t> arrivals;
        for (int round = 0; round < 20000; ++round) {
            const uint64_t key = uint64_t{random.below(10000)} << shift;
            ASSERT_EQ(table.find(key) != nullptr, counts.contains(key));
            if (!counts.contains(key)) arrivals.push_back(key);
            ASSERT_EQ(++table[key].count, ++counts[key]);
        }
        ASSERT_TRUE(std::ranges::equal(table.entries(), arrivals, {}, &Entry::key));
        table.truncate(100);
        for (size_t i = 0; i < arrivals.size(); ++i)
            ASSERT_EQ(table.find(arrivals[i]), i < 100 ? &table.entries()[i] : nullptr);
    }
}

TEST(HashTable, FindsEntriesWhoseKeysChange) {
    Random random(2);
    std::vector<uint64_t> keys(40);
    std::iota(keys.begin(), keys.end(), 0);
    const auto key_of = [&](uint32_t number) { return keys[number]; };
    // With few distinct hashes, entries often stand far from their own slots.
    const auto hash_of = [&](uint32_t number) { return key_of(number) % 23; };
    HashIndex index;
    index.assign(keys.size(), hash_of);
    for (int round = 0; round < 5000; ++round) {
        const uint64_t key = random.below(100);
        const size_t holder = std::ranges::find(keys, key) - keys.begin();
        ASSERT_EQ(index.find(key % 23, [&](uint32_t number) { return key_of(number) == key; }),
                  holder < keys.size() ? holder : HashIndex::kAbsent);
        const uint32_t changed = random.below(keys.size());
        const auto change = [&] { keys[changed] = key; };
        if (holder == keys.size()) index.change_key(changed, change, hash_of);
    }
}

TEST(StepBudget, IsExhaustedOnlyPastItsLimit) {
    StepBudget budget(10);
    budget.spend(4);
    EXPECT_EQ(budget.left(), 6);
    budget.spend(6);
    EXPECT_FALSE(budget.exhausted());
    budget.spend(5);
    EXPECT_TRUE(budget.exhausted());
    EXPECT_EQ(budget.used(), 15);
    EXPECT_EQ(budget.left(), 0);
    budget.grant(8);
    EXPECT_EQ(budget.left(), 3);
}

}  // namespace
}  // namespace gm::test
