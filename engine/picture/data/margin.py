"""The margin beside a drawing's tips: strips of coloured blocks, the tips' labels, and clade bars.

They come in that order, outward from the edge of the drawing. Lengths are in the drawing's units.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ..boxes import Boxes
from .tip_rows import TipRow

_STRIP, _THIN_STRIP = 0.04, 0.025  # of the picture's height, for few tips and for many
_PITCH = 1.2  # strips, from the start of one to that of the next
_MOST_TEXTS = 3  # of a clade in more parts, only the largest is named
_BAR, _SPACE = 0.2, 0.4  # of the text's size
_LEADER = 0.0009  # of the picture's height: half the width of the line from a tip to its block


class Pieces(NamedTuple):
    """Coloured pieces of a track, such as a strip, each of which goes with one of the `tips`.

    A row of `shapes` has the tip's bearing and its distance from the circle's centre, the piece's
    angle and its width to either side, the distances from the tip at which it begins and ends, the
    multiples of angle and width between which it lies, and how far the drawing's edge is from the
    tip. `is_joined` ties one to the next.
    """

    tips: Ints
    shapes: Floats
    colors: Floats
    is_joined: Bools


class Bar(NamedTuple):
    """A bar of the `clade` with this number, from the row's `first` tip to its `last`.

    A clade whose tips have parted has several. If it `has_text`, that is at the `centre`.
    """

    clade: int
    first: int
    last: int
    has_text: bool
    depth: float
    middle: int  # the tip of the row that is nearest to the text
    centre: complex
    heading: float


class Margin:
    """The margin of one drawing, in a picture of this `height`.

    `strips` has a colour for each vertex in each strip. `clades` marks the tips of each bar, and
    `halves` has half the width and height of its text at size 1.
    """

    def __init__(
        self,
        row: TipRow,
        height: float,
        bead: float,
        strips: Sequence[Floats],
        clades: Sequence[Bools],
        halves: Floats,
    ) -> None:
        self.row, self._height, self._strips, self._halves = row, height, strips, halves
        self._strip = (
            height * (_STRIP if len(row.tips) <= 30 else _THIN_STRIP) / max(len(strips), 1) ** 0.4
        )
        self._start = row.edge + bead + 0.3 * self._strip
        self.end = self._start + (len(strips) * _PITCH - _PITCH + 1) * self._strip
        self.end = self.end if strips else row.edge
        found = [] if row.shape == "scattered" else [_runs(marks[row.tips]) for marks in clades]
        runs = [
            (clade, *run, len(runs) <= _MOST_TEXTS or not place)
            for clade, runs in enumerate(found)
            for place, run in enumerate(sorted(runs, key=lambda run: run[0] - run[1]))
        ]
        self._runs = sorted(runs, key=lambda run: run[2] - run[1])

    @property
    def has_bars(self) -> bool:
        return bool(self._runs)

    @property
    def reaches(self) -> Floats:
        """How far beyond each tip its label may begin."""
        return (self.end - self.row.depths) * bool(self._strips)

    def obstacles(self, points: Floats, radius: float) -> Boxes:
        """Make boxes over the strips, and of this `radius` over the lines that lead to them."""
        row = self.row
        tips, ways = points[row.tips], np.exp(1j * row.bearings)
        leaders = Boxes.along(tips, tips + self.reaches * ways, radius)
        if row.shape == "scattered" or not self._strips:
            return leaders
        places = np.linspace(row.places[0] - row.halves[0], row.places[-1] + row.halves[-1], 90)
        middle = row.point_at(places, (self._start + self.end) / 2)
        return leaders.joined(Boxes.along(middle[:-1], middle[1:], (self.end - self._start) / 2))

    def bars(self, labels: Floats, size: float) -> list[Bar]:
        """Place the bars beyond these corners of labels, and a wider clade beyond one within it."""
        row, bars = self.row, []
        start = row.depth_of(labels).max(initial=self.end) + 1.5 * _SPACE * size
        taken: list[tuple[float, float, float]] = []  # from place to place, and out to a depth
        for clade, first, last, has_text in self._runs:
            place = (row.places[first] + row.places[last]) / 2
            half = size * self._halves[clade] * has_text
            is_round = row.shape == "circle"
            # Text is level beside a line, and follows a circle.
            turn = np.pi / 2 if is_round else row.bearings[0]
            cos, sin = abs(np.cos(turn)), abs(np.sin(turn))
            deep, wide = cos * half.real + sin * half.imag, sin * half.real + cos * half.imag
            across = (wide + 0.2 * size * has_text) / (start if is_round else 1)
            low = min(row.places[first], place - across)
            high = max(row.places[last], place + across)
            turns = (-2 * np.pi, 0, 2 * np.pi) if is_round else (0,)
            within = (d for a, b, d in taken for t in turns if a + t <= high and low <= b + t)
            depth = max(within, default=start)
            middle = depth + (_BAR + 0.7 * _SPACE) * size + deep
            outer = np.hypot(middle + deep, wide * is_round)
            taken.append((low, high, outer + 1.5 * _SPACE * size))
            nearest = first + int(abs(row.places[first : last + 1] - place).argmin())
            heading = (place + np.pi / 2) * is_round
            centre = complex(row.point_at(place, middle))
            bars.append(Bar(clade, first, last, has_text, depth, nearest, centre, heading))
        return bars

    def outline(self, labels: Floats, size: float) -> Floats:
        """Give points around all that is in the margin, with these corners of labels."""
        row, points = self.row, [labels]
        if row.shape == "scattered":
            return labels
        ends = row.places + np.outer((-1, 1), row.halves)
        if self._strips:
            points.append(row.point_at(_sampled(ends[0, 0], ends[1, -1]), self.end))
        for clade, first, last, has_text, depth, _, centre, heading in self.bars(labels, size):
            half = size * self._halves[clade] * has_text
            corners = np.array([half, -half, half.conjugate(), -half.conjugate()])
            places = _sampled(ends[0, first], ends[1, last])
            points += [centre + np.exp(1j * heading) * corners, row.point_at(places, depth)]
        return np.concatenate(points)

    def pieces(
        self, bars: list[Bar], size: float, ink: Floats, faint: Floats
    ) -> Iterator[tuple[str, Pieces]]:
        """Yield the name and the pieces of each track: leaders, strips and these `bars`."""
        row, every = self.row, np.arange(len(self.row.tips))
        is_few = len(every) <= 70
        if self._strips and len(every) <= 300:
            short = every[row.edge - row.depths > self._strip]
            begins = row.depths[short] + self._start - row.edge
            ends = self._start - 0.2 * self._strip
            leaders = self._pieces(short, begins, ends, np.r_[-1, 1], faint)
            leaders.shapes[:, 2:4] = 0, _LEADER * self._height
            yield "leaders", leaders
        for number, colors in enumerate(self._strips):
            valued, begins = every[~np.isnan(colors[row.tips, 0])], self._start
            begins += number * _PITCH * self._strip
            sides = np.array([-1, 1]) * (0.93 if is_few else 1)
            tints = colors[row.tips[valued]]
            blocks = self._pieces(valued, begins, begins + self._strip, sides, tints)
            yield f"strip {number}", blocks
        for clade in sorted({bar.clade for bar in bars}):
            parts = sorted(bar for bar in bars if bar.clade == clade)
            chosen = np.concatenate([np.arange(bar.first, bar.last + 1) for bar in parts])
            depths = np.concatenate([[bar.depth] * (bar.last + 1 - bar.first) for bar in parts])
            firsts, lasts = np.transpose([(bar.first, bar.last) for bar in parts])
            gaps = np.diff(row.places) / 2
            sides = np.array([-np.r_[0, gaps], np.r_[gaps, 0]]) / row.halves
            # Even a bar beside one of thousands of tips is long enough to be seen.
            widths = row.halves * (depths.min() if row.shape == "circle" else 1)
            sides[0, firsts], sides[1, lasts] = (
                sign * np.maximum(0.7, 0.2 * size / widths[ends])
                for sign, ends in ((-1, firsts), (1, lasts))
            )
            pieces = self._pieces(chosen, depths, depths + _BAR * size, sides[:, chosen], ink)
            yield f"bar {clade}", pieces._replace(is_joined=~np.isin(chosen, lasts))

    def _pieces(
        self,
        chosen: Ints,
        begins: Floats | float,
        ends: Floats | float,
        sides: Floats,
        colors: Floats,
    ) -> Pieces:
        row, is_round = self.row, self.row.shape == "circle"
        depths, halves = row.depths[chosen], row.halves[chosen]
        widths = 0.5 * self._strip if row.shape == "scattered" else halves * (not is_round)
        columns = row.bearings[chosen], depths * is_round, halves * is_round, widths
        shapes = np.broadcast_arrays(
            *columns, begins - depths, ends - depths, *sides, row.edge - depths
        )
        colors = np.broadcast_to(colors, (len(chosen), 3))
        return Pieces(row.tips[chosen], np.column_stack(shapes), colors, chosen < 0)


def _runs(marks: Bools) -> list[tuple[int, int]]:
    """List the first and the last index of each run of marks."""
    changes = np.flatnonzero(np.diff(np.r_[0, marks, 0]))
    return list(zip(changes[::2].tolist(), (changes[1::2] - 1).tolist()))


def _sampled(first: float, last: float) -> Floats:
    return np.linspace(first, last, 25)
