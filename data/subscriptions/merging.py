"""Merging a duplicate record into the one that stays, and joining two holdings that are one run."""

from contextlib import suppress
from itertools import permutations

from shoka.data.catalogue.record import Record
from shoka.data.catalogue.records import Records
from shoka.data.catalogue.sameness import joined
from shoka.data.rules.serials import places, slots
from shoka.data.rules.serials.coverage import only_real
from shoka.data.rules.serials.runs import join
from shoka.data.rules.values.errors import Refused
from shoka.data.rules.values.messages import JournalLine, _
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.card import Card
from shoka.data.serials.cards import Cards
from shoka.data.serials.conservation import NotConserved, conserving
from shoka.data.serials.holdings import Holdings
from shoka.data.serials.periods import Periods
from shoka.data.serials.placements import Placements
from shoka.data.serials.sequences import Sequences
from shoka.data.serials.succession import check_of_one_title
from shoka.data.store.store import Store
from shoka.data.subscriptions.agreement import agreed_patterns, check_one_numbering

_START = ("next_issue", "next_sequence_id", "claims_from", "claims_sequence_id")


class Merges:
    def __init__(
        self,
        store: Store,
        records: Records,
        cards: Cards,
        sequences: Sequences,
        holdings: Holdings,
        periods: Periods,
        placements: Placements,
    ) -> None:
        self._store = store
        self._records = records
        self._cards = cards
        self._sequences = sequences
        self._holdings = holdings
        self._periods = periods
        self._placements = placements

    def merge_records(self, duplicate: Record, keeper: Record) -> None:
        """Everything of the duplicate passes to the keeper, and its title becomes a see reference."""
        store = self._store
        if duplicate.id == keeper.id or duplicate.kind != keeper.kind:
            raise Refused(_("Choose another record of the same kind."))
        with store.operation(
            JournalLine("Merged {title} into {other}", title=duplicate.title, other=keeper.title)
        ):
            incoming = store.column("SELECT id FROM holdings WHERE record_id = ?", duplicate.id)
            with conserving(self._cards, duplicate.id, keeper.id, within=self._assumed(duplicate, keeper)):
                self._merge_sequences(duplicate, keeper)
                store.delete_where(
                    "record_links",
                    "record_id IN (?1, ?2) AND earlier_id IN (?1, ?2)",
                    duplicate.id,
                    keeper.id,
                )
                store.repoint("records", duplicate.id, keeper.id)
                store.delete("records", duplicate.id)
            self.join_holdings(keeper.id, incoming)
            self._records.save(joined(keeper, duplicate))

    def _assumed(self, *records: Record) -> Spans:
        """Where the end of an open run rests on the pattern, the other record's pattern may change it."""
        shares = (card.current.own for record in records for card in self._cards.of_record(record.id))
        runs = (each.open_run for each in shares if each.is_unsettled or each.assumed_end)
        return Spans((run.first, places.EVERYWHERE.last) for run in runs if run)

    def _merge_sequences(self, duplicate: Record, keeper: Record) -> None:
        store = self._store
        for own_id, kept_id in self._pairs(duplicate, keeper):
            cards = [self._cards.of_record(record.id) for record in (duplicate, keeper)]
            own, kept = (
                [each.sequence(own_id) for each in cards[0]],
                [each.sequence(kept_id) for each in cards[1]],
            )
            if not (self._continues(duplicate, keeper) or self._continues(keeper, duplicate)):
                check_of_one_title(self._cards, cards[0], cards[1], (own_id, kept_id))
            check_one_numbering(own, kept)
            self._sequences.replace_patterns(kept_id, agreed_patterns(own, kept))
            sql = "sequence_id = ? AND (kind = 'issue' OR kind IN (SELECT kind FROM patterns WHERE sequence_id = ?))"
            store.delete_where("patterns", sql, own_id, kept_id)
            store.repoint("sequences", own_id, kept_id)
            store.delete("sequences", own_id)
            self._placements.note_correction(kept_id)

    def _continues(self, later: Record, earlier: Record) -> bool:
        sql = "SELECT 1 FROM record_links WHERE record_id = ? AND earlier_id = ? AND relation = 'continues'"
        return bool(self._store.row(sql, later.id, earlier.id))

    def _pairs(self, duplicate: Record, keeper: Record) -> list[tuple[int, int]]:
        """Each of the duplicate's sequences with the keeper's. A new title's first is the old title's last."""
        store = self._store
        sql = "SELECT id, position, first_year FROM sequences WHERE record_id = ? ORDER BY position"
        own, kept = store.rows(sql, duplicate.id), store.rows(sql, keeper.id)
        if own and kept and self._continues(duplicate, keeper):
            offset = kept[-1]["position"] - own[0]["position"]
        elif own and kept and self._continues(keeper, duplicate):
            offset = kept[0]["position"] - own[-1]["position"]
        else:
            targets = (
                self._sequences.sequences_for(keeper.id, [row["first_year"] for row in own]) if own else []
            )
            return [(row["id"], target) for row, target in zip(own, targets, strict=True)]
        pairs, ids = [], {row["position"]: row["id"] for row in kept}
        for own_id, position, first_year in own:
            kept_id = ids.get(position + offset)
            if kept_id is None or (position > own[0]["position"] and first_year):
                kept_id = store.save(
                    "sequences",
                    kept_id,
                    record_id=keeper.id,
                    position=position + offset,
                    first_year=first_year,
                )
            pairs.append((own_id, kept_id))
        return pairs

    def join_holdings(self, record_id: int, incoming: list[int]) -> None:
        """Two holdings at one location that share no issue are one run, checked in on two cards."""
        free = [
            card.holding.id for card in self._cards.of_record(record_id) if card.holding.id not in incoming
        ]
        for card in map(self._cards.get, incoming):
            there = [each for each in map(self._cards.get, free) if each.location == card.location]
            for other in sorted(there, key=lambda each: each.holding.call_number != card.holding.call_number):
                if self._joined(other, card):
                    free.remove(other.holding.id)
                    break

    def _joined(self, *cards: Card) -> bool:
        """Not if, as one, they would hold other issues than they do apart."""
        with suppress(NotConserved), self._store.operation(JournalLine("")):
            for card, other in permutations(cards):
                self._end_open_run(card, other)
            self._join_if_one(*(self._cards.get(card.holding.id) for card in cards))
        return not all(
            self._store.row("SELECT 1 FROM holdings WHERE id = ?", card.holding.id) for card in cards
        )

    def _end_open_run(self, card: Card, other: Card) -> None:
        """Where nothing on its own card shows its end, an open run ends before the other card's first issue."""
        own, theirs = card.current.own, other.current.own
        start = None if theirs.has_old_run else theirs.subscribed_from
        if own.open_run and (own.assumed_end or own.is_unsettled) and start and own.open_run.first < start:
            first = min(
                (each for each in theirs.known if each.places.first == start),
                key=lambda each: each.order,
                default=None,
            )
            if first and first.is_subdivision:
                self._periods.close_run_before(card.current, first)
            else:
                self._periods.close_run(
                    card.current, theirs.numbering.place_before(first) if first else start - 1
                )
            columns = self._store.get("holdings", other.holding.id)
            self._store.update("holdings", card.holding.id, **{name: columns[name] for name in _START})

    def _join_if_one(self, *cards: Card) -> None:
        if not _are_disjoint(*cards):
            raise NotConserved
        with conserving(self._cards, cards[0].record.id):
            for card in cards:
                self._periods.fix_facts(card)
            kept, gone = sorted(
                (self._cards.get(card.holding.id) for card in cards), key=_reach, reverse=True
            )
            self._join_subscriptions(kept, gone)
            self._join(kept, gone)

    def _join_subscriptions(self, kept: Card, gone: Card) -> None:
        """If the shorter one leads into the longer without a break, they are one. Else it is an earlier period."""
        store, row = self._store, self._store.get("holdings", gone.holding.id)
        if _leads_into(gone, kept):
            store.update("holdings", kept.holding.id, **{name: row[name] for name in _START})
        else:
            self._periods.close(gone, with_coming=not kept.is_receiving or _start(gone) < _start(kept))
        if any(sequence.own.open_run for sequence in gone.sequences):
            store.update("holdings", kept.holding.id, taken_on=row["taken_on"])

    def _join(self, kept: Card, gone: Card) -> None:
        store, kept_id, gone_id = self._store, kept.holding.id, gone.holding.id
        for one, other in zip(kept.sequences, gone.sequences, strict=True):
            if other.typed_runs:
                runs = join((one.typed_runs, one.own.copies), (other.typed_runs, other.own.copies))
                self._holdings.rewrite_runs(kept_id, one.id, runs)
                self._holdings.rewrite_runs(gone_id, one.id, [])
        for table, columns in (("yearly_prices", "year"), ("claims", "sequence_id, place, part")):
            twice = f"holding_id = ? AND ({columns}) IN (SELECT {columns} FROM {table} WHERE holding_id = ?)"
            store.delete_where(table, twice, gone_id, kept_id)
        store.repoint("holdings", gone_id, kept_id)
        for piece_id in store.column(
            "SELECT id FROM pieces WHERE moved_to = ?1 AND holding_id = ?1", kept_id
        ):
            store.update("pieces", piece_id, moved_to=None)
        store.delete("holdings", gone_id)


