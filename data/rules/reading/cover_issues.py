"""Filling in one reading of a cover, with the help of what is known about the serial."""

from dataclasses import dataclass, field, replace
from itertools import groupby, islice

from shoka.data.rules.reading.cover_dates import in_nearest_year
from shoka.data.rules.reading.cover_readings import CoverReading
from shoka.data.rules.reading.cover_terms import (
    OutsideNumbering,
    SeveralIssues,
    WhichWinter,
    as_typed,
    in_own_scheme,
    with_own_winter,
    with_part_settled,
    with_year_told_apart,
)
from shoka.data.rules.reading.face_value import at_face_value, cover_of_numbers
from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import (
    DATE_CAPTIONS,
    DAY,
    MONTH,
    PART_OFFSETS,
    SEASON,
    WINTER,
    YEAR,
    Cover,
    Issue,
    Point,
)
from shoka.data.rules.serials.numbering import Numbering
from shoka.data.rules.serials.part_counts import has_parts
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.serials.patterns.prediction import date_number
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.values.dates import is_year
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Span, Spans

_MOST_IN_A_YEAR = 12  # a higher number may be one that runs on
_MOST_REDATED = 8  # issues after the expected one
_A_WEEK, _A_SEASON = 7, 62  # days


@dataclass(frozen=True)
class CoverReader:
    numbering: Numbering
    expected: Issue | None = None
    latest: Issue | None = None
    lacking: Spans = field(default_factory=Spans)
    trusts_bare: bool = False  # a lone number may be a serial's only level
    stock: Stock | None = None

    @classmethod
    def of(cls, stock: Stock) -> "CoverReader":
        return cls(stock.numbering, stock.expected, stock.latest, stock.lacking, stock=stock)

    @property
    def near(self) -> Issue | None:
        return self.expected or self.latest

    @property
    def is_guessing(self) -> bool:
        """The pattern rests on an old run, and no issue has borne it out."""
        is_untried = all(each is self.numbering.guess for each in self.numbering.known)
        return is_untried and self.stock is not None and self.stock.own.has_old_run

    @property
    def goes_by_years(self) -> bool:
        """What the holding has so far has years in the place of volumes."""
        extent = self.stock.extent if self.stock else Spans()
        return bool(extent) and is_year(places.volume_at(extent.first))

    def pattern_for(self, typed: CoverReading) -> Pattern | None:
        return self.numbering.pattern_at((typed.volume.first + 1,) if typed.volume else None)

    def resolve(self, typed: CoverReading) -> list[Issue]:
        pattern = self.pattern_for(typed)
        if pattern is None:
            return at_face_value(self._in_its_year(typed), self.trusts_bare)
        typed = self._in_terms_of(pattern, typed)
        if typed.numbers or typed.volume:
            found = [self._numbered(pattern, typed, numbers) for numbers in self._levels(pattern, typed)]
        elif typed.whole:
            found = [self._by_whole(typed.whole)]
        elif typed.cover or typed.within:
            found, typed = self._dated(pattern, typed)
        elif self.expected:
            found = [self.latest if self.latest and self._awaits_part(typed) else self.expected]
        else:
            raise OutsideNumbering
        if self.stock and typed.is_numbered:  # a date that was not typed is kept to what is certain
            found = [self.stock.years.settled(issue) for issue in found]
        return [as_typed(pattern, issue, self._with_part(issue, typed), len(found) == 1) for issue in found]

    def _in_its_year(self, typed: CoverReading) -> CoverReading:
        """Where the old run goes by years, 2000 no.1 goes on from 1999, and is not the serial's very first number."""
        month = typed.cover.first.part if typed.cover and typed.cover.first.precision == MONTH else 0
        is_in_a_year = (
            typed.numbers and not typed.volume and typed.numbers[0].first <= (month or _MOST_IN_A_YEAR)
        )
        if not (is_in_a_year and self.goes_by_years):
            return typed
        if not typed.year:
            raise BadInput(_("Type the year too."))
        return replace(typed, volume=Span.of(typed.year), bare=False)

    def redated(self, typed: CoverReading) -> Issue | None:
        """A date that no issue was foreseen for may be that of one that is soon to come, early or late."""
        expected = self.expected
        if not (expected and expected.cover and typed.cover and typed.cover.first.part) or typed.is_numbered:
            return None
        cover = in_nearest_year(typed.cover, expected.cover)
        coming = [expected, *islice(self.numbering.walk(expected), _MOST_REDATED)]
        first, last = (_nearest(coming, point) for point in cover)
        if (
            not (first and last)
            or first.numbers[:-1] != last.numbers[:-1]
            or first.captions[-1] in DATE_CAPTIONS
        ):
            return None
        return replace(_joined(first, last), cover=cover)

    def _awaits_part(self, typed: CoverReading) -> bool:
        return typed.part > 1 and bool(self.latest and self.latest.part)

    def _with_part(self, issue: Issue, typed: CoverReading) -> CoverReading:
        """中 is the second of three and 下 the second of two. Whichever comes later is the third."""
        arrivals = self.stock.own.arrivals if self.stock and typed.part == 2 else ()
        counts = {
            each.issue.parts for each in arrivals if each.issue.part == 2 and each.issue.order == issue.order
        }
        is_third = typed.japanese and {*counts, typed.parts} == {2, 3} and typed.parts not in counts
        return replace(typed, part=3, parts=3) if is_third else typed

    def _in_terms_of(self, pattern: Pattern, typed: CoverReading) -> CoverReading:
        """Settle what a lone number or a part is, and the year of a lone month."""
        near = self.near
        if typed.rank_among and pattern.per_year not in (None, typed.rank_among):
            raise SeveralIssues if (pattern.per_year or 0) > typed.rank_among else OutsideNumbering
        typed = with_part_settled(
            pattern, with_year_told_apart(with_own_winter(pattern, typed, self.numbering, near), near)
        )
        typed = typed if self.is_guessing and typed.volume else in_own_scheme(pattern, typed, near)
        if (
            typed.cover
            and typed.cover.first.precision in PART_OFFSETS
            and pattern.precision not in PART_OFFSETS
        ):
            year = Cover.of(Point(typed.year)) if typed.year else None
            typed = replace(typed, cover=year, within=typed.cover)
        if (
            typed.bare
            and pattern.captions == (YEAR,)
            and len(typed.numbers) == 1
            and is_year(typed.numbers[0].first)
        ):
            raise OutsideNumbering  # its reading as a date tells a split year from two years
        if typed.year or not (typed.cover or typed.within):
            return typed
        if (
            near
            and near.cover
            and not typed.volume
            and not typed.whole
            and (typed.within or not typed.numbers)
        ):
            cover, within = (
                each and in_nearest_year(each, near.cover) for each in (typed.cover, typed.within)
            )
            return replace(typed, cover=cover, within=within)
        if not typed.is_numbered:
            raise BadInput(_("Type the year too."))
        return typed

    def _levels(self, pattern: Pattern, typed: CoverReading) -> list[tuple[Span, ...]]:
        if len(pattern.levels) == 1 and not (typed.volume and typed.numbers):
            return [(typed.volume,)] if typed.volume else [(span,) for span in typed.numbers]
        if len(pattern.levels) == 1 and not pattern.names_volumes:
            raise OutsideNumbering
        if typed.volume and not typed.numbers:
            return [self._volume_alone(typed.volume, typed)]
        if typed.volume:
            return [(typed.volume, span) for span in typed.numbers]
        if pattern.levels[1].continuity == "c":
            return [(self._volume_running_on(span.first), span) for span in typed.numbers]
        volume = self._volume_meant(pattern, typed)
        return [(Span.of(volume), span) for span in typed.numbers]

    def _volume_alone(self, volume: Span, typed: CoverReading) -> tuple[Span, ...]:
        """v.13 with a month is that month's issue; by itself it is the whole volume in one piece."""
        issues = self.numbering.issues_of(volume.first)
        cover = typed.within or typed.cover
        if cover and cover.first.part:
            dated = [
                each
                for each in issues
                if each.cover and each.cover.overlaps(in_nearest_year(cover, each.cover))
            ]
            if not dated:
                raise OutsideNumbering
            if len(dated) > 1 and (typed.within or cover.first == cover.last):
                raise SeveralIssues
            return _joined(dated[0], dated[-1]).numbers
        numbers = self.numbering.numbers_of(volume.first)
        return (volume, Span(numbers.first, numbers.last)) if numbers else (volume,)

    def _volume_running_on(self, number: int) -> Span:
        found = self.numbering.issue_with_number(number) or self.expected or self.latest
        if found is None:
            raise BadInput(_("Type the volume too, as 13(4); or no.4 if the serial has no volumes."))
        return found.numbers[0]

    def _volume_meant(self, pattern: Pattern, typed: CoverReading) -> int:
        number, cover = typed.numbers[0].first, typed.within or typed.cover
        if cover and cover.first.year:
            cover = Cover(*map(pattern.in_own_terms, cover))
            dated = self.numbering.issues_dated(cover)
            for issue in dated:
                if len(issue.numbers) > 1 and number in issue.numbers[1].numbers:
                    return issue.volume
            if pattern.levels[0].is_year and (year := date_number(pattern, pattern.levels[0], cover)):
                return year.first
            if volume := self._volume_dated_nearest(number, cover):
                return volume
        if self.near is None:
            raise BadInput(_("Type the volume too, as 13(4); or no.4 if the serial has no volumes."))
        return self._volume_nearest(self.near, number)

    def _volume_dated_nearest(self, number: int, cover: Cover) -> int | None:
        """No issue of that date has the number, so it is the one of that number whose date is nearest."""
        around = Cover(Point(cover.first.year - 1), Point(cover.last.year + 1))
        distances = {
            issue.volume: abs(issue.cover.first.start - cover.first.start)
            for issue in self.numbering.issues_dated(around)
            if issue.cover and len(issue.numbers) > 1 and number in issue.numbers[1].numbers
        }
        return min(distances, key=distances.__getitem__, default=None)

    def _volume_nearest(self, near: Issue, number: int) -> int:
        """The expected issue's volume, except just across the turn of a volume."""
        if (
            self.latest
            and number in self.latest.numbers[-1].numbers
            and number not in near.numbers[-1].numbers
        ):
            return self.latest.volume
        reach = max(1, len(self.numbering.issues_of(near.volume)) // 4)
        for direction in (1, -1):
            for issue, _step in zip(self.numbering.walk(near, direction), range(reach), strict=False):
                if number in issue.numbers[1].numbers and (direction > 0 or issue.places <= self.lacking):
                    return issue.volume
        return near.volume

    def _numbered(self, pattern: Pattern, typed: CoverReading, numbers: tuple[Span, ...]) -> Issue:
        if len(pattern.levels) > 2 and len(numbers) == 2:
            numbers = (*numbers, *self._third_level(numbers, typed))
        first = self.numbering.issue_at(tuple(span.first for span in numbers))
        last = self.numbering.issue_at(tuple(span.last for span in numbers))
        if first and first is last and len(first.numbers) == len(numbers):
            # Typing 7 for the foreseen 7/8 means that double issue, unless a 7/8 has really come.
            return first if first not in self.numbering.known else replace(first, numbers=numbers)
        captions = (*pattern.captions, "no.", "pt.")[: len(numbers)]
        issue = _joined(first, last) if first and last else None
        if issue is None and len(numbers) == 3 and has_parts(pattern):  # a further part has its number's date
            issue = self.numbering.issue_at((numbers[0].first, numbers[1].first))
            issue = issue and replace(issue, parts=0, ends_volume=False)
        is_a_month = len(numbers) == 2 and DAY in pattern.captions
        if (issue is None or is_a_month) and pattern.captions[0] == YEAR and is_year(numbers[0].first):
            return Issue(numbers, captions, cover_of_numbers(numbers, captions))
        return replace(issue, numbers=numbers, captions=captions) if issue else Issue(numbers, captions)

    def _third_level(self, numbers: tuple[Span, ...], typed: CoverReading) -> tuple[Span, ...]:
        if typed.japanese and typed.part == typed.parts == 2 and not typed.is_combined:  # 下 is the last
            return (Span.of(max(2, self.numbering.parts_of(tuple(each.first for each in numbers)) or 2)),)
        if typed.part:
            return (Span(typed.part, (typed.is_combined and typed.parts) or typed.part),)
        if self.expected and not typed.is_combined and self.expected.numbers[:2] == numbers:
            return self.expected.numbers[2:]
        return ()

    def _by_whole(self, whole: Span) -> Issue:
        first, last = (self.numbering.issue_with_whole(number) for number in whole)
        if first is None or last is None:
            raise OutsideNumbering
        return _joined(first, last)

    def _dated(self, pattern: Pattern, typed: CoverReading) -> tuple[list[Issue], CoverReading]:
        """The issues, and what is left of the reading to record on them."""
        cover, within = (
            each and Cover(*map(pattern.in_own_terms, each)) for each in (typed.cover, typed.within)
        )
        if cover and self._may_be_a_year_out(cover):
            raise WhichWinter
        if cover and cover.is_split_year:
            if exact := [each for each in self.numbering.issues_dated(cover) if each.cover == cover]:
                return _only(exact), typed
            if pattern.captions == (YEAR,) and not typed.is_combined:
                return [
                    Issue((date_number(pattern, pattern.levels[0], cover) or cover.years,), (YEAR,), cover)
                ], typed
        if within:
            return _only(self.numbering.issues_dated(within)), typed
        assert cover is not None
        if (
            typed.part_may_be_of_month
            and pattern.precision == DAY
            and cover.first == cover.last
            and not cover.first.day
        ):
            issues = self.numbering.issues_dated(cover)  # 4月上旬号, 4月下旬号
            if len(issues) in (2, 3):
                chosen = issues[-1] if typed.parts == typed.part else issues[typed.part - 1]
                return [chosen], replace(typed, part=0, parts=0)
        return self._by_date(pattern, cover), typed

    def _may_be_a_year_out(self, cover: Cover) -> bool:
        """Where the only date on record is a winter's, that may have opened its year and not closed it."""
        dated = [each for each in self.numbering.known if each.cover]
        if (
            len(dated) != 1
            or dated[0].cover is None
            or dated[0].cover.first.part != WINTER
            or SEASON in dated[0].captions
        ):
            return False
        return cover.first.precision == SEASON and 1 < dated[0].cover.first.season - cover.first.season <= 4

    def _by_date(self, pattern: Pattern, cover: Cover) -> list[Issue]:
        """One piece, or one for each volume where a double issue straddles two."""
        issues = self.numbering.issues_dated(cover)
        if not issues:
            numbers = [
                date_number(pattern, level, cover) if level.is_date else None for level in pattern.levels
            ]
            if not all(numbers):
                raise OutsideNumbering
            return [Issue(tuple(span for span in numbers if span), pattern.captions, cover)]
        if len(issues) == 1 and pattern.per_year == 52 and _is_two_weeks(cover) and issues[0].cover != cover:
            raise OutsideNumbering
        if len(issues) == 1:
            return issues
        is_vague = cover.first == cover.last or cover.first.precision != pattern.precision
        if is_vague and (cover.first.precision != pattern.precision or self.expected not in issues):
            raise SeveralIssues
        if is_vague and self.expected:
            return [self.expected]
        volumes = [list(run) for _volume, run in groupby(issues, key=lambda issue: issue.order[:-1])]
        return [_joined(run[0], run[-1]) for run in volumes]


def _nearest(issues: list[Issue], point: Point) -> Issue | None:
    days = {abs(each.cover.first.start - point.start).days: each for each in reversed(issues) if each.cover}
    return days[min(days)] if min(days) <= (_A_WEEK if point.day else _A_SEASON) else None


def _is_two_weeks(cover: Cover) -> bool:
    return bool(cover.first.day) and (cover.last.start - cover.first.start).days == 7


def _only(issues: list[Issue]) -> list[Issue]:
    if len(issues) != 1:
        raise SeveralIssues if issues else OutsideNumbering
    return issues


def _joined(first: Issue, last: Issue) -> Issue:
    """One piece that runs from `first` to `last`."""

    def spanning(starts: tuple[Span, ...], ends: tuple[Span, ...]) -> tuple[Span, ...]:
        return tuple(Span(a.first, max(a.first, b.last)) for a, b in zip(starts, ends, strict=False))

    cover = Cover(first.cover.first, last.cover.last) if first.cover and last.cover else None
    return Issue(
        spanning(first.numbers, last.numbers), first.captions, cover, spanning(first.whole, last.whole)
    )
