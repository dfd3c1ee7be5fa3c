"""The issue after, or before, a given one under one pattern."""

from dataclasses import replace
from datetime import date
from functools import lru_cache
from itertools import pairwise

from shoka.data.rules.serials.issue import (
    DAY,
    EARLY_WINTER,
    ERA_YEAR,
    MONTH,
    PART_OFFSETS,
    SEASON,
    YEAR,
    Cover,
    Issue,
    Point,
)
from shoka.data.rules.serials.patterns.counting import Counter, counters
from shoka.data.rules.serials.patterns.pattern import Level, Pattern
from shoka.data.rules.serials.patterns.recurrence import shift
from shoka.data.rules.values.dates import era_of
from shoka.data.rules.values.spans import Span

_MOST_IN_A_VOLUME = 1000


def following(pattern: Pattern, issue: Issue) -> Issue | None:
    """None where only a date could tell the next issue and the pattern gives none."""
    return _neighbour(pattern, issue, 1)


def preceding(pattern: Pattern, issue: Issue) -> Issue | None:
    """None at the serial's start, or where the size of the volume before is unknown."""
    return _neighbour(pattern, issue, -1)


def date_number(pattern: Pattern, level: Level, cover: Cover) -> Span | None:
    """The number that a level such as (year) or (month) takes from a cover date."""
    first, last = (_date_part(pattern, level, pattern.in_own_terms(point)) for point in cover)
    if not first:
        return None
    if level.is_year and (len(pattern.levels) > 1 or (last == first + 1 and pattern.splits_years)):
        return Span.of(first)
    return Span(first, max(first, last))


def _date_part(pattern: Pattern, level: Level, point: Point) -> int:
    if level.caption == ERA_YEAR:
        return era_of(point.year, point.month)[1]
    if level.caption == SEASON:
        return point.part - EARLY_WINTER + pattern.winter_first if point.precision == SEASON else 0
    if level.caption in PART_OFFSETS:
        return point.rank if point.precision == level.caption else 0
    if level.caption in (MONTH, DAY):
        return point.day if level.caption == DAY else point.month
    # A year that is the volume may run from April to March.
    dated_apart = any(other.is_year for other in pattern.chronology) and level not in pattern.chronology
    if dated_apart and pattern.follows_calendar and not pattern.levels[1].is_date and point.part:
        return point.year - (point.start < _change_in(pattern, point.year, pattern.changes[0]))
    return point.year


def knows_volume_end(pattern: Pattern, issue: Issue) -> bool:
    """Whether counting on from `issue` ever reaches another volume."""
    if len(pattern.levels) == 1 or counters(pattern)[1].highest or pattern.levels[1].is_date:
        return True
    dated = issue.cover is not None and shift(pattern, issue.cover, 1, Span.of(1)) is not None
    return dated and (pattern.levels[0].is_year or _has_calendar(pattern, issue.cover))


@lru_cache(maxsize=1000)
def _neighbour(pattern: Pattern, issue: Issue, direction: int) -> Issue | None:
    if not pattern.levels:
        return None
    issue = _at_depth(pattern, issue, direction)
    cover = _next_cover(pattern, issue, direction)
    moves = _levels_that_move(pattern, issue, cover, direction)
    numbers = []
    for depth, counter in enumerate(counters(pattern)):
        now = issue.numbers[depth]
        if counter.level.is_date and cover:
            number = date_number(pattern, counter.level, cover)
        elif counter.level.is_date and not (counter.level.is_year and len(moves) > 1):
            number = None
        elif any(moves[:depth]) and counter.level.restarts(now.last):
            number = counter.first() if direction > 0 else _last_in_volume(pattern, counter, cover)
        else:
            number = counter.step(now, direction) if any(moves[: depth + 1]) else now
        if number is None or number.first < 1 <= now.first or number.first < 0:
            return None
        numbers.append(number)
    if not cover and pattern.captions[0] == YEAR and 1000 < numbers[0].first < 9900:
        cover = Cover.of(Point(numbers[0].first))
    order = tuple(number.first for number in numbers)
    if order == issue.order or (order > issue.order) != (direction > 0):  # as when a new era begins
        return None
    cover = _cover_of_double(pattern, cover, numbers[-1], direction)
    return Issue(tuple(numbers), pattern.captions, cover, _next_whole(pattern, issue, direction))


