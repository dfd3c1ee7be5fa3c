"""Answering "do we have it?" of one holding, for an issue, a volume or a year."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from shoka.data.rules.reading.checkin_line import kind_of_piece
from shoka.data.rules.reading.choice import Doubt, choose
from shoka.data.rules.reading.cover_issues import CoverReader
from shoka.data.rules.reading.cover_readings import CoverReading, read_cover
from shoka.data.rules.reading.cover_terms import SeveralIssues
from shoka.data.rules.reading.fiscal_runs import APRIL
from shoka.data.rules.serials import places
from shoka.data.rules.serials.grid import State
from shoka.data.rules.serials.issue import DAY, MONTH, YEAR, Cover, Issue, Point
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.parts import as_a_whole, foreseen_in, places_of, slots_of
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.values.dates import is_year
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import Message, _
from shoka.data.rules.values.spans import Span, Spans
from shoka.data.rules.values.text import key, narrow
from shoka.data.serials.card import Card
from shoka.data.serials.card_reader import reader_for
from shoka.data.serials.dated_answers import (
    Answer,
    about_year,
    assumed_last_volume,
    state_of_months,
    state_of_places,
    volumes_of,
)
from shoka.data.serials.sequence import Sequence

_EXTRAS = ("supplement", "index")
_SOME = (State.HELD, State.DAMAGED, State.PARTLY)
_MISSED = (State.LACKING, State.LATE, State.CLAIMED)


def answer(card: Card, question: str) -> Answer:
    """Whether this holding has the issue, volume or years. A statement that awaits review may turn a no."""
    said = _answer(card, question)
    if _turns_on_fiscal_names(card, question, said):
        return replace(said, state=State.UNKNOWN)
    is_doubtful = said.state in (State.LACKING, State.NOT_HELD) and any(
        unsettled for _text, unsettled in card.statement_notes
    )
    return replace(said, state=State.UNKNOWN) if is_doubtful else said


def _answer(card: Card, question: str) -> Answer:
    """With several numberings the best answer wins, unless another's issue of that number is missing."""
    if (kind := kind_of_piece(question)[0]) in _EXTRAS:
        return _about_extra(card, kind, question)
    try:
        typed = _meant(card, question)
    except Doubt as doubt:
        return Answer(State.UNKNOWN, question, readings=tuple(doubt.spellings))
    if said := _about_split_year(card, typed):
        return said
    if years := _years_asked(typed):
        if _is_fiscal(question) and (said := _about_fiscal_year(card, years, question)):
            return said
        each_year = [
            _best(about_year(card, each, year) for each in card.sequences[::-1]) for year in years.numbers
        ]
        states = {said.state for said in each_year}
        best = _best(each_year)
        mixed = len(states) > 1 and best.state in (State.HELD, State.PARTLY)
        return replace(best, state=State.PARTLY if mixed else best.state, label=years.text())
    asked = typed.year
    if asked and _is_fiscal(question) and typed.cover and not typed.cover.first.part:
        typed = replace(typed, within=None, cover=Cover(Point(asked), Point(asked + 1)))
    if typed.names_a_series and not asked:
        return Answer(State.UNKNOWN, question)  # numberings are known by their years, and not by name
    sequences = [card.sequence_in(asked)] if asked else card.sequences[::-1]
    answers = [_about_issue(card, each, typed, _is_fiscal(question)) for each in sequences]
    best, missed = _best(answers), [each for each in answers if each.state in _MISSED]
    if missed and best.state in _SOME:
        return Answer(
            State.UNKNOWN, question, readings=tuple(each.label or question for each in (best, *missed))
        )
    return replace(best, label=best.label or question)


def _turns_on_fiscal_names(card: Card, question: str, said: Answer) -> bool:
    """Where fiscal years name the volumes, what is dated January to March is in that of the year before.

    An annual's covers may have had them, which only its old run would show.
    """
    is_named = any(sequence.stock.has_fiscal_names for sequence in card.sequences)
    pattern = card.current.stock.numbering.pattern_at()
    may_be = is_named or (pattern and pattern.per_year == 1 and MONTH not in pattern.captions)
    if not may_be or said.state == State.UNKNOWN or kind_of_piece(question)[0] in _EXTRAS:
        return False
    typed = _meant(card, question)
    if _is_fiscal(question) or (typed.cover and (typed.is_numbered or typed.cover.is_split_year)):
        return False
    if is_named and (years := _years_asked(typed)):
        before = about_year(card, card.sequence_in(years.first - 1), years.first - 1).state
        if said.state == State.HELD:
            return before in (State.LACKING, State.PARTLY, State.UNKNOWN)
        if said.state == State.PARTLY:
            return bool(
                said.sequence and said.places and said.sequence.stock.years.is_fiscal(said.places.first)
            )
        return before in _SOME
    if is_named and typed.year and typed.cover and typed.cover.first.part and not said.places:
        year = typed.year - (typed.cover.first.start.month < APRIL)
        return about_year(card, card.sequence_in(year), year).state != said.state
    is_early = typed.cover and typed.cover.first.part and typed.cover.first.start.month < APRIL
    if is_early and typed.year and (is_named or not _has_months(card.current.stock)):
        return about_year(card, card.sequence_in(typed.year - 1), typed.year - 1).state != said.state
    return False


