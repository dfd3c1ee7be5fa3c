"""The import kinds `books`, `reports` and `marc`."""

import re
from dataclasses import replace
from pathlib import Path

from shoka.data.catalogue.copies import (
    BRANCH,
    KEPT_OR_GONE,
    NEW_BOOK_FIELDS,
    NEW_TECHNICAL_REPORT_FIELDS,
    PARTICULARS,
)
from shoka.data.catalogue.fields import PRICE_CURRENCY
from shoka.data.catalogue.items import GONE, Item
from shoka.data.catalogue.record import Record
from shoka.data.catalogue.sameness import is_same_title
from shoka.data.desks import Desks
from shoka.data.exchange.importing.importer import ImportKind, ImportOptions, Load, Once, PassedOver
from shoka.data.exchange.kinds.copy_codes import copy_codes, copy_labels
from shoka.data.rules.reading.gap_notes import may_have_left, says_unused
from shoka.data.rules.values.dates import read_date
from shoka.data.rules.values.entry import Entry, Field
from shoka.data.rules.values.messages import Message, _
from shoka.data.rules.values.text import narrow

_MORE_FIELDS = (
    *PARTICULARS[1:],
    PRICE_CURRENCY,
    KEPT_OR_GONE,
    Field(
        "withdrawn", Message("Withdrawn on"), "withdrawal date,date withdrawn,除籍日,除籍年月日", is_date=True
    ),
    BRANCH,
)
_OF_A_COPY = ("price", "copy", "item_type", "copy_note", "state")
_ENJU_LISTS = ("author", "author_reading", "publisher", "subjects")


class _CopyLoader:
    """A row is a copy if it has a barcode, an accession number or a day of accession."""

    def __init__(self, desks: Desks, kind: str) -> None:
        self._desks = desks
        self._kind = kind
        self._unnumbered = Once(desks.store, "copy")
        self._seen: set[int] = set()

    def __call__(self, entry: Entry) -> bool:
        if says_unused(entry.text("title")) and not (entry.text("author") or entry.text("isbn")):
            raise PassedOver(_("Its number was not used."))
        _tidy(entry)
        copies = copy_codes(entry)
        if copies:
            _heed_remarks(entry)
        known = [self._known(barcode, accession) for barcode, accession in copies]
        record = self._record_of(entry, next(filter(None, known), None))
        is_new = not entry.merged_by and not any(known)
        labels = copy_labels(entry, len(copies))
        for (barcode, accession), item, label in zip(copies, known, labels, strict=True):
            entry.values |= {"barcode": barcode, "accession": accession} | ({"copy": label} if label else {})
            if item and item.record_id == record.id:
                self._desks.copies.fill_in(item, entry)
            elif barcode or accession or not self._unnumbered.was_loaded(entry.digest()):
                self._add(record, entry)
                is_new = True
        if not copies:
            self._say_no_copy(record, entry)
        self._seen.add(record.id)
        return is_new

    def _known(self, barcode: str, accession: str) -> Item | None:
        items = self._desks.items
        item = (items.find(barcode) if barcode else None) or (
            items.with_accession(accession) if accession else None
        )
        if item is None:
            return None
        # A row that has only one of a copy's two numbers is another copy, which clashes with it.
        has_other_barcode = barcode and item.barcode not in (barcode, "", item.accession)
        has_other_accession = accession and item.accession and items.with_accession(accession) != item
        return None if has_other_barcode or has_other_accession else item

    def _record_of(self, entry: Entry, copy: Item | None) -> Record:
        """A copy that is here already is of this row, if the titles agree."""
        records = self._desks.records
        record, theirs = records.read(entry, self._kind), records.get(copy.record_id) if copy else None
        if theirs and theirs.kind == self._kind and is_same_title(theirs, record):
            merged = records.join(theirs, self._without_own_edition(record, theirs, entry), entry)
            entry.updated |= merged != theirs
            return merged
        return records.find_or_add(entry, self._kind)

    def _without_own_edition(self, record: Record, theirs: Record, entry: Entry) -> Record:
        """What a row says of one copy's edition or volume need not be true of the title's others."""
        if len(self._desks.items.of_record(theirs.id)) < 2:
            return record
        for name in (
            name for name in ("edition", "volume") if getattr(record, name) and not getattr(theirs, name)
        ):
            entry.leave(name, _("Its title has other copies, of which it may not be true."))
            record, entry.needs_review = replace(record, **{name: getattr(theirs, name)}), True
        return record

    def _add(self, record: Record, entry: Entry) -> None:
        removed_on = entry.read("withdrawn", read_date)
        state = entry.choice("state", "withdrawn" if removed_on else "shelf")
        item = self._desks.copies.add_from(record, entry)
        if item.accessioned_on and item.accessioned_on > self._desks.store.today:
            entry.warnings.append(_("{day} is in the future.", day=item.accessioned_on))
        if state in GONE:
            self._desks.items.save(
                replace(item, state=state, removed_on=removed_on or self._desks.store.today), True
            )
            if not removed_on:
                entry.examples["gone"] = _("A lost or withdrawn copy with no date counts as gone today.")
        elif removed_on:
            entry.leave("withdrawn", _("The copy is in stock."))
        if not (item.barcode or item.accession):
            self._unnumbered.note(entry.digest())

    def _say_no_copy(self, record: Record, entry: Entry) -> None:
        if entry.text("location"):
            self._desks.locations.from_entry(entry)
        for name in (*_OF_A_COPY, "withdrawn"):
            entry.leave(name, _("With no barcode, accession number or date, the row is no copy."))
        for name in ("call_number", "location"):
            if entry.text(name) != getattr(record, name):
                entry.leave_for(name, getattr(record, name))
        if record.id in self._seen and self._kind == "book":
            entry.warnings.append(
                _("An earlier row is the same book. Give each copy a barcode to keep both.")
            )


