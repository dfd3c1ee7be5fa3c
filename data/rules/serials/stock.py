"""What one holding has of one sequence: the lots that stand there, and the shares that they should meet."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from shoka.data.rules.serials import places, slots
from shoka.data.rules.serials.coverage import Coverage, only_real, summarise, trim
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.numbering import Numbering
from shoka.data.rules.serials.old_run import numbering_of
from shoka.data.rules.serials.parts import complete, foreseen_in, is_among, places_of, slots_of
from shoka.data.rules.serials.share import Placement, Share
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

    @property
    def slots(self) -> Spans:
        return self.issue.slots if self.issue else slots.of(self.places)


@dataclass(frozen=True)
class Stock:
    own: Share
    others: Sequence[Share] = ()  # of the holdings from which something has moved here
    lots: Sequence[Lot] = ()
    mislaid: Sequence[tuple[int, Spans]] = field(default=())  # old runs' issues lost as items: share, slots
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
        return here - slots.places_filled(self._mislaid_by(share)) if self.mislaid else here

    def _mislaid_by(self, share: Share) -> Spans:
        return Spans.union(lost for origin, lost in self.mislaid if origin == share.holding_id)

    @cached_property
    def _mislaid_parts(self) -> Spans:
        """In slots. They stay in their month, which moves and is bound as if it were whole."""
        if not self.mislaid:
            return Spans()
        lost = Spans.union(each - slots.of(slots.places_filled(each)) for _origin, each in self.mislaid)
        others = self._gathered(
            lambda share: slots.of(share.copies & self.free(share)) - self._mislaid_by(share)
        )
        return lost - others - slots_of(self._pieces)

    @cached_property
    def broken(self) -> Spans:
        """The places of those parts."""
        return slots.places_touched(self._mislaid_parts)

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

    def _run_parts(self, test: Callable[[Share], Spans]) -> list[Issue]:
        """The old runs' days or parts in places that the runs do not fill, as far as they are within the test's."""
        parts = (each for share in self.shares for each in share.parts_in_run if each.places <= test(share))
        return [each for each in parts if not each.slots & self._mislaid_parts]

    def _is_here(self, placement: Placement) -> bool:
        is_in_place = placement.volume_id in (None, *(lot.volume_id for lot in self._volumes))
        return placement.holding_id == self.own.holding_id and is_in_place and not placement.removal_id

    @cached_property
    def run_parts_here(self) -> list[Issue]:
        return self._run_parts(lambda share: share.where(self._is_here))

    @cached_property
    def _parts(self) -> list[Issue]:
        """The pieces that are here, and what the old runs have here of places that are not whole."""
        rest = foreseen_in(self.broken & (self.taken_over | self.bound), self.numbering)
        return [
            *self._pieces,
            *self.run_parts_here,
            *(each for each in rest if not each.slots & self._mislaid_parts),
        ]

    @cached_property
    def never_came_out(self) -> list[Issue]:
        return [part for share in self.shares for part in share.never_came_out]

    def completed_by(self, issues: Iterable[Issue]) -> Spans:
        return complete(issues, self.numbering, self.never_came_out)

    @cached_property
    def arrived(self) -> Spans:
        """The places of the issues checked in that are here. One in parts counts once all its parts are."""
        return self.completed_by(self._parts)

    def has_part(self, part: Issue) -> bool:
        return is_among(part, self._parts)

    @cached_property
    def fragments(self) -> Spans:
        """The places of issues of which at least one part is here."""
        return places_of(issue for issue in self._parts if issue.is_fragment)

    @cached_property
    def odd_parts(self) -> list[Issue]:
        """The days and parts that are here of places that are not held whole."""
        odd = {
            each.order: each for each in self._parts if each.is_subdivision and not each.places <= self.held
        }
        return [odd[order] for order in sorted(odd)]

    @property
    def unforeseen_parts(self) -> list[Issue]:
        """Likewise, of numbers that came in parts though the pattern has none."""
        odd = {each.identity: each for each in self._parts if each.part and not each.places <= self.held}
        return [odd[identity] for identity in sorted(odd)]

    @cached_property
    def bound(self) -> Spans:
        return Spans.union(lot.places - self._vague_in(lot) for lot in self._volumes)

    @cached_property
    def held(self) -> Spans:
        held = trim(self.taken_over | self.arrived | self.bound, self.numbering)
        held = trim(held - self.broken, self.numbering) if self.broken else held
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
        parts = self._run_parts(lambda share: share.marked_unbound) if self.loose_run_parts else []
        return (marked & self.loose_in_runs) | (places_of(parts) & places_of(self.loose_run_parts))

    @cached_property
    def loose_run_parts(self) -> list[Issue]:
        return self._run_parts(lambda share: (share.unbound & self.free(share)) - self.bound)

    @cached_property
    def loose_odd_parts(self) -> list[Issue]:
        """The loose days and parts of places that are not loose whole."""
        odd = {each.order: each for each in self._loose_parts if each.is_subdivision}
        whole = (
            Spans.union([self._loose_whole, self.bound, self.bound_in_runs]) - self.broken if odd else Spans()
        )
        return [odd[order] for order in sorted(odd) if not odd[order].places <= whole]

    @cached_property
    def _loose_parts(self) -> list[Issue]:
        pieces = (lot.issue for lot in self.lots if lot.issue and lot.state == HERE and not lot.is_bound)
        rest = (each for each in self.odd_parts if each.places <= self.broken & self.loose_in_runs)
        bound = [lot.issue for lot in self.lots if lot.issue and lot.state == HERE and lot.is_bound]
        bound += [each for each in self.run_parts_here if each not in self.loose_run_parts]
        twins = {each.identity for each in bound if each.is_subdivision}
        return [each for each in (*pieces, *self.loose_run_parts, *rest) if each.identity not in twins]

    @cached_property
    def _loose_whole(self) -> Spans:
        unforeseen = places_of(each for each in self._loose_parts if not each.is_subdivision) & self.arrived
        return (
            unforeseen
            | self.completed_by(each for each in self._loose_parts if each.is_subdivision)
            | self.loose_in_runs
        )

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
        loose = self._loose_whole - self.bound - self.bound_in_runs - self.broken
        return self.coverage_of(loose, self.loose_vague)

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
        """A place that is known by its days or parts is lacking if one of them is."""
        return (self._short - self.split) | places_of(self.lacking_parts)

    @cached_property
    def _short(self) -> Spans:
        return only_real(self.due - self.held - self.never_published - self.vague, self.numbering)

    @cached_property
    def split(self) -> Spans:
        return self._gathered(lambda share: share.split) | self.broken

    @cached_property
    def lacking_parts(self) -> list[Issue]:
        parts = foreseen_in(self._short & self.split, self.numbering)
        if not parts:
            return []
        due = Spans.union(
            [self._gathered(self.slots_due), *(lot.slots for lot in self.lots if lot.state != UNWANTED)]
        )
        lacking = due - slots_of([*self._parts, *self.never_came_out])
        return [each for each in parts if each.slots & lacking]

    def slots_due(self, share: Share) -> Spans:
        """What is to be here of that share, but for its pieces."""
        whole = slots.of(share.copies | share.vague | share.in_volumes)
        return (whole | slots_of(share.parts_in_run) | share.gap_slots) & slots.of(
            share.at(self.own.holding_id)
        )

    @cached_property
    def lacks(self) -> Coverage:
        """What is lacking, in the same terms as what is held."""
        return self.as_lacks(self.lacking)

    def as_lacks(self, lacking: Spans) -> Coverage:
        whole = places.volumes_filled(lacking) - self.coverage.volumes
        issues = dict(places.part_volumes(lacking))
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

    @cached_property
    def odd_gaps(self) -> list[Issue]:
        """The days and parts that are lacking from places that are not lacking whole."""
        return [each for each in self.lacking_parts if not each.places <= self._wholly_lacking]

    @cached_property
    def _wholly_lacking(self) -> Spans:
        return self.completed_by(self.lacking_parts)

    def years_held(self) -> tuple[Dating | None, Dating | None]:
        """Of the oldest issue held, and of the newest."""
        if not self.coverage:
            return None, None
        touched = places.whole_volumes(places.volumes_touched(self.held))
        ends = self.held | (places.whole_volumes(self.coverage.vague) - touched)
        return self.years.at(ends.first), self.years.at(ends.last)
