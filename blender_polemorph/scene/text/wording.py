"""Which vertices have a name worth showing, and in what words."""

from __future__ import annotations

import textwrap
import unicodedata

import numpy as np

from ..look.corners import own_sizes
from ..morph.plot import Rest
from .scripts import JOINERS

_WIDEST, _MOST_LINES = 44, 12
_MOST_CANDIDATES = 300


def names_in(rest: Rest, is_changing: bool) -> dict[int, str]:
    """By vertex, the most important first: large clades, then leaves from all over the tree.

    A key that is only an id means nothing to a viewer, unless it is how they can tell what changes.
    """
    tree, sizes, names = rest.tree, own_sizes(rest.tree, rest.paths), {}
    for vertex in np.lexsort((np.random.default_rng(0).random(len(tree)), -sizes)).tolist():
        if tree.roles[vertex] == "key" and not (tree.labels[vertex] or is_changing):
            continue
        if text := in_lines(tree.names[vertex]):
            names[vertex] = text
        if len(names) == _MOST_CANDIDATES:
            break
    return names


def in_lines(text: str) -> str:
    """With its own line breaks, and further ones in a line that is too long."""
    lines = [
        piece
        for line in unicodedata.normalize("NFC", text[:2000]).splitlines()
        for piece in textwrap.wrap(
            "".join(c if c.isprintable() or c in JOINERS else " " for c in line), _WIDEST
        )
    ]
    return "\n".join(lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "..."])


def in_two_lines(text: str) -> str:
    """Broken at the blank that is nearest its middle, if it is one long line."""
    blanks = [index for index, character in enumerate(text) if character == " "]
    if "\n" in text or len(text) < 11 or not blanks:
        return text
    cut = min(blanks, key=lambda index: abs(2 * index - len(text)))
    return f"{text[:cut]}\n{text[cut + 1 :]}"
