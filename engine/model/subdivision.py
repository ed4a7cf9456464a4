"""Converting between a tree whose edges bend and one in which each bend is a vertex."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .rooting import Rooting
from .tree import Tree
from .tree_copies import inherited_arguments


class Contraction(NamedTuple):
    """A `tree` of the `kept` vertices, and where the vertices of degree 2 were `dropped` from it.

    Vertex `dropped[i]` lay on edge `edges[i]`. They are sorted by edge, from first end to second.
    """

    tree: Tree
    kept: Ints
    dropped: Ints
    edges: Ints


def contracted(tree: Tree, drop: Bools) -> Contraction:
    """Remove the degree-2 vertices marked in `drop`. Edges keep their order; lengths add up."""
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
        summands = tree.lengths[segments]
        is_known = np.logical_or.reduceat(~np.isnan(summands), firsts)
        sums = np.add.reduceat(np.nan_to_num(summands), firsts)
        lengths = np.where(is_known, sums, np.nan)[by_order]
    number = np.cumsum(~drop) - 1
    ids = [tree.ids[vertex] for vertex in kept.tolist()]
    root = None if tree.root is None or drop[tree.root] else int(number[tree.root])
    inherited = inherited_arguments(tree, kept)
    smaller = Tree(ids, number[ends[by_order]], root=root, lengths=lengths, **inherited)
    return Contraction(smaller, kept, walk[places][along], edges[along])


def segments_of(ends: Ints, edges: Ints, inner: Ints) -> Ints:
    """Split edges with these `ends` into segments, where `inner[i]` lies on edge `edges[i]`."""
    places = np.searchsorted(edges, np.arange(len(ends) + 1))
    tails = np.insert(inner, places[:-1], ends[:, 0])
    return np.column_stack([tails, np.insert(inner, places[1:], ends[:, 1])])


def divided(lengths: Floats | None, pieces: Ints) -> Floats | None:
    """Divide each length into so many pieces, which add up to it again without rounding.

    For that, each piece is a whole multiple of the length's last digit.
    """
    if lengths is None:
        return None
    mantissas, exponents = np.frexp(lengths)
    even = np.ldexp(np.round(mantissas / pieces * 2.0**52), exponents - 52)
    parts = np.repeat(even, pieces)
    parts[np.cumsum(pieces) - 1] = lengths - (pieces - 1) * even
    return parts


def subdivided(tree: Tree, edges: Ints) -> Tree:
    """The tree with a bend vertex added on each of these edges, which are sorted and may repeat."""
    if not len(edges):
        return tree
    pieces = np.bincount(edges, minlength=len(tree.edges)) + 1
    segments = segments_of(tree.edges, edges, len(tree) + np.arange(len(edges)))
    return with_bends(tree, segments, divided(tree.lengths, pieces))


def with_bends(tree: Tree, segments: Ints, lengths: Floats | None) -> Tree:
    """A tree whose edges are `segments`, on this tree's vertices followed by new bend vertices."""
    count, prefix = len(segments) + 1 - len(tree), "#bend "
    while any(name.startswith(prefix) for name in tree.ids):
        prefix = f"#{prefix}"
    ids = [*tree.ids, *(f"{prefix}{number}" for number in range(count))]
    bends = np.append(tree.bends, np.ones(count, dtype=bool))
    inherited = inherited_arguments(tree, np.append(np.arange(len(tree)), np.full(count, -1)))
    return Tree(ids, segments, root=tree.root, lengths=lengths, bends=bends, **inherited)
