"""Text as triangles. Blender outlines each distinct character once, and numpy sets the words."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..blocks.meshes import Array
from .fonts import CAPITALS, Shape, glyphs_of
from .scripts import as_drawn, needs_shaping, script_of

_DESCENT, _LEADING, _SLANT, _MARK_GAP = 0.2, 1.12, 0.2, 0.05
MISSING = "?"
_MOST_NAMED = 5


def typeset(texts: Iterable[str], font: str = "") -> list[Shape]:
    """Set each text as a shape of one line. `font` is a font file, or empty for the default."""
    lines = [as_drawn(text or " ") for text in texts]
    letters = {letter for line in lines for letter in line}
    glyphs = glyphs_of("".join([MISSING, *letters]), font)
    shapes = {letter: _with_marks(letter, glyphs) for letter in letters}
    return [joined([shapes[letter] for letter in line], True) for line in lines]


def faults_in(texts: list[str], font: str, kind: str = "labels") -> list[str]:
    """Write notes for the user on those of these texts that cannot be set correctly."""
    not_ascii = [text for text in texts if not text.isascii()]
    drawn = {text: "".join(as_drawn(" ".join(text.split()))) for text in not_ascii}
    known = glyphs_of("".join(drawn.values()), font) if drawn else {}
    return [
        *note_on(
            [text for text, letters in drawn.items() if not known.keys() >= {*letters}],
            f"No font here has all characters of the {kind} {{}}. Choose a font that has them.",
        ),
        *note_on(
            list(filter(needs_shaping, drawn)),
            f"Blender cannot combine the characters of the {kind} {{}} as their script asks, so "
            "check how they look, or reword them.",
        ),
    ]


def note_on(texts: list[str], wording: str) -> list[str]:
    """Fill the `wording` of a note with the first few texts. Without texts, there is no note."""
    if not texts:
        return []
    names = ", ".join(repr(" ".join(text.split())) for text in texts[:_MOST_NAMED])
    if len(texts) > _MOST_NAMED:
        names += f" and {len(texts) - _MOST_NAMED:,} more"
    return [wording.format(names)]


def is_centred(mark: str) -> bool:
    """Tell whether an accent has to be moved to the middle of its letter."""
    return script_of(mark) in ("COMBINING", "HEBREW", "ARABIC")


def _with_marks(letter: str, glyphs: dict[str, Shape]) -> Shape:
    """Shape a letter with its accents, placed by outline as Blender reads no font's tables."""
    shape = base = glyphs.get(letter[0], glyphs[MISSING])
    for character in letter[1:] if len(base.points) else ():
        if mark := glyphs.get(character):
            (left, low), (right, high) = mark.points.min(axis=0), mark.points.max(axis=0)
            across = (base.points[:, 0].min() + base.points[:, 0].max() - left - right) / 2
            if not is_centred(character):
                across = base.width  # such a mark is drawn to reach back over its letter
            up = 0.0
            if low > CAPITALS / 2:
                up = max(shape.points[:, 1].max() + _MARK_GAP - low, 0)
            elif high < 0:
                up = min(shape.points[:, 1].min() - _MARK_GAP - high, 0)
            mark = mark._replace(points=mark.points + np.array([across, up]))
            shape = joined([shape, mark], False)._replace(width=base.width)
    return shape


def measure(texts: list[str], use: str, font: str) -> Array:
    """Measure the width and height of texts at size 1, for `engine.present`."""
    if use == "caption":
        return np.array([(line.width, CAPITALS) for line in typeset(texts, font)])
    return centred_blocks(texts, [use == "italic"] * len(texts), font)[1]


def centred_blocks(
    texts: Sequence[str], slanted: Sequence[bool], font: str
) -> tuple[list[Shape], Array]:
    """Set texts of several lines around the origin, and give their widths and heights."""
    lines = iter(typeset((line for text in texts for line in text.split("\n")), font))
    shapes, sizes = [], []
    for text, is_slanted in zip(texts, slanted):
        rows = [next(lines) for _ in text.split("\n")]
        for number, row in enumerate(rows):
            if is_slanted:
                row.points[:, 0] += _SLANT * row.points[:, 1]
            row.points[:, 0] -= row.width / 2
            row.points[:, 1] -= _LEADING * number
        block, half = joined(rows, False), max(row.width for row in rows) / 2
        frame = [(-half, -_DESCENT - _LEADING * (len(rows) - 1)), (half, CAPITALS)]
        low, high = np.quantile(np.vstack([block.points, frame]), (0, 1), axis=0)
        shapes.append(block._replace(points=block.points - (low + high) / 2))
        sizes.append(high - low)
    return shapes, np.array(sizes)


def joined(shapes: list[Shape], advance: bool) -> Shape:
    """Merge shapes into one. With `advance`, each comes to the right of the one before."""
    starts = np.cumsum([0, *(shape.width if advance else 0 for shape in shapes)])
    firsts = np.cumsum([0, *(len(shape.points) for shape in shapes)])
    points = [shape.points + np.array([x, 0]) for shape, x in zip(shapes, starts)]
    triangles = [shape.triangles + first for shape, first in zip(shapes, firsts)]
    return Shape(np.concatenate(points), np.concatenate(triangles), float(starts[-1]))
