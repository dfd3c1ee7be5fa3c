"""A publication pattern, and what follows from its subfields taken together."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from shoka.data.rules.serials.issue import (
    DATE_CAPTIONS,
    DAY,
    EARLY_WINTER,
    ERA_YEAR,
    MONTH,
    QUARTER,
    SEASON,
    WEEK,
    WINTER,
    YEAR,
    Point,
)
from shoka.data.rules.serials.patterns import frequency as frequencies
from shoka.data.rules.serials.patterns.regularity import OMITTED, PUBLISHED, Rule

# What an old run that was written as no.1-no.50 shows, where nothing else is known.
NUMBERS_ONLY = "$a no. $i (year)"


@dataclass(frozen=True)
class Level:
    code: str  # its subfield, or "" for a year that serves as the volume without being numbered as one
    caption: str
    units: int | None = None  # $u: how many make one of the level above
    continuity: str = ""  # $v: r restarts, c continues
    scheme: str = ""  # $z, where the numbers are not Arabic: "A", "a", "I" or "i"

    @property
    def is_date(self) -> bool:
        return self.caption in DATE_CAPTIONS

    @property
    def is_year(self) -> bool:
        return self.caption in (YEAR, ERA_YEAR)

    def restarts(self, number: int = 1) -> bool:
        """With no $v, numbers restart if they stay within $u."""
        if self.continuity:
            return self.continuity == "r"
        return self.units is not None and number <= self.units


@dataclass(frozen=True, eq=False)
class Pattern:
    text: str
    kind: str = "issue"  # 853; "supplement" is 854 and "index" 855
    enumeration: tuple[Level, ...] = ()
    alternative: tuple[Level, ...] = ()
    chronology: tuple[Level, ...] = ()
    frequency: str = ""
    changes: tuple[tuple[int, int], ...] = ()  # $x: month or season, and day
    rules: tuple[Rule, ...] = ()
    pieces_per_issue: int = 1

    @cached_property
    def levels(self) -> tuple[Level, ...]:
        """The levels that tell one issue from another. Empty where only a frequency is known."""
        if not self.enumeration:
            return self.chronology
        top = self.enumeration[0]
        if not top.is_year and top.continuity == "r" and top.code != "a" and self.precision:
            return (Level("", YEAR), *self.enumeration)
        if len(self.enumeration) == 1 and top.continuity == "r" and top.units and self.precision:
            return (Level("", YEAR), top)
        if all(level.is_date for level in self.enumeration):
            named = {level.caption for level in self.enumeration}
            finer = (level for level in self.chronology if not level.is_year and level.caption not in named)
            return (*self.enumeration, *finer)
        return self.enumeration

    @cached_property
    def without_parts(self) -> "Pattern":
        """For counting whole numbers, where it has three levels."""
        return replace(self, enumeration=self.enumeration[:-1], pieces_per_issue=1)

    @property
    def is_provisional(self) -> bool:
        """It has only a frequency, or only the fact that there are no volumes. Any fuller one takes its place."""
        return not self.levels or self.text == NUMBERS_ONLY

    @cached_property
    def captions(self) -> tuple[str, ...]:
        return tuple(level.caption for level in self.levels)

    @cached_property
    def names_volumes(self) -> bool:
        """Whether its highest level is a volume or a year, and not the number of an issue."""
        return not (
            self.captions and re.search("^(no|nr|n$|iss|num|heft|#)|号|通巻", self.captions[0].lower())
        )

    @cached_property
    def precision(self) -> str:
        """The caption of the finest part of the date, or "" where issues are undated."""
        captions = {level.caption for level in self.enumeration + self.chronology}
        finest = next((caption for caption in (DAY, WEEK, MONTH, SEASON, QUARTER) if caption in captions), "")
        return finest or (YEAR if captions & {YEAR, ERA_YEAR} else "")

    @cached_property
    def per_year(self) -> Fraction | None:
        return frequencies.per_year(self.frequency)

    @cached_property
    def splits_years(self) -> bool:
        """Whether 2025/26 is one issue, numbered 2025: that of an annual that is known by its year alone."""
        is_combined = any(rule.combines and rule.first.year for rule in self.rules_for("y"))
        return (
            len(self.levels) == 1
            and self.levels[0].is_year
            and self.per_year in (1, None)
            and not is_combined
        )

    @cached_property
    def winter_first(self) -> bool:
        published = self.rules_for("s", PUBLISHED)
        opening = self.changes[0][0] if self.changes else published[0].first.season if published else 0
        return opening == WINTER

    def rules_for(self, units: str, action: str = "") -> list[Rule]:
        return [rule for rule in self.rules if rule.unit in units and action in ("", rule.action)]

    def in_own_terms(self, point: Point) -> Point:
        """A winter at the end of the year that this pattern fixes for it; a date as its quarter or week."""
        if point.part in (EARLY_WINTER, WINTER) and (self.winter_first or SEASON in self.captions):
            return point._replace(part=EARLY_WINTER if self.winter_first else WINTER)
        return point.as_part(self.precision) if self.precision in (QUARTER, WEEK) else point

    @cached_property
    def issues_a_year(self) -> Fraction | None:
        """The frequency, less the months or seasons that are omitted or folded into others."""
        if self.precision not in (MONTH, SEASON) or not self.rules_for("ms"):
            return self.per_year
        if self.per_year and not 1 <= self.per_year <= 12:
            return self.per_year
        if published := self.rules_for("ms", PUBLISHED):
            return Fraction(len(published))
        parts = 12 if self.precision == MONTH else 4
        if self.per_year and self.per_year != parts:
            return self.per_year
        return Fraction(parts - sum(parts_lost(rule, parts) for rule in self.rules_for("ms")))

    @cached_property
    def follows_calendar(self) -> bool:
        """Whether $x opens each volume. It cannot where a volume takes years to fill."""
        if not self.changes or self.precision in ("", YEAR) or len(self.levels) < 2:
            return False
        units, yearly = self.levels[1].units, self.issues_a_year
        return not (units and yearly and units >= 2 * yearly)

    @cached_property
    def counts_beside_calendar(self) -> bool:
        """Whether $u also ends a volume that $x would let run on. A weekly may have a 53rd issue."""
        level = self.levels[1]
        if not level.units or not level.restarts():
            return False
        if self.precision not in (DAY, WEEK) or not self.per_year:
            in_a_volume = (self.issues_a_year or 0) / len(self.changes)
            return bool(self.rules_for("e")) or level.units >= in_a_volume or in_a_volume % level.units == 0
        return level.units <= self.per_year / len(self.changes) * Fraction(2, 3) and not self.rules


def parts_lost(rule: Rule, parts: int) -> int:
    """How many issues a year a month or season rule takes away."""
    if rule.action == OMITTED:
        return 1
    return ((rule.last.month or rule.last.season) - (rule.first.month or rule.first.season)) % parts
