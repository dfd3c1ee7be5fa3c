"""Several statements of one holding, as a MARC record has them, taken together."""

from dataclasses import replace
from itertools import permutations

from shoka.data.rules.reading.plausibility import in_step
from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.serials import places
from shoka.data.rules.serials.numbering import Numbering
from shoka.data.rules.serials.runs import LACKING, Run
from shoka.data.rules.values.dates import is_year
from shoka.data.rules.values.spans import Span, Spans


def way_of_counting(reading: Reading) -> tuple[bool, bool]:
    return reading.by_number, any(is_year(run.first_volume) for run in reading.sequences[-1])


def combine(readings: list[tuple[str, Reading]]) -> tuple[Reading, list[str]]:
    """One holding's statements as one reading, and the texts that do not fit the rest.

    A statement fits if it counts in the same way as those before it, and if later volumes have later years.
    """
    combined, misfits = Reading(), []
    for text, reading in readings:
        if not combined.sequences:
            combined = replace(reading, sequences=[list(runs) for runs in reading.sequences])
        elif (
            len(reading.sequences) == 1
            and way_of_counting(reading) == way_of_counting(combined)
            and in_step(combined.sequences[-1] + reading.sequences[0])
        ):
            combined.by_months |= reading.by_months
            combined.sequences[-1] = sorted(
                combined.sequences[-1] + reading.sequences[0], key=lambda run: run.first
            )
        else:
            misfits.append(text)
    return combined, misfits


def gaps_under_summaries(sources: list[list[Reading]], numbering: Numbering) -> list[Run]:
    """Where one source breaks off and goes on again, another that runs right across the break does not fill it."""
    stated = list(map(_stated_by, sources))
    pairs = permutations(filter(None, stated), 2)
    gaps = (
        gap for own, other in pairs for gap in Spans(_passed_over(own, other)) - _no_issues(own, numbering)
    )
    return [Run(LACKING, *gap) for gap in dict.fromkeys(gaps)]


def _no_issues(detail: Spans, numbering: Numbering) -> Spans:
    """With no pattern, a volume has nothing before its no.1, nor after the highest number of any in the detail."""
    volumes = {
        volume: numbers for volume, numbers in places.part_volumes(detail) if not numbering.numbers_of(volume)
    }
    highest = max((each.last for each in volumes.values() if each.last < places.TO_END), default=0)
    edges = [
        (places.floor(volume), places.place(volume, 0)) for volume, numbers in volumes.items() if 1 in numbers
    ]
    ended = (
        volume
        for volume, numbers in volumes.items()
        if numbers.last == highest and volume < places.volume_at(detail.last)
    )
    return Spans([*edges, *((places.place(volume, highest + 1), places.ceiling(volume)) for volume in ended)])


def disputed_in(sources: list[list[Reading]], runs: list[Run]) -> Spans:
    """What is held only by a summary, in a volume that another source gives in part. And what one source alone
    holds, where another of the whole holding has a gap.
    """
    lacking = Spans(run.reach for run in runs if run.kind == LACKING)
    stated, found = list(filter(None, map(_stated_by, sources))), []
    for own, other in permutations(stated, 2):
        partly = places.volumes_touched(own) - places.volumes_filled(own)
        found.append((places.whole_volumes(partly & places.volumes_filled(other)) - own) - lacking)
        found += [Spans([span]) for span in own if Spans([span]) <= lacking - other]
    return Spans.union(found)


def _stated_by(source: list[Reading]) -> Spans:
    runs = (run for each in source if each.sequences for run in each.sequences[-1] if run.kind != LACKING)
    return Spans(run.reach for run in runs)


def details_among(readings: list[Reading]) -> list[Reading]:
    """Those that take in no other. Together they are one statement, written in several fields."""
    stated = [_stated_by([each]) for each in readings]
    return [
        each
        for each, own in zip(readings, stated, strict=True)
        if not any(other and other != own and other <= own for other in stated)
    ]


def _passed_over(detail: Spans, summary: Spans) -> list[Span]:
    """Also the rest of the first and last volumes, where the two are of the same volumes."""
    extent = Spans.between(detail.first, detail.last)
    gaps = [gap for gap in extent - detail if Spans.between(gap.first - 1, gap.last + 1) <= summary]
    if places.whole_volumes(places.volumes_touched(extent)) == Spans.between(summary.first, summary.last):
        gaps += summary - extent
    return gaps
