"""The words, punctuation and bracketed comments that Newick and NEXUS are made of."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..text.decoding import end_of_brackets, syntax_error

WORD, QUOTED, COMMENT = "word", "quoted", "comment"

# A quote opens only at the start of a word, so "witches'-broom" is one unquoted label.
_NEWICK_TOKEN = re.compile(r"""[(),:;\[\]'"]|[^\s(),:;\[\]]+""")
NEXUS_TOKEN = re.compile(r"""[(),:;=\[\]'"]|[^\s(),:;=\[\]]+""")
_STATEMENT_MARK = re.compile(r"""[;\[]|(?<![^\s(),:;=\]])['"]""")
_BRACKET = re.compile(r"[\[\]]")


class Token(NamedTuple):
    kind: str  # one of the three above, or the punctuation mark itself
    text: str
    start: int
    stop: int


def tokens(
    text: str, start: int, stop: int, pattern: re.Pattern[str] = _NEWICK_TOKEN
) -> Iterator[Token]:
    while found := pattern.search(text, start, stop):
        word, (first, start) = found[0], found.span()
        if word == "[":
            start = _end_of_comment(text, first)
            yield Token(COMMENT, text[first + 1 : start - 1], first, start)
        elif word in ("'", '"'):
            start = _end_of_quote(text, first)
            yield Token(QUOTED, text[first + 1 : start - 1].replace(2 * word, word), first, start)
        else:
            yield Token(word if len(word) == 1 and word in "(),:;=]" else WORD, word, first, start)


def statements(text: str) -> Iterator[tuple[int, int]]:
    """The spans between semicolons, found without reading the words in them."""
    start = position = 0
    while found := _STATEMENT_MARK.search(text, position):
        if found[0] == ";":
            yield start, found.start()
            start = position = found.end()
        else:
            position = (_end_of_comment if found[0] == "[" else _end_of_quote)(text, found.start())
    yield start, len(text)


def _end_of_comment(text: str, start: int) -> int:
    complaint = "a comment opens but never closes. Add the missing ']'"
    return end_of_brackets(text, start, _BRACKET, complaint)


def _end_of_quote(text: str, start: int) -> int:
    quote, position = text[start], start + 1
    while position := text.find(quote, position) + 1:
        if not text.startswith(quote, position):
            return position
        position += 1  # a doubled quote stands for itself
    raise syntax_error(text, start, "a quoted label never ends. Add the closing quote")
