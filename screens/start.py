"""What a sitting opens on."""

from shoka.screens.kiosk import Kiosk
from shoka.screens.menu import Menu
from shoka.screens.session import Session


def start(session: Session) -> None:
    is_public = session.has_library and session.library.desks.store.is_public
    (Kiosk if is_public else Menu)(session).start()
