"""A morph's labels: placed anew in each drawing, and carried over from one to the next."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import compat
from ...options import Style
from ..blocks.meshes import new_mesh, set_attribute
from ..blocks.nodes import add_modifier, modifier_of
from ..blocks.placement import world_matrix
from ..look.girth import Girth
from ..look.materials import OPACITY, ink
from ..look.palette import THEMES, paint, rgba, srgb
from ..look.views import axes_of, still_tilt, view_of
from ..morph.growth import OF_VERTICES, grown, growth_on
from ..morph.parts import add_part, parts_of
from ..morph.plot import Plot, Rest
from ..morph.record import Record
from ..morph.timing import eased
from .boxes import Boxes
from .fonts import Shape
from .glyphs import blocks, faults_in, joined
from .label_nodes import LABEL, POSE, STATE, label_group
from .placement import FEW, Picture, Poses, place
from .wording import in_two_lines, names_in

HALVES = "polemorph_halves"  # on the part: half the width and height of each label, at size 1
_OF_MANY = 40  # labels in a large tree
_ENOUGH = 8  # named clades, for a large tree to need no sample of its tips
_MOST_ROWS, _MOST_INK = 400_000, 6000
_MUTED = 0.35
_HARD_TO_READ = 0.016  # of the picture's height


class Setting(NamedTuple):
    """What the labels have to fit in with."""

    style: Style
    aspect: float
    girth: Girth
    is_muted: NDArray[Any]


class _Draft(NamedTuple):
    """One way to set the labels. `table` has their poses in each drawing."""

    sizes: NDArray[Any]
    shapes: list[Shape]
    halves: NDArray[Any]
    table: NDArray[Any]
    is_shown: NDArray[Any]


def add_labels(obj: Any, mesh: Any, plot: Plot, record: Record, setting: Setting) -> None:
    """`mesh` is the one that `obj` is going to have. Notes in the record how far they reach."""
    style, rests, record.reaches = setting.style, plot.rests, []
    if style.labels is not None and style.labels <= 0:
        return
    per_rest = [
        names_in(rest, bool(plot.changing)) for rest in rests[: None if plot.changing else 1]
    ]
    texts = {int(r.vertices[v]): text for r, own in zip(rests, per_rest) for v, text in own.items()}
    if not texts:
        return
    vertices, number = np.array(list(texts)), {vertex: i for i, vertex in enumerate(texts)}
    views = [_picture(obj, plot, rest, setting) for rest in rests]
    named = [np.array(list(names), dtype=int) for names in per_rest * (len(rests) // len(per_rest))]
    is_tip = np.isin(vertices, np.concatenate([r.vertices[r.paths.size == 1] for r in rests]))

    def set_in(wording: list[str]) -> _Draft:
        shapes, halves = blocks(wording, (is_tip & style.italic).tolist(), style.font)
        table, sizes = np.zeros((len(rests), 4, len(texts))), []
        is_shown = np.zeros((len(rests), len(texts)), dtype=bool)
        for index, (rest, own, (picture, _)) in enumerate(zip(rests, named, views)):
            own, most = _worth_naming(rest, own, style.labels)
            if labels := [number[vertex] for vertex in rest.vertices[own].tolist()]:
                size, table[index][:, labels], is_shown[index, labels] = place(
                    picture, own, halves[labels], most
                )
                sizes.append(size)
        return _Draft(np.array(sizes), shapes, halves, table, is_shown)

    best, narrow = set_in(list(texts.values())), list(map(in_two_lines, texts.values()))
    if (
        (best.sizes < _HARD_TO_READ).any()
        and len(texts) <= 2 * FEW
        and narrow != list(texts.values())
    ):
        other = set_in(narrow)
        best = other if (1 / other.sizes).sum() < (1 / best.sizes).sum() else best
    _, shapes, halves, table, is_shown = best
    if not is_shown.any():
        return
    if plot.changing:  # a smaller label lies within the larger, so all can take the least size
        table[:, 3] = table[:, 3].clip(0, table[is_shown.any(axis=1), 3].max(axis=1).min())
    for poses, shown, rest, (_, axes) in zip(table, is_shown, rests, views):
        corners = Poses(*poses).boxes(0, halves).take(shown).corners()
        points = plot.morph.at(rest.stop)[vertices[shown]]
        points = points + corners.real[..., None] * axes[0] + corners.imag[..., None] * axes[1]
        record.reaches.append(_outermost(points.reshape(-1, 3), axes))

    used = np.flatnonzero(is_shown.any(axis=0))
    shown_texts = [texts[vertex] for vertex in vertices[used].tolist()]
    record.look_notes += faults_in(shown_texts, style.font)
    first, last = record.holds[0][0], record.holds[-1][1]
    stride = 1 + (last - first) * len(used) // _MOST_ROWS
    if plot.period:  # a label must pass on to the next leg's vertex before that leg moves
        stride = min(stride, max(min(end - start for start, end in record.holds) // 2, 1))
    frames = np.arange(first, last + stride, stride)
    poses, anchors, opacity = _in_time(
        table[..., used], is_shown[:, used], vertices[used], plot, record, frames
    )
    if (growth := growth_on(mesh, OF_VERTICES)) is not None:
        opacity *= grown(growth[:, anchors], frames[:, None])
    opacity *= np.where(setting.is_muted[vertices[used]], _MUTED, 1)
    boxes = poses.boxes(0, halves[used])
    columns = {
        POSE: np.stack([boxes.centres.real, boxes.centres.imag, np.angle(boxes.axes)], axis=-1),
        STATE: np.stack([anchors, poses.size, opacity], axis=-1),
        OPACITY: opacity[..., None],
    }
    part = add_part(obj, "Labels", _mesh([shapes[label] for label in used], columns), "labels")
    # As text: Blender 5.0 overruns an array property when a longer one is assigned to it.
    part[HALVES] = json.dumps(halves[used].view(float).tolist())
    theme = THEMES[style.theme]
    ink(part, srgb(theme.ink)[0], fades=True)
    add_modifier(
        part,
        "labels",
        label_group,
        "timed",
        Morph=obj,
        Floor=float(plot.keyframes[..., 2].min()),
        First=float(first),
        Last=float(frames[-1]),
        Stride=stride,
        Count=len(used),
        Least=0.55 if all(axes[2, 2] > 0.999 for _, axes in views) else 1.0,
        Ink=rgba(theme.ink)[:3],
        Ground=rgba(theme.ground)[:3],
    )


def _worth_naming(rest: Rest, named: NDArray[Any], most: int | None) -> tuple[NDArray[Any], int]:
    """The vertices to try, and how many of them to show at most."""
    if most or (rest.paths.size == 1).sum() <= FEW:
        return named, most or len(named)
    clades = named[rest.paths.size[named] > 1]
    return clades if len(clades) >= _ENOUGH else named, _OF_MANY


def _picture(obj: Any, plot: Plot, rest: Rest, setting: Setting) -> tuple[Picture, NDArray[Any]]:
    """The drawing as our camera will see it, and the picture's axes in the object's space."""
    linear, style = world_matrix(obj)[:3, :3], setting.style
    linear = linear / (np.linalg.norm(linear, 2) or 1)
    view = view_of(rest.points @ linear.T, style)
    if style.camera == "still":
        view = still_tilt(plot.keyframes @ linear.T, style, plot.is_face_on), 0.0
    axes = axes_of(*view) @ linear
    everything = plot.morph.at(rest.stop) @ axes.T
    low, high = everything.min(axis=0), everything.max(axis=0)
    seen = everything[rest.vertices] - (low + high) / 2
    distance = 2.2 * max((high - low)[0], (high - low)[1] * setting.aspect, plot.extent / 2)
    points = (seen[:, 0] + 1j * seen[:, 1]) / (1 - seen[:, 2] / distance).clip(0.3)

    girth, (a, b) = setting.girth, rest.tree.edges[:: 1 + len(points) // _MOST_INK].T
    beads = np.zeros(len(plot.morph.tree))
    beads[plot.origins] = girth.radius * girth.beads
    beads, own = beads[rest.vertices], np.flatnonzero(~rest.tree.bends)[:_MOST_INK]
    tubes = Boxes.along(points[a], points[b], np.minimum(beads[a], beads[b]))
    dots = Boxes.along(points[own], points[own], 0).widened(0.7 * beads[own])
    drawn = Boxes(*map(np.concatenate, zip(tubes, dots)))
    frame = complex(*(high - low)[:2] / 2) * np.array([-1, 1])
    margin = 0.03 if np.ptp(seen[:, 2]) < 0.02 * plot.extent else 0.2
    return Picture(
        points, rest.paths.parent, beads, drawn, own, frame, setting.aspect, margin
    ), axes


def _outermost(points: NDArray[Any], axes: NDArray[Any]) -> list[Any]:
    if not len(points):
        return []
    seen = points @ axes[:2].T
    return points[[*seen.argmin(axis=0), *seen.argmax(axis=0)]].tolist()


def _in_time(
    table: NDArray[Any],
    is_shown: NDArray[Any],
    vertices: NDArray[Any],
    plot: Plot,
    record: Record,
    frames: NDArray[Any],
) -> tuple[Poses, NDArray[Any], NDArray[Any]]:
    """For each frame and label: its pose, its vertex in the mesh, and whether it is wanted."""
    holds = np.array(record.holds)
    legs = np.searchsorted(holds.sum(axis=1)[1:-1] // 2, frames, side="right")
    after = np.minimum(legs + 1, len(table) - 1)
    leaves, arrives = holds[legs, 1], holds[after, 0]
    share = eased((frames - leaves) / (arrives - leaves).clip(1))
    share, was, will = share[:, None], is_shown[legs], is_shown[after]
    start = np.where(was[:, None], table[legs], table[after]).transpose(1, 0, 2)
    change = (
        np.where(will[:, None], table[after], start.transpose(1, 0, 2)).transpose(1, 0, 2) - start
    )
    swing = np.angle(np.exp(1j * change[0]))
    # A label that is turned in either drawing turns with its bearing. A level one stays level.
    slant = (change[1] - swing + np.pi / 2) % np.pi - np.pi / 2
    change[:2] = swing, np.where((start[1] == 0) & (change[1] == 0), 0, swing + slant)
    anchors = np.array([copies[vertices] for copies in plot.copies])[legs]
    is_wanted = np.where(share < 0.5, was, will) | (
        (was | will) & bool(plot.changing) & (share % 1 > 0)
    )
    return Poses(*(start + share * change)), anchors.clip(0), 1.0 * (is_wanted & (anchors >= 0))


def _mesh(shapes: list[Any], columns: dict[str, NDArray[Any]]) -> Any:
    words = joined(shapes, advance=False)
    letters, rows = len(words.points), columns[OPACITY].size
    mesh = new_mesh("Labels", np.pad(words.points, ((0, rows), (0, 1))), faces=words.triangles)
    labels = np.repeat(letters + np.arange(len(shapes)), [len(shape.points) for shape in shapes])
    set_attribute(mesh, LABEL, "INT", np.pad(labels, (0, rows)))
    for name, values in columns.items():
        values = np.pad(values.reshape(rows, -1), ((letters, 0), (0, 0)))
        set_attribute(mesh, name, "FLOAT" if name == OPACITY else "FLOAT_VECTOR", values)
    paint(mesh, 1.0)
    return mesh


def retime_old_labels(obj: Any, record: Record) -> bool:
    """Those of the first release have no table, but two inputs. Returns whether it has such."""
    modifiers = filter(None, (modifier_of(part, "labels") for part in parts_of(obj)))
    old = [own for own in modifiers if {"Leave", "Arrive"} <= set(compat.input_names(own))]
    for modifier in old:
        compat.set_modifier_input(modifier, "Leave", float(record.departures[0]))
        compat.set_modifier_input(modifier, "Arrive", float(record.arrivals[-1]))
    return bool(old)
