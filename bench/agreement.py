"""Agreement with RDKit on every molecule and every query, without sampling. It takes about ten minutes."""

from collections import defaultdict
from itertools import combinations
from random import Random
from typing import Any

from rdkit import Chem, rdBase
from rdkit.Chem.EnumerateStereoisomers import EnumerateStereoisomers, StereoEnumerationOptions

from bench.chemistry_data import approved_drugs, library, molecules_and_queries, molfiles
from bench.chemistry_oracle import (ATOM_FACTS, RING_FACTS, canonical, contain_each_other, is_same_compound, library_of,
                                    load, our_facts, parse, stereo_fragments, substructure, their_facts, their_matches)
from bench.run import Run, Table


def share(part: int, whole: int) -> str:
    return f"{part:,} of {whole:,}"


def perception(run: Run, sets: dict[str, list[str]]) -> Table:
    table = Table(
        "Molecules",
        f"Against RDKit {rdBase.rdkitVersion}, on the records that it reads. A molecule's *facts* agree if every atom "
        "has RDKit's element, aromaticity, charge, hydrogens, valence, isotope and unpaired electrons, and every bond "
        "its type. Its *rings* agree if `rings` and `ring_size` do too. It is *written back* if RDKit reads the output "
        "of `graph_write` as the compound that it reads in the record, stereochemistry included.",
        ["molecules", "read from", "count", "with stereochemistry", "facts agree", "rings agree", "written back"])
    for name, records in sets.items():
        form = "sdf" if "\n" in records[0] else "smiles"
        load(run.database, "molecules", records, form)
        written = run.database.value("SELECT json_object_agg(graph_id, graph_write(graph, 'smiles')) FROM molecules")
        ours = our_facts(run.database, "molecules", ATOM_FACTS + RING_FACTS)
        count = stereo = facts = rings = back = 0
        for key, molecule in ((str(number), parse(record)) for number, record in enumerate(records)):
            count += molecule is not None
            if molecule is None or key not in ours:
                continue
            (our_atoms, our_bonds), (atoms, bonds) = ours[key], their_facts(molecule, ATOM_FACTS + RING_FACTS)
            but_rings = [[atom[:-len(RING_FACTS)] for atom in each] for each in (our_atoms, atoms)]
            stereo += any(mark in canonical(molecule) for mark in "@/\\")
            facts += our_bonds == bonds and but_rings[0] == but_rings[1]
            rings += [atom[-len(RING_FACTS):] for atom in our_atoms] == [atom[-len(RING_FACTS):] for atom in atoms]
            back += is_same_compound(molecule, parse(written[key]))
        table.rows.append([name, form, count, stereo, facts, rings, back])
    return table


def variants_of(molecule: Any, random: Random) -> list[str]:
    """Up to four stereoisomers in two spellings each, the flat form, and one with an isotope or a charge."""
    options = StereoEnumerationOptions(onlyUnassigned=False, maxIsomers=4, rand=Random(1))
    isomers = [molecule, *EnumerateStereoisomers(molecule, options)]
    spellings = [text for each in isomers
                 for text in Chem.MolToRandomSmilesVect(each, 2, randomSeed=random.randrange(1, 2**30))]
    changed = Chem.Mol(molecule)
    atom = changed.GetAtomWithIdx(random.randrange(changed.GetNumAtoms()))
    if atom.GetSymbol() in "NO" and atom.GetTotalNumHs() > 0:
        atom.SetNumExplicitHs(atom.GetTotalNumHs() - 1)
        atom.SetFormalCharge(atom.GetFormalCharge() - 1)
    else:
        atom.SetIsotope(round(atom.GetMass()) + 1)
    return [*spellings, Chem.MolToSmiles(molecule, isomericSmiles=False), Chem.MolToSmiles(changed)]


