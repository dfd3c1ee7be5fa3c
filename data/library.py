"""`Library`: the one public door to a library file."""

import getpass
from collections.abc import Mapping
from datetime import datetime
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Self

from sqlite_utils import Database

from shoka.data.desks import Desks
from shoka.data.exchange import ulsp
from shoka.data.exchange.exports import EXPORTS
from shoka.data.exchange.importer import ImportOptions, ImportResult, import_table
from shoka.data.exchange.kinds import IMPORT_KINDS
from shoka.data.exchange.serial_imports import RECEIPTS_KIND, cards_named
from shoka.data.reports.registry import REPORTS
from shoka.data.reports.report import Row
from shoka.data.reports.serials import search_listing
from shoka.data.rules.entry import Entry
from shoka.data.rules.errors import BadInput
from shoka.data.rules.language import _
from shoka.data.rules.request import read_request
from shoka.data.rules.text import clean
from shoka.data.serials.offers import first_in_line
from shoka.data.store.backup import back_up
from shoka.data.store.connection import Migration, create_database, open_database
from shoka.data.store.settings import LIBRARY_SETTINGS, Settings
from shoka.data.store.store import Clock, Store

_SCHEMAS = ("store", "catalogue", "serials", "binding", "lending", "acquisitions", "shelves", "exchange")


def _create_tables(db: Database) -> None:
    for package in _SCHEMAS:
        db.executescript(files(f"shoka.data.{package}").joinpath("schema.sql").read_text("utf-8"))


MIGRATIONS: tuple[Migration, ...] = (_create_tables,)


def _login_name() -> str:
    try:
        return clean(getpass.getuser())
    except (KeyError, OSError):
        return ""


class Library:
    """An open library. Use it from one thread; open the file again for another.

    The methods here are the public interface. `desks` is what Shoka's own screens use, and may change.
    """

    def __init__(self, path: Path, store: Store) -> None:
        self.path = path
        self.desks = Desks(store)

    @classmethod
    def open(
        cls, path: str | PathLike[str], *, clock: Clock = datetime.now, operator: str | None = None
    ) -> Self:
        """`clock` gives the working date and time. `operator` is the name that the journal records."""
        db = open_database(Path(path), MIGRATIONS)
        return cls(Path(path), Store(db, clock, operator or _login_name()))

    @classmethod
    def create(
        cls,
        path: str | PathLike[str],
        *,
        clock: Clock = datetime.now,
        operator: str | None = None,
        **settings: object,
    ) -> Self:
        """Make a new library. `settings` are name, member_id and currency."""

        def fill(db: Database) -> None:
            Settings(Store(db, clock, operator or _login_name())).save(
                LIBRARY_SETTINGS, settings, undoable=False
            )

        create_database(Path(path), MIGRATIONS, fill)
        return cls.open(path, clock=clock, operator=operator)

    def close(self) -> None:
        self.desks.store.db.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def add_serial(self, **fields: object) -> None:
        """Add a holding of a serial. The fields are the columns of the `serials` import."""
        self.desks.holdings.add_serial(fields)

    def receive(self, serial: str, issue: str = "", *, location: str = "") -> str:
        """Check in an issue as typed at the desk, or else the expected one. Returns what was received."""
        entry = Entry(RECEIPTS_KIND.fields, {"serial": serial, "location": location})
        card = first_in_line(cards_named(self.desks, entry))
        return self.desks.checkin.receive(card.holding.id, read_request(issue)).label

    def lend(self, borrower: str, barcode: str, *, override: bool = False) -> str:
        """Returns the line that the desk would show."""
        desks = self.desks
        return str(
            desks.circulation.lend(
                desks.borrowers.named(borrower).id, desks.items.named(barcode).id, override
            )
        )

    def take_back(self, barcode: str) -> str:
        """Return an item. Returns the line that the desk would show."""
        return str(self.desks.circulation.take_back(self.desks.items.named(barcode).id))

    def import_file(
        self,
        kind: str,
        path: str | PathLike[str],
        *,
        dry_run: bool = False,
        strict: bool = False,
        encoding: str | None = None,
        date_order: str = "",
        mapping: Mapping[str, str] | None = None,
    ) -> ImportResult:
        if kind not in IMPORT_KINDS:
            raise BadInput(_("'{text}' is not one of: {values}.", text=kind, values=", ".join(IMPORT_KINDS)))
        options = ImportOptions(dry_run, strict, encoding, date_order, mapping or {})
        return import_table(self.desks, IMPORT_KINDS[kind], Path(path), options)

    def report(self, name: str, /, **filters: object) -> list[Row]:
        """A report's rows, each a dictionary by column name."""
        if name not in REPORTS:
            raise BadInput(_("'{text}' is not one of: {values}.", text=name, values=", ".join(REPORTS)))
        return REPORTS[name].run(self.desks, filters).plain_rows()

    def search(self, query: str) -> list[Row]:
        return search_listing(self.desks, query).plain_rows()

    def export_ulsp(
        self, *, format: str = "tsv", level: str = "issue", changes: bool = False
    ) -> ulsp.UlspExport:
        return ulsp.prepare(self.desks, format, level, changes)

    def export(self, kind: str, path: str | PathLike[str]) -> list[str]:
        """Write marc, marcxml or kbart to a file, or all to a folder. Returns any warnings."""
        if kind not in EXPORTS:
            raise BadInput(_("'{text}' is not one of: {values}.", text=kind, values=", ".join(EXPORTS)))
        return EXPORTS[kind].write(self.desks, Path(path))

    def backup(self, path: str | PathLike[str]) -> None:
        """Write a checked copy, which opens as a library. Other desks can go on working."""
        back_up(self.desks.store, Path(path))

    def mark_sent(self, export: ulsp.UlspExport) -> None:
        ulsp.mark_sent(self.desks, export)

    def undo(self, operation: int | None = None) -> str:
        """Take back an operation by its number in the journal, or the newest. Returns its summary."""
        return self.desks.journal.undo(operation).summary
