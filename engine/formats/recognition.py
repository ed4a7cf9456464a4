"""Which format a text is in. Its content decides, and the suffix only helps with a damaged file."""

from __future__ import annotations

import re
from itertools import islice

from ..base.errors import FormatError, quoted
from .readers import swc

SUFFIXES = {
    "newick": (".nwk", ".newick", ".nhx", ".tre", ".tree", ".treefile", ".dnd", ".ph", ".nw"),
    "nexus": (".nex", ".nexus", ".nxs", ".trees"),
    "swc": (".swc",),
    "graphml": (".graphml", ".xml"),
    "gml": (".gml",),
    "gexf": (".gexf",),
    "dot": (".dot", ".gv"),
    "json": (".json", ".jsonl", ".cyjs"),
    "table": (".csv", ".tsv", ".tab", ".txt", ".edges", ".edgelist"),
}

_HEAD = 1 << 16
_MOST_TITLE_LINES = 8
_NAME = r'(?:"[^"]{0,500}"|[\w.]+)'
# How each format's first line starts, and how a file ends if a title stands above that line.
_OPENINGS = {
    "nexus": (r"#\s?nexus|begin\s+\w+\s*;", ""),
    "xml": (r"<[?!a-z]", ">"),
    "dot": (rf"(?:strict\s+)?(?:di)?graph\b\s*(?:{_NAME}\s*)?(?:\{{|/[/*])", ""),
    "gml": (r'(?:(?:creator|version)\s+(?:"[^"]{0,500}"|\S+)\s+){0,2}graph\s*\[', ""),
    "json": (r'\{|\[\s*(?:[{\["]|\]\s*$)', "}]"),
    "newick": (r"\(|\[[^\]]{0,2000}\]\s*[(\[]", ";"),
}
_COMMENTS = re.compile(
    r"(?:\s+|/\*.*?\*/|//[^\n]*|#(?!\s?nexus)[^\n]*)*", re.DOTALL | re.IGNORECASE
)


def recognise(text: str, suffix: str, notes: list[str]) -> tuple[str, str]:
    """The format, and the text with anything above its start blanked out."""
    start, ending = _after_comments(text, 0), text.rstrip()[-1:]
    if start == len(text):
        raise FormatError(
            "There is no tree in this file: it is empty. Check that it is the right one."
        )
    first = start
    for _ in range(_MOST_TITLE_LINES):
        for name, (opening, endings) in _OPENINGS.items():
            if re.match(opening, text[start : start + _HEAD], re.IGNORECASE) and (
                start == first or not endings or ending in endings
            ):
                if start > first:
                    notes.append(
                        f"Skipped the text above the tree: {quoted(text[first:start].strip())}."
                    )
                body = re.sub(r"[^\n]", " ", text[:start]) + text[start:]
                return (_xml_format(body) if name == "xml" else name), body
        start = _after_comments(text, text.find("\n", start) % (len(text) + 1))

    if _looks_like_swc(text, suffix):
        return "swc", text
    if "\n" not in text[first:].strip():  # too short for a table: a lone leaf, or damaged
        by_suffix = next((name for name, known in SUFFIXES.items() if suffix in known), "table")
        return ("newick" if ending == ";" else by_suffix), text
    return "table", text


def _after_comments(text: str, position: int) -> int:
    found = _COMMENTS.match(text, position)
    return found.end() if found else position


def _xml_format(text: str) -> str:
    root = re.search(r"<(?:\w+:)?(graphml|gexf)[\s>]", text, re.IGNORECASE)
    if not root:
        raise FormatError("This XML is neither GraphML nor GEXF. Export it as one, or as Newick.")
    return root[1].lower()


def _looks_like_swc(text: str, suffix: str) -> bool:
    """Rows of at least seven numbers, unless a header says that they mean something else."""
    rows = [fields for _, fields in islice(swc.rows(text), 12)]
    titles = [fields for fields in rows if not swc.is_point(fields, 3)]
    header = next((fields for fields in titles if "x" in map(str.lower, fields)), None)
    if header and [field.lower() for field in header[2:5]] != ["x", "y", "z"]:
        return False
    if suffix in SUFFIXES["swc"]:
        return any(len(fields) >= 5 and swc.is_point(fields, 3) for fields in rows)
    points = [fields for fields in rows if swc.is_point(fields)]
    return (
        bool(points)
        and not titles
        and len(points) == len(rows)
        and all(len(p) == 7 for p in points)
    )
