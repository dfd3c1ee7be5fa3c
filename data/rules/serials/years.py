"""The year of an issue or a volume: stated, derived from what was stated, or else only estimated."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import chain, pairwise
from operator import attrgetter
from typing import NamedTuple

from shoka.data.rules.serials import places
from shoka.data.rules.serials.coverage import trim
from shoka.data.rules.serials.issue import (
    DATE_CAPTIONS,
    YEAR,
    Cover,
    Issue,
    Point,
)
from shoka.data.rules.serials.numbering import Numbering
from shoka.data.rules.serials.runs import DATED, Run
from shoka.data.rules.serials.year_bounds import ANY_YEAR, Bounds
from shoka.data.rules.serials.year_marks import (
    Mark,
    cover_marks,
    opening_month,
    run_marks,
    split_year_marks,
    with_labels,
)
from shoka.data.rules.values.spans import Span, Spans

_FIRST = attrgetter("first")
_HIGH_NUMBER = 100_000
_SLOWEST_PACE = 0.25  # volumes a year, where no frequency is known
_LONGEST_PAUSE = 5  # years


class Dating(NamedTuple):
    years: Span
    is_certain: bool = True  # stated or derived


class Years:
    def __init__(
        self,
        numbering: Numbering,
        runs: Sequence[Run],
        to_come: Spans,
        plan: Numbering,
        unpublished: Spans,
        may_be_split: bool,
    ) -> None:
        """`plan` knows only the issues that a librarian gave as next. A cover may be early or late; those are not."""
        self._plan = plan
        self._numbering = numbering
        self._runs = [with_labels(run, numbering) for run in runs]
        self._to_come = to_come
        self._unpublished = unpublished
        self._may_be_split = may_be_split
        self._counts: dict[int, bool] = {}

    @cached_property
    def marks(self) -> list[Mark]:
        """In order. Where an old run and a cover both date an issue, the cover counts."""
        covers = cover_marks(issue for issue in self._numbering.known if issue is not self._numbering.guess)
        marks = {
            mark.first: mark for mark in (*split_year_marks(self._runs), *run_marks(self._runs), *covers)
        }
        return sorted(marks.values(), key=_FIRST)

    @cached_property
    def _bounds(self) -> Bounds:
        is_planned = any(issue.cover for issue in self._plan.known)
        month = opening_month(self._plan if is_planned else self._numbering)
        return Bounds(self._numbering, self.marks, self._runs, month, self._may_be_split)

    def _stretch_at(self, position: int) -> int:
        """The marks divide the places into stretches. Stretch n lies between marks n - 1 and n."""
        return bisect_right(self.marks, position, key=_FIRST)

    def _ends(self, stretch: int) -> tuple[Mark | None, Mark | None]:
        marks = self.marks
        return marks[stretch - 1] if stretch else None, marks[stretch] if stretch < len(marks) else None

    # What is certain.

    def possible(self, position: int) -> Span:
        """Every year that the place can be of. Answers rest on this, and never on an estimate."""
        return self._known(position) or self._bounded(position)

    def possible_months(self, position: int) -> Span:
        mark = self._ends(self._stretch_at(position))[0]
        if mark and mark.month and mark.first == position:
            return Span.of(12 * mark.years.first + mark.month - 1)
        return self._bounds.months_at(position)

    def _known(self, position: int) -> Span | None:
        """From its own cover, or counted by the pattern from another's."""
        before = self._ends(self._stretch_at(position))[0]
        if before and before.issue and position <= before.last:
            return before.years
        issue = self._issue_at(position) if self._can_count(self._stretch_at(position)) else None
        return issue.cover.years if issue and issue.cover and self._is_counted(issue, position) else None

    def _bounded(self, position: int) -> Span:
        volume, ends = places.volume_at(position), self._ends(self._stretch_at(position))
        if self._is_named_by_year(volume, *ends) and not self._bounds.opening_month:
            return Span.of(volume)
        low, high = self._bounds.at(position)
        if (label := self._own_label(volume)) and low <= label <= high:
            return Span(max(low, label - 1), min(high, label + 1))
        return Span(low, high)

    def _is_named_by_year(self, volume: int, *ends: Mark | None) -> bool:
        if marks := [mark for mark in ends if mark]:
            return all(mark.years == Span.of(mark.volume) and mark.month in (None, 1, 12) for mark in marks)
        pattern = self._numbering.pattern_at((volume + 1,))
        return pattern is not None and pattern.captions[:1] == (YEAR,)

    def _marks_in(self, volume: int) -> list[Mark]:
        first, last = places.floor(volume), places.ceiling(volume)
        return self.marks[bisect_left(self.marks, first, key=_FIRST) : self._stretch_at(last)]

    def _own_label(self, volume: int) -> int | None:
        """The year that was typed for the whole volume, if nothing gives it another."""
        marks = self._marks_in(volume)
        years = {year for mark in marks for year in mark.years}
        return (
            years.pop()
            if len(years) == 1 and any(mark.is_of_volume and not mark.month for mark in marks)
            else None
        )

    # What is shown.

    def at(self, position: int) -> Dating | None:
        """At the floor of a volume, that of its first issue; at its ceiling, that of its last."""
        position = self._published_edge(position) if self._unpublished else position
        before, after = self._ends(self._stretch_at(position))
        if before and (position <= before.last or self._closes_volume(before, position)):
            return Dating(before.years)
        if after and (position, after.first) == (places.floor(after.volume), places.place(after.volume, 1)):
            return Dating(Span.of(after.years.first))  # the floor of a volume whose no.1 is dated
        if known := self._known(position):
            return Dating(known)
        low, high = self._bounded(position)
        if year := low if low == high else self._label(position, before, after):
            return Dating(Span.of(year))
        year = self._estimate(position, before, after)
        return Dating(Span.of(min(high, max(low, year))), False) if year else None

    def _published_edge(self, position: int) -> int:
        """A volume's floor or ceiling, unless the number there was never published."""
        volume, number = places.volume_at(position), places.number_at(position)
        numbers = self._numbering.numbers_of(volume) if number in (places.FROM_START, places.TO_END) else None
        every = places.in_volume(volume, numbers or Spans())
        if not (published := every - self._unpublished):
            return position
        edge = attrgetter("first" if number == places.FROM_START else "last")
        return position if edge(published) == edge(every) else int(edge(published))

    def _closes_volume(self, mark: Mark, position: int) -> bool:
        """Whether the place is a volume's ceiling, and the mark is on that volume's last issue."""
        return position == places.ceiling(mark.volume) and self.ends_volume(mark.last)

    def ends_volume(self, position: int) -> bool:
        numbers = self._numbering.numbers_of(places.volume_at(position))
        return bool(numbers and places.number_at(position) >= numbers.last)

    def certain_at(self, position: int) -> Span | None:
        dating = self.at(position)
        return dating.years if dating and dating.is_certain else None

    def exact_at(self, position: int) -> Span | None:
        """One that may be stored. The year that a volume goes by need not be that of its first issue, or its last."""
        years, possible = self.certain_at(position), self.possible(position)
        return years if years and years.first <= possible.first and possible.last <= years.last else None

    def _label(self, position: int, before: Mark | None, after: Mark | None) -> int | None:
        """The year that the volume goes by, as typed or in step with those typed. Some of it may be of the next."""
        volume = places.volume_at(position)
        is_whole = places.number_at(position) in (places.FROM_START, places.TO_END)
        if label := self._own_label(volume):
            return label if is_whole else None
        if not (is_whole and before and after and before.volume < volume < after.volume):
            return None
        if any(end.month not in (None, 1, 12) for end in (before, after)):
            return None
        if any(len({mark.years for mark in self._marks_in(end.volume)}) > 1 for end in (before, after)):
            return None
        in_step = after.volume - before.volume == after.years.first - before.years.last
        is_yearly = (self._bounds.pace(volume) or 1) == 1 and not self._bounds.is_irregular(volume)
        return before.years.last + volume - before.volume if in_step and is_yearly else None

    def _estimate(self, position: int, before: Mark | None, after: Mark | None) -> int | None:
        volume = places.volume_at(position)
        earliest, latest = self._bounds.months_at(position)
        if latest - earliest < 12:
            return (earliest + latest + 1) // 24
        if before and after:
            start, end = before.years.last, after.years.first
            share = (volume - before.volume) / max(1, after.volume - before.volume)
            return start + round((end - start) * share)
        if (mark := before or after) is None:
            return None
        counted = self._issue_at(position) if self._numbering.guess or mark.issue else None
        if counted and counted.cover:
            return counted.cover.first.year
        pace = self._bounds.pace(volume) or (1 if volume == mark.volume else None)
        return mark.years.first + int((volume - mark.volume) / pace) if pace else None

    # Counting by the pattern.

    def _issue_at(self, position: int) -> Issue | None:
        issues = self._numbering.issues_of(places.volume_at(position))
        begun = [issue for issue in issues if issue.places.first <= position]
        return begun[-1] if begun else next(iter(issues), None)

    @cached_property
    def _has_dated_issue(self) -> bool:
        return any(mark.issue for mark in self.marks)

    def _can_count(self, stretch: int) -> bool:
        """Whether the pattern, counted from a dated issue, gives what is stated at the stretch's ends."""
        if stretch not in self._counts:
            ends = [mark for mark in self._ends(stretch) if mark]
            self._counts[stretch] = (
                self._has_dated_issue
                and not self._is_before_a_slip(ends)
                and all(map(self._agrees, ends))
                and (len(ends) < 2 or self._counts_through(*ends))
            )
        return self._counts[stretch]

    @cached_property
    def _first_off_plan(self) -> int | None:
        """The place of the first issue whose cover has another date than was given for it."""
        planned = {issue.order: issue.cover for issue in self._plan.known}
        for mark in self.marks:
            cover = planned.get(mark.issue.order) if mark.issue else None
            if cover and mark.issue and mark.issue.cover and not cover.overlaps(mark.issue.cover):
                return mark.first
        return None

    def _is_before_a_slip(self, ends: list[Mark]) -> bool:
        """An issue that was early or late says nothing of the months of the old run."""
        slip = self._first_off_plan
        return slip is not None and ends[0].first < slip and not ends[0].issue

    def _agrees(self, mark: Mark) -> bool:
        """A year typed for a volume is that of all its issues, unless the plan has volumes lie across two."""
        if mark.issue:
            return True
        if mark.month and (own := self._issue_at(mark.first)) and own.cover and own.cover.first.part:
            return own.cover.overlaps(Cover.of(Point(mark.years.first, mark.month)))
        is_label = (
            mark.is_of_volume
            and not mark.month
            and len({each.years for each in self._marks_in(mark.volume)}) == 1
        )
        issues = self._numbering.issues_of(mark.volume) if is_label else [self._issue_at(mark.first)]
        fits = [bool(each and each.cover and mark.years.first in each.cover.years.numbers) for each in issues]
        return any(fits) and (all(fits) or opening_month(self._plan) is not None)

    def _counts_through(self, before: Mark, after: Mark) -> bool:
        """Counting on from one end must reach the other's date: publication may have paused, or run late."""
        start, end = (mark.issue or self._issue_at(mark.first) for mark in (before, after))
        if not (start and end and end.cover) or start.end_order >= end.order:
            return True
        if start.volume < end.volume - 1:
            start = self._numbering.count_to(end.volume, start)
        coming = chain([start], self._numbering.walk(start)) if start else ()
        reached = next((each for each in coming if each.end_order >= end.order), None)
        if reached is None or reached.cover is None:
            return False
        if before.issue and after.issue:
            return reached.cover.overlaps(end.cover)
        return reached.cover.first.year == end.cover.first.year

    @cached_property
    def _closed_runs(self) -> Spans:
        return Spans((run.first, run.last) for run in self._runs if run.kind != DATED and run.last)

    def _is_counted(self, issue: Issue, position: int) -> bool:
        """A volume of an old run with a date on one side only may lie beyond any number of pauses."""
        assert issue.cover is not None
        stretch = self._stretch_at(position)
        before, after = self._ends(stretch)
        if before and before.issue and before.issue.order == issue.order:
            return True
        if after and after.issue and after.issue.order == issue.order:
            return True
        if not self._can_count(stretch) or (after and not before and after.volume != issue.volume):
            return False
        if before and not after and before.volume != issue.volume and position in self._closed_runs:
            return False
        # A year typed for a whole volume may be either of the two that it spans.
        low, high = (
            mark if mark and (mark.issue or mark.volume != issue.volume) else None for mark in (before, after)
        )
        years = issue.cover.years
        return (not low or low.years.first <= years.last) and (not high or years.first <= high.years.last)

    def dates_fully(self, issue: Issue) -> bool:
        """Whether the cover date that the pattern gives it is more than a guess."""
        if issue.cover is None or all(caption in DATE_CAPTIONS for caption in issue.captions):
            return True
        is_on_record = (
            issue.is_subdivision and issue is not self._numbering.guess and issue in self._numbering.known
        )
        return is_on_record or self._is_counted(issue, issue.places.first)

    def is_fiscal(self, position: int) -> bool:
        """Whether the year that is shown for it is a fiscal year, and so may not be that of its cover."""
        if position not in self.in_fiscal_runs:
            return False
        issue = self._issue_at(position) if self._known(position) else None
        return not (issue and issue.cover and issue.cover.first.part)

    @cached_property
    def in_fiscal_runs(self) -> Spans:
        return Spans(run.reach for run in self._runs if run.is_fiscal)

    def settled(self, issue: Issue) -> Issue:
        """With no more of a date than is certain. One that is still to come keeps the date foreseen for it."""
        if issue.places <= self._to_come or (issue.cover and self.dates_fully(issue)):
            return issue
        first, last = self.certain_at(issue.places.first), self.certain_at(issue.places.last)
        if self.is_fiscal(issue.places.first) and (self._bounds.pace(issue.volume) or 1) > 1:
            return replace(issue, cover=None)
        return replace(issue, cover=Cover(Point(first.first), Point(last.last)) if first and last else None)

    # From a year to its places.

    def rules_out(self, where: Spans, years: Span) -> bool:
        """Whether none of those places can be of any of those years."""
        inside = (mark for mark in self.marks if mark.issue and mark.first in where)
        first, last = self._dated_ends(where, list(inside))
        return years.last < self.possible(first).first or self.possible(last).last < years.first

    def _dated_ends(self, where: Spans, covers: list[Mark]) -> tuple[int, int]:
        """Its ends, or the covers of a volume's first and last issue in place of its floor and ceiling."""
        opens = covers and covers[0].issue and self._numbering.place_before(covers[0].issue) < where.first
        closes = covers and self._closes_volume(covers[-1], where.last)
        return covers[0].first if opens else where.first, covers[-1].last if closes else where.last

    def contradicts(self, position: int, year: int) -> Mark | None:
        """The mark that a new one would run backwards from. A cover, or its own volume, may be a year out."""
        before, after = self._ends(self._stretch_at(position))

        def leeway(mark: Mark) -> bool:
            return mark.issue is not None or mark.volume == places.volume_at(position)

        if before and year < before.years.first - leeway(before):
            return before
        return after if after and after.years.last + leeway(after) < year else None

    def is_far_behind(self, position: int, year: int) -> bool:
        """Whether that year would leave most of the time since the mark before it without a volume."""
        before, volume = self._ends(self._stretch_at(position))[0], places.volume_at(position)
        if before is None:
            return False
        pace = self._bounds.pace(volume)
        taken = (volume - before.volume + 1) / (pace or _SLOWEST_PACE)
        return year - before.years.last > 2 * taken + _LONGEST_PAUSE

    def clashes_with(self, other: "Years") -> bool:
        """Whether the years typed with either's old runs cannot be of the other's numbering."""
        pairs = ((self, other), (other, self))
        typed = ((mark, years) for own, years in pairs for mark in own.marks if not mark.issue)
        return any(years.contradicts(mark.first, mark.years.first) for mark, years in typed)

    def places_of(self, year: int, near: Spans) -> tuple[Spans, Spans]:
        """The places that are surely of that year, and all that may be, up to a volume beyond `near`."""
        volumes = places.volumes_touched(near)
        reach = places.whole_volumes(
            Spans.between(max(min(1, volumes.first), volumes.first - 1), volumes.last + 1)
        )
        covers = (mark for mark in self.marks if mark.issue and year in mark.years.numbers)
        surely = [Spans.between(mark.first, mark.last) for mark in covers]
        perhaps = list(surely)
        stretches = (between & reach for between in self._stretches_near(year))
        for where in (each for each in stretches if trim(each, self._numbering)):
            sure, maybe = self._search(year, range(where.first, where.last + 1))
            surely.append(sure)
            perhaps.append(_with_volume_ends(maybe) & where)
        return Spans.union(surely), Spans.union(perhaps)

    def _stretches_near(self, year: int) -> Iterator[Spans]:
        for before, after in pairwise([None, *self.marks, None]):
            ends = before.years.first if before else ANY_YEAR.first, (after.years if after else ANY_YEAR).last
            if min(ends) - 1 <= year <= max(ends) + 1:
                start = before.last + bool(before.issue) if before else 0
                end = after.first - bool(after.issue) if after else places.EVERYWHERE.last
                yield Spans.between(start, end)

    def _search(self, year: int, positions: range) -> tuple[Spans, Spans]:
        """Within a stretch both bounds only rise, so each edge is found by halving."""

        possible = cache(self.possible)

        def earliest(position: int) -> int:
            return possible(_alike(position)).first

        def latest(position: int) -> int:
            return possible(_alike(position)).last

        maybe = positions[bisect_left(positions, year, key=latest) :]
        maybe = maybe[: bisect_right(maybe, year, key=earliest)]
        sure = maybe[bisect_left(maybe, year, key=earliest) : bisect_right(maybe, year, key=latest)]
        return Spans.between(sure.start, sure.stop - 1), Spans.between(maybe.start, maybe.stop - 1)


def _alike(position: int) -> int:
    """Most places are of numbers so high that no volume has them. One stands for them all."""
    is_high = _HIGH_NUMBER < places.number_at(position) < places.TO_END
    return places.place(places.volume_at(position), _HIGH_NUMBER) if is_high else position


def _with_volume_ends(found: Spans) -> Spans:
    """Places that stop just short of a volume's floor or ceiling have all its issues on that side."""
    if not found:
        return found
    first = places.floor(places.volume_at(found.first)) if places.number_at(found.first) <= 1 else found.first
    is_near_end = places.number_at(found.last) == places.TO_END - 1
    return Spans.between(first, found.last + is_near_end)
