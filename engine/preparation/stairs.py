"""Matching the points of a path in two drawings in rows, so that it can slide straight.

A path leaves its parent's bar at its *entry*, and is then a stair within its own clade's rows. If
the entries are matched, it stays in those rows at all times between. Each riser of the stair is
matched with a stretch of tread at the same depth, so none shrinks to nothing on the way.
Places are complex numbers, turned so that the rows grow to the right.
"""

from itertools import groupby, pairwise

import numpy as np

from ..base.arrays import Ints, extent
from .bending import Polylines

_PAST_THE_BARS = 0.008  # of the extent: more than the nested bars of one vertex take
_EVEN = 0.15  # how far new points are drawn toward an even spacing, so that no two coincide
_Path = list[tuple[complex, int]]  # places, each with its vertex or -1


def matched_stairs(
    lines: list[Polylines], vertices: list[Ints], growth: complex
) -> tuple[list[Polylines], list[Ints]]:
    """Add points to two drawings' paths wherever those differ. Their `vertices` get -1 for each."""
    places = [line.points @ (1, 1j, 0) / growth for line in lines]
    rows = [list(zip(at.tolist(), own.tolist())) for at, own in zip(places, vertices)]
    starts, reach = (
        [line.starts.tolist() for line in lines],
        _PAST_THE_BARS * extent(lines[0].points),
    )
    done: list[list[_Path]] = [[], []]
    for edge in range(len(starts[0]) - 1):
        first, second = (row[at[edge] : at[edge + 1]] for row, at in zip(rows, starts))
        if _rises(first) != _rises(second):
            sense = 1 if first[0][0].real < first[-1][0].real else -1
            if all(_grows(path[::sense]) for path in (first, second)):
                first, second = (
                    p[::sense] for p in _matched(first[::sense], second[::sense], reach)
                )
        done[0].append(first)
        done[1].append(second)
    longer, numbered = [], []
    for line, paths in zip(lines, done):
        at = np.array([place for path in paths for place, _ in path]) * growth
        points = np.column_stack([at.real, at.imag, np.full(len(at), line.points[0, 2])])
        longer.append(Polylines(np.cumsum([0, *map(len, paths)]), points))
        numbered.append(np.array([vertex for path in paths for _, vertex in path]))
    return longer, numbered


def _rises(path: _Path) -> list[int]:
    """Give each piece of a path 1 if it rises, -1 if it falls, and else 0."""
    return [(b.imag > a.imag) - (b.imag < a.imag) for (a, _), (b, _) in pairwise(path)]


def _grows(path: _Path) -> bool:
    """Whether a path leads away from the root throughout, and ends on a tread."""
    return _rises(path)[-1] == 0 and all(a.real <= b.real for (a, _), (b, _) in pairwise(path))


def _matched(first: _Path, second: _Path, reach: float) -> list[_Path]:
    paths = [first, second]
    has_entry = bool(_rises(first)[0] or _rises(second)[0])
    for side, (top, *rest) in enumerate(paths):
        if has_entry and not _rises(paths[side])[0]:  # it starts along its parent's row
            entry = top[0] + min(reach, 0.9 * (rest[0][0] - top[0]).real)
            paths[side] = [top, (entry, -1), *rest]
    begin = 1 if has_entry else 0
    stairs = [path[begin:] for path in paths]
    # Both ends of a riser have the depth of the first, so that nothing is sorted between them.
    inner = []
    for side, stair in enumerate(stairs):
        left, right, depth = stair[0][0].real, stair[-1][0].real, 0.0
        for index, rise in enumerate(_rises(stair)[:-1], 1):
            if not rise:
                depth = (stair[index][0].real - left) / (right - left)
            inner.append((depth, side, index))
    inner.sort()
    return [path[:begin] + _filled(stairs[side], side, inner) for side, path in enumerate(paths)]


def _filled(stair: _Path, own_side: int, inner: list[tuple[float, int, int]]) -> _Path:
    """Give a stair a point for each of the `inner` ones: a share of depth, a side, an index."""
    left, right = stair[0][0].real, stair[-1][0].real
    filled, last = stair[:1], 0
    for side, points in groupby(inner, lambda point: point[1]):
        run = list(points)
        if side == own_side:
            filled += [stair[index] for _, _, index in run]
            last = run[-1][2]
            continue
        before, after = stair[last][0], stair[last + 1][0]
        for rank, (depth, _, _) in enumerate(run, 1):
            share = (left + depth * (right - left) - before.real) / abs(after - before)
            share = (1 - _EVEN) * min(max(share, 0), 1) + _EVEN * rank / (len(run) + 1)
            filled.append((before + share * (after - before), -1))
    return [*filled, stair[-1]]
