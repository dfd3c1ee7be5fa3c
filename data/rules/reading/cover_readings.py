"""The reader's second stage for a cover: every issue that its words could name, before anything is known."""

import re
from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache

from shoka.data.rules.reading import cover_dates
from shoka.data.rules.reading.cover_forms import GUESS, Labelling, labellings
from shoka.data.rules.reading.cover_remarks import Sorted, check_spelling, sort_figures
from shoka.data.rules.reading.figures import NUMERIC, Figure, in_full, shape_of, split_at_commas
from shoka.data.rules.reading.vocabulary import Kind
from shoka.data.rules.reading.words import NotUnderstood
from shoka.data.rules.serials.issue import PART_OFFSETS, Cover, Point
from shoka.data.rules.serials.issue_labels import cover_label
from shoka.data.rules.values.dates import full_year, is_year
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Span, Spans
from shoka.data.rules.values.text import is_japanese, narrow

_LONGEST = 300  # characters
_MOST_FIGURES = 60
_WIDEST = 400  # numbers in a range
_MOST_IN_A_VOLUME = 53
_SHORT_YEAR = re.compile("[0-9]{2}(?:/[0-9]{2})?")
_ACROSS_VOLUMES = re.compile(
    r"[^nVBA]*([nVBA])[,(:]?([nNG])(?:\)?[-/,|]*|\)[^nVBA]*)([nVBA])[,(:]?([nNG])[^nVBANG]*"
)


@dataclass(frozen=True)
class CoverReading:
    """One meaning of the text. A year of 0 in a date means that only the month was given."""

    cost: int = 0
    volume: Span | None = None
    numbers: tuple[Span, ...] = ()  # a range for each piece
    bare: bool = False  # the numbers had no caption, so they may be volumes
    whole: Span | None = None
    cover: Cover | None = None
    within: Cover | None = None  # a date that helps to find the issue, and is not its cover date
    letter: str = ""
    part: int = 0
    parts: int = 0
    part_may_be_number: bool = False
    part_may_be_of_month: bool = False  # 4月下
    era: bool = False
    has_short_year: bool = False  # two digits with nothing to mark them as a year
    has_split_winter: bool = False  # its last season is a winter that names both its years
    japanese: bool = False
    is_combined: bool = False  # it says so
    is_misprinted: bool = False
    rank_among: int = 0  # its number is that of a quarter or the like, of which a year has so many
    rank_in_year: int = 0  # given beside a number that runs on
    names_a_series: bool = False
    is_printing_date: bool = False  # `within` is the day of publication
    is_dated_in_theme: bool = False  # its date may be the theme's
    themes_date: Cover | None = None  # a date that it takes for the theme's
    strays: tuple[str, ...] = ()  # unknown words, taken for a title or a theme

    @property
    def year(self) -> int:
        date = self.cover or self.within
        return date.first.year if date else 0

    @property
    def is_numbered(self) -> bool:
        return bool(self.volume or self.numbers or self.whole)

    @property
    def says_which_volume(self) -> bool:
        return bool(self.volume or self.whole or self.part or self.year)


def read_cover(text: str) -> tuple[CoverReading, ...]:
    """The most usual first. There is always one."""
    try:
        return _read(narrow(text))
    except NotUnderstood as problem:
        reasons = [_("'{text}' is not an issue. Type it as 4, 13(4), v.13 no.4 or May 2026.", text=text)]
        if problem.word and problem.word != narrow(text):
            reasons.append(_("'{word}' was not understood.", word=problem.word))
        raise BadInput(*reasons) from None


@lru_cache(maxsize=200)
def _read(text: str) -> tuple[CoverReading, ...]:
    if len(text) > _LONGEST or len((found := sort_figures(text)).figures) > _MOST_FIGURES:
        raise NotUnderstood
    strays = [figure for figure in found.figures if figure.code == "t"]
    for stray in strays:
        check_spelling(stray)
    if unfit := next((each for each in found.remarks if each.kind in (Kind.LACKS, Kind.ABOUT)), None):
        raise NotUnderstood(unfit.text)
    plain = CoverReading(
        japanese=is_japanese(text),
        is_combined=found.says(Kind.COMBINED),
        is_misprinted=found.says(Kind.THAT_IS),
        names_a_series="R" in shape_of(found.figures),
        strays=tuple(stray.text for stray in strays),
    )
    readings = [
        each for each in _with_and_without_theme(found, _with_printing(plain, found)) if _stands(each)
    ]
    if _SHORT_YEAR.fullmatch(text):
        as_years = _readings(sort_figures(f"'{text}").figures, plain)
        readings += [replace(each, cost=each.cost + GUESS) for each in as_years if not each.is_numbered]
    if not readings:
        raise NotUnderstood(strays[0].text if strays else "")
    return tuple(sorted(readings, key=lambda each: (each.cost, each.bare and is_year(each.numbers[0].first))))


