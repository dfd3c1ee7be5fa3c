"""Reading a table file as it really comes: any delimiter, title rows above the heading, ragged rows."""

import csv
import html
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from shoka.data.exchange.importing.encodings import decode
from shoka.data.exchange.importing.spreadsheets import Stored, has_comments, sheets
from shoka.data.exchange.importing.totals import is_total
from shoka.data.outside.files import reading
from shoka.data.rules.values.errors import BadInput, FileProblem
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.text import clean

LARGEST_FILE = 500_000_000
MOST_ROWS = 3_000_000
MOST_COLUMNS = 2000
_HEADING_WITHIN = 60
_CHARACTER_REFERENCE = re.compile("&#(?:[0-9]{2,6}|x[0-9a-fA-F]{2,5});")
_DELIMITERS = (",", "\t", ";", "|")


@dataclass(frozen=True)
class Line:
    number: int
    cells: list[str]
    problem: str = ""
    stored: Mapping[int, Stored] = field(default_factory=dict)  # by column
    broken: tuple[int, ...] = ()  # the columns whose cells had several lines

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    heading: Line
    lines: list[Line]
    encoding: str
    totals: tuple[Line, ...] = ()
    sheets_left: int = 0  # other sheets of the workbook that have such rows
    above: tuple[Line, ...] = ()  # titles and the like
    second_heading: Line | None = None  # the same in another language
    has_comments: bool = False

    def without_heading(self) -> "Table":
        """Its columns are then known by their positions."""
        lines = [*self.above, self.heading, *self.lines]
        heading = Line(0, [f"#{number}" for number in range(1, max(len(line.cells) for line in lines) + 1)])
        return replace(self, heading=heading, lines=lines, above=())


def read_table(
    path: Path, score: Callable[[list[str]], int], encoding: str | None = None, heading_at: int | None = None
) -> Table:
    """`score` says how much a row looks like the heading. The best of the first rows is taken for it.

    `heading_at` names the heading's line instead, and is 0 where there is none.
    """
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileProblem(
            _("{path} is an old or encrypted workbook. Save it as xlsx or CSV first.", path=path)
        )
    if data.startswith(b"PK\x03\x04"):
        (lines, sheets_left), encoding = _best_sheet(data, path, score), "xlsx"
    else:
        text, encoding = decode(data, encoding)
        lines, sheets_left = _best_split(text, path, score), 0
    if not lines:
        raise FileProblem(_("{path} is empty.", path=path))
    lines = [line for line in lines if not re.fullmatch("`{3}[a-z]*", "".join(line.cells))] or lines
    totals = tuple(line for line in lines[2:] if is_total(line.cells, is_last=line is lines[-1]))
    passed = {line.number for line in totals}
    lines = [line for line in lines if line.number not in passed]
    table = Table(lines[0], lines[1:], encoding, totals, sheets_left)
    table = replace(table, has_comments=encoding == "xlsx" and has_comments(data))
    if heading_at == 0:
        return table.without_heading()
    index = _heading_index(lines, score, heading_at)
    heading, below = lines[index], lines[index + 1 :]
    second = below.pop(0) if below and score(below[0].cells) >= max(3, score(heading.cells) / 2) else None
    below = [line for line in below if line.cells != heading.cells]
    return replace(table, heading=heading, lines=below, above=tuple(lines[:index]), second_heading=second)


def _heading_index(lines: list[Line], score: Callable[[list[str]], int], number: int | None) -> int:
    if number is None:
        fits = [(score(line.cells), len(line.cells)) for line in lines[:_HEADING_WITHIN]]
        return max(
            range(len(fits)), key=lambda index: (fits[index][0], 0 if fits[index][0] else fits[index][1])
        )
    for index, line in enumerate(lines):
        if line.number == number:
            return index
    raise BadInput(_("Line {line} is empty, so it is no heading.", line=number))


def _fit(lines: Iterable[Line], score: Callable[[list[str]], int]) -> tuple[int, int]:
    return max(
        ((score(line.cells), len(line.cells)) for line in islice(lines, _HEADING_WITHIN)), default=(0, 0)
    )


