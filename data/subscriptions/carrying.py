"""Carrying what comes after a title's last issue to the new title. These are steps inside the caller's operation."""

from dataclasses import dataclass, replace

from shoka.data.catalogue.record import Record
from shoka.data.rules.serials import places, slots
from shoka.data.rules.serials.coverage import only_real
from shoka.data.rules.serials.issue import Issue, issue_from_json
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.runs import UNBOUND, Run, divide
from shoka.data.rules.serials.share import Share
from shoka.data.rules.values.errors import Refused
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.card import Card
from shoka.data.serials.cards import Cards
from shoka.data.serials.holdings import Holdings
from shoka.data.serials.periods import Periods
from shoka.data.serials.placements import Placements
from shoka.data.store.store import Row, Store


@dataclass(frozen=True)
class Cut:
    """Where one title ends and the next begins."""

    last: Issue
    first: Issue | None  # None where the numbering cannot tell it
    place: int  # the last of the old title
    runs_on: bool

    @property
    def after(self) -> Spans:
        return Spans.between(self.place + 1, places.EVERYWHERE.last)


def later_than(cut: Cut, card: Card) -> Spans:
    """What the holding has, had or lacks after the cut, and what it has moved elsewhere."""
    stock, here = card.current.stock, card.holding.id
    placed = (share.had & share.where(lambda each: each.holding_id == here) for share in stock.shares)
    known = Spans.union(
        [stock.due, stock.own.had, stock.own.gaps, *placed, *(lot.places for lot in stock.lots)]
    )
    return only_real(known & cut.after, stock.numbering) | (
        places.whole_volumes(stock.coverage.vague) & cut.after
    )


def goes_on(cut: Cut, card: Card) -> bool:
    """Whether its subscription covers issues of the new title."""
    ends = card.holding.last_issue
    return ends.order > cut.last.end_order if ends else card.holding.is_receiving


def check_divisible(cut: Cut, card: Card) -> None:
    """No piece and no bound volume may be of both titles, or of neither."""
    sequence = card.current
    earlier_ids = {each.id for each in sequence.issues if each.places.last <= cut.last.places.last}
    for piece in (each for each in sequence.issues if each.places.last > cut.last.places.last):
        if piece.places.first <= cut.last.places.last or piece.half_of in earlier_ids:
            reason = _("{issue} came as one piece. Name it whole, or the issue before it.", issue=piece.label)
        elif not cut.runs_on or piece.places.first <= cut.place:
            reason = _(
                "{issue} came later, and the new title is numbered otherwise. Delete that receipt first.",
                issue=piece.label,
            )
        else:
            continue
        raise Refused(reason, field="last_issue")
    after = only_real(sequence.own.had & cut.after, sequence.stock.numbering)
    if (
        after
        and cut.last.cover
        and sequence.stock.years.possible(after.last).last < cut.last.cover.first.year - 1
    ):
        reason = _(
            "By its years, the run at {location} is of another numbering. Show both in Held before, with n.s. between.",
            location=card.location.code,
        )
        raise Refused(reason, field="last_issue")
    earlier = {volume.id for each in card.sequences[:-1] for volume in each.volumes}
    for volume in sequence.volumes:
        named, numbering = volume.present | volume.absent, sequence.stock.numbering
        has_earlier = volume.id in earlier or only_real(named - cut.after, numbering)
        if has_earlier and only_real(named & cut.after, numbering):
            reason = _(
                "The bound volume {volume} has issues of both titles. Correct it first.",
                volume=volume.item.label,
            )
            raise Refused(reason, field="last_issue")
    if not cut.runs_on and only_real(
        (sequence.own.had | sequence.stock.held) & cut.after, sequence.stock.numbering
    ):
        reason = _(
            "The old run goes on after {issue}. Shorten it first, and give the rest to the new title afterwards.",
            issue=issue_label(cut.last),
        )
        raise Refused(reason, field="last_issue")


