"""Writing down what a subscription implies, before the facts that imply it are changed.

These are steps inside the caller's operation.
"""

from dataclasses import replace

from shoka.data.rules.serials import slots
from shoka.data.rules.serials.coverage import only_real
from shoka.data.rules.serials.issue import DAY, Issue
from shoka.data.rules.serials.old_run import PAID, UNPAID
from shoka.data.rules.serials.parts import foreseen_in
from shoka.data.rules.serials.runs import HELD
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.card import Card
from shoka.data.serials.sequence import Sequence
from shoka.data.store.store import Store


class Periods:
    def __init__(self, store: Store) -> None:
        self._store = store

    def close_run(self, sequence: Sequence, last: int | None) -> None:
        """End the open run at that place, if there are both. At its own end it keeps the days that follow it."""
        if last is not None:
            self._close(
                sequence, last, sequence.own.parts_in_open_run if last == sequence.own.open_end else []
            )

    def close_run_before(self, sequence: Sequence, issue: Issue) -> None:
        own = sequence.own
        self._close(sequence, own.numbering.place_before(issue), own.parts_before(issue))

    def _close(self, sequence: Sequence, last: int, parts: list[Issue]) -> None:
        sql = (
            "SELECT * FROM runs WHERE holding_id = ? AND sequence_id = ? AND last_place IS NULL AND kind = ?"
        )
        for row in self._store.rows(sql, sequence.own.holding_id, sequence.id, HELD):
            self.keep_parts(sequence, parts, HELD)
            parts = []
            if last < row["first_place"]:
                self._store.delete("runs", row["id"])
            else:
                years = sequence.stock.years.exact_at(last) if row["first_year"] else None
                self._store.update("runs", row["id"], last_place=last, last_year=years and years.last)

    def fix_start(self, card: Card) -> None:
        """Where the first receipt or the old run shows when the subscription began, store that."""
        start = card.current.own.subscribed_from
        if start is not None and card.holding.claims_from is None:
            self._store.update(
                "holdings", card.holding.id, claims_from=start, claims_sequence_id=card.current.id
            )

    def fix_facts(self, card: Card) -> None:
        """Afterwards, receipts can join or leave the holding without changing its old run or its subscription."""
        self.fix_start(card)
        for sequence in (each for each in card.sequences if not each.own.assumed_end):
            self.close_run(sequence, sequence.own.open_end)

    def close(self, card: Card, before: Issue | None = None, with_coming: bool = True) -> None:
        """Keep what the subscription owes, and its gaps, when it ends. Another begins with `before`."""
        for sequence in card.sequences:
            own = sequence.own
            owed = own.owed(sequence.claimed) | (
                own.slots_to_come if with_coming and own.last_issue and own.expected else Spans()
            )
            kept = (
                slots.up_to(before.slots.first - 1)
                if before and sequence is card.current
                else owed | own.gap_slots
            )
            had = own.slots_had
            edges = own.gap_slots - (Spans.between(had.first, had.last) if had else Spans())
            self.keep(sequence, owed & kept, edges & kept)

    def forget_last_issue(self, card: Card) -> None:
        """Without it, what lies between it and a stray later issue would seem to have been paid for."""
        own = card.current.own
        if own.last_issue and own.extent and own.last_issue.places.last < own.extent.last:
            start = {"claims_from": own.extent.last + 1, "claims_sequence_id": card.current.id}
            self._store.update("holdings", card.holding.id, **start)

    def stop_waiting(self, card: Card, issue: Issue) -> None:
        """No later issue will come to show that one of an ended subscription is lacking."""
        own = card.current.own
        if own.last_issue and issue.slots <= own.slots_to_come:
            self.keep(card.current, own.slots_to_come & slots.up_to(issue.slots.last), Spans())

    def keep(self, sequence: Sequence, owed: Spans, gaps: Spans) -> None:
        """Both are slots. What is owed stays on the claims list. The other gaps stay lacking."""
        own = sequence.own
        for found, kind in (
            (owed - own.kept_slots(PAID), PAID),
            (gaps - owed - own.kept_slots(PAID) - own.kept_slots(UNPAID), UNPAID),
        ):
            whole = slots.places_filled(found)
            for first, last in only_real(whole, own.numbering):
                stretch = {"sequence_id": sequence.id, "first_place": first, "last_place": last}
                self._store.insert("periods", holding_id=own.holding_id, is_paid=kind == PAID, **stretch)
            parts = foreseen_in(slots.places_touched(found) - whole, own.numbering)
            self.keep_parts(sequence, [each for each in parts if each.slots <= found], kind)

    def keep_parts(self, sequence: Sequence, parts: list[Issue], kind: str) -> None:
        own = {"holding_id": sequence.own.holding_id, "sequence_id": sequence.id}
        for part in parts:
            part = part if DAY in part.captions else replace(part, cover=None)  # it may be only foreseen
            self._store.insert("kept_parts", **own, place=part.places.first, issue=part.to_json(), kind=kind)
