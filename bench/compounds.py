"""A collection of compounds: what stereochemistry costs, duplicates, salts, and <-> beside Morgan similarity."""

import statistics
from random import Random

from rdkit import Chem, DataStructs
from rdkit.Chem import AllChem

from bench.chemistry_data import approved_drugs, library, molecules_and_queries
from bench.chemistry_oracle import load, parse
from bench.database import Database
from bench.run import Run, Table

QUERIES = 500
SIMILARITIES = (0.8, 0.7, 0.6, 0.5)


def cpu_seconds(database: Database, statements: list[tuple[str, ...]], repeats: int) -> list[float]:
    """The least of each, in runs that take turns."""
    best = [float("inf")] * len(statements)
    for _ in range(repeats):
        for number, (sql, *parameters) in enumerate(statements):
            start = database.cpu_milliseconds()
            database.rows(sql, *parameters)
            best[number] = min(best[number], (database.cpu_milliseconds() - start) / 1000)
    return best


def costs(run: Run, smiles: list[str]) -> Table:
    database = run.database
    text = "\n".join(smiles)
    repeats = 1 if run.quick else 7
    insert = """TRUNCATE {0}; INSERT INTO {0} SELECT * FROM graph_read(%s, 'smiles', '{{"chemistry": true}}')
                ON CONFLICT DO NOTHING"""
    for name in ("molecules", "registry"):
        database.create_collection(name)
    database.rows("ALTER TABLE registry ADD EXCLUDE USING hash (graph molecule_ops WITH @=)")
    flat, marked, registry = cpu_seconds(database, [
        (insert.format("molecules"), text.translate(str.maketrans("", "", "@/\\"))), (insert.format("molecules"), text),
        (insert.format("registry"), text)], repeats)
    database.rows("VACUUM ANALYZE molecules")
    join = "SELECT count(*) FROM molecules a JOIN molecules b ON a.graph @= b.graph AND a.graph_id < b.graph_id"
    [joined] = cpu_seconds(database, [(join,)], repeats)
    return Table(
        "Loading and duplicates",
        f"{len(smiles):,} molecules of the library, of which {sum(any(c in each for c in '@/') for each in smiles):,} "
        f"have stereo marks. The backend's CPU time, the best of {repeats} runs.",
        ["task", "CPU seconds", "over the first"],
        [[task, seconds, seconds / flat] for task, seconds in [
            ("loading, with the marks taken out", flat), ("loading", marked),
            ("loading under the exclusion constraint", registry), ("a self-join on `@=`, with no index", joined)]])


def salts(run: Run) -> Table:
    database = run.database
    load(database, "drugs", list(approved_drugs(run).values()), "smiles")
    database.rows("""ALTER TABLE drugs ADD parent graph GENERATED ALWAYS AS ((graph_components(graph))[1]) STORED;
                     CREATE INDEX ON drugs USING graphmatch (graph graph_feature_ops);
                     CREATE INDEX ON drugs USING graphmatch (parent graph_feature_ops); ANALYZE drugs""")
    database.rows("""CREATE TABLE pairs AS
                     SELECT drug.graph, salt.graph AS salt, salt.parent, salt.graph_id FROM drugs drug JOIN drugs salt
                     ON graph_invariant(drug.graph) = graph_invariant(salt.parent) AND drug.graph = drug.parent
                         AND salt.graph <> salt.parent AND graph_isomorphic(drug.graph, salt.parent)""")
    nearest = "graph_id IN (SELECT graph_id FROM drugs ORDER BY drugs.{} <-> pairs.graph FETCH FIRST 10 ROWS WITH TIES)"
    searches = [("`graph <-> q < 0.3`", "salt <-> graph < 0.3"),
                ("the ten nearest by `graph`", nearest.format("graph")),
                ("`parent <-> q < 0.3`", "parent <-> graph < 0.3"),
                ("the ten nearest by `parent`", nearest.format("parent")),
                ("`parent @= q`", "parent @= graph")]
    return Table(
        "A drug's own salts",
        "The pairs of an approved drug and a record whose largest component, its `parent`, has the same elements and "
        "bonds. `@=` also asks for the same charges and stereochemistry, so it passes over a carboxylate or an isomer.",
        ["search", "pairs", "missed"],
        [[title, *database.rows(f"SELECT count(*), count(*) FILTER (WHERE NOT {test}) FROM pairs")[0]]
         for title, test in searches])


def near_pairs(run: Run, smiles: list[str]) -> list[tuple[float, float]]:
    """The distance and the similarity of each query to the molecules that are near it by either."""
    database = run.database
    flat = {Chem.MolToSmiles(molecule, isomericSmiles=False): molecule for each in smiles if (molecule := parse(each))}
    load(database, "molecules", list(flat), "smiles")
    database.rows("CREATE INDEX ON molecules USING graphmatch (graph graph_feature_ops); ANALYZE molecules")
    prints = [AllChem.GetMorganFingerprintAsBitVect(each, 2, 2048) for each in flat.values()]
    pairs = []
    for query in Random(1).sample(range(len(prints)), 10 if run.quick else QUERIES):
        scores = DataStructs.BulkTanimotoSimilarity(prints[query], prints)
        theirs = [str(number) for number, score in enumerate(scores) if score >= min(SIMILARITIES)]
        pairs += [(distance, scores[key]) for key, distance in database.rows("""
            SELECT m.graph_id::int, m.graph <-> q.graph
            FROM molecules q, LATERAL (SELECT * FROM molecules WHERE graph <-> q.graph < 0.45
                                       UNION SELECT * FROM molecules WHERE graph_id = ANY(%s)) m
            WHERE q.graph_id = %s""", theirs, str(query)) if key != query]
    return pairs


def thresholds(run: Run, sets: dict[str, list[str]]) -> Table:
    table = Table(
        "Thresholds beside Morgan similarity",
        f"{QUERIES} molecules of each set against the rest, without stereoisomers. The similarity is Tanimoto's, of "
        "RDKit's Morgan fingerprints of radius 2 in 2,048 bits. For each threshold on it, the first distance returns "
        "as many pairs, of which a share are the same ones. The second distance returns 95% of its pairs.",
        ["molecules", "similarity at least", "pairs", "distance for as many", "share the same", "distance for 95%"])
    for name, smiles in sets.items():
        pairs = near_pairs(run, smiles)
        distances = sorted(distance for distance, _ in pairs)
        for least in SIMILARITIES:
            if close := sorted(distance for distance, score in pairs if score >= least):
                alike, wide = distances[len(close) - 1], close[int(0.95 * (len(close) - 1))]
                same = statistics.mean(distance <= alike for distance in close)
                table.rows.append([name, least, len(close), *(f"{value:.2f}" for value in (alike, same, wide))])
    return table


def measure(run: Run) -> list[Table]:
    run.database.rows("SET max_parallel_workers_per_gather = 0; SET client_min_messages = warning")
    step = 20 if run.quick else 1
    smiles = library(run)[::step]
    name, others, _ = molecules_and_queries(run)
    return [costs(run, smiles), salts(run), thresholds(run, {"library": smiles, name: others[::step]})]
