"""The invoices that have been entered."""

from collections.abc import Sequence

from shoka.data.acquisitions.invoices import Invoice
from shoka.data.rules.language import Message, _
from shoka.screens.list_page import ListPage
from shoka.screens.page import Key


class InvoicesPage(ListPage[Invoice]):
    title = Message("Invoices")
    headings = (
        Message("Date"),
        Message("Vendor"),
        Message("Invoice number"),
        Message("Amount"),
        Message("Spent"),
    )
    right = (3, 4)
    nothing = Message("There is no invoice yet. Mark its lines under Orders, and press I.")
    help = (Message("F8 | Cancel the invoice. Its entries are reversed, and its orders are unpaid again."),)

    def entries(self) -> Sequence[Invoice]:
        return self.desks.invoices.all()

    def cells(self, entry: Invoice) -> Sequence[str]:
        spent = _("cancelled") if entry.cancelled else str(entry.spent)
        return str(entry.day), entry.vendor, entry.number, str(entry.total), spent

    def keys(self) -> list[Key]:
        return self.on_current("f8", _("Cancel"), self._cancel)

    def _cancel(self, invoice: Invoice) -> None:
        self.desks.invoices.cancel(invoice.id)
        self.session.say(_("Cancelled invoice {number}", number=invoice.number))
