#include "tale/rank/ranking.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "tale/rank/shortlist.hpp"

namespace gm::tale {
namespace {

// A query with fewer nodes and edges than this is quick to align and has many near misses, so its shortlist
// is longer in proportion, up to a limit. On edited molecules that raises the recall of the top 10 from 0.90
// to 0.97.
constexpr double kFullSizeQuery = 256;
constexpr double kMostLengthening = 4;
// Graphs are aligned in rounds of so many for each thread, between which the k-th row improves. Without a
// shortlist each round is twice the last.
constexpr size_t kGraphsPerRound = 32;
// The shortlist's graphs may take one part in this many of the memory.
constexpr size_t kMemoryParts = 8;

struct Candidate {
    std::string key;
    Forecast forecast;
    std::string graph;         // let go once it is settled
    bool settled = false;      // aligned, or beaten for good
    std::vector<Ranked> rows;  // that wait to be added
};

class Ranking {
public:
    Ranking(const Question& question, Limits limits, Supplier& supplier)
        : question_(question),
          limits_(limits),
          supplier_(supplier),
          forecaster_(question, limits.top_k && limits.max_candidates),
          forecasts_(supplier.read_indexes(forecaster_)),
          best_(limits.top_k, Before{question.measure}) {}

    std::vector<Ranked> run() {
        forecaster_.turns().empty() ? align_all() : align_shortlist();
        return best_.take();
    }

private:
    using Row = Supplier::Row;
    using Item = Shortlist<Candidate>::Item;

    struct Before {
        Measure measure;

        bool operator()(const Ranked& a, const Ranked& b) const {
            return a.figures[measure] != b.figures[measure] ? a.figures[measure] > b.figures[measure]
                                                            : a.key < b.key;
        }
    };
    struct Worker {
        explicit Worker(const Question& question) : comparer(question) {}

        Comparer comparer;
        Forecaster::Scratch scratch;
        Graph graph;
    };

    // The least key stands for one that is not yet known.
    bool could_place(double bound, std::string_view key = {}) const {
        const Ranked* last = best_.worst();
        if (last == nullptr) return true;
        return bound != last->figures[question_.measure] ? bound > last->figures[question_.measure]
                                                         : key <= last->key;
    }

    // A match that the measure cannot better is never left to the shortlist.
    bool may_be_perfect(const Forecast& forecast) const {
        return question_.plan.parameters.refine && !question_.only_in_order && forecast.may_be_exact &&
               question_.measure != Measure::Evidence && forecast.bound >= 1;
    }

    Worker& open(std::string_view graph, unsigned thread) {
        Worker& worker = workers_.get(thread, question_);
        worker.graph.open(graph);
        return worker;
    }

    std::optional<Forecast> forecast_of(const Row& row, unsigned thread) {
        if (row.number) return forecasts_[*row.number];
        if (!limits_.top_k) return Forecast();
        Worker& worker = open(row.graph, thread);
        return forecaster_.forecast(worker.graph, worker.scratch);
    }

    std::vector<Ranked> align(Worker& worker, std::string_view key, bool may_be_exact) const {
        const double least = best_.worst() != nullptr ? best_.worst()->figures[question_.measure] : -HUGE_VAL;
        std::vector<Ranked> rows;
        for (const Comparison& match : worker.comparer.compare(worker.graph, may_be_exact, least))
            rows.push_back({std::string(key), match.figures, supplier_.name(worker.graph, match.mapping)});
        return rows;
    }

    void add(std::vector<Ranked>& rows) {
        for (Ranked& row : std::exchange(rows, {})) best_.add(std::move(row));
    }

    void align_all() {
        std::vector<uint32_t> order(forecasts_.size());
        std::iota(order.begin(), order.end(), 0);
        cancellable_sort(order,
                         [&](uint32_t a, uint32_t b) { return forecasts_[a].bound > forecasts_[b].bound; });
        const auto align_batch = [&](std::span<const Row> batch, const std::function<void()>& meanwhile) {
            std::vector<std::vector<Ranked>> results(batch.size());
            const auto align_row = [&](size_t i, unsigned thread) {
                const std::optional<Forecast> forecast = forecast_of(batch[i], thread);
                if (forecast && could_place(forecast->bound, batch[i].key))
                    results[i] = align(open(batch[i].graph, thread), batch[i].key, forecast->may_be_exact);
            };
            parallel_for(batch.size(), align_row, meanwhile);
            for (std::vector<Ranked>& rows : results) add(rows);
        };
        std::span<uint32_t> rest = order;
        size_t count = limits_.top_k ? kGraphsPerRound * max_threads() : rest.size();
        do {
            const std::span<uint32_t> round = rest.first(std::min(count, rest.size()));
            cancellable_sort(round);
            supplier_.fetch(round, align_batch);
            rest = rest.subspan(round.size());
            count *= 2;
        } while (!rest.empty() && could_place(forecasts_[rest[0]].bound));
    }

    size_t shortlist_capacity() const {
        const auto size = static_cast<double>(size_of(question_.plan.query.graph()));
        const double lengthening = std::clamp(kFullSizeQuery / size, 1.0, kMostLengthening);
        return std::max(*limits_.top_k,
                        static_cast<size_t>(static_cast<double>(*limits_.max_candidates) * lengthening));
    }

    // The priority that has `count` forecasts before it, if there are that many.
    float priority_at(Criterion criterion, size_t count) const {
        if (count >= forecasts_.size()) return Forecast::kUnlisted;
        std::vector<float> all(forecasts_.size());
        std::ranges::transform(forecasts_, all.begin(),
                               [&](const Forecast& each) { return each.priorities[criterion]; });
        std::ranges::nth_element(all, all.begin() + static_cast<ptrdiff_t>(count), std::greater<>());
        return all[count];
    }

