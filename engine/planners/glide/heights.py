"""The least heights that meet the constraints."""

import numpy as np

from ...base.arrays import Floats
from ...base.progress import heartbeat
from ..flags import NEAREST_POLE
from ..flat.preorder import Preorder
from .constraints import HeightConstraints

_HOP = 0.25  # of the motion: about how long a clade takes to rise, and to come down again


def least_heights(
    order: Preorder, constraints: HeightConstraints, steps: int, flag_rows: Floats, least: Floats
) -> Floats:
    """The least height of each vertex in each keyframe that meets the constraints, in gaps. In this
    order, all that an edge must clear has its height already. A constraint holds at both ends of
    its step, and so throughout.

    `flag_rows` is the height of what stands on each edge, and `least` what an edge rises if at all.
    """
    count = len(order)
    by_riser = np.argsort(constraints.riser, kind="stable")
    step, riser, under, factor = (np.repeat(column[by_riser], 2) for column in constraints)
    step[1::2] += 1
    on_top = np.append(flag_rows, np.zeros(count))[under]
    factor[(on_top > 0) & (factor != 1)] /= NEAREST_POLE  # a flag begins nearer in than its tip
    # A tip that passes over a longer edge needs less than that edge's rise, but the whole gap.
    extra = np.maximum(factor, 1) + factor * on_top
    at_least = least[riser]
    starts = np.searchsorted(riser, np.arange(count + 1)).tolist()
    times = np.linspace(0, 1, steps + 1)
    fading = np.exp(-((np.subtract.outer(times, times) / _HOP) ** 2))
    fading[[0, -1]] = np.eye(steps + 1)[[0, -1]]  # so as to leave the plane only if it must

    heights = np.zeros((2 * count, steps + 1))  # of each vertex, then the greatest of each clade
    flat, places = heights.ravel(), under * (steps + 1) + step
    measured = np.unique(under[under >= count]) - count
    finished_at: dict[int, list[int]] = {}
    for top in measured.tolist():
        finished_at.setdefault(int(order.end[top]), []).append(top)
    for vertex, parent in enumerate(order.tail.tolist()):
        for top in finished_at.get(vertex, ()):
            heights[count + top] = (heights[top:vertex] + flag_rows[top:vertex, None]).max(axis=0)
        heights[vertex] = base = heights[parent]
        rows = slice(starts[vertex], starts[vertex + 1])
        if rows.start < rows.stop:
            heartbeat()
            needs = factor[rows] * (flat[places[rows]] - base[step[rows]]) + extra[rows]
            rises = np.zeros(steps + 1)
            np.maximum.at(rises, step[rows], np.maximum(needs, at_least[rows]))
            heights[vertex] += np.minimum((fading * rises).max(axis=1), 1e30)
    return heights[:count].T
