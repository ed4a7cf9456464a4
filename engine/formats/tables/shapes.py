"""Tables that have no columns of ids, and are known by their shape."""

from __future__ import annotations

import numpy as np

from ..assembly.graph import Graph
from ..assembly.values import maybe_number, optional_number
from ..outlines import Item, graph_of_items
from .cells import Row, is_adjacency
from .evidence import has_row_numbers
from .linkage import from_matlab, graph_of_linkage, is_linkage


def by_shape(rows: list[Row]) -> Graph | None:
    if not rows:
        return None
    if len({len(row.cells) for row in rows}) > 1 and all(not any(row.cells[:-1]) for row in rows):
        return graph_of_items(Item(row.line, len(row.cells), row.cells[-1]) for row in rows)
    if is_adjacency([row.cells for row in rows]):
        return _linked([(row.cells[0], other) for row in rows for other in row.cells[1:]])
    return _of_adjacency_matrix(rows) or _of_linkage(rows)


def _of_adjacency_matrix(rows: list[Row]) -> Graph | None:
    if len(rows[-1].cells) != len(rows):
        return None
    names, cells = [str(number) for number in range(len(rows))], [row.cells for row in rows]
    if rows[0].cells[1:] == [row.cells[0] for row in rows[1:]]:
        names, cells = rows[0].cells[1:], [row.cells[1:] for row in rows[1:]]
    if len(names) < 3 or any(len(own) != len(names) for own in cells):
        return None
    links = []
    for index, own in enumerate(cells):
        numbers = [maybe_number(cell) for cell in own]
        if numbers[index] != 0 or not {0, 1}.issuperset(numbers):
            return None
        links += [(names[index], name) for name, number in zip(names, numbers) if number]
    return _linked(links, names)


def _of_linkage(rows: list[Row]) -> Graph | None:
    first = int(has_row_numbers(rows))
    titles = rows[0].cells  # pandas numbers the columns
    has_header = first or titles == list("0123") or None in map(maybe_number, titles)
    for body in (rows[first:], rows[1:])[: 1 + bool(has_header)]:
        widths = {len(row.cells) - first for row in body}
        is_numeric = body and None not in map(maybe_number, body[0].cells)
        if widths in ({3}, {4}) and is_numeric and _has_distinct_ends(body[:100], first):
            matrix = np.array([[optional_number(c) for c in row.cells[first:]] for row in body])
            if is_linkage(matrix := from_matlab(matrix) if widths == {3} else matrix):
                return graph_of_linkage(matrix)
    return None


def _has_distinct_ends(rows: list[Row], first: int) -> bool:
    """As a cluster is joined only once. This spares reading all numbers of other tables."""
    return len({cell for row in rows for cell in row.cells[first : first + 2]}) == 2 * len(rows)


def _linked(links: list[tuple[str, str]], names: list[str] | None = None) -> Graph:
    graph = Graph()
    for name in names or ():
        graph.vertex(name)
    for link in links:
        graph.connect(*link)
    return graph
