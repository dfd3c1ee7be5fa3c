"""The check that a correction makes before it commits: it has made no issue, and destroyed none."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

from shoka.data.rules.serials import slots
from shoka.data.rules.serials.coverage import only_real
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.parts import slots_of
from shoka.data.rules.serials.statements import write_places
from shoka.data.rules.values.errors import Refused
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.card import Card
from shoka.data.serials.cards import Cards
from shoka.data.serials.sequence import Sequence


class NotConserved(Refused):
    """The operation is rolled back."""


def _copies(sequence: Sequence) -> Iterator[tuple[Spans, bool]]:
    """The slots of each copy that the holding has or had, and whether it is still there."""
    stock, holding_id = sequence.stock, sequence.own.holding_id
    for share in stock.shares:
        here = share.where(lambda each: each.holding_id == holding_id and not each.volume_id)
        run, free = (
            (slots.of(share.copies | share.vague) | slots_of(share.parts_in_run)) & slots.of(here),
            slots.of(stock.free(share)),
        )
        yield from ((run & free, True), (run - free, False))
    inside: dict[int | None, list[Issue]] = {}
    for piece in sequence.issues:
        assert piece.issue is not None
        inside.setdefault(piece.bound_in, []).append(piece.issue)
        yield piece.issue.slots, piece.id not in sequence.gone
    for volume in sequence.volumes:
        contents = slots.of(volume.present) | slots_of(volume.parts)
        yield contents - slots_of(inside.get(volume.id, ())), not volume.is_gone


def _census(cards: list[Card], with_gone: bool) -> Counter[int]:
    """By how much the number of copies rises at each slot."""
    steps: Counter[int] = Counter()
    for spans, is_there in (copy for card in cards for each in card.sequences for copy in _copies(each)):
        for first, last in spans if is_there or with_gone else ():
            steps[first] += 1
            steps[last + 1] -= 1
    return steps


def _differing(before: Counter[int], after: Counter[int]) -> Spans:
    level, found = 0, []
    for place, following in pairwise(sorted({*before, *after})):
        level += after[place] - before[place]
        found += [(place, following - 1)] if level else []
    return Spans(found)


@contextmanager
def conserving(
    cards: Cards, *record_ids: int, within: Spans | None = None, may_go: bool = False
) -> Iterator[None]:
    """Use it inside an operation. Copies may come and go `within` some places, and with `may_go` be lost or found."""

    def read() -> list[Card]:
        return [card for record_id in record_ids for card in cards.of_record(record_id)]

    before = read()
    yield
    after = read()
    for with_gone in (True,) if may_go else (True, False):
        differing = _differing(_census(before, with_gone), _census(after, with_gone))
        changed = slots.places_touched(differing) - (within or Spans())
        for card in (*before, *after) if changed else ():
            if real := only_real(changed, card.current.stock.numbering):
                raise NotConserved(
                    _(
                        "That would change whether {issues} of {title} is held, so nothing was done.",
                        issues=write_places(real),
                        title=card.record.title,
                    )
                )
