"""The binding work list, worked out from check-in."""

from collections.abc import Iterator, Mapping

from shoka.data.binding.grouping import units_of
from shoka.data.binding.unit import UNIT_STATES, Plan, Unit
from shoka.data.catalogue.catalogue import Catalogue
from shoka.data.catalogue.fields import LOCATION
from shoka.data.catalogue.search import Scope
from shoka.data.rules.choices import ORIGINS, YES_NO, read_count
from shoka.data.rules.entry import Entry, Field
from shoka.data.rules.errors import Refused
from shoka.data.rules.instructions import TREATMENTS
from shoka.data.rules.language import Message, _
from shoka.data.rules.spans import Spans
from shoka.data.serials.card import Card
from shoka.data.serials.cards import Cards
from shoka.data.serials.checkin import Receipt
from shoka.data.serials.lookup import Lookup
from shoka.data.store.journal import Journal
from shoka.data.store.store import read_day

WORK_FILTERS = (
    Field(
        "year", Message("Up to year"), hint=Message("Every unit published in that year or earlier falls due.")
    ),
    LOCATION,
    Field("treatment", Message("Treatment"), choices=TREATMENTS),
    Field("origin", Message("Origin"), choices=ORIGINS),
    Field("state", Message("State"), choices=UNIT_STATES),
    Field("held_back", Message("With held back"), choices=YES_NO),
    Field(
        "paid",
        Message("Paid for only"),
        choices=YES_NO,
        hint=Message("Leaves out purchased years that have no invoice."),
    ),
)
_HAS_LOOSE_ISSUES = Scope(
    """treatment != 'none' AND (
         EXISTS (SELECT 1 FROM pieces WHERE holding_id = holdings.id AND bound_in IS NULL AND removal_id IS NULL)
         OR EXISTS (SELECT 1 FROM runs WHERE holding_id = holdings.id AND runs.kind = 'unbound')
         OR EXISTS (SELECT 1 FROM binding_plans WHERE holding_id = holdings.id AND volume_id IS NULL))"""
)
_MOST_TRACED = 2000
_SHARED_TABLES = ("purchases", "records", "locations", "sequences", "patterns", "unpublished")
_OWNERS = {
    **{
        table: f"SELECT holding_id FROM {table} WHERE id = ?"
        for table in ("pieces", "runs", "removals", "volumes", "binding_plans")
    },
    "holdings": "SELECT ?",
    "items": "SELECT holding_id FROM pieces WHERE item_id = ?1"
    " UNION SELECT holding_id FROM run_items WHERE item_id = ?1",
}


