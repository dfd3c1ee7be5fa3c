"""The parts of the catalogue, which every other desk builds on."""

from shoka.data.catalogue.copies import Copies
from shoka.data.catalogue.family import Family
from shoka.data.catalogue.items import Items
from shoka.data.catalogue.locations import Locations
from shoka.data.catalogue.records import Records
from shoka.data.catalogue.search import Search
from shoka.data.catalogue.vendors import Vendors
from shoka.data.store.settings import Settings
from shoka.data.store.store import Store


class Catalogue:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.settings = Settings(store)
        self.records = Records(store)
        self.locations = Locations(store)
        self.vendors = Vendors(store)
        self.items = Items(store)
        self.copies = Copies(store, self.settings, self.records, self.locations, self.items)
        self.family = Family(store, self.records)
        self.search = Search(store)
