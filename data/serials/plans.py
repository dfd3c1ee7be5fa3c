"""A pattern and a next issue, as a form or a row gives them and as an old run suggests."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from itertools import islice

from shoka.data.rules.reading.choice import read_issue
from shoka.data.rules.reading.cover_readings import read_cover
from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import (
    DAY,
    EARLY_WINTER,
    ERA_YEAR,
    MONTH,
    SEASON,
    SUMMER,
    WINTER,
    YEAR,
    Cover,
    Issue,
    Point,
)
from shoka.data.rules.serials.numbering import Numbering, Stretch
from shoka.data.rules.serials.part_counts import has_parts
from shoka.data.rules.serials.patterns.frequency import per_year, read_frequency
from shoka.data.rules.serials.patterns.guided import Guide
from shoka.data.rules.serials.patterns.parsing import read_pattern
from shoka.data.rules.serials.patterns.pattern import NUMBERS_ONLY, Pattern
from shoka.data.rules.serials.runs import HELD
from shoka.data.rules.values import dates
from shoka.data.rules.values.choices import read_count
from shoka.data.rules.values.dates import is_year
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Span
from shoka.data.rules.values.text import narrow
from shoka.data.serials.first_issues import check_has_day

_YEAR_THEN_NUMBER = re.compile(
    rf"({dates.YEAR})(?:[ ,:]*(?:no|nr|n°|heft)\.? ?[0-9][0-9]?\b|年 ?第?[0-9][0-9]?[期号])"
)


@dataclass(frozen=True)
class Plan:
    """A pattern and an issue under it, as read from a form or a row."""

    pattern: Pattern | None
    issue: Issue | None

    def preview(self, count: int = 12, earlier: Iterable[Stretch] = ()) -> list[Issue]:
        """`earlier` are the patterns that this one follows."""
        if self.issue is None:
            return []
        stretches = [each for each in earlier if each.order() < self.issue.order]
        stretches += [Stretch(self.pattern, self.issue)] if self.pattern else []
        numbering = Numbering(stretches, [self.issue])
        return [self.issue, *islice(numbering.walk(self.issue), count - 1)]


def read_plan(entry: Entry, old_runs: Reading | None = None, today: date | None = None) -> Plan:
    """`today` is given for a new holding, where nothing else shows which winter is meant."""
    pattern = entry.read("pattern", read_pattern)
    if (
        pattern
        and has_parts(pattern)
        and pattern.pieces_per_issue == 1
        and (count := pattern.levels[2].units)
    ):
        doubt = _(
            "Each part is foreseen for a date of its own. If a number's parts share one, add $p {count}.",
            count=count,
        )
        entry.warnings.append(doubt)
    if pattern is None:
        sample = _with_likely_winter(sample_issue(entry), today, entry)
        sample = _in_years_of(old_runs, sample)
        pattern = _guided_pattern(entry, sample, old_runs, today)
        if pattern is None:
            is_numbered = old_runs and old_runs.by_number and not sample
            return Plan(read_pattern(NUMBERS_ONLY) if is_numbered else None, sample)
    issue = entry.read("next_issue", lambda text: read_issue(text, pattern))
    entry.read("next_issue", lambda _text: check_has_day(issue, pattern))
    return Plan(pattern, issue if SEASON in pattern.captions else _with_likely_winter(issue, today, entry))


def _with_likely_winter(issue: Issue | None, today: date | None, entry: Entry) -> Issue | None:
    """A next issue of Winter 2026 that is given before that summer is of the winter which opens the year."""
    cover = issue.cover if issue else None
    if (
        not (today and issue and cover and cover == Cover.of(Point(cover.first.year, WINTER)))
        or read_cover(entry.text("next_issue"))[0].has_split_winter
    ):
        return issue
    is_early = today < Point(cover.first.year, SUMMER).start
    return replace(issue, cover=Cover.of(Point(cover.first.year, EARLY_WINTER))) if is_early else issue


def _in_years_of(old_runs: Reading | None, issue: Issue | None) -> Issue | None:
    """A run of years is kept in Western ones, even if it was typed in an era's."""
    runs = old_runs.sequences[-1] if old_runs and old_runs.sequences else []
    if not (
        issue and issue.cover and issue.captions[0] == ERA_YEAR and runs and is_year(runs[0].first_volume)
    ):
        return issue
    return replace(
        issue,
        numbers=(Span.of(issue.cover.first.year), *issue.numbers[1:]),
        captions=(YEAR, *issue.captions[1:]),
    )


def _is_this_winter(issue: Issue | None, today: date | None) -> bool:
    """One of Winter 2026 that is given that autumn is of the winter which closes the year."""
    point = issue.cover.first if issue and issue.cover else None
    return bool(today and point and point.part == WINTER and -100 < (today - point.start).days < 180)


