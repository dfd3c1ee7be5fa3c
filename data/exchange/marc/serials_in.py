"""Putting a serial's MARC holdings into the library, and bringing those that came before up to date."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256

import pymarc

from shoka.data.catalogue.copies import BRANCH
from shoka.data.catalogue.record import Record
from shoka.data.desks import Desks
from shoka.data.exchange.importing.odd_cells import load_without_odd_cells
from shoka.data.exchange.marc import own_notes
from shoka.data.exchange.marc.bibliographic import frequency_of
from shoka.data.exchange.marc.fields import control, in_full, is_holdings, own_number
from shoka.data.exchange.marc.holding_groups import Group, holding_groups
from shoka.data.exchange.marc.holdings_in import MarcHolding, pattern_of, read_holding
from shoka.data.rules.reading.choice import read_issue
from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import Cover, Issue, Point
from shoka.data.rules.serials.old_run import DISOWNED, UNPAID
from shoka.data.rules.serials.parts import is_among
from shoka.data.rules.serials.patterns.parsing import read_pattern
from shoka.data.rules.serials.run_text import write_runs
from shoka.data.rules.serials.runs import HELD, LACKING, Run
from shoka.data.rules.serials.statements import write_places
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.errors import BadInput, Refused
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Span
from shoka.data.serials.card import Card
from shoka.data.serials.fields import SERIAL_FIELDS
from shoka.data.serials.lots import spans_of
from shoka.data.serials.old_runs import OUT_OF_STEP, contradicts
from shoka.data.serials.sequence import Sequence

PLACEHOLDER = "marc: none given"  # the source key of a holding that stands in until the real ones come
_FIELDS = (*SERIAL_FIELDS, BRANCH)
_UPDATED = [
    each for each in SERIAL_FIELDS if each.name in ("location", "call_number", "check_in_note", "status")
]
_MOST_UNPUBLISHED = 2000


def _source_key(record: Record, marc: pymarc.Record, group: Group) -> str:
    content = [[each.tag, *each.get_subfields(*("bhi" if each.tag == "852" else "abij"))] for each in group]
    content = [each for each in content if each[0] != "876"]
    return sha256(json.dumps([record.id, content, own_number(marc)]).encode()).hexdigest()[:32]


def _shelf(group: Group) -> list[str]:
    return [value for each in group if each.tag == "852" for value in each.get_subfields("b")]


class SerialHoldings:
    def __init__(self, desks: Desks, may_update: bool) -> None:
        self._desks = desks
        self._store = desks.store
        self._may_update = may_update

    def set_up(self, record: Record, marc: pymarc.Record, entry: Entry) -> None:
        """Its numbering, with the pattern that the title's own record gives."""
        sequences, frequency = self._desks.sequences, frequency_of(marc)
        sequences.sequences_for(record.id, [])
        sequence_id = sequences.current_sequence(record.id)
        pattern = read_pattern(f"$w {frequency}") if frequency else None
        for each in [each for each in marc.get_fields("891") if each.get("9") == "853"][-1:]:
            try:
                pattern = pattern_of(each, frequency)
            except BadInput as error:
                entry.warnings.append(_("Its {tag} is not used: {reason}", tag="891", reason=error))
        if pattern and not sequences.current_pattern(sequence_id):
            sequences.set_pattern(sequence_id, pattern, None, replacing=True)

    def attach(
        self, record: Record, marc: pymarc.Record, earlier: pymarc.Record | None, frequency: str, entry: Entry
    ) -> tuple[int | None, bool]:
        """Returns the last of its holdings, and whether any is new. `earlier` is the record as it came before."""
        holding_id, is_new, pairs = None, False, list(_paired(marc, earlier))
        for group, before in pairs:
            source_key, holding = _source_key(record, marc, group), read_holding(marc, group, frequency)
            holding_id = self._with_key(_source_key(record, earlier, before)) if earlier and before else None
            if holding_id and earlier and before:
                is_changed = list(map(_as_text, before)) != list(map(_as_text, group))
                if is_changed or control(earlier, "008") != control(marc, "008"):
                    self._compare(holding_id, read_holding(earlier, before, frequency), holding, entry)
                    if self._may_update:
                        self._store.update("holdings", holding_id, source_key=source_key)
            elif not (holding_id := self._with_key(source_key)):
                holding_id, is_new = self._add(record, holding, entry, source_key), True
                self._say_if_doubled(holding_id, holding, entry)
            elif not earlier:
                self._say_if_unlike(holding_id, holding, entry)
        if earlier and len(holding_groups(earlier)) > sum(before is not None for _group, before in pairs):
            entry.warn_for_review(
                _("A holding that it had before has moved or gone. None has been taken out.")
            )
        return holding_id, is_new

    def _say_if_doubled(self, holding_id: int, holding: MarcHolding, entry: Entry) -> None:
        """Two records of one set would count as two sets, and fill each other's gaps."""
        sql = """SELECT 1 FROM holdings AS new JOIN holdings AS old USING (record_id, location_id)
                 WHERE new.id = ? AND old.id != new.id
                 AND (old.call_number IN ('', new.call_number) OR new.call_number = '')"""
        if not holding.is_own and self._store.row(sql, holding_id):
            entry.warn_for_review(
                _("The title now has two holdings at one location. If they are one set, delete one.")
            )

    def _say_if_unlike(self, holding_id: int, holding: MarcHolding, entry: Entry) -> None:
        """Another record gave the same run, but perhaps not this one's notes."""
        here = self._desks.cards.get(holding_id).current.stock.held
        lacking = spans_of((run for runs in holding.reading.sequences[-1:] for run in runs), LACKING)
        if here & lacking or (here and holding.unread):
            text = _in_words(holding.reading.sequences, holding.unread)
            entry.warn_for_review(_("Its run is here already, and was not changed to '{text}'.", text=text))

    def _with_key(self, source_key: str) -> int | None:
        found: int | None = self._store.value("SELECT id FROM holdings WHERE source_key = ?", source_key)
        return found

    def _add(self, record: Record, holding: MarcHolding, entry: Entry, source_key: str) -> int:
        desks = self._desks
        if not holding.is_own and contradicts(holding.reading, desks.cards.of_record(record.id)):
            entry.warnings.append(str(OUT_OF_STEP))
            holding.unread.append(_in_words(holding.reading.sequences, []))
            holding.reading = Reading()
        reading = holding.reading
        sequence_ids = desks.sequences.sequences_for(record.id, reading.first_years)
        sequence_ids = sequence_ids or [desks.sequences.current_sequence(record.id)]
        self._adopt_patterns(holding, sequence_ids)
        if not holding.values["status"] and not reading.sequences:
            holding.values["status"] = "cancelled" if holding.unread else "current"

        def add(own: Entry) -> bool:
            copy = replace(reading, sequences=[list(runs) for runs in reading.sequences])
            desks.holdings.keep_texts(
                desks.holdings.add(record, own, source_key, copy), own, holding.unread, holding.notes
            )
            return True

        own = load_without_odd_cells(self._store, _FIELDS, (), holding.values, add)[1]
        holding_id = self._with_key(source_key)
        assert holding_id is not None
        if holding.prefers_whole:
            self._store.update("sequences", sequence_ids[-1], prefers_whole=True)
        self._mark_absences(holding_id, holding, sequence_ids)
        self._drop_placeholders(record)
        if holding.nii_code:
            self._adopt_nii_code(holding_id, holding.nii_code, entry)
        entry.warnings += holding.warnings
        entry.take_in(own)
        return holding_id

    def _adopt_nii_code(self, holding_id: int, code: str, entry: Entry) -> None:
        locations = self._desks.locations
        location = locations.get(self._store.get("holdings", holding_id)["location_id"])
        values = locations.values(location)
        if not values["nii_code"]:
            locations.save(values | {"nii_code": code}, location.id)
        else:
            entry.note_change(_("NII code"), values["nii_code"], code, is_taken=False)

    def _drop_placeholders(self, record: Record) -> None:
        sql = "SELECT id FROM holdings WHERE record_id = ? AND source_key = ?"
        for placeholder in self._store.column(sql, record.id, PLACEHOLDER):
            with suppress(Refused):  # it has been used meanwhile
                self._desks.holdings.delete(placeholder)

    def _adopt_patterns(self, holding: MarcHolding, sequence_ids: list[int]) -> None:
        """Of several patterns that do not say when they began, the last is taken."""
        sequences = self._desks.sequences
        shaped = {
            each
            for each in sequence_ids
            if (known := sequences.current_pattern(each)) and not known.is_provisional
        }
        seen: set[tuple[int, str]] = set()
        for index, pattern, start in holding.patterns:
            sequence_id = sequence_ids[min(index, len(sequence_ids) - 1)]
            if sequence_id not in shaped:
                first = read_issue(start, pattern) if start else None
                sequences.set_pattern(
                    sequence_id, pattern, first, replacing=not (first and (sequence_id, pattern.kind) in seen)
                )
                seen.add((sequence_id, pattern.kind))

    def _mark_absences(self, holding_id: int, holding: MarcHolding, sequence_ids: list[int]) -> None:
        """What was never published, and what is not held and yet no gap."""
        cards = self._desks.cards
        for index, run in holding.never_published:
            sequence = cards.get(holding_id).sequence(sequence_ids[min(index, len(sequence_ids) - 1)])
            for issue in _issues_in(sequence.stock, run):
                if not issue.places <= sequence.own.never_published:
                    self._store.insert("unpublished", sequence_id=sequence.id, issue=issue.to_json())
        for index, where in holding.no_gaps.items():
            sequence_id = sequence_ids[min(index, len(sequence_ids) - 1)]
            lacking = self._keep_parts(
                cards.get(holding_id).sequence(sequence_id), holding.parts.get(index, [])
            )
            sequence = cards.get(holding_id).sequence(sequence_id)
            others = [
                each
                for each in sequence.stock.lacking_parts
                if each.places & where and not is_among(each, lacking)
            ]
            self._desks.periods.keep_parts(sequence, others, DISOWNED)
            self._desks.removals.disown(sequence, (sequence.own.gaps & where) - sequence.own.split)

    def _keep_parts(self, sequence: Sequence, notes: list[str]) -> list[Issue]:
        """The days that Shoka's own notes name. Returns those that are lacking."""
        pattern = sequence.own.numbering.pattern_at()
        held, lacking, never, elsewhere = (
            [read_issue(text, pattern) for text in own_notes.parts_in(prefix, notes)]
            for prefix in (
                own_notes.PARTS_HELD,
                own_notes.PARTS_LACKING,
                own_notes.PARTS_NEVER,
                own_notes.PARTS_ELSEWHERE,
            )
        )
        self._desks.periods.keep_parts(sequence, held, HELD)
        self._desks.periods.keep_parts(sequence, lacking, UNPAID)
        self._desks.periods.keep_parts(sequence, elsewhere, DISOWNED)
        for issue in (each for each in never if not is_among(each, sequence.own.unpublished)):
            self._store.insert("unpublished", sequence_id=sequence.id, issue=issue.to_json())
        return lacking

    def _compare(self, holding_id: int, was: MarcHolding, now: MarcHolding, entry: Entry) -> None:
        """Take what the file has changed, unless it has been changed here too."""
        card = self._desks.cards.get(holding_id)
        here = self._desks.holdings.values(card)
        for each in _UPDATED:
            old, new = (" ".join(version.values[each.name].split()) for version in (was, now))
            is_free = self._may_update and (here[each.name] == old or not old)
            if new and old != new and entry.note_change(each.label, here[each.name], new, is_free):
                self._desks.holdings.edit(holding_id, {each.name: new})
        old, new = (_in_words(each.reading.sequences, each.unread) for each in (was, now))
        sequences = [each for each in card.sequences if each.typed_runs] or [card.current]
        typed = [_without_receipts(each.typed_runs, each.stock) for each in sequences]
        is_free = self._may_update and len(now.reading.sequences) in (0, len(sequences))
        is_free &= _in_words(typed, was.unread) == old and not any(
            _is_corrected(each.stock) for each in sequences
        )
        if old != new and entry.note_change(_("Held"), old, new, is_free):
            self._replace_runs(card, now, [each.id for each in sequences], entry)
            for text in set(was.unread) - set(now.unread):
                self._store.delete_where(
                    "statement_notes", "holding_id = ? AND text = ? AND unsettled", holding_id, text
                )
        never, now_never = (
            spans_of((run for _index, run in each.never_published), HELD) for each in (was, now)
        )
        is_free = self._may_update and never <= now_never
        if entry.note_change(_("never published"), write_places(never), write_places(now_never), is_free):
            self._mark_absences(holding_id, now, [each.id for each in sequences])

    def _replace_runs(self, card: Card, now: MarcHolding, sequence_ids: list[int], entry: Entry) -> None:
        """An issue that has been checked in here is no second copy."""
        holdings = self._desks.holdings
        for sequence_id, runs in zip(
            sequence_ids, now.reading.sequences or [[]] * len(sequence_ids), strict=True
        ):
            received = card.sequence(sequence_id).own.received & spans_of(runs, HELD)
            holdings.rewrite_runs(
                card.holding.id, sequence_id, runs + [Run(LACKING, *span) for span in received]
            )
        kept = [text for text, _unsettled in card.statement_notes]
        holdings.keep_texts(card.holding.id, entry, [text for text in now.unread if text not in kept])
        self._mark_absences(card.holding.id, now, sequence_ids)


