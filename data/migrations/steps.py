"""Every migration, oldest first."""

from collections.abc import Iterator
from importlib.resources import files
from typing import TYPE_CHECKING

from shoka.data.migrations.staleness import renew_triggers
from shoka.data.store.formats import Migration

if TYPE_CHECKING:
    from sqlite_utils import Database


def _run_script(db: "Database", name: str) -> None:
    db.executescript(files(__package__).joinpath(name).read_text("utf-8"))


def _to_format_1(db: "Database") -> None:
    _run_script(db, "format_1.sql")


def _to_format_2(db: "Database") -> Iterator[tuple[int, int]]:
    from shoka.data.migrations.format_2 import to_format_2

    _run_script(db, "format_2.sql")
    yield from to_format_2(db.conn)


def _to_format_3(db: "Database") -> Iterator[tuple[int, int]]:
    from shoka.data.migrations.format_3 import to_format_3

    _run_script(db, "format_3.sql")
    yield from to_format_3(db.conn)


def _to_format_4(db: "Database") -> None:
    _run_script(db, "format_4.sql")


def _to_format_5(db: "Database") -> None:
    _run_script(db, "format_5.sql")
    renew_triggers(db.conn)


MIGRATIONS: tuple[Migration, ...] = (_to_format_1, _to_format_2, _to_format_3, _to_format_4, _to_format_5)