def sample_issue(entry: Entry) -> Issue | None:
    """In 2024 no.1 the year stands for the volume, unless the numbers are said to run on."""
    sample = entry.read("next_issue", read_issue)
    match = _YEAR_THEN_NUMBER.match(narrow(entry.text("next_issue")).lower())
    if not match or not sample or len(sample.numbers) > 1 or entry.flag("numbers_run_on"):
        return sample
    return replace(sample, numbers=(Span.of(int(match[1])), *sample.numbers), captions=(YEAR, "no."))


def _read_month(text: str) -> int:
    plain = narrow(text).lower().rstrip("月.")
    return dates.month_number(plain) if re.fullmatch(dates.MONTH_NAME, plain) else read_count(plain, 1, 12)


def _guided_pattern(
    entry: Entry, sample: Issue | None, old_runs: Reading | None, today: date | None
) -> Pattern | None:
    guide = Guide(
        entry.read("frequency", read_frequency) or "",
        entry.read("issues_per_volume", lambda text: read_count(text, 1, 1000)),
        entry.read("volumes_per_year", lambda text: read_count(text, 1, 366)),
        entry.read("start_month", _read_month),
        entry.flag("numbers_run_on") if entry.text("numbers_run_on") else None,
        sample,
    )
    if replace(guide, runs_on=guide.runs_on or None) == Guide(sample=sample):
        return None
    runs = old_runs.sequences[-1] if old_runs and old_runs.sequences else []
    shows_nothing = runs and is_year(runs[0].first_volume) and guide == Guide("x")  # months, numbers or years
    if old_runs and runs and not shows_nothing:
        guide = _informed_by(guide, old_runs)
        is_weekly = (per_year(guide.frequency) or 0) > 12
        if is_weekly and not sample and guide.sample and guide.sample.captions == (YEAR, "no."):
            entry.warnings.append(
                _(
                    "Its issues are taken to be numbered in each year. If they have only dates, give the next one."
                )
            )
    elif replace(guide, runs_on=guide.runs_on or None) == Guide(guide.frequency):
        return read_pattern(f"$w {guide.frequency}")  # the first issue to come will show the levels
    try:
        return replace(guide, is_winter_late=_is_this_winter(sample, today)).pattern()
    except BadInput as error:
        raise entry.error("issues_per_volume", str(error)) from None


def _informed_by(guide: Guide, old_runs: Reading) -> Guide:
    """An old run shows how the serial is numbered, and how many volumes it has a year."""
    runs = old_runs.sequences[-1]
    marks = [(run.first_volume, run.first_year) for run in runs if run.first_year]
    marks += [(places.volume_at(run.last), run.last_year) for run in runs if run.last and run.last_year]
    yearly = per_year(guide.frequency)
    if yearly and len(marks) > 1 and not guide.issues_per_volume and not guide.volumes_per_year:
        (first, start), (last, end) = min(marks), max(marks)
        pace = round(Fraction(last - first + 1, max(1, end - start + 1)))
        if (
            1 < pace < yearly
            and yearly % pace == 0
            and not (guide.sample and guide.sample.order[-1] > yearly / pace)
        ):
            guide = replace(guide, volumes_per_year=pace)
        elif 1 < yearly <= pace + 1 and pace > 1:
            old_runs = replace(old_runs, by_number=True)
    ends = (end for run in runs for end in (run.first, run.last) if end and run.kind == HELD)
    highest = max((each for each in map(places.number_at, ends) if each < places.TO_END), default=0)
    if (
        guide.runs_on is None
        and not guide.sample
        and yearly
        and highest > 2 * (guide.issues_per_volume or yearly) + 2
    ):
        guide = replace(guide, runs_on=True)
    if guide.sample:
        return guide
    if old_runs.is_fiscal and (yearly or 0) > 1 and not guide.start_month:
        guide = replace(guide, start_month=4)
    one = Span.of(1)
    if old_runs.by_number and not guide.issues_per_volume:
        return replace(guide, sample=Issue((one,), ("no.",)))
    if old_runs.by_months and (yearly or 0) >= 12 and not guide.issues_per_volume:
        levels = (YEAR, MONTH) if yearly == 12 else (YEAR, MONTH, DAY)
        return replace(guide, sample=Issue((one,) * len(levels), levels))
    if is_year(runs[0].first_volume):
        captions = (YEAR,) if (guide.issues_per_volume or yearly or 2) <= 1 else (YEAR, "no.")
        return replace(guide, sample=Issue((one,) * len(captions), captions))
    return guide


def read_next_issue(text: str, stretches: Sequence[Stretch], otherwise: Pattern | None) -> Issue:
    """A late one may be of a volume from before the latest change of pattern."""
    volume = read_cover(text)[0].volume
    earlier = Numbering(stretches, ()).pattern_at((volume.first + 1,)) if volume and stretches[1:] else None
    issue = read_issue(text, earlier or otherwise)
    check_has_day(issue, earlier or otherwise or (stretches[-1].pattern if stretches else None))
    return issue
