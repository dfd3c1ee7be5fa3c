"""What is in a bound volume. Changes here are steps inside the caller's operation."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from shoka.data.catalogue.items import Item, Items
from shoka.data.rules.serials import places
from shoka.data.rules.serials.coverage import only_real, trim
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.parts import places_of
from shoka.data.rules.serials.runs import DATED, HELD, LACKING, VAGUE, Run
from shoka.data.rules.serials.statements import write_places
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.errors import Refused
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.card import Card
from shoka.data.serials.lots import places_named, run_copies_in, spans_of
from shoka.data.serials.model import Piece, piece_from, run_columns
from shoka.data.serials.placements import Placements
from shoka.data.serials.sequence import Sequence
from shoka.data.store.store import Store


@dataclass(frozen=True)
class Stated:
    """A volume's contents as the librarian typed them."""

    sequence: Sequence
    runs: list[Run]
    extent: Spans
    absent: Spans

    @property
    def present(self) -> Spans:
        return self.extent - self.absent


def read_contents(card: Card, entry: Entry, field: str, lacks_only_those: bool = False) -> Stated:
    """It lacks what the entry says and, unless told otherwise, what is on record as lacking or lost from it."""
    text = entry.text(field)
    whole = entry.read(field, lambda _text: places_named(card, text))
    assert whole is not None
    sequence, runs = entry.read("lacks", lambda lacks: places_named(card, text, lacks)) or whole
    stock, extent, absent = sequence.stock, spans_of(runs, HELD), spans_of(runs, LACKING)
    if not spans_of(runs, VAGUE) <= stock.vague:
        reason = _("Name the issues that it lacks. If they are not known, say so in the holding's old run.")
        raise entry.error("lacks", reason)
    if extent and extent <= absent:
        raise entry.error("lacks", _("That is all that the volume has."))
    if not lacks_only_those and (known := _on_record_as_lacking(stock, extent - absent)):
        absent |= known
        entry.warnings.append(
            _(
                "{issues} is on record as lacking, so the volume is taken to lack it.",
                issues=write_places(known),
            )
        )
    _warn_of_doubts(stock, extent - absent, entry)
    return Stated(sequence, [run for run in runs if run.kind == HELD], extent, absent)


def _has_some(stock: Stock, where: Spans) -> bool:
    """If it has none of those volumes, the bound one is a new copy, and owes nothing to what is on record."""
    volumes = places.volumes_touched(stock.held | stock.fragments | stock.vague)
    return bool(places.volumes_touched(where) & volumes)


def _on_record_as_lacking(stock: Stock, where: Spans) -> Spans:
    """What an old run lacks and what has been lost, but not what check-in has merely skipped."""
    here = stock.own.holding_id
    in_runs = ((each.said_to_lack | each.copies | each.in_volumes) & each.at(here) for each in stock.shares)
    on_record = Spans.union([*in_runs, *(lot.places for lot in stock.lots)])
    return (stock.lacking - stock.broken) & on_record & where if _has_some(stock, where) else Spans()


def _warn_of_doubts(stock: Stock, present: Spans, entry: Entry) -> None:
    had = Spans.union([stock.held, stock.never_published, *(each.had for each in stock.shares)])
    begun = places.whole_volumes(places.volumes_touched(had)) | Spans.union(
        each.gaps for each in stock.shares
    )
    doubtful = (begun if _has_some(stock, present) else Spans()) | stock.own.still_to_come
    unfilled = (present & stock.fragments) - stock.held - stock.broken
    if unseen := only_real((present & doubtful) - had, stock.numbering) | unfilled:
        entry.warnings.append(
            _(
                "Check-in never saw {issues} here. It now counts as held; if the volume lacks it, say so.",
                issues=write_places(unseen),
            )
        )
    if vague := places.volumes_filled(present & stock.vague):
        entry.warnings.append(
            _(
                "Volume {volumes} stays incomplete until you name what it lacks, or correct the old run.",
                volumes=vague,
            )
        )


def _volume_of(piece: Piece) -> int | None:
    return piece.issue.volume if piece.issue else piece.volume


