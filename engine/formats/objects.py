"""Other libraries' trees. They are known by what they can do, so none of those is imported."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ..base.arguments import require_type
from ..base.errors import InputError, quoted
from ..model.drawing import Drawing
from .assembly.attributes import length_in, normalised, set_attributes
from .assembly.graph import Graph, require_vertex_limit
from .assembly.request import Request
from .assembly.values import as_number, as_text, maybe_number, optional_number
from .flat_lists import graph_of_flat_list
from .node_objects import as_dicts, is_node, with_unclear_colors
from .readers.json_graphs import graph_of_json
from .readers.json_nested import graph_of_nested
from .tables.linkage import graph_of_linkage, is_linkage
from .tables.table import read_table

Clade = tuple[Sequence[Any], Any, Any, Any]  # children, name, and its branch's length and support


def from_object(
    source: Any,
    positions: Any = None,
    *,
    labels: Any = None,
    forest: str = "refuse",
    inner_labels: str = "auto",
    caption: str = "",
) -> Drawing:
    """Make a drawing of a tree that another library or a program holds in memory.

    `source` is a networkx graph, a Biopython or DendroPy tree, a linkage matrix, an array of
    parents, a pandas table, a node with `.left` and `.right` or with `.children`, or dicts and
    lists in any shape that a JSON file may have. `positions` and `labels` are mappings by vertex,
    as networkx's layouts give, or are in the order of the vertices. A linkage matrix takes labels
    for its observations. `forest` and `inner_labels` are as for `read`. The `caption` shows with
    the drawing.

    >>> len(engine.from_object([-1, 0, 0]).tree)
    3
    """
    require_type(Collection | None, positions=positions, labels=labels)
    request = Request(forest=forest, inner_labels=inner_labels)
    graph = _graph_of(source, request)
    for vertex, label in _by_vertex(graph, labels, "labels"):
        vertex.label = str(label)
    for vertex, point in _by_vertex(graph, positions, "positions"):
        what = f"A coordinate of vertex {quoted(vertex.id)}"
        if np.shape(point) not in ((2,), (3,)):
            raise InputError(f"The position of vertex {quoted(vertex.id)} needs 2 or 3 numbers.")
        vertex.position = tuple(as_number(value, what) for value in np.array(point).tolist())
    drawing = graph.drawing(request, bends=False)
    drawing.caption = str(caption)
    return drawing


def _graph_of(source: Any, request: Request) -> Graph:
    """The graph of any object that `from_object` takes, recognised by its attributes."""
    if hasattr(source, "is_directed") and hasattr(source, "edges"):
        return _graph_of_networkx(source)
    if hasattr(node := getattr(source, "seed_node", source), "child_nodes"):  # DendroPy
        return _graph_of_clades(node, _dendropy_clade, getattr(source, "is_rooted", None))
    if hasattr(node := getattr(source, "root", source), "clades"):  # Biopython
        rooted = getattr(source, "rooted", None) or None  # it is False unless someone has set it
        return _graph_of_clades(node, _biopython_clade, rooted)
    if is_node(node):
        return with_unclear_colors(graph_of_nested([as_dicts(node, request.notes)], []))
    if hasattr(source, "to_csv") and hasattr(source, "columns"):  # pandas
        return read_table(source.to_csv(), request)
    plain = source.tolist() if hasattr(source, "tolist") else source
    is_sequence = isinstance(plain, list | tuple)
    if is_sequence and all(isinstance(item, int | float | np.number | None) for item in plain):
        numbers = [None if n is None or n != n else np.array(n).item() for n in plain]
        return graph_of_flat_list(numbers, request) if numbers else Graph()
    if isinstance(source, np.ndarray) and source.dtype.kind in "iuf" and source.shape[1:] == (4,):
        if is_linkage(source):
            return graph_of_linkage(source)
        if len(source) != 4:  # a square one may be an adjacency matrix
            raise InputError(
                "This array has four columns, but its rows do not each join two earlier clusters. "
                "Give the result of scipy's linkage as it is."
            )
    _require_no_loop(plain)
    if is_sequence:
        plain = [list(item) if isinstance(item, tuple) else item for item in plain]
    if isinstance(plain, list | dict):
        return graph_of_json(plain, request)
    raise InputError(
        f"Cannot take a {type(source).__name__} as a tree. Give a networkx graph, a Biopython or "
        "DendroPy tree, a linkage matrix, parents, dicts, or a node with .left and .right. For a "
        "file or its text, use read."
    )


def _require_no_loop(document: Any) -> None:
    """Refuse a dict or list that contains itself, other than through a "parent" key."""
    inside, pending = set[int](), [(document, False)]
    while pending:
        item, is_done = pending.pop()
        if is_done:
            inside.remove(id(item))
        elif id(item) in inside:
            raise InputError(
                "This dict or list contains itself, so it is no tree. Remove that link."
            )
        elif isinstance(item, dict | list | tuple):
            inside.add(id(item))
            below = item
            if isinstance(item, dict):
                below = [value for key, value in item.items() if key != "parent"]
            pending += [(item, True), *((child, False) for child in below)]


def _dendropy_clade(node: Any) -> Clade:
    name = getattr(node.taxon, "label", None) or node.label
    return node.child_nodes(), name, node.edge_length, None


def _biopython_clade(clade: Any) -> Clade:
    # A PhyloXML clade has a list of confidences, and raises if it is asked for the one.
    if (several := getattr(clade, "confidences", None)) is None:
        support = getattr(clade, "confidence", None)
    else:
        support = next((confidence.value for confidence in several), None)
    return clade.clades, clade.name, clade.branch_length, support


def _graph_of_networkx(network: Any) -> Graph:
    def plain(data: Mapping[Any, Any]) -> dict[str, object]:
        arrays = (tuple, np.ndarray, np.generic)
        lists = {k: np.array(v).tolist() for k, v in data.items() if isinstance(v, arrays)}
        return normalised({**data, **lists})

    graph = Graph()
    graph.directed = network.is_directed()
    for node, data in network.nodes(data=True):
        set_attributes(graph.declare(str(node), f"The node {quoted(repr(node))}"), plain(data))
    for source, target, data in network.edges(data=True):
        graph.connect(str(source), str(target), length_in(plain(data)))
    return graph


def _graph_of_clades(root: Any, unpack: Callable[[Any], Clade], rooted: bool | None) -> Graph:
    """The graph of a library's phylogeny, whose nodes `unpack` turns into `Clade` tuples."""
    supports = []
    labels, names, parents, lengths, pending = [], [], list[int](), [], [(root, -1)]
    while pending:
        clade, parent = pending.pop()
        children, name, length, support = unpack(clade)
        supports.append(support)
        pending += [(child, len(parents)) for child in reversed(children)]
        labels.append("" if name is None else str(name))
        names.append("" if children and maybe_number(name) is not None else labels[-1])
        parents.append(parent)
        lengths.append(math.nan if length is None else optional_number(float(length)))
        require_vertex_limit(len(parents))
    graph = Graph.of_hierarchy(names, parents, lengths)
    graph.mark_phylogeny(rooted)
    graph.may_be_keys = True
    for vertex, label, support in zip(graph.vertices, labels, supports):
        vertex.label, vertex.attributes = label, {"support": as_text(support)}
    return graph


def _by_vertex(graph: Graph, values: Any, what: str) -> list[tuple[Any, Any]]:
    """Pair vertices with `values`, which are a mapping by id or a sequence in their order."""
    if values is None:
        return []
    if isinstance(values, Mapping):
        if unknown := [key for key in values if str(key) not in graph]:
            raise InputError(
                f"The {what} name {quoted(str(unknown[0]))}, which is no vertex. Remove it."
            )
        return [(graph.vertex(str(key)), value) for key, value in values.items()]
    named = [vertex for vertex in graph.vertices if vertex.label or not graph.anonymous]
    for vertices in (graph.vertices, named)[: 1 + (what == "labels")]:
        if len(values) == len(vertices):
            return list(zip(vertices, values))
    raise InputError(
        f"There are {len(values)} {what} for {len(named)} vertices. Give one for each."
    )
