"""A stop's whole tree as a drawing: with the morph's ids and bends, and with what is hidden."""

import numpy as np

from ..base.arrays import Floats, Ints, extent
from ..base.labels import unused_id
from .drawing import Drawing
from .rooting import Rooting
from .stop import Stop
from .subdivision import divided
from .tree import Tree, default_rooting
from .tree_copies import inherited_arguments, rerooted, under_ids


def whole_drawing(stop: Stop, bare: Stop, points: Floats) -> Drawing:
    """Draw a stop, given the `points` of the bare stop's vertices. Hidden ones come after those."""
    tree, drawn = stop.tree, bare.tree
    is_alike = (tree.ids, tree.root) == (drawn.ids, drawn.root)
    if is_alike and np.array_equal(tree.edges, drawn.edges):
        return Drawing(tree, points)
    rooting, own = default_rooting(tree), stop.own_vertices(bare.vertices)
    top = next(vertex for vertex in rooting.order if stop.vertices[vertex] >= 0)
    as_drawn = Rooting(len(drawn), drawn.edges, int(np.argmax(own == top)))
    # A bend belongs to the branch of the next vertex below it. The sides of triangles lead to none.
    below = own.tolist()
    for vertex in as_drawn.order[:0:-1]:
        if below[as_drawn.parents[vertex]] < 0:
            below[as_drawn.parents[vertex]] = below[vertex]
    is_kept, hidden = np.array(below) >= 0, np.flatnonzero(stop.vertices < 0)
    sources = np.append(own[is_kept], hidden)  # the tree's vertex for each of the drawing's, or -1
    number = np.zeros(len(tree), dtype=int)
    number[sources[sources >= 0]] = np.flatnonzero(sources >= 0)

    # The order of the edges is that of the children, so the segments follow their branches.
    branch_above = np.zeros(len(tree), dtype=int)
    branch_above[rooting.lower_end] = np.arange(len(tree.edges))
    shown = np.flatnonzero(is_kept[as_drawn.lower_end])
    unseen = np.flatnonzero((stop.vertices[tree.edges] < 0).any(axis=1))
    branches = np.append(branch_above[np.take(below, as_drawn.lower_end[shown])], unseen)
    edges = np.vstack([(np.cumsum(is_kept) - 1)[drawn.edges[shown]], number[tree.edges[unseen]]])

    ids = [drawn.ids[vertex] for vertex in np.flatnonzero(is_kept).tolist()]
    taken = set(drawn.ids)
    for vertex in hidden.tolist():
        ids.append(unused_id(tree.ids[vertex], taken))
    facts = inherited_arguments(tree, sources)
    for vertex, new in enumerate(number.tolist()):
        if tree.names[vertex] not in ("", ids[new]):  # a name that was an id needs a label now
            facts["labels"][new] = tree.names[vertex]
    new_ids = {key: ids[new] for key, new in zip(tree.ids, number.tolist())}
    facts |= {"attributes": under_ids(tree.attributes, new_ids), "anonymous": drawn.anonymous}
    if drawn.radii is not None:  # which are in the morph's units
        facts["radii"] = np.append(drawn.radii[is_kept], np.full(len(hidden), np.nan))
    whole = Tree(
        ids,
        edges[np.argsort(branches, kind="stable")],
        root=None if tree.root is None else number[tree.root],
        lengths=divided(tree.lengths, np.bincount(branches, minlength=len(tree.edges)).clip(1)),
        bends=np.append(tree.bends, True)[sources],
        **facts,
    )
    if len(hidden):
        places = _hidden_places(stop, bare, points.astype(float), top, rooting.parents[top])
        return Drawing(whole, np.vstack([points[is_kept], places[hidden]]))
    if whole.rooted or drawn.root is None or whole.bends[drawn.root]:
        return Drawing(whole, points)
    # An unrooted tree hangs as in the picture, but is saved as it was written.
    drawing = Drawing(rerooted(whole, drawn.root), points)
    drawing._written_from = ids[number[rooting.root]]
    return drawing


def _hidden_places(stop: Stop, bare: Stop, points: Floats, top: int, above: int) -> Floats:
    """Place each collapsed clade in its triangle, and all `above` a zoomed `top` in a small one.

    A walk around the tree enters a vertex and later leaves it. Those two times are its coordinates
    along the triangle's sides. A child's times lie within its parent's and apart from its
    siblings', so each subtree has a smaller triangle to itself, and no edges cross.
    """
    rooting, places = Rooting(len(stop.tree), stop.tree.edges, top), np.zeros((len(stop.tree), 3))
    enters = 2 * rooting.preorder_rank() - rooting.depth
    leaves = enters + 2 * rooting.size - 1
    triangles = {
        int(stop.own_vertices(np.array(apex))): points[bare.own_vertices(np.array([apex, a, b]))]
        for apex, a, _, b in stop.view.triangles.values()
    }
    if above >= 0:
        start = int(bare.own_vertices(stop.vertices[top]))
        triangles[above] = _free_triangle(points, bare.tree.edges, start)
    for head, (apex, first, last) in triangles.items():
        within = (enters[head] <= enters) & (leaves <= leaves[head])
        times = np.column_stack([leaves[head] - leaves[within], enters[within] - enters[head]])
        places[within] = apex + times / (leaves[head] - enters[head]) @ [first - apex, last - apex]
    return places


def _free_triangle(points: Floats, edges: Ints, vertex: int) -> Floats:
    """Find room in the widest gap between a vertex's edges, nearer than any other edge is."""
    ends, is_own = ((points - points[vertex]) @ (1, 1j, 0))[edges], (edges == vertex).any(axis=1)
    angles = np.sort(np.angle(ends[is_own].sum(axis=1)))
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    tails, spans = ends[~is_own, 0], np.diff(ends[~is_own])[:, 0]
    nearest = tails + (-tails / spans).real.clip(0, 1) * spans
    reach = abs(nearest).min(initial=extent(points)) / 2
    turns = angles[gaps.argmax()] + gaps.max() * np.array([1 / 2, 1 / 3, 2 / 3])
    corners = reach * np.array([0.2, 1, 1]) * np.exp(1j * turns)
    return points[vertex] + np.column_stack([corners.real, corners.imag, np.zeros(3)])
