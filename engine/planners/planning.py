"""From drawings to a proved morph: prepare, plan, verify, join."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..base.arguments import require_number, require_switch
from ..base.arrays import Ints, extent, frozen, rounding_scale
from ..base.errors import InputError, MismatchError, listed, merge_notes, quoted, require_choice
from ..base.progress import Progress, reporting_to
from ..geometry.planes import plane_of
from ..layouts import on_canvas
from ..model.canvas import Canvas
from ..model.decomposition import DECOMPOSITIONS, decompose
from ..model.drawing import Drawing, fitted, without_bend_vertices
from ..model.morph import Morph, assemble
from ..model.report import Report
from ..model.step_names import prefixed
from ..model.stop import Stop, look_of
from ..model.tree import Tree
from ..model.tree_copies import rerooted
from ..preparation.bundles import unbundled
from ..preparation.choices import METHODS, SUITED, End, choose, requests_for, with_one_layout
from ..preparation.differences import Differences, changed_sides, differences
from ..preparation.matching import match_cores
from ..preparation.pairs import PlanOptions, prepare
from ..preparation.stops import completed, stop_of
from .changes.sequence import plan_changes
from .ends import require_right_ends
from .methods import Methods

_SAME_SHAPE = (
    "The trees branch alike, but their names are in other places. The morph follows the names, "
    "as with --changes."
)


def plan(
    start: Drawing | Tree,
    end: End | Sequence[End] | None = None,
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
    same_present: bool = False,
    canvas: Canvas | None = None,
    progress: Progress | None = None,
) -> Morph:
    """Plan a crossing-free morph from the drawing `start` to `end`, in `start`'s order of vertices.

    `end` may be the name of a layout, or a list of drawings and names to visit in turn. A tree, a
    drawing without coordinates, or a missing `end`, gets a layout. Where edges bend, the bends are
    numbered after the tree's vertices. `method` is one of METHODS, or "suited" to pick it and the
    layouts by the tree. `decomposition` is how the tree is split into paths, from the vertex
    with the id `root`. `fit` centres the drawings and scales them to one size, and `same_scale`
    gives all that are to scale the same scale. `repair` lifts crossings into bridges. `changes`
    allows the trees to differ, and the result is then a ChangingMorph. Either way, each stop is
    checked to be the drawing that was given, with its names, edges and root. Unless `verify` is
    off, the result is proved, and a CertificationError is raised in place of one that fails.
    `progress` is called with the name of the task and the share of it that is done.

    `same_present` is for dated trees. Those that are to scale in one layout get one scale, and
    their farthest tips stay in one place, or in a round layout their centres. Where tips only come
    or go, the others stay in place instead. Layouts and motions are shaped for the `canvas`.

    For the method "short", `room` is the share of the dance's clearance to keep. For "paper", `c`
    is its global constant, and `exact` asks for an ExactMorph.

    >>> morph = engine.plan(engine.read("primates.nwk"), "circular", "suited")
    >>> morph.method, morph.report.crossing_free
    ('glide', True)
    """
    require_choice("method", method, (*METHODS, SUITED))
    require_switch(fit=fit, verify=verify, repair=repair, exact=exact, changes=changes)
    require_switch(same_scale=same_scale, same_present=same_present)
    requests = requests_for(start, end, method)
    drawings, method, _ = choose(requests, method, changes=changes, root=root, canvas=canvas)
    options = PlanOptions(
        method=method,
        root=root,
        decomposition=decomposition,
        fit=fit,
        must_verify=verify,
        repair=repair,
        room=room,
        c=c,
        exact=exact,
        same_scale=same_scale,
        same_present=same_present,
        changes=changes,
        canvas=canvas,
    )
    _require_valid(options)
    with reporting_to(progress):
        morph = _plan_through(drawings, options)
    _fit_radii(morph, drawings[0])
    morph.method, morph.decomposition = method, decomposition
    morph.is_binary = any(drawing.tree.sides is not None for drawing in drawings)
    return morph


def _require_valid(options: PlanOptions) -> None:
    require_choice("decomposition", options.decomposition, DECOMPOSITIONS)
    given = {"room": options.room, "c": options.c, "exact": options.exact or None}
    for option, method in (("room", "short"), ("c", "paper"), ("exact", "paper")):
        if given[option] is not None and options.method != method:
            raise InputError(f"The option {option} belongs to the method '{method}'. Choose that.")
    if options.room is not None:
        require_number("room", options.room, 0, 1)
    if options.c is not None:
        require_number("c", options.c, 1.01, 1000)


def _plan_through(given: list[Drawing], options: PlanOptions) -> Morph:
    """Plan a morph through the drawings: of one tree if that can show them, else a changing one."""
    drawings = [unbundled(without_bend_vertices(drawing)) for drawing in given]
    cores = _cores_if_matching(drawings, options.changes)
    found = cores and differences([drawing.tree for drawing in drawings], cores)
    must_change = not found or _must_change(drawings, found, options)
    if must_change or (options.changes and any(d.tree is not given[0].tree for d in given)):
        drawings = with_one_layout(drawings, options.root, options.canvas)
    if cores and found and not must_change:
        if options.canvas and options.fit:
            drawings = on_canvas(drawings, options.canvas)
        return _plan_one_tree(drawings, cores, found, options)
    morph = plan_changes(drawings, options)
    if not options.changes:
        morph.notes += (_SAME_SHAPE,)
    return morph


def _must_change(drawings: list[Drawing], found: Differences, options: PlanOptions) -> bool:
    """Whether trees of one shape differ so that they need a changing morph, and can have one."""
    optional = options.changes and (found.has_other_clades or found.root_moved)
    if not (found.are_other_trees or optional) or options.method == "paper":
        return False
    given = (drawing.subdivided().positions for drawing in drawings if drawing.dims)
    return all(plane_of(fitted(np.asarray(points))) for points in given)


def _plan_one_tree(
    drawings: list[Drawing], cores: list[Ints], found: Differences, options: PlanOptions
) -> Morph:
    """Plan a morph through drawings of one tree."""
    paths = decompose(drawings[0].tree, options.root, options.decomposition)
    drawings, tree, places, pairs, scales, notes = prepare(drawings, cores, options)
    if tree is not drawings[0].tree:
        paths = decompose(rerooted(tree, paths.root), kind=options.decomposition)
    trees, legs = [drawing.tree for drawing in drawings], []
    tree, stops = rerooted(tree, paths.root), _stops_of(drawings, places)
    tree.branch_attributes = tuple(dict.fromkeys(n for t in trees for n in t.branch_attributes))
    bare = Stop(0, tree, np.arange(len(tree)))
    # The morph's tree is the first one with its bends, so a stop that has just that needs no other.
    is_rootless = trees[0].root is None and not drawings[0]._layout
    has_its_root = trees[0].root == paths.root or is_rootless
    if has_its_root and len(cores[0]) == len(trees[0]):  # else its lengths were shared out anew
        stops = [
            s._replace(tree=tree, vertices=bare.vertices) if s.tree is trees[0] else s
            for s in stops
        ]
    looks = [look_of(stop, bare) for stop in stops]
    for index, pair in enumerate(pairs):
        methods = Methods(tree, paths, pair, options.must_verify)
        # Drawings that coincide need a stop each, if they say different things.
        has_new_data = trees[index + 1].attributes not in ({}, trees[index].attributes)
        differs = found.root_moved or has_new_data or looks[index] != looks[index + 1]
        may_hold = (options.changes or differs) and not options.exact
        is_hold = may_hold and np.array_equal(pair.start, pair.end)
        legs.append(methods.hold() if is_hold else methods.chosen(options))
    notes += merge_notes([(f"Leg {n}", leg.notes) for n, leg in enumerate(legs, 1)], 2)
    morph = legs[0] if len(legs) == 1 else _joined(legs)
    keyframes = np.cumsum([0, *(leg.steps for leg in legs)]).tolist()

    # Two drawings that coincide share a stop, which can have only one root and one caption.
    with_roots = options.root is None and len(set(keyframes)) == len(keyframes)
    captions = {k: stop.caption for k, stop in zip(keyframes, stops) if stop.caption}
    for index, (keyframe, given, place) in enumerate(zip(keyframes, trees, places)):
        has_own_root = with_roots and given.rooted and place[given.root] != paths.root
        stops[index] = stops[index]._replace(
            keyframe=keyframe,
            root=int(place[given.root]) if has_own_root else None,
            scale=scales[index],
            caption=captions.get(keyframe, ""),
        )
    assemble(morph, stops)
    notes += ["The root moved."] if found.root_moved else changed_sides(trees, cores)
    if found.are_other_trees:
        notes.append(_note_on_differing_names(found))
    morph.notes = tuple(notes)
    names = [name for pair in found.names for name in pair]
    later = zip(keyframes, keyframes[1:], trees[1:])
    not_shown = {stop: names for last, stop, t in later if stop == last or not any(t.labels)}
    require_right_ends(
        morph,
        keyframes,
        drawings,
        not_shown=not_shown,
        with_roots=with_roots,
        repaired=options.repair,
    )
    return morph


def _stops_of(drawings: list[Drawing], places: list[Ints]) -> list[Stop]:
    """Make the stops of drawings of one tree, whose vertices have these `places` in the morph."""
    stops: list[Stop] = []
    for drawing, place in zip(drawings, places):
        stop = stop_of(drawing).renumbered(place)
        stops.append(stop if drawing.tree is drawings[0].tree else completed(stop, stops[-1]))
    return stops


def _note_on_differing_names(found: Differences) -> str:
    names = [quoted(name) for name in dict.fromkeys(np.ravel(found.names).tolist()) if name]
    return (
        f"The trees differ in these names: {listed(names)}. The morph follows their shape, and "
        "not their names. To follow those, use --changes, with flat drawings and any method "
        "but 'paper'."
    )


def _fit_radii(morph: Morph, start: Drawing) -> None:
    """Scale the morph's radii as the start drawing was scaled, since they are lengths."""
    if morph.tree.radii is not None and start.positions is not None:
        before, after = extent(start.positions / 2), extent(morph.keyframes[0].astype(float) / 2)
        factor = morph.scales.get(0, 1) if start._layout else after / before if before else 1
        morph.tree.radii = frozen(morph.tree.radii * factor)


def _cores_if_matching(drawings: list[Drawing], may_differ: bool) -> list[Ints] | None:
    try:
        return match_cores([drawing.tree for drawing in drawings])
    except MismatchError:
        if may_differ:
            return None
        raise


def _joined(legs: list[Morph]) -> Morph:
    """Join morphs end to end. Each starts exactly where the last ends, so proofs carry over."""
    keyframes = np.concatenate([legs[0].keyframes[:1], *(leg.keyframes[1:] for leg in legs)])
    names = [prefixed(f"{n}: ", name) for n, leg in enumerate(legs, 1) for name in leg.step_names]
    morph = type(legs[0])(legs[0].tree, keyframes, names)
    firsts = np.cumsum([0, *(leg.steps for leg in legs)]).tolist()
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
