"""Theorem 2: the linking number of a path's two halves, and the steps it takes to change it."""

import random
from fractions import Fraction

import numpy as np

from ..base.arguments import require_type
from ..base.arrays import Floats, Ints
from ..base.errors import InputError
from ..model.drawing import Drawing
from ..model.rooting import Rooting
from ..preparation.matching import match
from ..verifier.narrow import edges_collide

_PAIRS_AT_ONCE = 100_000


def linking_number(drawing: Drawing) -> int:
    """The exact linking number of the two halves of a path, in a `drawing` of it.

    The middle edge is cut, and each half closed with an invisible edge. It takes quadratic time.

    >>> engine.linking_number(engine.layout(engine.Tree("abc", [(0, 1), (1, 2)])))
    0
    """
    require_type(Drawing, drawing=drawing)
    tree = drawing.tree
    if drawing.positions is None or tree.degrees.max() > 2 or len(tree) < 2:
        raise InputError("A linking number needs a drawing of a path, with coordinates.")
    points = drawing.positions[Rooting(len(tree), tree.edges, int(tree.degrees.argmin())).order]
    halves = np.array_split(points, 2)
    first, second = (np.stack([half, np.roll(half, -1, axis=0)], axis=1) for half in halves)
    if len(second) < 3:  # it encloses nothing
        return 0
    generator = random.Random(0)
    while True:  # almost every direction shows only plain crossings
        view = np.array([generator.random() for _ in range(3)])
        if (twice := _signed_crossings(first, second, view)) is not None:
            return twice // 2


def fewest_steps(start: Drawing, end: Drawing) -> int:
    """A lower bound on the steps of any crossing-free morph of a path from `start` to `end`.

    Only a crossing with an invisible edge changes the linking number, and by one. There are
    n - 1 pairs of edges, one from each half, of which at least one is invisible. A pair passes
    through each other only at a root of a cubic, so at most three times in a step.

    >>> path = engine.layout(engine.Tree("abc", [(0, 1), (1, 2)]))
    >>> engine.fewest_steps(path, path)
    0
    """
    require_type(Drawing, start=start, end=end)
    order = match(start.tree, end.tree)
    same_end = Drawing(start.tree, None if end.positions is None else end.positions[order])
    change = abs(linking_number(start) - linking_number(same_end))
    return -(-change // (3 * (len(order) - 1)))


def _signed_crossings(first: Floats, second: Floats, view: Floats) -> int | None:
    """Sum the signed crossings of two loops seen along `view`; None if the view is degenerate."""
    total, origin = 0, np.zeros(3)
    for begin in range(0, len(first) * len(second), _PAIRS_AT_ONCE):
        pairs = np.arange(begin, min(begin + _PAIRS_AT_ONCE, len(first) * len(second)))
        ends = np.concatenate([first[pairs // len(second)], second[pairs % len(second)]], axis=1)
        a0, a1, b0, b1 = ends.transpose(1, 0, 2)
        triples = ((a0, a1, b0), (a0, a1, b1), (b0, b1, a0), (b0, b1, a1))
        sides = np.array([_orientation((p, q), (p, r), (origin, view)) for p, q, r in triples])
        near = np.flatnonzero((sides[0] * sides[1] <= 0) & (sides[2] * sides[3] <= 0))
        if edges_collide(ends[near], ends[near]).any():
            raise InputError(
                "The two closed halves of the path touch, so they have no linking number. "
                "Move an end of one half a little."
            )
        near = near[sides[:, near].any(axis=0)]  # disjoint on one line is no crossing
        if not sides[:, near].all():
            return None
        a0, a1, b0, b1 = ends[near].transpose(1, 0, 2)
        total += int(_orientation((a0, a1), (b0, b1), (b0, a0)).sum())
    return total


def _orientation(*vectors: tuple[Floats, Floats]) -> Ints:
    """The exact sign of the determinant of three vectors, each given by its two ends."""
    ends = np.array(np.broadcast_arrays(*(end for vector in vectors for end in vector)))
    with np.errstate(all="ignore"):
        terms = _determinant_terms(ends)
        value = terms.sum(axis=0)
        unsure = ~(np.abs(value) > 2.0**-48 * np.abs(terms).sum(axis=0) + 1e-290)
    exact = np.frompyfunc(Fraction, 1, 1)(ends[:, unsure])
    value[unsure] = [(x > 0) - (x < 0) for x in _determinant_terms(exact).sum(axis=0)]
    return np.sign(value).astype(int)


def _determinant_terms(ends: Floats) -> Floats:
    """The six signed products whose sum is the determinant that `_orientation` asks for."""
    u, v, w = (ends[1::2] - ends[0::2]).transpose(0, 2, 1)
    turns = ((0, 1, 2), (1, 2, 0), (2, 0, 1))
    return np.array(
        [u[i] * v[j] * w[k] for i, j, k in turns] + [-u[i] * v[k] * w[j] for i, j, k in turns]
    )
