"""From the command line's files and planning options to a morph."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from .. import engine
from ..options import WITH_ELBOWS
from .terminal import Progress, say


def read(path: str, arguments: Namespace, tree: str | None = None) -> engine.Drawing:
    return engine.read(
        path,
        tree=tree or arguments.tree,
        forest=arguments.forest,
        columns=dict(arguments.column),
        encoding=arguments.encoding,
        bends=arguments.bends,
    )


def planned(arguments: Namespace) -> engine.Morph:
    start = read(arguments.start, arguments)
    end = engine.Drawing(start.tree)
    if arguments.end or arguments.end_tree:
        end = read(arguments.end or arguments.start, arguments, arguments.end_tree)
    ends = [end, *(read(path, arguments) for path in arguments.more)]
    for index, own in enumerate(ends):
        # A sequence of phylograms is of little use with other layouts in between.
        if own is ends[-1] or (not own.dims and arguments.to_layout in WITH_ELBOWS):
            ends[index] = laid_out(own, arguments, "to", "radial")
    morph = engine.plan(
        laid_out(start, arguments, "from", "tidy"),
        ends,
        arguments.method or "dance",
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
    drawing: engine.Drawing, arguments: Namespace, side: str, default: str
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
        order=order or "given",
        seed=arguments.seed,
        direction=direction,
    )