class WorkList:
    def __init__(self, catalogue: Catalogue, cards: Cards) -> None:
        self._store = catalogue.store
        self._lookup = Lookup(catalogue)
        self.cards = cards

    def units_of(self, card: Card, since: int = 0) -> list[Unit]:
        """Every unit of a holding, due or not, in filing order."""
        store = self._store
        rows = store.rows(
            "SELECT * FROM binding_plans WHERE holding_id = ? AND volume_id IS NULL", card.holding.id
        )
        plans = [
            Plan(
                row["id"],
                self._spans(row["id"]),
                row["spine"],
                read_day(row["held_until"]),
                bool(row["bind_incomplete"]),
            )
            for row in rows
        ]
        sql = "SELECT piece_id, plan_id FROM pieces JOIN plan_extras ON piece_id = pieces.id WHERE holding_id = ?"
        placed = {row["piece_id"]: row["plan_id"] for row in store.rows(sql, card.holding.id)}
        return units_of(card, plans, placed, since)

    def _spans(self, plan_id: int) -> dict[int, Spans]:
        spans: dict[int, Spans] = {}
        for row in self._store.rows("SELECT * FROM plan_spans WHERE plan_id = ?", plan_id):
            own = Spans.between(row["first_place"], row["last_place"])
            spans[row["sequence_id"]] = spans.get(row["sequence_id"], Spans()) | own
        return spans

    def due(self, filters: Mapping[str, object], holding_ids: list[int] | None = None) -> list[Unit]:
        """The units that have fallen due, in shelf order."""
        return sorted(self._due(Entry(WORK_FILTERS, filters), holding_ids), key=lambda unit: unit.shelf_order)

    def _due(self, entry: Entry, holding_ids: list[int] | None) -> Iterator[Unit]:
        year, state = entry.read("year", lambda text: read_count(text, 1600, 2199)), entry.choice("state")
        with_held_back, paid_only = entry.flag("held_back"), entry.flag("paid")
        scope = _HAS_LOOSE_ISSUES & self._lookup.narrowing({"location": entry.text("location")}).holdings
        for name in ("treatment", "origin"):
            if value := entry.choice(name):
                scope &= Scope(f"{name} = ?", (value,))
        if holding_ids is not None:
            scope &= Scope(f"holdings.id IN ({', '.join(map(str, holding_ids))})")
        for card in self.cards.all(scope):
            for unit in self.units_of(card):
                if (
                    unit.is_due(year)
                    and state in ("", unit.state)
                    and (with_held_back or not unit.is_held_back)
                    and (not paid_only or self._is_paid_for(unit))
                ):
                    yield unit

    def _is_paid_for(self, unit: Unit) -> bool:
        holding = unit.card.holding
        sql = "SELECT year FROM subscription_years WHERE holding_id = ? AND paid"
        paid = set(self._store.column(sql, holding.id))
        return holding.method != "purchase" or bool(unit.years and paid.issuperset(unit.years.numbers))

    def changed_since(self, operation_id: int) -> set[int] | None:
        """The holdings whose units may have changed since, or None if any may have."""
        changes = Journal(self._store).rows_changed_since(operation_id)
        if changes is None or len(changes) > _MOST_TRACED:
            return None
        holdings = set()
        for table, row_id, before in changes:
            if table in _SHARED_TABLES:
                return None
            if "holding_id" in before:
                holdings.add(int(str(before["holding_id"])))
            if table in _OWNERS:
                holdings.update(self._store.column(_OWNERS[table], row_id))
        return holdings

    def afresh(self, units: list[Unit]) -> list[Unit]:
        """The same units as they are now. Call it inside an operation: another desk may have changed one."""
        holdings = dict.fromkeys(unit.card.holding.id for unit in units)
        now = {
            unit.key: unit for holding_id in holdings for unit in self.units_of(self.cards.get(holding_id))
        }
        for unit in units:
            if unit.key not in now or now[unit.key].issues[-1:] != unit.issues[-1:]:
                raise Refused(
                    _(
                        "{title} {unit} has changed meanwhile. Look at it again.",
                        title=unit.card.record.title,
                        unit=unit.label,
                    )
                )
        return [now[unit.key] for unit in units]

    def made_ready(self, receipt: Receipt) -> list[Unit]:
        """The units that are due and complete because of this receipt."""
        ids, before = {piece.id for piece in receipt.pieces}, receipt.before

        def is_new(unit: Unit) -> bool:
            if any(piece.id in ids for piece in unit.pieces):
                return True
            waits = unit.treatment in ("full", "temporary") and unit.stretches and unit.card.is_receiving
            return bool(waits and before and unit.issues_since(before) < 2)

        latest = before.current.stock.latest if before else None
        near = [latest, *(piece.issue for piece in receipt.pieces if piece.kind == "issue")]
        since = min(issue.volume - 2 if issue and len(issue.numbers) > 1 else 0 for issue in near)
        since = since if all(piece.kind == "issue" for piece in receipt.pieces) else 0
        units = (unit for unit in self.units_of(receipt.card, since) if unit.treatment != "discard")
        return [unit for unit in units if not unit.lacks and is_new(unit) and unit.is_due()]
