"""A serial's sequences and patterns: setting them up, correcting them and changing them."""

from collections.abc import Mapping
from itertools import chain, takewhile

from shoka.data.rules.serials.issue import (
    Issue,
)
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.numbering import Stretch
from shoka.data.rules.serials.parts import slots_of
from shoka.data.rules.serials.patterns.frequency import frequency_label
from shoka.data.rules.serials.patterns.parsing import read_pattern
from shoka.data.rules.serials.patterns.pattern import NUMBERS_ONLY, Pattern
from shoka.data.rules.serials.share import Share
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import JournalLine, _
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.card import Card
from shoka.data.serials.cards import Cards
from shoka.data.serials.fields import NUMBERING_FIELDS, PATTERN_FIELDS
from shoka.data.serials.model import stored_issue
from shoka.data.serials.periods import Periods
from shoka.data.serials.plans import Plan, read_plan, sample_issue
from shoka.data.serials.sequence import Sequence
from shoka.data.store.store import Store

_MOST_IN_TWO_YEARS = 732


class Sequences:
    def __init__(self, store: Store, cards: Cards, periods: Periods) -> None:
        self._store = store
        self._periods = periods
        self._cards = cards

    def sequences_for(self, record_id: int, first_years: list[int | None]) -> list[int]:
        """The ids of the sequences that a statement's parts belong to, creating any that are missing."""
        sql = "SELECT * FROM sequences WHERE record_id = ? ORDER BY position"
        rows = self._store.rows(sql, record_id)
        years = first_years or [None]
        if len(rows) < len(years):
            # The part that was under way when the known sequences began is theirs; the rest are new.
            began = rows[0]["first_year"] if rows else None
            older = max(
                (index for index, year in enumerate(years) if (year or 0) <= (began or 9999)), default=0
            )
            older = min(older, len(years) - len(rows)) if rows else 0
            for index, year in enumerate(years):
                if not older <= index < older + len(rows):
                    position = (rows[0]["position"] if rows else 0) + index - older
                    self._store.insert("sequences", record_id=record_id, position=position, first_year=year)
            rows = self._store.rows(sql, record_id)
        start = len(rows) - len(years)
        while start > 0 and years[0] and (rows[start]["first_year"] or 0) > years[0]:
            start -= 1
        return [row["id"] for row in rows[start : start + len(first_years)]]

    def note_numbers_only(self, sequence_id: int) -> None:
        if not self.current_pattern(sequence_id):
            self.set_pattern(sequence_id, read_pattern(NUMBERS_ONLY), None, replacing=True)

    def current_sequence(self, record_id: int) -> int:
        sql = "SELECT id FROM sequences WHERE record_id = ? ORDER BY position DESC LIMIT 1"
        return int(self._store.value(sql, record_id))

    def current_pattern(self, sequence_id: int) -> Pattern | None:
        stretches = self._cards.stretches(sequence_id).get("issue")
        return stretches[-1].pattern if stretches else None

    def set_pattern(self, sequence_id: int, pattern: Pattern, start: Issue | None, replacing: bool) -> None:
        """Add a pattern from `start` on, or put it in place of the latest one."""
        store = self._store
        rows = store.rows(
            "SELECT * FROM patterns WHERE sequence_id = ? AND kind = ?", sequence_id, pattern.kind
        )
        starts = {row["id"]: stored_issue(row["start"]) for row in rows}
        orders = {row_id: issue.order if issue else () for row_id, issue in starts.items()}
        latest = max(orders, key=orders.__getitem__, default=None)
        if replacing and latest and len(rows) > 1:
            store.update("patterns", latest, marc=pattern.text)
            return
        if not replacing and start:
            for row_id in sorted(orders, key=orders.__getitem__):
                if orders[row_id] >= start.order and row_id == min(orders, key=orders.__getitem__):
                    store.update("patterns", row_id, start=None)
                elif orders[row_id] >= start.order:
                    store.delete("patterns", row_id)
        values = {"kind": pattern.kind, "marc": pattern.text, "start": start.to_json() if start else None}
        store.save("patterns", latest if replacing else None, sequence_id=sequence_id, **values)

    def replace_patterns(self, sequence_id: int, stretches: list[Stretch], kind: str = "issue") -> None:
        if stretches != self._cards.stretches(sequence_id).get(kind, []):
            self._store.delete_where("patterns", "sequence_id = ? AND kind = ?", sequence_id, kind)
            for each in stretches:
                start = each.start and each.start.to_json()
                self._store.insert(
                    "patterns", sequence_id=sequence_id, kind=kind, marc=each.pattern.text, start=start
                )

    def anchor(self, sequence: Sequence) -> None:
        """Tie a pattern to a dated issue, before that issue leaves the sequence."""
        stretches, numbering = sequence.own.stretches, sequence.own.numbering
        dated = (each for each in sequence.own.known if each.cover and not each.part)
        if stretches and stretches[0].start is None and stretches[0].pattern.levels:
            start = next(
                (each for each in dated if numbering.pattern_at(each.order) is stretches[0].pattern), None
            )
            self.replace_patterns(sequence.id, [Stretch(stretches[0].pattern, start), *stretches[1:]])

    def set_next_issue(self, card: Card, sequence_id: int, issue: Issue | None) -> None:
        """An open run ends before the next issue, so it is closed first if check-in has moved on."""
        for sequence in (each for each in card.sequences if each.own.arrivals):
            self._periods.close_run(sequence, sequence.own.open_end)
        self._periods.fix_start(card)
        columns = {"next_issue": issue and issue.to_json(), "next_sequence_id": issue and sequence_id}
        if not card.sequence(sequence_id).own.arrivals and (issue or not card.receipts):
            columns |= {
                "claims_from": issue and issue.places.first,
                "claims_sequence_id": issue and sequence_id,
            }
        self._store.update("holdings", card.holding.id, **columns)

    def values(self, card: Card) -> dict[str, str]:
        """The numbering form's fields. The MARC field is filled only where the others cannot say it all."""
        expected, stretches = card.expected, card.current.own.stretches
        values = {
            "change": "correct",
            "next_issue": issue_label(expected) if expected else "",
            "prefers_whole": "yes" if card.current.prefers_whole else "no",
        }
        if not stretches:
            return values
        pattern = stretches[-1].pattern
        level = pattern.levels[1] if len(pattern.levels) > 1 else None
        opening = pattern.changes[0][0] if pattern.changes else 0
        guided = values | {
            "frequency": frequency_label(pattern.frequency),
            # The usual size is left empty, so that it follows a change of frequency.
            "issues_per_volume": str(level.units or "") if level and level.units != pattern.per_year else "",
            "start_month": str(opening) if 0 < opening <= 12 else "",
            "numbers_run_on": "yes" if level and level.continuity == "c" else "no",
        }
        try:
            rebuilt = read_plan(Entry(NUMBERING_FIELDS, guided)).pattern
        except BadInput:
            rebuilt = None
        return guided if rebuilt and rebuilt.text == pattern.text else values | {"pattern": pattern.text}

    def preview(self, holding_id: int, values: Mapping[str, object]) -> list[Issue]:
        """The next issues as they would be if the numbering form were saved."""
        entry = Entry(NUMBERING_FIELDS, values)
        self._keep_restarting(holding_id, entry)
        stretches = self._cards.get(holding_id).current.own.stretches
        earlier = {"change": stretches, "correct": stretches[:-1]}.get(entry.choice("change", "correct"), [])
        return read_plan(entry).preview(earlier=earlier)

    def save(self, holding_id: int, values: Mapping[str, object]) -> None:
        """Correct the pattern, change it from an issue on, or start the numbering again."""
        entry = Entry(NUMBERING_FIELDS, values)
        change = entry.choice("change", "correct")
        self._keep_restarting(holding_id, entry)
        plan = read_plan(entry)
        if plan.issue is None and change != "correct":
            raise entry.error("next_issue", _("Give the issue with which the change begins."))
        title = self._cards.get(holding_id).record.title
        with self._store.operation(JournalLine("Changed the numbering of {title}", title=title)):
            card = self._cards.get(holding_id)
            sequence_id = card.current.id
            if plan.pattern and plan.pattern.kind != "issue":
                self.set_pattern(sequence_id, plan.pattern, plan.issue, replacing=change == "correct")
                return
            if change == "restart":
                sequence_id = self._restart(card, plan)
            elif change == "change":
                self._keep_present_pattern(card)
            elif plan.issue and plan.issue != card.expected:
                self.set_next_issue(card, sequence_id, plan.issue)
            if plan.pattern:
                self.set_pattern(sequence_id, plan.pattern, plan.issue, replacing=change == "correct")
            elif change == "change":
                raise entry.error(PATTERN_FIELDS[0].name, _("It must not be empty."))
            if change == "change":
                self._move_next_issues(card, plan.issue)
            if entry.text("prefers_whole"):
                self._store.update("sequences", sequence_id, prefers_whole=entry.flag("prefers_whole"))

    def _keep_restarting(self, holding_id: int, entry: Entry) -> None:
        """No.7 is high for a quarterly, and yet its numbers do not run on if it was a monthly until then."""
        if entry.choice("change") != "change" or entry.text("numbers_run_on") or entry.text("pattern"):
            return
        present, first = (
            self._cards.get(holding_id).current.stock.numbering.pattern_at(),
            sample_issue(entry),
        )
        level = present.levels[1] if present and present.levels[1:] else None
        if level and first and level.restarts() and first.order[-1] <= (level.units or 0):
            entry.values["numbers_run_on"] = "no"

    def _keep_present_pattern(self, card: Card) -> None:
        """History was read by the look of its issues. Write that down before a new pattern joins it."""
        stock = card.current.stock
        present = stock.numbering.pattern_at()
        if present and not (stock.own.stretches and stock.own.stretches[-1].pattern.levels):
            self.set_pattern(card.current.id, present, None, replacing=True)

    def _move_next_issues(self, card: Card, start: Issue | None) -> None:
        """A next issue that was dated by the old pattern gives way to the new pattern's first."""
        for each in self._cards.of_record(card.record.id):
            given = each.current.own.next_issue
            if start and given and given.order == start.order:
                self._store.update("holdings", each.holding.id, next_issue=start.to_json())

    def _restart(self, card: Card, plan: Plan) -> int:
        store, first = self._store, plan.issue
        assert first is not None
        cards = self._cards.of_record(card.record.id)
        position = store.value("SELECT max(position) + 1 FROM sequences WHERE record_id = ?", card.record.id)
        year = first.cover.first.year if first.cover else store.today.year
        sequence_id = store.insert("sequences", record_id=card.record.id, position=position, first_year=year)
        for each in cards:
            old = each.current.own
            self.anchor(self._cards.get(each.holding.id).sequence(each.current.id))
            self._periods.close_run(each.current, _run_end_before(old, first))
            last = _last_issue_under(plan, old.last_issue) if each.is_receiving else None
            if each.is_receiving and (last or not old.last_issue):
                self._periods.close(each, with_coming=False)
                self._periods.keep(each.current, _due_before(old, first), Spans())
                start = {"claims_from": first.places.first, "claims_sequence_id": sequence_id}
                store.update(
                    "holdings",
                    each.holding.id,
                    next_issue=first.to_json(),
                    next_sequence_id=sequence_id,
                    **start,
                )
            elif old.last_issue:
                self._periods.close(each)
                self._periods.forget_last_issue(each)
            store.update("holdings", each.holding.id, last_issue=last and last.to_json())
        return sequence_id


def _due_before(old: Share, restart: Issue) -> Spans:
    """The slots of the issues that were still expected, and are dated before the numbering started again."""
    if restart.cover is None or not (old.arrivals or old.next_issue):
        return Spans()
    start = restart.cover.first.start
    due = takewhile(lambda each: each.cover and each.cover.last.end < start, old.to_come())
    return slots_of(due)


def _run_end_before(old: Share, restart: Issue) -> int | None:
    """An open run is not assumed to go on after the numbering has started again."""
    if not (old.assumed_end and restart.cover):
        return old.open_end
    start, earlier = (
        restart.cover.first.start,
        chain([old.assumed_end], old.numbering.walk(old.assumed_end, -1)),
    )
    last = next((each for each in earlier if each.cover and each.cover.first.start < start), old.assumed_end)
    return old.open_end if last == old.assumed_end else last.places.last


def _last_issue_under(plan: Plan, last: Issue | None) -> Issue | None:
    """A subscription that is to end on a later date goes on under the new numbering until then."""
    if not (last and last.cover):
        return None
    end = last.cover.last.end
    covered = list(
        takewhile(lambda each: each.cover and each.cover.first.start <= end, plan.preview(_MOST_IN_TWO_YEARS))
    )
    return covered[-1] if covered else None
