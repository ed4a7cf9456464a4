"""Break the verifier in many small ways, and print the breakages that its tests do not notice.

    python scripts/mutants.py [TEXT ...]

With TEXT, only mutants whose description starts with one of them run, such as `gaps.py:71:`
or `listed`.
It needs fork, and the extra `test`.
"""

from __future__ import annotations

import ast
import copy
import gc
import mmap
import os
import resource
import shutil
import signal
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

import pytest

ROOT = Path(__file__).resolve().parents[1]
# Not workers.py, whose processes would run the unbroken code.
SOURCES = ("engine/verifier/[!w]*.py", "engine/model/report.py")
TESTS = ("tests/engine/verifier", "tests/engine/model/test_report.py")
# Leaving out the slow tests can only add survivors.
SLOW = (
    "far_from_quadratic",
    "public_query",
    "ipctk",
    "sampled_time",
    "many_grids",
    "loses_no_pair",
    "at_full_size",
    "test_workers",
)
MOST_BYTES = 3 << 30
# Breakages that miss crossings, and that no change of one operator makes: file, function, old, new.
LISTED = (
    (
        "parts.py",
        "__init__",
        "is_leafy & ~is_listed",
        "is_leafy & ~is_listed & (degrees[tails] != _SMALL_HUB + 1)",
    ),
    ("verdict.py", "_check_changing", "first : last + 1", "first : last + (last - first < 2)"),
)

OPERATORS: dict[type, tuple[type, ...]] = {
    ast.Lt: (ast.LtE, ast.GtE),
    ast.LtE: (ast.Lt, ast.Gt),
    ast.Gt: (ast.GtE, ast.LtE),
    ast.GtE: (ast.Gt, ast.Lt),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,),
    ast.NotIn: (ast.In,),
    ast.Add: (ast.Sub,),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Div,),
    ast.Div: (ast.Mult,),
    ast.FloorDiv: (ast.Mult,),
    ast.LShift: (ast.RShift,),
    ast.RShift: (ast.LShift,),
    ast.BitAnd: (ast.BitOr,),
    ast.BitOr: (ast.BitAnd,),
    ast.And: (ast.Or,),
    ast.Or: (ast.And,),
}
OPPOSITES = {"min": "max", "minimum": "maximum", "fmin": "fmax", "any": "all"}
OPPOSITES |= {second: first for first, second in OPPOSITES.items()}


class Mutant(NamedTuple):
    path: Path
    function: str  # empty outside any
    line: int
    description: str
    source: str


def variants(node: Any) -> Iterator[ast.AST]:
    """Yield the broken nodes to put in the place of one syntax node."""

    def changed(**fields: object) -> ast.AST:
        other = copy.copy(node)
        vars(other).update(fields)
        return other

    match node:
        case ast.Compare(ops=[operator]):
            yield from (changed(ops=[new()]) for new in OPERATORS.get(type(operator), ()))
        case ast.BinOp() | ast.BoolOp() | ast.AugAssign():
            yield from (changed(op=new()) for new in OPERATORS.get(type(node.op), ()))
        case ast.Constant(value=bool()):
            yield ast.Constant(not node.value)
        case ast.Constant(value=int(whole)):
            yield ast.Constant(whole - 1 if whole else 1)
        case ast.Constant(value=float(real)):
            yield ast.Constant(real / 2 if real else 1.0)
        case ast.Name(id=name) if name in OPPOSITES:
            yield changed(id=OPPOSITES[name])
        case ast.Attribute(attr=name) if name in OPPOSITES:
            yield changed(attr=OPPOSITES[name])
    match node:  # and with something dropped
        case ast.BinOp(op=ast.Pow()):  # a bound on rounding, as a rule
            yield from (node.left, node.right, ast.Constant(0.0))
        case ast.BinOp():
            yield from (node.left, node.right)
        case ast.BoolOp():
            yield from node.values
        case ast.UnaryOp():
            yield node.operand
        case ast.IfExp():
            yield from (node.body, node.orelse)
        case ast.If() | ast.AugAssign() | ast.Break() | ast.Assign(targets=[ast.Subscript()]):
            yield ast.Pass()
        case ast.Expr(value=ast.Call() | ast.Yield() | ast.YieldFrom()):
            yield ast.Pass()
        case ast.Assign(targets=[ast.Attribute() | ast.Tuple()]):
            yield ast.Pass()


def places(parent: ast.AST, function: str = "") -> Iterator[tuple[Any, Any, str]]:
    """Yield each node below `parent` as a container and a key, with the function that holds it."""
    if isinstance(parent, ast.FunctionDef):
        function = function or parent.name
    for field, value in ast.iter_fields(parent):
        slots = enumerate(value) if isinstance(value, list) else [(field, value)]
        for key, node in slots:
            if isinstance(node, ast.AST) and field not in ("annotation", "returns"):
                yield (value if isinstance(value, list) else vars(parent)), key, function
                yield from places(node, function)


