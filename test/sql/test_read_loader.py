"""graphmatch-load, run as a user who is no superuser."""

import gzip
import os
import signal
import subprocess
import time

import pytest

from bench.database import Database


@pytest.fixture(scope="module")
def environment(db):
    db.rows("DROP ROLE IF EXISTS loader; CREATE ROLE loader LOGIN; GRANT CREATE ON SCHEMA public TO loader")
    yield {**os.environ, "PGDATABASE": db.name, "PGUSER": "loader"}
    db.rows("DROP OWNED BY loader CASCADE; DROP ROLE loader")


@pytest.fixture
def load(environment, tmp_path):
    def run(*arguments, files={}, input=""):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
        return subprocess.run(["graphmatch-load", *arguments, *files], cwd=tmp_path, env=environment,
                              input=input, capture_output=True, text=True, timeout=60)
    return run


def contents(db, table):
    return dict(db.rows(f"SELECT graph_id, graph::text FROM {table}"))


def test_creates_the_table_and_names_graphs_after_files(db, load):
    done = load("first", "-", input="x y", files={
        "net.v2.csv.gz": gzip.compress(b"a,b"), "set.smi": b"C\nO water\nN",
        "arcs.GFD": b"#g\n2\nA\nB\n1\n1 0"})
    assert done.returncode == 0, done.stderr
    assert contents(db, "first") == {
        "stdin": "(x:x)--(y:y)", "net.v2": "(a:a)--(b:b)", "set_1": "(1:C)", "water": "(1:O)",
        "set_3": "(1:N)", "g": "(1:B)-->(0:A)"}
    assert "[3/4] set.smi: 3 graphs" in done.stderr
    assert done.stdout.startswith("Loaded 6 graphs into first")


def test_all_or_nothing(db, load):
    failed = load("none", files={"good.smi": b"CC", "bad.smi": b"CC\nC("})
    assert failed.returncode == 1
    assert "bad.smi: invalid smiles input at line 2" in failed.stderr
    assert db.value("SELECT to_regclass('none')") is None


def test_replace_and_prefix(db, load):
    assert load("again", files={"a.smi": b"C x\nN y"}).returncode == 0
    assert "--replace" in load("again", files={"b.smi": b"S z\nO x"}).stderr
    assert contents(db, "again") == {"x": "(1:C)", "y": "(1:N)"}
    assert load("--replace", "again", "b.smi").returncode == 0
    assert load("--prefix", "again", "a.smi").returncode == 0
    assert contents(db, "again") == {"x": "(1:O)", "y": "(1:N)", "z": "(1:S)", "a:x": "(1:C)", "a:y": "(1:N)"}


def test_format_options_and_notices(db, load):
    done = load("-q", "-f", "smiles", "-o", "hydrogens=add", "chosen", files={"a.txt": b"F x\nCl x"})
    assert contents(db, "chosen") == {"x": "(1:F)--(2:H)", "x_2": "(1:Cl)--(2:H)"}
    assert done.stdout == "" and done.stderr.startswith("graphmatch-load: notice: a.txt: graph names repeat")


def test_names_stay_text(db, load):
    assert load("""t"; SELECT 'x""", files={"""it's "a" $1\\.csv""": b"a,b"}).returncode == 0
    assert list(contents(db, '''"t""; SELECT 'x"''')) == ["""it's "a" $1\\"""]
    assert load('PUBLIC."Mixed"', files={"a.csv": b"a,b"}).returncode == 0
    assert list(contents(db, '"Mixed"')) == ["a"]


def test_table_of_the_users_own(db, load):
    db.rows("""CREATE TABLE own (note text DEFAULT 'new', "The Graph" graph, code int PRIMARY KEY);
               INSERT INTO own VALUES ('old', '(a)', 7); GRANT ALL ON own TO loader;
               CREATE TABLE other (code int PRIMARY KEY)""")
    assert load("-r", "own", files={"a.smi": b"C 7\nN 8"}).returncode == 0
    assert db.rows("SELECT * FROM own ORDER BY code") == [("old", "(1:C)", 7), ("new", "(1:N)", 8)]
    assert "its file's, must suit the key code" in load("own", files={"edges.csv": b"a,b"}).stderr
    assert "is not a collection" in load("other", "a.smi").stderr


