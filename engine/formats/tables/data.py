"""Tables of data about a tree's vertices, from files, data frames and mappings."""

import csv
import io
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ...base.arguments import require_type
from ...base.errors import FormatError, InputError, quoted
from ...base.files import FilePath, contents_of, naming_file_in_errors
from ...base.limits import MOST_FILE_BYTES
from ..assembly.values import as_text
from ..foreign import refuse_foreign_bytes
from ..text.decoding import decode
from .cells import Row, split_data_rows, trimmed
from .data_sheet import Grid, Sheet, find_sheet, sheet_of
from .xlsx import ZIP, sheets_in


@dataclass(frozen=True)
class DataTable:
    """A table that is ready for `join_data`. Only a workbook has several sheets."""

    name: str
    sheets: list[Sheet] = field(repr=False)
    notes: tuple[str, ...] = ()


def read_data(source: Any, *, encoding: str | None = None) -> DataTable:
    """Read a table of data about tips and clades, for `join_data`.

    `source` is the path of a CSV, TSV or Excel file, such a file that is open, a pandas data frame,
    or a mapping from each column to its values by name. `encoding` is guessed unless given.

    >>> table = engine.read_data({"diet": {"Human": "omnivore"}})
    >>> engine.join_data(engine.read("primates.nwk"), table).tree.attributes
    {'diet': {'Human': 'omnivore'}}
    """
    require_type(str | None, encoding=encoding)
    if isinstance(source, DataTable):
        return source
    is_frame = hasattr(source, "to_csv")
    if not is_frame and (isinstance(source, str | os.PathLike) or hasattr(source, "read")):
        return _read_file(source, encoding)
    name = "The data frame" if is_frame else "The data"
    with naming_file_in_errors(name):
        rows = _frame_rows(source) if is_frame else _mapping_rows(source)
        grid = Grid([Row(number, trimmed(cells)) for number, cells in enumerate(rows)])
        return DataTable(name, [sheet_of(grid, 0, has_comments=False)])


def _read_file(file: FilePath, encoding: str | None) -> DataTable:
    name, data = contents_of(file, MOST_FILE_BYTES)
    if isinstance(data, str):  # whoever opened it has decoded it
        data, encoding = data.encode("utf-8", "replace"), "utf-8"
    with naming_file_in_errors(name):
        if data.startswith(ZIP):
            return DataTable(name, _workbook_sheets(data))
        refuse_foreign_bytes(data)
        text, notes = decode(data, encoding)
        rows, delimiter = split_data_rows(text)
        lines = enumerate(text.split("\n"), 1)
        ends = () if delimiter == " " else (delimiter, f'{delimiter}""')
        padded = {number for number, line in lines if line.rstrip(" ").endswith(ends)}
        return DataTable(name, [find_sheet(Grid(list(rows), delimiter, padded))], notes)


def _workbook_sheets(data: bytes) -> list[Sheet]:
    """The sheets that hold a table. Others, such as a cover sheet, are passed over."""
    sheets, errors = [], []
    for title, rows in sheets_in(data, with_dates=True).items():
        marked = [row._replace(is_comment=row.cells[0].startswith("#")) for row in rows]
        try:
            sheets.append(find_sheet(Grid(marked, title=title)))
        except FormatError as error:
            errors.append(f"Sheet {quoted(title)}: {error}")
    if not sheets:
        raise FormatError(errors[0] if errors else "It is empty. Check that it is the right file.")
    return sheets


def _frame_rows(frame: Any) -> list[list[str]]:
    """A frame's header and rows, which begin with its index."""
    if getattr(getattr(frame, "columns", None), "nlevels", 1) > 1:
        raise InputError("Its columns have several levels. Give each column one name.")
    try:
        return list(csv.reader(io.StringIO(frame.to_csv())))
    except csv.Error as error:
        raise InputError(f"A cell cannot be read: {error}. Leave out its column.") from None


def _mapping_rows(columns: Any) -> list[list[str]]:
    """A header and a row for each name, which comes first."""
    if not isinstance(columns, Mapping) or not all(hasattr(c, "items") for c in columns.values()):
        raise InputError(
            f"This {type(columns).__name__} is no table. Give a path, an open file, a data frame, "
            "or each column's values by name, as in {'diet': {'Human': 'omnivore'}}."
        )
    rows: dict[str, list[str]] = {}
    for index, column in enumerate(columns.values(), 1):
        for key, value in column.items():
            name = as_text(key)
            rows.setdefault(name, [name] + [""] * len(columns))[index] = as_text(value)
    return [["", *map(as_text, columns)], *rows.values()]