def _is_fiscal(question: str) -> bool:
    return any(each.within and each.within.first.part for each in read_cover(question))


def _has_months(stock: Stock) -> bool:
    return any(
        mark.month or (mark.issue and mark.issue.cover and mark.issue.cover.first.part)
        for mark in stock.years.marks
    )


def _about_fiscal_year(card: Card, years: Span, question: str) -> Answer | None:
    """From April to March. None for an annual with no more than years on record, which are its volumes' names."""
    sequence = card.sequence_in(years.first)
    stock = sequence.stock
    pattern = stock.numbering.pattern_at()
    split = CoverReading(cover=Cover(Point(years.first), Point(years.first + 1)))
    by_name = _about_split_year(card, split) if years.first == years.last else None
    if not (_has_months(stock) or (pattern and (pattern.per_year or 0) > 1)):
        return by_name and replace(by_name, label=question)
    said = _about_months(card, sequence, Cover(Point(years.first, APRIL), Point(years.last + 1, 3)), question)
    # The volume that goes by that year may run on past March.
    differs = by_name and by_name.state != said.state and {by_name.state, said.state} & set(_SOME)
    return replace(said, state=State.UNKNOWN) if differs else said


def _about_months(card: Card, sequence: Sequence, months: Cover, question: str) -> Answer:
    stock = sequence.stock
    issues = stock.numbering.issues_dated(months)
    if issues and all(
        stock.years.dates_fully(each) or each.places <= stock.own.still_to_come for each in issues
    ):
        where = Spans.union(issue.places for issue in issues)
        return Answer(state_of_places(card, sequence, where), question, sequence, where)
    return Answer(state_of_months(card, sequence, months), question)


def _about_extra(card: Card, kind: str, question: str) -> Answer:
    """No old run says whether it has its supplements and indexes."""
    names = (
        piece.name
        for sequence in card.sequences
        for piece in sequence.pieces
        if piece.kind == kind and piece.id not in sequence.gone
    )
    return Answer(State.HELD if key(question) in map(key, names) else State.UNKNOWN, question)


def _meant(card: Card, question: str) -> CoverReading:
    """A year is a year, and a number with no other meaning is a volume."""
    readings = read_cover(question)
    if card.current.stock.extent and is_year(places.volume_at(card.current.stock.extent.first)):
        readings = tuple(each for each in readings if each.cover or not each.bare) or readings
    if years := next(
        (each for each in readings if each.cost <= readings[0].cost and _years_asked(each)), None
    ):
        return years
    if len(readings) == 1 or (readings[0].bare and not re.search(r"[/:.]|[^\W\d]", question)):
        return readings[0]
    numbering = card.current.stock.numbering
    if not readings[0].is_numbered and numbering.has_every_month(readings[0].year):
        return readings[0]
    if readings[0].volume and "(" in narrow(question) and numbering.has_every_month(readings[0].volume.first):
        return readings[0]  # 2026(1-4) is four months, as in a statement
    if readings[0].volume and not readings[0].numbers and "-" in question:
        return readings[0]  # v.6-8
    try:
        return choose(question, partial(reader_for, card), is_in_hand=False).reading
    except Doubt:
        raise
    except BadInput:
        return readings[0]


def _about_split_year(card: Card, typed: CoverReading) -> Answer | None:
    """Of an annual whose years are split, 2021/22 is one issue."""
    if not typed.cover or not typed.cover.is_split_year or typed.is_numbered:
        return None
    sequence, year = card.sequence_in(typed.year), typed.year
    stock = sequence.stock
    exact = [each for each in stock.numbering.issues_dated(typed.cover) if each.cover == typed.cover]
    if len(exact) == 1 and stock.years.dates_fully(exact[0]):
        return Answer(
            card.grid(sequence).state_of(exact[0]), issue_label(exact[0]), sequence, exact[0].places
        )
    offsets = sequence.split_year_offsets
    if len(offsets) == 1:
        said = _about_volumes(card, sequence, Span.of(max(0, year - min(offsets))))
        return replace(said, label=typed.cover.years.text("/"))
    return None