def _heed_remarks(entry: Entry) -> None:
    """A register's remarks are of the copy as often as of the book."""
    if may_have_left(entry.text("notes")):
        entry.values["copy_note"] = "; ".join(filter(None, (entry.text("copy_note"), entry.text("notes"))))
        entry.values["notes"] = ""
    elif entry.text("notes"):
        entry.examples["notes"] = _(
            "Notes go to the title. To keep each with its copy, map the column to copy_note."
        )
    if narrow(entry.text("state")).lower() in ("on loan", "貸出中"):
        entry.warnings.append(
            _(
                "The copy '{code}' was on loan. Import the open loans too.",
                code=entry.text("barcode") or entry.text("accession"),
            )
        )
    if may_have_left(entry.text("copy_note")) and not (entry.text("state") or entry.text("withdrawn")):
        entry.warn_for_review(
            _("The copy counts as in stock, though its note says '{text}'.", text=entry.text("copy_note"))
        )


def _tidy(entry: Entry) -> None:
    """Enju divides names by // and gives a role after ||. A report's row may be only a reference."""
    for name in _ENJU_LISTS:
        if re.search(r"(?<!:)//|\|\|", entry.text(name)):
            names = (each.partition("||") for each in entry.text(name).split("//"))
            entry.values[name] = "; ".join(f"{one} ({role})" if role else one for one, _bars, role in names)
    if entry.text("see") and not any(map(entry.text, ("title", "form", "barcode"))):
        first, _semicolon, others = entry.text("see").partition(";")
        entry.values |= {"number": first, "see": f"{entry.text('number')};{others}"}


def _read_marc(path: Path, options: ImportOptions) -> Load:
    from shoka.data.exchange.marc.loading import import_marc  # pymarc is slow to import

    return lambda desks: import_marc(desks, path, options)


BOOKS_KIND = ImportKind(
    "books", Message("Books"), (*NEW_BOOK_FIELDS, *_MORE_FIELDS), lambda desks: _CopyLoader(desks, "book")
)
REPORTS_KIND = ImportKind(
    "reports",
    Message("Technical reports"),
    (*NEW_TECHNICAL_REPORT_FIELDS, *_MORE_FIELDS),
    lambda desks: _CopyLoader(desks, "report"),
)
MARC_KIND = ImportKind("marc", Message("MARC 21"), (), None, own_reader=_read_marc)
