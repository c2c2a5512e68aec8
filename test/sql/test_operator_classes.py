"""amvalidate accepts the extension's operator classes, and names the fault in one that is declared wrongly."""

import pytest

NH, PATH = "FUNCTION 1 graph_nh_support(internal)", "FUNCTION 1 graph_path_support(internal)"
VALIDATE = "SELECT amvalidate(oid) FROM pg_opclass WHERE opcname = 'own'"


def validate(db, members, then=None, for_type="graph"):
    """Whether a class of these members is valid, and what was reported."""
    db.connection.notices.clear()
    db.rows("BEGIN")
    try:
        db.rows(f"CREATE OPERATOR CLASS own FOR TYPE {for_type} USING graphmatch AS {members}; {then or ''}")
        return db.value(VALIDATE), "".join(db.connection.notices)
    finally:
        db.rows("ROLLBACK")


def test_the_extensions_own_classes_are_valid(db):
    classes = db.rows("SELECT opcname, amvalidate(oid) FROM pg_opclass WHERE oid >= 16384")
    assert {"graph_nh_ops", "graph_path_ops", "graph_fragment_ops"} <= {name for name, _ in classes}
    assert [name for name, valid in classes if not valid] == []


@pytest.mark.parametrize("members", [NH, f"OPERATOR 3 @@ (graph, graphquery), {PATH}"])
def test_a_class_may_leave_operators_out(db, members):
    assert validate(db, members) == (True, "")


@pytest.mark.parametrize("members, fault", [
    ("OPERATOR 1 @>", "is missing support function 1"),
    ("FUNCTION 1 graph_hash(graph)", "graph_hash(graph) with a wrong signature"),
    ("FUNCTION 1 graphmatch_groups_support(internal)", "names no kind of index"),
    ("FUNCTION 1 textlike_support(internal)", "names no kind of index"),
    (f"{NH}, FUNCTION 1 (graph, text) graph_nh_support(internal)", "for a type other than graph"),
    (f"OPERATOR 1 @@ (graph, graphquery), {PATH}", "as strategy 1, with a wrong signature"),
    (f"OPERATOR 3 @>, {PATH}", "as strategy 3, with a wrong signature"),
    (f"OPERATOR 2 @>, {NH}", "as strategy 2, with a wrong signature"),
    (f"OPERATOR 1 <@, {PATH}", "must be the operator of graph_contains"),
    (f"OPERATOR 1 @> FOR ORDER BY bool_ops, {PATH}", "wrong ORDER BY specification"),
    (f"OPERATOR 2 <-> FOR ORDER BY integer_ops, {NH}", "wrong ORDER BY specification"),
    (f"OPERATOR 2 <-> FOR ORDER BY float_ops, {PATH}", "its kind of index cannot serve"),
    (f"OPERATOR 1 @>, {NH}", "its kind of index cannot serve")])
def test_a_wrong_member_is_named(db, members, fault):
    valid, report = validate(db, members)
    assert not valid
    assert fault in report


def test_a_class_for_another_type_is_invalid(db):
    valid, report = validate(db, NH, for_type="text")
    assert not valid
    assert "is not for the type graph" in report


@pytest.mark.parametrize("catalog", ["amop", "amproc"])
def test_a_number_out_of_range_is_invalid(db, catalog):
    """CREATE OPERATOR CLASS refuses these itself, but a later version's SQL under this library could have them."""
    number = {"amop": "amopstrategy", "amproc": "amprocnum"}[catalog]
    valid, report = validate(db, f"OPERATOR 1 @>, {PATH}", f"""
        UPDATE pg_{catalog} SET {number} = 99
        WHERE {catalog}family = (SELECT oid FROM pg_opfamily WHERE opfname = 'own')""")
    assert not valid
    assert "invalid number" in report
