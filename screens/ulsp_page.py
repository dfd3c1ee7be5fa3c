"""The union list export, with a preview."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rich.text import Text

from shoka.data import Library, UlspExport
from shoka.data.exchange.ulsp import LEVELS, Remark
from shoka.data.exchange.ulsp_formats import FORMATS
from shoka.data.rules.choices import YES_NO
from shoka.data.rules.entry import Entry, Field
from shoka.data.rules.language import Message, _
from shoka.screens.form_page import FormPage, Values
from shoka.screens.job_page import run_job
from shoka.screens.list_page import ListPage
from shoka.screens.page import Key
from shoka.screens.paths import ask_where_to_save
from shoka.screens.session import Session
from shoka.screens.widgets.layout import padded, paragraph, rule

_OPTIONS = (
    Field("format", Message("Format"), choices=FORMATS),
    Field("level", Message("Level"), choices=LEVELS),
    Field(
        "changes",
        Message("Changes only"),
        choices=YES_NO,
        hint=Message("Since the last export marked as sent."),
    ),
)
_USUAL = {"format": "tsv", "level": "issue", "changes": "no"}
_SUFFIXES = {"tsv": "tsv", "catp": "txt", "b": "dat"}


def show_export(session: Session, options: Values | None = None) -> None:
    entry = Entry(_OPTIONS, options or _USUAL)
    chosen = {name: entry.choice(name, usual) for name, usual in _USUAL.items()}

    def job(library: Library) -> UlspExport:
        return library.export_ulsp(
            format=chosen["format"], level=chosen["level"], changes=chosen["changes"] == "yes"
        )

    def done(export: UlspExport) -> None:
        for _page in range(2 if options else 0):
            session.back()
        session.open(UlspPage(session, chosen, export))

    run_job(session, UlspPage.title, job, done)


@dataclass(frozen=True)
class _Line:
    mark: str
    title: str
    location: str
    years: str
    text: str


class UlspPage(ListPage[_Line]):
    title = Message("Union list export")
    headings = (Message(""), Message("Title"), Message("LOC"), Message("HLYR"), Message("HLV"))
    nothing = Message("There is nothing to export.")
    help = (
        Message("A preview of the file for the union list (ULSP). Typing narrows the list, not the file."),
        Message("! | An exception: it cannot be written, for the reason shown."),
        Message("~ | It is written, but something was assumed."),
        Message("D | A deletion: it was sent before and is no longer held."),
        Message("- | Nothing is held yet, so it is left out."),
        Message("Keys:"),
        Message("F6 | Choose the format and the level, and whether to export only changes."),
        Message("F7 | Write the file."),
        Message("F8 | Mark this export as sent. Later changes are measured against it."),
    )

    def __init__(self, session: Session, options: Values, export: UlspExport) -> None:
        super().__init__(session)
        self._options, self._export = options, export

    def entries(self) -> Sequence[_Line]:
        export = self._export

        def remarks(mark: str, listed: Sequence[Remark]) -> list[_Line]:
            return [_Line(mark, each.title, each.location, "", each.reason) for each in listed]

        return [
            *remarks("!", export.exceptions),
            *(_Line("D", row.title, row.loc, "", _("No longer held.")) for row in export.deletions),
            *(_Line("", row.title, row.loc, row.hlyr, f"{row.hlv} {row.cont}") for row in export.rows),
            *remarks("~", export.assumed),
            *remarks("-", export.empty),
        ]

    def cells(self, entry: _Line) -> Sequence[str]:
        return entry.mark, entry.title, entry.location, entry.years, entry.text

    def hint(self) -> str:
        scope = _("changes only") if self._export.changes_only else _("everything")
        return f"{self._export.format}, {LEVELS.label(self._options['level'])}, {scope}"

    def above(self, width: int) -> list[Text]:
        return paragraph(self._export.summary(), width, "alert" if self._export.exceptions else "strong")

    def below(self, width: int) -> list[Text]:
        line = self.current
        return [rule(width), *padded(paragraph(f"{line.title}: {line.text}" if line else "", width), 2)]

    def keys(self) -> list[Key]:
        return [
            Key("f6", _("Options"), self._change_options),
            Key("f7", _("Write the file"), self._ask_to_write),
            Key("f8", _("Mark as sent"), self._mark_sent),
        ]

    def _change_options(self) -> None:
        session, verb = self.session, Message("Apply")
        session.open(
            FormPage(
                session,
                self.title,
                _OPTIONS,
                lambda values: show_export(session, values),
                self._options,
                verb=verb,
            )
        )

    def _ask_to_write(self) -> None:
        def write(path: Path) -> str:
            written = ", ".join(str(each) for each in self._export.write(path))
            return _("Wrote {path}. Once it is sent, F8 marks it so.", path=written)

        ask_where_to_save(
            self.session, f"ulsp-{self.desks.store.today}.{_SUFFIXES[self._export.format]}", write
        )

    def _mark_sent(self) -> None:
        self.session.library.mark_sent(self._export)
        self.session.say(_("Marked the union list export as sent"))
