"""What colour each vertex and edge gets, in sRGB, and the legend that explains it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import InputError
from ..model.changing import ChangingMorph
from ..model.decomposition import Decomposition
from ..model.tree import Tree
from .bends import depths_without_bends, lower_ends, subtree_sizes, vertices_below_bends
from .fade import at_both_ends
from .mesh import MorphMesh, StopDrawing
from .style import COLORINGS, THEMES, Style, Theme, srgb

Legend = list[tuple[str, Floats | None]]  # a heading has no colour
_GREY = srgb("8a90a0")[0]
_FILL = 0.7  # how strong the colour within a triangle is
_CHANGES = ("stays", "moves", "leaves", "arrives")
_CHANGE_COLORS = np.vstack([_GREY, srgb("e69f00 e0457b 2fa8e8")])


class Colors(NamedTuple):
    """The colours of the mesh's vertices and edges. `is_muted` is by stop and morph's vertex.

    In a talk they hold as a leg ends, and `before` has both as it begins.
    """

    vertices: Floats
    edges: Floats
    is_muted: Bools
    legend: Legend
    before: tuple[Floats, Floats] | None = None


def colors_for(mesh: MorphMesh, style: Style, notes: list[str]) -> Colors:
    """Colour the tree as the style asks, and grey out all but what it highlights."""
    theme = THEMES[style.theme]
    if style.color_by == "change" and not mesh.changing:
        notes.append("The tree does not change, so it is coloured by path.")
    given, legend = _from_the_file(mesh.morph.tree, style.color_by, theme)
    states = np.array(list(_states(mesh, style, given)))
    if mesh.talk and style.color_by != "change":
        return _of_talk(mesh, states, theme, legend)
    # What is there in a leg is in the drawing at its start or its end, and so is known by its end.
    state = states[mesh.legs + 1, mesh.origins] if mesh.changing else states[0]
    vertices, is_grey = np.where(np.isnan(state[:, :3]), _GREY, state[:, :3]), state[:, 3] > 0
    lower = _coloring_ends(mesh, state[:, 4])
    edges = vertices[lower]
    if style.color_by == "change" and mesh.changing:
        vertices, edges, legend = _by_change(mesh, mesh.changing)
    vertices[is_grey] = edges[is_grey[lower]] = _muted(theme)
    return Colors(vertices, edges, np.tile(states[-1, :, 3] > 0, (len(mesh.drawings), 1)), legend)


def _muted(theme: Theme) -> Floats:
    return 0.55 * _GREY + 0.45 * theme.ground


def _of_talk(mesh: MorphMesh, states: Floats, theme: Theme, legend: Legend) -> Colors:
    """Colour each stop of a talk by itself, as what is highlighted changes from one to the next."""
    is_muted, of_stops, of_triangles = states[..., 3] > 0, [], dict[str, Floats]()
    for state, drawing, stop, muted in zip(states, mesh.drawings, mesh.talk, is_muted):
        colors = np.where(np.isnan(state[:, :3]), _GREY, state[:, :3])
        if stop.highlighted is not None:
            muted[:] = ~np.isin(np.arange(len(muted)), stop.highlighted)
        for key, (apex, *others) in stop.triangles.items():
            colors[[apex, *others]] = of_triangles.setdefault(key, colors[apex].copy())
            muted[others] = muted[apex if stop.highlighted is None else others[1]]
        colors[muted] = _muted(theme)
        for _, _, middle, _ in stop.triangles.values():  # its edge hides in the fill
            colors[middle] = _FILL * colors[middle] + (1 - _FILL) * theme.ground
        of_stops.append(colors[drawing.vertices[vertices_below_bends(drawing.tree, drawing.paths)]])
    vertices, edges = at_both_ends(mesh, of_stops)
    return Colors(vertices[1], edges[1], is_muted, legend, (vertices[0], edges[0]))


def _states(mesh: MorphMesh, style: Style, given: Floats | None) -> Iterator[Floats]:
    """Yield, after each drawing, each vertex's colour, whether it is muted, and its depth's share.

    A vertex keeps what it got in the first drawing that it was in.
    """
    theme, drawings = THEMES[style.theme], mesh.drawings if mesh.changing else mesh.drawings[:1]
    is_named, turn = np.array(list(map(bool, mesh.morph.tree.names))), 0
    colors, was_there = np.full((len(is_named), 3), np.nan), np.zeros_like(is_named)
    is_muted, depths = np.full(len(colors), bool(style.highlight)), np.zeros(len(colors))
    names = [style.highlight] if isinstance(style.highlight, str) else style.highlight or [""]
    for drawing, *clades in zip(drawings, *(_highlighted(drawings, name) for name in names)):
        vertices, paths = drawing.vertices, drawing.paths
        fresh = _of_drawing(drawing, style.color_by, theme, given)
        colors[~(is_named | was_there)] = np.nan  # an unnamed vertex comes back as another
        was_there = np.isin(np.arange(len(colors)), vertices)
        known, is_new = colors[vertices], np.isnan(colors[vertices, 0])
        if given is None and style.color_by != "depth":  # a path keeps the colour of its tip
            tips, is_tip = np.zeros(len(fresh), dtype=int), paths.size == 1
            tips[paths.head[is_tip]] = np.flatnonzero(is_tip)
            fresh = np.where(np.isnan(known), fresh, known)
            if drawing.stop:  # what arrives stands out
                arrivals = np.flatnonzero(is_new & is_tip)
                fresh[arrivals] = theme.paths[(turn + np.arange(len(arrivals))) % len(theme.paths)]
                turn += len(arrivals)
            fresh = fresh[tips[paths.head]]
        colors[vertices[is_new]] = fresh[is_new]
        is_muted[vertices[is_new]] = ~np.any(clades, axis=0)[is_new]
        depths[vertices[is_new]] = paths.depth[is_new] / max(paths.depth.max(), 1)
        yield np.column_stack([colors, is_muted, depths])


def _coloring_ends(mesh: MorphMesh, depths: Floats) -> Ints:
    """Find the end whose colour each edge takes: the lower one in its first drawing."""
    morph = mesh.morph
    if not mesh.changing:
        return lower_ends(morph.tree, mesh.drawings[0].paths)
    lower, spans = np.full(len(morph.edges), -1), mesh.changing.spans
    for drawing in reversed(mesh.drawings):
        is_there = (spans[:, 0] <= drawing.stop) & (drawing.stop <= spans[:, 1])
        lower[is_there] = drawing.vertices[lower_ends(drawing.tree, drawing.paths)]
    (a, b), lower = mesh.edges.T, lower[mesh.edge_origins]
    return np.where(np.where(lower < 0, depths[a] > depths[b], lower == mesh.origins[a]), a, b)


def _of_drawing(drawing: StopDrawing, color_by: str, theme: Theme, given: Floats | None) -> Floats:
    tree, paths = drawing.tree, drawing.paths
    if color_by == "depth":
        depths = depths_without_bends(tree, paths)
        return _ramp(depths / max(depths.max(), 1), theme)
    if given is None:
        return by_path(paths, subtree_sizes(tree, paths), theme)
    colors = given[drawing.vertices]
    if color_by != "file":
        colors = _passed_up(colors, paths)
    return np.where(np.isnan(colors), _GREY, colors)[vertices_below_bends(tree, paths)]


def _passed_up(colors: Floats, paths: Decomposition) -> Floats:
    """Give a vertex without a colour the one that all coloured vertices below it agree on."""
    walk = np.argsort(paths.rank)
    valued = np.flatnonzero(~np.isnan(colors[walk, 0]))
    if not len(valued):
        return colors
    runs = np.cumsum([0, *np.diff(colors[walk[valued]], axis=0).any(axis=1)])
    first, end = np.searchsorted(valued, [paths.rank, paths.rank + paths.size])
    agree = (first < end) & (runs[first.clip(0, len(runs) - 1)] == runs[end - 1])
    return np.where(
        (agree & np.isnan(colors[:, 0]))[:, None], colors[walk[valued[end - 1]]], colors
    )


def _from_the_file(tree: Tree, color_by: str, theme: Theme) -> tuple[Floats | None, Legend]:
    """Colour by the file's data, with NaN where it is silent. None for the other colourings."""
    if color_by in COLORINGS:
        return tree.colors if color_by == "file" else None, []

    def key(name: str) -> str:
        return "".join(filter(str.isalnum, name.casefold()))

    column = next((v for name, v in tree.attributes.items() if key(name) == key(color_by)), None)
    if column is None:
        choices = ", ".join([*COLORINGS, *list(tree.attributes)[:20]])
        raise InputError(
            f"There is no {color_by!r} to colour by. Choose: {choices}.", options=["color_by"]
        )
    texts = [column.get(name, "") for name in tree.ids]
    counts = Counter(filter(None, texts))
    with suppress(ValueError):
        numbers = np.array([float(text.replace(",", ".") or "nan") for text in texts])
        numbers[np.isinf(numbers)] = np.nan
        if len(np.unique(numbers[~np.isnan(numbers)])) > len(theme.paths):
            low, high = float(np.nanmin(numbers)), float(np.nanmax(numbers))
            values, marks = _round_values(low, high)
            hues = _ramp((values - low) / (high - low), theme)
            legend: Legend = [(f"{color_by}:", None), *zip(marks, hues)]
            return _ramp((numbers - low) / (high - low), theme), legend
    hues = np.vstack([theme.paths, srgb("9a7be0 a0703c")])
    common = sorted(text for text, _ in counts.most_common(len(hues)))
    of_text = {"": np.full(3, np.nan), **dict(zip(common, hues))}
    legend = [(f"{color_by}:", None), *zip(common, hues)]
    legend += [("other", _GREY)] * (len(counts) > len(common))
    return np.array([of_text.get(text, _GREY) for text in texts]), legend


