"""`export all`: every table as a CSV file, so that a library can leave with all that it has."""

import csv
import io
from pathlib import Path

from shoka.data.desks import Desks
from shoka.data.reports.renderers import spreadsheet_text
from shoka.data.store.files import replacing


def table_names(desks: Desks) -> list[str]:
    derived = ("sqlite_", "record_index")
    return sorted(name for name in desks.store.db.table_names() if not name.startswith(derived))


def export_all(desks: Desks, folder: Path) -> list[str]:
    """All files show one moment. schema.sql beside them gives each column's type and what it points to."""
    store, names = desks.store, table_names(desks)
    with store.snapshot():
        for name in names:
            cursor = store.db.execute(f"SELECT * FROM {name} ORDER BY id")
            with replacing(folder / f"{name}.csv", make_folder=True) as stream:
                text = io.TextIOWrapper(stream, "utf-8", newline="")
                writer = csv.writer(text)
                writer.writerow(column[0] for column in cursor.description)
                writer.writerows(
                    [spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row]
                    for row in cursor
                )
                text.detach()
        with replacing(folder / "schema.sql") as stream:
            stream.write("".join(f"{store.db[name].schema};\n\n" for name in names).encode())
    return names
