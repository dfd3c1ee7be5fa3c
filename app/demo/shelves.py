"""The demonstration's stocktakes, in-house use and alerts."""

from contextlib import suppress
from functools import partial

from shoka.app.demo.history import History
from shoka.data import ShokaError
from shoka.data.desks import Desks


def plan(desks: Desks, history: History) -> None:
    history.on(history.ago(months=12), partial(_take_stock, desks, closes=True))
    history.on(history.ago(days=1), partial(_take_stock, desks, closes=False))
    for number in range(40):
        history.on(history.ago(days=number * number // 2), partial(_read, desks, f"B{1 + number % 9:03}1"))
    history.on(history.today, partial(desks.arrivals.register, {"borrower": "F3001", "text": "reactor"}))


def _take_stock(desks: Desks, closes: bool) -> None:
    stocktake = desks.stocktakes.start({"location": "MAIN"})
    items = desks.stocktakes.on_record(stocktake)
    desks.stocktakes.scan_all(stocktake.id, [item.barcode for item in (items[1:] if closes else items[1:6])])
    if closes:
        desks.stocktakes.close(stocktake.id)


def _read(desks: Desks, barcode: str) -> None:
    with suppress(ShokaError):  # it is out on loan that day, or not bought yet
        desks.in_house.count(barcode)
