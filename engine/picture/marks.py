"""Marks: all that is drawn around the tree, in four shapes that every output can draw.

Each shape has its own `points`, with the axes keyframe, point and xyz. Colours are sRGB.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.measuring import estimated_sizes
from .timing import Timing

_TEXT_TOP = 0.8  # of a line's height, above its baseline


class Lines(NamedTuple):
    points: Floats
    edges: Ints
    radius: float


class Dots(NamedTuple):
    """A ball at each point. `frames` has the first and the last on which each shows, or one row."""

    points: Floats
    radius: float
    frames: Floats = np.array([-1e6, 1e6])


class Faces(NamedTuple):
    """Filled `quads`, in the mark's colour unless they have opaque `colors` of their own.

    They have those from frame `fade[1]` on, and the colours `before` until frame `fade[0]`.
    """

    points: Floats
    quads: Ints
    colors: Floats | None = None
    before: Floats | None = None
    fade: tuple[float, float] = (0, 1)


class Texts(NamedTuple):
    """Lines of text, with three points each: its baseline's start, and one size along and above."""

    points: Floats
    texts: list[str]

    def place(self, number: int, letters: Floats) -> Floats:
        """Put points of one text, given as x and y at size 1, into each keyframe."""
        start, axes = np.split(self.points[:, 3 * number : 3 * number + 3], [1], axis=1)
        return start + letters @ (axes - start)


class Mark(NamedTuple):
    """Any `lines`, `dots`, `faces` and `texts` that move as one, in a `color` and an `opacity`.

    They reach their keyframes by the `timing`, with or without an `ease`. Or else they follow
    `times`, one for each frame of that timing. They are `shown` from one frame to another, where
    None is no limit, and the camera keeps them in view if the mark `is_framed`.

    `name` is its class in an SVG. In Blender it is an object with the `title`, or else that name,
    and the `role`. The next bake updates that object if the mark has a `slot` to be known by.

    >>> morph = engine.plan(engine.read("primates.nwk"), "phylogram")
    >>> [(mark.name, mark.texts.texts) for mark in engine.present(morph).marks]
    [('scale bar', ['10'])]
    """

    name: str
    timing: Timing
    lines: Lines | None = None
    dots: Dots | None = None
    faces: Faces | None = None
    texts: Texts | None = None
    color: Floats = np.zeros(3)
    opacity: float = 1.0
    ease: bool = True
    times: Floats | None = None
    shown: tuple[int | None, int | None] = (None, None)
    is_framed: bool = True
    title: str = ""
    role: str = "mark"
    slot: str = ""

    def times_on(self, frames: Ints) -> Floats:
        """Give its time among its keyframes on these `frames`, as in `Morph.at`."""
        if self.times is None:
            return self.timing.times(frames, self.ease)
        return np.interp(frames, self.timing.arrivals[0] + np.arange(len(self.times)), self.times)


def outline_of(mark: Mark) -> Floats:
    """Give the keyframes of points around a mark, for a camera to frame."""
    points = [shape.points for shape in (mark.lines, mark.dots, mark.faces) if shape]
    if texts := mark.texts:
        for number, (width, height) in enumerate(estimated_sizes(texts.texts, "label")):
            points.append(texts.place(number, np.array([(0, 0), (width, _TEXT_TOP * height)])))
    return np.concatenate(points, axis=1).astype(np.float32)
