"""One holding under one numbering: its share, and the lots that stand there."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from shoka.data.catalogue.items import GONE, Item
from shoka.data.rules.serials import slots
from shoka.data.rules.serials.coverage import only_real
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.numbering import Stretch
from shoka.data.rules.serials.old_run import Arrival
from shoka.data.rules.serials.parts import overlap, slots_of
from shoka.data.rules.serials.runs import DATED, HELD, Run
from shoka.data.rules.serials.share import Share
from shoka.data.rules.serials.stock import HERE, MISSING, UNWANTED, Lot, Stock
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.model import Claim, Piece, RunItem, Volume, slots_at


@dataclass(frozen=True)
class Sequence:
    """A stretch of the serial under one numbering, as this holding has it."""

    id: int
    position: int
    first_year: int | None
    prefers_whole: bool
    stretches: dict[str, list[Stretch]]  # by kind of piece
    shares: list[Share]  # its own, then those of the holdings from which something has moved here
    receipts: list[Piece]  # what came under this holding, wherever it is now
    pieces: list[Piece]  # what stands here, or did when it went
    volumes: list[Volume] = field(default_factory=list)
    items: dict[int, Item] = field(default_factory=dict)  # those of its pieces, by id
    run_items: list[RunItem] = field(default_factory=list)
    claims: dict[tuple[int, int], Claim] = field(default_factory=dict)  # by place and third level
    discards: set[int] = field(default_factory=set)  # the ids of those removals that were discards
    has_split_volumes: bool = False

    @property
    def own(self) -> Share:
        return self.shares[0]

    @property
    def typed_runs(self) -> list[Run]:
        """Its old run, without the years that came with bound volumes."""
        return [run for run in self.own.runs if not run.volume_id]

    @property
    def splits_years(self) -> bool:
        """Whether it has issues such as 2014/15."""
        is_dated_so = (issue.cover and issue.cover.is_split_year for issue in self.own.known[-1:])
        return any(is_dated_so) or 0 in self.split_year_offsets

    @property
    def split_year_offsets(self) -> set[int]:
        """Of the old runs that it has a part of, even one that has moved here or been divided."""
        runs = (run for share in self.shares for run in share.runs if run.kind in (HELD, DATED))
        return {offset for run in runs if (offset := run.split_year_offset) is not None}

    @cached_property
    def stock(self) -> Stock:
        lots = [
            Lot(each.places, self.state_of(each), each.issue, bool(each.bound_in)) for each in self.issues
        ]
        lots += [Lot(each.present, self.state_of(each), volume_id=each.id) for each in self.volumes]
        mislaid = [(each.origin_id, each.slots) for each in self.run_items if each.item.state in GONE]
        return Stock(self.own, self.shares[1:], lots, mislaid, self.has_split_volumes)

    def stock_of(self, kind: str) -> Stock:
        """Supplements and indexes that have a pattern of their own are counted apart."""
        if kind == "issue":
            return self.stock
        stretches = self.stretches.get(kind, [])
        came = arrivals(self.receipts, kind)
        first = stretches[0].start if stretches else None
        share = Share(
            holding_id=self.own.holding_id,
            stretches=stretches,
            arrivals=came,
            next_issue=first,
            receiving=self.own.receiving,
        )
        return Stock(share, lots=[Lot(each.issue.places, HERE, each.issue) for each in came])

    @cached_property
    def issues(self) -> list[Piece]:
        """Its pieces, but for supplements and indexes."""
        return [piece for piece in self.pieces if piece.issue and piece.kind == "issue"]

    @cached_property
    def gone(self) -> set[int]:
        """The ids of pieces that are no longer here. One goes with its item, or with its bound volume."""
        volumes = {volume.id for volume in self.volumes if volume.is_gone}
        return {
            piece.id
            for piece in self.pieces
            if piece.removal_id
            or piece.bound_in in volumes
            or (piece.item_id and self.items[piece.item_id].state in GONE)
        }

    def state_of(self, lot: Piece | Volume) -> str:
        if isinstance(lot, Piece) and lot.id not in self.gone:
            return HERE
        if isinstance(lot, Piece):
            where, shares = lot.places, [each for each in self.shares if each.holding_id == lot.holding_id]
            removals = {
                lot.removal_id,
                *(each.removal_id for each in self.volumes if each.id == lot.bound_in),
            }
        elif lot.is_gone:
            where, shares, removals = lot.reach, self.shares, {lot.removal_id}
        else:
            return HERE
        here = self.own.holding_id
        ended = (share.where(lambda each: each.ended_by and each.holding_id == here) for share in shares)
        return UNWANTED if removals & self.discards or where & Spans.union(ended) else MISSING

    def origin_for(self, where: Spans, issue: Issue | None = None) -> Share:
        """The share that a new copy of those issues would meet: one that is here or is owed it, else its own."""
        if len(self.shares) == 1:
            return self.own
        exact = issue.slots if issue and where else slots.of(where)
        for share in self.shares:
            pieces = (
                each.issue for each in self.issues if each.issue and each.holding_id == share.holding_id
            )
            due = self.stock.slots_due(share) | slots_of(pieces)
            is_due = only_real(slots.places_touched(exact & due), share.numbering)
            if is_due or (share is self.own and exact & share.slots_to_come):
                return share
        owing = (each for each in self.shares[1:] if exact & (each.slots_to_come | each.skipped(Spans())))
        return self.own if where & self.own.extent else next(owing, self.own)

    @property
    def claimed(self) -> Spans:
        """In slots."""
        return Spans.union(slots_at(place, part) for place, part in self.claims if place >= 0)

    @cached_property
    def duplicates(self) -> set[int]:
        """The ids of pieces that add nothing. A sound copy that replaces a damaged one is no duplicate."""
        found, seen = set(), (self.stock.taken_over | self.stock.bound) - self.stock.broken
        fragments = {each.identity for each in self.stock.run_parts_here}
        for piece in sorted(self.issues, key=lambda piece: (not piece.bound_in, piece.damaged, piece.id)):
            issue = piece.issue
            if issue is None or piece.id in self.gone:
                continue
            if issue.is_fragment or issue.letter:
                repeated = issue.identity in fragments
                fragments.add(issue.identity)
                repeated = repeated or (issue.places <= seen and not issue.letter)
            elif piece.bound_in:
                continue
            else:
                repeated = issue.places.first <= (seen.last if seen else -1) and issue.places <= seen
                seen |= issue.places
            if repeated and not piece.bound_in:
                found.add(piece.id)
        return found

    @property
    def damaged(self) -> Spans:
        """The slots held only in a damaged copy."""
        pieces = [piece for piece in self.issues if piece.damaged and piece.id not in self.gone]
        return slots_of(piece.issue for piece in pieces if piece.issue and piece.id not in self.duplicates)

    @property
    def every_item(self) -> list[Item]:
        return [
            *(each.item for each in self.volumes),
            *self.items.values(),
            *(each.item for each in self.run_items),
        ]

    @property
    def loose_pieces(self) -> list[Piece]:
        return [piece for piece in self.pieces if not piece.bound_in and piece.id not in self.gone]

    def loose_issues_in(self, where: Spans) -> list[Piece]:
        return [piece for piece in self.loose_pieces if piece.places & where]

    def other_halves(self, pieces: list[Piece]) -> list[Piece]:
        """Of the double issues across two volumes that those are only half of."""
        ids, firsts = {piece.id for piece in pieces}, {piece.half_of for piece in pieces}
        return [
            each
            for each in self.loose_pieces
            if each.id not in ids and (each.id in firsts or each.half_of in ids)
        ]

    def run_items_in(self, where: Spans) -> list[RunItem]:
        """Those that are still loose."""
        return [
            each for each in self.run_items if each.places & where and each.item.state not in ("bound", *GONE)
        ]

    def loose_copies_of(self, issue: Issue) -> list[Piece]:
        return [
            each for each in self.loose_issues_in(issue.places) if each.issue and overlap(issue, each.issue)
        ]

    def items_with(self, where: Spans, part: Issue | None = None) -> list[Item]:
        """The bound volumes that have those issues, and any loose one that has a barcode or is away."""
        pieces, exact = (
            (self.loose_copies_of(part), part.slots)
            if part
            else (self.loose_issues_in(where), slots.of(where))
        )
        own = [self.items[piece.item_id] for piece in pieces if piece.item_id]
        own += [each.item for each in self.run_items if each.slots & exact and each.item.state != "bound"]
        return [volume.item for volume in self.volumes_with(where) if not part or volume.has(part)] + [
            item for item in own if item.barcode or item.state != "shelf"
        ]

    def volumes_with(self, where: Spans) -> list[Volume]:
        return [volume for volume in self.volumes if volume.reach & where and not volume.is_gone]

    def without(self, ids: set[int]) -> "Sequence":
        """As it would be had those pieces never come."""
        absent = [piece for piece in (*self.receipts, *self.pieces) if piece.id in ids]
        shares = []
        for share in self.shares:
            left = list(share.arrivals)
            own = {piece.id: piece for piece in absent if piece.holding_id == share.holding_id}
            for arrival in arrivals(list(own.values()), "issue"):
                left.remove(arrival)
            shares.append(replace(share, arrivals=left))
        receipts, pieces = (
            [each for each in kind if each.id not in ids] for kind in (self.receipts, self.pieces)
        )
        return replace(self, shares=shares, receipts=receipts, pieces=pieces)


def arrivals(pieces: list[Piece], kind: str) -> list[Arrival]:
    return [
        Arrival(piece.issue, piece.received_on, piece.id if piece.received_at else 0)
        for piece in pieces
        if piece.issue and piece.kind == kind
    ]
