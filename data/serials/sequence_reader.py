"""Reading one holding's sequences from the library."""

import json
from collections import defaultdict
from dataclasses import replace
from itertools import groupby

from shoka.data.catalogue.items import Items, item_from
from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import Issue, issue_from_json
from shoka.data.rules.serials.numbering import Stretch
from shoka.data.rules.serials.old_run import KeptPart
from shoka.data.rules.serials.parts import overlap
from shoka.data.rules.serials.patterns.parsing import read_pattern
from shoka.data.rules.serials.runs import Run
from shoka.data.rules.serials.share import Share
from shoka.data.rules.serials.year_marks import lies_across_years
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.model import (
    RUN_COLUMNS,
    Holding,
    Piece,
    RunItem,
    Volume,
    claim_from,
    holding_from,
    piece_from,
    slots_at,
    stored_issue,
)
from shoka.data.serials.placements import placed_from
from shoka.data.serials.sequence import Sequence, arrivals
from shoka.data.store.store import Row, Store

HEAD_PIECES = 2
_OWN = "WHERE holding_id = ? AND +sequence_id = ?"
_RECEIPTS = "SELECT * FROM pieces INDEXED BY pieces_in_order WHERE holding_id = ? AND sequence_id = ?"
_NEWEST_RECEIPTS = f"""{_RECEIPTS} AND kind = 'issue'
    ORDER BY json_extract(issue, '$.numbers[0][1]') DESC, json_extract(issue, '$.numbers[1][1]') DESC
    LIMIT ?"""
_RECEIVED_ELSEWHERE = """SELECT issue FROM pieces WHERE holding_id != ?1 AND sequence_id = ?2 AND kind = 'issue'
    AND json_extract(issue, '$.numbers[0][1]') IN (
        SELECT json_extract(issue, '$.numbers[0][1]') FROM unpublished WHERE sequence_id = ?2)"""
_OTHER_HOLDINGS = "SELECT * FROM holdings WHERE record_id = ? AND id != ?"
_ORIGINS = """SELECT * FROM holdings WHERE id != ?1 AND id IN (
    SELECT origin_id FROM placements WHERE holding_id = ?1 AND +sequence_id = ?2 AND origin_id != holding_id
    UNION SELECT holding_id FROM pieces WHERE moved_to = ?1 AND +sequence_id = ?2) ORDER BY id"""


