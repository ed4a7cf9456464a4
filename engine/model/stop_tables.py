"""The stops of a morph as tables by keyframe, such as `captions` and `stop_labels`.

Scripts may read and assign those, and morph files without whole trees have nothing else.
"""

from collections.abc import Mapping
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np

from ..base.arguments import require_type
from ..base.arrays import frozen
from .stop import BRANCH_LENGTH, Stop, data_of, look_of
from .tree import Tree, default_rooting
from .tree_copies import Columns, colors_of, copy_of, rerooted, restated, under_ids

# The field of a Stop that each table has.
FIELDS = {"roots": "root", "scales": "scale", "captions": "caption", "layouts": "layout"}
TREE_TABLES = ("stop_labels", "stop_colors", "stop_data")


def require_entries(entries: dict[str, Any]) -> None:
    """Refuse what a script has put into a table, if no stop can hold it."""
    for name, entry in entries.items():
        kind = {"roots": Real, "scales": Real, "captions": str, "layouts": str}.get(name, Mapping)
        require_type(kind | None, **{f"{name}[stop]": entry})


def tree_entries(stop: Stop, bare: Stop) -> dict[str, Any]:
    """Give a stop's entry in each of the TREE_TABLES: None, unless it differs from the bare one."""
    if stop.tree is bare.tree:
        return dict.fromkeys(TREE_TABLES)
    numbers, data = bare.vertices.tolist(), data_of(stop, bare)
    labels, colors = ({numbers[v]: row for v, row in rows.items()} for rows in look_of(stop, bare))
    is_usual = data == data_of(bare, bare)
    return dict(zip(TREE_TABLES, (labels or None, colors or None, None if is_usual else data)))


def with_fields(stop: Stop, entries: dict[str, Any]) -> Stop:
    """Give a stop its `entries` in any of the tables of FIELDS."""
    if entries.get("roots") not in (None, stop.root) and entries["roots"] in stop.vertices:
        stop = stop._replace(
            tree=rerooted(stop.tree, stop.vertices.tolist().index(entries["roots"]))
        )
    stop = stop._replace(**{FIELDS[name]: entries[name] for name in FIELDS if name in entries})
    return stop._replace(caption=stop.caption or "", layout=stop.layout or "")


def with_tree_entries(stop: Stop, bare: Stop, entries: dict[str, Any]) -> Stop:
    """Change a stop's tree wherever its `entries` in any of the TREE_TABLES tell otherwise."""
    old, tree, base = tree_entries(stop, bare), stop.tree, bare.tree
    new, labels, colors = old | entries, {}, {}
    if all(old[name] == new[name] for name in TREE_TABLES):
        return stop
    own, usual_colors = stop.own_vertices(bare.vertices).tolist(), colors_of(base).tolist()
    old_labels, old_colors, new_labels, new_colors = (
        table[name] or {} for table in (old, new) for name in ("stop_labels", "stop_colors")
    )
    for vertex, (number, ours) in enumerate(zip(bare.vertices.tolist(), own)):
        if ours >= 0 and (number in old_labels or number in new_labels):
            usual = base.names[vertex] or base.labels[vertex], base.roles[vertex]
            labels[ours] = new_labels.get(number, usual)
        if ours >= 0 and (number in old_colors or number in new_colors):
            colors[ours] = new_colors.get(number, usual_colors[vertex])
    tree = restated(tree, labels, colors, tree.attributes)
    if new["stop_data"] != old["stop_data"]:
        data = data_of(bare, bare) if new["stop_data"] is None else new["stop_data"]
        own_ids = {key: tree.ids[ours] for key, ours in zip(base.ids, own) if ours >= 0}
        tree = _with_data(tree, under_ids(data, own_ids), set(tree.ids) - set(own_ids.values()))
    return stop._replace(tree=tree)


def _with_data(tree: Tree, data: Columns, hidden: set[str]) -> Tree:
    """Replace a tree's lengths and attributes, except at the vertices with the `hidden` ids."""
    other, texts = copy_of(tree), data.pop(BRANCH_LENGTH, {})
    kept = under_ids(tree.attributes, dict(zip(hidden, hidden)))
    other.attributes = {name: kept.get(name, {}) | data.get(name, {}) for name in kept | data}
    lengths = np.full(len(tree.edges), np.nan)
    for edge, lower in enumerate(default_rooting(tree).lower_end.tolist()):
        if tree.ids[lower] in hidden and tree.lengths is not None:
            lengths[edge] = tree.lengths[edge]
        with suppress(KeyError, ValueError):
            lengths[edge] = float(texts[tree.ids[lower]])
    other.lengths = frozen(lengths) if np.isfinite(lengths).any() else None
    return other
