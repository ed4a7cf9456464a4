"""Loosening: one small step that opens the tightest gaps, as they bound all that follows."""

import numpy as np

from ...base.arrays import Floats, Ints, extent, norms, units
from ...geometry.proximity import closest_points
from ...verifier.judge import StepJudge
from ...verifier.keyframes import near_pairs

_GAP = 4e-3  # of the extent
_PUSHES = 40


def loosened(edges: Ints, points: Floats, margin: float) -> Floats:
    """Open the tightest gaps, in one step that keeps `margin`. At worst, nothing moves."""
    lengths = norms(points[edges[:, 0]] - points[edges[:, 1]])
    gap = min(_GAP * extent(points), 0.3 * float(np.median(lengths)))
    pairs = near_pairs(edges, points.astype(np.float32), 2 * gap, most=100 * len(points))
    if pairs is None:
        return points
    loose = points.copy()
    for _ in range(_PUSHES):
        s, t, offsets = closest_points(*loose[pairs])
        push = units(offsets) * (0.15 * np.maximum(gap - norms(offsets), 0))[:, None]
        total = np.zeros_like(loose)
        for ends, share in zip(pairs, (s - 1, -s, 1 - t, t)):
            np.add.at(total, ends, share[:, None] * push)
        loose += units(total) * np.minimum(norms(total), 0.1 * gap)[:, None]

    judge = StepJudge(edges)
    while True:  # put back the ends of whatever the step brings too close
        troubled = edges[judge.offenders(points, loose, margin)].ravel()
        if (loose[troubled] == points[troubled]).all():
            return loose
        loose[troubled] = points[troubled]