class SequenceReader:
    def __init__(self, store: Store, items: Items) -> None:
        self._store = store
        self._items = items

    def all(self, holding: Holding) -> list[Sequence]:
        rows = self._rows(holding)
        return [self._sequence(holding, row, rows) for row in rows]

    def head(self, holding: Holding, count: int) -> Sequence:
        """The current one with only its newest receipts, and nothing of what stands there."""
        rows = self._rows(holding)
        row, stretches = rows[-1], self.stretches(rows[-1]["id"])
        receipts = [
            piece_from(each) for each in self._store.rows(_NEWEST_RECEIPTS, holding.id, row["id"], count)
        ]
        since = min((piece.places.first for piece in receipts if piece.places), default=0)
        share = self._share(holding, row, rows, stretches, receipts, since)
        return Sequence(*_heading(row), stretches, [share], receipts, [])

    def _rows(self, holding: Holding) -> list[Row]:
        return self._store.rows(
            "SELECT * FROM sequences WHERE record_id = ? ORDER BY position", holding.record_id
        )

    def stretches(self, sequence_id: int) -> dict[str, list[Stretch]]:
        stretches: dict[str, list[Stretch]] = {}
        for row in self._store.rows("SELECT * FROM patterns WHERE sequence_id = ? ORDER BY id", sequence_id):
            stretches.setdefault(row["kind"], []).append(
                Stretch(read_pattern(row["marc"]), stored_issue(row["start"]))
            )
        return {kind: sorted(each, key=Stretch.order) for kind, each in stretches.items()}

    def _sequence(self, holding: Holding, row: Row, rows: list[Row]) -> Sequence:
        store, own, stretches = self._store, (holding.id, row["id"]), self.stretches(row["id"])
        origins = [holding, *map(holding_from, store.rows(_ORIGINS, *own))]
        receipts = [
            [piece_from(piece) for piece in store.rows(f"{_RECEIPTS} ORDER BY id", each.id, row["id"])]
            for each in origins
        ]
        shares = [
            self._share(each, row, rows, stretches, came)
            for each, came in zip(origins, receipts, strict=True)
        ]
        pieces = sorted(piece for came in receipts for piece in came if piece.stands_at == holding.id)
        volumes = _with_parts(self._volumes(*own), pieces, shares)
        return Sequence(
            *_heading(row),
            stretches,
            shares,
            receipts[0],
            pieces,
            volumes,
            {piece.item_id: self._items.get(piece.item_id) for piece in pieces if piece.item_id},
            [item for share in shares for item in self._run_items(share, *own)],
            {
                (each["place"], each["part"]): claim_from(each)
                for each in store.rows(f"SELECT * FROM claims {_OWN}", *own)
            },
            self._discards([*pieces, *volumes]),
            any(share.runs for share in shares) and self._has_split_volumes(holding, row["id"], shares[0]),
        )

    def _has_split_volumes(self, holding: Holding, sequence_id: int, own: Share) -> bool:
        """When its volumes begin is a fact of the serial, whichever holding shows it."""
        runs, issues = list(own.runs), []
        for other in map(holding_from, self._store.rows(_OTHER_HOLDINGS, holding.record_id, holding.id)):
            runs += self._runs(other.id, sequence_id)
            issues += [other.next_issue] if other.next_issue and other.next_sequence_id == sequence_id else []
        return lies_across_years(runs, issues, own.stretches)

    def _runs(self, holding_id: int, sequence_id: int) -> list[Run]:
        sql = f"SELECT {', '.join(RUN_COLUMNS)} FROM runs {_OWN} ORDER BY id"
        return [Run(*run) for run in self._store.rows(sql, holding_id, sequence_id)]

    def _share(
        self,
        holding: Holding,
        row: Row,
        rows: list[Row],
        stretches: dict[str, list[Stretch]],
        receipts: list[Piece],
        since: int = 0,
    ) -> Share:
        store, own, is_current = self._store, (holding.id, row["id"]), row is rows[-1]
        periods = store.rows(f"SELECT first_place, last_place, is_paid FROM periods {_OWN}", *own)
        placements = store.rows(
            "SELECT * FROM placements WHERE origin_id = ? AND sequence_id = ? AND last_place >= ?",
            *own,
            since,
        )
        return Share(
            holding_id=holding.id,
            stretches=stretches.get("issue", []),
            runs=self._runs(*own),
            arrivals=arrivals(receipts, "issue"),
            unpublished=self._never_published(*own),
            next_issue=holding.next_issue if holding.next_sequence_id == row["id"] else None,
            taken_on=None if holding.came_ended and not holding.is_receiving else holding.taken_on,
            receiving=holding.is_receiving and is_current,
            last_issue=holding.last_issue if is_current else None,
            claims_from=holding.claims_from if holding.claims_sequence_id == row["id"] else None,
            is_superseded=any(
                each["id"] == holding.claims_sequence_id and each["position"] > row["position"]
                for each in rows
            ),
            paid=Spans((first, last) for first, last, is_paid in periods if is_paid),
            unpaid=Spans((first, last) for first, last, is_paid in periods if not is_paid),
            placed=placed_from(placements),
            has_ceased=holding.status == "ceased",
            kept_parts=[
                KeptPart(issue_from_json(issue), kind)
                for issue, kind in store.rows(f"SELECT issue, kind FROM kept_parts {_OWN}", *own)
            ],
        )

    def _run_items(self, share: Share, holding_id: int, sequence_id: int) -> list[RunItem]:
        rows = self._store.rows(f"SELECT * FROM run_items {_OWN}", share.holding_id, sequence_id)
        here = share.where(lambda each: each.holding_id == holding_id) if rows else Spans()
        return [
            RunItem(
                row["id"],
                share.holding_id,
                places.issue_at(row["place"]),
                self._items.get(row["item_id"]),
                slots_at(row["place"], row["part"]),
            )
            for row in rows
            if row["place"] in here
        ]

    def _discards(self, lots: list[Piece | Volume]) -> set[int]:
        ids = [lot.removal_id for lot in lots if lot.removal_id]
        sql = "SELECT id FROM removals WHERE reason = 'discarded' AND id IN (SELECT value FROM json_each(?))"
        return set(self._store.column(sql, json.dumps(ids))) if ids else set()

    def _never_published(self, holding_id: int, sequence_id: int) -> list[Issue]:
        """An issue that has come to another holding since it was marked was published after all."""
        store = self._store
        marks = store.column("SELECT issue FROM unpublished WHERE sequence_id = ?", sequence_id)
        elsewhere = store.column(_RECEIVED_ELSEWHERE, holding_id, sequence_id) if marks else []
        came = [issue_from_json(issue) for issue in elsewhere]
        return [
            issue for issue in map(issue_from_json, marks) if not any(overlap(issue, each) for each in came)
        ]

    def _volumes(self, holding_id: int, sequence_id: int) -> list[Volume]:
        rows = self._store.rows(
            """SELECT items.*, volume_id, removal_id, first_place, last_place, present,
                      iif(items.location_id = (SELECT location_id FROM holdings WHERE id = ?1), '',
                          (SELECT code FROM locations WHERE id = items.location_id)) AS apart
               FROM volumes CROSS JOIN volume_spans ON volume_id = volumes.id CROSS JOIN items ON items.id = item_id
               WHERE holding_id = ?1 AND sequence_id = ?2 ORDER BY volume_key, volume_id""",
            holding_id,
            sequence_id,
        )
        volumes = []
        for volume_id, group in groupby(rows, key=lambda row: row["volume_id"]):
            spans = list(group)
            present, absent = (
                Spans((row["first_place"], row["last_place"]) for row in spans if row["present"] == wanted)
                for wanted in (1, 0)
            )
            own = spans[0]
            volumes.append(
                Volume(volume_id, item_from(own), own["removal_id"], present, absent, own["apart"])
            )
        return volumes


def _with_parts(volumes: list[Volume], pieces: list[Piece], shares: list[Share]) -> list[Volume]:
    inside: dict[int | None, list[Issue]] = defaultdict(list)
    for piece in pieces if volumes else ():
        if piece.bound_in and piece.issue and piece.kind == "issue" and piece.issue.is_fragment:
            inside[piece.bound_in].append(piece.issue)
    for share in (each for each in shares if each.placed and each.parts_in_run):
        for placement, where in share.placed.items():
            inside[placement.volume_id] += [each for each in share.parts_in_run if each.places <= where]
    return [replace(each, parts=tuple(inside[each.id])) if each.id in inside else each for each in volumes]


def _heading(row: Row) -> tuple[int, int, int | None, bool]:
    return row["id"], row["position"], row["first_year"], bool(row["prefers_whole"])
