"""The import kinds `loans`, `holds` and `charges`: what was under way at the old system's lending desk."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial

from shoka.data.catalogue.fields import ACCESSION, BARCODE, PRICE_CURRENCY, read_price
from shoka.data.catalogue.items import GONE, Item
from shoka.data.catalogue.search import Scope
from shoka.data.desks import Desks
from shoka.data.exchange.importing.importer import ImportKind, Loader, Once, PassedOver
from shoka.data.exchange.kinds.lending import BORROWER, DUE, give_due_date
from shoka.data.lending.borrowers import Borrower
from shoka.data.rules.values.choices import YES_NO, Choice, Choices, read_count
from shoka.data.rules.values.dates import read_date
from shoka.data.rules.values.entry import Entry, Field
from shoka.data.rules.values.errors import BadInput, Refused
from shoka.data.rules.values.messages import Message, _
from shoka.data.rules.values.text import narrow

_BORROWER = replace(BORROWER, required=True)
_LOAN_FIELDS = (
    replace(BARCODE, required=True),
    ACCESSION,
    _BORROWER,
    Field(
        "date",
        Message("Lent on"),
        "lent,loan date,issue date,checkout date,checked out,borrowed,date out,date,貸出日",
        is_date=True,
    ),
    DUE,
    Field(
        "renewals",
        Message("Renewals"),
        "renewals count,renewal count,checkout renewal count,更新回数,延長回数",
    ),
    Field(
        "returned",
        Message("Returned on"),
        "return date,date returned,checked in,checkin date,返却日,返却年月日,返却済",
        is_date=True,
    ),
)
_RETURNED = Choices(
    Choice("yes", Message("yes"), "returned,返却,返却済,返却済み,済"),
    Choice("no", Message("no"), "out,on loan,not returned,overdue,未,未返却,貸出中,延滞,延滞中"),
)
_MARKS = {"○": "yes", "〇": "yes", "×": "no"}
_HOLD_FIELDS = (
    _BORROWER,
    BARCODE,
    ACCESSION,
    Field("title", Message("Title"), "isbn,書名,タイトル"),
    Field("date", Message("Placed on"), "placed,reserve date,hold date,予約日", is_date=True),
    Field("position", Message("Place in the queue"), "priority,rank,queue,予約順,順位,予約順位"),
    Field("pickup", Message("Collect at"), "pickup location,pickup library,branch code,受取館,受取場所"),
    Field("this_copy", Message("This copy only"), "item level hold", YES_NO),
)
_CHARGE_FIELDS = (
    _BORROWER,
    Field(
        "amount",
        Message("Amount"),
        "amount outstanding,outstanding,balance,owed,未納額,未払額,残高,amount,fine,金額,延滞金",
        required=True,
    ),
    PRICE_CURRENCY,
    Field("date", Message("Date"), "charged,発生日,請求日,日付", is_date=True),
    BARCODE,
    Field("note", Message("Note"), "notes,description,reason,備考,内容,摘要,理由", repeats=True),
)
_PAID = re.compile(
    r"(?<!not )\b(?:paid|waived|settled|written off)\b|済|(?<!未)(?:入金|領収)|免除", re.IGNORECASE
)


def _borrower(desks: Desks, entry: Entry) -> Borrower:
    borrower = entry.read("borrower", desks.borrowers.named)
    assert borrower is not None
    entry.borrower_id = borrower.id
    return borrower


def day_of(desks: Desks, entry: Entry, latest: date = date.max) -> date:
    """The row's date. With none it is today, or `latest` if that is past."""
    day, today = entry.read("date", read_date), desks.store.today
    if day and day > today:
        raise entry.error("date", _("{day} is in the future.", day=day))
    if day is None:
        entry.examples["undated"] = _("A row with no date is dated today, or on any due date that is past.")
    return day or min(today, latest)


def _item_of(desks: Desks, entry: Entry) -> Item | None:
    """The two series of numbers may overlap, so each column is looked up in its own first."""
    if entry.text("accession") and not entry.values.get("barcode"):
        return entry.read("accession", partial(_by_accession, desks))
    item = entry.read("barcode", partial(_by_barcode, desks))
    if item and entry.text("accession") and _with_accession(desks, entry.text("accession")) != item:
        entry.leave_for("accession", item.accession)
    return item


