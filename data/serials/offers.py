"""Working out, without changing anything, what a line typed at check-in would receive."""

import re
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial

from shoka.data.rules.reading.checkin_line import CheckInLine
from shoka.data.rules.reading.choice import Meaning, choose
from shoka.data.rules.reading.cover_issues import CoverReader
from shoka.data.rules.reading.cover_readings import CoverReading, read_cover, split_double
from shoka.data.rules.reading.cover_remarks import has_figures
from shoka.data.rules.reading.spellings import pieces_label
from shoka.data.rules.reading.weighing import starts_again
from shoka.data.rules.serials.issue import DAY, Issue
from shoka.data.rules.serials.parts import as_a_whole, foreseen_in, places_of, slots_of
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.values.errors import BadInput, Refused
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Span, Spans
from shoka.data.rules.values.text import narrow
from shoka.data.serials.card import Card
from shoka.data.serials.card_reader import reader_for, sequence_for
from shoka.data.serials.doubts import ask_if_misprinted, is_regular
from shoka.data.serials.first_issues import check_first_issue
from shoka.data.serials.model import piece_label
from shoka.data.serials.sequence import Sequence

_MOST_YEARS_AHEAD = 2
_AHEAD_OF_COVER = timedelta(days=150)
_LIST_OF_DAYS = re.compile("(?:[0-9]{1,2} ?[,、・&] ?){2}[0-9]{1,2}(?![0-9])")


@dataclass(frozen=True)
class Offer:
    """One piece, ready to be received."""

    sequence_id: int
    kind: str
    issue: Issue | None
    name: str = ""
    volume: int | None = None
    note: str = ""  # what the cover said, where that is wrong

    @classmethod
    def of(cls, sequence: Sequence, issue: Issue, kind: str = "issue") -> "Offer":
        return cls(
            sequence.id, kind, issue, volume=issue.volume if kind == "issue" else _present_volume(sequence)
        )

    @property
    def places(self) -> Spans:
        return self.issue.places if self.issue and self.kind == "issue" else Spans()

    @property
    def label(self) -> str:
        return piece_label(self.kind, self.issue, self.name)


def offers_for(
    card: Card, request: CheckInLine, picked: Offer | None = None, day: date | None = None
) -> list[Offer]:
    """`picked` is a cell of the grid, in place of the expected issue. `day` is a past day of receipt."""
    if request.kind != "issue" and not (request.may_be_regular and is_regular(card, request)):
        return _outside_numbering(card, request)
    if request.text:
        offers = [
            offer
            for text in split_double(request.text)
            for offer in _typed_issues(card, text, day, request.never_published)
        ]
    elif picked:
        offers = [picked]
    elif card.expected:
        offers = [Offer.of(card.current, card.expected)]
    elif card.is_receiving:
        raise Refused(_("No issue is expected yet. Type the one in hand, as v.13 no.4 (Apr 2026)."))
    else:
        raise Refused(_("This holding expects no more issues. Type the one in hand."))
    last = offers[-1]
    if request.ends_volume and last.issue:
        offers[-1] = replace(last, issue=replace(last.issue, ends_volume=True))
    return offers


def label_of(offers: list[Offer]) -> str:
    issues = [offer.issue for offer in offers if offer.issue and offer.kind == "issue"]
    return pieces_label(issues) if len(issues) == len(offers) else ", ".join(offer.label for offer in offers)


def _typed_issues(card: Card, text: str, day: date | None, is_never: bool) -> list[Offer]:
    meaning = choose(_without_title(text, card.record.title), partial(reader_for, card))
    typed, issues = meaning.reading, meaning.issues
    sequence = sequence_for(card, typed)
    if not issues or starts_again(CoverReader.of(sequence.stock), issues[0]):
        if typed.strays:
            raise BadInput(
                _("'{word}' was not understood.", word=typed.strays[0]),
                _("For a piece outside the numbering, begin the line with +."),
            )
        return [Offer(sequence.id, "other", None, text, _present_volume(sequence))]
    _check_one_piece(sequence.stock, text, meaning)
    check_first_issue(sequence.stock, issues[0], typed, card.today)
    if is_never and typed.is_numbered and not typed.part:
        issues = [each if DAY in each.captions else as_a_whole(each) for each in issues]
    if day and not typed.says_which_volume:
        issues = _published_by(sequence, issues, day)
    if typed.cover and typed.is_numbered and len(issues) == 1:
        ask_if_misprinted(sequence, issues[0])
    if typed.year and typed.is_numbered:
        _check_not_future(sequence.stock, issues[0], card.today)
    return [replace(Offer.of(sequence, issue), note=text if typed.is_misprinted else "") for issue in issues]


