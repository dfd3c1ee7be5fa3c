"""Runs taken over from old records: 25(1965)-35(1975) lacking 27, 31(4-5), or the same as HLV and HLYR.

Anything doubtful is refused, so that a person settles it.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from shoka.data.rules.reading.combining import way_of_counting
from shoka.data.rules.reading.figures import Figure, read_figures, shape_of
from shoka.data.rules.reading.gaps import add_gaps, as_incomplete, lies_within, partings
from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.reading.run_doubts import (
    check_brackets,
    check_initials,
    check_no_days,
    check_note,
    is_fiscal,
)
from shoka.data.rules.reading.run_levels import counts_by_year, has_split_years, with_split_years
from shoka.data.rules.reading.run_sequences import Notation, read_sequences
from shoka.data.rules.reading.vocabulary import Kind
from shoka.data.rules.reading.words import read_words
from shoka.data.rules.serials import places
from shoka.data.rules.serials.runs import HELD, LACKING, UNBOUND, Run
from shoka.data.rules.values.choices import YES_NO
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Spans
from shoka.data.rules.values.text import narrow

_LONGEST = 20_000
_ALSO_EVERYDAY = ("ohne", "never")
_IN_PART = 2  # the value of words such as "incomplete"
_ONLY_BRACKETED_YEARS = re.compile(r"\([0-9]{4}\)(?: ?[-,;] ?\([0-9]{4}\))*(?: ?-)?")
_YEAR_OF_PRINTING = re.compile(r"([0-9]\.[0-9]{4}(?:/[0-9]{2,4})?)\([12][0-9]{3}\)")
_EITHER = 3  # and of "lacune"
_IDLE = re.compile(r"^copy [0-9]+:|\((?:yr|year)\.?\)|\.{3,}|//", re.IGNORECASE)


@contextmanager
def _refusing(text: str) -> Iterator[None]:
    try:
        yield
    except ValueError as problem:
        reasons = [_("'{text}' cannot be read as holdings.", text=text)]
        if (word := getattr(problem, "word", "")) and word != narrow(text):
            reasons.append(_("'{word}' was not understood.", word=word))
        raise BadInput(*reasons) from None


def _figures(text: str, splits_years: bool = False) -> list[Figure]:
    if len(text) > _LONGEST:
        raise BadInput(_("The holdings statement is longer than {most} characters.", most=_LONGEST))
    check_brackets(narrow(text))
    check_initials(narrow(text))
    figures = read_figures(_plain(narrow(text)), has_themes=False)
    if counts_by_year(figures):
        check_no_days(figures)
    is_split = counts_by_year(figures) and (splits_years or has_split_years(figures))
    return with_split_years(figures) if is_split else figures


def _plain(text: str) -> str:
    """The French union list brackets years that stand alone. The German adds when a volume came out."""
    if _ONLY_BRACKETED_YEARS.fullmatch(text):
        return re.sub("[()]", "", text)
    return _IDLE.sub(" ", _YEAR_OF_PRINTING.sub(r"\1", text))


def _read(text: str, notation: Notation) -> Reading:
    with _refusing(text):
        return read_sequences(_figures(text), notation)


def read_statement(text: str, lacks: str = "", splits_years: bool = False) -> Reading:
    """A local statement, where four digits in brackets are a year. It may say what it lacks itself.

    `splits_years` says that the serial has issues such as 2014/15.
    """
    with _refusing(text):
        figures = _figures(text, splits_years)
        reading = _with_own_gaps(figures, text)
        reading.is_fiscal, reading.by_months = is_fiscal(figures), _has_months(figures, figures)
        reading.names_issues = re.search(r"[NG]|[nV][(:]n\)?\(", shape_of(figures)) is not None
    if lacks:
        with _refusing(lacks):
            gaps = _figures(lacks, splits_years or has_split_years(figures))
            note = [figure for figure in gaps if figure.kind is not Kind.LACKS]
            _add_note(reading, note, lacks, held=figures, marked=gaps)
            reading.by_months |= _has_months(gaps, figures)
    return reading


def _has_months(figures: list[Figure], held: list[Figure]) -> bool:
    shape = shape_of(figures)
    return (
        counts_by_year(held)
        and not re.search("[NG]", shape)
        and re.search(r"[MT]|[yY]\.n", shape) is not None
    )


def speaks_of_gaps(text: str) -> bool:
    """Whether a note has a word for lacking, incomplete or never published."""
    words = read_words(narrow(text)[:_LONGEST])
    return any(word.kind in (Kind.LACKS, Kind.NEVER) and word.text not in _ALSO_EVERYDAY for word in words)


def names_a_series(text: str) -> bool:
    with _refusing(text):
        return "R" in shape_of(_figures(text))


def _add_note(
    reading: Reading, note: list[Figure], text: str, held: list[Figure], marked: list[Figure]
) -> None:
    """`marked` has the words that say whether the note is of what is lacking, or of what is incomplete."""
    check_note(note, held, is_of_numbers=reading.by_number and len(reading.sequences) == 1)
    gaps = read_sequences(note, Notation.LIST)
    senses = {figure.value for figure in marked if figure.kind is Kind.LACKS}
    if _EITHER in senses:
        _check_names_issues(gaps, text)
    add_gaps(reading, as_incomplete(gaps) if senses == {_IN_PART} else gaps, text)
    if len(senses) > 1 or (senses and not gaps.sequences):
        raise ValueError(text)


def _check_names_issues(gaps: Reading, text: str) -> None:
    """A volume or a year that is listed under "lacune" may be lacking, or only have gaps."""
    listed = Spans((run.first, run.last or run.first) for runs in gaps.sequences for run in runs)
    if places.volumes_filled(listed) and not gaps.by_number:
        raise ValueError(text)


def _with_own_gaps(figures: list[Figure], text: str) -> Reading:
    problem: Exception = ValueError(text)
    for held, notes in partings(figures):
        try:
            reading = read_sequences(held, Notation.RUN)
            for note in notes:
                _add_note(reading, note, text, held, figures)
        except (ValueError, BadInput) as error:
            problem = error
            continue
        if not notes or lies_within(reading):
            return reading
    raise problem


def read_lacks(text: str, holding: Reading) -> list[Run]:
    """A statement that only says what is lacking, from a holding with one numbering."""
    with _refusing(text):
        figures = _figures(text)
        ends = [each for each in figures if each.kind is not Kind.MARK]
        if not ends or Kind.LACKS not in (ends[0].kind, ends[-1].kind) or len(holding.sequences) != 1:
            raise ValueError(text)
        is_in_part = any(each.kind is Kind.LACKS and each.value == _IN_PART for each in figures)
        listed = [
            replace(each, code=",") if each.code == ";" else each
            for each in figures
            if each.kind is not Kind.LACKS
        ]
        reading = read_sequences(listed, Notation.LIST)
        if (
            reading.is_open
            or len(reading.sequences) != 1
            or way_of_counting(reading) != way_of_counting(holding)
        ):
            raise ValueError(text)
        if any(each.kind is Kind.LACKS and each.value == _EITHER for each in figures):
            _check_names_issues(reading, text)
        if is_in_part:
            return as_incomplete(reading).sequences[0]
    return [
        replace(run, kind=LACKING, first_year=run.last_year and run.first_year)
        for run in reading.sequences[0]
    ]


def read_hlv(hlv: str, hlyr: str = "") -> Reading:
    if narrow(hlv) == "*":
        return Reading(on_order=True)
    reading = _read(hlv, Notation.HLV)
    add_years(reading, hlyr)
    return reading


def add_years(reading: Reading, hlyr: str) -> str:
    """Date the ends that have no year. Returns those years of the run's own that differ from these."""
    periods = [period for period in narrow(hlyr).rstrip("+ ").split(";") if period.strip()]
    if len(periods) not in (0, 1, len(reading.sequences)) or (periods and not reading.sequences):
        raise BadInput(_("HLYR '{text}' does not have the same sequences as HLV.", text=hlyr))
    differing = []
    for index, period in enumerate(periods):
        first, last = _ends_of_period(period, hlyr)
        starts, ends = reading.sequences[index], reading.sequences[index if len(periods) > 1 else -1]
        differing += _date_end(starts, "first_year", first) + _date_end(ends, "last_year", last)
    return "-".join(map(str, differing))


