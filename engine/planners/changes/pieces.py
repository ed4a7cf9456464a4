"""Moving a forest. No edge joins two pieces, so each can morph alone. They go round one another
within the plane, or else each flies in a separate slab.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints, extent
from ...base.progress import advance
from ...geometry.planes import Plane
from ...model.connectivity import Components
from ...model.decomposition import decompose
from ...model.morph import Morph
from ...model.step_names import GLIDE, HOLD, StepName, numbered
from ...model.tree import Tree
from ...preparation.frames import Frames, may_pass_in_front, may_slide
from ...preparation.pairs import Pair, PlanOptions
from ...verifier.judge import StepJudge
from ...verifier.keyframes import check
from ..flat.bounds import FrameFit, kept_in_bounds
from ..flat.floor import Floor
from ..methods import Methods
from ..steps import in_steps, split_times
from .detours import MOST_PIECES, with_detours
from .sliding import MOST_SLIDING, slid

_GAP, _HIGHEST = 0.14, 1.2  # shares of the extent: between two slabs, and of all together
_FLAT_ROOM = 0.3  # of the pieces' clearance, which they must keep to stay on the floor together
_ARC_STEPS = 8
_FLYING = "Some pieces found no way round one another, so they fly, and may cross on screen."
_MOST_COMPARED = 2000  # pieces; more simply get a slab each


class PieceMotion(NamedTuple):
    keyframes: Floats
    names: list[StepName]
    notes: list[str]
    is_face_on: bool


def move_pieces(
    edges: Ints,
    is_bend: Bools,
    drawings: list[Floats],
    planes: list[Plane],
    frames: Frames | None,
    options: PlanOptions,
) -> PieceMotion:
    """Plan the motion of the forest with these `edges` from one flat drawing to the other."""
    if np.array_equal(drawings[0], drawings[1]):  # also if the trees share nothing
        return PieceMotion(np.array(drawings), [HOLD], [], True)
    floor = Floor(drawings, planes)
    ends = floor.flats * (1, 1, 0)
    members, morphs = _plan_each_piece(edges, is_bend, ends, frames, options)
    is_short = options.method == "short"
    dances = [morph for morph in morphs if any(name.kind != "glide" for name in morph.step_names)]
    is_face_on = all(morph.face_on for morph in morphs)
    is_calm = is_face_on and not dances and not is_short
    slides = (
        is_calm and len(morphs) <= MOST_SLIDING and (may_slide(frames) or may_pass_in_front(frames))
    )
    least_steps = 1 if dances or is_short or slides or len(morphs) == 1 else _ARC_STEPS
    steps = max(least_steps, *(morph.steps for morph in morphs))
    keyframes = np.empty((steps + 1, *ends.shape[1:]))
    for vertices, morph in zip(members, morphs):
        keyframes[:, vertices] = in_steps(morph.keyframes.astype(float), steps)
    is_lifted, notes = floor.is_tilted, [note for morph in morphs for note in morph.notes]
    if frames and slides and len(morphs) > 1:
        with_loops, room = _with_loops_and_room(edges, keyframes)
        keyframes = slid(with_loops, members, keyframes, frames, room)
    elif len(morphs) > 1 and not is_lifted:
        apart = _parted(edges, keyframes, members, is_calm)
        is_lifted, keyframes = apart is None, keyframes if apart is None else apart
        if is_lifted and options.method in ("glide", "mobile"):
            notes.append(_FLYING)
    if is_lifted:
        keyframes = np.concatenate([ends[:1], _stacked(keyframes, members), ends[1:]])
    world = floor.level(keyframes)
    world[[0, -1]] = drawings

    names = numbered(StepName("Move") if is_short else GLIDE, len(world) - 1)
    if dances and not is_short:
        lead = max(dances, key=lambda morph: morph.steps).step_names
        middle = [lead[int(time)] for time in split_times(len(lead), steps)[:-1]]
        lift, lower = StepName("Lift the pieces"), StepName("Lower the pieces")
        names = [lift, *middle, lower] if is_lifted else middle
    is_face_on = is_face_on and not is_lifted
    if not (frames and is_face_on):
        world = kept_in_bounds(world)[0]
    elif not slides and len(morphs) > 1:  # a piece by itself has been fitted
        world = FrameFit(edges, frames).fitted(world)
    return PieceMotion(world, names, notes, is_face_on)


def _plan_each_piece(
    edges: Ints, is_bend: Bools, ends: Floats, frames: Frames | None, options: PlanOptions
) -> tuple[list[Ints], list[Morph]]:
    """Split a forest into its pieces, and return the vertices and a separate morph of each."""
    piece = Components(len(ends[0]), edges).of
    members = np.split(np.argsort(piece, kind="stable"), np.cumsum(np.bincount(piece))[:-1])
    by_piece = edges[np.argsort(piece[edges[:, 0]], kind="stable")]
    morphs: list[Morph] = []
    for vertices, inner in zip(members, np.split(by_piece, np.cumsum(np.bincount(piece) - 1)[:-1])):
        advance("Planning the pieces", len(morphs) / len(members))
        tree = Tree(range(len(vertices)), np.searchsorted(vertices, inner), bends=is_bend[vertices])
        around = frames and (frames[0].of(vertices), frames[1].of(vertices))
        morphs.append(_plan_piece(tree, ends[:, vertices], around, options))
    return members, morphs


def _plan_piece(tree: Tree, ends: Floats, frames: Frames | None, options: PlanOptions) -> Morph:
    """Plan one piece alone. It slides in the plane if it can, so the eye goes to what changes."""
    rounded = ends.astype(np.float32)
    edges, ends = tree.edges, rounded.astype(float)
    if len(tree) == 1 or np.array_equal(*ends):
        straight = Morph(tree, ends, [GLIDE])
        straight.face_on = (0,)
        return straight
    first, second = (check(edges, at[None], measure=True).clearance for at in rounded)
    pair = Pair(ends[0], ends[1], (first, second), frames)
    methods = Methods(tree, decompose(tree, kind=options.decomposition), pair, must_verify=True)
    return (options.method == "dance" and methods.slide()) or methods.chosen(options)


def _with_loops_and_room(edges: Ints, keyframes: Floats) -> tuple[Ints, float]:
    """Add a loop for each lone vertex, and tell how far apart the pieces must keep in the plane."""
    lone = np.setdiff1d(np.arange(keyframes.shape[1]), edges)
    edges = np.concatenate([edges, np.column_stack([lone, lone])])
    ends = keyframes[[0, -1]].astype(np.float32)
    return edges, _FLAT_ROOM * min(check(edges, at[None], measure=True).clearance for at in ends)


def _parted(edges: Ints, keyframes: Floats, members: list[Ints], may_detour: bool) -> Floats | None:
    """Return keyframes in which the pieces keep apart, with detours if need be, or else None."""
    edges, room = _with_loops_and_room(edges, keyframes)
    if StepJudge(edges).accepts_all(keyframes, room):
        return keyframes
    if not may_detour or len(members) > MOST_PIECES or keyframes[..., 2].any():
        return None
    return with_detours(edges, keyframes, members, room)


def _stacked(keyframes: Floats, members: list[Ints]) -> Floats:
    """Lift each piece above all larger ones whose boxes it ever meets, seen from above."""
    size = extent(keyframes[[0, -1]])
    lows = np.array([keyframes[:, vertices].min(axis=1) for vertices in members])
    highs = np.array([keyframes[:, vertices].max(axis=1) for vertices in members])
    # A box that holds a piece at both ends of a step holds it throughout.
    lows = np.minimum(lows[:, :-1], lows[:, 1:]) - size / 100
    highs = np.maximum(highs[:, :-1], highs[:, 1:])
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
