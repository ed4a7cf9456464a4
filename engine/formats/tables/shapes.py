"""Tables that have no columns of ids, and are known by their shape."""

import numpy as np

from ..assembly.graph import Graph
from ..assembly.values import maybe_number, optional_number
from ..outlines import Item, graph_of_items
from .cells import Row, is_adjacency
from .evidence import has_row_numbers
from .linkage import from_matlab, graph_of_linkage, is_linkage


def graph_by_shape(rows: list[Row]) -> Graph | None:
    """The graph of an outline, an adjacency list or matrix, or a linkage. None for other rows."""
    if not rows:
        return None
    if len({len(row.cells) for row in rows}) > 1 and all(not any(row.cells[:-1]) for row in rows):
        return graph_of_items(Item(row.line, len(row.cells), row.cells[-1]) for row in rows)
    if is_adjacency([row.cells for row in rows]):
        return Graph.of_edges((row.cells[0], other) for row in rows for other in row.cells[1:])
    return _graph_of_matrix(rows) or _graph_of_linkage_rows(rows)


def _graph_of_matrix(rows: list[Row]) -> Graph | None:
    if len(rows[-1].cells) != len(rows):
        return None
    names, cells = [str(number) for number in range(len(rows))], [row.cells for row in rows]
    if rows[0].cells[1:] == [row.cells[0] for row in rows[1:]]:
        names, cells = rows[0].cells[1:], [row.cells[1:] for row in rows[1:]]
    if len(names) < 3 or any(len(entries) != len(names) for entries in cells):
        return None
    links = []
    for index, entries in enumerate(cells):
        numbers = [maybe_number(cell) for cell in entries]
        if numbers[index] != 0 or not {0, 1}.issuperset(numbers):
            return None
        links += [(names[index], name) for name, number in zip(names, numbers) if number]
    return Graph.of_edges(links, names)


def _graph_of_linkage_rows(rows: list[Row]) -> Graph | None:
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
    """Whether no cluster is joined twice: a quick test that spares parsing most other tables."""
    return len({cell for row in rows for cell in row.cells[first : first + 2]}) == 2 * len(rows)