def mutants_of(path: Path) -> Iterator[Mutant]:
    source = path.read_text("utf-8")
    for name, function, old, new in LISTED:
        if path.name == name:
            line = source.count("\n", 0, source.index(old)) + 1
            description = f"listed: {name}:{line}: {old}  ->  {new}"
            yield Mutant(path, function, line, description, source.replace(old, new))
    tree = ast.parse(source)
    for container, key, function in places(tree):
        node = container[key]
        for variant in variants(node):
            container[key] = variant
            old, new = (ast.unparse(one).partition("\n")[0] for one in (node, variant))
            description = f"{path.name}:{node.lineno}:{node.col_offset}: {old}  ->  {new}"
            yield Mutant(path, function, node.lineno, description, ast.unparse(tree))
        container[key] = node


def install(mutant: Mutant) -> None:
    """Run the mutant in its module's place, and rebind what other modules took from there."""
    names = vars(sys.modules[".".join(mutant.path.with_suffix("").parts)])
    before = dict(names)
    exec(compile(mutant.source, mutant.path, "exec"), names)
    renewed = {name: old for name, old in before.items() if names[name] is not old}
    for title, module in list(sys.modules.items()):
        if title.startswith(("engine", "tests")):
            for name, old in renewed.items():
                if name in vars(module) and vars(module)[name] is old:
                    setattr(module, name, names[name])


class Hunt:
    """A pytest plugin. It runs the tests once, then again in a fork for each mutant."""

    def __init__(self, mutants: list[Mutant]) -> None:
        self.mutants = mutants
        self.forked = False
        self.seconds: dict[pytest.Item, float] = {}
        self.calls: dict[pytest.Item, set[tuple[str, str]]] = defaultdict(set)
        self.kills: dict[object, Counter[pytest.Item]] = defaultdict(Counter)
        self.running = mmap.mmap(-1, 4)  # where a fork says which test it is in

    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> None:
        if self.forked and call.excinfo:
            os._exit(1)

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        for item in session.items:
            self.survey(item)
        if session.testsfailed:
            return True
        print(f"\n{len(self.mutants)} mutants, {sum(self.seconds.values()):.1f} s for a survivor")
        gc.freeze()  # or each fork would copy every page that the collector visits
        fates: Counter[str] = Counter()
        for mutant in self.mutants:
            fate = self.fate(mutant)
            fates[fate] += 1
            if fate != "killed":
                print(f"{fate:9} {mutant.description}", flush=True)
        print(dict(fates))
        return True

    def survey(self, item: pytest.Item) -> None:
        """Learn what a test calls, and how long it takes once its caches are warm."""

        def note(frame: FrameType, event: str, argument: object) -> None:
            self.calls[item].add((frame.f_code.co_filename, frame.f_code.co_name))

        sys.settrace(note)
        run(item)
        sys.settrace(None)
        start = time.process_time()
        run(item)
        self.seconds[item] = time.process_time() - start + 1e-3

    def fate(self, mutant: Mutant) -> str:
        place = (str(mutant.path.resolve()), mutant.function)
        tests = [test for test in self.seconds if not mutant.function or place in self.calls[test]]
        scopes = {(mutant.path, mutant.line): 100, place: 10, mutant.path: 1}

        def promise(test: pytest.Item) -> float:
            kills = sum(weight * self.kills[scope][test] for scope, weight in scopes.items())
            return (1 + kills) / self.seconds[test]

        tests.sort(key=promise, reverse=True)
        self.running[:] = bytes(4)
        if not (child := os.fork()):
            self.try_in_fork(mutant, tests)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if not status:
            return "survived"
        for scope in scopes if tests else ():
            self.kills[scope][tests[int.from_bytes(self.running[:], "big")]] += 1
        return "timed out" if status == -signal.SIGPROF else "killed"

    def try_in_fork(self, mutant: Mutant, tests: list[pytest.Item]) -> None:
        self.forked = True
        try:
            resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
            signal.setitimer(signal.ITIMER_PROF, 1)
            install(mutant)
            for index, test in enumerate(tests):
                self.running[:] = index.to_bytes(4, "big")
                signal.setitimer(signal.ITIMER_PROF, 0.5 + 10 * self.seconds[test])
                run(test)
            os._exit(0)
        finally:
            os._exit(1)


def run(item: pytest.Item) -> None:
    item.ihook.pytest_runtest_protocol(item=item, nextitem=None)


def main(wanted: tuple[str, ...]) -> int:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # threads do not survive a fork
    with tempfile.TemporaryDirectory() as folder:
        for name in ("engine", "tests"):
            shutil.copytree(ROOT / name, Path(folder, name), ignore=lambda *_: ["__pycache__"])
        shutil.copy(ROOT / "pyproject.toml", folder)
        os.chdir(folder)
        paths = sorted(path for pattern in SOURCES for path in Path().glob(pattern))
        mutants = [
            m for path in paths for m in mutants_of(path) if m.description.startswith(wanted)
        ]
        options = ["-s", "-p", "no:terminal", "-o", "addopts=", "--import-mode=importlib"]
        quick = " and ".join(f"not {name}" for name in SLOW)
        status = pytest.main([*TESTS, *options, "-k", quick], plugins=[Hunt(mutants)])
        os.chdir(ROOT)
    if status:
        print("The tests fail without any mutant. Run them with pytest first.")
    return status


if __name__ == "__main__":
    sys.exit(main(tuple(sys.argv[1:]) or ("",)))
