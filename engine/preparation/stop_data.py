"""The branch lengths and attributes at each stop, where the morph's own tree does not tell them."""

from collections.abc import Sequence

from ..base.arrays import Ints
from ..model.drawing import without_bend_vertices
from ..model.morph import Morph, StopData
from ..model.rooting import Rooting, centre
from ..model.tree import Tree


def data_of(tree: Tree, ids: Sequence[str]) -> StopData:
    """Collect a tree's lengths and attributes, under these ids for its vertices."""
    data: StopData = {}
    if tree.lengths is not None:
        root = centre(len(tree), tree.edges) if tree.root is None else tree.root
        rows = zip(Rooting(len(tree), tree.edges, root).lower_end.tolist(), tree.lengths.tolist())
        data["branch length"] = {ids[v]: f"{length:.6g}" for v, length in rows if length == length}
    new_id = dict(zip(tree.ids, ids))
    for column, values in tree.attributes.items():
        data[column] = {new_id[key]: value for key, value in values.items() if key in new_id}
    return {column: values for column, values in data.items() if values}


def data_at(morph: Morph, stop: int) -> StopData:
    """Give the lengths and attributes of the tree that was given for a stop."""
    if stop in morph.stop_data:
        return morph.stop_data[stop]
    tree = without_bend_vertices(morph.drawing_at(stop)).tree
    return data_of(tree, tree.ids)


def keep_data(morph: Morph, stop: int, tree: Tree, numbers: Ints) -> None:
    """Keep in the morph what it lacks of a stop's tree, whose vertices have these `numbers`."""
    data = data_of(tree, [morph.ids[number] for number in numbers[: len(tree)].tolist()])
    has_any = data or morph.tree.attributes or morph.tree.lengths is not None
    if has_any and data != data_at(morph, stop):
        morph.stop_data[stop] = data
