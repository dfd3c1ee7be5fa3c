"""What is scanned and typed: a different title, item and borrower each time, as at a real desk."""

import random

from shoka.app.demo.large.loader import card_number

WORST_QUERIES = ("j", "journal of", "学", "研究")
QUERIES = (
    *WORST_QUERIES,
    "analysis",
    "hist soc",
    "日本 経済",
    "げんしりょく",
    "j sys th",
    "mrl-tr-12",
    "zzzz",
)


class Workload:
    def __init__(self, library, part=0, parts=1):
        """Desks that work at once each take a part, so that no two want the same item."""
        store, self._chance = library.desks.store, random.Random(part)
        self._issns = store.column(
            "SELECT issn FROM holdings JOIN records ON records.id = record_id WHERE status = 'current' AND holdings.id > 1"
        )[part::parts]
        self._store, self._part, self._parts = store, part, parts
        self._items = store.value("SELECT max(id) FROM items")
        self._borrowers = library.desks.borrowers.count()
        self._chance.shuffle(self._issns)

    def issn(self):
        self._issns.append(self._issns.pop(0))
        return self._issns[-1]

    def barcode(self):
        """Of an item on the shelf."""
        while True:
            item_id = self._chance.randrange(self._part, self._items, self._parts)
            if found := self._store.value(
                "SELECT barcode FROM items WHERE id = ? AND state = 'shelf'", item_id
            ):
                return found

    def borrower(self):
        return card_number(self._chance.randint(2, self._borrowers))
