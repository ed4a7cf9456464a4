"""Labels inside their vertices, on discs or boxes: which those are, and how large they can be."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints
from ..boxes import Boxes, overlapping
from ..measuring import Measure, halves_of
from ..mesh import MorphMesh, StopDrawing, is_series
from ..style import Style
from ..wording import MOST_LABELS
from .seen import SeenDrawing

_SIZES = 0.065 * 0.93 ** np.arange(40)  # of the picture's height
_LEGIBLE = 0.014
# At size 1: the half width of a text that still gets a round disc, and that gets one unasked.
_ROUND, _SHORT = 1.05, 2.2
_BOX_CORNER = 0.2


class Nodes(NamedTuple):
    """How labels sit in their vertices, with the `sizes` of the text in each drawing.

    At size 1, a disc has the radius `corner`, and is drawn out for a longer text.
    """

    corner: float
    is_round: bool
    sizes: Sequence[float] = ()

    def plates(self, halves: Floats) -> Floats:
        """Give half the width and height of the disc or box for texts of these `halves`."""
        least = self.corner * (1 + 1j) if self.is_round else 0.9 + 0.85j
        width = halves.real + np.where(self.is_round & (halves.real <= _ROUND), 0, 0.45)
        return np.maximum(width, least.real) + 1j * np.maximum(halves.imag + 0.35, least.imag)


def nodes_for(
    mesh: MorphMesh,
    style: Style,
    seen: Sequence[SeenDrawing],
    names: Sequence[dict[int, str]],
    measure: Measure,
    notes: list[str],
) -> Nodes | None:
    """Fit discs or boxes to the `names` in each drawing, if those are asked for or suit it."""
    is_asked, texts = style.nodes != "auto", list({t: 0 for row in names for t in row.values()})
    if style.nodes == "beads" or not (is_asked or (mesh.morph.is_binary and not style.bead)):
        return None
    most = min(MOST_LABELS, style.labels or MOST_LABELS)
    if not texts or any(
        len(row) > most or sum(map(bool, d.tree.names)) > MOST_LABELS
        for row, d in zip(names, mesh.drawings)
    ):
        reason = f"over {most} have labels" if texts else "none has a label"
        if is_asked:
            notes.append(f"The vertices are not drawn as {style.nodes}, as {reason}.")
        return None
    halves = dict(zip(texts, halves_of(texts, np.zeros(len(texts), dtype=bool), measure)))
    short = [abs(half) + 0.2 for half in halves.values() if half.real <= _ROUND]
    is_round = style.nodes != "boxes"
    nodes = Nodes(max([0.95, *short]) if is_round else _BOX_CORNER, is_round)
    sizes = []
    for drawing, view, named in zip(mesh.drawings, seen, names):
        plates = nodes.plates(np.array([halves[text] for text in named.values()], dtype=complex))
        sizes.append(_largest_size(drawing, view, np.array(list(named), dtype=int), plates))
    least = min(size / view.height_with(view.frame) for size, view in zip(sizes, seen))
    if not is_asked and (least < _LEGIBLE or max(np.real([*halves.values()])) > _SHORT):
        return None
    if least < _LEGIBLE:
        notes.append(f"The {style.nodes} have so little room that their labels are hard to read.")
    return nodes._replace(sizes=[min(sizes)] * len(sizes) if is_series(mesh) else sizes)


def _largest_size(drawing: StopDrawing, seen: SeenDrawing, named: Ints, plates: Floats) -> float:
    """Find the size at which plates keep clear of each other, and of other vertices' edges."""
    ends = drawing.tree.edges[~drawing.tree.bends[drawing.tree.edges].any(axis=1)]
    lines = Boxes.along(seen.points[ends[:, 0]], seen.points[ends[:, 1]], 0)
    centres = seen.points[named]
    for size in (_SIZES * seen.height_with(seen.frame)).tolist():
        boxes = Boxes(centres, np.ones(len(named), dtype=complex), size * plates)
        spaced = boxes.widened(0.15 * size)
        ours, theirs = overlapping(spaced, spaced)
        plate, line = overlapping(boxes, lines)
        if (ours == theirs).all() and (ends[line] == named[plate, None]).any(axis=1).all():
            break
    return float(size)
