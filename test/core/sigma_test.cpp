#include <gtest/gtest.h>

#include <algorithm>
#include <bit>

#include "base/parallel.hpp"
#include "exact/matcher.hpp"
#include "graph/text.hpp"
#include "paths/path_index.hpp"
#include "sigma/filter/deletion_sets.hpp"
#include "sigma/filter/filter.hpp"
#include "sigma/general/cores.hpp"
#include "sigma/match/matcher.hpp"
#include "support/errors.hpp"
#include "support/rounds.hpp"
#include "support/sketch.hpp"

namespace gm::sigma {
namespace {

using namespace gm::test;

constexpr std::array kMethods{Method::Multiset, Method::Mom, Method::Grafil, Method::Edge};

int between(Random& random, int least, int most) {
    return least + static_cast<int>(random.below(most - least + 1));
}

bool has_edge(const Sketch& sketch, int node) {
    return std::any_of(sketch.edges.begin(), sketch.edges.end(),
                       [&](const SketchEdge& edge) { return edge.source == node || edge.target == node; });
}

// The fewest edges that any mapping loses, even if that is all of them.
std::optional<uint32_t> brute_force(const Oracle& oracle, bool keep_isolated) {
    std::optional<uint32_t> fewest;
    oracle.for_each_mapping(!keep_isolated, [&](const SketchMapping& mapping) {
        for (int node = 0; node < oracle.query.size(); ++node) {
            if (mapping[node] < 0 && !has_edge(oracle.query, node)) return;
        }
        const uint32_t lost = oracle.query.edges.size() - oracle.kept_edges(mapping);
        fewest = std::min(fewest.value_or(lost), lost);
    });
    return fewest;
}

Sketch without_edges(const Sketch& whole, const std::vector<bool>& deleted, bool keep_isolated) {
    Sketch rest{whole.directed, whole.labels, {}};
    for (size_t i = 0; i < deleted.size(); ++i) {
        if (!deleted[i]) rest.edges.push_back(whole.edges[i]);
    }
    Sketch result{whole.directed, {}, {}};
    std::vector<int> numbers;
    for (int node = 0; node < whole.size(); ++node) {
        numbers.push_back(result.size());
        if (keep_isolated || has_edge(rest, node) || !has_edge(whole, node))
            result.labels.push_back(whole.labels[node]);
    }
    for (const SketchEdge& edge : rest.edges)
        result.edges.push_back({numbers[edge.source], numbers[edge.target], edge.label});
    return result;
}

// The paper's way, for graphs too large for brute force: exact search for each set of deleted edges.
std::optional<uint32_t> by_deletion_sets(const Sketch& query, const Graph& target, Parameters parameters) {
    for (uint32_t deletions = 0; deletions <= parameters.max_deletions; ++deletions) {
        std::vector<bool> deleted(query.edges.size());
        std::fill_n(deleted.begin(), deletions, true);
        do {
            const Query variant(without_edges(query, deleted, parameters.keep_isolated).graph());
            if (exact::Matcher(variant).first(target) != nullptr) return deletions;
        } while (std::prev_permutation(deleted.begin(), deleted.end()));
    }
    return std::nullopt;
}

// The mapping is valid, lacks just the missing edges, and leaves out just the nodes that it must.
void check_match(const Oracle& oracle, const Graph& query, const Graph& target, const Match& match,
                 bool keep_isolated) {
    const SketchMapping mapping = to_sketch_mapping(query, target, match.mapping);
    ASSERT_TRUE(oracle.is_valid(mapping));
    ASSERT_EQ(oracle.kept_edges(mapping) + match.missing_edges.size(), oracle.query.edges.size());

    Oracle rest = oracle;
    for (const Edge& edge : match.missing_edges) {
        Sketch one{oracle.query.directed, {}, {}};
        one.add_edge({std::stoi(query.id(edge.source)), std::stoi(query.id(edge.target)),
                      SketchLabel(query.optional_edge_label(edge.label))});
        ASSERT_EQ(std::erase(rest.query.edges, one.edges[0]), 1);
    }
    ASSERT_EQ(rest.kept_edges(mapping), rest.query.edges.size());
    for (int node = 0; node < oracle.query.size(); ++node) {
        const bool stranded = has_edge(oracle.query, node) && !has_edge(rest.query, node);
        ASSERT_EQ(mapping[node] < 0, stranded && !keep_isolated) << node;
    }
}

struct Trial {
    Sketch query;
    Sketch target;
    Parameters parameters;
    bool use_direction = true;
    std::vector<GroupMember> groups{};
};

void check_once(const Trial& trial, std::optional<uint32_t> expected) {
    const Query query(trial.query.graph(), trial.use_direction, trial.groups);
    const Graph target = trial.target.graph();
    const bool keep = trial.parameters.keep_isolated;
    SCOPED_TRACE(print_graph(query.graph()) + "  in  " + print_graph(target) + (keep ? ", keeping" : ""));
    Matcher matcher(query, trial.parameters);
    const Match* match = matcher.match(target);
    ASSERT_EQ(match != nullptr, expected && *expected <= trial.parameters.max_deletions);
    if (match == nullptr) return;
    const uint32_t deletions = match->missing_edges.size();
    ASSERT_EQ(deletions, expected);
    check_match({trial.query, trial.target, trial.use_direction, trial.groups}, query.graph(), target, *match,
                keep);

    // Neither the limit nor a known bound changes the mapping.
    Matcher tight(query, {deletions, keep});
    const Match* again = tight.match(target, deletions);
    ASSERT_NE(again, nullptr);
    ASSERT_EQ(again->mapping, match->mapping);
    ASSERT_TRUE(deletions == 0 || Matcher(query, {deletions - 1, keep}).match(target) == nullptr);
}

// Again with spare nodes in the target, which bring in the wider bit sets and then the general search.
void check_at_all_sizes(Trial trial, std::optional<uint32_t> expected, Random& random) {
    check_once(trial, expected);
    for (int node = 0; node < trial.query.size(); ++node) {
        if (!trial.query.labels[node] && (trial.parameters.keep_isolated || !has_edge(trial.query, node)))
            return;
    }
    for (const int spare : {random.chance(0.5) ? 62 : 126, 256}) {
        trial.target.labels.insert(trial.target.labels.end(), spare, "0");
        check_once(trial, expected);
    }
}

// A forest with a few more edges, as molecules are. Few labels make for twins, and for rivalry over nodes.
Sketch sparse_sketch(Random& random, int nodes, int labels) {
    Sketch sketch = random_sketch(random, {.nodes = nodes, .edges = between(random, 0, 4), .labels = labels});
    for (int node = 1; node < nodes; ++node) {
        if (random.chance(0.95))
            sketch.add_edge({between(random, std::max(0, node - 6), node - 1), node, {}});
    }
    return sketch;
}

Sketch with_more_edges(Sketch sketch, Random& random, int count) {
    for (int i = 0; i < count; ++i) {
        const int source = between(random, 0, sketch.size() - 2);
        sketch.add_edge({source, between(random, source + 1, sketch.size() - 1), {}});
    }
    return sketch;
}

std::optional<uint32_t> deletions(std::string_view query, std::string_view target, Parameters parameters) {
    const Query prepared(parse_graph(query));
    Matcher matcher(prepared, parameters);
    const Graph graph = parse_graph(target);
    const Match* match = matcher.match(graph);
    return match == nullptr ? std::nullopt : std::optional<uint32_t>(match->missing_edges.size());
}

std::string repeated(std::string_view part, int times) {
    std::string text(part);
    while (--times > 0) text.append(", ").append(part);
    return text;
}

TEST(SigmaMatch, AgreesWithBruteForce) {
    Random random(1);
    for (int round = 0; round < rounds(900, 1500) && !HasFailure(); ++round) {
        Trial trial;
        trial.query = random_sketch(random, random_shape(random, 6));
        trial.target = random_sketch(random, random_shape(random, 6));
        trial.use_direction = random.chance(0.8);
        trial.groups = random_groups(random);
        const Oracle oracle(trial.query, trial.target, trial.use_direction, trial.groups);
        trial.parameters = {std::max<uint32_t>(oracle.query.edges.size(), 1) - 1, random.chance(0.5)};
        check_at_all_sizes(trial, brute_force(oracle, trial.parameters.keep_isolated), random);
    }
}

// Small graphs never make the general search restart, so the cores are asked directly, in short turns.
void check_cores(const Trial& trial, Random& random) {
    const Query query(trial.query.graph(), trial.use_direction, trial.groups);
    const Graph target = trial.target.graph();
    const bool keep = trial.parameters.keep_isolated;
    SCOPED_TRACE(print_graph(query.graph()) + "  in  " + print_graph(target) + (keep ? ", keeping" : ""));
    const Oracle oracle(trial.query, trial.target, trial.use_direction, trial.groups);
    const std::optional<uint32_t> fewest = brute_force(oracle, keep);
    Pairing pairing(query);
    pairing.bind(target);
    std::vector<double> priorities(trial.query.size());
    for (double& priority : priorities) priority = between(random, 0, 3);

    for (uint32_t budget = 0; budget < std::min(pairing.query().edge_count(), 5U); ++budget) {
        Cores cores(pairing, keep, budget, priorities);
        Mapping mapping;
        std::optional<bool> found;
        for (uint64_t steps = 1; !found; steps *= 2) found = cores.advance(steps, mapping);
        ASSERT_EQ(found, fewest && *fewest <= budget) << budget;
        if (found == false) continue;
        const SketchMapping named = to_sketch_mapping(query.graph(), target, mapping);
        ASSERT_TRUE(oracle.is_valid(named));
        ASSERT_EQ(oracle.kept_edges(named) + budget, oracle.query.edges.size());
        return;
    }
}

TEST(SigmaCores, AgreeWithBruteForce) {
    Random random(11);
    for (int round = 0; round < 400 && !HasFailure(); ++round) {
        Trial trial;
        trial.query = random_sketch(random, random_shape(random, 6));
        trial.target = random_sketch(random, random_shape(random, 6));
        trial.use_direction = random.chance(0.8);
        trial.groups = random_groups(random);
        trial.parameters.keep_isolated = random.chance(0.5);
        check_cores(trial, random);
    }
}

TEST(SigmaMatch, AgreesWithDeletionSetsOnSparseGraphs) {
    Random random(2);
    for (int round = 0; round < 250 && !HasFailure(); ++round) {
        const int labels = between(random, 1, 3);
        Trial trial{sparse_sketch(random, between(random, 7, 12), labels),
                    sparse_sketch(random, between(random, 9, 20), labels),
                    {3, random.chance(0.5)}};
        if (trial.query.edges.size() <= trial.parameters.max_deletions) continue;
        check_at_all_sizes(trial, by_deletion_sets(trial.query, trial.target.graph(), trial.parameters),
                           random);
    }
}

TEST(SigmaMatch, AgreesWithBruteForceOnCopiesOfAPart) {
    Random random(10);
    for (int round = 0; round < 150 && !HasFailure(); ++round) {
        Shape shape = random_shape(random, 1);
        shape.nodes = 2;
        shape.edges = between(random, 1, 3);
        Trial trial{copies(random_sketch(random, shape), 3),
                    random_sketch(random, random_shape(random, 7)),
                    {},
                    random.chance(0.8),
                    random_groups(random)};
        if (random.chance(0.2)) trial.query.labels.push_back(trial.query.labels[0]);
        const Oracle oracle(trial.query, trial.target, trial.use_direction, trial.groups);
        trial.parameters = {std::max<uint32_t>(oracle.query.edges.size(), 1) - 1, random.chance(0.3)};
        check_at_all_sizes(trial, brute_force(oracle, trial.parameters.keep_isolated), random);
    }
}

TEST(SigmaMatch, AgreesWithDeletionSetsOnCopiesOfAPart) {
    Random random(11);
    for (int round = 0; round < 60 && !HasFailure(); ++round) {
        const Trial trial{copies(sparse_sketch(random, between(random, 3, 4), 2), 3),
                          sparse_sketch(random, between(random, 12, 20), 2),
                          {3, random.chance(0.5)}};
        if (trial.query.edges.size() <= trial.parameters.max_deletions) continue;
        check_at_all_sizes(trial, by_deletion_sets(trial.query, trial.target.graph(), trial.parameters),
                           random);
    }
}

// Here there is no oracle, but the two searches share little, and each match is checked.
TEST(SigmaMatch, BothSearchesAgreeOnManyDeletions) {
    Random random(3);
    for (int round = 0; round < rounds(250, 400) && !HasFailure(); ++round) {
        Shape shape = random_shape(random, 1);
        shape.loops = shape.parallel = 0;
        shape.labels += 1;
        const auto make = [&](int nodes) {
            shape.nodes = nodes;
            shape.edges = between(random, nodes, 2 * nodes);
            return random.chance(0.5) ? random_sketch(random, shape)
                                      : sparse_sketch(random, nodes, shape.labels);
        };
        const Trial trial{make(between(random, 9, 13)),
                          make(between(random, 10, 20)),
                          {6, random.chance(0.5)},
                          true,
                          random_groups(random)};
        if (trial.query.undirected().edges.size() <= trial.parameters.max_deletions) continue;
        const Query query(trial.query.graph(), true, trial.groups);
        const Graph target = trial.target.graph();
        Matcher matcher(query, trial.parameters);
        const Match* match = matcher.match(target);
        check_at_all_sizes(trial, match == nullptr ? UINT32_MAX : match->missing_edges.size(), random);
    }
}

TEST(SigmaMatch, AgreesWithDeletionSetsOnLargeQueries) {
    Random random(4);
    for (int round = 0; round < 6 && !HasFailure(); ++round) {
        const Sketch source = sparse_sketch(random, between(random, 120, 160), 6);
        const Trial trial{with_more_edges(source, random, between(random, 1, 2)),
                          with_more_edges(source, random, 30),
                          {1, random.chance(0.5)}};
        check_at_all_sizes(trial, by_deletion_sets(trial.query, trial.target.graph(), trial.parameters),
                           random);
    }
}

TEST(SigmaMatch, DropsOnlyTheNodesThatLoseAllTheirEdges) {
    EXPECT_EQ(deletions("(:A)--(:B)--(:C)", "(:A)--(:B)", {1, false}), 1);
    EXPECT_EQ(deletions("(:A)--(:B)--(:C)", "(:A)--(:B)", {1, true}), std::nullopt);
    EXPECT_EQ(deletions("(:A)--(:B)--(:C)", "(:A)--(:B), (:C)", {1, true}), 1);
    EXPECT_EQ(deletions("(:A)--(:B)--(:A), (:C)", "(:A)--(:B)--(:A)", {1, false}), std::nullopt);
    // The node without edges takes the one that the leaf would have had.
    EXPECT_EQ(deletions("(:A)--(:B)--(:C), (:C)", "(:A)--(:B)--(:C)", {1, false}), 1);
}

TEST(SigmaMatch, KeepsAnEdgeWhenOppositeArcsCountAsOne) {
    EXPECT_EQ(deletions("(a:A)-->(b:B)-->(a)", "(:A)-->(:B)", {1, false}), 1);
    EXPECT_EQ(deletions("(a:A)-->(b:B)-->(a)", "(:C)--(:C)", {1, false}), std::nullopt);
}

// Each would run for hours if every order of the twins were tried.
TEST(SigmaMatch, TriesTwinsInOneOrder) {
    EXPECT_EQ(deletions(repeated("(hub:C)--(:H)", 300), repeated("(hub:C)--(:H)", 297), {5, false}), 3);
    EXPECT_EQ(deletions(repeated("(hub:N)--(:C)--(:H)", 14), repeated("(hub:N)--(:C)--(:H)", 13), {2, false}),
              2);
    EXPECT_EQ(deletions(repeated("(:C)--(:H)", 14), repeated("(:C)--(:H)", 13), {2, false}), 1);
}

TEST(SigmaMatch, TriesANodeThatLosesItsLoopOnlyAsDropped) {
    const std::string query = "(a)--(a), (b)--(b), (c)--(c), (d)--(d), (e)--(e), (f)--(f)";
    EXPECT_EQ(deletions(query, "(x)--(x), " + repeated("()", 300), {5, false}), 5);
}

TEST(SigmaMatch, SearchesLikeComponentsByTheirFewRelaxedQueries) {
    Sketch ring{false, std::vector<SketchLabel>(6, "C"), {}};
    for (int node = 0; node < 6; ++node) ring.add_edge({node, (node + 1) % 6, {}});
    Sketch target = copies(ring, 6);
    for (const int broken : {0, 6}) target.edges.erase(target.edges.begin() + broken);
    check_once({copies(ring, 6), target, {3, false}}, 2);
}

TEST(SigmaMatch, RefutesASymmetricQueryInADenseTarget) {
    Sketch ring{false, std::vector<SketchLabel>(30, "A"), {}};
    for (int node = 0; node < 30; ++node) ring.add_edge({node, (node + 1) % 30, {}});
    Sketch bipartite{false, std::vector<SketchLabel>(54, "A"), {}};
    for (int few = 0; few < 14; ++few) {
        for (int many = 14; many < 54; ++many) bipartite.add_edge({few, many, {}});
    }
    check_once({ring, bipartite, {3, false}}, 2);
}

TEST(SigmaMatch, RefusesToDeleteEveryEdge) {
    const auto error = [](std::string_view query, uint32_t max_deletions, bool use_direction = true) {
        return error_of([&] { check_deletions(Query(parse_graph(query), use_direction), max_deletions); });
    };
    EXPECT_EQ(error("(a)--(b)--(c)", 1), "no error");
    EXPECT_EQ(error("(a)--(b)--(c)", 2),
              "22023: max_deletions 2 would delete every edge of the query, which has 2");
    EXPECT_EQ(error("(a)", 0), "no error");
    EXPECT_NE(error("(a)", 1), "no error");
    EXPECT_EQ(error("(a)-->(b)-->(a)", 1), "no error");
    EXPECT_NE(error("(a)-->(b)-->(a)", 1, false), "no error");
}

StringSource index_of(const std::vector<Sketch>& graphs, unsigned path_length) {
    const auto builder = paths::make_path_builder(static_cast<int>(path_length));
    for (uint32_t row = 0; row < graphs.size(); ++row) builder->add(row, graphs[row].graph());
    return finish_in_memory(*builder, graphs.size());
}

// With the limit at a graph's true minimum, every method keeps it, with an index and without.
void check_bounds(const Query& query, const std::vector<Sketch>& graphs,
                  const std::vector<std::optional<uint32_t>>& minima, unsigned path_length) {
    const StringSource source = index_of(graphs, path_length);
    for (uint32_t row = 0; row < graphs.size(); ++row) {
        if (!minima[row]) continue;
        const Graph graph = graphs[row].graph();
        SCOPED_TRACE(print_graph(query.graph()) + "  in  " + print_graph(graph));
        for (const Method method : kMethods) {
            const FilterParameters parameters{*minima[row], method, path_length};
            const std::optional<uint32_t> bound = GraphFilter(query, parameters).min_deletions(graph);
            ASSERT_TRUE(bound && *bound <= *minima[row]) << static_cast<int>(method);
            const std::vector<Candidate> kept = filter_segment(query, parameters, Segment(source));
            const auto found =
                std::find_if(kept.begin(), kept.end(), [&](Candidate each) { return each.row == row; });
            ASSERT_TRUE(found != kept.end() && found->min_deletions <= *minima[row])
                << static_cast<int>(method);
        }
    }
}

TEST(SigmaFilter, NeverExceedsBruteForce) {
    Random random(5);
    for (int round = 0; round < 150 && !HasFailure(); ++round) {
        const Sketch query = random_sketch(random, random_shape(random, 6));
        const bool use_direction = random.chance(0.8);
        const std::vector<GroupMember> groups = random_groups(random);
        std::vector<Sketch> graphs(4);
        std::vector<std::optional<uint32_t>> minima;
        for (Sketch& graph : graphs) {
            graph = random_sketch(random, random_shape(random, 6));
            // Keeping nodes can only need more deletions, so this covers both modes.
            minima.push_back(brute_force({query, graph, use_direction, groups}, false));
        }
        check_bounds(Query(query.graph(), use_direction, groups), graphs, minima, between(random, 1, 5));
    }
}

TEST(SigmaFilter, NeverExceedsTheEdgesThatWereDeleted) {
    Random random(6);
    for (int round = 0; round < 25 && !HasFailure(); ++round) {
        const Sketch query =
            with_more_edges(sparse_sketch(random, between(random, 10, 70), between(random, 1, 4)), random,
                            between(random, 0, 20));
        std::vector<Sketch> graphs;
        std::vector<std::optional<uint32_t>> deleted;
        for (Sketch rest = query; graphs.size() < 4; graphs.push_back(rest)) {
            rest.edges.erase(rest.edges.begin() + random.below(rest.edges.size()));
            deleted.emplace_back(graphs.size() + 1);
        }
        check_bounds(Query(query.graph()), graphs, deleted, 4);
    }
}

TEST(SigmaFilter, KnowsWhichPathsAreMissing) {
    // No edge is missing, and one deletion could destroy as many paths as are. But these lie far apart.
    const Query query(parse_graph("(:A)--(:B)--(:C), (:D)--(:E)--(:F), (h:X)--(:Y), (h)--(:Y), (h)--(:Y)"));
    const Graph graph =
        parse_graph("(:A)--(:B), (:B)--(:C), (:D)--(:E), (:E)--(:F), (h:X)--(:Y), (h)--(:Y), (h)--(:Y)");
    const auto bound = [&](Method method) { return GraphFilter(query, {3, method}).min_deletions(graph); };
    EXPECT_EQ(bound(Method::Edge), 0);
    EXPECT_EQ(bound(Method::Grafil), 1);
    EXPECT_EQ(bound(Method::Multiset), 2);
    EXPECT_EQ(bound(Method::Mom), 2);
}

TEST(SigmaFilter, RulesOutGraphsThatLackANodeWithoutEdges) {
    const Query query(parse_graph("(:A)--(:B)--(:A), (:C)"));
    const std::vector<Sketch> graphs{{false, {"A", "B"}, {{0, 1, {}}}},
                                     {false, {"A", "B", "C"}, {{0, 1, {}}}}};
    const std::vector<Candidate> kept = filter_segment(query, {}, Segment(index_of(graphs, 4)));
    ASSERT_EQ(kept.size(), 1);
    EXPECT_EQ(kept[0].row, 1);
    EXPECT_EQ(GraphFilter(query, {}).min_deletions(graphs[0].graph()), std::nullopt);
}

// Whether deleting the edges whose bits are set leaves the query no more of any feature than `counts` has.
bool covers(const Features& features, uint32_t deleted, const std::vector<paths::PathCount>& counts) {
    std::vector<uint32_t> left(features.size());
    for (uint32_t occurrence = 0; occurrence < features.occurrence_count(); ++occurrence) {
        left[features.feature_of(occurrence)] += std::ranges::none_of(
            features.edges_of(occurrence), [&](uint32_t edge) { return (deleted >> edge & 1U) != 0; });
    }
    return std::ranges::equal(left, counts, std::less_equal<>());
}

TEST(SigmaFilter, DeletionSetsFindTheSmallestCover) {
    Random random(8);
    for (int round = 0; round < 60; ++round) {
        const Sketch query = with_more_edges(sparse_sketch(random, between(random, 3, 9), 3), random, 2);
        const Features features(Query(query.graph()), 3);
        std::vector<paths::PathCount> counts;
        for (uint32_t feature = 0; feature < features.size(); ++feature) {
            const int wanted = static_cast<int>(features[feature].occurrence_count());
            counts.push_back(random.chance(0.15) ? between(random, 0, wanted)
                                                 : wanted + between(random, 0, 2));
        }
        const uint32_t max_deletions = between(random, 0, 4);
        uint32_t smallest = max_deletions + 1;
        for (uint32_t deleted = 0; deleted >> features.edge_count() == 0; ++deleted) {
            const uint32_t size = std::popcount(deleted);
            if (size < smallest && covers(features, deleted, counts)) smallest = size;
        }
        ASSERT_EQ(DeletionSets(features, max_deletions).smallest(counts.data(), 1, 1)[0], smallest) << round;
    }
}

TEST(SigmaFilter, TheAdaptiveOneKeepsEveryMatchAmongMany) {
    Random random(9);
    std::vector<Sketch> graphs(3000);
    for (Sketch& graph : graphs) graph = random_sketch(random, random_shape(random, 8));
    const StringSource source = index_of(graphs, 3);
    size_t beyond_the_edge_test = 0;
    for (int round = 0; round < 20; ++round) {
        const Query query(random_sketch(random, random_shape(random, 6)).graph(), true,
                          random_groups(random));
        const uint32_t most = between(random, 1, 2);
        std::vector<uint32_t> bounds(graphs.size(), most + 1);
        const std::vector<Candidate> kept =
            filter_segment(query, {most, Method::Multiset, 3, true}, Segment(source));
        for (const Candidate& each : kept) bounds[each.row] = each.min_deletions;
        beyond_the_edge_test +=
            filter_segment(query, {most, Method::Edge}, Segment(source)).size() - kept.size();
        Matcher matcher(query, {most});
        for (size_t row = 0; row < graphs.size(); ++row) {
            const Match* match = matcher.match(graphs[row].graph());
            ASSERT_TRUE(match == nullptr || bounds[row] <= match->missing_edges.size())
                << round << ' ' << row;
        }
    }
    EXPECT_GT(beyond_the_edge_test, 100);
}

TEST(SigmaFilter, GivesEachGraphsOwnBoundOnSeveralThreads) {
    Random random(7);
    std::vector<Sketch> graphs(2500);
    for (Sketch& graph : graphs) graph = sparse_sketch(random, 10, 2);
    const StringSource source = index_of(graphs, 3);
    const Query query(sparse_sketch(random, 9, 2).graph());
    for (const Method method : {Method::Multiset, Method::Mom}) {
        const FilterParameters parameters{2, method, 3};
        set_max_threads(3);
        const std::vector<Candidate> kept = filter_segment(query, parameters, Segment(source));
        set_max_threads(1);
        ASSERT_GT(kept.size(), 100);
        std::vector<std::optional<uint32_t>> bounds(graphs.size());
        for (const Candidate& each : kept) bounds[each.row] = each.min_deletions;
        GraphFilter filter(query, parameters);
        for (size_t row = 0; row < graphs.size(); ++row)
            ASSERT_EQ(bounds[row], filter.min_deletions(graphs[row].graph()));
    }
}

}  // namespace
}  // namespace gm::sigma
