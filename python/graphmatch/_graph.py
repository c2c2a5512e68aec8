"""The Python value of the SQL type graph."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import Any

from graphmatch import _binary, _networkx, _pictures, _text
from graphmatch._elements import Edge, Node, Parts, checked_edges, checked_nodes, edge_identity, node_identity


class Graph:
    """A labelled graph with properties. It is equal to another just if the two are equal in SQL.

    A node is an id, or a tuple (id, label, properties). An edge is a tuple (source, target, label, properties).
    Labels and properties may be left out, and without `nodes` the nodes are the ends of the edges. Ids and labels
    become text. What the server could not store as it is raises TypeError or ValueError.
    """

    __slots__ = ("_nodes", "_edges", "_directed")

    def __init__(self, nodes: Iterable[Any] | None = None, edges: Iterable[Sequence[Any]] = (),
                 directed: bool = False) -> None:
        if isinstance(nodes, str):
            raise TypeError("Graph() takes nodes and edges; for text, use Graph.from_text()")
        if hasattr(nodes, "is_multigraph"):
            raise TypeError("Graph() takes nodes and edges; for a networkx graph, use Graph.from_networkx()")
        self._edges = checked_edges(edges, directed)
        self._directed = bool(directed and self._edges)
        ends = dict.fromkeys([end for edge in self._edges for end in edge[:2]])
        self._nodes = checked_nodes(ends if nodes is None else nodes)
        if unknown := ends.keys() - [node.id for node in self._nodes]:
            raise ValueError(f"an edge ends at {min(unknown)!r}, which is not among the nodes")

    @property
    def nodes(self) -> tuple[Node, ...]:
        return self._nodes

    @property
    def edges(self) -> tuple[Edge, ...]:
        return self._edges

    @property
    def directed(self) -> bool:
        """As in SQL, a graph without edges is undirected."""
        return self._directed

    @classmethod
    def from_text(cls, text: str) -> "Graph":
        """Reads the type's text, such as (a:C)-[:double]-(b:O), with the meaning that the server gives it."""
        return cls._of_checked(_text.read(text))

    def to_text(self) -> str:
        return _text.write(self._parts())

    @classmethod
    def from_binary(cls, data: bytes | bytearray | memoryview) -> "Graph":
        """Reads what the server sends in binary."""
        return cls._of_checked(_binary.read(bytes(data)))

    def to_binary(self) -> bytes:
        return _binary.write(self._parts())

    @classmethod
    def from_networkx(cls, g: Any, label: str | None = None, edge_label: str | None = None, *,
                      ignore: Collection[str] = ()) -> "Graph":
        """Converts a graph of any of networkx's four classes.

        `label` and `edge_label` name the attributes that become labels. By default that is the attribute "label",
        where there is one. The other attributes become properties, except for those that `ignore` names.
        """
        return cls(*_networkx.read(g, label, edge_label, ignore))

    def to_networkx(self, label: str = "label", edge_label: str = "label", *,
                    node_type: Callable[[str], Hashable] = str, create_using: Any = None) -> Any:
        """Converts to networkx, with the labels in the attributes `label` and `edge_label`.

        `node_type` converts each id, as int does. `create_using` is a networkx class, in place of the one that fits.
        """
        return _networkx.write(self._parts(), label, edge_label, node_type, create_using)

    def to_svg(self, connection: Any = None) -> str:
        """The picture that graph_svg() draws, on a connection of psycopg 3 or 2, or else that of draw_with()."""
        return _pictures.draw(connection, "SELECT {schema}.graph_svg(%s::{schema}.graph)", [self.to_text()])

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if _pictures.can_draw() else None

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        if len(self._nodes) + len(self._edges) <= 20:
            return f"Graph.from_text({self.to_text()!r})"
        return f"<Graph of {len(self._nodes)} nodes and {len(self._edges)} {'arcs' if self._directed else 'edges'}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> Hashable:
        return (frozenset(map(node_identity, self._nodes)),
                frozenset(edge_identity(edge, self._directed) for edge in self._edges))

    def _parts(self) -> Parts:
        return self._nodes, self._edges, self._directed

    @classmethod
    def _of_checked(cls, parts: Parts) -> "Graph":
        graph = cls.__new__(cls)
        graph._nodes, graph._edges, graph._directed = tuple(parts[0]), tuple(parts[1]), parts[2]
        return graph
