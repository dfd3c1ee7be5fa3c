"""What one entry at check-in did, and what about it the clerk must notice."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

from shoka.data.rules.reading.checkin_line import CheckInLine
from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import DAY, Issue
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.parts import foreseen_in, foreseen_with, is_among
from shoka.data.rules.serials.share import Share
from shoka.data.rules.serials.statements import write_places
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.values.dates import YEAR
from shoka.data.rules.values.messages import _
from shoka.data.serials.card import Card
from shoka.data.serials.model import Piece

_FAR_AHEAD = timedelta(days=270)


@dataclass(frozen=True)
class Receipt:
    """What one entry at the desk did."""

    pieces: list[Piece]
    label: str
    request: CheckInLine
    read_card: Callable[[], Card]
    has_learnt_code: bool = False

    @cached_property
    def card(self) -> Card:
        """As it is afterwards. It is read only when asked for, once the write lock has been given up."""
        return self.read_card()

    @property
    def is_misfit(self) -> bool:
        """It was typed as an issue, and has been received outside the numbering."""
        return self.request.kind == "issue" and any(piece.kind == "other" for piece in self.pieces)

    @cached_property
    def before(self) -> Card:
        return self.card.without(*self.pieces)

    @property
    def off_day(self) -> str:
        """What to say of an issue that is known by its day alone, where none was foreseen for that day."""
        days = [each for each in self.pieces if each.places and each.issue and DAY in each.issue.captions]
        for piece in days if self.request.text else ():
            assert piece.issue is not None
            numbering = self.before.sequence(piece.sequence_id).stock.numbering
            if (
                numbering.known
                and not numbering.is_occasional
                and not is_among(piece.issue, foreseen_with(piece.issue, numbering))
            ):
                return _(
                    "No issue was foreseen for that day. If its days have changed, correct the pattern under F8."
                )
        return ""

    @cached_property
    def alerts(self) -> list[str]:
        """What the clerk must notice."""
        return [*_alerts(self.before, self.card, self.pieces, self.request), *filter(None, [self.off_day])]


def _alerts(before: Card, after: Card, pieces: list[Piece], request: CheckInLine) -> list[str]:
    own = [piece for piece in pieces if piece.stands_at == after.holding.id]
    if not own:
        return []
    sequence = after.sequence(own[0].sequence_id)
    stock, alerts = sequence.stock, []
    was = before.sequence(sequence.id).own
    skipped = (stock.lacking & sequence.own.gaps) - was.extent - stock.fragments - stock.split
    if skipped:
        alerts.append(_("Skipped: {issues} has not come.", issues=write_places(skipped)))
    if any(piece.id in sequence.duplicates for piece in own):
        alerts.append(_("Duplicate: already held. Put it with the duplicates."))
    if parts := _skipped_parts(was, sequence.own):
        alerts.append(_("Skipped: {issues} has not come.", issues=", ".join(map(issue_label, parts))))
    alerts += _about_parts(stock, [piece.issue for piece in own if piece.issue and piece.places])
    if request.kind == "issue" and own[0].kind == "other":
        alerts.append(_("It does not fit the numbering, so it is not in the holdings statement."))
        alerts.append(_("If the numbering has started again, say so under F8."))
    covers = (piece.issue.cover for piece in own if piece.issue and piece.issue.cover)
    if any(cover.first.start > after.today + _FAR_AHEAD for cover in covers) and re.search(
        YEAR, request.text
    ):
        alerts.append(_("Its date is far in the future. If that is a slip, F9 undoes it."))
    end = sequence.own.open_end
    if was.assumed_end and end and places.volume_at(end + 1) < was.assumed_end.volume - 1:
        alerts.append(
            _(
                "The open run now ends before this issue. If it is a back issue: "
                "F9, then give the holding's next issue."
            )
        )
    if not before.is_receiving and not own[0].moved_to:
        alerts.append(_("This holding was expecting no more issues. If it is current: F8, Resume."))
    return alerts


def _about_parts(stock: Stock, issues: list[Issue]) -> list[str]:
    numbered = [issue for issue in issues if DAY not in issue.captions]
    if any(issue.places & stock.fragments - stock.arrived for issue in numbered):
        return [_("More parts of it are to come.")]
    if any(len(issue.numbers) == 2 < stock.numbering.depth(issue.volume) for issue in numbered):
        return [_("No part was named, so it counts as all of them.")]
    return []


def _skipped_parts(before: Share, after: Share) -> list[Issue]:
    """Those that were to come, in the places that it knows by their parts."""
    skipped = after.gap_slots & before.slots_to_come
    return [each for each in foreseen_in(after.gaps & after.split, after.numbering) if each.slots & skipped]
