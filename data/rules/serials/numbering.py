"""A sequence's run of issues through time: its patterns, tied to the issues that are known."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise, takewhile
from operator import attrgetter

from shoka.data.rules.serials import places, surplus
from shoka.data.rules.serials.day_shifts import DayShifts
from shoka.data.rules.serials.issue import DAY, EARLY_WINTER, MONTH, SEASON, WINTER, YEAR, Cover, Issue
from shoka.data.rules.serials.part_counts import PartCounts, has_parts
from shoka.data.rules.serials.patterns.counting import counters
from shoka.data.rules.serials.patterns.guided import Guide
from shoka.data.rules.serials.patterns.leaping import leap
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.serials.patterns.prediction import following, knows_volume_end, preceding
from shoka.data.rules.values.spans import Span, Spans

_LONGEST_WALK = 8000  # a century and a half of a weekly
_LARGEST_VOLUME = 1100
_NEAR = 3  # volumes: it is quicker to count than to leap
_VOLUME = attrgetter("volume")


@dataclass(frozen=True)
class Stretch:
    """A pattern and the issue from which it applies. A sequence's first pattern also reaches back."""

    pattern: Pattern
    start: Issue | None = None

    def order(self) -> tuple[int, ...]:
        return self.start.order if self.start else ()


class Numbering:
    def __init__(
        self, stretches: Sequence[Stretch], known: Iterable[Issue], guess: Issue | None = None
    ) -> None:
        """`guess` is an issue to count from, with a date that nobody gave."""
        self.guess = guess
        self._stretches = sorted(stretches, key=Stretch.order)
        starts = [stretch.start for stretch in self._stretches if stretch.start]
        by_order: dict[tuple[int, ...], Issue] = {}
        for issue in (*known, guess) if guess else known:
            rival = by_order.setdefault(issue.order, issue)
            if rival is not issue:
                by_order[issue.order] = _believed(issue, rival)
        by_order = {issue.order: issue for issue in starts} | by_order
        self.known = _with_winters_in_order([by_order[order] for order in sorted(by_order)])
        self._anchors = [issue for issue in self.known if issue.cover] or self.known
        self._volumes: dict[int, list[Issue]] = {}
        self._numbers: dict[int, Spans | None] = {}

    @cached_property
    def _unshaped(self) -> Pattern | None:
        """Where no more than a frequency is on record, the issues themselves show the levels."""
        if not self.known:
            return None
        frequency = self._stretches[-1].pattern.frequency if self._stretches else ""
        sample = max(self._anchors[:12], key=lambda issue: len(issue.numbers))
        return Guide(frequency, sample=sample, runs_on=self._seen_to_run_on() or None).pattern()

    def _seen_to_run_on(self) -> bool:
        numbered = [issue for issue in self.known if len(issue.numbers) > 1]
        turns = [(a, b) for a, b in pairwise(numbered) if a.volume < b.volume]
        return bool(turns) and all(a.numbers[1].last + 1 == b.numbers[1].first > 2 for a, b in turns)

    def _stated_at(self, order: tuple[int, ...] | None) -> Pattern | None:
        if len(self._stretches) == 1:
            return self._stretches[0].pattern
        begun = [s for s in self._stretches[1:] if order is None or (s.start and s.start.order <= order)]
        stretches = begun or self._stretches[:1]
        return stretches[-1].pattern if stretches else None

    def pattern_at(self, order: tuple[int, ...] | None = None) -> Pattern | None:
        """The pattern in force at that issue, or the latest."""
        stated = self._stated_at(order)
        return stated if stated and stated.levels else self._unshaped

    @property
    def latest_pattern(self) -> Pattern | None:
        """Even one that has no more than a frequency."""
        return self.pattern_at() or self._stated_at(None)

    def stated_frequency(self, volume: int) -> str:
        stated = self._stated_at((volume + 1,))
        return stated.frequency if stated else ""

    def following(self, issue: Issue) -> Issue | None:
        pattern = self.pattern_at(issue.end_order)
        coming = self._in_house_style(self._next_under(pattern, issue)) if pattern else None
        for stretch in self._stretches[1:]:
            start = stretch.start
            if start and issue.end_order < start.order and (coming is None or start.order <= coming.order):
                return start
        return coming

    def _next_under(self, pattern: Pattern, issue: Issue) -> Issue | None:
        if has_parts(pattern):
            return self._part_counts.following(pattern, issue)
        if DAY in issue.captions:
            return self._shifts.in_place_of(self._after(pattern, self._shifts.on_its_usual_day(issue)), issue)
        return self._after(pattern, issue)

    def parts_of(self, number: tuple[int, ...]) -> int | None:
        pattern = self.pattern_at(number)
        return self._part_counts.of(pattern, number) if pattern and has_parts(pattern) else None

    @cached_property
    def _part_counts(self) -> PartCounts:
        return PartCounts(self.known)

    @cached_property
    def _shifts(self) -> DayShifts:
        return DayShifts(
            self.known, self.pattern_at(), self._stretches[-1].start if self._stretches else None
        )

    @cached_property
    def dates_winter_early(self) -> bool:
        """Whether the latest winter that is known went by the year in which it ended."""
        parts = (each.cover.last.part for each in reversed(self.known) if each.cover)
        return next((part for part in parts if part in (EARLY_WINTER, WINTER)), WINTER) == EARLY_WINTER

    def _in_house_style(self, issue: Issue | None) -> Issue | None:
        if issue and issue.cover and self.dates_winter_early and SEASON not in issue.captions:
            return replace(issue, cover=Cover(*(point.as_early_winter for point in issue.cover)))
        return issue

    def _after(self, pattern: Pattern, issue: Issue) -> Issue | None:
        """The pattern counts as if the volume had only its own numbers."""
        if self._opened_early(issue):
            pattern = replace(pattern, changes=())
        ahead = self._surplus(issue) if len(issue.numbers) == 2 else 0
        if not ahead or issue.order[1] <= ahead:
            return following(pattern, issue)
        coming = following(pattern, surplus.renumbered(issue, -ahead))
        return surplus.renumbered(coming, ahead) if coming and coming.volume == issue.volume else coming

    def _opened_early(self, issue: Issue) -> bool:
        first = self._first_known.get(issue.volume)
        is_borne_out = first is not None and first.order <= issue.order
        return is_borne_out and surplus.is_ahead_of_calendar(self.pattern_at(issue.order), issue)

    @cached_property
    def _first_known(self) -> dict[int, Issue]:
        return {issue.volume: issue for issue in reversed(self.known)}

    @cached_property
    def _surpluses(self) -> dict[int, list[tuple[int, int]]]:
        """By volume: the number from which it has more numbers than the pattern counts, and how many more."""
        found: dict[int, list[tuple[int, int]]] = {}
        for old, new in pairwise(self._stretches):
            is_counted = surplus.turns_by_count(new.pattern)
            if (
                is_counted
                and new.start
                and (more := surplus.at_change(old.pattern, old.start, new.pattern, new.start))
            ):
                found.setdefault(new.start.volume, []).append((new.start.order[1], more))
        for volume, pairs in surplus.sharing_a_date(self.known).items():
            for before, issue in pairs:
                pattern = self.pattern_at(issue.order)
                if pattern and surplus.turns_by_count(pattern) and surplus.is_extra(pattern, before, issue):
                    found.setdefault(volume, []).append((issue.order[1], len(issue.numbers[1].numbers)))
        return found

    def _surplus(self, issue: Issue) -> int:
        listed = self._surpluses.get(issue.volume, ())
        return sum(more for start, more in listed if start <= issue.order[1])

    def preceding(self, issue: Issue) -> Issue | None:
        pattern = self.pattern_at((*issue.order[:-1], issue.order[-1] - 1))
        if pattern and has_parts(pattern):
            return self._in_house_style(self._part_counts.preceding(pattern, issue))
        issue = self._shifts.on_its_usual_day(issue, -1) if DAY in issue.captions else issue
        return self._in_house_style(preceding(pattern, issue)) if pattern else None

    def walk(self, issue: Issue, direction: int = 1) -> Iterator[Issue]:
        """The issues after or before `issue`, nearest first."""
        step = self.following if direction > 0 else self.preceding
        for _count in range(_LONGEST_WALK):
            neighbour = step(issue)
            if neighbour is None:
                return
            yield neighbour
            issue = neighbour

    def issues_of(self, volume: int) -> list[Issue]:
        """Every issue of a volume as far as can be told, the known ones as they really were."""
        if volume not in self._volumes:
            self._volumes[volume] = self._list_volume(volume)
        return self._volumes[volume]

    def _in_volume(self, issues: list[Issue], volume: int) -> list[Issue]:
        return issues[bisect_left(issues, volume, key=_VOLUME) : bisect_right(issues, volume, key=_VOLUME)]

    def _list_volume(self, volume: int) -> list[Issue]:
        known = self._in_volume(self.known, volume)
        before = self.known[: bisect_left(self.known, volume, key=_VOLUME)][-1:]
        if not known and before and len(before[0].numbers) == 1 and volume in before[0].numbers[0].numbers:
            return before  # the second number of a double issue
        seed = next(iter(self._in_volume(self._anchors, volume)), None) or self._reach(volume)
        seed = seed or next(iter(known), None) or self._bare_first(volume)
        if seed is None or len(seed.numbers) == 1 == self.depth(volume):
            return [seed] if seed else []

        def within(issues: Iterator[Issue]) -> Iterator[Issue]:
            return takewhile(lambda issue: issue.volume == volume, islice(issues, _LARGEST_VOLUME))

        issues = [] if self._opens_volume(seed) else list(within(self.walk(seed, -1)))[::-1]
        coming: Issue | None = seed
        waiting = [issue for issue in known if issue.order >= seed.order]
        while len(issues) < _LARGEST_VOLUME and (waiting or (coming and coming.volume == volume)):
            if waiting and (
                coming is None or coming.volume != volume or waiting[0].order <= coming.end_order
            ):
                coming = _dated_like(waiting.pop(0), coming)
            assert coming is not None
            if not issues or issues[-1].end_order < coming.end_order:
                issues.append(coming)
            elif coming == self.following(issues[-1]):  # the count has stuck, so only the known ones go on
                coming = None
                continue
            if not waiting and not self.knows_end(issues[-1]):
                break
            adjoins = waiting and waiting[0].cover and waiting[0].places.first == issues[-1].places.last + 1
            is_next = adjoins and len(waiting[0].numbers) == 2 == len(issues[-1].numbers)
            coming = waiting[0] if is_next else self.following(issues[-1])
        return issues

    def _opens_volume(self, issue: Issue) -> bool:
        """Stepping back from no.1 would count out the whole volume before, only to find that it is another."""
        pattern = self.pattern_at(issue.order)
        if pattern is None or len(pattern.levels) != 2 or issue.order[1:] != (1,):
            return False
        return pattern.levels[1].continuity == "r" and not pattern.levels[1].is_date

    def _reach(self, volume: int) -> Issue | None:
        """Some issue of the volume, by counting from the nearest known issue under the same pattern."""
        pattern = self.pattern_at((volume + 1,))
        index = bisect_left(self._anchors, volume, key=_VOLUME)
        nearest = sorted(
            self._anchors[max(0, index - 1) : index + 1],
            key=lambda issue: (self.pattern_at(issue.order) is not pattern, abs(issue.volume - volume)),
        )
        for anchor in nearest:
            if issue := self.count_to(volume, anchor):
                return issue
        return None

    def count_to(self, volume: int, anchor: Issue) -> Issue | None:
        """Some issue of another volume, counted from that one. Its first, if it is a later volume."""
        if anchor.volume < volume and not self.knows_end(anchor):
            return None
        if anchor.volume < volume - 1 and (anchor.volume in self._surpluses or self._opened_early(anchor)):
            anchor = next((each for each in self.walk(anchor) if each.volume > anchor.volume), anchor)
        usual = self._shifts.on_its_usual_day(anchor) if DAY in anchor.captions else anchor
        start = self._leap(usual, volume) or anchor
        direction = 1 if start.volume < volume else -1
        for issue in self.walk(start, direction):
            if volume in issue.numbers[0].numbers:
                return issue
            if (issue.volume - volume) * direction > 0 or not self.knows_end(issue):
                break
        return None

    def _leap(self, anchor: Issue, volume: int) -> Issue | None:
        """A leap lands just before the volume, and never crosses a change of pattern."""
        pattern = self.pattern_at(anchor.order)
        if pattern is None or abs(volume - anchor.volume) < _NEAR or not self.knows_end(anchor):
            return None
        # The first volumes have nothing before them to land on, and are reached backwards from a little later.
        nearer = (leap(pattern, anchor, each) for each in (volume, volume + _NEAR, volume + 60))
        landed = next((each for each in nearer if each and each.volume != volume), None)
        if landed is None or (landed.volume > volume and landed.cover and landed.cover.first.day):
            return None
        low, high = sorted((landed.order, anchor.order))
        reach = max(high, (volume + 1,))
        return None if any(low < stretch.order() <= reach for stretch in self._stretches[1:]) else landed

    def place_before(self, issue: Issue) -> int:
        """The last place that is earlier: before the first issue of a volume, the end of the volume before."""
        opens = len(issue.numbers) > 1 and issue.numbers[1].first == self.first_number(issue.volume)
        return (places.floor(issue.volume) if opens else issue.places.first) - 1

    def _bare_first(self, volume: int) -> Issue | None:
        """The volume's first issue, undated, where the pattern alone can number it."""
        pattern = self.pattern_at((volume + 1,))
        if pattern is None or not all(level.restarts() for level in pattern.levels[1:]):
            return None
        lower = tuple(counter.first() for counter in counters(pattern)[1:])
        return Issue((Span.of(volume), *lower), pattern.captions)

    def depth(self, volume: int) -> int:
        pattern = self.pattern_at((volume + 1,))
        return len(pattern.levels) if pattern else 0

    def knows_end(self, issue: Issue) -> bool:
        pattern = self.pattern_at(issue.order)
        return issue.ends_volume or (pattern is not None and knows_volume_end(pattern, issue))

    def may_go_on(self, volume: int) -> bool:
        """An irregular serial that goes by its months has had all of a year's only once the next year's come."""
        last = self.known[-1] if self.known else None
        return bool(
            last and last.volume == volume and not last.ends_volume and last.order[1:] and self.is_occasional
        )

    @cached_property
    def is_occasional(self) -> bool:
        """It is irregular and has no numbers, so nothing shows that an issue has been missed."""
        pattern = self.pattern_at()
        if (
            pattern is None
            or pattern.per_year
            or pattern.rules
            or not all(each.is_date for each in pattern.levels)
        ):
            return False
        return len(pattern.levels) > 1 or self.stated_frequency(places.HIGHEST) == "x"

    def numbers_of(self, volume: int) -> Spans | None:
        """The numbers that make the volume complete, or None where that is not known."""
        if volume not in self._numbers:
            self._numbers[volume] = self._numbers_of(volume)
        return self._numbers[volume]

    def _numbers_of(self, volume: int) -> Spans | None:
        if counted := self._counted(volume):
            return counted
        issues = self.issues_of(volume)
        if not issues and self.has_every_month(volume):
            return Spans.between(1, 12)
        if not issues or len(issues[0].numbers) < 2 or not self.knows_end(issues[-1]):
            return None
        if self.first_number(volume) is None:
            return None
        return Spans(issue.numbers[1] for issue in issues if len(issue.numbers) > 1)

    def has_every_month(self, volume: int) -> bool:
        """It goes by its dates, and each month has an issue, whether or not their days are known."""
        pattern = self.pattern_at((volume + 1,))
        is_by_months = pattern is not None and pattern.captions[:2] == (YEAR, MONTH)
        return bool(pattern and is_by_months and (pattern.per_year or 0) >= 12 and not pattern.rules)

    def _counted(self, volume: int) -> Spans | None:
        """The common case without a walk: a volume of a fixed size that nothing cut short or ran past."""
        pattern = self.pattern_at((volume,))
        if pattern is None or pattern is not self.pattern_at((volume + 1,)) or len(pattern.levels) != 2:
            return None
        level = pattern.levels[1]
        if not level.units or level.continuity != "r" or pattern.rules_for("e") or volume in self._surpluses:
            return None
        known = [issue for issue in self._in_volume(self.known, volume) if len(issue.numbers) > 1]
        if known and known[-1].numbers[1].last == level.units and known[0].numbers[1].first:
            exact = not pattern.follows_calendar or pattern.counts_beside_calendar
            return Spans.between(1, level.units) if exact else None
        return None

    def first_number(self, volume: int) -> int | None:
        """None where numbers run on and nothing shows where this volume took them up."""
        issues = self.issues_of(volume)
        if not issues or len(issues[0].numbers) < 2:
            return None if self.depth(volume) > 1 and not self.has_every_month(volume) else 1
        pattern = self.pattern_at(issues[0].order)
        runs_on = pattern is not None and len(pattern.levels) > 1 and pattern.levels[1].continuity == "c"
        if runs_on and volume > 1 and self.preceding(issues[0]) is None:
            earlier = [issue for issue in self.known if issue.volume < volume and len(issue.numbers) > 1]
            return earlier[-1].numbers[1].last + 1 if earlier else None
        return issues[0].numbers[1].first

    def issue_at(self, order: tuple[int, ...]) -> Issue | None:
        """The issue that has this number, or the first that begins with it."""
        for issue in self.issues_of(order[0]):
            if all(number in span.numbers for number, span in zip(order, issue.numbers, strict=False)):
                return issue
        return None

    def issues_dated(self, cover: Cover) -> list[Issue]:
        def distance(issue: Issue) -> int | None:
            if issue.cover is None:
                return None
            return 0 if issue.cover.overlaps(cover) else (cover.first.start - issue.cover.first.start).days

        found = self._find(distance) if self._is_within_reach(cover) else None
        if found is None:
            return []

        def matching(direction: int) -> list[Issue]:
            return list(takewhile(lambda issue: distance(issue) == 0, self.walk(found, direction)))

        known = {issue.order: issue for issue in self.known if distance(issue) == 0}
        dated = {issue.order for issue in self.known if issue.cover}
        counted = (each for each in (*matching(-1), found, *matching(1)) if each.order not in dated)
        issues = {issue.order: issue for issue in counted} | known
        return [issues[order] for order in sorted(issues)]

    def _is_within_reach(self, cover: Cover) -> bool:
        """Centuries of a daily are not counted out only to find that they are too many."""
        pattern, years = self.pattern_at(), [each.cover.first.year for each in self._anchors if each.cover]
        away = min((abs(cover.first.year - year) for year in years), default=0)
        return pattern is None or (away - 1) * (pattern.per_year or 1) <= _LONGEST_WALK

    def issue_with_whole(self, number: int) -> Issue | None:
        def distance(issue: Issue) -> int | None:
            if not issue.whole:
                return None
            return 0 if number in issue.whole[-1].numbers else number - issue.whole[-1].first

        return self._find(distance)

    def issue_with_number(self, number: int) -> Issue | None:
        """For numbers that run on through the volumes."""

        def distance(issue: Issue) -> int | None:
            if len(issue.numbers) < 2:
                return None
            return 0 if number in issue.numbers[1].numbers else number - issue.numbers[1].first

        return self._find(distance)

    def _find(self, distance: Callable[[Issue], int | None]) -> Issue | None:
        """Walk from the nearest known issue until the distance to the target is 0."""
        measured = [(gap, issue) for issue in self.known if (gap := distance(issue)) is not None]
        if not measured:
            return None
        nearest = min((gap for gap, _issue in measured), key=abs)
        ties = [issue for gap, issue in measured if gap == nearest]
        gap, anchor = nearest, ties[-1 if nearest > 0 else 0]
        if gap == 0:
            return anchor
        for issue in self.walk(anchor, 1 if gap > 0 else -1):
            left = distance(issue)
            if left == 0:
                return issue
            if left is None or left * gap < 0:
                break
        return None


