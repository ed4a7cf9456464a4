"""`save` for a morph or a drawing: a picture in one call."""

import warnings
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from ..base.arguments import require_number, whole_pair
from ..base.display import save_picture
from ..base.errors import InputError, quoted
from ..layouts import on_canvas
from ..model.canvas import Canvas
from ..model.drawing import Drawing
from ..model.morph import Morph, assemble, stop_at
from ..picture.presenting import present
from ..picture.style import Style
from ..preparation.choices import with_one_layout
from ..talks.steps import nearest
from .writing import write_picture

_OF_STYLE = [field.name for field in fields(Style)]
_OF_FILE = ["frames", "transparent", "loop", "title"]


@save_picture.register(Drawing)
@save_picture.register(Morph)
def _save(thing: Drawing | Morph, path: Path, options: dict[str, Any]) -> None:
    known = [*_OF_STYLE, "size", "fps", *_OF_FILE]
    for name in options.keys() - known:
        remedy = nearest(name, known) or f" Choose from: {', '.join(known)}."
        if name == "style":
            remedy = ' Pass its keywords themselves, as in theme="light".'
        raise InputError(f"There is no option {quoted(name)}.{remedy}")
    width, height = whole_pair("size", options.get("size", (960, 540)), 16, 16384)
    require_number("fps", fps := options.get("fps", 24), 1, 240)
    style = Style(**{name: options[name] for name in _OF_STYLE if name in options})
    morph, notes = thing, []
    if isinstance(morph, Drawing):
        if "frames" in options:
            raise InputError("A drawing has only one frame. Leave out the option frames.")
        style, options = (
            replace(style, ground=options.get("ground", False)),
            {**options, "frames": (1, 1)},
        )
        morph = still_of(morph, style.canvas(width / height, [morph]))
        notes = [note for note in morph.notes if note not in thing.notes]  # of its layout
    picture = present(morph, style, fps=fps, aspect=width / height)
    write_picture(picture, path, width=width, **{k: options[k] for k in _OF_FILE if k in options})
    for note in (*notes, *picture.notes):
        warnings.warn(note, stacklevel=4)  # at the line that called `save`


def still_of(drawing: Drawing, canvas: Canvas | None = None) -> Morph:
    """Make a morph that rests on a drawing. One without coordinates gets a layout."""
    drawings = with_one_layout([drawing], None, canvas)
    straight = (on_canvas(drawings, canvas) if canvas else drawings)[0].fitted().subdivided()
    assert straight.positions is not None
    still = Morph(straight.tree, [straight.positions], notes=straight.notes)
    stop = stop_at(still, 0)._replace(caption=drawing.caption, scale=straight.scale)
    assemble(still, [stop._replace(layout=straight._layout.name if straight._layout else "")])
    return still
