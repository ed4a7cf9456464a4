"""The linkage matrix of a hierarchical clustering, as scipy writes it."""

import numpy as np

from ...base.arrays import Floats
from ..assembly.graph import Graph, require_vertex_limit


def is_linkage(matrix: Floats) -> bool:
    """Whether each row i joins two earlier clusters into cluster n + i, with height and size."""
    if matrix.ndim != 2 or matrix.shape[1] != 4 or not matrix.size or not np.isfinite(matrix).all():
        return False
    count = len(matrix) + 1
    if not np.array_equal(np.sort(matrix[:, :2].ravel()), np.arange(2 * count - 2)):
        return False
    joined, sizes = matrix[:, :2].astype(int), np.r_[np.ones(count), matrix[:, 3]]
    is_in_order = (joined.max(axis=1) < count + np.arange(count - 1)).all()
    return bool(is_in_order and (sizes[joined].sum(axis=1) == matrix[:, 3]).all())


def graph_of_linkage(matrix: Floats) -> Graph:
    """The dendrogram of a linkage matrix. Its tips are the numbered observations, at height 0."""
    count, graph = len(matrix) + 1, Graph()
    require_vertex_limit(2 * count - 1)
    ids = [*map(str, range(count)), *(f"#{cluster}" for cluster in range(count, 2 * count - 1))]
    for name in ids[:count]:
        graph.vertex(name).label = name
    heights = [0.0] * count + matrix[:, 2].tolist()
    for cluster, pair in enumerate(matrix[:, :2].astype(int).tolist(), count):
        for child in pair:
            graph.connect(ids[cluster], ids[child], heights[cluster] - heights[child])
    graph.root, graph.anonymous, graph.kind = ids[-1], True, "phylogeny"
    return graph


def from_matlab(matrix: Floats) -> Floats:
    """Convert MATLAB's linkage (1-based, no sizes) to scipy's. Any other matrix is unchanged."""
    joined = np.sort(matrix[:, :2].ravel())
    if len(matrix) < 2 or not np.array_equal(joined, 1 + np.arange(2 * len(matrix))):
        return matrix
    sizes = [1] * (2 * len(matrix) + 1)
    for cluster, (a, b) in enumerate(matrix[:, :2].astype(int).tolist(), len(matrix) + 1):
        sizes[cluster] = sizes[a - 1] + sizes[b - 1]
    return np.column_stack([matrix - (1, 1, 0), np.array(sizes[len(matrix) + 1 :], dtype=float)])
