"""`Library`: the one public door to a library file.

Imports, exports and reports are imported where they are used, so that the terminal starts without them.
"""

import getpass
import sqlite3
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Self

from shoka.data.catalogue.fields import LOCATION
from shoka.data.desks import Desks
from shoka.data.migrations.steps import MIGRATIONS
from shoka.data.rules.reading.checkin_line import read_checkin_line
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.errors import BadInput, FileProblem, Refused
from shoka.data.rules.values.messages import JournalLine, _
from shoka.data.rules.values.text import clean
from shoka.data.serials.offers import first_in_line
from shoka.data.store.backup import back_up, restore
from shoka.data.store.formats import create_database, open_database
from shoka.data.store.public import confine_to_catalogue
from shoka.data.store.roles import Role
from shoka.data.store.settings import LIBRARY_SETTINGS, Settings
from shoka.data.store.store import Clock, Store
from shoka.data.upkeep import checking
from shoka.data.upkeep.holdings_checks import Faults, faults_in

if TYPE_CHECKING:
    from shoka.data.exchange.importing.results import ImportResult
    from shoka.data.reports.listing import Row
    from shoka.data.ulsp.export import UlspExport


def check_library(store: Store) -> list[str]:
    def card_faults(copy: Store) -> Faults:
        desks = Desks(copy)
        return faults_in(desks.cards, desks.summaries, desks.work_list)

    return [str(finding) for finding in checking.check(store, card_faults)]


def _login_name() -> str:
    try:
        return clean(getpass.getuser())
    except (KeyError, OSError):
        return ""


