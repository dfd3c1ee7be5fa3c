"""A holding as a MARC holdings record: what is held, what is lacking, and what was never published."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import pymarc

from shoka.data.catalogue.locations import EMPTY_LOC
from shoka.data.exchange.marc import own_notes
from shoka.data.exchange.marc.coded_runs import level_codes, season_code
from shoka.data.exchange.marc.fields import make_field, new_record
from shoka.data.exchange.marc.holdings_in import METHOD_CODES, STATUS_CODES
from shoka.data.rules.serials import places, slots
from shoka.data.rules.serials.coverage import only_real
from shoka.data.rules.serials.issue import DAY, SEASON, YEAR, Cover, Issue
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.numbering import Stretch
from shoka.data.rules.serials.parts import is_among, places_of, slots_of
from shoka.data.rules.serials.patterns.parsing import read_pattern, split_subfields
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.values.spans import Span, Spans
from shoka.data.serials.card import Card
from shoka.data.serials.sequence import Sequence

_TAGS = {"issue": "853", "supplement": "854", "index": "855"}
_ENTRIES_IN_A_FIELD = 100
_HELD, _VAGUE, _OPEN, _NEVER = "held", "vague", "open", "never"


class _Entry(NamedTuple):
    volumes: Span
    numbers: Span | None  # within one volume
    kind: str = _HELD

    @property
    def places(self) -> Spans:
        return Spans.between(
            places.place(self.volumes.first, self.numbers.first if self.numbers else places.FROM_START),
            places.place(self.volumes.last, self.numbers.last if self.numbers else places.TO_END),
        )


def holdings_record(card: Card, title_number: str) -> pymarc.Record:
    holding = card.holding
    marc = new_record("00000ny  a22000004n 4500", f"shoka-h{holding.id}", _fixed(card), ("004", title_number))
    shelf = (("b", card.location.code), ("h", holding.call_number))
    marc.add_field(make_field("852", "  ", *shelf, *(("x", note) for note in _private_notes(card))))
    link = 0
    for sequence in card.sequences:
        links = _write_patterns(marc, sequence, link, is_first=sequence is card.sequences[0])
        issues = {each: number for each, number in links.items() if each.pattern.kind == "issue"}
        _write_coded(marc, sequence.stock, issues)
        _write_words(marc, sequence.stock, list(issues.values()))
        link += len(links)
    for text, unsettled in card.statement_notes:
        subfields = (("a", text), ("x", own_notes.UNREAD if unsettled else ""))
        marc.add_ordered_field(make_field("866" if unsettled else "867", " 0", *subfields))
    return marc


def _fixed(card: Card) -> str:
    holding, status = card.holding, card.holding.status
    is_receiving = _next_issue(card) is not None if holding.last_issue else holding.is_receiving
    if is_receiving != holding.is_receiving:
        status = "current" if is_receiving else "cancelled"
    status_code, method_code = (
        next(code for code, name in table.items() if name == value)
        for table, value in ((STATUS_CODES, status), (METHOD_CODES, holding.method))
    )
    return f"{holding.taken_on:%y%m%d}{status_code}{method_code}    8   4001uuund0{card.today:%y%m%d}"


def _next_issue(card: Card) -> Issue | None:
    """MARC does not tell copies that were moved here from the subscription's, so it comes after them all."""
    stock, issue, last = card.current.stock, card.expected, card.holding.last_issue
    whole = (
        stock.held
        | (stock.lacking - stock.fragments - stock.split)
        | places.whole_volumes(stock.coverage.vague)
    )
    stated = slots.of(whole) | slots_of([*stock.odd_parts, *stock.lacking_parts])
    if issue and stated and issue.slots.first <= stated.last:
        volume = places.volume_at(slots.places_touched(stated).last)
        coming = stock.numbering.issues_of(volume) + stock.numbering.issues_of(volume + 1)
        issue = next((each for each in coming if each.slots.first > stated.last), issue)
    return None if issue and last and issue.is_after(last) else issue


def _private_notes(card: Card) -> Iterator[str]:
    yield card.holding.note
    if issue := _next_issue(card):
        yield own_notes.NEXT_ISSUE + issue_label(issue)
    if issue and card.holding.last_issue:
        yield own_notes.LAST_ISSUE + issue_label(card.holding.last_issue)
    if card.current.prefers_whole:
        yield own_notes.WHOLE_NUMBERS
    if card.location.nii_code is not None:
        yield own_notes.NII_CODE + (card.location.nii_code or EMPTY_LOC)


