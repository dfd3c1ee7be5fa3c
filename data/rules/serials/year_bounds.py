"""How far the years that are known bound those of the places between."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property
from operator import attrgetter
from typing import NamedTuple

from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import YEAR, Cover, Point
from shoka.data.rules.serials.numbering import Numbering
from shoka.data.rules.serials.runs import Run
from shoka.data.rules.serials.year_marks import Mark
from shoka.data.rules.values.spans import Span, Spans

ANY_YEAR = Span(0, 9999)
_MOST_CONSULTED = 24  # anchors on each side of a place
_LONG_STRETCH = 96  # months: enough to show a volume a year, even one that lies across two
_MOST_QUICKENED = 4  # times the pattern's pace
_ROUNDING = 1e-6
_PLACE = attrgetter("place")


class _Anchor(NamedTuple):
    """A place, with the earliest and the latest month that it can be of, counted from the year 0."""

    place: int
    earliest: int
    latest: int


def months_of(cover: Cover) -> Span:
    return Span(_month(cover.first, False), _month(cover.last, True))


def _month(point: Point, is_last: bool) -> int:
    return point.year * 12 + (point.end if is_last else point.start).month - 1


class Bounds:
    """Years never run backwards. Where the marks keep pace with the pattern, no volume took less than its time."""

    def __init__(
        self,
        numbering: Numbering,
        marks: Sequence[Mark],
        runs: Sequence[Run],
        opening_month: int | None,
        may_be_split: bool = False,
    ) -> None:
        """`may_be_split`: some volume lies across two years, so a volume's one year may be either of its own."""
        self._may_be_split = may_be_split
        self.opening_month = opening_month
        self._numbering = numbering
        self._marks = marks
        self._runs = runs
        self._steady: dict[int, bool] = {}
        self.pace = cache(self._pace)
        self._months_into = cache(self._months_into_volume)

    def _pace(self, volume: int) -> Fraction | None:
        """The volumes in a year, by the pattern."""
        pattern = self._numbering.pattern_at((volume + 1,))
        if pattern is None or not pattern.issues_a_year or not (size := self._size(volume)):
            return None
        pace = pattern.issues_a_year / size
        return Fraction(round(pace)) if pace > Fraction(3, 4) else pace

    def _size(self, volume: int) -> int | None:
        pattern = self._numbering.pattern_at((volume + 1,))
        if pattern is None or not pattern.issues_a_year:
            return None
        return pattern.levels[1].units if len(pattern.levels) > 1 else 1

    def is_irregular(self, volume: int) -> bool:
        """What is said to come irregularly keeps step with no years, nor do numbers with no frequency."""
        pattern = self._numbering.pattern_at((volume + 1,))
        if pattern and (pattern.per_year or pattern.captions[0] == YEAR):
            return False
        return self._numbering.stated_frequency(volume) == "x" or bool(pattern and not pattern.names_volumes)

    def _months_of(self, volume: int) -> float:
        """With no frequency on record, a volume is taken to last a year."""
        return float(12 / (self.pace(volume) or 1))

    def _months_into_volume(self, position: int) -> tuple[float, float]:
        """How long after its volume's first issue it came out, at least and at most."""
        volume, number = places.volume_at(position), places.number_at(position)
        size, pattern = self._size(volume), self._numbering.pattern_at((volume + 1,))
        months = self._months_of(volume)
        whole = months * (size - 1) / size if size else months - 1
        if number <= 1 or number == places.TO_END:
            return (whole, whole) if number > 1 else (0, 0)
        if size and size > 1 and pattern and pattern.levels[1].restarts(number):
            return (part := min(whole, months * (number - 1) / size)), part
        return 0, whole

    def _months_between(self, start: int, end: int) -> int:
        """The whole months, at the least."""
        volume = places.volume_at(end)
        months = (volume - places.volume_at(start)) * self._months_of(volume)
        return max(0, int(months + self._months_into(end)[0] - self._months_into(start)[1] + _ROUNDING))

    @cached_property
    def _anchors(self) -> list[_Anchor]:
        anchors = []
        for mark in self._marks:
            if mark.issue and mark.issue.cover:
                ends = zip((mark.first, mark.last), mark.issue.cover, strict=True)
                anchors += [_Anchor(place, _month(end, False), _month(end, True)) for place, end in ends]
            else:
                anchors.append(self._typed_anchor(mark))
        return sorted(set(anchors))

    def _typed_anchor(self, mark: Mark) -> _Anchor:
        """One year that is typed for a volume which lies across two may be either of them."""
        january = mark.years.first * 12
        if mark.month and (size := self._size(mark.volume)):
            # A quarterly's cover may have any month of its quarter.
            step = int(self._months_of(mark.volume) / size + _ROUNDING)
            leeway = 0 if mark.first in self._to_the_month else step - 1
            early, late = mark.month - 1 - max(0, leeway), mark.month - 1 + max(0, leeway)
            return _Anchor(mark.first, january + max(0, early), january + min(11, late))
        if self.opening_month is None and self._may_be_split and self._is_a_label(mark):
            is_floor = places.number_at(mark.first) == places.FROM_START
            return _Anchor(mark.first, january - 12 * is_floor, january + 11 + 12 * (not is_floor))
        if self.opening_month is None or self.pace(mark.volume) != 1:
            return _Anchor(mark.first, january, january + 11)
        least, most = (self.opening_month - 1 + int(each) for each in self._months_into(mark.first))
        if least != most:
            return _Anchor(mark.first, january, january + 11)
        month = january + least % 12
        if not mark.is_of_volume or mark.first in self._exactly_dated:
            return _Anchor(mark.first, month, month)
        return _Anchor(mark.first, month - 12 * (least < 12), month + 12 * (least >= 12))

    def _is_a_label(self, mark: Mark) -> bool:
        """One year for a whole volume, with nothing to say whether it begins or ends in it."""
        if (
            not mark.is_of_volume
            or mark.month
            or mark.first in self._exactly_dated
            or mark.volume == mark.years.first
        ):
            return False
        return all(each.years == mark.years for each in self._marks if each.volume == mark.volume)

    @cached_property
    def _to_the_month(self) -> set[int]:
        """The ends of those runs whose typed months are just as far apart as the pattern has them."""
        exact: set[int] = set()
        for run in self._runs:
            if run.last and run.first_year and run.last_year and run.first_month and run.last_month:
                months = 12 * (run.last_year - run.first_year) + run.last_month - run.first_month
                exact |= (
                    {run.first, run.last}
                    if 0 < months == self._months_between(run.first, run.last)
                    else set()
                )
        return exact

    @cached_property
    def _exactly_dated(self) -> set[int]:
        """The ends of those runs whose years are plainly of their first issue and of their last."""
        exact: set[int] = set()
        for run in self._runs:
            if run.first_until or run.last_from:
                exact |= set(run.dated_places)
            elif run.last and run.first_year and run.last_year:
                start = (self.opening_month or 1) - 1 + self._months_into(run.first)[0]
                years = (start % 12 + self._months_between(run.first, run.last)) // 12
                years += self.opening_month is None  # it has a year more than it has volumes
                exact |= {run.first, run.last} if years == run.last_year - run.first_year else set()
        return exact

    def _slack(self, start: _Anchor, end: _Anchor) -> int:
        """The months that the volumes between may leave unfilled. Negative if they came faster than their pace."""
        if self.is_irregular(places.volume_at(start.place)):
            return -1
        if self.pace(places.volume_at(start.place)) != self.pace(places.volume_at(end.place)):
            return -1
        return end.latest - start.earliest - self._months_between(start.place, end.place)

    def _is_steady(self, stretch: int) -> bool:
        """Stretch n lies between anchors n - 1 and n. The outer two go by the whole run."""
        if stretch not in self._steady:
            anchors = self._anchors
            if 0 < stretch < len(anchors):
                self._steady[stretch] = self._fits_unbroken(anchors[stretch - 1], anchors[stretch])
            else:
                first, last = (places.volume_at(each.place) for each in (anchors[0], anchors[-1]))
                has_pace = first != last or self.pace(first) is not None  # one year alone shows none
                self._steady[stretch] = has_pace and self._slack(anchors[0], anchors[-1]) >= 0
        return self._steady[stretch]

    def _fits_unbroken(self, start: _Anchor, end: _Anchor) -> bool:
        """Whether the volumes between can have come at their pace, with no pause."""
        slack, least = self._slack(start, end), self._months_between(start.place, end.place)
        if self.pace(places.volume_at(end.place)) or least >= _LONG_STRETCH:
            return 0 <= slack <= max(11, start.latest - start.earliest + end.latest - end.earliest)
        return 0 <= slack < 12

    def _at_quickest(self, stretch: int, start: int, end: int) -> int:
        """The months between two places of a stretch that has a pause in it, and may have made up for some of that."""
        ends = self._anchors[max(0, stretch - 1) : stretch + 1]
        is_inside = len(ends) == 2 and ends[0].place <= start <= end <= ends[1].place
        if not (is_inside and self.pace(places.volume_at(end)) and self._slack(*ends) >= 0):
            return 0
        return self._months_between(start, end) // _MOST_QUICKENED

    def _earliest(self, position: int) -> int | None:
        stretch = bisect_right(self._anchors, position, key=_PLACE)
        if not stretch:
            return None
        nearest = self._anchors[stretch - 1]
        month = nearest.earliest
        for index in reversed(range(max(0, stretch - _MOST_CONSULTED), stretch)):
            anchor = self._anchors[index]
            if anchor.place != position and not self._is_steady(index + 1):
                return max(month, anchor.earliest + self._at_quickest(index + 1, anchor.place, position))
            month = max(month, anchor.earliest + self._months_between(anchor.place, position))
        return month

    def _latest(self, position: int) -> int | None:
        stretch = bisect_left(self._anchors, position, key=_PLACE)
        if stretch == len(self._anchors):
            return None
        month = self._anchors[stretch].latest
        for index, anchor in enumerate(self._anchors[stretch : stretch + _MOST_CONSULTED], stretch):
            if anchor.place != position and not self._is_steady(index):
                return min(month, anchor.latest - self._at_quickest(index, position, anchor.place))
            month = min(month, anchor.latest - self._months_between(position, anchor.place))
        return month

    def at(self, position: int) -> Span:
        """Every year that the place can be of."""
        earliest, latest = self.months_at(position)
        return Span(earliest // 12, latest // 12)

    def months_at(self, position: int) -> Span:
        """Counted from the year 0. A volume's floor is of its first issue, and its ceiling of its last."""
        volume, number = places.volume_at(position), places.number_at(position)
        size = self._size(volume)
        is_first = number <= 1
        is_last = size and 1 < size <= number and self._numbering.numbers_of(volume) == Spans.between(1, size)
        earliest = self._earliest(places.ceiling(volume) if is_last else position)
        latest = self._latest(places.floor(volume) if is_first else position)
        low = 12 * ANY_YEAR.first if earliest is None else earliest
        high = 12 * ANY_YEAR.last + 11 if latest is None else latest
        return Span(min(low, high), max(low, high))
