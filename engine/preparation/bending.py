"""One subdivision for several drawings of a tree, so that the planners see straight edges.

Each edge gets as many bends as it has in any drawing. Where it has fewer, the others are spread
along it, in such a way that its sharpest corner stays the same vertex.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, dots, norms, units
from ..model.drawing import Drawing
from ..model.subdivision import contracted, divided, segments_of, with_bends
from ..model.tree import Tree


class Polylines(NamedTuple):
    """Edges as chains of points. Chain i has the rows from `starts[i]` until `starts[i + 1]`."""

    starts: Ints
    points: Floats

    @property
    def edge(self) -> Ints:
        """The index of the edge that each row belongs to."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


def common_subdivision(
    drawings: Sequence[Drawing], cores: Sequence[Ints]
) -> tuple[Tree, list[Floats], list[Ints]]:
    """Subdivide all drawings alike.

    Returns the first one's tree with the bends numbered last, each drawing's points for it, and the
    numbers that each drawing's vertices have in it. `cores` lists the vertices of each that
    correspond. All others have degree 2.
    """
    first, straights = drawings[0].tree, [drawing.subdivided() for drawing in drawings]
    given = [np.asarray(straight.positions) for straight in straights]
    if all(len(points) == len(cores[0]) for points in given):
        reordered = [points[core] for points, core in zip(given, cores)]
        return first, reordered, [np.argsort(core) for core in cores]
    core = contracted(first, ~np.isin(np.arange(len(first)), cores[0])).tree
    chains = [chains_of(s.tree, kept, core.edges) for s, kept in zip(straights, cores)]
    lines = [Polylines(starts, points[rows]) for (starts, rows), points in zip(chains, given)]
    common, slots = aligned(lines)

    # The first drawing's vertices keep their numbers, wherever on an edge they lie.
    numbers, rows = np.full(common[0].starts[-1], -1), chains[0][1]
    numbers[slots[0]] = np.where(rows < len(first), rows, -1)
    numbers[numbers < 0] = len(first) + np.arange((numbers < 0).sum())
    edge = common[0].edge
    is_segment = edge[:-1] == edge[1:]
    segments = np.column_stack([numbers[:-1], numbers[1:]])[is_segment]
    lengths = divided(core.lengths, np.diff(common[0].starts) - 1)
    row_of = np.unique(numbers, return_index=True)[1]
    places = [np.zeros(len(points), dtype=int) for points in given]
    for place, (_, rows), rows_now in zip(places, chains, slots):
        place[rows] = numbers[rows_now]
    return with_bends(first, segments, lengths), [line.points[row_of] for line in common], places


def chains_of(tree: Tree, core: Ints, edges: Ints) -> tuple[Ints, Ints]:
    """The starts and the vertices of the paths between these pairs of indices into `core`."""
    contraction = contracted(tree, ~np.isin(np.arange(len(tree)), core))
    ends = contraction.kept[contraction.tree.edges]
    sizes = np.bincount(contraction.edges, minlength=len(ends)) + 2
    tails = segments_of(ends, contraction.edges, contraction.dropped)[:, 0]
    rows = np.insert(tails, np.cumsum(sizes - 1), ends[:, 1])
    theirs, wanted = (e.min(axis=1) * len(tree) + e.max(axis=1) for e in (ends, core[edges]))
    which = np.argsort(theirs)[np.searchsorted(np.sort(theirs), wanted)]
    starts = np.cumsum([0, *sizes[which]])
    edge = np.repeat(which, sizes[which])
    along = np.arange(starts[-1]) - np.repeat(starts[:-1], sizes[which])
    is_reversed = np.repeat(ends[which, 0] != core[edges[:, 0]], sizes[which])
    along = np.where(is_reversed, sizes[edge] - 1 - along, along)
    return starts, rows[(np.cumsum(sizes) - sizes)[edge] + along]


def aligned(lines: Sequence[Polylines]) -> tuple[list[Polylines], list[Ints]]:
    """Give each edge equally many points in all drawings, and return each old row's new one too."""
    sizes = np.array([np.diff(line.starts) for line in lines])
    fullest, most = sizes.argmax(axis=0), sizes.max(axis=0)
    starts = np.cumsum([0, *most])
    corners = np.array([_sharpest_bends(line) for line in lines])
    # The fullest version of an edge says how its points are spaced.
    spacing = np.empty(starts[-1])
    for number, line in enumerate(lines):
        spacing[np.repeat(fullest == number, most)] = _spacing(line)[fullest[line.edge] == number]
    filled, slots = [], []
    for line, size, corner in zip(lines, sizes, corners):
        anchor = np.clip(corners[fullest, np.arange(len(most))], corner, most - (size - corner))
        anchor[size == 2] = 0
        old = np.column_stack([line.starts[:-1], line.starts[:-1] + corner, line.starts[1:] - 1])
        new = np.column_stack([starts[:-1], starts[:-1] + anchor, starts[1:] - 1])
        rows = np.interp(np.arange(len(line.points)), old.ravel(), new.ravel())
        slots.append(np.floor(rows + 0.5).astype(int))
        columns = [np.interp(spacing, spacing[slots[-1]], axis) for axis in line.points.T]
        filled.append(Polylines(starts, np.column_stack(columns)))
    return filled, slots


def _sharpest_bends(line: Polylines) -> Ints:
    """For each edge, the place of its sharpest bend, or 0 if it has none."""
    headings = units(np.diff(line.points, axis=0))
    straightness = np.pad(dots(headings[:-1], headings[1:]), 1)
    straightness[line.starts[:-1]], straightness[line.starts[1:] - 1] = 2, 3
    return np.lexsort((straightness, line.edge))[line.starts[:-1]] - line.starts[:-1]


def _spacing(line: Polylines) -> Floats:
    """A parameter for each point, which rises by 1 along each edge, and between two edges too. It
    goes by length, but is partly even, so that no piece becomes tiny in another drawing.
    """
    edge, lengths = line.edge[:-1], norms(np.diff(line.points, axis=0))
    is_gap = edge != line.edge[1:]
    lengths[is_gap] = 0
    by_length = lengths / (np.bincount(edge, lengths)[edge] + 1e-300)
    rises = np.where(is_gap, 1, 0.6 * by_length + 0.4 / (np.diff(line.starts) - 1)[edge])
    offsets = np.cumsum([0, *rises])
    return 2 * line.edge + offsets - offsets[line.starts[:-1]][line.edge]
