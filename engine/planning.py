"""From two drawings to a proved morph: prepare, plan, verify."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from . import morph as morphs
from .decomposition import Decomposition, decompose
from .drawing import Drawing
from .errors import CertificationError, InputError, require_choice
from .morph import ExactMorph, Morph
from .planners.dance.planar import dance
from .planners.paper.staging import HOPELESS_BITS, Staging, bits_needed
from .planners.paper.theorem import DEFAULT_C, Construction
from .planners.steps import without_idle
from .preparation import Pair, prepare
from .progress import Progress, reporting_to
from .tree import Tree, rerooted

METHODS = ("dance", "paper")


def plan(
    start: Drawing,
    end: Drawing | None = None,
    method: str = "dance",
    *,
    root: str | None = None,
    decomposition: str = "strahler",
    fit: bool = True,
    verify: bool = True,
    c: float | Fraction | None = None,
    exact: bool = False,
    progress: Progress | None = None,
) -> Morph:
    """A crossing-free morph from `start` to `end`, with the vertices in `start`'s order.

    A drawing without coordinates, or a missing `end`, gets a layout. Unless `verify` is off,
    the result is proved, and a CertificationError is raised in place of one that fails.

    For the method "paper", `c` is its global constant, and `exact` asks for an ExactMorph.
    """
    require_choice("method", method, METHODS)
    if method != "paper" and (exact or c is not None):
        raise InputError("The options exact and c belong to the method 'paper'. Choose that.")
    with reporting_to(progress):
        paths = decompose(start.tree, root, decomposition)
        pair = prepare(start, end, root, fit)
        tree = rerooted(start.tree, paths.root)
        facts: dict[str, Any] = {
            "method": method,
            "decomposition": decomposition,
            "notes": pair.notes,
        }
        if method == "paper":
            construction = _construction(paths, pair, DEFAULT_C if c is None else c)
            if not exact:
                return _staged(tree, construction, pair, verify, facts)
            keyframes, names = construction.joined(construction.halves())
            morph: Morph = ExactMorph(
                tree, keyframes * construction.unit + construction.origin, names, **facts
            )
        else:
            steps = without_idle(
                pair.start, dance(tree, paths, pair.start, pair.end, pair.clearances)
            )
            keyframes = np.array([pair.start.astype(np.float32), *(s.positions for s in steps)])
            morph = Morph(tree, keyframes, [step.name for step in steps], **facts)
        if verify and (crossing := morphs.verify(morph, clearance=True).crossing):
            raise CertificationError(
                "No morph could be certified: once rounded to float32, "
                f"{crossing.describe(morph.tree)}. Use drawings with more room between edges."
            )
    return morph


def _construction(paths: Decomposition, pair: Pair, c: float | Fraction) -> Construction:
    if np.ptp([pair.start[:, 2], pair.end[:, 2]]):
        raise InputError(
            "The method 'paper' needs both drawings in one horizontal plane. "
            "Use the method 'dance', which takes any drawings."
        )
    return Construction(paths, pair.start, pair.end, c)


def _staged(
    tree: Tree, construction: Construction, pair: Pair, verify: bool, facts: dict[str, Any]
) -> Morph:
    bits = bits_needed(construction, min(pair.clearances))
    if bits < HOPELESS_BITS:
        staging = Staging(construction, construction.halves())
        morph = Morph(tree, staging.keyframes, staging.step_names, **facts)
        morph.guides = tuple(staging.guides())
        if not verify or morphs.verify(morph, clearance=True).crossing_free:
            return morph
    raise CertificationError(
        f"The paper's construction would need about {max(bits, 25):,} bits of precision here, "
        "and float32 has 24. The method 'dance' will work, and so will an exact export (--exact)."
    )
