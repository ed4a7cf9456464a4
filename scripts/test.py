"""Install what is needed into .venv, and run the tests. Other arguments go to pytest."""

import argparse
import subprocess
import sys

from environment import ROOT, ensure, requirements

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--no-bpy", action="store_true", help="test the engine, without Blender")
    arguments, for_pytest = parser.parse_known_args()
    if arguments.no_bpy:
        python = ensure(".venv-engine", requirements("test"), pythons=())
    else:
        python = ensure(".venv", requirements("bpy", "test"))
    sys.exit(subprocess.call([python, "-m", "pytest", *for_pytest], cwd=ROOT))
