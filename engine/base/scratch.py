"""Scratch folders that do not outlive their process for long, however that ends.

The owner holds a lock on a file in each. The system releases it even if the owner is killed, so
any other process can tell that the folder is abandoned.
"""

import os
import platform
import secrets
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import IO

from .arguments import require_switch, require_type

_PREFIX, _DIGITS = ".polemorph-", 12
_in_use: set[Path] = set()


class Scratch:
    """A context manager that gives an empty folder, and removes it afterwards.

    It lies in `parent`, or else in the temporary folder. If `private`, only this user can open it.
    Entering first removes what killed processes have left there.

    >>> with engine.Scratch() as folder:
    ...     list(folder.iterdir())
    []
    """

    def __init__(self, parent: Path | None = None, *, private: bool = True) -> None:
        require_type(str | os.PathLike | None, parent=parent)
        require_switch(private=private)
        name = _PREFIX + secrets.token_hex(_DIGITS // 2)
        self._root = Path(parent or tempfile.gettempdir(), name).absolute()
        self._mode = 0o700 if private else 0o777

    def __enter__(self) -> Path:
        with suppress(OSError):
            for root in self._root.parent.glob(_PREFIX + "[0-9a-f]" * _DIGITS):
                if root not in _in_use and _is_abandoned(root):
                    _remove(root)
        _in_use.add(self._root)
        try:
            self._root.mkdir(self._mode)
            (self._root / "files").mkdir()
            self._owner = (self._root / "owner").open("wb", buffering=0)
        except BaseException:
            _remove(self._root)
            raise
        # Locks may not reach other machines. Without a name in it, it never counts as abandoned.
        with suppress(OSError):
            _lock(self._owner)
            self._owner.write(_machine_name())
        return self._root / "files"

    def __exit__(self, *_: object) -> None:
        self._owner.close()
        _remove(self._root)

    @staticmethod
    def remove_all() -> None:
        """Remove all scratch folders of this process, which is about to end without unwinding."""
        for root in list(_in_use):
            _remove(root)

    @staticmethod
    def exit_if_abandoned(folder: Path) -> None:
        """Remove another process's scratch `folder` and end this process, if that one is gone."""
        if not folder.exists() or _is_abandoned(folder.parent):
            _remove(folder.parent)
            os._exit(1)


def _machine_name() -> bytes:
    return f"on {platform.node()}".encode(errors="replace")


def _lock(file: IO[bytes]) -> None:
    """Lock an open file, or raise OSError if another process has locked it."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _is_abandoned(root: Path) -> bool:
    with suppress(OSError), (root / "owner").open("r+b", buffering=0) as file:
        _lock(file)
        return file.read(1000) == _machine_name()
    return False


def _remove(root: Path) -> None:
    """Delete a scratch folder, with any files that are named after it and had to lie beside it."""
    if root.name.startswith(_PREFIX):
        shutil.rmtree(root, ignore_errors=True)
        with suppress(OSError):
            for file in root.parent.glob(f"{root.name}.*"):
                file.unlink()
    _in_use.discard(root)
