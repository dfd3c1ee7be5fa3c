"""A big university library, or one with ten times its serials."""

from shoka.app.demo.large import books, serials
from shoka.app.demo.large.loader import Loader, Size
from shoka.data.desks import Desks
from shoka.data.store.bulk import loading_in_bulk

LARGE = Size(15_000, 8_000, 200_000, 700_000, 150_000, 45_000, 110_000)
SIZES = {"large": LARGE, "huge": LARGE.times(10, 2)}
_BRANCHES = ("MAIN", "STACK", "SCI", "ENG", "MED", "LAW", "ARTS", "AGRI")
_VENDORS = 25


def fill(desks: Desks, size: Size) -> None:
    desks.locations.save({"code": "CAMPUS", "name": "Minato campus"})
    for code in _BRANCHES:
        desks.locations.save({"code": code, "parent": "CAMPUS"})
    for number in range(1, _VENDORS + 1):
        desks.vendors.save({"name": f"Agent {number}", "email": f"claims@agent{number}.example"})
    loader = Loader(desks, size, desks.store.today)
    with loading_in_bulk(desks.store):
        serials.load(loader)
        books.load(loader)
        loader.flush()
