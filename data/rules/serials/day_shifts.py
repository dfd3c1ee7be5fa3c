"""Issues that are known by their day alone, and came out on another than the usual one."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

from shoka.data.rules.serials.issue import DAY, Cover, Issue, Point
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.values.spans import Span

_SHIFTS = (0, 1, -1, 2, -2)  # days, the likeliest first
_WEEKLY = 52
_DAYS_APART = {52: 7, 26: 14}  # by the issues in a year


class DayShifts:
    def __init__(self, known: Sequence[Issue], pattern: Pattern | None, start: Issue | None) -> None:
        """`known` is in order. `start` is the issue that the pattern was given with."""
        yearly = pattern.per_year if pattern and pattern.captions[2:] == (DAY,) else None
        days = [each for each in known if each.captions[2:] == (DAY,)] if yearly and yearly <= _WEEKLY else []
        self._by_day = {each.cover.first.start: each for each in days if each.cover}
        self._apart = _DAYS_APART.get(int(yearly or 0), 0)
        anchor = start.cover.first.start if start and start.cover else None
        self._off, self._changes = (
            _days_off(list(self._by_day), self._apart, anchor) if self._apart and days else ({}, [])
        )

    def in_place_of(self, foreseen: Issue | None, after: Issue) -> Issue | None:
        """The known issue that came out for one that was foreseen, or else that one."""
        if not (self._by_day and foreseen and foreseen.cover):
            return foreseen
        day = foreseen.cover.first.start
        changed = (each for each in self._changes if 0 < (each - day).days < self._apart)
        near = map(self._by_day.get, (*(day + timedelta(days) for days in _SHIFTS), *changed))
        known = next((each for each in near if each and each.order > after.end_order), foreseen)
        return foreseen if known.order == foreseen.order else known

    def on_its_usual_day(self, issue: Issue, direction: int = 1) -> Issue:
        """To count from, in that direction. An extra issue counts as the usual one behind it."""
        if not (self._off and issue.cover and issue.cover.first == issue.cover.last):
            return issue
        if not (off := self._off.get(issue.cover.first.start)):
            return issue
        if off not in _SHIFTS:
            off = off % self._apart if direction > 0 else off % -self._apart
        day = issue.cover.last.start - timedelta(off)
        numbers = (issue.volume + day.year - issue.cover.last.year, day.month, day.day)
        return replace(issue, numbers=tuple(map(Span.of, numbers)), cover=Cover.of(Point.of(day)))


def _days_off(days: list[date], apart: int, anchor: date | None) -> tuple[dict[date, int], list[date]]:
    """By how much each is off the nearest usual day, and from when that changes: by two in turn on another."""
    found: dict[date, int] = {}
    changes = []
    usual = anchor or days[0]
    for before, day in pairwise([date.min, *days]):
        usual = day if day == anchor else usual
        off = ((day - usual).days + apart // 2) % apart - apart // 2
        if off and (day - before).days == apart:
            usual = day
            found.pop(before, None)
            changes.append(before)
        elif off:
            found[day] = off
    return found, changes
