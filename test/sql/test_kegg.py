"""KEGG pathways as biologists use them: complexes, symbols, and queries typed by hand."""

import pytest

from bench import kegg

GENES = """<entry id="1" name="x:2 x:3" type="gene"><graphics name="B, B2..."/></entry>
           <entry id="2" name="x:1" type="gene"><graphics name="A"/></entry>
           <entry id="3" name="x:4" type="gene"><graphics name="D"/></entry>"""


def pathway(*complexes):
    return f'<pathway name="path:p">{GENES}' + "".join(
        f'<entry id="{10 + i}" name="undefined" type="group">' + "".join(f'<component id="{m}"/>' for m in members)
        + "</entry>" for i, members in enumerate(complexes)) + "</pathway>"


def labels(db, text, options="{}"):
    return dict(db.rows("SELECT id, label FROM graph_read(%s, options => %s), graph_nodes(graph)", text, options))


def test_a_complex_is_labelled_by_its_members(db):
    found = labels(db, pathway([1, 2], [2, 1], [10, 3, 12], []))
    assert [found[i] for i in ("10", "11", "12", "13")] == [
        "complex:x:1 complex:x:2 complex:x:3", "complex:x:1 complex:x:2 complex:x:3",
        "complex:x:1 complex:x:2 complex:x:3 complex:x:4", "path:p#13"]


def test_an_entry_that_is_not_declared_costs_only_its_arcs(db):
    db.connection.notices.clear()
    text = f'<pathway>{GENES}<relation entry1="1" entry2="9"/><relation entry1="1" entry2="2"/></pathway>'
    assert db.value("SELECT graph_edge_count(graph) FROM graph_read(%s)", text) == 1
    assert '1 reference to entries that are not declared, the first to "9" at line 3' in db.connection.notices[0]


def test_genes_and_symbols(db):
    rows = db.rows("""SELECT g.* FROM graph_read(%s, options => '{"properties": true}'), kegg_genes(graph) g""",
                   pathway([2, 3]))
    assert {row[:2] for row in rows} == {
        ("x:2 x:3", "x:2"), ("x:2 x:3", "x:3"), ("A", "x:1"), ("B", "x:2"), ("D", "x:4"),
        ("complex:x:1 complex:x:4", "complex:x:1"), ("complex:x:1 complex:x:4", "complex:x:4"),
        *((gene, gene) for gene in ("x:1", "x:2", "x:3", "x:4", "complex:x:1", "complex:x:4"))}
    assert all(gene == group.removeprefix("complex:") for _, group, gene in rows)


@pytest.mark.parametrize("groups", [
    "SELECT DISTINCT label, group_id FROM toys, kegg_genes(graph)",
    "SELECT DISTINCT label, unnest(string_to_array(label, ' ')) AS group_id FROM toys, graph_nodes(graph)"])
def test_a_complex_matches_only_a_complex_that_shares_a_gene(db, groups):
    db.rows("DROP TABLE IF EXISTS toys, toy_groups")
    db.rows("CREATE TABLE toys AS SELECT * FROM graph_read(%s)", pathway([1], [1, 2], [3]))
    db.rows(f"CREATE TABLE toy_groups AS {groups}")
    assert set(db.column("""SELECT mapping ->> 'a' FROM toys, graph_nodes(graph) n,
                                sing_align(graph_build('{a}', ARRAY[n.label], '{}', '{}'), graph, 10, 'toy_groups')
                            WHERE n.id = '10'""")) == {"10", "11"}


def test_a_picture_shows_symbols(db):
    svg = db.value("""SELECT graph_svg(graph) FROM graph_read(%s, options => '{"properties": true}')""",
                   pathway([1, 2]))
    assert ">A/B</text>" in svg and ">D</text>" in svg


@pytest.fixture(scope="module")
def human(db, data):
    kegg.load(db, data)


@pytest.mark.parametrize("genes", [("hsa:2885", "hsa:6654", "hsa:3845"), ("GRB2", "SOS1", "KRAS")])
def test_a_typed_query_finds_what_whole_labels_find(db, human, genes):
    def found(names, groups):
        return set(db.column(
            "SELECT graph_id FROM saga_match(%s::graph, top_k => NULL, collection => 'human', groups => %s) "
            "WHERE distance = 0", "(a:`{}`)-->(b:`{}`)-->(c:`{}`)".format(*names), groups))

    whole = found(("hsa:2885", "hsa:6654 hsa:6655", "hsa:3265 hsa:3845 hsa:4893"), None)
    assert len(whole) > 30 and whole <= found(genes, "ko_groups")


def test_the_cell_cycle_shares_no_complex_with_nf_kappa_b(db, human):
    assert not db.column("""SELECT key FROM human q, human t, saga_align(q.graph, t.graph, groups => 'ko_groups'),
                                jsonb_object_keys(mapping) key JOIN graph_nodes(q.graph) n ON n.id = key
                            WHERE q.graph_id = 'hsa04110' AND t.graph_id = 'hsa04064' AND n.label ~ '^complex'""")
    assert db.value("SELECT count(*) FROM human, graph_nodes(graph) WHERE label = 'undefined'") == 0
