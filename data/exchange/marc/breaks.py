"""What a holdings record says follows a run: a gap, or a break that is none.

863 $w and the punctuation of 866 each speak of one place. They are weighed against the whole holding at once, so it
makes no difference which field, or which tag, has the run that comes next.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import NamedTuple

import pymarc

from shoka.data.exchange.marc.fields import in_full
from shoka.data.rules.reading.run_statements import read_statement
from shoka.data.rules.serials import places
from shoka.data.rules.serials.coverage import only_real
from shoka.data.rules.serials.numbering import Numbering
from shoka.data.rules.serials.runs import HELD, LACKING, Run
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.lots import spans_of

_COMMAS = (",", "，", "、")
_Z39 = ("1", "2")  # second indicators of an 866 that follows the standard


class Break(NamedTuple):
    after: int  # a place
    is_gap: bool
    text: str


@dataclass
class Weighed:
    no_gaps: Spans = field(default_factory=Spans)  # neither held nor wanted
    filled: list[Break] = field(default_factory=list)  # gaps that a summary runs across
    unseen: list[Break] = field(default_factory=list)  # gaps after which another run goes straight on


def coded_breaks(coded: pymarc.Field, run: Run) -> list[Break]:
    mark = (coded.get("w") or "").strip()
    return [Break(run.last, mark == "g", in_full(coded))] if run.last and mark in ("g", "n") else []


def worded_breaks(statement: pymarc.Field) -> Iterator[Break]:
    """A comma at its end is a gap. In Z39.71 a semicolon is a break that is none."""
    text = (statement.get("a") or "").rstrip()
    parts = text.split(";")
    for part in parts[:-1] if statement.indicator2 in _Z39 else ():
        if end := _end_of(part):
            yield Break(end, False, text)
    if text.endswith(_COMMAS) and (end := _end_of(parts[-1])):
        yield Break(end, True, text)


def cut_volumes(statement: pymarc.Field, runs: list[Run], numbering: Numbering) -> Iterator[Break]:
    """Where no pattern gives a volume's size, only the comma after it shows that it had more."""
    text = statement.get("a") or ""
    held = sorted((run for run in runs if run.kind == HELD), key=lambda run: run.first)
    for run, later in pairwise(held) if statement.indicator2 in _Z39 and ";" not in text else ():
        is_cut = run.last and places.number_at(run.last) < places.TO_END
        volume = places.volume_at(run.last or 0)
        if run.last and is_cut and later.first_volume == volume + 1 and not numbering.numbers_of(volume):
            yield Break(run.last, True, text)


def _end_of(statement: str) -> int | None:
    with suppress(BadInput):
        held = spans_of(chain(*read_statement(statement.strip(" ,，、")).sequences), HELD)
        return held.last if held else None
    return None


def weigh(breaks: list[Break], runs: list[Run], implied: Spans, numbering: Numbering) -> Weighed:
    """`runs` are all that the record gives of one sequence. Of its gaps, the `implied` ones are only left out."""
    stated, lacking = [Spans([run.reach]) for run in runs if run.kind != LACKING], spans_of(runs, LACKING)
    held, found = Spans.union(stated) - lacking, Weighed()
    named = held | (lacking - implied)
    said_gaps = Spans.union(_up_to_next(each, named) for each in breaks if each.is_gap)
    for each in breaks:
        between = _up_to_next(each, named)
        resumes = between.last + 1 if between else each.after + 1
        if not each.is_gap and resumes in named:
            found.no_gaps |= between - said_gaps
        elif each.is_gap and resumes in held and not (between & lacking or only_real(between, numbering)):
            (found.filled if _is_summarised(each.after, resumes, stated) else found.unseen).append(each)
    return found


def _up_to_next(after: Break, named: Spans) -> Spans:
    later = Spans.between(after.after + 1, places.EVERYWHERE.last)
    return Spans.between(later.first, (named & later).first - 1) if named & later else later


def _is_summarised(end: int, start: int, stated: list[Spans]) -> bool:
    """A field may supply just what is said to be lacking. One that takes in more than that is only a summary."""
    filling = (each for each in stated if start in each)
    return any(end in each or sum(bool(each & other) for other in stated) > 1 for each in filling)
