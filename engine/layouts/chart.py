"""The org chart: boxes as large as their text, in columns that hang from their manager's bus.

A vertex either *spreads* its children over columns, or heads an indented *list* of all below it.
Each column has a range of x to itself, and each box of a list a range of y. So only the edges of
one vertex can meet. They run side by side, and the one that goes farthest keeps to the outside.

Lengths are in units of the text's size. A place is a complex number, with y upward.
"""

from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.measuring import box_halves
from ..model.canvas import FILL, readable_size
from ..model.rooting import Rooting
from .elbows import Elbows

_ROW_GAP = 0.4
_GAPS = (0.9 + 2j, 7 + 6j)  # the least and the most: between columns, plus i times between levels
_INSET, _STUB = 0.6, 0.7  # from a list's edges to their manager's left side, and to their boxes
_APART = 0.015  # between two edges of one vertex, at least
_COMFORTABLE = 0.72  # of the readable size: a chart with such text is packed no tighter
_NEARLY = 0.92
_MOST_SEARCHED = 2000  # vertices


class Packing(NamedTuple):
    """How tight a chart is. A column has at most `tallest` boxes.

    A manager's leaves always share a column. A subtree that fits into one column may be a list, and
    such lists may share a column too.
    """

    tallest: int
    has_lists: bool = False
    shares_columns: bool = False


class _Column(NamedTuple):
    """Children below one another. One that `is_entered_from_above` is alone in its column."""

    children: list[int]
    is_entered_from_above: bool


def leaves_first(rooting: Rooting) -> None:
    """Bring each vertex's leaves together, so that they can share a column."""
    sizes = rooting.size.tolist()
    for children in rooting.children:
        children.sort(key=lambda child: sizes[child] > 1)


