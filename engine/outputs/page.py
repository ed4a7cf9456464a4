"""A picture as one HTML file: its data, and the player that draws them."""

import base64
import hashlib
import html
import json
import math
import zlib
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.measuring import CAPITALS, LEADING
from ..base.wording import in_one_line
from ..picture.label_table import Plates
from ..picture.mesh import stops_in
from ..picture.presenting import Picture
from .fonts import EM, FAMILIES, OWN_FAMILIES, font_face
from .hover import descriptions
from .layers import Layer, css_color, layers_of, rgb

MOST_POINTS = 10_000_000  # in all keyframes; a browser needs some 50 bytes for each as it loads


class _Arrays:
    """The page's arrays as float32, each once, in one compressed block."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[Floats, dict[str, int]]] = {}
        self._blocks: list[bytes] = []
        self._size = 0

    def add(self, array: Floats, bits: int = 24) -> dict[str, int]:
        """Keep so many significant bits of each number, and tell the player where to find them.

        Rows differ little from the one before, so the bytes of the differences compress well.
        """
        if id(array) not in self._known:
            width, dropped = math.prod(array.shape[1:]), 24 - bits
            words = np.ascontiguousarray(array, "<f4").view("<i4").reshape(len(array), width)
            words = (words + (1 << dropped >> 1)) >> dropped << dropped
            changes = np.diff(words, axis=0, prepend=np.zeros((1, width), "<i4"))
            self._blocks.append(changes.T.ravel().view(np.uint8).reshape(-1, 4).T.tobytes())
            place = {"start": self._size, "rows": len(array), "width": width}
            self._known[id(array)], self._size = (array, place), self._size + changes.nbytes
        return self._known[id(array)][1]

    def text(self) -> str:
        return base64.b64encode(zlib.compress(b"".join(self._blocks), 4)).decode()


def page_of(
    picture: Picture,
    title: str = "",
    frames: range | None = None,
    loop: bool = False,
    transparent: bool = False,
) -> str:
    """Make the page's HTML. The keyframes are in it exactly, so the proof holds for them."""
    _require_small_enough(picture.mesh.keyframes)
    morph, arrays, theme = picture.mesh.morph, _Arrays(), picture.theme
    frames = frames or range(picture.frames[0], picture.frames[-1] + 1)
    names = [in_one_line(stop.view.step or stop.caption) for stop in stops_in(picture.mesh)]
    texts, described = descriptions(picture.mesh)
    data = {
        "fps": picture.fps,
        "aspect": picture.aspect,
        "firstRow": int(picture.frames[0]),
        "first": frames[0],
        "last": frames[-1],
        "loop": loop,
        "stops": [
            {"first": first, "last": last, "name": name or f"Drawing {row + 1}", "row": row}
            for row, ((first, last), name) in enumerate(zip(picture.holds, names))
            if first <= frames[-1] and frames[0] <= last
        ],
        "camera": _camera(picture, arrays),
        "layers": [_layer(layer, arrays) for layer in layers_of(picture)],
        "labels": _labels(picture, arrays),
        "captions": [{**c._asdict(), "color": css_color(c.color)} for c in picture.captions],
        "font": {"family": OWN_FAMILIES, "em": EM, "capitals": CAPITALS, "leading": LEADING},
        "origins": arrays.add(picture.mesh.origins),
        "descriptions": texts,
        "described": arrays.add(described),
        "arrays": arrays.text(),
    }
    script = Path(__file__).with_name("player.js").read_text("utf-8")
    return Template(Path(__file__).with_name("page.html").read_text("utf-8")).substitute(
        title=html.escape(in_one_line(title) or "PoleMorph"),
        verdict=html.escape(_verdict(picture)),
        verdict_class="crossing" if morph.report and morph.report.crossing else "",
        background="transparent" if transparent else css_color(theme.ground),
        ground=css_color(theme.ground),
        ink=css_color(theme.ink),
        accent=css_color(theme.paths[0]),
        families=FAMILIES,
        font_face=font_face(picture.style.font),
        # With no < in it, nothing in the data can end its element.
        data=json.dumps(data, separators=(",", ":"), default=np.generic.item).replace(
            "<", "\\u003c"
        ),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _require_small_enough(keyframes: Floats) -> None:
    count, points = keyframes.shape[:2]
    if count * points > MOST_POINTS:
        raise InputError(
            f"The morph has {count:,} keyframes of {points:,} points, and a browser holds "
            f"{MOST_POINTS:,} points in all. Plan it with the method 'short', which takes fewer "
            "steps, use a part of the tree, or render a video."
        )


def _verdict(picture: Picture) -> str:
    if not (report := picture.mesh.morph.report):
        return "Not verified"
    if crossing := report.crossing:
        frame = picture.frames[np.abs(picture.times - crossing.step - crossing.time).argmin()]
        return f"Not crossing-free: two edges meet near frame {frame}"
    return "Proved crossing-free, but tight" if report.tight else "Proved crossing-free"


def _camera(picture: Picture, arrays: _Arrays) -> dict[str, Any]:
    """Give the matrices from the world to the camera, and how far off the point to orbit is."""
    views, mesh = np.linalg.inv(picture.camera.matrices)[:, :3], picture.mesh
    keyframes = mesh.morph.keyframes
    middles = (keyframes.min(axis=1) + keyframes.max(axis=1)).T / 2
    now = np.array([np.interp(picture.times, range(len(keyframes)), axis) for axis in middles]).T
    distances = -(views[:, 2, :3] * now).sum(axis=1) - views[:, 2, 3]
    return {
        "views": arrays.add(views),
        "distances": arrays.add(distances, 16),
        "halfWidth": picture.camera.half_view[0],
    }


def _layer(layer: Layer, arrays: _Arrays) -> dict[str, Any]:
    fields = layer._asdict()
    for name, value in fields.items():
        if isinstance(value, np.ndarray):
            fields[name] = arrays.add(value, 8 if name in ("edge_radii", "bead_radii") else 24)
    for name in ("edge_growth", "bead_growth", "edge_fades", "bead_fades", "quad_fades"):
        fields[name] = fields[name] and list(map(arrays.add, fields[name]))
    return fields


def _labels(picture: Picture, arrays: _Arrays) -> dict[str, Any] | None:
    if not (labels := picture.labels) or picture.label_opacity is None:
        return None
    return {
        "texts": labels.texts,
        "italic": labels.italic,
        "halves": [(round(half.real, 3), round(half.imag, 3)) for half in labels.halves.tolist()],
        "first": labels.frames[0],
        "stride": np.diff(labels.frames).max(initial=1),
        "least": labels.least,
        "color": css_color(picture.theme.ink),
        "anchors": arrays.add(labels.anchors),
        "poses": arrays.add(labels.poses, 11),
        "sizes": arrays.add(labels.sizes, 10),
        "opacity": arrays.add(picture.label_opacity, 6),
        "plates": labels.plates and _plates(labels.plates, arrays),
    }


def _plates(plates: Plates, arrays: _Arrays) -> dict[str, Any]:
    return {
        **plates._asdict(),
        "halves": [(half.real, half.imag) for half in plates.halves.round(3).tolist()],
        "fills": arrays.add(rgb(plates.fills)),
        "inks": arrays.add(rgb(plates.inks)),
    }
