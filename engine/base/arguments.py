"""Checks of what a program passes to a public function, as the command line has for its options."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from numbers import Real
from os import PathLike
from typing import Any, get_args

import numpy as np

from .errors import InputError

_WORDS = {str: "text", Real: "number", PathLike: "path", Callable: "function", Mapping: "dict"}
_WORDS |= dict.fromkeys((Iterable, Collection, Sequence), "list")


def require_type(kind: Any, **arguments: object) -> None:
    """Refuse any of these arguments that is not of this class, or union of classes."""
    for name, value in arguments.items():
        if not isinstance(value, kind):
            kinds = [one for one in get_args(kind) or [kind] if one is not type(None)]
            words = " or ".join(f"a {_WORDS.get(one, one.__name__)}" for one in kinds)
            raise _refusal(name, words, value)


def require_switch(**arguments: object) -> None:
    """Refuse what is no yes or no, as a text such as "no" would count as yes."""
    for name, value in arguments.items():
        if not (isinstance(value, int | np.bool_ | np.integer | None) and value in (0, 1, None)):
            raise _refusal(name, "True or False", value)


def require_number(name: str, value: Any, least: float, most: float) -> None:
    if not (_is_number(value) and least <= value <= most):
        raise _refusal(name, f"a number from {least:g} to {most:g}", value)


def whole_number(name: str, value: Any, least: float = -math.inf, most: float = math.inf) -> int:
    if not (_is_number(value) and abs(value) < math.inf and least <= value == int(value) <= most):
        limits = f" from {least:,} to {most:,}" if most < math.inf else ""
        raise _refusal(name, f"a whole number{limits}", value)
    return int(value)


def whole_pair(name: str, value: Any, *limits: int) -> tuple[int, int]:
    """Check a size or a range of frames."""
    if not (isinstance(value, tuple | list | np.ndarray) and len(value) == 2):
        raise _refusal(name, "a pair of whole numbers", value)
    return whole_number(name, value[0], *limits), whole_number(name, value[1], *limits)


def numbers(name: str, value: Any, *shape: int | None) -> Any:
    """Give finite numbers as an array of this shape, in which None is any length."""
    try:
        array = np.asarray(value)
        fits = all(wanted in (None, size) for wanted, size in zip(shape, array.shape, strict=True))
        if fits and np.isfinite(array).all():
            return array
    except (TypeError, ValueError):
        pass
    sizes = " by ".join(str(size or "n") for size in shape)
    raise _refusal(name, f"an array of {sizes} finite numbers", value)


def _is_number(value: object) -> bool:
    return value is not True and isinstance(value, Real)


def _refusal(name: str, wanted: str, value: object) -> InputError:
    is_short = isinstance(value, str | Real | None)
    given = f"{value!r:.60}" if is_short else f"this {type(value).__name__}"
    return InputError(f"The argument {name} must be {wanted}, not {given}.", options=[name])