def _as_text(field: pymarc.Field) -> str:
    return f"{field.tag} {field.indicator2} {field.get('8')} {in_full(field)} {field.get_subfields('x')}"


def _paired(marc: pymarc.Record, earlier: pymarc.Record | None) -> Iterator[tuple[Group, Group | None]]:
    """Each holding with what it was before: the only one, or one at the same location."""
    groups, before = holding_groups(marc), holding_groups(earlier) if earlier else []
    if len(groups) == len(before) == 1 and is_holdings(marc):
        yield groups[0], before[0]
        return
    for group in groups:
        alike = [each for each in before if _shelf(each) == _shelf(group)]
        twin = next((each for each in alike if list(map(_as_text, each)) == list(map(_as_text, group))), None)
        twin = twin or next(iter(alike), None)
        before = [each for each in before if each is not twin]
        yield group, twin


def _in_words(sequences: list[list[Run]], unread: list[str]) -> str:
    held, lacks = write_runs([sorted(runs, key=lambda run: run.first) for runs in sequences])
    return "; ".join(filter(None, (held, lacks and f"{_('Lacking')} {lacks}", *unread)))


def _without_receipts(runs: list[Run], stock: Stock) -> list[Run]:
    """As an earlier update found them."""
    return [
        run for run in runs if not (run.kind == LACKING and spans_of([run], LACKING) <= stock.own.received)
    ]


