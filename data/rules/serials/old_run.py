"""What a holding took over of one sequence, and where an open run ends by the evidence that has come since."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from shoka.data.rules.serials import places
from shoka.data.rules.serials.first_guess import guess_from_runs
from shoka.data.rules.serials.issue import YEAR, Issue
from shoka.data.rules.serials.numbering import Numbering, Stretch
from shoka.data.rules.serials.parts import complete, foreseen_with, is_among, places_of
from shoka.data.rules.serials.runs import HELD, LACKING, UNBOUND, VAGUE, Run
from shoka.data.rules.values.spans import Spans

PAID, UNPAID, DISOWNED = "paid", "unpaid", "disowned"
_A_YEAR = timedelta(days=365)


class Arrival(NamedTuple):
    issue: Issue
    day: date
    turn: int = 0  # its order within the day. Those that were entered afterwards have none


class KeptPart(NamedTuple):
    """What `runs` and `periods` store of whole places, for one day or part."""

    issue: Issue
    kind: str  # HELD by the old run, or a gap that is PAID, UNPAID or DISOWNED


def numbering_of(stretches: Sequence[Stretch], known: list[Issue], runs: Sequence[Run]) -> Numbering:
    numbering = Numbering(stretches, known)
    guess = None if any(issue.cover for issue in numbering.known) else guess_from_runs(numbering, runs)
    return Numbering(stretches, known, guess) if guess else numbering


@dataclass(frozen=True, kw_only=True)
class OldRun:
    stretches: Sequence[Stretch] = ()
    runs: Sequence[Run] = ()
    kept_parts: Sequence[KeptPart] = ()
    arrivals: Sequence[Arrival] = ()  # wherever they are now
    unpublished: Sequence[Issue] = ()
    next_issue: Issue | None = None  # as the librarian gave it
    taken_on: date | None = None  # when the runs were taken over, if the subscription then went on
    last_issue: Issue | None = None  # of the subscription
    has_ceased: bool = False  # nothing came out after `last_issue`

    @cached_property
    def known(self) -> list[Issue]:
        known = [arrival.issue for arrival in self.arrivals] + list(self.unpublished)
        if self.next_issue and all(issue.order != self.next_issue.order for issue in known):
            known.append(self.next_issue)
        known += [each.issue for each in self.kept_parts]
        if not known and self.last_issue and self.last_issue.is_subdivision:
            return [self.last_issue]  # it alone shows on which days the issues fall
        return known

    @cached_property
    def numbering(self) -> Numbering:
        return numbering_of(self.stretches, self.known, self.runs)

    def _runs(self, kind: str) -> Spans:
        return Spans((run.first, run.last or self.open_end or -1) for run in self.runs if run.kind == kind)

    @cached_property
    def has_old_run(self) -> bool:
        return any(run.kind in (HELD, LACKING, VAGUE) for run in self.runs)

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
        last = self.assumed_end or self.last_issue
        if last and self.parts_in_open_run:
            return self.numbering.place_before(last)
        return last.places.last if last else None

    @cached_property
    def parts_in_open_run(self) -> list[Issue]:
        """It may end within a place, as a weekly's does in the middle of a month. These come after `open_end`."""
        stop = self._open_run_stop
        edge = self.open_run and (stop or self.assumed_end or self.last_issue)
        if not (edge and edge.is_subdivision):
            return []
        parts = self.parts_before(edge) + ([] if stop else [edge])
        is_whole = not stop and edge.places <= complete(parts, self.numbering, self.never_came_out)
        return [] if is_whole else parts

    def parts_before(self, stop: Issue) -> list[Issue]:
        """Those that the open run has of the place in which it stops."""
        if not self.open_run or stop.places.first < self.open_run.first or stop.places & self.said_to_lack:
            return []
        earlier = (each for each in foreseen_with(stop, self.numbering) if each.order < stop.order)
        return [each for each in earlier if not is_among(each, self.unpublished)]

    @cached_property
    def parts_in_run(self) -> list[Issue]:
        """What the old run has of places that it does not fill."""
        parts = (*self.parts_in_open_run, *self._kept(HELD))
        filled = self._runs(HELD) - self.said_to_lack if parts else Spans()
        return [each for each in parts if not (each.places <= filled or is_among(each, self.unpublished))]

    def _kept(self, kind: str) -> list[Issue]:
        return [each.issue for each in self.kept_parts if each.kind == kind]

    @cached_property
    def in_part(self) -> Spans:
        """The places of `parts_in_run`."""
        return places_of(self.parts_in_run)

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

    @cached_property
    def marked_unbound(self) -> Spans:
        return Spans(run.reach for run in self.runs if run.kind == UNBOUND)

    # What has come since, and what never will.

    @cached_property
    def received(self) -> Spans:
        came = (arrival.issue for arrival in self.arrivals)
        return complete(came, self.numbering, [*self.parts_in_run, *self.never_came_out])

    @cached_property
    def never_came_out(self) -> list[Issue]:
        """The parts that a place is complete without."""
        parts, last = [issue for issue in self.unpublished if issue.is_fragment], self.last_issue
        if self.has_ceased and last:
            parts += [each for each in foreseen_with(last, self.numbering) if each.is_after(last)]
        return parts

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
