"""A listing as text, CSV or JSON."""

import csv
import io
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import groupby

from rich.cells import cell_len, set_cell_size

from shoka.data.reports.report import Column, Line, Listing, Value
from shoka.data.rules.money import Money


def spreadsheet_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell. The importer takes it off again."""
    return f"'{text}" if re.match("'*[-=+@].", text) else text


def column_widths(columns: Sequence[Column], lines: Sequence[Line]) -> list[int]:
    table = [
        [str(column.label) for column in columns],
        *(line.cells for line in lines if line.kind != "group"),
    ]
    return [max(cell_len(cells[index]) for cells in table) for index in range(len(columns))]


def _render_entries(listing: Listing) -> bytes:
    """A field to a line. Each slip repeats the heading, and has a line to cut along."""
    width = max(cell_len(str(column.label)) for column in listing.printed) + 2
    heading = ["   ".join((listing.title, *listing.heading)), *listing.preamble]
    text = [] if listing.layout == "slips" else [*heading, ""]
    for fields in listing.entries():
        lines = [set_cell_size(label, width) + cell for label, cell in fields]
        text += [*heading, *lines, "", "- " * 36, ""] if listing.layout == "slips" else [*lines, ""]
    return "".join(f"{line.rstrip()}\n" for line in text).encode()


def _render_pages(listing: Listing) -> bytes:
    """Each page has its own heading and total, and nothing of any other."""
    page = replace(listing, paged=False, group_by="", columns=listing.printed)
    groups = groupby(listing.rows, key=lambda row: row[listing.group_by])
    pages = [
        render_text(replace(page, rows=rows, preamble=["", str(name), *listing.preamble]))
        for name, rows in groups
    ]
    return b"\f".join(pages) or render_text(replace(page, rows=[]))


def render_text(listing: Listing) -> bytes:
    if listing.layout != "table":
        return _render_entries(listing)
    if listing.paged:
        return _render_pages(listing)
    columns, lines = listing.printed, list(listing.lines())
    widths = column_widths(columns, lines)

    def laid_out(cells: list[str]) -> str:
        padded = []
        for column, width, cell in zip(columns, widths, cells, strict=True):
            space = " " * (width - cell_len(cell))
            padded.append(space + cell if column.numeric else cell + space)
        return "  ".join(padded).rstrip()

    text = [
        "   ".join((listing.title, *listing.heading)),
        *listing.preamble,
        "",
        laid_out([str(column.label) for column in columns]),
    ]
    text.append("  ".join("-" * width for width in widths))
    text += [f"\n{line.cells[0]}" if line.kind == "group" else laid_out(line.cells) for line in lines]
    return "".join(f"{line}\n" for line in text).encode()


def _plain(value: Value) -> str | int | None:
    if isinstance(value, Money):
        return f"{value.amount} {value.currency}"
    return str(value) if isinstance(value, date | Decimal) else value


def render_csv(listing: Listing) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(column.name for column in listing.columns)
    for row in listing.rows:
        values = (row[column.name] for column in listing.columns)
        writer.writerow(
            spreadsheet_text(value) if isinstance(value, str) else _plain(value) for value in values
        )
    return text.getvalue().encode()


def render_json(listing: Listing) -> bytes:
    rows = [{name: _plain(value) for name, value in row.items()} for row in listing.plain_rows()]
    return (json.dumps(rows, ensure_ascii=False, indent=1) + "\n").encode()


def render_xlsx(listing: Listing) -> bytes:
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell

    workbook, stream = Workbook(write_only=True), io.BytesIO()
    sheet = workbook.create_sheet()
    sheet.freeze_panes = "A2"

    def cell(value: Value) -> object:
        if not isinstance(value, str | Money):
            return value
        # Typed as text, it is never run. The importer takes one apostrophe off a cell that starts with some.
        text = WriteOnlyCell(
            sheet, spreadsheet_text(value) if isinstance(value, str) and value[:1] == "'" else _plain(value)
        )
        text.data_type = "s"
        return text

    sheet.append([column.name for column in listing.columns])
    for row in listing.plain_rows():
        sheet.append([cell(value) for value in row.values()])
    workbook.save(stream)
    return stream.getvalue()


RENDERERS: dict[str, Callable[[Listing], bytes]] = {
    "text": render_text,
    "csv": render_csv,
    "json": render_json,
    "xlsx": render_xlsx,
}
SUFFIXES = {".txt": "text", ".csv": "csv", ".json": "json", ".xlsx": "xlsx"}
