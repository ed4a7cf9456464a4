"""Layouts: drawings that are planar by construction, with straight edges."""

from __future__ import annotations

import random
from collections.abc import Callable

import numpy as np

from ..base.arrays import Floats
from ..base.errors import require_choice
from ..model.drawing import Drawing, fitted
from ..model.rooting import Rooting, centre
from ..model.tree import Tree
from .balloon import balloon
from .canonical import canonical
from .hv import hv
from .radial import radial
from .tidy import tidy
from .unrooted import unrooted

_SHAPE_ONLY: dict[str, Callable[[Rooting], Floats]] = {
    "tidy": tidy,
    "radial": radial,
    "balloon": balloon,
    "hv": hv,
    "canonical": canonical,
}
LAYOUTS = (*_SHAPE_ONLY, "unrooted")
ORDERS = ("given", "mirrored", "ladderized", "shuffled")


def layout(
    tree: Tree, name: str = "tidy", *, root: str | None = None, order: str = "given", seed: int = 0
) -> Drawing:
    """Draw a tree in the plane z = 0, fitted to the stage.

    `root` is an id; the default is the tree's own root, or else its centre. `order` is that of
    each vertex's children, and `seed` picks the shuffle.
    """
    require_choice("layout", name, LAYOUTS)
    require_choice("order", order, ORDERS)
    top = tree.root if root is None else tree.index(root)
    if len(tree) == 1:
        return Drawing(tree, np.zeros((1, 2)))
    rooting = Rooting(len(tree), tree.edges, centre(len(tree), tree.edges) if top is None else top)
    if order in ("ladderized", "shuffled"):
        generator = random.Random(seed)
        keys = (
            rooting.size.tolist()
            if order == "ladderized"
            else [generator.random() for _ in tree.ids]
        )
        for children in rooting.children:
            children.sort(key=keys.__getitem__)
    points = unrooted(rooting, tree.lengths) if name == "unrooted" else _SHAPE_ONLY[name](rooting)
    return Drawing(tree, fitted(points * (-1 if order == "mirrored" else 1, 1)))
