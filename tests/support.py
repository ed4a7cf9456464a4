"""Generators, and judges of geometry that share no code with the engine."""

import json
import os
import random
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np

import engine
from tests.engine.verifier.oracle import first_touches

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"


def tree_of(parents, **facts):
    edges = [(parent, child) for child, parent in enumerate(parents, 1)]
    return engine.Tree(range(len(parents) + 1), edges, **{"root": 0, **facts})


def random_tree(count, seed):
    generator = random.Random(seed)
    return tree_of([generator.randrange(child) for child in range(1, count)])


def path(count):
    return tree_of(range(count - 1))


def star(count):
    return tree_of([0] * (count - 1))


def caterpillar(count):
    return tree_of([(child - 1) // 2 * 2 for child in range(1, count)])


def mirrored(drawing):
    return engine.Drawing(drawing.tree, drawing.positions * (-1, 1, 1))


def winding_drawing(count, seed):
    """A planar tree on random points, with long edges that wrap around one another."""
    generator = random.Random(seed)
    points, parents = [(500, 500)], []
    while len(points) < count:
        point = (generator.randrange(1000), generator.randrange(1000))
        parent = max(generator.randrange(len(points)) for _ in range(2))
        edges = [(points[p], points[c]) for c, p in enumerate(parents, 1)]
        if _fits(points[parent], point, edges, points):
            points.append(point)
            parents.append(parent)
    return engine.Drawing(tree_of(parents), points)


def _fits(start, stop, edges, points):
    def side(a, b, c):
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    if any(
        side(start, stop, a) * side(start, stop, b) < 0 and side(a, b, start) * side(a, b, stop) < 0
        for a, b in edges
    ):
        return False
    gaps = [to_segment(*np.array([stop, a, b], float)) for a, b in [*edges, (start, start)]]
    gaps += [to_segment(*np.array([p, start, stop], float)) for p in points if p != start]
    return min(gaps) > 5


def to_segment(point, start, stop):
    along = stop - start
    share = ((point - start) * along).sum(-1) / np.maximum((along * along).sum(-1), 1e-300)
    return np.linalg.norm(start + np.clip(share, 0, 1)[..., None] * along - point, axis=-1)


def brute_clearance(edges, points):
    """The clearance of one drawing, from every pair."""
    points = np.asarray(points, float)
    tails, heads = points[edges[:, 0]], points[edges[:, 1]]
    gaps = to_segment(points[:, None], tails[None], heads[None])
    for end in (0, 1):
        gaps[edges[:, end], np.arange(len(edges))] = np.inf
    i, j = np.triu_indices(len(edges), 1)
    disjoint = (edges[i][:, :, None] != edges[j][:, None, :]).all(axis=(1, 2))
    i, j = i[disjoint], j[disjoint]
    u, v, w = heads[i] - tails[i], heads[j] - tails[j], tails[j] - tails[i]
    normal = np.cross(u, v)
    square = np.maximum((normal * normal).sum(1), 1e-300)
    s, t = ((np.cross(w, other) * normal).sum(1) / square for other in (v, u))
    inside = (s > 0) & (s < 1) & (t > 0) & (t < 1)
    skew = np.linalg.norm((w + t[:, None] * v - s[:, None] * u)[inside], axis=1)
    return min(gaps.min(), skew.min(initial=np.inf))


def sampled_clearance(morph, per_step=8):
    times = np.linspace(0, morph.steps, morph.steps * per_step + 1)
    return min(brute_clearance(morph.edges, morph.at(time)) for time in times)


def meet_in_the_plane(a, b, c, d):
    """Exactly, for points with rational coordinates."""
    a, b, c, d = ([Fraction(x) for x in point[:2]] for point in (a, b, c, d))

    def side(p, q, r):
        return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])

    def on(p, q, r):
        return side(p, q, r) == 0 and min(p, q) <= r <= max(p, q)

    proper = side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0
    return proper or on(a, b, c) or on(a, b, d) or on(c, d, a) or on(c, d, b)


def colliding_pairs(morph):
    """Every (step, edge, edge) that touches."""
    return set(first_touches(morph.edges, morph.keyframes))


