"""JSON text to Python values, however deeply it is nested."""

import json
import re
from typing import Any

from ...base.errors import FormatError
from ..assembly.values import limit_depth
from .decoding import syntax_error

_BLANKS = re.compile(r"\s*")


def parse_json(text: str) -> Any:
    """Parse JSON text to one value, or JSON Lines to the list of its values."""
    try:
        values: list[Any] = []
        position = _skip_blanks(text, 0)
        while position < len(text) or not values:
            try:
                value, position = json.JSONDecoder().raw_decode(text, position)
            except RecursionError:
                value, position = _decode_without_recursion(text, position)
            values.append(value)
            position = _skip_blanks(text, position)
    except json.JSONDecodeError as error:
        complaint = f"the JSON is not valid: {error.msg.removesuffix(' at')}. Correct it there"
        raise syntax_error(text, error.pos, complaint) from None
    except FormatError:
        raise
    except ValueError:
        raise FormatError("A number in it has thousands of digits. Shorten it.") from None
    return values[0] if len(values) == 1 else values


def _skip_blanks(text: str, position: int) -> int:
    blanks = _BLANKS.match(text, position)
    return blanks.end() if blanks else position


def _decode_without_recursion(text: str, position: int) -> tuple[Any, int]:
    """Decode the JSON value at `position`, however deep, and return it with its end."""
    decoder = json.JSONDecoder()
    result: list[Any] = []
    containers: list[Any] = [result]

    def expect(symbol: str, at: int) -> int:
        if not text.startswith(symbol, at):
            raise json.JSONDecodeError(f"Expecting {symbol!r}", text, at)
        return _skip_blanks(text, at + 1)

    while True:
        container = containers[-1]
        if container is result and result:
            return result[0], position
        position = _skip_blanks(text, position)
        if container is not result:
            if text.startswith("]" if isinstance(container, list) else "}", position):
                containers.pop()
                position += 1
                continue
            if container:
                position = expect(",", position)
        if isinstance(container, dict):
            expect('"', position)
            key, position = decoder.raw_decode(text, position)
            position = expect(":", _skip_blanks(text, position))
        value: Any
        if text.startswith(("[", "{"), position):
            value = [] if text[position] == "[" else {}
            containers.append(value)
            limit_depth(len(containers))
            position += 1
        else:
            value, position = decoder.raw_decode(text, position)
        if isinstance(container, dict):
            container[key] = value
        else:
            container.append(value)
