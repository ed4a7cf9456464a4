"""Generators of trees and planar drawings. Vertex 0 is the root, and parents come first."""

import heapq
import math
import random

import numpy as np

from ..base.arrays import Floats
from ..model.drawing import Drawing
from ..model.tree import Tree

# Python's generator is used because its random() is the same in every version.


def tree_from_parents(parents: list[int]) -> Tree:
    """A tree with the root 0, in which `parents[i]` is the parent of vertex i + 1."""
    edges = [(parent, child) for child, parent in enumerate(parents, 1)]
    return Tree(range(len(parents) + 1), edges, root=0)


def random_index(generator: random.Random, count: int) -> int:
    return int(generator.random() * count)


def random_tree(count: int, generator: random.Random, most_children: int = 4) -> Tree:
    """A tree in which each new vertex hangs from a random older one that still has room."""
    parents, room = [], {0: most_children}
    open_vertices = [0]
    for vertex in range(1, count):
        index = random_index(generator, len(open_vertices))
        parent = open_vertices[index]
        parents.append(parent)
        room[parent] -= 1
        room[vertex] = most_children
        if room[parent]:
            open_vertices.append(vertex)
        else:
            open_vertices[index] = vertex
    return tree_from_parents(parents)


def maze(count: int, generator: random.Random) -> Drawing:
    """A drawing of a maze, made by a random depth-first walk on a square grid."""
    side = math.isqrt(count - 1) + 1
    first = (side // 2, (count // side - 1) // 2)
    cells, parents, trail = {first: 0}, [], [first]
    while len(cells) < count:
        x, y = trail[-1]
        around = ((x + 1, y), (x, y + 1), (x - 1, y), (x, y - 1))
        inside = [(a, b) for a, b in around if 0 <= a < side and 0 <= b * side + a < count]
        if fresh := [cell for cell in inside if cell not in cells]:
            parents.append(cells[x, y])
            trail.append(fresh[random_index(generator, len(fresh))])
            cells[trail[-1]] = len(cells)
        else:
            trail.pop()
    return Drawing(tree_from_parents(parents), list(cells))


def spanning_tree(count: int, generator: random.Random) -> Drawing:
    """A minimum spanning tree, by Prim's method, of points scattered one to a grid cell.

    Only nearby cells are linked, which keeps it fast. Two crossing links could be swapped for
    shorter ones, so the network is planar.
    """
    side = math.isqrt(count - 1) + 1
    grid = (divmod(cell, side) for cell in range(count))
    points = [(x + 0.8 * generator.random(), y + 0.8 * generator.random()) for y, x in grid]
    reached: dict[int, int] = {}
    parents = []
    links = [(0.0, min(side // 2 * (side + 1), count - 1), -1)]
    while len(reached) < count:
        _, cell, parent = heapq.heappop(links)
        if cell in reached:
            continue
        reached[cell] = len(reached)
        parents.append(parent)
        for row in range(cell // side - 2, cell // side + 3):
            for column in range(max(cell % side - 2, 0), min(cell % side + 3, side)):
                other = row * side + column
                if 0 <= other < count and other not in reached:
                    length = math.dist(points[cell], points[other])
                    heapq.heappush(links, (length, other, reached[cell]))
    return Drawing(tree_from_parents(parents[1:]), [points[cell] for cell in reached])


def spirals(count: int, generator: random.Random) -> Drawing:
    """A drawing of a few paths that spiral around one another from a common centre."""
    arms = max(1, min(3 + random_index(generator, 3), (count - 1) // 4))
    stride, arm = np.divmod(np.arange(count - 1), arms)
    # Arms are copies turned about the centre, and each moves outward all the way. So on any
    # circle around the centre they are at different angles.
    radii = np.sqrt(1.0 + 2 * stride)
    turns = np.arccos(radii[::arms][:-1] / radii[::arms][1:]) * 0.9
    starts = 2 * np.pi * (arm / arms + generator.random())
    angles = np.concatenate([[0], np.cumsum(turns)])[stride] + starts
    points: Floats = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    parents = [max(vertex - arms, 0) for vertex in range(1, count)]
    return Drawing(tree_from_parents(parents), np.vstack([np.zeros(2), points]))


# Twelve vertices as (parent, x, y). Its light subtrees are few and compact, so the paper's radii
# stay small, yet it needs a recursive call that has all the steps.
_LESSON = (
    (-1, 0, 0),
    (0, 2, 0.4),
    (1, 4, -0.2),
    (2, 6, 0.5),
    (3, 7.5, 0),
    (2, 4.6, -2.6),
    (1, 2.2, 3),
    (6, 3.6, 3.2),
    (0, -1.2, -3),
    (8, 0.4, -3.2),
    (9, 0.6, -2.2),
    (8, -2.4, -2.2),
)


def lesson(count: int) -> Drawing:
    """A small tree to teach the paper with. Past twelve vertices, it repeats along its spine."""
    parents, points = [], []
    for vertex in range(count):
        copy, (parent, x, y) = vertex // 12, _LESSON[vertex % 12]
        parents.append(12 * copy + (parent if parent >= 0 else -8))
        points.append((10 * copy + x, y))
    return Drawing(tree_from_parents(parents[1:]), points)
