"""Which format a text is in. Each must show its evidence. The suffix helps only with damage."""

import re

from ..base.errors import FormatError, quoted
from .foreign import foreign_xml, refuse_foreign_text
from .outlines import is_outline
from .readers.swc import is_swc

SUFFIXES = {
    "newick": (".nwk", ".newick", ".nhx", ".tre", ".tree", ".treefile", ".dnd", ".ph", ".nw"),
    "nexus": (".nex", ".nexus", ".nxs", ".trees"),
    "swc": (".swc", ".eswc"),
    "graphml": (".graphml", ".xml"),
    "gml": (".gml",),
    "gexf": (".gexf",),
    "dot": (".dot", ".gv"),
    "json": (".json", ".jsonl", ".cyjs", ".jplace"),
    "table": (".csv", ".tsv", ".tab", ".txt", ".edges", ".edgelist"),
    "phyloxml": (".phyloxml",),
    "nexml": (".nexml",),
    "opml": (".opml",),
    "outline": (".md",),
    "xlsx": (".xlsx",),
}

_HEAD = 1 << 16
_MOST_TITLE_LINES = 8
_XML = ("graphml", "gexf", "phyloxml", "nexml", "opml")
_NAME = r'(?:"[^"]{0,500}"|<[^<>]{0,500}>|[-\w.\x80-\U0010ffff]+)'
_NEXUS = r"#\s?nexus(?=\s*(?:\n|\[|begin\b|$))"
# How each format's first line starts, and how a file ends if a title stands above that line.
_OPENINGS = {
    "nexus": (rf"(?:\[[^\]]*\]\s*)*(?:{_NEXUS}|begin\s+\w+\s*;)", ""),
    "xml": (rf"<(?:\?xml|!--|!doctype|(?:\w+:)?(?:{'|'.join(_XML)})[\s>])", ">"),
    "dot": (rf"(?:strict\s+)?(?:di)?graph\b\s*(?:{_NAME}\s*)?(?:\{{|/[/*])", ""),
    "gml": (r'(?:(?:creator|version)\s+(?:"[^"]{0,500}"|\S+)\s+){0,2}graph\s*\[', ""),
    "json": (r'\{|\[\s*(?:[{\["]|\]\s*$|(?:null|-?[\d.]+)\s*,[-\d\s,.nul]*(?:\]\s*)?$)', "}]"),
    "newick": (r"\(|\[[^\]]*\]\s*[(\[]", ";"),
}
_COMMENTS = re.compile(rf"(?:\s+|/\*.*?\*/|//[^\n]*|(?!{_NEXUS})#[^\n]*)*", re.DOTALL | re.I)


def recognise(text: str, suffix: str, notes: list[str]) -> tuple[str, str]:
    """Tell a text's format, and return it with the text, in which any title is blanked out.

    What is called a table here must still show, in its headers or content, that it holds a tree.
    """
    refuse_foreign_text(text[:_HEAD].lstrip())
    if fenced := re.fullmatch(r"\s*```\w*(\n.*\n)```\s*", text, re.DOTALL):  # pasted from a chat
        text = fenced[1]
    first, ending = _after_comments(text, 0), text.rstrip()[-1:]
    start = first
    for _ in range(_MOST_TITLE_LINES):
        for name, (opening, endings) in _OPENINGS.items():
            is_possible = start == first or not endings or ending in endings
            if is_possible and re.match(opening, text[start : start + _HEAD], re.IGNORECASE):
                if start > first:
                    title = quoted(text[first:start].strip())
                    notes.append(f"Skipped the text above the tree: {title}.")
                body = re.sub(r"[^\n]", " ", text[:start]) + text[start:]
                return (_xml_format(body) if name == "xml" else name), body
        start = _after_comments(text, text.find("\n", start) % (len(text) + 1))

    if re.fullmatch(r"<[^<>]*/>\s*|<([\w:]+)[\s>].*</\1>\s*", text[first:], re.DOTALL):
        return _xml_format(text), text
    if is_swc(text, suffix in SUFFIXES["swc"]):
        return "swc", text
    if is_outline(text[:_HEAD]):
        return "outline", text
    if first == len(text):
        raise FormatError(
            "There is no tree in this file: it is empty. Check that it is the right one."
        )
    if "\n" not in text[first:].strip():  # too short for a table: a lone leaf, or damaged
        by_suffix = next((name for name, known in SUFFIXES.items() if suffix in known), "table")
        return ("newick" if ending == ";" else by_suffix.replace("xlsx", "table")), text
    return "table", text


def _after_comments(text: str, position: int) -> int:
    found = _COMMENTS.match(text, position)
    return found.end() if found else position


def _xml_format(text: str) -> str:
    if known := re.search(rf"<(?:\w+:)?({'|'.join(_XML)})[\s>]", text, re.IGNORECASE):
        return known[1].lower()
    root = re.search(r"<(?:\w+:)?(\w+)", text)
    raise foreign_xml(root[1].lower() if root else "")
