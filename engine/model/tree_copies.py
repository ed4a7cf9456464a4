"""Trees that are made from another: with some of its vertices, another root, or other labels."""

import copy
from itertools import pairwise
from typing import Any

import numpy as np

from ..base.arrays import Floats, Ints, frozen
from .rooting import Rooting
from .tree import Tree

OwnLabels = dict[int, tuple[str, str]]  # by vertex, a label and its role
OwnColors = dict[int, tuple[float, ...] | None]  # by vertex, a colour or none
Columns = dict[str, dict[str, str]]  # for each column, its values by vertex id


def inherited_arguments(tree: Tree, vertices: Ints) -> dict[str, Any]:
    """The keyword arguments by which a new Tree inherits all that is known of these vertices.

    The vertex -1 stands for a new one, without a name.
    """
    labels, roles = (*tree.labels, ""), (*tree.roles, "none")
    return {
        "labels": [labels[vertex] for vertex in vertices.tolist()],
        "radii": None if tree.radii is None else np.append(tree.radii, np.nan)[vertices],
        "colors": None if tree.colors is None else np.vstack([tree.colors, [np.nan] * 3])[vertices],
        "kind": tree.kind,
        "rooted": tree.rooted,
        "roles": [roles[vertex] for vertex in vertices.tolist()],
        "sides": None if tree.sides is None else np.append(tree.sides, 0)[vertices],
        "anonymous": tree.anonymous,
        "attributes": tree.attributes,
        "branch_attributes": tree.branch_attributes,
    }


def copy_of(tree: Tree) -> Tree:
    """A shallow copy to change. Its kind, roles and rooting are settled, and not judged anew."""
    other = copy.copy(tree)
    other.kind, other.roles, other.rooted = tree.kind, tree.roles, tree.rooted
    return other


def rerooted(tree: Tree, root: int) -> Tree:
    """The same tree from another root. Each branch keeps its attributes, such as its support."""
    other = copy_of(tree)
    other.root, other.bends = root, frozen(tree.bends & (np.arange(len(tree)) != root))
    has_branch_data = tree.branch_attributes or tree.sides is not None
    if tree.root is None or root == tree.root or not has_branch_data:
        return other
    # Only the branches between the two roots turn around.
    rooting = Rooting(len(tree), tree.edges, tree.root)
    path = rooting.path_to_root(root)
    if tree.sides is not None:
        other.sides = frozen(np.where(np.isin(np.arange(len(tree)), path), 0, tree.sides))
    below = root  # a root that was a bend parts its branch, and both halves are the same split
    while tree.bends[below]:
        below = rooting.children[below][0]
    ids = [tree.ids[vertex] for vertex in (below, *path[1:]) if not tree.bends[vertex]]
    other.attributes = dict(tree.attributes)
    for name in set(tree.branch_attributes) & set(tree.attributes):
        old, turned = tree.attributes[name], set(ids[below != root :])
        other.attributes[name] = {key: value for key, value in old.items() if key not in turned}
        other.attributes[name] |= {up: old[down] for down, up in pairwise(ids) if down in old}
    return other


def restated(tree: Tree, labels: OwnLabels, colors: OwnColors, attributes: Columns) -> Tree:
    """The same tree with other labels and colours at some vertices, and with these attributes."""
    if not (labels or colors) and attributes == tree.attributes:
        return tree
    other = copy_of(tree)
    other.attributes = attributes
    if labels:
        texts, roles, bends = list(tree.labels), list(tree.roles), tree.bends.copy()
        for vertex, (label, role) in labels.items():
            texts[vertex], roles[vertex] = label, role
            bends[vertex] &= role == "none"
        other.labels, other.roles, other.bends = tuple(texts), tuple(roles), frozen(bends)
        vars(other).pop("names", None)
    if colors:
        rows = colors_of(tree).copy()
        rows[list(colors)] = [color or (np.nan,) * 3 for color in colors.values()]
        other.colors = None if np.isnan(rows).all() else frozen(rows)
    return other


def under_ids(attributes: Columns, new_ids: dict[str, str]) -> Columns:
    """Key attributes by other ids, leaving out the vertices that have none, and empty columns."""
    columns = {
        name: {new_ids[key]: value for key, value in values.items() if key in new_ids}
        for name, values in attributes.items()
    }
    return {name: values for name, values in columns.items() if values}


def colors_of(tree: Tree) -> Floats:
    """The tree's colours, with NaN for each that is missing, even if all are."""
    return np.full((len(tree), 3), np.nan) if tree.colors is None else tree.colors
