"""The time axis of a dated tree: in years, or in time before the present."""

import math
import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.measuring import CAPITALS, estimated_sizes
from ...formats.assembly.values import optional_number
from ...formats.tables.data_sheet import texts_in
from ...model.tree import Tree
from ..mesh import MorphMesh, stops_in
from .columns import is_about_time
from .scale_bars import LINE, TEXT, Ruler, ruler_size
from .ticks import round_dates, round_values, year_of
from .tip_rows import TipRow, tip_row

_ENDING = re.compile(r"[_|/@ ](\d{4}(?:-[\dX]{2}){1,2}|\d{4}(?:\.\d+)?)$", re.ASCII)
_YEARS_A_UNIT = (1, 1 / 12, 1 / 52.18, 1 / 365.25)  # lengths in years, months, weeks or days
_OUT_OF_LINE = 0.05  # of the tree's depth: how far most tips may be from their dates
_IN_PLACE = 0.01  # of the drawings' extent


class _Clock(NamedTuple):
    """The time along a drawing's `row`: `time` at its edge, and `pace` more for each unit."""

    row: TipRow
    time: float
    pace: float
    in_years: bool

    def time_at(self, depths: Floats | float) -> Floats:
        return self.time + self.pace * (np.asarray(depths) - self.row.edge)

    def place(self) -> tuple[object, ...]:
        """Give what two stops must agree on to share an axis."""
        row, zero = self.row, self.row.edge - (self.time - round(self.time, 2)) / self.pace
        way = row.bearings[0] if row.shape == "line" else row.places[0] + row.places[-1]
        numbers = np.round([zero, way, row.centre.real, row.centre.imag], 2) + 0.0
        return row.shape, self.in_years, round(self.time, 2), f"{self.pace:.4g}", *numbers.tolist()


def time_axes(
    mesh: MorphMesh, wanted: str, label_bounds: list[Floats], aspect: float, notes: list[str]
) -> Iterator[tuple[list[int], Ruler]]:
    """Yield each run of drawings, by number, that share a time axis, and that axis."""
    clocks = list(_clocks(mesh, wanted, notes))
    if not any(clocks):
        notes.append(
            "There is no time axis, as no drawing is to scale. Give a tree with branch lengths "
            "the layout phylogram or circular."
        )
    for place, numbers in groupby(range(len(clocks)), lambda n: (c := clocks[n]) and c.place()):
        if place:
            run = list(numbers)
            drawn = [mesh.drawings[n].points for n in run]
            around = [np.reshape(label_bounds[n], (-1, 3)) for n in run if label_bounds]
            clock = clocks[run[0]]
            assert clock
            yield (
                run,
                _axis(clock, np.concatenate(drawn), np.concatenate([*drawn, *around]), aspect),
            )


def _clocks(mesh: MorphMesh, wanted: str, notes: list[str]) -> Iterator[_Clock | None]:
    present = _year(wanted)
    if wanted not in ("auto", "ago") and not math.isfinite(present):
        raise InputError(
            f"The axis cannot be {wanted!r}. Give auto, ago, or the date of the latest tip, "
            "such as 2020-03-15 or 2020.2.",
            options=["axis"],
        )
    times: dict[str, float] = {}  # of the tips, while a talk is about one tree
    years_a_unit, in_years, is_rerooted = 1.0, False, False
    rows, clock = _rows_of(mesh), None
    for number, (drawing, stop) in enumerate(zip(mesh.drawings, stops_in(mesh))):
        row, goes_on = rows[number]
        if clock and goes_on:
            yield clock
            continue
        if stop.view.action in ("", "tree"):  # another tree
            times, is_rerooted = {}, False
        elif mesh.changing and mesh.changing.changes[number - 1].root_moved:
            notes.append("The time axis ends at the new root, from which lengths are no times.")
            is_rerooted = True
        tree, points, scale = drawing.tree, drawing.points @ (1, 1j, 0), stop.scale
        if not (scale and row.is_exact) or is_rerooted:
            yield (clock := None)
            continue
        ages, names = (row.edge - row.depths) / scale, [tree.names[v] for v in row.tips]
        if known := [times[n] + years_a_unit * age for n, age in zip(names, ages) if n in times]:
            time = float(np.median(known))
        else:
            depth = (row.edge - row.depth_of(points).min()) / scale
            dated, remark = (None, "") if wanted == "ago" else _from_dates(tree, row, ages, depth)
            time, years_a_unit = dated or (0.0, 1.0)
            if math.isfinite(present):
                differs = dated and abs(time - present) > 0.02 * years_a_unit * np.ptp(ages) + 0.01
                conflict = f"By the tips' own dates, the axis would end at {time:.2f}."
                time, remark = present, conflict if differs else ""
            in_years = bool(dated) or math.isfinite(present)
            if remark:
                notes.append(remark)
            if not in_years and wanted == "auto" and np.median(ages) > _OUT_OF_LINE * depth:
                notes.append(
                    "The tips are not all of one time, so the axis takes the farthest as present."
                )
        times |= {name: time - years_a_unit * age for name, age in zip(names, ages) if name}
        yield (clock := _Clock(row, time, years_a_unit / scale, in_years))


