"""Coverage written out: for people, and in the union list's notation."""

from collections.abc import Sequence
from itertools import pairwise

from shoka.data.rules.serials import places
from shoka.data.rules.serials.coverage import Coverage
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.numbering import Numbering
from shoka.data.rules.serials.parts import foreseen_in
from shoka.data.rules.serials.years import Dating, Years
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Span, Spans


def write_hlv(sequences: Sequence[Coverage], issue_level: bool = True) -> str:
    """One statement never mixes levels: a volume whose issues are unknown brings all down to volumes."""
    issue_level = issue_level and not any(coverage.vague for coverage in sequences)
    return ";".join(",".join(_entries(coverage, issue_level)) for coverage in sequences if coverage)


def write_statement(sequences: Sequence[Coverage]) -> str:
    return "; ".join(", ".join(_entries(coverage, True)) for coverage in sequences if coverage)


def write_dated(sequences: Sequence[tuple[Coverage, Years]]) -> str:
    """As `write_statement`, with years: 25(1965)-26(1966), 28(1-3)(1968)."""
    return "; ".join(", ".join(_dated_entries(*each)) for each in sequences if each[0])


def _dated_entries(coverage: Coverage, years: Years) -> list[str]:
    entries = {span.first: _dated_volumes(span, "", years) for span in coverage.complete}
    entries |= {span.first: _dated_volumes(span, "()", years) for span in coverage.vague}
    for volume, numbers in coverage.issues.items():
        where = places.in_volume(volume, numbers)
        start, end = years.at(where.first), years.at(where.last)
        ends_a_run = volume - 1 in coverage.complete and numbers == Spans.between(1, numbers.last)
        start = end if ends_a_run and start and not start.is_certain else start
        begins_a_run = volume + 1 in coverage.complete and years.ends_volume(where.last)
        if start and end and not (end.is_certain or begins_a_run):
            start = start._replace(is_certain=False)
        entries[volume] = f"{volume}({numbers}){_years(volume, start, end, years.is_fiscal(where.first))}"
    return [entries[volume] for volume in sorted(entries)]


def _dated_volumes(volumes: Span, mark: str, years: Years) -> str:
    first, last = volumes
    start, end = years.at(places.floor(first)), years.at(places.ceiling(last))
    opens, closes = years.is_fiscal(places.floor(first)), years.is_fiscal(places.ceiling(last))
    if first == last:
        return f"{first}{mark}{_years(first, start, end, opens)}"
    return f"{first}{mark}{_years(first, start, start, opens)}-{last}{mark}{_years(last, end, end, closes)}"


def _years(volume: int, start: Dating | None, end: Dating | None, is_fiscal: bool) -> str:
    """Nothing where they are not known, or where the year is the volume."""
    known = [each for each in (start, end) if each and each.is_certain]
    if not known or (start and not start.is_certain):
        years = [each.years.first for each in (start, end) if each]
        return f"({_('about {year}', year=Span(years[0], max(years)).text('/'))})" if years else ""
    span = Span(min(each.years.first for each in known), max(each.years.last for each in known))
    text = _("FY{year}", year=span.text("/")) if is_fiscal else span.text("/")
    return "" if span == Span.of(volume) else f"({text})"


def coverage_as_is(found: Spans) -> Coverage:
    """Places as they are, without asking whether they complete a volume."""
    return Coverage(places.volumes_filled(found), dict(places.part_volumes(found)))


def write_places(found: Spans) -> str:
    return write_statement([coverage_as_is(found)])


def write_hlyr(years: Sequence[Span]) -> str:
    return ";".join(f"{span.first}-{span.last}" for span in years)


def _entries(coverage: Coverage, issue_level: bool) -> list[str]:
    entries = {span.first: span.text() for span in coverage.complete}
    for span in coverage.vague if issue_level else coverage.incomplete:
        entries[span.first] = span.text("()-") + "()"
    if issue_level:
        entries |= {volume: f"{volume}({numbers})" for volume, numbers in coverage.issues.items()}
    return [entries[volume] for volume in sorted(entries)]


def write_parts(parts: Sequence[Issue], numbering: Numbering) -> str:
    """Days or parts, in order. Three or more that follow one another are a range."""
    if not parts:
        return ""
    every = foreseen_in(Spans.between(parts[0].places.first, parts[-1].places.last), numbering)
    before = {later.order: earlier.order for earlier, later in pairwise(every)}
    groups: list[list[Issue]] = []
    for part in parts:
        if not groups or groups[-1][-1].order != before.get(part.order):
            groups.append([])
        groups[-1].append(part)
    labels = ([issue_label(each) for each in group] for group in groups)
    return ", ".join(f"{each[0]}-{each[-1]}" if each[2:] else ", ".join(each) for each in labels)
