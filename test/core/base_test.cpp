#include <gtest/gtest.h>

#include <atomic>
#include <csignal>
#include <vector>

#include "base/cancel.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/utf8.hpp"
#include "segment/segment.hpp"
#include "support/errors.hpp"

namespace gm::test {
namespace {

class Threads : public testing::Test {
    void SetUp() override { set_max_threads(4); }
    void TearDown() override {
        set_max_threads(1);
        set_interrupt_source(nullptr, nullptr);
    }
};

[[noreturn]] void spin() {
    for (;;) poll_cancel();
}

TEST_F(Threads, RunEachItemOnceEvenWhenNested) {
    std::vector<int> runs(10000);
    parallel_for(100, [&](size_t outer, unsigned) {
        parallel_for(100, [&](size_t inner, unsigned) { ++runs[outer * 100 + inner]; });
    });
    EXPECT_EQ(runs, std::vector<int>(10000, 1));
}

TEST_F(Threads, OneFailureStopsTheRest) {
    const auto body = [](size_t item, unsigned) {
        if (item == 3) throw Error(sqlstate::kLimitExceeded, "third");
        spin();
    };
    EXPECT_EQ(error_of([&] { parallel_for(4, body); }), "54000: third");
}

TEST_F(Threads, AnInterruptStopsAll) {
    static const volatile std::sig_atomic_t raised = 1;
    set_interrupt_source(&raised, [] { throw Error("57014", "cancelled"); });
    EXPECT_EQ(error_of([] { parallel_for(8, [](size_t, unsigned) { spin(); }); }), "57014: cancelled");
}

TEST_F(Threads, AWorkersFailureDoesNotHideTheHosts) {
    const auto body = [](size_t, unsigned) { throw Error(sqlstate::kLimitExceeded, "of a worker"); };
    const auto meanwhile = [] {
        while (!detail::workers_must_stop) continue;
        throw Error("57014", "cancelled");
    };
    EXPECT_EQ(error_of([&] { parallel_for(1, body, meanwhile); }), "57014: cancelled");
}

TEST_F(Threads, WorkersHaveSignalsBlocked) {
    std::atomic<int> blocked = -1;
    const auto body = [&](size_t, unsigned) {
        sigset_t mask;
        pthread_sigmask(SIG_SETMASK, nullptr, &mask);
        blocked = sigismember(&mask, SIGINT);
    };
    parallel_for(1, body, [&] {
        while (blocked < 0) poll_cancel();
    });
    EXPECT_EQ(blocked, 1);
}

TEST(Memory, RefusesPastTheLimitAndForgetsWhatIsFreed) {
    const size_t before = memory_in_use();
    set_memory_limit(before + 1000000);
    void* block = counted_allocate(600000);
    EXPECT_THROW(counted_allocate(600000), MemoryLimitExceeded);
    counted_free(block);
    EXPECT_EQ(memory_in_use(), before);
    set_memory_limit(SIZE_MAX);
}

TEST(Utf8, RefusesWhatPostgresWould) {
    EXPECT_TRUE(is_valid_utf8("aé€\xF0\x9F\x98\x80"));
    for (const char* bad : {"\xC0\x80", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82", "\x80"}) {
        EXPECT_FALSE(is_valid_utf8(bad));
    }
    EXPECT_FALSE(is_valid_utf8(std::string_view("a\0", 2)));
}

TEST(Segment, FindsEveryKeyAndNoOther) {
    for (const uint64_t keys : {0, 1, 512, 513, 2000}) {
        std::string bytes;
        SegmentWriter writer([&](std::string_view more) { bytes += more; });
        for (uint64_t i = 0; i < keys; ++i) writer.put(2 * i + 1, std::to_string(i));
        writer.finish(7);
        const StringSource source(bytes);
        const Segment segment(source);
        EXPECT_EQ(segment.row_count(), 7U);
        for (uint64_t i = 0; i <= keys; ++i) {
            EXPECT_FALSE(segment.find(2 * i));
            const auto value = segment.find(2 * i + 1);
            EXPECT_EQ(value ? segment.read(*value) : "none", i < keys ? std::to_string(i) : "none");
        }
    }
}

}  // namespace
}  // namespace gm::test
