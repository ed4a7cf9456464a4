"""All the text in each drawing, as it rests: names, supports and clade bars, with the margin."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.errors import counted, listed
from ...base.measuring import Measure, halves_of
from ...base.wording import in_lines, in_one_line, in_two_lines, shortened
from ...model.canvas import FEW, MOST_LISTED, MOST_NAMES, longest_name
from ..data.clades import Clade
from ..data.margin import Bar, Margin, Pieces
from ..data.tip_rows import tip_row
from ..mesh import MorphMesh, StopDrawing, is_series, stops_in
from ..style import THEMES, Style
from .names import Named, stress_of
from .nodes import Nodes
from .placement import Wanted, place
from .poses import Poses
from .rows import rows_in
from .seen import SeenDrawing
from .supports import place_supports, supports_at_stops

_OF_MANY = 40  # labels in a large tree
_ENOUGH = 8  # named clades, for a large tree to need no sample of its tips
_HARD_TO_READ, _BAR_TEXT = 0.016, 0.026  # of the picture's height; the latter at least
_FEW_ROWS = 6  # so few need not fill the frame's height
_FOR_A_WIDER_FRAME = (
    "The tree was laid out for a wider frame, so it is small in this one. Plan it again for this "
    "shape: with --size, or in Python with a Canvas."
)


class Text(NamedTuple):
    """A text at one of the morph's vertices. Its `kind` is "name", "node", "support" or "bar"."""

    vertex: int
    text: str
    kind: str
    is_italic: bool = False


class Lettering(NamedTuple):
    """The `texts` in one drawing, with a column of `poses` and the `halves` of each.

    `tracks` are the pieces of its margin, and `bounds` are points in space around all of it.
    A picture that holds those has this `height`. `leads` has the part of each text's gap that only
    leads from its tip to the edge of the drawing.
    """

    texts: list[Text]
    poses: Floats
    halves: Floats
    tracks: dict[str, Pieces]
    bounds: Floats
    height: float
    leads: Floats


class _Names(NamedTuple):
    """The names that have room in a drawing. `legibility` is their size in the picture."""

    vertices: Ints
    texts: list[str]
    poses: Floats
    halves: Floats
    legibility: float = np.inf


