"""Install what is needed into .venv, and render a video. Takes `polemorph demo`'s options."""

import os
import subprocess
import sys

from environment import ROOT, ensure, requirements

if __name__ == "__main__":
    python = ensure(".venv", requirements("bpy"))
    command = [python, "-m", "blender_polemorph", "demo", *sys.argv[1:]]
    sys.exit(subprocess.call(command, env={**os.environ, "PYTHONPATH": str(ROOT)}))
