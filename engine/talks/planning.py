"""From a tree and steps to one proved morph, or to the tree after the last step."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ..base.arguments import require_switch
from ..base.errors import listed, require_choice
from ..base.files import FilePath
from ..base.progress import Progress, advance, reporting_to
from ..comparison.agreement import agreement_of_edited
from ..layouts import LAYOUTS
from ..model.canvas import Canvas
from ..model.changing import ChangingMorph
from ..model.decomposition import DECOMPOSITIONS
from ..model.drawing import Drawing, as_drawing
from ..model.step_names import HOLD, StepName
from ..model.tree import Tree
from ..planners.changes.sequence import LegRequest, plan_legs
from ..preparation.choices import METHODS, SUITED, method_for_step
from ..preparation.pairs import PlanOptions
from .drawing import Shown, shown
from .states import State, states_of
from .steps import TalkStep, parse_steps

_MOST_WAVES = 8  # more would bore an audience
_FADING = ("highlight", "color-by")
_STILL = ("say", "wait", *_FADING)
_OF_THE_VIEW = (*_STILL, "zoom", "collapse", "expand")


def plan_steps(
    start: Drawing | Tree,
    steps: Iterable[str],
    method: str = SUITED,
    *,
    file: FilePath | None = None,
    reading: Mapping[str, Any] | None = None,
    decomposition: str = "strahler",
    verify: bool = True,
    repair: bool = False,
    same_scale: bool = False,
    same_present: bool = False,
    canvas: Canvas | None = None,
    progress: Progress | None = None,
) -> ChangingMorph:
    """Plan one crossing-free morph from `start`, with a stop for each of the `steps`.

    A step is a text that begins with one of STEPS. Without flat coordinates, `start` gets the
    layout that suits it. `method` is for all steps; by default each gets the one that suits it.
    The step "tree" looks into the `file` that `start` is from, with the options for `read` in
    `reading`. `decomposition`, `verify`, `repair`, `same_scale`, `canvas` and `progress` are as for
    `plan`. So is `same_present`, among stops joined by "tree", "drop" and steps that move nothing.

    >>> talk = engine.plan_steps(engine.read("primates.nwk"), ["reroot Tarsier", "circular"])
    >>> len(talk.stops), talk.report.crossing_free
    (3, True)
    """
    require_choice("method", method, (*METHODS, SUITED))
    require_switch(verify=verify, repair=repair, same_scale=same_scale, same_present=same_present)
    require_choice("decomposition", decomposition, DECOMPOSITIONS)
    start, parsed = as_drawing(start=start), parse_steps(steps)
    states = states_of(start, parsed, file, reading, canvas)
    options = PlanOptions(
        method=method,
        decomposition=decomposition,
        must_verify=verify,
        repair=repair,
        same_scale=same_scale,
        same_present=same_present,
        changes=True,
        runs=_runs(parsed, states),
    )
    with reporting_to(progress):
        views = [shown(states[0])]
        for state in states[1:]:
            advance("Laying out the steps", len(views) / len(states))
            views.append(shown(state))
        rows = enumerate(zip(parsed, pairwise(views)), 1)
        legs = [_leg(number, step, *pair, options) for number, (step, pair) in rows]
        morph = plan_legs([view.drawing for view in views], [v.stop for v in views], options, legs)
    morph.method, morph.decomposition = method, decomposition
    morph.is_binary = any(t.sides is not None for t in (start.tree, *(s.tree for s in states)))
    notes = [note for state in states for note in state.notes]
    notes += _notes_on_views(parsed, views, same_scale or same_present)
    morph.notes = tuple(dict.fromkeys([*notes, *morph.notes]))
    return morph


def apply_steps(
    start: Drawing | Tree,
    steps: Iterable[str],
    *,
    file: FilePath | None = None,
    reading: Mapping[str, Any] | None = None,
) -> Drawing:
    """Give the whole tree of `start` as it is after the `steps`, laid out if it or a step was.

    Steps that only change the view have no effect. `file` and `reading` are as for `plan_steps`.

    >>> tree = engine.apply_steps(engine.read("primates.nwk"), ["drop Tarsier..Human"]).tree
    >>> tree.names
    ('', 'Lemur', 'Aye-aye')
    """
    start, parsed = as_drawing(start=start), parse_steps(steps)
    states = states_of(start, parsed, file, reading)
    last = replace(states[-1], collapsed={}, zoom=None)
    is_drawn = start.dims or any(step.action in LAYOUTS for step in parsed)
    result = shown(last).drawing if is_drawn else Drawing(last.tree)
    notes = [*(note for state in states for note in state.notes), *result.notes]
    if unused := list(dict.fromkeys(s.action for s in parsed if s.action in _OF_THE_VIEW)):
        notes.append(f"These steps change only the view, and not the tree: {listed(unused, 9)}.")
    result.notes = tuple(dict.fromkeys(notes))
    return result


def _runs(steps: list[TalkStep], states: list[State]) -> tuple[int, ...]:
    """Number the stops, alike where nothing moves, tips go, or one whole tree follows another."""
    rows = zip(steps, states)
    joins = (
        s.action in (*_STILL, "drop") or (s.action == "tree" and not old.zoom) for s, old in rows
    )
    return tuple(accumulate((not is_joined for is_joined in joins), initial=0))


def _leg(number: int, step: TalkStep, old: Shown, new: Shown, options: PlanOptions) -> LegRequest:
    if options.method == SUITED:
        options = options._replace(
            method=method_for_step(step.action, new.stop.layout), most_waves=_MOST_WAVES
        )
    found = None
    if step.action != "tree":
        found = agreement_of_edited(old.drawing.tree, new.drawing.tree)
        is_rerooted = step.action in ("reroot", "midpoint") and not _is_same(old, new)
        found = found._replace(root_moved=is_rerooted)
    still = StepName("Fade", "fade") if step.action in _FADING else HOLD
    return LegRequest(options, f"Step {number}", f"{step.action} (step {number}): ", found, still)


def _is_same(old: Shown, new: Shown) -> bool:
    first, second = old.drawing, new.drawing
    if first.tree.names != second.tree.names:
        return False
    return np.allclose(np.asarray(first.positions), np.asarray(second.positions), 0, 1e-6)


def _notes_on_views(steps: list[TalkStep], views: list[Shown], share_scale: bool) -> Iterator[str]:
    for number, (step, (old, new)) in enumerate(zip(steps, pairwise(views)), 1):
        # Two trees that fill the picture alike differ in size once they share a scale.
        is_rescaled = step.action == "tree" and old.drawing.scale != new.drawing.scale
        if step.action not in _STILL and _is_same(old, new) and not (share_scale and is_rescaled):
            yield f"Step {number}: {step.action} changes nothing that shows."
        if new.stop.view.highlighted == () != old.stop.view.highlighted:
            yield f"Step {number}: All is grey, as nothing that is highlighted shows."
