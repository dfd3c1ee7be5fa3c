"""An issue as its cover describes it: its numbers and its date."""

import json
from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property, lru_cache
from typing import NamedTuple

from shoka.data.rules.serials import places, slots
from shoka.data.rules.values.spans import Span, Spans

# MARC's season codes. A winter that opens its year is 20, so that dates sort.
EARLY_WINTER, SPRING, SUMMER, AUTUMN, WINTER = range(20, 25)
_SEASON_MONTHS = {EARLY_WINTER: 1, SPRING: 3, SUMMER: 6, AUTUMN: 9, WINTER: 12}

# Captions of levels whose number is part of the date.
YEAR, ERA_YEAR, SEASON, MONTH, DAY = "(year)", "(era year)", "(season)", "(month)", "(day)"
QUARTER, WEEK = "(calendar quarter)", "(calendar week)"
DATE_CAPTIONS = (YEAR, ERA_YEAR, SEASON, MONTH, DAY, QUARTER, WEEK)
# A quarter or an ISO week is coded as its number, plus this.
PART_OFFSETS = {QUARTER: 30, WEEK: 100}


class Point(NamedTuple):
    """A year; a month, season, quarter or week of it; or a day. What is not known is 0."""

    year: int
    part: int = 0
    day: int = 0

    @classmethod
    def of(cls, day: date) -> "Point":
        return cls(day.year, day.month, day.day)

    @property
    def precision(self) -> str:
        if self.day:
            return DAY
        if not self.part:
            return YEAR
        if self.part > WINTER:
            return WEEK if self.part > PART_OFFSETS[WEEK] else QUARTER
        return SEASON if self.part >= EARLY_WINTER else MONTH

    @property
    def rank(self) -> int:
        """Which quarter or week it is."""
        return self.part - PART_OFFSETS[self.precision]

    @property
    def season(self) -> int:
        """Counted from the year 0. The winter that closes 2025 is the one that opens 2026."""
        return 4 * self.year + self.part - SPRING

    @property
    def as_early_winter(self) -> "Point":
        """The same season, under the year in which it ends."""
        return Point(self.year + 1, EARLY_WINTER) if self.part == WINTER else self

    @property
    def month(self) -> int:
        """In which it begins."""
        if self.part > WINTER:
            return 3 * self.rank - 2 if self.precision == QUARTER else self._day_of_week(0).month
        return _SEASON_MONTHS.get(self.part, self.part)

    @property
    def start(self) -> date:
        if self.part > PART_OFFSETS[WEEK]:
            return self._day_of_week(0)
        return date(self.year, self.month or 1, self.day or 1)

    @property
    def end(self) -> date:
        if self.part > PART_OFFSETS[WEEK]:
            return self._day_of_week(6)
        month = self.month or 12
        if self.part >= EARLY_WINTER:
            month = min(month + (1 if self.part == EARLY_WINTER else 2), 12)
        return date(self.year, month, self.day or monthrange(self.year, month)[1])

    def _day_of_week(self, weekday: int) -> date:
        """Kept inside the year, so that the first and last weeks are of it alone."""
        year = self.year or 2001
        day = date.fromisocalendar(year, 1, 1) + timedelta(weeks=self.rank - 1, days=weekday)
        return min(max(day, date(year, 1, 1)), date(year, 12, 31))

    def as_part(self, precision: str) -> "Point":
        """The quarter that a month or day is in, or the week that a day is in."""
        if precision == QUARTER and self.precision in (MONTH, DAY):
            return Point(self.year, PART_OFFSETS[QUARTER] + (self.month + 2) // 3)
        if precision == WEEK and self.day and self.year:
            year, week, _weekday = self.start.isocalendar()
            return Point(year, PART_OFFSETS[WEEK] + week)
        return self


class Cover(NamedTuple):
    """A cover date. The ends differ for July/August or 1988/89."""

    first: Point
    last: Point

    @classmethod
    def of(cls, point: Point) -> "Cover":
        return cls(point, point)

    @property
    def years(self) -> Span:
        return Span(self.first.year, self.last.year)

    @property
    def is_split_year(self) -> bool:
        return not self.first.part and self.first.year + 1 == self.last.year

    def joined(self, other: "Cover") -> "Cover":
        return Cover(min(self.first, other.first), max(self.last, other.last))

    def overlaps(self, other: "Cover") -> bool:
        if self.first.precision == SEASON == other.first.precision:
            return self.first.season <= other.last.season and other.first.season <= self.last.season
        return self.first.start <= other.last.end and other.first.start <= self.last.end


@dataclass(frozen=True)
class Issue:
    """`numbers` has a range for each level, highest first; no. 3/4 is the range 3 to 4.

    An issue carries its own captions, so that it reads the same after its serial's pattern has changed.
    """

    numbers: tuple[Span, ...]
    captions: tuple[str, ...]
    cover: Cover | None = None
    whole: tuple[Span, ...] = ()  # the parallel numbering: 通号, MARC $g and $h
    letter: str = ""  # the A of 11A
    part: int = 0  # of an issue that came in parts which no pattern foresaw
    parts: int = 0
    ends_volume: bool = False

    @property
    def volume(self) -> int:
        return self.numbers[0].first

    @cached_property
    def places(self) -> Spans:
        """What the issue covers, leaving out any third level."""
        volumes = self.numbers[0]
        if len(self.numbers) == 1:
            return places.whole_volumes(Spans([volumes]))
        first, last = self.numbers[1]
        if volumes.first == volumes.last:
            return Spans.between(places.place(volumes.first, first), places.place(volumes.first, last))
        return Spans(
            [(places.place(volume, first), places.place(volume, last)) for volume in volumes.numbers]
        )

    @cached_property
    def slots(self) -> Spans:
        """What it covers, any third level included."""
        if not (self.is_subdivision and self.places):
            return slots.of(self.places)
        return Spans(
            (slots.under(place, self.order[2:]).first, slots.under(place, self.end_order[2:]).last)
            for place in self.places.numbers()
        )

    @cached_property
    def order(self) -> tuple[int, ...]:
        return tuple(span.first for span in self.numbers)

    @cached_property
    def end_order(self) -> tuple[int, ...]:
        return tuple(span.last for span in self.numbers)

    @property
    def is_subdivision(self) -> bool:
        """Its pattern has a third level: it is one day of a month, or one part of a number."""
        return len(self.numbers) > 2

    @property
    def is_fragment(self) -> bool:
        return bool(self.part) or self.is_subdivision

    def is_after(self, other: "Issue") -> bool:
        """No part of a number is after that number."""
        return self.order[: len(other.numbers)] > other.end_order

    @property
    def identity(self) -> tuple[tuple[Span, ...], str, int]:
        """The same for two copies of one piece."""
        return self.numbers, self.letter, self.part

    def to_json(self) -> str:
        known = {name: getattr(self, name) for name in self.__dataclass_fields__ if getattr(self, name)}
        return json.dumps(known, ensure_ascii=False, separators=(",", ":"))


@lru_cache(maxsize=6000)
def issue_from_json(text: str) -> Issue:
    values = json.loads(text)
    for name in ("numbers", "whole"):
        values[name] = tuple(Span(*span) for span in values.get(name, ()))
    if "cover" in values:
        values["cover"] = Cover(*(Point(*point) for point in values["cover"]))
    values["captions"] = tuple(values["captions"])
    return Issue(**values)
