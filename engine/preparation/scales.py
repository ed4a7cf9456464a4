"""Branch lengths across the drawings of one morph: sharing a scale, and noticing a difference."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats, Ints, box_centre, extent
from ..base.errors import InputError
from ..model.drawing import Drawing, LayoutInfo, rooting_as_laid_out
from ..model.subdivision import contracted

_MOST_SHRINKING = 1000  # beyond this the trees are in other units, and float32 loses the smaller
_SAME_AGE = 0.01  # of a tree's depth


def to_one_scale(
    drawings: Sequence[Drawing], points: list[Floats], scales: list[float | None]
) -> None:
    """Shrink the drawings in place to the smallest scale. A phylogram keeps its rows and root."""
    known = [scale for scale in scales if scale]
    if len(known) < 2:
        raise InputError(
            "To share a scale, two drawings must be to scale. Give a tree with branch lengths "
            "the layouts phylogram, circular or unrooted."
        )
    for index, (drawing, at, scale) in enumerate(zip(drawings, points, scales)):
        if scale:
            axis, loss = drawing._scale_axis, 1 - min(known) / scale
            if axis is None:
                points[index] = at - loss * (at - box_centre(at))
            else:
                points[index] = at - loss * np.outer(at @ axis - (at @ axis).min(), axis)
            scales[index] = min(known)


def to_one_present(
    drawings: Sequence[Drawing],
    points: list[Floats],
    scales: list[float | None],
    runs: Sequence[int],
) -> None:
    """Give the drawings of each layout, within each of the `runs`, their smallest scale in place.

    Phylograms keep their rows and share their farthest tips' place or, where tips only come or go,
    that of the other tips. The others share their centre.
    """
    groups: dict[object, dict[int, float]] = defaultdict(dict)
    for index, (drawing, scale) in enumerate(zip(drawings, scales)):
        if scale and (info := drawing._layout):
            way = None if drawing._scale_axis is None else tuple(drawing._scale_axis.tolist())
            groups[runs[index] if runs else 0, info.name, way][index] = scale
    for group in groups.values():
        least, axis = min(group.values()), drawings[min(group)]._scale_axis
        if len(group) < 2 or max(group.values()) > _MOST_SHRINKING * least:
            continue
        along = np.eye(3) if axis is None else np.outer(axis, axis)
        anchors = {index: _anchor(drawings[index], points[index], group[index]) for index in group}
        sizes = {index: extent(points[index] @ along) / scale for index, scale in group.items()}
        target = anchors[max(sizes, key=sizes.__getitem__)]
        if axis is not None:
            ahead = _times_ahead(drawings, points, group, axis)
            span = max(sizes[index] - ahead[index] for index in group)
            least = min(least, max(sizes[index] * group[index] for index in group) / span)
            anchors = {i: anchors[i] - ahead[i] * group[i] * axis for i in group}
        for index, scale in group.items():
            at, anchor = points[index], anchors[index]
            points[index] = at + (target - anchor - (1 - least / scale) * (at - anchor)) @ along
            scales[index] = least


def _times_ahead(
    drawings: Sequence[Drawing], points: list[Floats], scales: dict[int, float], axis: Floats
) -> dict[int, float]:
    """Tell how far, as a branch length, each drawing's farthest tip is ahead of all others.

    A tree that has gained or lost tips is dated by the tips that stay, if those agree.
    """
    ahead, before, time = {}, dict[str, float](), 0.0
    for index, scale in scales.items():
        tree, depths = drawings[index].tree, points[index] @ axis / scale
        tips = np.flatnonzero(tree.degrees == 1).tolist()
        ages = {tree.names[tip]: depths.max() - depths[tip] for tip in tips if tree.names[tip]}
        gains = [ages[name] - before[name] for name in ages.keys() & before.keys()]
        if gains and ages.keys() != before.keys():
            gain = float(np.median(gains))
            if np.median(np.abs(np.subtract(gains, gain))) <= _SAME_AGE * np.ptp(depths):
                time += gain
        ahead[index], before = time, ages
    latest = max(ahead.values())
    return {index: time - latest for index, time in ahead.items()}


def _anchor(drawing: Drawing, points: Floats, scale: float) -> Floats:
    """Find what stands still among a layout's `points`, which have been brought to this scale."""
    assert drawing._layout and drawing.scale
    if drawing._scale_axis is not None:
        return points[(points @ drawing._scale_axis).argmax()]
    if drawing._layout.name != "circular":
        return box_centre(points)
    offset = _hub(drawing) - box_centre(drawing._all_points())
    return box_centre(points) + offset * (scale / drawing.scale)


def _hub(drawing: Drawing) -> Floats:
    """Find a circular layout's centre. From its arc on, each bent edge leads away from there."""
    bent, firsts, counts = np.unique(drawing.bends.edges, return_index=True, return_counts=True)
    children = rooting_as_laid_out(drawing).lower_end[bent]
    lasts = np.where(drawing.tree.edges[bent, 0] == children, firsts, firsts + counts - 1)
    ends = np.asarray(drawing.positions)[children]
    normals = np.cross(ends - drawing.bends.points[lasts], (0, 0, 1))
    return np.linalg.lstsq(normals, (normals * ends).sum(axis=1), rcond=None)[0]


def hides_lengths(drawings: Sequence[Drawing], cores: Sequence[Ints]) -> bool:
    """Whether the trees' branch lengths differ, and a layout that ignores them shows one."""
    if all(drawing.scale or (drawing.source and drawing.dims) for drawing in drawings):
        return False
    found = []
    for tree, core in {id(d.tree): (d.tree, core) for d, core in zip(drawings, cores)}.values():
        contraction = contracted(tree, ~np.isin(np.arange(len(tree)), core))
        if contraction.tree.lengths is not None:
            ends = np.sort(np.argsort(core)[contraction.tree.edges], axis=1)
            found.append(contraction.tree.lengths[np.lexsort(ends.T)])
    agree = (np.allclose(found[0], other, rtol=1e-3, atol=0, equal_nan=True) for other in found[1:])
    return not all(agree)


def to_one_text_size(
    drawings: Sequence[Drawing], points: list[Floats], runs: Sequence[int]
) -> None:
    """Shrink the fitted charts of each of the `runs` in place, to one size with level roots."""
    groups: dict[object, dict[int, LayoutInfo]] = defaultdict(dict)
    for index, drawing in enumerate(drawings):
        if (info := drawing._layout) and info.text_size:
            groups[runs[index] if runs else 0, info.direction][index] = info
    for group in groups.values():
        largest = min(group, key=lambda index: group[index].text_size)
        axis = 0 if group[largest].direction in ("left", "right") else 1
        level = points[largest][group[largest].root, axis]
        for index, info in group.items():
            points[index] = points[index] * (group[largest].text_size / info.text_size)
            points[index][:, axis] += level - points[index][info.root, axis]
