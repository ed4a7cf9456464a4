"""A series of trees: what it costs to plan and bake, and how few pieces are said to move."""

from __future__ import annotations

import io
import random

from blender_polemorph import engine

from .harness import Rows, isolated, timed

_TIPS = 33


def series() -> Rows:
    """Rooted trees of 33 tips, each three regrafts from the one before"""
    yield "Trees", "`plan`", "`bake`", "Peak memory", "Legs with at most three moved pieces"
    for count in (10, 100):
        (planning, baking, share), memory = isolated(_plan_and_bake, count)
        yield count, f"{planning:.1f} s", f"{baking:.1f} s", f"{memory:.2f} GB", f"{share:.0%}"


def _plan_and_bake(count: int) -> tuple[float, float, float]:
    import bpy

    from blender_polemorph.scene import bake

    bpy.ops.wm.read_factory_settings(use_empty=True)
    start, *ends = engine.read_trees(io.StringIO(_regrafted_trees(count)))
    morph, planning = timed(lambda: engine.plan(start, ends, "glide", changes=True))
    assert isinstance(morph, engine.ChangingMorph)
    share = sum(len(change.moved) <= 3 for change in morph.changes) / len(ends)
    return planning, timed(lambda: bake(morph))[1], share


def _regrafted_trees(count: int) -> str:
    """Make a series of Newick trees, each some regrafts from the one before."""
    # The tips are the first vertices, and the last is above the root.
    generator, top = random.Random(0), 2 * _TIPS - 1
    parents = {0: top}

    def children(vertex: int) -> list[int]:
        return [child for child, parent in parents.items() if parent == vertex]

    def graft(clade: int, fork: int) -> None:
        hosts = children(top)
        for vertex in hosts:
            hosts += children(vertex)
        host = generator.choice(hosts)
        parents[fork] = parents[host]
        parents[host] = parents[clade] = fork

    def text(vertex: int) -> str:
        below = ",".join(map(text, children(vertex)))
        return f"{f'({below})' if below else f'Taxon_{vertex}'}:{generator.uniform(2, 10):.2f}"

    for tip in range(1, _TIPS):
        graft(tip, _TIPS + tip - 1)
    lines = []
    for _ in range(count):
        lines.append(f"{text(children(top)[0])};")
        for _ in range(3):
            clade = generator.choice([vertex for vertex in parents if parents[vertex] != top])
            fork = parents.pop(clade)
            parents[children(fork)[0]] = parents.pop(fork)
            graft(clade, fork)
    return "\n".join(lines)


SECTIONS = {"series": series}
