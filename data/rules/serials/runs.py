"""A stretch of an old run, as a statement gives it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from shoka.data.rules.serials import places
from shoka.data.rules.values.spans import Span, Spans

HELD, LACKING, VAGUE, UNBOUND = "held", "lacking", "vague", "unbound"
DATED = "dated"  # it gives years and nothing else: those typed with a bound volume, or kept at a title change


@dataclass(frozen=True)
class Run:
    """From one place to another. An open run has no `last` yet."""

    kind: str
    first: int
    last: int | None
    first_year: int | None = None
    last_year: int | None = None
    volume_id: int | None = None  # of the bound volume with which it was typed
    first_until: int | None = None  # the second year of its first volume: 25(1965/66)
    last_from: int | None = None  # the first year of its last: 35(1975/76)
    first_month: int | None = None  # of its first issue: 1(1970.4)
    last_month: int | None = None
    is_fiscal: bool = False  # its years are 年度, and only name its volumes

    @property
    def dated_places(self) -> dict[int, int]:
        """Each place for which it gives a year."""
        years = {places.ceiling(self.first_volume): self.first_until}
        if self.last is not None:
            years |= {places.floor(places.volume_at(self.last)): self.last_from, self.last: self.last_year}
        years[self.first] = self.first_year or years.get(self.first)
        return {place: year for place, year in years.items() if year}

    def month_at(self, place: int) -> int | None:
        if place == self.first and self.first_year:
            return self.first_month
        return self.last_month if place == self.last else None

    @property
    def split_year_offset(self) -> int | None:
        """Where it has a volume for each split year, how far each volume's number is below its first year."""
        if not (self.first_year and self.first_until):
            is_lone = self.first_volume == self.first_year and self.last_year == self.first_volume + 1
            return 0 if is_lone and self.last == places.ceiling(self.first_volume) else None
        offset = self.first_year - self.first_volume
        is_in_step = (
            not (self.last and self.last_from) or self.last_from - places.volume_at(self.last) == offset
        )
        return offset if is_in_step else None

    @property
    def reach(self) -> Span:
        """Its places. Those of an open run have no end."""
        return Span(self.first, self.last or places.EVERYWHERE.last)

    @property
    def first_volume(self) -> int:
        return places.volume_at(self.first)


def divide(
    runs: Sequence[Run], cut: int, year_at: Callable[[int], Span | None]
) -> tuple[list[Run], list[Run]]:
    """Those up to a place, and those after it. Where a run lies across it, both sides keep the years around it."""
    earlier: list[Run] = []
    later: list[Run] = []
    for run in runs:
        if run.first > cut:
            later.append(run)
        elif run.last is not None and run.last <= cut:
            earlier.append(run)
        elif run.kind == UNBOUND and run.last is None:
            earlier.append(run)
            later.append(run)
        else:
            end, start = (year_at(cut), year_at(cut + 1)) if run.first_year or run.last_year else (None, None)
            earlier.append(
                replace(run, last=cut, last_year=end and end.last, last_from=None, last_month=None)
            )
            later.append(
                replace(
                    run, first=cut + 1, first_year=start and start.first, first_until=None, first_month=None
                )
            )
            dated = [
                replace(each, kind=DATED, last=each.last or each.first) for each in runs if each.dated_places
            ]
            earlier += [each for each in dated if (each.last or 0) >= run.first]
            later += [each for each in dated if each.first <= cut]
    sides = (earlier, later)
    if all(any(run.kind == HELD for run in side) for side in sides):
        sides = (earlier + _dated_held(later)[:1], later + _dated_held(earlier)[-1:])
    kept = [list(dict.fromkeys(side)) if any(run.kind != UNBOUND for run in side) else [] for side in sides]
    return kept[0], kept[1]


def _dated_held(runs: Sequence[Run]) -> list[Run]:
    """The years of those that are held, in order."""
    held = sorted((run for run in runs if run.kind == HELD and run.dated_places), key=lambda run: run.first)
    return [replace(run, kind=DATED, last=run.last or run.first) for run in held]


def join(*holdings: tuple[Sequence[Run], Spans]) -> list[Run]:
    """Two holdings' runs as one's. Each is given with its copies, which the other must not call lacking or unbound."""
    joined = []
    for (runs, _own), (other_runs, others) in permutations(holdings):
        for run in runs:
            whole = Spans([run.reach])
            if run.kind in (LACKING, UNBOUND) and whole & others and run not in other_runs:
                joined += [Run(run.kind, *span) for span in whole - others]
            else:
                joined.append(run)
    return sorted(dict.fromkeys(joined), key=lambda run: run.first)


def united(runs: Sequence[Run]) -> list[Run]:
    """Held runs that overlap, as one."""
    found: list[Run] = []
    for run in sorted((run for run in runs if run.kind == HELD), key=lambda run: run.first):
        before = found[-1] if found else None
        if before is None or (before.last is not None and before.last < run.first):
            found.append(run)
        elif before.last is not None and (run.last is None or run.last >= before.last):
            found[-1] = replace(
                before,
                last=run.last,
                last_year=run.last_year,
                last_from=run.last_from,
                last_month=run.last_month,
            )
    return found + [run for run in runs if run.kind != HELD]
