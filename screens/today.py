"""The main menu's page, which counts today's work in the background."""

from collections.abc import Callable, Sequence

from shoka.data import ShokaError
from shoka.data.exchange import ulsp
from shoka.data.reports.today import Today, count_today
from shoka.data.rules.errors import Stopped
from shoka.data.rules.language import Message, _
from shoka.screens.list_page import Command, CommandPage
from shoka.screens.session import Session

Counts = dict[str, str]


class TodayPage(CommandPage):
    def __init__(self, session: Session, commands: Callable[[Counts], Sequence[Command]]) -> None:
        super().__init__(session, Message("Menu"), lambda: commands(self._in_words()))
        self._counts: tuple[Today, int] | None = None
        self._counted_at: object = None
        self._is_counting = self._is_leaving = False

    def tick(self) -> bool:
        if not self._is_counting and self._counted_at != (stamp := self.desks.store.stamp()):
            self._is_counting, self._is_leaving = True, False
            self.session.host.in_background(lambda: self._count(stamp))
        return False

    def may_leave(self) -> bool:
        self._is_leaving = True
        return True

    def _count(self, stamp: object) -> None:
        """It gives way as soon as the user goes to work, and starts again on their return."""
        session, counts = self.session, None
        try:
            with session.library.another() as library:
                library.desks.store.watch(
                    lambda: self._is_leaving or session.is_closing or session.page is not self
                )
                changes = ulsp.prepare(library.desks, changes_only=True)
                counts = count_today(library.desks), len(changes.rows) + len(changes.deletions)
        except Stopped:
            stamp = None
        except ShokaError:
            pass  # the desk that is opened next explains it
        except Exception as error:
            session.host.log_fault(error)
        session.host.from_background(lambda: self._show(counts, stamp))

    def _show(self, counts: tuple[Today, int] | None, stamp: object) -> None:
        self._counts, self._counted_at, self._is_counting = counts, stamp, False
        self.reload()
        self.session.host.redraw()

    def _in_words(self) -> Counts:
        if self._counts is None:
            return {}
        today, unsent = self._counts
        age = (self.desks.store.today - today.backed_up_on).days if today.backed_up_on else None
        return {
            "f2": _("{count} expected", count=today.expected),
            "f4": _("{count} ready", count=today.to_bind),
            "claims": _("{count} due", count=today.claims),
            "holds": _("{pull} to pull, {clear} to clear", pull=today.to_pull, clear=today.to_clear),
            "notices": _("{count} to send", count=today.notices),
            "late": _("{count} late", count=today.late_orders),
            "ulsp": _("{count} unsent", count=unsent),
            "backup": _("never made") if age is None else _("{count} days ago", count=age),
        }
