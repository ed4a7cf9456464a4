"""Moving a few vertices a little, until parts of a drawing that touch are apart.

Which side a vertex must go to depends on all that hangs from it, and coincident vertices give no
hint. So this is a seeded local search, and the verifier judges its result.
"""

import numpy as np

from ..base.arrays import Floats, Ints, group_max, norms, units
from ..base.progress import heartbeat
from .proximity import closest_points

_MOST_ROUNDS = 3000
_BUDGET = 20_000_000  # pairs times rounds
_MOST_IDLE_ROUNDS = 400  # rounds without any gain


def separated(points: Floats, pairs: Ints, gap: float, moves: Floats) -> Floats:
    """Move points a little, trying to put the two segments of each pair `gap` apart.

    `pairs` has the rows a0, a1, b0 and b1, and must hold every pair that could come that near.
    The rows of `moves` are orthogonal, and span the ellipsoid within which a vertex may move.
    """
    generator = np.random.default_rng(0)
    # Work on only the vertices that matter, and within a budget however many those are.
    result = points.copy()
    vertices, numbers = np.unique(pairs.ravel(), return_inverse=True)
    points, pairs = points[vertices], numbers.reshape(pairs.shape)
    current, count = points.copy(), len(points)
    penalties = _penalties(current, pairs, gap)
    last_gain = 0
    for round_number in range(min(_MOST_ROUNDS, _BUDGET // (pairs.shape[1] + 1))):
        if not penalties.any() or round_number - last_gain > _MOST_IDLE_ROUNDS:
            break
        heartbeat()
        # Move at most one vertex of any pair, so that each move can be judged alone.
        priority = np.zeros(count)
        involved = np.unique(pairs[:, penalties > 0])
        priority[involved] = generator.random(len(involved)) + 1
        highest = priority[pairs].max(axis=0)
        touched = np.flatnonzero(highest)
        ends = pairs[:, touched]
        rival = group_max(ends.ravel(), np.tile(highest[touched], 4), count)
        is_mover = (priority > 0) & (priority >= rival)
        mover = np.where(is_mover[ends], ends, -1).max(axis=0)
        touched, mover = touched[mover >= 0], mover[mover >= 0]

        movers = np.flatnonzero(is_mover)
        directions = units(generator.normal(size=(len(movers), len(moves))))
        proposal = current.copy()
        distances = generator.random((len(movers), 1)) ** 0.4
        proposal[movers] = points[movers] + directions * distances @ moves
        proposed = _penalties(proposal, pairs[:, touched], gap)
        change = np.bincount(mover, proposed - penalties[touched], count)
        accepted = is_mover & (change <= 0)
        current[accepted] = proposal[accepted]
        penalties[touched[accepted[mover]]] = proposed[accepted[mover]]
        if change.min() < -0.01:
            last_gain = round_number
    result[vertices] = current
    return result


def _penalties(points: Floats, pairs: Ints, gap: float) -> Floats:
    """Score each pair of segments: 0 if they are `gap` apart, rising steeply to 2 if they touch."""
    a0, a1, b0, b1 = points[pairs]
    shortfall = np.maximum(1 - norms(closest_points(a0, a1, b0, b1)[2]) / gap, 0)
    return shortfall + shortfall**16
