"""Crossings, steps and clearance, beside the straight tween and the paper's construction."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from blender_polemorph import engine

from .harness import COMPARED, Rows, pair, relative_clearance

_SIZES = (10, 20, 50, 100, 200, 500, 1000)
_PLOT = Path(__file__).resolve().parents[2] / "out" / "quality.png"


def quality() -> Rows:
    """Crossings, steps and clearance: a random tree, from tidy to mirrored radial"""
    yield (
        "Vertices",
        "Tween: crossings",
        *(f"`{method}`: steps, clearance" for method in COMPARED),
    )
    series: dict[tuple[str, str], list[tuple[int, float]]] = {}
    for count in _SIZES:
        start, end = pair("random", count)
        tween = engine.Morph(start.tree, np.array([start.positions, end.positions]))
        crossings = engine.mark_crossings(tween, np.zeros(0), most=10**6).pairs
        series.setdefault(("Crossings on the way", "straight tween"), []).append((count, crossings))
        cells = []
        for method in COMPARED:
            try:
                morph = engine.plan(start, end, method)
                assert morph.report
                cells.append(f"{morph.steps}, {relative_clearance(morph)}")
                series.setdefault(("Clearance / extent", method), []).append(
                    (count, morph.report.clearance / 10)
                )
            except engine.CertificationError as error:
                morph = engine.plan(start, end, method, exact=True)
                cells.append(
                    f"{morph.steps}, exact only ({re.findall('([0-9,]+ bits)', str(error))[0]})"
                )
            found = int(not engine.verify(morph).crossing_free)
            series.setdefault(("Crossings on the way", method), []).append((count, found))
            series.setdefault(("Steps", method), []).append((count, morph.steps))
        yield count, crossings, *cells
    _plot(series)


def short() -> Rows:
    """Steps of the method short: five seeds, to the example's own end and to its mirror image"""
    yield "Start", *(f"{count:,} vertices: median, most" for count in (100, 1000))
    for shape in ("random", "spanning", "maze"):
        cells = []
        for count in (100, 1000):
            steps = []
            for start, end in (pair(shape, count, seed) for seed in range(5)):
                mirror = engine.Drawing(end.tree, np.multiply(np.array(end.positions), (-1, 1, 1)))
                steps += [engine.plan(start, target, "short").steps for target in (end, mirror)]
            cells.append(f"{np.median(steps):g}, {max(steps)}")
        yield shape, *cells


def _plot(series: dict[tuple[str, str], list[tuple[int, float]]]) -> None:
    styles = {
        "straight tween": "#555555",
        "dance": "#0072b2",
        "short": "#009e73",
        "paper": "#e69f00",
        "glide": "#cc79a7",
    }
    figure = Figure(figsize=(11, 3.3), layout="constrained")
    scales = {"Crossings on the way": "symlog", "Steps": "linear", "Clearance / extent": "log"}
    for (title, scale), panel in zip(scales.items(), figure.subplots(1, 3)):
        for size, (name, color) in zip((5, 12, 9, 6, 3), styles.items()):
            if points := series.get((title, name)):
                panel.plot(
                    *zip(*points),
                    "o-",
                    color=color,
                    label=name,
                    markersize=size if scale == "symlog" else 4,
                )
        panel.set(title=title, xlabel="Vertices", xscale="log", yscale=scale)
        panel.spines[["top", "right"]].set_visible(False)
    figure.axes[0].set_ylim(-0.5, 3e5)
    figure.axes[0].legend(frameon=False)
    _PLOT.parent.mkdir(exist_ok=True)
    figure.savefig(_PLOT, dpi=100)
    print("\nThe plot is in out/quality.png.")


SECTIONS = {section.__name__: section for section in (quality, short)}