def _ends_of_period(period: str, hlyr: str) -> tuple[int, int | None]:
    """1965-1975, or as a local list has it: 昭和40-50年, 1965-70, 1972-75."""
    with suppress(BadInput):
        runs = [run for runs in read_statement(period).sequences for run in runs]
        if runs and runs[0].first_year and all(run.first_volume == run.first_year for run in runs):
            return runs[0].first_year, runs[-1].last_year
    raise BadInput(_("HLYR '{text}' is not of the form 1965-1975.", text=hlyr))


def _date_end(runs: list[Run], end: str, year: int | None) -> list[int]:
    held = [index for index, run in enumerate(runs) if run.kind != LACKING]
    if not (held and year):
        return []
    is_first = end == "first_year"
    index = held[0] if is_first else max(held, key=lambda each: runs[each].last or places.EVERYWHERE.last)
    run = runs[index]
    if own := getattr(run, end):
        return [own] if own != year else []
    if is_first or run.last is not None:
        runs[index] = replace(run, first_year=year) if is_first else replace(run, last_year=year)
    return []


def mark_unbound(reading: Reading, text: str) -> Reading:
    """Add which part of the runs is still in loose issues: some volumes, or "all"."""
    if not reading.sequences:
        raise BadInput(_("What is unbound can be given only with the run that it is part of."))
    plain = narrow(text).lower()
    flag = YES_NO.find("yes" if plain in ("all", "全部", "すべて") else plain)
    if flag and not plain.isdigit():
        marks = [[Run(HELD, places.floor(0), None)] if flag == "yes" else []] * len(reading.sequences)
    else:
        marks = _read(text, Notation.LIST).sequences
    if len(marks) > len(reading.sequences):
        raise BadInput(_("'{text}' has more numbering sequences than the holdings.", text=text))
    for runs, marked in zip(reversed(reading.sequences), reversed(marks), strict=False):
        runs += [Run(UNBOUND, run.first, run.last) for run in marked]
    return reading
