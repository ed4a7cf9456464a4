"""The shape of the layouts in a series or a talk."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from ...comparison.shared import Agreement
from ...layouts import on_canvas
from ...layouts.filling import is_in_rows
from ...model.canvas import MOST_MARGIN
from ...model.drawing import Drawing
from ...model.stop import Stop
from ...preparation.pairs import PlanOptions

_LANE = 0.12  # of the frame's width: enough for a name of some twenty letters to pass the others
_CAPTION = 0.065  # of its height


def shaped_alike(
    drawings: Sequence[Drawing],
    stops: Sequence[Stop],
    agreements: Sequence[Agreement],
    options: PlanOptions,
) -> tuple[list[Drawing], list[float]]:
    """Shape the layouts of each run alike, and leave room for captions and for a lane.

    Returns them, and each one's lane as a share of the frame's width: 0 if no piece moves.
    """
    canvas = options.canvas or next((d._layout.canvas for d in drawings if d._layout), None)
    if not (canvas and options.fit):
        return list(drawings), [0] * len(drawings)
    runs, shaped, lanes = options.runs or [0] * len(drawings), list[Drawing](), list[float]()
    for _, numbers in groupby(range(len(drawings)), runs.__getitem__):
        run = list(numbers)
        legs = agreements[run[0] : run[-1]]
        has_moves = any(found.piece.any() and not found.only_rerooted for found in legs)
        lane = _LANE if has_moves and all(is_in_rows(drawings[n]) for n in run) else 0
        caption = _CAPTION if any(stop.caption for stop in stops) else 0
        wide, high = np.add(canvas.margins, (lane, caption)).clip(0, MOST_MARGIN).tolist()
        shaped += on_canvas([drawings[n] for n in run], replace(canvas, margins=(wide, high)))
        lanes += [lane] * len(run)
    return shaped, lanes
