"""A holding's bound volumes, and what it has lost, withdrawn or discarded."""

from collections.abc import Sequence

from shoka.data.binding.volumes import OLD_VOLUME_FIELDS, VOLUME_FIELDS, Listed
from shoka.data.catalogue.search import Scope
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.messages import Message, _
from shoka.data.serials.card import Card
from shoka.data.serials.model import Removal
from shoka.data.serials.removals import REASONS, REMOVAL_FIELDS, standing_at
from shoka.screens.toolkit.form_page import FormPage, Values
from shoka.screens.toolkit.list_page import ListPage
from shoka.screens.toolkit.page import Key
from shoka.screens.toolkit.session import Session


def edit_volume(session: Session, volume: Listed) -> None:
    volumes = session.library.desks.volumes

    def save(values: Values) -> str:
        remarks = volumes.edit(volume.id, values)
        done = _("Changed the bound volume {title} {unit}", title=volume.title, unit=values["label"])
        return ". ".join((done, " ".join(remarks))) if remarks else done

    session.open(
        FormPage(
            session, Message("Bound volume"), VOLUME_FIELDS, save, volumes.values(volume), about=volume.title
        )
    )


def remove_issues(session: Session, card: Card) -> None:
    def save(values: Values) -> str:
        session.library.desks.removals.remove(card.holding.id, values)
        return session.last_done()

    title = Message("Lost or withdrawn")
    session.open(FormPage(session, title, REMOVAL_FIELDS, save, {"reason": "lost"}, about=card.record.title))


class VolumesPage(ListPage[Listed | Removal]):
    title = Message("Bound volumes")
    headings = (Message("Contents"), Message("Barcode"), Message("Lacking"), Message("State"))
    nothing = Message("No bound volume is on record. F6 adds one that was bound before.")
    help = (
        Message("The holding's bound volumes in shelf order, then the issues that have been removed."),
        Message("Enter | Correct a volume, or mark it lost, withdrawn or found."),
        Message("F6 | Add a volume that was bound before."),
        Message("F7 | Remove issues that are lost or withdrawn."),
        Message("F8 | Restore removed issues that have turned up, or delete a volume entered by mistake."),
    )

    def __init__(self, session: Session, card: Card) -> None:
        super().__init__(session)
        self._card = card

    def entries(self) -> Sequence[Listed | Removal]:
        scope = Scope("holding_id = ?", (self._card.holding.id,))
        removals = (
            removal
            for _title, _location, removal in self.desks.removals.listed(standing_at(self._card.holding.id))
        )
        return [*self.desks.volumes.listed(scope, order="volume_key"), *removals]

    def hint(self) -> str:
        return self._card.record.title

    def cells(self, entry: Listed | Removal) -> Sequence[str]:
        if isinstance(entry, Removal):
            return entry.label, "", "", f"{REASONS.label(entry.reason)} {entry.removed_on}"
        return (
            entry.item.label,
            entry.item.barcode or entry.item.accession,
            entry.lacks,
            entry.item.whereabouts,
        )

    def keys(self) -> list[Key]:
        keys = [
            Key("f6", _("Add"), self._add),
            Key("f7", _("Lost or withdrawn"), lambda: remove_issues(self.session, self._card)),
        ]
        if isinstance(removal := self.current, Removal):
            keys.append(
                Key(
                    "f8", _("Restore"), lambda: self.session.say(str(self.desks.removals.restore(removal.id)))
                )
            )
        elif isinstance(volume := self.current, Listed):
            keys.append(Key("f8", _("Delete"), lambda: self._delete(volume)))
        return keys

    def _delete(self, volume: Listed) -> None:
        self.desks.volumes.delete(volume.id)
        self.session.say(_("Deleted {title}", title=self.desks.items.name(volume.item)))

    def choose(self, entry: Listed | Removal) -> None:
        if isinstance(entry, Listed):
            edit_volume(self.session, entry)

    def _add(self) -> None:
        def save(values: Values) -> str:
            entry, holding_id = Entry(OLD_VOLUME_FIELDS, values), self._card.holding.id
            if not self.desks.volumes.add_old(holding_id, entry):
                return _("That volume is on record already.")
            return " ".join((*entry.remarks, f"{_('Held')}: {self.desks.cards.get(holding_id).dated}"))

        self.session.open(
            FormPage(
                self.session, Message("Bound volume"), OLD_VOLUME_FIELDS, save, about=self._card.record.title
            )
        )
