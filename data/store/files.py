"""Writing a file so that its final name never holds half of it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from shoka.data.rules.errors import FileProblem
from shoka.data.rules.language import _


@contextmanager
def replacing(path: Path, make_folder: bool = False) -> Iterator[BinaryIO]:
    try:
        if make_folder:
            path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            with path.open("wb") as stream:
                yield stream
            return
        with _swapped_in(path.resolve()) as stream:
            yield stream
    except OSError as error:
        raise FileProblem(
            _("{path} cannot be written: {reason}.", path=path, reason=error.strerror)
        ) from None


@contextmanager
def _swapped_in(path: Path) -> Iterator[BinaryIO]:
    if any(path.with_name(path.name + suffix).exists() for suffix in ("-wal", "-shm")) or _is_database(path):
        raise FileProblem(_("{path} is a database, and will not be written over.", path=path))
    unfinished = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with unfinished.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def _is_database(path: Path) -> bool:
    if path.name.endswith(("-wal", "-shm")) and path.with_name(path.name[:-4]).exists():
        return True
    if not path.exists():
        return False
    with path.open("rb") as stream:
        return stream.read(16) == b"SQLite format 3\0"
