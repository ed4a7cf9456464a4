"""One numbering for the vertices of all drawings, and the steps in which each edge is there."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np

from ...base.arrays import Floats, Ints
from ...model.changing import ChangingMorph
from ...model.tree import Tree


class Cast:
    def __init__(self) -> None:
        self.steps = 0
        self.bends: list[bool] = []
        self._ids: dict[str, None] = {}
        self._facts: dict[str, list[Any]] = {"labels": [], "radii": [], "colors": []}
        self._known: dict[str, int] = {}  # the latest vertex that went by each name
        self._names: list[str] = []
        self._places: list[tuple[int, Ints, Floats]] = []  # a keyframe, vertices and their points
        self._open: dict[frozenset[int], list[int]] = {}  # rows of `_rows` that are there now
        self._rows: list[list[int]] = []  # each edge's ends and span
        self._stays: list[tuple[int, int, int]] = []

    def vertex(self, name: str, tree: Tree, index: int, busy: set[int]) -> int:
        """The vertex that went by this name before, unless it is `busy`, or else a new one.

        It takes its facts from this vertex of a tree, or has none if that is -1.
        """
        if name in self._known and self._known[name] not in busy:
            return self._known[name]
        number, label = len(self._ids), tree.labels[index] if index >= 0 else ""
        is_told = index >= 0 and (name or (label and tree.degrees[index] <= 1))
        own = tree.ids[index].lstrip("#") if is_told else f"#{number}"
        while own in self._ids or not own:
            own += "'"
        self._ids[own] = None
        self.bends.append(True)
        self._facts["labels"].append((label or (name if own != name else "")) if is_told else "")
        for key, values, missing in (
            ("radii", tree.radii, np.nan),
            ("colors", tree.colors, [np.nan] * 3),
        ):
            self._facts[key].append(missing if values is None or index < 0 else values[index])
        if name:
            self._known[name] = number
        return number

    def play(self, names: list[str], vertices: Ints, edges: Ints, keyframes: Floats) -> None:
        """Steps in which just these vertices and edges are there."""
        first, self.steps = self.steps, self.steps + len(names)
        self._names += names
        self._places += [(first + k, vertices, points) for k, points in enumerate(keyframes)]
        before, self._open = self._open, {}
        for ends in edges.tolist():
            if frozenset(ends) not in before:
                self._rows.append([*ends, first, first])
            row = self._open[frozenset(ends)] = before.get(frozenset(ends), self._rows[-1])
            row[3] = self.steps
        self._stays += [(v, first, self.steps) for v in np.setdiff1d(vertices, edges).tolist()]

    def morph(self, stops: list[int], roots: list[int]) -> ChangingMorph:
        """While a vertex is away, it waits where it was last, or where it will appear first."""
        keyframes = np.full((self.steps + 1, len(self._ids), 3), np.nan, dtype=np.float32)
        for keyframe, vertices, points in self._places:
            keyframes[keyframe, vertices] = points
        for frames in (keyframes, keyframes[::-1]):
            for before, after in pairwise(frames):
                np.copyto(after, before, where=np.isnan(after))
        rows = np.array(self._rows, dtype=int).reshape(-1, 4)
        return ChangingMorph(
            list(self._ids),
            rows[:, :2],
            rows[:, 2:],
            keyframes,
            self._names,
            stops=stops,
            stays=self._stays,
            roots=roots,
            bends=np.array(self.bends),
            **self._facts,
        )
