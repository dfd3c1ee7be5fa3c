"""What a holdings statement says, once it has been read."""

from dataclasses import dataclass, field

from shoka.data.rules.serials.runs import HELD, LACKING, Run


@dataclass
class Reading:
    """The runs of each sequence, oldest sequence first, and what had to be assumed to read them."""

    sequences: list[list[Run]] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    continues: bool = False
    on_order: bool = False
    by_number: bool = False  # the run was written as no.1-no.50
    by_months: bool = False  # it has months in the place of numbers: Apr 1992
    names_issues: bool = False  # so a run that starts with a volume was said to start with its first
    is_fiscal: bool = False  # its years are 年度

    @property
    def first_years(self) -> list[int | None]:
        return [
            next((run.first_year for run in runs if run.first_year and run.kind != LACKING), None)
            for runs in self.sequences
        ]

    @property
    def is_open(self) -> bool:
        return any(run.last is None and run.kind == HELD for runs in self.sequences for run in runs)
