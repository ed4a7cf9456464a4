"""How easy the morphs are to follow, and what the glide costs. docs/planners.md has the terms."""

from __future__ import annotations

import random
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import combinations_with_replacement, product

import numpy as np

from blender_polemorph import engine

from .harness import COMPARED, Rows, corpus, isolated, pair, timed

_SURVEYED = 300  # pairs; all of them would take hours
_LAYOUTS = [
    name for name in engine.LAYOUTS if name not in ("chart", "indented")
]  # those go straight
_ORDERS = ("given", "shuffled")
Pair = tuple[engine.Drawing, engine.Drawing]


def figures_of(morph: engine.Morph) -> tuple[float, float, float]:
    """Measure a morph's travel, distortion and room."""
    frames = morph.keyframes.astype(float)
    size = np.ptp(frames[[0, -1]].reshape(-1, 3), axis=0).max()
    straight = max(np.linalg.norm(frames[-1] - frames[0], axis=1).mean(), 0.15 * size)
    travel = np.linalg.norm(np.diff(frames, axis=0), axis=2).sum(axis=0).mean() / straight
    limbs = frames[:, morph.edges[:, 0]] - frames[:, morph.edges[:, 1]]
    lengths, changes = np.linalg.norm(limbs, axis=2), np.diff(limbs, axis=0)
    times = -(limbs[:-1] * changes).sum(axis=2) / ((changes**2).sum(axis=2) + 1e-300)
    shortest = np.linalg.norm(limbs[:-1] + times.clip(0, 1)[..., None] * changes, axis=2)
    shrinking = lengths[[0, -1]].min(axis=0) / (shortest.min(axis=0, initial=np.inf) + 1e-30)
    factors = np.maximum(shrinking, lengths.max(axis=0) / lengths[[0, -1]].max(axis=0))
    stills = (engine.Morph(morph.tree, frames[[end]]) for end in (0, -1))
    tightest = min(engine.verify(still, clearance=True).clearance for still in stills)
    room = (morph.report or engine.verify(morph, clearance=True)).clearance / tightest
    return float(travel), float(np.quantile(factors, 0.95)), room


def ease() -> Rows:
    """Travel, distortion and room: a random tree, from tidy to mirrored radial"""
    yield "Vertices", "Straight tween", *(f"`{method}`" for method in COMPARED)
    for count in (10, 20, 50, 200, 1000):
        start, end = pair("random", count)
        cells = [_cell(engine.Morph(start.tree, np.array([start.positions, end.positions])))]
        for method in COMPARED:
            try:
                cells.append(_cell(engine.plan(start, end, method)))
            except engine.CertificationError:
                cells.append("exact only")
        yield count, *cells


def glide() -> Rows:
    """The glide against the dance, both with verification"""
    yield "Tree", "Vertices", "Against the dance", "Peak memory", "Travel, distortion, room"
    for shape, count in product(("binary", "random", "maze"), (1000, 10_000)):
        (ratio, cell), memory = isolated(_against_the_dance, shape, count)
        yield shape, count, f"{ratio:.1f} ×", f"{memory:.2f} GB", cell


def survey() -> Rows:
    """The glide over a sample of the pairs of layouts and drawings of public and generated trees"""
    pairs = list(_pairs())
    sample = random.Random(0).sample(pairs, min(_SURVEYED, len(pairs)))
    with ProcessPoolExecutor() as pool:
        found = np.array([row for row in pool.map(_glided, sample, chunksize=4) if row])
    travel, distortion, room, fell_back = found.T
    yield f"{len(found):,} pairs", "Median", "Nine in ten", "99 in 100", "Worst", "Within the aim"
    aims = travel <= 2.5, distortion <= 2, room >= 0.25
    for name, values, aim in zip(("Travel", "Distortion", "Room"), found.T, aims):
        shares = np.array([0.5, 0.9, 0.99, 1])
        quantiles = np.quantile(values, 1 - shares if name == "Room" else shares)
        yield name, *(f"{value:.2f}" for value in quantiles), f"{aim.mean():.1%}"
    yield "All three", "", "", "", "", f"{np.all(aims, axis=0).mean():.1%}"
    yield "No fallback", "", "", "", "", f"{1 - fell_back.mean():.1%}"


def _cell(morph: engine.Morph) -> str:
    travel, distortion, room = figures_of(morph)
    return f"{travel:.1f}, {distortion:.3g}, {room:.2g}"


def _against_the_dance(shape: str, count: int) -> tuple[float, str]:
    start, end = pair(shape, count)
    repeats = 3 if count < 5000 else 1
    (_, dance), (morph, glide) = (
        timed(partial(engine.plan, start, end, method), repeats) for method in ("dance", "glide")
    )
    return glide / dance, _cell(morph)


def _pairs() -> Iterator[Pair]:
    drawings = []
    for path in sorted(corpus().glob("*")):
        with suppress(engine.InputError):
            drawings.append(engine.read(path))
    drawings = [drawing for drawing in drawings if len(drawing.tree) <= 1500]
    for drawing, order in product(drawings, _ORDERS):
        for first, second in combinations_with_replacement(_LAYOUTS, 2):
            if (first, order) != (second, "given"):
                tree = drawing.tree
                yield engine.layout(tree, first), engine.layout(tree, second, order=order, seed=1)
    drawings += [pair(*case)[0] for case in product(("spanning", "maze"), (30, 250, 1000))]
    for drawing, name, order in product(drawings, _LAYOUTS, _ORDERS):
        if drawing.dims == 2:
            yield drawing, engine.layout(drawing.tree, name, order=order, seed=1)


def _glided(drawings: Pair) -> tuple[float, ...] | None:
    try:
        morph = engine.plan(*drawings, "glide")
    except engine.DrawingError:  # a file's own drawing that crosses itself
        return None
    return *figures_of(morph), any("fell back" in note for note in morph.notes)


SECTIONS = {section.__name__: section for section in (ease, glide, survey)}
