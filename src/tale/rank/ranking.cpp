#include "tale/rank/ranking.hpp"

#include <algorithm>
#include <cmath>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "tale/rank/shortlist.hpp"
#include "tale/rank/tuning.hpp"

namespace gm::tale {
namespace {

// A graph that is on the shortlist, or is offered to it.
struct Contender {
    std::string key;
    Forecast forecast;
    std::string graph;         // let go once it is settled
    bool settled = false;      // aligned, or beaten for good
    std::vector<Ranked> rows;  // that wait to be added
};

class Ranking {
public:
    Ranking(const Forecaster& forecaster, Limits limits, CandidateStream<Forecast> candidates,
            const MappingNamer& name, const Realigner& realign)
        : question_(forecaster.question()),
          forecaster_(forecaster),
          limits_(limits),
          candidates_(std::move(candidates)),
          name_(name),
          realign_(realign),
          best_(limits.top_k, Before{question_.measure}) {}

    std::vector<Ranked> run() {
        forecaster_.turns().empty() ? align_all() : align_shortlist();
        return best_.take();
    }

private:
    using Batch = CandidateBatch<Forecast>;
    using Item = Shortlist<Contender>::Item;

    struct Before {
        Measure measure;

        bool operator()(const Ranked& a, const Ranked& b) const {
            return a.figures[measure] != b.figures[measure] ? a.figures[measure] > b.figures[measure]
                                                            : a.key < b.key;
        }
    };
    struct Worker {
        Worker(const Question& question, unsigned thread) : thread(thread), comparer(question) {}

        const unsigned thread;
        Comparer comparer;
        Forecaster::Scratch scratch;
        Graph graph;
    };

    // Ties go by key. If the key is not yet known, the empty one is used, which wins every tie.
    bool could_place(double bound, std::string_view key = {}) const {
        const Ranked* last = best_.worst();
        if (last == nullptr) return true;
        return bound != last->figures[question_.measure] ? bound > last->figures[question_.measure]
                                                         : key <= last->key;
    }

    // A graph that may hold a perfect match is always tried for one, whether or not it makes the shortlist.
    bool may_be_perfect(const Forecast& forecast) const {
        return forecast.may_be_exact && question_.measure != Measure::Evidence && forecast.bound >= 1;
    }

    Worker& open(std::string_view graph, unsigned thread) {
        Worker& worker = workers_.get(thread, question_, thread);
        worker.graph.open(graph);
        return worker;
    }

    std::optional<Forecast> forecast_of(const CandidateRow<Forecast>& row, unsigned thread) {
        if (row.bound != nullptr) return *row.bound;
        if (!limits_.top_k) return Forecast{.may_be_exact = true};
        Worker& worker = open(row.graph, thread);
        return forecaster_.forecast(worker.graph, worker.scratch);
    }

    std::vector<Ranked> align(Worker& worker, std::string_view key, bool may_be_exact) const {
        const double least = best_.worst() != nullptr ? best_.worst()->figures[question_.measure] : -HUGE_VAL;
        std::vector<Ranked> rows;
        for (Comparison& match : worker.comparer.compare(worker.graph, may_be_exact, least)) {
            std::any details =
                realign_ ? realign_({key, worker.graph, least, worker.thread}, match) : std::any();
            rows.push_back(
                {std::string(key), match.figures, name_(worker.graph, match.mapping), std::move(details)});
        }
        return rows;
    }

    void add(std::vector<Ranked>& rows) {
        for (Ranked& row : std::exchange(rows, {})) best_.add(std::move(row));
    }

    void align_batch(const Batch& batch) {
        std::vector<std::vector<Ranked>> results(batch.size());
        batch.for_each([&](size_t i, unsigned thread) {
            const std::optional<Forecast> forecast = forecast_of(batch[i], thread);
            if (forecast && could_place(forecast->bound, batch[i].key))
                results[i] = align(open(batch[i].graph, thread), batch[i].key, forecast->may_be_exact);
        });
        for (std::vector<Ranked>& rows : results) add(rows);
    }

    void align_all() {
        candidates_.read_best_first(
            limits_.top_k ? kGraphsPerRound * max_threads() : SIZE_MAX,
            [](const Forecast& a, const Forecast& b) { return a.bound > b.bound; },
            [&](const Forecast& forecast) { return could_place(forecast.bound); },
            [&](const Batch& batch) { align_batch(batch); });
    }

    size_t shortlist_capacity() const {
        const auto size = static_cast<double>(size_of(question_.plan.query.graph()));
        const double lengthening = std::clamp(kFullSizeQuery / size, 1.0, kMostLengthening);
        return std::max(*limits_.top_k,
                        static_cast<size_t>(static_cast<double>(*limits_.max_candidates) * lengthening));
    }

