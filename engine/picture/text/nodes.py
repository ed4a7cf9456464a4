"""Labels inside their vertices, on discs or boxes: which those are, and how large they can be."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.measuring import Measure, box_halves, halves_of
from ...base.wording import in_lines
from ..boxes import Boxes, overlapping
from ..mesh import MorphMesh, StopDrawing, charts_in, is_series
from ..style import Style
from .names import MOST_LABELS
from .seen import SeenDrawing

_SIZES = 0.065 * 0.97 ** np.arange(96)  # of the picture's height
_LEGIBLE = 0.014
# At size 1: the half width of a text that still gets a round disc, and that gets one unasked.
_ROUND, _SHORT = 1.05, 2.2
_BOX_CORNER = 0.2


class Nodes(NamedTuple):
    """How labels sit in their vertices, with the `sizes` of the text in each drawing.

    A drawing whose size is 0 has its labels beside its vertices.
    At size 1, a disc has the radius `corner`, and is drawn out for a longer text.
    """

    corner: float
    is_round: bool
    sizes: Sequence[float] = ()

    def plates(self, halves: Floats) -> Floats:
        """Give half the width and height of the disc or box for texts of these `halves`."""
        if not self.is_round:
            return box_halves(halves)
        width = halves.real + np.where(halves.real <= _ROUND, 0, 0.45)
        return np.maximum(width, self.corner) + 1j * np.maximum(halves.imag + 0.35, self.corner)


def nodes_for(
    mesh: MorphMesh,
    style: Style,
    seen: Sequence[SeenDrawing],
    names: Sequence[dict[int, str]],
    measure: Measure,
    notes: list[str],
) -> Nodes | None:
    """Fit discs or boxes to the `names` in each drawing, if those are asked for or suit it."""
    is_asked, in_chart = style.nodes != "auto", charts_in(mesh)
    only_charts = any(in_chart) and not is_asked
    is_usual = (only_charts or mesh.morph.is_binary) and not style.bead
    if style.nodes == "beads" or not (is_asked or is_usual):
        return None
    names = [{v: in_lines(text) for v, text in row.items()} for row in names]
    if only_charts:
        names = [row if is_chart else {} for row, is_chart in zip(names, in_chart)]
    texts = list({text: 0 for row in names for text in row.values()})
    most = min(MOST_LABELS, style.labels or MOST_LABELS)
    if not texts or any(
        len(row) > most or (row and sum(map(bool, d.tree.names)) > MOST_LABELS)
        for row, d in zip(names, mesh.drawings)
    ):
        reason = f"over {most} have labels" if texts else "none has a label"
        if is_asked or (only_charts and texts):
            what = style.nodes if is_asked else "boxes"
            notes.append(f"The vertices are not drawn as {what}, as {reason}.")
        return None
    halves = dict(zip(texts, halves_of(texts, np.zeros(len(texts), dtype=bool), measure)))
    short = [abs(half) + 0.2 for half in halves.values() if half.real <= _ROUND]
    is_round = style.nodes != "boxes" and not only_charts
    nodes = Nodes(max([0.95, *short]) if is_round else _BOX_CORNER, is_round)
    sizes = []
    for drawing, view, named, is_chart in zip(mesh.drawings, seen, names, in_chart):
        plates = nodes.plates(np.array([halves[text] for text in named.values()], dtype=complex))
        sizes.append(
            _largest_size(drawing, view, np.array(list(named), dtype=int), plates, is_chart)
        )
    least = min(size / view.height_with(view.frame) for size, view in zip(sizes, seen))
    if not (is_asked or only_charts) and (
        least < _LEGIBLE or max(np.real([*halves.values()])) > _SHORT
    ):
        return None
    if least < _LEGIBLE * min(seen[0].aspect, 1):
        what = "discs" if is_round else "boxes"
        notes.append(f"The {what} have so little room that their labels are hard to read.")
    sizes = [min(sizes)] * len(sizes) if is_series(mesh) else sizes
    if only_charts:
        sizes = [size if is_chart else 0 for size, is_chart in zip(sizes, in_chart)]
    return nodes._replace(sizes=sizes)


def _largest_size(
    drawing: StopDrawing, seen: SeenDrawing, named: Ints, plates: Floats, is_chart: bool
) -> float:
    """Find the size at which plates keep clear of each other, and of other vertices' edges."""
    ends = drawing.tree.edges[~drawing.tree.bends[drawing.tree.edges].any(axis=1)]
    ends = ends[:0] if is_chart else ends  # whose edges run under the boxes by design
    lines = Boxes.along(seen.points[ends[:, 0]], seen.points[ends[:, 1]], 0)
    centres = seen.points[named]

    def is_clear(size: float) -> bool:
        boxes = Boxes(centres, np.ones(len(named), dtype=complex), size * plates)
        spaced = boxes.widened(0.15 * size)
        ours, theirs = overlapping(spaced, spaced)
        plate, line = overlapping(boxes, lines)
        return bool((ours == theirs).all() and (ends[line] == named[plate, None]).any(axis=1).all())

    sizes = (_SIZES * seen.height_with(seen.frame)).tolist()
    return float(sizes[bisect_left(sizes, True, hi=len(sizes) - 1, key=is_clear)])
