#include "pg/functions/tale_ranking.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "base/cancel.hpp"
#include "tale/match/aligner.hpp"
#include "tale/rank/promise.hpp"

namespace gm::pg {
namespace {

using tale::Aligner;
using tale::Promise;

constexpr uint32_t kExactCopy = UINT32_MAX;  // as evidence
// A preview can mislead, so there are some finalists even for a small top_k, and the most promising are among
// them.
constexpr size_t kLeastFinalists = 16;
constexpr size_t kSureFinalists = 8;

std::vector<TaleRow> align(Aligner& aligner, const Query& query, std::string_view key, const Graph& graph,
                           bool may_be_exact) {
    std::vector<TaleRow> rows;
    for (const tale::Match& match : aligner.align(graph, may_be_exact)) {
        rows.push_back(
            {std::string(key), match.score, match.nodes, match.edges, {query, graph, match.mapping}});
    }
    return rows;
}

class BestRows {
public:
    explicit BestRows(std::optional<size_t> top_k) : most_(top_k.value_or(SIZE_MAX)) {}

    void add(std::vector<TaleRow> rows) {
        std::move(rows.begin(), rows.end(), std::back_inserter(rows_));
        if (rows_.size() / 2 > most_) trim();
    }

    std::vector<TaleRow> take() {
        trim();
        return std::move(rows_);
    }

private:
    // Stable, so that a graph's equal matches stay in the order of their finding.
    void trim() {
        std::stable_sort(rows_.begin(), rows_.end(), [](const TaleRow& a, const TaleRow& b) {
            poll_cancel();
            return a.score != b.score ? a.score > b.score : a.key < b.key;
        });
        rows_.resize(std::min(rows_.size(), most_));
    }

    size_t most_;
    std::vector<TaleRow> rows_;
};

// The most promising graphs so far.
class Shortlist {
public:
    Shortlist(const tale::Plan& plan, size_t capacity) : plan_(plan), capacity_(capacity) {}

    Aligner& aligner(unsigned thread) { return aligners_.get(thread, plan_); }
    bool overflowed() const { return overflowed_; }
    uint32_t least_evidence() const { return entries_.rbegin()->first.evidence; }

    void offer(const Row& row, uint32_t evidence) {
        Rank rank{evidence, std::string(row.key)};
        if (entries_.size() == capacity_) {
            overflowed_ = true;
            const auto last = std::prev(entries_.end());
            if (!(rank < last->first)) return;
            held_bytes_ -= last->second.graph.size();
            entries_.erase(last);
        }
        entries_.emplace(std::move(rank), Entry{std::string(row.graph), 0, {}});
        held_bytes_ += row.graph.size();
        // Rather than hold too many large graphs, do now all that might be done with them later.
        if (held_bytes_ > memory_limit() / 8) {
            if (plan_.parameters.refine) preview(in_order());
            align_and_let_go(in_order());
        }
    }

    void align_into(BestRows& best, size_t finalists) {
        std::vector<Item*> items = in_order();
        if (overflowed_ && plan_.parameters.refine && finalists < items.size()) {
            preview({items.begin() + kSureFinalists, items.end()});
            std::stable_sort(items.begin() + kSureFinalists, items.end(), [](const Item* a, const Item* b) {
                return a->second.preview > b->second.preview;
            });
        } else {
            finalists = items.size();
        }
        // A graph that turns out to have no anchor gives its place to the next.
        for (auto next = items.begin(); finalists > 0 && next != items.end();) {
            const std::vector<Item*> round(next, next + std::min<size_t>(finalists, items.end() - next));
            next += round.size();
            align_and_let_go(round);
            for (Item* item : round) {
                finalists -= item->second.rows.empty() ? 0 : 1;
                best.add(std::move(item->second.rows));
            }
        }
    }

private:
    struct Rank {
        uint32_t evidence;
        std::string key;

        bool operator<(const Rank& other) const {
            return evidence != other.evidence ? evidence > other.evidence : key < other.key;
        }
    };
    struct Entry {
        std::string graph;  // empty once it is aligned
        double preview;
        std::vector<TaleRow> rows;
    };
    using Item = std::pair<const Rank, Entry>;

    std::vector<Item*> in_order() {
        std::vector<Item*> items;
        for (Item& item : entries_) items.push_back(&item);
        return items;
    }

    template <class Work>
    void for_each_held(const std::vector<Item*>& items, Work work) {
        PerThread<Graph> graphs;
        parallel_for(items.size(), [&](size_t i, unsigned thread) {
            if (items[i]->second.graph.empty()) return;
            graphs.get(thread).open(items[i]->second.graph);
            work(items[i]->first, items[i]->second, aligner(thread), graphs.get(thread));
        });
    }

