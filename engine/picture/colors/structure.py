"""Colours that show a tree's structure and not its data: by path, by depth and by change."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ...base.arrays import Bools, Floats
from ...model.decomposition import Decomposition
from ..bends import depths_without_bends, subtree_sizes
from ..data.columns import along_ramp
from ..mesh import MorphMesh
from ..style import GREY, Theme, srgb

_CHANGES = ("stays", "moves", "leaves", "arrives")
_CHANGE_COLORS = np.vstack([GREY, srgb("e69f00 e0457b 2fa8e8")])


def kept_from_the_first(mesh: MorphMesh, values: Sequence[Floats]) -> Floats:
    """Give the morph's vertices, at each stop, their `values` in the first drawing they were in."""
    kept = np.full((len(values), len(mesh.morph.tree), values[0].shape[1]), np.nan)
    for number, (drawing, is_new) in enumerate(zip(mesh.drawings, _arrivals(mesh))):
        kept[number] = kept[max(number - 1, 0)]
        kept[number, drawing.vertices[is_new]] = values[number][is_new]
    return kept


def _arrivals(mesh: MorphMesh) -> Iterator[Bools]:
    """Mark the vertices that are new in each drawing. An unnamed one comes back as another."""
    is_named = np.array(list(map(bool, mesh.morph.tree.names)))
    is_known = np.zeros_like(is_named)
    for drawing in mesh.drawings:
        yield ~is_known[drawing.vertices]
        is_known &= is_named
        is_known[drawing.vertices] = True


def by_structure(mesh: MorphMesh, name: str, theme: Theme) -> Floats:
    """Colour the morph's vertices at each stop by "depth", or else by path. Each keeps its own."""
    colors, turn, at_stops = np.full((len(mesh.morph.tree), 3), np.nan), 0, []
    for (stop, tree, paths, vertices, _), is_new in zip(mesh.drawings, _arrivals(mesh)):
        if is_new.any() and name == "depth":
            depths = depths_without_bends(tree, paths)
            colors[vertices[is_new]] = along_ramp(
                depths[is_new] / max(depths.max(), 1), theme.depths
            )
        elif is_new.any():  # a path keeps the colour of its tip
            tips, is_tip = np.zeros(len(tree), dtype=int), paths.size == 1
            tips[paths.head[is_tip]] = np.flatnonzero(is_tip)
            fresh = by_path(paths, subtree_sizes(tree, paths), theme)
            fresh[~is_new] = colors[vertices[~is_new]]
            if stop:  # what arrives stands out
                arrivals = np.flatnonzero(is_new & is_tip)
                fresh[arrivals] = theme.paths[(turn + np.arange(len(arrivals))) % len(theme.paths)]
                turn += len(arrivals)
            colors[vertices[is_new]] = fresh[tips[paths.head]][is_new]
        at_stops.append(colors.copy())
    return np.array(at_stops)


def by_change(mesh: MorphMesh) -> tuple[Floats, Floats, list[tuple[str, Floats]]]:
    """Colour vertices and edges by whether they stay, move, leave or arrive.

    A branch leaves or arrives only with a name. Otherwise it ties a piece to its place, and moves.
    """
    morph = mesh.changing
    assert morph
    pieces, (a, b) = np.zeros(len(mesh.origins), dtype=int), mesh.edges.T
    for copies, change in zip(mesh.copies, morph.changes):
        pieces[copies[copies >= 0]] = change.piece[copies >= 0]
    vertices, edges = 1 * (pieces > 0), 1 * (np.maximum(pieces[a], pieces[b]) > 0)
    growth = morph.growth[mesh.edge_origins].clip(*mesh.edge_spans.T[..., None])
    for role, times in ((2, growth[:, 2:]), (3, growth[:, :2])):
        changed = np.flatnonzero(times[:, 0] != times[:, 1])
        around: dict[int, list[int]] = defaultdict(list)
        for edge, ends in zip(changed.tolist(), mesh.edges[changed].tolist()):
            for end in (end for end in ends if pieces[end] < 0):
                around[end].append(edge)
        edges[changed], vertices[list(around)] = 1, 1
        for vertex in (waiting := [v for v in around if mesh.is_vertex[v]]):
            for edge in around.pop(vertex, ()):
                vertices[vertex] = edges[edge] = role
                waiting += mesh.edges[edge].tolist()
    hues, used = _CHANGE_COLORS, {*vertices.tolist(), *edges.tolist()}
    return hues[vertices], hues[edges], [e for i, e in enumerate(zip(_CHANGES, hues)) if i in used]


def by_path(paths: Decomposition, sizes: Floats, theme: Theme) -> Floats:
    """Colour the main pole apart, and each sizeable path unlike the one that it hangs from.

    In a large tree the twigs are a shade of their branch, or all would be confetti.
    """
    hues, count = theme.paths, len(paths.head)
    heads = np.unique(paths.head)
    heads = heads[np.argsort(paths.rank[heads])][1:]
    hue_of, is_twig, turn = {paths.root: -1}, np.zeros(count, dtype=bool), 0
    for head, above, size in zip(
        heads.tolist(), paths.head[paths.parent[heads]].tolist(), sizes[heads].tolist()
    ):
        if size < sizes.max() / 40 and above != paths.root:
            hue_of[head], is_twig[head] = hue_of[above], True
            continue
        turn += turn % len(hues) == hue_of[above]
        hue_of[head] = turn % len(hues)
        turn += 1
    colors = np.vstack([hues, theme.main_pole])[[hue_of[h] for h in paths.head.tolist()]]
    twigs = is_twig[paths.head]
    colors[twigs] = 0.82 * colors[twigs] + 0.18 * theme.ink
    return colors
