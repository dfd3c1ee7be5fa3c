"""Issues that are known by their day alone, and came out a day or two off, as around a holiday."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from shoka.data.rules.serials.issue import DAY, Cover, Issue, Point
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.values.spans import Span

_SHIFTS = (0, 1, -1, 2, -2)  # days, the likeliest first
_WEEKLY = 52
_BY_THE_WEEK = (52, 26)  # issues a year


class DayShifts:
    def __init__(self, known: Sequence[Issue], pattern: Pattern | None) -> None:
        """`known` is in order."""
        yearly = pattern.per_year if pattern and pattern.captions[2:] == (DAY,) else None
        days = [each for each in known if each.captions[2:] == (DAY,)] if yearly and yearly <= _WEEKLY else []
        self._by_day = {each.cover.first.start: each for each in days if each.cover}
        self._usual = _usual_days(list(self._by_day)) if yearly in _BY_THE_WEEK else {}

    def in_place_of(self, foreseen: Issue | None, after: Issue) -> Issue | None:
        """The known issue that came out for one that was foreseen, or else that one."""
        if not (self._by_day and foreseen and foreseen.cover):
            return foreseen
        near = (self._by_day.get(foreseen.cover.first.start + timedelta(days)) for days in _SHIFTS)
        known = next((each for each in near if each and each.order > after.end_order), foreseen)
        return foreseen if known.order == foreseen.order else known

    def on_its_usual_day(self, issue: Issue) -> Issue:
        """To count on from."""
        day = self._usual.get(issue.cover.last.start) if self._usual and issue.cover else None
        if day is None:
            return issue
        year = issue.volume + day.year - issue.cover.last.year if issue.cover else day.year
        return replace(
            issue, numbers=tuple(map(Span.of, (year, day.month, day.day))), cover=Cover.of(Point.of(day))
        )


def _usual_days(days: list[date]) -> dict[date, date]:
    """For each that is off the usual day of the week. Two together on another day make that the usual one."""
    found: dict[date, date] = {}
    usual = before = days[0] if days else date.min
    for day in days:
        shift = ((day - usual).days + 3) % 7 - 3
        if shift and day.weekday() == before.weekday():
            usual = day
            found.pop(before, None)
        elif shift and shift in _SHIFTS:
            found[day] = day - timedelta(shift)
        before = day
    return found
