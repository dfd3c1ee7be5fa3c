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
from shoka.data.rules.serials.parts import places_of
from shoka.data.rules.serials.patterns.frequency import frequency_label
from shoka.data.rules.serials.statements import coverage_as_is, write_dated, write_parts, write_statement
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.values.messages import _, language
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.model import Holding, Piece, slots_at
from shoka.data.serials.sequence import Sequence

_TO_END_OF_FISCAL_YEAR = 90  # days from the end of the year that names it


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
        until_known = self.holding.usual_delay or (_TO_END_OF_FISCAL_YEAR if self._is_fiscal_annual else 0)
        return Punctuality(usual_delay(arrivals, until_known), grace, self.holding.claim_after_days)

    @property
    def _is_fiscal_annual(self) -> bool:
        cover = self.expected.cover if self.expected else None
        return bool(cover and not cover.first.part and self.current.stock.has_fiscal_names)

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
            self._dated_in[language()] = self._with_end(
                self._dated(lambda stock: (stock.coverage, stock.odd_parts))
            )
        return self._dated_in[language()]

    @cached_property
    def _dated_in(self) -> dict[str, str]:
        return {}

    @property
    def dated_lacks(self) -> str:
        lacks = self._dated(_lacks_by_day)
        in_parts = (each.stock.lacking & each.stock.fragments - each.stock.split for each in self.sequences)
        partly = list(map(coverage_as_is, in_parts))
        return (
            _("{lacks}; part of {issues} is held", lacks=lacks, issues=write_statement(partly))
            if any(partly)
            else lacks
        )

    @property
    def unbound(self) -> str:
        """The part of the statement that is in loose issues."""
        return self._dated(lambda stock: (stock.loose, stock.loose_odd_parts))

    def _dated(self, part: Callable[[Stock], tuple[Coverage, list[Issue]]]) -> str:
        """`part` gives whole issues, and the days or parts that are listed after them."""
        texts = []
        for stock in (each.stock for each in self.sequences):
            whole, odd = part(stock)
            both = write_dated([(whole, stock.years)]), write_parts(odd, stock.numbering)
            texts.append(", ".join(filter(None, both)))
        return "; ".join(filter(None, texts))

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
        away = Spans.union(volume.reach for volume in sequence.volumes if volume.item.state == "bindery")
        claimed = Spans.union(
            slots_at(*key)
            for key, claim in sequence.claims.items()
            if key[0] >= 0 and claim.times and claim.reply in ("", "delayed")
        )
        claimed &= sequence.own.gap_slots | sequence.own.slots_to_come if claimed else claimed
        return Grid(sequence.stock, self.today, self.punctuality, sequence.damaged, away, claimed)


def _lacks_by_day(stock: Stock) -> tuple[Coverage, list[Issue]]:
    if not stock.odd_gaps:
        return stock.lacks, []
    return stock.as_lacks(stock.lacking - places_of(stock.odd_gaps)), stock.odd_gaps
