"""From drawings of trees that differ to one proved morph."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.errors import CertificationError, InputError, merge_notes
from ...base.progress import advance
from ...comparison.agreement import agreement
from ...comparison.shared import Agreement
from ...geometry.planes import Plane, plane_of
from ...model.changing import ChangingMorph
from ...model.drawing import Drawing
from ...model.morph import assemble
from ...model.step_names import HOLD, StepName, prefixed
from ...model.stop import Stop
from ...preparation.frames import both, frame_of
from ...preparation.legs import Leg, LegEnd, Side, leg_between
from ...preparation.pairs import PlanOptions, fit_and_mend, names_of, titles_of
from ...preparation.stops import stop_of
from ...verifier.verdict import verify
from ..ends import require_right_ends
from .builder import MorphBuilder, appearance
from .pieces import move_pieces
from .shaping import shaped_alike
from .summary import change_of, doubts_about


class _Snapshot(NamedTuple):
    """A drawing's vertices, edges and points, in the morph's numbering."""

    vertices: Ints
    edges: Ints
    points: Floats

    def topology(self) -> set[object]:
        return {*map(frozenset, self.edges.tolist()), *self.vertices.tolist()}


class LegRequest(NamedTuple):
    """How to plan one leg. `found` is what its two trees share, if that is known already.

    `title` names its end in notes, `prefix` begins its steps' names, and `still` names the step if
    nothing moves.
    """

    options: PlanOptions
    title: str
    prefix: str
    found: Agreement | None = None
    still: StepName = HOLD


def plan_changes(drawings: Sequence[Drawing], options: PlanOptions) -> ChangingMorph:
    """Plan one morph through drawings, all with coordinates, of trees that differ."""
    first, *titles = titles_of(drawings)
    legs = [
        LegRequest(options, title, prefix=f"{number}: " if len(titles) > 1 else "")
        for number, title in enumerate(titles, 1)
    ]
    return plan_legs(drawings, list(map(stop_of, drawings)), options, legs, first)


def plan_legs(
    drawings: Sequence[Drawing],
    stops: Sequence[Stop],
    options: PlanOptions,
    legs: Sequence[LegRequest],
    first_title: str = "The start",
) -> ChangingMorph:
    """Plan these legs as one morph. Each of the `stops` numbers its vertices as its drawing does.

    A step in which something leaves or arrives shows a part of a planar drawing, and nothing moves
    in it, so only the steps between can cross.
    """
    if options.method == "paper":
        raise InputError("The method 'paper' needs one tree throughout. Use any other.")
    agreements: list[Agreement] = []
    for leg, (old, new) in zip(legs, pairwise(drawings)):
        advance("Comparing the trees", len(agreements) / len(legs))
        agreements.append(leg.found or agreement(old.tree, new.tree))
    drawings, lanes = shaped_alike(drawings, stops, agreements, options)
    straights = [drawing.subdivided() for drawing in drawings]
    trees = [straight.tree for straight in straights]
    points = [np.asarray(straight.positions) for straight in straights]
    results, scales = fit_and_mend(drawings, trees, points, options)
    ends = []
    for drawing, tree, (at, _, _), lane in zip(drawings, trees, results, lanes):
        frame = frame_of(drawing, at[: len(drawing.tree)], lane)
        frame = frame and frame._replace(
            names=np.pad(frame.names, (0, len(tree) - len(frame.names)))
        )
        ends.append(LegEnd(drawing.tree, tree, at, frame))
    planes = [_require_plane(end, name) for end, name in zip(ends, names_of(drawings))]

    series = _Series(ends[0])
    for index, end in enumerate(ends[1:]):
        advance("Planning the changes", index / len(legs))
        series.add_leg(end, agreements[index], planes[index : index + 2], legs[index])
    morph = series.morph([stop._replace(scale=scale) for stop, scale in zip(stops, scales)])

    titles = [first_title, *(leg.title for leg in legs)]
    own_notes = [(*drawing.notes, *result.notes) for drawing, result in zip(drawings, results)]
    notes = merge_notes(list(zip(titles, own_notes)), 3)
    notes += _notes_on_legs(morph, series.notes, titles, legs)
    morph.notes = tuple(dict.fromkeys(notes))
    require_right_ends(morph, morph.stops, drawings, repaired=options.repair)
    if options.must_verify and (crossing := verify(morph).crossing):
        raise CertificationError(
            "No morph could be certified: the drawings leave too little room for float32. Once "
            f"rounded, {crossing.describe(morph.tree)}. Use drawings with more room."
        )
    return morph


def _require_plane(stop: LegEnd, name: str) -> Plane:
    if plane := plane_of(stop.points):
        return plane
    raise InputError(
        f"A tree can change only between flat drawings, and the {name} is 3D. Use a layout."
    )


def _notes_on_legs(
    morph: ChangingMorph, planned: list[list[str]], titles: list[str], legs: Sequence[LegRequest]
) -> list[str]:
    """The planners' notes on each leg, and then those on changes that may be mistakes."""
    notes = merge_notes([(f"To {title}", texts) for title, texts in zip(titles[1:], planned)], 2)
    for change, pair, leg in zip(morph.changes, pairwise(titles), legs):
        if not leg.found:
            title = "The two trees" if len(titles) == 2 else " and ".join(pair)
            notes += doubts_about(change, title)
    return notes


