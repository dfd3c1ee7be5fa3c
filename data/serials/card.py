"""A holding's check-in card: all that is known of it, read once and worked out on demand."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from shoka.data.catalogue.items import Item
from shoka.data.catalogue.locations import Location
from shoka.data.catalogue.record import Record
from shoka.data.rules.serials.coverage import Coverage
from shoka.data.rules.serials.grid import Grid
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.lateness import Punctuality, usual_delay
from shoka.data.rules.serials.patterns.frequency import frequency_label
from shoka.data.rules.serials.statements import coverage_as_is, write_dated, write_statement
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.values.messages import _, language
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.model import Holding, Piece
from shoka.data.serials.sequence import Sequence


@dataclass(frozen=True)
class Heading:
    """The top of a card, for lists that need nothing of its issues."""

    record: Record
    holding: Holding
    location: Location


@dataclass(frozen=True)
class Card(Heading):
    sequences: list[Sequence]
    today: date
    usual_grace: int
    statement_notes: list[tuple[str, bool]]  # each with whether it awaits review

    @property
    def current(self) -> Sequence:
        return self.sequences[-1]

    @property
    def expected(self) -> Issue | None:
        return self.current.own.expected

    @property
    def is_receiving(self) -> bool:
        """A subscription that has been ended goes on until its last issue is in."""
        return self.expected is not None if self.holding.last_issue else self.holding.is_receiving

    @cached_property
    def punctuality(self) -> Punctuality:
        arrivals = [arrival for sequence in self.sequences for arrival in sequence.own.arrivals]
        grace = self.usual_grace if self.holding.grace_days is None else self.holding.grace_days
        return Punctuality(
            usual_delay(arrivals, self.holding.usual_delay), grace, self.holding.claim_after_days
        )

    @property
    def latest(self) -> Issue | None:
        return next((each.own.latest for each in reversed(self.sequences) if each.own.latest), None)

    @property
    def pieces(self) -> list[Piece]:
        return [piece for sequence in self.sequences for piece in sequence.pieces]

    @property
    def receipts(self) -> list[Piece]:
        return [piece for sequence in self.sequences for piece in sequence.receipts]

    @property
    def every_item(self) -> list[Item]:
        return [item for sequence in self.sequences for item in sequence.every_item]

    @property
    def statement(self) -> str:
        return self._with_end(write_statement([sequence.stock.coverage for sequence in self.sequences]))

    @property
    def dated(self) -> str:
        """The statement with its years."""
        if language() not in self._dated_in:
            self._dated_in[language()] = self._with_end(self._dated(lambda stock: stock.coverage))
        return self._dated_in[language()]

    @cached_property
    def _dated_in(self) -> dict[str, str]:
        return {}

    @property
    def dated_lacks(self) -> str:
        lacks = self._dated(lambda stock: stock.lacks)
        partly = [coverage_as_is(each.stock.lacking & each.stock.fragments) for each in self.sequences]
        return (
            _("{lacks}; part of {issues} is held", lacks=lacks, issues=write_statement(partly))
            if any(partly)
            else lacks
        )

    @property
    def unbound(self) -> str:
        """The part of the statement that is in loose issues."""
        return self._dated(lambda stock: stock.loose)

    def _dated(self, part: Callable[[Stock], Coverage]) -> str:
        return write_dated([(part(each.stock), each.stock.years) for each in self.sequences])

    def _with_end(self, held: str) -> str:
        if run := next((each.own.open_run for each in self.sequences if each.own.is_unsettled), None):
            start = _("from {volume} on, end unknown", volume=run.first_volume)
            held = f"{held}, {start}" if held else start
        return f"{held} +" if held and self.is_receiving else held

    @cached_property
    def lacks(self) -> str:
        return write_statement([sequence.stock.lacks for sequence in self.sequences])

    @property
    def frequency(self) -> str:
        stretches = self.current.own.stretches
        return frequency_label(stretches[-1].pattern.frequency) if stretches else ""

    def sequence(self, sequence_id: int) -> Sequence:
        return next(sequence for sequence in self.sequences if sequence.id == sequence_id)

    def sequence_in(self, year: int) -> Sequence:
        """The numbering in use in that year."""
        begun = [each for each in self.sequences[1:] if each.first_year is None or each.first_year <= year]
        return begun[-1] if begun else self.sequences[0]

    def without(self, *absent: Piece) -> "Card":
        """The card as it would be had those pieces never come."""
        ids = {piece.id for piece in absent}
        return replace(self, sequences=[sequence.without(ids) for sequence in self.sequences])

    def grid(self, sequence: Sequence) -> Grid:
        away = Spans.union(volume.present for volume in sequence.volumes if volume.item.state == "bindery")
        claimed = Spans.of(
            place
            for (place, _part), claim in sequence.claims.items()
            if claim.times and claim.reply in ("", "delayed")
        )
        claimed &= sequence.own.gaps | sequence.own.still_to_come
        return Grid(sequence.stock, self.today, self.punctuality, sequence.damaged, away, claimed)
