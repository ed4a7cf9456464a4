"""Layouts: drawings that are planar by construction, with straight edges."""

from __future__ import annotations

import numpy as np

from ..drawing import Drawing, fitted
from ..errors import require_choice
from ..rooting import Rooting, centre
from ..tree import Tree
from .radial import radial
from .tidy import tidy

_LAYOUTS = {"tidy": tidy, "radial": radial}
LAYOUTS = tuple(_LAYOUTS)


def layout(tree: Tree, name: str = "tidy", *, root: str | None = None) -> Drawing:
    """Draw a tree in the plane z = 0, fitted to the stage.

    `root` is an id. The default is the tree's own root, or else its centre.
    """
    require_choice("layout", name, LAYOUTS)
    top = tree.root if root is None else tree.index(root)
    if len(tree) == 1:
        return Drawing(tree, np.zeros((1, 2)))
    rooting = Rooting(len(tree), tree.edges, centre(len(tree), tree.edges) if top is None else top)
    return Drawing(tree, fitted(_LAYOUTS[name](rooting)))
