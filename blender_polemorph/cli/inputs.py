"""From the command line's files and planning options to a morph."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .. import engine
from ..options import WITH_ELBOWS
from .terminal import Progress, say


def read(path: str, arguments: Namespace) -> engine.Drawing:
    return engine.read(path, tree=arguments.tree, **_reading(arguments))


def _reading(arguments: Namespace) -> dict[str, Any]:
    options = {name: vars(arguments)[name] for name in ("forest", "encoding", "bends")}
    inner_labels = arguments.inner_labels or "auto"
    return {**options, "columns": dict(arguments.column), "inner_labels": inner_labels}


def _trees(path: str, arguments: Namespace, which: str | None = None) -> list[engine.Drawing]:
    which = which or arguments.tree
    if not which:
        return [read(path, arguments)]
    return engine.read_trees(path, which, to_play=True, **_reading(arguments))


def _drawings(arguments: Namespace) -> tuple[list[engine.Drawing], bool]:
    """In their layouts, and whether their trees may differ."""
    files = [_trees(arguments.start, arguments)]
    if arguments.end or arguments.end_tree:
        files.append(_trees(arguments.end or arguments.start, arguments, arguments.end_tree))
    files += [_trees(path, arguments) for path in arguments.more]
    start, *ends = (drawing for trees in files for drawing in trees)
    changes = arguments.changes or any(len(trees) > 1 for trees in files)
    is_binary = changes and any(own.tree.sides is not None for own in (start, *ends))
    start = laid_out(start, arguments, "from", "binary" if is_binary else "tidy")
    if changes and ends:
        return _laid_out_alike(start, ends, arguments, is_binary), changes
    drawings, ends = [start], ends or [engine.Drawing(start.tree)]
    for own in ends:
        # A sequence of phylograms is of little use with other layouts in between.
        is_meant = own is ends[-1] or (not own.dims and arguments.to_layout in WITH_ELBOWS)
        drawings.append(laid_out(own, arguments, "to", "radial", drawings[-1]) if is_meant else own)
    return drawings, changes


def _laid_out_alike(
    start: engine.Drawing, ends: list[engine.Drawing], arguments: Namespace, is_binary: bool
) -> list[engine.Drawing]:
    """Trees that differ are best compared in one layout, so each side stands in for the other.

    What no option speaks of is left to `plan`.
    """
    asked, direction = (
        vars(arguments)[f"to_{key}"] or vars(arguments)[f"from_{key}"]
        for key in ("layout", "direction")
    )
    is_asked, drawings = asked or direction or arguments.to_order or arguments.to_root, [start]
    for own in ends:
        if is_asked and (not own.dims or (own is ends[-1] and arguments.to_layout)):
            usual = "tidy" if own.tree.lengths is None or drawings[0].dims else "phylogram"
            name = asked or ("binary" if is_binary else usual)
            if not drawings[0].dims:
                drawings[0] = engine.layout(start, name, root=arguments.root, direction=direction)
            own = engine.layout(
                own,
                name,
                root=arguments.to_root or arguments.root,
                order=arguments.to_order or "matched",
                seed=arguments.seed,
                direction=direction,
                like=drawings[-1],
            )
        drawings.append(own)
    return drawings


def planned(arguments: Namespace) -> engine.Morph:
    (start, *ends), changes = _drawings(arguments)
    morph = engine.plan(
        start,
        ends,
        arguments.method or ("glide" if changes else "dance"),
        changes=changes,
        root=arguments.root,
        decomposition=arguments.decomposition or "strahler",
        fit=not arguments.no_fit,
        verify=not arguments.no_verify,
        repair=arguments.repair,
        room=arguments.room,
        c=arguments.constant,
        exact=vars(arguments).get("exact", False),
        same_scale=arguments.same_scale,
        progress=Progress(),
    )
    if "shuffled" not in (arguments.from_order, arguments.to_order):
        tell_unused(arguments, ["seed"], "no order is shuffled")
    tell(morph.notes)
    return morph


def tell(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"Note: {note}")


def tell_unused(arguments: Namespace, options: Iterable[str], reason: str) -> None:
    """Name those of these options that were given, though they can have no effect."""
    values = {f"--{option.replace('_', '-')}": vars(arguments)[option] for option in options}
    given = [flag for flag, value in values.items() if value or (value == 0 and flag == "--room")]
    if given:
        tell([f"{', '.join(given)} had no effect, as {reason}."])


def check_output(arguments: Namespace) -> None:
    """Fail before the long work, and never write over an input."""
    output = Path(arguments.output)
    if output.is_dir():
        raise engine.InputError(f"{output} is a folder. Name a file in it.")
    if not os.access(output.absolute().parent, os.W_OK):
        raise engine.InputError(
            f"Cannot write {output}: its folder is missing or read-only. Create it or use another."
        )
    for source in filter(
        None, (*map(vars(arguments).get, ("start", "end")), *vars(arguments).get("more", ()))
    ):
        if output.exists() and os.path.exists(source) and output.samefile(source):
            raise engine.InputError(f"{output} is an input file. Choose another name for -o.")


def laid_out(
    drawing: engine.Drawing,
    arguments: Namespace,
    side: str,
    default: str,
    like: engine.Drawing | None = None,
) -> engine.Drawing:
    """As it is, unless something about the layout of this side, "from" or "to", is asked for."""
    name, order, direction, root = (
        vars(arguments)[f"{side}_{option}"] for option in ("layout", "order", "direction", "root")
    )
    if not (name or order or direction or root):
        return drawing
    if drawing.dims and not name:
        tell([f"The file's coordinates gave way to the layout {default}. --{side} picks another."])
    return engine.layout(
        drawing,
        name or default,
        root=root or arguments.root,
        order=order or ("matched" if root and like else "given"),
        seed=arguments.seed,
        direction=direction,
        like=like,
    )
