"""Making an 853 from the few facts that a librarian knows, or from the look of an issue."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from shoka.data.rules.serials.issue import (
    DATE_CAPTIONS,
    DAY,
    EARLY_WINTER,
    MONTH,
    QUARTER,
    SEASON,
    WEEK,
    WINTER,
    YEAR,
    Issue,
)
from shoka.data.rules.serials.patterns import frequency as frequencies
from shoka.data.rules.serials.patterns.parsing import read_pattern
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.values.errors import BadPattern
from shoka.data.rules.values.messages import ngettext

_DATE_LEVELS = {YEAR: (YEAR,), DAY: (YEAR, MONTH, DAY)} | {
    part: (YEAR, part) for part in (SEASON, QUARTER, MONTH, WEEK)
}
_DAYS_APART = {Fraction(52): 7, Fraction(26): 14}
_MOST_WITHOUT_RESTART = 60  # an irregular serial's no.150 is taken to run on through the volumes


@dataclass(frozen=True)
class Guide:
    """What is left out is taken from `sample`, or else from the commonest practice."""

    frequency: str = ""
    issues_per_volume: int | None = None
    volumes_per_year: int | None = None
    start_month: int | None = None
    runs_on: bool | None = None
    sample: Issue | None = None
    is_winter_late: bool = False  # the sample's winter closes its year, even if it opens the volume

    def pattern(self) -> Pattern:
        captions = self._captions()
        subfields = [("a", captions[0])]
        for code, caption in zip("bcdef", captions[1:], strict=False):
            subfields.append((code, caption))
            if code == "b" and caption not in DATE_CAPTIONS:
                subfields += [("u", str(self._units() or "var")), ("v", "c" if self._runs_on() else "r")]
        if self.sample and self.sample.whole:
            subfields.append(("g", "no."))
        if not all(caption in DATE_CAPTIONS for caption in captions) or YEAR not in captions:
            subfields += zip("ijk", _DATE_LEVELS[self._precision()], strict=False)
        subfields.append(("w", self._frequency()))
        if len(captions) > 1 and (changes := self._changes()):
            subfields.append(("x", changes))
        if omitted := self._months_off():
            subfields.append(("y", f"om{omitted}"))
        if self._is_at_months_end():
            subfields.append(("y", "pd15,30"))
        return read_pattern(" ".join(f"${code} {value}" for code, value in subfields))

    def _is_at_months_end(self) -> bool:
        """After the 15th, a semimonthly is otherwise expected on the 1st."""
        cover = self.sample.cover if self.sample else None
        return bool(cover and cover.first.day == 30 and self._per_year() == 24)

    def _months_off(self) -> str:
        """A monthly with ten issues from September rests in July and August."""
        units, start = self.issues_per_volume or 12, self.start_month
        if not start or self._per_year() != 12 or not 6 < units < 12 or self._precision() != MONTH:
            return ""
        return ",".join(f"{(start - 1 + step) % 12 + 1:02}" for step in range(units, 12))

    def _frequency(self) -> str:
        if not self.frequency and self.issues_per_volume and self.volumes_per_year:
            return frequencies.code_for(min(366, self.issues_per_volume * self.volumes_per_year))
        return self.frequency or "x"

    def _per_year(self) -> Fraction | None:
        return frequencies.per_year(self._frequency())

    def _captions(self) -> tuple[str, ...]:
        if self.sample:
            return self.sample.captions
        yearly = self._per_year()
        return ("v.",) if (self.issues_per_volume or yearly or 2) <= 1 else ("v.", "no.")

    def _units(self) -> int | None:
        yearly, volumes = self._per_year(), self.volumes_per_year
        stated = (self.issues_per_volume or 0) * (volumes or 0)
        if stated and yearly and stated != yearly <= 12:
            raise BadPattern(
                ngettext(
                    "{volumes} volumes of {issues} issues do not make {count} issue a year.",
                    "{volumes} volumes of {issues} issues do not make {count} issues a year.",
                    volumes=volumes,
                    issues=self.issues_per_volume,
                    count=yearly,
                )
            )
        if self.issues_per_volume or not yearly or yearly > 53:
            return self.issues_per_volume
        return max(1, round(yearly / (volumes or 1)))

    def _runs_on(self) -> bool:
        if self.runs_on is not None or not self.sample or len(self.sample.numbers) < 2:
            return bool(self.runs_on)
        most = self._units() or self._per_year() or _MOST_WITHOUT_RESTART
        return self.sample.numbers[1].first > most + max(2, most // 2)

    def _precision(self) -> str:
        yearly = self._per_year()
        shown = self.sample.cover.first.precision if self.sample and self.sample.cover else ""
        if yearly and yearly <= 12 and 12 % yearly and not self.start_month:
            return YEAR  # five or seven issues a year come in months that cannot be guessed
        if shown in (SEASON, QUARTER, WEEK, DAY) or (shown == MONTH and not (yearly and yearly > 36)):
            return shown
        if not yearly or yearly <= 1:
            return YEAR
        return DAY if yearly > 12 else MONTH

    def _volumes_a_year(self) -> int:
        yearly, units = self._per_year(), self._units()
        return self.volumes_per_year or (max(1, round(yearly / units)) if yearly and units else 1)

    def _changes(self) -> str:
        volumes = self._volumes_a_year()
        if self._precision() == SEASON:
            return self._opening_season()
        month = self.start_month or self._evident_start_month()
        if not month or 12 % volumes:
            return ""
        return ",".join(f"{(month - 1 + step * 12 // volumes) % 12 + 1:02}" for step in range(volumes))

    def _opening_season(self) -> str:
        if self.start_month:
            return str(21 + (self.start_month - 3) % 12 // 3)
        if not self.sample or not self.sample.cover or self._runs_on() or self.is_winter_late:
            return ""
        if self.sample.captions[-1] == SEASON:
            return str(WINTER) if self.sample.cover.first.part == EARLY_WINTER else ""
        if self._units() != 4:
            opens_with_winter = self.sample.cover.first.part in (EARLY_WINTER, WINTER) and self.sample.order[
                1:
            ] == (1,)
            return str(WINTER) if opens_with_winter and self._units() == self._per_year() else ""
        season = EARLY_WINTER + (self.sample.cover.first.part - self.sample.numbers[-1].first + 1) % 4
        return str(WINTER if season == EARLY_WINTER else season)

    def _evident_start_month(self) -> int | None:
        """Counting alone cannot end a volume of weeklies, or of numbers that run on from an odd start."""
        yearly, units, sample = self._per_year(), self._units(), self.sample
        if not yearly or not sample or len(sample.numbers) < 2 or sample.captions[1] in DATE_CAPTIONS:
            return 1 if yearly and yearly > 53 else None
        number = sample.numbers[1].first
        if self._runs_on():
            return None if units and (number - 1) // units == sample.volume - 1 else 1
        if yearly <= 24 or yearly == 36:
            return None
        if not sample.cover or sample.cover.first.precision not in (DAY, WEEK):
            return 1 if yearly > 53 else None
        days_apart = _DAYS_APART.get(yearly, 365 / yearly)
        start = sample.cover.first.end if sample.cover.first.precision == WEEK else sample.cover.first.start
        first_issue = date.fromordinal(max(start.toordinal() - round((number - 1) * days_apart), 1))
        return first_issue.month if first_issue.day <= days_apart + 1 or yearly > 53 else None
