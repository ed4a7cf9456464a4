"""Other libraries' trees. They are known by what they can do, so none of those is imported."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..base.errors import InputError, quoted
from ..model.drawing import Drawing
from .assembly.attributes import describe, length_in, normalised
from .assembly.graph import Graph, require_few
from .assembly.request import Request
from .assembly.values import as_number, as_text, maybe_number, optional_number
from .flat_lists import graph_of_flat_list
from .node_objects import as_dicts, is_binary_node
from .readers.json_graphs import graph_of_json
from .readers.json_nested import graph_of_nested
from .tables.linkage import graph_of_linkage, is_linkage
from .tables.table import read_table


def from_object(
    source: Any,
    positions: Any = None,
    *,
    labels: Any = None,
    forest: str = "refuse",
    inner_labels: str = "auto",
) -> Drawing:
    """A drawing of a networkx graph, a Biopython or DendroPy tree, a linkage matrix, an array of
    parents, a pandas table, nodes with `.left` and `.right`, or dicts and lists in any shape that
    a JSON file may have.

    `positions` and `labels` are mappings by vertex, as networkx's layouts give, or are in the order
    of the vertices. A linkage matrix takes labels for its observations. The other arguments are
    as for `read`.
    """
    request = Request(forest=forest, inner_labels=inner_labels)
    graph = _graph_of(source, request)
    for vertex, label in _by_vertex(graph, labels, "labels"):
        vertex.label = str(label)
    for vertex, point in _by_vertex(graph, positions, "positions"):
        what = f"A coordinate of vertex {quoted(vertex.id)}"
        if np.shape(point) not in ((2,), (3,)):
            raise InputError(f"The position of vertex {quoted(vertex.id)} needs 2 or 3 numbers.")
        vertex.position = tuple(as_number(value, what) for value in np.array(point).tolist())
    return graph.drawing(request, bends=False)


def _graph_of(source: Any, request: Request) -> Graph:
    if hasattr(source, "is_directed") and hasattr(source, "edges"):
        return _of_network(source)
    if hasattr(node := getattr(source, "seed_node", source), "child_nodes"):  # DendroPy
        return _of_clades(
            node,
            lambda own: (
                own.child_nodes(),
                getattr(own.taxon, "label", None) or own.label,
                own.edge_length,
                None,
            ),
            getattr(source, "is_rooted", None),
        )
    if hasattr(node := getattr(source, "root", source), "clades"):  # Biopython
        return _of_clades(
            node,
            lambda own: (own.clades, own.name, own.branch_length, _confidence(own)),
            getattr(source, "rooted", None) or None,  # it is False unless someone has set it
        )
    if is_binary_node(node):
        return graph_of_nested([as_dicts(node, request.notes)], [])
    if hasattr(source, "to_csv") and hasattr(source, "columns"):  # pandas
        return read_table(source.to_csv(), request)
    plain = source.tolist() if hasattr(source, "tolist") else source
    if isinstance(plain, list | tuple) and all(
        isinstance(own, int | float | np.number | None) for own in plain
    ):
        numbers = [None if own is None or own != own else np.array(own).item() for own in plain]
        return graph_of_flat_list(numbers, request) if numbers else Graph()
    if (
        isinstance(source, np.ndarray)
        and source.dtype.kind in "iuf"
        and source.shape[1:] == (4,)
        and (is_linkage(source) or len(source) != 4)
    ):
        if not is_linkage(source):
            raise InputError(
                "This array has four columns, but its rows do not each join two earlier clusters. "
                "Give the result of scipy's linkage as it is."
            )
        return graph_of_linkage(source)
    _require_no_loop(plain)
    if isinstance(plain, list | tuple):
        return graph_of_json(
            [list(own) if isinstance(own, tuple) else own for own in plain], request
        )
    if isinstance(plain, dict):
        return graph_of_json(plain, request)
    raise InputError(
        f"Cannot take a {type(source).__name__} as a tree. Give a networkx graph, a Biopython or "
        "DendroPy tree, a linkage matrix, parents, dicts, or a node with .left and .right. For a "
        "file or its text, use read."
    )


def _require_no_loop(document: Any) -> None:
    """Unlike JSON, a dict may contain itself. A link back to its parent is never followed."""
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
            below = (
                [v for k, v in item.items() if k != "parent"] if isinstance(item, dict) else item
            )
            pending += [(item, True), *((own, False) for own in below)]


def _confidence(clade: Any) -> Any:
    """A PhyloXML clade has a list of them, and raises if it is asked for the one."""
    several = getattr(clade, "confidences", None)
    return (
        getattr(clade, "confidence", None)
        if several is None
        else next((c.value for c in several), None)
    )


def _of_network(network: Any) -> Graph:
    def plain(data: Mapping[Any, Any]) -> dict[str, object]:
        return normalised(
            {
                k: np.array(v).tolist() if isinstance(v, tuple | np.ndarray | np.generic) else v
                for k, v in data.items()
            }
        )

    graph = Graph()
    graph.directed = network.is_directed()
    for node, data in network.nodes(data=True):
        describe(graph.declare(str(node), f"The node {quoted(repr(node))}"), plain(data))
    for source, target, data in network.edges(data=True):
        graph.connect(str(source), str(target), length_in(plain(data)))
    return graph


def _of_clades(
    root: Any, facts_of: Callable[[Any], tuple[Sequence[Any], Any, Any, Any]], rooted: bool | None
) -> Graph:
    """`facts_of` gives a clade's children, its name, and the length and support of its branch."""
    supports = []
    labels, names, parents, lengths, pending = [], [], list[int](), [], [(root, -1)]
    while pending:
        clade, parent = pending.pop()
        children, name, length, support = facts_of(clade)
        supports.append(support)
        pending += [(child, len(parents)) for child in reversed(children)]
        labels.append("" if name is None else str(name))
        names.append("" if children and maybe_number(name) is not None else labels[-1])
        parents.append(parent)
        lengths.append(math.nan if length is None else optional_number(float(length)))
        require_few(len(parents))
    graph = Graph()
    graph.adopt(names, parents, lengths)
    graph.mark_phylogeny(rooted)
    graph.may_be_keys = True
    for vertex, label, support in zip(graph.vertices, labels, supports):
        vertex.label, vertex.attributes = label, {"support": as_text(support)}
    return graph


def _by_vertex(graph: Graph, values: Any, what: str) -> list[tuple[Any, Any]]:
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