def _check_one_piece(stock: Stock, text: str, meaning: Meaning) -> None:
    """6, 20 July may be two issues, and is no sign that 13 July is in them. In 6,13,27 July no day is a number."""
    days = [each for each in meaning.issues if DAY in each.captions]
    covered = (each for each in foreseen_in(places_of(days), stock.numbering) if each.slots & slots_of(days))
    is_wide = len(list(covered)) > 2 and not meaning.reading.is_combined
    if is_wide or (days and _LIST_OF_DAYS.match(narrow(text))):
        raise BadInput(
            _("Check in each day by itself. For one piece, give its first and last day and add 'combined'.")
        )


def _without_title(text: str, title: str) -> str:
    """A bare number counts only where no unknown word stands beside it."""
    opening, rest = narrow(text)[: len(narrow(title))], narrow(text)[len(narrow(title)) :]
    is_own = (
        opening.casefold() == narrow(title).casefold()
        and not re.search(r"\d", opening)
        and re.match(r"[ ,:]+\d", rest)
    )
    return rest.lstrip(" ,:") if is_own else text


def _check_not_future(stock: Stock, issue: Issue, today: date) -> None:
    """A slip in the year would misdate all that is foreseen after it, and so silence the claims."""
    foreseen = stock.numbering.issue_at(issue.order)
    latest = max(today.year, foreseen.cover.last.year if foreseen and foreseen.cover else 0)
    if issue.cover and foreseen and issue.cover.first.year > latest + _MOST_YEARS_AHEAD:
        raise BadInput(_("{day} is in the future.", day=issue.cover.first.year))


def _published_by(sequence: Sequence, issues: list[Issue], day: date) -> list[Issue]:
    """A lone number or month means the latest such issue that could have come by that day."""
    numbering, first = sequence.stock.numbering, issues[0]
    if len(first.numbers) < 2 or first.cover is None or first.cover.first.start <= day + _AHEAD_OF_COVER:
        return issues
    for volume in range(first.volume - 1, 0, -1):
        earlier = numbering.issue_at((volume, *first.order[1:]))
        if earlier is None or earlier.cover is None:
            break
        if earlier.cover.first.start <= day + _AHEAD_OF_COVER:
            numbers = tuple(issue.numbers[1] for issue in issues)
            return CoverReader.of(sequence.stock).resolve(
                CoverReading(volume=Span.of(volume), numbers=numbers)
            )
    return issues


def _outside_numbering(card: Card, request: CheckInLine) -> list[Offer]:
    sequence = card.current
    try:
        typed = read_cover(request.text)[0] if has_figures(request.text) else None
    except BadInput:
        return [Offer(sequence.id, request.kind, None, request.text, _present_volume(sequence))]
    if request.kind in sequence.stretches:
        stock = sequence.stock_of(request.kind)
        try:
            issues = CoverReader.of(stock).resolve(typed or CoverReading())
            return [Offer.of(sequence, issue, request.kind) for issue in issues]
        except BadInput:
            pass  # not the foreseen kind of supplement, so it is received under its name
    if not request.text:
        raise BadInput(_("Type the name of the piece."), field="issue")
    volume = _volume_named(card, typed) if typed else None
    return [Offer(sequence.id, request.kind, None, request.text, volume or _present_volume(sequence))]


def _volume_named(card: Card, typed: CoverReading) -> int | None:
    if typed.volume:
        return typed.volume.last
    dated = (
        card.current.stock.numbering.issues_dated(typed.cover)
        if typed.cover and typed.cover.first.year
        else []
    )
    return dated[-1].volume if dated else None


def _present_volume(sequence: Sequence) -> int | None:
    issue = sequence.stock.latest or sequence.stock.expected
    return issue.volume if issue else None


def first_in_line(cards: list[Card]) -> Card:
    """The holding that the next copy is for: one still waiting for the issue that another has just had."""
    receiving = [card for card in cards if card.is_receiving] or cards
    front = max((card.latest.end_order for card in receiving if card.latest), default=())
    waiting = [
        card
        for card in receiving
        if card.expected and card.expected.order <= front <= card.expected.end_order
    ]
    level = [card for card in receiving if card.expected and card.expected.order > front]
    return (waiting or level or receiving)[0]
