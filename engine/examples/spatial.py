"""Generators of drawings in 3D."""

import random
from collections import deque

import numpy as np

from ..base.arrays import Floats, units
from ..model.drawing import Drawing
from ..model.tree import Tree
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
    parabola = np.column_stack([x, 0 * x, x**2])
    return Drawing(tree, np.vstack([first, second])), Drawing(tree, parabola)


def _spiral(count: int) -> Floats:
    """Points on a helix that rises from (0, -1, -0.3) in whole turns of at least four edges."""
    turns = (count - 1) // 4 or (count - 1) / 4
    angles = np.linspace(0, 2 * np.pi * turns, count)
    return np.column_stack([np.sin(angles), -np.cos(angles), np.linspace(-0.3, 0.3, count)])


def knot(tree: Tree, generator: random.Random) -> Drawing:
    """A tangled drawing of the tree, with every vertex at a random point of a cube."""
    return Drawing(tree, [[generator.random() for _ in range(3)] for _ in tree.ids])


def neuron(count: int, generator: random.Random) -> Drawing:
    """A 3D drawing of dendrites that wander outward from a soma, and fork now and then."""

    def wobble(amount: float) -> Floats:
        return amount * np.array([generator.random() - 0.5 for _ in range(3)])

    points, parents, radii = [np.zeros(3)], [], [9.0]
    stems = [(1, 0.2, 0.3), (-0.8, 0.7, -0.2), (-0.3, -1, 0.4), (0.1, 0.4, 1), (0.3, -0.4, -0.9)]
    tips = deque((0, units(np.array(stem) + wobble(0.5))) for stem in stems)
    forking = min(0.4, 1.7 / count**0.5)
    while len(points) < count:
        parent, heading = tips.popleft()
        heading = units(heading + wobble(0.75) + 0.1 * units(points[parent]))
        points.append(points[parent] + heading)
        parents.append(parent)
        radii.append(1.0)
        chance = generator.random()
        if chance < forking:
            spread = 0.7 * units(np.cross(heading, wobble(1)))
            tips.extend((len(points) - 1, units(heading + side * spread)) for side in (1, -1))
        elif chance < 1 - forking / 4 or len(tips) < len(stems):
            tips.append((len(points) - 1, heading))
    tree = Tree(range(count), list(zip(parents, range(1, count))), root=0, radii=radii)
    return Drawing(tree, points)