    // Fetches rows by their priorities until the rest cannot make the list. Some may turn out invisible.
    void fill(Shortlist<Candidate>& shortlist) {
        std::vector<uint8_t> fetched(forecasts_.size());
        for (size_t depth = shortlist.capacity();; depth *= 2) {
            std::vector<std::pair<Criterion, float>> cutoffs;
            for (const Criterion criterion : forecaster_.turns())
                cutoffs.emplace_back(criterion, priority_at(criterion, depth));
            std::vector<uint32_t> numbers;
            for (uint32_t number = 0; number < forecasts_.size(); ++number) {
                const Forecast& forecast = forecasts_[number];
                const auto clears = [&](const auto& cutoff) {
                    return forecast.priorities[cutoff.first] >= cutoff.second &&
                           forecast.priorities[cutoff.first] != Forecast::kUnlisted;
                };
                if (fetched[number] != 0 ||
                    !(may_be_perfect(forecast) || std::ranges::any_of(cutoffs, clears)))
                    continue;
                fetched[number] = 1;
                numbers.push_back(number);
            }
            supplier_.fetch(numbers, [&](std::span<const Row> batch, const std::function<void()>& meanwhile) {
                offer(shortlist, batch, meanwhile);
            });
            if (std::ranges::all_of(cutoffs, [&](const auto& cutoff) {
                    return shortlist.least_priority(cutoff.first) >= cutoff.second;
                }))
                return;
        }
    }

    void offer(Shortlist<Candidate>& shortlist, std::span<const Row> batch,
               const std::function<void()>& meanwhile) {
        std::vector<std::optional<Candidate>> candidates(batch.size());
        const auto judge = [&](size_t i, unsigned thread) {
            const std::optional<Forecast> forecast = forecast_of(batch[i], thread);
            if (!forecast) return;
            Candidate& candidate = candidates[i].emplace(
                Candidate{{}, *forecast, {}, !could_place(forecast->bound, batch[i].key), {}});
            if (candidate.settled || !may_be_perfect(*forecast)) return;
            Worker& worker = open(batch[i].graph, thread);
            candidate.settled = candidate.forecast.may_be_exact =
                worker.comparer.finds_exact_copy(worker.graph);
            if (candidate.settled) candidate.rows = align(worker, batch[i].key, true);
        };
        parallel_for(batch.size(), judge, meanwhile);
        for (size_t i = 0; i < batch.size(); ++i) {
            if (!candidates[i]) continue;
            add(candidates[i]->rows);
            // A settled graph keeps its place, or the others on the list would depend on top_k.
            if (!shortlist.wants(candidates[i]->forecast)) continue;
            const Item item = std::make_shared<Candidate>(std::move(*candidates[i]));
            item->key = batch[i].key;
            shortlist.offer(item);
            if (!item->settled) hold(item, batch[i].graph);
        }
    }

    // Rather than hold too many large graphs, it aligns them now. Their rows count only if they stay on the
    // list.
    void hold(const Item& item, std::string_view graph) {
        item->graph = graph;
        held_.push_back(item);
        held_bytes_ += graph.size() + sizeof(Candidate);
        if (held_bytes_ <= memory_limit() / kMemoryParts) return;
        std::erase_if(held_, [](const std::weak_ptr<Candidate>& each) { return each.expired(); });
        std::vector<Item> live(held_.begin(), held_.end());
        held_bytes_ = 0;
        for (const Item& each : live) held_bytes_ += each->graph.size() + sizeof(Candidate);
        if (held_bytes_ <= memory_limit() / kMemoryParts / 2) return;
        settle(live);
        held_.clear();
        held_bytes_ = 0;
    }

    void settle(std::span<const Item> items) {
        parallel_for(items.size(), [&](size_t i, unsigned thread) {
            Candidate& item = *items[i];
            if (!std::exchange(item.settled, true) && could_place(item.forecast.bound, item.key))
                item.rows = align(open(item.graph, thread), item.key, item.forecast.may_be_exact);
            std::string().swap(item.graph);
        });
    }

    void align_shortlist() {
        Shortlist<Candidate> shortlist(forecaster_.turns(), shortlist_capacity());
        fill(shortlist);
        const std::vector<Item> chosen = shortlist.take();
        for (std::span<const Item> rest = chosen; !rest.empty();) {
            const std::span<const Item> round =
                rest.first(std::min(rest.size(), kGraphsPerRound * max_threads()));
            settle(round);
            for (const Item& item : round) add(item->rows);
            rest = rest.subspan(round.size());
        }
    }

    const Question& question_;
    const Limits limits_;
    Supplier& supplier_;
    const Forecaster forecaster_;
    const std::vector<Forecast> forecasts_;
    PerThread<Worker> workers_;
    TopK<Ranked, Before> best_;  // workers read it, and it changes only while they are idle
    std::vector<std::weak_ptr<Candidate>> held_;
    size_t held_bytes_ = 0;  // with those that have left the list since it was last counted
};

}  // namespace

std::vector<Ranked> best_matches(const Question& question, Limits limits, Supplier& supplier) {
    return Ranking(question, limits, supplier).run();
}

double e_value(double evidence, uint64_t graphs) {
    // A number that is too small for a double would be an error wherever SQL computes with it.
    constexpr double kMostBits = 1000;
    return evidence < kMostBits ? static_cast<double>(graphs) * std::pow(2, -evidence) : 0;
}

}  // namespace gm::tale
