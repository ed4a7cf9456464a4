"""A hop, seen from above. Each edge's length and angle change evenly, so clades keep their shape.

A motion is given by its *edge vectors*: for each keyframe and vertex, the vector from its parent.
"""

import math

import numpy as np

from ...base.arrays import Floats
from ..flat.preorder import Preorder


def turns_of(order: Preorder, ends: Floats, most: float) -> Floats:
    """How far each edge turns between the two drawings `ends`.

    An edge turns as its parent's does, plus the change of the angle between them, so it never
    swings through its parent's. Only one that would turn by more than `most` goes the other way.
    """
    vectors = ends - ends[:, order.tail]
    bends = np.angle(vectors * vectors[:, order.tail].conj())
    changes = np.where(order.parent > 0, bends[1] - bends[0], _root_turns(order, ends))
    turns, parents = changes.tolist(), order.parent.tolist()
    for vertex in range(1, len(turns)):
        turn = turns[vertex] + turns[parents[vertex]]
        turns[vertex] = turn if abs(turn) <= most else turn - math.copysign(math.tau, turn)
    return np.array(turns)


def _root_turns(order: Preorder, ends: Floats) -> Floats:
    """How far the root's edges turn: the short way, unless they can keep their circular order
    throughout. A root at the rim of both drawings acts as if its parent were outside.
    """
    firsts = np.flatnonzero(order.parent == 0)
    vectors, inward = ends[:, firsts] - ends[:, :1], ends.mean(axis=1) - ends[:, 0]
    angles, turns = np.angle(vectors), np.zeros(len(order))
    rearmost = ((ends - ends[:, :1]) * inward.conj()[:, None]).real.min()
    if rearmost > -0.3 * np.abs(inward).min() ** 2:
        bends = np.angle(vectors * inward.conj()[:, None])
        turns[firsts] = np.angle(inward[1] * inward[0].conj()) + bends[1] - bends[0]
        return turns
    root_turns = (angles[1] - angles[0] + np.pi) % math.tau - np.pi
    around = (angles - angles[:, :1]) % math.tau
    if np.array_equal(*np.argsort(around, axis=1)):
        root_turns = root_turns[0] + around[1] - around[0]
        mean = np.average(root_turns, weights=order.size[firsts])
        root_turns -= math.tau * round(mean / math.tau)
    turns[firsts] = root_turns
    return turns


def swung(order: Preorder, ends: Floats, turns: Floats, steps: int) -> Floats:
    """The edge vectors of a motion in which each edge turns and changes its length evenly."""
    vectors, times = ends - ends[:, order.tail], np.linspace(0, 1, steps + 1)[:, None]
    lengths = np.abs(vectors[0]) + times * (np.abs(vectors[1]) - np.abs(vectors[0]))
    return lengths * np.exp(1j * (np.angle(vectors[0]) + times * turns))


def tweened(order: Preorder, ends: Floats, steps: int) -> Floats:
    vectors, times = ends - ends[:, order.tail], np.linspace(0, 1, steps + 1)[:, None]
    return (1 - times) * vectors[0] + times * vectors[1]


def placed(order: Preorder, vectors: Floats, ends: Floats) -> Floats:
    """The points of each keyframe, from its edge vectors. Their centroid moves straight."""
    points, times = order.sum_above(vectors), np.linspace(0, 1, len(vectors))
    centres = (1 - times) * ends[0].mean() + times * ends[1].mean()
    points += (centres - points.mean(axis=1))[:, None]
    points[[0, -1]] = ends
    return points
