"""The groups of options that the commands share, and the types of their values."""

import argparse
import re
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from .. import engine
from ..engine import CAMERAS, COLORINGS
from ..options import QUALITIES

_MOST_NEEDED = (
    *("--then", "--from", "--to", "--method", "--changes", "--data"),
    *("--theme", "--color-by", "--duration", "--quality", "--size"),
)


class _Collected(argparse.Action):
    """An option that may be repeated: one value stays as it is, and several become a tuple."""

    def __call__(self, _: object, namespace: Namespace, value: Any, flag: object = None) -> None:
        before = getattr(namespace, self.dest)
        before = (before,) if before and isinstance(before, str) else before
        setattr(namespace, self.dest, (*before, value) if before else value)


class _OrAnyName(tuple[str, ...]):
    """Choices that the help lists, but that accept any name, as the file decides what is good."""

    def __contains__(self, name: object) -> bool:
        return True


def _group(sub: argparse.ArgumentParser, title: str) -> Callable[..., object]:
    """Give the function that adds an option under a title, or at the top if most people need it."""
    group = sub.add_argument_group(title)

    def add(flag: str, *others: str, **settings: Any) -> object:
        return (sub if flag in _MOST_NEEDED else group).add_argument(flag, *others, **settings)

    return add


def add_reading(sub: argparse.ArgumentParser) -> Callable[..., object]:
    """Add the options for reading files, and return the function that adds more to their group."""
    add = _group(sub, "reading")
    add("--forest", choices=("refuse", "largest", "join"), default="refuse", help="if not one tree")
    add(
        "--column",
        type=_column,
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help="a table's column, such as parent=Boss; may be repeated",
    )
    add("--encoding", metavar="NAME", help="of a file that is not Unicode, such as cp1251")
    add("--bends", action="store_true", help="keep the bends and curves of the file's edges")
    add(
        "--inner-labels",
        choices=engine.INNER_LABELS,
        help="what the labels of inner vertices are; default: as the file suggests",
    )
    add(
        "--tree",
        metavar="NAME|INDEX",
        help="one of a file's trees, from 0; to play several: all, 0-20, or 0-9999:100",
    )
    return add


def add_steps(sub: argparse.ArgumentParser) -> None:
    add = _group(sub, "steps")
    add(
        "--then",
        action="append",
        default=[],
        metavar="STEP",
        help="what to do next; may be repeated: a layout's name, reroot NAMES, midpoint, "
        "ladderize, rotate NAMES, collapse NAMES[=TITLE], expand [NAMES], drop NAMES, "
        "zoom [NAMES], highlight [NAMES[=COLOR]], color-by [COLUMN], tree NAME, say TEXT "
        "or wait SECONDS",
    )
    add("--steps", metavar="FILE", help="steps, one to a line; they come before any --then")


def add_layouts(sub: argparse.ArgumentParser, *sides: str) -> None:
    add = _group(sub, "layouts")
    layouts = {
        "from": "the first layout; as for --to",
        "to": f"the last layout: {', '.join(engine.LAYOUTS)}",
    }
    for side in sides:
        add(
            f"--{side}",
            dest=f"{side}_layout",
            choices=engine.LAYOUTS,
            metavar="LAYOUT",
            help=layouts[side],
        )
        add(f"--{side}-order", choices=engine.ORDERS, help="the order of children")
        add(f"--{side}-direction", choices=engine.DIRECTIONS, help="which way the tree grows")
        add(f"--{side}-root", metavar="ID", help="the vertex that the tree hangs from")
    add("--seed", type=int, default=0, help="picks the shuffle")
    add("--root", metavar="ID", help="the vertex that the layouts and the dance start from")


def add_planning(sub: argparse.ArgumentParser, start: str) -> None:
    sub.add_argument("start", metavar="START", help=start)
    sub.add_argument("end", metavar="END", nargs="?", help="another drawing of the same tree")
    sub.add_argument(
        "more", metavar="MORE", nargs="*", default=[], help="further drawings to visit"
    )
    add = add_reading(sub)
    add("--end-tree", metavar="NAME|INDEX", help="as --tree, for END alone")
    add(
        "--data",
        action="append",
        default=[],
        metavar="FILE",
        help="a table to join to the tips and named clades; may be repeated",
    )
    add(
        "--data-key",
        metavar="COLUMN",
        help="the table's column of names; default: the one that matches",
    )
    add_steps(sub)
    add_layouts(sub, "from", "to")
    add = _group(sub, "planning")
    add(
        "--method",
        choices=(*engine.METHODS, "suited"),
        help="how the tree moves: dance up a pole (the default), glide calmly (with --changes), "
        "turn like a mobile, take a short way, or follow the paper; suited picks, also the layouts",
    )
    add("--changes", action="store_true", help="allow the trees to differ")
    add(
        "--decomposition",
        choices=engine.DECOMPOSITIONS,
        help="how the dance splits the tree; default: strahler",
    )
    add("--no-fit", action="store_true", help="keep the coordinates as they are")
    add("--same-scale", action="store_true", help="one scale for all drawings that have one")
    add("--same-present", action="store_true", help="also keep the latest tip in place; as --axis")
    add("--no-verify", action="store_true", help="skip the proof")
    add("--repair", action="store_true", help="lift a drawing's crossings into bridges")
    add(
        "--room",
        type=float,
        metavar="SHARE",
        help="short: how much of the dance's room to keep; default 0.1",
    )
    add("-c", "--constant", type=float, metavar="C", help="paper: the global constant; default 1.5")


