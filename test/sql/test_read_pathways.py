"""GPML and SBML. libSBML is the oracle of the second."""

import json
from collections import Counter
from random import Random

import libsbml
import psycopg2
import pytest

from bench import wikipathways
from rounds import rounds


def read(db, text, **options):
    db.connection.notices.clear()
    return db.value("SELECT graph::text FROM graph_read(%s, options => %s)", text, json.dumps(options))


def gpml(*lines):
    """Each line is its start, its end, their arrowheads and its anchor. The nodes are those with capital ids."""
    nodes = sorted({end for line in lines for end in line[:2] if end.isupper()})
    return "<Pathway>" + "".join(f'<DataNode GraphId="{node}" TextLabel="{node}"/>' for node in nodes) + "".join(
        f'<Interaction><Graphics><Point GraphRef="{start}" ArrowHead="{back}"/><Point GraphRef="{end}" '
        f'ArrowHead="{forward}"/><Anchor GraphId="{anchor}"/></Graphics></Interaction>'
        for start, end, back, forward, anchor in lines) + "</Pathway>"


@pytest.mark.parametrize("lines, expected", [
    ([("A", "B", "", "TBar", "")], "(A)-[:inhibition]->(B)"),
    ([("A", "B", "mim-stimulation", "", "")], "(B)-[:stimulation]->(A)"),
    ([("A", "A", "", "Arrow", "")], "(A)-[:directed]->(A)"),
    # A second substrate, drawn from the anchor and without an arrowhead, and an enzyme.
    ([("A", "B", "", "mim-conversion", "x"), ("x", "C", "", "", ""), ("E", "x", "", "mim-catalysis", "")],
     "(A)-[:conversion]->(B)<-[:conversion]-(C), (E)-[:catalysis]->(B)"),
    # An inhibitor of the enzyme's line.
    ([("A", "B", "", "Arrow", "x"), ("E", "x", "", "mim-catalysis", "y"), ("I", "y", "", "TBar", "")],
     "(A)-[:directed]->(B)<-[:catalysis]-(E), (I)-[:inhibition]->(B)"),
    # Two that bind, and their product.
    ([("A", "B", "", "", "x"), ("x", "C", "", "Arrow", "")],
     "(A)-[:undirected]-(B)-[:directed]->(C)<-[:directed]-(A)"),
    ([("A", "y", "", "Arrow", "x"), ("x", "x", "", "Arrow", "y"), ("y", "B", "", "Arrow", "")],
     "(A)-[:directed]->(B)")])
def test_lines_and_anchors(db, lines, expected):
    assert read(db, gpml(*lines), edge_labels=True, node_labels=False) == db.value("SELECT %s::graph::text", expected)
    assert not db.connection.notices


def test_loose_ends_get_a_notice(db):
    assert read(db, gpml(("A", "", "", "Arrow", ""), ("A", "gone", "", "Arrow", ""))) == "(A:A)"
    assert ["loose ends of 2 interactions" in notice for notice in db.connection.notices] == [True]


def test_identifiers(db):
    text = ('<Pathway Name="T" Version="WP7_r1"><DataNode GraphId="a" TextLabel="Mapk1" Type="GeneProduct">'
            '<Xref Database="Entrez Gene" ID="26413"/></DataNode></Pathway>')
    assert read(db, text, label="identifier") == "(a:26413)"
    assert read(db, text, properties=True) == (
        '(a:Mapk1 {database: "Entrez Gene", identifier: "26413", type: "GeneProduct"})')
    assert db.rows("SELECT graph_id, fields FROM graph_read_records(%s)", text) == [
        ("WP7", {"title": "T", "version": "WP7_r1"})]


def test_groups_within_each_other(db):
    assert read(db, '<Pathway><DataNode GraphId="a" TextLabel="A" GroupRef="g"/><Group GroupId="g" GroupRef="h"/>'
                    '<Group GroupId="h" GroupRef="g"/><Group GroupId="empty"/></Pathway>', node_labels=False) == (
        "(a)-->(g)-->(a), (g)-->(h)-->(g)")


