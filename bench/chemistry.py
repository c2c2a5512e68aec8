"""Molecules that are read with chemistry: loading, agreement with RDKit, and substructure search beside it."""

import time
from typing import Any

from rdkit import Chem

from bench.chemistry_data import molecules_and_queries
from bench.chemistry_oracle import ATOM_FACTS, library_of, our_facts, parse, substructure, their_facts, their_matches
from bench.run import Run, Table


def loading(run: Run, name: str, smiles: list[str], molecules: list[Any]) -> Table:
    database = run.database
    table = Table(
        "Loading molecules",
        f"{len(smiles):,} {name} molecules from SMILES, the better of two runs. The last column is the share of every "
        "tenth molecule in which all atoms and bonds are as RDKit has them.",
        ["options", "seconds", "table, MB", "agree, %"])
    text = "".join(f"{each} {number}\n" for number, each in enumerate(smiles))
    for options in ["{}", '{"chemistry": true}']:
        times = []
        for _ in range(1 if run.quick else 2):
            database.create_collection("molecules")
            times.append(database.timed("INSERT INTO molecules SELECT * FROM graph_read(%s, 'smiles', %s)",
                                        text, options)[0])
        size = database.value("SELECT pg_table_size('molecules')")
        table.rows.append([f"`{options}`", min(times) / 1000, size / 1e6, "-"])
    ours = our_facts(database, "molecules WHERE graph_id LIKE '%0'", ATOM_FACTS)
    agreed = sum(facts == their_facts(molecules[int(key)], ATOM_FACTS) for key, facts in ours.items())
    table.rows[-1][-1] = f"{100 * agreed / len(ours):.2f}"
    return table


def searching(run: Run, name: str, molecules: list[Any], queries: dict[str, list[str]]) -> Table:
    database = run.database
    stride = 100 if run.quick else 8
    table = Table(
        "Substructure search",
        f"Every {stride}th query of each set, against the {name} molecules, on one thread. graphmatch lists the rows "
        "of `graph @@ molecule_query(...)` or `smarts_query(...)` with the path index, parsing, planning and the round "
        "trip included. RDKit lists the matches of a parsed query in a `SubstructLibrary` of molecules in memory, with "
        "pattern fingerprints as its index. Times are means of one run each. The last column counts the queries that "
        "give the same molecules.",
        ["queries", "count", "mean hits", "graphmatch, ms", "RDKit, ms", "RDKit / ours", "RDKit wins", "same"],
        plot=["graphmatch, ms", "RDKit, ms"])
    database.rows("SET max_parallel_workers_per_gather = 0; SELECT sing_build_index('molecules')")
    database.rows("VACUUM ANALYZE molecules")
    library = library_of(molecules)
    for title, texts in queries.items():
        function, read = ("smarts_query", Chem.MolFromSmarts) if "SMARTS" in title else ("molecule_query", substructure)
        sql = f"SELECT ARRAY(SELECT graph_id::int FROM molecules WHERE graph @@ {function}(%s))"
        chosen = texts[::stride]
        ours = theirs = 0.0
        hits = wins = same = 0
        for text in chosen:
            query = read(text)
            start = time.perf_counter()
            matches = their_matches(library, query)
            their_time = (time.perf_counter() - start) * 1000
            our_time, [(keys,)] = database.timed(sql, text)
            ours += our_time
            theirs += their_time
            hits += len(matches)
            wins += their_time < our_time
            same += set(matches) == set(keys)
        count = len(chosen)
        table.rows.append([title, count, hits / count, ours / count, theirs / count, theirs / ours, wins, same])
    return table


def measure(run: Run) -> list[Table]:
    name, smiles, queries = molecules_and_queries(run)
    parsed = [(each, parse(each)) for each in smiles[::20 if run.quick else 1]]
    smiles = [each for each, molecule in parsed if molecule]
    molecules = [molecule for _, molecule in parsed if molecule]
    return [loading(run, name, smiles, molecules), searching(run, name, molecules, queries)]
