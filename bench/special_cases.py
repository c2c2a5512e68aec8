"""What each special case earns: the time of some queries with it switched off, over their time with all on."""

from dataclasses import dataclass

from bench import special_case_queries as queries
from bench.database import Database, Row
from bench.run import Run, Table
from bench.switchable import ALL_ON, Switch, connect, cpu_time

LIMIT_SECONDS = 1
REPEAT_UNDER_MS = 50


@dataclass(frozen=True)
class Case:
    name: str
    switch: Switch
    workloads: tuple[queries.Workload, ...]


def case(name: str, file: str, function: str, statement: str, *workloads: queries.Workload) -> Case:
    return Case(name, Switch(file, function, statement), workloads)


SEARCHES = {
    "exact": [
        case("Quick search", "exact/matcher.cpp", "quick_steps() const", "return 0;",
             queries.in_molecules, queries.in_large_graphs),
        case("The search in bits", "exact/quick/quick_search_in_bits.cpp", "::suits_bits(", "return false;",
             queries.in_molecules, queries.counts_in_molecules),
        case("Counting leaves", "exact/deep/leaf_count.cpp", "LeafCount::count(",
             "blocker_ = partial_.free_nodes().back(); return std::nullopt;", queries.counts_in_networks),
        case("Star counts", "exact/deep/star_count.cpp", "StarCount::count(", "return std::nullopt;", queries.motifs),
        case("Induced subtraction", "exact/induced_count.cpp", "bool subtraction_applies(", "return false;",
             queries.induced_motifs),
        case("Dividing by symmetries", "exact/problem/graph_compatibility.cpp", "::subgraphs_follow_symmetry(",
             "return false;", queries.motifs),
        case("Long counts", "exact/deep/long_count.cpp", "::steps_of_long_count(", "return kUnlimited;",
             queries.motifs),
        case("Orbits", "exact/deep/orbits.cpp", "::may_move(", "return false;", queries.motifs, queries.hard_pairs),
        case("Counting components apart", "exact/deep/deep_search.cpp", "::count_apart(",
             "return run(nodes_, Goal::Count, limit);", queries.counts_of_components),
        case("Equivalent graph nodes", "exact/deep/deep_search.cpp", "::drop_equivalents(", "return 0;",
             queries.counts_in_networks, queries.motifs),
        case("The dense style", "exact/deep/restarts.cpp", "::attempt(", "if (style == Style::Dense) return false;",
             queries.hard_pairs),
        case("Hall sets", "exact/deep/partial_mapping.cpp", "::remove_hall_set(", "return;", queries.hard_pairs),
        case("Common neighbours", "exact/filter/relations.cpp", "::common_neighbours_cost(", "return kUnlimited;",
             queries.hard_pairs),
        case("The test of components", "exact/deep/restarts.cpp", "::components_fit(", "return true;",
             queries.hard_pairs),
        case("Colours at equal size", "exact/filter/equal_size.cpp", "::applies(", "return false;",
             queries.in_themselves),
        case("The filter's read budget", "paths/path_filter.cpp", "bool afford(", "return true;",
             queries.in_indexed_molecules),
    ],
    "SIGMA": [
        case("Small search", "sigma/small/small_plan.cpp", "::of(", "return std::nullopt;", queries.four_deletions),
        case("Its cache of starts", "sigma/small/small_search.cpp", "::start_at(",
             "return nodes.any_of([&](Node node) { return place(state, number, node, {}); });",
             queries.four_deletions),
        case("Relaxed queries", "sigma/match/relaxed_queries.cpp", "::suit(", "return false;",
             queries.deletions_of_components),
        case("Deletion sets", "sigma/filter/deletion_sets.cpp", "::are_worthwhile(", "return false;",
             queries.one_deletion),
        case("Backjumping", "sigma/general/backjump_search.cpp", "::back_up(",
             "frames_.back().conflicts.add_below(ConflictSet().capacity());", queries.false_edges),
        case("Restarts, with their cores", "sigma/general/backjump_search.cpp", "::find(", "most_tries = INT64_MAX;",
             queries.false_edges),
        case("Cores", "sigma/general/cores.cpp", "::advance(", "return std::nullopt;", queries.false_edges),
        case("Twins", "sigma/plan/plan.cpp", "void add_step(",
             "latest_of_class_[symmetry_.twins.class_of(node)] = kNone;", queries.co_stars),
    ],
    "SAGA": [
        case("Blocks", "saga/match/blocks.cpp", "split_into_blocks(", "return {{pairs, 0, 0, {}}};", queries.pathways),
        case("Colouring bound", "saga/match/branch_and_bound.cpp", "::branch_by_colouring(",
             "return branch_by_node(frames_.back().value + bound_by_nodes());", queries.directed_pathways,
             queries.gapped_molecules),
        case("The matching for requirements", "saga/match/blocks.cpp", "largest_match(",
             "return {{problem.pairs().begin(), problem.pairs().end()}};", queries.pathways_with_few_gaps),
        case("Twins", "saga/match/branch_and_bound.cpp", "::drop_twins(", "return;", queries.gapped_molecules),
        case("Local search", "saga/match/growth.cpp", "::explore(", "return;", queries.whole_molecules),
        case("The trial for `top_k`", "saga/match/matcher.cpp", "::may_reach(", "return true;",
             queries.closest_molecules),
        case("A bit matrix for shuffles", "saga/rank/shuffle.cpp", "::fill(",
             "nodes_ = nodes; arcs_ = arcs; directed_ = directed; hashed_ = true; "
             "return index_.assign(arcs.size(), key_by_number());", queries.p_values),
    ],
}
CASES = [each for cases in SEARCHES.values() for each in cases]

