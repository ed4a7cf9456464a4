"""Canonize(Γ), Section 4.2: from a planar drawing to the canonical one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby, pairwise
from typing import NamedTuple

from ...base.arrays import Ints
from ...base.progress import heartbeat
from ...model.canonical import canonical_positions
from ...model.decomposition import Decomposition
from ...model.step_names import StepName
from .rational import Point, bit_size, scaled
from .rotation import trajectory
from .space import LightChild, Space

Position = tuple[Fraction, Fraction, Fraction]

SET_THE_POLE, WIDEN, LIFT, ROTATE, GO_DOWN, GO_LEFT = range(6)
_ACTIONS = ("set the pole", "widen", "lift", "rotate", "go down", "go left")
_NUMBERS = (1, 2, 2, 4, 5, 6)  # of the paper's steps that they belong to


class StepKey(NamedTuple):
    """Identifies one linear step, which all calls on a level of the recursion make together."""

    level: int
    action: int
    repeat: int = 0

    @property
    def name(self) -> StepName:
        action, recursion = _ACTIONS[self.action], "Step 3: recurse > " * bool(self.level)
        text = f"{recursion}Step {_NUMBERS[self.action]}: {action} (level {self.level})"
        return StepName(text, "recurse" if self.level else action)

    @property
    def order(self) -> tuple[int, ...]:
        """A sort key: down through the levels until the lift, and back up from the rotation on."""
        returning = self.action >= ROTATE
        return returning, -self.level if returning else self.level, self.action, self.repeat


class Call(NamedTuple):
    """A call of Canonize, with the position of its subtree's root."""

    space: Space
    origin: Position
    level: int

    def at(self, point: Point, z: Fraction | int) -> Position:
        return self.origin[0] + point[0], self.origin[1] + point[1], self.origin[2] + z

    def recursive_calls(self) -> Iterator[Call]:
        for u in self.space.light:
            yield Call(u.space, self.at(u.position, u.plane), self.level + 1)


# Where each step takes the vertices that it moves.
Moves = dict[StepKey, dict[int, Position]]


def canonize(paths: Decomposition, top: Call, c: Fraction) -> Moves:
    """Run Canonize, and return where each step takes the vertices, in the order of play."""
    moves: Moves = defaultdict(dict)
    _canonize(canonical_positions(paths), top, c, moves)
    return dict(sorted(moves.items(), key=lambda item: item[0].order))


def _canonize(canonical: Ints, call: Call, c: Fraction, moves: Moves) -> None:
    """Add the steps of one call of Canonize, and of its recursion, to `moves`."""
    heartbeat()
    pole, light = call.space.pole, call.space.light

    def lay_flat(action: int, u: LightChild, scale: Fraction, z: Fraction | int) -> None:
        for v, point in u.gamma_1.items():
            moves[StepKey(call.level, action)][v] = call.at(scaled(point, scale), z)

    def stand(key: StepKey, u: LightChild, at: Point, z: int) -> None:
        """Place a translate of the canonical drawing of T(u), with u at the given place."""
        for v in u.gamma_1:
            dpt, _, dfs = (canonical[v] - canonical[u.vertex]).tolist()
            moves[key][v] = call.at((at[0] + dpt, at[1]), z + dfs)

    # Step 1 (set the pole). Each light subtree travels with its vertex of the pole.
    for v_i, z_i in pole.items():
        moves[StepKey(call.level, SET_THE_POLE)][v_i] = call.at((Fraction(0), Fraction(0)), z_i)
    for u in light:
        lay_flat(SET_THE_POLE, u, Fraction(1), pole[u.parent])

    # Step 2 (lift), in two linear steps where the paper has one.
    for u, rise in _rises(light):
        lay_flat(WIDEN, u, u.scale, pole[u.parent] + rise)
        lay_flat(LIFT, u, u.scale, u.plane)

    # Step 3 (recurse). Each call stays in its cylinder, so all can run in parallel.
    for recursive_call in call.recursive_calls():
        _canonize(canonical, recursive_call, c, moves)

    for u in light:
        r_t = u.annulus[0]
        canonical_z = pole[u.parent] + int(canonical[u.vertex, 2] - canonical[u.parent, 2])
        # Step 4 (rotate, rotate, rotate). By Lemma 1, T(u) stays within the outer cone.
        for repeat, stop in enumerate(trajectory(u.position, r_t, c)):
            stand(StepKey(call.level, ROTATE, repeat), u, stop, u.plane)
        # Step 5 (go down). An outer edge is under the inner subtrees at both ends.
        stand(StepKey(call.level, GO_DOWN), u, (r_t, Fraction(0)), canonical_z)
        # Step 6 (go left). Of two siblings, the higher one stays nearer to the pole.
        stand(StepKey(call.level, GO_LEFT), u, (Fraction(1), Fraction(0)), canonical_z)


def _rises(light: list[LightChild]) -> Iterator[tuple[LightChild, Fraction]]:
    """How far each subtree rises while it widens: under one unit, and more if scaled less.

    Then a light edge pierces only the planes of siblings that grow faster. Seen from such a
    sibling, it does so on the edge's place in the input, which is free. The rises differ so
    little that an outer edge is still under every inner subtree when the lift begins.
    """
    for _, group in groupby(light, key=lambda u: u.parent):
        siblings = list(group)
        ratios = [inner.annulus[1] / outer.annulus[0] for inner, outer in pairwise(siblings)]
        spacing = (1 - max([Fraction(1, 2), *ratios])) / len(siblings)
        spacing = Fraction(2) ** (bit_size(spacing) - 1)  # rounded down to a power of two
        for place, u in enumerate(sorted(siblings, key=lambda u: u.scale)):
            yield u, Fraction(7, 8) * (1 - place * spacing)