    void preview(const std::vector<Item*>& items) {
        for_each_held(items, [](const Rank& rank, Entry& entry, Aligner& aligner, const Graph& graph) {
            entry.preview = rank.evidence == kExactCopy ? kExactCopy : aligner.preview(graph);
        });
    }

    void align_and_let_go(const std::vector<Item*>& items) {
        for_each_held(items, [&](const Rank& rank, Entry& entry, Aligner& aligner, const Graph& graph) {
            entry.rows = align(aligner, plan_.query, rank.key, graph, rank.evidence == kExactCopy);
            std::string().swap(entry.graph);
        });
        held_bytes_ = 0;
    }

    const tale::Plan& plan_;
    const size_t capacity_;
    PerThread<Aligner> aligners_;
    std::multimap<Rank, Entry> entries_;
    size_t held_bytes_ = 0;
    bool overflowed_ = false;
};

// Moves the hits for which `wanted` holds out of `from`.
template <class Wanted>
Candidates take_hits(Candidates& from, Wanted wanted) {
    Candidates taken{{}, std::exchange(from.through_executor, false)};
    for (Candidates::OfPart& part : from.parts) {
        const auto rest = std::stable_partition(part.hits.begin(), part.hits.end(), [&](const IndexHit& hit) {
            return !wanted(Promise::unpack(hit.note));
        });
        taken.parts.push_back({part.part,
                               std::exchange(part.whole, false),
                               {rest, part.hits.end()},
                               std::exchange(part.unseen, {})});
        part.hits.erase(rest, part.hits.end());
    }
    return taken;
}

// The evidence of the hit that has `count` before it, or 0 if there are not that many.
uint32_t evidence_at(const Candidates& candidates, size_t count) {
    std::vector<uint32_t> all;
    for (const Candidates::OfPart& part : candidates.parts) {
        for (const IndexHit& hit : part.hits) all.push_back(Promise::unpack(hit.note).evidence);
    }
    if (count >= all.size()) return 0;
    std::nth_element(all.begin(), all.begin() + count, all.end(), std::greater<>());
    return all[count];
}

// Fetches the hits in order of promise, until the rest cannot make the list. Some may turn out invisible.
void fill(Shortlist& shortlist, size_t capacity, Search& search, Candidates candidates,
          const tale::Plan& plan, const tale::PromiseFilter& filter) {
    const auto evidence_for = [&](const Row& row, const Graph& graph,
                                  unsigned thread) -> std::optional<uint32_t> {
        const std::optional<Promise> promise = row.note ? Promise::unpack(*row.note) : filter.judge(graph);
        if (!promise) return std::nullopt;
        const bool exact = promise->may_be_exact && plan.parameters.refine &&
                           shortlist.aligner(thread).finds_exact_copy(graph);
        return exact ? kExactCopy : promise->evidence;
    };
    for (size_t count = capacity;; count *= 2) {
        const uint32_t least = evidence_at(candidates, count);
        const auto wanted = [&](Promise promise) {
            return promise.evidence >= least || (promise.may_be_exact && plan.parameters.refine);
        };
        search.verify(take_hits(candidates, wanted), evidence_for,
                      [&](const Row& row, uint32_t evidence) { shortlist.offer(row, evidence); });
        if (least == 0 || (shortlist.overflowed() && shortlist.least_evidence() >= least)) return;
    }
}

}  // namespace

std::vector<TaleRow> best_tale_matches(Search& search, const tale::Plan& plan, const IndexKind& kind,
                                       std::optional<size_t> top_k, std::optional<size_t> max_candidates) {
    const tale::PromiseFilter filter(plan);
    Candidates candidates =
        search.filter(kind, [&](const Segment& segment, int s_bit, std::vector<Hit>& hits) {
            const std::vector<std::optional<Promise>> promises = filter.judge(segment, s_bit);
            for (uint32_t row = 0; row < promises.size(); ++row) {
                if (promises[row]) hits.push_back({row, promises[row]->packed()});
            }
        });

    BestRows best(top_k);
    if (top_k && max_candidates) {
        const size_t capacity = std::max(*top_k, *max_candidates);
        Shortlist shortlist(plan, capacity);
        fill(shortlist, capacity, search, std::move(candidates), plan, filter);
        shortlist.align_into(best, std::max(kLeastFinalists, *top_k));
    } else {
        PerThread<Aligner> aligners;
        const auto align_row = [&](const Row& row, const Graph& graph, unsigned thread) {
            return std::optional(align(aligners.get(thread, plan), plan.query, row.key, graph, true));
        };
        search.verify(candidates, align_row,
                      [&](const Row&, std::vector<TaleRow> rows) { best.add(std::move(rows)); });
    }
    return best.take();
}

}  // namespace gm::pg
