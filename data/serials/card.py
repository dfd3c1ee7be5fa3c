"""A holding's check-in card: all that is known of it, read once and worked out on demand."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from shoka.data.catalogue.catalogue import Catalogue
from shoka.data.catalogue.locations import Location
from shoka.data.catalogue.records import Record
from shoka.data.catalogue.search import EVERYTHING, Scope
from shoka.data.rules.grid import Grid
from shoka.data.rules.issue import Issue, issue_from_json
from shoka.data.rules.language import _
from shoka.data.rules.numbering import Stretch
from shoka.data.rules.patterns.frequency import frequency_label
from shoka.data.rules.patterns.reading import read_pattern
from shoka.data.rules.runs import Run
from shoka.data.rules.spans import Spans
from shoka.data.rules.statements import write_statement
from shoka.data.rules.stock import Arrival, Stock
from shoka.data.serials.model import Holding, Piece, holding_from, piece_from, stored_issue
from shoka.data.store.store import Row

DAYS_OF_GRACE = 45


@dataclass(frozen=True)
class Sequence:
    """A stretch of the serial under one numbering, as this holding has it."""

    id: int
    first_year: int | None
    prefers_whole: bool
    stock: Stock
    pieces: list[Piece]
    stretches: dict[str, list[Stretch]]  # by kind of piece

    def stock_of(self, kind: str) -> Stock:
        """Supplements and indexes that have a pattern of their own are counted apart."""
        if kind == "issue":
            return self.stock
        stretches = self.stretches.get(kind, [])
        first = stretches[0].start if stretches else None
        return Stock(
            stretches, arrivals=_arrivals(self.pieces, kind), next_issue=first, receiving=self.stock.receiving
        )

    @cached_property
    def duplicates(self) -> set[int]:
        """The ids of pieces that add nothing. A sound copy that replaces a damaged one is no duplicate."""
        found, seen = set(), self.stock.taken_over - self.stock.gone
        fragments: list[Issue] = []
        for piece in sorted(self.pieces, key=lambda piece: (piece.damaged, piece.id)):
            issue = piece.issue
            if piece.kind != "issue" or issue is None:
                continue
            if issue.is_fragment or issue.letter:
                repeated = any(issue.same_piece(other) for other in fragments)
                fragments.append(issue)
                repeated = repeated or (issue.places <= seen and not issue.letter)
            else:
                repeated = issue.places.first <= (seen.last if seen else -1) and issue.places <= seen
                seen |= issue.places
            if repeated:
                found.add(piece.id)
        return found

    @property
    def damaged(self) -> Spans:
        """The places held only in a damaged copy."""
        pieces = [piece for piece in self.pieces if piece.damaged and piece.kind == "issue"]
        return Spans.union(
            piece.issue.places for piece in pieces if piece.issue and piece.id not in self.duplicates
        )


@dataclass(frozen=True)
class Card:
    record: Record
    holding: Holding
    location: Location
    sequences: list[Sequence]
    today: date

    @property
    def current(self) -> Sequence:
        return self.sequences[-1]

    @property
    def expected(self) -> Issue | None:
        return self.current.stock.expected

    @property
    def latest(self) -> Issue | None:
        return next((each.stock.latest for each in reversed(self.sequences) if each.stock.latest), None)

    @property
    def pieces(self) -> list[Piece]:
        return [piece for sequence in self.sequences for piece in sequence.pieces]

    @property
    def statement(self) -> str:
        held = write_statement([sequence.stock.coverage for sequence in self.sequences])
        unsettled = [sequence.stock.open_run for sequence in self.sequences if sequence.stock.is_unsettled]
        if unsettled and unsettled[0]:
            start = _("from {volume} on, end unknown", volume=unsettled[0].first_volume)
            held = f"{held}, {start}" if held else start
        return f"{held} +" if held and self.holding.is_receiving else held

    @property
    def lacks(self) -> str:
        return write_statement([sequence.stock.lacks for sequence in self.sequences])

    @property
    def frequency(self) -> str:
        stretches = self.current.stock.stretches
        return frequency_label(stretches[-1].pattern.frequency) if stretches else ""

    def sequence(self, sequence_id: int) -> Sequence:
        return next(sequence for sequence in self.sequences if sequence.id == sequence_id)

    def sequence_in(self, year: int) -> Sequence:
        """The numbering in use in that year."""
        begun = [each for each in self.sequences[1:] if each.first_year is None or each.first_year <= year]
        return begun[-1] if begun else self.sequences[0]

    def without(self, piece: Piece) -> "Card":
        """The card as it would be had that piece never come."""
        sequences = []
        for sequence in self.sequences:
            pieces = [other for other in sequence.pieces if other.id != piece.id]
            stock = replace(sequence.stock, arrivals=_arrivals(pieces, "issue"))
            sequences.append(replace(sequence, pieces=pieces, stock=stock))
        return replace(self, sequences=sequences)

    def grid(self, sequence: Sequence) -> Grid:
        grace = self.holding.claim_after_days
        return Grid(sequence.stock, self.today, DAYS_OF_GRACE if grace is None else grace, sequence.damaged)


class Cards:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._store = catalogue.store

    def get(self, holding_id: int) -> Card:
        return self._card(holding_from(self._store.get("holdings", holding_id)))

    def of_record(self, record_id: int, scope: Scope = EVERYTHING) -> list[Card]:
        sql = f"SELECT * FROM holdings WHERE record_id = ? AND ({scope.sql}) ORDER BY id"
        return [self._card(holding_from(row)) for row in self._store.rows(sql, record_id, *scope.parameters)]

    def all(self, scope: Scope = EVERYTHING) -> Iterator[Card]:
        """In filing order. The scope may name columns of `holdings` and of `records`."""
        ids = self._store.column(
            f"""SELECT holdings.id FROM holdings JOIN records ON records.id = record_id
                WHERE {scope.sql} ORDER BY filing_key, record_id, holdings.id""",
            *scope.parameters,
        )
        for holding_id in ids:
            if row := self._store.row("SELECT * FROM holdings WHERE id = ?", holding_id):
                yield self._card(holding_from(row))

    def _card(self, holding: Holding) -> Card:
        rows = self._store.rows(
            "SELECT * FROM sequences WHERE record_id = ? ORDER BY position", holding.record_id
        )
        return Card(
            self._catalogue.records.get(holding.record_id),
            holding,
            self._catalogue.locations.get(holding.location_id),
            [self._sequence(holding, row, is_current=row is rows[-1]) for row in rows],
            self._store.today,
        )

    def stretches(self, sequence_id: int) -> dict[str, list[Stretch]]:
        stretches: dict[str, list[Stretch]] = {}
        for row in self._store.rows("SELECT * FROM patterns WHERE sequence_id = ? ORDER BY id", sequence_id):
            stretches.setdefault(row["kind"], []).append(
                Stretch(read_pattern(row["marc"]), stored_issue(row["start"]))
            )
        return {kind: sorted(each, key=Stretch.order) for kind, each in stretches.items()}

    def _sequence(self, holding: Holding, row: Row, is_current: bool) -> Sequence:
        store, own = self._store, "WHERE holding_id = ? AND +sequence_id = ? ORDER BY id"
        pieces = [
            piece_from(piece) for piece in store.rows(f"SELECT * FROM pieces {own}", holding.id, row["id"])
        ]
        runs = store.rows(
            f"SELECT kind, first_place, last_place, first_year, last_year FROM runs {own}",
            holding.id,
            row["id"],
        )
        unpublished = store.column("SELECT issue FROM unpublished WHERE sequence_id = ?", row["id"])
        stretches = self.stretches(row["id"])
        stock = Stock(
            stretches.get("issue", []),
            [Run(*run) for run in runs],
            _arrivals(pieces, "issue"),
            [issue_from_json(issue) for issue in unpublished],
            holding.next_issue if holding.next_sequence_id == row["id"] else None,
            holding.taken_on,
            receiving=holding.is_receiving and is_current,
        )
        return Sequence(row["id"], row["first_year"], bool(row["prefers_whole"]), stock, pieces, stretches)


def _arrivals(pieces: list[Piece], kind: str) -> list[Arrival]:
    return [Arrival(piece.issue, piece.received_on) for piece in pieces if piece.issue and piece.kind == kind]
