"""Turned rectangles in the picture. Points and directions there are complex numbers."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_ROWS = 150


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

    def bounds(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """The rows x and y of each one's least, and of its greatest."""
        centres, reach = (
            np.array([self.centres.real, self.centres.imag]),
            [self.reach(1), self.reach(1j)],
        )
        return centres - reach, centres + reach

    def reach(self, directions: Any) -> NDArray[Any]:
        """How far each extends from its centre along a unit direction."""
        own = directions * self.axes.conj()
        return abs(own.real) * self.halves.real + abs(own.imag) * self.halves.imag


def overlapping(ours: Boxes, theirs: Boxes) -> tuple[NDArray[Any], NDArray[Any]]:
    """The pairs that do, by our index. Two rectangles are apart if a side of one parts them."""
    found, (low, high), (below, above) = (
        [np.zeros((2, 0), dtype=int)],
        ours.bounds(),
        theirs.bounds(),
    )
    upward = np.argsort(low[1])
    for rows in np.split(upward, range(_ROWS, len(upward), _ROWS)) if len(upward) else ():
        columns = np.flatnonzero((below[1] < high[1, rows].max()) & (low[1, rows[0]] < above[1]))
        is_near = (low[:, rows, None] < above[:, None, columns]) & (
            below[:, None, columns] < high[:, rows, None]
        )
        row, column = np.divmod(np.flatnonzero(is_near[0] & is_near[1]), max(len(columns), 1))
        pairs = np.array([rows[row], columns[column]])
        a, b = ours.take(pairs[0]), theirs.take(pairs[1])
        sides = np.array([a.axes, 1j * a.axes, b.axes, 1j * b.axes])
        gaps = abs(((a.centres - b.centres) * sides.conj()).real) - a.reach(sides) - b.reach(sides)
        found.append(pairs[:, (gaps < 0).all(axis=0)])
    pairs = np.concatenate(found, axis=1)
    rows, columns = pairs[:, np.argsort(pairs[0], kind="stable")]
    return rows, columns
