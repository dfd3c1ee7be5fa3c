"""A listing as text, CSV or JSON."""

import csv
import io
import json
import re
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal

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


def _render_slips(listing: Listing) -> bytes:
    width = max(cell_len(str(column.label)) for column in listing.printed) + 2
    text = []
    for line in (line for line in listing.lines() if line.kind == "row"):
        text += ["   ".join((listing.title, *listing.heading[:2])), *listing.preamble]
        labels = (set_cell_size(str(column.label), width) for column in listing.printed)
        text += [
            *(label + cell for label, cell in zip(labels, line.cells, strict=True) if cell),
            "",
            "- " * 36,
            "",
        ]
    return "".join(f"{line.rstrip()}\n" for line in text).encode()


def render_text(listing: Listing) -> bytes:
    if listing.slips:
        return _render_slips(listing)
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


RENDERERS: dict[str, Callable[[Listing], bytes]] = {
    "text": render_text,
    "csv": render_csv,
    "json": render_json,
}
SUFFIXES = {".txt": "text", ".csv": "csv", ".json": "json"}
