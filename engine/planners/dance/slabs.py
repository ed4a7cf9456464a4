"""Who moves in a round, and how high. Heights are counted in rows, one for each vertex."""

import numpy as np

from ...base.arrays import Floats, Ints, group_max, neighbour_lists
from ...geometry.proximity import Capsules, CapsuleTree
from ...model.decomposition import Decomposition
from .zones import Zones

_UNSEEN, _OPEN, _DONE = range(3)


def stack(paths: Decomposition, ground: Floats, zones: Zones, flags: Ints) -> Ints:
    """Choose the row of each mover's head, or 0 if it waits. `flags` are the standing flags' tops.

    Only the head edges of higher movers reach through a slab, so a mover flies above every mover
    whose head edge it sweeps across, and above the idle flags. Movers whose zones merely overlap
    need different slabs, in any order.
    """
    count, sizes = len(zones.heads), paths.size[zones.heads]
    must_clear = neighbour_lists(*zones.must_fly_over(), count)
    order = _bottom_up(must_clear, sizes)
    moving = np.zeros(count, dtype=bool)
    moving[order] = True

    outlines, owner = zones.outlines()
    idle = np.setdiff1d(flags, zones.flags[moving[zones.flag_mover]])
    idle_edges = CapsuleTree(Capsules.thin(ground[paths.parent[idle]], ground[idle]))
    outline, flag = idle_edges.touching(outlines)
    floors = group_max(owner[outline], paths.size[idle[flag]], count).astype(int).tolist()
    first, second = CapsuleTree(outlines).touching(outlines)
    overlapping = neighbour_lists(owner[first], owner[second], count)

    bases, tops, heights = [0] * count, [0] * count, sizes.tolist()
    for mover in order:
        base = 1 + max([floors[mover], *(tops[below] for below in must_clear[mover])])
        taken = [(bases[other], tops[other]) for other in overlapping[mover] if tops[other] >= base]
        for bottom, top in sorted(taken):
            if bottom >= base + heights[mover]:
                break
            base = max(base, top + 1)
        bases[mover], tops[mover] = base, base + heights[mover] - 1
    return np.array(bases)


def _bottom_up(must_clear: list[list[int]], sizes: Ints) -> list[int]:
    """Sort the movers so that each follows those it must fly over, leaving out those that wait.

    The mover that would close a cycle of constraints waits on the ground, in nobody's way. A search
    never drops the mover it starts from, so every round makes progress. Searches start from the
    largest, which are the least likely to have a round to spare.
    """
    state = [_UNSEEN] * len(must_clear)
    order = []
    for first in np.argsort(-sizes, kind="stable").tolist():
        if state[first] != _UNSEEN:
            continue
        state[first] = _OPEN
        pending = [(first, iter(must_clear[first]))]
        while pending:
            mover, remaining = pending[-1]
            if (below := next(remaining, None)) is None:
                state[mover] = _DONE
                order.append(pending.pop()[0])
            elif state[below] == _UNSEEN:
                state[below] = _OPEN
                pending.append((below, iter(must_clear[below])))
            elif state[below] == _OPEN:
                state[pending.pop()[0]] = _DONE
    return order
