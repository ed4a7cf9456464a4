"""Other libraries' trees. They are known by what they can do, so none of those is imported."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..base.errors import InputError, quoted, require_choice
from ..model.drawing import Drawing
from .assembly.attributes import describe, length_in, normalised
from .assembly.graph import FOREST_POLICIES, Graph, require_few
from .assembly.request import Request
from .assembly.values import as_number, maybe_number, optional_number
from .readers.json_graphs import graph_of_json, graph_of_parents
from .tables.linkage import graph_of_linkage, is_linkage
from .tables.table import read_table


def from_object(
    source: Any,
    positions: Any = None,
    *,
    labels: Any = None,
    forest: str = "refuse",
) -> Drawing:
    """A drawing of a networkx graph, a Biopython or DendroPy tree, a linkage matrix, an array of
    parents, a pandas table, or dicts and lists in any shape that a JSON file may have.

    `positions` and `labels` are mappings by vertex, as networkx's layouts give, or are in the order
    of the vertices. A linkage matrix takes labels for its observations.
    """
    require_choice("way to treat a forest", forest, FOREST_POLICIES)
    request = Request()
    graph = _graph_of(source, request)
    for vertex, label in _by_vertex(graph, labels, "labels"):
        vertex.label = str(label)
    for vertex, point in _by_vertex(graph, positions, "positions"):
        what = f"A coordinate of vertex {quoted(vertex.id)}"
        if np.shape(point) not in ((2,), (3,)):
            raise InputError(f"The position of vertex {quoted(vertex.id)} needs 2 or 3 numbers.")
        vertex.position = tuple(as_number(value, what) for value in np.array(point).tolist())
    return graph.drawing(forest, request.notes, bends=False)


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
            ),
        )
    if hasattr(node := getattr(source, "root", source), "clades"):  # Biopython
        return _of_clades(node, lambda own: (own.clades, own.name, own.branch_length))
    if hasattr(source, "to_csv") and hasattr(source, "columns"):  # pandas
        return read_table(source.to_csv(), request)
    plain = source.tolist() if hasattr(source, "tolist") else source
    if isinstance(plain, list | tuple) and all(
        isinstance(own, int | float | np.number | None) for own in plain
    ):
        return graph_of_parents([_parent(own) for own in plain])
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
        "DendroPy tree, a linkage matrix, parents or dicts. For a file or its text, use read."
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


def _parent(value: Any) -> int | None:
    if value is None or value != value:
        return None
    if not float(value).is_integer():
        raise InputError(
            f"The parent {value} is no index. Give whole numbers, and -1 for the root."
        )
    return int(value)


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


def _of_clades(root: Any, facts_of: Callable[[Any], tuple[Sequence[Any], Any, Any]]) -> Graph:
    """`facts_of` gives a clade's children, its name and the length of its branch."""
    labels, names, parents, lengths, pending = [], [], list[int](), [], [(root, -1)]
    while pending:
        clade, parent = pending.pop()
        children, name, length = facts_of(clade)
        pending += [(child, len(parents)) for child in reversed(children)]
        labels.append("" if name is None else str(name))
        names.append("" if children and maybe_number(name) is not None else labels[-1])
        parents.append(parent)
        lengths.append(math.nan if length is None else optional_number(float(length)))
        require_few(len(parents))
    graph = Graph()
    graph.adopt(names, parents, lengths)
    graph.root, graph.anonymous = graph.vertices[0].id, True
    for vertex, label in zip(graph.vertices, labels):
        vertex.label = label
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
    named = [vertex for vertex in graph.vertices if not vertex.id.startswith("#")]
    for vertices in (graph.vertices, named)[: 1 + (what == "labels")]:
        if len(values) == len(vertices):
            return list(zip(vertices, values))
    raise InputError(
        f"There are {len(values)} {what} for {len(named)} vertices. Give one for each."
    )
