"""The import kind `receipts`."""

import hashlib
import re
from collections import Counter
from dataclasses import replace
from datetime import date

from shoka.data.catalogue.fields import CALL_NUMBER, LOCATION
from shoka.data.desks import Desks
from shoka.data.exchange.importing.importer import ImportKind
from shoka.data.exchange.kinds.serial_names import SERIAL, cards_named
from shoka.data.rules.reading.checkin_line import CheckInLine, read_checkin_line
from shoka.data.rules.reading.cover_readings import read_cover, split_double
from shoka.data.rules.values.dates import read_date
from shoka.data.rules.values.entry import Entry, Field
from shoka.data.rules.values.messages import Message, _
from shoka.data.rules.values.text import fold, narrow
from shoka.data.serials.card import Card
from shoka.data.serials.checkin import PIECE_FIELDS, request_from
from shoka.data.serials.offers import Offer, offers_for


class _ReceiptLoader:
    def __init__(self, desks: Desks) -> None:
        self._desks = desks
        self._newest_before = desks.store.value("SELECT max(id) FROM pieces") or 0
        self._copies: Counter[tuple[object, ...]] = Counter()
        self._rows_so_far = hashlib.sha256()
        self._lone: Counter[tuple[object, ...]] = Counter()

    def __call__(self, entry: Entry) -> bool:
        self._rows_so_far.update(entry.digest().encode())
        cards = cards_named(self._desks, entry)
        day, request = entry.read("date", read_date), _read_receipt(entry)
        # Where a location has two copies, the second row for an issue is for the second copy.
        same = (cards[0].holding.id, fold(request.text), request.kind)
        turn = self._copies[same]  # a number without its volume comes round again each year
        card = cards[
            turn % len(cards) if len(cards) > 1 and _is_lone(entry, request) else min(turn, len(cards) - 1)
        ]
        offers = entry.read("issue", lambda _text: offers_for(card, request, day=day)) or []
        if request.never_published:
            known = card.sequence(offers[0].sequence_id).stock.never_published
            new = [offer for offer in offers if not (offer.issue and offer.issue.places <= known)]
        elif _is_lone_number(request) and (self._came_that_day(card, offers, day) | self._was_loaded(day)):
            new = []
        else:
            new = [offer for offer in offers if not _is_recorded(card, offer, day)]
        if not new:
            _compare_with_piece(card, offers[0], entry)
        if request.barcode and len(new) > 1:
            raise entry.error("barcode", _("One barcode cannot go on several pieces."))
        for offer in new:
            alone = replace(request, text="", kind="issue", ends_volume=False, may_be_regular=False)
            self._desks.checkin.receive(card.holding.id, alone, offer, day or self._desks.store.today)
            if (request.kind, offer.kind) == ("issue", "other"):
                entry.warnings.append(
                    _("It does not fit the numbering, so it is not in the holdings statement.")
                )
        self._copies[same] += 1
        entry.record_id = card.record.id
        return bool(new)

    def _was_loaded(self, day: date | None) -> bool:
        """A row with no date either is known again, on a later day, by itself and all the rows above it."""
        store, key = self._desks.store, self._rows_so_far.hexdigest()[:32]
        if day:
            return False
        if store.row("SELECT 1 FROM replayed WHERE source_key = ?", key):
            return True
        store.insert("replayed", source_key=key)
        return False

    def _came_that_day(self, card: Card, offers: list[Offer], day: date | None) -> bool:
        day = day or card.today
        earlier = (piece for piece in card.receipts if piece.id <= self._newest_before)
        that_day = Counter(
            piece.issue.numbers[-1] for piece in earlier if piece.issue and piece.received_on == day
        )
        numbers = [offer.issue.numbers[-1] if offer.issue else None for offer in offers]
        self._lone.update((card.holding.id, day, number) for number in numbers)
        return all(
            number and self._lone[card.holding.id, day, number] <= that_day[number] for number in numbers
        )


def _is_lone(entry: Entry, request: CheckInLine) -> bool:
    return bool(entry.read("issue", lambda _text: _is_lone_number(request)))


def _is_lone_number(request: CheckInLine) -> bool:
    """Read a second time, a number or month without its volume would be taken for the next volume's."""
    if request.kind != "issue" or not request.text:
        return False
    return not read_cover(split_double(request.text)[0])[0].says_which_volume


def _read_receipt(entry: Entry) -> CheckInLine:
    """The issue column may say "damaged" or "suppl." as the check-in line does."""
    typed, columns = read_checkin_line(entry.text("issue")), request_from(entry)
    text = typed.text
    for name in ("volume", "year"):  # a mere word would pass for the issue's theme
        if entry.text(name) and not _names_a_figure(entry.text(name)):
            raise entry.error(name, _("'{text}' is not a number.", text=entry.text(name)))
    if (volume := entry.text("volume")) and text:
        text = (
            f"v.{volume} no.{text}" if re.fullmatch("[0-9/-]+", narrow(volume + text)) else f"{volume} {text}"
        )
    return replace(
        typed,
        text=f"{text} ({entry.text('year')})" if entry.text("year") else text,
        kind=columns.kind if entry.text("kind") else typed.kind,
        may_be_regular=typed.may_be_regular and not entry.text("kind"),
        damaged=typed.damaged or columns.damaged,
        barcode=columns.barcode or typed.barcode,
        price=columns.price or typed.price,
        note=columns.note,
    )


def _names_a_figure(text: str) -> bool:
    return any(map(str.isnumeric, text)) or bool(re.search(r"\b[IVXLC]+\b|元", narrow(text).upper()))


def _compare_with_piece(card: Card, offer: Offer, entry: Entry) -> None:
    """A row for a piece that is here already does not change it."""
    receipts = card.sequence(offer.sequence_id).receipts
    pieces = [
        each
        for each in receipts
        if each.issue and offer.issue and each.issue.identity == offer.issue.identity
    ]
    barcodes = {item.barcode for item in card.every_item}
    is_kept = {
        "barcode": narrow(entry.text("barcode")).upper() in barcodes,
        "price": any(each.price for each in pieces),
        "note": any(each.note == entry.text("note") for each in pieces),
        "damaged": not entry.flag("damaged") or any(each.damaged for each in pieces),
    }
    for name in (name for name, kept in is_kept.items() if pieces and not kept):
        entry.leave(name, _("The piece is here already, and was left as it is."))


def _is_recorded(card: Card, offer: Offer, day: date | None) -> bool:
    sequence = card.sequence(offer.sequence_id)
    for piece in (*sequence.receipts, *sequence.pieces):
        same = (
            piece.issue.identity == offer.issue.identity
            if piece.issue and offer.issue
            else piece.name == offer.name
        )
        if same and piece.kind == offer.kind and day in (None, piece.received_on):
            return True
    return False


RECEIPTS_KIND = ImportKind(
    "receipts",
    Message("Issues received"),
    (
        SERIAL,
        replace(PIECE_FIELDS[0], required=True),
        Field("volume", Message("Volume"), "vol,volume number,巻,巻数"),
        Field("year", Message("Year"), "cover year,年,刊年,刊行年"),
        *PIECE_FIELDS[1:],
        LOCATION,
        CALL_NUMBER,
    ),
    _ReceiptLoader,
    essential=("location", "volume", "year", "kind"),
)