def identity(run: Run, sets: dict[str, list[str]]) -> Table:
    table = Table(
        "The same compound",
        "The pairs that a self-join on `@=` finds, and those with one canonical SMILES. The *variants* of a drug are "
        "random spellings of it and of up to four of its stereoisomers, its flat form, and a copy with an isotope or a "
        "charge. Canonical SMILES fail on some symmetric ring isomers, so where the two differ RDKit's matcher judges: "
        "the pair is the same if each contains the other with `useChirality`.",
        ["molecules", "count", "pairs by `@=`", "by canonical SMILES", "on which they differ",
         "of those, the matcher sides with `@=`"])
    for name, records in sets.items():
        load(run.database, "molecules", records, "smiles")
        keys = defaultdict(list)
        for number, molecule in enumerate(map(parse, records)):
            keys[molecule and canonical(molecule)].append(number)
        unread = set(keys.pop(None, []))
        theirs = {pair for numbers in keys.values() for pair in combinations(numbers, 2)}
        ours = {pair for pair in run.database.rows(
            "SELECT a.graph_id::int, b.graph_id::int FROM molecules a JOIN molecules b ON a.graph @= b.graph")
            if pair[0] < pair[1] and not unread & set(pair)}
        sided = sum(contain_each_other(parse(records[a]), parse(records[b])) == ((a, b) in ours)
                    for a, b in ours ^ theirs)
        table.rows.append([name, len(records) - len(unread), len(ours), len(theirs), len(ours ^ theirs), sided])
    return table


def compare_searches(run: Run, smiles: list[str], queries: dict[str, list[str]], stereo: bool) -> list[list[Any]]:
    parsed = [(each, molecule) for each in smiles if (molecule := parse(each))]
    load(run.database, "molecules", [each for each, _ in parsed], "smiles")
    run.database.rows("SELECT sing_build_index('molecules'); ANALYZE molecules")
    theirs = library_of([molecule for _, molecule in parsed])
    rows = []
    for title, texts in queries.items():
        call, read = (("smarts_query(%s, false, %s)", Chem.MolFromSmarts) if "SMARTS" in title
                      else ("molecule_query(%s, %s)", substructure))
        sql = f"SELECT ARRAY(SELECT graph_id::int FROM molecules WHERE graph @@ {call})"
        texts = texts[::100 if run.quick else 1]
        pairs = [(set(run.database.value(sql, text, stereo)), set(their_matches(theirs, read(text), stereo)))
                 for text in texts]
        rows.append([title, len(parsed), share(sum(a == b for a, b in pairs), len(texts)),
                     sum(len(b) for _, b in pairs), sum(len(a - b) for a, b in pairs),
                     sum(len(b - a) for a, b in pairs)])
    return rows


def measure(run: Run) -> list[Table]:
    step = 50 if run.quick else 1
    name, smiles, queries = molecules_and_queries(run)
    smiles, drugs, large = smiles[::step], list(approved_drugs(run).values())[::step], library(run)[::step]
    sets = {name: smiles, "approved drugs": drugs, "library": large,
            **{title: records[::step] for title, records in molfiles(run).items()}}
    random = Random(1)
    variants = [text for molecule in map(parse, drugs) for text in variants_of(molecule, random)]
    searches = Table(
        "Queries",
        "A query agrees if `@@` finds exactly the molecules that RDKit's `SubstructLibrary` does, with a SMILES "
        f"query's drawn hydrogens merged. The published queries search the {name} molecules without stereochemistry. "
        "The last two sets search the approved drugs with `stereo => true` and `useChirality`. They are the "
        "surroundings of the drugs' centres and double bonds, in random spellings, and half of the centres inverted.",
        ["queries", "molecules", "agree", "RDKit's hits", "only ours", "only RDKit's"],
        compare_searches(run, smiles, queries, False))
    fragments = stereo_fragments([parse(each) for each in drugs], 1000, random)
    with_stereo = {"SMILES with stereo": fragments, "SMARTS with stereo": fragments}
    searches.rows += compare_searches(run, drugs, with_stereo, True)
    return [perception(run, sets), searches,
            identity(run, {"approved drugs": drugs, "their variants": variants, "library": large})]
