"""The one importer: read a table, map its columns, load the good rows and name the bad ones."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from hashlib import sha256
from pathlib import Path

from shoka.data.desks import Desks
from shoka.data.exchange.importing.columns import Columns
from shoka.data.exchange.importing.mappings import read_rules, save_rules, saved_rules
from shoka.data.exchange.importing.odd_cells import load_without_odd_cells
from shoka.data.exchange.importing.reconciliation import made_by, money_of
from shoka.data.exchange.importing.results import ImportResult, Problem
from shoka.data.exchange.importing.rows import Rows
from shoka.data.exchange.importing.tables import Line, Table
from shoka.data.rules.values.entry import Entry, Field
from shoka.data.rules.values.errors import BadInput, Refused
from shoka.data.rules.values.messages import JournalLine, Message, _
from shoka.data.rules.values.spans import Spans
from shoka.data.rules.values.text import clean
from shoka.data.store.roles import Role
from shoka.data.store.store import Store

_NOTES_COMPARED = 200
# Loads one row, and says whether it added anything.
Loader = Callable[[Entry], bool]


class PassedOver(Exception):
    """The row is sound, and is rightly not loaded."""


class Repeats:
    """Tells apart rows of one file that are alike, the same way each time that the file is read."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def numbered(self, key: str) -> str:
        self._counts[key] += 1
        return f"{key}:{self._counts[key]}"


class Once:
    """Remembers rows that leave nothing by which they could be known again. Rows that are alike are counted."""

    def __init__(self, store: Store, kind: str) -> None:
        self._store, self._kind = store, kind
        self._counts: Counter[str] = Counter()

    def _source_key(self, key: str) -> str:
        return sha256(f"{self._kind}:{key}:{self._counts[key]}".encode()).hexdigest()[:32]

    def was_loaded(self, key: str) -> bool:
        found = (
            self._store.row("SELECT 1 FROM replayed WHERE source_key = ?", self._source_key(key)) is not None
        )
        self._counts[key] += found
        return found

    def note(self, key: str) -> None:
        """Call it last, when nothing can refuse the row any more."""
        self._store.insert("replayed", source_key=self._source_key(key))
        self._counts[key] += 1

    def has_row(self, key: str, entry: Entry, day: object) -> bool:
        """As `was_loaded`, where `key` and `day` are only some of the cells. The entry says if others have changed.

        A row whose date could not be read is known again when that has been mended.
        """
        is_here = self.was_loaded(f"{key}:{day}")
        if "date" in entry.odd and is_here:
            self.was_loaded(f"{key}:odd")  # so that no other row is taken for it
        elif day and not is_here:
            is_here = self.was_loaded(f"{key}:odd")
        if is_here and not self.was_loaded(f"{key}:{day}:{entry.digest()}"):
            entry.warnings.append(_("It was imported before with other values, which are kept."))
        return is_here

    def note_row(self, key: str, entry: Entry, day: object) -> None:
        self.note(f"{key}:{day}")
        self.note(f"{key}:{day}:{entry.digest()}")
        if "date" in entry.odd:
            self.note(f"{key}:odd")


@dataclass(frozen=True)
class ImportKind:
    name: str
    title: Message
    fields: Sequence[Field]
    loader: Callable[[Desks], Loader] | None
    order: Callable[[Mapping[str, str]], str] | None = None  # where rows are not to be loaded as they stand
    warnings_matter: bool = False  # each one needs a person to look into it
    own_reader: "Callable[[Path, ImportOptions], Load] | None" = None  # for a file that is no table
    essential: Sequence[
        str
    ] = ()  # optional fields without which a row that has them would mean something else
    stand_ins: Mapping[str, str] = field(default_factory=dict)  # for a required field, another that will do


# Loads a file into a library.
Load = Callable[[Desks], ImportResult]


@dataclass(frozen=True)
class ImportOptions:
    dry_run: bool = False
    strict: bool = False  # save nothing unless every row loads without a warning
    encoding: str | None = None
    date_order: str = ""  # dmy or mdy, for dates such as 03/04/2026
    mapping: Sequence[str] = ()  # rules, as --map takes them
    use_mapping: str = ""  # the name of saved rules, which come before those
    save_mapping: str = ""
    update: bool = False  # MARC records that were imported before take the file's changes


@dataclass(frozen=True)
class Step:
    """One row or record. `load` says whether it added anything, and gives the entry with its remarks."""

    number: int
    load: Callable[[], tuple[bool, Entry]]
    cells: Sequence[str] = ()


def import_table(desks: Desks, kind: ImportKind, path: Path, options: ImportOptions) -> ImportResult:
    """A dry run, and the first pass of a strict import, are made on a copy so that no desk waits for them."""
    desks.store.require(Role.LIBRARIAN)
    _check_options(kind, options)
    if options.use_mapping:
        saved = saved_rules(desks.store, kind.name, options.use_mapping)
        options = replace(options, mapping=(*saved, *options.mapping))
    load = (kind.own_reader or partial(_read, kind))(path, options)
    if options.save_mapping and not options.dry_run:
        save_rules(desks.store, kind.name, options.save_mapping, options.mapping)
    if options.dry_run or options.strict:
        with desks.store.scratch_copy() as copy:
            result = load(Desks(copy))
        is_barred = options.strict and bool(result.rejected or result.warnings)
        result.needs_attention |= is_barred
        if options.dry_run or is_barred:
            return result
    return replace(load(desks), saved=True)


