"""The serials desk's rows as values."""

from dataclasses import dataclass
from datetime import date

from shoka.data.catalogue.items import price_from
from shoka.data.rules.choices import KINDS
from shoka.data.rules.issue import Issue, issue_from_json
from shoka.data.rules.labels import issue_label
from shoka.data.rules.money import Money
from shoka.data.store.store import Row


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

    @property
    def is_receiving(self) -> bool:
        return self.status in ("current", "on-order")


@dataclass(frozen=True)
class Piece:
    """A physical arrival."""

    id: int
    holding_id: int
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

    @property
    def label(self) -> str:
        return piece_label(self.kind, self.issue, self.name)


def piece_label(kind: str, issue: Issue | None, name: str) -> str:
    if issue is None:
        return name
    return issue_label(issue) if kind == "issue" else f"{KINDS.label(kind)} {issue_label(issue)}"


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
    )