def _round_values(low: float, high: float) -> tuple[Floats, list[str]]:
    """Pick up to seven round numbers in this range, and write them with the digits they need."""
    power = math.floor(math.log10((high / 2 - low / 2) / 3.5))
    step = next(n * 10.0**power for n in (1, 2, 5, 10) if (high - low) / (n * 10.0**power) < 7)
    values = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1) + 0.0
    size = max(abs(low), abs(high))
    if not 1e-4 < size < 1e12:
        return values, [f"{value:.{math.floor(math.log10(size)) - power + 1}g}" for value in values]
    digits, groups = max(-math.floor(math.log10(step) + 1e-9), 0), "," * (size >= 1e4)  # not 2,020
    return values, [f"{value:{groups}.{digits}f}" for value in values]


def _highlighted(drawings: list[StopDrawing], highlight: str) -> list[Bools]:
    """Mark the subtree of the vertex with this name in each drawing, or all if it is empty."""
    clades, errors = [], []
    for drawing in drawings:
        try:
            top = drawing.tree.index(highlight) if highlight else drawing.paths.root
            rank = drawing.paths.rank
            is_below = (rank[top] <= rank) & (rank < rank[top] + drawing.paths.size[top])
            clades.append(is_below[vertices_below_bends(drawing.tree, drawing.paths)])
        except InputError as error:
            clades.append(np.zeros(len(drawing.tree), dtype=bool))
            errors.append(error)
    if len(errors) == len(drawings):
        raise InputError(f"Cannot highlight {highlight!r}. {errors[0]}", options=["highlight"])
    return clades


