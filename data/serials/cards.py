"""Reading cards from the library."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from shoka.data.catalogue.items import Items
from shoka.data.catalogue.locations import Locations
from shoka.data.catalogue.records import Records
from shoka.data.catalogue.search import EVERYTHING, Scope
from shoka.data.rules.serials.issue import SEASON
from shoka.data.rules.serials.numbering import Stretch
from shoka.data.rules.serials.surplus import turns_by_count
from shoka.data.rules.values.errors import FileProblem, Stopped
from shoka.data.rules.values.messages import _
from shoka.data.serials.card import Card, Heading
from shoka.data.serials.model import (
    Holding,
    holding_from,
)
from shoka.data.serials.sequence_reader import HEAD_PIECES, SequenceReader
from shoka.data.serials.settings import GRACE_DAYS
from shoka.data.store.settings import Settings
from shoka.data.store.store import Row, Store

_IN_FILING_ORDER = """FROM holdings JOIN records ON records.id = record_id
    WHERE {} ORDER BY filing_key, record_id, holdings.id"""
_MOST_KEPT = 16
T = TypeVar("T")


_NAMED = """SELECT holdings.id, record_id, title, iif(issn = '', eissn, issn) AS any_issn, ncid, code FROM holdings
    JOIN records ON records.id = record_id JOIN locations ON locations.id = location_id WHERE holdings.id = ?"""


@dataclass(frozen=True)
class Unworkable:
    holding: Row  # its title, numbers and location
    cause: str

    @property
    def reason(self) -> str:
        return _("It cannot be worked out, and is left out: {detail}", detail=self.cause)

    def __str__(self) -> str:
        return f"{self.holding['title']} ({self.holding['code']}): {self.reason}"


class Cards:
    def __init__(
        self, store: Store, settings: Settings, records: Records, locations: Locations, items: Items
    ) -> None:
        self._store = store
        self._settings = settings
        self._records = records
        self._locations = locations
        self._reader = SequenceReader(store, items)
        self.unworkable: dict[int, Unworkable] = {}
        self._kept: dict[int, Card] = {}
        self._kept_at: object = None

    def get(self, holding_id: int) -> Card:
        """The last few are kept for as long as the library is unchanged."""
        if self._store.db.in_transaction:
            return self._card(holding_from(self._store.get("holdings", holding_id)))
        if (stamp := self._store.stamp()) != self._kept_at or len(self._kept) > _MOST_KEPT:
            self._kept, self._kept_at = {}, stamp
        if holding_id not in self._kept:
            with self._store.snapshot():
                self._kept[holding_id] = self.get(holding_id)
        return self._kept[holding_id]

    def head(self, holding_id: int) -> Card:
        """A card that is good only for `expected` and `latest`, and takes no longer however long its history is."""
        holding = holding_from(self._store.get("holdings", holding_id))
        card = self._card(holding, HEAD_PIECES)
        if not _tells_what_is_next(card):
            return self._card(holding)
        count = _pieces_of_a_full_volume(card)
        return self._card(holding, count) if count > HEAD_PIECES else card

    def of_record(self, record_id: int, scope: Scope = EVERYTHING) -> list[Card]:
        sql = f"SELECT id FROM holdings WHERE record_id = ? AND ({scope.sql}) ORDER BY id"
        return [self.get(holding_id) for holding_id in self._store.column(sql, record_id, *scope.parameters)]

    def of_earlier_and_later_titles(self, record_id: int) -> tuple[list[Card], list[Card]]:
        """Those of the title that it continues, and of the one that continues it."""
        sql = """SELECT holdings.id FROM record_links AS links JOIN holdings ON holdings.record_id = links.{}
                 WHERE links.{} = ? AND relation = 'continues'"""
        earlier, later = (
            list(map(self.get, self._store.column(sql.format(*columns), record_id)))
            for columns in (("earlier_id", "record_id"), ("record_id", "earlier_id"))
        )
        return earlier, later

    def each(self, holding_ids: Iterable[int]) -> Iterator[Card]:
        """But for any that another desk has just deleted."""
        for holding_id in holding_ids:
            with self._store.snapshot():
                row = self._store.row("SELECT * FROM holdings WHERE id = ?", holding_id)
                card = self._card(holding_from(row)) if row else None
            if card:
                yield card

    def all(self, scope: Scope = EVERYTHING) -> Iterator[Card]:
        """In filing order. The scope may name columns of `holdings` and of `records`."""
        ids = self._store.column(
            f"SELECT holdings.id {_IN_FILING_ORDER.format(scope.sql)}", *scope.parameters
        )
        for done, holding_id in enumerate(ids):
            self._store.job.progress(done, len(ids))
            yield from self.worked_out(holding_id, _with_statements)

    def workable(self, record_id: int) -> list[Card]:
        """As `of_record`, for a list of many titles."""
        ids = self._store.column("SELECT id FROM holdings WHERE record_id = ? ORDER BY id", record_id)
        return [card for holding_id in ids for card in self.worked_out(holding_id, _with_statements)]

    def worked_out(self, holding_id: int, work: Callable[[Card], T]) -> list[T]:
        """Nothing for one that has been deleted, or that cannot be worked out."""
        with self.excepting(holding_id):
            return [work(card) for card in self.each([holding_id])]
        return []

    @contextmanager
    def excepting(self, holding_id: int) -> Iterator[None]:
        """A holding that cannot be worked out is named in `unworkable`, and stops no list."""
        self.unworkable.pop(holding_id, None)
        try:
            yield
        except (Stopped, FileProblem, sqlite3.Error):
            raise
        except Exception as error:
            row = self._store.rows(_NAMED, holding_id)[0]
            self.unworkable[holding_id] = Unworkable(row, str(error) or type(error).__name__)

    def left_out(self) -> list[str]:
        """A line for each holding that lists have had to leave out since this was last asked."""
        lines, self.unworkable = list(map(str, self.unworkable.values())), {}
        return lines

    def headings(self, scope: Scope) -> Iterator[Heading]:
        """As `all`."""
        locations = {location.id: location for location in self._locations.all()}
        for row in self._store.rows(
            f"SELECT holdings.* {_IN_FILING_ORDER.format(scope.sql)}", *scope.parameters
        ):
            yield Heading(
                self._records.get(row["record_id"]),
                holding_from(row),
                locations[row["location_id"]],
            )

    def _card(self, holding: Holding, newest: int = 0) -> Card:
        """With `newest`, a head that has only so many receipts."""
        is_head = newest > 0
        sql = "SELECT text, unsettled FROM statement_notes WHERE holding_id = ?"
        notes = [] if is_head else self._store.rows(sql, holding.id)
        return Card(
            self._records.get(holding.record_id),
            holding,
            self._locations.get(holding.location_id),
            [self._reader.head(holding, newest)] if is_head else self._reader.all(holding),
            self._store.today,
            0 if is_head else self._settings.number(GRACE_DAYS),
            [(text, bool(unsettled)) for text, unsettled in notes],
        )

    def stretches(self, sequence_id: int) -> dict[str, list[Stretch]]:
        return self._reader.stretches(sequence_id)


def _tells_what_is_next(head: Card) -> bool:
    """It does under a pattern, when the newest pieces are plain, dated and different. Seasons need the last winter."""
    own = head.current.own
    if len(own.arrivals) < HEAD_PIECES or not (own.stretches and own.stretches[-1].pattern.levels):
        return False
    newest, before = (arrival.issue for arrival in own.arrivals)
    return (
        all(
            issue.cover and issue.cover.first.precision != SEASON and not issue.is_fragment
            for issue in (newest, before)
        )
        and before.places.last < newest.places.first
        and bool(own.next_issue or not own.open_run)
        and own.expected is not None
    )


def _with_statements(card: Card) -> Card:
    """What every list asks of a card is worked out now, so that it cannot fail later."""
    _statements = card.statement, card.lacks, card.dated
    return card


def _pieces_of_a_full_volume(head: Card) -> int:
    """An extra issue anywhere in a volume puts off its end, so at the turn its pieces are needed. Else 0."""
    own = head.current.own
    if not (own.latest and own.expected and turns_by_count(own.stretches[-1].pattern)):
        return 0
    return 2 * own.latest.end_order[-1] if own.expected.volume > own.latest.volume else 0
