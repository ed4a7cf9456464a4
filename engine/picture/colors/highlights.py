"""What is highlighted at each stop, by the style or by a step, and how the rest is muted."""

from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats
from ..data.clades import highlights_of
from ..mesh import MorphMesh, stops_in
from ..style import GREY, Style, Theme
from .structure import kept_from_the_first


class Highlighting(NamedTuple):
    """By stop and morph's vertex: the `colors` of highlights, or NaN, and what `is_muted`."""

    colors: Floats
    is_muted: Bools
    muted_color: Floats

    def over(self, colors: Floats, chosen: tuple[Any, Any]) -> Floats:
        """Paint over the colours of the vertices that are `chosen` by their stops and numbers."""
        colors = np.where(np.isnan(self.colors[chosen]), colors, self.colors[chosen])
        return np.where(self.is_muted[chosen][:, None], self.muted_color, colors)


def highlighting(mesh: MorphMesh, style: Style, theme: Theme) -> Highlighting:
    """Find the highlights. For the style's, a vertex stays as in the first drawing it was in."""
    highlights, tints, muted = highlights_of(mesh.drawings, style), [], []
    for number, drawing in enumerate(mesh.drawings):
        tints.append(np.full((len(drawing.tree), 3), np.nan))
        muted.append(np.full((len(drawing.tree), 1), bool(highlights)))
        for marks, color in sorted(highlights, key=lambda found: -found.marks[number].sum()):
            muted[-1][marks[number]] = False
            if color is not None:
                tints[-1][marks[number]] = color
    colors, is_muted = (
        kept_from_the_first(mesh, tints),
        kept_from_the_first(mesh, muted)[..., 0] > 0,
    )
    for tint, mute, stop in zip(colors, is_muted, stops_in(mesh)):
        view = stop.view
        if view.highlighted is not None:
            tint[:], mute[:] = np.nan, True
            tint[list(view.highlighted)] = view.highlight_color or np.nan
            mute[list(view.highlighted)] = False
        for apex, *others in view.triangles.values():
            leading = apex if view.highlighted is None else others[1]
            tint[others], mute[others] = tint[leading], mute[leading]
    return Highlighting(colors, is_muted, 0.55 * GREY + 0.45 * theme.ground)