def _are_disjoint(card: Card, other: Card) -> bool:
    """Neither share has, or has placed, anything where the other has."""
    for one, two in zip(card.sequences, other.sequences, strict=True):
        placed = [Spans.union(each.own.placed.values()) for each in (one, two)]
        shared = (one.own.slots_had | slots.of(placed[0])) & (two.own.slots_had | slots.of(placed[1]))
        if placed[0] & placed[1] or only_real(slots.places_touched(shared), one.own.numbering):
            return False
    return True


def _reach(card: Card) -> tuple[bool, int, int, int]:
    """How far its subscription, or else its run, goes."""
    ends = [(each.position, (each.own.extent | each.own.still_to_come)) for each in card.sequences]
    position, last = max(((position, spans.last) for position, spans in ends if spans), default=(-(10**6), 0))
    return bool(card.holding.is_receiving and not card.holding.last_issue), position, last, card.is_receiving


def _start(card: Card) -> tuple[int, int]:
    """Where its subscription began, or else its old run."""
    starts = [(each.position, each.own.subscribed_from) for each in card.sequences]
    return next(((position, place) for position, place in starts if place is not None), (10**6, 0))


def _leads_into(earlier: Card, later: Card) -> bool:
    first, second = _start(earlier), _start(later)
    if first >= second or first[0] != earlier.current.position:
        return False
    if earlier.holding.last_issue is None:
        return earlier.holding.is_receiving
    last, coming = earlier.holding.last_issue, later.holding.next_issue
    if last.is_subdivision and coming:
        following = earlier.current.own.numbering.following(last)
        return first[0] == second[0] and following is not None and following.order >= coming.order
    between = Spans.between(last.places.last + 1, second[1] - 1)
    return first[0] == second[0] and not only_real(between, earlier.current.own.numbering)