class Chart:
    """Measures and draws one tree's chart. `texts` has each label's width and height.

    Each leaf gets so much room `beside` its box.
    """

    def __init__(self, rooting: Rooting, texts: Floats, beside: float) -> None:
        self.rooting, self._sizes, self._beside = rooting, rooting.size.tolist(), beside
        halves = box_halves(texts @ (0.5, 0.5j))
        self._halves = halves.tolist()
        # What decides a subtree's form. `alike` raises both to their most in a series.
        self._bulks = list(self._sizes)
        self._has_teams = [size > 1 + len(row) for size, row in zip(self._sizes, rooting.children)]
        # In a large chart, edges need more room to stay apart in float32.
        side = float(np.sqrt(8 * (halves.real * halves.imag).sum()))
        self._apart = max(_APART, side * min(1e-4, 1 / len(rooting)))

    def text_size(self, packing: Packing, room: complex) -> float:
        """Tell how large the text can be in a room of this width plus i times this height."""
        block = self._blocks(packing, _GAPS[0])[0][self.rooting.root]
        return min(room.real / block.real, room.imag / block.imag)

    def drawn(self, packing: Packing, room: complex) -> Elbows:
        """Draw the chart, with as much space between its columns or levels as the room spares."""
        tight, loose = (self._blocks(packing, gap)[0][self.rooting.root] for gap in _GAPS)
        wanted = room * max(tight.real / room.real, tight.imag / room.imag)
        wide, high = (
            np.interp(part(wanted), (part(tight), part(loose) + 1e-6), part(np.array(_GAPS)))
            for part in (np.real, np.imag)
        )
        gap = complex(wide, high)
        _, ways = self._blocks(packing, gap)
        points = self.rooting.sum_above(np.array([way[-1] for way in ways]))
        bent = np.repeat(np.arange(len(ways)), [len(way) - 1 for way in ways])
        corners = np.array([corner for way in ways for corner in way[:-1]], dtype=complex)
        return Elbows(points, bent, points[self.rooting.parent[bent]] + corners, None, [])

    def _blocks(self, packing: Packing, gap: complex) -> tuple[list[complex], list[list[complex]]]:
        """Find the width and height of each subtree's block, and each vertex's way.

        A way has the corners of the edge from the parent, and last the vertex, as seen from there.
        """
        rooting, sizes, count = self.rooting, self._sizes, len(self.rooting)
        is_list = [False] * count
        for vertex in rooting.order:
            may_be = packing.has_lists or not self._has_teams[vertex]
            may_be = may_be and self._bulks[vertex] <= packing.tallest + 1
            is_list[vertex] = sizes[vertex] == 1 or (may_be and vertex != rooting.root)
        blocks = [2 * half for half in self._halves]
        centres = [half.conjugate() for half in self._halves]  # from their blocks' upper left
        ways = [[0j] for _ in range(count)]
        for vertex in reversed(rooting.order):
            if not rooting.children[vertex]:
                blocks[vertex] += self._beside
            elif is_list[vertex]:
                blocks[vertex] = self._list(vertex, blocks, centres, ways)
            else:
                columns = self._columns(vertex, packing, is_list)
                blocks[vertex], centres[vertex] = self._spread(
                    vertex, columns, gap, blocks, centres, ways
                )
        return blocks, ways

    def _columns(self, vertex: int, packing: Packing, is_list: list[bool]) -> list[_Column]:
        groups: list[list[int]] = []
        boxes, may_join = 0, False
        for child in self.rooting.children[vertex]:
            size = self._bulks[child] if self.rooting.children[child] else 1
            shares = size == 1 or (packing.shares_columns and is_list[child])
            if may_join and shares and boxes + size <= packing.tallest:
                groups[-1].append(child)
                boxes += size
            else:
                groups.append([child])
                boxes, may_join = size, shares
        is_alone = len(groups) == 1
        return [
            _Column(group, len(group) == 1 and (is_alone or self._sizes[group[0]] > 1))
            for group in groups
        ]

    def _stack(
        self, children: list[int], corner: complex, blocks: list[complex], centres: list[complex]
    ) -> tuple[list[float], list[complex], complex]:
        """Stack blocks from an upper left `corner`, beside the upright parts of their edges.

        Returns the x of each such part, each child's centre, and the stack's lower right corner.
        The lowest child's edge is the leftmost, so it passes the others' turns on the outside.
        """
        count, places = len(children), []
        xs = [corner.real + self._apart * (count - 1 - index) for index in range(count)]
        left, top = xs[0] + _STUB, corner.imag
        for child in children:
            places.append(complex(left, top) + centres[child])
            top -= blocks[child].imag + _ROW_GAP
        widest = max(blocks[child].real for child in children)
        return xs, places, complex(left + widest, top + _ROW_GAP)

    def _list(
        self, vertex: int, blocks: list[complex], centres: list[complex], ways: list[list[complex]]
    ) -> complex:
        """Hang a vertex's children below its left end, and return its block's size."""
        children, half = self.rooting.children[vertex], self._halves[vertex]
        fan = self._apart * len(children)
        corner = complex(_INSET - half.real, -half.imag - _ROW_GAP - max(fan - 0.5, 0))
        xs, places, end = self._stack(children, corner, blocks, centres)
        for index, (child, x, place) in enumerate(zip(children, xs, places)):
            # This corner lies under the box. The farther left it is, the higher.
            hidden = complex(x, -0.3 - fan + self._apart * index)
            ways[child] = [hidden, complex(x, place.imag), place]
        return complex(half.real + max(end.real, half.real), half.imag - end.imag)

    def _spread(
        self,
        vertex: int,
        columns: list[_Column],
        gap: complex,
        blocks: list[complex],
        centres: list[complex],
        ways: list[list[complex]],
    ) -> tuple[complex, complex]:
        """Put a vertex over its columns. Returns its block's size, and its centre within that."""
        half, apart = self._halves[vertex], self._apart
        fan = apart * len(self.rooting.children[vertex])
        top, left, bottom = -half.imag - gap.imag - fan, 0.0, 0.0
        drops: list[tuple[float, int, complex]] = []  # where an edge leaves the bus, to what place
        for children, is_entered_from_above in columns:
            if is_entered_from_above:
                place, block = complex(left, top) + centres[children[0]], blocks[children[0]]
                xs, places, end = [place.real], [place], complex(left, top) + block.conjugate()
            else:
                xs, places, end = self._stack(children, complex(left, top), blocks, centres)
            drops += zip(xs, children, places)
            left, bottom = end.real + gap.real, min(bottom, end.imag)

        drops.sort(key=lambda drop: drop[0])
        # The vertex stands right above a drop, or so far from all that its fan ends before them.
        xs, middle = [drop[0] for drop in drops], (drops[0][0] + drops[-1][0]) / 2
        nearest = min(xs, key=lambda x: abs(x - middle))
        if abs(nearest - middle) < 1 + fan:
            middle = nearest
        before, is_above = sum(x < middle for x in xs), middle == nearest
        for index, (x, child, place) in enumerate(drops):
            rank = index - before + (0 if is_above or index < before else 1)
            bus, x = top + gap.imag / 2 + apart * abs(rank), x - middle
            corners = [complex(apart * rank, bus), complex(x, bus)]
            if abs(x) < apart * (abs(rank) + 0.5):  # it drops straight from the fan
                corners = [complex(x, bus)] if rank else []
            if place.real - middle != x:
                corners.append(complex(x, place.imag))
            ways[child] = [*corners, place - middle]
        low, high = min(0, middle - half.real), max(left - gap.real, middle + half.real)
        return complex(high - low, half.imag - bottom), complex(middle - low, -half.imag)


