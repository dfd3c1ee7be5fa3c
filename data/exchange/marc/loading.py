"""Loading MARC records. Holdings may come inside their record, before it, after it or in another file."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import pymarc

from shoka.data.catalogue.record import Record
from shoka.data.catalogue.record_fields import FIELDS_OF
from shoka.data.catalogue.sameness import shared_by
from shoka.data.desks import Desks
from shoka.data.exchange.importing.importer import ImportOptions, PassedOver, Step, run_import
from shoka.data.exchange.importing.results import ImportResult, Problem
from shoka.data.exchange.marc import bibliographic
from shoka.data.exchange.marc.bibliographic import Relative
from shoka.data.exchange.marc.copies_in import koha_copy, koha_items
from shoka.data.exchange.marc.earlier_holdings import EarlierHoldings, link_of_holdings
from shoka.data.exchange.marc.fields import control, from_text, is_holdings, own_number, to_text
from shoka.data.exchange.marc.files import Parsed, read_marc
from shoka.data.exchange.marc.identity import KOHA, content, digest, is_same, link_of_title, local_number
from shoka.data.exchange.marc.items_in import ITEM_FIELDS, MarcItems
from shoka.data.exchange.marc.links_in import link_relatives
from shoka.data.exchange.marc.serials_in import PLACEHOLDER, SerialHoldings
from shoka.data.exchange.marc.unused import unused_in
from shoka.data.outside import files
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.errors import BadInput, FileProblem
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.text import clean, title_key
from shoka.data.serials.fields import SERIAL_FIELDS
from shoka.data.store.store import Row


def import_marc(desks: Desks, path: Path, options: ImportOptions) -> ImportResult:
    result = ImportResult(options.encoding or "MARC 21", counts_records=True)
    loader = _Loader(desks, result, clean(path.name), options.update)
    with files.reading(path), path.open("rb") as stream:
        size = path.stat().st_size

        def steps() -> Iterator[Step]:
            for number, parsed in enumerate(read_marc(stream, path, options.encoding), 1):
                if number == 1 and parsed.record and bibliographic.is_unimarc(parsed.record):
                    raise FileProblem(_("{path} is UNIMARC. Export it as MARC 21, or convert it.", path=path))
                yield Step(number, partial(loader.load, number, parsed))
                if number % 20 == 0:
                    desks.store.job.progress(stream.tell() // 1000, size // 1000 + 1)
            loader.finish()

        run_import(desks, path, result, steps())
    return result


class _Loader:
    def __init__(self, desks: Desks, result: ImportResult, file: str, may_update: bool) -> None:
        self._desks = desks
        self._store = desks.store
        self._result = result
        self._file = file
        self._may_update = may_update
        self._serials = SerialHoldings(desks, may_update)
        self._items = MarcItems(desks)
        # By row: the record's number in this file, and its link.
        self._waiting: dict[int, tuple[int, str]] = {}
        self._relatives: dict[int, list[Relative]] = {}  # by record
        self._passed_over: dict[str, str] = {}  # by a title's control number: why its holdings are too
        self._newest_title = desks.store.value("SELECT max(id) FROM records") or 0
        self._unused: set[str] = set()
        self._newest_before = desks.store.value("SELECT max(id) FROM marc_records") or 0
        self._earlier = EarlierHoldings(desks.store, self._newest_before)
        self._came_again: dict[int, int] = {}  # by title: its number in this file
        self._without_holdings: list[int] = []  # titles

    def load(self, number: int, parsed: Parsed) -> tuple[bool, Entry]:
        marc = parsed.record
        if marc is None:
            raise BadInput(*parsed.remarks)
        if str(marc.leader)[6] in "zwq":
            raise BadInput(_("It is an authority or classification record, which Shoka does not keep."))
        if bibliographic.is_unimarc(marc):
            raise BadInput(_("It is UNIMARC."))
        if is_holdings(marc) and (reason := self._passed_over.get(control(marc, "004").strip())):
            raise PassedOver(reason)
        self._pass_over_if_deleted(marc)
        entry = Entry((), {}, lenient=True)
        entry.warnings += parsed.remarks
        added = (
            self._load_holdings(number, marc, entry)
            if is_holdings(marc)
            else self._load_title(number, marc, entry)
        )
        if added or entry.updated:
            self._desks.odd_cells.keep("marc", self._file, number, entry)
        return added and not (self._may_update and entry.updated), entry

    def _pass_over_if_deleted(self, marc: pymarc.Record) -> None:
        if str(marc.leader)[5] != "d":
            return
        if is_holdings(marc):
            is_here = self._earlier.find(marc, to_text(marc), in_this_file=True) is not None
        else:
            self._pass_over_holdings_of(marc, _("Its title is marked as deleted."))
            is_here = self._earlier_title(marc, link_of_title(marc, "")) is not None
        if not is_here:
            raise PassedOver(_("It is marked as deleted."))
        self._result.needs_attention = True
        raise PassedOver(
            _("It is marked as deleted, but was imported before. Withdraw or delete it yourself.")
        )

    def _pass_over_holdings_of(self, marc: pymarc.Record, reason: str) -> None:
        if number := control(marc, "001").strip():
            self._passed_over[number] = reason

    def _pass_over_if_exported_here(self, marc: pymarc.Record, record: Record) -> None:
        """Its number in the export is that of a record here, which has its title and came from no other export."""
        number = own_number(marc).removeprefix("shoka-")
        if not (number.isascii() and number.isdigit()) or int(number) > self._newest_title:
            return
        title = self._store.value("SELECT title FROM records WHERE id = ?", int(number)) or ""
        sql = "SELECT 1 FROM marc_records WHERE record_id = ? AND link LIKE 'shoka-%'"
        if title_key(title) == title_key(record.title) and not self._store.row(sql, int(number)):
            reason = _("It was exported from this library. Changes made to the file are not taken.")
            self._pass_over_holdings_of(marc, reason)
            raise PassedOver(reason)

    # Titles.

    def _load_title(self, number: int, marc: pymarc.Record, entry: Entry) -> bool:
        kind, text = bibliographic.kind_of(marc), to_text(marc)
        described = Entry(FIELDS_OF[kind], bibliographic.describe(marc), lenient=True)
        record, link = self._desks.records.read(described, kind), link_of_title(marc, text)
        entry.values = {"title": record.title}
        self._unused.update(unused_in(marc, kind))
        if row := self._earlier_title(marc, link):
            self._came_again[row["record_id"]] = number
            return self._load_again(row, record, marc, entry)
        self._pass_over_if_exported_here(marc, record)
        self._say_if_number_is_taken(marc, link, entry)
        record = self._add_record(record, described)
        entry.take_in(described)
        entry.record_id, entry.merged_by = record.id, described.merged_by
        links = list(dict.fromkeys(filter(None, (link, control(marc, "001").strip(), local_number(marc)))))
        for each in links:
            self._store.insert("marc_records", record_id=record.id, link=each, is_holdings=False, data=text)
        if kind == "serial":
            self._serials.set_up(record, marc, entry)
        self._attach_own(record, marc, None, entry)
        for each in links:
            self._attach_waiting(record, each, marc, entry)
        if kind == "serial":
            self._give_a_holding(record, marc)
        self._items.attach(record, marc, None, entry)
        return True

    def _say_if_number_is_taken(self, marc: pymarc.Record, link: str, entry: Entry) -> None:
        """Numbers of two systems collide by the thousand, so only an update warns of each."""
        for row in self._store.rows("SELECT * FROM marc_records WHERE link = ? AND NOT is_holdings", link):
            if control(from_text(row["data"]), "003") == control(marc, "003") and not own_number(marc):
                reason = _(
                    "'{title}' has the control number {number} too, but is unlike it. Both are kept.",
                    title=self._desks.records.get(row["record_id"]).title,
                    number=link,
                )
                if self._may_update:
                    entry.warnings.append(reason)
                else:
                    entry.examples["control number"] = reason

    def _add_record(self, record: Record, described: Entry) -> Record:
        """Two MARC records are two titles. One joins a title that came another way."""
        records = self._desks.records
        twin = records.same_as(record)
        sql = "SELECT 1 FROM marc_records WHERE record_id = ? AND NOT is_holdings"
        if twin is None or (self._store.row(sql, twin.id) and not (record.ncid and record.ncid == twin.ncid)):
            return records.add(record, described)
        described.merged_by = shared_by(twin, record)
        return records.join(twin, record, described)

    def _earlier_title(self, marc: pymarc.Record, link: str) -> Row | None:
        """Control numbers of different systems collide, so the records must be alike too."""
        sql = "SELECT * FROM marc_records WHERE link IN (?, ?) AND NOT is_holdings"
        rows = self._store.rows(sql, link, digest(to_text(marc)) if link.startswith(KOHA) else link)
        ours = bibliographic.describe(marc) if rows else {}
        for row in rows:
            earlier = from_text(row["data"])
            title = title_key(self._desks.records.get(row["record_id"]).title)
            is_edited_here = own_number(marc) and title == title_key(ours["title"])
            is_same_system = control(earlier, "003") == control(marc, "003") and not own_number(marc)
            if is_edited_here or is_same(bibliographic.describe(earlier), ours, is_same_system):
                return row
        return None

    def _load_again(self, row: Row, new: Record, marc: pymarc.Record, entry: Entry) -> bool:
        """Its copies and holdings that are new are added. The rest changes only in an update."""
        record, earlier = self._desks.records.get(row["record_id"]), from_text(row["data"])
        entry.record_id = record.id
        if row["id"] > self._newest_before:
            entry.merged_by = "control"
        is_changed = row["data"] != to_text(marc) and record.kind == new.kind and not own_number(marc)
        if is_changed:
            record = self._take_changes(record, earlier, new, entry)
        is_new = self._attach_own(record, marc, earlier, entry) | self._items.attach(
            record, marc, earlier, entry
        )
        if is_changed and self._may_update and not entry.merged_by:
            sql = "SELECT id FROM marc_records WHERE record_id = ? AND data = ?"
            for row_id in self._store.column(sql, record.id, row["data"]):
                self._store.update("marc_records", row_id, data=to_text(marc))
            entry.updated = True
        elif is_changed and not entry.warnings and content(earlier) != content(marc):
            entry.warnings.append(_("It differs from the record imported before, which is kept as it is."))
        return is_new

    def _take_changes(self, record: Record, earlier: pymarc.Record, new: Record, entry: Entry) -> Record:
        """A field that has been edited here keeps its edit."""
        fields = FIELDS_OF[record.kind]
        was = self._desks.records.read(
            Entry(fields, bibliographic.describe(earlier), lenient=True), record.kind
        )
        taken = {}
        for each in fields:
            old, ours, theirs = (getattr(version, each.name) for version in (was, record, new))
            is_free = self._may_update and ours == old and not entry.merged_by
            if theirs != old and entry.note_change(each.label, ours, theirs, is_free):
                taken[each.name] = theirs
        return self._desks.records.save(replace(record, **taken)) if taken else record

    def _attach_own(
        self, record: Record, marc: pymarc.Record, earlier: pymarc.Record | None, entry: Entry
    ) -> bool:
        """The holdings inside a title's record. Shoka's own export gives them apart."""
        if record.kind != "serial":
            return False
        # An import that was cut short never got to its links.
        self._relatives[record.id] = [each for each in bibliographic.relatives(marc) if each.title]
        frequency = bibliographic.frequency_of(marc)
        return not own_number(marc) and self._serials.attach(record, marc, earlier, frequency, entry)[1]

    def _give_a_holding(self, record: Record, marc: pymarc.Record) -> None:
        if self._store.row("SELECT 1 FROM holdings WHERE record_id = ?", record.id):
            return
        values = {"status": "ceased" if control(marc, "008")[6:7] == "d" else "current"}
        for item in map(koha_copy, koha_items(marc)[:1]):
            shelf = Entry(ITEM_FIELDS, item)
            values |= {
                "location": self._desks.locations.from_entry(shelf).code,
                "call_number": item["call_number"],
            }
        self._desks.holdings.add(record, Entry(SERIAL_FIELDS, values), PLACEHOLDER)
        if not koha_items(marc):
            self._without_holdings.append(record.id)

    # Holdings records.

    def _say_if_relinked(self, marc: pymarc.Record, entry: Entry) -> None:
        if record_id := self._earlier.other_title(marc, self._may_update):
            entry.warn_for_review(
                _(
                    "A record with its number came before for '{title}', which keeps what it gave.",
                    title=self._desks.records.get(record_id).title,
                )
            )

    def _load_holdings(self, number: int, marc: pymarc.Record, entry: Entry) -> bool:
        store, text, link = self._store, to_text(marc), link_of_holdings(marc)
        sql = "SELECT record_id, data FROM marc_records WHERE link = ? AND NOT is_holdings ORDER BY id DESC"
        title, row = store.row(sql, link), self._earlier.find(marc, text)
        if row and title and row["record_id"] != title["record_id"] and row["data"] != text:
            row = None  # another system's title has the same number
        if row and row["data"] == text and row["record_id"]:
            return False
        if row is None:
            self._say_if_relinked(marc, entry)
        row_id = row["id"] if row else store.insert("marc_records", link=link, is_holdings=True, data=text)
        if row and (self._may_update or not row["record_id"]):
            store.update("marc_records", row_id, data=text)
            entry.updated = row["data"] != text
        if title is None:
            self._waiting[row_id] = (number, link)
            return row is None
        earlier = from_text(row["data"]) if row and row["record_id"] else None
        frequency = bibliographic.frequency_of(from_text(title["data"]))
        record = self._desks.records.get(title["record_id"])
        is_new = self._attach_holdings(record, row_id, marc, earlier, frequency, entry)
        if is_new:
            self._items.heed_gone(record, from_text(title["data"]), entry)
        return is_new or row is None

    def _attach_waiting(self, record: Record, link: str, title: pymarc.Record, entry: Entry) -> None:
        frequency = bibliographic.frequency_of(title)
        sql = "SELECT id, data FROM marc_records WHERE record_id IS NULL AND link = ?"
        for row_id, data in self._store.rows(sql, link):
            is_new = self._attach_holdings(record, row_id, from_text(data), None, frequency, entry)
            if is_new and record.kind != "serial":  # a serial's items are yet to be read
                self._items.heed_gone(record, title, entry)

    def _attach_holdings(
        self,
        record: Record,
        row_id: int,
        marc: pymarc.Record,
        earlier: pymarc.Record | None,
        frequency: str,
        entry: Entry,
    ) -> bool:
        holding_id, entry.record_id = None, record.id
        if record.kind == "serial":
            holding_id, is_new = self._serials.attach(record, marc, earlier, frequency, entry)
        else:
            is_new = self._items.attach(record, marc, earlier, entry)
        self._unused.update(unused_in(marc, record.kind))
        self._store.update("marc_records", row_id, record_id=record.id, holding_id=holding_id)
        self._waiting.pop(row_id, None)
        return is_new

    def finish(self) -> None:
        self._result.unused_columns = sorted(self._unused)
        self._count_empty_holdings()
        self._say_what_was_left_out()
        for number, link in self._waiting.values():
            reason = _(
                "No title has the control number '{link}'. "
                "These holdings are kept, and attached when it is imported.",
                link=link,
            )
            self._result.warnings.append(Problem(number, reason, is_record=True))
            self._result.needs_attention = True
        for record_id, relatives in self._relatives.items():
            if relatives and self._store.row("SELECT 1 FROM records WHERE id = ?", record_id):
                link_relatives(self._desks, record_id, relatives)
                self._store.let_others_in()

    def _count_empty_holdings(self) -> None:
        sql = "SELECT 1 FROM holdings WHERE record_id = ? AND source_key = ?"
        if count := sum(bool(self._store.row(sql, each, PLACEHOLDER)) for each in self._without_holdings):
            self._result.notes.append(
                _(
                    "Serials that came with no statement of holdings: {count}. Each was given an empty holding.",
                    count=count,
                )
            )

    def _say_what_was_left_out(self) -> None:
        for record_id, number in self._came_again.items():
            for shelf in self._earlier.left_out(record_id):
                reason = _(
                    "Its holdings record for '{text}' is not in this file. What that gave is kept.",
                    text=shelf,
                )
                self._result.warnings.append(Problem(number, reason, is_record=True))
                self._result.needs_attention = True
            self._store.let_others_in()
