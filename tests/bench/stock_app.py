"""The baseline for the screens: a stock Input that refills a DataTable of 20 rows, with no database."""

from itertools import count

from textual.app import App
from textual.widgets import DataTable, Input


class Stock(App):
    fills = count()

    def compose(self):
        yield Input()
        yield DataTable()

    def on_mount(self):
        self.query_one(Input).cursor_blink = False
        self.query_one(DataTable).add_columns("Title", "Issue", "Location")
        self.refill()

    def refill(self):
        table, number = self.query_one(DataTable), next(self.fills)
        table.clear()
        table.add_rows((f"Journal {number} of {row}", f"v.{number} no.{row}", "MAIN") for row in range(20))

    on_input_changed = on_input_submitted = refill


if __name__ == "__main__":
    Stock().run()
