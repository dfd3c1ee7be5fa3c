"""Which of a holding's copies some issues, as they were typed, stand for."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from shoka.data.rules.reading.choice import choose
from shoka.data.rules.reading.fiscal_runs import in_calendar_years
from shoka.data.rules.reading.month_runs import check_months_fit
from shoka.data.rules.reading.run_statements import names_a_series, read_statement
from shoka.data.rules.serials import places, slots
from shoka.data.rules.serials.coverage import trim
from shoka.data.rules.serials.grid import State
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.parts import slots_of
from shoka.data.rules.serials.runs import DATED, HELD, LACKING, Run
from shoka.data.rules.serials.statements import write_places
from shoka.data.rules.serials.stock import MISSING
from shoka.data.rules.values.choices import Choice, Choices
from shoka.data.rules.values.entry import Entry, Field
from shoka.data.rules.values.errors import BadInput, Refused
from shoka.data.rules.values.messages import Message, _
from shoka.data.rules.values.spans import Span, Spans
from shoka.data.rules.values.text import narrow
from shoka.data.serials.card import Card
from shoka.data.serials.card_reader import reader_for, sequence_for
from shoka.data.serials.model import Piece, Volume, run_columns
from shoka.data.serials.sequence import Sequence

COPIES = Field(
    "copies",
    Message("Which copies"),
    choices=Choices(
        Choice("all", Message("every copy")),
        Choice("spare", Message("the duplicate")),
        Choice("first", Message("the first copy")),
    ),
    hint=Message("Needed only where the holding has a duplicate."),
)


@dataclass
class Lots:
    """Loose pieces, bound volumes and stretches of old runs, all of one sequence at one holding."""

    pieces: list[Piece] = field(default_factory=list)
    volumes: list[Volume] = field(default_factory=list)
    stretches: dict[int, Spans] = field(default_factory=dict)  # by the holding whose old run it is

    def __bool__(self) -> bool:
        return bool(self.pieces or self.volumes or self.stretches)

    def __add__(self, other: "Lots") -> "Lots":
        stretches = {
            origin: self.stretches.get(origin, Spans()) | other.stretches.get(origin, Spans())
            for origin in (*self.stretches, *other.stretches)
        }
        return Lots(self.pieces + other.pieces, self.volumes + other.volumes, stretches)

    @property
    def places(self) -> Spans:
        pieces, volumes = (each.places for each in self.pieces), (each.reach for each in self.volumes)
        return Spans.union([*pieces, *volumes, *self.stretches.values()])


@dataclass(frozen=True)
class Named:
    sequence: Sequence
    where: Spans
    runs: list[Run]  # as typed, with any years
    lots: Lots  # the copies that are meant
    others: Lots  # those of the same issues that are not
    parts: Spans  # in slots, where it names days or parts in place of `where`

    @property
    def combined(self) -> Piece | None:
        """A piece that was named only in part. It goes whole."""
        named = self.parts or slots.of(self.where)
        return next((each for each in self.lots.pieces if each.issue and not each.issue.slots <= named), None)

    @property
    def new_years(self) -> list[dict[str, object]]:
        """As rows of `runs`, the years that were typed with it and had been only estimates."""
        years, here = self.sequence.stock.years, self.sequence.own.holding_id
        return [
            {
                "holding_id": origin_id,
                "sequence_id": self.sequence.id,
                **run_columns(replace(run, kind=DATED)),
            }
            for run in self.runs
            if not all(map(years.certain_at, run.dated_places))
            for origin_id in self.lots.stretches or (here,)
        ]


def read_named(card: Card, entry: Entry, usual_copies: str = "", may_be_gaps: bool = False) -> Named:
    """By the fields `issues` and `copies`. A bound volume must be named whole."""
    copies, runs, where = entry.choice("copies", usual_copies), list[Run](), Spans()
    if by_part := entry.read("issues", lambda text: _parts_named(card, text)):
        sequence, (firsts, spares) = by_part[0], _copies_of_parts(*by_part, copies)
    else:
        sequence, runs = entry.read("issues", lambda text: places_named(card, text)) or (card.current, [])
        where = spans_of(runs, HELD)
        entry.read("issues", lambda _text: _check_numbers(sequence, where))
        entry.read("issues", lambda text: check_years(sequence, runs, text))
        _check_not_under_way(sequence, where, with_losses=may_be_gaps)
        firsts, spares = copies_in(sequence, where)
    if not (firsts or spares) and sequence.own.is_unsettled:
        raise Refused(_("Its open run has no known end. Give its next issue, or check one in."))
    if unnamed := _vague_in_part(sequence, where, (firsts + spares).places):
        reason = _(
            "Volume {volumes} is known only to be incomplete. Name it whole, or first list its issues in Held before.",
            volumes=unnamed,
        )
        raise entry.error("issues", reason)
    if not (firsts or spares or (may_be_gaps and where & sequence.stock.lacking)):
        hint = _("For an earlier numbering, add its year: 3(1982).") if card.sequences[1:] else ""
        raise entry.error("issues", f"{_('None of that is held.')} {hint}".strip())
    if spares and not copies:
        issue = spares.pieces[0].label if spares.pieces else write_places(spares.places & where)
        raise entry.error("copies", _("{issue} has a duplicate. Say which has gone.", issue=issue))
    if copies == "spare" and not spares:
        raise entry.error("copies", _("None of that has a duplicate."))
    lots, others = {"spare": (spares, firsts), "first": (firsts, spares)}.get(
        copies, (firsts + spares, Lots())
    )
    lots += Lots(sequence.other_halves(lots.pieces))
    for volume in lots.volumes:
        if not is_within(sequence, volume, where):
            raise _part_of_volume(volume)
    return Named(sequence, where, runs, lots, others, slots_of(by_part[1] if by_part else ()))


def _parts_named(card: Card, text: str) -> tuple[Sequence, list[Issue]] | None:
    """A statement has no way to name one part, or one day of a serial that goes by dates. A cover has."""
    if not any(
        each.stock.fragments or each.stock.numbering.depth(places.HIGHEST) > 2 for each in card.sequences
    ):
        return None
    with suppress(BadInput):
        read_statement(text)
        return None
    try:
        typed = choose(text, partial(reader_for, card), is_in_hand=False)
    except BadInput:
        return None
    reading = typed.reading
    names_parts = reading.part or (not reading.is_numbered and reading.cover and reading.cover.first.day)
    if names_parts and typed.issues and all(issue.is_fragment for issue in typed.issues):
        return sequence_for(card, reading), typed.issues
    return None


def _copies_of_parts(sequence: Sequence, parts: list[Issue], copies: str) -> tuple[Lots, Lots]:
    """The first copies and the further ones. Only a loose piece can go without the rest of its place."""
    firsts, spares, stock = Lots(), Lots(), sequence.stock
    for part in parts:
        pieces = [each for each in sequence.loose_copies_of(part) if each.issue and each.issue.is_fragment]
        for piece in pieces:
            (spares if piece.id in sequence.duplicates else firsts).pieces.append(piece)
        if any(each.id not in sequence.duplicates for each in pieces) or (pieces and copies in ("", "spare")):
            continue
        if volume := next((each for each in sequence.volumes_with(part.places) if each.has(part)), None):
            raise _part_of_volume(volume)
        if stock.has_part(part) or part.places & stock.held:
            reason = _(
                "{issue} was not checked in, so it goes only with the rest of {whole}.",
                issue=issue_label(part),
                whole=write_places(part.places),
            )
            raise Refused(reason, *([_("Its duplicate can go alone, under Which copies.")] if pieces else []))
    return firsts, spares


def _part_of_volume(volume: Volume) -> Refused:
    return Refused(
        _("It is part of the bound volume {volume}. Name the whole volume.", volume=volume.item.label)
    )


def _check_not_under_way(sequence: Sequence, where: Spans, with_losses: bool) -> None:
    """A month's gaps and old-run days share a placement, which the days that are still to come would inherit.

    A discard places the month's earlier losses too.
    """
    lost = [each for each in sequence.issues if with_losses and sequence.state_of(each) == MISSING]
    for share in sequence.shares:
        placed = where & share.unreceived & share.at(sequence.own.holding_id)
        placed |= where & Spans.union(each.places for each in lost if each.holding_id == share.holding_id)
        if share.expected and share.expected.is_subdivision and share.expected.places & placed:
            reason = _(
                "More of {issues} is still to come. Leave it out until that is in.",
                issues=write_places(share.expected.places),
            )
            raise Refused(reason, field="issues")


def _vague_in_part(sequence: Sequence, where: Spans, found: Spans) -> Spans:
    """The volumes of which it names issues that an old run may or may not have."""
    stock = sequence.stock
    unknown = trim((where & stock.vague) - found, stock.numbering)
    return places.volumes_touched(unknown) - places.volumes_filled(where)


def _check_numbers(sequence: Sequence, where: Spans) -> None:
    """A whole volume in an old run has a place for every number, so a slip would make an issue out of it."""
    stock = sequence.stock
    on_record = stock.arrived | stock.fragments | stock.lacking
    for volume, numbers in places.part_volumes(where):
        ends = Spans.of(end for span in numbers for end in span if places.FROM_START < end < places.TO_END)
        real = stock.numbering.numbers_of(volume)
        if real and not ends <= real | places.numbers_in(on_record, volume):
            raise BadInput(
                _("By the pattern, volume {volume} has the numbers {numbers}.", volume=volume, numbers=real)
            )


def has_any(card: Card, text: str) -> bool:
    if by_part := _parts_named(card, text):
        return any(card.grid(by_part[0]).state_of(each) in (State.HELD, State.DAMAGED) for each in by_part[1])
    sequence, runs = places_named(card, text)
    return any(copies_in(sequence, spans_of(runs, HELD)))


def is_within(sequence: Sequence, volume: Volume, where: Spans) -> bool:
    return not trim(volume.reach - where - sequence.stock.never_published, sequence.stock.numbering)


def copies_in(sequence: Sequence, where: Spans) -> tuple[Lots, Lots]:
    """The first copy that the holding has of each of those issues, and any further ones."""
    firsts, spares, seen = Lots(), Lots(), Spans()
    for volume in sequence.volumes_with(where):
        (spares if is_within(sequence, volume, seen) else firsts).volumes.append(volume)
        seen |= volume.present
    for origin, stretch in run_copies_in(sequence, where).items():
        for lots, part in ((firsts, stretch - seen), (spares, stretch & seen)):
            if trim(part, sequence.stock.numbering):
                lots.stretches[origin] = part
        seen |= stretch
    for piece in sequence.loose_issues_in(where):
        (spares if piece.id in sequence.duplicates else firsts).pieces.append(piece)
    return firsts, spares


def run_copies_in(sequence: Sequence, where: Spans) -> dict[int, Spans]:
    """A volume that is known only to be incomplete can be named only as a whole."""
    stock = sequence.stock
    volumes = places.whole_volumes(places.volumes_filled(where))
    found = {
        share.holding_id: (((share.copies | share.in_part) & where) | (share.vague & volumes))
        & stock.free(share)
        for share in stock.shares
    }
    return {origin: stretch for origin, stretch in found.items() if stretch}


def places_named(card: Card, text: str, lacks: str = "") -> tuple[Sequence, list[Run]]:
    """The closed runs in a statement, and the sequence that its year points to."""
    reading = read_statement(text, splits_years=card.current.splits_years)
    if len(reading.sequences) != 1 or reading.is_open or not reading.sequences[0]:
        raise BadInput(_("'{text}' must name issues or volumes of one numbering, with an end.", text=text))
    year, named = reading.first_years[0], reading.sequences[0]
    if not year and names_a_series(text):
        raise BadInput(_("'{text}' names a series. Give its year instead, as 3(1982).", text=text))
    sequence = card.sequence_in(year) if year else card.current
    stock = sequence.stock
    known = (stock.extent | stock.own.extent) or (stock.expected.places if stock.expected else Spans())
    is_in_volumes = named[0].first_volume < 1000 or (known and places.volume_at(known.last) < 1000)
    has_bare_year = any(run.first_volume > 1500 for run in named)
    if is_in_volumes and (year == named[0].first_volume or has_bare_year):
        raise BadInput(_("'{text}' names a year, and the run is in volumes. Give the volume.", text=text))
    check_months_fit(reading, stock.numbering.latest_pattern, stock.numbering.known)
    _check_order_of_years(sequence, named, text)
    runs = _with_lacks(text, spans_of(named, HELD), lacks) if lacks else named
    pattern = stock.numbering.pattern_at() if reading.is_fiscal else None
    return sequence, [in_calendar_years(run, pattern) for run in runs]


def _check_order_of_years(sequence: Sequence, runs: list[Run], text: str) -> None:
    for place, year in (each for run in runs for each in run.dated_places.items()):
        if mark := sequence.stock.years.contradicts(place, year):
            raise _misdated(text, mark.volume, mark.years)


def check_years(sequence: Sequence, runs: list[Run], text: str) -> None:
    """Naming what is on record, a year that is not its own means a slip in the volume."""
    _check_order_of_years(sequence, runs, text)
    years = sequence.stock.years
    for place, year in (each for run in runs for each in run.dated_places.items()):
        volume = places.volume_at(place)
        own = years.certain_at(place)
        if own and years.rules_out(places.whole_volumes(Spans.of([volume])), Span.of(year)):
            raise _misdated(text, volume, own)


def _misdated(text: str, volume: int, years: Span) -> BadInput:
    reason = _(
        "'{text}' does not fit the years on record: volume {volume} is of {year}.",
        text=text,
        volume=volume,
        year=years.text("/"),
    )
    return BadInput(reason)


def _with_lacks(text: str, extent: Spans, lacks: str) -> list[Run]:
    """Within a single volume, bare numbers are its issues."""
    volumes = places.volumes_touched(extent)
    bare = re.fullmatch(r"(?:nos?\.? ?)?([-0-9/, ]+)号?", narrow(lacks).lower())
    is_one_volume = volumes and volumes.first == volumes.last
    runs = read_statement(text, f"{volumes.first}({bare[1]})" if bare and is_one_volume else lacks).sequences[
        0
    ]
    if not spans_of(runs, LACKING) <= extent:
        raise BadInput(_("'{lacks}' is not within '{text}'.", lacks=lacks, text=text))
    return runs


def spans_of(runs: Iterable[Run], kind: str) -> Spans:
    return Spans((run.first, run.last) for run in runs if run.kind == kind and run.last)
