"""Check that a morph stops at the drawings that were asked for: names, edges, roots and points.

This shares no code with the matching of vertices, so that a mistake there cannot hide here.
"""

import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ..base.arrays import Floats, rounding_scale
from ..base.errors import CertificationError, listed, quoted
from ..model.drawing import Drawing
from ..model.morph import Morph, shown_at

# Shares of the extent by which mending may move a vertex: by nudging, and by lifting into bridges.
_NUDGED, _LIFTED = 1e-3, 0.05


def require_right_ends(
    morph: Morph,
    stops: Sequence[int],
    drawings: Sequence[Drawing],
    *,
    not_shown: Mapping[int, Collection[str]] | None = None,
    with_roots: bool = True,
    repaired: bool = False,
) -> None:
    """Raise unless the morph shows each drawing at its stop. A failure is a bug of ours.

    `not_shown` has the names to pass over at each stop that shows another drawing's labels.
    """
    for number, (stop, drawing) in enumerate(zip(stops, drawings, strict=True), 1):
        skipped = set(map(_plain_name, (not_shown or {}).get(stop, ())))
        has_root = with_roots and drawing.tree.rooted
        asked = _VisibleTree(drawing, skipped, has_root)
        shown = _VisibleTree(shown_at(morph, stop), skipped, has_root)
        if fault := _difference(asked, shown, _LIFTED if repaired else _NUDGED):
            raise CertificationError(
                f"The morph would not show drawing {number} as it was given: {fault}. This is a "
                "bug in PoleMorph. Please report it, with the files."
            )


def _plain_name(name: str) -> str:
    return unicodedata.normalize("NFC", name).replace("_", " ").strip() or name


class _VisibleTree:
    """What a viewer can tell of a drawing: an unnamed vertex of degree 2 is only a corner."""

    def __init__(self, drawing: Drawing, skipped: set[str], has_root: bool) -> None:
        tree = drawing.tree
        self.edges, self.root = tree.edges, tree.root if has_root else None
        self.names = ["" if name in skipped else name for name in map(_plain_name, tree.names)]
        self.counts = (tree.degrees != 2) | np.array(list(map(bool, self.names)))
        if self.root is not None:
            self.counts[self.root] = True
        self.points: Floats = np.asarray(drawing.positions)[self.counts]
        self.counted_names = [name for name, counts in zip(self.names, self.counts) if counts]

    def shapes(self, known: dict[object, int]) -> set[int]:
        """Numbers that only equal trees share, for the shape from the root or each centroid."""
        around: list[list[int]] = [[] for _ in self.names]
        for a, b in self.edges.tolist():
            around[a].append(b)
            around[b].append(a)
        counts, found = self.counts.tolist(), set()
        for top in self._centroids(around) if self.root is None else [self.root]:
            below: list[list[int]] = [[] for _ in around]
            for vertex, parent in reversed(_walk(around, top)):
                key = (self.names[vertex], *sorted(below[vertex]))
                shape = known.setdefault(key, len(known)) if counts[vertex] else below[vertex][0]
                if parent >= 0:
                    below[parent].append(shape)
            found.add(shape)
        return found

    def _centroids(self, around: list[list[int]]) -> list[int]:
        """The one or two vertices without which no part has more than half of those that count."""
        sizes, largest = (1 * self.counts).tolist(), [0] * len(around)
        for vertex, parent in reversed(_walk(around, 0)[1:]):
            sizes[parent] += sizes[vertex]
            largest[parent] = max(largest[parent], sizes[vertex])
        parts = np.maximum(largest, sizes[0] - np.array(sizes))
        return np.flatnonzero(self.counts & (2 * parts <= sizes[0])).tolist()


def _walk(around: list[list[int]], top: int) -> list[tuple[int, int]]:
    """List each vertex with its parent, parents first, given each vertex's neighbours."""
    order = [(top, -1)]
    for vertex, parent in order:
        order += [(other, vertex) for other in around[vertex] if other != parent]
    return order


def _difference(asked: _VisibleTree, shown: _VisibleTree, tolerance: float) -> str:
    """Say how the drawing shown differs from the one asked for, or return "" if it does not."""
    ours, theirs = Counter(asked.counted_names), Counter(shown.counted_names)
    if ours != theirs:
        names = listed([quoted(name) for name in (ours - theirs) + (theirs - ours)], 3)
        return f"the vertices called {names} differ"
    has_same_edges = np.array_equal(asked.edges, shown.edges)
    is_identical = has_same_edges and (asked.names, asked.root) == (shown.names, shown.root)
    known: dict[object, int] = {}
    if not is_identical and asked.shapes(known) != shown.shapes(known):
        return "its edges or its root differ"
    # Namesakes are compared in the order of each coordinate. Fitting only scales and shifts those.
    number = {name: index for index, name in enumerate(ours)}
    groups = [np.array([number[name] for name in seen.counted_names]) for seen in (asked, shown)]
    for axis in range(3):
        given, found = asked.points[:, axis], shown.points[:, axis]
        given, found = given[np.lexsort((given, groups[0]))], found[np.lexsort((found, groups[1]))]
        misses = np.abs(found - found.mean() - np.ptp(found) * _standardised(given))
        if misses.max() > 2 * tolerance * rounding_scale(shown.points):
            name = list(ours)[np.sort(groups[0])[misses.argmax()]]
            return f"the vertex {quoted(name)} is elsewhere"
    return ""


def _standardised(values: Floats) -> Floats:
    """Scale to a mean of 0 and a range of 1. Halving first keeps huge values from overflowing."""
    shares = (values / 2 - values.min() / 2) / (np.ptp(values / 2) or 1)
    return shares - shares.mean()
