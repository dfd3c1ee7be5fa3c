"""The import kinds `books`, `borrowers` and `transactions`."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from shoka.data.catalogue.copies import BOOK_IMPORT_FIELDS
from shoka.data.catalogue.fields import BARCODE
from shoka.data.catalogue.items import Item, read_barcode
from shoka.data.desks import Desks
from shoka.data.exchange.importer import ImportKind, Loader
from shoka.data.lending.borrowers import BORROWER_FIELDS
from shoka.data.lending.circulation import Outcome
from shoka.data.rules.choices import Choice, Choices
from shoka.data.rules.dates import read_date, read_moment
from shoka.data.rules.entry import Entry, Field
from shoka.data.rules.errors import BadInput, Refused
from shoka.data.rules.language import Message, _
from shoka.data.rules.text import title_key

_ACTIONS = Choices(
    Choice("lend", Message("lend"), "loan,checkout,check out,issue,out,borrow,貸出"),
    Choice("return", Message("return"), "checkin,check in,in,返却"),
    Choice("renew", Message("renew"), "renewal,更新,延長"),
)
_TRANSACTION_FIELDS = (
    Field(
        "date", Message("Date"), "datetime,date time,timestamp,when,日時,処理日", required=True, is_date=True
    ),
    Field("time", Message("Time"), "時刻"),
    Field("action", Message("Action"), "type,transaction,処理,区分,操作", _ACTIONS, required=True),
    replace(BARCODE, required=True),
    Field("borrower", Message("Borrower"), "borrower id,patron,patron id,card number,利用者番号,利用者id"),
)


def _book_loader(desks: Desks) -> Loader:
    def load(entry: Entry) -> bool:
        known = desks.items.find(entry.read("barcode", read_barcode) or "")
        if known and title_key(desks.records.get(known.record_id).title) == title_key(entry.text("title")):
            return False
        newest = desks.store.value("SELECT max(id) FROM records") or 0
        record, item = desks.copies.add_book(entry)
        return item is not None or record.id > newest

    return load


def _borrower_loader(desks: Desks) -> Loader:
    seen: dict[str, str] = {}

    def load(entry: Entry) -> bool:
        """A known borrower is updated in place. An empty cell keeps what is on file."""
        code = entry.read("id", read_barcode) or ""
        if seen.get(code, entry.text("name")) != entry.text("name"):
            raise entry.error("id", _("{name} already has that id.", name=seen[code]))
        known = desks.borrowers.find(code)
        if known:
            entry.values = known.values() | {name: value for name, value in entry.values.items() if value}
        saved = desks.borrowers.write(entry, known.id if known else None)
        seen[code], entry.updated = saved.name, known is not None and saved != known
        return known is None

    return load


def _moment(values: Mapping[str, str]) -> str:
    try:
        return str(read_moment(f"{values['date']} {values.get('time', '')}"))
    except BadInput:
        return ""  # the row is rejected when it is loaded


class _TransactionLoader:
    """What happened at the desk has happened, so a rule is overridden and reported, not enforced."""

    def __init__(self, desks: Desks) -> None:
        self._desks = desks
        self._repeats: Counter[str] = Counter()

    def __call__(self, entry: Entry) -> bool:
        store = self._desks.store
        self._repeats[entry.digest()] += 1
        source_key = f"{entry.digest()}:{self._repeats[entry.digest()]}"
        if store.row("SELECT 1 FROM replayed WHERE source_key = ?", source_key):
            return False
        day, item = entry.read("date", read_date), entry.read("barcode", self._desks.items.named)
        assert day is not None and item is not None
        if day > store.today:
            raise entry.error("date", _("{day} is in the future.", day=day))
        last = self._desks.loans.latest_for(item.id)
        if last and day < (last.ended_on or last.lent_on):
            raise Refused(
                _("The item has been lent or returned since, on {day}.", day=last.ended_on or last.lent_on)
            )
        if conflict := self._replay(entry, item, day).conflict:
            entry.warnings.append(f"{item.barcode}: {conflict}")
        store.insert("replayed", source_key=source_key)
        return True

    def _replay(self, entry: Entry, item: Item, day: date) -> Outcome:
        circulation, action = self._desks.circulation, entry.choice("action")
        if action == "return":
            return circulation.take_back(item.id, day=day)
        borrower = entry.read("borrower", self._desks.borrowers.named)
        if action == "lend":
            if borrower is None:
                raise entry.error("borrower", _("It must not be empty."))
            return circulation.lend(borrower.id, item.id, override=True, day=day)
        loan = self._desks.loans.open_for(item.id)
        if loan is None or (borrower and borrower.id != loan.borrower_id):
            raise Refused(
                _("{title} is not on loan to that borrower, so it cannot be renewed.", title=item.barcode)
            )
        return circulation.renew(loan.id, override=True, day=day)


BOOKS_KIND = ImportKind("books", Message("Books"), BOOK_IMPORT_FIELDS, _book_loader)
BORROWERS_KIND = ImportKind("borrowers", Message("Borrowers"), BORROWER_FIELDS, _borrower_loader)
TRANSACTIONS_KIND = ImportKind(
    "transactions",
    Message("Loans and returns"),
    _TRANSACTION_FIELDS,
    _TransactionLoader,
    order=_moment,
    warnings_matter=True,
)