    // The priority that has `count` forecasts before it, if there are that many.
    float priority_at(Criterion criterion, size_t count) const {
        const std::span<const Candidate<Forecast>> listed = candidates_.listed();
        if (count >= listed.size()) return Forecast::kUnlisted;
        TopK<float, std::greater<>> highest(count + 1, {});
        for (const Candidate<Forecast>& each : listed) {
            const float priority = each.bound.priorities[criterion];
            if (highest.worst() == nullptr || priority > *highest.worst()) highest.add(priority);
        }
        return *highest.worst();
    }

    // Fetches rows by their priorities until the rest cannot make the list. Some may turn out invisible.
    void fill(Shortlist<Contender>& shortlist) {
        for (size_t depth = shortlist.capacity();; depth *= 2) {
            std::vector<std::pair<Criterion, float>> cutoffs(forecaster_.turns().size());
            parallel_for(cutoffs.size(), [&](size_t turn, unsigned) {
                cutoffs[turn] = {forecaster_.turns()[turn], priority_at(forecaster_.turns()[turn], depth)};
            });
            const auto is_wanted = [&](const Forecast& forecast) {
                const auto clears = [&](const auto& cutoff) {
                    return forecast.priorities[cutoff.first] >= cutoff.second &&
                           forecast.priorities[cutoff.first] != Forecast::kUnlisted;
                };
                return may_be_perfect(forecast) || std::ranges::any_of(cutoffs, clears);
            };
            candidates_.read_if(is_wanted, [&](const Batch& batch) { offer(shortlist, batch); });
            if (std::ranges::all_of(cutoffs, [&](const auto& cutoff) {
                    return shortlist.least_priority(cutoff.first) >= cutoff.second;
                }))
                return;
        }
    }

    void offer(Shortlist<Contender>& shortlist, const Batch& batch) {
        std::vector<std::optional<Contender>> contenders(batch.size());
        const auto judge = [&](size_t i, unsigned thread) {
            const std::optional<Forecast> forecast = forecast_of(batch[i], thread);
            if (!forecast) return;
            Contender& contender = contenders[i].emplace(
                Contender{{}, *forecast, {}, !could_place(forecast->bound, batch[i].key), {}});
            if (contender.settled || !may_be_perfect(*forecast)) return;
            Worker& worker = open(batch[i].graph, thread);
            contender.settled = contender.forecast.may_be_exact =
                worker.comparer.finds_exact_copy(worker.graph);
            if (contender.settled) contender.rows = align(worker, batch[i].key, true);
        };
        batch.for_each(judge);
        for (size_t i = 0; i < batch.size(); ++i) {
            if (!contenders[i]) continue;
            add(contenders[i]->rows);
            // A graph that is already settled still takes a place on the shortlist. Otherwise the others on
            // the list would depend on top_k.
            if (!shortlist.wants(contenders[i]->forecast)) continue;
            const Item item = std::make_shared<Contender>(std::move(*contenders[i]));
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
        held_bytes_ += graph.size() + sizeof(Contender);
        if (held_bytes_ <= memory_limit() / kMemoryParts) return;
        std::erase_if(held_, [](const std::weak_ptr<Contender>& each) { return each.expired(); });
        std::vector<Item> live(held_.begin(), held_.end());
        held_bytes_ = 0;
        for (const Item& each : live) held_bytes_ += each->graph.size() + sizeof(Contender);
        if (held_bytes_ <= memory_limit() / kMemoryParts / 2) return;
        settle(live);
        held_.clear();
        held_bytes_ = 0;
    }

    void settle(std::span<const Item> items) {
        parallel_for(items.size(), [&](size_t i, unsigned thread) {
            Contender& item = *items[i];
            if (!std::exchange(item.settled, true) && could_place(item.forecast.bound, item.key))
                item.rows = align(open(item.graph, thread), item.key, item.forecast.may_be_exact);
            std::string().swap(item.graph);
        });
    }

    void align_shortlist() {
        Shortlist<Contender> shortlist(forecaster_.turns(), shortlist_capacity());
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
    const Forecaster& forecaster_;
    const Limits limits_;
    CandidateStream<Forecast> candidates_;
    const MappingNamer& name_;
    const Realigner& realign_;
    PerThread<Worker> workers_;
    TopK<Ranked, Before> best_;  // workers read it, and it changes only while they are idle
    std::vector<std::weak_ptr<Contender>> held_;
    size_t held_bytes_ = 0;  // with those that have left the list since it was last counted
};

}  // namespace

std::vector<Ranked> best_matches(const Forecaster& forecaster, Limits limits,
                                 CandidateStream<Forecast> candidates, const MappingNamer& name,
                                 const Realigner& realign) {
    return Ranking(forecaster, limits, std::move(candidates), name, realign).run();
}

double e_value(double evidence, uint64_t graphs) {
    // A number that is too small for a double would be an error wherever SQL computes with it.
    constexpr double kMostBits = 1000;
    return evidence < kMostBits ? static_cast<double>(graphs) * std::pow(2, -evidence) : 0;
}

}  // namespace gm::tale
