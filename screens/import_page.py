"""Importing from the menu: name the file, look at a rehearsal, then load it."""

from dataclasses import replace
from pathlib import Path

from rich.text import Text

from shoka.data import ImportResult, Library
from shoka.data.exchange.importer import ImportKind, ImportOptions, Progress, import_table
from shoka.data.rules.choices import Choice, Choices
from shoka.data.rules.entry import Entry, Field
from shoka.data.rules.language import Message, _
from shoka.screens.form_page import FormPage, Values
from shoka.screens.job_page import JobPage
from shoka.screens.page import Key
from shoka.screens.paths import FILE, files_nearby, read_path
from shoka.screens.session import Session
from shoka.screens.text_page import TextPage
from shoka.screens.widgets.layout import paragraph, table

_FIELDS = (
    FILE,
    Field(
        "encoding", Message("Encoding"), hint=Message("Leave it empty unless the preview shows garbled text.")
    ),
    Field(
        "date_order",
        Message("Dates like 03/04"),
        choices=Choices(Choice("dmy", Message("day first")), Choice("mdy", Message("month first"))),
    ),
)


def start_import(session: Session, kind: ImportKind) -> None:
    def preview(values: Values) -> None:
        entry = Entry(_FIELDS, values)
        options = ImportOptions(
            dry_run=True, encoding=entry.text("encoding") or None, date_order=entry.choice("date_order")
        )
        _run(session, kind, read_path(entry.text("file")), options)

    session.open(
        FormPage(session, kind.title, _FIELDS, preview, verb=Message("Preview"), preview=files_nearby)
    )


def _run(session: Session, kind: ImportKind, path: Path, options: ImportOptions) -> None:
    def job(library: Library, progress: Progress) -> ImportResult:
        return import_table(library.desks, kind, path, options, progress)

    def done(result: ImportResult) -> None:
        page = ImportPage(session, kind, path, options, result)
        if result.saved:
            session.switch(page)
            session.say(_("{summary} F9 undoes the whole import.", summary=result.summary()))
        else:
            (session.replace if isinstance(session.page, ImportPage) else session.open)(page)

    JobPage(session, kind.title, job, done).start()


class ImportPage(TextPage):
    help = (
        Message("The preview is a full rehearsal: it shows what would load, and why any row would not."),
        Message("F6 | Load the good rows. Importing the same file again adds nothing."),
    )

    def __init__(
        self, session: Session, kind: ImportKind, path: Path, options: ImportOptions, result: ImportResult
    ) -> None:
        super().__init__(session)
        self.title = kind.title
        self._kind, self._path, self._options, self._result = kind, path, options, result
        self._drawn: dict[int, list[Text]] = {}

    def hint(self) -> str:
        return (
            self._path.name
            if self._result.saved
            else _("Preview of {file}. F6 imports it.", file=self._path.name)
        )

    def keys(self) -> list[Key]:
        if self._result.saved:
            return []
        options = replace(self._options, dry_run=False)
        return [Key("f6", _("Import"), lambda: _run(self.session, self._kind, self._path, options))]

    def heading(self, width: int) -> list[Text]:
        return paragraph(self._result.summary(), width, "alert" if self._result.rejected else "strong")

    def lines(self, width: int) -> list[Text]:
        if width not in self._drawn:
            result = self._result
            labels = {field.name: str(field.label) for field in self._kind.fields}
            samples = [
                (heading, labels[name], " | ".join(row[name] for row in result.first_rows if row.get(name)))
                for heading, name in result.columns.items()
            ]
            heading, *rows = table((_("Column"), _("Field"), _("First rows")), samples, width)
            details = [line for detail in result.details() for line in paragraph(detail, width)]
            self._drawn[width] = [Text(heading, "quiet"), *map(Text, rows), Text(), *details]
        return self._drawn[width]