def _with_accession(desks: Desks, code: str) -> Item | None:
    return desks.items.with_accession(narrow(code).upper())


def _by_accession(desks: Desks, code: str) -> Item:
    return _with_accession(desks, code) or desks.items.named(code)


def _by_barcode(desks: Desks, code: str) -> Item:
    try:
        return desks.items.named(code)
    except BadInput:
        if item := _with_accession(desks, code):
            return item
        raise


def _pass_over_if_returned(desks: Desks, entry: Entry) -> None:
    """Some lists head the due date "return date"."""
    text = entry.text("returned")
    flag = _MARKS.get(text) or _RETURNED.find(text) or YES_NO.find(text)
    day = None if flag else entry.read("returned", read_date)
    if day and (day > desks.store.today or "due" not in entry.values):
        reason = _("It may be the due date. If so, map the column to 'due'; if not, take the row out.")
        raise entry.error("returned", reason)
    if day or flag == "yes":
        if _ends_an_open_loan(desks, entry, day):
            raise Refused(
                _("It has been returned, but the item is on loan here. If it is back, return it at the desk.")
            )
        raise PassedOver(_("It has been returned."))


def _ends_an_open_loan(desks: Desks, entry: Entry, returned_on: date | None) -> bool:
    """As in a ledger that gives a return a row of its own."""
    with suppress(BadInput):
        item = _item_of(desks, entry)
        if loan := desks.loans.open_for(item.id) if item else None:
            lent_on = entry.read("date", read_date)
            return bool(returned_on and returned_on > loan.lent_on) or (
                lent_on == loan.lent_on and not returned_on and _borrower(desks, entry).id == loan.borrower_id
            )
    return False


def _loan_loader(desks: Desks) -> Loader:
    once = Once(desks.store, "loan")

    def load(entry: Entry) -> bool:
        """What the old system lent is out, so a rule that would refuse it is reported and not enforced."""
        _pass_over_if_returned(desks, entry)
        borrower, item = _borrower(desks, entry), _item_of(desks, entry)
        assert item is not None
        due, renewals = entry.read("due", read_date), entry.read("renewals", lambda text: read_count(text, 0))
        day, loan = day_of(desks, entry, due or date.max), desks.loans.open_for(item.id)
        if due and due < day:
            raise entry.error("date", _("It is after the due date."))
        if loan and loan.borrower_id == borrower.id:
            compared = (
                ("date", day, loan.lent_on),
                ("due", due, loan.due_on),
                ("renewals", renewals, loan.renewals),
            )
            for name, given, on_file in compared:
                if given != on_file:
                    entry.leave_for(name, on_file)
            return False
        if once.was_loaded(told_apart := f"{item.id}:{borrower.id}:{entry.text('date')}"):
            return False
        _check_free(desks, item, day)
        if conflict := desks.circulation.lend(borrower.id, item.id, override=True, day=day).conflict:
            entry.warnings.append(f"{item.barcode}: {conflict}")
        give_due_date(desks, entry, item)
        desks.circulation.set_renewals(item.id, renewals or 0)
        once.note(told_apart)
        entry.record_id = item.record_id
        return True

    return load


def _check_free(desks: Desks, item: Item, day: date) -> None:
    last = desks.loans.latest_for(item.id)
    if last and not last.ended_on:
        raise Refused(_("{title} is on loan to {name}.", title=item.barcode, name=last.name))
    if last and last.ended_on and last.ended_on > day:
        raise Refused(_("The item has been lent or returned since, on {day}.", day=last.ended_on))
    if scanned := desks.circulation.last_scanned(item.id):
        raise Refused(_("The item has been scanned at the desk since, at {moment}.", moment=scanned))


def _in_the_queue(values: Mapping[str, str]) -> str:
    """By the old system's own order where it is given, and else by date. Undated rows keep the file's order."""
    position, day = 10**6, date.max
    with suppress(BadInput):
        position = read_count(values.get("position", ""), 0)
    with suppress(BadInput):
        day = read_date(values.get("date", ""))
    return f"{position:07} {day}"