def add_look(sub: argparse.ArgumentParser) -> None:
    add = _group(sub, "look and timing")
    add("--theme", choices=tuple(engine.THEMES), default="dark", help="default: dark")
    colorings = _OrAnyName(COLORINGS)
    add(
        "--color-by",
        choices=colorings,
        default=COLORINGS[0],
        help="or a column; default: path, a colour for each way from a fork to a tip",
    )
    add(
        "--highlight",
        action=_Collected,
        default="",
        metavar="NAMES[=COLOR]",
        help="keep this clade in colour, and mute the rest; may be repeated",
    )
    add("--font", default="", metavar="FILE", help="of all text: .ttf, .otf or .woff2")
    add("--italic", action="store_true", help="slant the tips' labels, as for species")
    add("--real-radii", action="store_true", help="tubes as thick as the file says")
    add("--radius", type=_number(1e-9, 1e9), help="of all tubes; default: each by its room")
    add("--no-ground", action="store_true", help="leave out the ground")
    add("--camera", choices=CAMERAS, default=CAMERAS[0], help="how it moves; default: follow")
    add("--labels", type=int, metavar="N", help="show so many; default: all, up to 70 tips")
    add("--compare", action="store_true", help="show plain straight-line motion alongside")
    add("--guides", action="store_true", help="explain each move with captions and shapes")
    add("--duration", type=_number(0.01, 3600), metavar="SECONDS", help="default: by the moves")
    add("--no-ease", action="store_true", help="move at constant speed within each move")
    add("--fps", type=_number(1, 240), default=24, help="frames a second; default: 24")


def add_data(sub: argparse.ArgumentParser) -> None:
    add = _group(sub, "showing data")
    repeated: dict[str, Any] = {"action": "append", "default": []}
    add("--label-by", default="", metavar="COLUMN", help="take the labels from this column")
    add(
        "--strip",
        dest="strips",
        metavar="COLUMN",
        **repeated,
        help="blocks beside the tips; may be repeated",
    )
    add(
        "--clade",
        dest="clades",
        metavar="NAMES[=TEXT]",
        **repeated,
        help="a labelled bar; may be repeated",
    )
    add(
        "--support",
        nargs="?",
        const="0",
        metavar="LEAST",
        help="write the support values, or those from LEAST on, such as 70 or 80/95",
    )
    add(
        "--axis",
        nargs="?",
        const="auto",
        default="",
        metavar="ago|DATE",
        help="a time axis: in years if the tips have dates, or up to the latest tip's DATE",
    )
    add("--nodes", choices=engine.NODES, default="auto", help="auto: as the layout suggests")


def add_frame_shape(sub: argparse.ArgumentParser) -> None:
    sub.add_argument(
        "--size", type=_size, metavar="WxH", help="lay out for this frame; default: 16:9"
    )


def add_output(sub: argparse.ArgumentParser) -> None:
    add = _group(sub, "output")
    add("--quality", choices=QUALITIES, help="default: draft, but final for a .blend")
    add("--size", type=_size, metavar="WxH", help="default: 960x540 draft, 1920x1080 final")
    add("--frames", type=_frames, metavar="FIRST[-LAST]", help="only these frames")
    add(
        "--transparent",
        action="store_true",
        help=".png, .webm, .html, .svg: without ground and sky",
    )
    add("--loop", action="store_true", help="play there and back")
    add("--verbose", action="store_true", help="show Blender's own messages")


def _number(least: float, most: float) -> Callable[[str], float]:
    """Make an argparse type for a number within these bounds."""

    def number(text: str) -> float:
        if not least <= float(text) <= most:
            raise argparse.ArgumentTypeError(f"must be from {least:g} to {most:g}")
        return float(text)

    return number


def _column(text: str) -> tuple[str, str]:
    role, _, name = text.partition("=")
    if not name:
        raise argparse.ArgumentTypeError("must be like parent=Boss")
    return role.lower(), name


def _size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,5})[xX](\d{1,5})", text)
    if not found or not all(16 <= int(side) <= 16384 for side in found.groups()):
        raise argparse.ArgumentTypeError("must be like 1280x720, with sides from 16 to 16384")
    return int(found[1]), int(found[2])


def _frames(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,7})(?:(?:-|:|\.\.)(\d{1,7}))?", text)
    if not found:
        raise argparse.ArgumentTypeError("must be like 10 or 1-100")
    return int(found[1]), int(found[2] or found[1])