def _check_options(kind: ImportKind, options: ImportOptions) -> None:
    if options.update and not kind.own_reader:
        raise BadInput(_("Only MARC records can be updated from a file."))


def _read(kind: ImportKind, path: Path, options: ImportOptions) -> Load:
    columns = Columns(kind.fields, read_rules(options.mapping, [each.name for each in kind.fields]))
    rows = Rows(path, columns, kind.stand_ins, options.encoding, options.date_order)
    if kind.order:
        rows.table.lines.sort(key=partial(_place_of, kind, rows))
    return partial(_load_table, kind, path, rows)


def _place_of(kind: ImportKind, rows: Rows, line: Line) -> str:
    assert kind.order is not None
    with suppress(BadInput):  # the row is rejected when it is loaded
        return kind.order(rows.values(line))
    return ""


def _load_table(kind: ImportKind, path: Path, rows: Rows, desks: Desks) -> ImportResult:
    table = rows.table
    result = ImportResult(table.encoding, rows.fields_by_heading(), rows.unused(), headings=rows.headings)
    _say_what_was_not_read(table, result)
    result.warnings += [Problem(*doubt) for doubt in (*rows.amount_doubts, *rows.doubtful_rows())]
    if rows.filled_down:
        lines = Spans.of(rows.filled_down)
        result.notes.append(
            _("Ditto marks and merged cells were filled from above (line {lines}).", lines=lines)
        )
    assert kind.loader is not None
    loader = kind.loader(desks)

    def load(line: Line) -> tuple[bool, Entry]:
        added, entry = load_without_odd_cells(
            desks.store, kind.fields, kind.essential, rows.values(line), loader
        )
        entry.warnings += rows.doubts(line)
        if added or entry.updated:
            desks.odd_cells.keep(kind.name, clean(path.name), line.number, entry)
        return added, entry

    def steps() -> Iterator[Step]:
        for done, line in enumerate(table.lines, 1):
            yield Step(line.number, partial(load, line), line.cells)
            desks.store.job.progress(done, len(table.lines))

    run_import(desks, path, result, steps())
    result.needs_attention |= kind.warnings_matter and bool(result.warnings)
    return result


def _say_what_was_not_read(table: Table, result: ImportResult) -> None:
    if not table.heading.number:
        result.notes.append(_("The file has no heading, so its first line was loaded too."))
    if table.above:
        lines = Spans.of(line.number for line in table.above)
        result.notes.append(_("What is above the heading was passed over (line {lines}).", lines=lines))
    if table.second_heading:
        result.notes.append(
            _("Line {line} is a second heading, and was passed over.", line=table.second_heading.number)
        )
    result.passed_over += [Problem(each.number, _("It is a total.")) for each in table.totals]
    if table.has_comments:
        result.notes.append(_("The comments on the workbook's cells were not read."))
    if table.sheets_left:
        reason = _(
            "Other sheets with such columns were not read: {count}. Save each as a file of its own.",
            count=table.sheets_left,
        )
        result.warnings.append(Problem(table.heading.number, reason))
        result.needs_attention = True


def run_import(desks: Desks, path: Path, result: ImportResult, steps: Iterable[Step]) -> None:
    """The whole file is one operation, so one undo takes it back.

    It is saved in parts, between which the desks work. Importing the file again finishes one that was cut short.
    """
    examples: dict[str, str] = {}
    with desks.store.operation(JournalLine("Imported {file}", file=clean(path.name))) as operation:
        for step in steps:
            if entry := _take(desks, step, result):
                examples = entry.examples | examples
            desks.store.let_others_in()
    result.notes += reversed(examples.values())
    result.made, result.money = made_by(desks, operation.id), money_of(desks, operation.id)


def _take(desks: Desks, step: Step, result: ImportResult) -> Entry | None:
    def at_line(reasons: Iterable[object]) -> list[Problem]:
        return [Problem(step.number, str(reason), result.counts_records) for reason in dict.fromkeys(reasons)]

    try:
        with desks.store.operation(JournalLine("")):
            added, entry = step.load()
    except PassedOver as reason:
        result.passed_over += at_line([reason])
        return None
    except (BadInput, Refused) as error:
        result.rejected.append(Problem(step.number, str(error), result.counts_records, step.cells))
        result.needs_attention = True
        return None
    if len(result.first_rows) < 3:
        result.first_rows.append(entry.values)
    result.added += added
    result.already_there += not added
    result.updated += entry.updated and not added
    result.needs_attention |= entry.needs_review
    result.warnings += at_line(entry.warnings)
    result.unused_cells += at_line(entry.unused)
    result.changes += at_line(entry.changes)
    result.notes += [note for note in entry.notes if note not in result.notes[-_NOTES_COMPARED:]]
    if entry.merged_by:
        result.merged.setdefault(entry.merged_by, []).append(step.number)
    return entry
