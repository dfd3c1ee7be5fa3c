"""Bound volumes: making one from a unit or from old records, listing them, and correcting them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from shoka.data.binding.unit import Unit
from shoka.data.catalogue.catalogue import Catalogue
from shoka.data.catalogue.copies import KEPT_OR_GONE
from shoka.data.catalogue.fields import BARCODE, CALL_NUMBER, LOCATION, PRICE, read_price
from shoka.data.catalogue.items import GONE, Item, item_from, read_barcode
from shoka.data.catalogue.search import EVERYTHING, Scope
from shoka.data.rules import places
from shoka.data.rules.dates import read_date
from shoka.data.rules.entry import Entry, Field
from shoka.data.rules.language import Message, _
from shoka.data.rules.runs import HELD, LACKING, Run
from shoka.data.rules.spans import Spans
from shoka.data.rules.statements import write_places
from shoka.data.serials.card import Card, Sequence
from shoka.data.serials.cards import Cards
from shoka.data.serials.model import Piece, run_columns
from shoka.data.serials.removals import places_named, spans_of
from shoka.data.store.settings import CURRENCY

ACCESSION = Field("accession", Message("Accession no."), "accession number,登録番号,受入番号,原簿番号")
ACCESSIONED_ON = Field("date", Message("Accessioned on"), "accession date,登録日,受入日", is_date=True)
OLD_VOLUME_FIELDS = (
    Field(
        "volumes",
        Message("Contents"),
        "volume,vol,unit,enumeration,巻,巻号,製本巻号,巻次",
        required=True,
        hint=Message("What is in it: 5(1957), 5(1957)-6(1958) or v.5 no.1-6."),
    ),
    Field("lacks", Message("Lacking"), "missing,欠号"),
    BARCODE,
    ACCESSION,
    ACCESSIONED_ON,
    PRICE,
)
VOLUME_FIELDS = (
    Field("label", Message("Contents"), required=True),
    KEPT_OR_GONE,
    BARCODE,
    ACCESSION,
    ACCESSIONED_ON,
    PRICE,
    LOCATION,
    CALL_NUMBER,
    Field("spine", Message("Spine text")),
)


@dataclass(frozen=True)
class Listed:
    """A volume with what lists and papers say of it."""

    id: int
    item: Item
    title: str
    location: str
    treatment: str
    spine: str
    lacks: str
    colour: str
    lettering: str
    title_page: str
    order_id: int | None
    sent_back: str


def volume_key(sequence_position: int, place: int) -> str:
    return f"{sequence_position + 5000:04}{place:014}"


def _issue_places(sequence: Sequence, run: Run) -> Spans:
    """The places of a run, without the room between volumes where the numbering says that no issue is."""
    spans = spans_of([run], HELD)
    volumes = [
        sequence.stock.numbering.issues_of(volume) for volume in places.volumes_touched(spans).numbers()
    ]
    return spans & Spans.union(issue.places for each in volumes for issue in each) if all(volumes) else spans


class Volumes:
    def __init__(self, catalogue: Catalogue, cards: Cards) -> None:
        self._catalogue = catalogue
        self._store = catalogue.store
        self._items = catalogue.items
        self._cards = cards

    def listed(
        self, scope: Scope = EVERYTHING, order: str = "code, shelf_key, filing_key, volume_key"
    ) -> Iterator[Listed]:
        """By default in shelf order. The scope may name columns of items, volumes, holdings and order_lines."""
        rows = self._store.rows(
            f"""SELECT items.*, volumes.id AS volume_id, title, code, volumes.treatment AS bound_as, spine, lacks,
                       colour, lettering, title_page, order_id, coalesce(sent_back, '') AS sent_back
                FROM volumes JOIN items ON items.id = item_id JOIN holdings ON holdings.id = holding_id
                JOIN records ON records.id = items.record_id JOIN locations ON locations.id = items.location_id
                LEFT JOIN order_lines ON order_lines.volume_id = volumes.id
                WHERE {scope.sql} ORDER BY {order}""",
            *scope.parameters,
        )
        names = (
            "title",
            "code",
            "bound_as",
            "spine",
            "lacks",
            "colour",
            "lettering",
            "title_page",
            "order_id",
            "sent_back",
        )
        return (Listed(row["volume_id"], item_from(row), *(row[name] for name in names)) for row in rows)

    def get(self, volume_id: int) -> Listed:
        self._store.get("volumes", volume_id)
        return next(self.listed(Scope("volumes.id = ?", (volume_id,))))

    def make(self, unit: Unit, item: Item) -> int:
        """Put a unit's pieces into a new volume, inside the caller's operation."""
        card, store = unit.card, self._store
        sequence = unit.stretches[0].sequence if unit.stretches else card.current
        item = replace(item, label=unit.own_label, volume_key=volume_key(sequence.position, unit.key[2]))
        volume_id = self._insert(card, item, unit.treatment, unit.spine, unit.lacks)
        for stretch in unit.stretches:
            self._write_spans(volume_id, stretch.sequence, stretch.present, stretch.absent)
        self._bind(volume_id, unit.pieces, unit.items)
        if unit.plan.id:
            store.update("binding_plans", unit.plan.id, volume_id=volume_id)
        return volume_id

    def new_item(self, card: Card) -> Item:
        return Item(0, card.record.id, card.location.id, "volume", call_number=card.holding.call_number)

    def _insert(self, card: Card, item: Item, treatment: str, spine: str, lacks: str) -> int:
        values = {"treatment": treatment, "spine": spine, "lacks": lacks}
        return self._store.insert(
            "volumes", holding_id=card.holding.id, item_id=self._items.save(item), **values
        )

    def _write_spans(self, volume_id: int, sequence: Sequence, present: Spans, absent: Spans) -> None:
        for spans, is_present in ((present, True), (absent, False)):
            for first, last in spans:
                values = {"first_place": first, "last_place": last, "present": is_present}
                self._store.insert("volume_spans", volume_id=volume_id, sequence_id=sequence.id, **values)

    def _bind(self, volume_id: int, pieces: list[Piece], items: list[Item]) -> None:
        """A loose issue's item stays on file, so that its loans still count for the title."""
        for piece in pieces:
            self._store.update("pieces", piece.id, bound_in=volume_id)
        for item in items:
            self._items.check_at_hand(self._items.get(item.id))
            self._items.set_state(item.id, "bound")

    def _items_inside(self, volume_id: int) -> list[int]:
        return self._store.column(
            """SELECT item_id FROM pieces WHERE bound_in = ?1 AND item_id IS NOT NULL
               UNION SELECT items.id FROM volumes JOIN volume_spans ON volume_id = volumes.id
               JOIN run_items USING (holding_id, sequence_id) JOIN items ON items.id = run_items.item_id
               WHERE volumes.id = ?1 AND place BETWEEN first_place AND last_place AND state = 'bound' """,
            volume_id,
        )

    def pass_holds_on(self, volume_id: int) -> None:
        """Whoever waited for one of its issues now waits for the volume."""
        own_item_id = self._store.get("volumes", volume_id)["item_id"]
        for item_id in self._items_inside(volume_id):
            for hold_id in self._store.column("SELECT id FROM holds WHERE wanted_item_id = ?", item_id):
                self._store.update("holds", hold_id, wanted_item_id=own_item_id)

    def unmake(self, volume: Listed) -> None:
        """Its pieces are loose again."""
        store = self._store
        for item_id in self._items_inside(volume.id):
            self._items.set_state(item_id, "shelf")
        for piece_id in store.column("SELECT id FROM pieces WHERE bound_in = ?", volume.id):
            store.update("pieces", piece_id, bound_in=None)
        for plan_id in store.column("SELECT id FROM binding_plans WHERE volume_id = ?", volume.id):
            store.update("binding_plans", plan_id, volume_id=None)
        for table in ("order_lines", "volume_spans"):
            store.delete_where(table, "volume_id = ?", volume.id)
        store.delete("volumes", volume.id)
        store.delete("items", volume.item.id)

    def free_barcode(self, volume_id: int, barcode: str) -> None:
        """A volume may take over the barcode of one of its own issues."""
        item = self._items.find(barcode)
        if item and self._store.row(
            "SELECT 1 FROM pieces WHERE bound_in = ? AND item_id = ?", volume_id, item.id
        ):
            self._store.update("items", item.id, barcode=None)

    def add_old(self, holding_id: int, entry: Entry) -> bool:
        """Record a volume that was bound before Shoka. Says whether it was new."""
        with self._store.operation(Message("")) as operation:
            card, text = self._cards.get(holding_id), entry.text("volumes")
            entry.read("volumes", lambda _text: places_named(card, text))
            sequence, runs = entry.read(
                "lacks", lambda lacks: places_named(card, text, lacks)
            ) or places_named(card, text)
            stock, extent = sequence.stock, spans_of(runs, HELD)
            absent = extent & (
                spans_of(runs, LACKING) | (stock.lacking & places.whole_volumes(stock.coverage.incomplete))
            )
            item = self._with_particulars(self.new_item(card), entry)
            for other in sequence.volumes:
                codes = (other.item.barcode, other.item.accession)
                if (other.present | other.absent) == extent and (item.barcode, item.accession) in (
                    codes,
                    ("", ""),
                ):
                    return False
            if twin := next(iter(sequence.volumes_with(extent - absent)), None):
                entry.warnings.append(_("{unit} has some of the same issues.", unit=twin.item.label))
            item = replace(item, label=text, volume_key=volume_key(sequence.position, extent.first))
            volume_id = self._insert(card, item, "full", "", write_places(absent))
            self._write_spans(volume_id, sequence, extent - absent, absent)
            self._keep_years(card, sequence, [run for run in runs if run.kind == HELD], absent)
            self._bind_loose(volume_id, sequence, extent - absent)
            operation.summary = Message(
                "Added the bound volume {title} {unit}", title=card.record.title, unit=text
            )
        return True

    def _bind_loose(self, volume_id: int, sequence: Sequence, present: Spans) -> None:
        pieces = [
            piece
            for piece in sequence.loose_issues_in(present)
            if piece.id not in sequence.duplicates and piece.issue and piece.issue.places <= present
        ]
        items = [sequence.items[piece.item_id] for piece in pieces if piece.item_id]
        self._bind(volume_id, pieces, items + sequence.run_items_in(present))
        self.pass_holds_on(volume_id)

    def _keep_years(self, card: Card, sequence: Sequence, runs: list[Run], absent: Spans) -> None:
        """What the volume adds to the old runs, or shows that they lack, is written into them."""
        stock = sequence.stock
        had = stock.held | places.whole_volumes(stock.coverage.complete)
        new = [run for run in runs if not _issue_places(sequence, run) - absent <= had]
        gaps = absent & (stock.taken_over | spans_of(new, HELD))
        for run in (*new, *(Run(LACKING, *span) for span in gaps)):
            self._store.insert(
                "runs", holding_id=card.holding.id, sequence_id=sequence.id, **run_columns(run)
            )

    def _with_particulars(self, item: Item, entry: Entry) -> Item:
        return replace(
            item,
            barcode=entry.read("barcode", read_barcode) or "",
            accession=entry.read("accession", read_barcode) or "",
            accessioned_on=entry.read("date", read_date),
            price=read_price(entry, self._catalogue.settings[CURRENCY]),
        )

    def values(self, volume: Listed) -> dict[str, str]:
        item = volume.item
        return {
            "label": item.label,
            "state": item.state if item.state in GONE else "shelf",
            "barcode": item.barcode,
            "accession": item.accession,
            "date": str(item.accessioned_on or ""),
            "price": str(item.price or ""),
            "location": volume.location,
            "call_number": item.call_number,
            "spine": volume.spine,
        }

    def edit(self, volume_id: int, values: Mapping[str, object]) -> None:
        """Correct a volume, or mark it lost, withdrawn or found."""
        with self._store.operation(Message("")) as operation:
            volume = self.get(volume_id)
            old = self.values(volume)
            entry = Entry(VOLUME_FIELDS, {**old, **values})
            item = self._with_particulars(volume.item, entry)
            location = self._catalogue.locations.from_entry(entry)
            self.free_barcode(volume_id, item.barcode)
            self._items.save(
                replace(
                    item,
                    label=entry.text("label"),
                    location_id=location.id,
                    call_number=entry.text("call_number"),
                )
            )
            self._store.update("volumes", volume_id, spine=entry.text("spine"))
            if (state := entry.choice("state", "shelf")) != old["state"]:
                self._items.mark(item, state)
            operation.summary = Message(
                "Changed the bound volume {title} {unit}", title=volume.title, unit=item.label
            )
