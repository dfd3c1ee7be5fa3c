"""Putting a MARC record's copies into the library: a book's as copies, and a serial's as volumes and issues."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import pymarc

from shoka.data.binding.volumes import OLD_VOLUME_FIELDS
from shoka.data.catalogue import items
from shoka.data.catalogue.copies import BRANCH, COPY_FIELDS
from shoka.data.catalogue.items import Item
from shoka.data.catalogue.record import Record
from shoka.data.desks import Desks
from shoka.data.exchange.importing.odd_cells import load_without_odd_cells
from shoka.data.exchange.marc.copies_in import GONE, Copy, copies_in, copies_not_listed, koha_items
from shoka.data.exchange.marc.fields import from_text, is_holdings, to_text
from shoka.data.rules.reading.checkin_line import CheckInLine, kind_of_piece
from shoka.data.rules.reading.cover_readings import read_cover
from shoka.data.rules.reading.gap_notes import casts_doubt, names_issues, says_gone
from shoka.data.rules.reading.run_statements import read_statement, speaks_of_gaps
from shoka.data.rules.serials import places
from shoka.data.rules.serials.runs import HELD
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.errors import BadInput, Refused
from shoka.data.rules.values.messages import JournalLine, _
from shoka.data.serials.card import Card
from shoka.data.serials.fields import SERIAL_FIELDS
from shoka.data.serials.lots import places_named, spans_of

_PLAIN_EXTRAS = (("index", False), ("supplement", False))  # as kind_of_piece reads a note such as Index
# No column shows the order of a day and a month here, so a date that needs one is an odd cell.
ITEM_FIELDS = tuple(replace(each, is_date=False) for each in (*COPY_FIELDS, BRANCH))


class MarcItems:
    def __init__(self, desks: Desks) -> None:
        self._desks = desks

    def attach(
        self, record: Record, marc: pymarc.Record, earlier: pymarc.Record | None, entry: Entry
    ) -> bool:
        """Says whether any was new. `earlier` is the record as it came before."""
        tag, is_serial = "952" if koha_items(marc) else "852", record.kind == "serial"
        if is_serial and tag != "952":
            return False
        copies, is_new = _copies(record, marc), False
        for copy in self._not_yet_here(record, marc, earlier, entry):
            add = partial(self._add_to_serial, record, copy) if is_serial else partial(self._add_copy, record)
            is_new |= self._load(add, copy.values, entry, tag)
        if is_serial:
            entry.warnings += _mixed_numberings(copies)
        elif is_new:
            self._say_if_doubled(record, marc, earlier, entry)
        if earlier:
            self._say_what_has_left(record, marc, earlier, entry)
        entry.warnings += copies_not_listed(marc)
        for copy in copies:
            entry.warnings += (
                [self._absence(record, copy, entry)] if copy.absence else _remarks(copy, is_serial)
            )
        for copy in (each for each in copies if is_serial and each.absence == GONE):
            self._doubt_holding_of(record, copy, entry)
        return is_new

    def _say_if_doubled(
        self, record: Record, marc: pymarc.Record, earlier: pymarc.Record | None, entry: Entry
    ) -> None:
        """A copy with no number cannot be known again in another source. A book's holdings records are one source."""
        if not self._unnumbered_here(record):
            return
        sql = "SELECT data FROM marc_records WHERE record_id = ? AND is_holdings"
        stored = set(self._desks.store.column(sql, record.id)) if is_holdings(marc) else set()
        others = map(from_text, stored - {to_text(marc), to_text(earlier or marc)})
        listed = sum(not copy.absence for each in (marc, *others) for copy in copies_in(each))
        if len(self._desks.items.of_record(record.id)) > listed:
            entry.warn_for_review(
                _(
                    "'{title}' has a copy with no number, which may now count twice. Check its copies.",
                    title=record.title,
                )
            )

    def _say_what_has_left(
        self, record: Record, marc: pymarc.Record, earlier: pymarc.Record, entry: Entry
    ) -> None:
        """A copy that the record no longer lists as it did stays as it is here."""
        now = Counter(
            _name_of(each, record) for each in _copies(record, marc) if not each.absence or _number_of(each)
        )
        for copy in (each for each in _copies(record, earlier) if not each.absence):
            name = _name_of(copy, record)
            now[name] -= 1
            if now[name] < 0 and self._is_in_stock(record, copy):
                entry.warn_for_review(
                    _(
                        "The copy '{code}' has changed in the file, or left it. It is kept as it was.",
                        code=name,
                    )
                )

    def _is_in_stock(self, record: Record, copy: Copy) -> bool:
        if not _number_of(copy):
            return bool(self._unnumbered_here(record))
        known = self._known(record, Entry(ITEM_FIELDS, copy.values))
        return known is not None and known.state not in items.GONE

    def _unnumbered_here(self, record: Record, beside: list[Copy] | None = None) -> Counter[tuple[str, str]]:
        """With `beside`, only those at a library or shelf that one of those copies names."""
        locations, stock = self._desks.locations, self._desks.items.of_record(record.id)
        codes = {each.values[name] for each in beside or () for name in ("branch", "location")} - {""}
        if codes:
            named = {each.id for each in map(locations.find, codes) if each}
            stock = [each for each in stock if named.intersection(locations.upward(each.location_id))]
        return Counter(
            (each.call_number, each.label) for each in stock if not (each.barcode or each.accession)
        )

    def _not_yet_here(
        self, record: Record, marc: pymarc.Record, earlier: pymarc.Record | None, entry: Entry
    ) -> Iterator[Copy]:
        """A copy with no number is known by how many are like it, or else as one that the record had before."""
        copies = [each for each in _copies(record, marc) if not each.absence]
        has_copy_numbers = any(each.get("t") for each in marc.get_fields("852"))
        is_new_source = (is_holdings(marc) or has_copy_numbers) and not earlier
        here = Counter() if is_new_source else self._unnumbered_here(record, None if earlier else copies)
        before = _unnumbered(
            each for each in (_copies(record, earlier) if earlier else ()) if not each.absence
        )
        known, changed = here | before, (before - _unnumbered(_copies(record, marc))).total()
        for copy in copies:
            likeness = _unnumbered([copy])
            if likeness & known:
                known -= likeness
            elif likeness and changed:
                changed -= 1
            else:
                yield copy

    def _absence(self, record: Record, copy: Copy, entry: Entry) -> str:
        code, known = copy.values["barcode"], self._known(record, Entry(ITEM_FIELDS, copy.values))
        if copy.absence != GONE:
            return _("The copy '{code}' is only on order, and was not added.", code=code)
        if known and known.state not in items.GONE:
            entry.needs_review = True
            return _(
                "The copy '{code}' is lost or withdrawn, but was imported before. Mark it yourself.",
                code=code,
            )
        return _("The copy '{code}' is lost or withdrawn, and was not added.", code=code)

    def _load(self, add: Callable[[Entry], bool], values: dict[str, str], entry: Entry, tag: str) -> bool:
        try:
            is_new, copy = load_without_odd_cells(self._desks.store, ITEM_FIELDS, ("copy",), values, add)
        except (BadInput, Refused) as error:
            entry.warnings.append(_("Its {tag} is not used: {reason}", tag=tag, reason=error))
            entry.take_in(_as_odd(tag, values))
            return False
        entry.take_in(copy)
        return is_new

    def _known(self, record: Record, copy: Entry) -> Item | None:
        items, barcode, accession = self._desks.items, copy.text("barcode"), copy.text("accession")
        item = items.find(barcode) if barcode else items.with_accession(accession) if accession else None
        return item if item and item.record_id == record.id else None

    def _add_copy(self, record: Record, copy: Entry) -> bool:
        if known := self._known(record, copy):
            self._desks.copies.fill_in(known, copy)
            return False
        if (
            copy.text("barcode")
            and copy.text("accession")
            and self._desks.items.with_accession(copy.text("accession"))
        ):
            raise copy.error(
                "accession", _("Another copy has it.")
            )  # some systems count afresh for each title
        self._desks.copies.add_from(record, copy)
        return True

    def _add_to_serial(self, record: Record, given: Copy, copy: Entry) -> bool:
        """One issue is a loose piece. Anything more is a bound volume."""
        desks, text = self._desks, copy.text("copy")
        if known := self._known(record, copy):
            copy.values["copy"] = ""  # its label is Shoka's own
            desks.copies.fill_in(known, copy)
            return False
        if not text:
            raise BadInput(
                _("The item '{code}' does not say which volume or issue it is.", code=copy.text("barcode"))
            )
        text = " ".join((text, *(note for note in given.notes if kind_of_piece(note) in _PLAIN_EXTRAS)))
        card = self._holding_for(record, copy)
        gaps = list(filter(_names_gaps, given.notes))
        item = self._as_issue(card, text, copy) if _is_one_piece(text) else self._as_volume(card, copy, gaps)
        described = desks.copies.described(item, copy)
        desks.items.save(replace(described, label=item.label), taken_over=True)
        return True

    def _holding_for(self, record: Record, copy: Entry) -> Card:
        """The one at the item's shelf, or at a library that the shelf is part of. Failing that, a new one."""
        desks = self._desks
        location, cards = desks.locations.from_entry(copy), desks.cards.of_record(record.id)
        upward = desks.locations.upward(location.id)
        for location_id in upward:
            for card in cards:
                if card.location.id == location_id:
                    return card
        for card in cards:  # the statement of a library's holdings takes in all its shelves
            if card.current.own.has_old_run and upward[-1] in desks.locations.upward(card.location.id):
                return card
        copy.examples["items only"] = _(
            "A holding that is made for a serial's items alone counts as cancelled."
        )
        values = {"location": location.code, "call_number": copy.text("call_number"), "status": "cancelled"}
        return desks.cards.get(desks.holdings.add(record, Entry(SERIAL_FIELDS, values)))

    def _as_volume(self, card: Card, copy: Entry, gaps: list[str]) -> Item:
        desks, lacks = self._desks, ", ".join(gaps)
        if not all(speaks_of_gaps(note) and names_issues(note) for note in gaps):
            raise BadInput(_("'{text}' cannot be read as holdings.", text=lacks))
        values = {"volumes": copy.text("copy"), "lacks": lacks, "barcode": copy.text("barcode")}
        volume = Entry(OLD_VOLUME_FIELDS, values)
        if not desks.volumes.add_old(card.holding.id, volume):
            raise Refused(_("{unit} has some of the same issues.", unit=copy.text("copy")))
        copy.warnings += volume.warnings
        return desks.items.get(desks.store.value("SELECT max(id) FROM items"))

    def _as_issue(self, card: Card, text: str, copy: Entry) -> Item:
        """One that an old run has already is no second copy."""
        desks = self._desks
        known = desks.loose_issues.copies_of(card, text)
        if not known and _needs_a_run(card, text):
            read_statement(text)
            run = Entry(SERIAL_FIELDS, {"holdings": text}, lenient=True)
            desks.holdings.add_run(card, run)
            copy.warnings += run.warnings
            if not (known := desks.loose_issues.copies_of(desks.cards.get(card.holding.id), text)):
                raise BadInput(_("'{text}' does not fit the serial's numbering.", text=text))
        waiting = [each for each in known if not each.item]
        if not waiting:
            kind, _may_be_regular = kind_of_piece(text)
            receipt = desks.checkin.receive(card.holding.id, CheckInLine(text, kind), day=desks.store.today)
            if kind == "issue" and receipt.pieces[0].kind != kind:
                raise BadInput(_("'{text}' does not fit the serial's numbering.", text=text))
            if (issue := receipt.pieces[0].issue) and issue.part:
                copy.warnings.append(
                    _(
                        "'{text}' is one part. Its issue counts as held only when all its parts are here.",
                        text=text,
                    )
                )
            waiting = [desks.loose_issues.piece_as_copy(card, receipt.pieces[0])]
        return desks.items.get(desks.loose_issues.item_for(waiting[0]))

    def _doubt_holding_of(self, record: Record, copy: Copy, entry: Entry) -> None:
        """An item that is gone must not count as held through the statement beside it."""
        desks, branch = self._desks, self._desks.locations.find(copy.values["branch"])
        text = copy.values["copy"] or next(filter(names_issues, copy.notes), "")
        cards = [card for card in desks.cards.of_record(record.id) if card.current.own.has_old_run]
        there = [card for card in cards if branch and branch.id in desks.locations.upward(card.location.id)]
        with suppress(BadInput, Refused):
            for card in there:
                self._take_out(card, text, entry)
            if there or not cards:
                return
        reason = _(
            "The copy '{code}' could not be placed in a run, so any run still counts its issues. "
            "Take them out yourself.",
            code=copy.values["barcode"],
        )
        entry.warn_for_review(reason)

    def heed_gone(self, record: Record, title: pymarc.Record, entry: Entry) -> None:
        """A holdings record has come for a title whose own record had called some of its copies gone."""
        for copy in (each for each in _copies(record, title) if each.absence == GONE):
            if record.kind != "serial":
                reason = _(
                    "'{title}' has a lost or withdrawn copy, which its holdings record may have brought back.",
                    title=record.title,
                )
                entry.warn_for_review(reason)
            elif koha_items(title):
                self._doubt_holding_of(record, copy, entry)

    def _take_out(self, card: Card, text: str, entry: Entry) -> None:
        with self._desks.store.operation(JournalLine("")):
            sequence, runs = places_named(card, text)
            where = spans_of(runs, HELD)
            if where & sequence.stock.taken_over and not sequence.items_with(where):
                self._desks.removals.remove(
                    card.holding.id, {"issues": text, "reason": "lost", "copies": "all"}
                )
                entry.warnings.append(_("{issues} counts as lacking.", issues=text))


