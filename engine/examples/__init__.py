"""Seeded pairs of drawings, to try the product on."""

from __future__ import annotations

import random
from collections.abc import Callable

from ..drawing import Drawing
from ..errors import InputError, require_choice
from ..layouts import layout
from ..limits import MOST_VERTICES
from . import planar

Pair = tuple[Drawing, Drawing]


def _mirrored(drawing: Drawing) -> Drawing:
    assert drawing.positions is not None
    return Drawing(drawing.tree, drawing.positions * (-1, 1, 1))


def _random(count: int, generator: random.Random) -> Pair:
    tree = planar.random_tree(count, generator)
    return layout(tree, "tidy"), _mirrored(layout(tree, "radial"))


def _maze(count: int, generator: random.Random) -> Pair:
    maze = planar.maze(count, generator)
    return maze, layout(maze.tree, "tidy")


def _spanning(count: int, generator: random.Random) -> Pair:
    network = planar.spanning_tree(count, generator)
    return network, layout(network.tree, "radial")


def _spirals(count: int, generator: random.Random) -> Pair:
    spirals = planar.spirals(count, generator)
    return spirals, _mirrored(spirals)


_EXAMPLES: dict[str, Callable[[int, random.Random], Pair]] = {
    "random": _random,
    "maze": _maze,
    "spanning": _spanning,
    "spirals": _spirals,
}
EXAMPLES = tuple(_EXAMPLES)


def example(name: str = "random", vertices: int = 60, seed: int = 0) -> Pair:
    """Two drawings of one generated tree. The same arguments give the same drawings."""
    require_choice("example", name, EXAMPLES)
    if not 1 <= vertices <= MOST_VERTICES:
        raise InputError(f"An example has from 1 to {MOST_VERTICES:,} vertices, not {vertices:,}.")
    return _EXAMPLES[name](vertices, random.Random(seed))