def _rows_of(mesh: MorphMesh) -> list[tuple[TipRow, bool]]:
    """Find each drawing's tips, and whether it only adds to the one before or takes from it.

    Such drawings have their shared tips at the same depths. They get the edge of the farthest.
    """
    rows, goes_on, before = [], [], dict[str, float]()
    stops = stops_in(mesh)
    for number, drawing in enumerate(mesh.drawings):
        points, is_flat = drawing.points @ (1, 1j, 0), not np.ptp(drawing.points[:, 2])
        row = tip_row(points, drawing.paths, mesh.triangles_at(number), is_flat)
        rows.append(row._replace(edge=float(row.depths.max())))  # a triangle's corners go farther
        depths = {drawing.tree.names[tip]: depth for tip, depth in zip(row.tips, row.depths)}
        shifts = [
            abs(depths[name] - before[name]) for name in depths.keys() & before.keys() if name
        ]
        is_alike = row.shape == "line" and stops[number].scale == stops[number - 1].scale
        is_alike = is_alike and bool(shifts) and depths.keys() != before.keys()
        goes_on.append(is_alike and bool(np.median(shifts) <= _IN_PLACE * mesh.extent))
        before = depths
    for number in range(len(rows) - 1, 0, -1):
        if goes_on[number]:
            edge = max(rows[number].edge, rows[number - 1].edge)
            rows[number - 1] = rows[number - 1]._replace(edge=edge)
    return list(zip(rows, goes_on))


def _from_dates(
    tree: Tree, row: TipRow, ages: Floats, depth: float
) -> tuple[tuple[float, float] | None, str]:
    """Find the year at the edge and the years in a unit of length, if dates fit; and a remark."""
    remark = ""
    for source, years in _dates(tree, row):
        dated = np.isfinite(years)
        if 2 * dated.sum() < len(years):
            continue
        spread = float(np.ptp(years[dated]))
        for years_a_unit in _YEARS_A_UNIT:
            latest = years[dated] + years_a_unit * ages[dated]
            allowed = _OUT_OF_LINE * (spread or years_a_unit * depth) + _vagueness(years[dated])
            is_in_line = np.median(abs(latest - np.median(latest))) <= allowed
            if is_in_line and years_a_unit * np.ptp(ages[dated]) >= 0.5 * spread:
                found = float(np.median(latest)), years_a_unit
                return found, f"The axis takes its years from {source}."
        remark = remark or f"The branch lengths do not fit {source}, so the axis has no years."
    return None, remark


def _vagueness(years: Floats) -> float:
    """Tell how far a tip may be from its date, if only its year is known."""
    return 0.0 if (years % 1).any() else 0.5


