"""Runs that have dates in the place of numbers, which the serial's own numbers must bear out."""

from collections.abc import Sequence

from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import MONTH, Issue
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.serials.runs import HELD, Run
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import _


def month_faults(reading: Reading, pattern: Pattern | None, known: Sequence[Issue | None]) -> list[str]:
    if _begins_in_an_unknown_month(reading, pattern):
        return [
            _(
                "Nothing shows in which month its split years begin. "
                "Give the run with its months, as Apr 2019-Mar 2021."
            )
        ]
    if not _are_numbers(reading, pattern, known):
        return [
            _("This serial's issues are numbered, and a month does not say which. Write them as 1992(2)."),
            _("If it has only dates, give its next issue as one: Apr 2026."),
        ]
    runs = (run for runs in reading.sequences[-1:] for run in runs if run.kind == HELD)
    if pattern and any(_stops_inside_a_volume(run, pattern, known, reading.names_issues) for run in runs):
        return [
            _("By its months the run begins or ends inside a volume. Give the issue, as v.3 no.6 (Jun 1992).")
        ]
    return []


def check_months_fit(reading: Reading, pattern: Pattern | None, known: Sequence[Issue | None]) -> None:
    if faults := month_faults(reading, pattern, known):
        raise BadInput(*faults)


def _begins_in_an_unknown_month(reading: Reading, pattern: Pattern | None) -> bool:
    """A monthly's 2019/20 may be from April or from September."""
    is_split = any(run.split_year_offset == 0 for runs in reading.sequences[-1:] for run in runs)
    if not (is_split and pattern and (pattern.per_year or 0) > 1):
        return False
    return not pattern.follows_calendar or pattern.levels[1].is_date


def _are_numbers(reading: Reading, pattern: Pattern | None, known: Sequence[Issue | None]) -> bool:
    """A quarterly's April is not its no.4, nor is that of a monthly whose year begins in April."""
    if not reading.by_months or pattern is None or MONTH in pattern.captions:
        return True
    if not (pattern.levels or pattern.per_year):
        return True
    dated = (each for each in known if each and each.cover and each.order[1:] and each.cover.first.part)
    in_step = all(each.cover and each.order[1] == each.cover.first.part for each in dated)
    return pattern.issues_a_year == 12 and pattern.changes in ((), ((1, 0),)) and in_step


def _stops_inside_a_volume(
    run: Run, pattern: Pattern, known: Sequence[Issue | None], names_issues: bool
) -> bool:
    """v.1(1990)-v.3(1992:June) has half of volume 3, unless its volumes are from July to June."""
    yearly = pattern.issues_a_year or 0
    start = run.first_month if places.number_at(run.first) == places.FROM_START else None
    end = run.last_month if run.last and places.number_at(run.last) == places.TO_END else None
    if yearly <= 1 or len(pattern.levels) == 1 or not (start or end):
        return False
    step = max(1, int(12 / yearly))
    length = (
        round(12 * ((pattern.levels[1].units if pattern.levels else None) or yearly) / yearly) or 1
    )  # of a volume
    if _fills_its_volumes(run, step, length):
        return False
    opening = _opening_month(pattern, known, step) or (start if names_issues or not end else None) or 1
    starts_inside = start and not names_issues and (start - opening) % length >= step
    return bool(starts_inside or (end and (opening - 1 - end) % length >= step))


def _fills_its_volumes(run: Run, step: int, length: int) -> bool:
    """Its months are those of whole volumes, whenever they begin. There may have been a pause among them."""
    if not (run.last and run.first_year and run.last_year and run.last_month):
        return False
    needed = (places.volume_at(run.last) - run.first_volume + 1) * length
    months = 12 * (run.last_year - run.first_year) + run.last_month - (run.first_month or 0) + step
    if not run.first_month:
        return months > needed + step
    return months > needed - step and min((months - needed) % length, (needed - months) % length) < step


def _opening_month(pattern: Pattern, known: Sequence[Issue | None], step: int) -> int | None:
    if pattern.changes and pattern.changes[0][0] <= 12:
        return pattern.changes[0][0]
    for issue in known:
        if issue and issue.cover and issue.order[1:] and issue.cover.first.precision == MONTH:
            return ((issue.cover.first.month - 1) // step * step - (issue.order[1] - 1) * step) % 12 + 1
    return None
