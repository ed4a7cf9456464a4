"""Generators of drawings in 3D."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..drawing import Drawing
from .planar import tree_from_parents


def linked_spirals(count: int) -> tuple[Drawing, Drawing]:
    """Theorem 2's path: as two spirals through one another, and along a parabola.

    Each spiral has about count / 8 turns, and every turn of one links every turn of the other.
    """
    tree = tree_from_parents(list(range(count - 1)))
    first = _spiral((count + 1) // 2)[::-1]
    # The second has its axis along y, through one side of the first. The edge that joins them
    # runs below the first and in front of the second.
    second = _spiral(count // 2)[:, [0, 2, 1]] + np.array([0.85, 0, 0])
    x = np.linspace(-1, 1, count)
    return Drawing(tree, np.vstack([first, second])), Drawing(
        tree, np.column_stack([x, 0 * x, x**2])
    )


def _spiral(count: int) -> Floats:
    """Rises from (0, -1, -0.3) in whole turns of at least four edges."""
    turns = (count - 1) // 4 or (count - 1) / 4
    angles = np.linspace(0, 2 * np.pi * turns, count)
    return np.column_stack([np.sin(angles), -np.cos(angles), np.linspace(-0.3, 0.3, count)])
