"""A copy of the library, taken while it is in use."""

import shutil
import sqlite3
from contextlib import closing
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from shoka.data.rules.errors import FileProblem, Refused
from shoka.data.rules.language import Message, _
from shoka.data.store.connection import file_errors
from shoka.data.store.files import replacing
from shoka.data.store.settings import Settings
from shoka.data.store.store import Store, read_day

_LAST_BACKUP = "last_backup"


def last_backup(store: Store) -> date | None:
    return read_day(Settings(store).recall(_LAST_BACKUP))


def back_up(store: Store, path: Path) -> None:
    """The copy is checked before it replaces anything."""
    own = store.rows("PRAGMA database_list")[0]["file"]
    if str(path.resolve()) in (own, f"{own}-wal", f"{own}-shm"):
        raise Refused(_("That is the library itself. Choose another file."))
    with TemporaryDirectory() as folder, file_errors():
        with closing(sqlite3.connect(Path(folder, "copy"))) as copy:
            store.db.conn.backup(copy)
            if copy.execute("PRAGMA integrity_check").fetchone()[0] != "ok":
                raise FileProblem(_("The library is damaged, so no earlier backup was replaced."))
        with Path(folder, "copy").open("rb") as source, replacing(path) as stream:
            shutil.copyfileobj(source, stream)
    with store.operation(Message("Made a backup"), undoable=False):
        Settings(store).write(_LAST_BACKUP, str(store.today))
