"""Reading and writing whole files, with errors for users and no half-written results."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from .arguments import require_type
from .errors import FormatError, InputError
from .scratch import Scratch

FilePath = str | os.PathLike[str]


def as_path(path: FilePath) -> Path:
    """Check the argument that names a file to write."""
    require_type(str | os.PathLike, path=path)
    if "\0" in str(path) or not Path(path).name:
        raise InputError(f"Cannot write {str(path)!r}. Give the name of a file.")
    return Path(path)


def read_bytes(path: FilePath, limit: int) -> bytes:
    require_type(str | os.PathLike | bytes, path=path)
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


def contents_of(file: FilePath | IO[Any], limit: int) -> tuple[str, bytes | str]:
    """The name of a path or an open file, and what it holds. An open one is left open."""
    if not hasattr(file, "read"):
        if not isinstance(file, str | bytes | os.PathLike):
            kind = type(file).__name__
            raise InputError(f"A {kind} is no file. Give a path, or use from_object.")
        return str(file), read_bytes(file, limit)
    name = getattr(file, "name", None)
    name = name if isinstance(name, str) else "The open file"
    try:
        data = file.read(limit + 1)
    except (OSError, ValueError, EOFError) as error:
        raise FormatError(f"{name} cannot be read: {_reason(error)}. Open it with 'rb'.") from None
    if len(data) > limit:
        raise FormatError(f"{name} is larger than the limit of {limit >> 20:,} MB. Use a part.")
    return name, data


@contextmanager
def naming_file_in_errors(path: FilePath) -> Iterator[None]:
    """Put the file's name in front of the message of any InputError that is raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise


@contextmanager
def replacing(path: FilePath, others: Iterable[FilePath] = ()) -> Iterator[Path]:
    """Give a scratch path to write to, which replaces `path` only if all goes well.

    Any `others` are written beside the scratch path, under their final names, and appear with it.
    As with writing in place, a symbolic link is followed, and a file keeps its permissions.

    >>> with engine.replacing("notes.txt") as scratch:
    ...     _ = scratch.write_text("all or nothing")
    """
    require_type(Iterable, others=others)
    targets = {name: Path(os.path.realpath(as_path(name))) for name in (path, *others)}
    current = path
    try:
        for current, target in targets.items():  # noqa: B007
            if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
                raise PermissionError("it is write-protected, or not a plain file")
        # Beside the target, from where a rename is atomic. An existing file may be private, but on
        # Windows the new one would take the folder's owner-only access along.
        parent_folder, current = targets[path].parent, path
        is_private = targets[path].exists() and os.name == "posix"
        with Scratch(parent_folder, private=is_private) as folder:
            yield folder / Path(path).name
            for current, target in targets.items():
                scratch = folder / Path(current).name
                if target.exists():
                    _copy_permissions(target, scratch)
                (os.replace if target.parent == parent_folder else shutil.move)(scratch, target)
    except OSError as error:
        raise InputError(
            f"Cannot write {current}: {_reason(error)}. Choose a file in a folder you can write to."
        ) from None


def _copy_permissions(old: Path, new: Path) -> None:
    with suppress(OSError):  # not every file system has modes, and only root gives files away
        shutil.copymode(old, new)
        if hasattr(os, "chown"):
            os.chown(new, old.stat().st_uid, old.stat().st_gid)


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower().rstrip(".")
