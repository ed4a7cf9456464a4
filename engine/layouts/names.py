"""The room that a tree's names will take, as far as that can be told without a font."""

import math

import numpy as np

from ..base.arrays import Floats
from ..base.measuring import estimated_sizes
from ..base.wording import in_lines, in_one_line
from ..model.canvas import FEW, FILL, MOST_NAMES, Canvas, largest_size, longest_name, readable_size
from ..model.tree import Tree

_LETTER, _LINE = 0.56, 0.9  # the usual width of a letter and the height of a line, at size 1
_GAP = 0.7  # from a vertex to its name, at size 1
_AROUND, _MOST_AROUND = 0.4, 0.7  # of the way from a circle's centre to the frame: what names take
_SPREAD = 1.5  # of their size: how far apart names are at the rim, so that inner ones fit too


def name_sizes(tree: Tree, canvas: Canvas, in_rows: bool = False) -> Floats:
    """Estimate the width and the height of each vertex's label at size 1, or 0 if it has none."""
    if canvas.labels is not None and canvas.labels <= 0:
        return np.zeros((len(tree), 2))
    texts = [canvas.texts.get(name, name) for name in tree.names]
    letters = np.fromiter(map(len, texts), dtype=int, count=len(texts))
    if np.count_nonzero(letters) > MOST_NAMES:
        sizes = np.column_stack([_LETTER * letters.clip(0, 44), np.full(len(texts), _LINE)])
    else:
        sizes, named = np.zeros((len(texts), 2)), np.flatnonzero(letters).tolist()
        worded = in_one_line if in_rows else in_lines
        sizes[named] = estimated_sizes([worded(texts[vertex]) for vertex in named], "label")
    return sizes * (letters > 0)[:, None]


def name_reaches(tree: Tree, canvas: Canvas) -> Floats:
    """Estimate how far each name in one line reaches from its vertex, at size 1."""
    widths = name_sizes(tree, canvas, in_rows=True)[:, 0].clip(0, longest_name(canvas.aspect))
    return np.where(widths > 0, widths + _GAP, 0)


def names_around(reaches: Floats, canvas: Canvas) -> tuple[float, float]:
    """Expect the size of the names around a circle of tips, and the radius that they leave it.

    Both are shares of the frame's height. Without names, the size is 0.
    """
    half, reach = FILL * min(canvas.aspect, 1) / 2, float(reaches.max(initial=0))
    if not reach:
        return 0.0, half
    named = min(len(reaches), max(FEW, canvas.labels or 0))
    # At this size, the names stand side by side all around a circle of the radius that is left.
    crowded = half / (reach + _SPREAD * named / math.tau)
    airy = min(_AROUND * half / reach, largest_size(canvas.aspect))
    size = min(max(airy, readable_size(canvas.aspect)), crowded, _MOST_AROUND * half / reach)
    return size, half - size * reach