class Contents:
    def __init__(self, store: Store, items: Items, placements: Placements) -> None:
        self._store = store
        self._placements = placements
        self._items = items

    def write_spans(self, volume_id: int, sequence: Sequence, present: Spans, absent: Spans) -> None:
        for spans, is_present in ((present, True), (absent, False)):
            for first, last in spans:
                values = {"first_place": first, "last_place": last, "present": is_present}
                self._store.insert("volume_spans", volume_id=volume_id, sequence_id=sequence.id, **values)

    def bind(self, volume_id: int, pieces: list[Piece], items: list[Item]) -> None:
        """A loose issue's item stays on file, so that its loans still count for the title."""
        for piece in pieces:
            self._store.update("pieces", piece.id, bound_in=volume_id)
        for item in items:
            self._items.check_at_hand(self._items.get(item.id))
            self._items.set_state(item.id, "bound")

    def take_from_runs(self, volume_id: int, sequence: Sequence, where: Spans, absent: Spans) -> Spans:
        """The old runs' copies of those issues become the volume. Returns the places for which they had none."""
        for origin_id, stretch in run_copies_in(sequence, where | absent).items():
            self._placements.change(origin_id, sequence.id, stretch & where, volume_id=volume_id)
            lent_once = (
                each for each in sequence.run_items_in(stretch & where) if each.origin_id == origin_id
            )
            self.bind(volume_id, [], [each.item for each in lent_once])
            where -= stretch
        return where

    def take_run_parts(self, volume_id: int, sequence: Sequence, parts: list[Issue]) -> None:
        """They go into the volume without adding the rest of their month to the old run."""
        for share in sequence.shares:
            where = places_of(parts) & share.in_part & sequence.stock.free(share)
            self._placements.change(share.holding_id, sequence.id, where, volume_id=volume_id, left_out=True)
            lent_once = (each for each in sequence.run_items_in(where) if each.origin_id == share.holding_id)
            self.bind(volume_id, [], [each.item for each in lent_once])

    def fill(self, volume_id: int, stated: Stated) -> None:
        """The copies that it names are now in it, and the holding has whatever else it names."""
        sequence, present = stated.sequence, stated.present
        self.write_spans(volume_id, sequence, present, stated.absent)
        inside = Spans.union(piece.places for piece in sequence.issues if piece.bound_in == volume_id)
        pieces = [
            piece
            for piece in sequence.loose_issues_in(present - inside)
            if piece.id not in sequence.duplicates and piece.places <= present
        ]
        for piece in sequence.loose_issues_in(present - inside - sequence.stock.taken_over):
            if piece.id not in sequence.duplicates and not piece.places <= present:
                raise Refused(
                    _("{issue} came as one piece. Name it whole, or the issue before it.", issue=piece.label)
                )
        self.bind(volume_id, pieces, [sequence.items[piece.item_id] for piece in pieces if piece.item_id])
        inside |= Spans.union(piece.places for piece in pieces if piece.issue and not piece.issue.is_fragment)
        self._add(
            volume_id, stated, self.take_from_runs(volume_id, sequence, present - inside, stated.absent)
        )
        self._leave_out(volume_id, stated)
        self._take_odd_parts(volume_id, stated)
        own = {"holding_id": sequence.origin_for(stated.extent).holding_id, "sequence_id": sequence.id}
        for run in (each for each in stated.runs if each.first_year or each.last_year):
            self._store.insert("runs", **own, **run_columns(replace(run, kind=DATED, volume_id=volume_id)))
        self.pass_holds_on(volume_id)

    def _take_odd_parts(self, volume_id: int, stated: Stated) -> None:
        """A month that it lacks for want of a day has its other days in the volume, as on the binding list."""
        sequence, stock = stated.sequence, stated.sequence.stock
        where = stated.absent & stock.lacking & stock.split
        pieces = [each for each in sequence.loose_issues_in(where) if each.id not in sequence.duplicates]
        self.bind(volume_id, pieces, [sequence.items[each.item_id] for each in pieces if each.item_id])
        self.take_run_parts(
            volume_id, sequence, [each for each in stock.run_parts_here if each.places <= where]
        )

    def _add(self, volume_id: int, stated: Stated, new: Spans) -> None:
        """Copies that the holding did not have fill the gaps that are here, or else lengthen a share."""
        sequence, here = stated.sequence, stated.sequence.own.holding_id
        new = trim(new, sequence.stock.numbering)
        into_volume = {"holding_id": here, "volume_id": volume_id, "left_out": False, "ended_by": None}
        for share in sequence.shares:
            self._placements.change(
                share.holding_id, sequence.id, new & share.gaps & share.at(here), **into_volume
            )
        origin = sequence.origin_for(stated.extent)
        elsewhere = origin.gaps - origin.at(here)
        beyond = new - sequence.stock.due - origin.copies - origin.vague - origin.in_volumes - elsewhere
        self._placements.change(origin.holding_id, sequence.id, beyond, **into_volume)

    def _leave_out(self, volume_id: int, stated: Stated) -> None:
        """What it lacks is lacking, though an old run gave it as held, unless that copy is known to be loose."""
        sequence, stock = stated.sequence, stated.sequence.stock
        left_out = {"holding_id": sequence.own.holding_id, "volume_id": volume_id, "left_out": True}
        for share in sequence.shares:
            denied = (stated.absent & (share.copies | share.vague) & stock.free(share)) - stock.marked_unbound
            self._placements.change(share.holding_id, sequence.id, denied - stock.bound, **left_out)
        origin = sequence.origin_for(stated.extent)
        beyond = trim(stated.absent, stock.numbering) - origin.extent - stock.due
        self._placements.change(origin.holding_id, sequence.id, beyond, **left_out)

    @contextmanager
    def reopened(self, volume_id: int) -> Iterator[None]:
        """The volume names nothing until it is filled again. The issues that stay out are then loose."""
        items, pieces = self._items_inside(volume_id), self._pieces_inside(volume_id)
        for table in ("runs", "volume_spans"):
            self._store.delete_where(table, "volume_id = ?", volume_id)
        self._placements.change_all("volume_id", volume_id, volume_id=None, left_out=False)
        yield
        for piece in self._left_out(volume_id, pieces):
            self._store.update("pieces", piece.id, bound_in=None)
        for item_id in set(items) - set(self._items_inside(volume_id)):
            self._items.set_state(item_id, "shelf")

    def _left_out(self, volume_id: int, pieces: list[Piece]) -> list[Piece]:
        """A supplement or an index goes with the last issue of its volume, or with the last of all."""
        issues = [piece for piece in pieces if piece.kind == "issue"]
        going = [piece for piece in issues if not self._names(volume_id, piece)]
        if going == issues:
            return pieces
        emptied = set(map(_volume_of, going)) - {_volume_of(piece) for piece in issues if piece not in going}
        return going + [piece for piece in pieces if piece.kind != "issue" and _volume_of(piece) in emptied]

    def _names(self, volume_id: int, piece: Piece) -> bool:
        """A day or a part is in it even if its place is not complete there."""
        sql = """SELECT first_place, last_place FROM volume_spans
                 WHERE volume_id = ? AND sequence_id = ? AND (present OR ?)"""
        rows = self._store.rows(
            sql, volume_id, piece.sequence_id, bool(piece.issue and piece.issue.is_subdivision)
        )
        present = Spans((first, last) for first, last in rows)
        if piece.issue is None or not piece.issue.places & present:
            return False
        if not piece.issue.places <= present:
            raise Refused(
                _("{issue} came as one piece. Name it whole, or the issue before it.", issue=piece.label)
            )
        return True

    def _pieces_inside(self, volume_id: int) -> list[Piece]:
        return list(map(piece_from, self._store.rows("SELECT * FROM pieces WHERE bound_in = ?", volume_id)))

    def empty(self, volume_id: int) -> None:
        with self.reopened(volume_id):
            pass

    def _items_inside(self, volume_id: int) -> list[int]:
        return self._store.column(
            """SELECT item_id FROM pieces WHERE bound_in = ?1 AND item_id IS NOT NULL
               UNION SELECT items.id FROM placements
               JOIN run_items ON run_items.holding_id = origin_id AND run_items.sequence_id = placements.sequence_id
               JOIN items ON items.id = item_id
               WHERE volume_id = ?1 AND place BETWEEN first_place AND last_place AND state = 'bound' """,
            volume_id,
        )

    def pass_holds_on(self, volume_id: int) -> None:
        """Whoever waited for one of its issues now waits for the volume."""
        own_item_id = self._store.get("volumes", volume_id)["item_id"]
        for item_id in self._items_inside(volume_id):
            for hold_id in self._store.column("SELECT id FROM holds WHERE wanted_item_id = ?", item_id):
                self._store.update("holds", hold_id, wanted_item_id=own_item_id)
