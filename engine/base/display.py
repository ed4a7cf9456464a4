"""How things show themselves in a notebook. The outputs, which come later, fill this in."""

from functools import singledispatch


@singledispatch
def notebook_views(thing: object) -> dict[str, str]:
    """Map MIME types to the views of a thing."""
    return {}


class Displayed:
    """Something that Jupyter shows by its `notebook_views`."""

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": repr(self), **notebook_views(self)}