def _with_and_without_theme(found: Sorted, plain: CoverReading) -> Iterator[CoverReading]:
    for figures in found.with_other_date:
        yield from _readings(figures, plain)
    if found.date_in_theme is None:
        yield from _readings(found.figures, plain)
        return
    dated = list(_readings(found.figures, replace(plain, is_dated_in_theme=True)))
    yield from dated
    date = min(dated, key=lambda each: each.cost).cover if dated else None
    for reading in _readings([each for each in found.figures if each.start < found.date_in_theme], plain):
        if reading.is_numbered or reading.cover:
            yield replace(reading, cost=reading.cost + 1, themes_date=date)


def _with_printing(plain: CoverReading, found: Sorted) -> CoverReading:
    dated = (each.cover for each in _readings(found.printed, plain) if each.cover and not each.is_numbered)
    printed = next(dated, None)
    return replace(plain, within=printed, is_printing_date=True) if printed else plain


def _stands(reading: CoverReading) -> bool:
    """Beside unknown words, only what is plainly an issue counts."""
    if reading.strays:
        return bool(reading.is_numbered or reading.cover or reading.within) and not reading.bare
    return bool(reading.is_numbered or reading.cover or reading.within or reading.part)


def _readings(figures: list[Figure], plain: CoverReading) -> Iterator[CoverReading]:
    for labelling in labellings(shape_of(figures)):
        roles = _Roles(figures, labelling)
        with suppress(ValueError):
            numbered = _with_numbers(replace(plain, cost=labelling.cost), roles)
            for extra, years in cover_dates.years_meant(roles.years()):
                with suppress(ValueError):
                    yield from _with_date(replace(numbered, cost=numbered.cost + extra), roles, years)


class _Roles:
    def __init__(self, figures: list[Figure], labelling: Labelling) -> None:
        self.figures = figures
        self._roles = labelling.roles

    def phrase(self, *names: str) -> list[Figure]:
        """The figures in those roles, with their joiners."""
        return [
            each for role in self._roles if role.name in names for each in self.figures[role.start : role.end]
        ]

    def of(self, *names: str) -> list[Figure]:
        return [figure for figure in self.phrase(*names) if figure.code in NUMERIC]

    def without(self, name: str) -> "_Roles":
        other = copy(self)
        other._roles = tuple(role for role in self._roles if role.name != name)
        return other

    def before(self, figure: Figure) -> Figure | None:
        index = self.figures.index(figure)
        return self.figures[index - 1] if index else None

    def years(self) -> list[Figure]:
        """The 26 of 25/26 is the next number, and not a year."""
        for year in self.of("short_year")[:1]:
            if any(each.value + 1 == year.value and each.end < year.start for each in self.of("numbers")):
                raise ValueError(year)
        return self.of("year", "short_year")


