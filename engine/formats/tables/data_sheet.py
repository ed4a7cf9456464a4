"""One sheet of data: which of its rows is the header, and what its columns are called and hold."""

import re
from collections import Counter
from collections.abc import Container
from typing import NamedTuple

from ...base.errors import FormatError, listed, quoted
from ...model.tree import Tree
from ..assembly.values import maybe_number
from .cells import Row, cells_in
from .columns import note_titles
from .data_values import values_of

_SAMPLE = 200  # rows


class Grid(NamedTuple):
    """Rows as they were split. `delimiter` is "" if each cell knows its column, as in Excel."""

    rows: list[Row]
    delimiter: str = ""
    padded: Container[int] = ()  # the lines that end in an empty cell
    title: str = ""  # of a workbook's sheet

    @property
    def unit(self) -> str:
        return "line" if self.delimiter else "row"


class Column(NamedTuple):
    title: str
    cells: list[str]  # as they are spelled, for names
    values: list[str]  # "" for a missing one
    is_row_numbers: bool  # as R and pandas write them, without a title


class Sheet(NamedTuple):
    grid: Grid
    columns: list[Column]
    lines: list[int]
    notes: list[str]
    doubtful: int | None = None  # the index of the header, if it may be a first row of data


def column_key(title: str) -> str:
    """A title without case and punctuation. Its unit stays: "mass (g)" is not "mass (kg)"."""
    return "".join(filter(str.isalnum, title.casefold())) or title


def texts_in(tree: Tree, name: str) -> list[str] | None:
    """Give each vertex's value in a column, whatever the case and punctuation of its name."""
    alike = (rows for key, rows in tree.attributes.items() if column_key(key) == column_key(name))
    column = tree.attributes.get(name) or next(alike, None)
    return None if column is None else [column.get(key, "") for key in tree.ids]


def find_sheet(grid: Grid) -> Sheet:
    """Read a grid below the row that looks like its header."""
    rows = grid.rows[:_SAMPLE]
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1 and not _is_comment(row))
    if not widths:
        raise FormatError(
            "There is no table here. It needs a header, a column of names and a column of data, "
            "parted by commas, semicolons or tabs."
        )
    width = max(widths, key=lambda count: (widths[count], -count))
    wide = [n for n, row in enumerate(rows) if len(row.cells) >= width and not _is_comment(row)]
    first = wide[0]
    if len(wide) > 2 and not _looks_like_data(rows[wide[1] :]):
        title, header, below = (rows[n].line for n in wide[:3])
        if header - title > 1 == below - header:  # a title as wide as the table, but set apart
            first = wide[1]
    above = _header_above(rows, first)
    if above is not None and (_looks_like_data(rows[first:]) or _is_plain_header(rows, above)):
        return sheet_of(grid, above)
    return sheet_of(grid, first)._replace(doubtful=first)


def with_header_as_data(sheet: Sheet) -> Sheet:
    """Read a sheet again, now that what looked like its header has proved to be a row of data."""
    grid, first = sheet.grid, sheet.doubtful or 0
    if (above := _header_above(grid.rows, first)) is not None:
        return sheet_of(grid, above)
    rows = [*grid.rows[:first], Row(0, []), *grid.rows[first:]]
    return sheet_of(grid._replace(rows=rows), first)


