"""Between a tree whose edges bend and one in which each bend is a vertex of degree 2."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .rooting import Rooting
from .tree import Tree, identity_of


class Contraction(NamedTuple):
    """The `tree` of the `kept` vertices. Vertex `dropped[i]` lay on its edge `edges[i]`.

    Those are sorted by edge, and run from each edge's first end to its second.
    """

    tree: Tree
    kept: Ints
    dropped: Ints
    edges: Ints


def contracted(tree: Tree, drop: Bools) -> Contraction:
    """Without these vertices of degree 2. Edges keep their order, and lengths add up."""
    kept = np.flatnonzero(~drop)
    if not drop.any():
        return Contraction(tree, kept, kept[:0], kept[:0])
    rooting = Rooting(len(tree), tree.edges, int(kept[0]))
    # Depth-first, the dropped vertices of an edge come just before its lower end.
    walk = np.argsort(rooting.preorder_rank())[1:]
    lasts = np.flatnonzero(~drop[walk])
    firsts = np.append(0, lasts[:-1] + 1)
    segments = np.argsort(rooting.lower_end)[walk - (walk > kept[0])]  # the one above each
    leading = np.minimum.reduceat(segments, firsts)
    is_upward = rooting.lower_end[leading] == tree.edges[leading, 0]
    ends = np.column_stack([rooting.parent[walk[firsts]], walk[lasts]])
    ends[is_upward] = ends[is_upward, ::-1]
    by_order = np.argsort(leading)

    places = np.flatnonzero(drop[walk])
    chains = np.searchsorted(lasts, places)
    edges = np.argsort(by_order)[chains]
    along = np.lexsort((np.where(is_upward[chains], -places, places), edges))
    lengths = None
    if tree.lengths is not None:
        own = tree.lengths[segments]
        is_known = np.logical_or.reduceat(~np.isnan(own), firsts)
        lengths = np.where(is_known, np.add.reduceat(np.nan_to_num(own), firsts), np.nan)[by_order]
    number = np.cumsum(~drop) - 1
    smaller = Tree(
        [tree.ids[vertex] for vertex in kept.tolist()],
        number[ends[by_order]],
        root=None if tree.root is None or drop[tree.root] else int(number[tree.root]),
        labels=[tree.labels[vertex] for vertex in kept.tolist()],
        lengths=lengths,
        radii=None if tree.radii is None else tree.radii[kept],
        colors=None if tree.colors is None else tree.colors[kept],
        **identity_of(tree, kept),
    )
    return Contraction(smaller, kept, walk[places][along], edges[along])


def segments_of(ends: Ints, edges: Ints, inner: Ints) -> Ints:
    """The pieces of edges with these `ends`, when vertex `inner[i]` lies on edge `edges[i]`."""
    places = np.searchsorted(edges, np.arange(len(ends) + 1))
    tails = np.insert(inner, places[:-1], ends[:, 0])
    return np.column_stack([tails, np.insert(inner, places[1:], ends[:, 1])])


def subdivided(tree: Tree, edges: Ints) -> Tree:
    """With a bend on each of these edges, which are sorted and may repeat."""
    if not len(edges):
        return tree
    pieces = np.bincount(edges, minlength=len(tree.edges)) + 1
    lengths = None if tree.lengths is None else np.repeat(tree.lengths / pieces, pieces)
    return with_bends(
        tree, segments_of(tree.edges, edges, len(tree) + np.arange(len(edges))), lengths
    )


def with_bends(tree: Tree, segments: Ints, lengths: Floats | None) -> Tree:
    """The tree's own vertices, then as many bends as these segments need."""
    count, prefix = len(segments) + 1 - len(tree), "#bend "
    while any(name.startswith(prefix) for name in tree.ids):
        prefix = f"#{prefix}"

    def padded(values: Floats | None) -> Floats | None:
        return (
            None
            if values is None
            else np.concatenate([values, np.full((count, *values.shape[1:]), np.nan)])
        )

    return Tree(
        [*tree.ids, *(f"{prefix}{number}" for number in range(count))],
        segments,
        root=tree.root,
        labels=tree.labels + ("",) * count,
        lengths=lengths,
        radii=padded(tree.radii),
        colors=padded(tree.colors),
        bends=np.append(tree.bends, np.ones(count, dtype=bool)),
        **identity_of(tree, np.append(np.arange(len(tree)), np.full(count, -1))),
    )