def _with_numbers(reading: CoverReading, roles: _Roles) -> CoverReading:
    volumes, listed = roles.of("volume", "falling"), roles.phrase("numbers", "ranks", "stand_in")
    numbers, wholes, parts = (
        _pieces(listed, reading.is_combined),
        roles.of("whole"),
        roles.of("part", "parts"),
    )
    _check_roles(roles, volumes, numbers)
    is_bare = bool(numbers) and not volumes and all(each.code in "ny-/," for each in listed)
    is_likelier_a_day = (
        is_bare
        and not reading.is_combined
        and re.search("nM", shape_of(roles.figures[roles.figures.index(listed[-1]) :][:2]))
    )
    is_unmarked = is_bare and bool(wholes) and wholes[0].code != "W"  # 4(412) is likelier volume 4
    is_likelier_a_year = shape_of(listed[:1]) == "y"
    oddities = (
        (1, is_likelier_a_day),
        (1, is_bare and listed[-1].value < numbers[-1].last < 100),  # 27/8 is likelier volume 27
        (2, is_unmarked),
        (3 if wholes else 1, is_likelier_a_year),
        (3, list(numbers) != sorted(numbers)),
    )
    reading = replace(
        reading,
        cost=reading.cost + sum(cost for cost, applies in oddities if applies),
        volume=_one_piece(volumes) if volumes else None,
        numbers=numbers,
        bare=is_bare,
        rank_among=next((12 // each.size for each in roles.of("stand_in") if each.size), 0),
        rank_in_year=next((each.value for each in roles.of("rank")), 0),
        whole=_one_piece(wholes) if wholes else None,
        letter=next((each.letter for each in listed if each.letter), ""),
    )
    if not parts:
        return reading
    count = parts[1].value if len(parts) > 1 else parts[0].size
    if not 1 <= parts[0].value <= (count or 99) <= 99:
        raise ValueError(parts)
    may_be_number = parts[0].kind in (Kind.PART, Kind.FASCICLE) and "f" not in shape_of(roles.figures)
    follows_month = re.search(r"T\(?U", shape_of(roles.figures)) is not None
    return replace(
        reading,
        part=parts[0].value,
        parts=count,
        part_may_be_number=may_be_number,
        part_may_be_of_month=follows_month,
    )


def _check_roles(roles: _Roles, volumes: list[Figure], numbers: tuple[Span, ...]) -> None:
    """What the forms cannot say, since they see no values and only their own phrase."""
    listed, wholes, pages = roles.of("numbers"), roles.of("whole"), roles.of("pages")
    before = roles.before((volumes or listed)[0]) if volumes or listed else None
    after_text = roles.before(listed[0]) if listed and listed[0].code in "ny" else None
    faults = (
        any(each.value <= numbers[0].first for each in roles.of("falling")),
        wholes and wholes[0].code != "W" and not (numbers and wholes[0].value > numbers[-1].last),
        wholes and wholes[0].code == "y" and not roles.of("year"),
        pages
        and not (
            volumes and numbers and pages[0].value <= pages[1].value and pages[0].start > volumes[0].end
        ),
        any(each.code == "A" for each in roles.of("unused")) and not volumes,
        any(each.code == "Z" and (each.kind is not Kind.YEAR or not numbers) for each in volumes),
        after_text and after_text.code == "t",
        roles.of("rank") and not any(each.code in "NGW" for each in (*listed, *wholes)),
        after_text and after_text.code in "MS" and listed[0].code == "y",
        before and before.code == "g",
        any(each.letter for each in roles.figures if each not in listed),
    )
    if any(faults):
        raise ValueError(roles)


def _pieces(phrase: list[Figure], is_combined: bool) -> tuple[Span, ...]:
    """3/4 and 3-4 are one double issue. 1-6 and 1,2 are several issues."""
    pieces: list[Span] = []
    for entry in filter(None, split_at_commas(phrase)):
        first = phrase[0] if phrase[0].value >= 100 else entry[0]
        listed = [replace(each, value=in_full(first, each)) for each in entry if each.code in NUMERIC]
        span = _one_piece(listed)
        is_several = "-" in shape_of(entry) and len(span.numbers) > 2
        pieces += [Span.of(number) for number in span.numbers] if is_several else [span]
    if pieces and (max(pieces).last - min(pieces).first > _WIDEST or len(pieces) > _WIDEST):
        raise ValueError(phrase)
    if pieces != sorted(pieces) and max(pieces).last - min(pieces).first > _MOST_IN_A_VOLUME:
        raise ValueError(phrase)
    joined = Spans(pieces)
    return tuple(joined if is_combined and len(list(joined)) == 1 else pieces)


def _one_piece(figures: list[Figure]) -> Span:
    numbers = [in_full(figures[0], each) if figures[0].code == "W" else each.value for each in figures]
    if len(numbers) == 2 and is_year(numbers[0]) and len(figures[1].digits) == 2:
        numbers[1] = full_year(numbers[0], figures[1].digits)
    if numbers != sorted(set(numbers)) or numbers[-1] - numbers[0] > _WIDEST:
        raise ValueError(figures)
    return Span(numbers[0], numbers[-1])


def _with_date(reading: CoverReading, roles: _Roles, years: list[int]) -> Iterator[CoverReading]:
    months, periods, written = roles.of("month"), roles.of("period"), roles.years()
    parts, days = [each.value for each in months], [each.value for each in roles.of("day")]
    _check_months(months)
    if periods and not months:
        parts = [part for each in periods for part in cover_dates.period_parts(periods[0], each.value)]
    if days == parts[:1] and months and _repeats_the_month(roles.figures):
        yield from _with_date(reading, roles.without("day"), years)
        reading = replace(reading, cost=reading.cost + 1)
    if not (years or parts or days):
        yield reading
        return
    is_fiscal = any(each.kind is Kind.FISCAL_YEAR for each in written)
    if is_fiscal and len(years) == 1 and months and parts[0] <= 3:
        years = [years[0] + 1]
    is_year_first = bool(written and months) and written[0].start < months[0].start
    cover = cover_dates.assemble(years, parts, days, is_year_first)
    era = any(each.era for each in written)
    reading = replace(reading, cover=cover, within=None, is_printing_date=False, era=era)
    reading = replace(reading, has_short_year=bool(roles.of("short_year")))
    reading = replace(reading, has_split_winter=cover_dates.ends_in_split_winter(years, parts))
    if is_fiscal and periods and not months and periods[0].size:
        yield replace(reading, cover=None, within=cover_dates.in_fiscal_year(cover))
        yield replace(reading, cover=None, within=cover, cost=reading.cost + 1)
    elif periods and not months and cover.first.precision not in PART_OFFSETS:
        yield replace(reading, cover=Cover.of(Point(years[0])) if years else None, within=cover)
    elif parts:
        yield reading
    else:
        yield from _as_years(reading, cover, is_fiscal, written)


def _check_months(months: list[Figure]) -> None:
    """Beside months that are named, a figure is none unless it repeats one: 2/2026, luglio-dicembre."""
    named = {each.value for each in months if each.code in "MS"}
    for each in (each for each in months if each.code not in "MS"):
        if not 1 <= each.value <= 12 or (named and each.code != "T" and each.value not in named):
            raise ValueError(months)


def _repeats_the_month(figures: list[Figure]) -> bool:
    """2026 5 MAY gives its month twice."""
    return re.search("y[-./,]?n[-./,]?M", shape_of(figures)) is not None


def _as_years(
    reading: CoverReading, cover: Cover, is_fiscal: bool, written: list[Figure]
) -> Iterator[CoverReading]:
    """2025/26 is one issue, of either year, or it is two years' issues in one. A fiscal year begins in April."""
    first, last = cover
    if cover.is_split_year and not reading.is_numbered and not reading.is_combined:
        yield replace(reading, within=Cover.of(first))
        yield replace(reading, within=Cover.of(last), cost=reading.cost + 1)
        yield replace(
            reading, is_combined=True, cost=reading.cost + (GUESS if written[-1].code in "yY" else 5)
        )
        return
    is_range = last.year > first.year + 1 and not reading.is_numbered  # likelier an issue for each year
    yield replace(reading, cost=reading.cost + is_range)
    if is_fiscal:
        fiscal = Cover(Point(first.year, 4), Point(last.year + 1, 3))
        yield replace(reading, within=fiscal, cost=reading.cost + 1)


def split_double(text: str) -> list[str]:
    """13(12)/14(1) straddles two volumes, and is recorded as a piece in each."""
    with suppress(NotUnderstood):
        figures = sort_figures(narrow(text)[:_LONGEST]).figures
        if match := _ACROSS_VOLUMES.fullmatch(shape_of(figures)):
            volume, number, later, first = (figures[match.start(group)].value for group in range(1, 5))
            if (later, first) == (volume + 1, 1):
                start, end = _dates_of_halves(figures)
                return [f"{volume}({number}){start}", f"{later}(1){end}"]
    return [text]


def _dates_of_halves(figures: list[Figure]) -> tuple[str, str]:
    """One date is that of both."""
    text = " ".join(each.text for each in figures if each.code in "yYZMTSD/-").strip("/- ")
    cover = next((each.cover for each in _read(text) if not each.is_numbered), None) if text else None
    if not (cover and cover.first.year):
        return "", ""
    return f" ({cover_label(Cover.of(cover.first), False)})", f" ({cover_label(Cover.of(cover.last), False)})"
