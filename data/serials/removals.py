"""Issues and volumes that leave the holdings: lost, withdrawn or discarded."""

import re
from collections.abc import Iterable, Mapping

from shoka.data.catalogue.catalogue import Catalogue
from shoka.data.catalogue.search import Scope
from shoka.data.rules import places
from shoka.data.rules.choices import Choice, Choices
from shoka.data.rules.entry import Entry, Field
from shoka.data.rules.errors import BadInput, Refused
from shoka.data.rules.language import Message, _
from shoka.data.rules.runs import HELD, LACKING, Run, read_holdings
from shoka.data.rules.spans import Spans
from shoka.data.rules.text import narrow
from shoka.data.serials.card import Card, Sequence
from shoka.data.serials.cards import Cards
from shoka.data.serials.model import MOVED, Piece, Removal, removal_from

REASONS = Choices(
    Choice("lost", Message("lost"), "missing,紛失,亡失"),
    Choice("withdrawn", Message("withdrawn"), "除籍"),
    Choice("discarded", Message("discarded"), "廃棄"),
)
REMOVAL_FIELDS = (
    Field(
        "issues",
        Message("Issues or volumes"),
        required=True,
        hint=Message("As in a statement: 12(4), or 1-5. Add a year for an earlier numbering: 3(1982)."),
    ),
    Field(
        "reason",
        Message("Reason"),
        choices=REASONS,
        hint=Message("What is lost or withdrawn counts as lacking; what is discarded does not."),
    ),
)


def places_named(card: Card, text: str, lacks: str = "") -> tuple[Sequence, list[Run]]:
    """The closed runs in a statement, and the sequence that its year points to."""
    reading = read_holdings(text)
    if len(reading.sequences) != 1 or reading.is_open or not reading.sequences[0]:
        raise BadInput(_("'{text}' must name issues or volumes of one numbering, with an end.", text=text))
    year, named = reading.first_years[0], reading.sequences[0]
    sequence = card.sequence_in(year) if year else card.current
    stock = sequence.stock
    known = stock.extent or (stock.expected.places if stock.expected else Spans())
    if year == named[0].first_volume and known and places.volume_at(known.last) < 1000:
        raise BadInput(_("'{text}' names a year, and the run is in volumes. Give the volume.", text=text))
    return sequence, _with_lacks(text, spans_of(named, HELD), lacks) if lacks else named


def _with_lacks(text: str, extent: Spans, lacks: str) -> list[Run]:
    """Within a single volume, bare numbers are its issues."""
    volumes = places.volumes_touched(extent)
    bare = re.fullmatch(r"(?:nos?\.? ?)?([-0-9/, ]+)号?", narrow(lacks).lower())
    is_one_volume = volumes and volumes.first == volumes.last
    runs = read_holdings(text, f"{volumes.first}({bare[1]})" if bare and is_one_volume else lacks).sequences[
        0
    ]
    if not spans_of(runs, LACKING) <= extent:
        raise BadInput(_("'{lacks}' is not within '{text}'.", lacks=lacks, text=text))
    return runs


def spans_of(runs: Iterable[Run], kind: str) -> Spans:
    return Spans((run.first, run.last) for run in runs if run.kind == kind and run.last)


class Removals:
    def __init__(self, catalogue: Catalogue, cards: Cards) -> None:
        self._store = catalogue.store
        self._items = catalogue.items
        self._cards = cards

    def remove(self, holding_id: int, values: Mapping[str, object]) -> None:
        """Take every copy of those issues, loose or bound, out of the holding."""
        entry = Entry(REMOVAL_FIELDS, values)
        reason, text = entry.choice("reason", "withdrawn"), entry.text("issues")
        with self._store.operation(Message("")) as operation:
            card = self._cards.get(holding_id)
            sequence, runs = entry.read("issues", lambda _text: places_named(card, text)) or (
                card.current,
                [],
            )
            where = spans_of(runs, HELD)
            if not where & sequence.stock.held:
                raise entry.error("issues", _("None of that is held."))
            for volume in sequence.volumes_with(where):
                if not volume.present <= where:
                    raise Refused(
                        _(
                            "It is part of the bound volume {volume}. Remove the whole volume.",
                            volume=volume.item.label,
                        )
                    )
                self._items.check_at_hand(volume.item)
                self._items.set_state(volume.item.id, "lost" if reason == "lost" else "withdrawn")
            loose = [
                piece for piece in sequence.pieces if not piece.bound_in and piece.id not in sequence.gone
            ]
            pieces = [
                piece
                for piece in loose
                if piece.kind == "issue" and piece.issue and piece.issue.places & where
            ]
            if reason != "discarded":
                where -= sequence.stock.bound
            self.record(card, sequence, where, pieces, reason, text)
            operation.summary = Message("Removed {title} {issue}", title=card.record.title, issue=text)

    def record(
        self, card: Card, sequence: Sequence, where: Spans, pieces: list[Piece], reason: str, label: str
    ) -> None:
        removal_id = None
        for span in where:
            removal_id = self._store.insert(
                "removals",
                holding_id=card.holding.id,
                sequence_id=sequence.id,
                first_place=span.first,
                last_place=span.last,
                reason=reason,
                label=label,
                removed_on=self._store.today,
            )
        for piece in pieces:
            self._store.update("pieces", piece.id, removal_id=removal_id)
            if piece.item_id:
                self._items.check_at_hand(sequence.items[piece.item_id])
                self._items.set_state(piece.item_id, "lost" if reason == "lost" else "withdrawn")

    def restore(self, removal_id: int) -> None:
        """They have turned up, or were removed by mistake."""
        store = self._store
        with store.operation(Message("")) as operation:
            row = store.get("removals", removal_id)
            same = (
                "holding_id = ? AND label = ? AND removed_on = ?",
                row["holding_id"],
                row["label"],
                row["removed_on"],
            )
            for each in store.column(f"SELECT id FROM removals WHERE {same[0]}", *same[1:]):
                for piece_id, item_id in store.rows(
                    "SELECT id, item_id FROM pieces WHERE removal_id = ?", each
                ):
                    store.update("pieces", piece_id, removal_id=None)
                    if item_id:
                        self._items.restock(item_id)
                store.delete("removals", each)
            title = self._cards.get(row["holding_id"]).record.title
            operation.summary = Message("Restored {title} {issue}", title=title, issue=row["label"])

    def listed(self, scope: Scope) -> list[tuple[str, str, Removal]]:
        """Each with its title and location. One removal of several stretches is listed once."""
        rows = self._store.rows(
            f"""SELECT removals.*, title, code FROM removals JOIN holdings ON holdings.id = holding_id
                JOIN records ON records.id = record_id JOIN locations ON locations.id = location_id
                WHERE reason != '{MOVED}' AND {scope.sql}
                GROUP BY holding_id, label, removed_on ORDER BY removed_on, removals.id""",
            *scope.parameters,
        )
        return [(row["title"], row["code"], removal_from(row)) for row in rows]
