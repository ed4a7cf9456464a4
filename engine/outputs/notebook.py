"""Morphs and pictures as players in a notebook, and drawings as figures."""

from html import escape

from ..base.display import notebook_views
from ..base.errors import InputError
from ..model.drawing import Drawing
from ..model.morph import Morph
from ..picture.presenting import Picture, present
from ..picture.style import Style
from .page import page_of
from .saving import still_of
from .svg import Figures

_MOST_POINTS = 1_000_000  # in all keyframes; Jupyter drops a larger output, and the notebook swells
_WIDTH = 800


@notebook_views.register
def _of_picture(picture: Picture) -> dict[str, str]:
    """Show the page in a frame of its own, so that several share nothing."""
    if refusal := _too_large(picture.mesh.morph):
        return refusal
    height = _WIDTH / max(picture.aspect, 1) + 44  # with the controls
    size = f"width: 100%; max-width: {_WIDTH}px; height: {height:.0f}px"
    frame = f'sandbox="allow-scripts" title="A morph" style="{size}; border: 0"'
    return {"text/html": f'<iframe {frame} srcdoc="{escape(page_of(picture))}"></iframe>'}


@notebook_views.register
def _of_morph(morph: Morph) -> dict[str, str]:
    try:
        return _too_large(morph) or _of_picture(present(morph))
    except InputError as error:
        return {"text/plain": f"{morph!r}\n{error}"}


@notebook_views.register
def _of_drawing(drawing: Drawing) -> dict[str, str]:
    still = still_of(drawing)
    if refusal := _too_large(still, 10):  # a line of SVG takes more room than a point of a page
        return refusal
    picture = present(still, Style(theme="light", ground=False), aspect=3 / 2)
    return {"image/svg+xml": Figures(picture, 0.8 * _WIDTH).of_frames([1])}


def _too_large(morph: Morph, weight: int = 1) -> dict[str, str]:
    if weight * morph.keyframes.size / 3 <= _MOST_POINTS:
        return {}
    remedy = "Write it to a file, by morph.save('morph.html') or write_picture."
    return {"text/plain": f"{morph!r} is too large to show in a notebook. {remedy}"}
