"""A set of issues in the terms that statements use: whole volumes, and the numbers of the rest."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from shoka.data.rules.serials import places
from shoka.data.rules.serials.numbering import Numbering
from shoka.data.rules.values.spans import Spans

_MOST_IN_A_VOLUME = 60


@dataclass(frozen=True)
class Coverage:
    complete: Spans = field(default_factory=Spans)
    issues: Mapping[int, Spans] = field(default_factory=dict)  # by volume
    vague: Spans = field(default_factory=Spans)  # volumes known only to be incomplete

    @property
    def incomplete(self) -> Spans:
        return Spans.of(self.issues) | self.vague

    @property
    def volumes(self) -> Spans:
        return self.complete | self.incomplete

    def __bool__(self) -> bool:
        return bool(self.complete or self.issues or self.vague)


def trim(found: Spans, numbering: Numbering) -> Spans:
    """Replace "from the start" and "to the end" of a part volume by real numbers, where they are known."""
    trimmed = [places.whole_volumes(places.volumes_filled(found))]
    for volume, numbers in places.part_volumes(found):
        if places.FROM_START in numbers or places.TO_END in numbers:
            exact = Spans(
                span for span in numbers if places.FROM_START < span.first <= span.last < places.TO_END
            )
            if (expected := numbering.numbers_of(volume)) is not None:
                numbers = (numbers & expected) | exact
            elif (first := numbering.first_number(volume)) is not None and not _may_run_on(
                numbering, volume, numbers
            ):
                numbers = (numbers & Spans.between(first, places.TO_END)) | exact
        trimmed.append(places.in_volume(volume, numbers))
    return Spans.union(trimmed)


def _may_run_on(numbering: Numbering, volume: int, numbers: Spans) -> bool:
    """With nothing known of the pattern, no.756 is no sign that its volume had 755 before it."""
    highest = max((end for span in numbers for end in span if end < places.TO_END), default=0)
    return volume > 1 and highest > _MOST_IN_A_VOLUME and not numbering.depth(volume)


def summarise(found: Spans, numbering: Numbering, vague: Spans, unpublished: Spans) -> Coverage:
    """A volume is complete when every number that was published is in `found`, which is trimmed."""
    complete = [places.volumes_filled(found)]
    issues = {}
    unknown = [vague]
    for volume, numbers in places.part_volumes(found):
        expected = None if numbering.may_go_on(volume) else numbering.numbers_of(volume)
        if expected is not None and expected - places.numbers_in(unpublished, volume) <= numbers:
            complete.append(Spans.of([volume]))
        elif places.FROM_START in numbers or places.TO_END in numbers or volume in vague:
            unknown.append(Spans.of([volume]))
        else:
            issues[volume] = numbers
    return Coverage(Spans.union(complete), issues, Spans.union(unknown) - Spans.union(complete))


def only_real(gaps: Spans, numbering: Numbering) -> Spans:
    """The part of `gaps` that is known to stand for issues: whole volumes, and numbers that exist."""
    real = [places.whole_volumes(places.volumes_filled(gaps))]
    for volume, numbers in places.part_volumes(trim(gaps, numbering)):
        closed = Spans(
            span for span in numbers if span.first > places.FROM_START and span.last < places.TO_END
        )
        expected = numbering.numbers_of(volume)
        if expected is not None:
            closed -= Spans.between(0, expected.last) - expected
        real.append(places.in_volume(volume, closed))
    return Spans.union(real)
