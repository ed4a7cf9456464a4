"""Moving a forest. No edge joins two pieces, so each can morph alone. They go round one another
within the plane, or else each flies in a slab of its own.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints, extent
from ...base.progress import advance
from ...geometry.planes import Plane
from ...model.connectivity import Components
from ...model.decomposition import decompose
from ...model.morph import Morph
from ...model.step_names import GLIDE, HOLD, StepName, numbered
from ...model.tree import Tree
from ...preparation.pairs import Pair
from ...verifier.judge import StepJudge
from ...verifier.keyframes import check
from ..flat.floor import Floor
from ..flat.stage import on_stage
from ..methods import Methods
from ..steps import in_steps, times_for
from .detours import MOST_PIECES, with_detours

_GAP, _HIGHEST = 0.14, 1.2  # shares of the extent: between two slabs, and of all together
_FLAT_ROOM = 0.3  # of the pieces' clearance, which they must keep to stay on the floor together
_ARC_STEPS = 8
_FLYING = "Some pieces found no way round one another, so they fly, and may cross on screen."
_MOST_COMPARED = 2000  # pieces; more simply get a slab each


class Moves(NamedTuple):
    keyframes: Floats
    names: list[StepName]
    notes: list[str]
    is_face_on: bool


class Style(NamedTuple):
    method: str
    decomposition: str
    room: float | None


def moves_of(edges: Ints, drawings: list[Floats], planes: list[Plane], style: Style) -> Moves:
    if np.array_equal(drawings[0], drawings[1]):  # also if the trees share nothing
        return Moves(np.array(drawings), [HOLD], [], True)
    floor = Floor(drawings, planes)
    ends = floor.flats * (1, 1, 0)
    of = Components(len(ends[0]), edges).of
    members = np.split(np.argsort(of, kind="stable"), np.cumsum(np.bincount(of))[:-1])
    own_edges = np.split(
        edges[np.argsort(of[edges[:, 0]], kind="stable")], np.cumsum(np.bincount(of) - 1)[:-1]
    )
    morphs: list[Morph] = []
    for vertices, own in zip(members, own_edges):
        advance("Planning the pieces", len(morphs) / len(members))
        morphs.append(_alone(np.searchsorted(vertices, own), ends[:, vertices], style))

    longest = max(morphs, key=lambda morph: morph.steps)
    dances = [morph for morph in morphs if any(name.kind != "glide" for name in morph.step_names)]
    steps = max(
        longest.steps, 1 if dances or style.method == "short" or len(morphs) == 1 else _ARC_STEPS
    )
    keyframes = np.empty((steps + 1, *ends.shape[1:]))
    for vertices, morph in zip(members, morphs):
        keyframes[:, vertices] = in_steps(morph.keyframes.astype(float), steps)
    lone = np.setdiff1d(np.arange(len(of)), edges)
    things = np.concatenate([edges, np.column_stack([lone, lone])])
    is_face_on = all(morph.face_on for morph in morphs)
    is_lifted, notes = floor.is_tilted, [note for morph in morphs for note in morph.notes]
    if len(morphs) > 1 and not is_lifted:
        apart = _apart(
            things, keyframes, members, is_face_on and not dances and style.method != "short"
        )
        is_lifted, keyframes = apart is None, keyframes if apart is None else apart
        notes += [_FLYING] * (is_lifted and style.method in ("glide", "mobile"))
    if is_lifted:
        keyframes = np.concatenate([ends[:1], _stacked(keyframes, members), ends[1:]])
    world = floor.level(keyframes)
    world[[0, -1]] = drawings

    names = numbered(StepName("Move") if style.method == "short" else GLIDE, len(world) - 1)
    if dances and style.method != "short":
        lead = max(dances, key=lambda morph: morph.steps).step_names
        middle = [lead[int(time)] for time in times_for(len(lead), steps)[:-1]]
        lift, lower = StepName("Lift the pieces"), StepName("Lower the pieces")
        names = [lift, *middle, lower] if is_lifted else middle
    return Moves(on_stage(world)[0], names, notes, is_face_on and not is_lifted)


def _alone(edges: Ints, ends: Floats, style: Style) -> Morph:
    """A piece that can slide within the plane does, so that the eye goes to what changes."""
    tree, ends = Tree(range(ends.shape[1]), edges), ends.astype(np.float32).astype(float)
    if len(tree) == 1 or np.array_equal(*ends):
        straight = Morph(tree, ends, [GLIDE])
        straight.face_on = (0,)
        return straight
    first, second = (
        check(edges, at[None].astype(np.float32), measure=True).clearance for at in ends
    )
    pair = Pair(ends[0], ends[1], (first, second))
    methods = Methods(tree, decompose(tree, kind=style.decomposition), pair, must_verify=True)
    if style.method == "short":
        return methods.short(style.room)
    if style.method == "dance":
        return methods.slide() or methods.dance()
    return methods.mobile() if style.method == "mobile" else methods.glide()


def _apart(things: Ints, keyframes: Floats, members: list[Ints], may_detour: bool) -> Floats | None:
    """The keyframes as they are, or with detours, if the pieces then keep their distance."""
    frames = keyframes.astype(np.float32)
    room = _FLAT_ROOM * min(check(things, frames[[e]], measure=True).clearance for e in (0, -1))
    if StepJudge(things).accepts_all(keyframes, room):
        return keyframes
    if not may_detour or len(members) > MOST_PIECES or keyframes[..., 2].any():
        return None
    return with_detours(things, keyframes, members, room)


def _stacked(keyframes: Floats, members: list[Ints]) -> Floats:
    """Each piece flies above all larger ones whose boxes it ever meets, seen from above."""
    size = extent(keyframes[[0, -1]])
    lows, highs = (
        np.array([f(keyframes[:, own], axis=1) for own in members]) for f in (np.min, np.max)
    )
    # A box that holds a piece at both ends of a step holds it throughout.
    lows, highs = (
        np.minimum(lows[:, :-1], lows[:, 1:]) - size / 100,
        np.maximum(highs[:, :-1], highs[:, 1:]),
    )
    depths, heights = lows[..., 2].min(axis=1), highs[..., 2].max(axis=1)
    gap, bases = size * _GAP / len(members) ** 0.3, np.zeros(len(members))
    stacked = keyframes.copy()
    for piece in range(1, len(members)):
        under = np.array([piece - 1])
        if len(members) <= _MOST_COMPARED:
            meets = (lows[:piece] <= highs[piece]) & (lows[piece] <= highs[:piece])
            under = np.flatnonzero(meets[..., :2].all(axis=2).any(axis=1))
        if len(under):
            bases[piece] = (bases + heights)[under].max() + gap - depths[piece]
            stacked[:, members[piece], 2] += bases[piece]
    # Raising each slab in proportion to its base only widens the gaps, and makes an arc of the way.
    arch = 0.6 * np.sin(np.linspace(0, np.pi, len(stacked)))[:, None, None]
    stacked += arch * (stacked - keyframes)
    return stacked * (1, 1, min(1, _HIGHEST * size / (np.ptp(stacked[..., 2]) or size)))
