"""Whether two records' issues can be of one numbering, and under which patterns."""

from itertools import pairwise, product

from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import DAY, YEAR
from shoka.data.rules.serials.numbering import Numbering, Stretch
from shoka.data.rules.serials.patterns.frequency import frequency_label
from shoka.data.rules.serials.statements import write_statement
from shoka.data.rules.serials.year_bounds import Bounds
from shoka.data.rules.values.errors import Refused
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.sequence import Sequence

_MOST_COMPARED = 3  # volumes at each end of a holding


def _reach(sequence: Sequence) -> Spans:
    """What the holding has, lacks and expects next."""
    own = sequence.own
    return own.extent | (own.expected.places if own.expected else Spans())


def _dated_ends(sequence: Sequence) -> list[tuple[int, int]]:
    reach = _reach(sequence)
    ends = (
        (end, sequence.stock.years.certain_at(end)) for end in ((reach.first, reach.last) if reach else ())
    )
    return [(places.volume_at(end), years.first) for end, years in ends if years]


def check_one_numbering(own: list[Sequence], kept: list[Sequence]) -> None:
    """A later year cannot have a lower volume, nor a much later year the same one."""
    ends = [[end for sequence in side for end in _dated_ends(sequence)] for side in (own, kept)]
    pairs = sorted(
        (sorted(pair, key=lambda end: end[1]) for pair in product(*ends)),
        key=lambda pair: pair[1][1] - pair[0][1],
    )
    for (reached, ended), (volume, began) in pairs:
        if (volume < reached - 1 and began >= ended + 1) or (volume < reached and began > ended + 1):
            raise Refused(
                _(
                    "They are numbered differently: volume {reached} in {ended}, volume {volume} in {began}. "
                    "If one continues the other, link them under Family.",
                    reached=reached,
                    ended=ended,
                    volume=volume,
                    began=began,
                )
            )


def agreed_patterns(own: list[Sequence], kept: list[Sequence]) -> list[Stretch]:
    """The patterns under which every holding's volumes keep their size: one record's, or both in turn."""
    theirs, ours = (list(side[0].own.stretches) if side else [] for side in (own, kept))
    has_theirs, has_ours = (bool(each and not each[-1].pattern.is_provisional) for each in (theirs, ours))
    if has_theirs and has_ours and theirs[-1].pattern.issues_a_year == ours[-1].pattern.issues_a_year:
        has_theirs, has_ours = not _is_guessed(own, kept), not _is_guessed(kept, own)
    if has_theirs != has_ours:
        for sequence in kept if has_theirs else own:
            _check_fits(sequence, theirs if has_theirs else ours, own if has_theirs else kept)
    if not (has_theirs and has_ours):
        return theirs if has_theirs else ours or theirs
    for stretches in (_in_turn(ours, theirs), _in_turn(theirs, ours), ours, theirs):
        if all(_keeps_sizes(sequence, stretches) for sequence in (*own, *kept)):
            return stretches
    raise Refused(
        _(
            "Their patterns differ: {one} and {other}. Correct the wrong one first.",
            one=_described(theirs[-1]),
            other=_described(ours[-1]),
        )
    )


def _is_guessed(side: list[Sequence], other: list[Sequence]) -> bool:
    """A run of whole years shows nothing of how a year is divided, and the other record's days do."""
    is_of_years = all(
        not (each.own.known or each.own.stretches[1:] or each.stock.coverage.issues)
        and each.own.stretches[0].pattern.captions[0] == YEAR
        for each in side
    )
    return is_of_years and any(DAY in issue.captions for each in other for issue in each.own.known)


def _check_fits(sequence: Sequence, stretches: list[Stretch], beside: list[Sequence]) -> None:
    """Under that pattern, its part volumes have no number too many, and its dated issues follow each other."""
    own, stock = sequence.own, sequence.stock
    numbering = Numbering(stretches, [issue for each in beside for issue in each.own.known])
    overflows = any(
        (real := numbering.numbers_of(volume)) and not numbers <= real
        for volume, numbers in stock.coverage.issues.items()
    )
    dated = [issue for issue in own.numbering.known if issue.cover and issue.cover.first.part]
    foreseen = ((numbering.following(one), two) for one, two in pairwise(dated))
    steps = [
        each.cover.overlaps(two.cover)
        for each, two in foreseen
        if each and each.order == two.order and each.cover and two.cover
    ]
    has_no_volumes = bool(own.stretches) and own.numbering.depth(1) == 1 < numbering.depth(1)
    if (
        overflows
        or has_no_volumes
        or _is_too_fast(sequence, numbering)
        or steps.count(False) > steps.count(True)
    ):
        raise Refused(
            _(
                "{issues} does not fit the pattern {pattern}. Give each record its right pattern first.",
                issues=write_statement([stock.coverage]),
                pattern=_described(stretches[-1]),
            )
        )


def _is_too_fast(sequence: Sequence, numbering: Numbering) -> bool:
    """Twenty "volumes" in five years are the numbers of a quarterly, and not its volumes."""
    marks = sequence.stock.years.marks
    pace = Bounds(numbering, [], [], None).pace(marks[-1].volume) if marks else None
    if pace is None:
        return False
    volumes, years = marks[-1].volume - marks[0].volume + 1, marks[-1].years.last - marks[0].years.first + 1
    return volumes > 1 and volumes > pace * years * 3 / 2


def _in_turn(earlier: list[Stretch], later: list[Stretch]) -> list[Stretch]:
    stretches = list(earlier)
    for stretch in later:
        if stretch.order() > stretches[-1].order() and stretch.pattern.text != stretches[-1].pattern.text:
            stretches.append(stretch)
    return stretches


def _keeps_sizes(sequence: Sequence, stretches: list[Stretch]) -> bool:
    own, reach = sequence.own, _reach(sequence)
    numbering, touched = Numbering(stretches, own.known), list(places.volumes_touched(reach).numbers())
    volumes = {*touched[:_MOST_COMPARED], *touched[-_MOST_COMPARED:], *sequence.stock.coverage.issues}
    for volume in volumes:
        before, after = (each.pattern_at((volume + 1,)) for each in (own.numbering, numbering))
        if (
            before
            and after
            and before.text != after.text
            and (
                before.issues_a_year != after.issues_a_year
                or (DAY in before.captions) != (DAY in after.captions)
                or own.numbering.numbers_of(volume) != numbering.numbers_of(volume)
            )
        ):
            return False
    return True


def _described(stretch: Stretch) -> str:
    return f"{frequency_label(stretch.pattern.frequency)} ({stretch.pattern.text})".strip()
