"""Wordings of a statement that libraries use in more than one sense. They are left to a person."""

import re
from itertools import pairwise

from shoka.data.rules.reading.figures import Figure, shape_of
from shoka.data.rules.reading.run_ends import Entry
from shoka.data.rules.reading.vocabulary import ERA_STARTS, Kind
from shoka.data.rules.reading.words import NotUnderstood
from shoka.data.rules.values.dates import is_year

_BRACKETED_ENTRY = re.compile(
    r"(?:^|[-,;]) ?(\[[0-9]{1,3}(?:[-,] ?[0-9]{1,3})*\]|\[[^][()]{0,8}[0-9][^][()]{0,8}\([^][]{4,30}\)\](?= ?[,;]|$))"
)
_ERA_OR_CAPTION = re.compile(r"([HT])\.?[0-9]{1,2} ?-(?! ?R)(?!.*[0-9]{4})", re.IGNORECASE)
_NUMBERS = "nyVBANG"
_MOST_IN_A_VOLUME = 12
_SLIP = 5  # years
_SOON = 40  # years


def check_brackets(text: str) -> None:
    """In 1-3,[4],5 the volume is incomplete, or else its number was supplied."""
    if match := _BRACKETED_ENTRY.search(text):
        raise NotUnderstood(match[1])


def check_initials(text: str) -> None:
    """With no year beside them, H2-H15 may be years of Heisei or Hefte, and T1-T15 of Taisho or tomes."""
    if match := _ERA_OR_CAPTION.match(text):
        raise NotUnderstood(match[1])


def check_figures(figures: list[Figure]) -> None:
    """5.3 may be a volume and its number, or a year and its month. 10冊 may count the pieces."""
    shape = shape_of(figures)
    for match in re.finditer(r"[nVA]\.n", shape):
        _first, stop, second = figures[match.start() : match.end()]
        if stop.end == second.start and not re.search("[yY][^,;]*$", shape[: match.start()]):
            raise NotUnderstood
    counted = [index for index, figure in enumerate(figures) if figure.text.endswith("冊")]
    if (
        len(counted) == 1
        and figures[counted[0]].code == "G"
        and not re.fullmatch("[n,-]*", shape[: counted[0]])
    ):
        raise NotUnderstood(figures[counted[0]].text)


def check_no_days(figures: list[Figure]) -> None:
    """Where years are the volumes, 2020.1.6 and 2020/1/6 are a day, which no run has. 1990/91/92 is three years."""
    for match in re.finditer(r"[yY]([./])n\1n", shape_of(figures)):
        year, _mark, second, _again, third = figures[match.start() : match.end()]
        if match[1] == "." or [each.value % 100 for each in (second, third)] != [
            (year.value + step) % 100 for step in (1, 2)
        ]:
            raise NotUnderstood("".join(each.text for each in figures[match.start() : match.end()]))


def check_bare_dates(figures: list[Figure]) -> None:
    """Where years stand apart from the volumes, the 64 of 1961-64, 1966 and the 56 of 1950-54, 56 may be either."""
    shape = shape_of(figures)
    for match in re.finditer("(?<=[nVB]),?(y)(?:-n)?,(n)(?:-n)?$|(?<=[nVB]),?(y)-(n),y", shape):
        year, short = (figures[match.start(group)] for group in (1, 2, 3, 4) if match[group])
        if (
            len(short.digits) == 2
            and 0 < (short.value - year.value) % 100 <= _SOON
            and not _is_in_step(figures[match.start() - 1 :], match[4] is not None)
        ):
            raise NotUnderstood


def _is_in_step(figures: list[Figure], has_last_year: bool) -> bool:
    """v.1, 1901-10, 1910."""
    values = [figure.value for figure in figures if figure.code in _NUMBERS]
    return has_last_year and values[2] - values[0] == values[3] - values[1]


def check_note(note: list[Figure], held: list[Figure], is_of_numbers: bool) -> None:
    """A gap must be in the run's own terms. In one, 2005/11 and 2005-11 may be a month."""
    shape = shape_of(note)
    if (is_of_numbers and re.search("[VBA]|n[NG]", shape)) or (is_fiscal(note) and not is_fiscal(held)):
        raise NotUnderstood
    for match in re.finditer("(?:^|,)(y)[-/](n)(?=,|$)", shape):
        year, short = note[match.start(1)], note[match.start(2)]
        if 1 <= short.value <= 12 and (year.value + 1) % 100 != short.value:
            raise NotUnderstood


def is_fiscal(figures: list[Figure]) -> bool:
    return any(figure.kind is Kind.FISCAL_YEAR for figure in figures)


def check_entries(entries: list[Entry]) -> None:
    _check_one_kind(entries)
    for entry in entries:
        _check_short_years(entry)
    for before, entry in pairwise(entries):
        is_undated = not (before.last.years and entry.start.years)
        if is_undated and entry.start.volumes.first < before.start.volumes.first:
            raise NotUnderstood  # 5,3-9,2 is from volume 5 number 3, and 10-15, 1-5 may be two series


def check_apart(entries: list[Entry]) -> None:
    """In "v.1-10, v.5 no.1-3 only" the second entry takes away from the first."""
    for before, entry in pairwise(entries):
        if before.end and entry.start.volumes.first <= before.last.volumes.last:
            raise NotUnderstood


def _check_short_years(entry: Entry) -> None:
    """In 1(65)-10(74) the brackets keep step with the volumes, so they are likelier years than issues."""
    first, last = entry.start.numbers, entry.last.numbers
    if entry.start.years and last and last.first == last.last and not (first or entry.last.years):
        last_year = entry.start.years.first + entry.volume_count - 1
        short = (last_year % 100, *(last_year - start for start in ERA_STARTS[:5]))
        if last.first in short or (
            last.first > _MOST_IN_A_VOLUME and any(abs(last.first - each) <= _SLIP for each in short)
        ):  # 1(1995)-10(04), 1(S45)-10(54)
            raise NotUnderstood
    if not (entry.end and first and last) or entry.start.years:
        return
    may_be_years = first.first == first.last > 12 and last.first == last.last < 100
    if may_be_years and abs(last.first - first.first + 1 - entry.volume_count) <= 1:
        raise NotUnderstood


def _check_one_kind(entries: list[Entry]) -> None:
    """Where years are the volumes, a low number is none."""
    ends = [end for entry in entries for end in (entry.start, entry.last)]
    by_year = any(end.years is not None and end.years.first == end.volumes.first for end in ends)
    if by_year and not all(is_year(end.volumes.first) for end in ends):
        raise NotUnderstood
