"""What colour each vertex and edge gets, in sRGB, and the legend that explains it."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import engine
from ...options import COLORINGS, Style
from ..morph.plot import Plot, Rest
from .corners import lower_ends, own_below, own_depths, own_sizes
from .palette import THEMES, Theme, srgb

Legend = list[tuple[str, Any]]
_GREY = "8a90a0"
_ROLES = {"stays": _GREY, "moves": "e69f00", "leaves": "e0457b", "arrives": "2fa8e8"}


class Colors(NamedTuple):
    """For the mesh. `is_muted` is by the morph's vertices."""

    vertices: NDArray[Any]
    edges: NDArray[Any]
    is_muted: NDArray[Any]
    legend: Legend


def colors_for(plot: Plot, style: Style, notes: list[str]) -> Colors:
    theme, rests = THEMES[style.theme], plot.rests if plot.changing else plot.rests[:1]
    if style.color_by == "change" and not plot.changing:
        notes.append("The tree does not change, so it is coloured by path.")
    given, legend = _given(plot.morph.tree, style.color_by, theme)
    colors = np.full((len(plot.morph.tree), 3), np.nan)
    is_muted, ranks = np.full(len(colors), bool(style.highlight)), np.zeros(len(colors))
    turn, is_named, was_there = (
        0,
        np.array(list(map(bool, plot.morph.tree.names))),
        is_muted & False,
    )
    states = []  # after each drawing
    names = [style.highlight] if isinstance(style.highlight, str) else style.highlight or [""]
    for rest, *clades in zip(rests, *(_clades(rests, name) for name in names)):
        clade = np.any(clades, axis=0)
        own = _of_drawing(rest, style.color_by, theme, given)
        colors[~(is_named | was_there)] = np.nan  # an unnamed vertex comes back as another
        was_there = np.isin(np.arange(len(colors)), rest.vertices)
        known, is_new = colors[rest.vertices], np.isnan(colors[rest.vertices, 0])
        if given is None and style.color_by != "depth":  # a path keeps the colour of its tip
            tips = np.zeros(len(own), dtype=int)
            is_tip = rest.paths.size == 1
            tips[rest.paths.head[is_tip]] = np.flatnonzero(is_tip)
            own, last = np.where(np.isnan(known), own, known), tips[rest.paths.head]
            if rest.stop:  # what arrives stands out
                arrivals = np.flatnonzero(is_new & is_tip)
                own[arrivals] = srgb(*theme.paths)[
                    (turn + np.arange(len(arrivals))) % len(theme.paths)
                ]
                turn += len(arrivals)
            own = own[last]
        colors[rest.vertices[is_new]] = own[is_new]
        is_muted[rest.vertices[is_new]] = ~clade[is_new]
        ranks[rest.vertices[is_new]] = rest.paths.depth[is_new] / max(rest.paths.depth.max(), 1)
        states.append(np.column_stack([colors, is_muted, ranks]))

    # What is there in a leg is in the drawing at its start or its end, and so is known by its end.
    state = np.array(states)[plot.legs + 1, plot.origins] if plot.changing else states[0]
    vertices, is_grey = np.where(np.isnan(state[:, :3]), srgb(_GREY), state[:, :3]), state[:, 3] > 0
    lower = _lower_ends(plot, state[:, 4])
    edges = vertices[lower]
    if style.color_by == "change" and plot.changing:
        vertices, edges, legend = _by_change(plot, plot.changing)
    for own, muted in ((vertices, is_grey), (edges, is_grey[lower])):
        own[muted] = 0.55 * srgb(_GREY) + 0.45 * srgb(theme.ground)
    return Colors(vertices, edges, is_muted, legend)


def unfit_fields(morph: engine.Morph, style: Style) -> list[str]:
    """Those of the style that name something that this tree lacks."""
    unfit, plot = [], Plot(morph)
    for name in ("highlight", "color_by"):
        try:
            if getattr(style, name) != getattr(Style(), name):
                colors_for(plot, Style(**{name: getattr(style, name)}), [])
        except engine.InputError:
            unfit.append(name)
    return unfit


def _lower_ends(plot: Plot, ranks: NDArray[Any]) -> NDArray[Any]:
    """An edge takes the colour of its end that is farther from the root, when first at rest.

    The `ranks` and the result are by the mesh's vertices.
    """
    morph = plot.morph
    if not plot.changing:
        return lower_ends(morph.tree, plot.rests[0].paths)
    lower, spans = np.full(len(morph.edges), -1), plot.changing.spans
    for rest in reversed(plot.rests):
        is_there = (spans[:, 0] <= rest.stop) & (rest.stop <= spans[:, 1])
        lower[is_there] = rest.vertices[lower_ends(rest.tree, rest.paths)]
    (a, b), lower = plot.edges.T, lower[plot.edge_origins]
    return np.where(np.where(lower < 0, ranks[a] > ranks[b], lower == plot.origins[a]), a, b)


def _of_drawing(rest: Rest, color_by: str, theme: Theme, given: Any) -> NDArray[Any]:
    tree, paths = rest.tree, rest.paths
    if color_by == "depth":
        depths = own_depths(tree, paths)
        return _ramp(depths / max(depths.max(), 1), theme)
    if given is None:
        return by_path(paths, own_sizes(tree, paths), theme)
    colors = given[rest.vertices]
    if color_by != "file":
        colors = _inherited(colors, paths)
    return np.where(np.isnan(colors), srgb(_GREY), colors)[own_below(tree, paths)]


def _inherited(colors: NDArray[Any], paths: Any) -> NDArray[Any]:
    """A vertex without a value takes the one that all below it with a value agree on."""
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


