"""What a planner is told of the picture: the frame around a layout, and how long its names are."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, extent
from ..layouts.filling import RowShape, is_in_rows
from ..layouts.names import name_reaches, names_around
from ..layouts.running import WITH_ELBOWS
from ..model.canvas import FILL
from ..model.drawing import Drawing

_OF_THE_MARGIN = 0.4  # what a motion keeps free: strips go all round, but a bar's text is short


class Frame(NamedTuple):
    """The frame around a level drawing in this `layout`, with its `centre` and its `half` size.

    Both are complex numbers in the drawing's units. A layout in rows has the direction of its
    `growth`, and any other has 0. `names` tells how far each vertex's name goes on from its edge.
    Beyond the names, a `lane` of this width may be free for pieces that move.
    """

    layout: str
    centre: complex
    half: complex
    growth: complex
    names: Floats
    lane: float = 0.0

    def of(self, vertices: Ints) -> "Frame":
        """Renumber the vertices: number i is the old `vertices[i]`, and has no name for -1."""
        return self._replace(names=np.append(self.names, 0)[vertices])


Frames = tuple[Frame, Frame]


def frame_of(drawing: Drawing, points: Floats, lane: float = 0.0) -> Frame | None:
    """Find the frame of a layout, whose vertices have been fitted to these `points`.

    The `lane` is a share of the frame's width, and a part of its canvas's margin.
    """
    info, tree = drawing._layout, drawing.tree
    if not info or len(tree) < 2 or np.ptp(points[:, 2]):
        return None
    canvas, places, growth = info.canvas, points @ (1, 1j, 0), 0j
    margin = _OF_THE_MARGIN * (canvas.margins[0] - lane) * canvas.aspect
    if is_in_rows(drawing):
        shape = RowShape(drawing, canvas)
        ways = growth = shape.growth
        across = float(np.ptp((places / growth).imag))
        height = across / shape.height if across else extent(points) / canvas.aspect
        names = height * (shape.name_size * shape.reaches + margin * (shape.reaches > 0))
    elif info.name == "chart":
        height, ways, names = 0.0, 0j, np.zeros(len(tree))
    else:
        reaches = name_reaches(tree, canvas) * (tree.degrees == 1)
        size, radius = names_around(reaches[tree.degrees == 1], canvas)
        height, ways = extent(points) / 2 / radius, np.exp(1j * np.angle(places - places.mean()))
        names = height * (size * reaches + margin * (reaches > 0))
    lane *= height * canvas.aspect
    around = np.append(places, places + (names + lane) * ways)
    low, high = (complex(f(around.real), f(around.imag)) for f in (np.min, np.max))
    room = complex(FILL * canvas.aspect, FILL - canvas.margins[1])
    height = max((high - low).real / room.real, (high - low).imag / room.imag)
    return Frame(info.name, (low + high) / 2, height * room / 2, growth, names, lane)


def both(first: Frame | None, second: Frame | None) -> Frames | None:
    """Pair two frames, if both are known well enough. Only elbows tell where names will lie."""
    if not (first and second):
        return None
    layouts = {first.layout, second.layout}
    return (first, second) if "chart" in layouts or layouts <= {*WITH_ELBOWS} else None


def may_slide(frames: Frames | None) -> bool:
    """Whether a straight move is the natural one: between charts, or rows that grow one way."""
    if not frames:
        return False
    first, second = frames
    return first.layout == second.layout == "chart" or first.growth == second.growth != 0


def may_pass_in_front(frames: Frames | None) -> bool:
    """Whether a drawing is a list to be read, whose entries should go straight to their places."""
    layouts = {frame.layout for frame in frames or ()}
    return "chart" in layouts or ("indented" in layouts and may_slide(frames))
