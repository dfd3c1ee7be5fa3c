"""From the two ends of an entry in a statement to its runs."""

from dataclasses import dataclass, replace

from shoka.data.rules.serials import places
from shoka.data.rules.serials.runs import HELD, VAGUE, Run
from shoka.data.rules.values.spans import Span, Spans


@dataclass
class End:
    volumes: Span
    numbers: Spans | None = None  # None for the whole volume; empty for "incomplete"
    years: Span | None = None
    months: tuple[int | None, int | None] = (None, None)  # the first and the last
    is_combined: bool = False  # its numbers are those of one issue: no.1/2
    is_pair: bool = False  # no.1-2, which may be one issue or two

    @property
    def is_one_issue(self) -> bool:
        return bool(self.numbers and (self.is_combined or self.numbers.first == self.numbers.last))


@dataclass
class Entry:
    start: End
    end: End | None = None
    is_open: bool = False

    @property
    def last(self) -> End:
        return self.end or self.start

    @property
    def volume_count(self) -> int:
        return self.last.volumes.last - self.start.volumes.first + 1

    def runs(self) -> list[Run]:
        start = self.start
        if self.is_open:
            *before, last = _runs_of(start)
            year = start.years.first if start.years else None
            if before:
                return [*_with_years(before, start, start), Run(HELD, last.first, None)]
            until = _other_year(start, 1)
            return [
                Run(
                    HELD,
                    _first_place(start),
                    None,
                    year,
                    first_until=until,
                    first_month=None if until else start.months[0],
                )
            ]
        return _with_years(_runs_between(start, self.end) if self.end else _runs_of(start), start, self.last)


def _first_place(end: End) -> int:
    return places.place(end.volumes.first, end.numbers.first if end.numbers else places.FROM_START)


def _runs_of(end: End) -> list[Run]:
    if end.numbers:
        return [Run(HELD, *span) for span in places.in_volume(end.volumes.first, end.numbers)]
    kind = HELD if end.numbers is None else VAGUE
    return [Run(kind, places.floor(end.volumes.first), places.ceiling(end.volumes.last))]


def _runs_between(start: End, end: End) -> list[Run]:
    """An end with one issue is where the run starts or stops. One with a list holds just that list."""
    if (start.volumes.first, start.numbers.first if start.numbers else -1) > (
        end.volumes.last,
        end.numbers.last if end.numbers else places.TO_END,
    ):
        raise ValueError(start)
    low, high = places.floor(start.volumes.first), places.ceiling(end.volumes.last)
    if start.numbers == end.numbers == Spans():
        return [Run(VAGUE, low, high)]
    before: list[Run] = []
    after: list[Run] = []
    if start.numbers and start.is_one_issue:
        opens_volume = start.numbers.first == 1 and end.volumes.first > start.volumes.last
        low = low if opens_volume else _first_place(start)
    elif start.numbers is not None:
        before, low = _runs_of(start), places.floor(start.volumes.last + 1)
    if end.numbers and end.is_one_issue:
        high = places.place(end.volumes.last, end.numbers.last)
    elif end.numbers is not None:
        after, high = _runs_of(end), places.ceiling(end.volumes.first - 1)
    return before + ([Run(HELD, low, high)] if low <= high else []) + after


def _with_years(runs: list[Run], start: End, end: End) -> list[Run]:
    if start.years and end.years and start.years.first > end.years.last:
        raise ValueError(start)
    if start.years:
        until = _other_year(start, 1) if start is not end else None
        runs[0] = replace(
            runs[0],
            first_year=start.years.first,
            first_until=until,
            first_month=None if until else start.months[0],
        )
    if end.years:
        since = _other_year(end, 0) if start is not end and start.years else None
        runs[-1] = replace(
            runs[-1], last_year=end.years.last, last_from=since, last_month=None if since else end.months[1]
        )
    return runs


def _other_year(end: End, index: int) -> int | None:
    """One of the two years of a whole volume."""
    is_split = end.years and end.years.last == end.years.first + 1 and end.volumes.first == end.volumes.last
    return end.years[index] if end.years and is_split and not end.numbers else None