def _believed(one: Issue, other: Issue) -> Issue:
    """A number whose parts are of different years is of them all."""
    issue = max(other, one, key=_completeness)
    if (
        one.part
        and other.part
        and one.part != other.part
        and one.cover
        and other.cover
        and one.cover.years != other.cover.years
    ):
        return replace(issue, cover=one.cover.joined(other.cover))
    return issue


def _completeness(issue: Issue) -> tuple[bool, bool, tuple[int, ...], str]:
    """Which of two copies of an issue to believe. It must not depend on which came first."""
    return issue.ends_volume, issue.cover is not None, issue.end_order, repr(issue)


def _dated_like(issue: Issue, predicted: Issue | None) -> Issue:
    if issue.cover is None and predicted and predicted.order == issue.order:
        return replace(issue, cover=predicted.cover, whole=issue.whole or predicted.whole)
    return issue


def _with_winters_in_order(issues: list[Issue]) -> list[Issue]:
    """A Winter 2026 that came before Spring 2026 was the one that opened that year."""
    for index, (issue, later) in enumerate(pairwise(issues)):
        cover = issue.cover
        if (
            cover
            and cover.first.part == WINTER
            and cover.first == cover.last
            and later.cover
            and (cover.first.year, 1) <= later.cover.first[:2] < cover.first[:2]
        ):
            issues[index] = replace(issue, cover=Cover.of(cover.first._replace(part=EARLY_WINTER)))
    return issues