def _given(tree: engine.Tree, color_by: str, theme: Theme) -> tuple[Any, Legend]:
    """Colours that follow from the file, with NaN where it is silent. None if it is not asked."""
    if color_by in COLORINGS:
        return tree.colors if color_by == "file" else None, []

    def key(name: str) -> str:
        return "".join(filter(str.isalnum, name.casefold()))

    column = next((v for name, v in tree.attributes.items() if key(name) == key(color_by)), None)
    if column is None:
        choices = ", ".join([*COLORINGS, *list(tree.attributes)[:20]])
        raise engine.InputError(f"There is no {color_by!r} to colour by. Choose: {choices}.")
    texts = [column.get(name, "") for name in tree.ids]
    counts = Counter(filter(None, texts))
    with suppress(ValueError):
        numbers = np.array([float(text.replace(",", ".") or "nan") for text in texts])
        numbers[np.isinf(numbers)] = np.nan
        if len(np.unique(numbers[~np.isnan(numbers)])) > len(theme.paths):
            low, high = float(np.nanmin(numbers)), float(np.nanmax(numbers))
            values, marks = _round_values(low, high)
            hues = _ramp((values - low) / (high - low), theme)
            legend = [(f"{color_by}:", None), *zip(marks, hues)]
            return _ramp((numbers - low) / (high - low), theme), legend
    hues = srgb(*theme.paths, "9a7be0", "a0703c")
    common = sorted(text for text, _ in counts.most_common(len(hues)))
    of_text = {"": np.full(3, np.nan), **dict(zip(common, hues))}
    legend = [(f"{color_by}:", None), *zip(common, hues)]
    legend += [("other", srgb(_GREY)[0])] * (len(counts) > len(common))
    return np.array([of_text.get(text, srgb(_GREY)[0]) for text in texts]), legend


def _round_values(low: float, high: float) -> tuple[NDArray[Any], list[str]]:
    """Up to seven round numbers in this range, and their texts, with the digits they need."""
    power = math.floor(math.log10((high / 2 - low / 2) / 3.5))
    step = next(n * 10.0**power for n in (1, 2, 5, 10) if (high - low) / (n * 10.0**power) < 7)
    values = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1) + 0.0
    size = max(abs(low), abs(high))
    if not 1e-4 < size < 1e12:
        return values, [f"{value:.{math.floor(math.log10(size)) - power + 1}g}" for value in values]
    digits, groups = max(-math.floor(math.log10(step) + 1e-9), 0), "," * (size >= 1e4)  # not 2,020
    return values, [f"{value:{groups}.{digits}f}" for value in values]


def _clades(rests: list[Rest], highlight: str) -> list[NDArray[Any]]:
    """In each drawing, which vertices are picked out."""
    clades, errors = [], []
    for rest in rests:
        try:
            top, rank = (
                rest.tree.index(highlight) if highlight else rest.paths.root,
                rest.paths.rank,
            )
            is_below = (rank[top] <= rank) & (rank < rank[top] + rest.paths.size[top])
            clades.append(is_below[own_below(rest.tree, rest.paths)])
        except engine.InputError as error:
            clades.append(np.zeros(len(rest.tree), dtype=bool))
            errors.append(error)
    if len(errors) == len(rests):
        raise engine.InputError(f"Cannot highlight {highlight!r}. {errors[0]}")
    return clades


def _by_change(plot: Plot, morph: engine.ChangingMorph) -> tuple[Any, Any, Legend]:
    """Piece 0 stays. A branch leaves or arrives if a name does with it. Otherwise it only
    ties a piece to its place, and counts as moving.
    """
    pieces, (a, b) = np.zeros(len(plot.origins), dtype=int), plot.edges.T
    for copies, change in zip(plot.copies, morph.changes):
        pieces[copies[copies >= 0]] = change.piece[copies >= 0]
    vertices, edges = 1 * (pieces > 0), 1 * (np.maximum(pieces[a], pieces[b]) > 0)
    growth = morph.growth[plot.edge_origins].clip(*plot.spans.T[..., None])
    for role, times in ((2, growth[:, 2:]), (3, growth[:, :2])):
        own = np.flatnonzero(times[:, 0] != times[:, 1])
        around: dict[int, list[int]] = defaultdict(list)
        for edge, ends in zip(own.tolist(), plot.edges[own].tolist()):
            for end in ends:
                around[end] += [edge] * bool(pieces[end] < 0)
        edges[own], vertices[[v for v in around if around[v]]] = 1, 1
        for vertex in (waiting := [v for v in around if around[v] and plot.is_own[v]]):
            for edge in around.pop(vertex, ()):
                vertices[vertex] = edges[edge] = role
                waiting += plot.edges[edge].tolist()
    hues, used = srgb(*_ROLES.values()), {*vertices.tolist(), *edges.tolist()}
    return hues[vertices], hues[edges], [e for i, e in enumerate(zip(_ROLES, hues)) if i in used]


def _ramp(shares: NDArray[Any], theme: Theme) -> NDArray[Any]:
    ramp = srgb(*theme.depths)
    return np.column_stack([np.interp(shares, np.linspace(0, 1, len(ramp)), c) for c in ramp.T])


def by_path(paths: Any, sizes: NDArray[Any], theme: Theme) -> NDArray[Any]:
    """The main pole stands out, and each sizeable path differs from the one it hangs from.

    In a large tree the twigs are a shade of their branch, or all would be confetti.
    """
    hues, count = srgb(*theme.paths), len(paths.head)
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
    colors = np.vstack([hues, srgb(theme.main_pole)])[[hue_of[h] for h in paths.head.tolist()]]
    twigs = is_twig[paths.head]
    colors[twigs] = 0.82 * colors[twigs] + 0.18 * srgb(theme.ink)
    return colors
