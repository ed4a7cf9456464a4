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
    """Draw step 2 as printed, seen from above in the frame of the inner hook."""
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
    figure, axes = panels(4, 6, size=2.4)
    for panel, (name, tree) in zip(axes, product(engine.LAYOUTS, (small, large))):
        drawing = engine.layout(tree, name).subdivided()
        points = np.asarray(drawing.positions)
        title, width = (name, 1.5) if tree is small else ("", 0.6)
        draw_edges(panel, points[drawing.tree.edges, :2], title, BLUE, width)
        panel.set(xlim=(-5.3, 5.3), ylim=(-5.3, 5.3))
    figure.savefig(path, dpi=100)


def certificate(path: Path) -> None:
    """Draw the offsets between two segments at both ends of a step, and their hull."""
    shape = np.array([(0, 0), (1.6, 0.3), (2, 1.1), (0.4, 0.8)])
    moves = {
        "One direction is positive on all 8 corners:\na gap is proved": ((-2.6, 1.5), (0.9, 0.9)),
        "No direction is: halve the step": ((-2.9, -0.3), (0.6, -0.5)),
    }
    figure, axes = panels(1, 2, size=4)
    figure.set_figheight(3.3)
    for panel, (title, places) in zip(axes, moves.items()):
        before, after = shape + places[0], shape + places[1]
        draw_edges(panel, np.stack([before, after], axis=1), title, GREY, 0.6)
        for corners, color, name in (
            (before, BLUE, "offsets at t = 0"),
            (after, ORANGE, "at t = 1"),
        ):
            panel.fill(*corners.T, color=color, alpha=0.5)
            panel.annotate(name, corners[2], ha="right", va="bottom", fontsize=9)
        panel.plot(0, 0, "x", color=RED, ms=9, mew=2.5)
        panel.annotate("contact", (0, -0.75), ha="center", color=RED, fontsize=9)
        panel.set(xlim=(-3.1, 3.1), ylim=(-0.9, 3))
    axes[0].annotate("", (0.17, 1), (0, 0), arrowprops={"arrowstyle": "->", "color": GREY})
    axes[0].axline((0.17, 1), slope=-0.17, color=GREY, linestyle="--", linewidth=0.8)
    figure.savefig(path, dpi=100)


FIGURES = {"hooks.png": hooks, "layouts.png": layouts, "certificate.png": certificate}