def _best(answers: Iterable[Answer]) -> Answer:
    ranking = [State.HELD, State.DAMAGED, State.PARTLY, State.UNKNOWN, State.LACKING, State.NEVER_PUBLISHED]
    return min(answers, key=lambda each: ranking.index(each.state) if each.state in ranking else len(ranking))


def _years_asked(typed: CoverReading) -> Span | None:
    if typed.bare and not typed.cover and is_year(typed.numbers[0].first) and is_year(typed.numbers[-1].last):
        return Span(typed.numbers[0].first, max(typed.numbers[0].first, typed.numbers[-1].last))
    undetailed = typed.cover and not typed.cover.first.part and not typed.is_numbered
    return typed.cover.years if typed.cover and undetailed else None


def _about_issue(card: Card, sequence: Sequence, typed: CoverReading, is_fiscal: bool) -> Answer:
    """A citation whose year cannot be that issue's may be of another series, or have a slip in it."""
    years = typed.cover.years if typed.cover and typed.cover.first.year else None
    if years and sequence.stock.has_fiscal_names and not is_fiscal:
        years = Span(years.first - 1, years.last)
    volumes = _volumes_asked(sequence, typed)
    said = _about_volumes(card, sequence, volumes) if volumes else _about_number(card, sequence, typed)
    if not said.places or said.state in (State.NOT_HELD, State.TO_COME, State.LATE):
        return said
    if years and sequence.stock.years.rules_out(volumes_of(said.places), years):
        return replace(said, state=State.UNKNOWN, is_misdated=True)
    is_assumed = said.state == State.HELD and said.places & assumed_last_volume(sequence)
    return replace(said, state=State.UNKNOWN) if is_assumed else said


def _volumes_asked(sequence: Sequence, typed: CoverReading) -> Span | None:
    """12 and 12(2025) are a volume, as in a statement."""
    if (typed.cover and typed.cover.first.part) or typed.within or typed.part_may_be_number:
        return None
    if typed.bare and sequence.stock.numbering.depth(typed.numbers[0].first) != 1:
        return typed.numbers[0]._replace(last=typed.numbers[-1].last)
    return None if typed.numbers else typed.volume


def _about_volumes(card: Card, sequence: Sequence, volumes: Span) -> Answer:
    """Where the numbering has started again, the year says which of them is meant."""
    stock, where = sequence.stock, places.whole_volumes(Spans([volumes]))
    pattern = stock.numbering.pattern_at((volumes.first + 1,))
    issue = Issue((volumes,), pattern.captions[:1] if pattern else ("v.",))
    label = issue_label(stock.years.settled(issue) if len(card.sequences) > 1 else issue)
    return Answer(state_of_places(card, sequence, where), label, sequence, where)


def _about_number(card: Card, sequence: Sequence, typed: CoverReading) -> Answer:
    stock = sequence.stock
    if (parts := _parts_of_month(stock, typed))[1:]:
        return _about_parts(card, sequence, parts)
    try:
        issues = CoverReader.of(stock).resolve(typed)
    except SeveralIssues:
        issues = _issues_within(stock, typed)
    except BadInput:
        issues = []
    is_in_volumes = stock.extent and places.volume_at(stock.extent.last) < 1000
    is_year_as_volume = issues and issues[0].captions[0] == YEAR and is_in_volumes
    if not issues or is_year_as_volume or any(_is_placed_by_guess(stock, typed, each) for each in issues):
        year = typed.cover.first.year if typed.cover else 0
        if typed.cover and year and typed.cover.first.part:
            state = state_of_months(card, sequence, typed.cover)
        else:
            state = about_year(card, sequence, year).state if year else State.UNKNOWN
        has_no_such_date = not issues and typed.cover and typed.cover.first.part and _is_dated(stock)
        is_unsure = state == State.PARTLY or (state == State.HELD and has_no_such_date)
        return Answer(State.UNKNOWN if is_unsure else state, "")
    if typed.is_numbered and not typed.part and not (typed.cover and typed.cover.first.day):
        issues = [as_a_whole(each) if each.is_subdivision else each for each in issues]
    where = Spans.union(issue.places for issue in issues)
    days = [each for each in foreseen_in(where, stock.numbering) if each.slots & slots_of(issues)]
    if days[1:] and typed.cover and typed.cover.first.day:
        return _about_parts(card, sequence, days)
    if len(issues) > 1:
        return Answer(state_of_places(card, sequence, where), "", sequence, where)
    own = stock.numbering.issue_at(issues[0].order) if typed.cover else None
    issue = replace(issues[0], cover=stock.years.settled(own).cover) if own and own.cover else issues[0]
    state = card.grid(sequence).state_of(issues[0])
    # A volume may count as complete without that issue, as an irregular serial's year does without March.
    is_unseen = state == State.HELD and len(issue.numbers) > 1 and not where & (stock.held | stock.fragments)
    part = issue if issue.is_fragment else None
    return Answer(State.UNKNOWN if is_unseen else state, issue_label(issue), sequence, where, part=part)


