"""Long work on another thread, with its progress on the screen and Esc to stop it."""

import time
from collections.abc import Callable
from typing import Generic, TypeVar

from rich.text import Text

from shoka.data import Library
from shoka.data.exchange.importer import Progress
from shoka.data.rules.language import Message, _
from shoka.screens.page import Page
from shoka.screens.session import Session

T = TypeVar("T")
_REDRAW_SECONDS = 0.1


class JobPage(Page, Generic[T]):
    takes_text = False
    help = (Message("This can take a while. Esc stops it, and nothing is changed."),)

    def __init__(
        self,
        session: Session,
        title: Message,
        job: Callable[[Library, Progress], T],
        done: Callable[[T], None],
    ) -> None:
        super().__init__(session)
        self.title = title
        self._job = job
        self._done = done
        self._progress = (0, 0)
        self._drawn_at = 0.0
        self._stopping = False

    def start(self) -> None:
        self.session.open(self)
        self.session.hold_keys = True
        operator = self.desks.store.operator
        self.session.host.in_background(lambda: self._run(operator))

    def _run(self, operator: str) -> None:
        session = self.session
        try:
            with Library.open(session.path, clock=session.clock, operator=operator) as library:
                library.desks.store.watch(lambda: self._stopping)
                result = self._job(library, self._report)
                done_there = library.desks.store.done_here
        except Exception as error:
            failure = error
            session.host.from_background(lambda: self._fail(failure))
        else:
            session.host.from_background(lambda: self._finish(result, done_there))

    def _report(self, done: int, total: int) -> None:
        self._progress = (done, total)
        if time.monotonic() - self._drawn_at > _REDRAW_SECONDS:
            self._drawn_at = time.monotonic()
            self.session.host.from_background(self.session.host.redraw)

    def _fail(self, error: Exception) -> None:
        self.session.back()
        with self.session.guarded():
            if not self._stopping:
                raise error
            self.session.say(_("Stopped. Nothing was changed."))
        self.session.release_keys(replay=False)

    def _finish(self, result: T, operations: list[int]) -> None:
        self.desks.store.done_here += operations
        self.session.back()
        with self.session.guarded():
            self._done(result)
        self.session.release_keys(replay=True)

    def escape(self) -> None:
        self._stopping = True

    def may_leave(self) -> bool:
        self._stopping = True
        return True

    def hint(self) -> str:
        return _("Stopping...") if self._stopping else _("Working. Esc stops.")

    def draw(self, width: int, height: int) -> list[Text]:
        done, total = self._progress
        if not total:
            return []
        filled = (width - 2) * done // total
        bar = Text(f"[{'#' * filled}{'.' * (width - 2 - filled)}]")
        return [Text(), bar, Text(_("{number} of {count}", number=done, count=total))]
