"""The reader's third stage for a cover: one plausible reading is taken, and several are offered."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from shoka.data.rules.reading import weighing
from shoka.data.rules.reading.cover_forms import GUESS
from shoka.data.rules.reading.cover_issues import CoverReader
from shoka.data.rules.reading.cover_readings import CoverReading, read_cover
from shoka.data.rules.reading.cover_terms import OutsideNumbering, SeveralIssues
from shoka.data.rules.reading.spellings import spelling_of, written_by_shoka
from shoka.data.rules.serials.issue import DAY, YEAR, Issue
from shoka.data.rules.serials.numbering import Numbering, Stretch
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Spans

MOST_OFFERED = 3
_MARGIN = 2  # a reading that is no further than this behind the best is plausible too
_REDATED = 2
_EARLY_IN_A_MONTH = 10


class Doubt(BadInput):
    """Each of `spellings` means one of the plausible readings, and nothing else."""

    def __init__(self, question: str, spellings: Sequence[str]) -> None:
        self.question, self.spellings = question, list(dict.fromkeys(spellings))[:MOST_OFFERED]
        listed = " | ".join(self.spellings)
        super().__init__(
            question, _("Write the one that is meant: {spellings}", spellings=listed), field="issue"
        )


@dataclass(frozen=True)
class Meaning:
    reading: CoverReading
    issues: list[Issue]  # none for a piece that does not fit the numbering
    distance: int
    score: int
    is_redated: bool = False  # the issue was foreseen for another date

    @property
    def key(self) -> object:
        return Spans.union(each.slots for each in self.issues), [
            (each.letter, each.part) for each in self.issues[:1]
        ]


def read_issue(text: str, pattern: Pattern | None = None) -> Issue:
    """One issue that is written out in full, such as a holding's next issue."""
    reader = CoverReader(Numbering([Stretch(pattern)] if pattern else [], ()), trusts_bare=True)
    issues = read_issues(text, lambda _reading: reader).issues
    if len(issues) != 1:
        raise BadInput(_("'{text}' is more than one issue.", text=text))
    return issues[0]


def read_issues(
    text: str, reader_for: Callable[[CoverReading], CoverReader], is_in_hand: bool = False
) -> Meaning:
    """As `choose`, where a piece outside the numbering is no answer."""
    meaning = choose(text, reader_for, is_in_hand)
    if not meaning.issues:
        raise OutsideNumbering
    return meaning


def choose(text: str, reader_for: Callable[[CoverReading], CoverReader], is_in_hand: bool = True) -> Meaning:
    """`reader_for` gives the numbering that a reading would be of. A piece in hand is likely to be the expected one."""
    question, plausible = _plausible(text, reader_for, is_in_hand)
    if not question:
        return plausible[0]
    spellings = []
    for meaning in plausible[: MOST_OFFERED - plausible[0].is_redated]:
        spelling = spelling_of(meaning.issues) if meaning.issues else f"+{text}"
        if not meaning.issues or _means_only(meaning, spelling, reader_for, is_in_hand):
            spellings.append(spelling)
    if not spellings:
        raise BadInput(question, _("Type its number."))
    raise Doubt(question, [*spellings, f"+{text}"] if plausible[0].is_redated else spellings)


def _plausible(
    text: str, reader_for: Callable[[CoverReading], CoverReader], is_in_hand: bool
) -> tuple[str, list[Meaning]]:
    """The best first, with the question that they raise, if any."""
    if issue := written_by_shoka(text, reader_for(CoverReading())):
        reading = CoverReading(volume=issue.numbers[0], numbers=issue.numbers[1:2], cover=issue.cover)
        return "", [Meaning(reading, [issue], weighing.EXPECTED, 0)]
    best, *others = _meanings(read_cover(text), reader_for, is_in_hand)
    has_context = is_in_hand and reader_for(best.reading).near is not None
    rivals = [each for each in others if _is_rival(each, best, has_context)]
    is_guess = best.reading.cost >= GUESS and best.score - best.reading.cost >= weighing.NEARBY
    is_guess |= bool(best.reading.strays) and is_in_hand and best.distance == weighing.FAR
    if best.is_redated:
        return _("No issue is foreseen for '{text}'.", text=text), [best, *rivals]
    if rivals:
        return _("'{text}' can be read in more than one way.", text=text), [best, *rivals]
    if is_guess and best.issues:
        return _("'{text}' is an unusual way to write an issue that is not expected.", text=text), [best]
    return "", [best]


