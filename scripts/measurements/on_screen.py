"""Crossings in the camera's picture. The counting shares no code with the planners."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import combinations, pairwise, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from blender_polemorph import engine

from .following import Pair, figures_of
from .harness import SKIPPED, Rows, corpus, timed

_CLEAN = 0.5  # crossings on an average frame
_LAYOUTS = [name for name in engine.LAYOUTS if name not in ("canonical", "chart", "indented")]
_FOR_PHYLOGENIES = ("phylogram", "cladogram", "circular", "unrooted", "tidy", "radial")


class Watched(NamedTuple):
    crossings: float  # the mean, over the frames in which the tree moves
    is_in_frame: bool


def crossings(points: NDArray[Any], edges: NDArray[Any]) -> int:
    """Count the pairs of edges that cross in a flat picture."""
    first, second = points[edges[:, 0]], points[edges[:, 1]]

    def side(of: NDArray[Any]) -> NDArray[Any]:
        along, offsets = (second - first)[:, None], of[None] - first[:, None]
        return np.sign(along[..., 0] * offsets[..., 1] - along[..., 1] * offsets[..., 0])

    parts = side(first) * side(second) < 0
    lows, highs = np.minimum(first, second), np.maximum(first, second)
    near = (lows[:, None] <= highs[None]).all(axis=2)  # or rounding makes edges on one line cross
    return int((parts & parts.T & near & near.T).sum()) // 2


def watched(morph: engine.Morph) -> Watched:
    """Bake a morph, and measure its crossings and framing as its camera sees them."""
    import bpy

    from blender_polemorph import scene as scenes

    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene, obj = bpy.context.scene, scenes.bake(morph)
    keys = obj.data.shape_keys.key_blocks
    shape = np.array([1, scene.render.resolution_y / scene.render.resolution_x])
    half_view = scene.camera.data.sensor_width / 2 / scene.camera.data.lens * shape
    for other in scene.objects:  # the tubes and labels would only take time
        other.modifiers.clear()
    frames, moves = morph.keyframes.astype(float), []
    for frame in range(scene.frame_start, scene.frame_end + 1):
        scene.frame_set(frame)
        weights = np.array([key.value for key in keys[1:]])
        points = frames[0] + np.tensordot(weights, frames[1:] - frames[0], 1)
        matrix = np.array(scene.camera.matrix_world.inverted() @ obj.matrix_world)
        seen = points @ matrix[:3, :3].T + matrix[:3, 3]
        moves.append((weights, seen[:, :2] / -seen[:, 2:]))
    pictures = [after[1] for before, after in pairwise(moves) if (before[0] != after[0]).any()]
    counts = [crossings(picture, morph.edges) for picture in pictures]
    return Watched(float(np.mean(counts or 0)), all((abs(p) <= half_view).all() for p in pictures))


def screen() -> Rows:
    """On-screen crossings, on an average frame: everyday moves of the public phylogenies"""
    methods = [method for method in engine.METHODS if method != "paper"]
    yield "Move", "Cases", "Straight tween", *(f"`{method}`" for method in methods)
    trees = [tree for tree in _trees(70) if tree.kind == "phylogeny" and len(tree) >= 15]
    moves: dict[str, list[Pair]] = defaultdict(list)
    for tree in trees:
        start, drawn = engine.layout(tree, "phylogram"), partial(engine.layout, tree)
        roots = random.Random(0).sample(tree.ids[1:], 2)
        moves["Rerooting"] += [(start, drawn("phylogram", root=root)) for root in roots]
        moves["Another layout"] += [(start, drawn(n)) for n in ("circular", "unrooted", "tidy")]
        moves["Another order of children"] += [
            (start, drawn("phylogram", order=order)) for order in ("ladderized", "shuffled")
        ]
    for move, pairs in moves.items():
        morphs = [[engine.plan(a, b, method) for a, b in pairs] for method in methods]
        tweens = [engine.Morph(morph.tree, morph.keyframes[[0, -1]]) for morph in morphs[0]]
        means = (np.mean([watched(m).crossings for m in row]) for row in (tweens, *morphs))
        yield move, len(pairs), *(f"{mean:.1f}" for mean in means)
    if not trees:
        yield (SKIPPED,)


def clean() -> Rows:
    """On-screen crossings over the public trees of up to 300 vertices"""
    yield "Move", "Method", "Cases", "Clean", "Flat", "In frame", "Median travel, distortion"
    found = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for move, method, *figures in pool.map(_surveyed, _cases(), chunksize=8):
            found[move, f"`{method}`"].append(figures)
    for key, rows in found.items():
        means, is_flat, is_in_frame, travel, distortion = np.array(rows).T
        shares = (f"{flags.mean():.1%}" for flags in (means <= _CLEAN, is_flat, is_in_frame))
        yield *key, len(rows), *shares, f"{np.median(travel):.2f}, {np.median(distortion):.2f}"


def _trees(most: int) -> list[engine.Tree]:
    """Read one public tree of each shape, with at most so many vertices."""
    trees = {}
    for path in sorted(corpus().glob("*")):
        with suppress(engine.InputError):
            if 3 < len(tree := engine.read(path).tree) <= most:
                trees[tuple(sorted(tree.degrees.tolist()))] = tree
    return list(trees.values())


def _cases() -> Iterator[tuple[str, str, Pair]]:
    generator, layouts = random.Random(0), list(combinations(_LAYOUTS, 2))
    for tree in _trees(300):
        drawn = partial(engine.layout, tree)
        for name in _LAYOUTS:
            root = generator.choice(tree.ids)
            yield "Rerooting", "glide", (drawn(name), drawn(name, root=root))
        for (first, second), order in product(layouts, ("given", "mirrored")):
            yield "Another layout", "glide", (drawn(first), drawn(second, order=order))
        if tree.kind == "phylogeny":
            move = "Another order, " + ("binary" if tree.degrees.max() <= 3 else "with polytomies")
            for name, order in product(_FOR_PHYLOGENIES, ("ladderized", "shuffled")):
                for first in dict.fromkeys(("phylogram", name)):
                    yield move, "mobile", (drawn(first), drawn(name, order=order))


def _surveyed(case: tuple[str, str, Pair]) -> tuple[Any, ...]:
    move, method, pair = case
    morph = engine.plan(*pair, method)
    seen, is_flat = watched(morph), not np.ptp(morph.keyframes[..., 2])
    return move, method, seen.crossings, is_flat, seen.is_in_frame, *figures_of(morph)[:2]


def cliffs() -> Rows:
    """From phylogram to circular: the glide against the dance, both with verification"""
    yield "Tree", "Against the dance"
    trees = {"A star of 500 tips": engine.Tree(range(501), [(0, n) for n in range(1, 501)], root=0)}
    if (mammals := corpus("den_Bininda-emonds_2007_mammals.newick")).exists():
        trees["The mammals"] = engine.read(mammals).tree
    for name, tree in trees.items():
        pair = engine.layout(tree, "phylogram"), engine.layout(tree, "circular")
        dance, glide = (timed(partial(engine.plan, *pair, m), 2)[1] for m in ("dance", "glide"))
        yield name, f"{glide / dance:.1f} ×"


SECTIONS = {section.__name__: section for section in (screen, clean, cliffs)}
