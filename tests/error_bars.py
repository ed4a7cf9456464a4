"""A new kind of mark with all four shapes, written as docs/architecture.md says."""

from dataclasses import replace

import numpy as np

import engine
from engine.picture.marks import Dots, Faces, Lines, Mark, Texts

GREEN = np.array([0.0, 1.0, 0.0])
# From the tree's tip: where each shape has ink, and a place between them that has none.
INKED = {"line": (3, 0, 0), "dot": (5, 0, 0), "face": (3, -2, 0), "text": (3.0, 2.23, 0)}
BLANK = (3, -1, 0)


def error_bar(picture):
    def beside_tip(*offsets):
        return picture.mesh.keyframes[:, 1:2] + np.array(offsets)

    return Mark(
        "error bar",
        picture.timing,
        lines=Lines(beside_tip((2, 0, 0), (4, 0, 0)), np.array([[0, 1]]), 0.2),
        dots=Dots(beside_tip((5, 0, 0)), 0.4),
        faces=Faces(
            beside_tip((2, -2.5, 0), (4, -2.5, 0), (4, -1.5, 0), (2, -1.5, 0)), np.arange(4)[None]
        ),
        texts=Texts(beside_tip((1.75, 1, 0), (5.25, 1, 0), (1.75, 4.5, 0)), ["H"]),
        color=GREEN,
        times=picture.times,
        slot="error bar",
    )


def with_error_bar(picture):
    return replace(picture, other_marks=[error_bar(picture)])


def moving_edge():
    return engine.Morph(engine.Tree("ab", [(0, 1)]), [[(-3, 0, 0), (0, y, 0)] for y in (0, 3)])


def assert_drawn(is_green_at, tip):
    """`is_green_at` looks at the place in a picture where a point of the world shows."""
    assert [name for name, at in INKED.items() if not is_green_at(tip + at)] == []
    assert not is_green_at(tip + BLANK)
