"""Timing, memory, tables and the trees to measure on."""

from __future__ import annotations

import multiprocessing
import os
import random
import resource
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from blender_polemorph import engine

Result = TypeVar("Result")
Rows = Iterator[tuple[object, ...]]  # the first is the header
COMPARED = ("dance", "short", "paper", "glide")  # for mirror images, the mobile is the glide
_PATH = list(sys.path)  # bpy puts folders first, in which a fresh process would find a wrong bpy
SKIPPED = "skipped: set POLEMORPH_TEST_DATA"


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[Result, float]:
    """Run a function, and return its result and its best time in seconds."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return result, min(times)


def isolated(function: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    """Run a function in a fresh process, and return its result and peak memory in GB."""
    sys.path[:] = _PATH + [path for path in sys.path if path not in _PATH]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, *arguments).result()


def _with_peak(function: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    result = function(*arguments)
    if sys.platform == "linux":  # where the other figure starts at that of the parent process
        status = Path("/proc/self/status").read_text()
        return result, int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e9
    return result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9


def print_table(rows: Rows) -> None:
    for number, row in enumerate(rows):
        cells = [f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row]
        print(
            "|", " | ".join(cells), "|" + ("\n|" + " --- |" * len(row)) * (number == 0), flush=True
        )


def corpus(name: str = "") -> Path:
    return Path(os.environ.get("POLEMORPH_TEST_DATA", ""), "corpus", name)


def pair(shape: str, count: int, seed: int = 0) -> tuple[engine.Drawing, engine.Drawing]:
    """Make two drawings of a tree: an example's, or else tidy and radial."""
    if shape in engine.EXAMPLES:
        return engine.example(shape, count, seed)
    generator = random.Random(seed)
    if shape == "binary":  # split a random leaf until there are enough vertices
        leaves, parents = [0], list[int]()
        while len(parents) < count - 1:
            index = generator.randrange(len(leaves))
            parents += [leaves[index]] * 2
            leaves[index] = len(parents) - 1
            leaves.append(len(parents))
    else:
        rule = {"path": lambda v: v, "caterpillar": lambda v: v // 2 * 2, "star": lambda v: 0}[
            shape
        ]
        parents = [rule(vertex) for vertex in range(count - 1)]
    tree = engine.Tree(range(count), list(zip(parents, range(1, count))), root=0)
    return engine.layout(tree, "tidy"), engine.layout(tree, "radial")


def relative_clearance(morph: engine.Morph) -> str:
    """Give the clearance as a share of the 10 units that a drawing is fitted to."""
    assert morph.report
    return f"{morph.report.clearance / 10:.1e}" + " (tight)" * morph.report.tight
