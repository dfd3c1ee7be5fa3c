"""Items: anything that can carry a barcode and be lent."""

import re
from dataclasses import dataclass

from shoka.data.rules.errors import BadInput, Refused
from shoka.data.rules.language import _
from shoka.data.rules.money import Money
from shoka.data.rules.text import narrow
from shoka.data.store.store import Row, Store


@dataclass(frozen=True)
class Item:
    id: int
    record_id: int
    location_id: int
    material: str
    barcode: str
    call_number: str
    label: str  # the volume or issue, where the title alone does not say which
    price: Money | None


def read_barcode(text: str) -> str:
    barcode = narrow(text).upper()
    if not re.fullmatch("[!-~]{1,40}", barcode):
        raise BadInput(
            _("'{text}' is not a barcode: use up to 40 letters and digits, without spaces.", text=text)
        )
    return barcode


def price_from(row: Row) -> Money | None:
    return None if row["price"] is None else Money(row["price"], row["currency"])


def price_columns(price: Money | None) -> dict[str, object]:
    return {"price": price.minor if price else None, "currency": price.currency if price else None}


class Items:
    """Changes here are steps inside another desk's operation."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def get(self, item_id: int) -> Item:
        return item_from(self._store.get("items", item_id))

    def find(self, barcode: str) -> Item | None:
        row = self._store.row("SELECT * FROM items WHERE barcode = ?", narrow(barcode).upper())
        return item_from(row) if row else None

    def save(self, item: Item) -> int:
        other = self.find(item.barcode) if item.barcode else None
        if other and other.id != item.id:
            title = self._store.get("records", other.record_id)["title"]
            reason = _(
                "Barcode {barcode} is already on {title}.",
                barcode=item.barcode,
                title=f"{title} {other.label}".strip(),
            )
            raise Refused(reason, field="barcode")
        return self._store.save(
            "items",
            item.id,
            record_id=item.record_id,
            location_id=item.location_id,
            material=item.material,
            barcode=item.barcode or None,
            call_number=item.call_number,
            label=item.label,
            **price_columns(item.price),
        )


def item_from(row: Row) -> Item:
    return Item(
        row["id"],
        row["record_id"],
        row["location_id"],
        row["material"],
        row["barcode"] or "",
        row["call_number"],
        row["label"],
        price_from(row),
    )
