"""Layouts: drawings that are planar by construction."""

from __future__ import annotations

import random
from collections.abc import Callable

import numpy as np

from ..base.arrays import Floats, norms
from ..base.errors import require_choice
from ..model.drawing import Drawing, Recipe, without_bend_vertices
from ..model.rooting import Rooting, centre
from ..model.tree import Tree, path_lengths, rerooted
from .balloon import balloon
from .binary import binary
from .canonical import canonical
from .elbows import circular, cladogram, phylogram
from .hv import hv
from .matched import sort_like
from .radial import radial
from .rerooting import hung_as_drawn, is_same_tree, keep_embedding
from .tidy import tidy
from .unrooted import unrooted

_SHAPE_ONLY: dict[str, Callable[[Rooting], Floats]] = {
    "tidy": tidy,
    "radial": radial,
    "balloon": balloon,
    "hv": hv,
    "canonical": canonical,
}
_WITH_ELBOWS = {"phylogram": phylogram, "cladogram": cladogram, "circular": circular}
LAYOUTS = (*_SHAPE_ONLY, "unrooted", *_WITH_ELBOWS, "binary")
ORDERS = ("given", "mirrored", "ladderized", "shuffled", "matched")
_HEADINGS = {"right": 1, "down": -1j, "left": -1, "up": 1j}
DIRECTIONS = tuple(_HEADINGS)
_OWN_DIRECTIONS = {
    "phylogram": "right",
    "cladogram": "right",
    "circular": "right",
    "canonical": "up",
}


def layout(
    tree: Tree | Drawing,
    name: str = "tidy",
    *,
    root: str | None = None,
    order: str = "given",
    seed: int = 0,
    direction: str | None = None,
    like: Drawing | None = None,
) -> Drawing:
    """Draw a tree, or a drawing's tree anew, in the plane z = 0 and fitted to the stage.

    `root` is an id; the default is the tree's own root, or else its centre. Another root keeps
    the circular order of the edges at each vertex. `order` is that of
    each vertex's children, and `seed` picks the shuffle. `direction` turns the drawing so that
    it grows that way from its root. The order "matched" stays as near as it can to that of the
    drawing `like`, which may be of another tree. Without one, and for a binary tree, whose children
    keep their sides, it is the given order.
    """
    require_choice("layout", name, LAYOUTS)
    require_choice("order", order, ORDERS)
    own = _OWN_DIRECTIONS.get(name, "down")
    require_choice("direction", direction or own, DIRECTIONS)
    given = tree if isinstance(tree, Drawing) else Drawing(tree)
    notes, (tree, lengths) = given.notes, _measured(given)
    top = tree.root if root is None else tree.index(root)
    if len(tree) == 1:
        lone = Drawing(tree, np.zeros((1, 2)), notes, caption=given.caption)
        lone._recipe = Recipe(name, direction, np.zeros(1, dtype=int))
        return lone
    rooting = Rooting(len(tree), tree.edges, centre(len(tree), tree.edges) if top is None else top)
    is_matched = order == "matched" and tree.sides is None
    like = without_bend_vertices(like) if like and is_matched else None
    is_mirrored = order == "mirrored"
    if order in ("ladderized", "shuffled"):
        _sort_children(rooting, order, seed)
    elif like and not is_same_tree(like.tree, tree):
        sort_like(tree, rooting, like)
    else:
        is_clockwise = name in _WITH_ELBOWS
        before = hung_as_drawn(like or Drawing(tree), is_clockwise)
        if like and (recipe := like._recipe) and root is not None:
            # Layouts with elbows list children clockwise, unless mirrored, and the others do not.
            was_mirrored = recipe.name in _WITH_ELBOWS and recipe.is_mirrored
            is_mirrored = is_clockwise and was_mirrored
            if (recipe.name in _WITH_ELBOWS and not was_mirrored) != (is_clockwise != is_mirrored):
                for children in before.children:
                    children.reverse()
        keep_embedding(rooting, before)
    flip = np.array([-1 if is_mirrored else 1, 1])
    heading = complex(*flip * (np.real(_HEADINGS[own]), np.imag(_HEADINGS[own])))
    turn = _HEADINGS[direction] / heading if direction else 1 + 0j

    def placed(points: Floats) -> Floats:
        points = np.ascontiguousarray(points).view(float).reshape(-1, 2) * flip
        return (
            points @ np.array([[turn.real, turn.imag], [-turn.imag, turn.real]])
            if direction
            else points
        )

    if name in _WITH_ELBOWS:
        points, bent, corners, scale, remarks = _WITH_ELBOWS[name](rooting, lengths)
        edges = np.argsort(rooting.lower_end)[bent - (bent > rooting.root)]
        along = np.lexsort(
            (np.arange(len(bent)) * np.where(tree.edges[edges, 0] == bent, -1, 1), edges)
        )
        drawing = Drawing(
            tree, placed(points), (*notes, *remarks), bends=(edges[along], placed(corners[along]))
        )
        drawing.scale = scale
        drawing._grain = None if name == "circular" else np.append(placed(np.ones(1, complex)), 0)
    elif name == "unrooted":
        points, scale = unrooted(rooting, tree.lengths)
        drawing = Drawing(tree, placed(points), notes)
        drawing.scale = scale
    elif name == "binary":
        points, remarks = binary(rooting, rerooted(tree, rooting.root).sides)
        drawing = Drawing(tree, placed(points), (*notes, *remarks))
    else:
        drawing = Drawing(tree, placed(_SHAPE_ONLY[name](rooting)), notes)
    drawing = drawing.fitted()
    drawing.tree = tree  # whose radii are in its own file's units
    sense = -1 if is_mirrored and name not in _WITH_ELBOWS else 1
    drawing.caption = given.caption
    drawing._recipe = Recipe(name, direction, sense * rooting.preorder_rank(), is_mirrored)
    return drawing


def _measured(drawing: Drawing) -> tuple[Tree, Floats | None]:
    """The tree without bends, and its branch lengths. In 3D, real lengths stand in for those."""
    own = without_bend_vertices(drawing)
    if path_lengths(own.tree) is not None or drawing.dims < 3:
        return own.tree, path_lengths(own.tree)
    straight = own.subdivided()
    assert straight.positions is not None
    spans = norms(np.diff(straight.positions[straight.tree.edges], axis=1)[:, 0])
    pieces = np.bincount(own.bends.edges, minlength=len(own.tree.edges)) + 1
    return own.tree, np.bincount(np.repeat(np.arange(len(pieces)), pieces), spans)


def _sort_children(rooting: Rooting, order: str, seed: int) -> None:
    generator = random.Random(seed)
    sizes = rooting.size.tolist()
    keys = sizes if order == "ladderized" else [generator.random() for _ in sizes]
    for children in rooting.children:
        children.sort(key=keys.__getitem__)
