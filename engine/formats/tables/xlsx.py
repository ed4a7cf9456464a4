"""Excel workbooks: a zip of XML files, with a table on each sheet."""

import io
import re
import zipfile
from collections.abc import Callable
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from ...base.errors import FormatError, quoted
from ...base.limits import MOST_FILE_BYTES
from ..assembly.graph import Graph, require_vertex_limit
from ..assembly.request import Request
from ..assembly.values import as_text, maybe_number
from ..text.decoding import decode
from ..text.xml_text import parse_xml
from .cells import Row, trimmed
from .columns import has_link_header
from .table import graph_from_rows

ZIP = b"PK\x03\x04"
_MOST_COLUMNS = 1000
# The formats that a workbook need not define, reduced to whether they show a day or only a time.
_DATE_FORMATS = {
    **{str(n): "d" for n in (*range(14, 18), 22, *range(27, 32), 36, *range(50, 59))},
    **{str(n): "h" for n in (*range(18, 22), 32, 33, 45, 47)},
}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general')


def read_xlsx(data: bytes, request: Request) -> Graph:
    sheets = request.cache["sheets"] = request.cache.get("sheets") or sheets_in(data)
    tables = [[Row(row.line, list(row.cells)) for row in rows] for rows in sheets.values()]
    if request.tree is None and len(tables) > 1:  # a cover sheet often comes first
        named = (name for name, rows in sheets.items() if has_link_header(rows))
        if (name := next(named, None)) not in (None, next(iter(sheets))):
            request.tree = name
            request.notes.append(
                f"Read the sheet {quoted(str(name))}, the first with the headers of a tree. "
                "Pick another with the tree option (--tree)."
            )
    return graph_from_rows(tables[request.choose_tree(list(sheets))], request, ";", "Row")


def _xml_members(data: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [m for m in archive.infolist() if re.match(r"xl/.*\.(xml|rels)$", m.filename)]
            # zipfile stops at the size that a member declares, so this sum bounds what it unpacks.
            if sum(member.file_size for member in members) > MOST_FILE_BYTES:
                raise ValueError(f"it unpacks to more than the limit of {MOST_FILE_BYTES >> 20} MB")
            parts = {member.filename: archive.read(member) for member in members}
    except Exception as error:  # zipfile and zlib raise a dozen kinds on damaged data
        raise FormatError(
            f"This workbook cannot be read: {error}. Save the sheet as CSV."
        ) from None
    if "xl/workbook.xml" not in parts:
        raise FormatError(
            "This is a zip archive, or a document such as .ods, but no Excel workbook. "
            "Unpack it, or save the sheet as .xlsx or CSV."
        )
    return parts


def sheets_in(data: bytes, with_dates: bool = False) -> dict[str, list[Row]]:
    """The rows of each sheet of a workbook that is not empty, by the sheet's name.

    `with_dates` has dates and truth values spelled out.
    """
    parts = _xml_members(data)

    def part(name: str) -> Element:
        return parse_xml(decode(parts[name]).text) if name in parts else Element("missing")

    paths = {
        link.get("id"): "xl/" + link.get("target", "").removeprefix("/xl/")
        for link in part("xl/_rels/workbook.xml.rels")
    }
    shared_strings = {str(n): _text(item) for n, item in enumerate(part("xl/sharedStrings.xml"))}
    workbook = part("xl/workbook.xml")
    as_date = _date_reader(workbook, part("xl/styles.xml")) if with_dates else None

    def text_of(cell: Element) -> str:
        text = _cell_text(cell, shared_strings)
        if as_date and cell.get("t") == "b":
            return {"0": "FALSE", "1": "TRUE"}.get(text, text)
        return (as_date and as_date(cell)) or text

    sheets = {}
    for sheet in workbook.iter("sheet"):
        link = next((value for name, value in sheet.items() if name.endswith(":id")), None)
        if rows := _sheet_rows(part(paths.get(link, "")), text_of):
            sheets[sheet.get("name", "")] = rows
    return sheets


def _sheet_rows(sheet: Element, text_of: Callable[[Element], str]) -> list[Row]:
    rows: list[Row] = []
    for count, row in enumerate(sheet.iter("row"), 1):
        cells: list[str] = []
        for cell in row.findall("c"):
            column = 0  # empty cells are left out, so each says where it is, as in AB12
            for letter in re.sub("[^A-Z]", "", cell.get("r", ""))[:3]:
                column = 26 * column + ord(letter) - ord("A") + 1
            if column <= _MOST_COLUMNS:
                cells += [*[""] * (column - 1 - len(cells)), text_of(cell)]
        if cells := trimmed(cells):
            number = row.get("r", "")
            rows.append(Row(int(number) if re.fullmatch("[0-9]{1,9}", number) else count, cells))
            require_vertex_limit(len(rows) // 4)
    return rows


def _cell_text(cell: Element, shared_strings: dict[str, str]) -> str:
    kind, value = cell.get("t", "n"), cell.findtext("v") or ""
    if cell.find("f") is not None and not value and kind != "str":
        raise FormatError(
            f"The formula in cell {cell.get('r', '')[:12]} has no stored result. "
            "Open the workbook in a spreadsheet program, and save it again."
        )
    if kind == "inlineStr":
        return "".join(map(_text, cell.findall("is")))
    if kind == "s":
        return shared_strings.get(value, "")
    is_number = kind == "n" and not value.isdecimal()  # a long id would not survive as a float
    return as_text(maybe_number(value)) if is_number else value


def _text(item: Element) -> str:
    """The text of a string item, plain or in runs of several styles, without phonetic guides."""
    return "".join(run.text or "" for run in (*item.findall("t"), *item.findall("r/t")))


def _date_reader(workbook: Element, styles: Element) -> Callable[[Element], str]:
    """A function that gives a cell's date or time in ISO form, or "" if it has neither."""
    codes = _DATE_FORMATS | {
        item.get("numfmtid", ""): _LITERAL.sub("", item.get("formatcode", "").lower())
        for item in styles.findall("numfmts/numfmt")
    }
    used = [codes.get(style.get("numfmtid", ""), "") for style in styles.findall("cellxfs/xf")]
    # What is left in brackets, as in [h]:mm, marks a duration.
    dated = {str(n): c for n, c in enumerate(used) if re.search("[dmyhs]", c) and "[" not in c}
    from_1904 = any(item.get("date1904") in ("1", "true") for item in workbook.iter("workbookpr"))

    def as_date(cell: Element) -> str:
        if not (code := dated.get(cell.get("s", "0"))) or cell.get("t", "n") != "n":
            return ""
        try:
            days = float(cell.findtext("v") or "")
            # Excel counts a 29 February 1900, which never was.
            start = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30 + (0 < days < 60))
            moment = start + timedelta(seconds=round(days * 86400))
        except (ValueError, OverflowError):
            return ""
        if re.search("[hs]", code) and not re.search("[dy]", code):
            return moment.time().isoformat()
        return moment.isoformat().removesuffix("T00:00:00")

    return as_date
