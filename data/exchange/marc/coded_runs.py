"""The run that an 863 codes, and the 863 that codes a run."""

import re
from dataclasses import replace
from typing import NamedTuple

import pymarc

from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import SEASON, SPRING, WINTER
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.serials.runs import HELD, Run
from shoka.data.rules.values import dates
from shoka.data.rules.values.dates import full_year, is_year
from shoka.data.rules.values.spans import Span

_FIRST_MONTHS = dict(zip(range(SPRING, WINTER + 1), (3, 6, 9, 12), strict=True))  # of the seasons
_END = "[0-9]{1,6}(?:/[0-9]{1,6})*"
_RANGE = re.compile(f"({_END})(?:(-)({_END})?)?")


class _Ends(NamedTuple):
    """Of 5-9, 5/6 or 1990/91-1994/95. An open range has no last."""

    first: Span
    last: Span | None


def _ends(value: str | None) -> _Ends | None:
    if not value:
        return None
    if not (match := _RANGE.fullmatch(value.strip("<> "))):
        raise ValueError(value)
    first = _joined(match[1], 0)
    return _Ends(first, _joined(match[3], first.last) if match[3] else None if match[2] else first)


def _joined(text: str, after: int) -> Span:
    """A year may be shortened after another."""
    numbers: list[int] = []
    for digits in text.split("/"):
        after = full_year(after, digits) if is_year(after) and len(digits) == 2 else int(digits)
        numbers.append(after)
    return Span(numbers[0], numbers[-1])


def level_codes(pattern: Pattern) -> tuple[str, str]:
    """The subfields of its two highest levels. A year that only serves as the volume is in $i."""
    first, second, *_rest = (*(level.code or "i" for level in pattern.levels), "", "")
    return first or "a", second or "b"


def season_number(code: int, pattern: Pattern | None) -> int:
    """Its place in the year, which may open with winter."""
    if not SPRING <= code <= WINTER:
        raise ValueError(code)
    return (code - SPRING + bool(pattern and pattern.winter_first)) % 4 + 1


def season_code(number: int, pattern: Pattern) -> int:
    return SPRING + (number - 1 - pattern.winter_first) % 4


def run_of(coded: pymarc.Field, caption: pymarc.Field, pattern: Pattern | None) -> Run:
    """Raises ValueError where it is not plain."""
    codes = level_codes(pattern) if pattern else ("", "")
    first_code, second_code = codes if coded.get(codes[0]) else ("a", "b") if coded.get("a") else ("i", "j")
    volumes, numbers = _ends(coded.get(first_code)), _ends(coded.get(second_code))
    if volumes is None or coded.get("c") or (coded.get("k") and first_code == "i" and second_code == "j"):
        raise ValueError(coded)
    low, high = (
        (numbers.first.first, numbers.last.last if numbers.last else None) if numbers else (None, None)
    )
    if SEASON.strip("()") in (caption.get(second_code) or ""):
        low, high = (each and season_number(each, pattern) for each in (low, high))
    if (
        low
        and high
        and volumes.last
        and _fills_volumes(pattern, Span(volumes.first.first, volumes.last.last), Span(low, high))
    ):
        low = high = None
    is_by_year = is_year(volumes.first.first) and "no" not in (caption.get(first_code) or "").lower()
    years = _years(coded.get("i") or "") or (volumes if is_by_year else None)
    opens_volume = low == 1 and (volumes.last is None or volumes.last.first > volumes.first.last)
    start = places.place(volumes.first.first, places.FROM_START if low is None or opens_volume else low)
    if volumes.last is None:
        return _with_months(_dated(Run(HELD, start, None), years), None if numbers else coded.get("j"))
    is_split = (
        is_by_year and len(volumes.last.numbers) == 2 and (pattern is None or pattern.per_year in (1, None))
    )
    end = places.place(
        volumes.last.first if is_split else volumes.last.last, places.TO_END if high is None else high
    )
    if end < start:
        raise ValueError(coded)
    return _with_months(_dated(Run(HELD, start, end), years), None if numbers else coded.get("j"))


def _fills_volumes(pattern: Pattern | None, volumes: Span, numbers: Span) -> bool:
    """Where numbers run on, only their count shows that the first and last volumes are whole."""
    level = pattern.levels[1] if pattern and len(pattern.levels) == 2 else None
    return bool(
        level
        and level.continuity == "c"
        and (level.units or 0) * len(volumes.numbers) == len(numbers.numbers)
    )


def _with_months(run: Run, text: str | None) -> Run:
    """With no numbers beside them, they show whether its first and last volumes are whole."""
    months = _ends(text) if run.first_year and not (run.first_until or run.last_from) else None
    if months is None:
        return run
    first, last = (
        _FIRST_MONTHS.get(each, each) for each in (months.first.first, months.last.last if months.last else 0)
    )
    if not 1 <= first <= 12 or last > 12:
        raise ValueError(text)
    return replace(run, first_month=first, last_month=last if last and run.last_year else None)


def _years(text: str) -> _Ends | None:
    try:
        ends = _ends(text)
    except ValueError:
        found = [Span.of(int(year)) for year in re.findall(dates.YEAR, text)]
        return _Ends(found[0], found[-1]) if found else None
    return ends if ends and is_year(ends.first.first) else None


def _dated(run: Run, years: _Ends | None) -> Run:
    if years is None:
        return run
    first, last = years.first, years.last if run.last else None
    if last and last.last < first.first:
        raise ValueError(years)
    is_range = run.last is None or (first != last and places.volume_at(run.last) > run.first_volume)
    return Run(
        HELD,
        run.first,
        run.last,
        first.first,
        last.last if last else None,
        first_until=_other_year(first, run.first, 1) if is_range else None,
        last_from=_other_year(last, run.last or 0, 0) if is_range and last else None,
    )


def _other_year(years: Span, place: int, index: int) -> int | None:
    """One of the two years of a whole volume."""
    is_whole = places.number_at(place) in (places.FROM_START, places.TO_END)
    return years[index] if is_whole and len(years.numbers) == 2 else None
