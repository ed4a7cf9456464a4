"""How the pieces of the margin follow their tips from one stop to the next."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ...base.arrays import Floats, Ints
from ..fill import Fill
from ..growth import Growth
from ..mesh import MorphMesh
from ..timing import Timing, eased
from .margin import Pieces

_CHORD = 0.06  # the widest angle of a straight part of an arc
_MOST_POINTS, _MOST_SAMPLES = 1_500_000, 24  # in all keyframes, and keyframes for a leg


def margin_fills(
    mesh: MorphMesh,
    timing: Timing,
    times: Floats,
    growth: Growth | None,
    progress: Floats,
    squeezes: Floats,
    tracks: Sequence[Mapping[str, Pieces]],
    axes: Sequence[Floats],
) -> Iterator[Fill]:
    """Yield a fill for each leg, from each stop's `tracks` and the `axes` that it is seen along.

    `progress` and `squeezes` are those of the morph's playback, for the legs that are seen face on.
    """
    stops, first_frame = mesh.morph.stops, timing.arrivals[0]
    for leg, copies in enumerate(mesh.copies):
        ends = [leg, min(leg + 1, len(stops) - 1)]
        vertices, shapes, colors, joints = _matched(mesh, ends, tracks)
        if not len(vertices):
            continue
        keys = slice(stops[ends[0]], stops[ends[1]] + 1)
        leaves = timing.departures[keys][0]
        arrives = max(timing.arrivals[keys][-1], leaves)
        spans = np.nanmax(shapes[..., 2] * (shapes[..., 7] - shapes[..., 6]), axis=0)
        chords = np.ceil(spans / _CHORD).clip(1).astype(int)
        count = min(_MOST_POINTS // (2 * (chords + 1).sum() * len(mesh.copies)), _MOST_SAMPLES)
        between = np.linspace(leaves, arrives, max(count, 2)).round()
        frames = np.unique(np.clip([*between, *timing.arrivals[keys]], leaves, arrives)).astype(int)

        shares = eased((frames - leaves) / max(arrives - leaves, 1))[:, None]
        if stops[leg] in mesh.morph.face_on:
            shares = progress[frames - first_frame, None] - leg
        is_there = ~np.isnan(shapes[..., 0])
        thickness = is_there[0] + shares * np.diff(1 * is_there, axis=0)
        if growth:  # a piece comes and goes with its tip, if that does
            stays = np.all([np.isin(vertices, mesh.drawings[end].vertices) for end in ends], axis=0)
            thickness = np.where(stays, thickness, growth.at(frames[:, None], copies[vertices]))
        shapes, colors = (np.where(np.isnan(both), both[::-1], both) for both in (shapes, colors))
        change = shapes[1] - shapes[0]
        change[:, 0] = np.angle(np.exp(1j * change[:, 0]))
        now = shapes[0] + shares[..., None] * change
        drawn_in = now[..., 8:] * (1 - squeezes[frames - first_frame, None, None])
        now[..., 4:6] = (now[..., 4:6] - drawn_in).clip(0)
        offsets, piece = _outlines(now[..., :8], thickness, chords)
        views = axes[ends[0]] + shares[..., None] * (axes[ends[1]] - axes[ends[0]])
        tips = np.array([mesh.morph.at(time)[vertices] for time in times[frames - first_frame]])
        offsets = np.stack([offsets.real, offsets.imag], -1)
        points = tips[:, piece, None] + offsets @ views[:, None, :2]
        # Neighbours in a bar stay joined, though their tips turn at different speeds.
        firsts = np.cumsum(chords + 1) - chords - 1
        ours, theirs = firsts[joints] + chords[joints], firsts[joints + 1]
        points[:, ours] = points[:, theirs] = (points[:, ours] + points[:, theirs]) / 2

        (rungs,) = np.nonzero(np.diff(piece) == 0)
        # Between its keyframes a fill goes by the morph's time, so that it keeps to its tips.
        clock = times[np.arange(leaves, arrives + 1) - first_frame]
        clock = clock + 1e-6 * np.arange(len(clock))
        until = timing.departures[keys][-1] if ends[1] < len(stops) - 1 else None
        yield Fill(
            kind="margin",
            slot=f"margin {leg}",
            timing=Timing(frames.tolist(), frames.tolist()),
            times=np.interp(clock, clock[frames - leaves], np.arange(len(frames))),
            keyframes=points.reshape(len(frames), -1, 3).astype(np.float32),
            quads=2 * rungs[:, None] + [0, 1, 3, 2],
            colors=colors[1, piece[rungs]],
            before=colors[0, piece[rungs]],
            fade=(leaves, max(arrives, leaves + 1)),
            shown=(leaves + 1 if leg else None, until),
        )


def _matched(
    mesh: MorphMesh, ends: list[int], tracks: Sequence[Mapping[str, Pieces]]
) -> tuple[Ints, Floats, Floats, Ints]:
    """Pair the pieces at both ends of a leg, with NaN for one that is missing.

    Returns each pair's vertex in the morph, its shapes and colours, and the pairs that are joined
    to the next at both ends.
    """
    numbers: dict[tuple[str, int], int] = {}
    found = []
    for side, end in enumerate(ends):
        for name, pieces in tracks[end].items():
            vertices = mesh.drawings[end].vertices[pieces.tips].tolist()
            rows = [numbers.setdefault((name, vertex), len(numbers)) for vertex in vertices]
            found.append((side, np.array(rows, dtype=int), pieces))
    shapes, colors = (np.full((2, len(numbers), width), np.nan) for width in (9, 3))
    is_joined = np.zeros((2, len(numbers)), dtype=bool)
    for side, pairs, pieces in found:
        shapes[side, pairs], colors[side, pairs] = pieces.shapes, pieces.colors
        is_joined[side, pairs[:-1]] = pieces.is_joined[:-1] & (np.diff(pairs) == 1)
    vertices_of_pairs = np.array([vertex for _, vertex in numbers], dtype=int)
    return vertices_of_pairs, shapes, colors, np.flatnonzero(is_joined.all(axis=0))


def _outlines(shapes: Floats, thickness: Floats, chords: Ints) -> tuple[Floats, Ints]:
    """Outline the pieces on each frame as ladders: rungs of an inner and an outer point.

    Returns those points from their tips, as complex numbers, and each rung's piece.
    """
    piece = np.repeat(np.arange(len(chords)), chords + 1)
    along = (np.arange(len(piece)) - np.searchsorted(piece, piece)) / chords[piece]
    bearing, radius, angle, width, begins, ends, low, high = np.moveaxis(shapes[:, piece], -1, 0)
    across = low + along * (high - low)
    depths = np.array([begins, begins + thickness[:, piece] * (ends - begins)])
    local = (depths + radius) * np.exp(1j * across * angle) - radius + 1j * across * width
    return np.moveaxis(local * np.exp(1j * bearing), 0, -1), piece
