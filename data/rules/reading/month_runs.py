"""Runs that name their issues by months, which serve as numbers only where the two are the same."""

from collections.abc import Iterable

from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.serials.issue import MONTH, Issue
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import _


def months_fit(reading: Reading, pattern: Pattern | None, known: Iterable[Issue | None]) -> bool:
    """A quarterly's April is not its no.4, nor is that of a monthly whose year begins in April."""
    if not reading.by_months or pattern is None or MONTH in pattern.captions:
        return True
    if not (pattern.levels or pattern.per_year):
        return True
    dated = (each for each in known if each and each.cover and each.order[1:] and each.cover.first.part)
    in_step = all(each.cover and each.order[1] == each.cover.first.part for each in dated)
    return pattern.issues_a_year == 12 and pattern.changes in ((), ((1, 0),)) and in_step


def check_months_fit(reading: Reading, pattern: Pattern | None, known: Iterable[Issue | None]) -> None:
    if not months_fit(reading, pattern, known):
        raise BadInput(
            _("This serial's issues are numbered, and a month does not say which. Write them as 1992(2)."),
            _("If it has only dates, give its next issue as one: Apr 2026."),
        )
