"""What the page says of a vertex that the pointer is on."""

import re

import numpy as np

from ..base.arrays import Ints
from ..base.wording import in_one_line
from ..model.morph import bare_stop
from ..model.stop import data_of
from ..model.tree_copies import Columns
from ..picture.bends import subtree_sizes
from ..picture.mesh import MorphMesh, StopDrawing, stops_in

_MOST_LINES = 24
_LONG_NUMBER = re.compile(r"-?\d{1,6}\.\d{7,}([eE][-+]?\d{1,2})?", re.ASCII)


def descriptions(mesh: MorphMesh) -> tuple[list[str], Ints]:
    """List all texts, and give the number of each vertex's text at each stop. Text 0 is empty."""
    morph, numbers = mesh.morph, {"": 0}
    table = np.zeros((len(morph.stops), len(morph.tree)), dtype=int)
    stops = stops_in(mesh)
    for row, (stop, drawing) in enumerate(zip(stops, mesh.drawings)):
        if row and drawing.tree is mesh.drawings[0].tree and stop.tree is stops[0].tree:
            table[row] = table[0]
        else:
            texts = _texts(drawing, data_of(stop, bare_stop(morph, stop)))
            table[row, drawing.vertices] = [numbers.setdefault(t, len(numbers)) for t in texts]
    return list(numbers), table


def _texts(drawing: StopDrawing, data: Columns) -> list[str]:
    """Describe each vertex of a drawing in lines: its name, then its data. Bends get none."""
    tree, paths = drawing.tree, drawing.paths
    texts, below = [], (subtree_sizes(tree, paths) - 1).tolist()
    for name, key, is_bend, count in zip(tree.names, tree.ids, tree.bends.tolist(), below):
        values = ((what, rows.get(key, name)) for what, rows in data.items())
        lines = [f"{what}: {_rounded(value)}" for what, value in values if value != name]
        lines = [name or "(no name)", *lines[:_MOST_LINES]]
        if count:
            lines.append(f"vertices below: {count}")
        texts.append("" if is_bend else "\n".join(map(_printable, lines)))
    return texts


def _rounded(value: str) -> str:
    return f"{float(value):.6g}" if _LONG_NUMBER.fullmatch(value) else value


def _printable(line: str) -> str:
    return line if len(line) < 200 and line.isprintable() else in_one_line(line)
