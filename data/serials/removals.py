"""Issues and volumes that leave the holdings: lost, withdrawn or discarded."""

from collections.abc import Mapping

from shoka.data.catalogue.items import GONE, Item, Items
from shoka.data.catalogue.search import Scope
from shoka.data.rules.serials import places
from shoka.data.rules.serials.coverage import trim
from shoka.data.rules.serials.stock import MISSING
from shoka.data.rules.values.choices import Choice, Choices
from shoka.data.rules.values.entry import Entry, Field
from shoka.data.rules.values.messages import JournalLine, Message
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.cards import Cards
from shoka.data.serials.conservation import conserving
from shoka.data.serials.lots import COPIES, Lots, read_named
from shoka.data.serials.model import Removal, removal_from
from shoka.data.serials.placements import Placements
from shoka.data.serials.sequence import Sequence
from shoka.data.store.store import Store

REASONS = Choices(
    Choice("lost", Message("lost"), "missing,紛失,亡失"),
    Choice("withdrawn", Message("withdrawn"), "除籍"),
    Choice("discarded", Message("discarded"), "廃棄"),
)
REMOVAL_FIELDS = (
    Field(
        "issues",
        Message("Issues or volumes"),
        required=True,
        hint=Message("As in a statement: 12(4), or 1-5. Add a year for an earlier numbering: 3(1982)."),
    ),
    Field(
        "reason",
        Message("Reason"),
        choices=REASONS,
        hint=Message("What is lost or withdrawn counts as lacking; what is discarded does not."),
    ),
    COPIES,
)
_TAKEN_FROM = ("pieces", "volumes", "run_items")


def standing_at(holding_id: int) -> Scope:
    """The removals that were made at a holding, or whose losses have moved there."""
    taken = """SELECT removal_id FROM pieces WHERE moved_to = ?
               UNION SELECT removal_id FROM volumes WHERE holding_id = ?
               UNION SELECT removal_id FROM placements WHERE holding_id = ?"""
    return Scope(f"(holding_id = ? OR removals.id IN ({taken}))", (holding_id,) * 4)


