"""From drawings to a proved morph: prepare, plan, verify, join."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..base.arrays import Ints, extent, frozen, rounding_scale
from ..base.errors import InputError, MismatchError, listed, merged, quoted, require_choice
from ..base.progress import Progress, reporting_to
from ..geometry.planes import plane_of
from ..model.decomposition import DECOMPOSITIONS, decompose
from ..model.drawing import Drawing, fitted, without_bend_vertices
from ..model.morph import Morph
from ..model.report import Report
from ..model.step_names import prefixed
from ..model.tree import rerooted
from ..preparation.bundles import unbundled
from ..preparation.choices import with_one_layout
from ..preparation.differences import Differences, changed_sides, differences, later_facts
from ..preparation.matching import match_cores
from ..preparation.pairs import Wishes, prepare
from .changes.pieces import Style
from .changes.sequence import plan_changes
from .ends import require_right_ends
from .methods import Methods
from .paper.theorem import DEFAULT_C

METHODS = ("dance", "short", "paper", "glide", "mobile")
_SAME_SHAPE = (
    "The trees branch alike, but their names are in other places. The morph follows the names, "
    "as with --changes."
)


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
    `changes` allows the trees to differ, and the result is then a ChangingMorph. Either way,
    each stop is checked to be the drawing that was given, with its names, edges and root.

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
        found = cores and differences([drawing.tree for drawing in drawings], cores)
        must_change = not found or (_is_a_change(found, changes) and _can_change(drawings, method))
        if must_change or (changes and any(drawing.tree is not start.tree for drawing in ends)):
            drawings = with_one_layout(drawings, root)
        style = Style(method, decomposition, room)
        if cores and found and not must_change:
            paper = DEFAULT_C if c is None else c, exact
            morph, stops = _plan_one_tree(drawings, cores, found, wishes, style, paper, changes)
        else:
            morph = plan_changes(drawings, wishes, style)
            morph.notes += (_SAME_SHAPE,) * (not changes)
            stops = list(morph.stops)
    _fit_radii(morph, start)
    morph.method, morph.decomposition = method, decomposition
    morph.captions = {stop: d.caption for stop, d in zip(stops, drawings) if d.caption}
    return morph


def _is_a_change(found: Differences, is_allowed: bool) -> bool:
    """Whether trees of one shape differ so that only a morph that changes can end on the last."""
    return found.are_other_trees or (is_allowed and (found.has_other_clades or found.root_moved))


def _can_change(drawings: list[Drawing], method: str) -> bool:
    given = (drawing.subdivided().positions for drawing in drawings if drawing.dims)
    return method != "paper" and all(plane_of(fitted(np.asarray(points))) for points in given)


def _plan_one_tree(
    drawings: list[Drawing],
    cores: list[Ints],
    found: Differences,
    wishes: Wishes,
    style: Style,
    paper: tuple[float | Fraction, bool],
    changes: bool,
) -> tuple[Morph, list[int]]:
    """The morph, and the keyframe of each drawing. `paper` has `c` and `exact`."""
    paths = decompose(drawings[0].tree, wishes.root, style.decomposition)
    drawings, tree, places, pairs, scales, notes = prepare(drawings, cores, wishes)
    if tree is not drawings[0].tree:
        paths = decompose(rerooted(tree, paths.root), kind=style.decomposition)
    legs = []
    for pair in pairs:
        methods = Methods(rerooted(tree, paths.root), paths, pair, wishes.must_verify)
        if (changes or found.root_moved) and not paper[1] and np.array_equal(pair.start, pair.end):
            legs.append(methods.hold())
        else:
            legs.append(methods.by_name(style.method, style.room, *paper))
    notes += merged([(f"Leg {n}", leg.notes) for n, leg in enumerate(legs, 1)], 2)
    morph = legs[0] if len(legs) == 1 else _joined(legs)
    stops = np.cumsum([0, *(leg.steps for leg in legs)]).tolist()
    morph.scales = {stop: scale for stop, scale in zip(stops, scales) if scale}

    trees = [drawing.tree for drawing in drawings]
    # Two drawings that coincide share a stop, which can have only one root.
    with_roots = wishes.root is None and len(set(stops)) == len(stops)
    for stop, own, place in zip(stops, trees, places) if with_roots else ():
        if own.rooted and place[own.root] != paths.root:
            morph.roots[stop] = int(place[own.root])
    notes += ["The root moved."] if found.root_moved else changed_sides(trees, cores)
    if found.are_other_trees or found.has_other_clades:
        notes.append(_first_names_stand(found))
    elif changes or (found.names and all(any(own.labels) for own in trees)):
        notes += later_facts(trees, places)[1]
    morph.notes = tuple(notes)
    not_shown = [name for pair in found.names for name in pair]
    require_right_ends(
        morph, stops, drawings, not_shown=not_shown, with_roots=with_roots, repaired=wishes.repair
    )
    return morph, stops


def _first_names_stand(found: Differences) -> str:
    names = [quoted(name) for name in dict.fromkeys(np.ravel(found.names).tolist()) if name]
    what = "names" if found.are_other_trees else "names of clades and one-child vertices"
    return (
        f"The trees differ in these {what}: {listed(names)}. The first tree's are shown "
        "throughout. To show each tree's own, use --changes, with flat drawings and any method "
        "but 'paper'."
    )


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
    names = [prefixed(f"{n}: ", name) for n, leg in enumerate(legs, 1) for name in leg.step_names]
    morph = type(legs[0])(legs[0].tree, keyframes, names)
    firsts = np.cumsum([0, *(leg.steps for leg in legs)]).tolist()
    morph.stops = tuple(sorted(set(firsts)))
    morph.face_on = tuple(first for first, leg in zip(firsts, legs) if leg.face_on)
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
