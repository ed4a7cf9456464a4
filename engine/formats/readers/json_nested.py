"""Trees as JSON objects within objects, under whatever key holds the children."""

from __future__ import annotations

import math
from collections import Counter
from typing import Any

from ...base.errors import FormatError, listed, quoted
from ..assembly.attributes import KEY_FIELDS, describe, length_in, lookup, normalised
from ..assembly.graph import Graph, require_few
from ..assembly.values import as_text, optional_number

CHILDREN = ("children", "childnodes", "branchset", "kids", "subtrees")
IDS = ("id", "key", "nodeid")
_INNER = ("data", "attributes", "metadata", "nodeattrs")
_OWN = {*_INNER, "parent", "pos", "position", "coordinates", "coords", "color", "colour"}
LEFT_AND_RIGHT = (("left", "right"), ("leftchild", "rightchild"), ("lchild", "rchild"))
_SIDES = {key: side for pair in LEFT_AND_RIGHT for key, side in zip(pair, (-1, 1))}
_PAIRS = (*LEFT_AND_RIGHT, ("yes", "no"), ("true", "false"))
Fields = dict[str, Any]


def is_nested(value: object) -> bool:
    return isinstance(value, dict | list | tuple | set)


def has_sides(fields: Fields) -> bool:
    """Whether it has the places of a left and a right child, filled or not."""
    places = [fields[key] for key in _SIDES if key in fields]
    return bool(places) and all(own is None or isinstance(own, dict) for own in places)


def children_of(fields: Fields) -> list[Any]:
    children = lookup(fields, CHILDREN)
    return children if isinstance(children, list) else []


def flattened(item: Any, what: str) -> Fields:
    """Cytoscape, graphology and others keep attributes one level down, and Nextstrain two."""
    if not isinstance(item, dict):
        raise FormatError(f"{what} must be an object, not {quoted(as_text(item))}. Correct it.")
    fields = normalised(item)
    if "strain" in fields and isinstance(fields.get("attr"), dict):  # Auspice v1, in v2's words
        fields["nodeattrs"] = fields.pop("attr")
        fields.setdefault("name", fields.pop("strain"))
    for key in _INNER:
        if isinstance(inner := fields.get(key), dict):
            own = {k: v.get("value", v) if isinstance(v, dict) else v for k, v in inner.items()}
            fields = normalised(own) | fields
    return fields


def kin_keys(fields: Fields) -> list[str]:
    """The keys under which it has objects like itself. Those that name a parent are records."""

    def is_kin(item: Any) -> bool:
        own = normalised(item) if isinstance(item, dict) else {}
        is_record = any(key.startswith("parent") for key in own.keys() - fields.keys())
        return not is_record and any(not is_nested(own[key]) for key in own.keys() & fields.keys())

    if any(key.startswith("parent") and value for key, value in fields.items()):
        return []
    return [
        key
        for key, value in fields.items()
        if key not in _OWN and any(map(is_kin, _listed(value)[:9]))
    ]


def graph_of_nested(roots: list[Any], notes: list[str]) -> Graph:
    has_usual_keys = any(
        key in CHILDREN for r in roots if isinstance(r, dict) for key in normalised(r)
    )
    nodes, parents, followed, left = list[Fields](), [], dict[str, None](), dict[str, None]()
    # The output of tree -J ends in a tally.
    pending = [
        (r, -1, 0)
        for r in reversed(roots)
        if not (isinstance(r, dict) and r.get("type") == "report")
    ]
    sides, is_binary = [], False
    while pending:
        item, parent, side = pending.pop()
        fields = flattened(item if is_nested(item) else {"name": item}, "A child")
        if has_usual_keys:
            keys = [key for key in CHILDREN if fields.get(key)]
            fields |= {key: _as_list(fields, key) for key in keys}
        else:
            followed |= dict.fromkeys(kin_keys(fields))
            followed |= {key: None for pair in _PAIRS if followed.keys() & pair for key in pair}
            keys = [
                key for key in fields if key in followed and fields[key] not in (None, "", [], {})
            ]
        children = [
            (child, _SIDES.get(key, 0))
            for key in keys
            for child in _listed(fields[key]) or [fields[key]]
        ]
        is_binary |= not has_usual_keys and (has_sides(fields) or any(s for _, s in children))
        if has_usual_keys and len(children) == 2:  # a null holds the place of a missing child
            children = [(child, own) for (child, _), own in zip(children, (-1, 1))]
            is_binary |= sum(child is None for child, _ in children) == 1
        left |= {
            k: None
            for k, v in fields.items()
            if v and is_nested(v) and k not in (*keys, *_OWN, "keys")
        }
        pending += [(c, len(nodes), own) for c, own in reversed(children) if c is not None]
        sides.append(side)
        nodes.append(fields)
        parents.append(parent)
        require_few(len(nodes))
    for words, keys in (
        ("Followed the children under", list(followed)),
        ("Left out what is under", list(left)),
    ):
        notes += [f"{words} {listed([quoted(key) for key in keys])}."] * bool(keys)
    graph = Graph()
    names = [as_text(lookup(node, (*IDS, "name", "label"))).strip() for node in nodes]
    graph.adopt(names, parents, _lengths(nodes, parents, notes))
    graph.is_binary = is_binary and max(Counter(parents).values()) <= 2
    # In other hierarchies a value is a size, which only the leaves may have.
    keys = [_key_in(node) for node in nodes]
    has_keys = graph.is_binary or (not any(names) and (all(keys) or not has_usual_keys))
    for vertex, node, name, key, side in zip(graph.vertices, nodes, names, keys, sides):
        describe(vertex, node)
        vertex.label = vertex.label or key * has_keys or name * (is_binary or graph.anonymous)
        vertex.side = side
    _tell_kind(graph, nodes, parents)
    return graph


