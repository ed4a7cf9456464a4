"""The tokens of Graphviz's DOT language, and the plain text of its labels."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from ...base.errors import quoted
from ..text.decoding import end_of_brackets, syntax_error

ID, END = "id", "end of file"
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_TOKEN = re.compile(
    r"""(?P<skip> \s+ | //[^\n]* | /\*.*?\*/ | \#[^\n]* )
      | (?P<mark> -> | -- | [{}\[\];,:=+] )
      | (?P<word> -?(?:\.\d+|\d+\.\d*) | -\d+ | [\w\x80-\U0010ffff]+ )
      | "(?P<string> [^"\\]* (?:\\.[^"\\]*)* )"
    """,
    re.VERBOSE | re.DOTALL,
)
_ANGLE = re.compile("[<>]")


class Token(NamedTuple):
    kind: str  # ID, END, or the keyword or punctuation mark itself
    text: str
    start: int
    is_html: bool = False


def tokens(text: str) -> Iterator[Token]:
    position = 0
    while position < len(text):
        start = position
        if found := _TOKEN.match(text, start):
            word, position = found[0], found.end()
            if found.lastgroup == "string":
                content = re.sub(r"\\(.)", _unescape, found["string"], flags=re.DOTALL)
                yield Token(ID, content, start)
            elif found.lastgroup == "mark" or word.lower() in _KEYWORDS:
                yield Token(word.lower(), word, start)
            elif found.lastgroup == "word":
                yield Token(ID, word, start)
        elif text[start] == "<":
            complaint = "an HTML label never ends. Add the closing '>'"
            position = end_of_brackets(text, start, _ANGLE, complaint)
            yield Token(ID, text[start + 1 : position - 1], start, is_html=True)
        elif text.startswith(('"', "/*"), start):
            raise syntax_error(text, start, "a string or comment never ends. Close it")
        else:
            complaint = f"{quoted(text[start])} is out of place. Quote the name"
            raise syntax_error(text, start, complaint)
    while True:
        yield Token(END, END, len(text))


def plain_label(label: Token, name: str, shape: str) -> str:
    if label.is_html:
        words = re.sub(r"(?i)<(?:br|/tr)\b[^<>]*>", "\n", " ".join(label.text.split()))
        words = re.sub(r"(?i)<(sub|sup)>([-+\d]+)</\1>", _as_sub_or_superscript, words)
        words = re.sub(r"(?i)</?(?:[biuos]|sub|sup|font)\b[^<>]*>", "", words)  # within a word too
        words = html.unescape(re.sub(r"<[^<>]*>", " ", re.sub(r"&#\d{9,}", "", words)))
    else:
        words = label.text
        if shape.lower() in ("record", "mrecord"):  # drop the fields' borders and ports
            words = re.sub(r"(?<!\\)(?:<[^<>]*>|[{}|])", " ", words)
        special = {"N": name, "n": "\n", "l": "\n", "r": "\n", "G": ""}
        words = re.sub(r"\\(.)", lambda escape: special.get(escape[1], escape[1]), words)
        words = re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), words)
    return "\n".join(filter(None, (" ".join(line.split()) for line in words.split("\n"))))


def _as_sub_or_superscript(tagged: re.Match[str]) -> str:
    forms = "₀₁₂₃₄₅₆₇₈₉₊₋" if tagged[1].lower() == "sub" else "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
    return tagged[2].translate(str.maketrans("0123456789+-", forms))


def _unescape(escape: re.Match[str]) -> str:
    """Undo the escape of a quote or a line break. Labels have further escapes, which stay."""
    return {'"': '"', "\n": ""}.get(escape[1], escape[0])
