"""How well names can be read, on trees of the sizes that people have."""

from __future__ import annotations

import io
import random
import re
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

from blender_polemorph import engine

from . import named_trees as made
from .harness import Rows, corpus
from .reading import Figures, figures_of, frames_of

_SEEDS = range(3)
_PYTHONS = "den_pythonidae.beast.summary.tre"


class Case(NamedTuple):
    """A tree's text and the texts of later ones, or else its steps, or else another layout."""

    texts: list[str]
    steps: tuple[str, ...] = ()
    end: str = ""
    style: engine.Style = engine.Style()


def roll_up(seed: int) -> Case:
    return Case([made.newick(made.species(25, seed))], end="circular")


def rerooting(seed: int) -> Case:
    tree = made.species(40, seed)
    outgroup = random.Random(seed).choice(tree.tips())
    return Case([made.newick(tree)], (f"reroot {outgroup.name}",))


def mobile(seed: int) -> Case:
    return Case([made.newick(made.species(40, seed))], ("ladderize",))


def zoom(seed: int) -> Case:
    tree = made.samples(200, seed)
    clade = max((node.tips() for node in tree.walk() if len(node.tips()) <= 65), key=len)
    step = f"zoom {clade[0].name},{clade[-1].name}"
    return Case([made.newick(tree)], (step,), style=engine.Style(labels=200))


def regrafts(seed: int, tips: int = 40, moves: int = 5) -> Case:
    tree, generator = made.species(tips, seed), random.Random(seed)
    before = made.newick(tree)
    for _ in range(moves):
        made.regraft(tree, generator)
    return Case([before, made.newick(tree)])


def gene_trees(seed: int) -> Case:
    texts = regrafts(seed, 37, 9).texts
    return Case([re.sub(r":[\d.]+", "", text) for text in texts])


def many_tips(seed: int) -> Case:
    tree = made.newick(made.species(76, seed))
    return Case([tree], end="circular", style=engine.Style(labels=100))


def arrivals(seed: int) -> Case:
    tree = made.samples(48, seed)
    early = sorted(tree.tips(), key=lambda tip: tip.time)[:36]
    return Case([made.newick(tree, early), made.newick(tree)], style=engine.Style(axis="auto"))


def reorganisation(seed: int) -> Case:
    chief = made.organisation(60, seed)
    before = made.table(chief)
    made.reorganise(chief, random.Random(seed))
    return Case([before, made.table(chief)], style=engine.Style(nodes="boxes"))


def folder(seed: int) -> Case:
    files = made.paths(44, seed)
    return Case(["\n".join(sorted(random.Random(side).sample(files, 40))) for side in (0, 1)])


def pythons(seed: int) -> Case:
    text = corpus(_PYTHONS).read_text()
    names = [name for name in engine.read(io.StringIO(text)).tree.names if name]
    if not seed:
        return Case([text], end="circular")
    return Case([text], (f"reroot {random.Random(seed).choice(names)}",))


CASES: dict[str, Callable[[int], Case]] = {
    "25 tips roll up": roll_up,
    "40 tips are rerooted": rerooting,
    "40 tips are ladderized": mobile,
    "A zoom on about 65 of 200 samples, with `--labels 200`": zoom,
    "Five regrafts among 40 tips": regrafts,
    "Nine regrafts among 37 tips, without lengths": gene_trees,
    "76 tips roll up, with `--labels 100`": many_tips,
    "36 samples with names of 40 letters, as 12 arrive": arrivals,
    "An org chart of 60, reorganised": reorganisation,
    "A folder of 40 files": folder,
}


def planned(case: Case, aspect: float) -> engine.Morph:
    """Plan a case as the command does, with the layouts and the method that it picks."""
    start, *ends = (engine.read(io.StringIO(text)) for text in case.texts)
    options: dict[str, Any] = {
        "same_present": bool(case.style.axis),
        "canvas": case.style.canvas(aspect),
    }
    if case.steps:
        return engine.plan_steps(start, case.steps, **options)
    if case.end:
        return engine.plan(start, case.end, "suited", **options)
    return engine.plan(start, ends, "glide", changes=True, **options)


def measured(case: Case, size: tuple[int, int] = (1920, 1080), fps: float = 24) -> Figures:
    """Measure the first leg of a case."""
    morph = planned(case, size[0] / size[1])
    picture = engine.present(morph, case.style, fps=fps, aspect=size[0] / size[1])
    first, last = (sum(hold) // 2 for hold in picture.holds[:2])
    frames = frames_of(picture, (first, last), size[0])
    before, after = (set(drawing.tree.names) for drawing in picture.mesh.drawings[:2])
    return figures_of(frames, before & after - {""}, size[1])


def legibility() -> Rows:
    """What can be read at 1920x1080: the worst of three trees of each kind"""
    yield "Case", "Named", "Least", "Kept", "Moving", "Detour"
    cases = dict(CASES)
    if corpus(_PYTHONS).exists():
        cases["The 33 pythons roll up, or are rerooted"] = pythons
    with ProcessPoolExecutor() as pool:
        for title, make in cases.items():
            named, least, kept, moving, detour = zip(*pool.map(measured, map(make, _SEEDS)))
            shares = (f"{share:.2f}" for share in (min(kept), min(moving), max(detour)))
            yield title, f"{min(named):.0%}", f"{min(least):.1f}", *shares


SECTIONS = {"legibility": legibility}
