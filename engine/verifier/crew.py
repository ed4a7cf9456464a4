"""Steps are proved independently, so a large morph is shared among the processor's cores.

The helpers are processes, as Blender allows no Python thread beside its own work. They only ever
vouch for pieces that are crossing-free. A piece that a helper leaves undone, for whatever reason,
is checked by the caller. So the report is the same with any number of them, or none.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, rounding_scale
from ..base.progress import advance, heartbeat, reporting_to
from ..base.scratch import Scratch
from ..model.report import Crossing, Report
from .keyframes import check, check_from

_LARGE = 400_000  # edges times steps: about a second's work, which repays starting a process
_PIECE = 50_000  # edges times steps
_MOST_HELPERS = 15
_PATIENCE = 0.005  # seconds, between two looks at a helper's result
# The engine may be installed under any name, but it is always a folder called "engine".
_HELPER = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from engine.verifier.crew import help_in; help_in(sys.argv[1])"
)


class _Job(NamedTuple):
    """Each piece is `stride` steps. It need show no more room than `enough`, which may be 0."""

    edges: Ints
    keyframes: Floats
    stride: int
    enough: float

    @property
    def pieces(self) -> range:
        """Their first steps. The piece at step 0 is done."""
        return range(self.stride, len(self.keyframes) - 1, self.stride)

    def check(self, first: int) -> Crossing | float:
        return check_from(first, self.edges, self.keyframes[: first + self.stride + 1], self.enough)


def check_together(edges: Ints, keyframes: Floats, measure: bool) -> Report:
    """As `check` does."""
    if len(edges) * (len(keyframes) - 1) < _LARGE:
        return check(edges, keyframes, measure, "Verifying")
    size, stride = rounding_scale(keyframes), max(1, _PIECE // len(edges))
    advance("Verifying", 0.0)
    report = check(edges, keyframes[: stride + 1], measure)
    if report.crossing:
        return Report(report.crossing, 0.0, size)
    least = report.clearance if measure else 0.0
    with closing(_outcomes(_Job(edges, keyframes, stride, least))) as outcomes:
        for outcome in outcomes:
            if isinstance(outcome, Crossing):
                return Report(outcome, 0.0, size)
            least = min(least, outcome)
    return Report(None, least if measure else partial(_clearance, edges, keyframes), size)


def help_in(name: str) -> None:
    """All that a helper does."""
    folder = Path(name)
    edges, keyframes = (np.load(folder / f"{key}.npy", "r") for key in ("edges", "keyframes"))
    job = _Job(np.asarray(edges), np.asarray(keyframes), *json.loads((folder / "job").read_text()))
    with reporting_to(lambda *_: Scratch.exit_if_abandoned(folder)):
        for first in _claims(job, folder):
            heartbeat()
            outcome, draft = job.check(first), folder / str(first) / "draft"
            draft.write_text(json.dumps(None if isinstance(outcome, Crossing) else outcome))
            draft.rename(draft.with_name("clearance"))
        heartbeat()


def _clearance(edges: Ints, keyframes: Floats) -> float:
    return check_together(edges, keyframes, measure=True).clearance


def _outcomes(job: _Job) -> Generator[Crossing | float, None, None]:
    """Of each piece, in order. While a helper has the next one, the caller takes later ones."""
    with ExitStack() as stack:
        folder, helpers = _hire(job, stack)
        claims, done = _claims(job, folder) if helpers else iter(()), dict[int, Crossing | float]()
        for first in job.pieces:
            advance("Verifying", first / (len(job.keyframes) - 1))
            answer = folder / str(first) / "clearance"
            while first not in done:
                is_helped = any(helper.poll() is None for helper in helpers)
                if helpers and answer.exists():
                    room = json.loads(answer.read_text())
                    done[first] = job.check(first) if room is None else room
                elif (other := next(claims, None)) is not None:
                    done[other] = job.check(other)
                elif is_helped:
                    heartbeat()
                    time.sleep(_PATIENCE)
                else:
                    done[first] = job.check(first)
            yield done[first]


def _claims(job: _Job, folder: Path) -> Iterator[int]:
    """The pieces that nobody else has taken. Only one process can make a folder."""
    for first in job.pieces:
        try:
            (folder / str(first)).mkdir()
        except OSError:
            continue
        yield first


def _hire(job: _Job, stack: ExitStack) -> tuple[Path, list[subprocess.Popen[bytes]]]:
    """A folder with the job, and as many helpers as will start. `stack` ends both."""
    folder, helpers = Path(), []
    with suppress(OSError):
        if count := min(_spare_cores(), len(job.pieces)):
            folder = stack.enter_context(Scratch())
            np.save(folder / "edges.npy", job.edges)
            np.save(folder / "keyframes.npy", job.keyframes)
            (folder / "job").write_text(json.dumps([job.stride, job.enough]))
        paths = [str(Path(__file__).parents[2]), *filter(os.path.isabs, sys.path)]
        for _ in range(count):
            helper = subprocess.Popen(
                [sys.executable, "-I", "-c", _HELPER, str(folder), *paths],
                stdin=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            helpers.append(stack.enter_context(helper))
            stack.callback(helper.kill)
    return folder, helpers


def _spare_cores() -> int:
    # In a program that embeds Python, the executable may be that program.
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return 0
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min((cores or 1) - 1, _MOST_HELPERS)
