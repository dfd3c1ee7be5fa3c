"""What borrowers owe. Entries are only added, so an account is always their sum."""

from dataclasses import dataclass
from datetime import date

from shoka.data.catalogue.catalogue import Catalogue
from shoka.data.lending.borrowers import Borrower
from shoka.data.rules.choices import Choice, Choices
from shoka.data.rules.errors import Refused
from shoka.data.rules.language import Message, _
from shoka.data.rules.money import Money, read_amount
from shoka.data.rules.text import clean
from shoka.data.store.roles import Role
from shoka.data.store.settings import CURRENCY

ENTRY_KINDS = Choices(
    Choice("fine", Message("fine")),
    Choice("bill", Message("price of a lost item")),
    Choice("fee", Message("handling fee")),
    Choice("charge", Message("other charge")),
    Choice("found", Message("lost item returned")),
    Choice("payment", Message("payment")),
    Choice("waiver", Message("waived")),
    Choice("refund", Message("refund")),
)


@dataclass(frozen=True)
class AccountEntry:
    day: date
    kind: str
    amount: Money
    note: str


class Accounts:
    def __init__(self, catalogue: Catalogue) -> None:
        self._store = catalogue.store
        self._settings = catalogue.settings

    def money(self, minor: int) -> Money:
        return Money(minor, self._settings[CURRENCY])

    def balance(self, borrower_id: int) -> Money:
        """Below zero, the library owes the borrower."""
        return self.money(
            self._store.value("SELECT sum(amount) FROM account_entries WHERE borrower_id = ?", borrower_id)
            or 0
        )

    def entries(self, borrower_id: int) -> list[AccountEntry]:
        rows = self._store.rows(
            "SELECT * FROM account_entries WHERE borrower_id = ? ORDER BY id DESC", borrower_id
        )
        return [
            AccountEntry(date.fromisoformat(row["day"]), row["kind"], self.money(row["amount"]), row["note"])
            for row in rows
        ]

    def charged_for(self, loan_id: int, *kinds: str, since: date | None = None) -> int:
        sql = "SELECT kind, amount FROM account_entries WHERE loan_id = ? AND day >= ?"
        rows = self._store.rows(sql, loan_id, since or date.min)
        return sum(amount for kind, amount in rows if kind in kinds)

    def book(self, borrower_id: int, kind: str, amount: int, note: str, loan_id: int | None = None) -> None:
        """Add an entry inside the caller's operation."""
        if not amount:
            return
        self._settings.currency_in_use()
        values = {"day": self._store.today, "kind": kind, "amount": amount, "note": clean(note)}
        self._store.insert("account_entries", borrower_id=borrower_id, loan_id=loan_id, **values)

    def charge(self, borrower: Borrower, amount: str, note: str) -> Money:
        """For damage, or a price that was not known. Returns the new balance."""
        minor = read_amount(amount, self._settings[CURRENCY])
        summary = Message(
            "Charged {amount} to {borrower}", amount=str(self.money(minor)), borrower=borrower.code
        )
        with self._store.operation(summary):
            self.book(borrower.id, "charge", minor, note)
        return self.balance(borrower.id)

    def settle(self, borrower: Borrower, kind: str, amount: str = "", note: str = "") -> Money:
        """Take a payment, waive, or refund: by default the whole balance. Returns the new balance.

        A refund beyond the borrower's credit gives back a payment and waives what it had paid for.
        """
        store = self._store
        with store.operation(Message(""), Role.CLERK if kind == "payment" else Role.LIBRARIAN) as operation:
            owed = self.balance(borrower.id).minor
            sql = "SELECT -sum(amount) FROM account_entries WHERE borrower_id = ? AND kind IN ('payment', 'refund')"
            most = (store.value(sql, borrower.id) or 0) if kind == "refund" else owed
            minor = (
                read_amount(amount, self._settings[CURRENCY])
                if amount
                else -owed
                if kind == "refund"
                else owed
            )
            if not 0 < minor <= most:
                raise Refused(
                    _(
                        "The amount must be more than nothing, and at most {most}.",
                        most=self.money(max(0, most)),
                    ),
                    field="amount",
                )
            for entry_id in store.column("SELECT id FROM account_entries WHERE borrower_id = ?", borrower.id):
                store.rely_on("account_entries", entry_id)
            if kind == "refund":
                self.book(borrower.id, "waiver", -max(0, minor + min(0, owed)), note)
            self.book(borrower.id, kind, minor if kind == "refund" else -minor, note)
            operation.summary = Message(
                _SUMMARIES[kind].template, amount=str(self.money(minor)), borrower=borrower.code
            )
        return self.balance(borrower.id)

    def waived_of_bill(self, loan_id: int) -> int:
        """How much of a lost item's price has been waived. A waiver goes first to whatever else was owed."""
        bill = self._store.row("SELECT * FROM account_entries WHERE loan_id = ? AND kind = 'bill'", loan_id)
        if bill is None:
            return 0
        sql = "SELECT id, kind, amount FROM account_entries WHERE borrower_id = ? AND id != ? ORDER BY id"
        entries = self._store.rows(sql, bill["borrower_id"], bill["id"])
        waivers = {
            row["id"]: -row["amount"] for row in entries if row["kind"] == "waiver" and row["id"] > bill["id"]
        }
        if not waivers:
            return 0
        others = sum(
            row["amount"]
            for row in entries
            if row["id"] not in waivers and (row["id"] < max(waivers) or row["kind"] == "found")
        )
        return max(0, int(sum(waivers.values()) - max(0, others)))


_SUMMARIES = {
    "payment": Message("Took {amount} from {borrower}"),
    "waiver": Message("Waived {amount} for {borrower}"),
    "refund": Message("Refunded {amount} to {borrower}"),
}
