"""Which vertices have a name worth showing, and in what words."""

import textwrap
import unicodedata
from collections.abc import Sequence

import numpy as np

from ..base.arrays import Ints
from .bends import subtree_sizes
from .mesh import StopDrawing

_JOINERS = "\u200c\u200d"  # they have no width, and keep letters apart or together
_WIDEST, _MOST_LINES = 44, 12
MOST_LABELS = 300


def names_in(
    drawing: StopDrawing, with_keys: bool, stressed: Ints, instead: Sequence[str] | None
) -> dict[int, str]:
    """Map vertices to their labels, the `stressed` first, then large clades, then scattered tips.

    A key that is only an id means nothing to a viewer, unless it is how they can tell what changes.
    A named vertex that has a text in `instead` shows that.
    """
    tree, sizes, names = drawing.tree, subtree_sizes(drawing.tree, drawing.paths), {}
    # By the morph's vertices, so that the same tips are named from one stop to the next.
    lots = np.random.default_rng(0).random(drawing.vertices.max() + 1)[drawing.vertices]
    for vertex in np.lexsort((lots, -sizes, -stressed)).tolist():
        other = instead[vertex] if instead and tree.names[vertex] else ""
        if tree.roles[vertex] == "key" and not (tree.labels[vertex] or with_keys or other):
            continue
        if text := in_lines(other or tree.names[vertex]):
            names[vertex] = text
        if len(names) == MOST_LABELS:
            break
    return names


def in_lines(text: str) -> str:
    """Make a text printable, keeping its line breaks and breaking lines that are too long."""
    lines = [
        piece
        for line in unicodedata.normalize("NFC", text[:2000]).splitlines()
        for piece in textwrap.wrap(
            "".join(c if c.isprintable() or c in _JOINERS else " " for c in line), _WIDEST
        )
    ]
    return "\n".join(lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "..."])


def in_one_line(text: str) -> str:
    return " ".join(in_lines(text).split())


def in_two_lines(text: str) -> str:
    """Break one long line at the blank that is nearest its middle."""
    blanks = [index for index, character in enumerate(text) if character == " "]
    if "\n" in text or len(text) < 11 or not blanks:
        return text
    cut = min(blanks, key=lambda index: abs(2 * index - len(text)))
    return f"{text[:cut]}\n{text[cut + 1 :]}"