class Library:
    """An open library. Use it from one thread; open the file again for another.

    The methods here are the public interface. `desks` is what Shoka's own screens use, and may change.
    """

    def __init__(self, store: Store) -> None:
        self.path = store.path
        self.desks = Desks(store)

    @classmethod
    def open(
        cls,
        path: str | PathLike[str],
        *,
        clock: Clock = datetime.now,
        operator: str | None = None,
        password: str | None = None,
        public: bool = False,
        on_upgrade: Callable[[int, int], None] | None = None,
    ) -> Self:
        """`clock` gives the working date and time. `operator` is the name that the journal records.

        Where sign-in is on, nothing but searching is allowed without the operator's `password`.
        `public` opens it read-only, with no way to borrowers or prices.
        While an older library is being upgraded, `on_upgrade` is told how much is done, and of how much.
        """
        db = open_database(Path(path), MIGRATIONS, public, on_upgrade)
        library = cls(Store(db, Path(path), clock, operator or _login_name()))
        try:
            if public:
                library.desks.store.is_public = True
                confine_to_catalogue(db)
            elif password is not None:
                library.desks.operators.sign_in(library.desks.store.operator, password)
        except BaseException:
            db.close()
            raise
        return library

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

        def fill(db: sqlite3.Connection) -> None:
            Settings(Store(db, Path(path), clock, operator or _login_name())).save(
                LIBRARY_SETTINGS, settings, undoable=False
            )

        create_database(Path(path), MIGRATIONS, fill)
        return cls.open(path, clock=clock, operator=operator)

    @classmethod
    def restore(
        cls,
        backup: str | PathLike[str],
        path: str | PathLike[str],
        *,
        operator: str | None = None,
        password: str | None = None,
    ) -> Path | None:
        """Put a backup in the place of the library at `path`. Returns where the file that was there is kept.

        It takes an administrator, unless that file is too damaged, or too new, to say who is one.
        """
        with suppress(FileProblem), cls.open(path, operator=operator, password=password) as library:
            library.desks.store.require(Role.ADMINISTRATOR)
        return restore(Path(backup), Path(path), len(MIGRATIONS))

    def another(self) -> Self:
        """The same library and operator on a new connection, for another thread to call and use."""
        own = self.desks.store
        library = self.open(self.path, clock=own.clock, operator=own.operator, public=own.is_public)
        library.desks.store.operator_id = own.operator_id
        return library

    def replace_with(self, backup: str | PathLike[str]) -> Path | None:
        """As `restore`, for a library that is open here. Where sign-in is on, the operator must sign in again."""
        own = self.desks.store
        own.require(Role.ADMINISTRATOR)
        self.close()
        try:
            kept = restore(Path(backup), self.path, len(MIGRATIONS))
            own.operator_id = None
        finally:
            self.desks = self.another().desks
        return kept

    def close(self) -> None:
        self.desks.store.db.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def add_serial(self, **fields: object) -> list[str]:
        """Add a holding, by the columns of the `serials` import. Returns what the form would remark."""
        return self.desks.holdings.add_serial(fields)[1]

    def receive(self, serial: str, issue: str = "", *, location: str = "") -> str:
        """Check in an issue as typed at the desk, or else the expected one. Returns what was received."""
        from shoka.data.exchange.kinds.serial_names import SERIAL, cards_named, holdings_named

        entry = Entry((SERIAL, LOCATION), {"serial": serial, "location": location})
        holding_ids = holdings_named(self.desks, entry)
        if len(holding_ids) > 1:
            holding_ids = [first_in_line(cards_named(self.desks, entry)).holding.id]
        receipt = self.desks.checkin.receive(holding_ids[0], read_checkin_line(issue))
        if receipt.is_misfit or receipt.off_day:
            warnings.warn(" ".join(receipt.alerts), stacklevel=2)
        return receipt.label

    def move_issues(self, serial: str, issues: str, to: str, location: str = "") -> str:
        """Move every copy of those issues, with their gaps. Returns the line that the desk would show."""
        return self._correct(serial, location, self.desks.moves.move_run, {"issues": issues, "location": to})

    def withdraw_issues(self, serial: str, issues: str, reason: str = "lost", location: str = "") -> str:
        """Take out every copy of those issues, as lost, withdrawn or discarded."""
        return self._correct(
            serial, location, self.desks.removals.remove, {"issues": issues, "reason": reason}
        )

    def change_title(self, serial: str, title: str, last_issue: str) -> None:
        """`last_issue` is the old title's last. All that comes after it passes to the new title."""
        from shoka.data.exchange.kinds.serial_names import serial_named

        cards = self.desks.cards.of_record(serial_named(self.desks, clean(serial)).id)
        if not cards:
            raise Refused(_("None of that is held."))
        values = {"title": title, "last_issue": last_issue}
        self.desks.title_changes.change_title(first_in_line(cards).holding.id, values)

    def merge_serials(self, duplicate: str, into: str) -> None:
        """Each is an ISSN, an NCID or an exact title. The duplicate's title becomes a see reference."""
        from shoka.data.exchange.kinds.serial_names import serial_named

        self.desks.merges.merge_records(
            *(serial_named(self.desks, clean(name)) for name in (duplicate, into))
        )

    def _correct(
        self,
        serial: str,
        location: str,
        act: Callable[[int, Mapping[str, object]], JournalLine],
        values: Mapping[str, object],
    ) -> str:
        from shoka.data.exchange.kinds.serial_names import holdings_with

        with self.desks.store.operation(JournalLine("")) as operation:
            for holding_id in holdings_with(self.desks, serial, location, values["issues"]):
                operation.summary = act(holding_id, {**values, "copies": "all"})
        return str(operation.summary)

    def lend(self, borrower: str, barcode: str, *, override: bool = False) -> str:
        """Returns the line that the desk would show."""
        desks = self.desks
        desks.store.require(Role.CLERK)  # before a refusal can tell who is a borrower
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
        mapping: Mapping[str, str] | Sequence[str] | None = None,
        use_mapping: str = "",
        save_mapping: str = "",
        update: bool = False,
    ) -> "ImportResult":
        """`mapping` gives a field for each heading, or is a list of rules as --map takes them."""
        from shoka.data.exchange.importing.importer import ImportOptions, import_table
        from shoka.data.exchange.importing.mappings import as_rules
        from shoka.data.exchange.kinds.registry import IMPORT_KINDS

        if kind not in IMPORT_KINDS:
            raise BadInput(_("'{text}' is not one of: {values}.", text=kind, values=", ".join(IMPORT_KINDS)))
        rules = as_rules(mapping or ())
        options = ImportOptions(
            dry_run, strict, encoding, date_order, rules, use_mapping, save_mapping, update
        )
        return import_table(self.desks, IMPORT_KINDS[kind], Path(path), options)

    def report(self, name: str, /, **filters: object) -> "list[Row]":
        """A report's rows, each a dictionary by column name."""
        from shoka.data.reports.registry import REPORTS

        if name not in REPORTS:
            raise BadInput(_("'{text}' is not one of: {values}.", text=name, values=", ".join(REPORTS)))
        return self._with_warnings(REPORTS[name].run(self.desks, filters).plain_rows())

    def search(self, query: str) -> "list[Row]":
        from shoka.data.reports.definitions.serials import search_listing

        return self._with_warnings(search_listing(self.desks, query).plain_rows())

    def _with_warnings(self, rows: "list[Row]") -> "list[Row]":
        for line in self.desks.cards.left_out():
            warnings.warn(line, stacklevel=3)
        return rows

    def export_ulsp(
        self, *, format: str = "tsv", level: str = "issue", changes: bool = False
    ) -> "UlspExport":
        from shoka.data.ulsp import export as ulsp

        return ulsp.prepare(self.desks, format, level, changes)

    def export(self, kind: str, path: str | PathLike[str]) -> list[str]:
        """Write marc, marcxml or kbart to a file, or all to a folder. Returns any warnings."""
        from shoka.data.exchange.exports import EXPORTS

        if kind not in EXPORTS:
            raise BadInput(_("'{text}' is not one of: {values}.", text=kind, values=", ".join(EXPORTS)))
        return EXPORTS[kind].write(self.desks, Path(path))

    def backup(self, path: str | PathLike[str]) -> None:
        """Write a checked copy, which opens as a library. Other desks can go on working."""
        back_up(self.desks.store, Path(path))

    def check(self, *, repair: bool = False) -> list[str]:
        """What is wrong with the library, each with how to mend it. `repair` first mends what can be."""
        store = self.desks.store
        with suppress(FileProblem):  # one too damaged to say who may is still checked
            store.require(Role.CLERK)
        if repair:
            checking.repair(store)
        return check_library(store)

    def export_borrower(self, borrower: str) -> bytes:
        """All that the library holds on a borrower, as JSON."""
        self.desks.store.require(Role.LIBRARIAN)
        return self.desks.privacy.export(self.desks.borrowers.named(borrower))

    def erase_borrower(self, borrower: str) -> None:
        """For good, from the journal too. Their loans stay in the statistics."""
        self.desks.store.require(Role.ADMINISTRATOR)
        self.desks.privacy.erase(self.desks.borrowers.named(borrower))

    def mark_sent(self, export: "UlspExport") -> None:
        from shoka.data.ulsp import export as ulsp

        ulsp.mark_sent(self.desks, export)

    def undo(self, operation: int | None = None) -> str:
        """Take back an operation by its number in the journal, or the newest. Returns its summary."""
        return self.desks.journal.undo(operation).summary
