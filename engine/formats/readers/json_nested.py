"""Trees as JSON objects within objects, under whatever key holds the children."""

import math
from collections import Counter
from typing import Any

from ...base.errors import FormatError, listed, quoted
from ..assembly.attributes import KEY_FIELDS, length_in, lookup, normalised, set_attributes
from ..assembly.graph import Graph, require_vertex_limit
from ..assembly.values import as_text, optional_number

CHILDREN = ("children", "childnodes", "branchset", "kids", "subtrees")
IDS = ("id", "key", "nodeid")
_ATTRIBUTE_KEYS = ("data", "attributes", "metadata", "nodeattrs")
_NOT_CHILDREN = {
    *_ATTRIBUTE_KEYS,
    "parent",
    "pos",
    "position",
    "coordinates",
    "coords",
    "color",
    "colour",
}
LEFT_AND_RIGHT = (("left", "right"), ("leftchild", "rightchild"), ("lchild", "rchild"))
_SIDES = {key: side for pair in LEFT_AND_RIGHT for key, side in zip(pair, (-1, 1))}
_PAIRS = (*LEFT_AND_RIGHT, ("yes", "no"), ("true", "false"))
Fields = dict[str, Any]


def is_nested(value: object) -> bool:
    return isinstance(value, dict | list | tuple | set)


def has_sides(fields: Fields) -> bool:
    """Whether an object has keys for a left or a right child, filled or not."""
    places = [fields[key] for key in _SIDES if key in fields]
    return bool(places) and all(child is None or isinstance(child, dict) for child in places)


def children_of(fields: Fields) -> list[Any]:
    children = lookup(fields, CHILDREN)
    return children if isinstance(children, list) else []


def flattened(item: Any, what: str) -> Fields:
    """An object's normalised fields, with those that Cytoscape or Nextstrain keep further down."""
    if not isinstance(item, dict):
        raise FormatError(f"{what} must be an object, not {quoted(as_text(item))}. Correct it.")
    fields = normalised(item)
    if "strain" in fields and isinstance(fields.get("attr"), dict):  # Auspice v1, in v2's words
        fields["nodeattrs"] = fields.pop("attr")
        fields.setdefault("name", fields.pop("strain"))
    for key in _ATTRIBUTE_KEYS:
        if isinstance(inner := fields.get(key), dict):
            values = {k: v.get("value", v) if isinstance(v, dict) else v for k, v in inner.items()}
            fields = normalised(values) | fields
    return fields


def child_keys(fields: Fields) -> list[str]:
    """The keys under which an object holds others like itself, but no records naming a parent."""

    def is_similar(item: Any) -> bool:
        inner = normalised(item) if isinstance(item, dict) else {}
        is_record = any(key.startswith("parent") for key in inner.keys() - fields.keys())
        shared = inner.keys() & fields.keys()
        return not is_record and any(not is_nested(inner[key]) for key in shared)

    if any(key.startswith("parent") and value for key, value in fields.items()):
        return []
    lists = {key: _as_list(value) for key, value in fields.items() if key not in _NOT_CHILDREN}
    return [key for key, items in lists.items() if any(map(is_similar, items[:9]))]


def graph_of_nested(roots: list[Any], notes: list[str]) -> Graph:
    """The graph of objects that hold their children, under one of CHILDREN or any key that fits."""
    has_usual_keys = any(k in CHILDREN for r in roots if isinstance(r, dict) for k in normalised(r))
    # The output of tree -J ends in a summary.
    roots = [r for r in roots if not (isinstance(r, dict) and r.get("type") == "report")]
    nodes, parents, sides, is_binary = _preorder(roots, has_usual_keys, notes)
    names = [as_text(lookup(node, (*IDS, "name", "label"))).strip() for node in nodes]
    graph = Graph.of_hierarchy(names, parents, _lengths(nodes, parents, notes))
    graph.is_binary = is_binary and max(Counter(parents).values()) <= 2
    # In other hierarchies a value is a size, which only the leaves may have.
    keys = [_key_text(node) for node in nodes]
    has_keys = graph.is_binary or (not any(names) and (all(keys) or not has_usual_keys))
    for vertex, node, name, key, side in zip(graph.vertices, nodes, names, keys, sides):
        set_attributes(vertex, node)
        vertex.label = vertex.label or key * has_keys or name * (is_binary or graph.anonymous)
        vertex.side = side
    _set_kind(graph, nodes, parents)
    return graph


def _preorder(
    roots: list[Any], has_usual_keys: bool, notes: list[str]
) -> tuple[list[Fields], list[int], list[int], bool]:
    """Each nested object's fields, parent and side, and whether they show signs of being binary."""
    nodes, parents, sides, is_binary = list[Fields](), [], [], False
    followed, left_out = dict[str, None](), dict[str, None]()  # ordered sets of keys
    pending = [(root, -1, 0) for root in reversed(roots)]
    while pending:
        item, parent, side = pending.pop()
        fields = flattened(item if is_nested(item) else {"name": item}, "A child")
        if has_usual_keys:
            keys = [key for key in CHILDREN if fields.get(key)]
            fields |= {key: _children_as_list(fields, key) for key in keys}
        else:
            followed |= dict.fromkeys(child_keys(fields))
            followed |= {key: None for pair in _PAIRS if followed.keys() & pair for key in pair}
            keys = [k for k in fields if k in followed and fields[k] not in (None, "", [], {})]
        children = [(c, _SIDES.get(k, 0)) for k in keys for c in _as_list(fields[k]) or [fields[k]]]
        is_binary |= not has_usual_keys and (has_sides(fields) or any(s for _, s in children))
        if has_usual_keys and len(children) == 2:  # a null holds the place of a missing child
            children = [(children[0][0], -1), (children[1][0], 1)]
            is_binary |= sum(child is None for child, _ in children) == 1
        used = (*keys, *_NOT_CHILDREN, "keys")
        left_out |= {k: None for k, v in fields.items() if v and is_nested(v) and k not in used}
        pending += [(child, len(nodes), s) for child, s in reversed(children) if child is not None]
        sides.append(side)
        nodes.append(fields)
        parents.append(parent)
        require_vertex_limit(len(nodes))
    if followed:
        notes.append(f"Followed the children under {listed(list(map(quoted, followed)))}.")
    if left_out:
        notes.append(f"Left out what is under {listed(list(map(quoted, left_out)))}.")
    return nodes, parents, sides, is_binary


