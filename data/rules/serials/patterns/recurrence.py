"""From one cover date to the next, or to the one before. Every search is bounded."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date, timedelta
from fractions import Fraction
from functools import lru_cache
from itertools import islice

from dateutil.relativedelta import relativedelta

from shoka.data.rules.serials.issue import (
    DAY,
    EARLY_WINTER,
    MONTH,
    PART_OFFSETS,
    QUARTER,
    SEASON,
    SPRING,
    WEEK,
    YEAR,
    Cover,
    Point,
)
from shoka.data.rules.serials.patterns import frequency
from shoka.data.rules.serials.patterns.pattern import Pattern, parts_lost
from shoka.data.rules.serials.patterns.regularity import OMITTED, PUBLISHED, Code, Rule
from shoka.data.rules.values.errors import BadPattern
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Span

_FINENESS = {YEAR: 0, QUARTER: 1, SEASON: 1, MONTH: 1, WEEK: 2, DAY: 2}
_PARTS = {YEAR: 1, QUARTER: 4, SEASON: 4, MONTH: 12}
_MOST_TRIES = 3000  # eight years of days: long enough for 29 February
_YEARS = range(1000, 9900)


class NothingPublished(BadPattern):
    def __init__(self) -> None:
        super().__init__(_("The pattern leaves no issue to be published."))


def shift(pattern: Pattern, cover: Cover, direction: int, ordinals: Span) -> Cover | None:
    """The neighbouring cover date, or None where the pattern gives no dates.

    `ordinals` counts the present issue from the start of a year. It settles the date where several
    issues share one, as in a quarterly that prints only its year.
    """
    if not pattern.precision or cover.first.year not in _YEARS:
        return None
    if pattern.precision in PART_OFFSETS:
        cover = Cover(*map(pattern.in_own_terms, cover))
    precision = min(cover.first.precision, pattern.precision, key=_FINENESS.__getitem__)
    if precision == WEEK:
        return _shift_week(pattern, cover, direction)
    if precision == DAY:
        return _shift_day(pattern, cover, direction)
    return _wheel(pattern, precision).shift(cover, direction, ordinals)


def check_something_is_published(pattern: Pattern) -> None:
    """The phase of a weekly or a quarterly is set by its issues, so any starting day that works will do."""
    if not pattern.rules_for("dwms") or pattern.precision in ("", YEAR, QUARTER):
        return
    starts = [Point.of(date(2000, 1, 1) + timedelta(days=32 * step)) for step in range(12)]
    if pattern.precision == SEASON:
        starts = [Point(2000, season) for season in range(21, 25)]
    for start in starts:
        try:
            shift(pattern, Cover.of(start), 1, Span.of(1))
        except NothingPublished:
            continue
        return
    raise NothingPublished


class _Wheel:
    """Years, seasons or months, counted as one run of whole numbers."""

    def __init__(self, pattern: Pattern, precision: str) -> None:
        self.pattern = pattern
        self.precision = precision
        self.parts = _PARTS[precision]
        season = EARLY_WINTER if pattern.winter_first else SPRING
        self.opening = {MONTH: 1, SEASON: season, QUARTER: PART_OFFSETS[QUARTER] + 1}.get(precision, 0)
        rules = pattern.rules_for({MONTH: "m", SEASON: "s"}.get(precision, ""))
        self.omitted = {self._offset(rule.first) for rule in rules if rule.action == OMITTED}
        self.combined = self._combinations(rules)
        self.published = {self._offset(rule.first) for rule in rules if rule.action == PUBLISHED}
        self.per_year = self._per_year(rules)
        if not self.published and self.per_year and 1 < self.per_year < self.parts:
            self.published = self._spread(int(self.per_year))

    def _offset(self, code: Code) -> int:
        return ((code.month or code.season) - self.opening) % self.parts

    def _combinations(self, rules: list[Rule]) -> dict[int, Span]:
        """For each offset inside a combined issue, that issue's ends relative to it."""
        combined: dict[int, Span] = {}
        for rule in (rule for rule in rules if rule.combines):
            width = parts_lost(rule, self.parts)
            for step in range(width + 1):
                offset, ends = (self._offset(rule.first) + step) % self.parts, Span(-step, width - step)
                if combined.setdefault(offset, ends) != ends:
                    raise BadPattern(_("$y combines issues that overlap or run backwards."))
        return combined

    def _per_year(self, rules: list[Rule]) -> Fraction | None:
        pattern = self.pattern
        top, *lower = pattern.levels
        if self.precision == YEAR and top.is_year and lower and lower[0].units:
            return Fraction(lower[0].units)
        if self.precision == YEAR:
            return pattern.issues_a_year
        left = self.parts - sum(parts_lost(rule, self.parts) for rule in rules)
        if rules and (pattern.per_year is None or pattern.per_year == left):
            return Fraction(self.parts)
        return pattern.per_year

    def _spread(self, count: int) -> set[int]:
        """Five issues a year have no even step, so they are spread from the start of the volume."""
        if self.parts % count == 0:
            return set()
        start = self.pattern.changes[0][0] - self.opening if self.pattern.changes else 0
        return {(start + index * self.parts // count) % self.parts for index in range(count)}

    def _index(self, point: Point) -> int:
        if self.precision == YEAR:
            return point.year
        return point.year * self.parts + self.pattern.in_own_terms(point).part - self.opening

    def _point(self, index: int) -> Point:
        year, offset = divmod(index, self.parts)
        return Point(year, self.opening + offset)

    def shift(self, cover: Cover, direction: int, ordinals: Span) -> Cover | None:
        if self.per_year is None:
            return None
        now = Span(self._index(cover.first), self._index(cover.last))
        if self.per_year > self.parts and self._shares_date(ordinals, direction, self.per_year):
            return Cover(self._point(now.first), self._point(now.last))
        step = max(1, int(self.parts / self.per_year))
        index = now.first
        if self.published:
            index += direction * max(0, step - self.parts)
        for _try in range(_MOST_TRIES):
            index += direction * (1 if self.published else step)
            span = self._issue_at(index, self._width(now, step))
            if span and self._is_beyond(span, now, direction):
                return Cover(self._point(span.first), self._point(span.last))
        raise NothingPublished

    def _shares_date(self, ordinals: Span, direction: int, per_year: Fraction) -> bool:
        here = ordinals.first - 1 if direction > 0 else ordinals.last - 1
        there = ordinals.last if direction > 0 else ordinals.first - 2
        return here * self.parts // per_year == there * self.parts // per_year

    def _width(self, now: Span, step: int) -> int:
        """Jan/Feb of a bimonthly is followed by Mar/Apr, and 1990/91 by 1991/92."""
        for rule in self.pattern.rules_for("y"):
            if rule.last.nth_year and self.precision == YEAR:
                return max(0, rule.last.nth_year - rule.first.nth_year)
        width = now.last - now.first
        keeps = width == step - 1 or (self.precision == YEAR and width == step)
        return width if keeps and not self.combined else 0

    def _is_beyond(self, span: Span, now: Span, direction: int) -> bool:
        earlier, later = (now, span) if direction > 0 else (span, now)
        if self.precision == YEAR:  # split years overlap
            return later.first > earlier.first and later.last > earlier.last
        return later.first > earlier.last

    def _issue_at(self, index: int, width: int) -> Span | None:
        year, offset = divmod(index, self.parts)
        if offset in self.omitted or not _appears_in(self.pattern, year):
            return None
        if offset in self.combined:
            return Span(index + self.combined[offset].first, index + self.combined[offset].last)
        if self.published and offset not in self.published:
            return None
        for rule in self.pattern.rules_for("y") if self.precision == YEAR else ():
            if rule.combines and rule.first.year <= year <= rule.last.year:
                return Span(rule.first.year, rule.last.year)
        return Span(index, index + width)


@lru_cache(maxsize=2000)
def _wheel(pattern: Pattern, precision: str) -> _Wheel:
    return _Wheel(pattern, precision)


def _appears_in(pattern: Pattern, year: int) -> bool:
    if any(rule.first.year == year for rule in pattern.rules_for("y", OMITTED)):
        return False
    listed = [rule for rule in pattern.rules_for("y", PUBLISHED) if rule.first.year]
    return not listed or any(rule.first.year <= year <= rule.last.year for rule in listed)


def _shift_week(pattern: Pattern, cover: Cover, direction: int) -> Cover | None:
    """By its Thursday, which is always in the week's own year."""
    first, last = (
        Point.of(date.fromisocalendar(each.year, 1, 4) + timedelta(weeks=each.rank - 1)) for each in cover
    )
    days = _shift_day(pattern, Cover(first, last), direction)
    return days and Cover(*(point.as_part(WEEK) for point in days))


def _shift_day(pattern: Pattern, cover: Cover, direction: int) -> Cover | None:
    if pattern.per_year is None and not pattern.rules_for("dw", PUBLISHED):
        return None
    start, end = cover.first.start, cover.last.start
    for day in _days(pattern, start, direction):
        if not start <= day <= end:
            other = _other_end(pattern, day, direction)
            return Cover(Point.of(min(day, other)), Point.of(max(day, other)))
    raise NothingPublished


def _days(pattern: Pattern, start: date, direction: int) -> Iterator[date]:
    """The days of publication after or before `start`."""
    day_rules = pattern.rules_for("dw", PUBLISHED)
    if day_rules:
        day_rules += [rule for rule in pattern.rules_for("dw") if rule.combines and rule.first.day]
    wanted = [
        [code for rule in rules for code in (rule.first, rule.last)]
        for rules in (day_rules, pattern.rules_for("ms", PUBLISHED))
        if rules
    ]
    unwanted = [rule.first for rule in pattern.rules_for("dwms", OMITTED)]
    for day in islice(_candidates(pattern, start, direction), _MOST_TRIES):
        if day.year not in _YEARS:
            return
        listed = all(any(code.matches(day) or code.is_moved_to(day) for code in codes) for codes in wanted)
        if listed and not any(code.matches(day) for code in unwanted) and _appears_in(pattern, day.year):
            yield day


def _candidates(pattern: Pattern, start: date, direction: int) -> Iterator[date]:
    code = pattern.frequency
    code = frequency.code_for(int(code)) if code.isdigit() else code
    named = [rule.first for rule in pattern.rules_for("dw", PUBLISHED)]
    day = start
    if any(rule.names_days for rule in named):
        every_week = all(rule.weekday and not rule.week and not rule.year_week for rule in named)
        rest = {"e": 7 if every_week else 0, "g": 366, "h": 731}.get(code, 0)
        day += timedelta(days=direction * rest)
        code = "d"
    elif named:
        code = "w"
    elif pattern.rules_for("ms", PUBLISHED) and (pattern.per_year or 0) < 12:
        code = "m"
    while True:
        day = day + timedelta(direction) if code == "d" else _step(code, day, direction, start)
        yield day


def _step(code: str, day: date, direction: int, start: date) -> date:
    """Where $y names no days, the usual ones are assumed: Mon/Thu, Mon/Wed/Fri, the 1st and 15th."""
    per_year = frequency.per_year(code) or Fraction(365)
    if code in ("c", "i"):
        weekday = day.weekday()
        if code == "c":
            days = 3 if (weekday <= 2) == (direction > 0) else 4
        else:
            days = 3 if (weekday >= 4 if direction > 0 else weekday <= 1) else 2
        return day + timedelta(days=direction * days)
    if code in ("s", "j"):
        return _step_within_month(code, day, direction, start)
    if per_year > 12:
        days = 7 if 44 <= per_year <= 53 else round(365 / per_year)
        return day + timedelta(days=direction * days)
    at_month_end = start.day == monthrange(start.year, start.month)[1]
    return day + relativedelta(months=direction * round(12 / per_year), day=31 if at_month_end else start.day)


def _step_within_month(code: str, day: date, direction: int, start: date) -> date:
    gap = 10 if code == "j" else 15
    at_month_end = start.day == monthrange(start.year, start.month)[1]
    phase = gap if at_month_end else (start.day - 1) % gap + 1
    days = (1, 15) if code == "s" and start.day in (1, 15) else range(phase, 31, gap)
    nearby = sorted(
        day + relativedelta(months=months, day=number) for months in (-1, 0, 1) for number in days
    )
    return next(other for other in nearby[::direction] if (other - day).days * direction > 1)


def _other_end(pattern: Pattern, day: date, direction: int) -> date:
    """The far end of the combined issue that begins (or, going back, ends) on `day`."""
    for rule in pattern.rules_for("dwms"):
        near, far = (rule.first, rule.last)[::direction]
        if rule.combines and near.matches(day):
            coming = islice(_days(pattern, day, direction), 62)
            other = next((other for other in coming if far.matches(other)), day)
            return other if abs((other - day).days) <= 190 else day
    return day
