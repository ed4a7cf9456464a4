"""What a table's content says of its columns. A reading counts only if no other fits too."""

import re
from itertools import combinations, pairwise, permutations

import numpy as np

from ...base.errors import FormatError, listed, quoted
from ...model.connectivity import Components
from ..assembly.values import maybe_number, missing_among, normalised_key
from .cells import Columns, Row, cells_in

_SEPARATORS = ("::", ">", "/", "\\", "|", ";", ".")
_MOST_COLUMNS = 12


def link_columns_by_content(rows: list[Row], given: Columns, by_header: Columns) -> Columns:
    """Infer from the cells which columns link the vertices. The first row may be a header."""
    width = min(max(len(row.cells) for row in rows), _MOST_COLUMNS)
    is_headed = not any(re.fullmatch(r"[-\d.]+", cell) for cell in rows[0].cells)
    columns = [c for c in range(width) if not ((is_headed or not c) and has_row_numbers(rows, c))]
    pairs = [pair for pair in permutations(columns, 2) if given.get("id", pair[0]) == pair[0]]
    shares = {pair: known_parent_share(rows, *pair) for pair in pairs if has_root(rows, pair[1])}
    if (best := max(shares.values(), default=0)) > 0.5:
        return _only_reading(rows, ("id", "parent"), [p for p in shares if shares[p] == best])

    column = by_header.get("path", by_header.get("id", columns[0] if columns else width))
    paths = cells_in(rows, column)
    if (mark := separator_in(paths)) and 2 * sum(mark in path for path in paths) >= len(paths) - 1:
        has_ancestors = not {path.rpartition(mark)[0] for path in paths}.isdisjoint(paths)
        tops = {path.lstrip(mark).partition(mark)[0] for path in paths}
        is_lone_column = len(columns) == 1 and len(tops) < max(len(paths), 2)
        if is_lone_column or {"path", "id"} & by_header.keys() or has_ancestors:
            return {"level0": column}

    if levels := _level_columns(rows[1:], columns):
        return {f"level{depth}": column for depth, column in enumerate(levels)}
    return _edge_columns(rows, columns, width, by_header)


def _edge_columns(rows: list[Row], columns: list[int], width: int, by_header: Columns) -> Columns:
    """Find the source and target among `columns`, which leave out any row numbers, or raise."""
    # By custom an edge list starts with the ends. Other columns must also have vertices in common.
    first, second, *_ = *columns, width, width
    is_numbered = len(columns) < width
    body, usual = rows[is_numbered:], (first, second)
    is_usual = overlap(body, *usual) or _may_be_star(body, columns)
    if {"x", "y"} <= by_header.keys() and maybe_number(rows[-1].cell(by_header["x"])) is not None:
        body = []  # points, not edges
    pairs = combinations(columns, 2)
    likely = [pair for pair in pairs if (pair == usual and is_usual) or overlap(body[1:], *pair)]
    fits = [p for p in likely if is_tree(body, *p) or (len(body) > 2 and is_tree(body[1:], *p))]
    if fits:
        is_in_doubt = _first_column_counts_up(body) or _first_column_counts_up(body[1:])
        is_plain = usual in fits and not (is_in_doubt and not is_numbered and (1, 2) in fits)
        return _only_reading(rows, ("source", "target"), [usual] if is_plain else fits)
    if all(row.cell(first) and row.cell(second) for row in body) and overlap(body, *usual):
        return {"source": first, "target": second}  # a graph, to be refused for what it is
    raise FormatError(
        "No tree was recognised in this file. If it is a table, name its columns, as in "
        f"--column id=NAME --column parent=NAME. Line {rows[0].line} has "
        f"{listed([quoted(cell) for cell in rows[0].cells], 8)}."
    )


def has_row_numbers(rows: list[Row], column: int = 0) -> bool:
    """Whether a column has no header and distinct numbers, gaps allowed, as pandas and R write."""
    is_unnamed = normalised_key(rows[0].cell(column)) in ("", "unnamed0") and len(rows[0].cells) > 1
    has_titles = not all(map(str.isdecimal, rows[0].cells[1:])) or len(rows[0].cells) > 2
    numbers = _ids_in(rows[1:], column) if is_unnamed and has_titles else []
    return all(map(str.isdecimal, numbers)) and 0 < len(numbers) == len(set(numbers))


