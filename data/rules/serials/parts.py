"""Issues that share a place: the parts of one number, or the days of a month where a serial goes by dates alone."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import DAY, Cover, Issue
from shoka.data.rules.serials.numbering import Numbering
from shoka.data.rules.values.spans import Spans


def is_among(part: Issue, issues: Iterable[Issue]) -> bool:
    """One part of a double number is that part of both."""
    return any(
        each.order <= part.order <= each.end_order
        and each.part == part.part
        and (not each.is_subdivision or each.order[2:] <= part.order[2:] <= each.end_order[2:])
        for each in issues
    )


def overlap(one: Issue, other: Issue) -> bool:
    """Two parts of one place do not."""
    if one.is_fragment and other.is_fragment:
        return is_among(one, [other]) or is_among(other, [one])
    return bool(one.places & other.places)


def foreseen_with(part: Issue, numbering: Numbering) -> list[Issue]:
    """The parts that the pattern gives its place."""
    issues = (issue for issue in numbering.issues_of(part.volume) if issue.is_subdivision)
    first, last = (part.places.first, part.places.last) if part.places else (0, 0)
    return [
        issue
        for issue in issues
        if issue.places and first <= issue.places.last and issue.places.first <= last
    ]


def foreseen_in(where: Spans, numbering: Numbering) -> list[Issue]:
    """The parts that the pattern gives those places."""
    volumes = places.volumes_touched(where).numbers()
    issues = (issue for volume in volumes for issue in numbering.issues_of(volume))
    return [issue for issue in issues if issue.is_subdivision and issue.places.first in where]


def places_of(issues: Iterable[Issue]) -> Spans:
    return Spans.union(issue.places for issue in issues)


def slots_of(issues: Iterable[Issue]) -> Spans:
    return Spans.union(issue.slots for issue in issues)


def as_a_whole(issue: Issue) -> Issue:
    """The number that it is a part of, or the month that it is a day of."""
    cover = issue.cover
    if cover and DAY in issue.captions:
        cover = Cover(*(point._replace(day=0) for point in cover))
    return replace(
        issue, numbers=issue.numbers[:2], captions=issue.captions[:2], cover=cover, part=0, parts=0
    )


def complete(issues: Iterable[Issue], numbering: Numbering, excused: Sequence[Issue] = ()) -> Spans:
    """The places of those issues. One in parts counts once all its parts are among them, or are excused."""
    whole = []
    fragments: dict[Spans, list[Issue]] = defaultdict(list)
    for issue in issues:
        if issue.is_fragment:
            fragments[issue.places].append(issue)
        else:
            whole.append(issue.places)
    for part in (each for each in excused if each.places in fragments):
        fragments[part.places].append(part)
    return Spans.union(whole + [where for where, parts in fragments.items() if _are_all(parts, numbering)])


def _are_all(parts: list[Issue], numbering: Numbering) -> bool:
    if any(part.part for part in parts):
        needed = max(2, *(part.parts or part.part for part in parts))
        stated = max(part.parts for part in parts)
        return {part.part for part in parts} >= set(range(1, (stated or needed) + 1))
    return all(is_among(issue, parts) for issue in foreseen_with(parts[0], numbering))
