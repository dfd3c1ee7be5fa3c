"""The import kind `serials`."""

from contextlib import suppress

from shoka.data.catalogue.record import Record
from shoka.data.catalogue.sameness import is_same_title
from shoka.data.desks import Desks
from shoka.data.exchange.importing.importer import ImportKind, Once
from shoka.data.exchange.kbart import COVERAGE_FIELDS, run_in
from shoka.data.exchange.kinds.former_titles import add_as_relative
from shoka.data.rules.reading.gap_notes import casts_doubt, names_issues, says_ended
from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.reading.run_statements import read_lacks
from shoka.data.rules.serials import places
from shoka.data.rules.serials.runs import HELD
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import Message, _
from shoka.data.serials.card import Card
from shoka.data.serials.fields import HOLDING_FIELDS, SERIAL_FIELDS
from shoka.data.serials.lots import spans_of
from shoka.data.serials.old_runs import OUT_OF_STEP, contradicts, read_old_runs, set_aside

_RUN_FIELDS = ("holdings", "lacks", "hlv", "hlyr")


class _SerialLoader:
    def __init__(self, desks: Desks) -> None:
        self._desks = desks
        self._in_this_file: set[int] = set()
        self._further_runs = Once(desks.store, "run")

    def __call__(self, entry: Entry) -> bool:
        desks, source_key = self._desks, entry.digest()
        if known := desks.store.value("SELECT id FROM holdings WHERE source_key = ?", source_key):
            if known in self._in_this_file:
                entry.warnings.append(
                    _("An earlier row is just the same. For two sets, give each its call number.")
                )
            self._in_this_file.add(known)
            return False
        is_kbart = any(each.name in entry.values for each in COVERAGE_FIELDS) and not entry.text("holdings")
        if is_kbart and self._further_runs.was_loaded(source_key):
            return False
        self._take_coverage(entry, is_kbart)
        record = self._record_of(entry, is_kbart)
        cards, unread = self._cards_there(record, entry), _heed_notes(entry)
        if is_kbart and (
            card := next((each for each in cards if each.holding.id in self._in_this_file), None)
        ):
            self._add_run(card, entry)
            desks.holdings.keep_texts(card.holding.id, entry, unread)
            self._further_runs.note(source_key)
            return True
        # Two rows of one file may be two copies. A holding from before is this row, though they differ.
        for card in cards:
            if card.holding.id not in self._in_this_file and not _is_another_run(card, entry):
                self._in_this_file.add(card.holding.id)
                entry.warnings.append(
                    _("It is already held at {location}, and was left as it is.", location=card.location.code)
                )
                return False
        self._add(record, entry, source_key, unread)
        return True

    def _add(self, record: Record, entry: Entry, source_key: str, unread: list[str]) -> None:
        holdings = self._desks.holdings
        if entry.merged_by and contradicts(_reading(entry), self._desks.cards.of_record(record.id)):
            entry.warnings.append(str(OUT_OF_STEP))
            unread = [set_aside(entry)]
        holding_id = holdings.add(record, entry, source_key)
        if entry.text("status") == "休刊":
            entry.examples["suspended"] = _("The status 休刊 was read as ceased.")
        holdings.keep_texts(holding_id, entry, unread)
        self._in_this_file.add(holding_id)

    def _take_coverage(self, entry: Entry, is_kbart: bool) -> None:
        if is_kbart:
            entry.values["holdings"] = run_in(entry)
            return
        for each in COVERAGE_FIELDS:
            entry.leave(each.name, _("The row gives its run in another column."))

    def _record_of(self, entry: Entry, is_kbart: bool) -> Record:
        records = self._desks.records
        record = records.read(entry, "serial")
        known, relative = records.same_as(record), None
        is_renamed = known and not is_same_title(known, record) and not is_kbart
        if known and is_renamed and not (record.ncid and record.ncid == known.ncid):
            relative = add_as_relative(self._desks, record, known, _reading(entry), entry)
        return relative or records.find_or_add(entry, "serial")

    def _cards_there(self, record: Record, entry: Entry) -> list[Card]:
        location, call_number = self._desks.locations.from_entry(entry), entry.text("call_number")
        return [
            card
            for card in self._desks.cards.of_record(record.id)
            if card.location == location
            and (call_number in ("", card.holding.call_number) or not card.holding.call_number)
        ]

    def _add_run(self, card: Card, entry: Entry) -> None:
        """KBART has a row for each unbroken run of a title."""
        self._desks.holdings.add_run(card, entry)
        on_file = self._desks.holdings.values(card)
        for name in (each.name for each in HOLDING_FIELDS if each.name not in (*_RUN_FIELDS, "location")):
            if entry.text(name) != on_file.get(name):
                entry.leave_for(name, on_file.get(name, ""))


def _reading(entry: Entry) -> Reading:
    with suppress(BadInput):
        return read_old_runs(Entry(SERIAL_FIELDS, {name: entry.text(name) for name in _RUN_FIELDS}))
    return Reading()


def _heed_notes(entry: Entry) -> list[str]:
    """A note that names gaps adds them to the lacks. With one that only hints at some, the run is set aside."""
    notes = [entry.text("notes"), *filter(names_issues, [entry.text("check_in_note")])]
    if (
        says_ended(notes[0])
        and not entry.text("status")
        and entry.text("holdings").rstrip().endswith(("-", "+", "～", "〜"))
    ):
        return [f"{set_aside(entry)}; {notes[0]}"]
    if names_issues(notes[0]) and not casts_doubt(notes[0]) and (entry.text("holdings") or entry.text("hlv")):
        entry.warnings.append(_("The whole run counts as held, though a note says '{text}'.", text=notes[0]))
    for note in filter(casts_doubt, notes):
        reading = _reading(entry)
        if not reading.sequences or (entry.text("lacks") and not any(map(str.isdigit, note))):
            continue
        try:
            read_lacks(note, reading)
        except BadInput:
            return [f"{set_aside(entry)}; {note}" if note == notes[0] else set_aside(entry)]
        entry.values["lacks"] = ", ".join(filter(None, (entry.text("lacks"), note)))
        entry.warnings.append(_("The note '{text}' was read as what is lacking.", text=note))
    return []


def _is_another_run(card: Card, entry: Entry) -> bool:
    """Whether the row names a closed run that has no volume in common with what the holding has."""
    reading = _reading(entry)
    had = places.volumes_touched(card.current.stock.held | card.current.own.had)
    if reading.is_open or len(reading.sequences) != 1 or len(card.sequences) != 1 or not had:
        return False
    return not had & places.volumes_touched(spans_of(reading.sequences[0], HELD))


SERIALS_KIND = ImportKind(
    "serials", Message("Journal list"), (*SERIAL_FIELDS, *COVERAGE_FIELDS), _SerialLoader
)
