"""Whether the first issue to be checked in goes on from the old run. It would end that run, and shape the pattern."""

from datetime import date

from shoka.data.rules.reading.cover_issues import CoverReader
from shoka.data.rules.reading.cover_readings import CoverReading
from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import DATE_CAPTIONS, DAY, MONTH, SEASON, YEAR, Issue
from shoka.data.rules.serials.patterns.frequency import per_year
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.values.dates import is_year
from shoka.data.rules.values.errors import BadInput, Refused
from shoka.data.rules.values.messages import _

_BELOW_ANY_YEAR = 1000
_MOST_VOLUMES_AHEAD = 150  # of a run whose years show no pace
_MOST_QUICKENED = 3  # times the run's own pace
_MOST_VOLUMES_LATE, _MOST_NUMBERS_LATE = 3, 24


def check_first_issue(stock: Stock, issue: Issue, typed: CoverReading, today: date) -> None:
    reader, pattern = CoverReader.of(stock), stock.numbering.pattern_at(issue.order)
    if not stock.own.known:
        check_has_day(issue, stock.numbering.latest_pattern)
    is_unlike = (
        _belies_the_guess(reader, pattern, issue, typed) if pattern else _is_of_another_kind(reader, issue)
    )
    if is_unlike or (
        (pattern is None or reader.is_guessing) and _is_too_far_on(stock, issue, typed.year or today.year)
    ):
        raise Refused(
            _(
                "That is not numbered as the old run suggested. "
                "Give it as the next issue first: F8, Pattern and numbering."
            )
        )
    if stock.own.assumed_end or stock.own.is_unsettled:
        _check_ends_open_run(stock, issue, typed.year)


def check_has_day(issue: Issue | None, pattern: Pattern | None) -> None:
    """A month alone would be taken for the serial's way of numbering, and one issue for all of that month's."""
    if issue and pattern and issue.captions[1:] == (MONTH,) and (pattern.per_year or 0) > 12:
        raise BadInput(_("It has several issues a month. Give the day too, as 5 Apr 2026, or the number."))


def _is_of_another_kind(reader: CoverReader, issue: Issue) -> bool:
    """With no pattern, a date would pass for a volume, a volume for a year, and a year for one issue of many."""
    is_dated = issue.captions[0] in DATE_CAPTIONS
    if reader.goes_by_years:
        is_frequent = (per_year(reader.numbering.stated_frequency(issue.volume)) or 0) > 1
        return (issue.volume < _BELOW_ANY_YEAR and not is_dated) or (is_frequent and len(issue.numbers) == 1)
    return is_dated and bool(reader.stock and reader.stock.extent and reader.stock.own.has_old_run)


def _belies_the_guess(reader: CoverReader, pattern: Pattern, issue: Issue, typed: CoverReading) -> bool:
    """A pattern that was made from a frequency and an old run is a guess until an issue has borne it out."""
    if not reader.is_guessing:
        return False
    if pattern.precision == DAY and DAY not in pattern.captions and not typed.is_numbered:
        return True  # its number would rest on a guessed day, and it may have none
    is_by_season = typed.cover is not None and typed.cover.first.precision == SEASON and not typed.numbers
    is_expected_first = reader.expected and issue.places == reader.expected.places and issue.order[-1] == 1
    if is_by_season and pattern.precision != SEASON and not is_expected_first:
        return True  # nothing says which season begins the volume
    level = pattern.levels[1] if len(pattern.levels) > 1 == len(issue.numbers) - 1 else None
    is_too_high = (
        level and level.units and level.restarts() and issue.order[1] > level.units + max(2, level.units // 2)
    )
    return bool(is_too_high) or (pattern.captions[0] == YEAR and not is_year(issue.volume))


def _is_too_far_on(stock: Stock, issue: Issue, year: int) -> bool:
    """A running number would pass for a volume, and all before it for gaps."""
    if not (stock.extent and stock.own.has_old_run):
        return False
    ahead, marks = issue.volume - places.volume_at(stock.extent.last), stock.years.marks
    if len(marks) < 2 or marks[0].volume == marks[-1].volume or stock.own.open_run:
        return (
            len(issue.numbers) == 1
            and bool(marks)
            and ahead > _MOST_VOLUMES_AHEAD
            and not stock.numbering.depth(issue.volume)
        )
    first, last = marks[0], marks[-1]
    pace = (last.volume - first.volume + 1) / max(1, last.years.last - first.years.first + 1)
    return ahead > _MOST_QUICKENED * max(1, pace) * (max(0, year - last.years.last) + 1)


def _check_ends_open_run(stock: Stock, issue: Issue, year: int) -> None:
    """A back issue, or one of a numbering that has started again, would cut the run away."""
    own, place = stock.own, issue.places.first
    if year and (stock.years.contradicts(place, year) or stock.years.is_far_behind(place, year)):
        raise Refused(
            _(
                "Its number and year do not follow from the old run. Under F8, Pattern and numbering, "
                "give it as the next issue, or as the first of a new numbering."
            )
        )
    most = _MOST_VOLUMES_LATE if len(issue.numbers) > 1 else _MOST_NUMBERS_LATE
    is_inside = own.open_run and own.open_run.first < place
    if not year and is_inside and own.assumed_end and own.assumed_end.volume - issue.volume > most:
        raise Refused(_("That would end the open run long ago. Type its year too."))
