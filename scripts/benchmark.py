"""Measure PoleMorph beside its peers, and print Markdown tables. Installs into .venv first.

Rows on public trees need POLEMORPH_TEST_DATA, and say so if it is missing.
"""

import argparse
import subprocess
import sys

from environment import ROOT, ensure, requirements

SECTIONS = (
    "verifier",
    "planning",
    "large",
    "corners",
    "blender",
    "quality",
    "ease",
    "glide",
    "screen",
    "legibility",
    "cliffs",
    "short",
    "real",
    "phylograms",
    "spatial",
    "series",
    "page",
    "playing",
)
SLOW_SECTIONS = ("survey", "clean", "limit", "rendering")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "sections",
        nargs="*",
        help=f"of {', '.join(SECTIONS)}; or {', '.join(SLOW_SECTIONS)}, which are slow",
    )
    chosen = parser.parse_args().sections or SECTIONS
    if unknown := set(chosen) - {*SECTIONS, *SLOW_SECTIONS}:
        parser.error(f"there is no section {unknown.pop()}")
    python = ensure(".venv", requirements("bpy", "test", "figures"))
    sys.exit(subprocess.call([python, "-m", "scripts.measurements", *chosen], cwd=ROOT))