class Letterer:
    """Places the text of a morph's drawings, which are `seen` so and have these `names`."""

    def __init__(
        self,
        mesh: MorphMesh,
        style: Style,
        seen: Sequence[SeenDrawing],
        names: Sequence[Named],
        nodes: Nodes | None,
        measure: Measure,
    ) -> None:
        self._mesh, self._style, self._seen = mesh, style, list(seen)
        self._names, self._counts = [row.texts for row in names], [row.total for row in names]
        self._rows = [rows_in(mesh, number, view) for number, view in enumerate(seen)]
        self._nodes, self._measure = nodes, measure
        self._known: dict[tuple[str, bool], complex] = {}
        self._margins: list[Margin | None] = [None] * len(seen)
        self._clades: Sequence[Clade] = ()
        self._bar_tips: dict[int, list[int]] = defaultdict(list)  # what each clade's text went with

    def add_margins(
        self, strips: Sequence[Sequence[Floats]], clades: Sequence[Clade], notes: list[str]
    ) -> None:
        """Make room for each drawing's `strips` and the bars of the `clades`."""
        self._clades, halves = clades, self._halves([clade.text for clade in clades])
        for number, (drawing, seen) in enumerate(zip(self._mesh.drawings, self._seen)):
            row = tip_row(seen.points, drawing.paths, self._mesh.triangles_at(number), seen.is_flat)
            marks, bead = [clade.tips[number] for clade in clades], seen.beads[row.tips].max()
            if nodes := self._nodes_at(number):
                plates = nodes.plates(self._halves([*map(in_lines, self._names[number].values())]))
                widths = np.zeros(len(seen.points))
                widths[list(self._names[number])] = nodes.sizes[number] * plates.real
                bead = widths.max()
                if row.shape == "scattered":  # each block then lies beside its own plate
                    row, bead = row._replace(depths=-widths[row.tips]), 0.0
            margin = Margin(row, seen.height_with(seen.frame), bead, strips[number], marks, halves)
            if strips[number] or margin.has_bars:
                self._seen[number] = seen.with_obstacles(margin.obstacles(seen.points, bead))
                self._margins[number] = margin
            if margin.has_bars and not nodes:
                needless = {clade.tops[number] for clade in clades}
                self._counts[number] -= len(needless & self._names[number].keys())
                if len(row.tips) > FEW and not self._style.labels:  # bars do better than a sample
                    needless |= {*row.tips[stress_of(self._mesh, number)[row.tips] < 2].tolist()}
                names = self._names[number].items()
                self._names[number] = {v: text for v, text in names if v not in needless}
            if clades and row.shape == "scattered":
                notes.append("Clade bars show only where the tips stand in a line or a circle.")

    def letterings(self, notes: list[str]) -> list[Lettering]:
        """Place all text of each drawing."""
        mesh, numbers, least = self._mesh, range(len(self._seen)), self._style.support
        placed = self._names_in_rows(notes) if any(self._rows) else self._wrapped_names()
        if is_series(mesh):
            # A smaller label lies within the larger, so all can take the least size.
            size = min(names.poses[3].max() if names.texts else np.inf for names in placed)
            for names in placed:
                names.poses[3] = names.poses[3].clip(0, size)
        notes += self._notes_on_missing_names(placed)
        if any(map(self._is_for_a_wider_frame, numbers)):
            notes.append(_FOR_A_WIDER_FRAME)
        supports = [] if least is None else supports_at_stops(mesh.drawings, least, notes)
        done = [self._finished(n, placed[n], supports[n] if supports else {}) for n in numbers]
        shown = ([text.kind for text in lettering.texts].count("support") for lettering in done)
        if missing := max((len(row) - count for row, count in zip(supports, shown)), default=0):
            notes.append(
                f"Left out {counted(missing, 'support value')} for lack of room, in the most "
                "crowded drawing. Give a higher threshold, or zoom in."
            )
        return done

    def _names_in_rows(self, notes: list[str]) -> list[_Names]:
        """Place names that stand in rows in some drawing. They keep to one line throughout."""
        numbers = range(len(self._seen))
        beside = (self._names[n] for n in numbers if not self._nodes_at(n))
        lines = {text: in_one_line(text) for names in beside for text in names.values()}
        short = shortened(lines.values(), longest_name(self._seen[0].aspect), self._measure)
        placed = [self._placed_names(n, lambda t: short.get(lines[t], lines[t])) for n in numbers]
        shown = {text for names in placed for text in names.texts}
        if cut := [repr(text) for text in short.values() if text in shown]:
            notes.append(
                f"Shortened {counted(len(cut), 'long name')} in the middle, to {listed(cut, 2)}."
            )
        return placed

    def _wrapped_names(self) -> list[_Names]:
        """Place the names, in two lines each if that makes them easier to read."""
        numbers = range(len(self._seen))
        placed = [self._placed_names(number, in_lines) for number in numbers]
        texts = {in_lines(text) for names in self._names for text in names.values()}
        may_narrow = len(texts) <= 2 * FEW and texts != set(map(in_two_lines, texts))
        if may_narrow and min(names.legibility for names in placed) < _HARD_TO_READ:
            narrow = [self._placed_names(n, lambda t: in_two_lines(in_lines(t))) for n in numbers]
            return min(placed, narrow, key=lambda rows: sum(1 / row.legibility for row in rows))
        return placed

    def _notes_on_missing_names(self, placed: list[_Names]) -> list[str]:
        missing, total = max((n - len(names.texts), n) for n, names in zip(self._counts, placed))
        if missing <= 0:
            return []
        remedy, asked = "Zoom in, or collapse some clades", self._style.labels
        if (asked or FEW) < total <= MOST_NAMES:
            remedy = f"Ask for all with --labels {total}, or zoom in"
        return [f"Left out {missing:,} of {total:,} names, in the most crowded drawing. {remedy}."]

    def _is_for_a_wider_frame(self, number: int) -> bool:
        rows, seen = self._rows[number], self._seen[number]
        is_ours = stops_in(self._mesh)[number].layout and rows and len(rows.vertices) > _FEW_ROWS
        return bool(
            is_ours and np.ptp(seen.frame.real) > 1.4 * seen.aspect * np.ptp(seen.frame.imag)
        )

    def _nodes_at(self, number: int) -> Nodes | None:
        return self._nodes if self._nodes and self._nodes.sizes[number] else None

    def _halves(self, texts: Sequence[str], is_italic: Bools | bool = False) -> Floats:
        """Give half the width and height of texts at size 1, measuring each only once."""
        keys = list(zip(texts, np.broadcast_to(is_italic, len(texts)).tolist()))
        if new := [key for key in dict.fromkeys(keys) if key not in self._known]:
            slants = np.array([is_slanted for _, is_slanted in new])
            self._known |= zip(new, halves_of([text for text, _ in new], slants, self._measure))
        return np.array([self._known[key] for key in keys], dtype=complex)

    def _is_italic(self, number: int, vertices: Ints) -> Bools:
        is_tip = self._mesh.drawings[number].paths.size[vertices] == 1
        is_tip &= ~np.isin(vertices, self._mesh.triangles_at(number))
        return is_tip & (self._style.italic and not self._nodes_at(number))

    def _placed_names(self, number: int, reworded: Callable[[str], str]) -> _Names:
        named, drawing = self._names[number], self._mesh.drawings[number]
        vertices = np.array(list(named), dtype=int)
        if (nodes := self._nodes_at(number)) or not named:
            centred = np.outer((0, 0, 0, nodes.sizes[number] if nodes else 0), np.ones(len(named)))
            texts = list(map(in_lines, named.values()))
            return _Names(vertices, texts, centred, self._halves(texts))
        stressed = stress_of(self._mesh, number)
        tips = int((drawing.paths.size == 1).sum()) - 2 * len(self._mesh.triangles_at(number))
        asked = self._style.labels
        if stops_in(self._mesh)[number].layout == "indented" and len(named) <= MOST_LISTED:
            asked = asked or len(named)
        vertices, most = _worth_naming(drawing, vertices, stressed, asked, tips)
        texts = [reworded(named[vertex]) for vertex in vertices.tolist()]
        halves = self._halves(texts, self._is_italic(number, vertices))
        seen, margin, rows = self._seen[number], self._margins[number], self._rows[number]
        wanted = Wanted(most, tips, is_asked=bool(asked))
        size, poses, fits = place(seen, vertices, halves, wanted, margin, rows)
        texts = [text for text, has_room in zip(texts, fits) if has_room]
        return _Names(vertices[fits], texts, np.array(poses)[:, fits], halves[fits], size)

    def _finished(self, number: int, names: _Names, supports: dict[int, str]) -> Lettering:
        """Add the supports and the bars to a drawing's names."""
        drawing, seen = self._mesh.drawings[number], self._seen[number]
        nodes = self._nodes_at(number)
        kind = "node" if nodes else "name"
        rows = zip(names.vertices.tolist(), names.texts, self._is_italic(number, names.vertices))
        texts = [Text(vertex, text, kind, bool(is_italic)) for vertex, text, is_italic in rows]
        poses, halves = [names.poses], [names.halves]
        outer = nodes.plates(names.halves) if nodes else names.halves
        boxes = Poses(*names.poses).boxes(seen.points[names.vertices], outer, bool(nodes))
        height, tracks, more = seen.height_with(seen.frame), {}, np.zeros(0, dtype=complex)
        size = float(names.poses[3].max(initial=0)) or _BAR_TEXT * height
        corners = boxes.corners()
        if supports:
            vertices, sizes = np.array(list(supports)), self._halves(list(supports.values()))
            crowded, has_elbows = seen.with_obstacles(boxes), bool(drawing.tree.bends.any())
            found, fits = place_supports(crowded, vertices, sizes, size, has_elbows)
            texts += [Text(v, supports[v], "support") for v in vertices[fits].tolist()]
            poses.append(np.array(found)[:, fits])
            halves.append(sizes[fits])
            more = found.boxes(seen.points[vertices], sizes).take(fits).corners().ravel()
        if margin := self._margins[number]:
            size, theme = max(size, _BAR_TEXT * height), THEMES[self._style.theme]
            bars = margin.bars(corners.ravel(), size)
            tracks = dict(margin.pieces(bars, size, theme.faint(0.8), theme.faint(0.22)))
            more = np.append(more, margin.outline(corners.ravel(), size))
            for bar in (bar for bar in bars if bar.has_text and self._clades[bar.clade].text):
                tip, text = self._tip_for(bar, margin, drawing), self._clades[bar.clade].text
                offset = bar.centre - seen.points[tip]
                texts.append(Text(tip, text, "bar"))
                poses.append(np.array([[np.angle(offset)], [bar.heading], [abs(offset)], [size]]))
                halves.append(self._halves([text]))
        bounds = _bounds(drawing, seen, names.vertices, corners, more)
        leads = np.zeros(len(seen.points))
        if margin and margin.row.shape != "scattered":
            leads[margin.row.tips] = margin.row.edge - margin.row.depths
        in_margin = ("bar", "name") if self._style.strips else ("bar",)
        leads = np.array([leads[text.vertex] if text.kind in in_margin else 0 for text in texts])
        texts = [text._replace(vertex=int(drawing.vertices[text.vertex])) for text in texts]
        height = seen.height_with(np.append(corners, more))
        return Lettering(
            texts, np.hstack(poses), np.concatenate(halves), tracks, bounds, height, leads
        )

    def _tip_for(self, bar: Bar, margin: Margin, drawing: StopDrawing) -> int:
        """Pick the tip that a bar's text goes with: the same as before, while that is beside it."""
        tips, known = margin.row.tips[bar.first : bar.last + 1], self._bar_tips[bar.clade]
        same = tips[np.isin(drawing.vertices[tips], known)]
        tip = int(same[0] if len(same) else margin.row.tips[bar.middle])
        known.append(int(drawing.vertices[tip]))
        return tip


def _worth_naming(
    drawing: StopDrawing, named: Ints, stressed: Ints, most: int | None, tips: int
) -> tuple[Ints, int]:
    """Pick the vertices to try labels on, and how many of them to show at most."""
    if most or tips <= FEW:
        return named, most or len(named)
    is_clade, is_stressed = drawing.paths.size[named] > 1, stressed[named] > 0
    if is_clade.sum() < _ENOUGH:
        return named, _OF_MANY
    return named[is_clade | is_stressed], _OF_MANY + min(int(is_stressed.sum()), _OF_MANY)


def _bounds(
    drawing: StopDrawing, seen: SeenDrawing, named: Ints, corners: Floats, more: Floats
) -> Floats:
    """Find which of the names' corners and `more` points go farthest, also to the lower left."""
    anchors = np.r_[np.tile(named, 4), np.full(len(more), drawing.paths.root)].astype(int)
    offsets = (np.append(corners, more) - seen.points[anchors])[:, None]
    points = drawing.points[anchors] + offsets.real * seen.axes[0] + offsets.imag * seen.axes[1]
    across = points @ seen.axes[:2].T
    outward = np.column_stack([across, -across, -across.sum(axis=1)])
    return points[outward.argmax(axis=0)] if len(points) else points
