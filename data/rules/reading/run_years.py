"""The years that a date in a holdings statement gives, and the ends of the run that they belong to."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from shoka.data.rules.reading.cover_dates import later_year
from shoka.data.rules.reading.figures import Figure, shape_of
from shoka.data.rules.reading.run_ends import End, Entry
from shoka.data.rules.values.dates import is_year
from shoka.data.rules.values.spans import Span

DATE = "d"  # its code among the figures
# Every bare number in a date is a day, a month or a short year, and stands where one of those does.
_STRAY_NUMBER = re.compile(r"(?:^|[yY][,;]|(?<![yYMS]):)n(?![-/,n]*[MTD]|[./][yn])|[yY]:n")
_BEFORE_A_SHORT_YEAR = re.compile("(?:[yYZ][-/]|[yY]/n-|[yY]-n/|[yY]/n-n/)$")  # 1965-, 1965/66-, 1965/66-75/
_DOTTED_DATE_AND_DASH = re.compile(r"[yY]\.n(?:\.n)?-$")  # 昭45.4-
_MONTH = re.compile(r"[MT]|(?:^|-)[yYnZ]\.n(?!\.[yY])")
_MOST_IN_ONE_DATE = 2  # years; a wider date is a range, whatever its joiner
_EARLIEST_SHORT_YEAR = 40  # '39 may be of either century


class Stretch(NamedTuple):
    """The years at each end. They are the same for a single date, and an open one has no last."""

    first: Span
    last: Span | None
    is_range: bool = False
    if_a_year: int | None = None  # the 05 of 2001-05, which may be a month
    months: tuple[int | None, int | None] = (None, None)  # at each end


@dataclass(frozen=True)
class Dates(Figure):
    stretches: tuple[Stretch, ...] = ()
    is_bracketed: bool = False
    has_months: bool = False  # or seasons


def read_dates(figures: list[Figure]) -> Dates:
    if _STRAY_NUMBER.search(shape_of(figures)):
        raise ValueError(figures)
    parts: list[list[Figure]] = [[]]
    for index, figure in enumerate(figures):
        if figure.code in ",;" and _is_a_whole_date(parts[-1]) and _has_year(figures[index:]):
            parts.append([])
        else:
            parts[-1].append(figure)
    text = "".join(figure.text for figure in figures)
    has_months = re.search(r"[MTSQ]|\.n", shape_of(figures)) is not None
    stretches = tuple(map(_stretch, parts))
    return Dates(DATE, text, figures[0].start, figures[-1].end, stretches=stretches, has_months=has_months)


def _has_year(figures: list[Figure]) -> bool:
    return any(figure.code in "yY" for figure in figures)


def _is_a_whole_date(figures: list[Figure]) -> bool:
    """The comma in 1950-May 3, 1959 ends none."""
    return _has_year(figures) and not shape_of(figures).endswith(("M", "Mn"))


def _stretch(figures: list[Figure]) -> Stretch:
    sides, if_a_year = _years_by_side(figures)
    spans = [Span(min(side), max(side)) for side in sides]
    if not spans or any(side != sorted(side) for side in sides) or spans[0].first > spans[-1].last:
        raise ValueError(figures)
    if len(spans) == 1 and spans[0].last - spans[0].first >= _MOST_IN_ONE_DATE:
        return Stretch(Span.of(spans[0].first), Span.of(spans[0].last), True)
    is_open = figures[-1].code == "-"
    return Stretch(spans[0], None if is_open else spans[-1], len(spans) > 1, if_a_year, _months(figures))


def _months(figures: list[Figure]) -> tuple[int | None, int | None]:
    """The first before any dash and the last after it: Apr 1970-Mar 1976, 昭45.4-51.3, 1990年1月."""
    shape = shape_of(figures)
    found = [each.end() - 1 for each in _MONTH.finditer(shape) if 1 <= figures[each.end() - 1].value <= 12]
    is_open, has_one_year = shape.endswith("-"), len(re.findall("[yYZ]|[-/]n", shape)) == 1
    values = [figures[index].value for index in found]
    if not found or re.search("[SQK]", shape) or (has_one_year and values != sorted(values)):
        return None, None
    is_ranged = "-" in shape
    first = values[0] if not is_ranged or found[0] < shape.index("-") else None
    last = values[-1] if not is_open and (not is_ranged or found[-1] > shape.rindex("-")) else None
    return first, last


def _years_by_side(figures: list[Figure]) -> tuple[list[list[int]], int | None]:
    """The years on each side of a dash, and any number that may be a year or a month."""
    sides: list[list[int]] = [[]]
    written: Figure | None = None  # the last year that was written in full
    if_a_year = None
    for index, figure in enumerate(figures):
        reached = max((year for side in sides for year in side), default=0)
        year = _year_at(figures, index, written, reached)
        if year and written and _may_be_a_month(figures, index, written, year):
            if_a_year = year
        elif year:
            sides[-1].append(year)
            written = figure if figure.code in "yY" else written
        elif figure.code == "-" and sides[-1]:
            sides.append([])
    return [side for side in sides if side], if_a_year


def _may_be_a_month(figures: list[Figure], index: int, written: Figure, year: int) -> bool:
    """The 05 of 2001-05 may. That of 2004/05 and of 2001/02-05 is a year."""
    figure = figures[index]
    is_split = figures[index - 1].code == "/" and year == written.value + 1
    follows_short_year = figures[index - 2].code == "n"
    return figure.code == "n" and figure.value <= 12 and not (written.era or is_split or follows_short_year)


def _year_at(figures: list[Figure], index: int, written: Figure | None, reached: int) -> int | None:
    """The figure as a year, if it is one: 1975, 昭45, '75, or the end of 1965-75 and 昭45.4-50.3."""
    figure = figures[index]
    if figure.code in "yY":
        return figure.value
    if written is None:
        if figure.code == "Z" and (figure.value < _EARLIEST_SHORT_YEAR or not figure.text.isascii()):
            raise ValueError(figure)
        return 1900 + figure.value if figure.code == "Z" else None
    if figure.code != "Z" and not (figure.code == "n" and _stands_for_a_year(figures, index, written)):
        return None
    year = later_year(written, reached, figure)
    if not is_year(year) or len(figure.digits) > 2:
        raise ValueError(figure)
    return year


