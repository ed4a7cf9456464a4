"""Trees in JSON: which shape a document has, and the flat shapes: node-link and records."""

import re
from typing import Any

from ...base.errors import FormatError, counted, listed, quoted
from ..assembly.attributes import flip_y, length_in, lookup, normalised, route_in, set_attributes
from ..assembly.graph import Graph, require_vertex_limit
from ..assembly.request import Request
from ..assembly.routes import Route
from ..assembly.values import as_text
from ..flat_lists import LEVEL_KEYS, graph_of_flat_list, graph_of_levels, is_flat_list
from ..tables.cells import Row
from ..tables.columns import has_link_header
from ..tables.evidence import separator_in
from ..tables.table import graph_from_rows
from ..text.json_text import parse_json
from . import json_nested
from .json_nested import CHILDREN, IDS, Fields, children_of, flattened, is_nested
from .newick import parse_tree

_NODES = ("nodes", "vertices")
_EDGES = ("edges", "links")
_WRAPPERS = ("elements", "graph", "graphs", "tree", "trees", "root", "data", "nodestructure")


def read_json(text: str, request: Request) -> Graph:
    if not request.cache:
        request.cache["document"] = parse_json(text)
    return graph_of_json(request.cache["document"], request)


def graph_of_json(whole: Any, request: Request) -> Graph:
    """The graph of a parsed JSON document, in whichever shape, inside a few layers of wrapping."""
    if isinstance(whole, dict) and isinstance(whole.get("tree"), str) and "placements" in whole:
        return _graph_of_jplace(whole, request)
    if json_nested.is_trie(whole) and (graph := json_nested.graph_of_names(whole, with_marks=True)):
        return graph
    document: Any = whole
    beside: list[str] = []
    for _ in range(4):  # look inside a few layers of wrapping
        if isinstance(document, list) and document and all(map(_is_graph, document)):
            names = [as_text(lookup(normalised(g), ("name", "label", "id"))) for g in document]
            document = document[request.choose_tree(names)]
        if graph := _graph_if_unwrapped(document, request):
            request.notes += [f"Left out what is beside the tree: {listed(beside)}."] * bool(beside)
            return graph
        if not isinstance(document, dict):
            break
        inner = {key: value for key, value in document.items() if value and is_nested(value)}
        document = lookup(normalised(inner), _WRAPPERS + _NODES)
        document = document or (next(iter(inner.values())) if len(inner) == 1 else None)
        beside += [quoted(str(key)) for key, value in inner.items() if value is not document]
        has_texts = isinstance(document, list) and all(isinstance(item, str) for item in document)
        if has_texts and not separator_in(document):
            break  # mere names, whose parent is the key above them
    if isinstance(whole, dict) and (graph := json_nested.graph_of_names(whole)):
        return graph
    raise FormatError(
        'This holds no tree. It needs "nodes" and "edges", or nested objects, '
        'or a list of records with "id" and "parent".'
    )


def _graph_of_jplace(document: dict[Any, Any], request: Request) -> Graph:
    """Read a jplace file's tree: Newick with a number after each branch, in {} or once in []."""
    text = re.sub(r"('[^']*')|\{\d+\}|\[\d+\]", r"\1", document["tree"]).strip().removesuffix(";")
    try:
        graph = parse_tree(text + ";", 0, len(text), {})
    except FormatError as error:
        raise FormatError(f'In its "tree", without the edge numbers: {error}') from None
    count = len(placed) if isinstance(placed := document["placements"], list) else 0
    note = f"Read the reference tree, and left out its {counted(count, 'placement')}."
    request.notes += [note] * bool(count)
    return graph


def _graph_if_unwrapped(document: Any, request: Request) -> Graph | None:
    """The graph of a document that is itself a tree, or None if it may be a wrapper around one."""
    if isinstance(document, list):
        items = [normalised(item) for item in document if isinstance(item, dict)]
        if is_flat_list(document, request):
            return graph_of_flat_list(document, request)
        if len(items) > 1 and any(isinstance(c, str | int) for i in items for c in children_of(i)):
            return _graph_of_child_ids(items)
        is_lone = len(document) == 1 and items and "id" in items[0]
        if is_lone or any(children_of(item) or json_nested.child_keys(item) for item in items):
            return json_nested.graph_of_nested(document, request.notes)
        return _graph_of_records(document, request)
    if not isinstance(document, dict):
        return None
    fields = normalised(document)
    if _is_node_link(fields):
        return _graph_of_node_link(fields)
    for key, is_padded in LEVEL_KEYS.items():
        keys = fields.get(key)
        if len(fields) == 1 and isinstance(keys, list) and not any(map(is_nested, keys)):
            if is_padded and keys[:1] == [None]:  # it counts from 1, as textbooks do
                keys = keys[1:]
            return graph_of_levels(keys, is_padded, request.notes)
    has_name = not fields.keys().isdisjoint(("name", "id", "key", "value", "val"))
    is_flat = not any(map(is_nested, fields.values()))
    is_lone = is_flat and (has_name or json_nested.has_sides(fields))
    has_children = any(key in fields for key in (*CHILDREN, "keys"))
    if records := _pandas_records(document):
        return _graph_of_records(records, request)
    if json_nested.is_treelib_shape(document):
        return json_nested.graph_of_names(document)
    if is_lone or has_children or json_nested.child_keys(fields):
        return json_nested.graph_of_nested([document], request.notes)
    return _graph_of_mapping(document, request)