def _copies(record: Record, marc: pymarc.Record) -> list[Copy]:
    return [
        each._replace(values=each.values | {"call_number": each.values["call_number"] or record.call_number})
        for each in copies_in(marc)
    ]


def _unnumbered(copies: Iterable[Copy]) -> Counter[tuple[str, str]]:
    return Counter(
        (each.values["call_number"], each.values["copy"]) for each in copies if not _number_of(each)
    )


def _number_of(copy: Copy) -> str:
    return copy.values["barcode"] or copy.values["accession"]


def _name_of(copy: Copy, record: Record) -> str:
    """A serial's item is not the same once it is of other issues."""
    if _number_of(copy):
        contents = (copy.values["copy"], *filter(_names_gaps, copy.notes)) if record.kind == "serial" else ()
        return " ".join((_number_of(copy), *contents))
    return " ".join(
        filter(None, (copy.values[name] for name in ("branch", "location", "call_number", "copy")))
    )


def _mixed_numberings(copies: list[Copy]) -> Iterator[str]:
    """Beside v.12 no.4, no.145 may be a running number or have lost its volume."""
    examples = {}
    for text in (each.values["copy"] for each in copies if not each.absence):
        with suppress(BadInput):
            if re.search("[0-9]", text) and kind_of_piece(text)[0] == "issue":
                examples[read_statement(text).by_number] = text
    if len(examples) > 1:
        yield _(
            "Its items are numbered in two ways, as '{one}' and '{other}'. Check what it holds.",
            one=examples[True],
            other=examples[False],
        )


