"""Flat shapes in colour that move with the tree: triangles, strips and bars."""

from typing import NamedTuple

from ..base.arrays import Floats, Ints
from .marks import Faces, Mark
from .timing import Timing


class Fill(NamedTuple):
    """Filled `quads` of a `kind`, "triangle" or "margin". `slot` tells it from the others.

    `times` has its time among its `keyframes` on each frame of its `timing`. The quads have their
    `colors` from frame `fade[1]` on, and those `before` until `fade[0]`. It shows from frame
    `shown[0]` to `shown[1]`, where None is no limit.
    """

    kind: str
    slot: str
    timing: Timing
    times: Floats
    keyframes: Floats
    quads: Ints
    colors: Floats
    before: Floats
    fade: tuple[float, float]
    shown: tuple[int | None, int | None]

    def times_on(self, frames: Ints) -> Floats:
        return fill_mark(self).times_on(frames)


def fill_mark(fill: Fill) -> Mark:
    return Mark(
        fill.kind,
        fill.timing,
        faces=Faces(fill.keyframes, fill.quads, fill.colors, fill.before, fill.fade),
        times=fill.times,
        shown=fill.shown,
        is_framed=fill.kind == "margin",  # a triangle lies within the tree
        title="Strips and Bars" if fill.kind == "margin" else "Collapsed Clade",
        role=fill.kind,
        slot=fill.slot,
    )
