"""A morph as one mesh that plays it.

For one tree, the mesh is that tree. A tree that changes has a copy of its vertices and edges for
each leg from one stop to the next. So each copy appears at most once and vanishes at most once,
which a few numbers on it can say, and it can have another colour in each leg.

A long series would then need as many keyframes of all copies as it has steps. But a copy is
hidden outside of its leg, so the legs take turns on a few keyframes.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from ..base.arguments import require_type, whole_number
from ..base.arrays import Bools, Floats, Ints
from ..base.labels import plain_name
from ..model.changing import ChangingMorph
from ..model.decomposition import Decomposition, decompose
from ..model.morph import Morph, bare_stop, stops_of
from ..model.stop import Stop, shown_tree
from ..model.tree import Tree

_T = TypeVar("_T")
_MOST_KEYS = 256  # steps of a changing tree, up to which each has a keyframe of the mesh
_MOST_NUMBERS = 3e6  # likewise, in the keyframes of all legs of a talk


class StopDrawing(NamedTuple):
    """What is drawn on the keyframe `stop`. `vertices` are its vertices' numbers in the morph."""

    stop: int
    tree: Tree
    paths: Decomposition
    vertices: Ints
    points: Floats


class MorphMesh:
    """The vertices, `edges` and `keyframes` that draw a `morph`, and the `drawings` at its stops.

    `origins` and `edge_origins` give the morph's number for each vertex and edge. `copies[leg]`
    leads the other way, with -1 for a vertex that is never there in that leg. With a `period`,
    `keyframes[k % period]` holds keyframe k for the copies of its leg. The period 0 gives every
    keyframe a place, and None picks what suits.

    >>> engine.MorphMesh(engine.plan(*engine.example("random", 20))).edges.shape
    (19, 2)
    """

    def __init__(self, morph: Morph, period: int | None = None) -> None:
        require_type(Morph, morph=morph)
        self.period = _period_for(morph) if period is None else whole_number("period", period)
        self.morph, self.edges, self.keyframes = morph, morph.edges, morph.keyframes
        self.origins, self.edge_origins = np.arange(len(morph.tree)), np.arange(len(morph.edges))
        self.copies = [self.origins] * max(len(morph.stops) - 1, 1)
        self.changing = morph if isinstance(morph, ChangingMorph) else None
        self._stops = stops_of(morph)
        self.talk = self.changing.talk if self.changing else ()
        if self.changing:
            self._copy_legs(self.changing)

    @cached_property
    def drawings(self) -> list[StopDrawing]:
        morph, drawings, known = self.morph, [], dict[object, Decomposition]()
        for stop in self._stops:
            bare = bare_stop(morph, stop)
            tree, points = shown_tree(stop, bare), morph.at(stop.keyframe)[bare.vertices]
            if (shape := (tree.root, tree.edges.tobytes())) not in known:
                known[shape] = decompose(tree, kind=morph.decomposition)
            drawings.append(StopDrawing(stop.keyframe, tree, known[shape], bare.vertices, points))
        return drawings

    @cached_property
    def is_vertex(self) -> Bools:
        """Which points of the mesh are the user's: no bend or, if the tree changes, named."""
        if not self.changing:
            return ~self.morph.tree.bends
        return np.array(list(map(bool, self.morph.tree.names)))[self.origins]

    @cached_property
    def extent(self) -> float:
        """The longest side of the box around all drawings, or 1 for a lone vertex."""
        return float(np.ptp(np.concatenate([d.points for d in self.drawings]), axis=0).max()) or 1.0

    @property
    def is_face_on(self) -> bool:
        """Whether all its legs were planned to be seen from the front."""
        return bool(self.morph.face_on) and {*self.morph.stops[:-1]} <= {*self.morph.face_on}

    def triangles_at(self, number: int) -> Ints:
        """Give the triangles in the drawing of this `number`, as rows of four of its vertices."""
        rows = list(self._stops[number].view.triangles.values())
        found = np.searchsorted(self.drawings[number].vertices, rows)
        return found.reshape(-1, 4)

    def folded_tips(self, number: int) -> dict[int, set[str]]:
        """Map the middles of those triangles to the names of the tips that they hide.

        The `number` is that of a drawing. Their corners hide none.
        """
        view, folded = self._stops[number].view, dict[int, set[str]]()
        for key, (_, first, middle, last) in zip(
            view.triangles, self.triangles_at(number).tolist()
        ):
            tips = set(map(plain_name, view.folded.get(key, ())))
            folded |= {first: set(), last: set(), middle: tips}
        return folded

    def points_at_stops(self) -> Iterator[Floats]:
        """Yield the mesh's points in the drawings: for copies, at the start and end of each leg."""
        stops = np.array(self.morph.stops)
        if not self.changing:
            return iter(self.keyframes[stops])
        return (self.morph.keyframes[stops[self.legs + end], self.origins] for end in (0, 1))

    def edited(self, keyframes: Floats) -> Morph:
        """Make the morph that the mesh would play with other `keyframes`, for the verifier."""
        morph, names, count = self.morph, self.morph.step_names, len(self.morph.tree)
        if not self.changing:
            return Morph(morph.tree, keyframes, names)
        if self.period:
            # A morph with all copies would be huge, so every other leg takes the same vertices. The
            # first has a set to itself, as what is in both end drawings counts as always there.
            slots = self.origins + count * np.where(self.legs, 1 + self.legs % 2, 0)
            keys, keyframes = keyframes, np.zeros((morph.steps + 1, 3 * count, 3), np.float32)
            for copies, (first, last) in zip(self.copies, pairwise(morph.stops)):
                used, times = copies[copies >= 0], np.arange(first, last + 1)
                keyframes[np.ix_(times, slots[used])] = keys[np.ix_(times % self.period, used)]
            sets = ("leg 1", "an odd leg", "an even leg")
            ids = [f"{name} ({legs})" for legs in sets for name in morph.ids]
        else:
            slots, rows = np.arange(len(self.origins)), zip(self.origins.tolist(), self.legs + 1)
            has_legs = len(self.copies) > 1
            ids = [f"{morph.ids[v]} (leg {leg})" if has_legs else morph.ids[v] for v, leg in rows]
        stays = np.column_stack([slots, self.vertex_spans])
        return ChangingMorph(ids, slots[self.edges], self.edge_spans, keyframes, names, stays=stays)

    def _copy_legs(self, morph: ChangingMorph) -> None:
        """Give each leg a copy of what is there in it.

        The spans are the first and last keyframe of each edge and vertex, and `legs` is the leg of
        each vertex. `leg_ends` counts the vertices and the edges up to each leg's end.
        """
        legs, count, self.copies, keys = [], 0, [], []
        for first, last in pairwise(morph.stops):
            present = morph.present[first:last]
            vertices, spans = np.flatnonzero(present.any(axis=0)), morph.spans.clip(first, last)
            edges, copies = np.flatnonzero(spans[:, 0] < spans[:, 1]), np.full(len(morph.tree), -1)
            copies[vertices], count = count + np.arange(len(vertices)), count + len(vertices)
            there = np.column_stack([first + present.argmax(0), last - present[::-1].argmax(0)])
            ends = copies[morph.edges[edges]]
            legs.append((vertices, edges, ends, spans[edges], there[vertices]))
            self.copies.append(copies)
            held = np.arange(self.period or morph.steps + 1)
            held = first + (held - first) % self.period if self.period else held
            keys.append(morph.keyframes[np.ix_(held.clip(first, last), vertices)])
        columns = map(np.concatenate, zip(*legs))
        self.origins, self.edge_origins, self.edges, self.edge_spans, self.vertex_spans = columns
        sizes = np.array([(len(leg[0]), len(leg[1])) for leg in legs])
        self.legs, self.leg_ends = np.repeat(np.arange(len(legs)), sizes[:, 0]), sizes.cumsum(0)
        self.keyframes = np.concatenate(keys, axis=1)


def stops_in(mesh: MorphMesh) -> list[Stop]:
    """Give the stop of each of a mesh's drawings."""
    return mesh._stops


def charts_in(mesh: MorphMesh) -> list[bool]:
    """Tell which of a mesh's drawings are org charts."""
    return [stop.layout == "chart" for stop in mesh._stops]


def is_series(mesh: MorphMesh) -> bool:
    """Whether its trees are there to be compared, so that all get one size of text."""
    return bool(mesh.changing and not mesh.talk)


def for_each_tree(drawings: Sequence[StopDrawing], work: Callable[[StopDrawing], _T]) -> list[_T]:
    """Do some work on each drawing's tree, but only once for drawings of the very same tree."""
    results = {key: work(drawing) for key, drawing in {id(d.tree): d for d in drawings}.items()}
    return [results[id(drawing.tree)] for drawing in drawings]


def _period_for(morph: Morph) -> int:
    if not isinstance(morph, ChangingMorph):
        return 0
    is_large_talk = len(morph.talk) * morph.keyframes.size > _MOST_NUMBERS
    if morph.steps < _MOST_KEYS and not is_large_talk:
        return 0
    period = max(int(np.diff(morph.stops).max()) + 1, 4)
    return period if 2 * period < morph.steps else 0
