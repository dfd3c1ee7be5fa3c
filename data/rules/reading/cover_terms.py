"""Putting a reading of a cover in the terms of its serial's pattern, and what was typed onto the issue."""

from dataclasses import replace
from itertools import islice

from shoka.data.rules.reading.cover_dates import in_nearest_year
from shoka.data.rules.reading.cover_readings import CoverReading
from shoka.data.rules.serials.issue import (
    DATE_CAPTIONS,
    DAY,
    EARLY_WINTER,
    SEASON,
    SPRING,
    WINTER,
    YEAR,
    Cover,
    Issue,
    Point,
)
from shoka.data.rules.serials.numbering import Numbering
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.values.dates import is_year
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Span


class OutsideNumbering(BadInput):
    """The text reads as an issue, but not as one of this serial's numbering."""

    def __init__(self) -> None:
        super().__init__(_("That issue does not fit the serial's numbering."))


class SeveralIssues(BadInput):
    def __init__(self) -> None:
        super().__init__(_("Several issues have that date. Type the number."))


class WhichWinter(SeveralIssues):
    def __init__(self, year: int = 0) -> None:
        both = _("Give both years of a winter, as {years}.", years=f"{year}/{(year + 1) % 100:02}")
        BadInput.__init__(
            self, _("A winter may go by either of its years."), both if year else _("Type the number too.")
        )


def with_own_winter(
    pattern: Pattern, typed: CoverReading, numbering: Numbering, near: Issue | None
) -> CoverReading:
    """A winter lies across two years, and publishers name it by either or by both."""
    if not typed.cover or not typed.year or WINTER not in (point.part for point in typed.cover):
        return typed
    first, last = typed.cover
    is_early = pattern.winter_first or numbering.dates_winter_early
    if typed.has_split_winter or (first.part, last.part) == (WINTER, SPRING):
        cover = Cover(first.as_early_winter, last.as_early_winter) if is_early else typed.cover
        return replace(typed, cover=cover, has_split_winter=False)
    if first != last or SEASON in pattern.captions:
        return typed
    early = Cover.of(Point(typed.year, EARLY_WINTER))
    foreseen = _foreseen(typed, numbering, near)
    if foreseen and foreseen.overlaps(early):
        return replace(typed, cover=early)
    if foreseen and foreseen.overlaps(typed.cover) and is_early:
        if pattern.winter_first or not typed.is_numbered:
            raise WhichWinter(typed.year)
        return typed
    return replace(typed, cover=early) if is_early else typed


def _foreseen(typed: CoverReading, numbering: Numbering, near: Issue | None) -> Cover | None:
    """The date of the issue that it numbers, or else of the first winter to come."""
    order = tuple(span.first for span in (typed.volume, *typed.numbers[:1]) if span)
    if len(order) == numbering.depth(order[0] if order else 0) and (issue := numbering.issue_at(order)):
        return issue.cover
    coming = [near, *islice(numbering.walk(near), 2)] if near else []
    return next(
        (each.cover for each in coming if each.cover and each.cover.first.part in (EARLY_WINTER, WINTER)),
        None,
    )


def with_year_told_apart(typed: CoverReading, near: Issue | None) -> CoverReading:
    """In 2026(4) the year is no volume, unless this serial's run that high."""
    if near is None or near.volume >= 1000 or not (typed.volume and is_year(typed.volume.first)):
        return typed
    first, last = typed.cover or Cover.of(Point(0))
    if first.year and first.year not in typed.volume.numbers:
        return typed
    years = typed.volume._replace(last=min(typed.volume.last, typed.volume.first + 20))
    cover = Cover(first._replace(year=years.first), last._replace(year=years.last))
    return replace(typed, volume=None, cover=typed.cover if first.year else cover)


