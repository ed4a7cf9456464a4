"""The command line's grammar: the commands, and what each one takes."""

import argparse
from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import NoReturn

from .. import __version__, engine
from . import commands, option_groups, render

_EXAMPLES = {
    "render": (
        ("See a tree move, in a web page", "tree.nwk --method suited -o tree.html"),
        ("Tell a talk in steps", 'tree.nwk --then "reroot A,B" --then circular -o talk.html'),
        ("Show how two trees differ, as a video", "old.nwk new.nwk --changes -o changes.mp4"),
    ),
    "plan": (
        ("From one layout to another", "tree.nwk --from tidy --to radial -o morph.npz"),
        ("A talk in steps", "tree.nwk --then ladderize --then circular -o talk.npz"),
        ("Two different trees", "old.nwk new.nwk --changes -o changes.npz"),
    ),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See '{self.prog} --help'.\n")


class _Given(argparse.Action):
    """An option that also sets `has_<name>` when it is given, though it may equal its default."""

    def __call__(self, _: object, namespace: Namespace, value: object, flag: object = None) -> None:
        vars(namespace).update({self.dest: value, f"has_{self.dest}": True})


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="polemorph",
        description=_with_examples("Animate a tree so that no two edges ever cross.", "render"),
        epilog="'polemorph COMMAND --help' lists a command's options.\n"
        "The manual's docs/glossary.md explains their terms.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        usage="%(prog)s COMMAND [options]",
    )
    top.add_argument("--version", action="version", version=f"polemorph {__version__}")
    subcommands = top.add_subparsers(required=True, metavar="COMMAND", prog="polemorph")

    def command(run: Callable[[Namespace], int], usage: str) -> argparse.ArgumentParser:
        sub = subcommands.add_parser(
            run.__name__,
            help=run.__doc__,
            description=_with_examples(run.__doc__ or "", run.__name__),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            usage=" ".join(["%(prog)s", *usage.split(), "[options]"]),
            allow_abbrev=False,  # as any new flag could break an abbreviation
        )
        sub.set_defaults(command=run)
        return sub

    info = command(commands.info, "FILE")
    info.add_argument("start", metavar="FILE")

    option_groups.add_reading(info)

    convert = command(commands.convert, "FILE -o OUT")
    convert.add_argument("start", metavar="FILE")
    convert.add_argument(
        "-o", "--output", required=True, metavar="OUT", help=".json, .graphml or .nwk"
    )
    option_groups.add_reading(convert)
    option_groups.add_steps(convert)
    option_groups.add_layouts(convert, "to")

    plan = command(commands.plan, "START [END ...] -o MORPH")
    plan.add_argument("-o", "--output", required=True, metavar="MORPH", help=".npz or .json")
    option_groups.add_planning(plan, "a tree file")
    plan.add_argument("--exact", action="store_true", help="paper: rational keyframes, as JSON")

    for sub in (convert, plan):
        option_groups.add_frame_shape(sub)

    verify = command(commands.verify, "MORPH")
    verify.add_argument("morph", metavar="MORPH")

    for sub in (info, plan, verify):
        sub.add_argument("--json", action="store_true", help="print one JSON object")

    rendering = command(render.render, "START [END ...] -o OUT")
    rendering.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="OUT",
        help="NAME.html, .svg (frames) or .sheet.svg; with Blender also .mp4, .webm, .gif, "
        ".png (frames), .sheet.png, .blend, .glb, .abc or .usd",
    )
    option_groups.add_planning(rendering, "a tree file, or a morph file")
    demo = command(render.demo, "")
    demo.add_argument("-o", "--output", default="polemorph-demo.mp4", metavar="OUT")
    demo.add_argument(
        "--example", choices=engine.EXAMPLES + engine.SEQUENCES, help="default: one that suits"
    )
    demo.add_argument("--vertices", type=int, metavar="N", help="the size of the example")
    demo.add_argument("--seed", type=int, default=0)
    demo.add_argument("--method", choices=engine.METHODS, default=engine.METHODS[0], action=_Given)
    for sub in (rendering, demo):
        option_groups.add_look(sub)
        option_groups.add_data(sub)
        option_groups.add_output(sub)
    return top


def _with_examples(text: str, command: str) -> str:
    lines = [
        f"  {what}:\n    polemorph {command} {words}" for what, words in _EXAMPLES.get(command, ())
    ]
    return "\n".join([text, "\nexamples:", *lines]) if lines else text


def parsed(argv: Sequence[str] | None) -> Namespace:
    """Parse the command line, also allowing optional files after an option, unlike argparse."""
    arguments, rest = parser().parse_known_args(argv)
    if rest and ("more" not in arguments or any(word.startswith("-") for word in rest)):
        return parser().parse_args(argv)  # which says what is wrong
    if rest:
        arguments.end, *arguments.more = filter(None, (arguments.end, *arguments.more, *rest))
    return arguments
