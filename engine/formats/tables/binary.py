"""A binary tree as a table: a row for each key, with its left and its right child."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from ...base.errors import FormatError, InputError, listed, quoted
from ..assembly.values import is_missing, key_of
from .cells import Row

SIDES = {"left": -1, "right": 1}
_CHILD = r"(?:child(?:ren)?)?(?:{0}|{1}(?=child))(?:child|node|son)?(?:id|key|index|idx)?"
_KEYS = ("id", "key", "node", "nodeid", "index", "idx", "value", "val", "name", "label", "data")
_NO_CHILD = ("nil", "nan", "nullptr", "<na>", "-1", "0")  # unless a row has that key
_MOST_TITLE_ROWS = 100


class ParentTable(NamedTuple):
    """The same tree with a column of parents, the `columns` to read it by, and each key's side."""

    rows: list[Row]
    columns: dict[str, str]
    sides: dict[str, int]


def as_parent_table(rows: list[Row], named: Mapping[str, str], unit: str) -> ParentTable | None:
    """None unless two columns are called left and right, and hold what a third one does."""
    is_asked = bool(SIDES.keys() & named.keys())
    if not is_asked and {"parent", "source", "target", "path"} & named.keys():
        return None
    for start, header in enumerate(rows[:_MOST_TITLE_ROWS]):
        left, right = (_column(header, side, named.get(side)) for side in SIDES)
        if left is None or right is None:
            continue
        body = [
            row for row in rows[start + 1 :] if not row.is_comment and row.cells != header.cells
        ]
        children = {_whole(row.cell(c)) for row in body for c in (left, right)}
        children = {key for key in children if not is_missing(key)}
        column = _key_column(header, body, (left, right), children, named.get("id"), is_asked)
        if column is None:
            break
        return _with_parents(rows[:start], header, body, column, (left, right), named, unit)
    if is_asked:
        raise InputError(
            "A binary tree needs a column each for the key, the left child and the right child. "
            f"The table has {listed([quoted(cell) for cell in rows[0].cells], 12) if rows else 0}."
        )
    return None


def _column(header: Row, side: str, name: str | None) -> int | None:
    keys = [key_of(cell) for cell in header.cells[:1000]]
    if name and name.isdecimal() and name not in header.cells:
        return int(name) - 1 if len(name) < 5 and 0 < int(name) <= len(keys) else None
    pattern = re.escape(key_of(name)) if name else _CHILD.format(side, side[0])
    return next((column for column, key in enumerate(keys) if re.fullmatch(pattern, key)), None)


def _key_column(
    header: Row,
    body: list[Row],
    sides: tuple[int, int],
    children: set[str],
    name: str | None,
    is_asked: bool,
) -> int | None:
    """The column that most children are found in. Beside a column of parents, left and right may
    be the bounds of nested sets, so then all must be found, and the root must be no child.
    """
    if name:
        return _column(header, "id", name)
    titles = [key_of(cell) for cell in header.cells[:100]]
    others = [column for column in range(len(titles)) if column not in sides]
    others.sort(key=lambda c: _KEYS.index(titles[c]) if titles[c] in _KEYS else len(_KEYS))
    keys = {column: {_whole(row.cell(column)) for row in body} for column in others}
    best = max(others, key=lambda column: len(keys[column] & children), default=None)
    if best is None or is_asked:
        return best
    unknown = {key for key in children - keys[best] if key.casefold() not in _NO_CHILD}
    if any(re.fullmatch(r"parent.*|pid|source|target", title) for title in titles):
        return None if unknown or len(keys[best] - children) != 1 else best
    return best if keys[best] & children or titles[best] in _KEYS else None


def _with_parents(
    titles: list[Row],
    header: Row,
    body: list[Row],
    column: int,
    sides: tuple[int, int],
    named: Mapping[str, str],
    unit: str,
) -> ParentTable:
    keys = {_whole(row.cell(column)) for row in body} - {""}
    marks = {_whole(row.cell(own)) for row in body for own in sides} - keys
    marks = {mark for mark in marks if is_missing(mark) or mark.casefold() in _NO_CHILD}
    if sum(_whole(row.cell(own)) == "0" for row in body for own in sides) == 1:
        marks.discard("0")  # a key, as a mark would be in every leaf's row
    parents: dict[str, tuple[str, int, int]] = {}  # of each child: also its side, and the line
    for row in body:
        for own, side in zip(sides, SIDES.values()):
            child, place = _whole(row.cell(own)), (_whole(row.cell(column)), side, row.line)
            if child not in marks and (known := parents.setdefault(child, place))[:2] != place[:2]:
                other = f", and so has {unit.lower()} {known[2]}"
                raise FormatError(
                    f"{unit} {row.line} has the child {quoted(child)}"
                    f"{' twice' if known[2] == row.line else other}. A key has one parent: give "
                    "repeated keys a column of ids."
                )
    width = len(header.cells)
    kept = [own for own in range(width) if own not in (column, *sides)]

    def rewritten(row: Row, key: str, parent: str) -> Row:
        return Row(row.line, [key, parent, *(row.cell(own) for own in kept), *row.cells[width:]])

    rows = [*titles, rewritten(header, "polemorph key", "polemorph parent")]
    for row in body:
        key = _whole(row.cell(column))
        rows.append(rewritten(row, key, parents.get(key, ("",))[0]))
    rows += [Row(line, [key, up]) for key, (up, _, line) in parents.items() if key not in keys]
    columns = {role: name for role, name in named.items() if role not in SIDES}
    for role, name in columns.items():  # a column that was given by its number has moved
        columns[role] = header.cell(_column(header, role, name)) or name
    columns |= {"id": "polemorph key", "parent": "polemorph parent"}
    return ParentTable(rows, columns, {key: side for key, (_, side, _) in parents.items()})


def _whole(cell: str) -> str:
    """A column with gaps is often exported as floats, which turns the key 7 into 7.0."""
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", cell)
