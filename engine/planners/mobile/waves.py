"""Which clades turn when. Turning a clade over mirrors all that it holds, so the outer ones go
first, and a clade inside turns in a later wave if its order must differ.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints, neighbour_lists
from ..flat.preorder import Preorder


class Wave(NamedTuple):
    """Turns made together, each reversing a run of neighbouring children of a *hinge* vertex.

    `turn` has the turn that each vertex takes part in, or -1, and `ranks` its place among its
    siblings afterwards.
    """

    hinges: Ints
    turn: Ints
    ranks: Ints


def waves(order: Preorder, ranks: Ints, wanted: Floats) -> Iterator[Wave]:
    """Yield waves until the siblings go from the order of `ranks` to the order of `wanted`.

    Reversing each falling run sorts k children in under k waves, and two in one.
    """
    by_rank = np.argsort(ranks[1:], kind="stable") + 1
    children, keys = neighbour_lists(order.parent[by_rank], by_rank, len(order)), wanted.tolist()
    while True:
        hinges, turn, places = list[int](), [-1] * len(order), [0] * len(order)
        for vertex, row in enumerate(children):  # parents come first
            runs = [slice(None)] if turn[vertex] >= 0 else _falling_runs([keys[c] for c in row])
            for run in runs:
                row[run] = row[run][::-1]
                hinges += [vertex] * (turn[vertex] < 0)
                for child in row[run]:
                    turn[child] = turn[vertex] if turn[vertex] >= 0 else len(hinges) - 1
            for place, child in enumerate(row):
                places[child] = place
        if not hinges:
            return
        yield Wave(np.array(hinges), np.array(turn), np.array(places))


def with_best_cut(order: Preorder, ranks: Ints, wanted: Ints) -> Ints:
    """Rotate the circular order `wanted` of the root's edges so that few turns reach it. Their row
    is then nearest to what it is now, or to the reverse of that, which takes a single turn.
    """
    firsts = np.flatnonzero(order.parent == 0)
    row = wanted[firsts[np.argsort(ranks[firsts])]]
    forward, backward = ((row - row[end]) % len(row) for end in (0, -1))
    is_forward = (np.diff(forward) < 0).sum() <= (np.diff(backward) > 0).sum()
    cut = wanted.copy()
    cut[firsts] = (wanted[firsts] - row[0 if is_forward else -1]) % len(row)
    return cut


def _falling_runs(keys: list[float]) -> list[slice]:
    starts = [0, *(i for i in range(1, len(keys)) if keys[i] > keys[i - 1]), len(keys)]
    return [slice(a, b) for a, b in pairwise(starts) if b - a > 1]
