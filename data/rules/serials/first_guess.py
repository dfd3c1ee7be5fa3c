"""An issue to count from, where only an old run's years are known. Its date is never given as a fact."""

from collections.abc import Sequence
from dataclasses import replace

from shoka.data.rules.serials.issue import (
    DAY,
    MONTH,
    SEASON,
    SPRING,
    Cover,
    Issue,
    Point,
)
from shoka.data.rules.serials.numbering import Numbering
from shoka.data.rules.serials.runs import Run
from shoka.data.rules.serials.year_marks import Mark, run_marks


def guess_from_runs(numbering: Numbering, runs: Sequence[Run]) -> Issue | None:
    """With no dated issue to go by, the latest year in the runs dates the start of its volume."""
    marks = run_marks(runs)
    if marks and _fills_its_years(numbering, marks[0], marks[-1]):
        marks = marks[:1]
    issues = numbering.issues_of(marks[-1].volume) if marks else []
    pattern = numbering.pattern_at(issues[0].order) if issues else None
    if pattern is None or not pattern.precision:
        return None
    opening = pattern.changes[0][0] if pattern.changes else SPRING if pattern.precision == SEASON else 1
    part = opening if pattern.precision in (DAY, MONTH, SEASON) else 0
    if (
        marks[-1].month
        and pattern.precision == MONTH
        and (pattern.issues_a_year == 12 or not pattern.changes)
    ):
        return _dated_by(issues, marks[-1])
    year = (
        next(mark for mark in marks if mark.volume == marks[-1].volume).years.first
        if opening > 1
        else marks[-1].years.first
    )
    point = Point(year, part, int(pattern.precision == DAY and part <= 12))
    return replace(issues[0], cover=Cover.of(pattern.in_own_terms(point)))


def _dated_by(issues: list[Issue], mark: Mark) -> Issue:
    """The issue of its volume whose month was typed."""
    issue = next((each for each in issues if each.places.last >= mark.first), issues[-1])
    return replace(issue, cover=Cover.of(Point(mark.years.first, mark.month or 1)))


def _fills_its_years(numbering: Numbering, first: Mark, last: Mark) -> bool:
    """Sixty numbers of a quarterly in fifteen years: the first opens its year, and the last closes one."""
    pattern = numbering.pattern_at((last.volume + 1,))
    yearly = pattern.issues_a_year if pattern and len(pattern.levels) == 1 else None
    return last.volume - first.volume + 1 == (yearly or 0) * (last.years.last - first.years.first + 1)