def _is_corrected(stock: Stock) -> bool:
    """Whether any of its old run has been moved or lost here."""
    return bool(stock.own.where(lambda each: each.holding_id != stock.own.holding_id or each.removal_id))


def _issues_in(stock: Stock, run: Run) -> list[Issue]:
    """As the pattern numbers them, with no more of a date than the 863 gives."""
    assert run.last is not None
    first, last = run.first_volume, places.volume_at(run.last)
    if last - first > _MOST_UNPUBLISHED:
        raise BadInput(_("Its {tag} is not used: {reason}", tag="863", reason=_("That amount is too large.")))
    pattern = stock.numbering.pattern_at((first + 1,))
    captions = (*pattern.captions, "no.") if pattern else ("v.", "no.")
    cover = Cover.of(Point(run.first_year)) if run.first_year and run.first_year == run.last_year else None
    found = []
    for volume, numbers in places.part_volumes(spans_of([run], HELD)):
        real = stock.numbering.numbers_of(volume)
        listed = (
            numbers & real
            if real and not places.FROM_START < numbers.first <= numbers.last < places.TO_END
            else numbers
        )
        if places.FROM_START < listed.first <= listed.last < _MOST_UNPUBLISHED + listed.first:
            found += [
                Issue((Span.of(volume), Span.of(number)), captions[:2], cover) for number in listed.numbers()
            ]
    for volume in places.volumes_filled(spans_of([run], HELD)).numbers():
        found.append(Issue((Span.of(volume),), captions[:1], cover))
    return found
