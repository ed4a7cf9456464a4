"""Running a layout by its name, and turning its points into a drawing."""

from collections.abc import Callable

import numpy as np

from ..base.arrays import Floats, extent
from ..model.canvas import FEW, Canvas, readable_size
from ..model.drawing import (
    FITTED_SIZE,
    Drawing,
    LayoutInfo,
    rooting_as_laid_out,
)
from ..model.rooting import Rooting
from ..model.tree import Tree
from ..model.tree_copies import rerooted
from .balloon import balloon
from .binary import binary
from .canonical import canonical
from .chart import Chart, alike, best_packing, room_for_chart
from .elbows import Elbows, circular, cladogram, indented, phylogram
from .filling import IN_ROWS
from .hv import hv
from .names import name_reaches, name_sizes, names_around
from .radial import radial
from .tidy import tidy
from .unrooted import unrooted

SHAPE_ONLY: dict[str, Callable[[Rooting], Floats]] = {
    "radial": radial,
    "balloon": balloon,
    "hv": hv,
    "canonical": canonical,
}
OF_PHYLOGENIES = ("phylogram", "cladogram", "circular")
WITH_ELBOWS = (*OF_PHYLOGENIES, "indented")  # and with their children in clockwise order
HEADINGS = {"right": 1, "down": -1j, "left": -1, "up": 1j}
_DEFAULT_DIRECTIONS = {**dict.fromkeys(WITH_ELBOWS, "right"), "canonical": "up"}  # else "down"
_MOST_BESIDE = 4.5  # text sizes, for the strips beside a box


def drawn(tree: Tree, rooting: Rooting, lengths: Floats | None, info: LayoutInfo) -> Drawing:
    """Run the layout that the info names, and orient its points. The result is not fitted."""
    name, scale = info.name, None
    notes: list[str] = []
    if name in WITH_ELBOWS:
        return _with_bends(tree, rooting, _elbows(tree, rooting, lengths, info), info)
    if name == "unrooted":
        points, scale = unrooted(rooting, tree.lengths)
    elif name == "binary":
        points, notes = binary(rooting, rerooted(tree, rooting.root).sides)
    elif name == "tidy":
        points = tidy(rooting, tree.labels.count("") <= 1)
    else:
        points = SHAPE_ONLY[name](rooting)
    drawing = Drawing(tree, _oriented(points, info), notes)
    drawing.scale = scale
    return drawing


def _elbows(tree: Tree, rooting: Rooting, lengths: Floats | None, info: LayoutInfo) -> Elbows:
    if info.name == "indented":
        return indented(rooting)
    if info.name == "circular":
        reaches = name_reaches(tree, info.canvas)[rooting.size == 1]
        size, radius = names_around(reaches, info.canvas)
        is_sampled = len(reaches) > max(FEW, info.canvas.labels or 0)
        least = min(size, readable_size(info.canvas.aspect))
        radius += (size - least) * reaches.max()
        return circular(rooting, lengths, 0 if is_sampled else least / radius)
    return (phylogram if info.name == "phylogram" else cladogram)(rooting, lengths)


def charts_of(trees: list[Tree], rootings: list[Rooting], infos: list[LayoutInfo]) -> list[Drawing]:
    """Draw charts of one direction, all with one packing."""
    canvas, is_sideways = infos[0].canvas, infos[0].direction in ("left", "right")
    room, charts = room_for_chart(canvas.aspect, canvas.margins), []
    if is_sideways:  # the chart is turned afterwards, but its text stays level
        room = complex(room.imag, room.real)
    beside = min(canvas.margins[0] * canvas.aspect / readable_size(canvas.aspect), _MOST_BESIDE)
    for tree, rooting in zip(trees, rootings):
        texts = name_sizes(tree, canvas)
        charts.append(Chart(rooting, texts[:, ::-1] if is_sideways else texts, beside))
    if len(charts) > 1:
        alike(charts, [tree.names for tree in trees])
    packing, drawings = best_packing(charts, room), []
    for tree, chart, info in zip(trees, charts, infos):
        drawing = _with_bends(tree, chart.rooting, chart.drawn(packing, room), info)
        drawing._layout = info._replace(text_size=FITTED_SIZE / extent(drawing._all_points()))
        drawings.append(drawing.fitted())
    return drawings


def charts_anew(drawings: list[Drawing], canvas: Canvas) -> list[Drawing]:
    infos = [d._layout._replace(canvas=canvas) for d in drawings if d._layout]
    charts = charts_of([d.tree for d in drawings], list(map(rooting_as_laid_out, drawings)), infos)
    for chart, drawing in zip(charts, drawings):
        chart.tree, chart.notes, chart.caption = drawing.tree, drawing.notes, drawing.caption
    return charts


def _with_bends(tree: Tree, rooting: Rooting, elbows: Elbows, info: LayoutInfo) -> Drawing:
    points, bent, corners, scale, notes = elbows
    edges = np.argsort(rooting.lower_end)[bent - (bent > rooting.root)]
    senses = np.where(tree.edges[edges, 0] == bent, -1, 1)  # bends run from an edge's first end
    along = np.lexsort((np.arange(len(bent)) * senses, edges))
    bends = edges[along], _oriented(corners[along], info)
    drawing = Drawing(tree, _oriented(points, info), notes, bends=bends)
    drawing.scale = scale
    if info.name in IN_ROWS:
        drawing._scale_axis = np.append(_oriented(np.ones(1, complex), info), 0)
    return drawing


def _oriented(points: Floats, info: LayoutInfo) -> Floats:
    """Mirror and turn complex or (n, 2) points as the info says, giving (n, 2) points."""
    flip = np.array([-1 if info.is_mirrored else 1, 1])
    points = np.ascontiguousarray(points).view(float).reshape(-1, 2) * flip
    if not info.direction:
        return points
    default = HEADINGS[_DEFAULT_DIRECTIONS.get(info.name, "down")]
    turn = HEADINGS[info.direction] / complex(*flip * (np.real(default), np.imag(default)))
    return points @ np.array([[turn.real, turn.imag], [-turn.imag, turn.real]])
