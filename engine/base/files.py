"""Reading and writing whole files, with errors for users and no half-written results."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import FormatError, InputError

FilePath = str | os.PathLike[str]


def read_bytes(path: FilePath, limit: int) -> bytes:
    try:
        with open(path, "rb") as file:
            too_big = os.fstat(file.fileno()).st_size > limit
            data = b"" if too_big else file.read(limit + 1)  # a pipe tells no size
    except (OSError, ValueError) as error:
        raise FormatError(f"Cannot read {path}: {_reason(error)}. Check the path.") from None
    if too_big or len(data) > limit:
        raise FormatError(
            f"{path} is larger than the limit of {limit >> 20:,} MB. Save one tree to its own file."
        )
    return data


@contextmanager
def about(path: FilePath) -> Iterator[None]:
    """Put the file's name in front of any complaint about its content."""
    try:
        yield
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Give a scratch path to write to, which replaces `path` only if all goes well."""
    target = Path(path)
    with staging(target) as folder:
        yield folder / target.name
        os.replace(folder / target.name, target)


@contextmanager
def staging(target: Path) -> Iterator[Path]:
    """A temporary folder beside `target`, from where a rename is atomic."""
    try:
        folder = tempfile.mkdtemp(prefix=".polemorph-", dir=target.absolute().parent)
        try:
            yield Path(folder)
        finally:
            shutil.rmtree(folder, ignore_errors=True)
    except OSError as error:
        raise InputError(
            f"Cannot write {target}: {_reason(error)}. Choose a file in a folder you can write to."
        ) from None


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
