"""A picture's frames as SVG, drawn as the page's player draws them."""

import math
from collections.abc import Iterator
from html import escape
from itertools import groupby

import numpy as np

from ..base.arrays import Floats
from ..base.measuring import CAPITALS, LEADING
from ..picture.presenting import Picture
from .fonts import EM, FAMILIES, OWN_FAMILIES, font_face
from .gaps import cut_gaps
from .layers import Layer, css_color, faded, layers_of

_THINNEST = 1.5  # pixels


class Figures:
    """Makes the SVG of a picture's frames, each of this width in pixels."""

    def __init__(self, picture: Picture, width: float, transparent: bool = False) -> None:
        self._picture, self._layers = picture, layers_of(picture)
        self._size = complex(width, round(width / picture.aspect, 2))
        self._ground = "" if transparent else css_color(picture.theme.ground)
        self._font_face = font_face(picture.style.font)
        self._families = OWN_FAMILIES if picture.style.font else FAMILIES

    def of_frames(self, frames: list[int]) -> str:
        """Make one figure, with these frames in a grid."""
        columns = math.ceil(math.sqrt(len(frames)))
        width, height = self._size.real, self._size.imag
        whole = f"{columns * width:g}", f"{math.ceil(len(frames) / columns) * height:g}"
        lines = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{whole[0]}" height="{whole[1]}" '
            f'viewBox="0 0 {" ".join(whole)}" font-family="{self._families}" '
            'stroke-linecap="round">',
            self._font_face and f"<style>{self._font_face}</style>",
            self._ground and f'<rect width="100%" height="100%" fill="{self._ground}"/>',
        ]
        for index, frame in enumerate(frames):
            x, y = index % columns * width, index // columns * height
            lines.append(f'<svg x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}">')
            lines += [*_Frame(self._picture, frame, self._size).elements(self._layers), "</svg>"]
        return "\n".join(filter(None, [*lines, "</svg>\n"]))


