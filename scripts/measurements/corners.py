"""Work that could be far slower than its neighbours, each beside what it should be near."""

from __future__ import annotations

import random
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path

import ipctk
import numpy as np

from blender_polemorph import engine

from .harness import SKIPPED, Rows, corpus, isolated, pair, relative_clearance, timed

Row = tuple[str, str, str, str]


def corners() -> Rows:
    """Hard cases beside easy ones"""
    yield "Work", "Seconds", "Against", "Clearance / extent"
    for rows in (_nearly_flat, _neuron, _growth, _shuffled, _tables, _tree_of_life):
        yield from rows()


def _nearly_flat() -> Iterator[Row]:
    start, end = pair("binary", 1000)
    points = np.array(start.positions) / 10  # of extent 1
    noise = np.random.default_rng(0).normal(0, 1e-5, len(points))
    tilt = np.array([[0.8, 0.36, 0.48], [0, 0.8, -0.6], [-0.6, 0.48, 0.64]])
    _, flat = timed(partial(engine.plan, start, end), 3)
    for name, moved in (
        ("with z noise of 1e-5", points + np.outer(noise, (0, 0, 1))),
        ("tilted and rounded to 4 decimals", (10 * points @ tilt).round(4)),
    ):
        morph, seconds = timed(partial(engine.plan, engine.Drawing(start.tree, moved), end), 3)
        yield _row(f"A flat drawing of 1,000, {name}", seconds, (flat, "exactly flat"), morph)


def _neuron() -> Iterator[Row]:
    name, path = "A fly neuron of 4,833 to `tidy`", corpus("navis_754538881.swc")
    if not path.exists():
        yield name, SKIPPED, "", ""
        return
    neuron = engine.read(path, forest="largest")
    tidy, radial = (engine.layout(neuron.tree, layout) for layout in ("tidy", "radial"))
    _, flat = timed(partial(engine.plan, tidy, radial), 3)
    morph, seconds = timed(partial(engine.plan, neuron, tidy), 2)
    yield _row(name, seconds, (flat, "its flat dance"), morph)


def _growth() -> Iterator[Row]:
    _, small = timed(partial(engine.plan, *pair("random", 5000)), 3)
    morph, seconds = timed(partial(engine.plan, *pair("random", 50_000)))
    yield _row("`plan` for a random tree of 50,000", seconds, (small, "one of 5,000"), morph)


def _shuffled() -> Iterator[Row]:
    tree = pair("binary", 1000)[0].tree
    start, end = (engine.layout(tree, "tidy", order="shuffled", seed=seed) for seed in (1, 2))
    morph = engine.plan(start, end)
    frames = morph.keyframes.astype(float)

    def by_ipctk() -> list[bool]:
        mesh = ipctk.CollisionMesh(frames[0], morph.edges)
        return [ipctk.is_step_collision_free(mesh, *step) for step in pairwise(frames)]

    def from_file(path: Path) -> engine.Report:
        return engine.verify(engine.load(path))

    for suffix in (".npz", ".json"):
        with tempfile.TemporaryDirectory() as folder:
            morph.save(path := Path(folder, f"shuffled{suffix}"))
            _, seconds = timed(partial(from_file, path), 9)
        name = f"Verifying a dance of 1,000 between shuffled layers, from `{suffix}`"
        yield _row(name, seconds, (timed(by_ipctk, 9)[1], "`ipctk`"))


def _tables() -> Iterator[Row]:
    generator = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        for verb, count in (("Refusing", 1_500_000), ("Reading", 900_000)):
            rows = (f"n{v},n{generator.randrange(v)},Item {v}\n" for v in range(1, count))
            path = Path(folder, "table.csv")
            path.write_text("id,parent,name\nn0,,Root\n" + "".join(rows))
            (done, seconds), _ = isolated(_reading_time, path)
            assert done == verb
            yield _row(f"{verb} a table of {count:,} rows", seconds)


def _reading_time(path: Path) -> tuple[str, float]:
    def attempt() -> str:
        try:
            engine.read(path)
        except engine.FormatError:
            return "Refusing"
        return "Reading"

    return timed(attempt)


def _tree_of_life() -> Iterator[Row]:
    name, path = "The tree of life, from `tidy` to `radial`", corpus("vis_treeoflife_links.csv")
    if not path.exists():
        yield name, SKIPPED, "", ""
        return
    morph, seconds = timed(partial(engine.plan, engine.read(path)))
    yield _row(name, seconds, morph=morph)


def _row(
    name: str,
    seconds: float,
    peer: tuple[float, str] | None = None,
    morph: engine.Morph | None = None,
) -> Row:
    against = f"{seconds / peer[0]:.1f} × {peer[1]}" if peer else ""
    return name, f"{seconds:.2f}", against, relative_clearance(morph) if morph else ""


SECTIONS = {"corners": corners}
