"""A cover's date, from the figures that have been given the roles of its parts."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date

from dateutil.relativedelta import relativedelta

from shoka.data.rules.reading.figures import Figure
from shoka.data.rules.reading.vocabulary import ERA_STARTS, Kind
from shoka.data.rules.serials.issue import PART_OFFSETS, QUARTER, WEEK, WINTER, Cover, Point
from shoka.data.rules.values.dates import full_year, is_year

_MOST_YEARS = 20
_ERA_YEARS = dict(zip(ERA_STARTS[2:5], (64, 31, 30), strict=True))


def later_year(first: Figure, year: int, second: Figure) -> int:
    """The second year of 1988/89 or 昭和45-50, given the first."""
    if second.code in "yY" or is_year(second.value):
        return second.value
    return first.era + second.value if first.era else full_year(year, second.digits or str(second.value))


def years_meant(figures: list[Figure]) -> Iterator[tuple[int, list[int]]]:
    """Each with its cost. A year of two digits may be of either century, or of an era."""
    for cost, year in _first_years(figures[0]) if figures else ():
        later = [later_year(figures[0], year, each) for each in figures[1:]]
        is_written_out = all(figures[0].era or len(each.digits) in (2, 4) or each.era for each in figures[1:])
        if (
            is_written_out
            and all(year <= each <= year + _MOST_YEARS for each in later)
            and later == sorted(later)
        ):
            yield cost, [year, *later]
    if not figures:
        yield 0, []


def _first_years(figure: Figure) -> Iterator[tuple[int, int]]:
    if figure.code in "yY" or is_year(figure.value):
        yield 0, figure.value
        return
    if figure.code in "NG":
        return
    if len(figure.digits) == 2:
        yield from ((0, year) for year in (1900 + figure.value, 2000 + figure.value) if 1930 <= year < 2060)
    if figure.kind in (Kind.YEAR, Kind.FISCAL_YEAR) and not figure.text.isascii():
        if 100 <= figure.value < 150:  # only the Republic of China's count has got so far
            yield 1, ERA_STARTS[5] + figure.value
        yield from (
            (1, start + figure.value) for start, most in _ERA_YEARS.items() if 1 <= figure.value <= most
        )


def period_parts(figure: Figure, number: int) -> list[int]:
    """A week or a quarter is one part of the year. A half is its first and last months."""
    if not 1 <= number <= (53 if figure.code == "K" else 12 // figure.size):
        raise ValueError(figure.text)
    if figure.code == "K" or figure.size == 3:
        return [PART_OFFSETS[WEEK if figure.code == "K" else QUARTER] + number]
    return [(number - 1) * figure.size + 1, number * figure.size]


def in_fiscal_year(cover: Cover) -> Cover:
    """The months of a quarter or a half that is counted from April."""
    first, last = (day + relativedelta(months=3) for day in (cover.first.start, cover.last.end))
    return Cover(Point(first.year, first.month), Point(last.year, last.month))


def ends_in_split_winter(years: list[int], parts: list[int]) -> bool:
    """Winter 2026/27, or Autumn/Winter 2026/27. That winter is taken as the one at the end of 2026."""
    return (
        len(years) == 2
        and years[1] == years[0] + 1
        and parts[-1:] == [WINTER]
        and len(set(parts)) == len(parts)
    )


def assemble(years: list[int], parts: list[int], days: list[int], is_year_first: bool) -> Cover:
    """From the first of each to the last. A year of 0 means that none was given."""
    start, end = ((each or [0])[0] for each in (years, years[::-1]))
    first, last = (Point(0, (parts or [0])[index], (days or [0])[index]) for index in (0, -1))
    wraps = last < first
    if start != end and parts and not wraps and first == last:
        # One winter lies across two years. Any other date is of the year in which a split year has it.
        start = end = start if first.part == WINTER or first.month > 8 else end
    elif ends_in_split_winter(years, parts):
        end = start
    elif start == end and start and wraps:
        start, end = (start, end + 1) if is_year_first else (start - 1, end)
    cover = Cover(first._replace(year=start), last._replace(year=end))
    _check(cover, parts, days)
    return cover


def _check(cover: Cover, parts: list[int], days: list[int]) -> None:
    first, last = cover
    is_mixed = first.precision != last.precision or (days and first.part > 12)
    if is_mixed or (days and not parts) or 0 in days or len(days) > 2 or (first.year and first > last):
        raise ValueError(cover)
    if days and ((len(days) == 1) != (first == last) or (first.part == last.part and first.day > last.day)):
        raise ValueError(cover)
    for point in cover:
        if point.day > monthrange(point.year or 2000, point.month or 1)[1]:
            raise ValueError(point)
        if point.precision == WEEK and point.year:
            date.fromisocalendar(point.year, point.rank, 1)


def in_nearest_year(cover: Cover, near: Cover) -> Cover:
    if cover.first.year:
        return cover
    first, last = cover
    months = first.month - near.first.month if near.first.part else 0
    year = near.first.year + (months < -6) - (months > 6)
    if (2, 29) in ((first.part, first.day), (last.part, last.day)):
        year -= year % 4
    return Cover(first._replace(year=year), last._replace(year=year + (last < first)))