def _about_parts(card: Card, sequence: Sequence, parts: list[Issue]) -> Answer:
    states = [card.grid(sequence).state_of(each) for each in parts]
    best = _best(Answer(each, "") for each in states).state
    is_mixed = best in _SOME and any(each not in (*_SOME, State.NEVER_PUBLISHED) for each in states)
    return Answer(State.PARTLY if is_mixed else best, "")


def _parts_of_month(stock: Stock, typed: CoverReading) -> list[Issue]:
    """Counted from either side, since a cover may have shown that two parts share a date."""
    if stock.numbering.depth(places.HIGHEST) < 3:
        return []
    dated = [each for each in _issues_within(stock, typed) if DAY not in each.captions]
    parts = foreseen_in(volumes_of(places_of(dated)), stock.numbering)
    of_month = [each for each in parts if each.cover and typed.cover and each.cover.overlaps(typed.cover)]
    is_certain = all(each.places & (stock.split | stock.own.still_to_come) for each in of_month)
    return of_month if is_certain else []


def _issues_within(stock: Stock, typed: CoverReading) -> list[Issue]:
    """A weekly's July is all of that month's issues."""
    is_month = (
        typed.cover
        and typed.year
        and typed.cover.first.precision == MONTH
        and not (typed.is_numbered or typed.within)
    )
    return stock.numbering.issues_dated(typed.cover) if typed.cover and is_month else []


def _is_dated(stock: Stock) -> bool:
    pattern = stock.numbering.pattern_at()
    return bool(pattern and pattern.per_year and any(mark.issue for mark in stock.years.marks))


def _is_placed_by_guess(stock: Stock, typed: CoverReading, issue: Issue) -> bool:
    """Whether only the date that was asked for chose its volume or number, and the issue's own is not certain."""
    if typed.volume or typed.whole or typed.cover is None:
        return False
    if not typed.numbers:
        return not (issue.places <= stock.own.still_to_come or stock.years.dates_fully(issue))
    pattern = stock.numbering.pattern_at(issue.order)
    if (
        not typed.cover.first.year
        or not pattern
        or not pattern.levels[1:]
        or pattern.levels[1].continuity == "c"
    ):
        return False
    possible = stock.years.possible(issue.places.first)
    return possible.last - possible.first > 1 or typed.cover.first.year not in possible


_VERDICTS = {
    State.HELD: Message("Yes: {issue}"),
    State.DAMAGED: Message("Yes, damaged: {issue}"),
    State.PARTLY: Message("In part: {issue}"),
    State.LACKING: Message("No, lacking: {issue}"),
    State.NOT_HELD: Message("No: {issue}"),
    State.NEVER_PUBLISHED: Message("No, never published: {issue}"),
    State.LATE: Message("Not yet, late: {issue}"),
    State.CLAIMED: Message("Not yet, claimed: {issue}"),
    State.TO_COME: Message("Not yet: {issue}"),
    State.UNKNOWN: Message("Not known, see the shelf: {issue}"),
}


def verdict(said: Answer) -> str:
    if said.readings:
        return _("Which is meant: {readings}?", readings=" | ".join(said.readings))
    if said.is_misdated:
        return _("Check the citation: {issue} is not of that year", issue=said.label)
    text = str(_VERDICTS[said.state].with_values(issue=said.label))
    items = said.sequence.items_with(said.places, said.part) if said.sequence and said.places else []
    apart = {volume.item.id: volume.apart for volume in said.sequence.volumes} if said.sequence else {}
    where = (
        (item.barcode or item.accession, apart.get(item.id), item.call_number, item.whereabouts)
        for item in items[:3]
    )
    return "; ".join((text, *(" ".join(filter(None, words)) for words in where)))