def _cover_of_double(pattern: Pattern, cover: Cover | None, numbers: Span, direction: int) -> Cover | None:
    """Twelve numbers fit twelve months only if no.7/8 takes two of them, though no $y may say so."""
    level = pattern.levels[-1]
    if cover is None or not pattern.follows_calendar or pattern.rules_for("dwms") or level.is_date:
        return cover
    far: Cover | None = cover
    for _number in numbers.numbers[1:]:
        far = far and shift(pattern, far, direction, numbers)
    return Cover(min(cover.first, far.first), max(cover.last, far.last)) if far else cover


def _at_depth(pattern: Pattern, issue: Issue, direction: int) -> Issue:
    """The issue with as many levels as the pattern. A level that it lacks is taken as complete."""
    if len(issue.numbers) == len(pattern.levels):
        return issue
    missing = counters(pattern)[len(issue.numbers) :]
    filler = tuple(Span(1, counter.highest or 1) for counter in missing)
    ends_volume = issue.ends_volume or (len(issue.numbers) == 1 and direction > 0)
    return replace(issue, numbers=(issue.numbers + filler)[: len(pattern.levels)], ends_volume=ends_volume)


def _next_cover(pattern: Pattern, issue: Issue, direction: int) -> Cover | None:
    if issue.cover is None:
        return None
    lowest = issue.numbers[-1]
    edge = lowest.last if direction > 0 else lowest.first - 1
    if edge % pattern.pieces_per_issue:
        return issue.cover
    ordinals = _ordinals(pattern, issue)
    is_annual = pattern.splits_years or (
        len(pattern.levels) == 1
        and pattern.per_year == 1
        and len(lowest.numbers) == len(issue.cover.years.numbers)
    )
    if is_annual and lowest.first < lowest.last:  # two years' issues in one, not a split year
        return shift(pattern, Cover.of(issue.cover[direction > 0]), direction, ordinals)
    if issue.ends_volume and direction > 0 and len(pattern.levels) > 1:
        if pattern.levels[0].is_year:
            return _first_cover_of_next_year(pattern, issue.cover, ordinals)
        ordinals = Span(ordinals.first, max(ordinals.last, pattern.levels[1].units or 0))
    return shift(pattern, issue.cover, direction, ordinals)


def _first_cover_of_next_year(pattern: Pattern, cover: Cover, ordinals: Span) -> Cover | None:
    year = date_number(pattern, pattern.levels[0], cover)
    for step in range(_MOST_IN_A_VOLUME):
        later = shift(pattern, cover, 1, Span.of(ordinals.last + step))
        if later is None or date_number(pattern, pattern.levels[0], later) != year:
            return later
        cover = later
    return None


def _ordinals(pattern: Pattern, issue: Issue) -> Span:
    """The issue's rank, counted from some year's first issue."""
    first = last = 0
    for depth, (level, numbers) in enumerate(zip(pattern.levels, issue.numbers, strict=True)):
        fills_a_year = depth == 1 and (level.units or 0) >= (pattern.issues_a_year or 0)
        size = level.units if level.units and level.restarts(numbers.last) and not fills_a_year else 0
        first, last = first * size + numbers.first - 1, last * size + numbers.last - 1
    return Span(first + 1, last + 1)