class Carrier:
    def __init__(
        self, store: Store, cards: Cards, holdings: Holdings, periods: Periods, placements: Placements
    ) -> None:
        self._store = store
        self._cards = cards
        self._holdings = holdings
        self._periods = periods
        self._placements = placements

    def open_holding(self, card: Card, cut: Cut, new: Record, sequence_id: int) -> int:
        """The holding's counterpart under the new title, on the same terms, with its prices from this year on."""
        store, columns = self._store, dict(self._store.get("holdings", card.holding.id))
        del columns["id"]
        next_issue, claims_from = _subscription_after(cut, card)
        columns |= {
            "record_id": new.id,
            "status": card.holding.status if goes_on(cut, card) else "cancelled",
            "next_issue": next_issue and next_issue.to_json(),
            "next_sequence_id": next_issue and sequence_id,
            "claims_from": claims_from,
            "claims_sequence_id": claims_from and sequence_id,
            "last_issue": columns["last_issue"] if cut.runs_on else None,
            "usual_delay": card.punctuality.delay,
            "source_key": None,
        }
        holding_id = store.insert("holdings", **columns)
        sql = "SELECT year, decision, price, currency FROM yearly_prices WHERE holding_id = ? AND year >= ?"
        for row in store.rows(sql, card.holding.id, store.today.year):
            store.insert("yearly_prices", holding_id=holding_id, **dict(row))
        return holding_id

    def close_holding(self, card: Card, cut: Cut) -> None:
        """Its issues up to the last are still expected."""
        last_issue = cut.last if goes_on(cut, card) else card.holding.last_issue
        status = "ceased" if goes_on(cut, card) else card.holding.status
        self._store.update(
            "holdings", card.holding.id, status=status, last_issue=last_issue and last_issue.to_json()
        )

    def carry(self, cards: list[Card], cut: Cut, homes: dict[int, int], sequence_id: int) -> None:
        """`homes` gives the counterpart of each holding that has one."""
        store, old_id = self._store, cards[0].current.id
        for card in (each for each in cards if each.holding.id in homes):
            home = {"holding_id": homes[card.holding.id], "sequence_id": sequence_id}
            self._keep_gaps(card, cut)
            self._carry_runs(card, cut, home)
            self._carry_lots(card, cut, homes, sequence_id)
            for table in ("claims", "run_items", "kept_parts"):
                sql = f"SELECT id FROM {table} WHERE holding_id = ? AND sequence_id = ? AND place > ?"
                for row_id in store.column(sql, card.holding.id, old_id, cut.place):
                    store.update(table, row_id, **home)
        for table in ("periods", "placements"):
            for row in store.rows(
                f"SELECT * FROM {table} WHERE sequence_id = ? AND last_place > ?", old_id, cut.place
            ):
                self._carry_stretch(table, row, cut, homes, sequence_id)
        for row in store.rows("SELECT * FROM unpublished WHERE sequence_id = ?", old_id):
            if issue_from_json(row["issue"]).places.first > cut.place:
                store.update("unpublished", row["id"], sequence_id=sequence_id)
        for card in (each for each in cards if each.holding.id in homes):
            self._carry_plans(card, cut, homes[card.holding.id], sequence_id)
            self._refile_items(self._cards.get(homes[card.holding.id]))
        self._placements.note_correction(old_id)

    def _keep_gaps(self, card: Card, cut: Cut) -> None:
        """A gap at the cut lies between nothing once the titles are apart."""
        own = card.current.own
        after = slots.of(cut.after)
        earlier, later = own.slots_had - after, own.slots_had & after
        at_cut = own.gap_slots & Spans.between(
            earlier.last if earlier else 0, later.first if later else after.last
        )
        at_cut -= slots.of(Spans.between(cut.last.places.last + 1, cut.place))
        self._periods.keep(card.current, at_cut & own.owed(card.current.claimed), at_cut)

    def _carry_runs(self, card: Card, cut: Cut, home: dict[str, int]) -> None:
        sequence = card.current
        runs = [*sequence.typed_runs, *_implied_runs(sequence.own, cut)]
        if (
            any((run.last or places.EVERYWHERE.last) > cut.place for run in runs)
            or runs != sequence.typed_runs
        ):
            earlier, later = divide(runs, cut.place, sequence.stock.years.exact_at)
            loose_parts = sequence.own.in_part & sequence.own.marked_unbound
            earlier += [] if earlier else [Run(UNBOUND, *span) for span in loose_parts - cut.after]
            later += [] if later else [Run(UNBOUND, *span) for span in loose_parts & cut.after]
            self._holdings.rewrite_runs(card.holding.id, sequence.id, earlier)
            self._holdings.rewrite_runs(home["holding_id"], home["sequence_id"], later)

    def _carry_lots(self, card: Card, cut: Cut, homes: dict[int, int], sequence_id: int) -> None:
        store, sequence, home_id = self._store, card.current, homes[card.holding.id]
        numbering = sequence.stock.numbering
        volumes = [each.id for each in sequence.volumes if only_real(each.reach & cut.after, numbering)]
        for volume_id in volumes:
            store.update("volumes", volume_id, holding_id=home_id)
            for row_id in store.column("SELECT id FROM volume_spans WHERE volume_id = ?", volume_id):
                store.update("volume_spans", row_id, sequence_id=sequence_id)
            for row_id in store.column("SELECT id FROM runs WHERE volume_id = ?", volume_id):
                store.update("runs", row_id, holding_id=home_id, sequence_id=sequence_id)
        for piece in sequence.pieces:
            is_later = (
                piece.places.first > cut.place if piece.places else (piece.volume or 0) > cut.last.volume
            )
            if piece.bound_in in volumes or (is_later and not piece.bound_in and piece.holding_id in homes):
                moved_to = home_id if piece.moved_to else None
                store.update(
                    "pieces",
                    piece.id,
                    holding_id=homes[piece.holding_id],
                    sequence_id=sequence_id,
                    moved_to=moved_to,
                )

    def _carry_stretch(self, table: str, row: Row, cut: Cut, homes: dict[int, int], sequence_id: int) -> None:
        """One that has no counterpart to go to, or is in a volume that stays, stands for no issue."""
        store, later = self._store, dict(row)
        owners = [name for name in ("origin_id", "holding_id") if name in later]
        volume_id = later.get("volume_id")
        has_home = all(row[name] in homes for name in owners)
        if volume_id and (not has_home or store.get("volumes", volume_id)["holding_id"] == row["holding_id"]):
            return
        del later["id"]
        later |= {name: homes.get(row[name]) for name in owners} | {"sequence_id": sequence_id}
        if row["first_place"] <= cut.place and not volume_id:
            store.update(table, row["id"], last_place=cut.place)
            if has_home:
                store.insert(table, **later | {"first_place": cut.place + 1})
        elif has_home:
            store.update(table, row["id"], **later)
        else:
            store.delete(table, row["id"])

    def _carry_plans(self, card: Card, cut: Cut, home_id: int, sequence_id: int) -> None:
        """What was decided about a binding unit goes with it, if it is wholly of the new title."""
        store = self._store
        for plan_id in store.column("SELECT id FROM binding_plans WHERE holding_id = ?", card.holding.id):
            spans = store.rows("SELECT * FROM plan_spans WHERE plan_id = ?", plan_id)
            if spans and all(
                each["sequence_id"] == card.current.id and each["first_place"] > cut.place for each in spans
            ):
                store.update("binding_plans", plan_id, holding_id=home_id)
                for each in spans:
                    store.update("plan_spans", each["id"], sequence_id=sequence_id)

    def _refile_items(self, card: Card) -> None:
        """They are now copies of the new title, and so are what their readers wait for."""
        store = self._store
        for item in card.every_item:
            store.update("items", item.id, record_id=card.record.id)
            for hold_id in store.column(
                "SELECT id FROM holds WHERE ?1 IN (wanted_item_id, item_id)", item.id
            ):
                store.update("holds", hold_id, record_id=card.record.id)


