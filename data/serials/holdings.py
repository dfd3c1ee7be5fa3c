"""Adding, changing and deleting holdings, with the runs that they take over from old records."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from shoka.data.catalogue.fields import read_price
from shoka.data.catalogue.items import Items, price_columns
from shoka.data.catalogue.locations import Locations
from shoka.data.catalogue.record import Record
from shoka.data.catalogue.records import Records
from shoka.data.catalogue.vendors import Vendors
from shoka.data.rules.reading.choice import read_issue
from shoka.data.rules.reading.combining import combine
from shoka.data.rules.reading.cover_issues import CoverReader
from shoka.data.rules.reading.fiscal_runs import as_kept
from shoka.data.rules.reading.month_runs import check_months_fit, month_faults
from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.serials import slots
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.numbering import Numbering, Stretch
from shoka.data.rules.serials.parts import slots_of
from shoka.data.rules.serials.patterns.pattern import NUMBERS_ONLY
from shoka.data.rules.serials.run_text import write_runs
from shoka.data.rules.serials.runs import DATED, HELD, Run, united
from shoka.data.rules.serials.share import Share
from shoka.data.rules.serials.statements import write_places
from shoka.data.rules.values.choices import read_count
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.errors import BadInput, Refused
from shoka.data.rules.values.messages import JournalLine, _
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.binding_fields import binding_columns, binding_values
from shoka.data.serials.card import Card
from shoka.data.serials.card_reader import read_last_issue
from shoka.data.serials.cards import Cards
from shoka.data.serials.fields import HOLDING_FIELDS, SERIAL_FIELDS
from shoka.data.serials.model import Holding, holding_from, run_columns
from shoka.data.serials.old_runs import (
    check_order,
    doubts_of_numbers,
    has_part_volumes,
    implied_status,
    read_old_runs,
    set_aside,
    set_aside_unreadable,
)
from shoka.data.serials.periods import Periods
from shoka.data.serials.plans import Plan, read_next_issue, read_plan
from shoka.data.serials.sequences import Sequences
from shoka.data.serials.succession import check_of_this_title
from shoka.data.store.settings import CURRENCY, Settings
from shoka.data.store.store import Store

_GO_WITH_A_HOLDING = (
    *("runs", "periods", "claims", "yearly_prices", "removals", "statement_notes", "marc_records"),
    *("kept_parts", "holdings_to_review"),
)
_HAS_MOVED = """SELECT 1 FROM placements WHERE origin_id != holding_id AND ?1 IN (origin_id, holding_id)
                UNION ALL SELECT 1 FROM pieces WHERE moved_to = ?1"""


class Holdings:
    def __init__(
        self,
        store: Store,
        settings: Settings,
        records: Records,
        locations: Locations,
        vendors: Vendors,
        items: Items,
        cards: Cards,
        sequences: Sequences,
        periods: Periods,
    ) -> None:
        self._store = store
        self._settings = settings
        self._records = records
        self._locations = locations
        self._vendors = vendors
        self._items = items
        self._cards = cards
        self._sequences = sequences
        self._periods = periods

    def add_serial(self, values: Mapping[str, object]) -> tuple[Card, list[str]]:
        """Add a holding, and its record unless the library has that. Also returns what to tell the user."""
        entry = Entry(SERIAL_FIELDS, values)
        with self._store.operation(JournalLine("Added {title}", title=entry.text("title"))):
            return self._cards.get(self.add(self._records.find_or_add(entry, "serial"), entry)), entry.remarks

    def add_to_record(self, record: Record, values: Mapping[str, object]) -> list[str]:
        entry = Entry(SERIAL_FIELDS, values)
        with self._store.operation(JournalLine("Added a holding of {title}", title=record.title)):
            self.add(record, entry)
        return entry.remarks

    def add(
        self, record: Record, entry: Entry, source_key: str | None = None, reading: Reading | None = None
    ) -> int:
        """`reading` is the old runs, where the entry does not give them."""
        unread = set_aside_unreadable(entry) if entry.lenient else []
        # A list of old runs with no frequencies is plainly of closed titles. Runs read elsewhere may not be.
        may_go_on = reading is not None or entry.text("frequency")
        reading = reading or read_old_runs(entry)
        sequence_ids = self._sequences.sequences_for(record.id, reading.first_years)
        current = self._sequences.current_sequence(record.id)
        plan = self._adopt_plan(entry, reading, record, current)
        pattern = self._sequences.current_pattern(current)
        if entry.lenient and month_faults(reading, pattern, [plan.issue]):
            unread.append(set_aside(entry) or " / ".join(filter(None, write_runs(reading.sequences))))
            reading = replace(reading, sequences=[[] for _runs in reading.sequences], by_months=False)
        check_months_fit(reading, pattern, [plan.issue])
        check_order(entry, reading, plan.issue if sequence_ids[-1:] == [current] else None)
        holding_id = self._store.insert(
            "holdings",
            record_id=record.id,
            next_issue=plan.issue.to_json() if plan.issue else None,
            next_sequence_id=current if plan.issue else None,
            claims_from=plan.issue.places.first if plan.issue else None,
            claims_sequence_id=current if plan.issue else None,
            taken_on=self._store.today,
            source_key=source_key,
            **self._subscription(entry, implied_status(reading, plan.issue)),
        )
        if may_go_on and not entry.text("status") and implied_status(reading, plan.issue) == "cancelled":
            entry.notes.append(
                _(
                    "A closed run with no status is taken as cancelled. "
                    "For a current title, give its next issue or its status."
                )
            )
        self._write_runs(holding_id, sequence_ids, reading)
        self.keep_texts(holding_id, entry, unread)
        self._keep_price(holding_id)
        if entry.text("last_issue"):
            self._set_last_issue(self._cards.get(holding_id), entry)
        if (reading.is_open and plan.issue is None) or "(" in entry.text("lacks") + entry.text("hlv"):
            self._report_doubts(self._cards.get(holding_id), entry)
        if has_part_volumes(reading):
            entry.warnings += doubts_of_numbers(self._cards.get(holding_id))
        return holding_id

    def add_run(self, card: Card, entry: Entry) -> None:
        """A further old run, inside the caller's operation. One that does not fit the others is kept for review."""
        unread, pattern = set_aside_unreadable(entry), card.current.own.numbering.latest_pattern
        reading = read_old_runs(entry)
        is_numbered = pattern is not None and pattern.captions == ("no.",)
        typed = Reading([card.current.typed_runs], by_number=is_numbered)
        readings = [
            each for each in (("", typed), (entry.text("holdings"), reading)) if any(each[1].sequences)
        ]
        combined, misfits = combine(readings)
        if not misfits and month_faults(reading, pattern, card.current.own.known):
            misfits = [set_aside(entry)]
        if combined.sequences and not misfits:
            self.rewrite_runs(card.holding.id, card.current.id, united(combined.sequences[-1]))
        if reading.is_open and not misfits:
            self._store.update("holdings", card.holding.id, status="current")
        self.keep_texts(card.holding.id, entry, unread + misfits)

    def _adopt_plan(self, entry: Entry, reading: Reading, record: Record, sequence_id: int) -> Plan:
        """A pattern belongs to the title. A second holding keeps the one that the title has."""
        plan = read_plan(entry, reading, self._store.today)
        if plan.pattern and plan.pattern.kind != "issue":
            raise entry.error("pattern", _("Give the pattern of the issues themselves here, as an 853."))
        present = self._sequences.current_pattern(sequence_id)
        if present and plan.pattern and plan.pattern.text == NUMBERS_ONLY:
            return Plan(present, None)
        if present and not present.is_provisional:
            if plan.pattern and plan.pattern.per_year != present.per_year:
                if plan.issue and not any(card.is_receiving for card in self._cards.of_record(record.id)):
                    volume = Numbering([Stretch(plan.pattern)], [plan.issue]).issues_of(plan.issue.volume)
                    self._sequences.set_pattern(sequence_id, plan.pattern, volume[0], replacing=False)
                    return plan
                entry.warnings.append(_("The title already has another frequency, which is kept."))
            stretches = self._cards.stretches(sequence_id)["issue"]
            return Plan(
                present, entry.read("next_issue", lambda text: read_next_issue(text, stretches, present))
            )
        if plan.pattern:
            self._sequences.set_pattern(sequence_id, plan.pattern, plan.issue, replacing=True)
        return plan

    def _subscription(self, entry: Entry, default_status: str) -> dict[str, object]:
        vendor = self._vendors.from_entry(entry)
        return {
            "location_id": self._locations.from_entry(entry).id,
            "call_number": entry.text("call_number"),
            "vendor_id": vendor.id if vendor else None,
            "method": entry.choice("method", "purchase"),
            "status": entry.choice("status", default_status),
            "note": entry.text("check_in_note"),
            "routing": entry.text("routing"),
            "delivery": entry.choice("delivery"),
            "grace_days": entry.read("grace_days", lambda text: read_count(text, 0)),
            "claim_after_days": entry.read("claim_after_days", lambda text: read_count(text, 0)),
            **binding_columns(entry),
            **price_columns(read_price(entry, self._settings[CURRENCY])),
        }

    def _write_runs(self, holding_id: int, sequence_ids: list[int], reading: Reading) -> None:
        for sequence_id, runs in zip(sequence_ids, reading.sequences, strict=True):
            pattern = self._sequences.current_pattern(sequence_id)
            for run in (as_kept(each, pattern) if reading.is_fiscal else each for each in runs):
                self._store.insert("runs", holding_id=holding_id, sequence_id=sequence_id, **run_columns(run))
        if reading.is_open and not holding_from(self._store.get("holdings", holding_id)).is_receiving:
            self._store.update("holdings", holding_id, came_ended=True)
        if reading.by_number and len(sequence_ids) > 1:
            self._sequences.note_numbers_only(sequence_ids[0])

    def rewrite_runs(self, holding_id: int, sequence_id: int, runs: list[Run]) -> None:
        own = {"holding_id": holding_id, "sequence_id": sequence_id}
        self._store.delete_where(
            "runs", "holding_id = ? AND sequence_id = ? AND volume_id IS NULL", *own.values()
        )
        for run in runs:
            self._store.insert("runs", **own, **run_columns(run))

    def _report_doubts(self, card: Card, entry: Entry) -> None:
        for share in (sequence.own for sequence in card.sequences):
            if share.assumed_end:
                issue = issue_label(share.assumed_end)
                entry.warnings.append(_("The open run is assumed to end with {issue}.", issue=issue))
            elif share.is_unsettled:
                entry.warnings.append(_("The open run has no known end until an issue is checked in."))
            if share.outgrown:
                doubt = _(
                    "Volume {volumes} had more issues than the pattern, so it is known only as incomplete.",
                    volumes=share.outgrown,
                )
                entry.warnings.append(doubt)

    def values(self, card: Card) -> dict[str, str]:
        holding = card.holding
        held, lacks = write_runs([sequence.own.runs for sequence in card.sequences])
        return {
            "location": card.location.code,
            "call_number": holding.call_number,
            "vendor": self._vendors.get(holding.vendor_id).name if holding.vendor_id else "",
            "method": holding.method,
            "price": str(holding.price or ""),
            "status": holding.status,
            "check_in_note": holding.note,
            "routing": holding.routing,
            "delivery": holding.delivery,
            "grace_days": "" if holding.grace_days is None else str(holding.grace_days),
            "last_issue": issue_label(holding.last_issue) if holding.last_issue else "",
            "claim_after_days": "" if holding.claim_after_days is None else str(holding.claim_after_days),
            "next_issue": issue_label(card.expected) if card.expected else "",
            "holdings": held,
            "lacks": lacks,
            **binding_values(card),
        }

    def edit(self, holding_id: int, values: Mapping[str, object]) -> list[str]:
        """Change the fields given and keep the rest. Returns what to tell the user."""
        store = self._store
        with store.operation(
            JournalLine("Changed a holding of {title}", title=self._cards.get(holding_id).record.title)
        ):
            card = self._cards.get(holding_id)
            old = self.values(card)
            entry = Entry(HOLDING_FIELDS, {**old, **values})
            columns = self._subscription(entry, card.holding.status)
            if columns["status"] != card.holding.status:
                self._periods.fix_start(card)
            store.update("holdings", holding_id, **columns)
            self._move_items(card, holding_from(store.get("holdings", holding_id)))
            if any(entry.text(name) != old[name] for name in ("holdings", "lacks", "unbound")):
                self._replace_runs(card, entry)
            if entry.text("next_issue") != old["next_issue"]:
                self._change_next_issue(
                    self._cards.get(holding_id), entry, ended=None if card.is_receiving else card
                )
            if entry.text("last_issue") != old["last_issue"]:
                self._set_last_issue(self._cards.get(holding_id), entry)
            if entry.text("price") != old["price"]:
                self._keep_price(holding_id)
            self._warn_of_corrections(card, entry)
        return entry.remarks

    def _warn_of_corrections(self, before: Card, entry: Entry) -> None:
        """Where a changed old run meets what has been bound, moved or removed since."""
        if not any(sequence.own.placed for sequence in before.sequences):
            return
        card = self._cards.get(before.holding.id)
        for was, now in ((each.own, card.sequence(each.id)) for each in before.sequences):
            if still_held := (now.own.said_to_lack - was.said_to_lack) & now.stock.bound:
                reason = _(
                    "{issues} is in a bound volume, so it is still held. Correct that volume if it lacks it.",
                    issues=write_places(still_held),
                )
                entry.warnings.append(reason)
            if uprooted := was.uprooted_in(now.own):
                reason = _(
                    "{issues} had been moved or removed, and is now held nowhere.",
                    issues=write_places(uprooted),
                )
                entry.warnings.append(reason)

    def keep_texts(
        self, holding_id: int, entry: Entry, unread: Sequence[str], notes: Sequence[str] = ()
    ) -> None:
        for text in (*unread, *notes):
            self._store.insert("statement_notes", holding_id=holding_id, text=text, unsettled=text in unread)
        entry.warnings += [
            _("'{text}' is kept word for word, for review.", text=text[:200]) for text in unread
        ]
        entry.needs_review |= bool(unread)

    def _keep_price(self, holding_id: int) -> None:
        """The price on the holding is this year's."""
        store, year = self._store, self._store.today.year
        row = store.get("holdings", holding_id)
        if row["price"] is not None:
            row_id = store.value(
                "SELECT id FROM yearly_prices WHERE holding_id = ? AND year = ?", holding_id, year
            )
            store.save(
                "yearly_prices",
                row_id,
                holding_id=holding_id,
                year=year,
                price=row["price"],
                currency=row["currency"],
            )

    def _set_last_issue(self, card: Card, entry: Entry) -> None:
        reader = CoverReader.of(card.current.stock)
        issue = entry.read("last_issue", lambda text: read_last_issue(reader, text).issues[-1])
        self._store.update("holdings", card.holding.id, last_issue=issue.to_json() if issue else None)

    def _move_items(self, card: Card, moved: Holding) -> None:
        """Items follow their holding, except one that was shelved or numbered apart from it."""
        old = card.holding
        for item in card.every_item:
            location_id = moved.location_id if item.location_id == old.location_id else item.location_id
            call_number = moved.call_number if item.call_number == old.call_number else item.call_number
            self._items.save(replace(item, location_id=location_id, call_number=call_number))

    def _replace_runs(self, card: Card, entry: Entry) -> None:
        reading = read_old_runs(entry)
        sequence_ids = self._sequences.sequences_for(card.record.id, reading.first_years)
        if sequence_ids[-1:] == [card.holding.next_sequence_id] and not card.current.own.arrivals:
            check_order(entry, reading, entry.read("next_issue", read_issue))
        check_months_fit(reading, self._sequences.current_pattern(card.current.id), card.current.own.known)
        replaced = "volume_id IS NULL" if _corrects_a_year(card, reading) else f"kind != '{DATED}'"
        self._store.delete_where("runs", f"holding_id = ? AND {replaced}", card.holding.id)
        self._write_runs(card.holding.id, sequence_ids, reading)
        after = self._cards.get(card.holding.id)
        for was in card.sequences:
            if _end_of_run(was.own) != _end_of_run(after.sequence(was.id).own):
                self._store.delete_where(
                    "kept_parts",
                    "holding_id = ? AND sequence_id = ? AND kind = ?",
                    card.holding.id,
                    was.id,
                    HELD,
                )
        check_of_this_title(self._cards, card, card.current.id, after.sequence(card.current.id).own.copies)

    def _change_next_issue(self, card: Card, entry: Entry, ended: Card | None) -> None:
        """`ended` is the card as it was, if its subscription had ended."""
        issue = entry.read("next_issue", lambda text: _read_next_issue(card, text))
        check_order(entry, Reading([list(card.current.own.runs)]), issue)
        if ended and issue:
            self._subscribe_again(ended, issue)
        self._sequences.set_next_issue(self._cards.get(card.holding.id), card.current.id, issue)

    def resume(self, holding_id: int, entry: Entry) -> None:
        """From the entry's next issue, inside the caller's operation."""
        card = self._cards.get(holding_id)
        self._store.update("holdings", holding_id, status="current", last_issue=None)
        self._change_next_issue(self._cards.get(holding_id), entry, ended=card)

    def _subscribe_again(self, ended: Card, first: Issue) -> None:
        """What came out meanwhile is not held, and was not paid for."""
        own = ended.current.own
        if own.is_unsettled and ended.holding.came_ended:
            raise Refused(_("Its open run has no known end. Give its last issue."))
        if (
            own.open_end
            and first.slots.first
            <= (slots.of(Spans.of([own.open_end])) | slots_of(own.parts_in_open_run)).last
        ):
            self._periods.close_run_before(ended.current, first)
        else:
            self._periods.close_run(ended.current, own.open_end)
        self._periods.close(ended, first)
        start = own.stretches[0].start if own.stretches else None
        if start and not own.extent and any(each.own.extent for each in ended.sequences):
            self._periods.keep(
                ended.current, Spans(), Spans.between(start.slots.first, first.slots.first - 1)
            )
        self._store.update(
            "holdings", ended.holding.id, claims_from=first.places.first, claims_sequence_id=ended.current.id
        )

    def delete(self, holding_id: int) -> None:
        """Only a holding without receipts. Its record goes too when no other holding is left."""
        store, card = self._store, self._cards.get(holding_id)
        with store.operation(JournalLine("Deleted a holding of {title}", title=card.record.title)):
            if store.row("SELECT 1 FROM pieces WHERE holding_id = ? LIMIT 1", holding_id):
                raise Refused(_("It has receipts. Set its status to cancelled instead."))
            if store.row(_HAS_MOVED, holding_id):
                raise Refused(
                    _(
                        "Issues have moved to or from it. Move them back first, or set its status to cancelled."
                    )
                )
            store.delete_where("placements", "origin_id = ? AND volume_id IS NULL", holding_id)
            for table in _GO_WITH_A_HOLDING:
                store.delete_where(table, "holding_id = ?", holding_id)
            store.delete("holdings", holding_id)
            if not store.row("SELECT 1 FROM holdings WHERE record_id = ? LIMIT 1", card.record.id):
                for sequence in card.sequences:
                    store.delete_where("patterns", "sequence_id = ?", sequence.id)
                    store.delete_where("unpublished", "sequence_id = ?", sequence.id)
                    store.delete("sequences", sequence.id)
                store.delete_where("magazine_codes", "record_id = ?", card.record.id)
                self._records.delete(card.record.id)


def _end_of_run(share: Share) -> int | None:
    """The days that were kept after it, which no form shows, go when it changes."""
    return max((run.reach.last for run in share.runs if run.kind == HELD), default=None)


def _corrects_a_year(card: Card, reading: Reading) -> bool:
    """The years that earlier corrections kept, which no form shows, then give way to the new ones."""
    for sequence, runs in zip(card.sequences[::-1], reading.sequences[::-1], strict=False):
        was = {place: year for run in sequence.typed_runs for place, year in run.dated_places.items()}
        if any(was.get(place, year) != year for run in runs for place, year in run.dated_places.items()):
            return True
    return False


def _read_next_issue(card: Card, text: str) -> Issue:
    own = card.current.own
    issue = read_next_issue(text, own.stretches, own.numbering.pattern_at())
    if own.latest and issue.order <= own.latest.end_order:
        raise BadInput(
            _("{issue} is already in. Take that receipt back first.", issue=issue_label(own.latest))
        )
    return issue