def in_own_scheme(pattern: Pattern, typed: CoverReading, near: Issue | None) -> CoverReading:
    """A cover may have a volume, a number, a whole number and a date, of which the serial goes by only some."""
    if pattern.captions[0] in DATE_CAPTIONS:
        return _by_its_date(pattern, typed)
    lowest, number = near.numbers[-1].first if near else 0, typed.numbers[0].first if typed.numbers else 0
    if near and near.whole:
        is_whole = abs(number - near.whole[-1].first) < abs(number - lowest) > 2 * (pattern.per_year or 12)
        if is_whole and len(typed.numbers) == 1 and not typed.whole:
            return replace(typed, numbers=(), bare=False, whole=typed.numbers[0], volume=None)
    elif len(pattern.levels) == 1 and typed.whole:
        is_nearer = near and abs(typed.whole.first - lowest) < abs(number - lowest)
        if is_nearer or not (number or typed.volume):
            return replace(typed, volume=None, numbers=(typed.whole,), whole=None)
    most_late = 0 if pattern.names_volumes else 12
    if len(pattern.levels) == 1 and near and number > 12 and -most_late <= number - lowest <= 3:
        is_double = typed.volume is not None and typed.volume.last + 1 == number  # 137-138
        return typed if is_double else replace(typed, volume=None)
    return typed


def _by_its_date(pattern: Pattern, typed: CoverReading) -> CoverReading:
    has_own_volume = typed.volume and pattern.captions[0] == YEAR and not is_year(typed.volume.first)
    is_dated_fully = typed.year and (len(pattern.levels) == 1 or (typed.cover and typed.cover.first.part))
    if is_dated_fully and not typed.bare and all(level.is_date for level in pattern.levels):
        return replace(typed, volume=None, numbers=(), whole=None)
    if has_own_volume and not (typed.year and len(pattern.levels) > 1):
        raise OutsideNumbering
    return replace(typed, volume=None) if has_own_volume else typed


def with_part_settled(pattern: Pattern, typed: CoverReading) -> CoverReading:
    """In Volume 58 Part 2 the part is the issue, where volumes have issues. Part 1/2 is then a double one."""
    if typed.part_may_be_of_month and typed.is_numbered and pattern.precision == DAY:
        return replace(typed, part=0, parts=0)
    if not typed.part_may_be_number or typed.numbers:
        return typed
    is_called_so = pattern.captions[:2][-1].lower().startswith(("pt", "part", "teil"))
    if not (is_called_so or (len(pattern.levels) > 1 and (typed.volume or typed.year))):
        return typed
    return replace(typed, numbers=(Span(typed.part, typed.parts or typed.part),), part=0, parts=0)


def as_typed(pattern: Pattern, issue: Issue, typed: CoverReading, alone: bool) -> Issue:
    """What the cover says wins over what was foreseen, unless it says less."""
    cover = issue.cover
    if typed.cover and (alone or cover is None) and (typed.cover.first.year or cover):
        said = in_nearest_year(typed.cover, cover) if cover else typed.cover
        said = Cover(*(pattern.in_own_terms(point) for point in said))
        vaguer = cover and said.first.start <= cover.first.start and cover.last.end <= said.last.end
        # A double issue that is given one of its months keeps both, unless the other is of another year.
        inside = cover and cover.first != cover.last and said.first in cover and said.first == said.last
        inside = (
            inside
            and cover
            and (cover.first.year == cover.last.year or not (typed.year and _is_double(issue)))
        )
        if not (vaguer and cover and said.first.precision != cover.first.precision) and not inside:
            cover = said
    if cover is None and typed.within and typed.is_printing_date:
        cover = Cover.of(Point(typed.year))
    has_count = typed.part and (not issue.is_subdivision or issue.numbers[2] == Span.of(typed.part))
    return replace(
        issue,
        cover=cover,
        whole=(typed.whole,) if typed.whole and alone else issue.whole,
        letter=typed.letter,
        part=0 if issue.is_subdivision else typed.part,
        parts=(typed.parts or issue.parts) if has_count and DAY not in issue.captions else 0,
        ends_volume=False,
    )


def _is_double(issue: Issue) -> bool:
    return issue.order != issue.end_order and issue.captions[-1] not in DATE_CAPTIONS