def _children_as_list(fields: Fields, key: str) -> list[Any]:
    """The children under `key` as a list, even if they are a dict by name, as in a trie."""
    children = fields[key]
    if isinstance(children, dict) and all(isinstance(child, dict) for child in children.values()):
        return [{"name": name, **child} for name, child in children.items()]
    if not isinstance(children, list):
        name = as_text(lookup(fields, (*IDS, "name", "label")))
        owner = quoted(name) if name else "a vertex without a name"
        raise FormatError(f'"children" must be a list, but is not at {owner}. Put it in [].')
    return children


def _key_text(node: Fields) -> str:
    """A node's key as text, or its several keys with blanks between them, as in a B-tree."""
    key = lookup(node, KEY_FIELDS)
    return " ".join(map(as_text, key)) if isinstance(key, list) else as_text(key)


def _set_kind(graph: Graph, nodes: list[Fields], parents: list[int]) -> None:
    inner = [graph.vertices[parent] for parent in set(parents) - {-1}]
    is_named = 2 * sum(bool(vertex.label) for vertex in inner) >= len(inner)
    if "nodeattrs" in nodes[0]:  # Auspice
        graph.kind, graph.rooted = "phylogeny", True
    elif not graph.anonymous and all(lookup(node, IDS) is not None for node in nodes):
        graph.kind = "keyed"
    elif "branchset" in nodes[0] or (not is_named and any(v.label for v in graph.vertices)):
        graph.kind = "phylogeny"


def _lengths(nodes: list[Fields], parents: list[int], notes: list[str]) -> list[float]:
    """Each node's branch length, from Nextstrain's divergences or dates if it has those."""
    for key in ("div", "numdate") if "nodeattrs" in nodes[0] else ():
        places = [optional_number(node.get(key)) for node in nodes]
        if not all(map(math.isnan, places)):
            notes += ["The branch lengths are years, as it has no divergences."] * (key != "div")
            return [place - places[parent] for place, parent in zip(places, parents)]
    return [length_in(node) for node in nodes]


def is_treelib_shape(document: Any) -> bool:
    """Whether a document is as treelib writes: {name: {"children": [more of those, or names]}}."""

    def is_entry(item: Any) -> bool:
        values = list(item.values()) if isinstance(item, dict) else []
        return len(values) == 1 and isinstance(values[0], dict)

    if not is_entry(document):
        return False
    (body,) = document.values()
    children = body.get("children") if body.keys() <= {"children", "data"} else None
    return isinstance(children, list) and all(isinstance(c, str) or is_entry(c) for c in children)


def is_trie(document: Any) -> bool:
    """Whether a document has one key, "root" or a letter, and below that only letters as keys."""
    if not isinstance(document, dict) or len(document) != 1:
        return False
    ((top, below),) = document.items()
    waiting = [below]
    for node in waiting:
        if not isinstance(node, dict) or any(len(str(key)) > 1 for key in node):
            return False
        waiting += [value for value in node.values() if value is not True]
    return bool(below) and (top == "root" or len(str(top)) <= 1)


def graph_of_names(document: dict[Any, Any], with_marks: bool = False) -> Graph | None:
    """The graph of dicts whose keys are names and whose values are their children, or else None.

    `with_marks` allows the value true, with which a trie marks the end of a word.
    """
    names, parents, sizes, is_treelib = list[str](), [], [], is_treelib_shape(document)
    pending: list[tuple[Any, Any, int]] = [(k, v, -1) for k, v in reversed(document.items())]
    while pending:
        name, below, parent = pending.pop()
        below = None if with_marks and below is True else below
        if isinstance(below, str | bool):
            return None
        if is_treelib and isinstance(below, dict):
            below = below.get("children")
        entries: list[tuple[Any, Any]] = []
        for item in _as_list(below):
            entries += item.items() if isinstance(item, dict) else [(item, None)]
        pending += [(key, value, len(names)) for key, value in reversed(entries)]
        names.append(as_text(name))
        parents.append(parent)
        sizes.append(None if is_nested(below) else below)
        require_vertex_limit(len(names))
    if max(parents, default=-1) < 0:
        return None
    graph = Graph.of_hierarchy(names, parents)
    for vertex, name, size in zip(graph.vertices, names, sizes):
        vertex.label, vertex.attributes = name, {"value": size}
    return graph


def _as_list(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return [value]
    if isinstance(value, set):
        return sorted(value, key=str)
    return list(value) if is_nested(value) else []