def _implied_runs(own: Share, cut: Cut) -> list[Run]:
    """What the titles could not work out apart: which issues were still loose, and the year that dates an open run."""
    loose = (own.unbound - own.marked_unbound) - cut.after
    dated = [run for run in own.runs if run.volume_id] if own.assumed_end else []
    latest = sorted(dated, key=lambda run: run.first)[-1:]
    return [*(Run(UNBOUND, *span) for span in loose), *(replace(run, volume_id=None) for run in latest)]


def _subscription_after(cut: Cut, card: Card) -> tuple[Issue | None, int | None]:
    """The counterpart's next issue, and the place from which it claims."""
    own, first = card.current.own, cut.first
    start = first.places.first if first else None
    if not cut.runs_on:
        return first, start
    if own.next_issue and own.next_issue.places.first > cut.place:
        return own.next_issue, max(own.subscribed_from or 0, start or 0) or None
    if (own.subscribed_from or 0) > (start or 0):
        return None, own.subscribed_from
    has_old_run_later = own.open_run or only_real((own.copies | own.vague) & cut.after, own.numbering)
    if has_old_run_later and own.subscribed_from is None:
        return None, None
    return (
        (first, start)
        if goes_on(cut, card) or not own.had & cut.after
        else (None, own.subscribed_from and start)
    )
