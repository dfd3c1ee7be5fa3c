"""Shoka's own notes in a MARC holdings record, for what the format has no subfield."""

import re
from collections.abc import Iterable

from shoka.data.rules.reading.run_statements import read_hlv
from shoka.data.rules.serials import places
from shoka.data.rules.serials.runs import DATED, Run
from shoka.data.rules.serials.statements import write_places
from shoka.data.rules.values.spans import Spans

# In 852 $x.
NEXT_ISSUE, LAST_ISSUE, WHOLE_NUMBERS = "Next issue: ", "Last issue: ", "Report whole numbers"
NII_CODE = "NII code: "
IN_852 = (NEXT_ISSUE, LAST_ISSUE, WHOLE_NUMBERS, NII_CODE)
# In 853 $n.
USUAL_CAPTIONS = "The captions are only the usual ones."
APPLIES_FROM, NEW_NUMBERING = "Applies from ", "New numbering. "
# In 866, of the numbering to which it is linked. What is lacking is public, and the rest is in $x.
LACKS, UNBOUND, YEARS, UNREAD = "Lacks ", "Unbound ", "Years known: ", "unread"
HELD = "Held "  # in volumes whose last number is not known
# Days or parts, each as on its cover, of the months or numbers that are not held, lacking or unpublished whole.
PARTS_HELD, PARTS_LACKING, PARTS_NEVER = "Also held: ", "Also lacking: ", "Never published: "
PARTS_ELSEWHERE = "Not held here: "  # nor lacking, though their months are not whole without them
FISCAL = "Named by fiscal years: "
INCOMPLETE = "incomplete"  # in 863 $z
_MARK = re.compile(r"([0-9]+)(?:\(([0-9]+)\)|( end))? in ([0-9]{4})")


def after(prefix: str, notes: Iterable[str]) -> list[str]:
    return [note.removeprefix(prefix) for note in notes if note.startswith(prefix)]


def places_in(prefix: str, notes: Iterable[str]) -> Spans:
    """They are in the union list's notation, as `write_entries` has them."""
    texts = after(prefix, notes)
    readings = (read_hlv(text.replace("(-", "(1-")) for text in texts)
    runs = (run for reading in readings for runs in reading.sequences for run in runs)
    from_start = (int(volume) for text in texts for volume in re.findall(r"([0-9]+)\(-", text))
    starts = Spans((places.floor(volume), places.place(volume, 1)) for volume in from_start)
    return Spans((run.first, run.last) for run in runs if run.last) | starts


def write_entries(where: Spans) -> list[str]:
    """7(3-) goes to the end of its volume, and 7(-3) comes from its start."""
    text = write_places(where).replace(f"-{places.TO_END}", "-").replace(f"({places.FROM_START}-", "(-")
    return text.split(", ") if where else []


def write_year(place: int, year: int) -> str:
    number = places.number_at(place)
    part = {places.FROM_START: "", places.TO_END: " end"}.get(number, f"({number})")
    return f"{places.volume_at(place)}{part} in {year}"


def years_in(notes: Iterable[str]) -> list[Run]:
    """Years of issues that are not at the ends of what is held. Estimates rest on them."""
    runs = []
    for volume, number, end, year in (each for text in after(YEARS, notes) for each in _MARK.findall(text)):
        place = places.place(
            int(volume), int(number) if number else places.TO_END if end else places.FROM_START
        )
        runs.append(Run(DATED, place, place, int(year)))
    return runs


def parts_in(prefix: str, notes: Iterable[str]) -> list[str]:
    return [part for text in after(prefix, notes) for part in text.split(",")]
