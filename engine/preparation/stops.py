"""The stop that a given drawing becomes."""

import numpy as np

from ..base.arrays import frozen
from ..model.drawing import Drawing, rooting_as_laid_out
from ..model.rooting import Rooting
from ..model.stop import Stop
from ..model.tree import Tree
from ..model.tree_copies import inherited_arguments, rerooted, under_ids


def stop_of(drawing: Drawing) -> Stop:
    """Make a drawing's stop, in its own numbering, with its layout's root and order of children."""
    tree = drawing.tree
    if info := drawing._layout:
        rooting, given = rooting_as_laid_out(drawing), Rooting(len(tree), tree.edges, info.root)
        if tree.root not in (None, info.root) or rooting.children != given.children:
            tree, order = (
                rerooted(tree, info.root),
                rooting.preorder_rank()[rooting.lower_end].argsort(),
            )
            tree.edges, tree._measured_lengths = frozen(tree.edges[order]), None
            tree.lengths = None if tree.lengths is None else frozen(tree.lengths[order])
    return Stop(
        0, tree, np.arange(len(tree)), caption=drawing.caption, layout=info.name if info else ""
    )


def completed(stop: Stop, before: Stop) -> Stop:
    """Let a later drawing of one tree keep the colours and the columns that it says nothing of.

    One without any label is mere coordinates, so it also keeps the labels, lengths and supports.
    """
    tree, earlier = stop.tree, before.own_vertices(stop.vertices)
    old = before.tree
    if tree.root is not None and earlier[tree.root] >= 0:
        old = rerooted(old, int(earlier[tree.root]))
    facts, known = (
        inherited_arguments(tree, np.arange(len(tree))),
        inherited_arguments(old, earlier),
    )
    new_ids = {
        old.ids[vertex]: key for vertex, key in zip(earlier.tolist(), tree.ids) if vertex >= 0
    }
    columns, lengths = under_ids(old.attributes, new_ids), tree.lengths
    if any(tree.labels):
        columns = {
            name: rows for name, rows in columns.items() if name not in old.branch_attributes
        }
    else:
        is_silent = not tree.attributes and all(
            values is None for values in (tree.lengths, tree.colors, tree.sides)
        )
        has_same_edges = np.array_equal(earlier[tree.edges], old.edges)
        if is_silent and has_same_edges and old.root == before.tree.root:
            return stop._replace(tree=before.tree, vertices=before.vertices)
        labels = [*(name or label for name, label in zip(old.names, old.labels)), ""]
        facts |= {"labels": [labels[v] for v in earlier], "roles": known["roles"], "kind": old.kind}
        facts["branch_attributes"] = sorted({*tree.branch_attributes, *old.branch_attributes})
        if lengths is None and old.lengths is not None:
            length_of = dict(zip(map(frozenset, old.edges.tolist()), old.lengths.tolist()))
            lengths = np.array([length_of.get(frozenset(e), np.nan) for e in earlier[tree.edges]])
    if tree.colors is None:
        facts["colors"] = known["colors"]
    facts["attributes"] = columns | {name: rows for name, rows in tree.attributes.items() if rows}
    return stop._replace(tree=Tree(tree.ids, tree.edges, root=tree.root, lengths=lengths, **facts))
