"""Several statements of one holding, as a MARC record has them, taken together."""

from dataclasses import replace

from shoka.data.rules.reading.plausibility import in_step
from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.serials import places
from shoka.data.rules.serials.runs import LACKING, Run
from shoka.data.rules.values.dates import is_year
from shoka.data.rules.values.spans import Spans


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
    runs = [
        [run for each in source if each.sequences for run in each.sequences[-1] if run.kind != LACKING]
        for source in sources
    ]
    stated = [Spans((run.first, run.last or places.EVERYWHERE.last) for run in each) for each in runs]
    breaks = (gap for own in stated if own for gap in Spans.between(own.first, own.last) - own)
    return [
        Run(LACKING, *gap)
        for gap in breaks
        if any(Spans.between(gap.first - 1, gap.last + 1) <= other for other in stated)
    ]
