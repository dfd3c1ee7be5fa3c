"""The years that were typed or are on covers."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.numbering import Numbering, Stretch
from shoka.data.rules.serials.runs import DATED, HELD, Run
from shoka.data.rules.values.spans import Span


class Mark(NamedTuple):
    """Places whose year was typed, or is on a cover."""

    first: int
    last: int
    years: Span
    issue: Issue | None = None
    month: int | None = None  # typed with the year

    @property
    def volume(self) -> int:
        return places.volume_at(self.first)

    @property
    def is_of_volume(self) -> bool:
        return self.issue is None and places.number_at(self.first) in (places.FROM_START, places.TO_END)


def cover_marks(known: Iterable[Issue]) -> list[Mark]:
    """One for each place. Where its parts are of different years, it has them all."""
    marks: dict[int, Mark] = {}
    for issue in known:
        if (cover := issue.cover) is None:
            continue
        earlier = marks.get(issue.places.first) if issue.is_subdivision else None
        if earlier and earlier.issue and earlier.issue.cover and earlier.years != cover.years:
            cover = cover.joined(earlier.issue.cover)
        dated = issue if cover is issue.cover else replace(issue, cover=cover)
        marks[issue.places.first] = Mark(issue.places.first, issue.places.last, cover.years, dated)
    return list(marks.values())


def run_marks(runs: Sequence[Run]) -> list[Mark]:
    """Where two runs date one place, the holding's own statement counts."""
    marks: dict[int, Mark] = {}
    for run in sorted(runs, key=lambda each: each.kind == DATED):
        for end, year in run.dated_places.items():
            marks.setdefault(end, Mark(end, end, Span.of(year), month=run.month_at(end)))
    return [marks[end] for end in sorted(marks)]


def with_labels(run: Run, numbering: Numbering) -> Run:
    """In 1(1965/66)-10(1974) and 1(1965.4)-10(1974), 1974 is when volume 10 begins. It may end in the next."""
    if (
        not (run.last and run.first_year and run.last_year and run.first_year < run.last_year)
        or run.last_year - run.first_year != places.volume_at(run.last) - run.first_volume
    ):
        return run
    pattern = numbering.pattern_at((run.first_volume + 1,))
    step = 12 / pattern.issues_a_year if pattern and pattern.issues_a_year else 1
    starts_late = run.first_until or ((run.first_month or 0) > step and places.number_at(run.first) <= 1)
    ends_early = run.last_from or (run.last_month or 12) <= 12 - step
    if starts_late and not (run.last_from or run.last_month) and places.number_at(run.last) == places.TO_END:
        return replace(run, last_year=None, last_from=run.last_year)
    if (
        ends_early
        and not (run.first_until or run.first_month)
        and (places.number_at(run.first), places.number_at(run.last)) == (places.FROM_START, places.TO_END)
    ):
        return replace(run, first_year=None, first_until=run.first_year)
    return run


def split_year_marks(runs: Sequence[Run]) -> list[Mark]:
    """Between 1(1990/91) and 11(2000/01), each volume has its own two years, unless another year is typed for one."""
    typed, found = run_marks(runs), []
    for run in runs:
        if run.kind == HELD and run.last and run.last_from and (offset := run.split_year_offset) is not None:
            inside = (mark for mark in typed if run.first <= mark.first <= run.last)
            if all(mark.years.first - mark.volume - offset in (0, 1) for mark in inside):
                volumes = range(run.first_volume + 1, places.volume_at(run.last))
                ends = (
                    (end, each + offset + later)
                    for each in volumes
                    for later, end in enumerate((places.floor(each), places.ceiling(each)))
                )
                found += [Mark(end, end, Span.of(year)) for end, year in ends]
    return found


def opening_month(numbering: Numbering) -> int | None:
    """Where a dated issue shows that each volume lies across two years, the month in which they begin."""
    dated = next((issue for issue in numbering.known if issue.cover), None)
    issues = numbering.issues_of(dated.volume) if dated else []
    first, last = (issues[0].cover, issues[-1].cover) if issues else (None, None)
    if not (first and last and first.first.part and first.first.year + 1 == last.first.year):
        return None
    return first.first.month if last.first.month < first.first.month else None


def lies_across_years(runs: Iterable[Run], issues: Iterable[Issue], stretches: Sequence[Stretch]) -> bool:
    """Whether any of a title's runs or next issues shows a volume that ends in the year after it begins."""
    numbering = Numbering(stretches, ())
    return any(_shows_a_split(run, numbering) for run in runs) or any(
        opening_month(Numbering(stretches, [issue])) for issue in issues if issue.cover and issue.order[1:]
    )


def _shows_a_split(run: Run, numbering: Numbering) -> bool:
    starts, ends = (
        places.number_at(run.first) == places.FROM_START,
        places.number_at(run.last or 0) == places.TO_END,
    )
    is_lone = starts and ends and run.last == places.ceiling(run.first_volume)
    if (
        run.first_until
        or run.last_from
        or (is_lone and run.first_year and run.last_year == run.first_year + 1)
    ):
        return True
    pattern = numbering.pattern_at((run.first_volume + 1,))
    if not (pattern and len(pattern.levels) > 1 and (pattern.per_year or 0) > 1) or pattern.levels[1].is_date:
        return False
    step = 12 / (pattern.per_year or 1)
    is_yearly = pattern.levels[1].units in (None, pattern.issues_a_year)
    return is_yearly and (
        (starts and (run.first_month or 0) > max(1, step))
        or (ends and (run.last_month or 12) <= 12 - max(1, step))
    )