def _dates(tree: Tree, row: TipRow) -> Iterator[tuple[str, Floats]]:
    """Yield each source that may have the tips' dates, in words, and their years."""
    for name in filter(is_about_time, tree.attributes):
        texts = texts_in(tree, name) or []
        yield f"the column {name!r}", np.array([_year(texts[tip]) for tip in row.tips])
    endings = (_ENDING.search(tree.names[tip]) for tip in row.tips)
    yield "the dates in the tips' names", np.array([_year(e[1] if e else "") for e in endings])


def _year(text: str) -> float:
    return number if math.isfinite(number := optional_number(text)) else year_of(text)


def _axis(clock: _Clock, drawn: Floats, around: Floats, aspect: float) -> Ruler:
    """Shape an axis: beside a line of tips, or through the gap in a circle of them."""
    row, size = clock.row, ruler_size(around, aspect)
    text, line, points = TEXT * size, LINE * size, around @ (1, 1j, 0)
    start = float(row.depth_of(drawn @ (1, 1j, 0)).min())
    if row.shape == "circle":
        along = -np.exp(0.5j * (row.places[0] + row.places[-1]))
    else:
        along = np.exp(1j * row.bearings[0])
    out = max((1j * along, -1j * along), key=lambda way: -way.imag - 0.5 * way.real)
    if row.shape == "line":
        origin = out * ((points / out).real.max() + 0.9 * text)
    else:  # it keeps to one side of the gap, and leaves the other to its numbers
        gap = min(np.pi - (row.places[-1] - row.places[0]) / 2, 0.3)
        turn = np.exp(-0.5j * gap * (out / along).imag)
        origin, along, out, text = row.centre, along * turn, out * turn, 0.8 * text

    depths, texts = _ticks(clock, start, text, along)
    bars = [(start - line / 2, row.edge + line / 2, -line / 2, line / 2)]
    bars += [(depth - line / 2, depth + line / 2, 0, 0.3 * text) for depth in depths]
    corners = [[origin + x * along + y * out for x, y in _corners(*bar)] for bar in bars]
    halves = text * estimated_sizes(texts, "label") @ (0.5, 0.5j)
    reach = abs(out.real) * halves.real + abs(out.imag) * 0.5 * CAPITALS * text
    centres = origin + depths * along + (0.55 * text + reach) * out
    if row.shape == "circle":  # near the centre, the gap is too narrow for a number
        has_room = (depths - halves.real) * np.tan(1.5 * gap) > 1.4 * text
        texts, centres = [t for t, keep in zip(texts, has_room) if keep], centres[has_room]
        halves = halves[has_room]
    if not clock.in_years:
        title = "Time before the present"
        half = text * estimated_sizes([title], "label")[0] @ (0.5, 0.5j)
        at = origin + (start + row.edge) / 2 * along + 2.2 * text * out
        if row.shape == "circle" or abs(out.imag) < 0.9:
            at = complex(points.real.min() + half.real, points.imag.min() - 1.2 * text)
        texts, centres, halves = [*texts, title], np.append(centres, at), np.append(halves, half)
    starts, height = centres - halves.real - 0.5j * CAPITALS * text, drawn[0, 2]
    return Ruler(_in_space(np.array(corners), height), texts, _in_space(starts, height), text)


def _ticks(clock: _Clock, start: float, text: float, along: complex) -> tuple[Floats, list[str]]:
    """Pick as many round times as have room for their numbers, and give their depths."""
    low, high = clock.time_at(np.array([start, clock.row.edge])).tolist()
    for most in range(8, 1, -1):
        if clock.in_years:
            times, texts = round_dates(low, high, most)
        else:
            ages, texts = round_values(-high, -low, most)
            times = -ages
        depths = clock.row.edge + (times - clock.time) / clock.pace
        widest = estimated_sizes(texts, "label")[:, 0].max(initial=0) * abs(along.real) + 1.2
        if (abs(np.diff(depths)) > text * widest).all():
            break
    return depths, texts


def _corners(left: float, right: float, low: float, high: float) -> list[tuple[float, float]]:
    return [(left, low), (right, low), (right, high), (left, high)]


def _in_space(points: Floats, height: float) -> Floats:
    return np.stack([points.real, points.imag, np.full(points.shape, height)], axis=-1)