def _write_patterns(marc: pymarc.Record, sequence: Sequence, link: int, is_first: bool) -> dict[Stretch, int]:
    """Returns the link number of each."""
    stock = sequence.stock
    shown = stock.numbering.pattern_at() or read_pattern("$a v. $b no. $i (year)")
    stretches = [each for each in stock.own.stretches if each.pattern.levels] or [Stretch(shown)]
    others = [each for kind, listed in sequence.stretches.items() if kind != "issue" for each in listed]
    links = {stretch: number for number, stretch in enumerate((*stretches, *others), link + 1)}
    for stretch, number in links.items():
        note = own_notes.NEW_NUMBERING if stretch is stretches[0] and not is_first else ""
        note += own_notes.APPLIES_FROM + issue_label(stretch.start) if stretch.start else ""
        subfields = [each for each in split_subfields(stretch.pattern.text)[1] if each[0] not in "8n"]
        if stretch.pattern is shown and not any(each.pattern.levels for each in stock.own.stretches):
            frequency = stock.numbering.stated_frequency(places.HIGHEST)
            subfields = [("w", frequency) if each[0] == "w" else each for each in subfields]
            if stock.numbering.pattern_at() is None:
                subfields.append(("w", frequency))
                note += own_notes.USUAL_CAPTIONS
        tag = _TAGS[stretch.pattern.kind]
        marc.add_ordered_field(
            make_field(
                tag, "  " if tag == "855" else "23", ("8", str(number)), *subfields, ("n", note.strip())
            )
        )
    return links


def _entries(stock: Stock) -> list[_Entry]:
    coverage = stock.coverage
    entries = [_Entry(span, None) for span in coverage.complete]
    entries += [_Entry(span, None, _VAGUE) for span in coverage.vague]
    entries += [
        _Entry(Span.of(volume), span) for volume, numbers in coverage.issues.items() for span in numbers
    ]
    if stock.own.is_unsettled and stock.own.open_run:
        entries.append(_Entry(Span.of(stock.own.open_run.first_volume), None, _OPEN))
    return sorted(entries, key=lambda entry: entry.places.first)


def _never_published(stock: Stock) -> list[_Entry]:
    marked = (
        places_of(each for each in stock.own.unpublished if not each.is_subdivision) & stock.never_published
    )
    entries = [_Entry(span, None, _NEVER) for span in places.volumes_filled(marked)]
    parts = places.part_volumes(marked)
    return entries + [_Entry(Span.of(volume), span, _NEVER) for volume, numbers in parts for span in numbers]


def _write_coded(marc: pymarc.Record, stock: Stock, links: dict[Stretch, int]) -> None:
    held = _entries(stock)
    breaks = {before: _break(stock, before, after) for before, after in pairwise(held)}
    entries = sorted((*held, *_never_published(stock)), key=lambda entry: entry.places.first)
    for number, entry in enumerate(entries, 1):
        begun = [each for each in links if each.order() <= (entry.volumes.last + 1,)]
        stretch = begun[-1] if begun else next(iter(links))
        levels = _levels(stock, entry, stretch.pattern)
        notes = (("w", breaks.get(entry, "")), ("z", own_notes.INCOMPLETE if entry.kind == _VAGUE else ""))
        indicators = "44" if entry.kind == _NEVER else "40"
        marc.add_ordered_field(
            make_field("863", indicators, ("8", f"{links[stretch]}.{number}"), *levels, *notes)
        )


def _break(stock: Stock, before: _Entry, after: _Entry) -> str:
    """g for a gap, and n for a break that is none."""
    between = Spans.between(before.places.last + 1, after.places.first - 1)
    return "g" if between & stock.lacking else "n" if only_real(between, stock.numbering) else ""


def _levels(stock: Stock, entry: _Entry, pattern: Pattern) -> list[tuple[str, str]]:
    first_code, second_code = level_codes(pattern)
    numbers = list(dict.fromkeys(entry.numbers or ()))
    if pattern.captions[1:2] == (SEASON,):
        numbers = [season_code(number, pattern) for number in numbers]
    levels = {"i": _years(stock, entry), second_code: "-".join(map(str, numbers))}
    if first_code != "i" or "/" not in levels["i"] or entry.numbers:
        levels[first_code] = entry.volumes.text() + ("-" if entry.kind == _OPEN else "")
    return sorted(levels.items())


def _years(stock: Stock, entry: _Entry) -> str:
    """Only those that are certain. A volume that lies across two years has both."""
    where = stock.held & entry.places or entry.places
    first, last = stock.years.certain_at(where.first), stock.years.certain_at(where.last)
    if not (first and last):
        return ""
    if entry.volumes.first == entry.volumes.last:
        return Span(first.first, max(first.first, last.last)).text("-" if entry.numbers else "/")
    until = stock.years.certain_at(places.ceiling(entry.volumes.first)) or first
    since = stock.years.certain_at(places.floor(entry.volumes.last)) or last
    ends = (Span(first.first, max(first.first, until.last)), Span(min(since.first, last.last), last.last))
    return "-".join(dict.fromkeys(end.text("/") for end in ends))


