import os
import platform
import sys

import numpy

from . import corners, following, legibility, on_screen, pages, quality, real_trees, series, speed
from .harness import print_table

SECTIONS = {
    name: section
    for module in (
        speed,
        corners,
        quality,
        following,
        legibility,
        on_screen,
        pages,
        real_trees,
        series,
    )
    for name, section in module.SECTIONS.items()
}

if __name__ == "__main__":
    versions = f"Python {platform.python_version()}, numpy {numpy.__version__}"
    print(f"{os.cpu_count()} cores, {platform.machine()}, {versions}")
    for name in sys.argv[1:]:
        print(f"\n## {SECTIONS[name].__doc__}\n")
        print_table(SECTIONS[name]())
