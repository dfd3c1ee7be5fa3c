"""Saving and printing reports and letters."""

from collections.abc import Callable
from pathlib import Path

from shoka.data import BadInput
from shoka.data.reports.renderers import SUFFIXES, render_together
from shoka.data.reports.report import Listing
from shoka.data.rules.language import Message, _
from shoka.data.store.files import replacing
from shoka.data.store.printing import print_pdf
from shoka.screens.page import Key
from shoka.screens.paths import ask_where_to_save
from shoka.screens.session import Session


def print_papers(listings: list[Listing]) -> str:
    print_pdf(render_together(listings, "pdf"))
    return _("Sent to the printer.")


def save_papers(
    session: Session,
    name: str,
    listings: Callable[[], list[Listing]],
    afterwards: Callable[[], object] = lambda: None,
) -> None:
    """Ask for a file, whose ending chooses the format, or print with F8. `afterwards` follows either."""
    endings = Message("End the name with one of: {endings}", endings=" ".join(SUFFIXES))

    def write(path: Path) -> str:
        if path.suffix.lower() not in SUFFIXES:
            raise BadInput(str(endings))
        content = render_together(listings(), SUFFIXES[path.suffix.lower()])
        with replacing(path) as stream:
            stream.write(content)
        afterwards()
        return _("Wrote {path}", path=path)

    def send() -> None:
        message = print_papers(listings())
        afterwards()
        session.back(message)

    ask_where_to_save(session, name, write, endings).more_keys.append(Key("f8", _("Print"), send))
