"""A morph whose tree changes: each edge is there only for a span of its keyframes."""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, pairwise, repeat
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import numbers, require_type
from ..base.arrays import Bools, Floats, Ints, frozen
from ..base.errors import InputError
from ..writers.morph_fields import CHANGING_FORMAT
from .change import Change, MovedClade, change_between, growth_times, most_moved
from .connectivity import Components
from .morph import Morph, stops_of
from .stop import Stop, View
from .tree import Tree, UnionGraph
from .tree_copies import inherited_arguments


class ChangingMorph(Morph):
    """A morph whose tree gains and loses vertices and edges.

    `ids` and `edges` are all that it ever has, and `facts` are further arguments of `Tree`.
    `keyframes` and `step_names` are as for a `Morph`. Edge i is there from keyframe `spans[i, 0]`
    to keyframe `spans[i, 1]`. At each of the `stops`, the edges that are there form a tree, with
    its root in `roots`. A vertex is there while it has an edge, and between two stops at which it
    has one. Each row of `stays` is a vertex and a span in which it is there in any case. One that
    `plan_steps` made has its `talk`: for each stop the step, the pause, and what is stressed.

    >>> frames = [np.eye(3)] * 3
    >>> engine.ChangingMorph("abc", [(0, 1), (1, 2)], [(0, 2), (1, 2)], frames).changes[0].arrived
    ('c',)
    """

    _FORMAT = CHANGING_FORMAT

    def __init__(
        self,
        ids: Sequence[object],
        edges: ArrayLike,
        spans: ArrayLike,
        keyframes: ArrayLike,
        step_names: Sequence[str] | None = None,
        *,
        stops: Sequence[int] = (),
        stays: ArrayLike = (),
        roots: Sequence[int] = (),
        **facts: Any,
    ) -> None:
        require_type(Iterable, stops=stops)
        stops = numbers("stops", list(stops), None).tolist()
        union = UnionGraph(ids, edges, anonymous=True, **{"kind": "nested", **facts})
        super().__init__(union, keyframes, step_names)
        self._spans = self._checked_spans("spans", spans, 2)
        self._stays = self._checked_spans("stays", stays, 3)
        if len(self._spans) != len(self.edges):
            raise InputError(
                f"There are {len(self._spans)} 'spans' for {len(self.edges)} edges. "
                "Give each edge one."
            )
        self.stops = tuple(sorted({*self.stops, *(k for k in range(self.steps) if k in stops)}))
        self._is_rooted: bool | None = facts.get("rooted")  # the union itself has no root
        self.roots = dict(zip(self.stops, map(int, numbers("roots", roots, None))))
        self.present: Bools = frozen(self._presence())  # for each step and vertex
        for first, _, step_edges, _ in self.scenes():
            self._require_forest(step_edges, f"step {first}", in_one_piece=False)
        for stop in self.stops:
            self._require_forest(self._edges_at(stop), f"keyframe {stop}", in_one_piece=True)

    @property
    def spans(self) -> Ints:
        return self._spans

    @property
    def talk(self) -> tuple[View, ...]:
        """How each stop is shown, or nothing if no step says."""
        views = tuple(stop.view for stop in stops_of(self))
        return views if any(view != View() for view in views) else ()

    @talk.setter
    def talk(self, views: Sequence[View]) -> None:
        rows = zip(stops_of(self), chain(views, repeat(View())))
        self._whole_stops = {stop.keyframe: stop._replace(view=view) for stop, view in rows}

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        """What changes from each stop to the next. `plan` sets this, and morph files keep it."""
        changes = []
        for first, last in pairwise(self.stops):
            old, new = (self.roots.get(stop, -1) for stop in (first, last))
            root = self.tree.names[new] if 0 <= new < len(self.ids) and 0 <= old != new else ""
            found = change_between(self.tree, self.spans, self.present, self.keyframes, first, last)
            changes.append(found._replace(root=root, root_moved=bool(root)))
        return tuple(changes)

    @property
    def most_moved(self) -> tuple[MovedClade, ...]:
        """The `names` in each piece that ever moves, and how many `times`; the most often first."""
        return most_moved(self.changes)

    @cached_property
    def growth(self) -> Floats:
        """When each edge is drawn. Row i has the times at which its two ends appear, and then
        those at which they vanish. What arrives grows outward, and what leaves retracts.
        """
        times = growth_times(self.edges, self.spans, self.present, self.keyframes, self.roots)
        return frozen(times)

    def scenes(self) -> Iterator[tuple[int, int, Ints, Ints]]:
        """Yield (first keyframe, last, edges, edgeless vertices) for each run with no change."""
        differs = np.flatnonzero((self.present[1:] != self.present[:-1]).any(axis=1)) + 1
        breaks = np.unique([0, self.steps, *self.spans.ravel(), *differs]).tolist()
        for first, last in pairwise(breaks):
            edges = np.flatnonzero((self.spans[:, 0] <= first) & (last <= self.spans[:, 1]))
            lone = np.setdiff1d(np.flatnonzero(self.present[first]), self.edges[edges])
            yield first, last, edges, lone

    def _edges_at(self, keyframe: int) -> Ints:
        return np.flatnonzero((self.spans[:, 0] <= keyframe) & (keyframe <= self.spans[:, 1]))

    def _vertices_at(self, keyframe: int) -> Ints:
        edges = self.edges[self._edges_at(keyframe)]
        around = self.present[max(keyframe - 1, 0) : keyframe + 1].all(axis=0)
        return np.unique(edges) if len(edges) else np.flatnonzero(around)[:1]

    def _bare_stop(self, keyframe: int, root: int | None) -> Stop:
        vertices, edges = self._vertices_at(keyframe), self.edges[self._edges_at(keyframe)]
        is_root, edges = vertices == root, np.searchsorted(vertices, edges)
        is_link = (np.bincount(edges.ravel(), minlength=len(vertices)) == 2) & ~is_root
        facts = inherited_arguments(self.tree, vertices)
        facts["rooted"] = self._is_rooted
        tree = Tree(
            [self.ids[vertex] for vertex in vertices.tolist()],
            edges,
            root=int(is_root.argmax()) if is_root.any() else None,
            bends=is_link & (np.array(facts["roles"], dtype=str) == "none"),
            **facts,
        )
        return Stop(keyframe, tree, vertices, root)

    def _presence(self) -> Bools:
        """For each step and vertex, whether the vertex is there."""
        rows = [np.column_stack([self.edges[:, end], self.spans]) for end in (0, 1)]
        vertices, firsts, lasts = np.concatenate([*rows, self._stays]).T
        changes = np.zeros((self.steps + 1, len(self.tree)), dtype=np.int32)
        np.add.at(changes, (firsts, vertices), 1)
        np.add.at(changes, (lasts, vertices), -1)
        present = changes.cumsum(axis=0, dtype=np.int32)[:-1] > 0
        for first, last in pairwise(self.stops):
            before, after = (self.edges[self._edges_at(stop)] for stop in (first, last))
            present[first:last, np.intersect1d(before, after)] = True
        return present

    def _checked_spans(self, name: str, given: ArrayLike, width: int) -> Ints:
        try:
            rows = np.array(given) if np.size(given) else np.zeros((0, width), dtype=int)
        except (TypeError, ValueError):
            rows = np.zeros(0)
        if rows.ndim != 2 or rows.shape[1] != width or rows.dtype.kind not in "iu":
            raise InputError(f"The '{name}' must be rows of {width} whole numbers. Plan it again.")
        rows = rows.astype(np.int64)
        vertices, firsts, lasts = rows[:, :-2], rows[:, -2], rows[:, -1]
        is_sound = (rows >= 0).all(axis=1) & (firsts < lasts) & (lasts <= self.steps)
        is_sound &= (vertices < len(self.tree)).all(axis=1)
        if not is_sound.all():
            raise InputError(
                f"Row {is_sound.argmin()} of the '{name}' is {rows[is_sound.argmin()].tolist()}, "
                f"but a span runs from one keyframe to a later one, from 0 to {self.steps}. "
                "Plan it again."
            )
        return frozen(rows)

    def _require_forest(self, edges: Ints, when: str, in_one_piece: bool) -> None:
        """Refuse edges with a cycle, as the verifier assumes none, or a stop in several pieces."""
        vertices, ends = np.unique(self.edges[edges].ravel(), return_inverse=True)
        parts = Components(len(vertices), ends.reshape(-1, 2))
        if parts.cycles or (in_one_piece and len(parts.sizes) > 1):
            ids = [self.ids[vertex] for vertex in vertices]
            fault = parts.first_cycle(ids)[0] if parts.cycles else "it falls into several parts"
            raise InputError(f"The 'spans' make no tree at {when}: {fault}. Plan it again.")

    def _fields(self) -> dict[str, Any]:
        return {
            **super()._fields(),
            "spans": self.spans,
            "stays": self._stays if len(self._stays) else None,
            "rooted": self._is_rooted,
            "pieces": np.array([change.piece for change in self.changes]),
            "changes": json.dumps([{**c._asdict(), "piece": None} for c in self.changes]),
            "talk": json.dumps([view._asdict() for view in self.talk]) if self.talk else None,
        }
