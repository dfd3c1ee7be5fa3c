"""Bound volumes: making one from a unit or from old records, listing them, and correcting them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from shoka.data.binding.contents import Contents, Stated, read_contents
from shoka.data.binding.unit import AWAITED, Unit
from shoka.data.catalogue.copies import KEPT_OR_GONE
from shoka.data.catalogue.fields import ACCESSION, BARCODE, CALL_NUMBER, LOCATION, PRICE, read_price
from shoka.data.catalogue.items import GONE, Item, Items, item_from, read_accession, read_barcode
from shoka.data.catalogue.locations import Locations
from shoka.data.catalogue.search import EVERYTHING, Scope
from shoka.data.rules.serials.runs import HELD
from shoka.data.rules.serials.statements import write_places
from shoka.data.rules.values.dates import read_date
from shoka.data.rules.values.entry import Entry, Field
from shoka.data.rules.values.errors import BadInput, Refused
from shoka.data.rules.values.messages import JournalLine, Message, _, retranslated
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.card import Card
from shoka.data.serials.cards import Cards
from shoka.data.serials.conservation import conserving
from shoka.data.serials.lots import places_named, spans_of
from shoka.data.serials.succession import check_of_this_title
from shoka.data.store.settings import CURRENCY, Settings
from shoka.data.store.store import Store

ACCESSIONED_ON = Field(
    "date",
    Message("Accessioned on"),
    "accession date,date bound,登録日,受入日,製本日,製本年月日",
    is_date=True,
)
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
    Field(
        "label",
        Message("Contents"),
        required=True,
        hint=Message("The holdings follow: issues that it no longer names are loose again."),
    ),
    Field("lacks", Message("Lacking")),
    KEPT_OR_GONE,
    BARCODE,
    ACCESSION,
    ACCESSIONED_ON,
    PRICE,
    replace(LOCATION, hint=Message("Only where it stands. To move the holdings too, use Move a run.")),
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


def _key_of(stated: Stated) -> str:
    return volume_key(stated.sequence.position, stated.extent.first)


class Volumes:
    def __init__(
        self,
        store: Store,
        settings: Settings,
        locations: Locations,
        items: Items,
        cards: Cards,
        contents: Contents,
    ) -> None:
        self._store = store
        self._settings = settings
        self._locations = locations
        self._items = items
        self._cards = cards
        self._contents = contents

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
        listed = (Listed(row["volume_id"], item_from(row), *(row[name] for name in names)) for row in rows)
        return (
            replace(each, lacks=retranslated(each.lacks, *AWAITED)) if each.lacks else each for each in listed
        )

    def get(self, volume_id: int) -> Listed:
        self._store.get("volumes", volume_id)
        return next(self.listed(Scope("volumes.id = ?", (volume_id,))))

    def make(self, unit: Unit, item: Item) -> int:
        """Put a unit's pieces into a new volume, inside the caller's operation."""
        card, store = unit.card, self._store
        sequence = unit.stretches[0].sequence if unit.stretches else card.current
        item = replace(item, label=unit.own_label, volume_key=volume_key(sequence.position, unit.key[2]))
        volume_id = self._insert(card, item, unit.treatment, unit.spine, unit.stored_lacks)
        for stretch in unit.stretches:
            self._contents.write_spans(volume_id, stretch.sequence, stretch.present, stretch.unfilled)
            self._contents.take_from_runs(volume_id, stretch.sequence, stretch.in_runs, Spans())
            self._contents.take_run_parts(volume_id, stretch.sequence, stretch.run_parts)
        self._contents.bind(
            volume_id, unit.pieces, [self._items.get(each.item_id) for each in unit.pieces if each.item_id]
        )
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

    def unmake(self, volume: Listed) -> None:
        """Its pieces are loose again."""
        store = self._store
        self._contents.empty(volume.id)
        for plan_id in store.column("SELECT id FROM binding_plans WHERE volume_id = ?", volume.id):
            store.update("binding_plans", plan_id, volume_id=None)
        store.delete_where("order_lines", "volume_id = ?", volume.id)
        store.delete("volumes", volume.id)
        store.delete("items", volume.item.id)

    def delete(self, volume_id: int) -> None:
        """One that was entered by mistake, and has been neither paid for nor lent."""
        with self._store.operation(JournalLine("")) as operation:
            volume = self.get(volume_id)
            if volume.order_id:
                raise Refused(_("It was bound under an order. Correct it or withdraw it instead."))
            self._check_in_stock(volume)
            with conserving(self._cards, volume.item.record_id, within=self._extent(volume_id)):
                self.unmake(volume)
            operation.summary = JournalLine("Deleted {title}", title=self._items.name(volume.item))

    def _extent(self, volume_id: int) -> Spans:
        rows = self._store.rows(
            "SELECT first_place, last_place FROM volume_spans WHERE volume_id = ?", volume_id
        )
        return Spans((first, last) for first, last in rows)

    def _check_in_stock(self, volume: Listed) -> None:
        item = volume.item
        if item.state in (*GONE, "bindery"):
            raise Refused(_("{title} is {where}.", title=item.label, where=item.whereabouts))

    def free_barcode(self, volume_id: int, barcode: str) -> None:
        """A volume may take over the barcode of one of its own issues."""
        item = self._items.find(barcode)
        if item and self._store.row(
            "SELECT 1 FROM pieces WHERE bound_in = ? AND item_id = ?", volume_id, item.id
        ):
            self._store.update("items", item.id, barcode=None)

    def add_old(self, holding_id: int, entry: Entry) -> bool:
        """Record a volume that was bound before Shoka. Says whether it was new."""
        with self._store.operation(JournalLine("")) as operation:
            card, text = self._cards.get(holding_id), entry.text("volumes")
            stated = read_contents(card, entry, "volumes")
            item = self._with_particulars(self.new_item(card), entry)
            for other in stated.sequence.volumes:
                codes = (other.item.barcode, other.item.accession)
                is_same_copy = (item.barcode, item.accession) in (codes, ("", ""))
                if is_same_copy and (other.present | other.absent) == stated.extent:
                    _name_what_differs(other.item, item, entry)
                    if other.absent != stated.absent:
                        entry.leave_for("lacks", write_places(other.absent))
                    return False
            item = replace(item, label=text, volume_key=_key_of(stated))
            self._fill(self._insert(card, item, "full", "", ""), card, stated, entry)
            operation.summary = JournalLine(
                "Added the bound volume {title} {unit}", title=card.record.title, unit=text
            )
        return True

    def _fill(self, volume_id: int, card: Card, stated: Stated, entry: Entry) -> None:
        check_of_this_title(self._cards, card, stated.sequence.id, stated.present)
        if twin := next(iter(stated.sequence.volumes_with(stated.present)), None):
            entry.warnings.append(_("{unit} has some of the same issues.", unit=twin.item.label))
        self._contents.fill(volume_id, stated)
        self._store.update("volumes", volume_id, lacks=write_places(stated.absent))
        if any(run.first_year is None for run in stated.runs):
            self._warn_if_undated(card.holding.id, stated.sequence.id, entry)

    def _warn_if_undated(self, holding_id: int, sequence_id: int, entry: Entry) -> None:
        """The union list cannot be told of such a run."""
        if None in self._cards.get(holding_id).sequence(sequence_id).stock.years_held():
            entry.warnings.append(
                _("The years of its run are not known. Give them, as in 25(1965)-35(1975).")
            )

    def _with_particulars(self, item: Item, entry: Entry) -> Item:
        return replace(
            item,
            barcode=entry.read("barcode", read_barcode) or "",
            accession=entry.read("accession", read_accession) or "",
            accessioned_on=entry.read("date", read_date),
            price=read_price(entry, self._settings[CURRENCY]),
        )

    def values(self, volume: Listed) -> dict[str, str]:
        item = volume.item
        return {
            "label": item.label,
            "lacks": volume.lacks,
            "state": item.state if item.state in GONE else "shelf",
            "barcode": item.barcode,
            "accession": item.accession,
            "date": str(item.accessioned_on or ""),
            "price": str(item.price or ""),
            "location": volume.location,
            "call_number": item.call_number,
            "spine": volume.spine,
        }

    def edit(self, volume_id: int, values: Mapping[str, object]) -> list[str]:
        """Correct a volume, or mark it lost, withdrawn or found. Returns what to tell the user."""
        with self._store.operation(JournalLine("")) as operation:
            volume = self.get(volume_id)
            old = self.values(volume)
            entry = Entry(VOLUME_FIELDS, {**old, **values})
            item = self._with_particulars(volume.item, entry)
            location = self._locations.from_entry(entry)
            self.free_barcode(volume_id, item.barcode)
            if any(entry.text(name) != old[name] for name in ("label", "lacks")):
                item = replace(item, volume_key=self._correct_contents(volume, entry))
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
            operation.summary = JournalLine(
                "Changed the bound volume {title} {unit}", title=volume.title, unit=entry.text("label")
            )
        return entry.remarks

    def _correct_contents(self, volume: Listed, entry: Entry) -> str:
        """Returns the key by which it files now."""
        holding_id = self._store.get("volumes", volume.id)["holding_id"]
        try:
            _sequence, runs = places_named(self._cards.get(holding_id), entry.text("label"))
        except BadInput:
            if entry.text("lacks") != volume.lacks:
                raise entry.error(
                    "label", _("To correct what it lacks, give its contents as in 5(1957).")
                ) from None
            entry.notes.append(_("That names no run of issues, so only the label has changed."))
            return volume.item.volume_key
        self._check_in_stock(volume)
        either = self._extent(volume.id) | spans_of(runs, HELD)
        with (
            conserving(self._cards, volume.item.record_id, within=either),
            self._contents.reopened(volume.id),
        ):
            card = self._cards.get(holding_id)
            stated = read_contents(card, entry, "label", lacks_only_those=entry.text("lacks") != volume.lacks)
            self._fill(volume.id, card, stated, entry)
        entry.notes.append(f"{_('Held')}: {self._cards.get(holding_id).dated}")
        return _key_of(stated)


def _name_what_differs(on_file: Item, given: Item, entry: Entry) -> None:
    for name, attribute in (("date", "accessioned_on"), ("price", "price")):
        if getattr(given, attribute) != getattr(on_file, attribute):
            entry.leave_for(name, getattr(on_file, attribute) or "")
