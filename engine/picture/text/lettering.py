"""All the text in each drawing, as it rests: names, supports and clade bars, with the margin."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.errors import counted
from ..data.clades import Clade
from ..data.columns import column_at_stops
from ..data.margin import Bar, Margin, Pieces
from ..data.tip_rows import tip_row
from ..measuring import Measure, halves_of
from ..mesh import MorphMesh, StopDrawing, is_series, stops_in
from ..style import THEMES, Style
from ..wording import in_two_lines, names_in
from .nodes import Nodes
from .placement import FEW, Poses, place
from .seen import SeenDrawing
from .supports import place_supports, supports_at_stops

_OF_MANY = 40  # labels in a large tree
_ENOUGH = 8  # named clades, for a large tree to need no sample of its tips
_HARD_TO_READ, _BAR_TEXT = 0.016, 0.026  # of the picture's height; the latter at least


class Text(NamedTuple):
    """A text at one of the morph's vertices. Its `kind` is "name", "node", "support" or "bar"."""

    vertex: int
    text: str
    kind: str
    is_italic: bool = False


class Lettering(NamedTuple):
    """The `texts` in one drawing, with a column of `poses` and the `halves` of each.

    `tracks` are the pieces of its margin, and `bounds` are points in space around all of it.
    """

    texts: list[Text]
    poses: Floats
    halves: Floats
    tracks: dict[str, Pieces]
    bounds: Floats


class _Names(NamedTuple):
    """The names that have room in a drawing. `legibility` is their size in the picture."""

    vertices: Ints
    texts: list[str]
    poses: Floats
    halves: Floats
    legibility: float = np.inf


def names_at_stops(mesh: MorphMesh, style: Style) -> list[dict[int, str]]:
    """Map the vertices of each drawing that may get a label to its text, in order of importance."""
    drawings, names = mesh.drawings, list[dict[int, str]]()
    others = column_at_stops(drawings, style.label_by, "label_by") if style.label_by else None
    with_keys = is_series(mesh) or style.nodes in ("discs", "boxes")
    for number, drawing in enumerate(drawings):
        if style.labels is not None and style.labels <= 0:
            names.append({})
        elif number and drawing.tree is drawings[number - 1].tree:
            names.append(names[-1])
        else:
            instead = others[number] if others else None
            names.append(names_in(drawing, with_keys, _stressed(mesh, number), instead))
    return names


