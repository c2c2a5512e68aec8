"""Converts graphs to and from networkx, which is imported only to make one of its graphs."""

import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from typing import Any

from graphmatch._elements import Parts, Properties, checked_value

# The property that holds the key of a multigraph's edge. It also keeps apart parallel edges that are otherwise equal.
KEY = "networkx_key"


class DataLossWarning(UserWarning):
    """Something about a graph as a whole has no place in the SQL type. Its nodes and edges are complete."""


def _warn(message: str) -> None:
    warnings.warn(message, DataLossWarning, stacklevel=4)  # the caller of Graph.from_networkx()


def _label_and_properties(attributes: Mapping[Any, Any], label_name: str, ignore: Collection[str],
                          owner: tuple[str, Any]) -> tuple[Any, dict[Any, Any]]:
    properties = {name: value for name, value in attributes.items() if name not in ignore}
    label = properties.get(label_name)
    # A label is text. Any other value also stays a property, so that it comes back as what it was.
    if label is None or isinstance(label, str):
        properties.pop(label_name, None)
    else:
        with suppress(TypeError, ValueError):  # Graph() raises those, with the element's name
            label = checked_value(label)
        label = str(label)
    for name, value in properties.items():
        if value is None:
            raise TypeError(f"{owner[0]} {owner[1]!r}: attribute {name!r} is None, which would come back as missing; "
                            "delete it, or name it in ignore")
    return label, properties


def read(g: Any, label: str | None, edge_label: str | None,
         ignore: Collection[str]) -> tuple[list[Any], list[Any], bool]:
    """The arguments for Graph(), which checks the ids and values."""
    if not hasattr(g, "is_multigraph"):
        raise TypeError(f"expected a networkx graph, not a {type(g).__name__}")
    ignore = {ignore} if isinstance(ignore, str) else ignore
    nodes = [(node, *_label_and_properties(attributes, "label" if label is None else label, ignore, ("node", node)))
             for node, attributes in g.nodes(data=True)]
    edges = []
    for source, target, *key, attributes in g.edges(data=True, keys=True) if g.is_multigraph() else g.edges(data=True):
        text, properties = _label_and_properties(attributes, "label" if edge_label is None else edge_label, ignore,
                                                 ("edge", (source, target)))
        if KEY in properties:
            raise ValueError(f"edge {(source, target)!r}: the name {KEY!r} is reserved for the keys of a multigraph")
        if key and KEY not in ignore:
            properties[KEY] = key[0]
        edges.append((source, target, text, properties))

    for kind, name, labels in [("node", label, (node[1] for node in nodes)),
                               ("edge", edge_label, (edge[2] for edge in edges))]:
        if name is not None and {text is None for text in labels} == {True}:
            _warn(f"no {kind} has the attribute {name!r}, so none has a label")
    if left_out := [name for name in g.graph if name not in ignore]:
        _warn(f"a graph has no attributes of its own, so {left_out} are left out; "
              "keep them in other columns, and name them in ignore")
    if not edges and (g.is_directed() or g.is_multigraph()):
        _warn("a graph without edges comes back as a plain networkx.Graph, unless to_networkx() is given create_using")
    return nodes, edges, g.is_directed()


def converted_ids(ids: Iterable[str], convert: Callable[[str], Any]) -> dict[str, Any]:
    """Raises an error where two would become one, as "7" and "007" would under int."""
    texts: dict[Any, str] = {}
    for text in ids:
        converted = convert(text)
        if texts.setdefault(converted, text) != text:
            raise ValueError(f"the ids {texts[converted]!r} and {text!r} would both become {converted!r}")
    return {text: converted for converted, text in texts.items()}


def _attributes(label: str | None, properties: Properties, label_name: str) -> dict[str, Any]:
    attributes = dict(properties)
    if label is not None and str(attributes.setdefault(label_name, label)) != label:
        try:
            # The server gives 2.0 back as 2.
            is_same = float(label) == attributes[label_name]
        except ValueError:
            is_same = False
        if not is_same:
            raise ValueError(f"the label {label!r} would replace the property {label_name!r}; "
                             "give to_networkx() another name for the labels")
    return attributes


def write(parts: Parts, label: str, edge_label: str, node_type: Callable[[str], Any], create_using: Any) -> Any:
    import networkx

    nodes, edges, directed = parts
    has_parallel_edges = len({edge[:2] if directed else frozenset(edge[:2]) for edge in edges}) < len(edges)
    if create_using is None and (has_parallel_edges or any(KEY in edge.properties for edge in edges)):
        create_using = networkx.MultiDiGraph if directed else networkx.MultiGraph
    g = networkx.empty_graph(0, create_using, networkx.DiGraph if directed else networkx.Graph)
    if edges and g.is_directed() != directed:
        raise ValueError(f"a {type(g).__name__} cannot hold {'a directed' if directed else 'an undirected'} graph")
    if has_parallel_edges and not g.is_multigraph():
        raise ValueError(f"a {type(g).__name__} cannot hold parallel edges")

    ids = converted_ids((node.id for node in nodes), node_type)
    g.add_nodes_from((ids[node.id], _attributes(node.label, node.properties, label)) for node in nodes)
    # Edges with keys go first, so that networkx does not give one of their keys to another.
    for edge in sorted(edges, key=lambda edge: KEY not in edge.properties):
        ends, attributes = (ids[edge.source], ids[edge.target]), _attributes(edge.label, edge.properties, edge_label)
        key = attributes.pop(KEY, None)
        if not g.is_multigraph():
            g.add_edges_from([(*ends, attributes)])
        elif key is not None and g.has_edge(*ends, key):
            raise ValueError(f"two edges {ends!r} have the key {key!r}")
        else:
            g.add_edges_from([(*ends, key, attributes)])
    return g
