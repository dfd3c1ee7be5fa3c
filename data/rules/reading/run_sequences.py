"""Dividing a holdings statement into its numberings, and clearing each of what does not change its runs."""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import pairwise

from shoka.data.rules.reading import run_doubts
from shoka.data.rules.reading.figures import Figure, shape_of
from shoka.data.rules.reading.plausibility import in_step, is_wild
from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.reading.run_dates import with_bare_dates, with_bracketed_dates
from shoka.data.rules.reading.run_ends import Entry
from shoka.data.rules.reading.run_entries import EntryReader
from shoka.data.rules.reading.run_levels import (
    check_months_first,
    counts_by_year,
    with_years_as_volumes,
    without_parallel,
)
from shoka.data.rules.reading.run_years import DATE
from shoka.data.rules.reading.vocabulary import Kind
from shoka.data.rules.reading.words import NotUnderstood
from shoka.data.rules.serials.runs import Run
from shoka.data.rules.values.dates import is_year

_IDLE = (Kind.FILLER, Kind.THAT_IS, Kind.CEASED, Kind.COMBINED, Kind.FROM)
_ONLY_DATES = re.compile("[yYZdMTS][yYZdMTSDn:,./-]*")


class Notation(Enum):
    RUN = auto()  # a semicolon marks new numbering only where the numbers do not simply go on
    LIST = auto()  # every semicolon divides, as it does in the run that the list is of
    HLV = auto()  # as LIST, and no number is a year


@dataclass
class _Segment:
    figures: list[Figure]
    is_new: bool = False


def read_sequences(figures: list[Figure], notation: Notation) -> Reading:
    says_only = any(figure.text.lower() in ("only", "のみ") for figure in figures)
    figures = _cleared(figures)
    reading = Reading(continues=shape_of(figures[-1:]) == "+")
    figures = figures[:-1] if reading.continues else figures
    if notation is Notation.HLV:
        figures = [replace(each, code="n") if each.code == "y" else each for each in figures]
    else:
        figures = with_bracketed_dates(figures)
    # 1(1970)+ is an open run. In HLV the same sign only says that more is expected.
    if reading.continues and notation is Notation.RUN and re.fullmatch("[^-,;]*d", shape_of(figures)):
        figures, reading.continues = [*figures, replace(figures[-1], code="-")], False
    was_numbered = None
    for segment in _segments(figures, notation) if figures else ():
        reader = EntryReader(
            _in_levels(segment.figures, notation), notation is not Notation.HLV, notation is Notation.RUN
        )
        reader.read()
        if says_only:
            run_doubts.check_apart(reader.entries)
        if was_numbered is False and reader.by_number and not segment.is_new and notation is Notation.RUN:
            raise NotUnderstood  # volumes, then whole numbers
        reading.by_number |= was_numbered is None and reader.by_number
        was_numbered = reader.by_number if reader.entries else was_numbered
        reading.assumed += reader.assumed
        _add(reading, reader.entries, segment.is_new, notation)
    if notation is Notation.RUN and any(is_wild(runs) or not in_step(runs) for runs in reading.sequences):
        raise NotUnderstood
    return reading


def _add(reading: Reading, entries: list[Entry], is_new: bool, notation: Notation) -> None:
    if notation is Notation.RUN:
        run_doubts.check_entries(entries)
    for index, part in enumerate(_at_restarts(entries) if notation is Notation.RUN else [entries]):
        runs = [run for entry in part for run in entry.runs()]
        may_join = notation is Notation.RUN and reading.sequences and not (is_new or index)
        if may_join and _goes_on(reading.sequences[-1], runs):
            runs += reading.sequences.pop()
        reading.sequences.append(sorted(runs, key=lambda run: run.first))


def _at_restarts(entries: list[Entry]) -> list[list[Entry]]:
    """A lower volume in a later year is of a new numbering, though only a comma divides them."""
    parts = [entries[:1]]
    for before, entry in pairwise(entries):
        is_lower = entry.start.volumes.first < before.last.volumes.last
        is_later = (
            entry.start.years and before.last.years and entry.start.years.first > before.last.years.last
        )
        parts += [[]] if is_lower and is_later else []
        parts[-1].append(entry)
    return parts


def _goes_on(before: list[Run], after: list[Run]) -> bool:
    if not before or not after:
        return not after
    same_kind = is_year(before[-1].first_volume) == is_year(after[0].first_volume)
    return same_kind and before[-1].last is not None and before[-1].last < after[0].first


