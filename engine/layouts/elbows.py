"""Layouts whose edges have an elbow: across to the child's row, and then along it.

Each tip has a row, and each clade the rows of its tips. A vertex's *bar* lies at its depth,
within its clade's rows, and all of the clade lies deeper. So only the edges of one vertex can meet.
They would share its bar, and so they are nested: the nearer a child's row, the deeper its corner.
"""

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import counted
from ..model.rooting import Rooting

# Shares of the tree's depth.
_SHORTEST = 1e-4  # edge that float32 keeps apart with room to spare
_NESTED_WIDTH = 0.006  # how wide nested bars may be together, and still read as one
_HEIGHT, _WIDEST_ROW = 0.75, 0.14
_ROOT_RADII = (0.12, 0.7)  # the least and the most at which a circular layout's root stands
_GAP = math.radians(10)
_CHORD_ANGLE = math.radians(5)  # the angle of one chord


class Elbows(NamedTuple):
    """A layout with bent edges: complex `points`, and `corners[i]` on the edge above `bent[i]`.

    `scale` is the length in the drawing of one unit of branch length, if it is to scale.
    """

    points: Floats
    bent: Ints
    corners: Floats
    scale: float | None
    notes: list[str]


def phylogram(rooting: Rooting, lengths: Floats | None) -> Elbows:
    """Lay out a tree with elbows, with each vertex as deep as its branch lengths add up to."""
    return _rectangular(_grid_to_scale(rooting, lengths))


def cladogram(rooting: Rooting, lengths: Floats | None) -> Elbows:
    """Lay out a tree with elbows, with all tips at one depth. `lengths` are ignored."""
    heights = rooting.max_below(rooting.depth) - rooting.depth
    return _rectangular(_Grid(rooting, 1 - heights / heights.max()))


def indented(rooting: Rooting) -> Elbows:
    """Lay out a tree as an outline: a row for each vertex, and an indent for each level."""
    depths, rows = rooting.depth / rooting.depth.max(), rooting.preorder_rank()
    return _rectangular(_Grid(rooting, depths, rows=rows))


def circular(rooting: Rooting, lengths: Floats | None, name_angle: float = 0) -> Elbows:
    """Lay out a phylogram rolled up clockwise, with its arcs drawn as chords.

    A name at the rim is as high as the `name_angle` is wide.
    A chord cuts inside its circle, so it must be short enough to stay clear of the bars further in.
    """
    grid = _grid_to_scale(rooting, lengths)
    angles = grid.rows * ((math.tau - _GAP) / max(grid.rows.max() + 1, 2))
    radii = _root_radius(grid, name_angle) + grid.depths
    limits = 2 * np.arccos(1 - 0.5 * np.minimum(grid.free / radii, 1))
    total = np.abs(angles - angles[rooting.parent])[rooting.parent >= 0].sum()
    smooth = np.clip(total / (4 * len(rooting) + 500), _CHORD_ANGLE, 0.5)
    limits = np.minimum(limits, smooth).tolist()
    bent, arcs, at = [], [], angles.tolist()
    for parent, nested in grid.sibling_groups:
        sign = math.copysign(1, at[nested[0]] - at[parent])
        spans = [abs(at[child] - at[parent]) for child in nested]
        for child, stops in zip(nested, _chord_ends(spans, limits[parent])):
            bent += [child] * len(stops)
            arcs += [at[parent] + sign * stop for stop in stops]
    children = np.array(bent, dtype=int)
    # The gap is on the left, so that a phylogram rolls up evenly from both sides.
    top = -np.exp(-0.5j * (math.tau - angles.max()))
    corners = (radii[rooting.parent] + grid.nesting)[children] * np.exp(-1j * np.array(arcs))
    points = top * radii * np.exp(-1j * angles)
    return Elbows(points, children, top * corners, grid.scale, grid.notes)


def _root_radius(grid: "_Grid", name_angle: float) -> float:
    """Leave so much room in the centre that the names of tips near to it do not meet."""
    tips = np.flatnonzero(grid.rooting.size == 1)
    depths, needed = (
        grid.depths[tips[np.argsort(grid.rows[tips])]],
        name_angle * len(tips) / math.tau,
    )
    # A name needs a whole row from where a neighbour's begins, and half a row beside a branch.
    crowded = [
        (np.maximum(depths, np.roll(depths, 1)).min(), needed),
        (depths.min(), 0.65 * needed),
    ]
    radii = ((share - depth) / max(1 - share, 0.01) for depth, share in crowded)
    return float(np.clip(max(radii), *_ROOT_RADII))


def _chord_ends(spans: list[float], longest: float) -> list[list[float]]:
    """Break arcs from 0 to these rising angles into chords, at shared angles to stay parallel."""
    breaks, found, before = [0.0], [], 0.0
    for span in spans:
        if span - breaks[-1] > longest:
            if before > breaks[-1]:
                breaks.append(before)
            pieces = math.ceil((span - before) / longest)
            breaks += [before + (span - before) * piece / pieces for piece in range(1, pieces)]
        found.append([*breaks[1:], span])
        before = span
    return found


