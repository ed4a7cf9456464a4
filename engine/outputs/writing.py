"""Writing a picture to the kind of file that its name asks for."""

import re
from collections.abc import Callable
from pathlib import Path

from ..base.arguments import require_number, require_switch, require_type, whole_pair
from ..base.errors import InputError
from ..base.files import FilePath, as_path, replacing
from ..base.progress import Progress
from ..picture.presenting import Picture
from ..picture.timing import motions_of
from .page import page_of
from .svg import Figures

PICTURE_SUFFIXES = (".html", ".sheet.svg", ".svg")


def write_picture(
    picture: Picture,
    path: FilePath,
    *,
    frames: tuple[int, int] | None = None,
    width: int = 960,
    transparent: bool = False,
    loop: bool = False,
    title: str = "",
    progress: Progress | None = None,
) -> list[Path]:
    """Write a `picture` as a web page or as vector figures, and list the files.

    A `path` in .html gets a page, with a `title`, that may `loop`. It states the morph's report.
    One in .sheet.svg gets all stops, each of this `width` in pixels. With
    .svg, each frame gets a numbered file, unless there is only one. `frames` is the first and last,
    and `transparent` leaves out the ground. `progress` is as for `plan`.

    >>> picture = engine.present(engine.plan(engine.read("primates.nwk")))
    >>> [file.name for file in engine.write_picture(picture, "tree.svg", frames=(1, 2))]
    ['tree_0001.svg', 'tree_0002.svg']
    """
    require_type(Picture, picture=picture)
    require_type(str | None, title=title)
    require_type(Callable | None, progress=progress)
    require_number("width", width, 1, 1e6)
    require_switch(transparent=transparent, loop=loop)
    path, chosen = as_path(path), _chosen_frames(picture, frames)
    suffix = next((known for known in PICTURE_SUFFIXES if path.name.lower().endswith(known)), None)
    if suffix is None:
        raise InputError(f"Cannot tell how to write {path}. End its name in .html or .svg.")
    if suffix == ".html":
        with replacing(path) as scratch:
            page = page_of(picture, title or path.stem, chosen, loop, transparent)
            scratch.write_bytes(page.encode())
        return [path]
    if loop:
        raise InputError("The option loop does not apply to .svg. Switch it off, or write .html.")
    if suffix == ".sheet.svg":
        stops = _resting_frames(picture, chosen)
        if not stops:
            raise InputError("There is no stop in these frames. Take more of them.")
        contents = {path: stops}
    elif len(chosen) == 1 and (len(picture.mesh.keyframes) == 1 or "#" not in path.stem):
        contents = {path: [chosen[0]]}
    else:
        contents = {_numbered(path, frame): [frame] for frame in chosen}
    figures, (first, *others) = Figures(picture, width, transparent), contents
    with replacing(first, others) as scratch:
        for done, (file, shown) in enumerate(contents.items()):
            if progress:
                progress("Drawing", done / len(contents))
            scratch.with_name(file.name).write_bytes(figures.of_frames(shown).encode())
    return list(contents)


def _resting_frames(picture: Picture, chosen: range) -> list[int]:
    """List a chosen frame on each stop and, in the teaching view, after each motion."""
    morph = picture.mesh.morph
    ends = [motion.last for motion in motions_of(morph.step_names) if picture.style.guides]
    holds = picture.timing.holds(sorted({*morph.stops, *ends}))
    within = ((max(first, chosen[0]), min(last, chosen[-1])) for first, last in holds)
    return [(first + last) // 2 for first, last in within if first <= last]


def _chosen_frames(picture: Picture, frames: tuple[int, int] | None) -> range:
    start, end = picture.timing.arrivals[0], picture.timing.departures[-1]
    first, last = (start, end) if frames is None else whole_pair("frames", frames)
    if not start <= first <= min(last, end):
        raise InputError(
            f"There are no frames {first} to {last}. Choose some from {start} to {end}."
        )
    return range(first, min(last, end) + 1)


def _numbered(path: Path, frame: int) -> Path:
    """Put a frame's number in place of a run of # in a file's name, or else at its end."""
    stem = path.stem if "#" in path.stem else f"{path.stem}_####"
    return path.with_stem(re.sub("#+", lambda run: f"{frame:0{len(run[0])}}", stem))
