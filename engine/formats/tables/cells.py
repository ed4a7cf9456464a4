"""CSV and its relatives, from text to rows of cells."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ...base.errors import FormatError, quoted
from ..assembly.graph import require_few

_DELIMITERS = "\t;,| "  # the earlier wins a tie: beside semicolons, commas are decimal marks
_GROUPED = {
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, and without the empty ones at the end

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def split_rows(text: str) -> tuple[list[Row], str]:
    """The rows that are not empty, and the delimiter."""
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text):  # Excel's hint
        text, delimiter = "\n" + text[declared.end() :], declared[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda option: _regularity(text[:100_000], option))
        if not _regularity(text[:100_000], delimiter):
            delimiter = ","
    rows = []
    for row in _rows(text, delimiter):
        rows.append(row)
        require_few(len(rows) // 4)
    return rows, delimiter


def without_digit_groups(rows: list[Row], columns: list[int], delimiter: str) -> None:
    """Remove thousands separators from these columns, or refuse if they cannot be told."""
    cells = [(row, column) for row in rows for column in columns if row.cell(column)]
    for row, column in cells:
        row.cells[column] = re.sub(r"(?<=\d)[ \xa0\u202f'\u2019](?=\d{3})", "", row.cells[column])
    with_mark = {mark: [(r, c) for r, c in cells if mark in r.cells[c]] for mark in ",."}
    groups = [
        mark
        for mark, users in with_mark.items()
        if users and all(_GROUPED[mark].fullmatch(row.cells[column]) for row, column in users)
    ]
    mixed = all(with_mark.values())
    if mixed and len(groups) == 1:
        for row, column in with_mark[groups[0]]:
            row.cells[column] = row.cells[column].replace(groups[0], "")
    elif len(groups) == 2 or (groups == [","] and delimiter == ","):
        row, column = with_mark[","][0]
        raise FormatError(
            f"On line {row.line}, the comma in {quoted(row.cells[column])} may be a decimal mark "
            "or group thousands. Save the numbers with decimal points and no grouping."
        )


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line, odd_quotes = 1, text.count('"') % 2
    try:
        for raw in reader:
            cells = [unicodedata.normalize("NFC", cell.strip()) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if odd_quotes and raw and raw[-1].endswith("\n"):
                raise csv.Error("a quote is never closed")
            if cells:
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise FormatError(f"Line {line} is not a table row: {error}. Check its quotes.") from None


def _regularity(sample: str, delimiter: str) -> float:
    """The share of rows that have the usual number of cells, if that is more than one."""
    try:
        reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
        widths = [len(row) for row in islice(reader, 200) if row and not row[0].startswith("#")]
    except csv.Error:
        return 0
    split = [width for width in widths if width > 1]
    if 2 * len(split) <= len(widths):
        return 0
    usual = Counter(split).most_common(1)[0][1]
    # Blanks are common inside names, so they delimit only when nothing else does.
    return (len(split) + usual) / len(widths) * (0.3 if delimiter == " " else 1)