def test_a_generated_graph_column_is_passed_over(db, load):
    db.rows("""CREATE TABLE parents (
        name text PRIMARY KEY, parent graph GENERATED ALWAYS AS ((graph_components(graph))[1]) STORED, graph graph);
        GRANT ALL ON parents TO loader""")
    assert load("parents", files={"salt.smi": b"CCO.[Na+] salt\n"}).returncode == 0
    assert db.column("SELECT graph_id FROM sing_match('(:Na)'::graph, collection => 'parents')") == ["salt"]


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def test_folder(db, load, tmp_path):
    write(tmp_path / "all", {
        "one.csv": "a,b", "more/one.csv": "c,d", "README.txt": "About these", ".hidden": "x y",
        "gprops.csv": "# prop_name, value\nname,karate",
        "town_nodes.csv": "id,label\n1,A\n2,B\n3,C", "town_edges.csv": "source,target\n1,2",
        "T/T_A.txt": "1, 2\n2, 1", "T/T_graph_indicator.txt": "1\n1\n2", "T/T_graph_labels.txt": "x\ny"})
    done = load("--fields", "folder", "all")
    assert done.returncode == 0 and "skipped all/README.txt" in done.stderr, done.stderr
    assert contents(db, "folder") == {"one": "(a:a)--(b:b)", "more/one": "(c:c)--(d:d)", "T/T_1": "(1)--(2)",
                                      "T/T_2": "(3)", "town_edges": "(1:A)--(2:B), (3:C)"}
    assert db.value("SELECT fields FROM folder WHERE graph_id = 'T/T_2'") == {"class": "y"}


def test_one_node_table_for_several_edge_tables(db, load, tmp_path):
    write(tmp_path, {"people.csv": "code,role\n1,A\n2,B", "may.csv": "1,2", "june.csv": "2,2"})
    done = load("--nodes", "people.csv", "-o", "id=code", "-o", "label=role", "months", "may.csv", "june.csv")
    assert done.returncode == 0, done.stderr
    assert contents(db, "months") == {"may": "(1:A)--(2:B)", "june": "(1:A), (2:B)--(2)"}
    assert load("--nodes", "people.csv", "months", "people.csv").returncode == 2


def test_fields(db, load):
    assert load("--fields", "kept", files={"a.csv": b"smiles,compound_chembl_id,pKi\nCO,CHEMBL2,6"}).returncode == 0
    assert load("--fields", "-r", "kept", files={"a.csv": b"smiles,id,pKi\nCO,CHEMBL2,7"}).returncode == 0
    assert db.rows("SELECT graph_id, fields ->> 'pKi' FROM kept") == [("CHEMBL2", "7")]
    assert load("bare", "a.csv").returncode == 0
    assert "ADD fields jsonb" in load("--fields", "bare", "a.csv").stderr


def test_real_dataset(db, load, data):
    assert load("--fields", "mutag", data / "formats" / "more" / "MUTAG").returncode == 0
    assert db.rows("""SELECT count(*), sum(graph_node_count(graph)), sum(graph_edge_count(graph)),
                             count(*) FILTER (WHERE fields ->> 'class' = '1') FROM mutag""") == [(188, 3371, 3721, 125)]


def test_extension_off_the_search_path_or_missing(load):
    other = Database.create("loader_schema")
    other.rows("DROP EXTENSION graphmatch; CREATE SCHEMA \"G m\"")
    arguments = ("-d", "dbname=loader_schema user=nobody", "-U", "postgres", "t")
    assert "CREATE EXTENSION graphmatch" in load(*arguments, files={"a.csv": b"a,b"}).stderr
    other.rows('CREATE EXTENSION graphmatch SCHEMA "G m"')
    assert load(*arguments, "a.csv").returncode == 0
    assert contents(other, "t") == {"a": "(a:a)--(b:b)"}
    other.close()


def test_interrupt_cancels_the_load(db, load, environment, tmp_path):
    load("locked", files={"a.csv": b"a,b"})
    db.rows("BEGIN; LOCK locked")
    loader = subprocess.Popen(["graphmatch-load", "--prefix", "locked", tmp_path / "a.csv"], env=environment,
                              stderr=subprocess.PIPE, text=True)
    while not db.value("SELECT count(*) FROM pg_locks WHERE NOT granted") and loader.poll() is None:
        time.sleep(0.02)
    loader.send_signal(signal.SIGINT)
    errors = loader.communicate(timeout=30)[1]
    db.rows("COMMIT")
    assert loader.returncode == 1 and "Nothing was loaded" in errors
    assert list(contents(db, "locked")) == ["a"]


def test_usage(load):
    assert "graphmatch-load [OPTION]... TABLE FILE..." in load("--help").stdout
    assert load("-?").returncode == load("--version").returncode == 0
    for arguments in (["t"], ["--nonsense", "t", "f"], ["t", "f", "-d"], ["-o", "x", "t", "f"]):
        assert load(*arguments).returncode == 2, arguments
    assert "missing.csv: No such file" in load("t", "missing.csv").stderr
    assert "no files to load" in load("t", ".").stderr
