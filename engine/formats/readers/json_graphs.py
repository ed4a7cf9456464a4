"""Trees in JSON: node-link, nested children, and flat records."""

from __future__ import annotations

from typing import Any

from ...base.errors import FormatError, quoted
from ..assembly.attributes import describe, flip_y, length_in, lookup, normalised, route_in
from ..assembly.graph import Graph, require_few
from ..assembly.request import Request
from ..assembly.routes import Route
from ..assembly.values import as_text
from ..tables.cells import Row
from ..tables.table import graph_from_rows
from ..text.json_text import parse_json

_NODES = ("nodes", "vertices")
_EDGES = ("edges", "links")
_CHILDREN = ("children", "childnodes", "branchset", "kids", "subtrees")
_IDS = ("id", "key", "nodeid")
_WRAPPERS = ("elements", "graph", "graphs", "tree", "trees", "root", "data", "nodestructure")
Fields = dict[str, Any]


def read_json(text: str, request: Request) -> Graph:
    document = parse_json(text)
    for _ in range(4):  # look inside a few layers of wrapping
        if isinstance(document, list):
            items = [normalised(item) for item in document if isinstance(item, dict)]
            if len(document) == 1 and items and "id" in items[0] and not _is_node_link(items[0]):
                return _nested(document)
            if not any(_is_node_link(item) or _children_of(item) for item in items):
                return _records(document, request)
            if any(isinstance(child, str | int) for item in items for child in _children_of(item)):
                return _adjacency(items)
            if not all(map(_is_node_link, items)):
                return _nested(document)
            names = [as_text(lookup(item, ("name", "label", "id"))) for item in items]
            document = items[request.choose(names)]
        if not isinstance(document, dict):
            break
        fields = normalised(document)
        if _is_node_link(fields):
            return _node_link(fields)
        if any(key in fields for key in _CHILDREN):
            return _nested([document])
        inner = [value for value in fields.values() if isinstance(value, dict | list)]
        if not inner and ("name" in fields or "id" in fields):
            return _nested([document])
        document = lookup(fields, _WRAPPERS + _NODES) or (inner[0] if len(inner) == 1 else None)
    raise FormatError(
        'This JSON holds no tree. It needs "nodes" and "edges", or nested "children", '
        'or a list of records with "id" and "parent".'
    )


def _is_node_link(fields: Fields) -> bool:
    has_edges = any(isinstance(fields.get(key), list) for key in (*_EDGES, "adjacency"))
    return has_edges and not _children_of(fields)


def _children_of(fields: Fields) -> list[Any]:
    children = lookup(fields, _CHILDREN)
    return children if isinstance(children, list) else []


def _flattened(item: Any, what: str) -> Fields:
    """Cytoscape, graphology and others keep attributes one level down."""
    if not isinstance(item, dict):
        raise FormatError(f"{what} must be an object, not {quoted(as_text(item))}. Correct it.")
    fields = normalised(item)
    for key in ("data", "attributes", "metadata"):
        if isinstance(inner := fields.get(key), dict):
            fields = normalised(inner) | fields
    return fields


def _node_link(fields: Fields) -> Graph:
    graph = Graph()
    graph.directed = fields.get("directed") is not False
    graph.describe(normalised(fields["graph"]) if isinstance(fields.get("graph"), dict) else {})
    nodes = lookup(fields, _NODES) or []
    if isinstance(nodes, dict):
        nodes = [
            {**node, "id": name} if isinstance(node, dict) else name for name, node in nodes.items()
        ]
    if not isinstance(nodes, list):
        raise FormatError('"nodes" must be a list. Correct it.')
    require_few(len(nodes))
    nodes = [_flattened(n if isinstance(n, dict) else {"id": n}, "A node") for n in nodes]
    edges = _edges(fields, nodes)

    # D3 links nodes by their place in the list, or by name if they have no ids.
    by_place = all(isinstance(end, int) for edge in edges for end in edge[:2])
    names = [lookup(node, _IDS if by_place else (*_IDS, "name", "label")) for node in nodes]
    for index, (node, name) in enumerate(zip(nodes, names)):
        vertex = graph.declare(as_text(index if name is None else name), f"Node {index}")
        describe(vertex, node)
        if "data" in node and "position" in node:  # Cytoscape's screen coordinates
            flip_y(vertex)
    by_place = by_place and not any(as_text(end) in graph for edge in edges for end in edge[:2])
    for *ends, length, route in edges:
        source, target = (
            graph.vertices[end].id if by_place and 0 <= end < len(nodes) else as_text(end)
            for end in ends
        )
        graph.connect(source, target, length, route)
    return graph


