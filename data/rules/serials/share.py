"""A holding's share of one sequence: what its old run, its old volumes and its subscription give it.

A share is history, and no move changes it. A move, a loss or a binding changes only the `Placement` of a stretch
of it. Every place has exactly one placement, so none of them can make or destroy an issue.

Gaps and claims are worked out in slots, so that each day of a weekly has its own. A month's gaps and old-run days
share its placement.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, takewhile
from typing import NamedTuple

from shoka.data.rules.serials import places, slots
from shoka.data.rules.serials.coverage import only_real
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.old_run import DISOWNED, PAID, OldRun
from shoka.data.rules.serials.parts import foreseen_in, is_among, places_of, slots_of
from shoka.data.rules.serials.runs import HELD, LACKING, VAGUE
from shoka.data.rules.values.spans import Spans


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


@dataclass(frozen=True, kw_only=True)
class Share(OldRun):
    holding_id: int = 0
    receiving: bool = False
    claims_from: int | None = None  # the place at which the present subscription began
    is_superseded: bool = False  # that was under a later numbering
    paid: Spans = field(default_factory=Spans)  # under earlier subscriptions
    unpaid: Spans = field(default_factory=Spans)  # gaps at an edge, which nothing else would show
    placed: Mapping[Placement, Spans] = field(default_factory=dict)  # all else is at home, and free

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

    def uprooted_in(self, after: "Share") -> Spans:
        """The old run's copies that have been moved or removed, and that it would no longer have."""
        gone = self.where(lambda each: each.holding_id != self.holding_id or each.removal_id)
        had, has = (slots.of(each.copies) | slots_of(each.parts_in_run) for each in (self, after))
        parts = (
            each
            for each in foreseen_in(self.in_part | after.in_part, self.numbering)
            if each.slots <= had - has
        )
        uprooted = (self.copies - after.copies - after.in_part) | places_of(parts)
        return only_real((uprooted & gone) - after.in_volumes, self.numbering)

    @cached_property
    def unbound(self) -> Spans:
        """An old run counts as bound, but for what is marked and the volume or year that was under way."""
        held = self._runs(HELD) | self.in_part
        if not held or not (
            self.receiving or (self.latest and self.latest.places.last > (held - self.in_part or held).last)
        ):
            return self.marked_unbound
        start = places.volume_at(held.last) if held.last in self.in_part else self._under_way(held.last)
        return self.marked_unbound | Spans.between(places.floor(start), held.last)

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
        bound = self.where(lambda each: each.volume_id) - self.in_part
        whole = Spans.union(
            [self._runs(HELD), self._runs(VAGUE), bound, self.in_volumes, self.paid, self.unpaid]
        )
        ends = slots.of(whole) | self._parts_on_record
        if not ends or (self.next_issue and self.next_issue.slots.last > ends.last):
            return None
        if self.latest and self.latest.slots.last >= ends.last:
            return None
        volume = places.volume_at(slots.places_touched(ends).last)
        coming = self.numbering.issues_of(volume) + self.numbering.issues_of(volume + 1)
        return next((issue for issue in coming if issue.slots.first > ends.last), None)

    @cached_property
    def _parts_on_record(self) -> Spans:
        return slots_of([*self.parts_in_run, *(each.issue for each in self.kept_parts)])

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
        if issue and self.last_issue and issue.is_after(self.last_issue):
            return None
        if issue and not issue.cover and (foreseen := self.numbering.issue_at(issue.order)):
            return replace(issue, cover=foreseen.cover, whole=issue.whole or foreseen.whole)
        return issue

    def to_come(self) -> Iterator[Issue]:
        """The expected issue and those after it, as far as the subscription goes."""
        if self.expected is None:
            return
        for issue in chain([self.expected], self.numbering.walk(self.expected)):
            if self.last_issue and issue.is_after(self.last_issue):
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
    def slots_to_come(self) -> Spans:
        """As `still_to_come`, with the rest of a place that is under way."""
        coming = slots.of(self.still_to_come)
        if self.expected and self.expected.is_subdivision:
            coming = Spans.between(self.expected.slots.first, slots.of(places.EVERYWHERE).last)
        return coming & slots.up_to(self.last_issue.slots.last) if self.last_issue else coming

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
    def _subscribed(self) -> Spans:
        """In slots. It may begin and end within a place."""
        if self.subscribed_from is None:
            return Spans()
        paid_for = slots.of(Spans.between(self.subscribed_from, places.EVERYWHERE.last))
        first = self.next_issue
        if self.arrivals and not (first or self.has_old_run):
            first = min(self.arrivals, key=lambda each: (each.day, each.issue.order)).issue
        if first and first.places.first == self.subscribed_from:
            paid_for -= slots.up_to(first.slots.first - 1)
        return paid_for & slots.up_to(self.last_issue.slots.last) if self.last_issue else paid_for

    # The whole.

    @cached_property
    def had(self) -> Spans:
        """Where it has ever had a copy, or some of one."""
        return Spans.union(
            [
                self.copies,
                self.vague,
                self.in_volumes,
                self.in_part,
                *(each.issue.places for each in self.arrivals),
            ]
        )

    @cached_property
    def slots_had(self) -> Spans:
        came = slots_of([*self.parts_in_run, *(each.issue for each in self.arrivals)])
        return slots.of(self.copies | self.vague | self.in_volumes) | came

    @cached_property
    def _stated(self) -> Spans:
        """The whole places that are on record as its own, whether or not it has had them."""
        left_out = self.where(lambda each: each.left_out) - self.in_part
        start = Spans.of([self.open_run.first] if self.open_run else []) - self.in_part
        return Spans.union([self._runs(HELD), self.said_to_lack, left_out, start, self.paid, self.unpaid])

    @cached_property
    def extent(self) -> Spans:
        """From the first issue that it should have to the last that should have come by now."""
        known = Spans.union([self.had, self._stated, *(each.issue.places for each in self.kept_parts)])
        if not known:
            return known
        given = self.next_issue.places.first if self.next_issue else None
        first = min(each for each in (known.first, given, self.claims_from) if each is not None)
        return Spans.between(first, max(known.last, self.expected.places.first - 1 if self.expected else 0))

    @cached_property
    def split(self) -> Spans:
        """The places that it knows by their days or parts."""
        edges = (*self.known, *self.parts_in_run, self.expected, self.last_issue)
        return places_of(each for each in edges if each and each.is_subdivision)

    @cached_property
    def _gaps_in_split(self) -> Spans:
        """In slots. Its first place and its last may be only partly its own."""
        if not (self.split and self.extent) or self.numbering.is_occasional:
            return Spans()
        known = Spans.union([self.slots_had, slots.of(self._stated), self._parts_on_record])
        first = min(known.first, self._subscribed.first if self._subscribed else known.first)
        last = self.expected.slots.first - 1 if self.expected else known.last
        parts = slots_of(foreseen_in(self.split, self.numbering)) & Spans.between(first, last)
        return (
            parts
            - self.slots_had
            - slots_of([*self.never_came_out, *self._kept(DISOWNED)])
            - slots.of(self.never_published)
        )

    @cached_property
    def gaps(self) -> Spans:
        """Where it has never had the whole issue, or some day or part that it should have."""
        gaps = self.extent - self.copies - self.vague - self.in_volumes - self.received - self.never_published
        if self.arrivals and self.numbering.is_occasional:
            stated = self._runs(HELD) | self.said_to_lack
            gaps &= Spans.between(stated.first, stated.last) if stated else stated
        if self.is_unsettled and self.open_run:
            return gaps & (self.said_to_lack | Spans.between(0, self.open_run.first - 1))
        return (gaps - self.split) | slots.places_touched(self._gaps_in_split)

    @cached_property
    def gap_slots(self) -> Spans:
        return slots.of(self.gaps - self.split) | self._gaps_in_split

    @cached_property
    def unreceived(self) -> Spans:
        """What its placements place. A piece that was checked in carries its own place with it."""
        return Spans.union([self.copies, self.vague, self.in_volumes, self.in_part, self.gaps])

    def kept_slots(self, kind: str) -> Spans:
        """Of earlier subscriptions: what was PAID for, or the UNPAID gaps."""
        return slots.of(self.paid if kind == PAID else self.unpaid) | slots_of(self._kept(kind))

    def owed(self, claimed: Spans) -> Spans:
        """In slots, the gaps that have been claimed, or that were paid for and that a later issue has passed."""
        if not self.gaps:
            return Spans()
        passed = slots.of(self.in_volumes) | (self.latest.slots if self.latest else Spans())
        paid_for = self._subscribed & slots.up_to(passed.last) if passed else Spans()
        return self.gap_slots & Spans.union([paid_for, self.kept_slots(PAID), claimed])

    def skipped(self, claimed: Spans) -> Spans:
        """Those of them that are still wanted."""
        owed, given_up = self.owed(claimed), self.where(lambda each: each.ended_by)
        given_up |= self.where(lambda each: each.removal_id) - self.in_part
        return owed & slots.of(only_real(slots.places_touched(owed) - given_up, self.numbering))