Outcome = tuple[float, list[Row] | None]  # milliseconds, and the answer unless time ran out


def outcome(database: Database, off: int, sql: str) -> Outcome:
    first = cpu_time(database, off, LIMIT_SECONDS, sql)
    if first[0] >= REPEAT_UNDER_MS:
        return first
    return min(first, cpu_time(database, off, LIMIT_SECONDS, sql), key=lambda each: each[0])


def figures(pairs: list[tuple[Outcome, Outcome]]) -> list[str | int]:
    """From each query's outcome with all on, and with one case off."""
    def ratio(some: list[tuple[Outcome, Outcome]]) -> str:
        more = "> " if any(on[1] is not None and off[1] is None for on, off in some) else ""
        times = sum(off[0] for _, off in some) / sum(on[0] for on, _ in some)
        return f"{more}{times:,.{0 if times >= 10 else 1}f}"

    answers = [(on[1], off[1]) for on, off in pairs]
    finished = [(on, off) for on, off in answers if on is not None and off is not None]
    return [ratio(pairs), ratio([max(pairs, key=lambda pair: pair[1][0] / pair[0][0])]),
            sum(on is not None and off is None for on, off in answers),
            sum(on is None and off is not None for on, off in answers),
            sum(on < off for on, off in finished), sum(on > off for on, off in finished)]


def measure(run: Run) -> list[Table]:
    results: dict[tuple[Case, queries.Workload], list[str | int]] = {}
    with connect(run.database, [each.switch for each in CASES]) as database:
        data = queries.Data(database, run.data)
        for workload in dict.fromkeys(workload for each in CASES for workload in each.workloads):
            about, statements = workload(data)
            cases = [each for each in CASES if workload in each.workloads]
            switches = [ALL_ON, *map(CASES.index, cases)]
            outcomes = [[outcome(database, off, sql) for off in switches]
                        for sql in statements[::20 if run.quick else 1]]
            for column, each in enumerate(cases if outcomes else [], 1):
                pairs = [(of_query[0], of_query[column]) for of_query in outcomes]
                results[each, workload] = [f"{len(pairs)} {about}", *figures(pairs)]

    header = ["search", "special case", "queries", "all", "worst", "finish only with it", "only without",
              "better with it", "better without"]
    rows = [[search, each.name, *results[each, workload]] for search, cases in SEARCHES.items() for each in cases
            for workload in each.workloads if (each, workload) in results]
    return [Table(
        "One case off at a time",
        "The backend's processor time with the case off, over that with all on: for *all* the queries, and for the "
        f"*worst* one. A query stops after {LIMIT_SECONDS} s, and then a ratio has a `>`. One under "
        f"{REPEAT_UNDER_MS} ms counts the better of two runs. Ratios within 0.2 of 1 are noise. The last columns "
        "count queries. Where SAGA's steps run out, the *better* answer has more rows, or else closer ones, or else "
        "more that are proved optimal.", header, rows)]
