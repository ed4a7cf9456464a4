"""One numbering for the vertices of all drawings, and the steps in which each edge is there."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.labels import plain_name, unused_id
from ...model.changing import ChangingMorph
from ...model.step_names import StepName
from ...model.tree import Tree


def appearance(tree: Tree, vertex: int) -> Hashable:
    """What two vertices must share for one to stand for the other. Vertex -1 is a mere point."""
    if vertex < 0:
        return "", "none", ()
    vertex_id = tree.ids[vertex]
    columns = ((name, tree.attributes.get(name, {})) for name in tree.branch_attributes)
    supports = tuple((name, values[vertex_id]) for name, values in columns if vertex_id in values)
    return plain_name(tree.names[vertex] or tree.labels[vertex]), tree.roles[vertex], supports


class MorphBuilder:
    """Collects the vertices, edges and steps of a changing morph, one leg after another."""

    def __init__(self) -> None:
        self.steps = 0
        self.bends: list[bool] = []
        self._ids: list[str] = []
        self._taken: set[str] = set()
        self._facts: dict[str, list[Any]] = {"labels": [], "roles": [], "radii": [], "colors": []}
        self._attributes: dict[str, dict[str, str]] = defaultdict(dict)
        self._alike: dict[Hashable, list[int]] = defaultdict(list)
        self._busy: set[int] = set()
        self._searched: dict[Hashable, int] = {}  # how far each list in `_alike` is known as busy
        self._names: list[StepName] = []
        self._places: list[tuple[int, Ints, Floats]] = []  # a keyframe, vertices and their points
        self._open: dict[frozenset[int], list[int]] = {}  # rows of `_rows` that are there now
        self._rows: list[list[int]] = []  # each edge's ends and span
        self._stays: list[tuple[int, int, int]] = []

    def begin_leg(self, standing: Ints) -> None:
        """Start a leg, in which all vertices but the `standing` ones are free to be used again."""
        self._busy, self._searched = set(standing.tolist()), {}

    def vertex(self, tree: Tree, index: int) -> int:
        """Pick a vertex of the morph for this one of a tree, or for a mere point if `index` is -1.

        One that is away is used again if it is just the same. So what leaves and comes back is one
        vertex, and a long series needs hardly more vertices than a short one.
        """
        name, label, role, radius, color = "", "", "none", np.nan, [np.nan] * 3
        if index >= 0:
            name, label, role = tree.names[index], tree.labels[index], tree.roles[index]
            radius = radius if tree.radii is None else tree.radii[index]
            color = color if tree.colors is None else tree.colors[index]
        key = appearance(tree, index), tree.ids[index] if name else repr([radius, *color])
        alike, place = self._alike[key], self._searched.get(key, 0)
        while place < len(alike) and alike[place] in self._busy:
            place += 1
        self._searched[key] = place + 1
        if place == len(alike):
            alike.append(len(self._ids))
            # In a morph file, the ids of unnamed vertices begin with "#", and no others do.
            new_id = tree.ids[index] if name else f"#{len(self._ids)}"
            new_id = name.lstrip("#") if name and new_id.startswith("#") else new_id
            self._ids.append(new_id := unused_id(new_id, self._taken))
            self.bends.append(True)
            facts = {"labels": label if new_id == name else label or name, "roles": role}
            for field, value in {**facts, "radii": radius, "colors": color}.items():
                self._facts[field].append(value)
        self._busy.add(alike[place])
        return alike[place]

    def add_attributes(self, tree: Tree, numbers: Ints) -> None:
        """Take up a tree's attributes, where the vertices with these numbers have none yet.

        An unnamed vertex may stand for many, so it keeps only those that are in its `appearance`.
        """
        for number in numbers[: len(tree)].tolist():
            self.bends[number] = False
        index = {name: vertex for vertex, name in enumerate(tree.ids)} if tree.attributes else {}
        for column, values in tree.attributes.items():
            known = self._attributes[column]
            for name, value in values.items():
                if name in index and (tree.names[index[name]] or column in tree.branch_attributes):
                    known.setdefault(self._ids[numbers[index[name]]], value)

    def extend(self, names: list[StepName], vertices: Ints, edges: Ints, keyframes: Floats) -> None:
        """Append steps in which just these vertices and edges are shown."""
        first, self.steps = self.steps, self.steps + len(names)
        self._names += names
        keyframes = keyframes.astype(np.float32)
        self._places += [(first + k, vertices, points) for k, points in enumerate(keyframes)]
        before, self._open = self._open, {}
        for ends in edges.tolist():
            if frozenset(ends) not in before:
                self._rows.append([*ends, first, first])
            row = self._open[frozenset(ends)] = before.get(frozenset(ends), self._rows[-1])
            row[3] = self.steps
        self._stays += [(v, first, self.steps) for v in np.setdiff1d(vertices, edges).tolist()]

    def morph(self, stops: list[int], trees: Sequence[Tree]) -> ChangingMorph:
        """Build the morph. A hidden vertex waits where it will appear next, or was last."""
        keyframes = np.full((self.steps + 1, len(self._ids), 3), np.nan, dtype=np.float32)
        for keyframe, vertices, points in self._places:
            keyframes[keyframe, vertices] = points
        legs = [keyframes[first : last + 1] for first, last in pairwise(stops)]
        for frames in (*legs, keyframes[::-1], keyframes):  # first, what leaves waits out its leg
            for before, after in pairwise(frames):
                np.copyto(after, before, where=np.isnan(after))
        rows = np.array(self._rows, dtype=int).reshape(-1, 4)
        return ChangingMorph(
            self._ids,
            rows[:, :2],
            rows[:, 2:],
            keyframes,
            self._names,
            stops=stops,
            stays=self._stays,
            bends=np.array(self.bends),
            attributes=self._attributes,
            branch_attributes=dict.fromkeys(n for tree in trees for n in tree.branch_attributes),
            kind=trees[0].kind,
            rooted=all(tree.rooted for tree in trees),
            **self._facts,
        )
