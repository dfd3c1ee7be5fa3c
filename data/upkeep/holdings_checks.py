"""What `check` asks of every card: that it can be worked out, and that all who read it agree."""

from dataclasses import dataclass, field

from shoka.data.binding.unit import Unit
from shoka.data.binding.work_list import WorkList
from shoka.data.rules.serials import places, slots
from shoka.data.rules.serials.coverage import only_real
from shoka.data.rules.serials.grid import State
from shoka.data.rules.serials.stock import HERE
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.card import Card
from shoka.data.serials.cards import Cards
from shoka.data.serials.sequence import Sequence
from shoka.data.serials.summaries import Summaries

_IS_HELD = (State.HELD, State.DAMAGED)


@dataclass
class Faults:
    unworkable: list[str] = field(default_factory=list)
    disagreeing: list[str] = field(default_factory=list)
    gapped: list[str] = field(default_factory=list)
    wrong_summaries: list[str] = field(default_factory=list)


def faults_in(cards: Cards, summaries: Summaries, work_list: WorkList) -> Faults:
    faults = Faults()
    for card in cards.all():
        with cards.excepting(card.holding.id):
            if _disagrees(card, work_list.units_of(card)):
                faults.disagreeing.append(f"{card.record.title} {card.location.code}")
            if any(map(_has_unexplained_gap, card.sequences)):
                faults.gapped.append(f"{card.record.title} {card.location.code}")
    faults.unworkable = cards.left_out()
    faults.wrong_summaries = [] if faults.unworkable else summaries.wrong()
    return faults


def _has_unexplained_gap(sequence: Sequence) -> bool:
    """A move makes no gap. What is lacking never came whole, or has been lost, or was left out of its volume."""
    stock = sequence.stock
    reasons = [
        stock.fragments - stock.split,
        *(slots.places_touched(each) for _origin, each in stock.mislaid),
    ]
    reasons += [lot.places for lot in stock.lots if lot.state != HERE]
    for share in stock.shares:
        reasons += [share.gaps, share.where(lambda each: each.removal_id or each.left_out)]
    return bool(only_real(stock.lacking - Spans.union(reasons) - stock.never_published, stock.numbering))


def _disagrees(card: Card, units: list[Unit]) -> bool:
    """The statement is what the union list and the MARC export write. The grid is what lookup answers from."""
    for unit in units:
        if any(not each.present - each.absent <= _stated(each.sequence) for each in unit.stretches):
            return True
    return any(_grid_differs(card, each) or _binds_what_it_lacks(each) for each in card.sequences)


def _stated(sequence: Sequence) -> Spans:
    coverage = sequence.stock.coverage
    listed = (places.in_volume(volume, numbers) for volume, numbers in coverage.issues.items())
    return Spans.union([places.whole_volumes(coverage.complete | coverage.vague), *listed])


def _grid_differs(card: Card, sequence: Sequence) -> bool:
    """In the volumes that are held in part."""
    stock, grid, stated = sequence.stock, card.grid(sequence), _stated(sequence)
    cells = (cell for volume in stock.coverage.issues for cell in grid.row(grid.key_of(volume)).cells)
    for cell in (each for each in cells if each.number is not None and len(each.issue.numbers) > 1):
        place = places.place(cell.issue.volume, cell.number or 0)
        if cell.state != State.NEVER_PUBLISHED and (place in stated) != (cell.state in _IS_HELD):
            return True
    return False


def _binds_what_it_lacks(sequence: Sequence) -> bool:
    present = {volume.id: volume.present for volume in sequence.volumes}
    whole = (each for each in sequence.issues if each.bound_in and each.issue and not each.issue.is_fragment)
    return any(not piece.places & present.get(piece.bound_in or 0, Spans()) for piece in whole)
