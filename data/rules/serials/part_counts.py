"""Counting through numbers that come in parts. A cover may say that its number has more than usual, or fewer."""

from collections.abc import Sequence
from dataclasses import replace

from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.serials.patterns.prediction import following, preceding
from shoka.data.rules.values.spans import Span


def has_parts(pattern: Pattern) -> bool:
    return len(pattern.levels) == 3 and not pattern.levels[2].is_date


class PartCounts:
    """Each method takes a pattern that `has_parts`."""

    def __init__(self, known: Sequence[Issue]) -> None:
        """`known` is in order."""
        parts = [each for each in known if each.is_subdivision]
        self._stated = {each.order[:2]: each.parts for each in parts if each.parts}
        self._highest = {each.order[:2]: each.end_order[2] for each in parts}

    def of(self, pattern: Pattern, number: tuple[int, ...]) -> int:
        """As a cover says, or else the pattern, unless a higher one is known."""
        return self._stated.get(number) or max(pattern.levels[2].units or 1, self._highest.get(number, 0))

    def following(self, pattern: Pattern, issue: Issue) -> Issue | None:
        usual, number = pattern.levels[2].units, issue.order[:2]
        if not issue.is_subdivision:
            return (
                following(pattern, issue)
                if usual
                else _first_part(pattern, following(*_whole(pattern, issue)))
            )
        rank, count = issue.end_order[2], self.of(pattern, number)
        if (usual or 0) <= rank < count:
            return _as_part(replace(issue, letter=""), rank + 1)
        if not usual:
            return _first_part(pattern, following(*_whole(pattern, issue)))
        is_unusual_end = rank != usual and (issue.ends_volume or rank >= count)
        return following(pattern, _as_last_part(pattern, issue, usual) if is_unusual_end else issue)

    def preceding(self, pattern: Pattern, issue: Issue) -> Issue | None:
        usual = pattern.levels[2].units
        if issue.order[2:] > (usual or 1,):
            return _as_part(issue, issue.order[2] - 1)
        before = (
            preceding(pattern, issue) if usual else _first_part(pattern, preceding(*_whole(pattern, issue)))
        )
        if before is None or before.order[:2] == issue.order[:2]:
            return before
        return _as_part(before, self.of(pattern, before.order[:2]))


def _as_part(issue: Issue, rank: int) -> Issue:
    return replace(issue, numbers=(*issue.numbers[:2], Span.of(rank)))


def _as_last_part(pattern: Pattern, part: Issue, usual: int) -> Issue:
    """With the date that one would have had, so that the next number keeps its own."""
    last = replace(part, ends_volume=False)
    for _missing in range(part.end_order[2], usual):
        last = following(pattern, last) or last
    return _as_part(replace(part, cover=last.cover, parts=0), usual)


def _whole(pattern: Pattern, issue: Issue) -> tuple[Pattern, Issue]:
    return pattern.without_parts, replace(
        issue, numbers=issue.numbers[:2], captions=issue.captions[:2], parts=0
    )


def _first_part(pattern: Pattern, number: Issue | None) -> Issue | None:
    """Where numbers have no usual count of parts, only the first of each is foreseen."""
    return number and replace(_as_part(number, 1), captions=pattern.captions)
