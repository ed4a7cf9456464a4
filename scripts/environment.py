"""Local virtual environments for the other scripts. Needs only the standard library."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BPY_PYTHONS = ("3.11", "3.13")
SYSTEM_LIBRARIES = (
    "libx11-6 libxrender1 libxfixes3 libxi6 libxext6 libxkbcommon0 libsm6 libice6 libgl1 "
    "libxxf86vm1 libgomp1 libegl1 libegl-mesa0 libgl1-mesa-dri"
)


def find_python(version: str) -> str | None:
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    candidates = [
        sys.executable,
        shutil.which(f"python{version}"),
        _from_launcher(version),
        *map(str, sorted(pyenv.glob(f"versions/{version}.*/bin/python"))),
    ]
    for python in filter(None, candidates):
        if _run([python, "--version"]).stdout.startswith(f"Python {version}."):
            return python
    return None


def _from_launcher(version: str) -> str | None:
    """Ask the Windows launcher for a Python's path, as they are not on PATH by version there."""
    launcher = shutil.which("py")
    asked = launcher and _run([launcher, f"-{version}", "-c", "import sys; print(sys.executable)"])
    return asked.stdout.strip() if asked and not asked.returncode else None


def requirements(*extras: str) -> list[str]:
    """Read the dependencies in pyproject.toml, without a TOML parser, which Python 3.10 lacks."""
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    lists = dict(re.findall(r"^(\w+) = \[([^\]]*)\]", project, re.MULTILINE))
    return [r for key in ("dependencies", *extras) for r in re.findall(r'"(.+?)"', lists[key])]


def folder_of(name: str) -> Path:
    return Path(os.environ.get("POLEMORPH_VENVS", ROOT)) / name


def ensure(name: str, packages: list[str], pythons: tuple[str, ...] = BPY_PYTHONS) -> str:
    """Make or update the environment `name`, and return its Python. Exits if it cannot."""
    folder = folder_of(name)
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / "installed.txt"
    installed = set(stamp.read_text().split()) if stamp.exists() and python.exists() else set()
    if not installed:
        base = next(filter(None, map(find_python, pythons)), None) if pythons else sys.executable
        if not base:
            sys.exit(
                f"Blender's module bpy needs Python {' or '.join(pythons)}, and there is none. "
                f"Install python{pythons[0]} from your package manager, pyenv or python.org."
            )
        if _run([base, "-m", "venv", "--clear", str(folder)]).returncode:
            sys.exit(f"Cannot create {folder}. On Debian or Ubuntu: apt install python3-venv")
    if not installed.issuperset(packages):
        print(f"Installing {', '.join(packages)} into {folder} ...", flush=True)
        pip = _run([str(python), "-m", "pip", "install", "--quiet", *packages])
        if pip.returncode:
            sys.exit(f"{pip.stderr[-1500:]}\npip failed. Check the network and run this again.")
        stamp.write_text("\n".join(sorted(installed.union(packages))))
    if any(package.startswith("bpy") for package in packages):
        _require_libraries(str(python))
    return str(python)


def _require_libraries(python: str) -> None:
    probe = _run([python, "-c", "import bpy, os; os._exit(0)"])
    if probe.returncode:
        cause = (probe.stderr.strip().splitlines() or ["it crashed"])[-1]
        sys.exit(
            f"bpy is installed but cannot start ({cause}). On Debian or Ubuntu:\n"
            f"  apt install {SYSTEM_LIBRARIES}"
        )


def _run(command: list[str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False)
