"""Seeded pairs of drawings, to try the product on."""

import random
from collections.abc import Callable

from ..base.arguments import whole_number
from ..base.errors import require_choice
from ..base.limits import MOST_VERTICES
from ..layouts import layout
from ..model.drawing import Drawing
from . import planar, spatial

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


def _lesson(count: int, _: random.Random) -> Pair:
    lesson = planar.lesson(count)
    return lesson, _mirrored(lesson)


def _neuron(count: int, generator: random.Random) -> Pair:
    neuron = spatial.neuron(count, generator)
    return neuron, layout(neuron.tree, "tidy")


def _knot(count: int, generator: random.Random) -> Pair:
    tree = planar.random_tree(count, generator, most_children=2)
    return spatial.knot(tree, generator), layout(tree, "radial")


_EXAMPLES: dict[str, Callable[[int, random.Random], Pair]] = {
    "random": _random,
    "maze": _maze,
    "spanning": _spanning,
    "spirals": _spirals,
    "neuron": _neuron,
    "knot": _knot,
    "lesson": _lesson,
    "linked": lambda count, _: spatial.linked_spirals(count),
}
_SIZES = {"neuron": 600, "knot": 30, "lesson": 12, "linked": 26}
EXAMPLES = tuple(_EXAMPLES)


def example(name: str = "random", vertices: int | None = None, seed: int = 0) -> Pair:
    """Generate two drawings of one tree, to try a morph on.

    `name` is one of EXAMPLES. `vertices` is the tree's size, by default one that suits the example.
    The same `seed` gives the same drawings.

    >>> start, end = engine.example("maze", 20)
    >>> len(start.tree)
    20
    """
    require_choice("example", name, EXAMPLES)
    count = _SIZES.get(name, 60) if vertices is None else vertices
    count = whole_number("vertices", count, 1, MOST_VERTICES)
    return _EXAMPLES[name](count, random.Random(whole_number("seed", seed)))
