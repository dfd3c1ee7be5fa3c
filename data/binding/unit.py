"""A binding unit: the issues that are to become one volume."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import pairwise

from dateutil.relativedelta import relativedelta

from shoka.data.catalogue.items import AWAY, Item
from shoka.data.rules.serials import places, slots
from shoka.data.rules.serials.coverage import only_real
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.issue_labels import range_label
from shoka.data.rules.serials.parts import foreseen_with, places_of
from shoka.data.rules.serials.statements import coverage_as_is, write_statement
from shoka.data.rules.values.call_numbers import shelf_key
from shoka.data.rules.values.choices import Choice, Choices
from shoka.data.rules.values.messages import Message, _, retranslated
from shoka.data.rules.values.spans import Span, Spans
from shoka.data.rules.values.text import key
from shoka.data.serials.card import Card
from shoka.data.serials.model import Piece, in_own_language
from shoka.data.serials.sequence import Sequence

_INDEX, _REST = AWAITED = Message("index to {volume}"), Message("any more of {volume}")
UNIT_STATES = Choices(Choice("ready", Message("ready")), Choice("incomplete", Message("incomplete")))


@dataclass(frozen=True)
class Plan:
    """What somebody has decided about a unit."""

    id: int = 0
    spans: dict[int, Spans] = field(default_factory=dict)  # by sequence id
    spine: str = ""
    held_until: date | None = None
    bind_incomplete: bool = False


@dataclass(frozen=True)
class Stretch:
    """A unit's issues under one numbering."""

    sequence: Sequence
    issues: list[Issue]
    pieces: list[Piece]

    @cached_property
    def extent(self) -> Spans:
        return Spans.union(issue.places for issue in self.issues)

    @cached_property
    def published(self) -> list[Issue]:
        never = self.sequence.stock.never_published
        return [issue for issue in self.issues if not issue.places <= never] or self.issues

    @cached_property
    def present(self) -> Spans:
        issues = (*self.run_parts, *(piece.issue for piece in self.pieces if piece.issue))
        return (self.extent & self.sequence.stock.completed_by(issues)) | self.in_runs

    @cached_property
    def run_parts(self) -> list[Issue]:
        """The days that an old run has loose, of a month that it does not fill."""
        return [each for each in self.sequence.stock.loose_run_parts if each.places <= self.extent]

    @cached_property
    def in_runs(self) -> Spans:
        """The issues that an old run has loose."""
        return (self.extent & self.sequence.stock.loose_in_runs) | self.vague

    @property
    def count_in_runs(self) -> int:
        stock = self.sequence.stock
        whole = [each for each in self.issues if each.places <= stock.loose_in_runs - stock.arrived]
        return len(self.run_parts) + sum(len(foreseen_with(each, stock.numbering)) or 1 for each in whole)

    @cached_property
    def vague(self) -> Spans:
        """Its volumes that are known only to be incomplete."""
        return self.extent & self.sequence.stock.loose_vague

    @property
    def lacks(self) -> str:
        vague = places.volumes_touched(self.vague)
        return write_statement([replace(coverage_as_is(self.absent), vague=vague)])

    @cached_property
    def absent(self) -> Spans:
        """It waits for none of a month whose other days are bound already, or are not the holding's to have."""
        stock = self.sequence.stock
        settled = stock.fragments and stock.fragments - stock.lacking - slots.places_touched(
            stock.own.slots_to_come
        )
        return (self.unfilled - settled) | (self.extent & stock.broken)

    @property
    def unfilled(self) -> Spans:
        return self.extent - self.present - self.sequence.stock.never_published

    @property
    def whole_extent(self) -> Spans:
        """Its extent as one range, reaching to the edges of a volume that it starts or ends."""
        numbering, first, last = self.sequence.stock.numbering, self.issues[0], self.issues[-1]
        starts = all(each.order >= first.order for each in numbering.issues_of(first.volume))
        ends = all(each.order <= last.order for each in numbering.issues_of(last.volume))
        low = places.floor(first.volume) if starts else self.extent.first
        return Spans.between(
            low, max(self.extent.last, places.ceiling(last.volume)) if ends else self.extent.last
        )

    @property
    def label(self) -> str:
        """It names each unbroken part, so that a spine never claims an issue that stands elsewhere."""
        stock, parts = self.sequence.stock, [[self.issues[0]]]
        for before, issue in pairwise(self.issues):
            between = Spans.between(before.places.last + 1, issue.places.first - 1)
            if between and only_real(between - stock.never_published, stock.numbering):
                parts.append([])
            parts[-1].append(issue)
        return ", ".join(self._label(part[0], part[-1]) for part in parts)

    def _label(self, first: Issue, last: Issue) -> str:
        stock = self.sequence.stock
        ends = stock.numbering.issues_of(first.volume) + stock.numbering.issues_of(last.volume)
        reach = Spans.between(first.places.first, last.places.last) | stock.never_published
        return range_label(first, last, whole_volumes=all(issue.places <= reach for issue in ends))


