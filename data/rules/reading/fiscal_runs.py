"""Runs that are dated in fiscal years, of a serial that has several issues in each. Such a year begins in April."""

from dataclasses import replace

from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import MONTH, SEASON, YEAR
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.serials.runs import HELD, Run

APRIL, _MARCH = 4, 3
_FEWEST_PAST_NEW_YEAR = 4  # issues a year: with fewer, all may come out before January
_BEFORE_NEW_YEAR = 3 / 4  # of a fiscal year


def as_kept(run: Run, pattern: Pattern | None) -> Run:
    """In calendar years where the pattern gives them, and otherwise marked as fiscal."""
    dated = in_calendar_years(run, pattern)
    is_only_named = dated == run and not (run.first_month or run.last_month or run.first_until)
    return replace(run, is_fiscal=True) if is_only_named and run.dated_places else dated


def in_calendar_years(run: Run, pattern: Pattern | None) -> Run:
    """An annual's fiscal year is only its name, and stays."""
    if (
        pattern is None
        or (pattern.per_year or 0) <= 1
        or run.first_until
        or run.first_month
        or run.last_month
    ):
        return run
    if SEASON in pattern.captions:
        return run
    if not pattern.names_volumes:
        return _by_numbers(run, pattern)
    if pattern.captions[:2] == (YEAR, MONTH):
        return _by_months(run)
    size = pattern.levels[1].units if len(pattern.levels) > 1 else None
    if size not in (None, pattern.issues_a_year) or (pattern.issues_a_year or 0) < _FEWEST_PAST_NEW_YEAR:
        return run
    is_of_volumes = run.last and (places.number_at(run.first), places.number_at(run.last)) == (
        places.FROM_START,
        places.TO_END,
    )
    if run.kind == HELD and size == 12 and is_of_volumes and run.first_year and run.last_year:
        return _from_april(run)
    yearly = float(size or pattern.per_year or 1)
    if year := run.first_year:
        is_whole = places.number_at(run.first) == places.FROM_START
        run = replace(
            run,
            first_year=year + _is_after_new_year(run.first, yearly),
            first_until=year + 1 if is_whole else None,
        )
    if (year := run.last_year) and run.last:
        is_whole = places.number_at(run.last) == places.TO_END
        run = replace(
            run, last_year=year + _is_after_new_year(run.last, yearly), last_from=year if is_whole else None
        )
    return run


def _is_after_new_year(position: int, yearly: float) -> bool:
    return (places.number_at(position) - 1) / yearly >= _BEFORE_NEW_YEAR


def _by_months(run: Run) -> Run:
    if places.number_at(run.first) == places.FROM_START:
        run = replace(run, first=places.place(run.first_volume, APRIL))
    if run.last and places.number_at(run.last) == places.TO_END:
        year = places.volume_at(run.last) + 1
        run = replace(run, last=places.place(year, _MARCH), last_year=run.last_year and year)
    return run


def _by_numbers(run: Run, pattern: Pattern) -> Run:
    """Only where they fill their years is the last number known to be the last of its own."""
    if not (run.last and run.first_year and run.last_year):
        return run
    count, yearly = places.volume_at(run.last) - run.first_volume + 1, pattern.issues_a_year or 0
    if yearly < _FEWEST_PAST_NEW_YEAR or count != yearly * (run.last_year - run.first_year + 1):
        return run
    return _from_april(run)


def _from_april(run: Run) -> Run:
    return replace(run, first_month=APRIL, last_year=(run.last_year or 0) + 1, last_month=_MARCH)
