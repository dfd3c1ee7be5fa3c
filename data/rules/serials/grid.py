"""A holding's issues laid out a volume to a row, each with its state."""

from dataclasses import dataclass, field, replace
from datetime import date
from enum import Enum
from functools import cached_property

from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.issue_labels import volume_label
from shoka.data.rules.serials.lateness import Punctuality
from shoka.data.rules.serials.parts import foreseen_with, is_among
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.serials.years import Dating
from shoka.data.rules.values.spans import Span, Spans

_IN_A_ROW = 10  # for a serial with one level of numbering


class State(Enum):
    HELD = "held"
    DAMAGED = "damaged"
    PARTLY = "partly"
    LACKING = "lacking"
    LATE = "late"
    CLAIMED = "claimed"
    TO_COME = "to come"
    NEVER_PUBLISHED = "never published"
    UNKNOWN = "unknown"  # in a volume known only to be incomplete, or in a run whose end is not known
    NOT_HELD = "not held"  # before the holding began, or after it ended


@dataclass(frozen=True)
class Cell:
    number: int | None  # None stands for a whole volume whose issues are not known
    issue: Issue
    state: State
    binding: str = ""  # "bound" or "bindery"


@dataclass(frozen=True)
class Row:
    label: str
    dating: Dating | None
    cells: list[Cell]


