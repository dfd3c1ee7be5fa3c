"""A title's life: a change of title, and the end and the resumption of a subscription."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import takewhile

from shoka.data.catalogue.family import BACKWARD, Family
from shoka.data.catalogue.record import Record
from shoka.data.catalogue.record_fields import SERIAL_RECORD_FIELDS
from shoka.data.catalogue.records import Records
from shoka.data.rules.reading.choice import read_issue
from shoka.data.rules.reading.cover_issues import CoverReader
from shoka.data.rules.reading.cover_readings import read_cover
from shoka.data.rules.serials import places
from shoka.data.rules.serials.coverage import only_real
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.numbering import Stretch
from shoka.data.rules.serials.parts import foreseen_with
from shoka.data.rules.serials.runs import DATED, Run
from shoka.data.rules.serials.statements import write_places
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.values.choices import STATUSES, Choices
from shoka.data.rules.values.entry import Entry, Field
from shoka.data.rules.values.errors import BadInput, Refused
from shoka.data.rules.values.messages import JournalLine, Message, _
from shoka.data.rules.values.spans import Spans
from shoka.data.rules.values.text import title_key
from shoka.data.serials.card import Card
from shoka.data.serials.card_reader import read_last_issue, sequence_for
from shoka.data.serials.cards import Cards
from shoka.data.serials.conservation import conserving
from shoka.data.serials.fields import LAST_ISSUE, NEXT_ISSUE
from shoka.data.serials.holdings import Holdings
from shoka.data.serials.lots import check_years
from shoka.data.serials.periods import Periods
from shoka.data.serials.sequence import Sequence
from shoka.data.serials.sequences import Sequences
from shoka.data.store.store import Store
from shoka.data.subscriptions.agreement import agreed_patterns
from shoka.data.subscriptions.carrying import Carrier, Cut, check_divisible, goes_on, later_than
from shoka.data.subscriptions.merging import Merges
from shoka.data.subscriptions.renewals import Renewals, last_issue_before

_RECORD = {field.name: field for field in SERIAL_RECORD_FIELDS}
_OWN = ("title", "reading", "issn", "ncid")
_INHERITED = ("publisher", "place", "country", "origin", "languages", "subjects")
CHANGE_FIELDS = (
    replace(
        _RECORD["title"],
        label=Message("New title"),
        hint=Message("A title that the library has already is used as it is."),
    ),
    *(_RECORD[name] for name in _OWN[1:]),
    Field(
        "relation",
        Message("The new title"),
        choices=Choices(*(each for each in BACKWARD if each.value != "supplement")),
    ),
    replace(LAST_ISSUE, required=True, hint=Message("The last issue under the old title.")),
    replace(NEXT_ISSUE, label=Message("First issue"), hint=Message("Leave it empty if the numbers run on.")),
)
END_FIELDS = (
    Field(
        "status",
        Message("Status"),
        choices=Choices(*(each for each in STATUSES if each.value in ("cancelled", "ceased"))),
    ),
    LAST_ISSUE,
)
RESUME_FIELDS = (replace(NEXT_ISSUE, required=True),)


class TitleChanges:
    def __init__(
        self,
        store: Store,
        records: Records,
        family: Family,
        cards: Cards,
        sequences: Sequences,
        holdings: Holdings,
        periods: Periods,
        carrier: Carrier,
        merges: Merges,
        renewals: Renewals,
    ) -> None:
        self._store = store
        self._records = records
        self._family = family
        self._cards = cards
        self._sequences = sequences
        self._holdings = holdings
        self._periods = periods
        self._carrier = carrier
        self._merges = merges
        self._renewals = renewals

    def change_title(self, holding_id: int, values: Mapping[str, object]) -> Record:
        """Close the old title at an issue. What comes after it, at every holding, passes to the new one."""
        entry = Entry(CHANGE_FIELDS, values)
        with self._store.operation(JournalLine("")) as operation:
            card = self._cards.get(holding_id)
            old = card.record
            described = {name: getattr(old, name) for name in _INHERITED} | {
                name: entry.text(name) for name in _OWN
            }
            new = self._new_record(old, described)
            there = self._cards.of_record(new.id)
            cut = _read_cut(card, entry, there)
            entry.read("last_issue", lambda text: self._keep_year(card, cut, text))
            year = _first_year(self._cards.get(holding_id), cut)
            for each in self._cards.of_record(old.id):
                self._settle(each, cut, [other for other in there if other.location == each.location])
            cards = self._cards.of_record(old.id)
            unknown = places.EVERYWHERE if any(each.current.own.is_unsettled for each in cards) else None
            with conserving(self._cards, old.id, new.id, within=unknown):
                self._divide(cards, cut, new, holding_id)
            for code_id in self._store.column("SELECT id FROM magazine_codes WHERE record_id = ?", old.id):
                self._store.update("magazine_codes", code_id, record_id=new.id)
            self._family.link(new.id, old.id, entry.choice("relation", "continues"), year)
            operation.summary = JournalLine("{title} became {other}", title=old.title, other=new.title)
        return new

    def _settle(self, card: Card, cut: Cut, beside: list[Card]) -> None:
        """A last issue inside an open run shows that the run reached it. One beyond its assumed end does not.

        `beside` are the new title's holdings at the same location.
        """
        own = card.current.own
        if own.assumed_end and own.assumed_end.end_order <= cut.last.end_order:
            reason = _(
                "The run at {location} is only assumed to reach {issue}. "
                "Give that holding's next issue, or check one in, first.",
                location=card.location.code,
                issue=issue_label(own.assumed_end, dated=False),
            )
            raise Refused(reason, field="last_issue")
        if own.assumed_end and not cut.runs_on:
            self._periods.close_run(card.current, min(cut.place, own.open_end or 0))
        elif cut.runs_on and (own.assumed_end or own.is_unsettled):
            self._end_before(card, cut, beside)
        self._periods.fix_facts(self._cards.get(card.holding.id))
        if cut.runs_on:
            _check_not_doubled(self._cards.get(card.holding.id), cut, beside)
        self._sequences.anchor(self._cards.get(card.holding.id).current)

    def _end_before(self, card: Card, cut: Cut, beside: list[Card]) -> None:
        """An open run whose end nothing shows does not go on beside the new title's own."""
        going_on = (each.current.own for each in beside if each.is_receiving)
        starts = [each.extent.first for each in going_on if each.has_old_run and each.extent]
        if starts and not card.current.own.placed:
            self._periods.close_run(card.current, max(cut.place, min(starts) - 1))
            self._store.update("holdings", card.holding.id, last_issue=cut.last.to_json())

    def _keep_year(self, card: Card, cut: Cut, text: str) -> None:
        """The year that is typed with the last issue dates the cut, in every old run that lies across it."""
        if cut.last.cover is None or (card.expected and cut.last.places <= card.current.own.still_to_come):
            return
        year = cut.last.cover.last.year
        run = Run(DATED, cut.place, cut.place, year, year)
        check_years(card.current, [run], text)
        _check_month(card.current.stock, cut.last)
        for each in self._cards.of_record(card.record.id):
            sequence = each.current
            own = sequence.own
            is_across = cut.place in own.copies or (own.is_unsettled and own.extent.first <= cut.place)
            if is_across and not sequence.stock.years.certain_at(cut.place):
                self._holdings.rewrite_runs(each.holding.id, sequence.id, [*sequence.typed_runs, run])

    def _divide(self, cards: list[Card], cut: Cut, new: Record, chosen_id: int) -> None:
        """A title that is taken at a location already needs no second subscription there."""
        for card in cards:
            check_divisible(cut, card)
        there = self._cards.of_record(new.id)
        taken = [card.location for card in there if card.is_receiving]
        going = [
            card
            for card in cards
            if (cut.runs_on and later_than(cut, card)) or (goes_on(cut, card) and card.location not in taken)
        ]
        going = going or ([] if there else [card for card in cards if card.holding.id == chosen_id])
        sequence_id = self._sequence_for(new, cards[0].current, cut)
        if cut.runs_on and there and any(later_than(cut, card) for card in going):
            patterns = agreed_patterns([card.current for card in going], [each.current for each in there])
            self._sequences.replace_patterns(sequence_id, patterns)
        homes = {card.holding.id: self._carrier.open_holding(card, cut, new, sequence_id) for card in going}
        if cut.runs_on:
            self._carrier.carry(cards, cut, homes, sequence_id)
        for card in cards:
            if not cut.runs_on:
                self._periods.close_run(card.current, cut.place)
                if card.holding.id in homes:
                    self._carry_end(card, self._cards.get(homes[card.holding.id]))
            self._carrier.close_holding(card, cut)
        self._merges.join_holdings(new.id, list(homes.values()))

    def _sequence_for(self, new: Record, old: Sequence, cut: Cut) -> int:
        """The new title's current one. Unless it has patterns of its own, it takes the old title's."""
        self._sequences.sequences_for(
            new.id, [cut.first.cover.first.year if cut.first and cut.first.cover else None]
        )
        sequence_id = self._sequences.current_sequence(new.id)
        if not self._sequences.current_pattern(sequence_id):
            for kind, stretches in old.stretches.items() if cut.runs_on else ():
                self._sequences.replace_patterns(sequence_id, stretches, kind)
            if not cut.runs_on and old.own.stretches:
                self._sequences.replace_patterns(
                    sequence_id, [Stretch(old.own.stretches[-1].pattern, cut.first)]
                )
            self._store.update("sequences", sequence_id, prefers_whole=old.prefers_whole)
        return sequence_id

    def _carry_end(self, card: Card, target: Card) -> None:
        """Under other numbers, a cancelled subscription runs to the end of the same year."""
        ends = card.holding.last_issue
        if ends and ends.cover and target.current.own.next_issue:
            self._store.update("holdings", target.holding.id, status="current")
            last_issue = last_issue_before(self._cards.get(target.holding.id), ends.cover.first.year + 1)
            self._store.update("holdings", target.holding.id, status="cancelled", last_issue=last_issue)

    def _new_record(self, old: Record, described: dict[str, str]) -> Record:
        records = self._records
        known = [
            each
            for each in records.with_title(described["title"])
            if each.id != old.id and each.kind == "serial"
        ]
        if len(known) == 1 and not (described["issn"] or described["ncid"]):
            return known[0]
        record = records.read(Entry(SERIAL_RECORD_FIELDS, described))
        same = records.same_as(record)
        if title_key(record.title) == title_key(old.title) and record.issn in ("", old.issn):
            raise Refused(_("Give it a title that differs from the serial's."), field="title")
        return same if same and same.id != old.id else records.save(record)

    def end(self, holding_id: int, values: Mapping[str, object]) -> None:
        """Cancel one subscription, or record that the serial has ceased, which ends them all."""
        entry = Entry(END_FIELDS, values)
        status = entry.choice("status", "cancelled")
        with self._store.operation(JournalLine("")) as operation:
            card = self._cards.get(holding_id)
            others = [
                each
                for each in self._cards.of_record(card.record.id)
                if each.is_receiving and each.holding.id != holding_id
            ]
            for each in [card, *others] if status == "ceased" else [card]:
                self._holdings.edit(
                    each.holding.id, {"status": status, "last_issue": entry.text("last_issue")}
                )
                self._renewals.follow_end(each.holding.id)
            operation.summary = JournalLine("Ended the subscription to {title}", title=card.record.title)

    def resume(self, holding_id: int, values: Mapping[str, object]) -> None:
        """The issues in between are lacking, and are not claimed."""
        entry, title = Entry(RESUME_FIELDS, values), self._cards.get(holding_id).record.title
        with self._store.operation(JournalLine("Resumed {title}", title=title)):
            self._holdings.resume(holding_id, entry)