class Removals:
    def __init__(self, store: Store, items: Items, cards: Cards, placements: Placements) -> None:
        self._store = store
        self._items = items
        self._cards = cards
        self._placements = placements
        self._items.on_found.append(self._take_back_in)

    def remove(self, holding_id: int, values: Mapping[str, object]) -> JournalLine:
        """Take those issues, loose or bound, out of the holding."""
        entry = Entry(REMOVAL_FIELDS, values)
        reason, text = entry.choice("reason", "withdrawn"), entry.text("issues")
        with self._store.operation(JournalLine("")) as operation:
            card = self._cards.get(holding_id)
            named = read_named(card, entry, may_be_gaps=reason == "discarded")
            with conserving(self._cards, card.record.id, may_go=True):
                self.record(
                    named.sequence, Spans() if named.others else named.where, named.lots, reason, text
                )
            for row in named.new_years:
                self._store.insert("runs", **row)
            line = JournalLine("Removed {title} {issue}")
            if whole := named.combined:
                line = JournalLine("Removed {title} {issue}, with the whole of {piece}", piece=whole.label)
            operation.summary = line.with_values(title=card.record.title, issue=text)
        return operation.summary

    def record(self, sequence: Sequence, where: Spans, lots: Lots, reason: str, label: str) -> None:
        """Those lots go. If they are discarded, nothing in `where` is wanted here any more."""
        store, extent = self._store, (where | lots.places) or Spans.of([0])
        removal_id = store.insert(
            "removals",
            holding_id=sequence.own.holding_id,
            sequence_id=sequence.id,
            first_place=extent.first,
            last_place=extent.last,
            reason=reason,
            label=label,
            removed_on=store.today,
        )
        taken = [("pieces", each.id, sequence.items.get(each.item_id or 0)) for each in lots.pieces]
        taken += [("volumes", each.id, each.item) for each in lots.volumes]
        for origin_id, stretch in lots.stretches.items():
            self._placements.change(origin_id, sequence.id, stretch, removal_id=removal_id)
            lent_once = (each for each in sequence.run_items_in(stretch) if each.origin_id == origin_id)
            taken += [("run_items", each.id, each.item) for each in lent_once]
        for table, row_id, item in taken:
            store.update(table, row_id, removal_id=removal_id)
            if item:
                self._items.mark(item, "lost" if reason == "lost" else "withdrawn")
        if reason == "discarded":
            self._end_shares(sequence, where, lots, removal_id)
        self._placements.note_correction(sequence.id)

    def disown(self, sequence: Sequence, gaps: Spans) -> None:
        """Those gaps of a holding that is being taken over are not wanted there. Nothing has gone."""
        if gaps:
            own = {"holding_id": sequence.own.holding_id, "sequence_id": sequence.id}
            stretch = {"first_place": gaps.first, "last_place": gaps.last, "removed_on": self._store.today}
            removal_id = self._store.insert("removals", reason="moved", label="", **own, **stretch)
            self._placements.change(sequence.own.holding_id, sequence.id, gaps, ended_by=removal_id)

    def _end_shares(self, sequence: Sequence, where: Spans, lots: Lots, removal_id: int) -> None:
        """Those of the copies that go, and of the gaps and earlier losses among them."""
        here = sequence.own.holding_id
        lost = [
            each for each in sequence.issues if each.places <= where and sequence.state_of(each) == MISSING
        ]
        for share in sequence.shares:
            ending = (
                (where | lots.stretches.get(share.holding_id, Spans())) & share.unreceived & share.at(here)
            )
            pieces = Spans.union(each.places for each in lost if each.holding_id == share.holding_id)
            ending |= pieces - share.unreceived - share.ended
            self._placements.change(
                share.holding_id, sequence.id, ending, holding_id=here, ended_by=removal_id
            )

    def restore(self, removal_id: int) -> JournalLine:
        """They have turned up, or were removed by mistake. They are back where their run now stands."""
        store = self._store
        with store.operation(JournalLine("")) as operation:
            removal = store.get("removals", removal_id)
            record = self._cards.get(removal["holding_id"]).record
            with conserving(self._cards, record.id, may_go=True):
                for table in _TAKEN_FROM:
                    for row_id, item_id in store.rows(
                        f"SELECT id, item_id FROM {table} WHERE removal_id = ?", removal_id
                    ):
                        store.update(table, row_id, removal_id=None)
                        if item_id and self._items.get(item_id).state in GONE:
                            self._items.restock(item_id)
                self._forget(removal_id)
            operation.summary = JournalLine(
                "Restored {title} {issue}", title=record.title, issue=removal["label"]
            )
        return operation.summary

    def _forget(self, removal_id: int) -> None:
        self._placements.change_all("removal_id", removal_id, removal_id=None)
        self._placements.change_all("ended_by", removal_id, ended_by=None)
        self._placements.note_correction(self._store.get("removals", removal_id)["sequence_id"])
        self._store.delete("removals", removal_id)

    def _take_back_in(self, item: Item) -> None:
        """One issue or volume of a removal has turned up."""
        store = self._store
        for table in _TAKEN_FROM:
            for row in store.rows(f"SELECT * FROM {table} WHERE item_id = ? AND removal_id", item.id):
                store.update(table, row["id"], removal_id=None)
                if table == "run_items":
                    where = places.issue_at(row["place"])
                    self._placements.change(row["holding_id"], row["sequence_id"], where, removal_id=None)
                if not self._kinds_taken(row["removal_id"]):
                    self._forget(row["removal_id"])

    def _kinds_taken(self, removal_id: int) -> set[str]:
        """Of pieces, volumes and runs, those that it still has."""
        sql = "SELECT 1 FROM {} WHERE removal_id = ? LIMIT 1"
        kinds = {table for table in _TAKEN_FROM if self._store.row(sql.format(table), removal_id)}
        for origin_id, sequence_id, where in self._placements.stretches("removal_id", removal_id):
            share = self._cards.get(origin_id).sequence(sequence_id).own
            if trim(where & (share.copies | share.vague | share.in_part), share.numbering):
                return {*kinds, "runs"}
        return kinds

    def is_of_volumes(self, removal: Removal) -> bool:
        """Whether nothing went but bound volumes, which are accounted for one by one."""
        return self._kinds_taken(removal.id) == {"volumes"}

    def is_of_gaps(self, removal: Removal) -> bool:
        """Whether it only gave up issues that were lacking."""
        return removal.reason == "discarded" and not self._kinds_taken(removal.id)

    def listed(self, scope: Scope) -> list[tuple[str, str, Removal]]:
        """Each with its title, and the location at which it was made. Format 1 stored a move as a removal."""
        rows = self._store.rows(
            f"""SELECT removals.*, title, code FROM removals JOIN holdings ON holdings.id = holding_id
                JOIN records ON records.id = record_id JOIN locations ON locations.id = location_id
                WHERE reason != 'moved' AND {scope.sql} ORDER BY removed_on, removals.id""",
            *scope.parameters,
        )
        return [(row["title"], row["code"], removal_from(row)) for row in rows]