def _as_list(fields: Fields, key: str) -> list[Any]:
    """A trie has its children by their names."""
    children = fields[key]
    if isinstance(children, dict) and all(isinstance(own, dict) for own in children.values()):
        return [{"name": name, **own} for name, own in children.items()]
    if not isinstance(children, list):
        name = as_text(lookup(fields, (*IDS, "name", "label")))
        owner = quoted(name) if name else "a vertex without a name"
        raise FormatError(f'"children" must be a list, but is not at {owner}. Put it in [].')
    return children


def _key_in(node: Fields) -> str:
    """A B-tree's node has several."""
    key = lookup(node, KEY_FIELDS)
    return " ".join(map(as_text, key)) if isinstance(key, list) else as_text(key)


def _tell_kind(graph: Graph, nodes: list[Fields], parents: list[int]) -> None:
    inner = [graph.vertices[parent] for parent in set(parents) - {-1}]
    is_named = 2 * sum(bool(vertex.label) for vertex in inner) >= len(inner)
    if "nodeattrs" in nodes[0]:  # Auspice
        graph.kind, graph.rooted = "phylogeny", True
    elif not graph.anonymous and all(lookup(node, IDS) is not None for node in nodes):
        graph.kind = "keyed"
    elif "branchset" in nodes[0] or (not is_named and any(v.label for v in graph.vertices)):
        graph.kind = "phylogeny"


def _lengths(nodes: list[Fields], parents: list[int], notes: list[str]) -> list[float]:
    """Nextstrain gives each vertex's divergence from the root, or its date."""
    for key in ("div", "numdate") if "nodeattrs" in nodes[0] else ():
        places = [optional_number(node.get(key)) for node in nodes]
        if not all(map(math.isnan, places)):
            notes += ["The branch lengths are years, as it has no divergences."] * (key != "div")
            return [place - places[parent] for place, parent in zip(places, parents)]
    return [length_in(node) for node in nodes]


def is_keyed(document: Any) -> bool:
    """Whether it is in treelib's shape: {name: {"children": [more of those, or names]}}."""

    def is_entry(item: Any) -> bool:
        return (
            isinstance(item, dict)
            and len(item) == 1
            and all(isinstance(v, dict) for v in item.values())
        )

    if not is_entry(document):
        return False
    (own,) = document.values()
    children = own.get("children") if own.keys() <= {"children", "data"} else None
    return isinstance(children, list) and all(isinstance(c, str) or is_entry(c) for c in children)


def is_trie(document: Any) -> bool:
    """Whether it has one key, "root" or a letter, and below that only letters as keys."""
    if not isinstance(document, dict) or len(document) != 1:
        return False
    ((top, below),) = document.items()
    waiting = [below]
    for own in waiting:
        if not isinstance(own, dict) or any(len(str(key)) > 1 for key in own):
            return False
        waiting += [value for value in own.values() if value is not True]
    return bool(below) and (top == "root" or len(str(top)) <= 1)


def graph_of_keyed(document: dict[Any, Any], with_marks: bool = False) -> Graph | None:
    """Each key is a name, and its value has what is below it. None if it holds other things.

    `with_marks` allows the value true, with which a trie marks the end of a word.
    """
    names, parents, sizes, is_treelib = list[str](), [], [], is_keyed(document)
    pending: list[tuple[Any, Any, int]] = [(k, v, -1) for k, v in reversed(document.items())]
    while pending:
        name, below, parent = pending.pop()
        below = None if with_marks and below is True else below
        if isinstance(below, str | bool):
            return None
        if is_treelib and isinstance(below, dict):
            below = below.get("children")
        entries = [
            entry
            for item in _listed(below)
            for entry in (item.items() if isinstance(item, dict) else [(item, None)])
        ]
        pending += [(key, value, len(names)) for key, value in reversed(entries)]
        names.append(as_text(name))
        parents.append(parent)
        sizes.append(None if is_nested(below) else below)
        require_few(len(names))
    if max(parents, default=-1) < 0:
        return None
    graph = Graph()
    graph.adopt(names, parents, [math.nan] * len(names))
    for vertex, name, size in zip(graph.vertices, names, sizes):
        vertex.label, vertex.attributes = name, {"value": size}
    return graph


def _listed(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return [value]
    return (
        sorted(value, key=str)
        if isinstance(value, set)
        else list(value)
        if is_nested(value)
        else []
    )
