"""What colour each vertex and edge gets, in sRGB, and the legends that explain it."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...formats.tables.data_sheet import column_key, texts_in
from ...model.decomposition import Decomposition, decompose
from ..bends import lower_ends, vertices_below_bends
from ..data.columns import ColorScale, Legend, color_scale, column_at_stops
from ..mesh import MorphMesh, for_each_tree, is_series, stops_in
from ..style import COLORINGS, GREY, THEMES, Style, Theme
from ..timing import Timing
from .fade import Fade, at_both_ends, fade_frames
from .highlights import Highlighting, highlighting
from .structure import by_change, by_structure, kept_from_the_first

_FILL = 0.7  # how strong the colour within a triangle is
_PLAIN, _PAPER = 0.8, 0.05  # how much ink is in a plain line, and in a plain disc


class Colors(NamedTuple):
    """The last colours of the mesh's vertices and edges, and the `fades` that lead to those.

    `is_muted` is by stop and morph's vertex. `strips` has, for each stop, the colours of its
    drawing's vertices in each strip.
    """

    vertices: Floats
    edges: Floats
    fades: list[Fade]
    is_muted: Bools
    legends: list[Legend]
    strips: list[list[Floats]]


def colors_for(
    mesh: MorphMesh, style: Style, timing: Timing, has_nodes: bool, notes: list[str]
) -> Colors:
    """Colour the tree and its strips as the style asks, and grey out all but what it highlights."""
    theme, names = THEMES[style.theme], _colorings(mesh, style, has_nodes, notes)
    columns = _Columns(mesh, theme, [*style.strips, *({*names} - {*COLORINGS})])
    legends, stress = _legends(columns, names, style.strips), highlighting(mesh, style, theme)
    at_stops = partial(_at_stops, mesh, names, columns, stress, theme, has_nodes)
    if mesh.changing:
        ends = _at_ends_of_legs(mesh, names, at_stops, stress, theme, legends)
        (vertices_before, vertices), (edges_before, edges) = ends
        sizes = np.ones(len(vertices))
        fades = [Fade(fade_frames(mesh, timing), sizes, vertices_before, edges_before)]
        if not mesh.talk and all(np.array_equal(*both) for both in ends):  # a talk's sizes fade too
            fades = []
    else:
        vertices, edges, fades = _of_one_tree(mesh, timing, *at_stops())
    strips = [[columns.colors(name, n) for name in style.strips] for n in range(len(names))]
    return Colors(vertices, edges, fades, stress.is_muted, legends, strips)


class _Columns:
    """The columns that a picture shows in colour. Each gets a palette of its own."""

    def __init__(self, mesh: MorphMesh, theme: Theme, names: list[str]) -> None:
        self._mesh, self._theme = mesh, theme
        self._is_alone = len(set(map(column_key, names))) == 1
        self._texts: dict[str, list[list[str]]] = {}
        self._scales: dict[str, ColorScale] = {}

    def scale(self, name: str, option: str) -> ColorScale:
        if (key := column_key(name)) not in self._scales:
            texts = self._texts[key] = column_at_stops(self._mesh.drawings, name, option)
            self._scales[key] = color_scale(
                name, texts, self._theme, self._scales.values(), self._is_alone
            )
        return self._scales[key]

    def colors(self, name: str, number: int, mixed: Floats | float = np.nan) -> Floats:
        """Colour the vertices of the drawing with this number, with NaN where there is no value.

        A triangle gets the colour that all tips within it have, or else the colour `mixed`.
        """
        scale, texts = self._scales[column_key(name)], self._texts[column_key(name)]
        colors, stop = scale.colors(texts[number]), stops_in(self._mesh)[number]
        if stop.view.triangles:
            whole, paths = texts_in(stop.tree, name) or [""] * len(stop.tree), decompose(stop.tree)
            apexes = stop.own_vertices(np.array([row[0] for row in stop.view.triangles.values()]))
            for apex, corners in zip(apexes, self._mesh.triangles_at(number)):
                place = paths.rank - paths.rank[apex]
                tips = np.flatnonzero((place >= 0) & (place < paths.size[apex]) & (paths.size == 1))
                found = list({whole[tip] for tip in tips.tolist()})
                colors[corners[1:]] = np.nan
                colors[corners[2]] = scale.colors(found)[0] if len(found) == 1 else mixed
        return colors


def _colorings(mesh: MorphMesh, style: Style, has_nodes: bool, notes: list[str]) -> list[str]:
    """Name what the colours show at each stop. Paths give way to colours that mean something."""
    usual = style.color_by
    if usual == "change" and not mesh.changing:
        notes.append("The tree does not change, so it is coloured by path.")
        usual = "path"
    elif usual == "path" and (has_nodes or style.strips):
        usual = "file" if has_nodes else "none"
    return [stop.view.color_by or usual for stop in stops_in(mesh)]


def _legends(columns: _Columns, names: list[str], strips: tuple[str, ...]) -> list[Legend]:
    """Explain each column that colours the tree, and then each strip."""
    legends = [
        columns.scale(name, "color_by").legend._replace(stops=_where(names, name))
        for name in dict.fromkeys(names)
        if name not in COLORINGS and column_key(name) not in map(column_key, strips)
    ]
    for number, name in enumerate(strips, 1):
        legend = columns.scale(name, "strips").legend
        title = f"Strip {number}, {legend.title}" if len(strips) > 1 else legend.title
        legends.append(legend._replace(title=title))
    return legends


def _where(names: list[str], name: str) -> list[int] | None:
    numbers = [number for number, other in enumerate(names) if other == name]
    return numbers if len(numbers) < len(names) else None


def _at_stops(
    mesh: MorphMesh,
    names: list[str],
    columns: _Columns,
    stress: Highlighting,
    theme: Theme,
    has_nodes: bool,
) -> tuple[list[Floats], list[Floats]]:
    """Colour each drawing by itself: the edge above each vertex, and the vertex."""
    structural = {name: by_structure(mesh, name, theme) for name in {"path", "depth"} & {*names}}
    belows = for_each_tree(mesh.drawings, lambda d: vertices_below_bends(d.tree, d.paths))
    lines, beads, of_triangles = [], [], dict[tuple[str, str], Floats]()
    for number, (drawing, name, below) in enumerate(zip(mesh.drawings, names, belows)):
        tree, given = drawing.tree, np.full((len(drawing.tree), 3), np.nan)
        if name in structural:
            given = structural[name][number, drawing.vertices]
        elif name not in COLORINGS:
            given = columns.colors(name, number, GREY)
            given = given if has_nodes else _passed_up(given, drawing.paths)
        elif name == "file" and tree.colors is not None:
            given = tree.colors
        is_plain = name == "none" or (has_nodes and name not in structural)
        usual = theme.faint(_PLAIN) if is_plain else GREY
        colors = np.where(np.isnan(given) | is_plain, usual, given)
        triangles = mesh.triangles_at(number)
        for key, corners in zip(stops_in(mesh)[number].view.triangles, triangles):
            colors[corners] = of_triangles.setdefault((name, key), colors[corners[0]].copy())
        colors = stress.over(colors, (number, drawing.vertices))
        # A triangle's middle edge hides in its fill.
        colors[triangles[:, 2]] = _FILL * colors[triangles[:, 2]] + (1 - _FILL) * theme.ground
        lines.append(colors[below])
        beads.append(lines[-1].copy())
        if has_nodes:
            is_node = np.array(list(map(bool, tree.names)))
            paper = np.where(np.isnan(given), theme.faint(_PAPER), given)
            beads[-1][is_node] = stress.over(paper, (number, drawing.vertices))[is_node]
    return lines, beads


def _of_one_tree(
    mesh: MorphMesh, timing: Timing, lines: list[Floats], beads: list[Floats]
) -> tuple[Floats, Floats, list[Fade]]:
    """Give a tree that does not change its last colours, and a fade for each leg that has any."""
    ends = for_each_tree(mesh.drawings, lambda drawing: lower_ends(drawing.tree, drawing.paths))
    # Colours by structure are those of the first drawing, wherever the root goes.
    edges = [c[ends[0] if np.array_equal(c, lines[0]) else lower] for c, lower in zip(lines, ends)]
    fades, count = [], len(beads[0])
    for leg, ((_, leaves), (arrives, _)) in enumerate(pairwise(timing.holds(mesh.morph.stops))):
        if not all(np.array_equal(colors[leg], colors[leg + 1]) for colors in (beads, edges)):
            frames = np.tile([float(leaves), max(arrives, leaves + 1)], (count, 1))
            fades.append(Fade(frames, np.ones(count), beads[leg], edges[leg]))
    return beads[-1], edges[-1], fades


def _at_ends_of_legs(
    mesh: MorphMesh,
    names: list[str],
    at_stops: Callable[[], tuple[list[Floats], list[Floats]]],
    stress: Highlighting,
    theme: Theme,
    legends: list[Legend],
) -> tuple[Floats, Floats]:
    """Colour a changing tree's vertices and edges, each at its leg's start and end.

    Colours by change hold for a whole leg, and so do those by structure in a series.
    """
    # What is there in a leg is in the drawing at its start or its end, and so is known by its end.
    ends = mesh.legs + 1
    is_by_leg = np.isin(names, ["change", "path", "depth"] if is_series(mesh) else ["change"])[ends]
    vertices, edges = np.empty((2, len(mesh.origins), 3)), np.empty((2, len(mesh.edges), 3))
    if not is_by_leg.all():
        vertices, edges = at_both_ends(mesh, *at_stops())
    if is_by_leg.any():
        lower = _coloring_ends(mesh)
        if "change" in names:
            of_vertices, of_edges, entries = by_change(mesh)
            legends.insert(0, Legend("", entries, _where(names, "change")))
        else:
            of_vertices = by_structure(mesh, names[0], theme)[ends, mesh.origins]
            of_vertices = np.where(np.isnan(of_vertices), GREY, of_vertices)
            of_edges = of_vertices[lower]
        of_vertices = stress.over(of_vertices, (ends, mesh.origins))
        of_edges = stress.over(of_edges, (ends[lower], mesh.origins[lower]))
        vertices[:, is_by_leg] = of_vertices[is_by_leg]
        edges[:, is_by_leg[lower]] = of_edges[is_by_leg[lower]]
    return vertices, edges


def _coloring_ends(mesh: MorphMesh) -> Ints:
    """Find the end whose colour each edge of a changing tree takes: at first, the lower one."""
    assert mesh.changing
    lower, spans = np.full(len(mesh.morph.edges), -1), mesh.changing.spans
    for drawing in reversed(mesh.drawings):
        is_there = (spans[:, 0] <= drawing.stop) & (drawing.stop <= spans[:, 1])
        lower[is_there] = drawing.vertices[lower_ends(drawing.tree, drawing.paths)]
    shares = [d.paths.depth[:, None] / max(d.paths.depth.max(), 1) for d in mesh.drawings]
    depths = kept_from_the_first(mesh, shares)[mesh.legs + 1, mesh.origins, 0]
    (a, b), lower = mesh.edges.T, lower[mesh.edge_origins]
    return np.where(np.where(lower < 0, depths[a] > depths[b], lower == mesh.origins[a]), a, b)


def _passed_up(colors: Floats, paths: Decomposition) -> Floats:
    """Give a vertex without a colour the one that all coloured vertices below it agree on."""
    walk = np.argsort(paths.rank)
    valued = np.flatnonzero(~np.isnan(colors[walk, 0]))
    if not len(valued):
        return colors
    runs = np.cumsum([0, *np.diff(colors[walk[valued]], axis=0).any(axis=1)])
    first, end = np.searchsorted(valued, [paths.rank, paths.rank + paths.size])
    agree = (first < end) & (runs[first.clip(0, len(runs) - 1)] == runs[end - 1])
    takes_it = agree & np.isnan(colors[:, 0])
    return np.where(takes_it[:, None], colors[walk[valued[end - 1]]], colors)
