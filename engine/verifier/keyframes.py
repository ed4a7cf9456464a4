"""The questions asked of float32 keyframes: is there a crossing, and what is the clearance?"""

from functools import partial

import numpy as np

from ..base.arrays import Floats, Ints, rounding_scale
from ..model.report import Crossing, Report
from .exact import first_contact, first_touch, segments_meet
from .narrow import Goal
from .parts import Parts
from .search import Search

CLEARANCE_SHARE = 0.85  # of the least distance seen; nearer to 1 needs ever more halving
_MOST_EXACT_TIMES = 16  # exact times are slow, so only this many are compared


def check(edges: Ints, keyframes: Floats, measure: bool = False, task: str = "") -> Report:
    """Decide whether keyframes are crossing-free; with `measure`, bound the clearance at once."""
    goal = _measuring_goal(np.inf) if measure else Goal()
    if measure and len(edges):  # no gap exceeds the distance between two vertices
        ends = np.append(edges, [[edges[0, 0], edges[-1, 0]]], axis=0)
        sides = keyframes[0, ends[:, 0]].astype(float) - keyframes[0, ends[:, 1]]
        lengths = np.linalg.norm(sides, axis=1)[ends[:, 0] != ends[:, 1]]
        goal.observe(float(lengths.min(initial=np.inf)))
    crossing = _first_crossing(edges, Search(Parts(edges), keyframes, goal, task))
    size = rounding_scale(keyframes)
    if crossing:
        return Report(crossing, 0.0, size)
    return Report(None, goal.margin if measure else partial(_clearance, edges, keyframes), size)


def check_from(step: int, edges: Ints, keyframes: Floats, enough: float) -> Crossing | float:
    """Find a crossing from `step` on, or else the clearance up to `enough`, if none is earlier."""
    goal = _measuring_goal(enough) if enough else Goal()
    search = Search(Parts(edges), keyframes, goal, first_step=step)
    return _first_crossing(edges, search) or goal.margin


def _measuring_goal(enough: float) -> Goal:
    return Goal(enough, share=CLEARANCE_SHARE, halvings=48)


def _first_crossing(edges: Ints, search: Search) -> Crossing | None:
    """A crossing in the first step that has any, decided exactly, or None."""
    parts, goal = search.parts, search.goal
    found: list[tuple[int, float, tuple[int, int]]] = []
    for unproved in search:
        goal.margin, goal.halvings = 0.0, Goal.halvings  # too close for a bound in floats
        timed = 0
        for index in np.lexsort((unproved.times, unproved.steps)):
            step = int(unproved.steps[index])
            pair = unproved.firsts[index], unproved.seconds[index]
            time = first_contact(search.ends(step, *pair))
            if time is not None:
                first, second = sorted(parts.edge[list(pair)].tolist())
                found.append((step, time, (first, second)))
                search.last_step = min(search.last_step, step - 1)
                timed += 1
                if timed == _MOST_EXACT_TIMES:
                    break
    if not found:
        return None
    step, _, (first, second) = min(found, key=lambda crossing: crossing[:2])
    time = first_touch(search.keyframes[step : step + 2], edges[first], edges[second])
    return Crossing(step, time, (first, second))


def _clearance(edges: Ints, keyframes: Floats) -> float:
    return check(edges, keyframes, measure=True).clearance


def contacts(edges: Ints, keyframes: Floats, most: int) -> list[tuple[int, int, int]]:
    """Up to `most` of the (step, edge, edge) in which two edges touch, sorted."""
    parts = Parts(edges)
    search = Search(parts, keyframes, Goal())
    found = set()
    for unproved in search:
        for step, _, first, second in zip(*unproved):
            if segments_meet(search.ends(step, first, second)):
                low, high = sorted(parts.edge[[first, second]].tolist())
                found.add((int(step), low, high))
                if len(found) == most:
                    return sorted(found)
    return sorted(found)


def near_pairs(edges: Ints, points: Floats, distance: float, most: int) -> Ints | None:
    """The ends a0, a1, b0, b1 of all parts of one drawing that are within `distance`.

    None if there are more than `most` such pairs.
    """
    parts = Parts(edges)
    found, count = [np.zeros((4, 0), dtype=int)], 0
    for unproved in Search(parts, points[None], Goal(distance, halvings=0)):
        found.append(parts.vertices(unproved.firsts, unproved.seconds))
        count += len(unproved.firsts)
        if count > most:
            return None
    return np.concatenate(found, axis=1)
