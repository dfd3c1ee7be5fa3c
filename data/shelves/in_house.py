"""Counting what was read in the building, as it is reshelved."""

from shoka.data.catalogue.catalogue import Catalogue
from shoka.data.catalogue.items import Item
from shoka.data.lending.loose_issues import LooseIssues
from shoka.data.rules.errors import Refused
from shoka.data.rules.language import Message, _
from shoka.data.store.roles import Role


class InHouseUse:
    def __init__(self, catalogue: Catalogue, loose_issues: LooseIssues) -> None:
        self._store = catalogue.store
        self._items = catalogue.items
        self._loose_issues = loose_issues

    def count(self, text: str) -> Item:
        """By barcode, or for a loose issue by its title and number."""
        with self._store.operation(Message(""), Role.CLERK) as operation:
            item = self._items.find(text)
            if item is None and (
                issues := self._loose_issues.named(text, on_loan_first=False) if " " in text else []
            ):
                item = self._items.get(self._loose_issues.item_for(issues[0]))
            item = item or self._items.named(text)
            title = self._items.name(item)
            if item.state != "shelf":
                raise Refused(
                    _("{title} is {where}.", title=title, where=item.whereabouts),
                    _("Take it to the lending desk."),
                )
            self._store.insert("in_house_uses", item_id=item.id, day=self._store.today)
            operation.summary = Message("Counted a use of {title}", title=title)
        return item