def sheet_of(grid: Grid, start: int, has_comments: bool = True) -> Sheet:
    """Read a grid whose header is the row with the index `start`."""
    header, body, notes = grid.rows[start], grid.rows[start + 1 :], list[str]()
    note_titles(grid.rows[:start], grid.unit, notes)
    if has_comments:
        comments = [row for row in body if _is_comment(row) and row.cells[0][:4] != "#q2:"]
        if lines := [str(row.line) for row in comments if len(row.cells) > 1]:
            notes.append(f"Took {grid.unit} {listed(lines)} for a comment, as it begins with '#'.")
        body = [row for row in body if row.cells != header.cells and not _is_comment(row)]
    if not body:
        raise FormatError("There are no rows below the header. Add one for each tip or clade.")
    given = _header_cells(grid, header, body, notes)
    if has_comments and given[0][:1] == "#":
        given[0] = given[0].lstrip("# ") or "#"
    columns, taken, numbers = list[Column](), set[str](), [row.line for row in body]
    for index, title in enumerate(given):
        cells = cells_in(body, index)
        name = _unused(" ".join(title.splitlines()) or f"column {index + 1}", taken)
        if title and column_key(name) != column_key(title):
            notes.append(f"Several columns are called {quoted(title)}. One is now {quoted(name)}.")
        if not title and index and any(cells):
            notes.append(f"Column {index + 1} has no header, so it is called {quoted(name)}.")
        is_row_numbers = not (index or title) and bool(header.cells) and _are_serials(cells)
        values = values_of(name, cells, numbers, grid.delimiter, notes)
        columns.append(Column(name, cells, values, is_row_numbers))
    return Sheet(grid, columns, numbers, notes)


def _is_comment(row: Row) -> bool:
    """Whether a row is surely a comment, or QIIME's row of types. #ff0000 may be a cell."""
    if not row.is_comment:
        return False
    return len(row.cells) == 1 or row.cells[0].startswith(("# ", "% ", "#q2:"))


def _looks_like_data(rows: list[Row]) -> bool:
    """Whether the first row has a number that is no year, or a cell that recurs in its column."""
    return any(
        (maybe_number(cell) is not None and not re.fullmatch(r"(19|20)\d\d", cell))
        or cell in cells_in(rows[1:_SAMPLE], column)
        for column, cell in enumerate(rows[0].cells)
        if cell and column and rows[0].cells not in (row.cells for row in rows[1:_SAMPLE])
    )


def _header_above(rows: list[Row], first: int) -> int | None:
    """The index of a row above `first` that may be its header: a comment, or a shorter one."""
    width = len(rows[first].cells)
    for index in reversed(range(first)):
        cells = rows[index].cells
        if not rows[index].is_comment:
            return index if len(cells) >= min(width - 1, 2) else None
        if len(cells) >= width and cells[0][:4] != "#q2:":
            return index
    return None


def _is_plain_header(rows: list[Row], index: int) -> bool:
    """Whether a row opens its table as R's short header does, unlike "Exported:, 2020"."""
    cells = rows[index].cells
    is_short = len(cells) + 1 == len(rows[index + 1].cells) > 2
    is_on_top = all(row.is_comment for row in rows[:index]) and not rows[index].is_comment
    is_near = rows[index].line + 1 == rows[index + 1].line
    return is_short and is_on_top and is_near and all(re.fullmatch(r"\w+[\w.]*", c) for c in cells)


def _header_cells(grid: Grid, header: Row, body: list[Row], notes: list[str]) -> list[str]:
    """The header's cells, with empty ones so that there is one for each column."""
    count, width = len(header.cells), max(len(row.cells) for row in body)
    if width <= count or not (count and grid.delimiter) or header.line in grid.padded:
        return header.cells + [""] * (width - count)
    is_full = (len(row.cells) > count or row.line in grid.padded for row in body)
    if width == count + 1 and header.cells[0] and all(is_full):
        notes.append("The header is one cell short, so the first column was taken as row names.")
        return ["", *header.cells]
    row = next(row for row in body if len(row.cells) > count)
    raise FormatError(
        f"Line {row.line} has {len(row.cells)} cells, but the header on line {header.line} has "
        f"{count}. Put quotes around cells that contain {quoted(grid.delimiter)}, or give each "
        "column a header."
    )


def _unused(title: str, taken: set[str]) -> str:
    """Take a title, with a number after it if it is in use."""
    name, number = title, 1
    while column_key(name) in taken:
        name = f"{title} {(number := number + 1)}"
    taken.add(column_key(name))
    return name


def _are_serials(cells: list[str]) -> bool:
    return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)