def _write_words(marc: pymarc.Record, stock: Stock, links: list[int]) -> None:
    linked = [("8", str(link)) for link in links]
    years = [own_notes.write_year(place, year) for place, year in _dated_places(stock)]
    loose = places.whole_volumes(stock.loose.complete) | (
        stock.held & places.whole_volumes(Spans.of(stock.loose.issues))
    )
    lists = (
        ("a", "", [_in_words(stock, entry) for entry in _entries(stock)]),
        ("z", own_notes.LACKS, own_notes.write_entries(stock.lacking - places_of(stock.odd_gaps))),
        ("z", own_notes.PARTS_HELD, list(map(_part_label, stock.odd_parts + stock.unforeseen_parts))),
        ("z", own_notes.PARTS_LACKING, list(map(_part_label, stock.odd_gaps))),
        (
            "z",
            own_notes.PARTS_NEVER,
            [issue_label(each) for each in stock.own.unpublished if each.is_subdivision],
        ),
        (
            "x",
            own_notes.HELD,
            own_notes.write_entries(stock.held & places.whole_volumes(stock.coverage.vague)),
        ),
        ("x", own_notes.UNBOUND, own_notes.write_entries(loose | places_of(stock.loose_odd_parts))),
        ("x", own_notes.PARTS_ELSEWHERE, list(map(_part_label, _parts_elsewhere(stock)))),
        ("x", own_notes.FISCAL, own_notes.write_entries(stock.years.in_fiscal_runs & stock.extent)),
        ("x", own_notes.YEARS, _turns_of_years(years) or ["none"]),
    )
    for part in range(0, max(len(entries) for _code, _prefix, entries in lists), _ENTRIES_IN_A_FIELD):
        texts = (
            (code, prefix, entries[part : part + _ENTRIES_IN_A_FIELD]) for code, prefix, entries in lists
        )
        subfields = [(code, prefix + ",".join(entries)) for code, prefix, entries in texts if entries]
        marc.add_ordered_field(make_field("866", "41", *linked, *subfields))


def _parts_elsewhere(stock: Stock) -> list[Issue]:
    """No pattern would bring back an extra issue that has moved away."""
    where, named = places_of(stock.odd_parts), [*stock.odd_parts, *stock.lacking_parts]
    came = {each.issue.order: each.issue for share in stock.shares for each in share.arrivals}
    return [
        each
        for each in came.values()
        if each.is_subdivision and each.places <= where and not is_among(each, named)
    ]


def _part_label(part: Issue) -> str:
    """One that is dated for its whole week would be read back as a double issue."""
    is_one_day = part.cover and DAY in part.captions and part.order == part.end_order
    return issue_label(replace(part, cover=Cover.of(part.cover.first)) if part.cover and is_one_day else part)


def _dated_places(stock: Stock) -> list[tuple[int, int]]:
    """The notes have no months, so they have the years that follow from any for the ends of what is held."""
    marks = stock.years.marks
    dated = [
        each for mark in marks for each in ((mark.first, mark.years.first), (mark.last, mark.years.last))
    ]
    if any(mark.month for mark in marks):
        edges = (end for spans in (stock.held, stock.lacking) for span in spans for end in span)
        dated += [
            (end, years.first)
            for end in edges
            if (years := stock.years.certain_at(end)) and years.first == years.last
        ]
    return sorted(set(dated))


def _turns_of_years(marks: list[str]) -> list[str]:
    """The first and the last of each year say all that the others do."""
    found: list[str] = []
    for _year, of_year in groupby(marks, key=lambda mark: mark[-4:]):
        listed = list(of_year)
        found += dict.fromkeys((listed[0], listed[-1]))
    return found


def _in_words(stock: Stock, entry: _Entry) -> str:
    """In the manner of ANSI/NISO Z39.71: v.1-11(2014-2024),v.12:no.1-3(2025)."""
    pattern = stock.numbering.pattern_at((entry.volumes.last + 1,))
    top, lower, *_rest = (*(pattern.captions if pattern else ("v.",)), "no.")
    if top.startswith("("):
        top = ""
    elif not top.isascii():
        top = "no." if top == "号" else "v."
    if not (lower[0].isalpha() and lower.isascii()):
        lower = "no."
    years = _years(stock, entry)
    text = f"{top}{entry.volumes.text()}" + (f":{lower}{entry.numbers.text()}" if entry.numbers else "")
    text += f"({years})" if years and not (pattern and pattern.captions[0] == YEAR) else ""
    return text + {_OPEN: "-", _VAGUE: " [incomplete]"}.get(entry.kind, "")