def _read_cut(card: Card, entry: Entry, there: list[Card]) -> Cut:
    """`there` are the holdings that the new title has already."""
    numbering = card.current.stock.numbering
    last = entry.read("last_issue", lambda text: _read_last_issue(card, text))
    assert last is not None
    if any(last.order < each.order for each in foreseen_with(last, numbering) if last.is_fragment):
        raise entry.error(
            "last_issue", _("A title can change only after the last issue of a month, or the last part.")
        )
    typed = entry.read("next_issue", lambda text: read_issue(text, numbering.pattern_at()))
    following = numbering.following(last)
    first = typed or (following and card.current.stock.years.settled(following))
    has_own_numbers = any(_is_numbered_otherwise(each.current, card.current, last) for each in there)
    if has_own_numbers and not typed:
        first = _first_after(last, there)
        if first is None and card.is_receiving and not any(_takes_it(each, card) for each in there):
            raise entry.error("next_issue", _("The new title has numbers of its own. Give its first issue."))
    runs_on = not has_own_numbers and (first is None or first.order > last.end_order)
    if first and first.order > last.end_order and runs_on and (typed or numbering.knows_end(last)):
        return Cut(last, first, max(last.places.last, numbering.place_before(first)), runs_on)
    had = card.current.own.had
    is_unknown = numbering.numbers_of(last.volume) is None
    ends_volume = not runs_on or (had and had.last == places.ceiling(last.volume))
    reach = places.EVERYWHERE if card.current.own.is_unsettled else had
    if is_unknown and not ends_volume and places.ceiling(last.volume) in reach - last.places:
        reason = _(
            "Nothing shows whether volume {volume} went on after it. Give the whole volume, or the first issue.",
            volume=last.volume,
        )
        raise entry.error("last_issue", reason)
    is_short = is_unknown or (following and following.volume > last.volume)
    end = places.ceiling(last.numbers[0].last) if ends_volume and is_short else last.places.last
    return Cut(last, first, end, runs_on)