def _cleared(figures: list[Figure]) -> list[Figure]:
    """Without idle words and estimated years, and with "since" and "onwards" as the dash of an open run."""
    kept: list[Figure] = []
    for figure in _without_estimates(figures):
        if figure.kind is Kind.ONWARD:
            is_open = "-" in shape_of([each for each in kept[-2:] if each.code != ","][-1:])
            kept += [] if is_open else [replace(figure, code="-")]
        elif figure.code == ")" and shape_of(kept[-1:]) == "(" and figure.start > kept[-1].end + 1:
            kept.pop()  # they held only idle words
        elif figure.text == "号" and shape_of(kept[-1:]) in ("T", "S"):
            continue
        elif figure.code in "t!g" and figure.kind not in _IDLE:
            raise NotUnderstood(figure.text)
        elif figure.code != "!":
            kept.append(figure)
    while _ends_idly(shape_of(kept)):
        kept.pop()
    since = next((figure for figure in figures if figure.kind is Kind.FROM), None)
    if since and "-" not in shape_of([figure for figure in kept if figure.start > since.start]):
        kept.append(replace(since, code="-"))
    return kept[1:] if shape_of(kept[:1]) == ":" else kept


def _ends_idly(shape: str) -> bool:
    has_spare_bracket = shape.endswith("))") and shape.count("(") < shape.count(")")
    return shape.endswith((".", ",", "|")) or has_spare_bracket


def _without_estimates(figures: list[Figure]) -> list[Figure]:
    """(about 1963) and (1963?) state no year."""
    marked = "".join("~" if each.kind is Kind.ABOUT or each.text == "?" else each.code for each in figures)
    dropped = {
        index
        for match in re.finditer(r"\((?:~[yY](?:/[yYn])?|[yY](?:/[yYn])?~)\)", marked)
        for index in range(*match.span())
    }
    return [figure for index, figure in enumerate(figures) if index not in dropped]


def _segments(figures: list[Figure], notation: Notation) -> list[_Segment]:
    segments, series, depth = [_Segment([])], None, 0
    for figure in figures:
        current = segments[-1]
        depth += (figure.code == "(") - (figure.code == ")")
        if figure.code == ";" and not depth:
            segments.append(_Segment([]))
        elif figure.code == "R" and not depth:
            is_same = figure.value == series
            if shape_of(current.figures[-1:]) == "-" and not is_same and len(current.figures) > 1:
                raise NotUnderstood(figure.text)
            if current.figures and not is_same:
                segments.append(_Segment([]))
            segments[-1].is_new |= not (is_same and (current.figures or figure.value))
            series = figure.value
        elif figure.code not in ",:" or not _awaits_entry(current, has_series=series is not None):
            current.figures.append(figure)
    return _with_dates_apart(segments) if notation is Notation.RUN else segments


def _awaits_entry(segment: _Segment, has_series: bool) -> bool:
    """The commas in "n.s., v.1 - n.s., v.9" divide nothing."""
    return not segment.figures or (has_series and segment.figures[-1].code == "-")


def _with_dates_apart(segments: list[_Segment]) -> list[_Segment]:
    """In v.1-5; 1873-1877 the years are those of the volumes. In 2-5;1985-1991 they are a numbering."""
    joined = segments[:1]
    for segment in segments[1:]:
        before, after = joined[-1].figures, segment.figures
        years_first = len(segments) == 2 and _may_date(before, after)
        if segment.is_new or not (years_first or _may_date(after, before)):
            joined.append(segment)
            continue
        run, dates = (after, before) if years_first else (before, after)
        is_captioned = not years_first and re.search("[VBANG]", shape_of(run))
        if is_captioned or _are_as_many(dates, run):
            joined[-1].figures = [*run, replace(run[-1], code=","), *dates]
        elif after[0].start > before[-1].end + 1:
            raise NotUnderstood
        else:
            joined.append(segment)
    return joined


def _may_date(dates: list[Figure], run: list[Figure]) -> bool:
    shape = shape_of(dates)
    is_undated = run and not re.search("[dyY]", shape_of(run))
    return bool(is_undated and _ONLY_DATES.fullmatch(shape)) and DATE not in shape[1:]


def _are_as_many(dates: list[Figure], run: list[Figure]) -> bool:
    years = [each.value for each in dates if each.code in "yY"]
    volumes = [each.value for each in run if each.code in "nVBA"] or [0]
    return not years or max(years) - min(years) == max(volumes) - min(volumes)


def _in_levels(figures: list[Figure], notation: Notation) -> list[Figure]:
    """With each year either a date or a volume, and without a second numbering that runs beside the first."""
    figures = without_parallel(figures)
    if notation is Notation.HLV:
        return figures
    run_doubts.check_figures(figures)
    if counts_by_year(figures):
        return with_years_as_volumes(figures)
    if notation is Notation.LIST and re.search(r"(?:^|,)n,y", shape_of(figures)):
        raise NotUnderstood  # 4, 1957 may be two gaps
    check_months_first(figures)
    run_doubts.check_bare_dates(figures)
    dated = with_bare_dates(figures)
    is_enclosed = re.fullmatch(r"d\([^()]*\)", shape_of(dated))  # 1991-2000 (v.2-9)
    return [dated[0], *dated[2:-1]] if is_enclosed else dated