def extent(points):
    return np.ptp(np.reshape(points, (-1, 3)), axis=0).max()


def node_link(points, edges):
    nodes = [{"id": name, **dict(zip("xyz", point))} for name, point in points.items()]
    return json.dumps({"nodes": nodes, "edges": [{"source": a, "target": b} for a, b in edges]})


def run(*command, **options):
    command = [str(word) for word in command]
    return subprocess.run(command, capture_output=True, text=True, timeout=900, **options)


def polemorph(*arguments):
    return run(sys.executable, "-m", "blender_polemorph", *arguments, cwd=ROOT)


def blender_binary():
    return shutil.which(os.environ.get("POLEMORPH_BLENDER", "blender"))


def blender_environment(**extra):
    """Debian's binary takes its Python from the first one on PATH."""
    return {**os.environ, "PATH": f"/usr/bin{os.pathsep}{os.environ['PATH']}", **extra}


def build_zip(folder):
    run(sys.executable, ROOT / "scripts" / "build_extension.py", folder, check=True)
    return next(folder.glob("*.zip"))


def ease_of(morph):
    """Travel, distortion and room, from samples."""
    frames = np.array([morph.at(time) for time in np.linspace(0, morph.steps, 8 * morph.steps + 1)])
    straight = max(
        np.linalg.norm(frames[-1] - frames[0], axis=1).mean(), 0.15 * extent(frames[[0, -1]])
    )
    travel = np.linalg.norm(np.diff(frames, axis=0), axis=2).sum(axis=0).mean() / straight
    lengths = np.linalg.norm(np.diff(frames[:, morph.edges], axis=2)[:, :, 0], axis=2)
    given = lengths[[0, -1]]
    factors = np.maximum(given.min(axis=0) / lengths, lengths / given.max(axis=0)).max(axis=0)
    tightest = min(brute_clearance(morph.edges, frame) for frame in frames[[0, -1]])
    return travel, np.quantile(factors, 0.95), morph.report.clearance / tightest


def crossings_from_the_front(morph, per_step=3):
    """The mean count of pairs of edges that cross, in samples of its shadow on the plane z = 0."""
    i, j = np.triu_indices(len(morph.edges), 1)
    counts = []
    for time in (np.arange(morph.steps * per_step) + 0.5) / per_step:
        ends = (morph.at(time)[:, :2].astype(float) @ (1, 1j))[morph.edges]

        def parts(line, other):
            sides = ((other - line[:, :1]) * np.diff(line).conj()).imag
            return (sides.min(axis=1) < -1e-9) & (sides.max(axis=1) > 1e-9)

        counts.append((parts(ends[i], ends[j]) & parts(ends[j], ends[i])).sum())
    return np.mean(counts)


def embedding_of(drawing):
    """Each vertex's neighbours, anticlockwise from the one with the least number."""
    straight, count = drawing.subdivided(), len(drawing.tree)
    points, around = np.asarray(straight.positions)[:, :2] @ (1, 1j), {}
    for a, b in straight.tree.edges.tolist():
        around.setdefault(a, []).append(b), around.setdefault(b, []).append(a)

    def beyond(last, vertex):
        while vertex >= count:
            last, vertex = vertex, sum(around[vertex]) - last
        return vertex

    rings = []
    for vertex in range(count):
        firsts = sorted(around[vertex], key=lambda own: np.angle(points[own] - points[vertex]))
        ring = [beyond(vertex, own) for own in firsts]
        rings.append(np.roll(ring, -np.argmin(ring)).tolist())
    return rings


def abandoned_scratch(parent):
    """The scratch folder of a process that has died without unwinding."""
    code = (
        "import engine, os, sys; s = engine.Scratch(sys.argv[1]); print(s.__enter__(), flush=True)"
    )
    return Path(run(sys.executable, "-c", f"{code}; os._exit(1)", parent, cwd=ROOT).stdout.strip())


def as_if_installed(folder):
    """An environment in which `import polemorph` works, by the file that the wheel has for it."""
    shutil.copy(ROOT / "blender_polemorph" / "polemorph.py.in", folder / "polemorph.py")
    return {**os.environ, "PYTHONPATH": os.pathsep.join([str(ROOT), str(folder)])}
