"""From drawings of trees that differ to one proved morph."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.errors import CertificationError, InputError, counted, listed, quoted
from ...geometry.planes import plane_of
from ...model.changing import ChangingMorph
from ...model.drawing import Drawing
from ...preparation.legs import Leg, Side, Stop, leg_between
from ...preparation.pairs import Wishes, names_of, staged
from ...verifier.verdict import verify
from .cast import Cast
from .pieces import Style, moves_of


class _Picture(NamedTuple):
    """A drawing in the cast's numbers."""

    vertices: Ints
    edges: Ints
    points: Floats

    def is_like(self, other: _Picture) -> bool:
        ours, theirs = (
            {*map(frozenset, p.edges.tolist()), *p.vertices.tolist()} for p in (self, other)
        )
        return ours == theirs


def plan_changes(drawings: Sequence[Drawing], wishes: Wishes, style: Style) -> ChangingMorph:
    """All the drawings have coordinates. A step in which something leaves or arrives shows a part
    of a planar drawing, and nothing moves in it, so only the steps between can cross.
    """
    if style.method == "paper":
        raise InputError("The method 'paper' needs one tree throughout. Use glide, dance or short.")
    straights = [drawing.subdivided() for drawing in drawings]
    trees = [straight.tree for straight in straights]
    results, scales = staged(drawings, trees, [np.asarray(s.positions) for s in straights], wishes)
    stops = [Stop(d.tree, tree, result.points) for d, tree, result in zip(drawings, trees, results)]
    planes = [plane for plane in (plane_of(stop.points) for stop in stops) if plane]
    if len(planes) < len(stops):
        name = next(
            name for name, stop in zip(names_of(drawings), stops) if not plane_of(stop.points)
        )
        raise InputError(
            f"A tree can change only between flat drawings, and the {name} is 3D. Use a layout."
        )
    notes = [note for d, result in zip(drawings, results) for note in (*d.notes, *result.notes)]

    cast, rests, numbers, picture = Cast(), [0], list[Ints](), None
    for index, (start, end) in enumerate(pairwise(stops)):
        title = "The two trees" if len(stops) == 2 else f"Trees {index + 1} and {index + 2}"
        leg = leg_between(start, end, title)
        notes += _unmatched_tips(start, leg.start) + _unmatched_tips(end, leg.end)
        if not numbers:
            numbers.append(_enrol(cast, start, leg.start, np.full(len(start.tree), -1), set()))
        shared, own = _numbered(cast, leg, end, numbers[-1])
        before, after = (
            _picture(leg, leg.start, start, shared, numbers[-1]),
            _picture(leg, leg.end, end, shared, own),
        )
        if picture is None:  # with the start's own names, where a shared point goes by the end's
            first = np.where(leg.start.vertices >= 0, numbers[0][leg.start.vertices], shared)
            picture = _picture(leg, leg.start, start, first, numbers[0])
        moves = moves_of(
            leg.edges, [leg.start.points, leg.end.points], planes[index : index + 2], style
        )
        prefix = f"{index + 1}: " * (len(stops) > 2)
        # The drawing was cut up for the leg before. It changes to this leg's points unseen.
        for name, still, is_needed in (
            ("Hold", picture, not picture.is_like(before)),
            ("Leave", before, len(leg.start.rest)),
        ):
            if is_needed:
                cast.play(
                    [prefix + name], still.vertices, still.edges, np.array([still.points] * 2)
                )
        cast.play(
            [prefix + name for name in moves.names], shared, shared[leg.edges], moves.keyframes
        )
        if len(leg.end.rest):
            cast.play(
                [prefix + "Arrive"], after.vertices, after.edges, np.array([after.points] * 2)
            )
        notes += moves.notes
        rests.append(cast.steps)
        numbers.append(own)
        picture = after

    roots = [
        -1 if stop.tree.root is None else int(own[stop.tree.root])
        for stop, own in zip(stops, numbers)
    ]
    morph = cast.morph(rests, roots)
    for drawing in reversed(drawings):
        for name, values in drawing.tree.attributes.items():
            named = {key: value for key, value in values.items() if not key.startswith("#")}
            morph.tree.attributes.setdefault(name, {}).update(named)
    morph.notes = tuple(dict.fromkeys(notes))
    morph.scales = {rest: scale for rest, scale in zip(rests, scales) if scale}
    if wishes.must_verify and (crossing := verify(morph).crossing):
        raise CertificationError(
            "No morph could be certified: the drawings leave too little room for float32. Once "
            f"rounded, {crossing.describe(morph.tree)}. Use drawings with more room."
        )
    return morph


def _numbered(cast: Cast, leg: Leg, end: Stop, before: Ints) -> tuple[Ints, Ints]:
    """The cast's numbers for the shared points and for the end's vertices."""
    shared, busy = [], set(before.tolist())
    for ours, theirs in zip(leg.start.vertices.tolist(), leg.end.vertices.tolist()):
        name = _name(leg.end, theirs)
        is_same = ours >= 0 and _name(leg.start, ours) == name
        shared.append(int(before[ours]) if is_same else cast.vertex(name, end.tree, theirs, busy))
    own, known = np.full(len(end.tree), -1), leg.end.vertices >= 0
    own[leg.end.vertices[known]] = np.array(shared)[known]
    return np.array(shared), _enrol(cast, end, leg.end, own, busy)


def _enrol(cast: Cast, stop: Stop, side: Side, numbers: Ints, busy: set[int]) -> Ints:
    """Give the drawing's vertices that have no number one."""
    for vertex in np.flatnonzero(numbers < 0).tolist():
        numbers[vertex] = cast.vertex(_name(side, vertex), stop.tree, vertex, busy)
    for number in numbers[: len(stop.own)].tolist():
        cast.bends[number] = False
    return numbers


def _name(side: Side, vertex: int) -> str:
    return side.names[vertex] if 0 <= vertex < len(side.names) else ""


def _picture(leg: Leg, side: Side, stop: Stop, shared: Ints, own: Ints) -> _Picture:
    own, known = own.copy(), side.vertices >= 0
    own[side.vertices[known]] = shared[known]
    rest = np.setdiff1d(np.arange(len(own)), side.vertices)
    return _Picture(
        np.concatenate([shared, own[rest]]),
        np.concatenate([shared[leg.edges], own[side.rest]]),
        np.concatenate([side.points, stop.points[rest]]),
    )


def _unmatched_tips(stop: Stop, side: Side) -> list[str]:
    tips = np.flatnonzero(stop.own.degrees == 1).tolist()
    labels = [stop.own.labels[tip] for tip in tips if not side.names[tip] and tip != stop.own.root]
    shared = listed([quoted(label) for label in dict.fromkeys(labels) if label], 3)
    note = f"{counted(len(labels), 'tip')} without a name of their own could not be matched."
    return [note + f" Several are called {shared}." * bool(shared)] * bool(labels)
