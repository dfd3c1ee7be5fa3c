"""A holding's share of one sequence: what its old run, its old volumes and its subscription give it.

A share is history, and no move changes it. A move, a loss or a binding changes only the `Placement` of a stretch
of it. Every place has exactly one placement, so none of them can make or destroy an issue.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import chain, takewhile
from typing import NamedTuple

from shoka.data.rules.serials import places
from shoka.data.rules.serials.coverage import only_real
from shoka.data.rules.serials.first_guess import guess_from_runs
from shoka.data.rules.serials.issue import YEAR, Issue
from shoka.data.rules.serials.numbering import Numbering, Stretch
from shoka.data.rules.serials.parts import complete, foreseen_with, is_among
from shoka.data.rules.serials.runs import DATED, HELD, LACKING, UNBOUND, VAGUE, Run
from shoka.data.rules.values.spans import Spans

_A_YEAR = timedelta(days=365)


class Arrival(NamedTuple):
    issue: Issue
    day: date
    turn: int = 0  # its order within the day. Those that were entered afterwards have none


class Placement(NamedTuple):
    """Where a stretch of a share is: the copies that its old run has there, and its gaps."""

    holding_id: int
    volume_id: int | None = None  # the bound volume that it has become
    left_out: bool = False  # that volume was bound without it
    removal_id: int | None = None  # by which the old run's copy went
    ended_by: int | None = None  # the discard since which it is not wanted

    @property
    def is_free(self) -> bool:
        return not (self.volume_id or self.removal_id)


def numbering_of(stretches: Sequence[Stretch], known: list[Issue], runs: Sequence[Run]) -> Numbering:
    numbering = Numbering(stretches, known)
    guess = None if any(issue.cover for issue in numbering.known) else guess_from_runs(numbering, runs)
    return Numbering(stretches, known, guess) if guess else numbering


@dataclass(frozen=True)
class Share:
    holding_id: int = 0
    stretches: Sequence[Stretch] = ()
    runs: Sequence[Run] = ()
    arrivals: Sequence[Arrival] = ()  # wherever they are now
    unpublished: Sequence[Issue] = ()
    next_issue: Issue | None = None  # as the librarian gave it; `expected` moves on from there
    taken_on: date | None = None  # when the runs were taken over, if the subscription then went on
    receiving: bool = False
    last_issue: Issue | None = None  # issues are expected up to it, whatever `receiving` says
    claims_from: int | None = None  # the place at which the present subscription began
    is_superseded: bool = False  # that was under a later numbering
    paid: Spans = field(default_factory=Spans)  # under earlier subscriptions
    unpaid: Spans = field(default_factory=Spans)  # gaps at an edge, which nothing else would show
    placed: Mapping[Placement, Spans] = field(default_factory=dict)  # all else is at home, and free
    has_ceased: bool = False  # nothing came out after `last_issue`

    def where(self, test: Callable[[Placement], object]) -> Spans:
        found = [spans for placement, spans in self.placed.items() if test(placement)]
        if test(Placement(self.holding_id)):
            found.append(places.EVERYWHERE - Spans.union(self.placed.values()))
        return Spans.union(found)

    def at(self, holding_id: int) -> Spans:
        """The part that is that holding's to have."""
        return self.where(lambda each: each.holding_id == holding_id and not each.ended_by)

    @cached_property
    def ended(self) -> Spans:
        return self.where(lambda each: each.ended_by)

    @cached_property
    def in_volumes(self) -> Spans:
        return self.where(lambda each: each.volume_id and not each.left_out)

    @cached_property
    def known(self) -> list[Issue]:
        known = [arrival.issue for arrival in self.arrivals] + list(self.unpublished)
        if self.next_issue and all(issue.order != self.next_issue.order for issue in known):
            known.append(self.next_issue)
        return known

    @cached_property
    def numbering(self) -> Numbering:
        return numbering_of(self.stretches, self.known, self.runs)

    # The old run.

    def _runs(self, kind: str) -> Spans:
        return Spans((run.first, run.last or self.open_end or -1) for run in self.runs if run.kind == kind)

    @cached_property
    def has_old_run(self) -> bool:
        return any(run.kind != DATED for run in self.runs)

    @cached_property
    def said_to_lack(self) -> Spans:
        return Spans((run.first, run.last) for run in self.runs if run.kind == LACKING and run.last)

    @cached_property
    def open_run(self) -> Run | None:
        return next((run for run in self.runs if run.last is None and run.kind == HELD), None)

    @cached_property
    def _open_run_stop(self) -> Issue | None:
        """The first evidence of an issue that an open run does not include."""
        if self.next_issue or not self.open_run:
            return self.next_issue
        start, lacks = self.open_run.first, self.said_to_lack
        fresh = [a for a in self.arrivals if a.issue.places.last >= start and not a.issue.places & lacks]
        if not fresh:
            return None
        first = min(fresh, key=lambda a: (a.day, a.turn, a.issue.order))
        post = (a.issue for a in fresh if a is first or (a.day == first.day and self._is_recent(a, first)))
        return min(post, key=lambda issue: issue.order)

    def _is_recent(self, arrival: Arrival, first: Arrival) -> bool:
        """A day's post is opened in any order. A back issue among it says nothing of where the run ends."""
        cover = arrival.issue.cover or (self.numbering.issue_at(arrival.issue.order) or arrival.issue).cover
        return (
            cover.last.end >= arrival.day - _A_YEAR if cover else arrival.issue.volume == first.issue.volume
        )

    @cached_property
    def assumed_end(self) -> Issue | None:
        """Failing that, the run's last issue is the one that was current when it was taken over."""
        run, taken_on = self.open_run, self.taken_on
        if run is None or taken_on is None or self._open_run_stop:
            return None
        last = next(iter(self.numbering.issues_of(places.volume_at(run.first))), None)
        if last is None or last.cover is None or not self.numbering.knows_end(last):
            return None
        for issue in self.numbering.walk(last):
            if issue.cover is None or (issue.cover.first.precision != last.cover.first.precision):
                return None
            if (issue.cover.first.start if issue.cover.first.part else issue.cover.first.end) > taken_on:
                return None if self.last_issue and self.last_issue.end_order <= last.end_order else last
            last = issue
        return None

    @cached_property
    def open_end(self) -> int | None:
        """The last place of the open run, or None where nothing tells it."""
        if self.open_run is None:
            return None
        if stop := self._open_run_stop:
            return self.numbering.place_before(stop)
        if self._is_cut_within_last:
            return self.numbering.place_before(self.parts_after_last[0])
        last = self.assumed_end or self.last_issue
        return last.places.last if last else None

    @property
    def is_unsettled(self) -> bool:
        return self.open_run is not None and self.open_end is None

    @cached_property
    def outgrown(self) -> Spans:
        """Volumes said to lack a number that the pattern does not reach, so their size is not known."""
        return Spans.of(
            volume
            for volume, numbers in places.part_volumes(self.said_to_lack)
            if (expected := self.numbering.numbers_of(volume))
            and expected.last < numbers.last < places.TO_END
        )

    @cached_property
    def vague(self) -> Spans:
        """Where the old run has some issues, and does not say which."""
        return self._runs(VAGUE) | places.whole_volumes(self.outgrown)

    @cached_property
    def copies(self) -> Spans:
        """Where the old run has every issue."""
        return self._runs(HELD) - self.said_to_lack - self.vague - self.never_published

    def uprooted_in(self, after: "Share") -> Spans:
        """The old run's copies that have been moved or removed, and that it would no longer have."""
        gone = self.where(lambda each: each.holding_id != self.holding_id or each.removal_id)
        return only_real((self.copies & gone) - after.copies - after.in_volumes, self.numbering)

    @cached_property
    def marked_unbound(self) -> Spans:
        return Spans(run.reach for run in self.runs if run.kind == UNBOUND)

    @cached_property
    def unbound(self) -> Spans:
        """An old run counts as bound, but for what is marked and the volume or year that was under way."""
        held = self._runs(HELD)
        if not held or not (self.receiving or (self.latest and self.latest.places.last > held.last)):
            return self.marked_unbound
        return self.marked_unbound | Spans.between(places.floor(self._under_way(held.last)), held.last)

    def _under_way(self, end: int) -> int:
        """The first volume of what was not ready for binding when the old run ended."""
        numbering, volume = self.numbering, places.volume_at(end)
        if numbering.depth(volume) != 1:
            if end == places.ceiling(volume):
                return volume + 1
            issues = numbering.issues_of(volume)
            goes_on = not issues or end < issues[-1].places.last or not numbering.knows_end(issues[-1])
            return volume if goes_on else volume + 1
        coming = numbering.issue_at((volume + 1,))
        if not (coming and coming.cover):
            return volume + 1
        year = coming.cover.first.year
        earlier = takewhile(
            lambda each: each.cover and each.cover.first.year == year, numbering.walk(coming, -1)
        )
        return min((issue.volume for issue in earlier), default=volume + 1)

    # The subscription.

    @cached_property
    def received(self) -> Spans:
        return complete((arrival.issue for arrival in self.arrivals), self.numbering, self.excused_parts)

    @cached_property
    def parts_in_run(self) -> list[Issue]:
        """An open run may end within a place, as a weekly's does in the middle of a month."""
        if self.last_issue and self._is_cut_within_last:
            return [*reversed(self._parts_beside_last(-1)), self.last_issue]
        stop = self._open_run_stop if self.open_run else None
        return (
            [each for each in foreseen_with(stop, self.numbering) if each.order < stop.order]
            if stop and stop.is_fragment
            else []
        )

    @cached_property
    def excused_parts(self) -> list[Issue]:
        """Those that need not arrive for their place to be complete."""
        unpublished = (issue for issue in self.unpublished if issue.is_fragment)
        return [*self.parts_in_run, *unpublished, *(self.parts_after_last if self.has_ceased else ())]

    @cached_property
    def parts_after_last(self) -> list[Issue]:
        return self._parts_beside_last(1)

    def _parts_beside_last(self, direction: int) -> list[Issue]:
        last = self.last_issue
        if last is None or len(last.numbers) < 3:
            return []
        return list(takewhile(lambda each: each.places & last.places, self.numbering.walk(last, direction)))

    @property
    def _is_cut_within_last(self) -> bool:
        """Only the subscription's last issue ends the open run, and others of that place came out after it."""
        is_ended_by_last = self.open_run and not (self._open_run_stop or self.assumed_end)
        return bool(is_ended_by_last and self.parts_after_last and not self.has_ceased)

    def is_awaited(self, part: Issue) -> bool:
        """Whether that part has neither come nor been excused."""
        return not is_among(part, chain((arrival.issue for arrival in self.arrivals), self.excused_parts))

    @cached_property
    def arriving(self) -> Spans:
        """Places that the subscription begins, ends or has got to within, and of which it has missed no part."""
        edges = (
            each
            for each in (self._first_subscribed, self.expected or self.latest, self.last_issue)
            if each and len(each.numbers) > 2
        )
        return Spans.union(
            each.places
            for each in edges
            if not any(map(self.is_skipped, foreseen_with(each, self.numbering)))
        )

    @property
    def _first_subscribed(self) -> Issue | None:
        return self.next_issue or (
            min(self.arrivals, key=lambda each: each.day).issue if self.arrivals else None
        )

    @cached_property
    def never_published(self) -> Spans:
        marked = self._years_off | (
            complete(self.unpublished, self.numbering) if self.unpublished else Spans()
        )
        return marked and marked - self.received

    @property
    def _years_off(self) -> Spans:
        """A biennial that is known by its year has no issue for the years between."""
        pattern = self.stretches[-1].pattern if self.stretches else None
        if pattern is None or not pattern.per_year or int(pattern.per_year) or not self.numbering.known:
            return Spans()
        issue, step = self.numbering.known[-1], int(1 / pattern.per_year)
        if issue.captions != (YEAR,) or len(issue.numbers[0].numbers) > 1:
            return Spans()
        return places.whole_volumes(
            Spans.of(year for year in range(1600, 2200) if (year - issue.volume) % step)
        )

    @cached_property
    def latest(self) -> Issue | None:
        """The highest-numbered issue checked in."""
        if not self.arrivals:
            return None
        issue = max(
            (arrival.issue for arrival in self.arrivals), key=lambda each: (each.end_order, each.part)
        )
        known = next(each for each in reversed(self.numbering.known) if each.order == issue.order)
        dated = known if known.cover else self.numbering.issue_at(issue.order) or known
        return replace(issue, cover=dated.cover, whole=dated.whole, ends_volume=known.ends_volume)

    @cached_property
    def _after_runs(self) -> Issue | None:
        ends = (
            self._runs(HELD)
            | self._runs(VAGUE)
            | self.where(lambda each: each.volume_id)
            | self.paid
            | self.unpaid
        )
        if not ends or (self.next_issue and self.next_issue.places.last > ends.last):
            return None
        if self.latest and self.latest.places.last >= ends.last:
            return None
        volume = places.volume_at(ends.last)
        coming = self.numbering.issues_of(volume) + self.numbering.issues_of(volume + 1)
        return next((issue for issue in coming if issue.places.first > ends.last), None)

    @cached_property
    def expected(self) -> Issue | None:
        if not (self.receiving or self.last_issue):
            return None
        after_latest = self.numbering.following(self.latest) if self.latest else None
        given = self.next_issue
        if given and self.latest and given.order <= self.latest.end_order:
            given = None
        candidates = [issue for issue in (given, after_latest, self._after_runs) if issue]
        issue = max(candidates, key=lambda each: each.order, default=None)
        if issue and self._is_passed_over(issue):
            issue = next(
                (each for each in self.numbering.walk(issue) if not self._is_passed_over(each)), None
            )
        if issue and self.last_issue and issue.order > self.last_issue.end_order:
            return None
        if issue and not issue.cover and (foreseen := self.numbering.issue_at(issue.order)):
            return replace(issue, cover=foreseen.cover, whole=issue.whole or foreseen.whole)
        return issue

    def to_come(self) -> Iterator[Issue]:
        """The expected issue and those after it, as far as the subscription goes."""
        if self.expected is None:
            return
        for issue in chain([self.expected], self.numbering.walk(self.expected)):
            if self.last_issue and issue.order > self.last_issue.end_order:
                return
            if not self._is_passed_over(issue):
                yield issue

    def _is_passed_over(self, issue: Issue) -> bool:
        return issue.places <= self.never_published | self.ended or (
            issue.is_fragment and is_among(issue, self.unpublished)
        )

    @cached_property
    def still_to_come(self) -> Spans:
        if self.expected is None and (self.last_issue or not self.receiving):
            return Spans()
        first = self.expected.places.first if self.expected else 0
        return Spans.between(
            self.extent.last + 1 if self.extent else first,
            self.last_issue.places.last if self.last_issue else places.EVERYWHERE.last,
        )

    @cached_property
    def subscribed_from(self) -> int | None:
        """Where the present subscription begins. None if nothing shows that there has been one."""
        if self.is_superseded or not (self.arrivals or self.next_issue or self.claims_from):
            return None
        if self.claims_from is not None:
            return self.claims_from
        if self.next_issue:
            return self.next_issue.places.first
        if not self.has_old_run:
            return min(self.arrivals, key=lambda each: (each.day, each.issue.order)).issue.places.first
        if not (self.open_run or self.receiving or self.last_issue):
            return None
        stated = (run for run in self.runs if run.kind in (HELD, LACKING, VAGUE))
        return max(run.last or self.open_end or run.first for run in stated) + 1

    @cached_property
    def subscribed(self) -> Spans:
        if self.subscribed_from is None:
            return Spans()
        end = self.last_issue.places.last if self.last_issue else places.EVERYWHERE.last
        return Spans.between(self.subscribed_from, end)

    # The whole.

    @cached_property
    def had(self) -> Spans:
        """Where it has ever had a copy, or some of one."""
        pieces = (arrival.issue.places for arrival in self.arrivals if arrival.issue.is_fragment)
        return Spans.union([self.copies, self.vague, self.in_volumes, self.received, *pieces])

    @cached_property
    def extent(self) -> Spans:
        """From the first issue that it should have to the last that should have come by now."""
        stated = [self._runs(HELD), self.said_to_lack, self.where(lambda each: each.left_out)]
        stated.append(Spans.of([self.open_run.first] if self.open_run else []))
        known = Spans.union([self.had, self.paid, self.unpaid, *stated])
        if not known:
            return known
        given = self.next_issue.places.first if self.next_issue else None
        first = min(each for each in (known.first, given, self.claims_from) if each is not None)
        return Spans.between(first, max(known.last, self.expected.places.first - 1 if self.expected else 0))

    @cached_property
    def gaps(self) -> Spans:
        """Where it has never had the whole issue."""
        gaps = self.extent - self.copies - self.vague - self.in_volumes - self.received - self.never_published
        if self.arrivals and self.numbering.is_occasional:
            stated = self._runs(HELD) | self.said_to_lack
            gaps &= Spans.between(stated.first, stated.last) if stated else stated
        if self.is_unsettled and self.open_run:
            return gaps & (self.said_to_lack | Spans.between(0, self.open_run.first - 1))
        return gaps - self.arriving

    @cached_property
    def unreceived(self) -> Spans:
        """What its placements place. A piece that was checked in carries its own place with it."""
        return self.copies | self.vague | self.in_volumes | self.gaps

    def owed(self, claimed: Spans) -> Spans:
        """The gaps that were paid for, or have been claimed, and that a later issue has passed."""
        passed = self.in_volumes | (self.latest.places if self.latest else Spans())
        paid_for = self.subscribed & Spans.between(0, passed.last) if passed else Spans()
        return self.gaps & (paid_for | self.paid | claimed)

    def skipped(self, claimed: Spans) -> Spans:
        """Those of them that are still wanted."""
        given_up = self.where(lambda each: each.removal_id or each.ended_by)
        return only_real(self.owed(claimed) - given_up, self.numbering)

    def is_skipped(self, part: Issue) -> bool:
        """Of a place that has been skipped, whether that part was subscribed to and is not still to come."""
        first = self._first_subscribed
        is_earlier = first is not None and first.places == part.places and part.order < first.order
        front = self.expected or self.latest
        is_later = front is not None and front.places == part.places and front.order <= part.order
        is_beyond = self.last_issue is not None and self.last_issue.end_order < part.order
        return self.is_awaited(part) and not (is_earlier or is_later or is_beyond)