def _hold_loader(desks: Desks) -> Loader:
    once, newest_before = Once(desks.store, "hold"), desks.store.value("SELECT max(id) FROM holds") or 0

    def load(entry: Entry) -> bool:
        borrower, item = _borrower(desks, entry), _copy_wanted(desks, entry)
        entry.read("position", lambda text: read_count(text, 0))
        day, pickup = day_of(desks, entry), entry.read("pickup", desks.locations.named)
        any_copy = not (entry.flag("this_copy") and (entry.text("barcode") or entry.text("accession")))
        waits = (each for each in desks.holds.of_borrower(borrower.id) if each.record_id == item.record_id)
        if hold := next((each for each in waits if each.wanted_item_id in (None, item.id)), None):
            if hold.id > newest_before:
                entry.warnings.append(
                    _("An earlier row gave this borrower a hold on the title. It stands for both.")
                )
            elif day != hold.placed_on:
                entry.leave_for("date", hold.placed_on)
            return False
        if once.was_loaded(told_apart := f"{item.id}:{borrower.id}:{entry.text('date')}"):
            return False
        desks.holds.place(borrower, item, any_copy, pickup, day)
        ahead = Scope("holds.record_id = ? AND holds.id <= ?", (item.record_id, newest_before))
        if (entry.text("position") or entry.text("date")) and desks.holds.where(ahead):
            entry.warnings.append(_("Others were waiting before this import, and it comes after them."))
        once.note(told_apart)
        entry.record_id = item.record_id
        return True

    return load


def _copy_wanted(desks: Desks, entry: Entry) -> Item:
    if item := _item_of(desks, entry):
        own, named = desks.records.get(item.record_id), entry.text("title")
        if named and own not in desks.search.exact(named):
            entry.leave_for("title", own.title)
        return item
    record = entry.read("title", desks.family.named)
    if record is None:
        raise entry.error("barcode", _("It must not be empty."))
    copies = [each for each in desks.items.of_record(record.id) if each.state not in GONE]
    if len({each.label for each in copies}) != 1:
        raise entry.error("title", _("It does not name one copy or volume. Give a barcode."))
    return copies[0]


def _charge_loader(desks: Desks) -> Loader:
    once = Once(desks.store, "charge")

    def load(entry: Entry) -> bool:
        borrower, own = _borrower(desks, entry), desks.funds.currency
        if narrow(entry.text("amount")).startswith(("-", "▲", "△", "(")):
            raise entry.error("amount", _("A credit cannot be imported. Take it off what they owe."))
        amount = read_price(entry, own, "amount")
        if amount is None or amount.currency != own:
            raise entry.error("amount", _("It must be in {currency}.", currency=own))
        if not amount.minor:
            raise PassedOver(_("Nothing is owed."))
        day, item = day_of(desks, entry), desks.items.find(entry.text("barcode"))
        # A charge is known again by its own facts, so that mending its note does not charge it twice.
        dated = day if entry.text("date") else ""
        told_apart = f"{borrower.id}:{amount.minor}:{narrow(entry.text('barcode')).upper()}"
        if once.has_row(told_apart, entry, dated):
            entry.examples["same charge"] = _(
                "A charge like one imported before is taken for that one. To add it too, put both in one file."
            )
            return False
        if _PAID.search(narrow(entry.text("note"))):
            entry.warn_for_review(
                _("It is owed in full, though its note says '{text}'.", text=entry.text("note"))
            )
        about = f"{desks.items.name(item)} [{item.barcode}]" if item else entry.text("barcode")
        note = ": ".join(filter(None, (entry.text("note"), about)))
        desks.accounts.book(borrower.id, "charge", amount.minor, note, day=day)
        once.note_row(told_apart, entry, dated)
        return True

    return load


LOANS_KIND = ImportKind(
    "loans",
    Message("Open loans"),
    _LOAN_FIELDS,
    _loan_loader,
    stand_ins={"barcode": "accession"},
    essential=("returned", "accession"),
)
HOLDS_KIND = ImportKind(
    "holds",
    Message("Holds"),
    _HOLD_FIELDS,
    _hold_loader,
    order=_in_the_queue,
    essential=("barcode", "accession", "title"),
)
CHARGES_KIND = ImportKind(
    "charges", Message("Unpaid charges"), _CHARGE_FIELDS, _charge_loader, essential=("currency",)
)
