"""Filling a library that nobody has open yet, past the journal and with its indexes made once at the end."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from shoka.data.store.connection import file_errors
from shoka.data.store.store import Store, stored


@contextmanager
def loading_in_bulk(store: Store) -> Iterator[None]:
    db = store.db
    derived = store.rows(
        "SELECT type, name, sql FROM sqlite_master WHERE type IN ('index', 'trigger') AND sql != ''"
    )
    with file_errors():
        db.executescript("PRAGMA journal_mode = OFF; PRAGMA foreign_keys = OFF; PRAGMA cache_size = -500000")
        for kind, name, _sql in derived:
            db.execute(f"DROP {kind} {name}")
        yield
        for _kind, _name, sql in derived:
            db.execute(sql)
        for command in ("rebuild", "optimize"):
            db.execute("INSERT INTO record_index (record_index) VALUES (?)", [command])
        db.executescript("PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON")


def insert_many(store: Store, table: str, rows: Sequence[Mapping[str, object]]) -> None:
    """All the rows name the same columns in the same order."""
    sql = f"INSERT INTO {table} ({', '.join(rows[0])}) VALUES ({', '.join('?' * len(rows[0]))})"
    store.db.executemany(sql, (stored(row.values()) for row in rows))