def alike(charts: Sequence[Chart], names: Sequence[Sequence[str]]) -> None:
    """Let vertices with the same name take one form in all charts, so that a change stays small."""
    bulks, with_teams = dict[str, int](), set[str]()
    for chart, row in zip(charts, names):
        for name, bulk, has_teams in zip(row, chart._bulks, chart._has_teams):
            if name:
                bulks[name] = max(bulks.get(name, 0), bulk)
            if name and has_teams:
                with_teams.add(name)
    for chart, row in zip(charts, names):
        chart._bulks = [bulks.get(name, bulk) for name, bulk in zip(row, chart._bulks)]
        chart._has_teams = [has or name in with_teams for name, has in zip(row, chart._has_teams)]


def room_for_chart(aspect: float, margins: tuple[float, float]) -> complex:
    """Give the frame's free width plus i times its free height, in shares of its height."""
    return complex((FILL - margins[0]) * aspect, FILL - margins[1])


def best_packing(charts: Sequence[Chart], room: complex) -> Packing:
    """Find the loosest packing in which all charts can be read, or else the one with most room."""
    count = max(len(chart.rooting) for chart in charts)
    if count > _MOST_SEARCHED:
        return Packing(round(2 * (count * room.imag / room.real) ** 0.5) + 2, True, True)
    heights = sorted({round(1.3**power) for power in range(3, 22) if 1.3**power < 1.3 * count})
    heights, readable = heights or [2], readable_size(room.real / room.imag)

    def best_of(has_lists: bool, shares_columns: bool) -> tuple[float, Packing]:
        """Find the tallest columns that give nearly the largest text, or large enough text."""
        packings = [Packing(height, has_lists, shares_columns) for height in reversed(heights)]
        sizes = [min(chart.text_size(packing, room) for chart in charts) for packing in packings]
        enough = min(_NEARLY * max(sizes), readable)
        return next((size, packing) for size, packing in zip(sizes, packings) if size >= enough)

    loose, listed = best_of(False, False), best_of(True, False)
    if loose[0] >= _NEARLY * min(listed[0], readable) and loose[0] >= _COMFORTABLE * readable:
        return loose[1]
    if listed[0] >= _COMFORTABLE * readable:
        return listed[1]
    return max(loose, listed, best_of(True, True), key=itemgetter(0))[1]