def _by_change(mesh: MorphMesh, morph: ChangingMorph) -> tuple[Floats, Floats, Legend]:
    """Colour vertices and edges by whether they stay, move, leave or arrive.

    A branch leaves or arrives only with a name. Otherwise it ties a piece to its place, and moves.
    """
    pieces, (a, b) = np.zeros(len(mesh.origins), dtype=int), mesh.edges.T
    for copies, change in zip(mesh.copies, morph.changes):
        pieces[copies[copies >= 0]] = change.piece[copies >= 0]
    vertices, edges = 1 * (pieces > 0), 1 * (np.maximum(pieces[a], pieces[b]) > 0)
    growth = morph.growth[mesh.edge_origins].clip(*mesh.edge_spans.T[..., None])
    for role, times in ((2, growth[:, 2:]), (3, growth[:, :2])):
        changed = np.flatnonzero(times[:, 0] != times[:, 1])
        around: dict[int, list[int]] = defaultdict(list)
        for edge, ends in zip(changed.tolist(), mesh.edges[changed].tolist()):
            for end in ends:
                around[end] += [edge] * bool(pieces[end] < 0)
        edges[changed], vertices[[v for v in around if around[v]]] = 1, 1
        for vertex in (waiting := [v for v in around if around[v] and mesh.is_vertex[v]]):
            for edge in around.pop(vertex, ()):
                vertices[vertex] = edges[edge] = role
                waiting += mesh.edges[edge].tolist()
    hues, used = _CHANGE_COLORS, {*vertices.tolist(), *edges.tolist()}
    return hues[vertices], hues[edges], [e for i, e in enumerate(zip(_CHANGES, hues)) if i in used]


def _ramp(shares: Floats, theme: Theme) -> Floats:
    ramp = theme.depths
    return np.column_stack([np.interp(shares, np.linspace(0, 1, len(ramp)), c) for c in ramp.T])


def by_path(paths: Decomposition, sizes: Floats, theme: Theme) -> Floats:
    """Colour the main pole apart, and each sizeable path unlike the one that it hangs from.

    In a large tree the twigs are a shade of their branch, or all would be confetti.
    """
    hues, count = theme.paths, len(paths.head)
    heads = np.unique(paths.head)
    heads = heads[np.argsort(paths.rank[heads])][1:]
    hue_of, is_twig, turn = {paths.root: -1}, np.zeros(count, dtype=bool), 0
    for head, above, size in zip(
        heads.tolist(), paths.head[paths.parent[heads]].tolist(), sizes[heads].tolist()
    ):
        if size < sizes.max() / 40 and above != paths.root:
            hue_of[head], is_twig[head] = hue_of[above], True
            continue
        turn += turn % len(hues) == hue_of[above]
        hue_of[head] = turn % len(hues)
        turn += 1
    colors = np.vstack([hues, theme.main_pole])[[hue_of[h] for h in paths.head.tolist()]]
    twigs = is_twig[paths.head]
    colors[twigs] = 0.82 * colors[twigs] + 0.18 * theme.ink
    return colors
