"""graph_read_records and graph_read_parts."""

import json

import psycopg2
import pytest

SDF = """water


  1  0  0  0  0  0  0  0  0  0999 V2000
    0.0000    0.0000    0.0000 O   0  0
M  END
> <Code> (1)
M-1

> <Note>
two "lines"
> of text

$$$$
"""
DATASET = {"A": "1, 2\n2, 1\n", "graph_indicator": "1\n1\n2\n", "node_labels": "5\n6\n5\n", "edge_labels": "0\n0\n",
           "graph_labels": "1\n-1\n"}


@pytest.mark.parametrize("text, expected", [
    (SDF, {"water": {"Code": "M-1", "Note": 'two "lines"\n> of text'}}),
    ("CCO ethanol\nO water", {"ethanol": {"smiles": "CCO"}, "water": {"smiles": "O"}}),
    ("assay_id,compound_chembl_id,smiles,pKi\n7,CHEMBL1,CC,\n7,CHEMBL2,CO,6.10", {
        "CHEMBL1": {"assay_id": "7", "compound_chembl_id": "CHEMBL1", "smiles": "CC"},
        "CHEMBL2": {"assay_id": "7", "compound_chembl_id": "CHEMBL2", "smiles": "CO", "pKi": "6.10"}}),
    ('<pathway name="path:p" title="A &amp; B"><entry id="1" name="x"/></pathway>', {"p": {"title": "A & B"}}),
    ("graph_id,source,target,class,day\ng,a,b,x,1\ng,b,c,x,2\nh,a,b,y,1", {"g": {"class": "x"}, "h": {"class": "y"}}),
    ('{"graph": {"class": 3}, "nodes": [], "links": []}', {"1": {"class": "3"}}),
    ('<graphml><key id="k" for="graph" attr.name="class"/><graph><data key="k">x</data></graph></graphml>',
     {"1": {"class": "x"}}),
    ("a b", {"1": {}})])
def test_fields(db, text, expected):
    for content in (text, text.encode()):
        rows = db.rows("SELECT graph_id, graph::text, fields FROM graph_read_records(%s)", content)
        assert {name: fields for name, _, fields in rows} == expected
        assert [row[:2] for row in rows] == db.rows("SELECT graph_id, graph::text FROM graph_read(%s)", content)


def test_a_skipped_record_leaves_no_fields_to_the_next(db):
    assert db.column("""SELECT fields FROM graph_read_records(%s, options => '{"skip_errors": true}')""",
                     "smiles,a,b\nCC(,1,\nCCO,,2") == [{"smiles": "CCO", "b": "2"}]


def test_null_gives_no_rows(db):
    assert not db.rows("SELECT graph_read_records(NULL::text) UNION ALL SELECT graph_read_parts(NULL, NULL)")


def parts(db, files, **options):
    return db.rows("SELECT graph_id, graph::text, fields FROM graph_read_parts(%s, %s::bytea[], %s)",
                   list(files), [text.encode() for text in files.values()], json.dumps(options))


def test_nodes_with_edges(db):
    files = {"edges": "Source;Target;Weight\n1;2;3", "nodes": "Id,Label,age\n1,A,30\n2,B,\n3,C,7"}
    assert parts(db, files) == [("1", "(1:A)--(2:B), (3:C)", {})]
    assert parts(db, files, label="age")[0][1] == "(1:30)--(2), (3:7)"
    assert parts(db, files, properties=True, directed=True)[0][1] == (
        "(1:A {age: 30})-[{Weight: 3}]->(2:B), (3:C {age: 7})")


def test_dataset(db):
    assert parts(db, DATASET) == [("1", "(1:5)-[:0]-(2:6)", {"class": "1"}), ("2", "(3:5)", {"class": "-1"})]


@pytest.mark.parametrize("files, cause", [
    ({"edges": "1,2"}, '"nodes" is missing'),
    ({"edges": "1,2", "faces": ""}, '"faces" is unknown'),
    ({"edges": "1,2", "nodes": "id\n1"}, 'node "2", which is not in the node table'),
    ({"edges": "1,1", "nodes": "id\n1\n1"}, "node table at line 3: .* twice"),
    ({"edges": "1,1", "nodes": "x,y\n1,1"}, "no column of ids"),
    ({**DATASET, "node_labels": "5\n"}, '"node_labels" has too few lines'),
    ({**DATASET, "graph_labels": "1\n1\n1\n"}, '"graph_labels" has too many lines'),
    ({**DATASET, "A": "1, 3\n3, 1\n"}, "joins two graphs")])
def test_parts_that_do_not_fit(db, files, cause):
    with pytest.raises(psycopg2.DataError, match=cause):
        parts(db, files)
