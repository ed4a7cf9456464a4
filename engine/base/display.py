"""How things show in a notebook or a picture file. The outputs, which come later, fill this in."""

from functools import singledispatch
from pathlib import Path
from typing import Any

from .errors import InputError


@singledispatch
def notebook_views(thing: object) -> dict[str, str]:
    """Map MIME types to the views of a thing."""
    return {}


@singledispatch
def save_picture(thing: object, path: Path, options: dict[str, Any]) -> None:
    """Write a thing as a page or as figures."""
    raise NotImplementedError


def is_picture_file(path: Path, options: dict[str, Any]) -> bool:
    """Tell whether `save` is to write a picture, and else refuse the options that need one."""
    is_picture = path.suffix.lower() in (".html", ".svg")
    if options and not is_picture:
        raise InputError(f"Only a .html or .svg takes {', '.join(options)}, and {path} is neither.")
    return is_picture


class Displayed:
    """Something that Jupyter shows by its `notebook_views`."""

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": repr(self), **notebook_views(self)}
