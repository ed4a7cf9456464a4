"""Speed on generated trees."""

from __future__ import annotations

from functools import partial
from itertools import pairwise

import ipctk

from blender_polemorph import engine

from .harness import Rows, isolated, pair, relative_clearance, timed


def verifier() -> Rows:
    """Deciding crossing-free: the dance of a binary tree of 1,000 vertices"""
    morph = engine.plan(*pair("binary", 1000))
    frames = morph.keyframes.astype(float)
    mesh = ipctk.CollisionMesh(frames[0], morph.edges)
    answers, theirs = timed(
        lambda: [ipctk.is_step_collision_free(mesh, *step) for step in pairwise(frames)], 5
    )
    yield "Judge", "Seconds", "Against ipctk", f"False alarms in {morph.steps} steps"
    yield "`ipctk.is_step_collision_free`", f"{theirs:.3f}", "1.0 ×", answers.count(False)
    for name, clearance in (("`verify`", False), ("`verify`, with the clearance", True)):
        report, ours = timed(partial(engine.verify, morph, clearance=clearance), 5)
        yield name, f"{ours:.3f}", f"{ours / theirs:.1f} ×", int(not report.crossing_free)


def planning() -> Rows:
    """Planning with verification"""
    yield "Tree", "1,000 vertices", "10,000 vertices", "Ratio", "Steps"
    for shape in ("binary", "random", "maze"):
        (few, small), (many, large) = (
            timed(partial(engine.plan, *pair(shape, count)), 3) for count in (1000, 10_000)
        )
        yield (
            shape,
            f"{small:.2f} s",
            f"{large:.2f} s",
            f"{large / small:.1f} ×",
            f"{few.steps} and {many.steps}",
        )


def large() -> Rows:
    """Planning alone, with the checks of both drawings"""
    yield "Tree", "10,000 vertices", "100,000 vertices", "Ratio", "Peak memory"
    for shape in ("random", "path", "caterpillar", "star", "maze"):
        (small, _), (big, memory) = (
            isolated(_planning_time, shape, count) for count in (10_000, 100_000)
        )
        yield shape, f"{small:.2f} s", f"{big:.1f} s", f"{big / small:.1f} ×", f"{memory:.2f} GB"


def limit() -> Rows:
    """Where float32 runs out: planning with verification"""
    yield "Tree", "Vertices", "Outcome", "Seconds", "Peak memory"
    for shape in ("random", "maze"):
        for count in (30_000, 100_000, 300_000):
            (outcome, seconds), memory = isolated(_outcome, shape, count)
            yield shape, count, outcome, f"{seconds:.0f}", f"{memory:.1f} GB"
            if outcome == "refused":
                break


def blender() -> Rows:
    """In Blender"""
    from .in_blender import measure  # only this section loads bpy, and in a process of its own

    yield from isolated(measure)[0]


def rendering() -> Rows:
    """A video of the manual's phylogeny, which glides from phylogram to circular"""
    from .in_blender import render_times

    yield from isolated(render_times)[0]


def _planning_time(shape: str, count: int) -> float:
    return timed(partial(engine.plan, *pair(shape, count), verify=False), 2)[1]


def _outcome(shape: str, count: int) -> tuple[str, float]:
    def attempt(start: engine.Drawing, end: engine.Drawing) -> str:
        try:
            return f"proved, clearance {relative_clearance(engine.plan(start, end))}"
        except engine.CertificationError:
            return "refused"

    return timed(partial(attempt, *pair(shape, count)))


SECTIONS = {
    section.__name__: section for section in (verifier, planning, large, limit, blender, rendering)
}
