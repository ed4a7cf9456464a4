"""From drawings to a proved morph: prepare, plan, verify, join."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..base.arrays import Ints, extent, frozen, rounding_scale
from ..base.errors import InputError, MismatchError, counted, listed, quoted, require_choice
from ..base.progress import Progress, reporting_to
from ..model.decomposition import DECOMPOSITIONS, decompose
from ..model.drawing import Drawing, without_bend_vertices
from ..model.morph import Morph
from ..model.report import Report
from ..model.tree import rerooted
from ..preparation.bundles import unbundled
from ..preparation.matching import match_cores
from ..preparation.pairs import Wishes, prepare, with_like_layouts
from .changes.pieces import Style
from .changes.sequence import plan_changes
from .methods import Methods
from .paper.theorem import DEFAULT_C

METHODS = ("dance", "short", "paper", "glide")


def plan(
    start: Drawing,
    end: Drawing | Sequence[Drawing] | None = None,
    method: str = "dance",
    *,
    root: str | None = None,
    decomposition: str = "strahler",
    fit: bool = True,
    verify: bool = True,
    repair: bool = False,
    room: float | None = None,
    c: float | Fraction | None = None,
    exact: bool = False,
    same_scale: bool = False,
    changes: bool = False,
    progress: Progress | None = None,
) -> Morph:
    """A crossing-free morph from `start` to `end`, with the vertices in `start`'s order.

    `end` may be a list of drawings to visit in turn.
    A drawing without coordinates, or a missing `end`, gets a layout. Unless `verify` is off,
    the result is proved, and a CertificationError is raised in place of one that fails.
    `repair` lifts the crossings of a drawing into bridges. `same_scale` gives all drawings that
    are to scale the same one. Where edges bend, the bends follow the tree's own vertices.
    `changes` allows the trees to differ, and the result is then a ChangingMorph.

    For the method "short", `room` is the share of the dance's clearance to keep. For "paper",
    `c` is its global constant, and `exact` asks for an ExactMorph.
    """
    require_choice("method", method, METHODS)
    require_choice("decomposition", decomposition, DECOMPOSITIONS)
    for option, given, owner in (
        ("room", room, "short"),
        ("c", c, "paper"),
        ("exact", exact or None, "paper"),
    ):
        if given is not None and method != owner:
            raise InputError(f"The option {option} belongs to the method '{owner}'. Choose that.")
    if room is not None and not 0 <= room <= 1:
        raise InputError(f"The room is a share from 0 to 1, not {room}. The default is 0.1.")
    ends = [end] if isinstance(end, Drawing) else list(end or [Drawing(start.tree)])
    wishes = Wishes(root, fit, repair, verify, same_scale)
    with reporting_to(progress):
        drawings = [unbundled(without_bend_vertices(drawing)) for drawing in (start, *ends)]
        cores = _cores(drawings, changes)
        if cores is None or (changes and any(drawing.tree is not start.tree for drawing in ends)):
            drawings = with_like_layouts(drawings, root)
        if cores is None:
            morph: Morph = plan_changes(drawings, wishes, Style(method, decomposition, room))
            stops = list(morph.stops)
        else:
            paths = decompose(drawings[0].tree, root, decomposition)
            tree, pairs, scales, notes = prepare(drawings, cores, wishes)
            if tree is not drawings[0].tree:
                paths = decompose(rerooted(tree, paths.root), kind=decomposition)
            legs = []
            for pair in pairs:
                methods = Methods(rerooted(tree, paths.root), paths, pair, verify)
                if changes and not exact and np.array_equal(pair.start, pair.end):
                    legs.append(methods.hold())
                else:
                    legs.append(methods.by_name(method, room, DEFAULT_C if c is None else c, exact))
                notes += [f"Leg {len(legs)}: " * (len(pairs) > 1) + note for note in legs[-1].notes]
            morph = legs[0] if len(legs) == 1 else _joined(legs)
            stops = np.cumsum([0, *(leg.steps for leg in legs)]).tolist()
            morph.notes = tuple(notes)
            morph.scales = {stop: scale for stop, scale in zip(stops, scales) if scale}
    morph.notes += _renamings(drawings) if changes else ()
    _fit_radii(morph, start)
    morph.method, morph.decomposition = method, decomposition
    morph.captions = {stop: d.caption for stop, d in zip(stops, drawings) if d.caption}
    return morph


def _renamings(drawings: list[Drawing]) -> tuple[str, ...]:
    """A vertex keeps what its first drawing says of it, which may matter where trees differ."""
    first: dict[tuple[str, str], str] = {}
    others: dict[str, str] = {}
    for tree in (drawing.tree for drawing in drawings if not drawing.tree.anonymous):
        for column, values in {"": dict(zip(tree.ids, tree.labels)), **tree.attributes}.items():
            for vertex, value in values.items():
                if (known := first.setdefault((column, vertex), value)) != value:
                    others.setdefault(vertex, f"{quoted(known)} for {quoted(value)}")
    count, examples = counted(len(others), "vertex", "vertices"), listed(list(others.values()), 3)
    note = f"A later label or attribute is not shown at {count}. The first stands in: {examples}."
    return (note,) * bool(others)


def _fit_radii(morph: Morph, start: Drawing) -> None:
    """Radii are lengths, so they are scaled as the start drawing was."""
    if morph.tree.radii is not None and start.positions is not None:
        before, after = extent(start.positions / 2), extent(morph.keyframes[0].astype(float) / 2)
        factor = morph.scales.get(0, 1) if start._recipe else after / before if before else 1
        morph.tree.radii = frozen(morph.tree.radii * factor)


def _cores(drawings: list[Drawing], may_differ: bool) -> list[Ints] | None:
    try:
        return match_cores([drawing.tree for drawing in drawings])
    except MismatchError:
        if may_differ:
            return None
        raise


def _joined(legs: list[Morph]) -> Morph:
    """Each leg starts with the very numbers that the one before ends with, so proofs carry over."""
    keyframes = np.concatenate([legs[0].keyframes[:1], *(leg.keyframes[1:] for leg in legs)])
    names = [f"{number}: {name}" for number, leg in enumerate(legs, 1) for name in leg.step_names]
    morph = type(legs[0])(legs[0].tree, keyframes, names)
    firsts = np.cumsum([0, *(leg.steps for leg in legs)]).tolist()
    morph.stops = tuple(sorted(set(firsts)))
    morph.guides = tuple(
        guide._replace(first_step=first + guide.first_step)
        for first, leg in zip(firsts, legs)
        for guide in leg.guides
    )
    reports = [leg.report for leg in legs if leg.report]
    if len(reports) == len(legs):
        size = rounding_scale(keyframes)
        morph.report = Report(None, min(report.clearance for report in reports), size)
    return morph