def test_mouse_pathways_find_their_human_namesakes(db, data):
    wikipathways.load(db, data)
    queries, found, _ = db.rows(wikipathways.FIRST_MATCHES, True)[0]
    assert queries == 98 and found >= 0.9 * queries


def random_model(random, level, version):
    document = libsbml.SBMLDocument(level, version)
    model = document.createModel()
    model.createCompartment().setId("cell")
    ids = [f"s{number}" for number in range(random.randint(1, 6))]
    for each in ids:
        species = model.createSpecies()
        species.setId(each)
        species.setCompartment("cell")
        if level > 1 and random.random() < 0.5:
            species.setName(random.choice(["ATP", "<é> & x"]))
    for number in range(random.randint(1, 5)):
        reaction = model.createReaction()
        reaction.setId(f"r{number}")
        if level == 3 or random.random() < 0.7:
            reaction.setReversible(random.random() < 0.5)
        for create in random.choices([reaction.createReactant, reaction.createProduct], k=random.randint(1, 4)):
            reference = create()
            reference.setSpecies(random.choice(ids))
            if level == 3 or random.random() < 0.5:
                reference.setStoichiometry(random.randint(1, 3))
        if level > 1 and random.random() < 0.5:
            reaction.createModifier().setSpecies(random.choice(ids))
    return libsbml.writeSBMLToString(document)


def arcs_by_libsbml(model):
    arcs = Counter()
    for reaction in model.getListOfReactions():
        for role, references in (("reactant", reaction.getListOfReactants()),
                                 ("product", reaction.getListOfProducts())):
            for reference in references:
                ends = (reference.getSpecies(), reaction.getId())[::1 if role == "reactant" else -1]
                for arc in [ends, ends[::-1]] if reaction.getReversible() else [ends]:
                    arcs[(*arc, role)] += reference.getStoichiometry()
        for reference in reaction.getListOfModifiers():
            arcs[reference.getSpecies(), reaction.getId(), "modifier"] = None
    return dict(arcs)


@pytest.mark.parametrize("level, version", [(1, 1), (1, 2), (2, 1), (2, 4), (3, 1), (3, 2)])
def test_sbml_as_libsbml_reads_it(db, level, version):
    for seed in range(rounds(10, 200)):
        text = random_model(Random(seed), level, version)
        document = libsbml.readSBMLFromString(text)
        model = document.getModel()
        graph = db.value("SELECT %s::graph::jsonb", read(db, text, properties=True, edge_labels=True))
        assert {node["id"]: node["label"] for node in graph["nodes"]} == {
            each.getId(): each.getName() or each.getId()
            for each in (*model.getListOfSpecies(), *model.getListOfReactions())}
        assert {(edge["source"], edge["target"], edge["label"]): edge.get("stoichiometry")
                for edge in graph["links"]} == arcs_by_libsbml(model)


def test_sbml_parts_that_are_left_out(db):
    read(db, '<sbml level="3"><model><comp:listOfSubmodels><comp:submodel/></comp:listOfSubmodels></model></sbml>')
    assert ["submodels are left out" in notice for notice in db.connection.notices] == [True]


@pytest.mark.parametrize("text, cause", [
    ('<sbml><model><listOfReactions><reaction id="r"><listOfProducts><speciesReference species="r"/></listOfProducts>'
     "</reaction></listOfReactions></model></sbml>", 'species "r", which is not declared'),
    ('<sbml><model><listOfSpecies><species id="a"/><species id="a"/></listOfSpecies></model></sbml>', "twice"),
    ('<Pathway><DataNode GraphId="a"/><DataNode GraphId="a"/></Pathway>', "twice"),
    ("<Pathway><Line/></Pathway>", "before version 2013a")])
def test_faults(db, text, cause):
    with pytest.raises(psycopg2.DataError, match=cause):
        read(db, text)
