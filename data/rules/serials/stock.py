"""What one holding has of one sequence: the lots that stand there, and the shares that they should meet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from shoka.data.rules.serials import places
from shoka.data.rules.serials.coverage import Coverage, only_real, summarise, trim
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.numbering import Numbering
from shoka.data.rules.serials.parts import complete, is_among
from shoka.data.rules.serials.share import Share, numbering_of
from shoka.data.rules.serials.years import Dating, Years
from shoka.data.rules.values.spans import Spans

HERE, MISSING, UNWANTED = "here", "missing", "unwanted"


class Lot(NamedTuple):
    """A piece that was checked in, or a bound volume."""

    places: Spans
    state: str = HERE  # what is missing is lacking; what is unwanted was discarded, or its share was
    issue: Issue | None = None  # None for a volume
    is_bound: bool = False
    volume_id: int | None = None


@dataclass(frozen=True)
class Stock:
    own: Share
    others: Sequence[Share] = ()  # of the holdings from which something has moved here
    lots: Sequence[Lot] = ()
    mislaid: Sequence[tuple[int, Spans]] = field(default=())  # old runs' issues lost as items, by share
    has_split_volumes: bool = False  # as any of the title's holdings shows

    @property
    def shares(self) -> list[Share]:
        return [self.own, *self.others]

    @property
    def expected(self) -> Issue | None:
        return self.own.expected

    @property
    def latest(self) -> Issue | None:
        return self.own.latest

    @cached_property
    def numbering(self) -> Numbering:
        if not self.others:
            return self.own.numbering
        known = [issue for share in self.shares for issue in share.known]
        return numbering_of(self.own.stretches, known, [run for share in self.shares for run in share.runs])

    @cached_property
    def years(self) -> Years:
        runs = [run for share in self.shares for run in share.runs]
        plan = Numbering(self.own.stretches, [share.next_issue for share in self.shares if share.next_issue])
        return Years(
            self.numbering, runs, self.own.still_to_come, plan, self.never_published, self.has_split_volumes
        )

    @property
    def has_fiscal_names(self) -> bool:
        return any(run.is_fiscal for share in self.shares for run in share.runs)

    def _gathered(self, part: Callable[[Share], Spans]) -> Spans:
        return Spans.union(map(part, self.shares))

    # What is here.

    def free(self, share: Share) -> Spans:
        """Where the copies of that share's old run are here, and in no volume that is on record."""
        here = share.where(lambda each: each.holding_id == self.own.holding_id and each.is_free)
        return here - Spans.union(lost for origin, lost in self.mislaid if origin == share.holding_id)

    @cached_property
    def taken_over(self) -> Spans:
        return trim(self._gathered(lambda share: share.copies & self.free(share)), self.numbering)

    @cached_property
    def vague(self) -> Spans:
        """A volume that is known only to be incomplete stays so when it is entered as bound."""
        in_runs = self._gathered(lambda share: share.vague and share.vague & self.free(share))
        return Spans.union([in_runs, *map(self._vague_in, self._volumes)])

    @cached_property
    def _volumes(self) -> list[Lot]:
        return [lot for lot in self.lots if lot.issue is None and lot.state == HERE]

    def _vague_in(self, volume: Lot) -> Spans:
        """Unless that volume names what it lacks of it."""
        if not any(share.vague for share in self.shares):
            return Spans()
        taken = self._gathered(
            lambda share: share.vague & share.where(lambda each: each.volume_id == volume.volume_id)
        )
        return places.whole_volumes(places.volumes_filled(taken & volume.places))

    @cached_property
    def _pieces(self) -> list[Issue]:
        return [lot.issue for lot in self.lots if lot.issue and lot.state == HERE]

    @cached_property
    def arrived(self) -> Spans:
        """The places of the issues checked in that are here. One in parts counts once all its parts are."""
        excused = [part for share in self.shares for part in share.excused_parts]
        return complete(self._pieces, self.numbering, excused)

    @cached_property
    def _parts(self) -> list[Issue]:
        """The pieces, and the days of a month within which an open run ends."""
        holding_id = self.own.holding_id
        in_runs = (
            part
            for share in self.shares
            for part in share.parts_in_run
            if part.places & share.where(lambda each: each.holding_id == holding_id and not each.removal_id)
        )
        return [*self._pieces, *in_runs]

    def has_part(self, part: Issue) -> bool:
        return is_among(part, self._parts)

    @cached_property
    def fragments(self) -> Spans:
        """The places of issues of which at least one part is here."""
        return Spans.union(issue.places for issue in self._parts if issue.is_fragment)

    @cached_property
    def bound(self) -> Spans:
        return Spans.union(lot.places - self._vague_in(lot) for lot in self._volumes)

    @cached_property
    def held(self) -> Spans:
        held = trim(self.taken_over | self.arrived | self.bound, self.numbering)
        if self.never_published:  # a bound volume may be named as no.1-3 though there was no no.2
            return held - (self.never_published - places.whole_volumes(places.volumes_filled(held)))
        return held

    @cached_property
    def never_published(self) -> Spans:
        marked = self._gathered(lambda share: share.never_published)
        return marked and marked - self.arrived

    def coverage_of(self, found: Spans, vague: Spans | None = None) -> Coverage:
        return summarise(
            found, self.numbering, places.volumes_touched(vague or Spans()), self.never_published
        )

    @cached_property
    def coverage(self) -> Coverage:
        return self.coverage_of(self.held, self.vague)

    # What is loose.

    @cached_property
    def marked_unbound(self) -> Spans:
        marked = self._gathered(lambda share: share.marked_unbound & share.copies & self.free(share))
        return marked & self.loose_in_runs

    @cached_property
    def loose_in_runs(self) -> Spans:
        """But for second copies of what is here in a bound form."""
        bound = self._gathered(
            lambda share: share.copies and (share.copies - share.unbound) & self.free(share)
        )
        return self.taken_over - bound - self.bound

    @cached_property
    def bound_in_runs(self) -> Spans:
        """What the old runs have here that is not loose, whether or not its volume is on record."""
        recorded = self._gathered(lambda share: share.copies & share.in_volumes) & self.bound
        return (self.taken_over | recorded) - self.loose_in_runs

    @cached_property
    def loose(self) -> Coverage:
        """What is held in no bound form."""
        pieces = (lot.places for lot in self.lots if lot.issue and lot.state == HERE and not lot.is_bound)
        loose = (Spans.union(pieces) & self.arrived) | self.loose_in_runs
        return self.coverage_of(loose - self.bound - self.bound_in_runs, self.loose_vague)

    @cached_property
    def loose_vague(self) -> Spans:
        vague = self._gathered(lambda share: share.vague and share.vague & share.unbound & self.free(share))
        return vague and vague - self.bound

    # What should be here.

    @cached_property
    def due(self) -> Spans:
        """The issues so far that the holding ought to have."""
        shared = self._gathered(lambda share: share.unreceived & share.at(self.own.holding_id))
        return Spans.union([shared, *(lot.places for lot in self.lots if lot.state != UNWANTED)])

    @cached_property
    def extent(self) -> Spans:
        """From the first issue that it has or lacks to the last."""
        known = only_real(self.due, self.numbering) | self.held | self.vague
        if self.own.is_unsettled:
            known |= self.own.extent
        return Spans.between(known.first, known.last) if known else known

    @cached_property
    def lacking(self) -> Spans:
        arriving = self._gathered(lambda share: share.arriving)
        if arriving:
            arriving -= Spans.union(lot.places for lot in self.lots if lot.state == MISSING)
        return only_real(self.due - self.held - self.never_published - self.vague - arriving, self.numbering)

    @cached_property
    def lacks(self) -> Coverage:
        """What is lacking, in the same terms as what is held."""
        whole = places.volumes_filled(self.lacking) - self.coverage.volumes
        issues = dict(places.part_volumes(self.lacking))
        absent = Spans.of(
            volume
            for volume, numbers in issues.items()
            if volume not in self.coverage.volumes and self.numbering.numbers_of(volume) == numbers
        )
        listed = {volume: numbers for volume, numbers in issues.items() if volume not in absent}
        return Coverage(whole | absent, listed, self._incomplete - Spans.of(listed))

    @property
    def _incomplete(self) -> Spans:
        """A volume of unknown size lacks nothing for having had an issue moved out."""
        if not (vague := self.coverage.vague):
            return vague
        moved = self.own.where(lambda each: each.holding_id != self.own.holding_id)
        unaccounted = trim(places.whole_volumes(vague) - self.held - moved, self.numbering)
        return places.volumes_touched(unaccounted | self.vague) | (vague - places.volumes_touched(moved))

    def years_held(self) -> tuple[Dating | None, Dating | None]:
        """Of the oldest issue held, and of the newest."""
        if not self.coverage:
            return None, None
        touched = places.whole_volumes(places.volumes_touched(self.held))
        ends = self.held | (places.whole_volumes(self.coverage.vague) - touched)
        return self.years.at(ends.first), self.years.at(ends.last)