class _Frame:
    """One frame as the camera sees it. Points on screen are complex numbers, with y downward."""

    def __init__(self, picture: Picture, frame: int, size: complex) -> None:
        self._picture, self._frame, self._size = picture, frame, size
        self._row = frame - picture.timing.arrivals[0]
        self._view = np.linalg.inv(picture.camera.matrices[self._row])

    def elements(self, layers: list[Layer]) -> Iterator[str]:
        for layer in (layer for layer in layers if self._is_shown(*layer.shown)):
            points, scales = self._projected(layer)
            opacity = f' opacity="{layer.opacity:.2f}"' if layer.opacity < 1 else ""
            yield f'<g class="{layer.name.replace(" ", "-")}" fill="#{layer.color:06x}"{opacity}>'
            colors = faded(layer.quad_colors, layer.quad_colors, layer.quad_fades, self._frame)[1]
            for color in np.unique(colors).tolist():
                yield from _quads(points[layer.quads[colors == color]], color)
            yield from self._lines(layer, points, scales)
            lettered = points[len(points) - 3 * len(layer.texts) :].reshape(-1, 3)
            for text, at in zip(layer.texts, lettered):
                if min(abs(at[1:] - at[0])) > 0.1:
                    yield _text_on(text, *at)
            yield "</g>"
        yield from self._labels(points, scales)  # the last layer is the tree
        yield from self._captions()

    def _is_shown(self, first: int | None, last: int | None) -> bool:
        return (first is None or first <= self._frame) and (last is None or self._frame <= last)

    def _projected(self, layer: Layer) -> tuple[Floats, Floats]:
        """Find a layer's points on screen, and the pixels to a unit there. NaN is behind us."""
        step, share = divmod(layer.times[self._row], 1)
        before, after = layer.keyframes[(int(step) + np.arange(2)) % len(layer.keyframes)]
        world = before + share * (after.astype(float) - before)
        if layer.floor is not None:
            world[:, 2] = layer.floor
        x, y, z = (world @ self._view[:3, :3].T + self._view[:3, 3]).T
        depths = np.where(-z > 1e-3 * abs(self._view[2, 3]), -z, np.nan)
        scales = self._size.real / 2 / self._picture.camera.half_view[0] / depths
        return self._size / 2 + scales * (x - 1j * y), scales

    def _lines(self, layer: Layer, points: Floats, scales: Floats) -> Iterator[str]:
        """Draw edges and beads from the back to the front, each bead over its vertex's edges."""
        ends, shares = layer.edges, np.ones(len(layer.edges))
        if growth := layer.edge_growth:
            ends, shares = growth.anchored(ends, self._frame), growth.at(self._frame)
        drawn = np.flatnonzero((shares > 0) & (scales[ends] > 0).all(axis=1))
        ends, grown = ends[drawn], np.outer(shares[drawn], (0, 1))
        tips, near = (at[ends[:, :1]] + grown * np.diff(at[ends]) for at in (points, scales))
        radii, colors = faded(layer.edge_radii, layer.edge_colors, layer.edge_fades, self._frame)
        widths = (radii[drawn] * near.sum(axis=1)).clip(_THINNEST)
        pieces: dict[int, list[list[float]]] = {}
        if layer.has_gaps:
            for line, piece in zip(*cut_gaps(ends, tips, near, widths)[:2]):
                pieces.setdefault(int(line), []).append(piece.tolist())
        shapes = [
            (f'stroke="#{color:06x}" stroke-width="{width:.3g}"', _path(a, b, pieces.get(line)))
            for line, (color, width, (a, b)) in enumerate(
                zip(colors[drawn].tolist(), widths.tolist(), tips.tolist())
            )
        ]
        swollen = layer.bead_growth.at(self._frame) if layer.bead_growth else 1
        radii, colors = faded(layer.bead_radii, layer.bead_colors, layer.bead_fades, self._frame)
        radii = radii * swollen * scales[layer.beads]
        beads = layer.beads[radii > 0]
        for at, radius, color in zip(points[beads], radii[radii > 0], colors[radii > 0]):
            place = f'cx="{at.real:.2f}" cy="{at.imag:.2f}" r="{radius:.3g}"'
            shapes.append(("", f'<circle {place} fill="#{color:06x}"/>'))
        nearest = np.nan_to_num(scales)
        np.maximum.at(nearest, ends, near.mean(axis=1, keepdims=True))
        depths = np.r_[near.mean(axis=1), nearest[beads]].astype(np.float32)
        ordered = (shapes[index] for index in np.argsort(depths, kind="stable").tolist())
        for stroke, run in groupby(ordered, lambda shape: shape[0]):
            parts = [text for _, text in run]
            yield (
                f'<path fill="none" {stroke} d="{"".join(parts)}"/>' if stroke else "\n".join(parts)
            )

    def _labels(self, points: Floats, scales: Floats) -> Iterator[str]:
        labels, opacity = self._picture.labels, self._picture.label_opacity
        if not labels or opacity is None:
            return
        row, ink = np.abs(labels.frames - self._frame).argmin(), css_color(self._picture.theme.ink)
        yield f'<g class="labels" fill="{ink}" text-anchor="middle">'
        shown = np.flatnonzero(opacity[row] > 0.01)
        nearness = scales[labels.anchors[row, shown]].astype(np.float32)
        for label in shown[
            np.argsort(nearness, kind="stable")
        ].tolist():  # a box hides those behind
            vertex, (right, up, turn) = labels.anchors[row, label], labels.poses[row, label]
            unit = scales[vertex] * max(abs(self._view[2, 2]), labels.least)
            size, axis = unit * labels.sizes[row, label], np.exp(-1j * turn)
            centre, half = points[vertex] + unit * complex(right, -up), labels.halves[label]
            # Another font is a little wider or narrower, so a line keeps to its vertex's side.
            lines, along = labels.texts[label].split("\n"), ((centre - points[vertex]) / axis).real
            side = int(np.sign(along)) if len(lines) == 1 and abs(along) > size * half.real else 0
            look = f'font-size="{EM * size:.3g}"'
            if labels.italic[label]:
                look += ' font-style="italic"'
            if side:
                look += f' text-anchor="{"start" if side > 0 else "end"}"'
            if opacity[row, label] < 0.995:
                look += f' opacity="{opacity[row, label]:.2f}"'
            if (plates := labels.plates) and plates.halves[label]:
                look += f' fill="{css_color(plates.inks[row, label])}"'
                box, fill = size * plates.halves[label], css_color(plates.fills[row, label])
                corner = centre - 1j * plates.rise * size - box
                yield (
                    f'<rect x="{corner.real:.2f}" y="{corner.imag:.2f}" width="{2 * box.real:.2f}" '
                    f'height="{2 * box.imag:.2f}" rx="{size * plates.corner:.2f}" fill="{fill}" '
                    f'stroke="{ink}" stroke-width="{max(plates.rim * size, _THINNEST):.3g}"/>'
                )
            for number, line in enumerate(lines):
                baseline = CAPITALS + number * LEADING - half.imag
                at = centre + axis * size * complex(-side * half.real, baseline)
                x, y = f"{at.real:.2f}", f"{at.imag:.2f}"
                turned = f' transform="rotate({-math.degrees(turn):.2f} {x} {y})"' if turn else ""
                yield f'<text x="{x}" y="{y}" {look}{turned}>{escape(line)}</text>'
        yield "</g>"

    def _captions(self) -> Iterator[str]:
        width, height = self._size.real, self._size.imag
        for _, text, size, x, y, color, first, last in self._picture.captions:
            if self._is_shown(first, last):
                yield (
                    f'<text x="{x * width:.2f}" y="{(1 - y) * height:.2f}" text-anchor="middle" '
                    f'font-size="{EM * size * min(height, width * 9 / 16):.3g}" '
                    f'fill="{css_color(color)}">{escape(text)}</text>'
                )


def _place(point: complex) -> str:
    return f"{point.real:.2f} {point.imag:.2f}"


def _path(tail: complex, head: complex, pieces: list[list[float]] | None) -> str:
    """Write the path of a line: all of it, or the pieces between these shares of its length."""
    return "".join(
        "M{}L{}".format(*(_place(tail + share * (head - tail)) for share in (first, last)))
        for first, last in pieces or [[0, 1]]
        if first < last
    )


def _quads(corners: Floats, color: int) -> Iterator[str]:
    """Fill the quads that face us and those that face away apart, as their turns would cancel."""
    areas = ((corners[:, 2] - corners[:, 0]).conj() * (corners[:, 3] - corners[:, 1])).imag
    for side in (corners[areas > 0], corners[areas < 0]):
        if len(side):
            outlines = ("M" + "L".join(map(_place, quad)) + "z" for quad in side.tolist())
            yield f'<path fill="#{color:06x}" d="{"".join(outlines)}"/>'


def _text_on(text: str, origin: complex, along: complex, above: complex) -> str:
    """Write text into a plane in which these points are its start, and one size along and above."""
    size = abs(along - origin)
    axes = " ".join(
        f"{a.real / size:.4f} {a.imag / size:.4f}" for a in (along - origin, origin - above)
    )
    transform = f"matrix({axes} {_place(origin)})"
    return f'<text font-size="{EM * size:.3g}" transform="{transform}">{escape(text)}</text>'
