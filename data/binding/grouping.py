"""Dividing a holding's loose issues into units, by its instructions and by any plans."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import takewhile

from shoka.data.binding.unit import Plan, Stretch, Unit
from shoka.data.rules.serials import places
from shoka.data.rules.serials.binding_instructions import UnitSize
from shoka.data.rules.serials.issue import DAY, Issue
from shoka.data.rules.serials.parts import as_a_whole, foreseen_with, places_of
from shoka.data.rules.values.spans import Span, Spans
from shoka.data.serials.card import Card
from shoka.data.serials.model import Piece
from shoka.data.serials.sequence import Sequence

_MOST_IN_A_UNIT = 400
_UNDATED_ISSUES_A_YEAR = 12
_NUMBERS = ("no.", "号")


def units_of(card: Card, plans: list[Plan], placed: Mapping[int, int | None], since: int = 0) -> list[Unit]:
    """`placed` gives the plan, or None, for each supplement or index that somebody has moved.

    Units before the volume `since` may be left out, to save time.
    """
    if card.holding.instructions.treatment == "none":
        return []
    shelves = [_Loose(card, sequence) for sequence in card.sequences]
    grouped, planned = [], dict.fromkeys(shelves, Spans())
    for plan in plans:  # a cancelled order brings back its plan, which a later one may overlap
        spans = {shelf: plan.spans.get(shelf.sequence.id, Spans()) - planned[shelf] for shelf in shelves}
        planned = {shelf: planned[shelf] | spans[shelf] for shelf in shelves}
        stretches = [shelf.stretch(shelf.issues_in(spans[shelf])) for shelf in shelves]
        grouped.append((plan, [stretch for stretch in stretches if stretch.issues]))
    for shelf in shelves:
        grouped += [
            (Plan(), [shelf.stretch(issues)])
            for issues in shelf.groups(planned[shelf], since if shelf is shelves[-1] else 0)
        ]
    units = [Unit(card, stretches, [], plan) for plan, stretches in grouped]
    latecomers = Unit(card, [], [], Plan())
    for piece in loose_extras(card):
        if home := _home_of(piece, units, placed):
            home.extras.append(piece)
        elif piece.id not in placed and _volume_is_bound(card, piece):
            latecomers.extras.append(piece)
    units.append(latecomers)
    return sorted((unit for unit in units if _has_something(unit)), key=lambda unit: unit.key)


def _has_something(unit: Unit) -> bool:
    marked = any(
        stretch.extent & stretch.sequence.stock.marked_unbound or stretch.vague for stretch in unit.stretches
    )
    return bool(
        unit.pieces or marked or (unit.plan.id and any(stretch.present for stretch in unit.stretches))
    )


def loose_extras(card: Card) -> list[Piece]:
    return [
        piece
        for sequence in card.sequences
        for piece in sequence.pieces
        if piece.kind != "issue" and not piece.bound_in and piece.id not in sequence.gone
    ]


def _volume_is_bound(card: Card, piece: Piece) -> bool:
    bound = card.sequence(piece.sequence_id).stock.bound
    return piece.volume is not None and piece.volume in places.volumes_touched(bound)


def _home_of(piece: Piece, units: list[Unit], placed: Mapping[int, int | None]) -> Unit | None:
    if piece.id in placed:
        return next((unit for unit in units if unit.plan.id == placed[piece.id]), None)
    homes = [
        (stretch.extent.first, index)
        for index, unit in enumerate(units)
        for stretch in unit.stretches
        if stretch.sequence.id == piece.sequence_id and stretch.present
        if any(issue.volume == piece.volume for issue in stretch.issues)
    ]
    return units[max(homes)[1]] if homes else None


class _Loose:
    """What one sequence has that is not bound yet."""

    def __init__(self, card: Card, sequence: Sequence) -> None:
        self.sequence = sequence
        self._size = card.holding.instructions.unit
        stock = self._stock = sequence.stock
        unbound = [piece for piece in sequence.pieces if piece.kind == "issue" and not piece.bound_in]
        self._pieces = [
            piece
            for piece in unbound
            if piece.id not in sequence.gone and piece.id not in sequence.duplicates
        ]
        self._loose = (
            stock.loose_in_runs
            | stock.loose_vague
            | places_of(stock.loose_run_parts)
            | Spans.union(piece.issue.places for piece in self._pieces if piece.issue)
        )

    @cached_property
    def _settled(self) -> Spans:
        """Places that no unit is waiting for: bound, bound without, or not this holding's to have."""
        stock = self._stock
        in_volumes = Spans.union(volume.present | volume.absent for volume in self.sequence.volumes)
        old_volumes = places.whole_volumes(places.volumes_touched(stock.bound_in_runs))
        under_way = places.whole_volumes(
            places.volumes_touched(stock.loose_in_runs | places_of(stock.loose_run_parts))
        )
        under_way |= stock.own.still_to_come
        wanted = stock.due | stock.own.still_to_come
        passed_over = stock.never_published & Spans.between(wanted.first, wanted.last) if wanted else wanted
        unwanted = places.EVERYWHERE - stock.due - ((stock.own.still_to_come | passed_over) - stock.own.ended)
        return (
            in_volumes | (old_volumes - under_way) | stock.taken_over | stock.vague | unwanted
        ) - self._loose

    @cached_property
    def _elsewhere(self) -> Spans:
        """Settled, but in no volume here. An issue that has moved away does not divide its volume's unit."""
        stock = self._stock
        in_volumes = (volume.present | volume.absent for volume in self.sequence.volumes)
        return self._settled - Spans.union([stock.taken_over, stock.vague, *in_volumes])

    def _issues_of(self, volume: int) -> list[Issue]:
        """Without any third level. A volume whose issues are unknown stands as one."""
        numbering = self._stock.numbering
        issues = {issue.places: issue for issue in numbering.issues_of(volume) if issue.volume == volume}
        pattern = numbering.pattern_at((volume + 1,))
        whole = Issue((Span.of(volume),), pattern.captions[:1] if pattern else ("v.",))
        unknown = (
            numbering.depth(volume) != 1 and whole.places <= self._loose and not numbering.numbers_of(volume)
        )
        if unknown or whole.places <= self._stock.loose_vague or not numbering.issues_of(volume):
            return [whole]
        extra = (piece.issue for piece in self._pieces if piece.issue and piece.issue.volume == volume)
        listed = Spans.union(issues)
        issues |= {issue.places: issue for issue in extra if not issue.places <= listed}
        return sorted(
            (as_a_whole(issue) if issue.is_fragment else issue for issue in issues.values()),
            key=lambda issue: issue.order,
        )

    def issues_in(self, where: Spans) -> list[Issue]:
        issues = (
            issue for volume in places.volumes_touched(where).numbers() for issue in self._issues_of(volume)
        )
        return [
            issue for issue in issues if issue.places.first in where and not issue.places <= self._settled
        ]

    def stretch(self, issues: list[Issue]) -> Stretch:
        extent = Spans.union(issue.places for issue in issues)
        pieces = [piece for piece in self._pieces if piece.issue and piece.issue.places.first in extent]
        return Stretch(self.sequence, issues, pieces)

    def groups(self, planned: Spans, since: int) -> Iterator[list[Issue]]:
        """Each unit starts at the first loose issue that no earlier unit took."""
        left, taken = self._loose - planned, self._settled | planned
        if self._size.kind in ("parts", "shares") or self._size == UnitSize():
            left -= Spans.between(0, places.floor(since) - 1)  # these units never depend on earlier ones
        while left:
            group = self._group_around(left.first, taken)
            covered = Spans.union(issue.places for issue in group)
            end = covered.last if covered else places.ceiling(places.volume_at(left.first))
            left -= Spans.between(left.first, max(end, left.first))
            taken |= covered
            if group:
                yield group

    def _group_around(self, position: int, taken: Spans) -> list[Issue]:
        issues = self._issues_of(places.volume_at(position))
        free = (issue for issue in issues if issue.places & self._loose and issue.places.first not in taken)
        first = next((issue for issue in free if issue.places.last >= position), None)
        if first is None:
            return []
        size = self._size_for(first)
        # Issues that should have come before it belong to its unit, as far back as the unit's own start.
        if size.kind == "issues":
            earlier = self._missed_before(first, size, taken)
        else:
            earlier = self._run_from(
                [first], -1, size if size.kind in ("parts", "shares") else replace(size, count=1), taken
            )
        group = [*reversed(earlier), first]
        return group + self._run_from(group, 1, size, taken)

    def _missed_before(self, first: Issue, size: UnitSize, taken: Spans) -> list[Issue]:
        missed: list[Issue] = []
        for issue in self._neighbours(first, -1):
            if (
                issue.places.first in taken
                or not issue.places <= self._stock.extent
                or len(missed) >= _MOST_IN_A_UNIT
            ):
                break
            missed.append(issue)
        return missed[: len(missed) % size.count]

    def _size_for(self, issue: Issue) -> UnitSize:
        """A serial known by number alone has no volumes, so a year stands for one."""
        size, numbered = self._size, self._is_numbered(issue)
        yearly = self._issues_a_year(issue)
        if numbered and size.kind == "volumes":
            size = replace(size, kind="years")
        elif numbered and size.kind in ("parts", "shares") and yearly and not self._year_of(issue):
            return UnitSize("issues", max(1, yearly // size.count))
        if size.kind == "years" and not self._year_of(issue):
            return (
                UnitSize("issues", size.count * (yearly or _UNDATED_ISSUES_A_YEAR))
                if numbered
                else replace(size, kind="volumes")
            )
        return size

    def _issues_a_year(self, issue: Issue) -> int:
        pattern = self._stock.numbering.pattern_at(issue.order)
        return int(pattern.per_year or 0) if pattern else 0

    def _is_numbered(self, issue: Issue) -> bool:
        yearly = self._issues_a_year(issue)
        return len(issue.numbers) == 1 and (
            (self._stock.numbering.depth(issue.volume) == 1 and yearly > 1)
            or (not yearly and issue.captions[0] in _NUMBERS)
        )

    def _neighbours(self, issue: Issue, direction: int) -> Iterator[Issue]:
        for volume in range(issue.volume, max(0, issue.volume + direction * _MOST_IN_A_UNIT), direction):
            for other in self._issues_of(volume)[::direction]:
                if (
                    other.places.first - issue.places.first
                ) * direction > 0 and not other.places & issue.places:
                    yield other

    def _run_from(self, group: list[Issue], direction: int, size: UnitSize, taken: Spans) -> list[Issue]:
        grown = list(group)
        for issue in self._neighbours(group[-1], direction):
            if issue.volume == grown[-1].volume and issue.places.first in self._elsewhere:
                continue
            if (
                issue.places.first in taken
                or len(grown) >= _MOST_IN_A_UNIT
                or not self._belongs(issue, grown, size)
            ):
                break
            grown.append(issue)
        return grown[len(group) :]

    def _belongs(self, issue: Issue, group: list[Issue], size: UnitSize) -> bool:
        first = group[0]
        if size.kind == "volumes":
            return abs(issue.volume - first.volume) < size.count
        if size.kind == "years":
            own, firsts = self._year_of(issue), next(filter(None, map(self._year_of, group)), None)
            if firsts and not own and issue.places <= self._stock.lacking:  # it may be of this unit's year
                return firsts in self._stock.years.possible(issue.places.first).numbers
            return bool(own and firsts and abs(own - firsts) < size.count)
        if size.kind == "issues":
            return sum(map(self._count_of, group)) < size.count
        return self._part_of(issue, size) == self._part_of(first, size)

    def _count_of(self, issue: Issue) -> int:
        """A double issue is two, and a weekly's month as many as its days."""
        days = [each for each in foreseen_with(issue, self._stock.numbering) if DAY in each.captions]
        return len(days) or len(issue.numbers[:2][-1].numbers)

    def _year_of(self, issue: Issue) -> int | None:
        """A year that is stated or derived counts for more than the date that the pattern would give it."""
        cover = self._stock.years.settled(issue).cover or issue.cover
        if cover is None and issue.places <= self._stock.loose_in_runs:
            estimate = self._stock.years.at(issue.places.first)  # it divides the run, and is on no spine
            return estimate.years.first if estimate else None
        return cover.first.year if cover else None

    def _part_of(self, issue: Issue, size: UnitSize) -> tuple[int | None, int]:
        """Its volume, or the year that stands for one, and which part of that it is in."""
        issues = self._issues_of(issue.volume)
        if self._is_numbered(issue) and self._issues_a_year(issue):
            year = self._year_of(issue)
            earlier = takewhile(lambda each: self._year_of(each) == year, self._neighbours(issue, -1))
            rank = issue.volume - min((each.volume for each in earlier), default=issue.volume) + 1
            count = self._issues_a_year(issue)
            return year, _part_at(min(rank, count), count, size)
        if len(issue.numbers) < 2 or len(issues[0].numbers) < 2:
            return issue.volume, 0
        start = max(1, issues[0].numbers[1].first)
        rank = max(1, issue.numbers[1].first - start + 1)
        return issue.volume, _part_at(rank, max(1, issues[-1].numbers[-1].last - start + 1), size)


def _part_at(rank: int, count: int, size: UnitSize) -> int:
    if size.kind == "shares":
        return (rank - 1) * size.count // count
    if len(size.parts) == 1:
        return rank > size.parts[0].last
    return sum(rank >= part.first for part in size.parts[1:])