class _Series:
    """A changing morph, built leg by leg. `numbers` has each stop's vertices in its numbering."""

    def __init__(self, first: LegEnd) -> None:
        self._builder = MorphBuilder()
        self._stops, self._stop_frames = [first], [0]
        self._legs: list[tuple[Leg, Ints]] = []  # with the numbers of their shared points
        self._snapshot: _Snapshot | None = None
        self._face_on: list[int] = []
        self.numbers = [self._number_vertices(first, np.full(len(first.subdivided), -1))]
        self.notes: list[list[str]] = []  # for each leg

    def add_leg(
        self, end: LegEnd, found: Agreement, planes: list[Plane], request: LegRequest
    ) -> None:
        builder, start, standing = self._builder, self._stops[-1], self.numbers[-1]
        leg, prefix = leg_between(start, end, found), request.prefix
        builder.begin_leg(standing if self._snapshot is None else self._snapshot.vertices)
        shared = self._shared_numbers(leg, start, end)
        numbers, known = np.full(len(end.subdivided), -1), leg.end.vertices >= 0
        numbers[leg.end.vertices[known]] = shared[known]
        numbers = self._number_vertices(end, numbers)
        before = _snapshot(leg, leg.start, start, shared, standing)
        after = _snapshot(leg, leg.end, end, shared, numbers)
        if self._snapshot is None:  # with the start's vertices, where a point becomes the end's
            first = self._first_numbers(leg, start, end, shared)
            self._snapshot = _snapshot(leg, leg.start, start, first, standing)
        is_bend = np.arange(len(shared)) >= len(leg.found.piece)
        ends = [leg.start.points, leg.end.points]
        frames = both(
            start.frame and start.frame.of(leg.start.vertices),
            end.frame and end.frame.of(leg.end.vertices),
        )
        moves = move_pieces(leg.edges, is_bend, ends, planes, frames, request.options)

        def show(name: StepName, still: _Snapshot) -> None:
            keyframes = np.array([still.points] * 2)
            builder.extend([prefixed(prefix, name)], still.vertices, still.edges, keyframes)

        # The drawing was cut up for the leg before. It changes to this leg's points unseen.
        if self._snapshot.topology() != before.topology():
            show(HOLD, self._snapshot)
        if len(leg.start.unshared) or not len(shared):
            show(StepName("Leave", "leave"), before)
        names = [prefixed(prefix, request.still if n.kind == HOLD.kind else n) for n in moves.names]
        builder.extend(names, shared, shared[leg.edges], moves.keyframes)
        if len(leg.end.unshared) or not len(shared):
            show(StepName("Arrive", "arrive"), after)
        self.notes.append(moves.notes)
        if moves.is_face_on:
            self._face_on.append(self._stop_frames[-1])
        self._stop_frames.append(builder.steps)
        self.numbers.append(numbers)
        self._stops.append(end)
        self._legs.append((leg, shared))
        self._snapshot = after

    def morph(self, stops: Sequence[Stop]) -> ChangingMorph:
        trees, placed = [end.tree for end in self._stops], []
        morph = self._builder.morph(self._stop_frames, trees)
        for stop, keyframe, tree, numbers in zip(stops, self._stop_frames, trees, self.numbers):
            root = -1 if tree.root is None else int(numbers[tree.root])
            placed.append(stop.renumbered(numbers)._replace(keyframe=keyframe, root=root))
        assemble(morph, placed)
        changes = []
        for (leg, shared), drawn, wholes in zip(self._legs, pairwise(trees), pairwise(stops)):
            piece = np.full(len(morph.tree), -1)
            piece[shared] = leg.piece
            changes.append(change_of(leg.found, drawn, wholes, piece))
        morph.changes, morph.face_on = tuple(changes), tuple(self._face_on)
        return morph

    def _shared_numbers(self, leg: Leg, start: LegEnd, end: LegEnd) -> Ints:
        """Number a leg's shared points. One keeps its vertex if its look or its id stays."""
        numbers, standing = [], self.numbers[-1].tolist()
        by_id = len(leg.found.piece) if leg.found.by == "ids" else 0  # those points come first
        for point, (a, b) in enumerate(zip(leg.start.vertices.tolist(), leg.end.vertices.tolist())):
            looks_same = a >= 0 and appearance(start.subdivided, a) == appearance(end.subdivided, b)
            is_same = point < by_id or looks_same
            numbers.append(standing[a] if is_same else self._builder.vertex(end.subdivided, b))
        return np.array(numbers, dtype=int)

    def _first_numbers(self, leg: Leg, start: LegEnd, end: LegEnd, shared: Ints) -> Ints:
        """Number the shared points as the first stop shows them. One on an edge has no name yet."""
        numbers = np.where(leg.start.vertices >= 0, self.numbers[0][leg.start.vertices], shared)
        for point in np.flatnonzero(leg.start.vertices < 0).tolist():
            at_end = appearance(end.subdivided, leg.end.vertices[point])
            if at_end != appearance(start.subdivided, -1):
                numbers[point] = self._builder.vertex(start.subdivided, -1)
        return numbers

    def _number_vertices(self, stop: LegEnd, numbers: Ints) -> Ints:
        """Give a vertex of the morph to each of the stop's vertices whose number is still -1."""
        for vertex in np.flatnonzero(numbers < 0).tolist():
            numbers[vertex] = self._builder.vertex(stop.subdivided, vertex)
        self._builder.add_attributes(stop.tree, numbers)
        return numbers


def _snapshot(leg: Leg, side: Side, stop: LegEnd, shared: Ints, numbers: Ints) -> _Snapshot:
    """One end of a leg in the morph's numbering, given that of its shared points and vertices."""
    numbers, known = numbers.copy(), side.vertices >= 0
    numbers[side.vertices[known]] = shared[known]
    unshared = np.setdiff1d(np.arange(len(numbers)), side.vertices)
    vertices = np.concatenate([shared, numbers[unshared]])
    edges = np.concatenate([shared[leg.edges], numbers[side.unshared]])
    return _Snapshot(vertices, edges, np.concatenate([side.points, stop.points[unshared]]))
