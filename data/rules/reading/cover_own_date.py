"""Which of two dates on a cover is the issue's own. The other belongs to its theme."""

import re
from dataclasses import dataclass, replace

from shoka.data.rules.reading.figures import Figure, shape_of
from shoka.data.rules.reading.themes import MARKERS
from shoka.data.rules.reading.vocabulary import Kind

_DATE = re.compile(r"[yYZ]?TD?|n?[MS](?:n,?(?=y)|n(?=[)|t!]|$))?[yZ]?")
_JOINS = re.compile(r"[-/,+n]*")
_SAY_NOTHING = (Kind.NUMBER, Kind.FILLER, Kind.COMBINED)


@dataclass(frozen=True)
class _Date:
    figures: list[Figure]
    is_marked: bool  # as the issue's, by the 号 of 4月号

    @property
    def year(self) -> int:
        return next((each.value for each in self.figures if each.code in "yY"), 0)

    @property
    def month(self) -> int:
        return next(each.value for each in self.figures if each.code in "MTS")

    @property
    def has_day(self) -> bool:
        return bool(re.search("[nD]", shape_of(self.figures)))


def with_own_date(figures: list[Figure]) -> list[list[Figure]]:
    """Each way to read them, with a theme's date turned into words. It is empty if there is only one date."""
    dates = _dates_apart(figures)
    marked = [date for date in dates if date.is_marked]
    if len(dates) < 2 or len(marked) > 1:
        return []
    first, last = dates[0], dates[-1]
    follows_marker = any(each.kind in MARKERS for each in figures[: figures.index(first.figures[0])])
    is_open = follows_marker or 0 < first.year < last.year - 1 or (last.year and not first.year)
    ways = [_only(own, dates, figures) for own in marked or (dates if is_open else [first])]
    return ways + ([figures] if not marked and _may_be_combined(first, last, figures) else [])


def _dates_apart(figures: list[Figure]) -> list[_Date]:
    """The two ends of a range are one date."""
    dates: list[_Date] = []
    start = end = 0
    for match in _DATE.finditer(shape_of(figures)):
        is_marked = any(each.text == "号" for each in figures[match.end() : match.end() + 1])
        date = _Date(figures[match.start() : match.end()], is_marked)
        if dates and _is_a_range(dates[-1], figures[end : match.start()], date):
            dates[-1] = _Date(figures[start : match.end()], is_marked or dates[-1].is_marked)
        else:
            dates.append(date)
            start = match.start()
        end = match.end()
    return dates


def _is_a_range(first: _Date, between: list[Figure], last: _Date) -> bool:
    joiners = shape_of([each for each in between if not (each.code == "!" and each.kind in _SAY_NOTHING)])
    if first.year and last.year and not 0 <= last.year - first.year <= (20 if "-" in joiners else 1):
        return False
    if first.year and last.has_day and not first.has_day and "T" not in shape_of(last.figures):
        return False
    has_words = any(each.code == "t" or each.kind in MARKERS for each in between)
    return bool(_JOINS.fullmatch(joiners)) or not has_words


def _may_be_combined(first: _Date, last: _Date, figures: list[Figure]) -> bool:
    """April 2026, incorporating May 2026."""
    is_next = last.month == first.month % 12 + 1 and not last.has_day
    is_near = not (first.year and last.year) or 0 <= last.year - first.year <= 1
    has_marker = any(each.kind in MARKERS for each in figures)
    return is_next and is_near and not has_marker and figures[-1] is last.figures[-1]


def _only(own: _Date, dates: list[_Date], figures: list[Figure]) -> list[Figure]:
    found = list(figures)
    for other in (date.figures for date in dates if date is not own):
        start, text = found.index(other[0]), " ".join(each.text for each in other)
        words = replace(other[0], code="t", kind=Kind.TEXT, end=other[-1].end, text=text)
        found[start : start + len(other)] = [words]
    return found
