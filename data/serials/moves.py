"""Moving part of a run, such as the older volumes, to another location."""

from collections.abc import Mapping
from dataclasses import replace

from shoka.data.catalogue.fields import CALL_NUMBER, LOCATION
from shoka.data.catalogue.items import Items
from shoka.data.catalogue.locations import Locations
from shoka.data.rules.serials import places
from shoka.data.rules.serials.stock import MISSING
from shoka.data.rules.values.entry import Entry, Field
from shoka.data.rules.values.errors import Refused
from shoka.data.rules.values.messages import JournalLine, Message, _
from shoka.data.serials.card import Card
from shoka.data.serials.cards import Cards
from shoka.data.serials.conservation import conserving
from shoka.data.serials.holdings import Holdings
from shoka.data.serials.lots import COPIES, Lots, Named, is_within, read_named
from shoka.data.serials.model import Piece, piece_from
from shoka.data.serials.placements import Placements
from shoka.data.serials.sequence import Sequence
from shoka.data.store.store import Store

MOVE_FIELDS = (
    Field(
        "issues",
        Message("Issues or volumes"),
        required=True,
        hint=Message("As in a statement: 1-10. To move the whole holding, change its location instead."),
    ),
    replace(LOCATION, label=Message("To location"), required=True),
    CALL_NUMBER,
    COPIES,
)


class Moves:
    def __init__(
        self,
        store: Store,
        locations: Locations,
        items: Items,
        cards: Cards,
        holdings: Holdings,
        placements: Placements,
    ) -> None:
        self._store = store
        self._locations = locations
        self._items = items
        self._cards = cards
        self._holdings = holdings
        self._placements = placements

    def move_run(self, holding_id: int, values: Mapping[str, object]) -> JournalLine:
        """The copies go with their gaps and losses, to the holding there or a new one."""
        entry = Entry(MOVE_FIELDS, values)
        with self._store.operation(JournalLine("")) as operation:
            card = self._cards.get(holding_id)
            named = read_named(card, entry, usual_copies="all")
            origins = _origins(named.sequence, named.lots)
            going = named.lots + _companions(named, origins - _origins(named.sequence, named.others))
            with conserving(self._cards, card.record.id):
                target = self._target(card, entry, origins)
                _check_one_numbering(named.sequence, target)
                self._move(named.sequence, going, target)
            for row in named.new_years:
                self._store.insert("runs", **row)
            line = JournalLine("Moved {title} {issue} to {location}")
            if whole := named.combined:
                line = JournalLine(
                    "Moved {title} {issue} to {location}, with the whole piece {piece}", piece=whole.label
                )
            operation.summary = line.with_values(
                title=card.record.title, issue=entry.text("issues"), location=target.location.code
            )
        return operation.summary

    def _target(self, card: Card, entry: Entry, origins: set[int]) -> Card:
        """Of several holdings there, the one that the copies came from."""
        location = self._locations.from_entry(entry)
        if location == card.location:
            raise entry.error("location", _("It is there already."))
        if there := [each for each in self._cards.of_record(card.record.id) if each.location == location]:
            return min(there, key=lambda each: each.holding.id not in origins)
        values = {
            "location": location.code,
            "call_number": entry.text("call_number") or card.holding.call_number,
            "method": card.holding.method,
            "vendor": self._holdings.values(card)["vendor"],
            "status": "cancelled",
        }
        self._holdings.add_to_record(card.record, values)
        return self._cards.of_record(card.record.id)[-1]

    def _move(self, sequence: Sequence, lots: Lots, target: Card) -> None:
        store, holding, pieces = self._store, target.holding, list(lots.pieces)
        for origin_id, stretch in lots.stretches.items():
            self._placements.change(origin_id, sequence.id, stretch, holding_id=holding.id)
        for volume in lots.volumes:
            store.update("volumes", volume.id, holding_id=holding.id)
            self._placements.change_all("volume_id", volume.id, holding_id=holding.id)
            pieces += map(piece_from, store.rows("SELECT * FROM pieces WHERE bound_in = ?", volume.id))
        for piece in pieces:
            store.update("pieces", piece.id, moved_to=None if piece.holding_id == holding.id else holding.id)
        self._placements.note_correction(sequence.id)
        were_there = {item.id for item in target.every_item}
        for item in self._cards.get(holding.id).every_item:
            if item.id not in were_there:
                self._items.save(
                    replace(item, location_id=holding.location_id, call_number=holding.call_number)
                )


def _check_one_numbering(sequence: Sequence, target: Card) -> None:
    there = target.sequence(sequence.id).stock
    if there.extent and sequence.stock.years.clashes_with(there.years):
        reason = _(
            "By its years, the run at {location} is of another numbering. Show both in Held before, with n.s. between.",
            location=target.location.code,
        )
        raise Refused(reason)


def _origins(sequence: Sequence, lots: Lots) -> set[int]:
    """The holdings whose shares those lots meet."""
    volumes = {volume.id for volume in lots.volumes}
    pieces = (*lots.pieces, *(piece for piece in sequence.pieces if piece.bound_in in volumes))
    bound = (share for share in sequence.shares if any(each.volume_id in volumes for each in share.placed))
    return {*lots.stretches, *(piece.holding_id for piece in pieces), *(share.holding_id for share in bound)}


def _companions(named: Named, origins: set[int]) -> Lots:
    """The gaps, losses and supplements of those shares. Another share's gap stays, even one that was filled."""
    sequence, where = named.sequence, named.where
    volumes = places.volumes_filled(where)

    def goes_along(piece: Piece) -> bool:
        if piece.bound_in or piece.holding_id not in origins:
            return False
        if piece.places:
            return bool(piece.places & where) and sequence.state_of(piece) == MISSING
        return piece.volume is not None and piece.volume in volumes and piece.id not in sequence.gone

    lost = [
        volume
        for volume in sequence.volumes
        if sequence.state_of(volume) == MISSING
        and volume.reach & where
        and is_within(sequence, volume, where)
        if _origins(sequence, Lots(volumes=[volume])) <= origins
    ]
    stretches = {}
    for share in (each for each in sequence.shares if each.holding_id in origins):
        unbound = share.at(sequence.own.holding_id) - share.where(lambda each: each.volume_id)
        stretches[share.holding_id] = (where & share.unreceived & unbound) - (
            share.vague & sequence.stock.free(share)
        )
    return Lots(list(filter(goes_along, sequence.pieces)), lost, stretches)
