"""Building the demonstration library by replaying its history through the real operations."""

import os
from datetime import datetime
from pathlib import Path

from shoka.app.demo import acquisitions, binding, control, lending, serials, shelves
from shoka.app.demo.history import History
from shoka.data import FileProblem, Library
from shoka.data.rules.language import Message
from shoka.data.store.backup import BACKUPS_KEPT


def is_demo(path: Path) -> bool:
    try:
        with Library.open(path) as library:
            return library.desks.settings.recall("demo") == "yes"
    except FileProblem:
        return False


def build_demo(path: Path, now: datetime) -> None:
    """Replace any earlier demonstration at `path`. The caller makes sure that nothing else is there."""
    unfinished = path.with_name(f".{path.name}.{os.getpid()}.demo")
    history = History(now)
    try:
        settings = {"name": "Minato Research Library", "member_id": "FA999999"}
        with Library.create(unfinished, clock=history.clock, operator="demo", **settings) as library:
            library.desks.store.db.execute("PRAGMA synchronous = OFF")  # a failed build is thrown away
            with library.desks.store.operation(Message("Changed the settings"), undoable=False):
                library.desks.settings.write("demo", "yes")
                library.desks.settings.write(BACKUPS_KEPT.field.name, "0")
            serials.plan(library.desks, history)
            binding.plan(library.desks, history)
            lending.plan(library.desks, history)
            control.plan(library.desks, history)
            acquisitions.plan(library.desks, history)
            shelves.plan(library.desks, history)
            history.replay()
        for suffix in ("-wal", "-shm"):
            Path(f"{path}{suffix}").unlink(missing_ok=True)
        unfinished.replace(path)
    finally:
        if os.path.lexists(unfinished):
            unfinished.unlink()
