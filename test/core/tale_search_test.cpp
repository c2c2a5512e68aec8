// Ordered alignment, evidence and ranking.
#include <gtest/gtest.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <functional>
#include <set>

#include "base/parallel.hpp"
#include "graph/text.hpp"
#include "support/errors.hpp"
#include "support/memory_store.hpp"
#include "support/rounds.hpp"
#include "support/sketch.hpp"
#include "tale/index/nh_index.hpp"
#include "tale/rank/ranking.hpp"

namespace gm::test {
namespace {

using namespace tale;

TEST(Chain, PutsIdsInTheirNaturalOrder) {
    const std::vector<std::string> ids = {"-10", "-2",  "0",  "07", "7",   "9",    "10",
                                          "52",  "52A", "53", "e9", "e10", "e10a", "f"};
    for (size_t a = 0; a < ids.size(); ++a) {
        for (size_t b = 0; b < ids.size(); ++b)
            EXPECT_EQ(natural_less(ids[a], ids[b]), a < b) << ids[a] << " " << ids[b];
    }
    const Graph graph =
        parse_graph("(8:Z)--(9:Y)--(10:X)--(52:W)--(52A:V)--(53:U)--(54:T)--(100:S), (8)--(52), (8)--(100)");
    Chain chain;
    chain.read(graph);
    EXPECT_TRUE(chain.is_chain());
    EXPECT_EQ(graph.id(chain.node(4)), "52A");
    EXPECT_EQ(chain.letters()[0].shape, 0x44);  // a neighbour three places on, and one far after
    chain.read(parse_graph("(1)--(3)--(2)--(4)--(6)--(5)--(7)--(8)"));
    EXPECT_FALSE(chain.is_chain());
}

// Gotoh's recurrence, a cell at a time.
int plain_local_score(const std::vector<std::vector<int>>& scores, GapCosts gaps) {
    std::vector<int> above(scores[0].size() + 1), down(above.size());
    int best = 0;
    for (const std::vector<int>& row : scores) {
        std::vector<int> cells(above.size());
        for (int column = 1, across = 0; column < static_cast<int>(cells.size()); ++column) {
            down[column] = std::max(down[column] - gaps.extend, above[column] - gaps.open);
            across = std::max(across - gaps.extend, cells[column - 1] - gaps.open);
            cells[column] = std::max({0, above[column - 1] + row[column - 1], down[column], across});
            best = std::max(best, cells[column]);
        }
        above = cells;
    }
    return best;
}

TEST(Striped, AllKernelsAgreeWithThePlainRecurrence) {
    for (int seed = 0; seed < rounds(400, 1200); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const uint32_t columns = 1 + random.below(150), rows = 1 + random.below(60);
        const auto extend = static_cast<Cell>(random.below(4));
        const GapCosts gaps{static_cast<Cell>(extend + random.below(30)), extend};
        std::vector<std::vector<int>> scores(rows, std::vector<int>(columns));
        for (std::vector<int>& row : scores) {
            for (int& score : row)
                score = random.chance(0.03) ? 150 : static_cast<int>(random.below(60)) - 45;
        }
        const int expected = plain_local_score(scores, gaps);

        std::vector<Alignment> found;
        for (const Kernel kernel : {Kernel::Portable, std::min(Kernel::Avx2, best_kernel()), best_kernel()}) {
            StripedRows by_shape(columns, kernel), by_label = by_shape, scratch = by_shape;
            std::vector<uint32_t> slots(columns);
            for (uint32_t column = 0; column < columns; ++column) slots[column] = by_shape.slot(column);
            AlignmentTable table(scratch, slots);
            table.resize(rows);
            by_shape.make_room(rows);
            by_label.make_room(1);
            std::fill_n(by_label[0], by_label.stride(), 0);
            std::vector<Letter> letters;
            for (uint32_t row = 0; row < rows; ++row) {
                std::fill_n(by_shape[row], by_shape.stride(), -1);
                for (uint32_t column = 0; column < columns; ++column)
                    by_shape[row][slots[column]] = scores[row][column];
                std::copy_n(by_shape[row], by_shape.stride(), table.scores(row));
                letters.push_back({static_cast<uint8_t>(row), 0});
            }
            ASSERT_EQ(best_local_score(by_shape, by_label, letters, gaps, scratch), expected);
            found.push_back(table.align(gaps));
        }
        ASSERT_EQ(found[0], found[1]);
        int total = 0;
        for (size_t i = 0; i < found[0].size(); ++i) {
            const Places pair = found[0][i], last = found[0][i == 0 ? 0 : i - 1];
            total += scores[pair.theirs][pair.ours];
            for (const uint32_t step : {pair.ours - last.ours, pair.theirs - last.theirs})
                total -= step > 1 ? gaps.open + gaps.extend * static_cast<int>(step - 2) : 0;
        }
        ASSERT_EQ(total, expected);
    }
}

// Setting a table of gigabytes in one go would hold up a cancel for seconds. So a new table must not be
// touched until its rows are filled, between which the aligner polls.
TEST(Striped, NewRowsLeaveTheirMemoryUntouched) {
    constexpr uint32_t kSide = 8192;
    StripedRows rows(kSide, Kernel::Portable);
    rows.make_room(kSide);
    const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
    char* first = reinterpret_cast<char*>(rows[0]);
    first -= reinterpret_cast<uintptr_t>(first) % page;
    std::vector<unsigned char> pages(size_t{kSide} * kSide * sizeof(Cell) / page);
    ASSERT_EQ(mincore(first, pages.size() * page, pages.data()), 0);
    const auto resident = std::ranges::count_if(pages, [](unsigned char state) { return (state & 1U) != 0; });
    EXPECT_LT(resident, std::ssize(pages) / 8);
}

// Stretches with and without near edges, some of which lie side by side.
Sketch fold(Random& random, int nodes, int labels = 20) {
    Sketch sketch = random_sketch(random, {.nodes = nodes, .edges = 0, .labels = labels});
    bool coiled = false;
    for (int node = 1; node < nodes; ++node) {
        coiled = coiled != random.chance(0.1);
        for (int step = 1; step <= std::min(node, coiled ? 4 : 1); ++step)
            sketch.edges.push_back({node - step, node, {}});
    }
    for (int stretch = 0; stretch < nodes / 6; ++stretch) {
        const int a = static_cast<int>(random.below(nodes - 8)),
                  b = 8 + static_cast<int>(random.below(nodes - 8));
        for (int i = 0; i < 12; ++i) {
            if (a + i / 2 != b - (i + 1) / 2) sketch.add_edge({a + i / 2, b - (i + 1) / 2, {}});
        }
    }
    return sketch;
}

// The nodes from `cut` on move up by `inserted`, and new ones fill the gap.
Sketch relative_of(Random& random, const Sketch& source, double label_kept, int cut, int inserted) {
    Sketch sketch = random_sketch(random, {.nodes = source.size() + inserted, .edges = 0, .labels = 20});
    const auto moved = [&](int node) { return node < cut ? node : node + inserted; };
    for (int node = 0; node < source.size(); ++node) {
        if (random.chance(label_kept)) sketch.labels[moved(node)] = source.labels[node];
    }
    for (int node = 1; node < sketch.size(); ++node) sketch.edges.push_back({node - 1, node, {}});
    for (const SketchEdge& edge : source.edges) {
        if (std::abs(edge.source - edge.target) > 1 && random.chance(0.85))
            sketch.edges.push_back({moved(edge.source), moved(edge.target), {}});
    }
    return sketch;
}

std::optional<Comparison> compare(const Query& query, const Graph& target, std::optional<bool> ordered,
                                  Measure measure = Measure::Evidence, Kernel kernel = best_kernel()) {
    const Plan plan(query, {});
    const Question question(plan, measure, ordered, kernel);
    std::vector<Comparison> matches = Comparer(question).compare(target);
    return matches.empty() ? std::nullopt : std::optional(std::move(matches[0]));
}

Comparison match_of(const Query& query, const Graph& target, std::optional<bool> ordered,
                    Measure measure = Measure::Evidence, Kernel kernel = best_kernel()) {
    return compare(query, target, ordered, measure, kernel).value_or(Comparison());
}

// The coverage with the screen, over that without. It checks the mapping and the count of its edges too.
double screened_share(const Sketch& ours, const Sketch& theirs) {
    const Query query(ours.graph());
    const Graph target = theirs.graph();
    const Plan plan(query, {});
    const Question question(plan, Measure::Coverage, false);
    EXPECT_TRUE(question.screens);
    const Comparison match = Comparer(question).compare(target).at(0);
    Pairing pairing(query);
    pairing.bind(target);
    std::set<Node> partners;
    for (Node node = 0; node < match.mapping.size(); ++node) {
        if (match.mapping[node] == kNoNode) continue;
        EXPECT_TRUE(pairing.nodes_match(node, match.mapping[node]) &&
                    partners.insert(match.mapping[node]).second);
    }
    EXPECT_EQ(match.figures.nodes, partners.size());
    EXPECT_EQ(match.figures.edges, pairing.kept_edge_count(match.mapping));
    return match.figures.coverage / Aligner(plan).align(target).at(0).score;
}

TEST(Screen, CostsARelativeNothingAndAChanceMatchLittle) {
    int spared = 0;
    for (int seed = 0; seed < rounds(20, 200); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const Sketch source = fold(random, 160);
        EXPECT_GT(screened_share(source, relative_of(random, source, 0.6 + 0.1 * (seed % 4), 70, 9)), 0.98);
        const Shape shape{.nodes = 150,
                          .edges = 700,
                          .labels = 16,
                          .edge_labels = seed % 3,
                          .unlabelled = 0.02,
                          .loops = 0.03,
                          .parallel = 0.05,
                          .directed = seed % 2 == 0};
        for (const double share :
             {screened_share(source, fold(random, 300)),
              screened_share(random_sketch(random, shape), random_sketch(random, shape))}) {
            EXPECT_GT(share, 0.75);
            spared += share < 1 ? 1 : 0;
        }
    }
    EXPECT_GT(spared, rounds(20, 200));
}

TEST(Screen, LeavesEvidenceAloneWhereNoOrderBacksItUp) {
    for (int seed = 0; seed < 10; ++seed) {
        Random random(seed);
        const Sketch source = fold(random, 160);
        const Query query(source.graph());
        const Graph target = relative_of(random, source, 0.25, 70, 9).graph();
        const Plan plan(query, {});
        Question question(plan, Measure::Evidence, false);
        ASSERT_TRUE(question.screens);
        const Mapping mapping = Comparer(question).compare(target).at(0).mapping;
        question.screens = false;
        EXPECT_EQ(mapping, Comparer(question).compare(target).at(0).mapping) << seed;
    }
}

TEST(OrderedMatch, FindsARelativeThatHasOnlyItsStructureLeft) {
    for (int seed = 0; seed < 10; ++seed) {
        Random random(seed);
        const Sketch source = fold(random, 160);
        const Query query(source.graph());
        const Graph relative = relative_of(random, source, 0, 70, 9).graph();
        const Comparison match = match_of(query, relative, std::nullopt);
        EXPECT_GT(match.figures.evidence, 15);
        EXPECT_EQ(match.mapping,
                  match_of(query, relative, true, Measure::Evidence, Kernel::Portable).mapping);
        const SketchMapping pairs = to_sketch_mapping(query.graph(), relative, match.mapping);
        int right = 0;
        for (int node = 0; node < source.size(); ++node)
            right += pairs[node] == (node < 70 ? node : node + 9) ? 1 : 0;
        EXPECT_GT(right, 145);
        EXPECT_LT(match_of(query, relative, false).figures.evidence, 5);
        EXPECT_LT(match_of(query, fold(random, 160).graph(), true).figures.evidence, 5);
    }
}

TEST(OrderedMatch, RelatesSequencesByTheirLabelsHoweverLong) {
    for (const int nodes : {60, 3000}) {
        Random random(nodes);
        Sketch log = random_sketch(random, {.nodes = nodes, .edges = 0, .labels = 20});
        log = relative_of(random, log, 1, nodes, 0);
        const Query query(log.graph());
        const Comparison match = match_of(query, relative_of(random, log, 0.8, nodes / 2, 5).graph(), true);
        EXPECT_GT(match.figures.evidence, nodes);
        EXPECT_GT(match.figures.nodes, 0.9 * nodes);
        EXPECT_LT(match_of(query, relative_of(random, log, 0, 1, 0).graph(), true).figures.evidence, 5);
    }
}

// A node for each letter, in order. A dot has no label.
Sketch path_of(std::string_view letters) {
    Sketch sketch;
    for (const char letter : letters) {
        sketch.labels.push_back(letter == '.' ? std::nullopt : std::optional(std::string(1, letter)));
        if (sketch.size() > 1) sketch.edges.push_back({sketch.size() - 2, sketch.size() - 1, {}});
    }
    return sketch;
}

TEST(OrderedMatch, FindsACopyInWhichNoPairStandsOut) {
    const std::vector<std::pair<std::string, std::string>> pairs = {
        {"A", "A"},
        {"A", "BAC"},
        {".", "BAC"},
        {"AAAA", "AAAA"},
        {"....", "ABCDE"},
        {"AAAAAAAAAA", "BBAAAAAAAAAAB"},
        {"ABABABABAB", "ABABABABAB"},
        {std::string(300, 'A'), std::string(300, 'A')}};
    for (const auto& [query, target] : pairs) {
        for (const Measure measure : {Measure::Evidence, Measure::Coverage, Measure::Similarity}) {
            const Figures figures =
                match_of(Query(path_of(query).graph()), path_of(target).graph(), true, measure).figures;
            EXPECT_EQ(figures.coverage, 1) << query << " in " << target;
            EXPECT_LT(figures.evidence, 1);
        }
    }
    EXPECT_FALSE(compare(Query(path_of("AAAA").graph()), path_of("BBBB").graph(), true));
}

// The most nodes and edges of one path that an ordered mapping of equal labels keeps in another.
int most_in_order(const std::string& query, const std::string& target) {
    std::vector<std::vector<int>> best(query.size() + 1, std::vector<int>(target.size() + 1));
    std::vector<std::vector<int>> paired = best;  // with the last nodes of both as a pair, or else 0
    for (size_t i = 0; i < query.size(); ++i) {
        for (size_t j = 0; j < target.size(); ++j) {
            if (query[i] == target[j])
                paired[i + 1][j + 1] = 1 + std::max(best[i][j], paired[i][j] > 0 ? paired[i][j] + 1 : 0);
            best[i + 1][j + 1] = std::max({paired[i + 1][j + 1], best[i][j + 1], best[i + 1][j]});
        }
    }
    return best.back().back();
}

TEST(OrderedMatch, HasTheBestCoverageOfTwoPaths) {
    for (int seed = 0; seed < rounds(1000, 3000); ++seed) {
        Random random(seed);
        const uint64_t labels = 1 + random.below(6);
        const auto word = [&] {
            std::string letters(1 + random.below(25), 'A');
            for (char& letter : letters) letter = static_cast<char>('A' + random.below(labels));
            return letters;
        };
        const std::string query = word(), target = word();
        const Figures figures =
            match_of(Query(path_of(query).graph()), path_of(target).graph(), true, Measure::Coverage).figures;
        const int kept = static_cast<int>(figures.nodes + figures.edges), most = most_in_order(query, target);
        // Only in a significant match may it pair different labels as well.
        ASSERT_TRUE(kept == most || (kept > most && figures.evidence > 0)) << query << " in " << target;
    }
}

TEST(OrderedMatch, CoversACopyAndNoLessThanTheMatchForEvidence) {
    for (int seed = 0; seed < 60; ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const Sketch source = fold(random, 60, 1 + seed % 20);
        const Query query(source.graph());
        EXPECT_EQ(match_of(query, source.graph(), true, Measure::Coverage).figures.coverage, 1);
        const Graph relative = relative_of(random, source, 0.3, 30, 4).graph();
        EXPECT_GE(match_of(query, relative, true, Measure::Coverage).figures.coverage,
                  match_of(query, relative, true).figures.coverage);
    }
}

TEST(Comparer, EveryMatchIsTrueAndBestForItsMeasure) {
    for (int seed = 0; seed < rounds(600, 1800); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const Sketch target = random_sketch(random, random_shape(random, 20));
        const Sketch sketch =
            seed % 2 == 0 ? random_part(random, target, 12) : random_sketch(random, random_shape(random, 20));
        const bool use_direction = random.chance(0.7), ordered = seed % 3 == 0;
        const std::vector<GroupMember> groups = random_groups(random);
        const Oracle oracle(sketch, target, use_direction, groups);
        const Query query(sketch.graph(), use_direction, groups);
        const Graph graph = target.graph();
        for (const Measure measure : {Measure::Evidence, Measure::Coverage, Measure::Similarity}) {
            const std::optional<Comparison> match = compare(query, graph, ordered, measure);
            if (!match) continue;
            SketchMapping pairs = to_sketch_mapping(query.graph(), graph, match->mapping);
            ASSERT_EQ(match->figures.edges, oracle.kept_edges(pairs));
            ASSERT_TRUE(ordered || oracle.is_valid(pairs));
            std::erase(pairs, -1);
            ASSERT_TRUE(!ordered || std::ranges::adjacent_find(pairs, std::greater_equal<>()) == pairs.end());
            const double m = pairs.size() + match->figures.edges;
            const double q = sketch.size() + oracle.query.edges.size(),
                         t = target.size() + oracle.target.edges.size();
            ASSERT_DOUBLE_EQ(match->figures.coverage, m / q);
            ASSERT_DOUBLE_EQ(match->figures.similarity, m / (q + t - m));
            ASSERT_TRUE(std::isfinite(match->figures.evidence));
            ASSERT_TRUE(ordered || match->figures.coverage <=
                                       match_of(query, graph, false, Measure::Coverage).figures.coverage);
        }
    }
    EXPECT_EQ(error_of([] { measure_named("fame"); }), "22023: unknown rank_by \"fame\"");
}

// There are more leaves than a trial looks at, and more labels than a signature has bits.
TEST(Comparer, KeepsEveryLeafThatTwoHubsShare) {
    const auto star = [](int first, int last) {
        std::string text = "(hub:H)";
        for (int leaf = first; leaf < last; ++leaf) text += ", (hub)--(:L" + std::to_string(leaf) + ")";
        return parse_graph(text);
    };
    for (const int shared : {1, 70, 3000}) {
        const Query query(star(1000, 5000));
        EXPECT_EQ(match_of(query, star(5000 - shared, 6000), false, Measure::Coverage).figures.edges, shared);
    }
}

TEST(Evidence, CountsCommonLabelsSizeAndPiecesAgainstAMatch) {
    const auto evidence = [](const std::string& query, const std::string& target) {
        return match_of(Query(parse_graph(query)), parse_graph(target), false).figures.evidence;
    };
    const std::string whole = "(a:A)--(:B)--(:C)--(:D)--(:E)--(f:F)--(g:G)--(:H)--(:I)--(:J)--(:K)--(:L)";
    const std::string cut = "(a:A)--(:B)--(:C)--(:D)--(:E)--(f:F), (g:G)--(:H)--(:I)--(:J)--(:K)--(:L)";
    const std::string plain = "(a:A)--(:B)--(:A)--(:A)--(:B)--(:B)--(:B)--(:A)--(:B)--(:A)--(:A)--(:A)";
    std::string padding;
    for (int i = 0; i < 200; ++i) padding += ", (:Z)";
    EXPECT_GT(evidence(whole, whole), 25);
    EXPECT_GT(evidence(whole, whole), evidence(plain, plain) + 10);
    EXPECT_GT(evidence(whole, whole), evidence(whole, whole + padding) + 3);
    EXPECT_GT(evidence(whole, whole), evidence(whole, cut) + 5);
    // The stray edge matches too, but does not pay.
    const Query query(parse_graph(whole + ", (:M)--(:N)"));
    const Graph target = parse_graph(whole + ", (:M)--(:N)" + padding);
    EXPECT_EQ(match_of(query, target, false).figures.nodes, 12);
    EXPECT_EQ(match_of(query, target, false, Measure::Coverage).figures.nodes, 14);
}

TEST(Evidence, UnrelatedGraphsHaveItNoMoreOftenThanItSays) {
    std::vector<double> all;
    for (int seed = 0; seed < 1500; ++seed) {
        Random random(seed);
        Shape shape = random_shape(random, 30);
        shape.labels = 1 + static_cast<int>(random.below(20));
        const Query query(random_sketch(random, shape).graph());
        const auto match = compare(query, random_sketch(random, shape).graph(), seed % 3 == 0);
        all.push_back(match ? match->figures.evidence : -HUGE_VAL);
    }
    for (const double limit : {0.3, 1.0, 10.0, 100.0})
        EXPECT_LE(std::ranges::count_if(all, [&](double bits) { return e_value(bits, all.size()) <= limit; }),
                  3 * limit);
}

// Two sides, or two blocks, with half of the edges that those allow.
Sketch halves(Random& random, bool edges_cross, int labels) {
    Sketch sketch = random_sketch(random, {.nodes = 30, .edges = 0, .labels = labels});
    for (int a = 0; a < sketch.size(); ++a) {
        for (int b = 0; b < a; ++b) {
            if ((a % 2 != b % 2) == edges_cross && random.chance(0.5)) sketch.edges.push_back({a, b, {}});
        }
    }
    return sketch;
}

// A path whose labels mostly go `step` places on in the alphabet: runs for 0, and repeats for 1.
Sketch monotonous_path(Random& random, uint64_t step) {
    std::string letters;
    for (uint64_t letter = random.below(4); letters.size() < 120;) {
        letter = random.chance(0.9) ? (letter + step) % 4 : random.below(4);
        letters += static_cast<char>('A' + letter);
    }
    return path_of(letters);
}

TEST(Evidence, HoldsForUnrelatedGraphsOfOneRegularKind) {
    using Maker = std::function<Sketch(Random&)>;
    const std::vector<std::pair<const char*, Maker>> kinds = {
        {"two sides", [](Random& random) { return halves(random, true, 1); }},
        {"two labelled sides", [](Random& random) { return halves(random, true, 3); }},
        {"two blocks", [](Random& random) { return halves(random, false, 1); }},
        {"runs", [](Random& random) { return monotonous_path(random, 0); }},
        {"repeats", [](Random& random) { return monotonous_path(random, 1); }}};
    constexpr int kPairs = 100;
    for (const auto& [name, make] : kinds) {
        for (const bool ordered : {false, true}) {
            Random random(1);
            std::vector<double> all;
            for (int pair = 0; pair < kPairs; ++pair) {
                const Query query(make(random).graph());
                all.push_back(
                    e_value(match_of(query, make(random).graph(), ordered).figures.evidence, kPairs));
            }
            for (const double limit : {0.1, 1.0, 10.0}) {
                EXPECT_LE(std::ranges::count_if(all, [&](double value) { return value <= limit; }), 3 * limit)
                    << name << (ordered ? ", in order, " : ", ") << limit;
            }
        }
    }
}

TEST(Evidence, StillKnowsACopyOfARegularGraph) {
    Random random(1);
    for (const Sketch& sketch : {halves(random, true, 1), monotonous_path(random, 0)}) {
        const Figures figures = match_of(Query(sketch.graph()), sketch.graph(), std::nullopt).figures;
        EXPECT_EQ(figures.coverage, 1);
        EXPECT_GT(figures.evidence, 15);
    }
}

std::vector<std::string> lines_of(const std::vector<Ranked>& rows, Measure measure, size_t most = SIZE_MAX) {
    std::vector<std::string> lines;
    for (const Ranked& row : std::span(rows).first(std::min(most, rows.size())))
        lines.push_back(row.key + " " + std::to_string(row.figures[measure]) + " " + row.mapping);
    return lines;
}

// The first `indexed` graphs are in an index.
std::vector<Ranked> best_in(MemoryStore& store, uint32_t indexed, const Question& question, Limits limits) {
    const Forecaster forecaster(question, limits.has_shortlist());
    return best_matches(
        forecaster, limits,
        store.filter(*make_nh_builder(kScanArrayBits), kScanArrayBits, indexed, forecaster.filter()),
        partner_numbers);
}

TEST(RankingOnThreads, DependsOnNeitherTheIndexNorTopKAndWithoutAShortlistIsExact) {
    for (int seed = 0; seed < rounds(24, 72); ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const auto make = [&] {
            return random.chance(0.3) ? fold(random, 12 + static_cast<int>(random.below(12)), 6)
                                      : random_sketch(random, random_shape(random, 14));
        };
        std::vector<Graph> graphs;
        std::vector<bool> hidden;
        for (int i = 0; i < 90; ++i) {
            graphs.push_back(make().graph());
            hidden.push_back(random.chance(0.4));
        }
        const Query query(make().graph(), random.chance(0.7), random_groups(random));
        const auto measure = static_cast<Measure>(seed % 3);
        const bool refined = measure != Measure::Coverage || seed % 2 == 0;
        const Plan plan(query, {.method = refined ? Method::Refined : Method::Published});
        const Question question(plan, measure,
                                refined && seed % 4 != 0 ? std::nullopt : std::optional(seed % 8 == 4));
        const auto rank = [&](Limits limits, uint32_t indexed) {
            MemoryStore store(graphs, hidden);
            return best_in(store, indexed, question, limits);
        };
        const std::vector<Ranked> shortlisted = rank({6, 6}, 0);
        const std::vector<Ranked> all = rank({}, 0);
        set_max_threads(1 + seed % 3);
        EXPECT_EQ(lines_of(rank({6, 6}, 80), measure), lines_of(shortlisted, measure));
        EXPECT_EQ(lines_of(rank({2, 6}, 90), measure), lines_of(shortlisted, measure, 2));
        EXPECT_EQ(lines_of(rank({5, {}}, 80), measure), lines_of(all, measure, 5));
        EXPECT_EQ(lines_of(rank({}, 90), measure), lines_of(all, measure));
        set_max_threads(1);
    }
}

TEST(Ranking, FindsANearCopyAmongGraphsOfFewLabelsAndFetchesFew) {
    Random random(1);
    std::vector<Sketch> sketches;
    std::vector<Graph> graphs;
    for (int i = 0; i < 600; ++i) {
        sketches.push_back(random_sketch(random, {.nodes = 30, .edges = 34, .labels = 2}));
        graphs.push_back(sketches.back().graph());
    }
    for (int source = 0; source < 10; ++source) {
        sketches[source].labels[0] = "new";
        const Query query(sketches[source].graph());
        const Plan plan(query, {});
        MemoryStore store(graphs);
        EXPECT_EQ(best_in(store, graphs.size(), {plan, Measure::Coverage, false}, {1, 2}).at(0).key,
                  std::to_string(source));
        EXPECT_LT(store.fetched, 30);
    }
}

}  // namespace
}  // namespace gm::test
