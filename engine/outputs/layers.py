"""A picture's tree, shadow, tween and marks in one form, for the page and the SVG."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..picture.growth import Growth
from ..picture.marks import Mark
from ..picture.presenting import Picture

_NONE = np.zeros(0, dtype=int)
_ALWAYS = (None, None)


class Layer(NamedTuple):
    """Points that pass through `keyframes` at the `times` of the picture's frames, and their look.

    Lines join the `edges`, discs mark the `beads`, and `quads` are filled. Colours are 0xRRGGBB.
    The last points are three for each of the `texts`, as for a mark.
    Each fade has rows of two frames, and of the size and the colour until the first.
    """

    name: str
    keyframes: Floats
    times: Floats
    shown: tuple[int | None, int | None] = _ALWAYS
    edges: Ints = _NONE.reshape(0, 2)
    edge_radii: Floats = _NONE
    edge_colors: Ints = _NONE
    edge_growth: Growth | None = None
    beads: Ints = _NONE
    bead_radii: Floats = _NONE
    bead_colors: Ints = _NONE
    bead_growth: Growth | None = None
    edge_fades: Sequence[Floats] = ()
    bead_fades: Sequence[Floats] = ()
    has_gaps: bool = False  # where an edge passes behind another
    floor: float | None = None  # the height that it is flattened to
    quads: Ints = _NONE.reshape(0, 4)
    quad_colors: Ints = _NONE
    quad_fades: Sequence[Floats] = ()
    texts: Sequence[str] = ()
    color: int = 0  # of the texts
    opacity: float = 1.0


def rgb(colors: Floats) -> Ints:
    """Turn sRGB colours from 0 to 1 into numbers 0xRRGGBB."""
    return np.round(255 * np.clip(colors, 0, 1)).astype(int) @ (1 << 16, 1 << 8, 1)


def css_color(color: Floats) -> str:
    return f"#{rgb(color):06x}"


def layers_of(picture: Picture) -> list[Layer]:
    """List all but labels and captions, from the back to the front. The tree is the last."""
    tree, layers = _tree(picture), []
    ground, shadow, holds = picture.theme.ground, picture.theme.shadow, picture.holds
    for band, (radius, darkness) in enumerate(picture.shadow_bands, 1):
        layers.append(
            Layer(
                "shadow",
                tree.keyframes,
                tree.times,
                (holds[0][1] + band, holds[-1][0] - band),  # it fades in, and out
                edges=tree.edges,
                edge_radii=np.full(len(tree.edges), radius),
                edge_colors=np.full(len(tree.edges), rgb(ground + darkness * (shadow - ground))),
                edge_growth=tree.edge_growth,
                floor=picture.shadow_height,
            )
        )
    if tween := picture.tween:
        keyframes = tween.morph.keyframes + np.array([tween.shift, 0, 0])
        times = tween.timing.times(picture.frames, picture.style.ease)
        layers.append(tree._replace(name="tween", keyframes=keyframes, times=times))
    return [*layers, *(_of_mark(mark, picture.frames) for mark in picture.marks), tree]


def _tree(picture: Picture) -> Layer:
    mesh, radii, growth = picture.mesh, picture.radii, picture.vertex_growth
    # A round line end already fills a corner, and a bead within its tube would not show.
    thickest = np.zeros(len(radii.beads))
    np.maximum.at(thickest, mesh.edges, radii.edges[:, None])
    beads = np.flatnonzero(radii.beads > 1.05 * thickest)
    edge_fades, bead_fades = [], []
    for fade in picture.colors.fades:
        rows = np.column_stack([fade.frames, fade.sizes])
        edge_fades.append(np.column_stack([rows[mesh.edges[:, 0]], rgb(fade.edges)]))
        bead_fades.append(np.column_stack([rows, rgb(fade.vertices)])[beads])
    return Layer(
        "tree",
        mesh.keyframes,
        picture.times,
        edges=mesh.edges,
        edge_radii=radii.radius * radii.edges,
        edge_colors=rgb(picture.colors.edges),
        edge_growth=picture.edge_growth,
        beads=beads,
        bead_radii=radii.radius * radii.beads[beads],
        bead_colors=rgb(picture.colors.vertices[beads]),
        bead_growth=growth and Growth(growth.grows[beads], growth.shrinks[beads]),
        edge_fades=edge_fades,
        bead_fades=bead_fades,
        has_gaps=True,
    )


def _of_mark(mark: Mark, frames: Ints) -> Layer:
    shapes, color = (mark.faces, mark.lines, mark.dots, mark.texts), int(rgb(mark.color))
    counts = [shape.points.shape[1] if shape else 0 for shape in shapes]
    first_end, first_dot, first_text, _ = np.cumsum(counts)
    keyframes = np.concatenate([shape.points for shape in shapes if shape], axis=1)
    layer = Layer(mark.name, keyframes, mark.times_on(frames), mark.shown, opacity=mark.opacity)
    if faces := mark.faces:
        colors = np.full(len(faces.quads), color) if faces.colors is None else rgb(faces.colors)
        layer = layer._replace(quads=faces.quads, quad_colors=colors)
        if faces.before is not None and (rgb(faces.before) != colors).any():
            fade = np.column_stack(np.broadcast_arrays(*faces.fade, 1, rgb(faces.before)))
            layer = layer._replace(quad_fades=[fade])
    if lines := mark.lines:
        radii, colors = np.full(len(lines.edges), lines.radius), np.full(len(lines.edges), color)
        layer = layer._replace(edges=first_end + lines.edges, edge_radii=radii, edge_colors=colors)
    if dots := mark.dots:
        beads = np.arange(first_dot, first_text)
        first, last = np.broadcast_to(dots.frames, (len(beads), 2)).T
        layer = layer._replace(
            beads=beads,
            bead_radii=np.full(len(beads), dots.radius),
            bead_colors=np.full(len(beads), color),
            bead_growth=Growth(np.outer(first - 0.5, (1, 1, 0)), np.outer(last + 0.5, (1, 1, 0))),
        )
    return layer._replace(texts=mark.texts.texts, color=color) if mark.texts else layer


def faded(radii: Floats, colors: Ints, fades: Sequence[Floats], frame: int) -> tuple[Floats, Ints]:
    """Give the radii and colours of a layer's edges, beads or quads on a frame."""
    for fade in reversed(fades):
        first, last, sizes, before = fade.T
        shares = ((frame - first) / (last - first)).clip(0, 1)
        old, new = ((c.astype(int)[:, None] >> (16, 8, 0) & 255) / 255 for c in (before, colors))
        radii = radii * (sizes + shares * (1 - sizes))
        colors = rgb(old + shares[:, None] * (new - old))
    return radii, colors
