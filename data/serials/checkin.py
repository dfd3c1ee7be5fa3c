"""Receiving pieces, and correcting what was received."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import partial

from shoka.data.catalogue.fields import BARCODE, PRICE
from shoka.data.catalogue.items import Item, Items, price_columns, read_barcode
from shoka.data.rules.reading.checkin_line import CheckInLine
from shoka.data.rules.serials.issue import Issue, issue_from_json
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.parts import is_among, overlap
from shoka.data.rules.serials.statements import write_places
from shoka.data.rules.values.choices import KINDS, YES_NO
from shoka.data.rules.values.dates import read_date
from shoka.data.rules.values.entry import Entry, Field
from shoka.data.rules.values.errors import BadInput, Refused
from shoka.data.rules.values.identifiers import CoverCode
from shoka.data.rules.values.messages import JournalLine, Message, _
from shoka.data.rules.values.money import read_money
from shoka.data.serials.card import Card
from shoka.data.serials.cards import Cards
from shoka.data.serials.cover_codes import MagazineCodes
from shoka.data.serials.model import Piece, in_own_language, piece_from
from shoka.data.serials.offers import Offer, offers_for
from shoka.data.serials.receipt import Receipt
from shoka.data.serials.succession import check_of_this_title
from shoka.data.store.journal import Journal
from shoka.data.store.roles import Role
from shoka.data.store.settings import CURRENCY, Settings
from shoka.data.store.store import Store

_MOST_AT_ONCE = 24
PIECE_FIELDS = (
    Field("issue", Message("Issue"), "issue number,volume and issue,enumeration,piece,巻号,号,巻号年月次"),
    Field("kind", Message("Kind"), "種別", KINDS),
    Field(
        "date",
        Message("Received on"),
        "received,date received,receipt date,arrival date,受入日,受入年月日,日付,到着日",
        is_date=True,
    ),
    Field("damaged", Message("Damaged"), "汚損,破損", YES_NO),
    BARCODE,
    PRICE,
    Field("note", Message("Note"), "notes,注記,備考"),
)


def _order_of(issue: Issue | None) -> tuple[int, ...]:
    return issue.order if issue else ()


def _new_item(card: Card, piece: Piece | None) -> Item:
    item = Item(0, card.record.id, card.location.id, "issue", call_number=card.holding.call_number)
    if piece and piece.bound_in:
        return replace(item, state="bound")
    return replace(item, state="withdrawn") if piece and piece.removal_id else item


def request_from(entry: Entry) -> CheckInLine:
    return CheckInLine(
        entry.text("issue"),
        entry.choice("kind", "issue"),
        damaged=entry.flag("damaged"),
        barcode=entry.text("barcode"),
        price=entry.text("price"),
        note=entry.text("note"),
    )


class CheckIn:
    def __init__(
        self, store: Store, settings: Settings, items: Items, cards: Cards, codes: MagazineCodes
    ) -> None:
        self._store = store
        self._codes = codes
        self._settings = settings
        self._items = items
        self._cards = cards
        self._told_of: set[int] = set()

    def receive(
        self,
        holding_id: int,
        request: CheckInLine,
        picked: Offer | None = None,
        day: date | None = None,
        seen: Card | None = None,
        new_code: CoverCode | None = None,
    ) -> Receipt:
        """`seen` is the card as the clerk saw it. If another desk has received meanwhile, nothing is done.

        `new_code` is a magazine barcode that was scanned on the piece, and that no title has yet.
        """
        with self._store.operation(JournalLine(""), Role.CLERK) as operation:
            is_routine = not (request.text or picked or request.never_published) and request.kind == "issue"
            card = self._cards.head(holding_id) if is_routine else self._cards.get(holding_id)
            read_card = partial(self._cards.get, holding_id)
            if seen and card.latest and card.latest != seen.latest:
                raise Refused(_("Another desk has just received {issue}.", issue=issue_label(card.latest)))
            if seen and is_routine and _order_of(card.expected) != _order_of(seen.expected):
                raise Refused(_("{title} has changed meanwhile. Look at it again.", title=card.record.title))
            offers = offers_for(card, request, picked)
            label = offers[0].label if len(offers) == 1 else f"{offers[0].label} - {offers[-1].label}"
            if request.never_published:
                operation.summary = JournalLine(
                    "Marked {title} {issue} never published", title=card.record.title, issue=label
                )
                self._mark_unpublished(card, offers)
                return Receipt([], label, request, read_card)
            operation.summary = JournalLine("Received {title} {issue}", title=card.record.title, issue=label)
            for offer in () if is_routine else offers:
                check_of_this_title(self._cards, card, offer.sequence_id, offer.places)
            if day is None and not is_routine:
                self._check_not_just_received(card, offers)
            targets = [card]
            if request.every_holding:
                targets = [
                    each for each in self._cards.of_record(card.record.id) if each.is_receiving
                ] or targets
            if request.barcode and len(targets) * len(offers) > 1:
                raise BadInput(_("One barcode cannot go on several pieces."), field="barcode")
            ids = [
                piece_id for target in targets for piece_id in self._add_each(target, offers, request, day)
            ]
            for target in targets:
                self._check_open_run(target)
            pieces = [piece_from(self._store.get("pieces", piece_id)) for piece_id in ids]
            issues = [offer.issue for offer in offers if offer.issue]
            has_learnt = new_code is not None and self._codes.learn(new_code, card.record.id, issues)
            return Receipt(pieces, label, request, read_card, has_learnt)

    def _check_open_run(self, before: Card) -> None:
        """A receipt may end an open run, but not before an issue of it that has been moved or lost."""
        for sequence in (each for each in before.sequences if each.own.open_run and each.own.placed):
            after = self._cards.get(before.holding.id).sequence(sequence.id).own
            if issues := sequence.own.uprooted_in(after):
                reason = _(
                    "That would end the open run before {issues}, which has been moved or removed. "
                    "Give the holding's next issue first.",
                    issues=write_places(issues),
                )
                raise Refused(reason)

    def _check_not_just_received(self, card: Card, offers: list[Offer]) -> None:
        """Said once, since a second copy may really have come."""
        for piece in card.pieces[-_MOST_AT_ONCE:]:
            is_same = piece.received_on == card.today and any(piece.label == offer.label for offer in offers)
            if not is_same or piece.id in self._told_of:
                continue
            if Journal(self._store).just_made_elsewhere("pieces", piece.id):
                self._told_of.add(piece.id)
                raise Refused(
                    _("Another desk has just received {issue}.", issue=piece.label),
                    _("For a second copy, enter it again."),
                )

    def _add_each(self, card: Card, offers: list[Offer], request: CheckInLine, day: date | None) -> list[int]:
        ids = [self._add(card, offer, request, day) for offer in offers]
        # Its halves are in two volumes, or in two of a weekly's months.
        if (
            len(ids)
            == 2
            == len({offer.issue.order[:-1] for offer in offers if offer.issue and offer.issue.order[1:]})
        ):
            self._store.update("pieces", ids[1], half_of=ids[0])
        return ids

    def _add(self, card: Card, offer: Offer, request: CheckInLine, day: date | None) -> int:
        if card.holding.status == "on-order":
            self._store.update("holdings", card.holding.id, status="current")
        origin_id = card.sequence(offer.sequence_id).origin_for(offer.places, offer.issue).holding_id
        return self._store.insert(
            "pieces",
            holding_id=origin_id,
            moved_to=None if origin_id == card.holding.id else card.holding.id,
            received_on=self._checked_day(day),
            received_at="" if day else f"{self._store.clock():%H:%M}",
            **self._columns(card, offer, request, None),
        )

    def _checked_day(self, day: date | None) -> date:
        if day and day > self._store.today:
            raise BadInput(_("{day} is in the future.", day=day), field="date")
        return day or self._store.today

    def _columns(
        self, card: Card, offer: Offer, request: CheckInLine, old: Piece | None
    ) -> dict[str, object]:
        currency = card.holding.price.currency if card.holding.price else self._settings[CURRENCY]
        price = Entry((PRICE,), {"price": request.price}).read(
            "price", partial(read_money, currency=currency)
        )
        item_id = old.item_id if old else None
        if request.barcode or item_id:
            item = self._items.get(item_id) if item_id else _new_item(card, old)
            is_price_kept = item_id and old and old.price == price  # the item may have been priced apart
            item_id = self._items.save(
                replace(
                    item,
                    barcode=read_barcode(request.barcode) if request.barcode else "",
                    label=in_own_language(card.record, lambda: offer.label),
                    price=item.price if is_price_kept else price,
                )
            )
        return {
            "sequence_id": offer.sequence_id,
            "kind": offer.kind,
            "issue": offer.issue.to_json() if offer.issue else None,
            "name": offer.name,
            "volume": offer.volume,
            "damaged": request.damaged,
            "note": request.note or offer.note,
            "item_id": item_id,
            **price_columns(price),
        }

    def _mark_unpublished(self, card: Card, offers: list[Offer]) -> None:
        """It is a fact about the serial, so it holds for every holding."""
        cards = self._cards.of_record(card.record.id)
        for offer in offers:
            if offer.issue is None or offer.kind != "issue":
                raise BadInput(_("Only a numbered issue can be marked as never published."))
            sequences = [each.sequence(offer.sequence_id) for each in cards]
            came = (
                piece.issue for each in sequences for piece in each.receipts if piece.issue and piece.places
            )
            if any(overlap(offer.issue, issue) for issue in came):
                raise Refused(_("{issue} has been received, so it was published.", issue=offer.label))
            own = sequences[0].own
            if not (offer.issue.places <= own.never_published or is_among(offer.issue, own.unpublished)):
                self._store.insert("unpublished", sequence_id=offer.sequence_id, issue=offer.issue.to_json())

    def unmark(self, card: Card, offer: Offer) -> None:
        """Take back "never published"."""
        store = self._store
        with store.operation(
            JournalLine("Expecting {title} {issue} again", title=card.record.title, issue=offer.label),
            Role.CLERK,
        ):
            for row in store.rows("SELECT * FROM unpublished WHERE sequence_id = ?", offer.sequence_id):
                if offer.issue and overlap(issue_from_json(row["issue"]), offer.issue):
                    store.delete("unpublished", row["id"])

    def values(self, piece: Piece) -> dict[str, str]:
        return {
            "issue": issue_label(piece.issue) if piece.issue else piece.name,
            "kind": piece.kind,
            "date": piece.received_on.isoformat(),
            "damaged": "yes" if piece.damaged else "no",
            "barcode": self._items.get(piece.item_id).barcode if piece.item_id else "",
            "price": str(piece.price or ""),
            "note": piece.note,
        }

    def correct(self, piece_id: int, values: Mapping[str, object]) -> Piece:
        """Change the fields given of any earlier receipt."""
        store = self._store
        with store.operation(JournalLine(""), Role.CLERK) as operation:
            piece = piece_from(store.get("pieces", piece_id))
            card, old = self._cards.get(piece.stands_at), self.values(piece)
            entry = Entry(PIECE_FIELDS, {**old, **values})
            request = request_from(entry)
            offers = [Offer(piece.sequence_id, piece.kind, piece.issue, piece.name, piece.volume)]
            if (request.text, request.kind) != (old["issue"], old["kind"]):
                self._check_loose(piece)
                offers = (
                    entry.read(
                        "issue",
                        lambda _text: offers_for(self._cards.get(piece.holding_id).without(piece), request),
                    )
                    or []
                )
            if len(offers) != 1:
                raise entry.error("issue", _("A receipt is of one piece."))
            day = self._checked_day(entry.read("date", read_date) or piece.received_on)
            store.update(
                "pieces", piece_id, received_on=day, **self._columns(card, offers[0], request, piece)
            )
            operation.summary = JournalLine(
                "Corrected {title} {issue}", title=card.record.title, issue=offers[0].label
            )
        return piece_from(store.get("pieces", piece_id))

    def take_back(self, piece_id: int) -> None:
        """Everything then reads as if the piece had never come."""
        store = self._store
        with store.operation(JournalLine(""), Role.CLERK) as operation:
            piece = piece_from(store.get("pieces", piece_id))
            title = self._cards.get(piece.holding_id).record.title
            operation.summary = JournalLine("Took back {title} {issue}", title=title, issue=piece.label)
            self._check_loose(piece)
            store.delete_where("plan_extras", "piece_id = ?", piece_id)
            store.delete("pieces", piece_id)
            if piece.item_id:
                self._items.strike_out(self._items.get(piece.item_id))

    def _check_loose(self, piece: Piece) -> None:
        if piece.bound_in:
            raise Refused(
                _("{issue} is in a bound volume. Undo or cancel the binding first.", issue=piece.label)
            )
        if piece.removal_id:
            raise Refused(
                _("{issue} has been removed. Restore it first, under Bound volumes.", issue=piece.label)
            )