def _levels_that_move(pattern: Pattern, issue: Issue, cover: Cover | None, direction: int) -> list[bool]:
    """For each level, whether it changes: the lowest always, a higher one when the one below runs out."""
    moves = [True] * len(pattern.levels)
    carry = True
    for depth in reversed(range(len(moves))):
        counter, now = counters(pattern)[depth], issue.numbers[depth]
        if counter.level.is_date and cover:
            then = date_number(pattern, counter.level, cover) or now
            moves[depth] = then != now
            carry = (then.first - now.first) * direction < 0
        else:
            moves[depth] = carry if depth else _volume_turns(pattern, issue, cover, direction, carry)
            carry = carry and counter.is_at_edge(now, direction)
    return moves


def _volume_turns(pattern: Pattern, issue: Issue, cover: Cover | None, direction: int, full: bool) -> bool:
    if len(pattern.levels) == 1 or (issue.ends_volume and direction > 0):
        return True
    restarts = pattern.levels[1].restarts(issue.numbers[1].last)
    if not (issue.cover and cover and _has_calendar(pattern, issue.cover)) or (restarts and direction < 0):
        return full
    if full and pattern.counts_beside_calendar:
        return True
    # A Dec/Jan issue that opened the volume has used up January's change.
    opened = restarts and issue.numbers[1].first == 1 and direction > 0
    here = issue.cover.last if opened else issue.cover.first
    return _crosses_change(pattern, here, cover.first)


def _has_calendar(pattern: Pattern, cover: Cover | None) -> bool:
    return pattern.follows_calendar and cover is not None and cover.first.precision != YEAR


def _crosses_change(pattern: Pattern, one: Point, other: Point) -> bool:
    start, end = sorted(pattern.in_own_terms(point).start for point in (one, other))
    return any(
        start < _change_in(pattern, year, change) <= end
        for year in range(start.year, end.year + 1)
        for change in pattern.changes
    )


def _change_in(pattern: Pattern, year: int, change: tuple[int, int]) -> date:
    part, day = change
    if (part, day) == (2, 29):
        part, day = 3, 1
    return pattern.in_own_terms(Point(year, part, day)).start


def _last_in_volume(pattern: Pattern, counter: Counter, cover: Cover | None) -> Span | None:
    """The number of a volume's last issue, whose date is `cover`."""
    if counter is counters(pattern)[1] and cover and cover.first.precision != YEAR:
        by_calendar = _has_calendar(pattern, cover) and not pattern.counts_beside_calendar
        short = pattern.follows_calendar and (counter.level.units or 0) > (
            pattern.issues_a_year or 366
        ) / len(pattern.changes)
        if by_calendar or pattern.levels[0].is_year or (short and not pattern.rules_for("e")):
            return _count_back(pattern, counter, cover)
    return counter.step(Span.of(counter.highest + 1), -1) if counter.highest else None


def _count_back(pattern: Pattern, counter: Counter, cover: Cover) -> Span | None:
    number = counter.first()
    for step in range(_MOST_IN_A_VOLUME):
        earlier = shift(pattern, cover, -1, Span.of(-step))
        if earlier is None:
            return None
        if pattern.levels[0].is_year:
            years = [date_number(pattern, pattern.levels[0], each) for each in (earlier, cover)]
            turned = years[0] != years[1]
        else:
            turned = _crosses_change(pattern, earlier.first, cover.first)
        if turned:
            return number
        number, cover = counter.step(number, 1), earlier
    return None


def _next_whole(pattern: Pattern, issue: Issue, direction: int) -> tuple[Span, ...]:
    """The parallel numbering counts on by itself, with a second level ($h) if the pattern has one."""
    if not issue.whole:
        return ()
    edges = [span.last if direction > 0 else span.first for span in issue.whole]
    edges[-1] += direction
    for (upper, _above), (lower, level) in pairwise(enumerate(pattern.alternative[: len(edges)])):
        turn = (
            (edges[lower] - 1) // level.units - (edges[lower] - direction - 1) // level.units
            if level.units
            else 0
        )
        edges[upper] += turn
        if turn and level.units and level.restarts(edges[lower] - direction):
            edges[lower] -= turn * level.units
    return tuple(Span.of(edge) for edge in edges) if min(edges) > 0 else ()
