"""Opening and creating a library file, and bringing it up to the current format."""

import os
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sqlite_utils import Database

from shoka.data.rules.errors import FileProblem
from shoka.data.rules.language import _

APPLICATION_ID = 0x53484B41  # "SHKA"
_WAIT_SECONDS = 10

# Migration n takes a library from format n to n + 1, so their count is the current format version.
Migration = Callable[[Database], None]


@contextmanager
def file_errors() -> Iterator[None]:
    """Turn SQLite's complaints about the file into ours. A fault in a query stays what it is."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        reasons = {
            sqlite3.SQLITE_BUSY: _(
                "Another desk is holding the library file. Nothing was changed; try again."
            ),
            sqlite3.SQLITE_FULL: _("The disk is full. Nothing was changed."),
            sqlite3.SQLITE_READONLY: _("The library file or its folder is read-only."),
            sqlite3.SQLITE_CANTOPEN: _("The library file cannot be opened. Check its permissions."),
            sqlite3.SQLITE_IOERR: _("The library file cannot be read or written. Check the disk."),
            sqlite3.SQLITE_CORRUPT: _("The library file is damaged."),
            sqlite3.SQLITE_NOTADB: _("The library file is damaged."),
        }
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code not in reasons:
            raise
        raise FileProblem(reasons[code]) from error


@contextmanager
def transaction(db: Database) -> Iterator[None]:
    """Take the write lock at once: a deferred transaction fails outright if another desk wrote meanwhile."""
    with file_errors():
        if db.conn.in_transaction:
            with db.atomic():
                yield
            return
        db.execute("BEGIN IMMEDIATE")
        try:
            yield
            db.commit()
        finally:
            db.rollback()


def create_database(path: Path, migrations: Sequence[Migration], fill: Callable[[Database], None]) -> None:
    """The file is built under another name, so that a failure leaves no half-made library."""
    if path.exists():
        raise FileProblem(_("{path} already exists.", path=path))
    unfinished = path.with_name(f".{path.name}.{os.getpid()}.new")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished.touch(mode=0o660, exist_ok=False)
        with file_errors(), _connect(unfinished) as db:
            db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            _migrate(db, migrations)
            fill(db)
            db.enable_wal()
        unfinished.rename(path)
    except OSError as error:
        raise FileProblem(
            _("{path} cannot be written: {reason}.", path=path, reason=error.strerror)
        ) from None
    finally:
        if os.path.lexists(unfinished):
            unfinished.unlink()


def open_database(path: Path, migrations: Sequence[Migration]) -> Database:
    _check_header(path)
    with file_errors():
        db = _connect(path)
        try:
            if _version(db) > len(migrations):
                raise FileProblem(_("{path} is from a newer Shoka. Upgrade Shoka to open it.", path=path))
            if _version(db) < len(migrations):
                _migrate(db, migrations)
        except BaseException:
            db.close()
            raise
    return db


def _check_header(path: Path) -> None:
    """Read-only and immutable, because opening someone else's database in earnest can change it.

    Reading the header as a plain file will not do: closing it would drop this process's locks on the file.
    """
    if not path.exists():
        raise FileProblem(_("There is no library at {path}. Make one with 'shoka init'.", path=path))
    if not os.access(path, os.R_OK):
        raise FileProblem(_("The library file cannot be opened. Check its permissions."))
    try:
        with Database(sqlite3.connect(f"{path.absolute().as_uri()}?immutable=1", uri=True)) as db:
            db.execute("PRAGMA writable_schema = ON")  # tolerate a checkpoint that is under way
            ours = db.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID
    except sqlite3.DatabaseError:
        ours = False
    if not ours:
        raise FileProblem(_("{path} is not a Shoka library.", path=path))


def _connect(path: Path) -> Database:
    uri = f"{path.absolute().as_uri()}?mode=rw"
    connection = sqlite3.connect(
        uri, uri=True, timeout=_WAIT_SECONDS, isolation_level=None, cached_statements=512
    )
    connection.row_factory = sqlite3.Row
    db = Database(connection, execute_plugins=False)
    db.execute("PRAGMA foreign_keys = ON")
    db.execute("PRAGMA synchronous = FULL")
    return db


def _version(db: Database) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def _migrate(db: Database, migrations: Sequence[Migration]) -> None:
    with transaction(db):
        for migration in migrations[_version(db) :]:
            migration(db)
        db.execute(f"PRAGMA user_version = {len(migrations)}")
