"""The cheapest sequences of poses for some edges, testing as few moves as can be."""

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from .obstacles import Obstacles

_FIRST_LOOK = 60  # moves of an edge, once its best route is blocked; then three times as many
_UNKNOWN, _SEEMS_FREE, _FREE = range(3)


def cheapest_poses(costs: Floats, obstacles: Obstacles) -> tuple[Ints, Bools]:
    """Find each edge's cheapest free pose in each keyframe, and which edges have any.

    A move is an edge, a step, and the poses from and to. It counts as free until it is about to be
    used. Where one is blocked, its `costs` become infinite, and the next best are looked at too.
    Routes that seem free are proved.
    """
    count, steps = costs.shape[:2]
    poses, found = np.zeros((count, steps + 1), dtype=int), np.ones(count, dtype=bool)
    known, widths = np.zeros(costs.shape, dtype=np.int8), np.zeros(count, dtype=int)
    is_tricky = np.zeros((count, steps), dtype=bool)  # where the quick look has been wrong
    searching = np.arange(count)
    while True:
        poses[searching], totals = _viterbi(costs[searching])
        found[searching] = np.isfinite(totals[:, 0]).any(axis=(1, 2))
        edge, step = np.nonzero(found[:, None].repeat(steps, axis=1))
        moves = np.array([edge, step, poses[edge, step], poses[edge, step + 1]])
        states = known[tuple(moves)]
        if (least := states.min(initial=_FREE)) == _FREE:
            return poses, found
        moves = moves[:, states == least]
        if least == _UNKNOWN:
            totals[known[searching] != _UNKNOWN] = np.inf
            others = _next_best(totals, widths[searching] * np.isin(searching, moves[0]))
            moves = np.hstack([moves, [searching[others[0]], *others[1:]]])
        proving = (least == _SEEMS_FREE) | is_tricky[moves[0], moves[1]]
        blocked = moves.compress(obstacles.block(moves, proving), axis=1)
        is_tricky[blocked[0], blocked[1]] |= least == _SEEMS_FREE
        known[tuple(moves)] = np.where(proving, _FREE, _SEEMS_FREE)
        costs[tuple(blocked)] = np.inf
        searching = np.unique(blocked[0])
        widths[searching] = np.clip(3 * widths[searching], _FIRST_LOOK, costs[0].size - 1)


def _viterbi(costs: Floats) -> tuple[Ints, Floats]:
    """Each edge's best poses, from pose 0, and for each move the cost of the best route with it."""
    edges, steps, poses, _ = costs.shape
    before, after = np.zeros((2, edges, steps + 1, poses), dtype=costs.dtype)
    for step in range(steps):
        back = steps - 1 - step
        before[:, step + 1] = (before[:, step, :, None] + costs[:, step]).min(axis=1)
        after[:, back] = (costs[:, back].swapaxes(1, 2) + after[:, back + 1, :, None]).min(axis=1)
    onward = costs + after[:, 1:, None]
    best, everyone = np.zeros((edges, steps + 1), dtype=int), np.arange(edges)
    for step in range(steps):
        best[:, step + 1] = onward[everyone, step, best[:, step]].argmin(axis=1)
    return best, onward + before[:, :-1, :, None]


def _next_best(totals: Floats, widths: Ints) -> tuple[Ints, ...]:
    """For each edge, about that many of its cheapest moves."""
    limits = np.full((len(totals), 1, 1, 1), -1, dtype=totals.dtype)
    for edge in np.flatnonzero(widths).tolist():
        limits[edge] = np.partition(totals[edge].ravel(), widths[edge])[widths[edge]]
    wanted = (totals <= limits) & np.isfinite(totals)
    return np.unravel_index(np.flatnonzero(wanted), totals.shape)
