"""A morph as the mesh holds it.

For one tree, the mesh is that tree. A tree that changes has a copy of its vertices and edges for
each leg from one stop to the next. So each copy appears at most once and vanishes at most once,
which a few numbers on it can say, and it can have another colour in each leg.

A long series would then need as many shape keys as copies, times some fifteen. But a copy is
hidden outside of its leg, so the legs take turns on a few keys: see `Plot.period`.
"""

from __future__ import annotations

import base64
import tempfile
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import engine
from ..blocks.drawings import tree_of
from ..blocks.meshes import edges_of
from .playback import keyframes_of
from .record import Record

_STORED = "polemorph_morph"  # a morph file, where the mesh and the record would not be enough
_MOST_KEYS = 256  # for each keyframe of a changing tree to have its own


class Rest(NamedTuple):
    """The drawing at a stop. `vertices` are its vertices' numbers in the morph."""

    stop: int
    tree: engine.Tree
    paths: Any
    vertices: NDArray[Any]
    points: NDArray[Any]


class Plot:
    """`origins` and `edge_origins` give the morph's number for each vertex and edge of the mesh.

    `copies[leg]` leads the other way, with -1 for a vertex that is never there in that leg.

    `keyframes` has the points of each shape key. With a `period`, there are only so many, and key
    k % period holds keyframe k for the copies of its leg. With 0, each keyframe has its own key.
    """

    def __init__(self, morph: engine.Morph, period: int = 0) -> None:
        self.period = period
        self.morph, self.edges, self.keyframes = morph, morph.edges, morph.keyframes
        self.origins, self.edge_origins = np.arange(len(morph.tree)), np.arange(len(morph.edges))
        self.copies = [self.origins] * max(len(morph.stops) - 1, 1)
        self.changing = morph if isinstance(morph, engine.ChangingMorph) else None
        if self.changing:
            self._copy_legs(self.changing)

    @cached_property
    def rests(self) -> list[Rest]:
        morph = self.morph
        if not self.changing:
            paths = engine.decompose(morph.tree, kind=morph.decomposition)
            return [Rest(k, morph.tree, paths, self.origins, morph.at(k)) for k in morph.stops]
        rests, number = [], {name: vertex for vertex, name in enumerate(morph.ids)}
        for stop in morph.stops:
            tree = morph.drawing_at(stop).tree
            vertices = np.array([number[name] for name in tree.ids])
            paths = engine.decompose(tree, kind=morph.decomposition)
            rests.append(Rest(stop, tree, paths, vertices, morph.at(stop)[vertices]))
        return rests

    @cached_property
    def is_own(self) -> NDArray[Any]:
        """For each vertex of the mesh: whether it is no bend or, if the tree changes, is named."""
        if not self.changing:
            return ~self.morph.tree.bends
        return np.array(list(map(bool, self.morph.tree.names)))[self.origins]

    @cached_property
    def extent(self) -> float:
        """Of the drawings, which is what tubes are sized by. It is 1 for a lone vertex."""
        return float(np.ptp(np.concatenate([r.points for r in self.rests]), axis=0).max()) or 1.0

    @property
    def is_face_on(self) -> bool:
        """Whether all its legs were planned to be seen from the front."""
        return bool(self.morph.face_on) and {*self.morph.stops[:-1]} <= {*self.morph.face_on}

    def at_stops(self) -> Iterator[NDArray[Any]]:
        """The mesh's points in the drawings. A copy is only in the two at the ends of its leg."""
        stops = np.array(self.morph.stops)
        if not self.changing:
            return iter(self.keyframes[stops])
        return (self.morph.keyframes[stops[self.legs + end], self.origins] for end in (0, 1))

    def _copy_legs(self, morph: engine.ChangingMorph) -> None:
        """`spans` and `lives` are the first and last keyframe of each edge and vertex, and `legs`
        the leg of each vertex. `ends` has the number of vertices and edges up to each leg's end.
        """
        legs, count, self.copies, keys = [], 0, [], []
        for first, last in pairwise(morph.stops):
            present = morph.present[first:last]
            vertices, spans = np.flatnonzero(present.any(axis=0)), morph.spans.clip(first, last)
            edges, copies = np.flatnonzero(spans[:, 0] < spans[:, 1]), np.full(len(morph.tree), -1)
            copies[vertices], count = count + np.arange(len(vertices)), count + len(vertices)
            lives = np.column_stack([first + present.argmax(0), last - present[::-1].argmax(0)])
            legs.append(
                (vertices, edges, copies[morph.edges[edges]], spans[edges], lives[vertices])
            )
            self.copies.append(copies)
            held = np.arange(self.period or morph.steps + 1)
            held = first + (held - first) % self.period if self.period else held
            keys.append(morph.keyframes[np.ix_(held.clip(first, last), vertices)])
        self.origins, self.edge_origins, self.edges, self.spans, self.lives = (
            np.concatenate(column) for column in zip(*legs)
        )
        sizes = np.array([(len(leg[0]), len(leg[1])) for leg in legs])
        self.legs, self.ends = np.repeat(np.arange(len(legs)), sizes[:, 0]), sizes.cumsum(axis=0)
        self.keyframes = np.concatenate(keys, axis=1)


def period_for(morph: engine.Morph) -> int:
    """The `Plot.period` to bake a morph with."""
    if not isinstance(morph, engine.ChangingMorph) or morph.steps < _MOST_KEYS:
        return 0
    period = max(int(np.diff(morph.stops).max()) + 1, 4)
    return period if 2 * period < morph.steps else 0


def store_morph(mesh: Any, morph: engine.Morph) -> None:
    mesh.pop(_STORED, None)
    if morph.guides or isinstance(morph, engine.ChangingMorph):
        with tempfile.TemporaryDirectory() as folder:
            morph.save(file := Path(folder, "morph.npz"))
            mesh[_STORED] = base64.b64encode(file.read_bytes()).decode()


def plot_of(obj: Any, record: Record) -> Plot:
    """As the object's keys are now, unless its tree changes. Then as it was baked."""
    stored, keyframes = _stored_morph(obj), keyframes_of(obj)
    if isinstance(stored, engine.ChangingMorph):
        plot = Plot(stored, record.period)
        edges = edges_of(obj.data)
        has_same_size = plot.keyframes.shape[:2] == (len(keyframes), len(obj.data.vertices))
        if not has_same_size or not np.array_equal(plot.edges, edges):
            raise engine.InputError(
                f"{obj.name!r} has other vertices, edges or keys than it was baked with, so it is "
                "unknown when each is there. Undo that, or bake again."
            )
        return plot
    is_as_recorded = len(record.step_names) == len(keyframes) - 1
    morph = engine.Morph(
        tree_of(obj.data), keyframes, record.step_names if is_as_recorded else None
    )
    if is_as_recorded and record.stops:
        morph.stops, morph.decomposition = tuple(record.stops), record.decomposition
        morph.scales, morph.captions = dict(record.scales), dict(record.captions)
        morph.face_on = tuple(record.face_on)
        if stored and stored.keyframes.shape == keyframes.shape:
            morph.guides = stored.guides
    return Plot(morph)


def _stored_morph(obj: Any) -> engine.Morph | None:
    if _STORED not in obj.data:
        return None
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "morph.npz")
        try:
            file.write_bytes(base64.b64decode(obj.data[_STORED]))
            return engine.load(file)
        except (TypeError, ValueError, engine.PoleMorphError):
            raise engine.InputError(
                f"The property {_STORED!r} of {obj.name!r} is damaged. Undo that, or bake again."
            ) from None