def _names_gaps(note: str) -> bool:
    """Of a volume's issues, and not of its map."""
    return casts_doubt(note) and (names_issues(note) or not says_gone(note))


def _remarks(copy: Copy, is_serial: bool) -> list[str]:
    code, is_volume = copy.values["barcode"], is_serial and not _is_one_piece(copy.values["copy"])
    noted = [
        _("The copy '{code}' counts as in stock, though it has the note '{text}'.", code=code, text=note)
        for note in filter(casts_doubt, copy.notes)
        if not (is_volume and _names_gaps(note))
    ]
    return [*copy.warnings, *noted]


def _needs_a_run(card: Card, text: str) -> bool:
    """A receipt would date an issue with no year by today, and take a date with no pattern for a whole year."""
    if kind_of_piece(text)[0] != "issue":
        return False
    cover, pattern = read_cover(text)[0], card.current.own.numbering.pattern_at()
    is_part_of_year = not cover.is_numbered and cover.cover is not None and cover.cover.first.part > 0
    return not cover.year or (is_part_of_year and not (pattern and pattern.per_year))


def _as_odd(tag: str, values: dict[str, str]) -> Entry:
    entry = Entry((), {})
    entry.odd[tag] = " ".join(filter(None, values.values()))
    return entry


def _is_one_piece(text: str) -> bool:
    if kind_of_piece(text)[0] != "issue":
        return True
    try:
        reading = read_statement(text)
    except BadInput:
        return True
    where = spans_of((run for runs in reading.sequences for run in runs), HELD)
    is_a_number = (
        reading.by_number
        and bool(where)
        and places.volume_at(where.last) - places.volume_at(where.first) <= 1
    )
    return bool(where) and (is_a_number or where.last - where.first <= 1)
