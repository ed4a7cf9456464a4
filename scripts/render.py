"""`polemorph render` on a Blender binary:

blender --background --python scripts/render.py -- START [END] -o OUT
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

try:
    from blender_polemorph.cli import run
except ImportError as error:  # Blender would print a traceback and exit with 0
    print(
        f"polemorph: Blender's Python is incomplete ({error}). On Debian, install python3-numpy "
        "and start Blender with /usr/bin first on PATH.",
        file=sys.stderr,
    )
    sys.exit(2)

run(["render", *(sys.argv[sys.argv.index("--") + 1 :] if "--" in sys.argv else [])])
