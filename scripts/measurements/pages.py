"""The web page: how long it takes to write, how large it is, and how smoothly it plays."""

from __future__ import annotations

import io
import random
import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from blender_polemorph import engine

from .harness import Rows, pair, timed

_COUNT_FRAMES = """async () => {
    const slider = document.getElementById("slider"), began = performance.now();
    let frames = 0;
    for (; slider.value !== slider.max; frames++) await new Promise(requestAnimationFrame);
    return 1000 * frames / (performance.now() - began);
}"""


def page() -> Rows:
    """The page of a phylogeny of 100 named tips, from the morph to the file"""
    yield "Morph", "`plan`", "The page", "Ratio", "Size"
    tree = _phylogeny(100)

    def between(first: str, last: str, method: str) -> engine.Morph:
        return engine.plan(engine.layout(tree, first), engine.layout(tree, last), method)

    plans: dict[str, Callable[[], engine.Morph]] = {
        "Phylogram to circular, glide": partial(between, "phylogram", "circular", "glide"),
        "Phylogram to circular, dance": partial(between, "phylogram", "circular", "dance"),
        "Tidy to radial, dance": partial(between, "tidy", "radial", "dance"),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, plan in plans.items():
            morph, planning = timed(plan, 9)
            file, writing = timed(partial(_page_of, morph, folder), 9)
            size = f"{file.stat().st_size / 1000:.0f} kB"
            yield name, f"{planning:.2f} s", f"{writing:.2f} s", f"{writing / planning:.1f}×", size


def playing() -> Rows:
    """A whole morph played in Chromium at 1280 by 720, without a GPU"""
    from playwright.sync_api import sync_playwright

    yield "Tree", "Vertices", "Method", "Size", "Frames a second"
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        for shape, count, method in (
            ("binary", 1000, "dance"),
            ("binary", 10_000, "dance"),
            ("binary", 10_000, "glide"),
            ("random", 10_000, "dance"),
        ):
            file = _page_of(engine.plan(*pair(shape, count), method), folder)
            tab = browser.new_page(viewport={"width": 1280, "height": 720})
            tab.goto(file.as_uri())
            tab.wait_for_selector("[data-ready]")
            rate = tab.evaluate(_COUNT_FRAMES)
            tab.close()
            yield shape, count, method, f"{file.stat().st_size / 1e6:.1f} MB", f"{rate:.0f}"


def _page_of(morph: engine.Morph, folder: str) -> Path:
    return engine.write_picture(engine.present(morph), Path(folder, "morph.html"))[0]


def _phylogeny(tips: int) -> engine.Drawing:
    generator, clades = random.Random(0), [f"Genus_species_{tip}" for tip in range(tips)]
    while len(clades) > 1:
        joined = (clades.pop(generator.randrange(len(clades))) for _ in range(2))
        clades.append(f"({','.join(f'{c}:{generator.uniform(1, 10):.2f}' for c in joined)})")
    return engine.read(io.StringIO(f"{clades[0]};"))


SECTIONS = {"page": page, "playing": playing}