@dataclass(frozen=True)
class Unit:
    card: Card
    stretches: list[Stretch]
    extras: list[Piece]  # supplements and indexes
    plan: Plan

    @property
    def key(self) -> tuple[int, int, int]:
        """Identifies the unit from one reading of the list to the next, and gives its filing order."""
        if not self.stretches:
            return (
                self.card.holding.id,
                self.card.current.position,
                places.ceiling(places.HIGHEST) + self.plan.id,
            )
        return self.card.holding.id, self.stretches[0].sequence.position, self.stretches[0].extent.first

    @cached_property
    def filing(self) -> tuple[str, str]:
        card = self.card
        return shelf_key(card.holding.call_number), key(card.record.reading or card.record.title)

    @property
    def shelf_order(self) -> tuple[object, ...]:
        return self.card.location.code, self.filing, self.key

    @property
    def title(self) -> str:
        return self.card.record.title

    @property
    def end(self) -> tuple[int, ...]:
        return self.stretches[-1].issues[-1].end_order if self.stretches else ()

    @property
    def issues(self) -> list[Issue]:
        return [issue for stretch in self.stretches for issue in stretch.issues]

    @property
    def pieces(self) -> list[Piece]:
        return [piece for stretch in self.stretches for piece in stretch.pieces] + self.extras

    @property
    def piece_count(self) -> int:
        """With the loose issues of an old run, which were never checked in."""
        return len(self.pieces) + sum(each.count_in_runs for each in self.stretches)

    @property
    def treatment(self) -> str:
        return self.card.holding.instructions.treatment

    @cached_property
    def years(self) -> Span | None:
        if not self.stretches:
            return None
        first, last = self.stretches[0], self.stretches[-1]
        start, end = _years(first, first.published[0]), _years(last, last.published[-1])
        return Span(start.first, max(start.first, end.last)) if start and end else None

    @cached_property
    def label(self) -> str:
        return self._label()

    @cached_property
    def own_label(self) -> str:
        """For the spine and the volume's record: in the serial's language, whoever is at the desk."""
        return in_own_language(self.card.record, self._label)

    def _label(self) -> str:
        if not self.stretches:
            return ", ".join(piece.label for piece in self.extras)
        label = "; ".join(stretch.label for stretch in self.stretches)
        years = self.years.text() if self.years else ""
        return f"{label} ({years})" if years and not label.startswith(years[:4]) else label

    @property
    def spine(self) -> str:
        return self.plan.spine or f"{self.card.record.title} / {self.own_label}"

    @cached_property
    def awaited_indexes(self) -> list[int]:
        """The volumes that end here, whose index comes separately and has not come."""
        if self.card.holding.instructions.title_page != "separate":
            return []
        awaited = []
        for stretch in self.stretches:
            sequence = stretch.sequence
            have = {
                piece.volume
                for piece in sequence.pieces
                if piece.kind == "index" and piece.id not in sequence.gone
            }
            volumes = sorted({issue.volume for issue in stretch.issues})
            if len(stretch.issues[0].numbers) == 1:
                awaited += volumes[-1:] if have.isdisjoint(volumes) else []
                continue
            ends = (
                volume
                for volume in volumes
                if sequence.stock.numbering.issues_of(volume)[-1].places & stretch.extent
            )
            awaited += [volume for volume in ends if volume not in have]
        return awaited

    @cached_property
    def lacks(self) -> str:
        return retranslated(self.stored_lacks, *AWAITED) if self._awaited else self.stored_lacks

    @cached_property
    def stored_lacks(self) -> str:
        """The same whoever is at the desk."""
        issues = "; ".join(stretch.lacks for stretch in self.stretches if stretch.absent or stretch.vague)
        return ", ".join(filter(None, (issues, *self._awaited)))

    @cached_property
    def _awaited(self) -> list[str]:
        rest = [self.issues[-1].volume] if self._may_grow else []
        awaited = (*((_REST, each) for each in rest), *((_INDEX, each) for each in self.awaited_indexes))
        return [message.template.format(volume=volume) for message, volume in awaited]

    @property
    def _may_grow(self) -> bool:
        """It ends with the latest issue of an irregular serial, and nothing says that this ends the volume."""
        latest = self.card.current.own.latest
        if (
            not (latest and self.stretches and self.card.is_receiving and self.end == latest.end_order)
            or self.plan.id
        ):
            return False
        numbering = self.card.current.own.numbering
        return not numbering.knows_end(latest) or numbering.may_go_on(latest.volume)

    @property
    def state(self) -> str:
        return "incomplete" if self.lacks else "ready"

    @cached_property
    def items(self) -> list[Item]:
        known = {
            item_id: item for sequence in self.card.sequences for item_id, item in sequence.items.items()
        }
        in_runs = [
            lent.item
            for each in self.stretches
            for lent in each.sequence.run_items_in(each.in_runs | places_of(each.run_parts))
        ]
        return [known[piece.item_id] for piece in self.pieces if piece.item_id] + in_runs

    @property
    def away(self) -> list[Item]:
        """Its issues that are on loan or otherwise not at hand."""
        return [item for item in self.items if item.state in AWAY]

    @property
    def obstacle(self) -> str:
        """Why it cannot go now, or "" if it can."""
        if self.away:
            return _("{title} is {where}.", title=self.away[0].label, where=self.away[0].whereabouts)
        if self.lacks and not self.plan.bind_incomplete and self.treatment != "discard":
            return _("It lacks {issues}.", issues=self.lacks)
        return ""

    @property
    def due_from(self) -> date | None:
        """None while it waits for further issues."""
        if self.treatment == "discard":
            return self._discard_on()
        is_due = (
            not self.stretches
            or not self.card.is_receiving
            or (self.treatment == "as-is" and not self.lacks)
            or self.issues_since(self.card) >= 2
        )
        return date.min if is_due else None

    def is_due(self) -> bool:
        return (self.due_from or date.max) <= self.card.today

    def _discard_on(self) -> date:
        last = self.issues[-1].cover if self.issues else None
        days = [piece.received_on for piece in self.pieces] or [self.card.holding.taken_on]
        ended = last.last.end if last else date(self.years.last, 12, 31) if self.years else max(days)
        return ended + relativedelta(months=self.card.holding.instructions.retention_months)

    def issues_since(self, card: Card) -> int:
        """How far check-in has gone past the unit's end, counted up to two."""
        last = self.stretches[-1]
        stock, end = card.sequence(last.sequence.id).stock, last.extent.last
        later = sum(
            len(each.own.arrivals) for each in card.sequences if each.position > last.sequence.position
        )
        newest = max(stock.held.last if stock.held else 0, stock.latest.places.last if stock.latest else 0)
        volume = places.volume_at(end)
        if places.volume_at(newest) > volume + 2:
            return 2
        coming = (issue for step in range(3) for issue in stock.numbering.issues_of(volume + step))
        passed = [issue for issue in coming if end < issue.places.first <= newest]
        return min(2, later + sum(len(issue.numbers[:2][-1].numbers) for issue in passed))


def _years(stretch: Stretch, issue: Issue) -> Span | None:
    """Only what is certain goes on a spine. An issue that is still to come has the date foreseen for it."""
    cover = stretch.sequence.stock.years.settled(issue).cover
    return cover.years if cover else None
