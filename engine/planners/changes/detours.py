"""Ways round one another within the plane, for the pieces of a tree that changes.

A detour shifts a whole piece, so the piece itself stays free of crossings.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ...base.arrays import Floats, Ints, extent
from ...base.progress import heartbeat
from ...verifier.judge import StepJudge
from ..flat.preorder import in_plane, in_space

MOST_PIECES = 12
_BULGES = (0.04, 0.1, 0.2)  # shares of the extent
_LANES = (0.1, 0.2, 0.35, 0.55, 0.8, 1.1, 1.5)
_OUTWARD = (0.45, 0.8)  # how far out a piece is in the steps before anything else moves
_SIDES = (1, -1j, -1, 1j)


def with_detours(
    edges: Ints, keyframes: Floats, members: list[Ints], margin: float
) -> Floats | None:
    """Add detours to flat keyframes so that the pieces keep the margin, or return None.

    `edges` also has each lone vertex, as a loop. The first piece takes no detour. The others
    first try a bulge to one side, and else leave the tree, go round, and come in again.
    """
    for lead in (0, len(_OUTWARD)):
        if (found := _Detours(edges, keyframes, members, margin, lead).search()) is not None:
            return found
    return None


class _Detours:
    """A search for each piece's detour. `lead` steps are added at each end, to go out and in."""

    def __init__(
        self, edges: Ints, keyframes: Floats, members: list[Ints], margin: float, lead: int
    ) -> None:
        self._edges, self._members, self._margin, self._lead = edges, members, margin, lead
        self._size = extent(keyframes[[0, -1]])
        self._times = np.pad(np.linspace(0, 1, len(keyframes)), lead, "edge")
        self._points = np.pad(in_plane(keyframes), ((lead, lead), (0, 0)), "edge")

    def search(self) -> Floats | None:
        points, placed = self._points, self._members[0]
        for piece in self._members[1:]:
            placed = np.union1d(placed, piece)
            edges = self._edges[np.isin(self._edges[:, 0], placed)]
            judge, plain = StepJudge(np.searchsorted(placed, edges)), points[:, piece]
            for shifts in self._shifts(piece, placed, judge):
                heartbeat()
                points[:, piece] = plain + shifts[:, None]
                if judge.accepts_all(in_space(points[:, placed]), self._margin):
                    break
            else:
                return None
        return in_space(points)

    def _shifts(self, piece: Ints, placed: Ints, judge: StepJudge) -> Iterator[Floats]:
        """Yield detours to try for a piece, the least first, as its shift in each keyframe."""
        arch = np.sin(np.pi * self._times) * (self._times < 1)
        yield 0j * arch
        way = np.diff(self._points[[0, -1]][:, piece].mean(axis=1))[0]
        sideways = 1j * way / abs(way) if abs(way) > 1e-3 * self._size else 1
        yield from (self._size * far * s * sideways * arch for far in _BULGES for s in (1, -1))
        exits = [self._exits(end, piece, placed, judge) for end in (0, -1)] if self._lead else [[]]
        if not all(exits):
            return
        # The ways out and in that are most alike need the least turning in between.
        first, last = min(product(*exits), key=lambda pair: abs(pair[0] - pair[1]))
        outward = _OUTWARD[-1] + (1 - _OUTWARD[-1]) * arch
        outward[: self._lead], outward[: -self._lead - 1 : -1] = [(0, *_OUTWARD[:-1])] * 2
        turning = first * np.exp(1j * np.angle(last / first) * self._times)
        yield from (self._size * far * outward * turning for far in _LANES)

    def _exits(self, end: int, piece: Ints, placed: Ints, judge: StepJudge) -> list[complex]:
        """The directions in which the piece can leave the start or the end, in a straight line."""
        points, in_piece = self._points[end], np.isin(placed, piece)
        whole = points[self._members[0]]
        middle = complex(*((f(whole).min() + f(whole).max()) / 2 for f in (np.real, np.imag)))
        away, still = np.exp(1j * np.angle(points[piece].mean() - middle)), points[placed]
        sides = (*sorted(_SIDES, key=lambda side: abs(side - away)), away)
        moved = ((side, in_space(still + in_piece * side * self._size)) for side in sides)
        return [side for side, out in moved if judge.accepts(in_space(still), out, self._margin)]
