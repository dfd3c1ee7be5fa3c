"""Old runs as the text that a form shows, and that `read_statement` reads back."""

from collections.abc import Sequence
from dataclasses import replace

from shoka.data.rules.serials import places
from shoka.data.rules.serials.runs import HELD, LACKING, UNBOUND, VAGUE, Run
from shoka.data.rules.values.dates import is_year
from shoka.data.rules.values.spans import Span


def write_runs(sequences: Sequence[Sequence[Run]]) -> tuple[str, str]:
    """The holdings and the lacks, as text that `read_statement` reads back to the same runs."""
    held = [", ".join(_write_run(run) for run in runs if run.kind in (HELD, VAGUE)) for runs in sequences]
    lacks = [", ".join(_write_run(run) for run in runs if run.kind == LACKING) for runs in sequences]
    return ("; n.s. ".join(held).strip() if any(held) else "", "; ".join(lacks).strip() if any(lacks) else "")


def write_unbound(sequences: Sequence[Sequence[Run]]) -> str:
    marks = [", ".join(_write_run(run) for run in runs if run.kind == UNBOUND) for runs in sequences]
    return "all" if set(marks) == {"0-"} else "; ".join(marks).strip() if any(marks) else ""


def _write_run(run: Run) -> str:
    mark = "()" if run.kind == VAGUE else ""
    if mark and run.last:  # a title change may have divided the volume
        run = replace(
            run, first=places.floor(run.first_volume), last=places.ceiling(places.volume_at(run.last))
        )
    start = _write_end(run.first, mark, run.first_year, run.first_until, run.first_month)
    if run.last is None:
        return f"{start}-"
    volume, last_number = places.volume_at(run.last), places.number_at(run.last)
    if places.volume_at(run.first) == volume and run.first_year is None and run.last_year is None:
        first_number = places.number_at(run.first)
        if first_number > places.FROM_START and last_number < 1600:
            return f"{volume}({Span(first_number, last_number).text()})"
    end = _write_end(
        run.last, mark, run.last_year, run.last_from, run.last_month, explicit=start.startswith("v.")
    )
    return start if start == end else f"{start}-{end}"


def _write_end(
    position: int,
    mark: str,
    year: int | None,
    other_year: int | None,
    month: int | None,
    explicit: bool = False,
) -> str:
    volume, number = places.volume_at(position), places.number_at(position)
    numbered = places.FROM_START < number < places.TO_END
    text = f"v.{volume} no.{number}" if numbered else f"{volume}{mark}"
    if not numbered and (explicit or (is_year(volume) and year is None)):
        text = f"v.{text}"
    if year and month:
        return f"{text}({year}.{month})"
    if year and other_year:
        return f"{text}({min(year, other_year)}/{max(year, other_year)})"
    return f"{text}({year})" if year and (year != volume or text.startswith("v.")) else text