@dataclass(frozen=True)
class Grid:
    stock: Stock
    today: date
    punctuality: Punctuality
    damaged: Spans = field(default_factory=Spans)  # in slots
    at_bindery: Spans = field(default_factory=Spans)
    claimed: Spans = field(default_factory=Spans)  # likewise

    @cached_property
    def _held(self) -> Spans:
        return self.stock.held | places.whole_volumes(self.stock.coverage.complete)

    @cached_property
    def _bound(self) -> Spans:
        return self.stock.bound | self.stock.bound_in_runs

    @cached_property
    def _has_volumes(self) -> bool:
        numbering = self.stock.numbering
        if numbering.known:
            return (
                any(len(issue.numbers) > 1 for issue in numbering.known[-12:]) or numbering.depth(10**6) > 1
            )
        return numbering.depth(10**6) != 1

    def row_keys(self) -> range:
        shown = self.stock.extent | (self.stock.expected.places if self.stock.expected else Spans())
        if not shown:
            return range(0)
        return range(
            self.key_of(places.volume_at(shown.first)), self.key_of(places.volume_at(shown.last)) + 1
        )

    def key_of(self, volume: int) -> int:
        return volume if self._has_volumes else (volume - 1) // _IN_A_ROW

    def row(self, key: int) -> Row:
        if self._has_volumes:
            cells = self._cells_of_volume(key)
        else:
            numbers = range(max(0, key * _IN_A_ROW + 1), (key + 1) * _IN_A_ROW + 1)
            cells = [self._cell(number, self._whole_volume(number)) for number in numbers]
        first = cells[0].issue
        return Row(volume_label(first), self.stock.years.at(first.places.first), cells)

    def _whole_volume(self, volume: int) -> Issue:
        numbering = self.stock.numbering
        issue = numbering.issue_at((volume,))
        if issue and len(issue.numbers) == 1:
            return issue
        pattern = numbering.pattern_at((volume + 1,))
        return Issue((Span.of(volume),), pattern.captions[:1] if pattern else ("v.",))

    def _cells_of_volume(self, volume: int) -> list[Cell]:
        stock = self.stock
        issues = [issue for issue in stock.numbering.issues_of(volume) if len(issue.numbers) > 1]
        whole = self._whole_volume(volume)
        if not stock.numbering.numbers_of(volume) and whole.places <= stock.held:
            issues = []
        if stock.expected and stock.expected.volume == volume and len(stock.expected.numbers) > 1:
            issues.insert(0, stock.expected)
        by_number = {number: issue for issue in reversed(issues) for number in issue.numbers[1].numbers}
        for span in places.numbers_in(stock.held, volume) | places.numbers_in(stock.lacking, volume):
            if places.FROM_START < span.first <= span.last < span.first + 1000:
                for number in set(span.numbers) - set(by_number):
                    numbers, captions = (Span.of(volume), Span.of(number)), (whole.captions[0], "no.")
                    by_number[number] = Issue(numbers, captions)
        cells = [self._cell(number, by_number[number]) for number in sorted(by_number)]
        return cells or [self._cell(None, whole)]

    def _cell(self, number: int | None, issue: Issue) -> Cell:
        alone = issue
        if number is not None and len(issue.numbers) > 1:
            alone = replace(issue, numbers=(issue.numbers[0], Span.of(number)), part=0)
        return Cell(number, self.stock.years.settled(issue), self.state_of(alone), self._binding_of(alone))

    def _binding_of(self, issue: Issue) -> str:
        if issue.places & self.at_bindery:
            return "bindery"
        return "bound" if issue.places & self._bound else ""

    def state_of(self, issue: Issue) -> State:
        if issue.places <= self.stock.never_published:
            return State.NEVER_PUBLISHED
        if not issue.is_fragment:
            return self._state_of_place(issue)
        return self._state_of_part(issue) or self._state_of_place(issue)

    def _state_of_place(self, issue: Issue) -> State:
        stock, where = self.stock, issue.places
        numbers = stock.numbering.numbers_of(issue.volume) if len(issue.numbers) > 1 else None
        is_beyond = numbers and not numbers.first <= issue.numbers[1].first <= numbers.last
        if is_beyond and not where & (stock.arrived | stock.fragments | stock.lacking):
            # An old volume may have been numbered otherwise than today's pattern says.
            in_runs = (share.copies & stock.free(share) for share in stock.shares)
            is_old = where & Spans.union([stock.held, stock.vague, *in_runs])
            return State.UNKNOWN if is_old and issue.volume in stock.coverage.volumes else State.NOT_HELD
        if where - stock.never_published <= self._held:
            return State.DAMAGED if issue.slots & self.damaged else State.HELD
        if where & stock.held or where & stock.fragments:
            return State.PARTLY
        if issue.slots & self.claimed:
            return State.CLAIMED
        if where & stock.lacking:
            return State.LACKING
        own = stock.own
        if issue.volume in stock.coverage.vague or (own.is_unsettled and where.first >= own.extent.first):
            return State.UNKNOWN
        if own.last_issue and issue.is_after(own.last_issue):
            return State.NOT_HELD
        if stock.expected and where.last >= stock.expected.places.first:
            return State.LATE if self.punctuality.is_late(issue, self.today) else State.TO_COME
        return State.NOT_HELD

    def _state_of_part(self, part: Issue) -> State | None:
        """None where it is that of its whole place."""
        stock = self.stock
        if stock.has_part(part):
            return State.DAMAGED if part.slots & self.damaged else State.HELD
        if is_among(part, stock.own.unpublished):
            return State.NEVER_PUBLISHED
        if is_among(part, stock.never_came_out):
            return State.NOT_HELD
        is_whole = part.places & stock.held - stock.arrived
        if part.part and not is_whole and part.places & stock.fragments:
            return State.LACKING if part.places & stock.lacking else State.UNKNOWN
        if part.part:
            return None
        if not is_among(part, foreseen_with(part, stock.numbering)):
            return State.UNKNOWN if part.places & (stock.held | stock.fragments) else None
        return self._state_of_absent(part) if part.places & stock.split and not is_whole else None

    def _state_of_absent(self, part: Issue) -> State:
        stock = self.stock
        if part.slots & self.claimed:
            return State.CLAIMED
        if is_among(part, stock.lacking_parts):
            return State.LACKING
        if part.slots & stock.own.slots_to_come:
            return State.LATE if self.punctuality.is_late(part, self.today) else State.TO_COME
        return State.UNKNOWN if part.places & stock.vague or stock.own.is_unsettled else State.NOT_HELD
