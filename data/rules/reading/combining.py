"""Several statements of one holding, as a MARC record has them, taken together."""

from dataclasses import replace
from itertools import permutations

from shoka.data.rules.reading.plausibility import in_step
from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.serials import places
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


def gaps_under_summaries(sources: list[list[Reading]]) -> list[Run]:
    """Where one source breaks off and goes on again, another that runs right across the break does not fill it."""
    stated = list(map(_stated_by, sources))
    gaps = (gap for own, other in permutations(filter(None, stated), 2) for gap in _passed_over(own, other))
    return [Run(LACKING, *gap) for gap in dict.fromkeys(gaps)]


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
