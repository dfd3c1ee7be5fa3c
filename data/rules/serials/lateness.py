"""When an issue is expected, and when it is late."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import median_high

from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.old_run import Arrival

_REMEMBERED = 12
_FEWEST = 2


def due_date(issue: Issue) -> date:
    """An issue is due on its cover date; one that names only a year, by the end of that year."""
    assert issue.cover is not None
    return issue.cover.first.start if issue.cover.first.part else issue.cover.first.end


def usual_delay(arrivals: Sequence[Arrival], until_known: int = 0) -> int:
    """The median days from cover to arrival of the last issues that came in their turn."""
    delays, newest = [], date.min
    for arrival in sorted(arrivals[-4 * _REMEMBERED :], key=lambda each: each.day):
        if arrival.issue.cover and due_date(arrival.issue) > newest:
            newest = due_date(arrival.issue)
            delays.append((arrival.day, (arrival.day - newest).days))
    # Of a backlog checked in on one day, only the newest issue says anything about the post.
    by_day = list(dict(delays).values())[-_REMEMBERED:]
    return median_high(by_day) if len(by_day) >= _FEWEST else until_known


@dataclass(frozen=True)
class Punctuality:
    delay: int = 0
    grace: int = 0
    claim_after: int | None = None  # days from the cover date, in place of the other two

    def expected_on(self, issue: Issue) -> date:
        return due_date(issue) + timedelta(days=self.delay if self.claim_after is None else 0)

    def last_day_in_time(self, issue: Issue) -> date:
        return self.expected_on(issue) + timedelta(
            days=self.grace if self.claim_after is None else self.claim_after
        )

    def is_late(self, issue: Issue, today: date) -> bool:
        return issue.cover is not None and today > self.last_day_in_time(issue)