def _check_length(rows: int, path: Path) -> None:
    if rows > MOST_ROWS:
        raise FileProblem(_("{path} has more than {most} rows.", path=path, most=MOST_ROWS))


def _best_split(text: str, path: Path, score: Callable[[list[str]], int]) -> list[Line]:
    _check_length(max(text.count("\n"), text.count("\r")), path)
    physical = io.StringIO(text.rstrip("\x1a\0"), newline=None).readlines()
    return list(
        _lines(physical, max(_DELIMITERS, key=lambda delimiter: _fit(_lines(physical, delimiter), score)))
    )


def _best_sheet(data: bytes, path: Path, score: Callable[[list[str]], int]) -> tuple[list[Line], int]:
    """Its lines, and how many other sheets look as if they had such rows too."""
    found = []
    for rows in sheets(data, path, MOST_ROWS, MOST_COLUMNS):
        _check_length(len(rows), path)
        lines = (
            Line(number, list(map(_cell, row.cells)), stored=row.stored, broken=_broken(row.cells))
            for number, row in enumerate(rows, 1)
        )
        found.append([line for line in lines if any(line.cells)])
    scores = [_fit(lines, score)[0] if len(lines) > 1 else 0 for lines in found]
    if any(scores) and scores.count(max(scores)) > 1:
        raise FileProblem(
            _("{path} has several sheets with such rows. Save each as a file of its own.", path=path)
        )
    return max(found, key=lambda lines: _fit(lines, score)[0], default=[]), max(0, sum(map(bool, scores)) - 1)


def read_bytes(path: Path) -> bytes:
    with reading(path):
        if path.stat().st_size > LARGEST_FILE:
            raise FileProblem(_("{path} is larger than {most} MB.", path=path, most=LARGEST_FILE // 10**6))
        with path.open("rb") as stream:
            return stream.read(LARGEST_FILE)


def _lines(physical: list[str], delimiter: str) -> Iterator[Line]:
    """A quote that never closes spoils its own line only: reading starts again on the next."""
    start = 0
    while start < len(physical):
        rest = (_tidy(physical[index], delimiter) for index in range(start, len(physical)))
        reader = csv.reader(rest, delimiter=delimiter, strict=True, skipinitialspace=delimiter != "\t")
        done = 0
        try:
            for cells in reader:
                if any(cleaned := [_cell(cell) for cell in cells[: MOST_COLUMNS + 1]]):
                    yield Line(start + done + 1, cleaned, broken=_broken(cells))
                done = reader.line_num
            return
        except csv.Error:
            start += done + 1
            yield _line_with_stray_quotes(start, physical[start - 1], delimiter)


def _broken(cells: Iterable[str]) -> tuple[int, ...]:
    return tuple(column for column, cell in enumerate(cells) if "\n" in cell and "\n" in cell.strip())


def _tidy(line: str, delimiter: str) -> str:
    return re.sub(rf'(?<=[^"]") +(?={re.escape(delimiter)}|$)', "", line) if '" ' in line else line


def _line_with_stray_quotes(number: int, line: str, delimiter: str) -> Line:
    cells = [_cell(cell) for cell in line.split(delimiter)[: MOST_COLUMNS + 1]]
    if len(line) > csv.field_size_limit():
        return Line(number, cells, _("It is longer than {most} characters.", most=csv.field_size_limit()))
    if delimiter == "\t":  # most programs that write tabs never quote, so a quote there is text
        return Line(number, cells)
    return Line(number, cells, _("A quotation mark is not closed, or stands in the middle of a cell."))


def _cell(text: str) -> str:
    """Without the guards that keep a spreadsheet from running or reformatting a cell."""
    text = clean(
        _CHARACTER_REFERENCE.sub(lambda code: html.unescape(code[0]), text) if "&#" in text else text
    )
    if match := re.fullmatch(r'="([^"]*)"', text):
        return match[1]
    return text[1:] if re.match("'+[-=+@]", text) else text
