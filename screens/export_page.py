"""MARC, KBART and CSV exports from the menu."""

from pathlib import Path

from shoka.data.exchange.exports import Export
from shoka.data.rules.language import _
from shoka.screens.job_page import JobPage
from shoka.screens.paths import ask_where_to_save
from shoka.screens.session import Session


def start_export(session: Session, export: Export) -> None:
    def write(path: Path) -> str:
        def done(warnings: list[str]) -> None:
            session.back(_("Wrote {path}", path=path))
            if warnings:
                session.alert(" ".join(warnings))

        JobPage(
            session, export.title, lambda library, _progress: export.write(library.desks, path), done
        ).start()
        return ""

    ask_where_to_save(session, f"shoka-{session.clock().date()}{export.suffix}", write)
