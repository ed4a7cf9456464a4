"""The dance in as few steps as can be proved."""

import numpy as np

from ...base.arrays import Floats
from ...geometry.planes import UP
from ...model.decomposition import Decomposition
from ...model.morph import Morph
from ...verifier.judge import StepJudge
from ..shortcuts import Version, shortcut

_BEAM = 4


def shortened(dance: Morph, paths: Decomposition, margin: float) -> list[Floats]:
    """Skip as many of a dance's keyframes as the margin allows.

    Each is also tried with every vertex at its canonical height. Then every subtree has a slab to
    itself, and many rounds can often be made in one step.
    """
    keyframes = dance.keyframes
    turned = _turned_over(keyframes[0].astype(float), keyframes[-1].astype(float))
    judge = StepJudge(dance.edges)
    low, high = keyframes[..., 2].min(), keyframes[..., 2].max()
    heights = low + (high - low) * paths.rank / paths.rank.max()

    def spread_out(number: int) -> Floats:
        return np.column_stack([keyframes[number, :, :2], heights])

    if judge.accepts(keyframes[0], keyframes[-1], margin):
        return [keyframes[0], keyframes[-1]]
    if all(judge.accepts(turned, keyframes[end], margin) for end in (0, -1)):
        return [keyframes[0], turned, keyframes[-1]]
    versions: list[Version] = [keyframes.__getitem__, spread_out]
    return shortcut(dance.edges, len(keyframes), versions, [margin], _BEAM)


def _turned_over(start: Floats, end: Floats) -> Floats:
    """The tween's middle, with its main motion stood upright. For a mirror image, that is the
    drawing half-way through turning over like a page.
    """
    moves = (end - start) / 2
    heights = moves @ np.linalg.eigh(moves.T @ moves)[1][:, -1]
    return start + moves + np.outer(heights - heights.min(), UP)
