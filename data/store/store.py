"""Reading rows, and changing them inside an operation that the journal records."""

import json
import sqlite3
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from sqlite_utils import Database

from shoka.data.rules.errors import Refused
from shoka.data.rules.language import Message, _
from shoka.data.store.connection import file_errors, transaction

Clock = Callable[[], datetime]
Row = sqlite3.Row


@dataclass
class Operation:
    """`summary` is the journal's line for it, and may be reworded until the operation ends."""

    summary: Message
    undoable: bool = True
    id: int = 0


class _Rehearsed(Exception):
    pass


class Store:
    def __init__(self, db: Database, clock: Clock, operator: str) -> None:
        self.db = db
        self.clock = clock
        self.operator = operator
        self.done_here: list[int] = []  # this desk's operations, which its undo key takes back
        self._operation: Operation | None = None
        self._should_stop: Callable[[], bool] = lambda: False

    @property
    def today(self) -> date:
        return self.clock().date()

    def stamp(self) -> tuple[object, ...]:
        """Differs from an earlier stamp if any desk has changed the library, or the day has turned."""
        return self.value("PRAGMA data_version"), self.db.conn.total_changes, self.today

    def watch(self, should_stop: Callable[[], bool]) -> None:
        """Make the next query fail once `should_stop` is true, so that any long job can be cancelled."""
        self._should_stop = should_stop

    @contextmanager
    def unstoppable(self) -> Iterator[None]:
        """For the record of something that has already happened outside the library."""
        should_stop, self._should_stop = self._should_stop, lambda: False
        try:
            yield
        finally:
            self._should_stop = should_stop

    def rows(self, sql: str, *parameters: object) -> list[Row]:
        if self._should_stop():
            raise InterruptedError
        with file_errors():
            return self.db.execute(sql, [_stored(value) for value in parameters]).fetchall()

    def row(self, sql: str, *parameters: object) -> Row | None:
        return next(iter(self.rows(sql, *parameters)), None)

    def value(self, sql: str, *parameters: object) -> Any:
        row = self.row(sql, *parameters)
        return row[0] if row else None

    def column(self, sql: str, *parameters: object) -> list[Any]:
        return [row[0] for row in self.rows(sql, *parameters)]

    def get(self, table: str, row_id: int) -> Row:
        row = self.row(f"SELECT * FROM {table} WHERE id = ?", row_id)
        if row is None:
            raise Refused(_("That entry no longer exists."))
        return row

    @contextmanager
    def operation(self, summary: Message, undoable: bool = True) -> Iterator[Operation]:
        """One transaction and one line of the journal. An operation inside another becomes part of it."""
        operation = Operation(summary, undoable)
        if self._operation:
            with transaction(self.db):
                yield operation
            if not self._operation.summary.template:  # a wrapper with no words of its own takes these
                self._operation.summary = operation.summary
            return
        self._operation = operation
        try:
            with transaction(self.db):
                operation.id = self._write(
                    "INSERT INTO operations (at, operator, template, template_values, undoable)"
                    " VALUES (?, ?, '', '', ?)",
                    self.clock().isoformat(" ", "seconds"),
                    self.operator,
                    undoable,
                )
                yield operation
                changed = self._close(operation)
        finally:
            self._operation = None
        if changed and undoable:
            self.done_here.append(operation.id)

    def _close(self, operation: Operation) -> bool:
        if operation.undoable and not self.row(
            "SELECT 1 FROM changes WHERE operation_id = ? LIMIT 1", operation.id
        ):
            self._write("DELETE FROM operations WHERE id = ?", operation.id)
            return False
        self._write(
            "UPDATE operations SET template = ?, template_values = ? WHERE id = ?",
            operation.summary.template,
            _to_json(operation.summary.values),
            operation.id,
        )
        return True

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """Read the library as of one moment, without holding up other desks."""
        with self.db.atomic():
            yield

    @contextmanager
    def rehearsal(self) -> Iterator[None]:
        """Run the real code, then take it all back."""
        done = list(self.done_here)
        try:
            with transaction(self.db):
                yield
                raise _Rehearsed
        except _Rehearsed:
            pass
        finally:
            self.done_here = done

    def insert(self, table: str, **values: object) -> int:
        row_id = self.insert_unrecorded(table, values)
        self._record(table, row_id, None, {})
        return row_id

    def update(self, table: str, row_id: int, **values: object) -> None:
        row = self.get(table, row_id)
        after = {name: _stored(value) for name, value in values.items() if row[name] != _stored(value)}
        if after:
            self.update_unrecorded(table, row_id, after)
            self._record(table, row_id, {name: row[name] for name in after}, after)

    def save(self, table: str, row_id: int | None, **values: object) -> int:
        """Insert the row, or update it if it has an id."""
        if not row_id:
            return self.insert(table, **values)
        self.update(table, row_id, **values)
        return row_id

    def delete(self, table: str, row_id: int) -> None:
        row = self.get(table, row_id)
        try:
            self._write(f"DELETE FROM {table} WHERE id = ?", row_id)
        except sqlite3.IntegrityError:
            raise Refused(_("It is still in use, so it cannot be deleted.")) from None
        self._record(table, row_id, dict(row), None)

    def delete_where(self, table: str, condition: str, *parameters: object) -> None:
        for row_id in self.column(f"SELECT id FROM {table} WHERE {condition}", *parameters):
            self.delete(table, row_id)

    def references(self) -> list[Row]:
        """Every foreign key, as its child table, its column and its parent table."""
        return self.rows(
            """SELECT tables.name AS child, keys."from" AS column, keys."table" AS parent
               FROM sqlite_master AS tables, pragma_foreign_key_list(tables.name) AS keys
               WHERE tables.type = 'table'"""
        )

    def repoint(self, table: str, old_id: int, new_id: int) -> None:
        """Make everything that points to one row point to another."""
        for child, column, parent in self.references():
            for row_id in (
                self.column(f"SELECT id FROM {child} WHERE {column} = ?", old_id) if parent == table else ()
            ):
                self.update(child, row_id, **{column: new_id})

    def rely_on(self, table: str, row_id: int) -> None:
        """Bar the undoing of earlier changes to a row for as long as this operation stands."""
        self._record(table, row_id, {}, {})

    def insert_unrecorded(self, table: str, values: Mapping[str, object]) -> int:
        marks = ", ".join("?" * len(values))
        return self._write(f"INSERT INTO {table} ({', '.join(values)}) VALUES ({marks})", *values.values())

    def update_unrecorded(self, table: str, row_id: int, values: Mapping[str, object]) -> None:
        assignments = ", ".join(f"{name} = ?" for name in values)
        self._write(f"UPDATE {table} SET {assignments} WHERE id = ?", *values.values(), row_id)

    def _write(self, sql: str, *parameters: object) -> int:
        assert self._operation is not None, "a change needs an operation"
        return self.db.execute(sql, [_stored(value) for value in parameters]).lastrowid or 0

    def _record(
        self, table: str, row_id: int, before: Mapping[str, object] | None, after: Mapping[str, object] | None
    ) -> None:
        assert self._operation is not None
        images = (None if image is None else _to_json(image) for image in (before, after))
        self._write(
            "INSERT INTO changes (operation_id, table_name, row_id, before, after) VALUES (?, ?, ?, ?, ?)",
            self._operation.id,
            table,
            row_id,
            *images,
        )


def _stored(value: object) -> object:
    return value.isoformat() if isinstance(value, date) else value


def _to_json(values: Mapping[str, object]) -> str:
    return json.dumps(values, ensure_ascii=False, separators=(",", ":"), default=str)


def read_day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None
