"""A small change as a small motion: what stays slides straight, and only the moved pieces travel.

Two drawings in rows, with their tips in one order, need nothing more than the straight move: each
clade has rows to itself at both ends, and so at every time between. A piece that changes its place
in that order goes out past the tips, along a lane, and in again. If no lane is free, it passes in
front. Places are complex numbers, turned so that the rows grow to the right.
"""

from collections.abc import Iterator

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.progress import heartbeat
from ...preparation.frames import Frames
from ...verifier.judge import StepJudge
from ..flat.preorder import in_plane, in_space
from ..steps import in_steps

MOST_SLIDING = 60  # pieces
_STEPS = 8  # along a lane
_ENTERING = 0.38  # the sine of the share of half a turn by which a piece is in its lane
# Shares of the frame's height.
_GAP = 0.012  # between a lane and the tips or the next lane
_NARROWEST = 0.13  # to which a piece is squeezed in its lane
_LAYER = 0.015  # from a piece that passes in front to the next
_MOST_IN_LANES = 0.45  # of the names; with more, the eye has nothing at rest to go by


def slid(edges: Ints, members: list[Ints], shapes: Floats, frames: Frames, margin: float) -> Floats:
    """Plan the keyframes of a forest whose pieces have these `members`, the largest first.

    `shapes` are keyframes in which each piece by itself has no crossing. `edges` also has each lone
    vertex, as a loop. Pieces that stay in the plane keep the `margin`.
    """
    growth = frames[0].growth or 1
    ends = in_plane(shapes[[0, -1]]) / growth
    lanes = _Lanes(ends, members, frames) if frames[0].growth else None
    travelling = lanes.travelling() if lanes else []
    if not travelling and StepJudge(edges).accepts_all(shapes, margin):
        return shapes

    # In the first and the last move, pieces only go out and come in.
    plain = np.pad(_eased(shapes), ((1, 1), (0, 0), (0, 0)), "edge")
    points, heights = in_plane(plain) / growth, plain[..., 2]
    placed, top = members[0], heights[:, members[0]].max()
    for number in sorted(range(1, len(members)), key=travelling.__contains__):
        piece, both = members[number], np.union1d(placed, members[number])
        judge = StepJudge(np.searchsorted(both, edges[np.isin(edges[:, 0], both)]))
        ways = [] if number in travelling else [points[:, piece]]
        ways += lanes.ways(piece, points[:, piece]) if lanes else []
        for way in ways:
            heartbeat()
            points[:, piece] = way
            if judge.accepts_all(in_space(points[:, both], heights[:, both]), margin):
                placed = both
                break
        else:  # in a slab of its own, above all others
            points[:, piece] = ways[0]
            heights[:, piece] += (
                max(top, heights[:, placed].max()) + _LAYER * 2 * frames[0].half.imag
            )
            top = heights[:, piece].max()
    keyframes = in_space(points * growth, heights)
    # Going straight up from a planar drawing is always safe, and so is coming down.
    keyframes = np.concatenate([shapes[:1], keyframes, shapes[-1:]]).astype(np.float32)
    is_new = np.append(True, np.diff(keyframes, axis=0).any(axis=(1, 2)))
    return keyframes[is_new].astype(float)


def _eased(shapes: Floats) -> Floats:
    """Split a motion into enough moves for a curved way. A straight one starts and ends slowly."""
    if len(shapes) > 2:
        return in_steps(shapes, max(len(shapes) - 1, _STEPS))
    shares = np.sin(np.linspace(0, np.pi / 2, _STEPS + 1))[:, None, None] ** 2
    return (1 - shares) * shapes[0] + shares * shapes[1]


class _Lanes:
    """The room beyond the tips of two drawings in rows, whose pieces have these `members`."""

    def __init__(self, ends: Floats, members: list[Ints], frames: Frames) -> None:
        self._ends, self._members = ends, members
        self._names = np.array([frame.names for frame in frames])
        self._height = 2 * max(frame.half.imag for frame in frames)
        self._gap = _GAP * self._height
        self._tips_end = ends.real.max() + self._gap
        self._names_end = (ends.real + self._names).max()
        self._rim = self._names_end + max(frame.lane for frame in frames)

    def travelling(self) -> list[int]:
        """List the pieces whose names would pass through others on the straight way.

        If those are too many, the ones that go least far are left out.
        """
        is_named, members = (self._names > 0).all(axis=0), self._members
        rows, staying = self._ends.imag, members[0][is_named[members[0]]]
        passed, counts = {}, [is_named[piece].sum() for piece in members]
        for number, piece in enumerate(members[1:], 1):
            named = piece[is_named[piece]]
            if len(named):
                is_above = rows[:, staying] > rows[:, named[:1]]
                if count := (is_above[0] != is_above[1]).sum():
                    passed[number] = count / len(named)
                else:
                    staying = np.append(staying, named)
        farthest = sorted(passed, key=lambda number: -passed[number])
        totals = np.cumsum([counts[number] for number in farthest])
        return [n for n, total in zip(farthest, totals) if total <= _MOST_IN_LANES * sum(counts)]

    def ways(self, piece: Ints, plain: Floats) -> Iterator[Floats]:
        """Yield a piece's keyframes through each lane, the best first, given those without one.

        The best lane has the piece's names beside the others, and yet within the frame. The piece
        is squeezed to fit, but its rows and names keep their size.
        """
        lefts = plain.real.min(axis=1, keepdims=True)
        widths = np.ptp(plain.real, axis=1)[:, None]
        depths = (plain.real - lefts) / widths.clip(1e-9)
        right = self._rim - self._names[:, piece].max()
        width = min(widths.max(), max(right - self._names_end, _NARROWEST * self._height))
        best, step = max(right - width, self._tips_end), _NARROWEST * self._height + self._gap
        starts = [best + self._gap * n / 2 for n in range(5)]
        starts += [best - step, best - 2 * step] if width else [best + 3 * self._gap]
        times = np.pad(np.linspace(0, 1, len(plain) - 2), 1, "edge")[:, None]
        in_lane = (np.sin(np.pi * times) / _ENTERING).clip(0, 1).round(6)
        for start in starts:
            if start >= self._tips_end:
                # Going out, the piece sweeps only its own rows, where nothing lies beyond it.
                entrance = max(start - width - step, self._tips_end + (start - best).clip(0))
                xs = entrance + in_lane * (start - entrance) + depths * np.minimum(widths, width)
                xs[[0, -1]] = plain.real[[0, -1]]
                yield xs + 1j * plain.imag
