"""A unit as lists show it, without its card."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from shoka.data.binding.unit import Unit
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.values.spans import Span
from shoka.data.serials.summaries import Summary
from shoka.data.store.store import Row, read_day


@dataclass(frozen=True)
class ListedUnit:
    title: str
    issn: str
    location: str
    call_number: str
    vendor: str
    key: tuple[int, int, int]
    filing: tuple[str, str]
    end: tuple[int, ...]
    years: Span | None
    due_from: date | None
    is_held_back: bool
    label: str
    first: str
    last: str
    spine: str
    lacks: str
    obstacle: str
    away: str
    pieces: int
    treatment: str
    is_purchased: bool
    bind_incomplete: bool

    @property
    def state(self) -> str:
        return "incomplete" if self.lacks else "ready"

    @property
    def shelf_order(self) -> tuple[object, ...]:
        return self.location, self.filing, self.key

    def is_due(self, today: date, year: int | None) -> bool:
        """With a year, every unit published by its end is due, and no other. One to discard still waits its time."""
        if year and self.years and self.years.last > year:
            return False
        return bool(year and self.treatment != "discard") or (self.due_from or date.max) <= today


def summarise_units(units: list[Unit]) -> Summary:
    days = [unit.due_from for unit in units]
    value = [_fields(unit, day) for unit, day in zip(units, days, strict=True)]
    return Summary(value, min(filter(None, days), default=None))


def _fields(unit: Unit, due_from: date | None) -> list[object]:
    issues = [
        each.sequence.stock.years.settled(end)
        for each in unit.stretches
        for end in (each.published[0], each.published[-1])
    ]
    return [
        *(
            unit.key,
            unit.filing,
            unit.end,
            unit.years,
            due_from,
            unit.plan.held_until if unit.lacks else None,
        ),
        unit.label,
        issue_label(issues[0]) if issues else "",
        issue_label(issues[-1]) if issues else "",
        unit.spine,
        unit.lacks,
        unit.obstacle,
        ", ".join(item.label for item in unit.away),
        unit.piece_count,
        unit.treatment,
        unit.card.holding.method == "purchase",
        unit.plan.bind_incomplete,
    ]


def listed_units(holding: Row, summary: Any, today: date) -> Iterator[ListedUnit]:
    for key, filing, end, years, due_from, held_until, *plain in summary:
        yield ListedUnit(
            holding["title"],
            holding["any_issn"],
            holding["code"],
            holding["call_number"],
            holding["vendor"] or "",
            tuple(key),
            tuple(filing),
            tuple(end),
            Span(*years) if years else None,
            read_day(due_from),
            today < (read_day(held_until) or date.min),
            *plain,
        )
