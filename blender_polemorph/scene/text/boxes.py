"""Turned rectangles in the picture. Points and directions there are complex numbers."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_ROWS = 300


class Boxes(NamedTuple):
    """`axes` are unit directions. `halves` are half the width along that, and half the height."""

    centres: NDArray[Any]
    axes: NDArray[Any]
    halves: NDArray[Any]

    @classmethod
    def along(cls, tails: NDArray[Any], heads: NDArray[Any], radii: Any) -> Boxes:
        spans = heads - tails
        return cls((tails + heads) / 2, np.exp(1j * np.angle(spans)), abs(spans) / 2 + 1j * radii)

    def take(self, chosen: Any) -> Boxes:
        return Boxes(*(column[chosen] for column in self))

    def widened(self, margins: Any) -> Boxes:
        return self._replace(halves=self.halves + margins * (1 + 1j))

    def corners(self) -> NDArray[Any]:
        halves = self.halves
        return self.centres + self.axes * np.array([halves, -halves, halves.conj(), -halves.conj()])

    def reach(self, directions: Any) -> NDArray[Any]:
        """How far each extends from its centre along a unit direction."""
        own = directions * self.axes.conj()
        return abs(own.real) * self.halves.real + abs(own.imag) * self.halves.imag


def overlapping(ours: Boxes, theirs: Boxes) -> tuple[NDArray[Any], NDArray[Any]]:
    """The pairs that do, by our index. Two rectangles are apart if a side of one parts them."""
    found = [np.zeros((2, 0), dtype=int)]
    for first in range(0, len(ours.centres), _ROWS):
        some = ours.take(slice(first, first + _ROWS))
        is_near = abs(some.centres.imag[:, None] - theirs.centres.imag) < (
            some.reach(1j)[:, None] + theirs.reach(1j)
        )
        is_near &= abs(some.centres.real[:, None] - theirs.centres.real) < (
            some.reach(1)[:, None] + theirs.reach(1)
        )
        pairs = np.array(np.nonzero(is_near))
        a, b = some.take(pairs[0]), theirs.take(pairs[1])
        sides = np.array([a.axes, 1j * a.axes, b.axes, 1j * b.axes])
        gaps = abs(((a.centres - b.centres) * sides.conj()).real) - a.reach(sides) - b.reach(sides)
        found.append(pairs[:, (gaps < 0).all(axis=0)] + [[first], [0]])
    rows, columns = np.concatenate(found, axis=1)
    return rows, columns
