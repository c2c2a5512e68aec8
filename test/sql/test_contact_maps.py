"""contact_map_svg, read back as XML."""

import json
from itertools import combinations
from random import Random
from xml.etree import ElementTree

import psycopg2
import pytest


def chain(ids, contacts):
    return ", ".join([f"(`{i}`)" for i in ids] + [f"(`{a}`)--(`{b}`)" for a, b in contacts])


def draw(db, query, target, mapping, title="q"):
    return ElementTree.fromstring(db.value("SELECT contact_map_svg(%s, %s, %s, %s)",
                                           query, target, json.dumps(mapping), title))


def marked(panel, kind, ids):
    cell = float(panel.find(".//{*}g[@class='axes']/{*}rect").get("width")) / len(ids)
    pairs = set()
    for box in panel.iterfind(f".//{{*}}g[@class='{kind}']/{{*}}rect"):
        x, y, width = (round(float(box.get(name)) / cell) for name in ("x", "y", "width"))
        pairs |= {(ids[y], ids[column]) for column in range(x, x + width)}
    return pairs


@pytest.mark.parametrize("seed", range(5))
def test_each_contact_is_marked_in_its_place(db, seed):
    random = Random(seed)
    ids = [["-2", "-1", "9", "10", "10A", "11", "100"], [str(i) for i in range(5, 14)]]
    contacts = [{pair for pair in combinations(side, 2) if random.random() < 0.5} for side in ids]
    mapping = dict(zip(random.sample(ids[0], 5), random.sample(ids[1], 5)))
    svg = draw(db, chain(ids[0], contacts[0]), chain(ids[1], contacts[1]), mapping)
    both_ways = [side | {(b, a) for a, b in side} for side in contacts]
    for side, (name, partner) in enumerate([("query", mapping), ("target", {b: a for a, b in mapping.items()})]):
        panel = svg.find(f".//{{*}}g[@class='{name}']")
        aligned = {(a, b) for a, b in both_ways[side] if a in partner and b in partner}
        conserved = {(a, b) for a, b in aligned if (partner[a], partner[b]) in both_ways[1 - side]}
        assert marked(panel, "conserved", ids[side]) == conserved
        assert marked(panel, "lost", ids[side]) == aligned - conserved
        assert marked(panel, "unaligned", ids[side]) == both_ways[side] - aligned
        assert f"{len(conserved) // 2} of {len(contacts[side])} contacts conserved" in "".join(panel.itertext())


def test_a_long_chain_has_residue_numbers_and_a_small_file(db):
    ids = range(101, 5101)
    svg = draw(db, chain(ids, zip(ids, ids[1:])), "", {}, "<a & b>")
    assert {"101", "1000", "5000", "<a & b>"} <= {text.text for text in svg.iterfind(".//{*}text")}
    assert len(svg.findall(".//{*}rect")) < 1000


def test_a_mapping_must_name_residues(db):
    with pytest.raises(psycopg2.Error, match='"7"'):
        draw(db, "(1)", "(1)", {"1": "7"})