def _means_only(
    meaning: Meaning, spelling: str, reader_for: Callable[[CoverReading], CoverReader], is_in_hand: bool
) -> bool:
    try:
        question, plausible = _plausible(spelling, reader_for, is_in_hand)
    except BadInput:
        return False
    return not question and plausible[0].key == meaning.key


def _is_rival(other: Meaning, best: Meaning, has_context: bool) -> bool:
    """The usual spelling of the expected issue stands, unless another reading is of the expected issue too."""
    if not other.issues and other.reading.cost >= best.reading.cost:
        return False
    if other.is_redated and best.distance == weighing.EXPECTED:
        return False
    if not has_context:
        return other.score == best.score
    if best.reading.strays and other.reading.cost < best.reading.cost:
        return True  # the year in "no.4 Vision 2030" may be the theme's, or the issue's
    return other.score - best.score <= _MARGIN and (best.score > 0 or other.distance == weighing.EXPECTED)


def _meanings(
    readings: Sequence[CoverReading], reader_for: Callable[[CoverReading], CoverReader], is_in_hand: bool
) -> list[Meaning]:
    """The best first, and each once. With none, the most usual reading's fault is raised."""
    found: list[Meaning] = []
    faults: list[tuple[int, BadInput]] = []
    for reading in readings:
        if found and reading.cost > min(each.score for each in found) + _MARGIN:
            break
        if any(_outweighs(each, reading) for each in found):
            break
        try:
            found.append(_weighed(reading, reader_for(reading), is_in_hand))
        except BadInput as error:
            faults.append((reading.cost, error))
    found.sort(key=lambda each: each.score)
    if faults and not any(each.issues or each.reading.cost < faults[0][0] for each in found):
        raise faults[0][1]
    for cost, fault in faults:
        is_unlikelier = found[0].reading.cost > cost and found[0].distance != weighing.EXPECTED
        if isinstance(fault, SeveralIssues) and is_unlikelier:
            raise fault
    once: list[Meaning] = []
    for meaning in found:
        once += [meaning] if all(meaning.key != each.key for each in once) else []
    return once


def _outweighs(meaning: Meaning, other: CoverReading) -> bool:
    """A usual spelling with nothing odd about it keeps its meaning, however old the issue."""
    plain = meaning.reading
    if plain.strays or meaning.score > meaning.distance or not (meaning.issues or plain.is_numbered):
        return False
    return other.cost > GUESS or (other.cost == GUESS and plain.is_numbered and not plain.bare)


def _weighed(reading: CoverReading, reader: CoverReader, is_in_hand: bool) -> Meaning:
    try:
        issues = reader.resolve(reading)
    except OutsideNumbering:
        return _unforeseen(reading, reader if is_in_hand else None)
    weighing.check_plausible(
        reader if is_in_hand else replace(reader, expected=None, latest=None, stock=None), reading, issues
    )
    distance = weighing.distance(reader, issues) if is_in_hand else weighing.EXPECTED
    if reading.is_printing_date and not reading.is_numbered:
        _check_printing_date(reading, reader, distance)
    return Meaning(
        reading, issues, distance, reading.cost + distance + weighing.oddness(reader, reading, issues)
    )


def _unforeseen(reading: CoverReading, reader: CoverReader | None) -> Meaning:
    if reader and (issue := reader.redated(reading)):
        return Meaning(reading, [issue], weighing.AWAITED, reading.cost + _REDATED, is_redated=True)
    return Meaning(reading, [], weighing.OUTSIDE, reading.cost + weighing.OUTSIDE)


def _check_printing_date(reading: CoverReading, reader: CoverReader, distance: int) -> None:
    """An issue often comes out late in the month before its own."""
    pattern = reader.pattern_for(reading)
    is_late = reading.within and reading.within.first.day > _EARLY_IN_A_MONTH
    if distance != weighing.EXPECTED or not pattern or (is_late and pattern.precision not in (DAY, YEAR)):
        raise BadInput(_("The day of publication does not say which issue it is. Type its number."))
