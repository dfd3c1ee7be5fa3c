"""Where the numbers run on through a title change, keeping each title from taking the other's issues."""

from itertools import permutations

from shoka.data.rules.serials import places
from shoka.data.rules.serials.coverage import only_real, trim
from shoka.data.rules.serials.statements import write_places
from shoka.data.rules.values.errors import Refused
from shoka.data.rules.values.messages import Message
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.card import Card
from shoka.data.serials.cards import Cards
from shoka.data.serials.sequence import Sequence

_LATER = Message("{issue} is of the later title, {title}.")
_EARLIER = Message("{issue} is of the earlier title, {title}.")


def _reach(sequences: list[Sequence]) -> Spans:
    """All that they have had, lack or expect."""
    shares = [each.own for each in sequences]
    starts = Spans.of(each.open_run.first for each in shares if each.is_unsettled and each.open_run)
    known = (trim(each.had | each.gaps | each.still_to_come, each.numbering) for each in shares)
    return Spans.union([starts, *known])


def check_of_this_title(cards: Cards, card: Card, sequence_id: int, where: Spans) -> None:
    """`card` is as it was before the change."""
    earlier, later = cards.of_earlier_and_later_titles(card.record.id) if where else ([], [])
    if not (earlier or later):
        return
    others = (each for each in cards.of_record(card.record.id) if each.holding.id != card.holding.id)
    own = _reach([each.sequence(sequence_id) for each in (card, *others)])
    before, after = _reach([each.current for each in earlier]), _reach([each.sequences[0] for each in later])
    if own and after and sequence_id == card.current.id and own.last < after.first:
        _refuse(_LATER, later[0], card.current, where - Spans.between(0, after.first - 1))
    leads_in = own and before and before.last < own.first <= places.ceiling(places.volume_at(before.last) + 1)
    if leads_in and sequence_id == card.sequences[0].id:
        _refuse(_EARLIER, earlier[0], card.sequences[0], where & Spans.between(0, before.last))


def check_of_one_title(
    cards: Cards, one: list[Card], other: list[Card], sequence_ids: tuple[int, int]
) -> None:
    """Before a merge: neither record has issues of a title that continues the other, or that it continues."""
    for (own, own_id), (theirs, their_id) in permutations(zip((one, other), sequence_ids, strict=True)):
        shares = [card.sequence(their_id).own for card in theirs]
        known = Spans.union(
            each.had | (each.expected.places if each.expected else Spans()) for each in shares
        )
        for card in own[:1]:
            check_of_this_title(cards, card, own_id, known)


def _refuse(reason: Message, other: Card, sequence: Sequence, where: Spans) -> None:
    if issues := only_real(where, sequence.stock.numbering):
        raise Refused(str(reason.with_values(issue=write_places(issues), title=other.record.title)))
