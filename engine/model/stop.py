"""A stop of a morph: the whole tree that was given for it, and how that is shown.

The morph's own vertices and edges also tell a tree at each stop, the *bare* stop. That one has the
bends and triangles, lacks what is hidden, and has the labels that each vertex had first.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..base.arrays import Ints
from ..base.labels import plain_name
from .subdivision import contracted
from .tree import Tree, default_rooting
from .tree_copies import Columns, OwnColors, OwnLabels, colors_of, rerooted, restated, under_ids

BRANCH_LENGTH = "branch length"  # the one column of a stop's data that is no attribute
_SAME_COLOR = 0.002  # what writing a colour as #rrggbb may change a channel by


class View(NamedTuple):
    """How a talk shows a stop. The defaults mean "nothing special".

    `step` leads to the stop, and `action` is its word in STEPS. `seconds` is how long to rest.
    `highlighted` lists vertices, and `highlight_color` is sRGB. `triangles` has four vertices for
    each collapsed clade, under a key that it keeps: the apex, a corner, the label's and another
    corner. `folded` has, under the same keys, the names of the tips that each hides.
    """

    step: str = ""
    seconds: float = 0
    highlighted: tuple[int, ...] | None = None
    triangles: Mapping[str, tuple[int, ...]] = {}
    color_by: str = ""
    highlight_color: tuple[float, float, float] | None = None
    folded: Mapping[str, tuple[str, ...]] = {}
    action: str = ""


class Stop(NamedTuple):
    """The whole `tree` at a `keyframe`, as it was given or edited. Stops may share one.

    `vertices` has the number in the morph of each of its vertices, or -1 for one that is hidden.
    The picture hangs from the morph's vertex `root`, or from the root of the morph's own tree.
    """

    keyframe: int
    tree: Tree
    vertices: Ints
    root: int | None = None
    scale: float | None = None
    caption: str = ""
    view: View = View()
    layout: str = ""  # of LAYOUTS, if it is one

    def renumbered(self, numbers: Ints) -> "Stop":
        """Call each vertex i of the morph `numbers[i]`."""
        view = self.view
        triangles = {key: tuple(numbers[list(row)].tolist()) for key, row in view.triangles.items()}
        view = view._replace(triangles=triangles)
        if view.highlighted:
            highlighted = sorted(numbers[list(view.highlighted)].tolist())
            view = view._replace(highlighted=tuple(highlighted))
        return self._replace(vertices=np.append(numbers, -1)[self.vertices], view=view)

    def own_vertices(self, numbers: Ints) -> Ints:
        """Find the tree's vertex for each of these vertices of the morph, or -1."""
        # Hidden vertices all go to the spare place at the end.
        own = np.full(max(self.vertices.max(), np.max(numbers, initial=0)) + 2, -1)
        own[self.vertices] = np.arange(len(self.tree))
        own[-1] = -1
        return own[numbers]


def shown_tree(stop: Stop, bare: Stop) -> Tree:
    """The tree that is drawn: the bare stop's, with the stop's labels, colours and attributes."""
    if stop.tree is bare.tree:
        return bare.tree
    tree, new_ids = _as_hung(stop, bare)
    return restated(bare.tree, *look_of(stop, bare), under_ids(tree.attributes, new_ids))


def look_of(stop: Stop, bare: Stop) -> tuple[OwnLabels, OwnColors]:
    """Find the labels and colours in which a stop differs, by the bare stop's vertices."""
    tree, base, own = stop.tree, bare.tree, stop.own_vertices(bare.vertices)
    if tree is base:
        return {}, {}
    in_triangles = np.isin(bare.vertices, list(stop.view.triangles.values()))
    compared = np.flatnonzero(((own >= 0) | ~base.bends) & ~in_triangles)
    # A vertex that the stop's tree lacks is a mere corner there, with no label.
    rows, labels = [*zip(tree.labels, tree.roles, tree.names), ("", "none", "")], {}
    for vertex, other in zip(compared.tolist(), own[compared].tolist()):
        label, role, name = rows[other]
        ours, theirs = name or label, base.names[vertex] or base.labels[vertex]
        if role != base.roles[vertex] or (
            ours != theirs and plain_name(ours) != plain_name(theirs)
        ):
            labels[vertex] = (label if name == base.ids[vertex] else ours), role
    given = np.vstack([colors_of(tree), [np.nan] * 3])[own[compared]]
    is_same = np.isclose(given, colors_of(base)[compared], rtol=0, atol=_SAME_COLOR, equal_nan=True)
    differs = ~is_same.all(axis=1)
    colors = zip(compared[differs].tolist(), given[differs].tolist())
    return labels, {v: None if math.isnan(sum(row)) else tuple(row) for v, row in colors}


def data_of(stop: Stop, bare: Stop) -> Columns:
    """Collect the lengths and attributes of the vertices that show, by their ids in the morph."""
    tree, new_ids = _as_hung(stop, bare)
    tree, lengths = contracted(tree, tree.bends).tree, {}
    if tree.lengths is not None:
        rows = zip(default_rooting(tree).lower_end.tolist(), tree.lengths.tolist())
        lengths = {tree.ids[v]: f"{length:.6g}" for v, length in rows if not math.isnan(length)}
    return under_ids({BRANCH_LENGTH: lengths, **tree.attributes}, new_ids)


def _as_hung(stop: Stop, bare: Stop) -> tuple[Tree, dict[str, str]]:
    """Root a stop's tree as the picture does, and map the ids of what shows to the morph's.

    What is said of the branch above a vertex holds for one root only.
    """
    tree, own = stop.tree, stop.own_vertices(bare.vertices).tolist()
    is_whole = (stop.vertices >= 0).all()  # a zoomed picture hangs from a clade, which is no root
    if is_whole and bare.tree.root is not None and own[bare.tree.root] >= 0:
        tree = rerooted(tree, own[bare.tree.root])
    return tree, {tree.ids[vertex]: key for vertex, key in zip(own, bare.tree.ids) if vertex >= 0}
