"""Drawings made ready for a planner: matched, fitted, in float32, free of crossings."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.arguments import require_type
from ..base.arrays import Floats, Ints, extent
from ..base.errors import CertificationError, DrawingError, PoleMorphError, merge_notes
from ..base.limits import CROWDED, MOST_CROWDED_VERTICES
from ..base.progress import advance
from ..model.canvas import Canvas
from ..model.drawing import FITTED_SIZE, Drawing, fitted
from ..model.tree import Tree
from .bending import common_subdivision
from .bundles import unbundled
from .choices import with_contrasting_layouts
from .frames import Frame, Frames, both, frame_of
from .mending import Mended, mended
from .scales import hides_lengths, to_one_present, to_one_scale, to_one_text_size

_HIDDEN_LENGTHS = (
    "The trees differ in their branch lengths, which not all of these layouts show. "
    "The layout phylogram does (--from phylogram --to phylogram)."
)
_KEEP_THE_BENDS = (
    "Its file's edges bend, and cross only when straightened. Keep the bends (--bends)."
)


class Pair(NamedTuple):
    """Two drawings' positions in the first one's order, as float64 that float32 holds exactly."""

    start: Floats
    end: Floats
    clearances: tuple[float, float]
    frames: Frames | None = None


class Prepared(NamedTuple):
    """The first drawing's `tree` with any bends, and each drawing paired with the next.

    All `drawings` have coordinates now. `places` has, for each drawing, the numbers of its
    vertices in that tree.
    """

    drawings: list[Drawing]
    tree: Tree
    places: list[Ints]
    pairs: list[Pair]
    scales: list[float | None]
    notes: list[str]


class PlanOptions(NamedTuple):
    """The arguments of `plan`, other than the drawings."""

    method: str
    decomposition: str
    must_verify: bool
    repair: bool
    same_scale: bool
    same_present: bool
    changes: bool
    root: str | None = None
    fit: bool = True
    room: float | None = None
    c: float | Fraction | None = None
    exact: bool = False
    most_waves: int | None = None  # of a mobile
    canvas: Canvas | None = None  # if one was given
    runs: tuple[int, ...] = ()  # a number for each drawing, if only some may share a present


def titles_of(drawings: Sequence[Drawing]) -> list[str]:
    """The drawings' titles for notes: their captions if those differ, or else their numbers."""
    numbered = [f"Drawing {number + 1}" for number in range(len(drawings))]
    titles = [drawing.caption or title for drawing, title in zip(drawings, numbered)]
    return titles if len(set(titles)) == len(titles) else numbered


def prepare(drawings: Sequence[Drawing], cores: Sequence[Ints], options: PlanOptions) -> Prepared:
    """Lay out, subdivide, fit and mend drawings with no bend vertices, given `match_cores`."""
    notes = [_HIDDEN_LENGTHS] if hides_lengths(drawings, cores) else []
    drawings = with_contrasting_layouts(drawings, cores, options.root)
    notes = merge_notes(list(zip(titles_of(drawings), (d.notes for d in drawings))), 3) + notes
    tree, points, places = common_subdivision(drawings, cores)
    results, scales = fit_and_mend(drawings, [tree] * len(points), points, options)
    notes += [note for result in results for note in result.notes]
    frames = [_frame_at(*row) for row in zip(drawings, places, results)]
    pairs = [
        Pair(a.points, b.points, (a.clearance, b.clearance), both(*around))
        for (a, b), around in zip(pairwise(results), pairwise(frames))
    ]
    return Prepared(drawings, tree, places, pairs, scales, list(dict.fromkeys(notes)))


def _frame_at(drawing: Drawing, places: Ints, result: Mended) -> Frame | None:
    """Find the frame of a drawing whose vertices have these `places` among the mended points."""
    places, own = places[: len(drawing.tree)], np.full(len(result.points), -1)
    own[places] = np.arange(len(places))
    frame = frame_of(drawing, result.points[places])
    return frame and frame.of(own)


def fit_and_mend(
    drawings: Sequence[Drawing], trees: Sequence[Tree], points: list[Floats], options: PlanOptions
) -> tuple[list[Mended], list[float | None]]:
    """Fit and mend the points of each drawing's straight-edged tree, and give their scales too."""
    scales = [drawing.scale for drawing in drawings]
    if options.fit:
        scales = [scale and scale * FITTED_SIZE / extent(at) for scale, at in zip(scales, points)]
        points = list(map(fitted, points))
        if options.changes:
            to_one_text_size(drawings, points, options.runs)
    if options.same_scale:
        to_one_scale(drawings, points, scales)
    if options.same_present:
        to_one_present(drawings, points, scales, options.runs)
    results = []
    for index, (drawing, at, name) in enumerate(zip(drawings, points, names_of(drawings))):
        advance("Checking the drawings", index / len(drawings))
        with _naming_left_out_bends(drawing):
            results.append(mended(trees[index], at, name, options.repair))
        if options.must_verify:
            _refuse_if_hopeless(results[-1], name)
    return results, scales


def names_of(drawings: Sequence[Drawing]) -> list[str]:
    """What to call each drawing in an error."""
    return ["start drawing", *(f"drawing {n}" for n in range(2, len(drawings))), "end drawing"]


def check_drawing(drawing: Drawing) -> None:
    """Raise what `plan` would raise about this `drawing` alone, with the edges at fault.

    >>> engine.check_drawing(engine.layout(engine.read("primates.nwk"), "radial"))
    """
    require_type(Drawing, drawing=drawing)
    straight = unbundled(drawing).subdivided()
    if straight.positions is None:
        return
    try:
        with _naming_left_out_bends(drawing):
            mended(straight.tree, fitted(straight.positions), "drawing", repair=False)
    except DrawingError as error:
        whole = np.sort(np.append(np.arange(len(drawing.tree.edges)), drawing.bends.edges))
        error.edges = tuple(np.unique(whole[list(error.edges)]).tolist())
        raise


@contextmanager
def _naming_left_out_bends(drawing: Drawing) -> Iterator[None]:
    """Reword a refusal to advise keeping the file's bends, if those avoid the crossings."""
    try:
        yield
    except DrawingError as error:
        if drawing._unused_bends and error._cause:
            with suppress(PoleMorphError):
                check_drawing(Drawing(drawing.tree, drawing.positions, bends=drawing._unused_bends))
                error.args, error.options = (f"{error._cause} {_KEEP_THE_BENDS}",), ("bends",)
        raise


def _refuse_if_hopeless(drawing: Mended, name: str) -> None:
    count, size = len(drawing.points), extent(drawing.points)
    if count > MOST_CROWDED_VERTICES and drawing.clearance < CROWDED * size:
        raise CertificationError(
            f"No morph was certified: the {name} has {count:,} vertices and gaps of "
            f"{drawing.clearance / size:.0e} of its extent, which is past what float32 reliably "
            "holds. Use a part of the tree, or plan with --no-verify and try 'polemorph verify'."
        )
