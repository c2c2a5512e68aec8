#include "saga/rank/monte_carlo.hpp"

#include <algorithm>
#include <mutex>

#include "saga/tuning.hpp"

namespace gm::saga {

void MonteCarlo::add(size_t count, const std::function<std::string_view(size_t)>& bytes_of, double distance) {
    if (!wanted()) return;
    const uint64_t shuffles = sampling_.shuffles;
    // One graph may take most of the time, so threads share each graph's shuffles.
    const uint64_t parts =
        max_threads() == 1 ? 1 : std::min(shuffles, kShuffleTasksPerThread * max_threads());
    std::mutex mutex;
    parallel_for(count * parts, [&](size_t item, unsigned thread) {
        Graph& graph = graphs_.get(thread);
        graph.open(bytes_of(item / parts));
        const uint64_t part = item % parts;
        const NullDistribution sample =
            samplers_.get(thread, model_, sampling_.seed)
                .sample(graph, shuffles * part / parts, shuffles * (part + 1) / parts, distance);
        const std::lock_guard lock(mutex);
        distribution_.merge(sample);
    });
}

}  // namespace gm::saga
