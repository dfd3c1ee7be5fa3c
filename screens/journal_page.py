"""The journal: every operation, and undo for any that nothing later depends on."""

from collections.abc import Sequence

from shoka.data.rules.language import Message, _
from shoka.data.store.journal import JournalEntry
from shoka.screens.list_page import ListPage
from shoka.screens.page import Key
from shoka.screens.session import Session


class JournalPage(ListPage[JournalEntry]):
    title = Message("Journal")
    headings = (Message("No."), Message("When"), Message("Who"), Message("What"))
    right = (0,)
    takes_text = False
    help = (
        Message("Everything that was done, at any desk, newest first."),
        Message("F8 | Undo it. If a later operation depends on it, that one is named."),
    )

    def reload(self) -> None:
        self.picker.show_paged(self.desks.journal.count(), self.desks.journal.entries)

    def hint(self) -> str:
        return self.current.summary if self.current else ""

    def cells(self, entry: JournalEntry) -> Sequence[str]:
        summary = _("(undone) {summary}", summary=entry.summary) if entry.undone else entry.summary
        return str(entry.id), f"{entry.at:%Y-%m-%d %H:%M}", entry.operator, summary

    def keys(self) -> list[Key]:
        return self.on_current("f8", _("Undo this"), lambda entry: _undo(self.session, entry.id))


def undo_latest(session: Session) -> None:
    """The undo key never reaches another desk's work, or another day's, unasked."""
    if operation_id := session.library.desks.journal.latest_here():
        _undo(session, operation_id)
        session.page.undone()
        return
    if not isinstance(session.page, JournalPage):
        session.open(JournalPage(session))
    session.say(_("Nothing done at this terminal is left to undo. F8 undoes an earlier operation."))


def _undo(session: Session, operation_id: int) -> None:
    session.say(_("Undone: {summary}", summary=session.library.undo(operation_id)))
