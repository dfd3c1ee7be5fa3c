"""The one importer: read a table, map its columns, load the good rows and name the bad ones."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from shoka.data.desks import Desks
from shoka.data.exchange.tables import Line, Table, read_table
from shoka.data.rules.dates import evident_order, settle_date
from shoka.data.rules.entry import Entry, Field
from shoka.data.rules.errors import BadInput, Refused
from shoka.data.rules.language import Message, _, catalogue
from shoka.data.rules.text import key

# Loads one row, and says whether it added anything.
Loader = Callable[[Entry], bool]
# Told the rows done and the rows in all. It may raise to stop the import, which then changes nothing.
Progress = Callable[[int, int], None]

_PLACEHOLDERS = {
    "n/a",
    "na",
    "n.a.",
    "#n/a",
    "null",
    "none",
    "nan",
    "-",
    "--",
    "?",
    "unknown",
    "なし",
    "不明",
    "ー",
    "－",
}


@dataclass(frozen=True)
class ImportKind:
    name: str
    title: Message
    fields: Sequence[Field]
    loader: Callable[[Desks], Loader]
    order: Callable[[Mapping[str, str]], str] | None = None  # where rows are not to be loaded as they stand
    warnings_matter: bool = False  # each one needs a person to look into it


@dataclass(frozen=True)
class Problem:
    """A line of the file, and what is wrong with it."""

    line: int
    reason: str

    def __str__(self) -> str:
        return _("line {line}: {reason}", line=self.line, reason=self.reason)


@dataclass
class ImportResult:
    encoding: str
    columns: dict[str, str] = field(default_factory=dict)  # heading to field
    unused_columns: list[str] = field(default_factory=list)
    first_rows: list[dict[str, str]] = field(default_factory=list)  # as they were read, by field
    added: int = 0
    already_there: int = 0
    updated: int = 0  # of those already there
    rejected: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    saved: bool = False
    needs_attention: bool = False

    def summary(self) -> str:
        counts = {"added": self.added, "present": self.already_there, "rejected": len(self.rejected)}
        if self.saved:
            return _("{added} added, {present} already there, {rejected} rejected.", **counts)
        return _("Nothing was saved: {added} to add, {present} already there, {rejected} rejected.", **counts)

    def details(self) -> list[str]:
        lines = [_("Read as {encoding}.", encoding=self.encoding)]
        if self.updated:
            lines.append(_("Updated in place: {count}", count=self.updated))
        if self.unused_columns:
            lines.append(_("Columns not used: {columns}", columns=", ".join(self.unused_columns)))
        lines += [_("Rejected {problem}", problem=problem) for problem in self.rejected]
        lines += [_("Warning, {problem}", problem=problem) for problem in self.warnings]
        return lines + self.notes


@dataclass(frozen=True)
class ImportOptions:
    dry_run: bool = False
    strict: bool = False  # save nothing unless every row loads without a warning
    encoding: str | None = None
    date_order: str = ""  # dmy or mdy, for dates such as 03/04/2026
    mapping: Mapping[str, str] = field(default_factory=dict)  # heading to field; "" leaves a column out


class _Columns:
    """Which field each heading feeds."""

    def __init__(self, fields: Sequence[Field], mapping: Mapping[str, str]) -> None:
        self.fields = {each.name: each for each in fields}
        self._mapping = {key(heading): name for heading, name in mapping.items()}
        self._ranks: dict[str, tuple[int, str]] = {key(name): (1, name) for name in self.fields}
        for each in fields:
            labels = (each.label.template, catalogue("ja").get(each.label.template, ""))
            for rank, spelling in enumerate((*each.spellings.split(","), *labels), 2):
                self._ranks.setdefault(key(spelling), (rank, each.name))
        self._ranks.pop("", None)
        for name in mapping.values():
            if name and name not in self.fields:
                raise BadInput(
                    _(
                        "There is no field '{name}'. Choose from: {names}.",
                        name=name,
                        names=", ".join(self.fields),
                    )
                )

    def _field_for(self, heading: str) -> tuple[int, str] | None:
        folded = key(heading)
        if folded in self._mapping:
            return (0, self._mapping[folded]) if self._mapping[folded] else None
        numbered = self._ranks.get(folded.rstrip("0123456789"))
        if numbered and self.fields[numbered[1]].repeats:
            return numbered
        return self._ranks.get(folded) or self._ranks.get(key(re.sub(r"[(（].*[)）]$", "", heading)))

    def assign(self, headings: list[str]) -> dict[int, str]:
        """Of two columns for one field, the one with the more exact heading is used."""
        found = sorted(
            (match, index) for index, text in enumerate(headings) if (match := self._field_for(text))
        )
        assigned: dict[int, str] = {}
        for (_rank, name), index in found:
            if self.fields[name].repeats or name not in assigned.values():
                assigned[index] = name
        return dict(sorted(assigned.items()))

    def score(self, headings: list[str]) -> int:
        return len(set(self.assign(headings).values()))

    def check(self, table: Table, assigned: dict[int, str]) -> None:
        headings = [heading for heading in table.heading.cells if heading]
        for wanted in set(self._mapping) - {key(heading) for heading in headings}:
            raise BadInput(
                _("The file has no column '{name}'. It has: {names}.", name=wanted, names=", ".join(headings))
            )
        for name, each in self.fields.items():
            if each.required and name not in assigned.values():
                raise BadInput(
                    _(
                        "No column holds '{name}'. Map one, as in --map \"COLUMN={name}\". "
                        "The columns are: {names}.",
                        name=name,
                        names=", ".join(headings)[:400],
                    )
                )

    def settle_dates(self, table: Table, assigned: dict[int, str], order: str) -> None:
        for index in (index for index, name in assigned.items() if self.fields[name].is_date):
            rows = [line.cells for line in table.lines if index < len(line.cells)]
            own_order = order or evident_order(cells[index] for cells in rows)
            for cells in rows:
                cells[index] = settle_date(cells[index], own_order)

    def values(self, line: Line, assigned: dict[int, str], width: int) -> dict[str, str]:
        if line.problem:
            raise BadInput(line.problem)
        if any(line.cells[width:]):
            raise BadInput(_("It has more cells than the heading has columns."))
        values: dict[str, str] = {}
        for index, name in assigned.items():
            cell = line.cells[index] if index < len(line.cells) else ""
            if not self.fields[name].required and cell.lower() in _PLACEHOLDERS:
                cell = ""
            values[name] = "; ".join(filter(None, (values.get(name), cell)))
        return values


def import_table(
    desks: Desks, kind: ImportKind, path: Path, options: ImportOptions, progress: Progress | None = None
) -> ImportResult:
    """The whole file is one operation, so one undo takes it back."""
    columns = _Columns(kind.fields, options.mapping)
    table = read_table(path, columns.score, options.encoding)
    headings, assigned = table.heading.cells, columns.assign(table.heading.cells)
    columns.check(table, assigned)
    columns.settle_dates(table, assigned, options.date_order)
    if order := kind.order:
        table.lines.sort(
            key=lambda line: order(
                {name: "".join(line.cells[index : index + 1]) for index, name in assigned.items()}
            )
        )
    result = ImportResult(
        table.encoding,
        {headings[index]: name for index, name in assigned.items()},
        [heading for index, heading in enumerate(headings) if heading and index not in assigned],
    )
    if table.footer:
        result.notes.append(_("Line {line} is a total, and was passed over.", line=table.footer.number))
    try:
        with ExitStack() as stack:
            if options.dry_run:
                stack.enter_context(desks.store.rehearsal())
            stack.enter_context(desks.store.operation(Message("Imported {file}", file=path.name)))
            load = kind.loader(desks)
            for done, line in enumerate(table.lines, 1):
                try:
                    entry = Entry(kind.fields, columns.values(line, assigned, len(headings)), lenient=True)
                    _load_row(desks, load, entry, line, result)
                except (BadInput, Refused) as error:
                    result.rejected.append(Problem(line.number, str(error)))
                if progress:
                    progress(done, len(table.lines))
            if options.strict and (result.rejected or result.warnings):
                raise _NotClean
    except _NotClean:
        result.needs_attention = True
        return result
    result.saved = not options.dry_run
    result.needs_attention = bool(result.rejected or (kind.warnings_matter and result.warnings))
    return result


class _NotClean(Exception):
    pass


def _load_row(desks: Desks, load: Loader, entry: Entry, line: Line, result: ImportResult) -> None:
    with desks.store.operation(Message("")):
        added = load(entry)
    if len(result.first_rows) < 3:
        result.first_rows.append(entry.values)
    result.added += added
    result.already_there += not added
    result.warnings += [Problem(line.number, warning) for warning in entry.warnings]
    result.notes += entry.notes
    result.updated += entry.updated
