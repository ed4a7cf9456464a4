"""Which labels to show, and which way each points in a drawing. Plain geometry."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import engine

OVERHEAD, STANDING = 62, 31  # degrees of elevation: to read a flat drawing, and to see depth
FEW = 70  # labels; so many are all shown, and placed one by one
_ANGLES = (0, np.pi, -0.5, -2.64, -0.9, -2.24, -1.3, -1.84, 0.5, 2.64)
_LONGEST = 26  # characters
_MOST_CANDIDATES = 300
_BEADS = 12  # a label is treated as so many discs in a row


def label_texts(tree: engine.Tree, size: NDArray[Any]) -> dict[int, str]:
    """By vertex, the most important first: large clades, then leaves from all over the tree.

    Numbers on inner vertices are support values, and numeric ids mean nothing to a viewer.
    """
    texts = {}
    for vertex in np.lexsort((np.random.default_rng(0).random(len(tree)), -size)).tolist():
        text = tree.labels[vertex] or ("" if tree.anonymous else tree.ids[vertex])
        if tree.bends[vertex]:
            continue
        is_number = not any(map(str.isalpha, text))
        if text.startswith("new vertex") or (
            is_number and (size[vertex] > 1 or not tree.labels[vertex])
        ):
            continue
        if text := " ".join("".join(c if c.isprintable() else " " for c in text[:200]).split()):
            texts[vertex] = text if len(text) <= _LONGEST else text[: _LONGEST - 3] + "..."
        if len(texts) == _MOST_CANDIDATES:
            break
    return texts


class Placement:
    """The labels of `vertices` in one drawing. Points and directions in the picture are complex.

    All labels start in the house style that is clearest here. Then each in turn may point
    another way, if that keeps it off the tree and off the others.
    """

    def __init__(
        self,
        seen: NDArray[Any],
        parent: NDArray[Any],
        vertices: NDArray[Any],
        widths: NDArray[Any],
        height: float,
    ) -> None:
        self._height = height
        anchors, root = seen[vertices], seen[parent.argmin()]
        along_edges = anchors - seen[parent[vertices]]
        styles = [
            np.where(along_edges.real < 0, -1, 1),
            np.where(anchors.real < root.real, -1, 1),
            anchors - root,
            along_edges,
            *(np.full(len(vertices), np.exp(1j * angle)) for angle in _ANGLES),
        ]
        directions = np.exp(1j * np.angle(np.array(styles, dtype=complex)))
        spans = 0.7 * height + np.outer(widths, np.linspace(0, 1, _BEADS))
        beads = anchors[:, None] + directions[..., None] * spans  # style, label, bead

        lower = np.flatnonzero(parent >= 0)[:: 1 + len(parent) // 150]
        ink = np.ravel(
            seen[lower] + np.linspace(0, 1, 10)[:, None] * (seen[parent[lower]] - seen[lower])
        )
        covered = np.array(
            [(np.abs(b[..., None] - ink) < 0.55 * height).any(axis=2).mean(axis=1) for b in beads]
        )
        costs = 6 * covered + 0.15 * np.abs(directions.imag)
        everyone = np.arange(len(vertices))
        crowding = [sum(self._clashes(b[i], b[:i]).any() for i in everyone) for b in beads]
        house = int(np.argmin(costs.sum(axis=1) + 2 * np.array(crowding)))
        costs += 0.5 * np.abs(directions - directions[house]) ** 0.5

        choice = np.full(len(vertices), house)
        for label in [*everyone, *everyone] if len(vertices) <= FEW else ():
            others = np.delete(beads[choice, everyone], label, axis=0)
            clashes = [self._clashes(option, others).sum() for option in beads[:, label]]
            choice[label] = np.argmin(costs[:, label] + 4 * np.array(clashes))
        self.directions, self._beads = directions[choice, everyone], beads[choice, everyone]
        self._on_tree = covered[choice, everyone] > 0.1
        self.overhang = float(
            max(
                self._beads.imag.max() - seen.imag.max(),
                seen.imag.min() - self._beads.imag.min(),
                0,
            )
        )

    def is_clear(self, label: int, others: list[int]) -> bool:
        """Of the tree, and of these other labels."""
        clashes = self._clashes(self._beads[label], self._beads[others])
        return not (self._on_tree[label] or clashes.any())

    def _clashes(self, own: NDArray[Any], others: NDArray[Any]) -> NDArray[Any]:
        return (np.abs(others[:, :, None] - own) < 0.75 * self._height).any(axis=(1, 2))
