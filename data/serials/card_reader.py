"""Which of a card's numberings a reading is of."""

from dataclasses import replace

from shoka.data.rules.reading.choice import Meaning, read_issues
from shoka.data.rules.reading.cover_issues import CoverReader
from shoka.data.rules.reading.cover_readings import CoverReading, read_cover
from shoka.data.rules.reading.cover_terms import SeveralIssues
from shoka.data.rules.serials import places
from shoka.data.rules.serials.parts import foreseen_in
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.card import Card
from shoka.data.serials.sequence import Sequence


def reader_for(card: Card, typed: CoverReading) -> CoverReader:
    return CoverReader.of(sequence_for(card, typed).stock)


def sequence_for(card: Card, typed: CoverReading) -> Sequence:
    """An issue's year shows which numbering it belongs to. So does a volume that only an earlier one reached."""
    if typed.year:
        return card.sequence_in(typed.year)
    near = card.expected or card.current.stock.latest
    if typed.volume and near and abs(typed.volume.first - near.volume) > 1:
        volume = places.whole_volumes(Spans([typed.volume]))
        return next(
            (each for each in reversed(card.sequences) if (each.stock.extent | each.own.extent) & volume),
            card.current,
        )
    return card.current


def read_last_issue(reader: CoverReader, text: str) -> Meaning:
    """With the one issue that ends what is named: a number's last part, or a weekly's last of a month."""
    try:
        meaning = read_issues(text, lambda _reading: reader)
    except SeveralIssues:
        typed = read_cover(text)[0]
        dated = reader.numbering.issues_dated(typed.cover) if typed.cover and typed.year else []
        if not (dated and dated[-1].is_subdivision) or typed.is_numbered:
            raise
        return Meaning(typed, dated[-1:], 0, 0)
    last, typed = meaning.issues[-1], meaning.reading
    if typed.is_numbered and not typed.part:
        last = [last, *foreseen_in(Spans.of([last.places.last]), reader.numbering)][-1]
    return replace(meaning, issues=[last])
