"""Outlines: indented text, Markdown, numbered headings, the output of `tree`, and OPML."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ..base.errors import FormatError, counted, quoted
from .assembly.graph import Graph, require_vertex_limit
from .assembly.request import Request
from .text.xml_text import parse_xml

_BRANCH = re.compile(r"([\s│┃|]*)(?:[├└╰┣┗╠╚╙][─━═┬╼]+|[|`+\\]-{2,3}(?!-)|[+\\]- |[|L]->)\s?(.*)")
_MARK = r"[-*+•◦▪§]|o(?=\t)|\d{1,3}[.)]"
_BULLET = re.compile(rf"(\s*)({_MARK}|(?:[a-zA-Z]|[IVXivx]{{2,4}})[.)])\s+(?:\[[ xX]\]\s+)?(.*)")
_CODE = re.compile(r"""\s*(?:(?:def|class|return|import|if|for|File ")\b.*[:)(=\d]|.*[{};])""")
_FRONT_MATTER = re.compile(r"\A---\n(?:[\w-]+:.*\n(?:[ -] .*\n)*)+---\n")
_HEADING = re.compile(r"(#{1,9})\s+(.*)")
_UNDERLINED = re.compile(r"(?m)^(\w.*)\n(={3,}|-{3,})$")
_NUMBERED = re.compile(r"\s*(\d+(?:\.\d+)*)\.?\s+(.*)")
_TREE_FILLER = re.compile(r"\d+ director(?:y|ies)(?:, \d+ files?)?|[\s│|]*|```\w*")


class Item(NamedTuple):
    """An entry of an outline. Its parent is the last entry before it with a lower level."""

    line: int
    level: int
    name: str


def is_outline(head: str) -> bool:
    return bool(_outline_kind(list(_lines_of(head)[0].values())))


def read_outline(text: str, request: Request) -> Graph:
    lines, code = _lines_of(text)
    request.notes += [f"Left out the block of code on line {number}." for number in code[:1]]
    kind = _outline_kind(list(lines.values())[:2000]) or "indented"
    if kind != "indented":
        lines = {n: line for n, line in lines.items() if not _TREE_FILLER.fullmatch(line)}
    items = {n: item for n, line in lines.items() if (item := _parse_item(kind, n, line))}
    items |= _bullet_items(lines) if kind == "markdown" else {}
    items = dict(sorted(items.items()))
    first = min(items, default=0)
    above = [n for n in lines if n < first]
    tops = sum(item.level <= items[first].level for item in items.values())
    if above and (tops > 1 or kind == "branches"):  # the line over a list is what it is a list of
        items = {above[-1]: Item(above[-1], -99, lines[above[-1]].strip()), **items}
    if left := [n for n in lines if n not in items]:
        request.notes.append(
            f"Left out {counted(len(left), 'line')} of text beside the outline, such as line "
            f"{left[0]}: {quoted(lines[left[0]].strip())}."
        )
    if kind == "numbered":
        _require_parent_numbers(items, lines)
    return graph_of_items(items.values(), is_strict=kind == "indented")


def read_opml(text: str, request: Request) -> Graph:
    document, items = parse_xml(text), []
    waiting = [(0, element) for element in document.findall("body/outline")[::-1]]
    if len(waiting) > 1 and (title := (document.findtext("head/title") or "").strip()):
        items.append(Item(0, -1, title))
    while waiting:
        level, element = waiting.pop()
        items.append(Item(0, level, element.get("text") or element.get("title", "")))
        waiting += [(level + 1, child) for child in element.findall("outline")[::-1]]
    return graph_of_items(items)


def graph_of_items(items: Iterable[Item], is_strict: bool = False) -> Graph:
    """The graph of an outline. If `is_strict`, an item may only step back to an open level."""
    names, parents, above = list[str](), list[int](), list[tuple[int, int]]()
    for line, level, name in items:
        closed = None
        while above and above[-1][0] >= level:
            closed = above.pop()[0]
        if is_strict and closed not in (None, level):
            raise FormatError(
                f"Line {line} is indented like none above it, so it is unclear where "
                f"{quoted(name)} belongs. Align it with its siblings."
            )
        parents.append(above[-1][1] if above else -1)
        above.append((level, len(names)))
        names.append(name)
        require_vertex_limit(len(names))
    graph = Graph.of_hierarchy(names, parents)
    graph.is_outline = True
    for vertex, name in zip(graph.vertices, names):
        vertex.label = name
    return graph


def _outline_kind(lines: list[str]) -> str:
    """The lines' kind of outline: "branches", "numbered", "markdown", "indented", or ""."""

    def share(pattern: re.Pattern[str]) -> float:
        return sum(bool(pattern.fullmatch(line)) for line in lines) / len(lines)

    if len(lines := [line for line in lines if not line.startswith("```")]) < 2:
        return ""
    if share(_BRANCH) >= 0.3 and not any(line.rstrip().endswith("-|") for line in lines):
        return "branches"
    found = [match for line in lines if (match := _NUMBERED.fullmatch(line))]
    titled = [match for match in found if any(map(str.isalpha, match[2])) and "\t" not in match[2]]
    numbers = {match[1] for match in titled}
    if 2 * len(numbers) > len(lines) and any(n.rpartition(".")[0] in numbers for n in numbers):
        return "numbered"
    levels = {match[1] for line in lines if (match := _HEADING.fullmatch(line))}
    is_list = share(_BULLET) and share(_BULLET) + share(_HEADING) > 0.5 and not _has_initials(lines)
    if is_list or (len(levels) > 1 and not _is_table(lines)):
        return "markdown"
    lines = [line for line in lines if not line.startswith("#")]
    indents = [_indent(line) for line in lines]
    is_indented = len(set(indents)) > 1 and indents[0] == min(indents) and share(_CODE) < 0.25
    is_indented = is_indented and 3 * indents.count(indents[0]) < 2 * len(indents)
    return "indented" if is_indented and not _is_table(lines) else ""


def _is_table(lines: list[str]) -> bool:
    """Whether the lines are table rows, which may be indented too or have comments above them."""
    rows = [line.strip() for line in lines if not line.startswith("#")]
    words = [row.split() for row in rows[1:]]
    ends = {word for row_words in words for word in row_words[:2]}
    is_edge_list = len(words) > 2 and min(map(len, words)) > 1 and len(ends) <= len(words) + 1
    is_numeric = all(re.fullmatch(r"[-+.\deE]+(\s+[-+.\deE]+)+", row) for row in rows[1:])
    header = r"(?i)(id|source|from|parent|child)\s+(id|target|to|parent|child)\b"
    has_header = rows and re.match(header, rows[0])
    is_split = any(
        sum(mark in row for row in rows) > 0.7 * len(rows) and mark in rows[0] for mark in ",;|"
    )
    has_tabs = any("\t" in row for row in rows)
    return bool(is_edge_list or (words and is_numeric) or has_header or is_split or has_tabs)


def _parse_item(kind: str, number: int, line: str) -> Item | None:
    """A line as an item of this `kind` of outline, or None. Bullets are parsed elsewhere."""
    if kind == "indented":
        return Item(number, _indent(line), line.strip().removesuffix(":").removeprefix("- "))
    if kind == "branches":
        found = _BRANCH.fullmatch(line)
        return found and Item(number, len(found[1]), found[2].strip())
    if kind == "numbered":
        found = _NUMBERED.fullmatch(line)
        return found and Item(number, found[1].count("."), found[2])
    if found := _HEADING.fullmatch(line):
        return Item(number, len(found[1]) - 10, _without_markup(found[2].rstrip("# ")))
    return None


def _bullet_items(lines: dict[int, str]) -> dict[int, Item]:
    """The bulleted lines as items. At one indent, each new style, as I. then A., goes deeper."""
    items, styles, last = {}, dict[int, list[str]](), dict[str, str]()
    for number, line in lines.items():
        if found := _BULLET.fullmatch(line):
            mark, indent = found[2].rstrip(".)"), _indent(line)
            follows_letter = last.get(_bullet_style(mark)) == chr(ord(mark[0]) - 1)
            is_roman = set(mark.upper()) <= set("IVX") and not follows_letter
            style = "I" * is_roman + _bullet_style(mark)
            last[style], known = mark, styles.setdefault(indent, [])
            known += [style] * (style not in known)
            level = 20 * indent + known.index(style)
            items[number] = Item(number, level, _without_markup(found[3]))
    return items


def _bullet_style(mark: str) -> str:
    if mark.isalpha() and mark != "o":
        return "A" if mark.isupper() else "a"
    return "1" if mark.isdecimal() or mark in "-*+" else mark


def _has_initials(lines: list[str]) -> bool:
    """Whether a seeming bullet is an initial, as in E. coli: it is out of order from A or I."""
    seen = {"@", "`", "H", "h", "U", "u", "W", "w"}  # those before A, I, V and X
    for found in filter(None, map(_BULLET.fullmatch, lines)):
        if re.fullmatch(r"[a-zA-Z][.)]", found[2]):
            if chr(ord(found[2][0]) - 1) not in seen:
                return True
            seen.add(found[2][0])
    return False


def _lines_of(text: str) -> tuple[dict[int, str], list[int]]:
    """The lines by number, with underlined headings as #, and where code blocks were taken out."""
    text = _FRONT_MATTER.sub(lambda found: "\n" * found[0].count("\n"), text)
    text = _UNDERLINED.sub(lambda h: f"{'#' if h[2][0] == '=' else '##'} {h[1]}\n", text)
    lines = {n: line.rstrip() for n, line in enumerate(text.split("\n"), 1) if line.strip()}
    fences = [number for number, line in lines.items() if line.lstrip().startswith("```")]
    inside = {n for first, last in zip(fences[::2], fences[1::2]) for n in range(first, last + 1)}
    outside = {number: line for number, line in lines.items() if number not in inside}
    is_code = inside and not any(map(_BRANCH.fullmatch, lines.values()))
    if is_code and _outline_kind(list(outside.values())):
        return outside, fences[::2]
    return lines, []


def _require_parent_numbers(items: dict[int, Item], lines: dict[int, str]) -> None:
    """Refuse a numbered outline in which a heading such as 2.1 does not come under 2."""
    above: list[str] = []
    for number in items:
        if found := _NUMBERED.fullmatch(lines[number]):
            *stem, _ = parts = found[1].split(".")
            if above[: len(stem)] != stem:
                raise FormatError(
                    f"On line {number}, {found[1]} does not follow {'.'.join(stem)}. "
                    "Add that heading, or put the lines in order."
                )
            above = parts


def _indent(line: str) -> int:
    return len(line[: len(line) - len(line.lstrip())].expandtabs(4))


def _without_markup(text: str) -> str:
    text = re.sub(r"\[([^\[\]]*)\]\([^()]*\)", r"\1", text)
    return re.sub(r"(\*\*|`)([^*`]+)\1", r"\2", text).strip()
