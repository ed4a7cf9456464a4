"""Layouts whose edges have an elbow: across to the child's row, and then along it.

Each tip has a row, and each clade the rows of its tips. A vertex's *bar* lies at its depth,
within its clade's rows, and all of the clade lies deeper. So only the edges of one vertex can meet.
They would share its bar, and so they are nested: the nearer a child's row, the deeper its corner.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import counted
from ..model.rooting import Rooting

# Shares of the tree's depth.
_SHORTEST = 1e-4  # edge that float32 keeps apart with room to spare
_FAN = 0.006  # how wide nested bars may be together, and still read as one
_HEIGHT, _WIDEST_ROW = 0.75, 0.14
_HOLE = 0.12  # the radius at which a circular layout's root stands
_GAP = math.radians(10)
_SMOOTH = math.radians(5)  # the angle of one chord


class Elbows(NamedTuple):
    """Complex `points`. Edge i of the `bent` ones, named by its child, bends at `corners[i]`.

    `scale` is the length in the drawing of one unit of branch length, if it is to scale.
    """

    points: Floats
    bent: Ints
    corners: Floats
    scale: float | None
    notes: list[str]


def phylogram(rooting: Rooting, lengths: Floats | None) -> Elbows:
    return _rectangular(_Frame(rooting, *_distances(rooting, lengths)))


def cladogram(rooting: Rooting, lengths: Floats | None) -> Elbows:
    heights = rooting.max_below(rooting.depth) - rooting.depth
    return _rectangular(_Frame(rooting, 1 - heights / heights.max(), None, heights[:0], []))


def circular(rooting: Rooting, lengths: Floats | None) -> Elbows:
    """A phylogram, rolled up clockwise. A chord cuts inside its circle, so it must be short
    enough to stay clear of the bars further in.
    """
    frame = _Frame(rooting, *_distances(rooting, lengths))
    angles = frame.rows * ((math.tau - _GAP) / max(frame.rows.max() + 1, 2))
    radii = _HOLE + frame.depths
    limits = 2 * np.arccos(1 - 0.5 * np.minimum(frame.free / radii, 1))
    total = np.abs(angles - angles[rooting.parent])[rooting.parent >= 0].sum()
    limits = np.minimum(limits, np.clip(total / (4 * len(rooting) + 500), _SMOOTH, 0.5)).tolist()
    bent, arcs, at = [], [], angles.tolist()
    for parent, nested in frame.fans:
        sign = math.copysign(1, at[nested[0]] - at[parent])
        spans = [abs(at[child] - at[parent]) for child in nested]
        for child, stops in zip(nested, _chord_ends(spans, limits[parent])):
            bent += [child] * len(stops)
            arcs += [at[parent] + sign * stop for stop in stops]
    children = np.array(bent, dtype=int)
    # The gap is on the left, so that a phylogram rolls up evenly from both sides.
    top = -np.exp(-0.5j * (math.tau - angles.max()))
    corners = (radii[rooting.parent] + frame.nesting)[children] * np.exp(-1j * np.array(arcs))
    return Elbows(
        top * radii * np.exp(-1j * angles), children, top * corners, frame.scale, frame.notes
    )


def _chord_ends(spans: list[float], longest: float) -> list[list[float]]:
    """For arcs from 0 to these rising angles. All share their breaks, so chords stay parallel."""
    breaks, found, before = [0.0], [], 0.0
    for span in spans:
        if span - breaks[-1] > longest:
            breaks += [before] * (before > breaks[-1])
            pieces = math.ceil((span - before) / longest)
            breaks += [before + (span - before) * piece / pieces for piece in range(1, pieces)]
        found.append([*breaks[1:], span])
        before = span
    return found


class _Frame:
    """Each vertex's row and depth, from 0 to about 1, before either is given a direction.

    `fans` has each vertex with its children on one side, the nearest first. A child's corner is
    `nesting` deeper than its parent, and it has `free` depth between itself and any bar before it.
    """

    def __init__(
        self,
        rooting: Rooting,
        depths: Floats,
        scale: float | None,
        lengths: Floats,
        notes: list[str],
    ) -> None:
        """`lengths` has that of the branch above each vertex, as the file gives it."""
        self.rooting, self.scale = rooting, scale
        self.rows = _rows(rooting)
        rows, wanted = self.rows.tolist(), depths.tolist()
        spacing = min(_HEIGHT / max(self.rows.max(), 1), _WIDEST_ROW)
        tightest = min(_SHORTEST, 0.5 * spacing)
        loosest = max(0.15 * spacing, min(3 * _SHORTEST, 2 * spacing))
        self.fans: list[tuple[int, list[int]]] = []
        nesting, free, drawn = [0.0] * len(rows), [1.0] * len(rows), list(wanted)
        for parent in rooting.order:
            children = rooting.children[parent]
            above = [child for child in reversed(children) if rows[child] < rows[parent]]
            below = [child for child in children if rows[child] > rows[parent]]
            self.fans += [(parent, side) for side in (above, below) if side]
            # How many nested bars lie in a child's rows. The nearest may see both sides.
            widest = max(len(above), len(below), 1) - 1
            bars = dict.fromkeys(children, widest)
            for side in (above, below):
                bars.update({child: len(side) - 1 - i for i, child in enumerate(side) if i})
            rooms = (
                0.5 * (wanted[c] - drawn[parent]) / count for c, count in bars.items() if count
            )
            step = max(min([_FAN / max(widest, 1), loosest, *rooms]), tightest)
            for side in (above, below):
                for index, child in enumerate(reversed(side)):
                    nesting[child] = index * step
            for child, count in bars.items():
                edge = drawn[parent] + count * step
                drawn[child] = max(wanted[child], edge + min(_SHORTEST, 0.5 / len(rows)))
                free[child] = drawn[child] - edge
        self.depths, self.nesting, self.free = np.array(drawn), np.array(nesting), np.array(free)
        self.notes = notes
        if scale and (is_longer := self.depths > depths).any():
            gains = (self.depths - self.depths[rooting.parent]) / scale - lengths
            branches = counted(int(is_longer.sum()), "branch", "branches")
            self.notes = [
                *notes,
                f"{branches} of zero, negative or tiny length had to be drawn longer, by up to "
                f"{gains[is_longer].max():.2g}.",
            ]
        self.spacing = spacing


def _rectangular(frame: _Frame) -> Elbows:
    bent = np.array([child for _, nested in frame.fans for child in nested], dtype=int)
    heights = -1j * frame.spacing * frame.rows
    corners = (frame.depths[frame.rooting.parent] + frame.nesting + heights)[bent]
    return Elbows(frame.depths + heights, bent, corners, frame.scale, frame.notes)


def _rows(rooting: Rooting) -> Floats:
    """A vertex is half-way between its outer children, or level with a child that nearly is."""
    rows = rooting.sum_above(
        rooting.sum_before(rooting.sum_below(1.0 * (rooting.size == 1)))
    ).tolist()
    for vertex in reversed(rooting.order):
        if own := [rows[child] for child in rooting.children[vertex]]:
            middle = (own[0] + own[-1]) / 2
            rows[vertex] = next((row for row in own if abs(row - middle) < 0.3), middle)
    return np.array(rows)


def _distances(
    rooting: Rooting, lengths: Floats | None
) -> tuple[Floats, float | None, Floats, list[str]]:
    """From the root, as shares of the greatest; the scale; each vertex's branch; and notes."""
    own = np.zeros(len(rooting))
    if lengths is None or not (lengths > 0).any():
        note = "No branch has a length above zero, so edges were counted."
        return rooting.depth / rooting.depth.max(), None, own, [note] * (lengths is not None)
    notes, longest = [], float(np.nanmax(lengths))
    if missing := int(np.isnan(lengths).sum()):
        notes.append(f"{counted(missing, 'branch', 'branches')} without a length got the median.")
    own[rooting.lower_end] = np.nan_to_num(lengths, nan=np.median(lengths[lengths > 0]))
    distances = rooting.sum_above(own.clip(0) / longest)
    return distances / distances.max(), 1 / longest / float(distances.max()), own, notes
