"""A morph's labels as plain data, with a row for each frame."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints

RISE = 0.1  # at size 1: capitals are so far above the middle of a text with room for descenders


class Plates(NamedTuple):
    """The discs or boxes under labels. `halves` is as for a label's text, and 0 for no plate.

    At size 1 their corners have the radius `corner`. `fills` and `inks` have the colours of the
    plates and of their texts on each of the labels' frames. A plate has a `rim` in the theme's ink,
    and its centre is by `rise` above that of its text.
    """

    halves: Floats
    corner: float
    fills: Floats
    inks: Floats
    rise: float = RISE
    rim: float = 0.07


class Labels(NamedTuple):
    """A morph's labels, in the theme's ink, with a row for each of some evenly spaced `frames`.

    A label faces the camera, and follows the mesh's vertex in `anchors`. `poses` has x and y from
    there to its centre, and its turn. `halves` is half its width plus i times half its height, to
    be multiplied by `sizes`. `opacity` holds where nothing covers it. A slanted view shrinks labels
    with the drawing, but at most to the share `least`. `texts` may be `italic`, or lie on `plates`.

    Where labels meet, `ranks` tells which stays: 2 never gives way, 1 is the name of a tip or a
    bar, and 0 is the rest.

    >>> labels = engine.present(engine.plan(engine.read("primates.nwk"))).labels
    >>> labels.poses.shape == (len(labels.frames), len(labels.texts), 3)
    True
    """

    frames: Ints
    anchors: Ints
    poses: Floats
    halves: Floats
    sizes: Floats
    opacity: Floats
    least: float
    ranks: Ints
    texts: tuple[str, ...] = ()
    italic: tuple[bool, ...] = ()
    plates: Plates | None = None


def corners_on(labels: Labels, frame: int) -> tuple[Ints, Floats]:
    """List the corners of the labels that show on a frame: each one's vertex, and its offset."""
    row = int(np.abs(labels.frames - frame).argmin())
    shown = np.flatnonzero(labels.opacity[row] > 0)
    right, up, turn = labels.poses[row, shown].T
    halves = labels.sizes[row, shown] * labels.halves[shown]
    around = np.array([halves, -halves, halves.conj(), -halves.conj()]) * np.exp(1j * turn)
    return np.tile(labels.anchors[row, shown], 4), (right + 1j * up + around).ravel()
