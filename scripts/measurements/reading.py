"""What a viewer can read of a morph. It is measured in SVG files, with no code of the picture's."""

from __future__ import annotations

import math
import re
import tempfile
from collections.abc import Collection
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple
from xml.etree import ElementTree

from blender_polemorph import engine

_SVG = "{http://www.w3.org/2000/svg}"


class Name(NamedTuple):
    """A name on one frame: its anchor and its font size in pixels, and its turn in degrees."""

    place: complex
    size: float
    turn: float


class Figures(NamedTuple):
    """docs/performance.md defines these."""

    named: float
    least: float
    kept: float
    moving: float
    detour: float


def names_in(svg: Path) -> dict[str, Name]:
    """Find the labels that show in a figure: at least half opaque, and anchored within it."""
    root, names = ElementTree.parse(svg).getroot(), {}
    width, height = float(root.attrib["width"]), float(root.attrib["height"])
    for text in root.iterfind(f".//{_SVG}g[@class='labels']/{_SVG}text"):
        x, y, size = (float(text.attrib[key]) for key in ("x", "y", "font-size"))
        turn = re.match(r"rotate\((\S+)", text.get("transform", "rotate(0"))
        if turn and float(text.get("opacity", 1)) >= 0.5 and 0 <= x <= width and 0 <= y <= height:
            names[text.text or ""] = Name(complex(x, y), size, float(turn[1]))
    return names


def frames_of(
    picture: engine.Picture, frames: tuple[int, int], width: int
) -> list[dict[str, Name]]:
    with tempfile.TemporaryDirectory() as folder:
        files = engine.write_picture(picture, Path(folder, "frame.svg"), frames=frames, width=width)
        return [names_in(file) for file in files]


def figures_of(frames: list[dict[str, Name]], shared: Collection[str], height: float) -> Figures:
    """Measure the frames from one stop to the next, for the names that both trees have."""
    ends = [[frame[name] for name in shared if name in frame] for frame in (frames[0], frames[-1])]
    shown = [[frame[name].size for name in shared if name in frame] for frame in frames]
    at_smaller_end = min(median(name.size for name in end) for end in ends)
    detours = []
    for name in shared:
        if name in frames[0] and name in frames[-1]:
            way = [frame[name].place for frame in frames if name in frame]
            length = math.fsum(abs(after - before) for before, after in pairwise(way))
            detours.append((length - abs(way[-1] - way[0])) / height)
    return Figures(
        named=min(map(len, ends)) / len(shared),
        least=min(name.size for end in ends for name in end),
        kept=min(map(len, shown)) / len(shared),
        moving=min(median(sizes) for sizes in shown if sizes) / at_smaller_end,
        detour=median(detours or [math.nan]),
    )
