"""Public trees, and drawings in 3D."""

from __future__ import annotations

from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from blender_polemorph import engine

from .harness import SKIPPED, Rows, corpus, isolated, pair, relative_clearance, timed

_HEADER = ("Tree", "Vertices", "Steps", "Clearance / extent", "Seconds", "Peak memory")
_FLAT = (
    "den_GEBA.tree.newick",
    "den_Bininda-emonds_2007_mammals.newick",
    "vis_treeoflife_links.csv",
)
_NEURONS = (
    "mio_simple-windows-eol.swc",
    "nm_Neuron.swc",
    "bmtk_Pvalb_469628681_m.swc",
    "jax_morph_flywire_t4_720575940626407426.swc",
    "navis_754538881.swc",
    "jax_morph_retina_20161028_1.swc",
)


def real() -> Rows:
    """Public trees from tidy to radial: reading, layouts, planning and verification"""
    yield _HEADER
    yield from (_row(name) for name in _FLAT)


def phylograms() -> Rows:
    """The public Newick and NEXUS trees of over 1,000 vertices, from phylogram"""
    yield "Tree", "To", "Bends", *(f"`{m}`: steps, clearance, seconds" for m in ("glide", "dance"))
    for name, (layout, order) in product(
        _FLAT[:2], (("circular", "given"), ("cladogram", "shuffled"))
    ):
        if (path := corpus(name)).exists():
            tree, cells = engine.read(path).tree, []
            ends = engine.layout(tree, "phylogram"), engine.layout(tree, layout, order=order)
            for method in ("glide", "dance"):
                morph, seconds = timed(partial(engine.plan, *ends, method))
                fell_back = " (fell back)" * any("fell back" in note for note in morph.notes)
                cells.append(
                    f"{morph.steps}, {relative_clearance(morph)}, {seconds:.1f}{fell_back}"
                )
            yield f"`{name}`", f"{order} `{layout}`", int(morph.tree.bends.sum()), *cells


def spatial() -> Rows:
    """3D drawings: public neurons to tidy, the linked spirals, and one random knot to another"""
    yield _HEADER
    yield from (
        _row(name) for name in (*_NEURONS, "linked spirals", "knotted binary", "knotted path")
    )


def _row(name: str) -> tuple[object, ...]:
    path = corpus(name)
    if path.suffix and not path.exists():
        return f"`{name}`", SKIPPED, "", "", "", ""
    cells, memory = isolated(_morph_facts, path)
    return f"`{name}`" if path.suffix else name, *cells, f"{memory:.2f} GB"


def _morph_facts(path: Path) -> tuple[object, ...]:
    def work() -> engine.Morph:
        if path.suffix:
            drawing = engine.read(path, forest="largest")
            return engine.plan(
                drawing, engine.layout(drawing.tree, "tidy" if drawing.dims else "radial")
            )
        kind, shape = path.name.split()
        if kind == "linked":
            return engine.plan(*pair(kind, 200))
        tree = pair(shape, 200)[0].tree
        start, end = (
            engine.Drawing(tree, points) for points in np.random.default_rng(0).random((2, 200, 3))
        )
        return engine.plan(start, end)

    morph, seconds = timed(work)
    return len(morph.tree), morph.steps, relative_clearance(morph), f"{seconds:.1f}"


SECTIONS = {section.__name__: section for section in (real, phylograms, spatial)}