def _check_not_doubled(card: Card, cut: Cut, beside: list[Card]) -> None:
    """Two old runs at one location may be two copies, or one that was entered under both titles."""
    own = card.current.own
    for other in beside:
        if twice := only_real(own.copies & other.current.own.copies & cut.after, own.numbering):
            reason = _(
                "Both titles have {issues} at {location}. Take it out of one Held before first.",
                issues=write_places(twice),
                location=card.location.code,
            )
            raise Refused(reason, field="last_issue")


def _first_year(card: Card, cut: Cut) -> int | None:
    """Of the new title. None where nothing shows it."""
    if cut.first and cut.first.cover:
        return cut.first.cover.first.year
    years = card.current.stock.years.certain_at(cut.place + 1) if cut.runs_on else None
    return years.first if years else None


def _check_month(stock: Stock, last: Issue) -> None:
    own = stock.numbering.issue_at(last.order)
    if (
        own
        and own.cover
        and last.cover
        and stock.years.dates_fully(own)
        and not own.cover.overlaps(last.cover)
    ):
        raise BadInput(
            _("On record that issue is {issue}. Check its number and its date.", issue=issue_label(own))
        )


def _takes_it(new: Card, old: Card) -> bool:
    return new.is_receiving and new.location == old.location


def _first_after(last: Issue, there: list[Card]) -> Issue | None:
    """Of a title that is taken already, the first issue that is dated after the old title's last."""
    card = next((each for each in there if each.expected and each.expected.cover), None)
    if card is None or card.expected is None or last.cover is None:
        return None
    end, numbering = last.cover.last.end, card.current.stock.numbering

    def is_later(issue: Issue) -> bool:
        return issue.cover is not None and issue.cover.first.start > end

    if not is_later(card.expected):
        return next(filter(is_later, numbering.walk(card.expected)), None)
    return [card.expected, *takewhile(is_later, numbering.walk(card.expected, -1))][-1]


def _read_last_issue(card: Card, text: str) -> Issue:
    reader = replace(CoverReader.of(card.current.stock), trusts_bare=True)
    if sequence_for(card, read_cover(text)[0]) is not card.current:
        raise BadInput(_("That issue is of an earlier numbering."))
    meaning = read_last_issue(reader, text)
    if meaning.reading.bare and not meaning.reading.year and meaning.issues[-1].order[1:]:
        raise BadInput(_("'{text}' may be a volume or a number. Write it as v.5, or as 5(4).", text=text))
    return meaning.issues[-1]


def _is_numbered_otherwise(new: Sequence, old: Sequence, last: Issue) -> bool:
    """It had that number already, or had a higher one before the old title ended."""
    known = new.own.extent | (new.own.next_issue.places if new.own.next_issue else Spans())
    if not known or known.first <= last.places.last:
        return bool(known)
    later = old.own.had - Spans.between(0, last.places.last)
    ended = old.stock.years.possible(later.last if later and later.last < known.first else last.places.last)
    return new.stock.years.possible(known.first).last < ended.first
