"""Lending an issue that has no barcode, by naming it: reactor materials 13(4)."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from shoka.data.catalogue.items import Item, Items
from shoka.data.catalogue.search import SERIALS, Search
from shoka.data.rules.reading.checkin_line import kind_of_piece
from shoka.data.rules.reading.choice import Doubt, read_issues
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.parts import overlap
from shoka.data.rules.values.errors import BadInput, Refused
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.card import Card
from shoka.data.serials.card_reader import reader_for, sequence_for
from shoka.data.serials.cards import Cards
from shoka.data.serials.lookup import Lookup
from shoka.data.serials.lots import run_copies_in
from shoka.data.serials.model import Piece, in_own_language, issue_key, piece_label
from shoka.data.serials.sequence import Sequence
from shoka.data.store.store import Store

_MOST_TITLES = 5


@dataclass(frozen=True)
class Named:
    """One physical copy that the words could mean. It has no item until it is first lent."""

    card: Card
    label: str
    item: Item | None
    piece: Piece | None = None
    sequence_id: int = 0  # these four place an issue that only an old run holds
    place: int = 0
    part: int = 0
    origin_id: int = 0

    @property
    def is_out(self) -> bool:
        return self.item is not None and self.item.state != "shelf"


def _lost(card: Card, sequence: Sequence, issue: Issue) -> list[Named]:
    """So that one can be returned when it turns up."""
    items = [
        sequence.items[each.item_id]
        for each in sequence.issues
        if each.item_id and each.issue and overlap(issue, each.issue)
    ]
    items += [each.item for each in sequence.run_items if each.slots & issue.slots]
    return [Named(card, item.label, item) for item in items if item.state == "lost"]


class LooseIssues:
    def __init__(self, store: Store, items: Items, search: Search, cards: Cards, lookup: Lookup) -> None:
        self._store = store
        self._items = items
        self._search = search
        self._cards = cards
        self._lookup = lookup

    def named(self, text: str, on_loan_first: bool) -> list[Named]:
        found = self._lookup.find_as_named(text, SERIALS, _MOST_TITLES)
        if not found.question:
            return []
        copies = []
        for card in (card for record in found.records for card in self._cards.of_record(record.id)):
            try:
                meaning = read_issues(found.question, partial(reader_for, card))
            except Doubt:
                raise
            except BadInput:
                continue
            sequence, issue = sequence_for(card, meaning.reading), meaning.issues[0]
            copies += self._copies(card, sequence, issue) or (
                _lost(card, sequence, issue) if on_loan_first else []
            )
        return sorted(copies, key=lambda copy: copy.is_out != on_loan_first)

    def copies_of(self, card: Card, text: str) -> list[Named]:
        """None where the text names no issue of its numbering."""
        with suppress(BadInput):
            if kind_of_piece(text)[0] == "issue":
                meaning = read_issues(text, partial(reader_for, card))
                return self._copies(card, sequence_for(card, meaning.reading), meaning.issues[0])
        return []

    def piece_as_copy(self, card: Card, piece: Piece) -> Named:
        label = in_own_language(card.record, partial(piece_label, piece.kind, piece.issue, piece.name))
        return Named(card, label, card.sequence(piece.sequence_id).items.get(piece.item_id or 0), piece)

    def _copies(self, card: Card, sequence: Sequence, issue: Issue) -> list[Named]:
        copies = [
            Named(card, volume.item.label, volume.item)
            for volume in sequence.volumes_with(issue.places)
            if volume.has(issue)
        ]
        copies += [self.piece_as_copy(card, piece) for piece in sequence.loose_copies_of(issue)]
        stock = sequence.stock
        if copies or not (stock.has_part(issue) or issue.places <= stock.taken_over - stock.broken):
            return copies
        label = in_own_language(card.record, lambda: issue_label(issue))
        lent = sequence.run_items_in(Spans.of([issue.places.first]))
        items = {each.origin_id: each.item for each in lent if each.slots & issue.slots}
        return [
            Named(card, label, items.get(origin_id), None, sequence.id, *issue_key(issue), origin_id)
            for origin_id in run_copies_in(sequence, issue.places)
        ]

    def item_for(self, copy: Named) -> int:
        """Call it inside the operation that lends, so that a refusal leaves no item behind."""
        store, card = self._store, copy.card
        if copy.item:
            return copy.item.id
        if self._has_changed(copy):
            raise Refused(
                _(
                    "{title} {unit} has changed meanwhile. Look at it again.",
                    title=card.record.title,
                    unit=copy.label,
                )
            )
        item = Item(
            0,
            card.record.id,
            card.location.id,
            "issue",
            call_number=card.holding.call_number,
            label=copy.label,
        )
        item_id = self._items.save(replace(item, price=copy.piece.price if copy.piece else None))
        if copy.piece:
            store.update("pieces", copy.piece.id, item_id=item_id)
        else:
            store.insert(
                "run_items",
                holding_id=copy.origin_id,
                sequence_id=copy.sequence_id,
                place=copy.place,
                part=copy.part,
                item_id=item_id,
            )
        return item_id

    def _has_changed(self, copy: Named) -> bool:
        """Whether another desk has lent or bound it since it was named."""
        store = self._store
        if copy.piece:
            row = store.get("pieces", copy.piece.id)
            return bool(row["item_id"] or row["bound_in"])
        sql = "SELECT 1 FROM run_items WHERE holding_id = ? AND sequence_id = ? AND place = ? AND part = ?"
        return store.row(sql, copy.origin_id, copy.sequence_id, copy.place, copy.part) is not None

    def item_named(self, text: str) -> int:
        """By a barcode, an ISBN, words of one title, or a serial's title and issue. Call it in an operation."""
        items = self._items
        if item := items.find(items.scanned(text)):
            return item.id
        search = self._search
        records = [
            record for record in search.exact(text) or search.find(text, limit=2) if record.kind != "serial"
        ]
        if len(records) == 1 and (copies := items.of_record(records[0].id)):
            return copies[0].id
        if issues := self.named(text, on_loan_first=False):
            return self.item_for(issues[0])
        raise BadInput(
            _("'{text}' does not name one item. Find it with F5 and place the hold there.", text=text)
        )
