"""Forms for a serial's record, holdings and numbering."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from rich.text import Text

from shoka.data import ShokaError
from shoka.data.catalogue.fields import LOCATION
from shoka.data.catalogue.locations import DEFAULT_CODE
from shoka.data.catalogue.record_fields import SERIAL_RECORD_FIELDS
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.values.entry import Entry, Field
from shoka.data.rules.values.messages import Message, _, language
from shoka.data.serials.card import Card
from shoka.data.serials.fields import (
    BINDING_FIELDS,
    HOLDING_FIELDS,
    NEXT_ISSUE,
    NUMBERING_FIELDS,
    PATTERN_FIELDS,
)
from shoka.data.serials.plans import read_plan
from shoka.screens.toolkit.form_page import FormPage, Values
from shoka.screens.toolkit.session import Session
from shoka.screens.toolkit.widgets.layout import padded, paragraph, table

_PREVIEW_ROWS = 4
_PLAN_FIELDS = (NEXT_ISSUE, *PATTERN_FIELDS)


def _new_serial_fields() -> list[Field]:
    """What check-in needs comes first, so that the form can be saved early."""
    every = {field.name: field for field in (*SERIAL_RECORD_FIELDS, *HOLDING_FIELDS, *PATTERN_FIELDS)}
    first = (
        "title",
        *(["reading"] if language() == "ja" else []),
        "issn",
        LOCATION.name,
        "frequency",
        "next_issue",
        "holdings",
        "lacks",
    )
    return [
        every[name] for name in dict.fromkeys((*first, *(field.name for field in PATTERN_FIELDS), *every))
    ]


def _first_issues(today: date, values: Values) -> list[Issue]:
    return read_plan(
        Entry(_PLAN_FIELDS, {field.name: values[field.name] for field in _PLAN_FIELDS}), today=today
    ).preview()


def _next_issues(foresee: Callable[[Values], list[Issue]], values: Values, width: int) -> list[Text]:
    """The next twelve issues, by the code that check-in will use."""
    try:
        labels = [issue_label(issue) for issue in foresee(values)]
    except ShokaError as error:
        return padded(paragraph(str(error), width, "alert"), _PREVIEW_ROWS)
    if not labels:
        lines = paragraph(_("Give the frequency and the next issue to see the next twelve."), width, "quiet")
    else:
        labels += [""] * (3 * _PREVIEW_ROWS - len(labels))
        rows: Sequence[Sequence[str]] = [labels[row::_PREVIEW_ROWS] for row in range(_PREVIEW_ROWS)]
        lines = [Text(line) for line in table((), rows, width)]
    return padded(lines, _PREVIEW_ROWS)


def _usual_location(session: Session) -> str:
    locations = session.library.desks.locations
    return DEFAULT_CODE if locations.find(DEFAULT_CODE) or not locations.all() else locations.all()[0].code


def add_serial(session: Session) -> None:
    def save(values: Values) -> str:
        card, remarks = session.library.desks.holdings.add_serial(values)
        return " ".join((_("Added {title}. F2 checks its issues in.", title=card.record.title), *remarks))

    values = {"location": _usual_location(session), "method": "purchase"}
    session.open(
        FormPage(
            session,
            Message("New serial"),
            _new_serial_fields(),
            save,
            values,
            preview=partial(_next_issues, partial(_first_issues, session.library.desks.store.today)),
        )
    )


def edit_instructions(session: Session, card: Card) -> None:
    edit_holding(session, card, BINDING_FIELDS)


def edit_holding(session: Session, card: Card, fields: Sequence[Field] = HOLDING_FIELDS) -> None:
    holdings = session.library.desks.holdings
    shown: Values = {}

    def read() -> Values:
        shown.update(holdings.values(session.library.desks.cards.get(card.holding.id)))
        return shown

    def save(values: Values) -> str:
        changed = {name: value for name, value in values.items() if value != shown[name]}
        return " ".join(
            (_("Saved {title}", title=card.record.title), *holdings.edit(card.holding.id, changed))
        )

    session.open(FormPage(session, Message("Holding"), fields, save, read, about=card.record.title))


def add_holding(session: Session, card: Card) -> None:
    def save(values: Values) -> str:
        remarks = session.library.desks.holdings.add_to_record(card.record, values)
        return " ".join((_("Added a holding of {title}", title=card.record.title), *remarks))

    values = {"method": "purchase", "next_issue": issue_label(card.expected) if card.expected else ""}
    session.open(
        FormPage(session, Message("New holding"), HOLDING_FIELDS, save, values, about=card.record.title)
    )


def edit_numbering(session: Session, card: Card) -> None:
    sequences = session.library.desks.sequences

    def save(values: Values) -> str:
        sequences.save(card.holding.id, values)
        return _("Changed the numbering of {title}", title=card.record.title)

    def values() -> Values:
        return sequences.values(session.library.desks.cards.get(card.holding.id))

    title, preview = Message("Pattern"), partial(_next_issues, partial(sequences.preview, card.holding.id))
    session.open(
        FormPage(session, title, NUMBERING_FIELDS, save, values, about=card.record.title, preview=preview)
    )