def _edges(fields: Fields, nodes: list[Fields]) -> list[tuple[Any, Any, float, Route]]:
    listed: list[Any] = next(
        (fields[key] for key in _EDGES if isinstance(fields.get(key), list)), []
    )
    if isinstance(fields.get("adjacency"), list):  # networkx's adjacency_data
        listed = [
            {**link, "source": node.get("id"), "target": link.get("id")}
            for node, links in zip(nodes, fields["adjacency"])
            for link in (links if isinstance(links, list) else ())
            if isinstance(link, dict)
        ]
    edges = []
    for index, item in enumerate(listed):
        pair = dict(zip(("source", "target"), item)) if isinstance(item, list) else item
        edge = _flattened(pair, f"Edge {index}")
        ends = [
            lookup(edge, keys) for keys in (("source", "from", "parent"), ("target", "to", "child"))
        ]
        ends = [lookup(normalised(e), (*_IDS, "name")) if isinstance(e, dict) else e for e in ends]
        if None in ends:
            raise FormatError(f'Edge {index} needs a "source" and a "target". Add them.')
        edges.append((ends[0], ends[1], length_in(edge), route_in(edge)))
    return edges


def _nested(roots: list[Any]) -> Graph:
    nodes: list[Fields] = []
    parents = []
    pending = [(root, -1) for root in reversed(roots)]
    while pending:
        item, parent = pending.pop()
        nodes.append(_flattened({"name": item} if isinstance(item, str) else item, "A child"))
        parents.append(parent)
        children = lookup(nodes[-1], _CHILDREN) or []
        if not isinstance(children, list):
            raise FormatError('"children" must be a list. Correct it.')
        pending += [(child, len(nodes) - 1) for child in reversed(children) if child is not None]
        require_few(len(nodes))
    graph = Graph()
    names = [as_text(lookup(node, (*_IDS, "name", "label"))).strip() for node in nodes]
    graph.adopt(names, parents, [length_in(node) for node in nodes])
    for vertex, node in zip(graph.vertices, nodes):
        describe(vertex, node)
    return graph


def _adjacency(items: list[Fields]) -> Graph:
    """Records that list their children by id."""
    graph = Graph()
    for index, item in enumerate(items):
        vertex = graph.declare(as_text(lookup(item, (*_IDS, "name"))), f"Record {index}")
        describe(vertex, item)
        for child in _children_of(item):
            graph.connect(vertex.id, as_text(child))
    return graph


def _records(items: list[Any], request: Request) -> Graph:
    """A table in all but syntax. Rows that are lists have no header."""
    if all(isinstance(item, list | str) for item in items):
        table = [[item] if isinstance(item, str) else item for item in items]
        first = 1
    else:
        records = [_flattened(item, "A record") for item in items]
        for record in records:
            point = lookup(record, ("pos", "position"))
            record |= normalised(point) if isinstance(point, dict) else {}
            record |= dict(zip("xyz", point)) if isinstance(point, list) else {}
        keys = list(dict.fromkeys(key for record in records for key in record))[:200]
        table = [keys, *([record.get(key) for key in keys] for record in records)]
        first = 0
    rows = [Row(number, [as_text(cell) for cell in row]) for number, row in enumerate(table, first)]
    return graph_from_rows([row for row in rows if any(row.cells)], request, ";", "Record")