class _Grid:
    """Each vertex's row and depth, from 0 to about 1, before either is given a direction.

    `sibling_groups` has each vertex with its children on one side, the nearest first. A child's
    corner is `nesting` deeper than its parent, and it has `free` depth between itself and any bar
    before it.
    """

    def __init__(
        self, rooting: Rooting, depths: Floats, scale: float | None = None, rows: Ints | None = None
    ) -> None:
        self.rooting, self.scale = rooting, scale
        self.notes: list[str] = []
        self.rows = _rows(rooting) if rows is None else rows.astype(float)
        row_of, wanted = self.rows.tolist(), depths.tolist()
        self.spacing = spacing = min(_HEIGHT / max(self.rows.max(), 1), _WIDEST_ROW)
        tightest = min(_SHORTEST, 0.5 * spacing)
        loosest = max(0.15 * spacing, min(3 * _SHORTEST, 2 * spacing))
        # Where all bars hang to one side, as in a list, even a narrow fan shows.
        nested_width = _NESTED_WIDTH if rows is None else _NESTED_WIDTH / 4
        self.sibling_groups: list[tuple[int, list[int]]] = []
        nesting, free, drawn = [0.0] * len(row_of), [1.0] * len(row_of), list(wanted)
        for parent in rooting.order:
            children = rooting.children[parent]
            above = [child for child in reversed(children) if row_of[child] < row_of[parent]]
            below = [child for child in children if row_of[child] > row_of[parent]]
            self.sibling_groups += [(parent, side) for side in (above, below) if side]
            # How many nested bars lie in a child's rows. The nearest may see both sides.
            widest = max(len(above), len(below), 1) - 1
            bars = dict.fromkeys(children, widest)
            for side in (above, below):
                bars.update({child: len(side) - 1 - i for i, child in enumerate(side) if i})
            steps = (0.5 * (wanted[c] - drawn[parent]) / n for c, n in bars.items() if n)
            step = max(min([nested_width / max(widest, 1), loosest, *steps]), tightest)
            for side in (above, below):
                for index, child in enumerate(reversed(side)):
                    nesting[child] = index * step
            for child, count in bars.items():
                edge = drawn[parent] + count * step
                drawn[child] = max(wanted[child], edge + min(_SHORTEST, 0.5 / len(row_of)))
                free[child] = drawn[child] - edge
        self.depths, self.nesting, self.free = np.array(drawn), np.array(nesting), np.array(free)


def _rectangular(grid: _Grid) -> Elbows:
    """Turn a grid into points and corners, with depth along x and the rows downward."""
    bent = np.array([child for _, nested in grid.sibling_groups for child in nested], dtype=int)
    heights = -1j * grid.spacing * grid.rows
    corners = (grid.depths[grid.rooting.parent] + grid.nesting + heights)[bent]
    return Elbows(grid.depths + heights, bent, corners, grid.scale, grid.notes)


def _rows(rooting: Rooting) -> Floats:
    """Each vertex's row: half-way between its outer children, or that of a child that nearly is."""
    tips = rooting.sum_below(1.0 * (rooting.size == 1))
    rows = rooting.sum_above(rooting.sum_before(tips)).tolist()
    for vertex in reversed(rooting.order):
        if child_rows := [rows[child] for child in rooting.children[vertex]]:
            middle = (child_rows[0] + child_rows[-1]) / 2
            rows[vertex] = next((row for row in child_rows if abs(row - middle) < 0.3), middle)
    return np.array(rows)


def _grid_to_scale(rooting: Rooting, lengths: Floats | None) -> _Grid:
    """The grid whose depths follow the branch lengths, with notes on where they cannot."""
    if lengths is None or not (lengths > 0).any():
        grid = _Grid(rooting, rooting.depth / rooting.depth.max())
        if lengths is not None:
            grid.notes.append("No branch has a length above zero, so edges were counted.")
        return grid
    above, longest = np.zeros(len(rooting)), float(np.nanmax(lengths))
    above[rooting.lower_end] = np.nan_to_num(lengths, nan=np.median(lengths[lengths > 0]))
    distances = rooting.sum_above(above.clip(0) / longest)
    depths, scale = distances / distances.max(), 1 / longest / float(distances.max())
    grid = _Grid(rooting, depths, scale)
    if missing := int(np.isnan(lengths).sum()):
        branches = counted(missing, "branch", "branches")
        grid.notes.append(f"{branches} without a length got the median.")
    if scale and (is_longer := grid.depths > depths).any():
        gains = (grid.depths - grid.depths[rooting.parent]) / scale - above
        branches = counted(int(is_longer.sum()), "branch", "branches")
        grid.notes.append(
            f"{branches} of zero, negative or tiny length had to be drawn longer, by up to "
            f"{gains[is_longer].max():.2g}."
        )
    return grid
