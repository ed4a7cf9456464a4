"""Install what is needed into local environments, and run the tests.

Arguments that are not listed here go to pytest.
"""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys

from environment import ROOT, ensure, find_python, folder_of, requirements

# The oldest and the newest Blender, and the long-term releases between: Python, and requirement.
WHEELS = {
    "4.2": ("3.11", "bpy==4.2.*"),
    "4.5": ("3.11", "bpy==4.5.*"),
    "5.0": ("3.11", "bpy==5.0.*"),
    "newest": ("3.13", "bpy>=5.1"),
}
BLENDERS = (*WHEELS, "binary")
NO_TESTS = 5  # pytest's status if nothing was selected
# A process for each core. `-n 0` turns that off, as for a debugger.
SIDE_BY_SIDE = ("--numprocesses", "auto", "--maxprocesses", "8", "--dist", "worksteal")


def run_pytest(python: str, arguments: list[str]) -> int:
    return subprocess.call([python, "-m", "pytest", *SIDE_BY_SIDE, *arguments], cwd=ROOT)


def install_wheel(blender: str) -> str | None:
    """Install one of the WHEELS. Returns its Python, or None if that version is missing."""
    python, wheel = WHEELS[blender]
    if not find_python(python):
        print(f"Skipped Blender {blender}: it needs Python {python}.")
        return None
    return ensure(f".venv-{blender}", [wheel, "pytest", "pytest-xdist"], (python,))


def test_addon(blender: str, for_pytest: list[str]) -> int | None:
    """Run the add-on's tests in one Blender. Returns their status, or None if it is missing."""
    for_pytest = for_pytest or ["-q"]
    if blender != "binary":
        python = install_wheel(blender)
        return run_pytest(python, ["tests/addon", *for_pytest]) if python else None
    binary = shutil.which(os.environ.get("POLEMORPH_BLENDER", "blender"))
    if not binary:
        print("Skipped the binary. On Debian: apt install blender python3-numpy python3-pytest")
        return None
    return _run_in_binary(binary, for_pytest)


def _run_in_binary(binary: str, for_pytest: list[str]) -> int:
    """Share the test files between two Blenders, as pytest's own workers would be plain Pythons."""
    files = sorted(map(str, (ROOT / "tests" / "addon").rglob("test_*.py")))
    command = [binary, "--background", "--factory-startup", "--python-exit-code", "1"]
    # Debian's binary takes its Python from the first one on PATH.
    environment = {**os.environ, "PATH": f"/usr/bin{os.pathsep}{os.environ['PATH']}"}
    processes = []
    for share in (files[::2], files[1::2]):
        code = f"import pytest, sys; sys.exit(pytest.main({[*share, *for_pytest]!r}))"
        processes.append(
            subprocess.Popen([*command, "--python-expr", code], cwd=ROOT, env=environment)
        )
    statuses = {process.wait() for process in processes}
    return max(statuses - {NO_TESTS}, key=abs, default=NO_TESTS)


def install_gltf_validator() -> None:
    """Install the glTF validator if npm is there. Otherwise the one test that needs it skips."""
    folder, npm = folder_of(".venv-npm"), shutil.which("npm")
    package = folder / "node_modules" / "gltf-validator"
    if npm and not package.exists():
        subprocess.call([npm, "install", "--silent", "--prefix", str(folder), "gltf-validator"])
    if package.exists():
        os.environ.setdefault("POLEMORPH_GLTF_VALIDATOR", str(package))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--no-bpy", action="store_true", help="test without Blender's module")
    parser.add_argument(
        "--blender",
        choices=(*BLENDERS, "all"),
        action="append",
        help="test only the add-on, there; may be repeated",
    )
    parser.add_argument("--install", action="store_true", help="only install those Blenders")
    arguments, for_pytest = parser.parse_known_args()
    os.environ["PYTHONUTF8"] = "1"  # the tests' files are UTF-8, on Windows too
    if arguments.no_bpy:
        return run_pytest(ensure(".venv-engine", requirements("test"), pythons=()), for_pytest)
    if arguments.install:
        for blender in sorted(WHEELS.keys() & set(arguments.blender or ())):
            install_wheel(blender)
        return 0
    install_gltf_validator()
    if not arguments.blender:
        return run_pytest(ensure(".venv", requirements("bpy", "test")), for_pytest)
    chosen = BLENDERS if "all" in arguments.blender else arguments.blender
    statuses = {blender: test_addon(blender, for_pytest) for blender in chosen}
    for blender, status in statuses.items():
        print(f"Blender {blender}:", {None: "SKIPPED", 0: "passed"}.get(status, "FAILED"))
    return int(any(statuses.values()) or 0 not in statuses.values())


if __name__ == "__main__":
    sys.exit(main())
