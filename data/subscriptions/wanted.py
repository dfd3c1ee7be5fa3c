"""Which of a holding's issues should have come and have not."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import islice, takewhile
from typing import Any

from shoka.data.rules.serials import places, slots
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.lateness import due_date
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Span
from shoka.data.serials.card import Card
from shoka.data.serials.model import Claim, claim_from, issue_key
from shoka.data.serials.sequence import Sequence
from shoka.data.serials.summaries import Summary
from shoka.data.store.store import Row

SILENCE = -1  # the place of a claim that names no issue
MOST_CLAIMS = 3
_MOST_LATE = 2000
_CLOSING_REPLIES = ("out-of-print", "given-up")


@dataclass(frozen=True)
class Wanted:
    card: Card
    sequence: Sequence
    issue: Issue | None
    reason: str
    claim: Claim

    @property
    def key(self) -> tuple[int, int, int, int]:
        return (
            self.card.holding.id,
            self.sequence.id,
            *(issue_key(self.issue) if self.issue else (SILENCE, 0)),
        )

    @property
    def label(self) -> str:
        if self.issue:
            return issue_label(self.issue)
        return (
            _("any after {issue}", issue=issue_label(self.card.latest))
            if self.card.latest
            else _("any issue")
        )


@dataclass(frozen=True)
class ListedIssue:
    """A wanted issue as lists show it, without its card."""

    key: tuple[int, ...]
    title: str
    issn: str
    location: str
    source: str  # the vendor, or else the publisher
    label: str
    number: str  # the label without its date
    reason: str
    claim: Claim
    state: str


def _claim_of(sequence: Sequence, issue: Issue) -> Claim:
    """One that was made before format 4 stands for its whole place."""
    return sequence.claims.get(issue_key(issue)) or sequence.claims.get((issue.places.first, 0), Claim())


def summarise_wanted(card: Card, silence_days: int) -> Summary:
    is_subscribed = card.holding.next_issue or card.holding.status == "current" or card.receipts
    wanted = list(wanted_of(card, silence_days)) if is_subscribed else []
    value = [
        [
            each.key,
            each.label,
            issue_label(each.issue, dated=False) if each.issue else _("any issue"),
            each.reason,
            vars(each.claim),
        ]
        for each in wanted
    ]
    is_open = any(each.claim.reply not in _CLOSING_REPLIES for each in wanted)
    return Summary(value, date.min if is_open else None, list(_turning_days(card, silence_days)))


def _turning_days(card: Card, silence_days: int) -> Iterator[date]:
    """The days on which issues become late, up to the first that is still to come, and on which a silence does."""
    for issue in islice(takewhile(lambda issue: issue.cover, card.current.own.to_come()), _MOST_LATE + 1):
        yield (day := card.punctuality.last_day_in_time(issue) + timedelta(days=1))
        if day > card.today:
            break
    if silence := _silence(card, silence_days):
        yield silence[1]


def listed_issues(holding: Row, summary: Any, today: date, gap_days: int) -> Iterator[ListedIssue]:
    about = (
        holding["title"],
        holding["any_issn"],
        holding["code"],
        holding["vendor"] or holding["publisher"],
    )
    for key, label, number, reason, stored in summary:
        claim = claim_from(stored)
        yield ListedIssue(tuple(key), *about, label, number, reason, claim, _state_of(claim, today, gap_days))


def _state_of(claim: Claim, today: date, gap_days: int) -> str:
    """One of late, claimed, again (due for another claim), unanswered, delayed and closed."""
    if claim.reply in _CLOSING_REPLIES:
        return "closed"
    if claim.delayed_until:
        return "delayed" if today <= claim.delayed_until else "again"
    if claim.last_on is None:
        return "late"
    if today < claim.last_on + timedelta(days=gap_days):
        return "claimed"
    return "again" if claim.times < MOST_CLAIMS else "unanswered"


def wanted_of(card: Card, silence_days: int) -> Iterator[Wanted]:
    for sequence in card.sequences:
        for issue in _skipped(sequence):
            yield Wanted(
                card,
                sequence,
                replace(issue, part=0, parts=0),
                _("only part of it has come") if issue.part else _("a later issue has come"),
                _claim_of(sequence, issue),
            )
    current = card.current
    for issue in late_issues(card):
        reason = _("expected on {day}", day=card.punctuality.expected_on(issue))
        yield Wanted(card, current, issue, reason, _claim_of(current, issue))
    if (silence := _silence(card, silence_days)) and silence[1] <= card.today:
        since = silence[0]
        claim = current.claims.get((SILENCE, 0), Claim())
        stale = claim.last_on is not None and claim.last_on < since
        yield Wanted(
            card, current, None, _("nothing since {day}", day=since), Claim(claim.id) if stale else claim
        )


def _skipped(sequence: Sequence) -> Iterator[Issue]:
    """A claim is the subscription's, wherever the gap now stands. What came and was lost is never claimed."""
    own = sequence.own
    gaps = own.skipped(sequence.claimed)
    for volume in places.volumes_touched(slots.places_touched(gaps)).numbers():
        issues = own.numbering.issues_of(volume)
        skipped = [each for each in issues if each.slots & gaps]
        if not (skipped or any(each.is_subdivision for each in issues)):
            skipped = [Issue((Span.of(volume),), own.latest.captions[:1] if own.latest else ("v.",))]
        yield from map(sequence.stock.years.settled, skipped)


def late_issues(card: Card) -> Iterator[Issue]:
    own = card.current.own
    # One that has been claimed stays late, though a slow arrival since may have moved the expected dates.
    claimed = max((key for key, claim in card.current.claims.items() if claim.times), default=(SILENCE, 0))
    late = takewhile(
        lambda issue: (
            issue.cover and (card.punctuality.is_late(issue, card.today) or issue_key(issue) <= claimed)
        ),
        own.to_come(),
    )
    if not (own.arrivals or own.next_issue):  # what old records stop short of was not seen to be missing
        late = takewhile(bool, (issue for issue in late if due_date(issue) >= card.holding.taken_on))
    return (issue for issue, _rank in zip(late, range(_MOST_LATE), strict=False))


def given_up_at_end(card: Card) -> list[Issue]:
    """Issues after the last that came, whose claims were closed without them."""
    closed = {key for key, claim in card.current.claims.items() if claim.reply in _CLOSING_REPLIES}
    return [issue for issue in (late_issues(card) if closed else ()) if issue_key(issue) in closed]


def _silence(card: Card, silence_days: int) -> tuple[date, date] | None:
    """For a title whose next issue has no date: the last arrival, and the day when it is longer ago than usual."""
    if not card.is_receiving or (card.expected and card.expected.cover):
        return None
    days = sorted({piece.received_on for piece in card.receipts}) or [card.holding.taken_on]
    longest = max(
        ((later - earlier).days for earlier, later in zip(days[-6:], days[-6:][1:], strict=False)), default=0
    )
    allowed = card.holding.claim_after_days or max(silence_days, longest * 3 // 2)
    return days[-1], days[-1] + timedelta(days=allowed + 1)