def has_root(rows: list[Row], parents: int) -> bool:
    cells = cells_in(rows, parents)
    return "-1" in cells or bool(missing_among(cells))


def known_parent_share(rows: list[Row], ids: int, parents: int) -> float:
    """The share of the parents that are among the ids; 0 if the ids mostly repeat."""
    known, wanted = set(_ids_in(rows, ids)), _ids_in(rows, parents)
    marks = missing_among(wanted) | ({"-1"} - known)
    wanted = [name for name in wanted if name not in marks]
    if not wanted or 2 * len(known) <= len(rows):
        return 0
    return sum(map(known.__contains__, wanted)) / len(wanted)


def is_tree(rows: list[Row], source: int, target: int) -> bool:
    """Whether the edges from the `source` column to the `target` column form one tree."""
    number: dict[str, int] = {}
    ends = cells_in(rows, source), cells_in(rows, target)
    a, b = (np.array([number.setdefault(name, len(number)) for name in end], int) for end in ends)
    pairs = np.unique(np.minimum(a, b) * len(number) + np.maximum(a, b))
    if "" in number or len(number) != len(pairs) + 1 or (a == b).any():
        return False
    return len(Components(len(number), np.column_stack([a, b])).sizes) == 1


def separator_in(paths: list[str]) -> str | None:
    marks = filter("\n".join(paths).__contains__, _SEPARATORS)
    shares = {mark: sum(mark in path for path in paths) for mark in marks}
    # Dots are common in the names of a path that has another separator.
    common = [mark for mark, count in shares.items() if 2 * count >= max(shares.values())]
    return common[0] if common else None


def overlap(rows: list[Row], source: int, target: int) -> bool:
    """Whether two columns have a value in common."""
    return not set(cells_in(rows, source)).isdisjoint(cells_in(rows, target))


def _ids_in(rows: list[Row], column: int) -> list[str]:
    return [cell.removesuffix(".0") for cell in cells_in(rows, column)]


def _may_be_star(rows: list[Row], columns: list[int]) -> bool:
    """Whether the first two columns may be a star's edges: alike, with only weights beside them."""
    # This takes care, as any column of one value makes a star with its neighbour.
    if not all(any(map(str.isalnum, rows[-1].cell(column))) for column in columns[:2] if rows):
        return False
    if len(columns) <= 2:
        return True
    ends = {row.cell(c).isdecimal() for row in rows[1:] for c in columns[:2]}
    others = [row.cell(column) for row in rows[1:] for column in columns[2:]]
    return len(ends) == 1 and all(maybe_number(cell) is not None for cell in others if cell)


def _level_columns(rows: list[Row], columns: list[int]) -> list[int]:
    """The first columns, for as long as each splits the one before, if that makes three or more."""
    levels = columns[:1]
    for upper, lower in pairwise(columns):
        names = (row.cell(column) for row in rows for column in (upper, lower))
        if not all(name and maybe_number(name) is None for name in names):
            break
        pairs = set(zip(cells_in(rows, upper), cells_in(rows, lower)))
        uppers, lowers = ({pair[side] for pair in pairs} for side in (0, 1))
        if not (len(uppers) < len(lowers) == len(pairs) and uppers.isdisjoint(lowers)):
            break
        levels.append(lower)
    return levels if len(levels) > 2 else []


def _first_column_counts_up(rows: list[Row]) -> bool:
    return any(all(row.cell(0) == str(n) for n, row in enumerate(rows, first)) for first in (0, 1))


def _only_reading(rows: list[Row], roles: tuple[str, str], pairs: list[tuple[int, int]]) -> Columns:
    """Give `roles` to the first pair of columns, or raise if another pair gives another shape."""
    shapes: dict[tuple[int, ...], tuple[int, int]] = {}
    for pair in pairs if len(pairs) > 1 else ():
        number: dict[str, int] = {}
        shape = tuple(number.setdefault(row.cell(c), len(number)) for c in pair for row in rows)
        shapes.setdefault(shape, pair)
    if len(shapes) > 1:
        readings = (zip(roles, pair) for pair in list(shapes.values())[:4])
        options = (" ".join(f"--column {role}={c + 1}" for role, c in each) for each in readings)
        raise FormatError(f"Two readings or more fit. Pick one: {', or '.join(options)}.")
    return dict(zip(roles, pairs[0]))
