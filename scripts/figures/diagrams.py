"""Line drawings, by matplotlib."""

from __future__ import annotations

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from blender_polemorph import engine

ROOT = Path(__file__).resolve().parents[2]
BLUE, ORANGE, GREY, RED = "#0072b2", "#e69f00", "#555555", "#d55e00"


def panels(rows: int, columns: int, size: float = 3.6) -> tuple[Figure, Any]:
    figure = Figure(figsize=(size * columns, size * rows), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False).ravel()
    for panel in axes:
        panel.set_aspect("equal")
        panel.set_axis_off()
    return figure, axes


def draw_edges(panel: Any, segments: Any, title: str, colors: Any = GREY, width: float = 2) -> None:
    panel.add_collection(LineCollection(segments, colors=colors, linewidths=width))
    panel.autoscale()
    panel.set_title(title, fontsize=11)


def hooks(path: Path) -> None:
    """Step 2 as printed, seen from above in the frame of the inner hook."""
    drawing = engine.read(ROOT / "tests" / "cases" / "hooks.json")
    morph = engine.plan(drawing, drawing, "paper", exact=True)
    edges, (gamma_1, widened, gamma_2) = morph.edges, morph.keyframes[1:4].astype(float)
    printed = engine.Morph(morph.tree, [gamma_1, gamma_2])
    crossing = engine.verify(printed).crossing
    assert crossing
    inner, outer = sorted((1, 5), key=lambda head: gamma_2[head, 2])
    colors = [GREY if b > 8 else BLUE if 0 <= b - inner < 4 else ORANGE for _, b in edges]

    def from_above(points: Any) -> Any:
        return (
            points[:, :2] * np.linalg.norm(gamma_1[inner, :2]) / np.linalg.norm(points[inner, :2])
        )

    figure, axes = panels(1, 3)
    draw_edges(axes[0], from_above(drawing.positions)[edges], "Two hooks on one vertex", colors)
    for panel, points, title, (low, high) in (
        (
            axes[1],
            printed.at(crossing.time),
            "As printed: the orange edge\npierces the blue hook",
            (inner, outer),
        ),
        (
            axes[2],
            0.95 * gamma_1 + 0.05 * widened,
            "Widened first: the blue edge\npierces where orange is not",
            (outer, inner),
        ),
    ):
        seen = from_above(points)
        shown = (edges[:, 1] <= 8) & ((edges[:, 1] == high) | (abs(edges[:, 1] - low - 1.5) < 2))
        draw_edges(panel, seen[edges[shown]], title, np.array(colors)[shown])
        panel.plot(*seen[high] * points[low, 2] / points[high, 2], "x", color=RED, ms=11, mew=3)
    figure.savefig(path, dpi=90)


def layouts(path: Path) -> None:
    small = engine.read(ROOT / "docs" / "examples" / "primates.nwk").tree
    large = engine.example("random", 400, seed=2)[0].tree
    figure, axes = panels(2, len(engine.LAYOUTS), size=2.6)
    for panel, (tree, name) in zip(axes, product((small, large), engine.LAYOUTS)):
        points = engine.layout(tree, name).positions
        assert points is not None
        title, width = (name, 1.5) if tree is small else ("", 0.6)
        draw_edges(panel, points[tree.edges, :2], title, BLUE, width)
        panel.set(xlim=(-5.3, 5.3), ylim=(-5.3, 5.3))
    figure.savefig(path, dpi=100)


FIGURES = {"hooks.png": hooks, "layouts.png": layouts}
