"""A table's lines as the values of fields, by its headings and a mapping."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from shoka.data.exchange.importing.amounts import doubt_totals, settle_amounts
from shoka.data.exchange.importing.columns import Columns, MissingColumn, positions
from shoka.data.exchange.importing.dittos import fill_down, has_ditto, under_void
from shoka.data.exchange.importing.measures import add_heading_unit
from shoka.data.exchange.importing.spreadsheets import Stored
from shoka.data.exchange.importing.tables import Line, Table, read_table
from shoka.data.exchange.importing.totals import unlike_the_rest
from shoka.data.rules.values.dates import MONTHS, evident_order, settle_date
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.text import clean, fold

_NOTHING = {"n/a", "na", "n.a.", "#n/a", "null", "none", "nan", "-", "--", "なし", "ー", "－", "0000-00-00"}
# Written so, these are people's names and books' titles too.
_ALSO_NAMES = {"Na", "Nan", "Null", "None"}
_NAMES = {"name", "surname", "given_name", "reading", "author", "authors", "title", "subtitle"}
_NOT_KNOWN = {"?", "unknown", "不明"}
# An empty cell here is an answer: on the shelf, nothing lacking, still out. "Not known" is another.
_ANSWERED_BY_EMPTY = {
    "state",
    "withdrawn",
    "lacks",
    "holdings",
    "hlv",
    "returned",
    "currency",
    "block",
    "due",
}
_AMOUNTS = ("price", "cost", "amount")
# Programs that hold these as numbers write 12 as 12.0.
_WHOLE_NUMBERS = {"year", "holdings", "lacks", "hlv", "hlyr", "volume", "volumes", "issue", "copy", "pages"}
_WHOLE_NUMBERS |= {"barcode", "accession", "copies", "renewals", "position"}
_MAY_BE_DATES = ("year", "source_year", "first_date", "last_date", "time")
_DATED_IN_WORDS = ("issue", "next_issue", "last_issue", "note", "notes", "copy_note")
_MONTH = f"(?:{'|'.join(name[:3] for name in MONTHS)})"
_MADE_A_DATE = re.compile(f"[0-9]{{1,2}}(?:月[0-9]{{1,2}}日|-{_MONTH})|{_MONTH}-[0-9]{{2}}")
_DATE_IN_PARTS = re.compile("[0-9]{4} [0-9]{1,2} [0-9]{1,2}")
_ROWS_COMPARED = 20
# A line break in these only wraps the text. Elsewhere it may part two values.
_RUNNING_TEXT = {"title", "subtitle", "reading", "address", "note", "notes", "copy_note"}


class Rows:
    def __init__(
        self,
        path: Path,
        columns: Columns,
        stand_ins: Mapping[str, str],
        encoding: str | None,
        date_order: str,
    ) -> None:
        self._columns, self._rules = columns, columns.rules
        self.table = _with_heading(read_table(path, columns.score, encoding, columns.rules.heading), columns)
        self.headings = self.table.heading.cells
        self._assigned = columns.assign(self.headings)
        self._splits = [(positions(each.column, self.headings)[0], each) for each in self._rules.splits]
        self._used = {index: name for name, indexes in self._assigned.items() for index in indexes}
        self._used |= {index: "+".join(split.fields) for index, split in self._splits}
        split_into = {name for each in self._rules.splits for name in each.fields}
        try:
            columns.check_required(
                {*self._assigned, *split_into, *self._rules.constants}, stand_ins, self.headings
            )
        except MissingColumn as missing:
            missing.fed = self.fields_by_heading()
            raise
        self._date_order = date_order or evident_order(self._dates())
        self.filled_down: set[int] = set()  # the numbers of such lines
        self._empty_dittos: set[tuple[int, int]] = set()  # line and column
        self._under_void = under_void(self.table.lines)
        self.amount_doubts: list[tuple[int, str]] = []  # each with its line
        for index, name in self._used.items():
            self._settle(index, name)

    def _is_date(self, name: str) -> bool:
        return name in self._columns.fields and self._columns.fields[name].is_date

    def _settle(self, index: int, name: str) -> None:
        is_date = self._is_date(name)
        if name in _AMOUNTS:
            self.amount_doubts += settle_amounts(self.table, index, self._assigned.get("currency", ()))
        else:
            self._take_as_shown(index, is_date)
            add_heading_unit(self.table, index, name)
        self._fill_down(index, is_amount=name in _AMOUNTS)
        if name in _AMOUNTS:
            self.amount_doubts += doubt_totals(self.table, index)
        if is_date and index == self._assigned[name][0]:
            self._settle_dates(index)

    def _fill_down(self, index: int, is_amount: bool) -> None:
        for line in fill_down(self.table.lines, index, is_amount):
            if line.cell(index):
                self.filled_down.add(line.number)
            elif not line.stored.get(index, Stored()).is_merged:
                self._empty_dittos.add((line.number, index))

    def _take_as_shown(self, index: int, is_date: bool) -> None:
        for line in self.table.lines:
            stored = line.stored.get(index)
            if stored and stored.shown and not (is_date and stored.is_day):
                line.cells[index] = clean(stored.shown)

    def _cells(self, index: int) -> Iterator[list[str]]:
        """Of the lines that have something in that column."""
        return (line.cells for line in self.table.lines if index < len(line.cells) and line.cells[index])

    def _dates(self) -> Iterator[str]:
        for name, indexes in self._assigned.items():
            if self._columns.fields[name].is_date:
                yield from (cells[indexes[0]] for cells in self._cells(indexes[0]))

    def _settle_dates(self, index: int) -> None:
        for cells in self._cells(index):
            cells[index] = settle_date(cells[index], self._date_order)

    def fields_by_heading(self) -> dict[str, str]:
        return {self._name_of(index): self._used[index] for index in sorted(self._used)}

    def doubtful_rows(self) -> Iterator[tuple[int, str]]:
        lines, said = self.table.lines, {number for number, _doubt in self.amount_doubts}
        for line in (lines[position] for position in unlike_the_rest([line.cells for line in lines])):
            if line.number not in said:
                yield (
                    line.number,
                    _("It is unlike the other rows. If it is a note or a total, take it out of the file."),
                )

    def doubts(self, line: Line) -> Iterator[str]:
        for index in self._used:
            if line.stored.get(index, Stored()).is_uncomputed:
                yield _(
                    "{column}: its formula was saved without a result, so the cell counts as empty.",
                    column=self._name_of(index),
                )
            yield from self._doubts_of_dates(line, index)
            yield from self._doubts_of_text(line, index)

    def _doubts_of_text(self, line: Line, index: int) -> Iterator[str]:
        text, column = line.cell(index), self._name_of(index)
        if has_ditto(text):
            yield _("'{text}' has a ditto mark, and was taken as written.", text=text)
        if (line.number, index) in self._empty_dittos:
            yield _(
                "{column}: the ditto mark has an empty cell above it, so it counts as empty.", column=column
            )
        if (
            self._used[index] == "title"
            and line.number in self._under_void
            and line.number in self.filled_down
        ):
            yield _(
                "Its ditto marks stand under an unused number, and were filled from the line before that."
            )
        if index in line.broken and self._used[index] not in _RUNNING_TEXT:
            yield _(
                "{column}: the cell has several lines, and was read as one: {text}", column=column, text=text
            )
        if self._used[index] in _NAMES and text in _ALSO_NAMES:
            yield _(
                "{column}: '{text}' was taken as written. Empty the cell if it means nothing.",
                column=column,
                text=text,
            )

    def _doubts_of_dates(self, line: Line, index: int) -> Iterator[str]:
        """A spreadsheet makes a date of 1-2 or 3/4, and gives the first day to a month."""
        name, text, stored = self._used[index], line.cell(index), line.stored.get(index, Stored())
        if self._is_date(name):
            is_invented = text in (f"{stored.shown}-01", f"{stored.shown}-01-01") or text.startswith("1905")
            if stored.is_day and stored.shown and is_invented:  # day 2019 is in 1905
                yield _(
                    "{column}: the cell shows only {shown}, and was read as {text}.",
                    column=self._name_of(index),
                    shown=stored.shown,
                    text=text,
                )
        elif name not in _MAY_BE_DATES and (
            stored.is_day or (name not in _DATED_IN_WORDS and _MADE_A_DATE.fullmatch(text))
        ):
            yield _(
                "{column}: a spreadsheet may have made a date of this cell. It was read as {text}.",
                column=self._name_of(index),
                text=text,
            )

    def _name_of(self, index: int) -> str:
        heading = self.headings[index]
        return heading if heading and self.headings.index(heading) == index else f"#{index + 1}"

    def unused(self) -> list[str]:
        """A column with no heading is named by its position, if it has anything in it."""
        return [
            f"{heading} {self._name_of(index)}".strip() if self._name_of(index) != heading else heading
            for index, heading in enumerate(self.headings)
            if index not in self._used and (heading or any(self._cells(index)))
        ]

    def values(self, line: Line) -> dict[str, str]:
        if line.problem:
            raise BadInput(line.problem)
        if any(line.cells[len(self.headings) :]):
            raise BadInput(_("It has more cells than the heading has columns."))
        parts: dict[str, list[str]] = {name: [] for name in (*self._assigned, *self._rules.constants)}
        for name, cell in self._fed_by(line):
            parts.setdefault(name, []).append(self._meant(name, cell))
        return {
            name: self._joined(name, list(filter(None, cells))) or self._rules.constants.get(name, "")
            for name, cells in parts.items()
        }

    def _joined(self, name: str, cells: list[str]) -> str:
        if name in _AMOUNTS and sum(any(map(str.isdigit, cell)) for cell in cells) > 1:
            return " + ".join(cells)  # which is no amount, where 500 100 would pass for 500,100
        if self._columns.fields[name].is_date and _DATE_IN_PARTS.fullmatch(" ".join(cells)):
            return "-".join(cells)
        return ("; " if self._columns.fields[name].repeats else " ").join(cells)

    def _fed_by(self, line: Line) -> Iterator[tuple[str, str]]:
        cells = line.cells + [""] * (len(self.headings) - len(line.cells))
        for name, indexes in self._assigned.items():
            yield from ((name, cells[index]) for index in indexes)
        for index, split in self._splits:
            for name, part in zip(split.fields, split.parts(cells[index]), strict=True):
                yield (
                    name,
                    settle_date(part, self._date_order) if self._columns.fields[name].is_date else part,
                )

    def _meant(self, name: str, cell: str) -> str:
        if (
            name in self._rules.translations
            and (translated := self._rules.translations[name].get(fold(cell))) is not None
        ):
            return clean(translated)
        if name in _WHOLE_NUMBERS and (match := re.fullmatch(r"([0-9]+)\.0+", cell)):
            return match[1]
        if name in _NAMES and cell in _ALSO_NAMES:
            return cell
        is_empty = cell.lower() in _NOTHING or (cell.lower() in _NOT_KNOWN and name not in _ANSWERED_BY_EMPTY)
        return "" if is_empty and not self._columns.fields[name].required else cell


def _with_heading(table: Table, columns: Columns) -> Table:
    """A first line that names no field, and has figures where the others do, is no heading."""
    if columns.rules.heading is not None or columns.known(table.heading.cells):
        return table
    if _is_like_the_rest(table):
        if columns.goes_by_position:
            return table.without_heading()
        reason = _(
            'The file seems to have no heading. Map its columns by position, as in --map "#1={name}". '
            "If line {line} is the heading, add --map heading:={line}.",
            name=next(iter(columns.fields)),
            line=table.heading.number,
        )
        raise MissingColumn(reason, table.heading.cells, has_no_heading=True)
    if columns.goes_by_position and not columns.score(table.heading.cells):
        reason = _(
            "Is line {line} a heading? Add --map heading:={line} if it is, or --map heading:=0 if there is none.",
            line=table.heading.number,
        )
        raise BadInput(reason)
    return table


def _is_like_the_rest(table: Table) -> bool:
    def form(cell: str) -> str:
        return re.sub("[0-9]+", "0", cell)

    below = table.lines[:_ROWS_COMPARED]
    return any(
        re.search("[0-9]{2}", cell)
        and (not below or any(form(cell) == form("".join(line.cells[index : index + 1])) for line in below))
        for index, cell in enumerate(table.heading.cells)
    )
