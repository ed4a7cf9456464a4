"""Trees as one flat list: of each vertex's parent, or of a binary tree's keys, level by level."""

from typing import Any

import numpy as np

from ..base.errors import FormatError, quoted
from ..model.connectivity import Components
from .assembly.graph import Graph, require_vertex_limit
from .assembly.request import Request
from .assembly.values import as_text

# Keys under which a list is known to hold keys, and whether it leaves room below its nulls.
LEVEL_KEYS = {"levelorder": False, "heap": True}
Nodes = tuple[list[Any], list[int], list[int]]  # each vertex's key, parent and side


def is_flat_list(items: list[Any], request: Request) -> bool:
    """Whether a list has only numbers and nulls, or texts that are keys."""
    kinds = {type(item) for item in items}
    # Texts are paths or mere names, unless there is a null among them or they are said to be keys.
    has_keys = request.inner_labels == "keys" or (None in items and items[0] is not None)
    allowed = {int, float, type(None), *[str] * has_keys}
    return bool(items) and kinds <= allowed


def graph_of_flat_list(items: list[Any], request: Request) -> Graph:
    """Read a list as parents if they form a tree or -1 marks a root, else as keys by level."""
    require_vertex_limit(len(items) // 4)
    indices = [item for item in items if item is not None]
    wrong = [item for item in indices if not _is_whole(item)]
    is_whole = not wrong
    negatives = {item for item in indices if item < 0} if is_whole else set()
    is_marked = items[0] is None or (negatives == {-1} and len(indices) == len(items))
    if is_marked and wrong:
        raise FormatError(
            f"The parent {wrong[0]} is no index. Give whole numbers, and -1 for the root."
        )
    if items[0] is None or (request.inner_labels != "keys" and is_whole):
        parents = [None if item is None else int(item) for item in items]
        if is_marked or _are_parents(parents, request.forest != "refuse"):
            request.notes += [
                "Took each number for the index of a parent. If they are the keys of a binary "
                "tree, level by level, use --inner-labels keys."
            ] * (not is_marked)
            return graph_of_parents(parents)
    if request.inner_labels != "keys":
        request.notes.append("Took the list for the keys of a binary tree, level by level.")
    return graph_of_levels(items, None, request.notes)


def _is_whole(item: Any) -> bool:
    return isinstance(item, int) or (isinstance(item, float) and item.is_integer())


def _are_parents(parents: list[Any], may_be_forest: bool) -> bool:
    edges = [(p, v) for v, p in enumerate(parents) if p is not None and 0 <= p != v]
    if any(parent >= len(parents) for parent, _ in edges):
        return False
    parts = len(Components(len(parents), np.array(edges, dtype=int).reshape(-1, 2)).sizes)
    return parts == len(parents) - len(edges) and (parts == 1 or may_be_forest)


def graph_of_parents(parents: list[Any]) -> Graph:
    """The graph in which `parents[i]` is i's parent. A root has a negative one, None or itself."""
    graph = Graph()
    for vertex in range(len(parents)):
        graph.declare(str(vertex), "")
    for vertex, parent in enumerate(parents):
        if parent is not None and parent >= len(parents):
            raise FormatError(
                f"Vertex {vertex} has the parent {parent}, but there are only {len(parents)}. "
                "Count from 0, and give the root -1. For the keys of a binary tree, level by "
                "level, use --inner-labels keys."
            )
        if parent is not None and 0 <= parent != vertex:
            graph.connect(str(parent), str(vertex))
    return graph


def graph_of_levels(items: list[Any], is_padded: bool | None, notes: list[str]) -> Graph:
    """A binary tree from its keys, level by level, with null for a missing child.

    A padded list also has nulls below a null, so that entry i has the children 2i + 1 and 2i + 2,
    as in a heap. If it is not known which kind this is, a note tells where that matters.
    """
    if not items or items[0] is None:
        raise FormatError("The tree is empty, as its list starts with no key. Give it a root.")
    packed = None if is_padded else _level_order_nodes(items, is_padded=False)
    padded = None if is_padded is False else _level_order_nodes(items, is_padded=True)
    if packed and padded and packed != padded:
        notes.append(
            "Took a null to have no entries below it. If entry i has its children at 2i + 1 and "
            '2i + 2 throughout, write {"heap": [...]}.'
        )
    if not (nodes := packed or padded):
        last = as_text(next(item for item in reversed(items) if item is not None))
        raise FormatError(
            f"A key such as {quoted(last)} would hang below a null. Check the nulls before it."
        )
    keys, parents, sides = nodes
    names = list(map(as_text, keys))
    graph = Graph.of_hierarchy(names, parents)
    for vertex, name, side in zip(graph.vertices, names, sides):
        vertex.label, vertex.side = name, side
    graph.is_binary = True
    return graph


def _level_order_nodes(items: list[Any], is_padded: bool) -> Nodes | None:
    """The keys, parents and sides of a level-order list, or None if a key has no parent."""
    keys, parents, sides = [items[0]], [-1], [0]
    pair_parents = [0]  # of each two entries after the first: their parent, or -1 below a null
    for index, item in enumerate(items[1:]):
        parent = pair_parents[index // 2] if index // 2 < len(pair_parents) else -1
        if item is None:
            pair_parents += [-1] * is_padded
            continue
        if parent < 0:
            return None
        pair_parents.append(len(keys))
        keys.append(item)
        parents.append(parent)
        sides.append(1 if index % 2 else -1)
    return keys, parents, sides
