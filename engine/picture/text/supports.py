"""Support values, written at their branches."""

import re
from collections.abc import Sequence

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.errors import InputError
from ...base.wording import in_one_line
from ...formats.assembly.values import optional_number
from ...formats.tables.data_sheet import texts_in
from ..bends import subtree_sizes
from ..boxes import Boxes, overlapping
from ..mesh import StopDrawing, for_each_tree
from .names import MOST_LABELS
from .poses import Poses, choose_in_turn, free_bearings
from .seen import SeenDrawing

_COLUMNS = ("support", "bootstrap", "posterior")  # the later ones may be a table's
_SIZE, _LEAST, _MOST = 0.78, 0.018, 0.034  # of the labels' size, and of the picture's height
_SQUEEZED = 0.8


def supports_at_stops(
    drawings: Sequence[StopDrawing], threshold: float | str, notes: list[str]
) -> list[dict[int, str]]:
    """Map the vertices of each drawing to their supports that pass, large clades first.

    The last of several values must reach the `threshold`, or each its part of one such as 80/95.
    """
    least = np.array(list(map(optional_number, str(threshold).split("/"))))
    if not (least >= 0).all():
        raise InputError(
            f"The least support cannot be {threshold!r}. Give a number such as 70, or a pair such "
            "as 80/95.",
            options=["support"],
        )
    found = for_each_tree(drawings, _supports_in)
    values = [numbers[-len(least) :] for row in found for _, numbers in row.values()]
    if not values:
        notes.append("The tree has no support values to write.")
    elif max(map(len, values)) < len(least):
        raise InputError(
            f"The supports have fewer parts than {threshold}. Give one number.", options=["support"]
        )
    elif least.max() > 1 >= max(map(max, values)):
        least /= 100
        shares = "/".join(f"{share:g}" for share in least)
        notes.append(f"The supports end at 1, so the threshold {threshold} counts as {shares}.")

    def passes(numbers: list[float]) -> bool:
        return all(number >= bound for number, bound in zip(numbers[::-1], least[::-1]))

    if values and not any(map(passes, values)):
        notes.append(f"No support reaches {threshold}. The highest is {max(map(max, values)):g}.")
    kept = ([(v, text) for v, (text, numbers) in row.items() if passes(numbers)] for row in found)
    return [dict(pairs[:MOST_LABELS]) for pairs in kept]


def _supports_in(drawing: StopDrawing) -> dict[int, tuple[str, list[float]]]:
    """Give the text and the values of each inner branch's support."""
    tree, paths = drawing.tree, drawing.paths
    columns = (texts_in(tree, name) or [] for name in _COLUMNS)
    texts, sizes, found = next(filter(any, columns), []), subtree_sizes(tree, paths), {}
    for vertex in np.argsort(-sizes, kind="stable").tolist() if texts else ():
        parts = re.split("[/|]", texts[vertex].replace("%", ""))
        numbers = [number for number in map(optional_number, parts) if np.isfinite(number)]
        if numbers and sizes[vertex] > 1 and vertex != paths.root:
            found[vertex] = "/".join(map(_short, parts)), numbers
    return found


def _short(text: str) -> str:
    """Write a number with two decimals at most, and never round it up to look certain."""
    number = optional_number(text)
    if not np.isfinite(number):
        return in_one_line(text)[:12]
    scale = 100 if abs(number) <= 1 else 10
    return f"{np.floor(number * scale + 1e-6) / scale:g}"


def place_supports(
    seen: SeenDrawing, vertices: Ints, halves: Floats, label_size: float, has_elbows: bool
) -> tuple[Poses, Bools]:
    """Write each on its branch just before its vertex, or else nearby. Also tells which fit."""
    height = seen.height_with(seen.frame)
    size = float(np.clip(_SIZE * label_size, _LEAST * height, _MOST * height))
    along = np.angle(seen.points[vertices] - seen.points[seen.parent[vertices]])[:, None]
    is_upright = abs(np.cos(along)).max() < 0.01
    heading = along * (has_elbows and not is_upright)
    # The upper side of a branch comes first, whichever way that runs.
    up = np.where(np.cos(along) < 0, -1, 1)
    near = np.hstack(
        [along + up * np.pi * np.array([0.75, -0.75]), free_bearings(seen)[vertices, None]]
    )
    bearings = np.hstack([near, near, along + np.pi / 4 * np.array([1, -1, 2, -2])])
    sizes = size * np.repeat([1, _SQUEEZED], [3, 7])
    gaps = 1.45 * seen.beads[vertices, None] + 0.12 * size
    options = Poses(*np.broadcast_arrays(bearings, heading, gaps, sizes))
    boxes = options.boxes(seen.points[vertices, None], halves[:, None])
    boxes = Boxes(*(column.ravel() for column in boxes))
    is_free = np.ones(len(boxes.centres), dtype=bool)
    is_free[overlapping(boxes, seen.drawn)[0]] = False
    rows = np.arange(len(vertices))
    choice = choose_in_turn(boxes.widened(0.1 * size), is_free, rows, len(rows))
    return Poses(*(column[rows, choice] for column in options)), choice >= 0
