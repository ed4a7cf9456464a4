"""From two flat drawings to waves of turns, with a motion in the plane before and after them."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ...base.arrays import Bools, Floats, extent, norms
from ...base.progress import heartbeat
from ...model.step_names import GLIDE, StepName
from ...verifier.keyframes import check
from ..flat.embedding import corners_of, sibling_ranks
from ..flat.level import LevelPair, Proposal
from ..flat.motion import flat_motion, least_margin
from ..flat.preorder import in_plane, in_space
from .layouts import TurningLayout, Wedges, rows_for
from .waves import Wave, waves, with_best_cut

MOST_WAVES = 60
_ANGLES = np.radians([0, 37, 73, 109, 145, 180])  # none is edge on
_DEPTH = 0.8  # of a rigid turn's
_SLANT = 0.3  # how far a camera's perspective shifts a point sideways, for each unit of height
_NEAR = 0.03  # of the extent: so slight a change of shape rides along with a wave


class TooManyWaves(Exception):
    pass


def mobiles(pair: LevelPair, is_bend: Bools, most_waves: int) -> Iterator[Proposal]:
    """Yield mobiles to try, the calmest first. Clades turn in whichever drawing suits that."""
    rows = [rows_for(pair.rooting.edges, end, is_bend) for end in pair.ends]
    first, last = rows
    # With the root on one side, even two clades that change places there must turn. In the plane
    # they would swing all round it.
    if first and last and first.order.old_index[0] == last.order.old_index[0]:
        if (first.ranks != last.ranks).any():
            yield from _turning_in(pair, first, False, last.ranks, most_waves)
        rows = [None, None]
    yield from pair.face_on()
    wedges = [Wedges(pair.order, end) for end in pair.ends]
    side = int(wedges[1].misfit < wedges[0].misfit)
    choices: list[tuple[int, TurningLayout | None]] = [*enumerate(rows), (side, wedges[side])]
    for side, layout in choices:
        if layout:
            order = layout.order
            corners = corners_of(order, pair.ends[[1 - side]][:, order.old_index])[0]
            wanted = with_best_cut(order, layout.ranks, sibling_ranks(order, corners))
            yield from _turning_in(pair, layout, side > 0, wanted, most_waves)


def _turning_in(
    pair: LevelPair, layout: TurningLayout, is_backward: bool, wanted: Floats, most_waves: int
) -> Iterator[Proposal]:
    """Yield the proposal, if any, that turns the clades of this layout into the `wanted` order."""
    order = layout.order
    planned = list(islice(waves(order, layout.ranks, wanted), most_waves + 1))
    if len(planned) > most_waves:
        raise TooManyWaves
    if not planned:
        return
    before, margin = layout.points(layout.ranks), least_margin(pair.ends, pair.clearance) / 2
    turns = [in_space(before[None, order.new_index])]
    for wave in planned:
        heartbeat()
        after = layout.points(wave.ranks)
        frames = _wave_keyframes(layout, wave, before, after)[:, order.new_index]
        if not pair.judge.accepts_all(frames, margin):
            return
        turns.append(frames[1:])
        before = after
    keyframes = np.concatenate(turns)[:: -1 if is_backward else 1]
    names = [StepName(f"Wave {n + 1}", "wave") for n in range(len(planned)) for _ in _ANGLES[1:]]
    lead_in, lead_out = (_lead_in(pair, end, keyframes[:: 1 - 2 * end]) for end in (0, 1))
    if lead_in is not None and lead_out is not None:
        names = [GLIDE] * (len(lead_in) - 1) + names + [GLIDE] * (len(lead_out) - 1)
        keyframes = np.concatenate([lead_in, keyframes[1:-1], lead_out[::-1]])
        yield Proposal(pair.steps(keyframes, names, is_face_on=True), is_face_on=True)


def _wave_keyframes(layout: TurningLayout, wave: Wave, before: Floats, after: Floats) -> Floats:
    """The keyframes of one wave. Seen from the front, a clade that turns is only squeezed and
    widened again, and so goes straight from one drawing to the other. Its height is in proportion
    to how far each vertex swings across, so it is a plane figure throughout.
    """
    order, growth = layout.order, layout.growth
    turning = np.flatnonzero(wave.turn >= 0)
    turn, count = wave.turn[turning], len(wave.hinges)
    hinge = wave.hinges[turn]
    swings = ((before - after)[turning] - (before - after)[hinge]) / 2
    squares = np.zeros(count, dtype=complex)
    np.add.at(squares, turn, swings**2)
    across = 1j * growth if growth else np.exp(0.5j * np.angle(squares))[turn]
    heights, pulls = np.zeros((2, len(order)))
    heights[turning] = _DEPTH * (swings / across).real
    if growth:
        # In perspective, a clade on a short branch would lean over its parent's bar.
        clear = ((before[turning] - before[order.tail[hinge]]) / growth).real
        np.maximum.at(pulls, hinge, (_SLANT * np.abs(heights[turning]) - clear / 2) * (hinge > 0))
    pulled = order.sum_above(pulls[None])[0]
    # It is squeezed before it is high, or perspective would widen it into its neighbours' room.
    shares, rises = (1 - np.cos(_ANGLES[:, None])) / 2, np.sin(_ANGLES[:, None]) ** 2
    rises[-1] = 0
    return in_space(before + shares * (after - before) + rises * pulled * growth, rises * heights)


def _lead_in(pair: LevelPair, end: int, keyframes: Floats) -> Floats | None:
    """Plan the motion from one drawing to `keyframes[0]`. A near drawing just takes its place."""
    drawing, margin = in_space(pair.ends[end]), least_margin(pair.ends, pair.clearance) / 2
    is_near = norms(keyframes[0] - drawing).mean() < _NEAR * extent(drawing)
    if is_near and pair.judge.accepts(drawing, keyframes[1], margin):
        return drawing[None]
    room = check(pair.rooting.edges, keyframes[:1].astype(np.float32), measure=True).clearance
    ends = np.array([pair.ends[end], in_plane(keyframes[0])])
    return flat_motion(pair.order, ends, min(room, pair.clearance))
