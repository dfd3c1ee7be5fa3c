"""The serials desk's rows as values."""

from collections.abc import Callable
from dataclasses import astuple, dataclass
from datetime import date
from typing import NamedTuple

from shoka.data.catalogue.items import GONE, Item, price_from
from shoka.data.catalogue.record import Record
from shoka.data.rules.serials import places, slots
from shoka.data.rules.serials.binding_instructions import Instructions, read_unit_size
from shoka.data.rules.serials.issue import Issue, issue_from_json
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.parts import overlap, places_of
from shoka.data.rules.serials.runs import Run
from shoka.data.rules.values.choices import KINDS
from shoka.data.rules.values.messages import speaking
from shoka.data.rules.values.money import Money
from shoka.data.rules.values.spans import Spans
from shoka.data.rules.values.text import is_japanese
from shoka.data.store.store import Row, read_day

RUN_COLUMNS = (
    *("kind", "first_place", "last_place", "first_year", "last_year"),
    *("volume_id", "first_until", "last_from", "first_month", "last_month", "is_fiscal"),
)


@dataclass(frozen=True)
class Holding:
    id: int
    record_id: int
    location_id: int
    call_number: str
    vendor_id: int | None
    method: str
    price: Money | None
    status: str
    note: str
    claim_after_days: int | None
    next_issue: Issue | None
    next_sequence_id: int | None
    taken_on: date
    instructions: Instructions
    routing: str
    delivery: str
    grace_days: int | None
    claims_from: int | None
    claims_sequence_id: int | None
    last_issue: Issue | None
    usual_delay: int  # in days, until its own receipts show it
    came_ended: bool = False  # its old run was entered after the subscription had ended

    @property
    def is_receiving(self) -> bool:
        return self.status in ("current", "on-order")


class Piece(NamedTuple):
    """A physical arrival. A tuple is the quickest value to make, and a card can have thousands."""

    id: int
    holding_id: int  # under which it came. No move changes that
    sequence_id: int
    kind: str
    issue: Issue | None
    name: str
    volume: int | None
    received_on: date
    received_at: str
    damaged: bool
    price: Money | None
    note: str
    item_id: int | None
    bound_in: int | None
    removal_id: int | None
    moved_to: int | None
    half_of: int | None  # of the second half of a double issue across two volumes, the first

    @property
    def stands_at(self) -> int:
        return self.moved_to or self.holding_id

    @property
    def places(self) -> Spans:
        """None for a supplement or an index."""
        return self.issue.places if self.issue and self.kind == "issue" else Spans()

    @property
    def label(self) -> str:
        return piece_label(self.kind, self.issue, self.name)


@dataclass(frozen=True)
class Volume:
    """A bound volume, with its places in one sequence."""

    id: int
    item: Item
    removal_id: int | None
    present: Spans
    absent: Spans
    apart: str  # the code of its location, where that is not its holding's
    parts: tuple[Issue, ...] = ()  # the days and parts that are in it, which need not fill their places

    @property
    def reach(self) -> Spans:
        """The places of which it has all or some."""
        return self.present | places_of(self.parts) if self.parts else self.present

    def has(self, issue: Issue) -> bool:
        return bool(issue.places & self.present) or any(overlap(issue, part) for part in self.parts)

    @property
    def is_gone(self) -> bool:
        return self.item.state in GONE


class RunItem(NamedTuple):
    """An issue that only an old run holds, and that has been lent."""

    id: int
    origin_id: int  # the holding whose old run it is
    places: Spans
    item: Item
    slots: Spans


@dataclass(frozen=True)
class Removal:
    id: int
    reason: str
    label: str
    removed_on: date


@dataclass(frozen=True)
class Claim:
    id: int = 0
    times: int = 0
    last_on: date | None = None
    reply: str = ""
    delayed_until: date | None = None


def claim_from(row: Row) -> Claim:
    return Claim(
        row["id"], row["times"], read_day(row["last_on"]), row["reply"], read_day(row["delayed_until"])
    )


def piece_label(kind: str, issue: Issue | None, name: str) -> str:
    if issue is None:
        return name
    return issue_label(issue) if kind == "issue" else f"{KINDS.label(kind)} {issue_label(issue)}"


def in_own_language(record: Record, text: Callable[[], str]) -> str:
    """What is stored is in the serial's language, whoever is at the desk."""
    with speaking("ja" if is_japanese(record.title) else "en"):
        return text()


def stored_issue(text: str | None) -> Issue | None:
    return issue_from_json(text) if text else None


def holding_from(row: Row) -> Holding:
    return Holding(
        row["id"],
        row["record_id"],
        row["location_id"],
        row["call_number"],
        row["vendor_id"],
        row["method"],
        price_from(row),
        row["status"],
        row["note"],
        row["claim_after_days"],
        stored_issue(row["next_issue"]),
        row["next_sequence_id"],
        date.fromisoformat(row["taken_on"]),
        Instructions(
            row["treatment"],
            read_unit_size(row["binding_unit"]),
            row["retention_months"],
            row["colour"],
            row["lettering"],
            row["title_page"],
        ),
        row["routing"],
        row["delivery"],
        row["grace_days"],
        row["claims_from"],
        row["claims_sequence_id"],
        stored_issue(row["last_issue"]),
        row["usual_delay"],
        bool(row["came_ended"]),
    )


def piece_from(row: Row) -> Piece:
    return Piece(
        row["id"],
        row["holding_id"],
        row["sequence_id"],
        row["kind"],
        stored_issue(row["issue"]),
        row["name"],
        row["volume"],
        date.fromisoformat(row["received_on"]),
        row["received_at"],
        bool(row["damaged"]),
        price_from(row),
        row["note"],
        row["item_id"],
        row["bound_in"],
        row["removal_id"],
        row["moved_to"],
        row["half_of"],
    )


def removal_from(row: Row) -> Removal:
    return Removal(row["id"], row["reason"], row["label"], date.fromisoformat(row["removed_on"]))


def run_columns(run: Run) -> dict[str, object]:
    return dict(zip(RUN_COLUMNS, astuple(run), strict=True))


def issue_key(issue: Issue) -> tuple[int, int]:
    """The `place` and `part` under which a claim or an old run's item is stored."""
    return issue.places.first, issue.order[2] if issue.is_subdivision else 0


def slots_at(place: int, part: int) -> Spans:
    return Spans([slots.under(place, [part])]) if part else slots.of(places.issue_at(place))