class Letterer:
    """Places the text of a morph's drawings, which are `seen` so and have these `names`."""

    def __init__(
        self,
        mesh: MorphMesh,
        style: Style,
        seen: Sequence[SeenDrawing],
        names: Sequence[dict[int, str]],
        nodes: Nodes | None,
        measure: Measure,
    ) -> None:
        self._mesh, self._style, self._seen, self._names = mesh, style, list(seen), list(names)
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
            if self._nodes:
                plates = self._nodes.plates(self._halves(list(self._names[number].values())))
                bead = self._nodes.sizes[number] * plates.real.max(initial=0)
            margin = Margin(row, seen.height_with(seen.frame), bead, strips[number], marks, halves)
            if strips[number] or margin.has_bars:
                self._seen[number] = seen.with_obstacles(margin.obstacles(seen.points, bead))
                self._margins[number] = margin
            if margin.has_bars and not self._nodes:
                needless = {clade.tops[number] for clade in clades}
                if len(row.tips) > FEW and not self._style.labels:  # bars do better than a sample
                    needless |= {*row.tips[_stressed(self._mesh, number)[row.tips] < 2].tolist()}
                names = self._names[number].items()
                self._names[number] = {v: text for v, text in names if v not in needless}
            if clades and row.shape == "scattered":
                notes.append("Clade bars show only where the tips stand in a line or a circle.")

    def letterings(self, notes: list[str]) -> list[Lettering]:
        """Place all text of each drawing."""
        mesh, numbers, least = self._mesh, range(len(self._seen)), self._style.support
        placed = [self._placed_names(number, str) for number in numbers]
        texts = {text for names in self._names for text in names.values()}
        may_narrow = len(texts) <= 2 * FEW and texts != set(map(in_two_lines, texts))
        if may_narrow and min(names.legibility for names in placed) < _HARD_TO_READ:
            narrow = [self._placed_names(number, in_two_lines) for number in numbers]
            placed = min(placed, narrow, key=lambda rows: sum(1 / row.legibility for row in rows))
        if is_series(mesh):
            # A smaller label lies within the larger, so all can take the least size.
            size = min(names.poses[3].max() if names.texts else np.inf for names in placed)
            for names in placed:
                names.poses[3] = names.poses[3].clip(0, size)
        supports = [] if least is None else supports_at_stops(mesh.drawings, least, notes)
        done = [self._finished(n, placed[n], supports[n] if supports else {}) for n in numbers]
        shown = ([text.kind for text in lettering.texts].count("support") for lettering in done)
        if missing := max((len(row) - count for row, count in zip(supports, shown)), default=0):
            notes.append(
                f"Left out {counted(missing, 'support value')} for lack of room, in the most "
                "crowded drawing. Give a higher threshold, or zoom in."
            )
        return done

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
        return is_tip & (self._style.italic and not self._nodes)

    def _placed_names(self, number: int, reworded: Callable[[str], str]) -> _Names:
        named, drawing = self._names[number], self._mesh.drawings[number]
        vertices = np.array(list(named), dtype=int)
        if self._nodes or not named:
            sizes = self._nodes.sizes[number] if self._nodes else 0.0
            centred, texts = np.outer((0, 0, 0, sizes), np.ones(len(named))), list(named.values())
            return _Names(vertices, texts, centred, self._halves(texts))
        stressed = _stressed(self._mesh, number)
        vertices, most = _worth_naming(drawing, vertices, stressed, self._style.labels)
        texts = [reworded(named[vertex]) for vertex in vertices.tolist()]
        halves = self._halves(texts, self._is_italic(number, vertices))
        size, poses, fits = place(self._seen[number], vertices, halves, most, self._margins[number])
        texts = [text for text, has_room in zip(texts, fits) if has_room]
        return _Names(vertices[fits], texts, np.array(poses)[:, fits], halves[fits], size)

    def _finished(self, number: int, names: _Names, supports: dict[int, str]) -> Lettering:
        """Add the supports and the bars to a drawing's names."""
        drawing, seen = self._mesh.drawings[number], self._seen[number]
        kind = "node" if self._nodes else "name"
        rows = zip(names.vertices.tolist(), names.texts, self._is_italic(number, names.vertices))
        texts = [Text(vertex, text, kind, bool(is_italic)) for vertex, text, is_italic in rows]
        poses, halves = [names.poses], [names.halves]
        outer = self._nodes.plates(names.halves) if self._nodes else names.halves
        boxes = Poses(*names.poses).boxes(seen.points[names.vertices], outer, bool(self._nodes))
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
        texts = [text._replace(vertex=int(drawing.vertices[text.vertex])) for text in texts]
        return Lettering(texts, np.hstack(poses), np.concatenate(halves), tracks, bounds)

    def _tip_for(self, bar: Bar, margin: Margin, drawing: StopDrawing) -> int:
        """Pick the tip that a bar's text goes with: the same as before, while that is beside it."""
        tips, known = margin.row.tips[bar.first : bar.last + 1], self._bar_tips[bar.clade]
        same = tips[np.isin(drawing.vertices[tips], known)]
        tip = int(same[0] if len(same) else margin.row.tips[bar.middle])
        known.append(int(drawing.vertices[tip]))
        return tip


def _stressed(mesh: MorphMesh, number: int) -> Ints:
    """Rank a drawing's vertices: 2 for a triangle's label, 1 for what is highlighted, else 0."""
    vertices = mesh.drawings[number].vertices
    ranks = 1 * np.isin(vertices, stops_in(mesh)[number].view.highlighted or ())
    ranks[mesh.triangles_at(number)[:, 2]] = 2
    return ranks


def _worth_naming(
    drawing: StopDrawing, named: Ints, stressed: Ints, most: int | None
) -> tuple[Ints, int]:
    """Pick the vertices to try labels on, and how many of them to show at most."""
    if most or (drawing.paths.size == 1).sum() <= FEW:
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
