"""The glide between two flat drawings: which motion to propose first, and what to fall back on."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.errors import counted
from ...model.step_names import GLIDE, reversed_name
from ...preparation.frames import may_pass_in_front
from ..flat.embedding import has_one_embedding
from ..flat.level import LevelPair, Proposal
from ..flat.motion import least_margin
from ..flat.preorder import in_space
from .constraints import TooManyPasses
from .folding import Folding
from .hops import Hop, Hops

_LARGE = 3000  # vertices
_MOST_FOLDINGS = 5
_MOST_COARSE_STEPS = 6
_ORDER_DIFFERS = (
    "The order of children differs, so clades hop over one another, and cross on screen. "
    "With the method 'mobile' they turn instead, and the order 'matched' may spare that."
)
_NO_WAY = "No way within the plane was found, so clades hop over one another, and cross on screen."


class Glide:
    """Proposes glides between two flat drawings."""

    def __init__(self, pair: LevelPair) -> None:
        self._pair, self._rooting, self._clearance = pair, pair.rooting, pair.clearance
        self._hops = Hops(pair.rooting.parent, pair.ends, pair.clearance)

    def proposals(self) -> Iterator[Proposal]:
        """Yield glides to try, the easiest to follow first."""
        if may_pass_in_front(self._pair.frames):
            yield from self.in_front()
        yield from self._pair.face_on()
        order = self._pair.order
        start, end = self._pair.ends[:, order.old_index]
        is_alike = any(has_one_embedding(order, np.array([start, e])) for e in (end, end.conj()))
        for steps, note, _ in self.hopping():
            yield Proposal(steps, f"{_NO_WAY if is_alike else _ORDER_DIFFERS} {note}".strip())

    def in_front(self) -> Iterator[Proposal]:
        """Yield the straight way, on which clades pass just in front of others."""
        pair = self._pair
        ends = in_space(pair.ends)
        if pair.judge.accepts(ends[0], ends[1], least_margin(pair.ends, pair.clearance)):
            yield Proposal(pair.steps(ends), is_face_on=True)
        with suppress(TooManyPasses):
            if not len((hop := self._hops.in_front()).stuck):
                yield Proposal(pair.steps(hop.keyframes), is_face_on=True)

    def hopping(self) -> Iterator[Proposal]:
        """Yield glides with hops: the easy ones as found, then the rest, then any with folds."""
        found = []
        for hop in self._candidates():
            if hop.difficulty <= 1:
                yield Proposal(self._pair.steps(hop.keyframes))
            else:
                found.append(hop)
        for hop in sorted(found, key=lambda hop: hop.difficulty):
            if not len(hop.stuck):
                yield Proposal(self._pair.steps(hop.keyframes))
        if stuck := [hop.near_parts for hop in found if len(hop.stuck)]:
            yield from self._folded(min(stuck, key=lambda clades: self._rooting.size[clades].sum()))

    def fewer_than(self, keyframes: list[Floats], margin: float) -> list[Floats]:
        """Replace the keyframes by a lift, a coarse glide and a descent, if those are fewer."""
        judge, start = self._pair.judge, self._pair.drawings[0]
        for steps in range(1, min(len(keyframes) - 2, _MOST_COARSE_STEPS + 1)):
            for hop in self._lifted(self._hops, self._hops.motions(steps), tall=True):
                if len(hop.stuck):
                    continue
                frames = [start, *(step.positions for step in self._pair.steps(hop.keyframes))]
                # The lift may ride along with the first move, and the descent with the last.
                if len(frames) > 2 and judge.accepts(frames[0], frames[2], margin):
                    del frames[1]
                if len(frames) > 2 and judge.accepts(frames[-3], frames[-1], margin):
                    del frames[-2]
                if len(frames) < len(keyframes) and judge.accepts_all(np.array(frames), margin):
                    return frames
        return keyframes

    def _candidates(self) -> Iterator[Hop]:
        """Yield a hop for each flat motion that may be easier to follow than the best so far."""
        hops, best = self._hops, math.inf
        for vectors in hops.motions():
            if 1 < best < 3 and len(self._rooting) > _LARGE:
                return  # a better one is not worth the wait
            # If an easy one has been yielded and more are asked for, it was not proved.
            if best <= 1 or hops.least_difficulty(vectors) < 0.9 * best:
                for hop in self._lifted(hops, [vectors]):
                    best = min(best, hop.difficulty)
                    yield hop

    def _lifted(self, hops: Hops, motions: list[Floats], tall: bool = False) -> Iterator[Hop]:
        """Yield a hop for each flat motion, and stop if one has too many passes."""
        with suppress(TooManyPasses):
            yield from (hops.over(vectors, tall) for vectors in motions)

    def _folded(self, clades: Ints) -> Iterator[Proposal]:
        """Yield a glide with these clades folded into flags, and more while any is stuck."""
        for attempt in range(_MOST_FOLDINGS):
            folding = Folding(self._rooting, clades)
            if not len(folding.tops):
                return
            ends = self._pair.ends[:, folding.kept]
            hops = Hops(folding.parent, ends, self._clearance, folding.flag_rows)
            tried = []
            for hop in self._lifted(hops, hops.motions()):
                if not len(hop.stuck):
                    yield self._with_dances(folding, hop)
                    return
                tried.append(folding.kept[hop.stuck if attempt > 1 else hop.near_parts])
            more = min(tried, key=lambda tops: self._rooting.size[tops].sum(), default=clades)
            clades = np.union1d(clades, more)

    def _with_dances(self, folding: Folding, hop: Hop) -> Proposal:
        """Put the dances that fold and unfold the flags before and after a hop."""
        floors = self._pair.flats[:, 0, 2]
        level = self._pair.flats - floors[:, None, None] * np.array([0, 0, 1])
        folds, unfolds = (folding.dance(level, half, self._clearance) for half in (0, 1))
        # The first and last of the hop's keyframes only lie flat, which flags cannot.
        middle = folding.with_flags(hop.keyframes[1:-1], hop.gap)
        vertices = counted(int(folding.is_folded.sum()), "vertex", "vertices")
        clades = counted(len(folding.tops), "clade")
        note = f"{vertices} in {clades} could not glide, and fell back on the dance."
        before, after = [at for _, at in folds], [at for _, at in unfolds[::-1]]
        rows = [level[0], *before, *middle, *after, level[1]]
        gliding = [GLIDE] * (len(middle) + 1)
        names = [*(n for n, _ in folds), *gliding, *(reversed_name(n) for n, _ in unfolds[::-1])]
        return Proposal(self._pair.steps(np.array(rows), names), note)