def _pandas_records(document: dict[Any, Any]) -> list[Fields]:
    """The records of a dict as pandas writes it, by column or row, or []. Keys are default ids."""
    tables = list(document.values())
    if not all(isinstance(t, dict) and t and not any(map(is_nested, t.values())) for t in tables):
        return []
    if has_link_header([Row(0, list(map(str, document)))]):
        return [{str(name): col.get(key) for name, col in document.items()} for key in tables[0]]
    is_table = any(has_link_header([Row(0, ["id", *map(str, row)])]) for row in tables[:9])
    return [{"id": key, **row} for key, row in document.items()] if is_table else []


def _graph_of_mapping(document: dict[Any, Any], request: Request) -> Graph | None:
    """The graph of a dict from each vertex to its parent or neighbours. None unless those recur."""
    names = {as_text(key): value for key, value in document.items() if value is not None}
    if not any(map(is_nested, names.values())):
        links = [(as_text(parent), name) for name, parent in names.items()]
        parents = {parent for parent, _ in links}
        has_evidence = len(parents - {*map(as_text, document)}) < min(len(parents), 2)
    elif has_evidence := all(map(is_nested, names.values())):
        below = [item for v in names.values() if isinstance(v, dict) for item in v.values()]
        links = [(name, as_text(other)) for name, others in names.items() for other in others]
        deeper = (value for item in below if isinstance(item, dict) for value in item.values())
        is_flat = not any(map(is_nested, deeper))
        has_evidence = is_flat and len(names) > 1 and any(other in names for _, other in links)
        # Names within names never list their parent, and neither does a directed graph.
        if has_evidence and below and not any(below) and links[0][::-1] not in links:
            request.notes.append(
                "Took each key for a vertex, and the keys under it for its children. If a name "
                'that repeats is another vertex, as in a trie, put all under the one key "root".'
            )
    if not has_evidence:
        return None
    graph = Graph.of_edges(links)
    graph.indices(list(map(as_text, document)))  # adds those that have no edge
    return graph


def _is_graph(item: Any) -> bool:
    return isinstance(item, dict) and _is_node_link(normalised(item))


def _is_node_link(fields: Fields) -> bool:
    has_edges = any(isinstance(fields.get(key), list) for key in (*_EDGES, "adjacency"))
    return has_edges and not children_of(fields)


def _graph_of_node_link(fields: Fields) -> Graph:
    graph = Graph()
    graph.directed = fields.get("directed") is not False
    if isinstance(fields.get("graph"), dict):
        graph.set_graph_attributes(normalised(fields["graph"]))
    nodes = lookup(fields, _NODES) or []
    if isinstance(nodes, dict):
        nodes = [{**n, "id": name} if isinstance(n, dict) else name for name, n in nodes.items()]
    if not isinstance(nodes, list):
        raise FormatError('"nodes" must be a list. Correct it.')
    require_vertex_limit(len(nodes))
    nodes = [flattened(n if isinstance(n, dict) else {"id": n}, "A node") for n in nodes]
    edges = _edges(fields, nodes)

    # D3 links nodes by their place in the list, or by name if they have no ids.
    by_place = all(isinstance(end, int) for edge in edges for end in edge[:2])
    names = [lookup(node, IDS if by_place else (*IDS, "name", "label")) for node in nodes]
    for index, (node, name) in enumerate(zip(nodes, names)):
        vertex = graph.declare(as_text(index if name is None else name), f"Node {index}")
        set_attributes(vertex, node)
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
    """The source, target, length and route of each edge of a node-link document."""
    items: list[Any] = next((fields[k] for k in _EDGES if isinstance(fields.get(k), list)), [])
    if isinstance(fields.get("adjacency"), list):  # networkx's adjacency_data
        items = [
            {**link, "source": node.get("id"), "target": link.get("id")}
            for node, links in zip(nodes, fields["adjacency"])
            for link in (links if isinstance(links, list) else ())
            if isinstance(link, dict)
        ]
    edges = []
    for index, item in enumerate(items):
        pair = dict(zip(("source", "target"), item)) if isinstance(item, list) else item
        edge = flattened(pair, f"Edge {index}")
        ends = [lookup(edge, ("source", "from", "parent")), lookup(edge, ("target", "to", "child"))]
        ends = [lookup(normalised(e), (*IDS, "name")) if isinstance(e, dict) else e for e in ends]
        if None in ends:
            raise FormatError(f'Edge {index} needs a "source" and a "target". Add them.')
        edges.append((ends[0], ends[1], length_in(edge), route_in(edge)))
    return edges


def _graph_of_child_ids(items: list[Fields]) -> Graph:
    """The graph of records that list their children by id."""
    graph = Graph()
    for index, item in enumerate(items):
        vertex = graph.declare(as_text(lookup(item, (*IDS, "name"))), f"Record {index}")
        set_attributes(vertex, item)
        for child in children_of(item):
            graph.connect(vertex.id, as_text(child))
    return graph


def _graph_of_records(items: list[Any], request: Request) -> Graph:
    """Read a list of records, lists or paths as a table. Rows that are lists have no header."""
    if all(isinstance(item, list | str) for item in items):
        table = [[item] if isinstance(item, str) else item for item in items]
        first = 1
    else:
        records = [flattened(item, "A record") for item in items]
        for record in records:
            if isinstance(parent := record.get("parent"), dict):
                record["parent"] = lookup(normalised(parent), (*IDS, "name"))
            point = lookup(record, ("pos", "position"))
            record |= normalised(point) if isinstance(point, dict) else {}
            record |= dict(zip("xyz", point)) if isinstance(point, list) else {}
        keys = list(dict.fromkeys(key for record in records for key in record))[:200]
        table = [keys, *([record.get(key) for key in keys] for record in records)]
        first = 0
    rows = [Row(number, [as_text(cell) for cell in row]) for number, row in enumerate(table, first)]
    return graph_from_rows([row for row in rows if any(row.cells)], request, ";", "Record")
