"""Several statements of one holding, as a MARC record has them, taken together."""

from dataclasses import replace

from shoka.data.rules.reading.plausibility import in_step
from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.values.dates import is_year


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
