"""Steps are proved independently, so a large morph is shared among the processor's cores.

The workers are processes, as Blender allows no Python thread beside its own work. They only ever
report chunks of steps as crossing-free. A chunk that a worker leaves undone, for whatever reason,
is checked by the caller. So the report is the same with any number of them, or none.
"""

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

_LEAST_PARALLEL_WORK = 400_000  # edges times steps: about a second, which repays a process
_CHUNK_WORK = 50_000  # edges times steps
_MOST_WORKERS = 15
_POLL_SECONDS = 0.005  # between two looks at a worker's result
# The engine may be installed under any name, but it is always a folder called "engine".
_WORKER_SCRIPT = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from engine.verifier.workers import run_worker; run_worker(sys.argv[1])"
)


class _Job(NamedTuple):
    """A morph to verify in chunks of `stride` steps, measuring clearance up to `enough`, or 0."""

    edges: Ints
    keyframes: Floats
    stride: int
    enough: float

    @property
    def chunks(self) -> range:
        """The first step of each chunk, except the one at step 0, which is done."""
        return range(self.stride, len(self.keyframes) - 1, self.stride)

    def check(self, first: int) -> Crossing | float:
        """A crossing in the chunk that starts at step `first`, or else its clearance."""
        return check_from(first, self.edges, self.keyframes[: first + self.stride + 1], self.enough)


def check_in_parallel(edges: Ints, keyframes: Floats, measure: bool) -> Report:
    """Verify keyframes as `check` does, sharing a large morph among worker processes."""
    if len(edges) * (len(keyframes) - 1) < _LEAST_PARALLEL_WORK:
        return check(edges, keyframes, measure, "Verifying")
    size, stride = rounding_scale(keyframes), max(1, _CHUNK_WORK // len(edges))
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


def run_worker(name: str) -> None:
    """Check unclaimed chunks of the job in the folder `name`, and write their results there."""
    folder = Path(name)
    edges, keyframes = (np.load(folder / f"{key}.npy", "r") for key in ("edges", "keyframes"))
    job = _Job(np.asarray(edges), np.asarray(keyframes), *json.loads((folder / "job").read_text()))
    with reporting_to(lambda *_: Scratch.exit_if_abandoned(folder)):
        for first in _claim_chunks(job, folder):
            heartbeat()
            outcome, draft = job.check(first), folder / str(first) / "draft"
            draft.write_text(json.dumps(None if isinstance(outcome, Crossing) else outcome))
            draft.rename(draft.with_name("clearance"))
        heartbeat()


def _clearance(edges: Ints, keyframes: Floats) -> float:
    return check_in_parallel(edges, keyframes, measure=True).clearance


def _outcomes(job: _Job) -> Generator[Crossing | float, None, None]:
    """Yield each chunk's crossing or clearance in order, checking unclaimed ones while waiting."""
    with ExitStack() as stack:
        folder, workers = _start_workers(job, stack)
        claims = _claim_chunks(job, folder) if workers else iter(())
        done: dict[int, Crossing | float] = {}
        for first in job.chunks:
            advance("Verifying", first / (len(job.keyframes) - 1))
            answer = folder / str(first) / "clearance"
            while first not in done:
                is_any_running = any(worker.poll() is None for worker in workers)
                if workers and answer.exists():
                    clearance = json.loads(answer.read_text())
                    done[first] = job.check(first) if clearance is None else clearance
                elif (other := next(claims, None)) is not None:
                    done[other] = job.check(other)
                elif is_any_running:
                    heartbeat()
                    time.sleep(_POLL_SECONDS)
                else:
                    done[first] = job.check(first)
            yield done[first]


def _claim_chunks(job: _Job, folder: Path) -> Iterator[int]:
    """Claim and yield each free chunk by making its folder, which only one process can do."""
    for first in job.chunks:
        try:
            (folder / str(first)).mkdir()
        except OSError:
            continue
        yield first


def _start_workers(job: _Job, stack: ExitStack) -> tuple[Path, list[subprocess.Popen[bytes]]]:
    """Write the job to a scratch folder and start what workers will start. `stack` ends both."""
    folder, workers = Path(), []
    with suppress(OSError):
        if count := min(_spare_cores(), len(job.chunks)):
            folder = stack.enter_context(Scratch())
            np.save(folder / "edges.npy", job.edges)
            np.save(folder / "keyframes.npy", job.keyframes)
            (folder / "job").write_text(json.dumps([job.stride, job.enough]))
        paths = [str(Path(__file__).parents[2]), *filter(os.path.isabs, sys.path)]
        for _ in range(count):
            worker = subprocess.Popen(
                [sys.executable, "-I", "-c", _WORKER_SCRIPT, str(folder), *paths],
                stdin=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            workers.append(stack.enter_context(worker))
            stack.callback(worker.kill)
    return folder, workers


def _spare_cores() -> int:
    # In a program that embeds Python, the executable may be that program.
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return 0
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min((cores or 1) - 1, _MOST_WORKERS)
