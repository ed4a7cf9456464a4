"""The one place where bytes become text."""

import codecs
import re
from typing import NamedTuple

from ...base.errors import FormatError, InputError, quoted

_BYTE_ORDER_MARKS = (  # UTF-32 first: its little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}?encoding\s*=\s*["']([\w.-]+)""")
_STRAY = re.compile("[\udc80-\udcff]")
_REMEDY = "Save it as UTF-8, or name its encoding with the encoding option (--encoding)."


class Decoded(NamedTuple):
    text: str  # with "\n" for every kind of line end
    notes: tuple[str, ...]


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    text, notes = (_decode_strictly(data, known), ()) if known else _decode_by_guess(data)
    if "\0" in text:
        raise FormatError("This is not a text file. Give a tree in one of the text formats.")
    text = text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = re.sub(r"\x1b\[[\d;]*m", "", text)  # a terminal's colours, as from `tree -C`
    return Decoded(text.rstrip("\x1a"), notes)  # DOS ends a file with Ctrl-Z


def syntax_error(text: str, position: int, complaint: str) -> FormatError:
    line = text.count("\n", 0, position) + 1
    column = position - text.rfind("\n", 0, position)
    return FormatError(f"On line {line}, column {column}, {complaint}.")


def _unmarked_utf16(data: bytes) -> str | None:
    """The UTF-16 encoding that the zero bytes of the data's punctuation show, or None."""
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) * 10 > len(data[:4096]) and min(even, odd) * 4 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise FormatError(f"Line {line} is not valid {encoding} text. {_REMEDY}") from None
    except (LookupError, ValueError):
        raise InputError(
            f"There is no text encoding {quoted(encoding)}. Use a name such as cp1251."
        ) from None


def _decode_by_guess(data: bytes) -> tuple[str, tuple[str, ...]]:
    """Decode as UTF-8, a declared encoding or Windows-1252, and return the text with notes."""
    # Editors re-save XML without updating its declaration, and other encodings are
    # almost never valid UTF-8 by chance. So UTF-8 goes first.
    try:
        return data.decode("utf-8"), ()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if b"\0" in data:
        return "\0", ()
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _decode_strictly(data, declared[1].decode()), ()
    mixed = data.decode("utf-8", "surrogateescape")
    patched, strays = _STRAY.subn(
        lambda s: bytes([ord(s[0]) & 255]).decode("cp1252", "replace"), mixed
    )
    if len(re.findall("[^\0-\x7f]", mixed)) > 3 * strays:
        return patched, (f"Line {line} has a byte that is not UTF-8. It was read as Windows-1252.",)
    # Western text has its accented letters one or two at a time; other scripts have whole
    # words of them, and nothing in the file says which script.
    runs = re.findall(rb"[\x80-\xff]+", data)
    if sum(map(len, runs)) > 2 * len(runs):
        raise FormatError(f"Line {line} is in a legacy code page that cannot be told. {_REMEDY}")
    note = f"Line {line} is not UTF-8, so the file was read as Windows-1252. If labels look wrong: "
    return data.decode("cp1252", "replace"), (note + _REMEDY[0].lower() + _REMEDY[1:],)


def end_of_brackets(text: str, start: int, brackets: re.Pattern[str], complaint: str) -> int:
    """The position just past the bracket that closes the one at `start`. They may nest."""
    depth = 0
    for bracket in brackets.finditer(text, start):
        depth += 1 if bracket[0] == text[start] else -1
        if depth == 0:
            return bracket.end()
    raise syntax_error(text, start, complaint)