def _stands_for_a_year(figures: list[Figure], index: int, written: Figure) -> bool:
    before, after = shape_of(figures[:index]), shape_of(figures[index + 1 :])
    if _BEFORE_A_SHORT_YEAR.search(before) and not after.startswith(("M", "T")):
        return True
    is_no_month = figures[index].value > (0 if written.era else 12)
    return bool(_DOTTED_DATE_AND_DASH.search(before)) and after.startswith(".n") and is_no_month


def date_entries(
    entries: list[Entry], ends: list[End], dates: Dates, is_alone: bool, is_captioned: bool
) -> None:
    """Give their years to `ends`, which have none. `is_alone`: they are the only dates of their numbering."""
    stretches = dates.stretches
    covered = [entry for entry in entries if any(entry.last is end for end in ends)]
    if len(stretches) > 1 and len(stretches) == len(covered) and covered[0].start is ends[0]:
        for entry, stretch in zip(covered, stretches, strict=True):
            _spread(entry.start, entry.last, stretch, entry.is_open)
        return
    count = ends[-1].volumes.last - ends[0].volumes.first + 1
    whole, is_open = _as_one(stretches, count), bool(covered and covered[-1].is_open)
    if whole.is_range or whole.last is None:
        _spread(_start_of(whole, covered, ends), ends[-1], whole, is_open)
    elif is_alone and (is_captioned or (count <= 2 and len(covered) == 1)) and not is_open:
        years = Stretch(Span.of(whole.first.first), Span.of(whole.first.last), months=whole.months)
        _spread(ends[0], ends[-1], years, False)
    else:
        # 1-35(1975) gives only the year that the run ends in.
        ends[-1].years, ends[-1].months = whole.first, whole.months


def _as_one(stretches: tuple[Stretch, ...], volume_count: int) -> Stretch:
    first = stretches[0]
    if len(stretches) > 1:
        return Stretch(
            first.first, stretches[-1].last, True, months=(first.months[0], stretches[-1].months[1])
        )
    if first.if_a_year and volume_count > 1:
        return Stretch(first.first, Span.of(first.if_a_year), True)
    return first


def _start_of(stretch: Stretch, covered: list[Entry], ends: list[End]) -> End:
    """In 1-3, 7-9 (1956-1958) the years are as many as the last entry's volumes, and so are its own."""
    if covered and stretch.last and any(covered[-1].start is end for end in ends):
        year_count = stretch.last.last - stretch.first.first + 1
        if covered[-1].volume_count == year_count:
            return covered[-1].start
    return ends[0]


def _spread(start: End, end: End, stretch: Stretch, is_open: bool) -> None:
    if (stretch.last is None) != is_open and (stretch.last is None or stretch.is_range):
        raise ValueError(stretch)
    if start is end or stretch.last is None:
        start.years = Span(stretch.first.first, (stretch.last or stretch.first).last)
        start.months = stretch.months
    else:
        start.years, end.years = stretch.first, stretch.last
        start.months, end.months = (stretch.months[0], None), (None, stretch.months[1])
