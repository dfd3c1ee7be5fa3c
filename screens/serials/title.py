"""One title in full: its record, each holding's statement, and the grid."""

from collections.abc import Mapping, Sequence

from rich.text import Text

from shoka.data.catalogue.items import GONE
from shoka.data.catalogue.record import Record
from shoka.data.catalogue.record_fields import LANGUAGE_CODES, SERIAL_RECORD_FIELDS
from shoka.data.catalogue.search import EVERYTHING, Scope
from shoka.data.rules.serials.grid import State
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.values.choices import ORIGINS
from shoka.data.rules.values.entry import Field
from shoka.data.rules.values.messages import Message, _, ngettext
from shoka.data.rules.values.text import split_list
from shoka.data.serials.answers import answer, verdict
from shoka.data.serials.card import Card
from shoka.data.serials.dated_answers import Answer
from shoka.data.serials.fields import BINDING_FIELDS, SUBSCRIPTION_FIELDS
from shoka.screens.serials.card_summary import family_lines, terms_of
from shoka.screens.serials.checkin import CheckInPage
from shoka.screens.serials.issue_grid import IssueGrid
from shoka.screens.serials.receipts import ReceiptsPage
from shoka.screens.serials.title_commands import title_commands
from shoka.screens.toolkit.list_page import Command, open_commands
from shoka.screens.toolkit.page import Key, Page
from shoka.screens.toolkit.session import Session
from shoka.screens.toolkit.text_page import TextPage
from shoka.screens.toolkit.widgets.layout import LABEL_WIDTH, fact, fit, labelled, paragraph, rule, spread


def holding_lines(card: Card, question: str, width: int, most: int) -> list[Text]:
    lines = [spread(card.location.name, terms_of(card), width, ("strong", ""))]
    if question:
        said = answer(card, question)
        lines += fact(
            _("Answer"), verdict(said), width, "strong" if said.state == State.HELD else "alert", most
        )
    lines += fact(_("Held"), card.dated or _("nothing yet"), width, most=most)
    lines += fact(_("Lacks"), card.dated_lacks, width, most=most)
    lines += fact(_("Unbound"), card.unbound, width, most=most)
    lines += fact(
        _("Recorded"), " | ".join(text for text, _unsettled in card.statement_notes), width, most=most
    )
    away = [item for item in card.every_item if item.state not in ("shelf", "bound")]
    lines += fact(
        _("Away"),
        "; ".join(f"{item.label} {item.whereabouts}" for item in away if item.state not in GONE),
        width,
        "alert",
        most,
    )
    latest = issue_label(card.latest) if card.latest else ""
    coming = issue_label(card.expected) if card.expected else ""
    if latest and coming and len(latest + coming) < width // 2 + LABEL_WIDTH:
        return [
            *lines,
            Text.assemble(*fact(_("Latest"), latest, width), (f"   {_('Next')}  ", "quiet"), coming),
        ]
    return lines + fact(_("Latest"), latest, width) + fact(_("Next"), coming, width)


def _languages(record: Record) -> str:
    return ", ".join(LANGUAGE_CODES.label(code) for code in split_list(record.languages))


def _imprint(record: Record) -> str:
    parts = (
        record.reading,
        record.publisher,
        record.place,
        ORIGINS.label(record.origin),
        _languages(record),
        record.subjects,
    )
    return " | ".join(part for part in parts if part)


class TitlePage(Page):
    title = Message("Holdings")
    help: Sequence[Message] = (
        Message("What the library holds of one title. Type an issue, a volume or a year to ask about it."),
        Message("Arrows, PgUp, PgDn | Move through the grid."),
        Message("F6 | The title's next holding."),
        Message("F7 | Everything in words: the whole record and the full statements."),
        Message("F8 | Check in, correct receipts, or edit the holding, the record and the pattern."),
    )

    def __init__(
        self, session: Session, record_id: int, question: str = "", scope: Scope = EVERYTHING
    ) -> None:
        super().__init__(session)
        self._record_id = record_id
        self._question = question
        self._scope = scope
        self._index = 0

    def reload(self) -> None:
        self._record = self.desks.records.get(self._record_id)
        cards = self.desks.cards
        self._cards = cards.of_record(self._record_id, self._scope) or cards.of_record(self._record_id)
        self._show(self._index)

    def _show(self, index: int) -> None:
        self._index = index % len(self._cards)
        self._grid = IssueGrid(self._cards[self._index])
        said: Answer | None = answer(self._grid.card, self._question) if self._question else None
        if said and said.sequence and said.places:
            self._grid.point_at(said.sequence, said.places.first)

    def prompt(self) -> str:
        return _("Do we have")

    def hint(self) -> str:
        cell = self._grid.cell
        if self._grid.moved and cell:
            return verdict(
                Answer(cell.state, issue_label(cell.issue), self._grid.sequence, cell.issue.places)
            )
        return _("An issue, a volume or a year")

    def submit(self) -> None:
        if self.line.text:
            answer(self._grid.card, self.line.text)
        self._question = self.line.take()
        self.session.say("")
        self._show(self._index)

    def move(self, key: str) -> bool:
        return self._grid.move(key)

    def holding_keys(self) -> list[Key]:
        if len(self._cards) < 2:
            return []
        return [Key("f6", _("Next holding"), lambda: self._show(self._index + 1))]

    def keys(self) -> list[Key]:
        details = Key(
            "f7", _("Full record"), lambda: self.session.open(_DetailsPage(self.session, self._record_id))
        )
        return [*self.holding_keys(), details, Key("f8", _("More"), self._more)]

    def _more(self) -> None:
        session, card = self.session, self._grid.card
        commands = [
            *title_commands(session, card),
            Command(_("Check in"), lambda: session.open(CheckInPage(session, card.holding.id))),
            Command(
                _("Receipts"),
                lambda: session.open(ReceiptsPage(session, card)),
                "",
                _("Correct or take back"),
            ),
        ]
        open_commands(session, Message("More"), commands)

    def draw(self, width: int, height: int) -> list[Text]:
        record, card = self._record, self._grid.card
        lines = [
            spread(record.title, f"{record.any_issn}  {record.ncid}".strip(), width, ("strong", "")),
            Text(fit(_imprint(record), width), "quiet"),
            *family_lines(self.desks, record, width),
            rule(width),
            *holding_lines(card, self._question, width, most=2),
        ]
        others = [each for each in self._cards if each is not card]
        foot = [_other_holding(each, self._question, width) for each in others[: max(2, height // 6)]]
        if len(others) > len(foot):
            foot[-1] = Text(
                ngettext(
                    "{count} more holding: F6", "{count} more holdings: F6", count=len(others) - len(foot) + 1
                ),
                "quiet",
            )
        foot = [rule(width), *foot] if foot else []
        return [*lines, *self._grid.draw(width, height - len(lines) - len(foot)), *foot]


def _other_holding(card: Card, question: str, width: int) -> Text:
    said = f"{verdict(answer(card, question))}   " if question else ""
    return fact(card.location.code, said + (card.dated or _("nothing yet")), width)[0]


def _facts(fields: Sequence[Field], values: Mapping[str, str]) -> list[tuple[str, str]]:
    return [(str(field.label), field.shown(values[field.name])) for field in fields if values[field.name]]


class _DetailsPage(TextPage):
    title = Message("Full record")
    help = (Message("Every field of the record and of its holdings."),)

    def __init__(self, session: Session, record_id: int) -> None:
        super().__init__(session)
        self._record_id = record_id

    def reload(self) -> None:
        record = self.desks.records.get(self._record_id)
        self._sections = [_facts(SERIAL_RECORD_FIELDS, {**record.values(), "languages": _languages(record)})]
        for card in self.desks.cards.of_record(self._record_id):
            patterns = [
                stretch.pattern.text
                for each in card.sequences
                for kind in each.stretches.values()
                for stretch in kind
            ]
            worked_out = [
                (_("Held"), card.dated),
                (_("Lacks"), card.dated_lacks),
                (_("Unbound"), card.unbound),
                *((_("Recorded"), text) for text, _unsettled in card.statement_notes),
                *((_("MARC pattern"), text) for text in patterns),
            ]
            stated = _facts((*SUBSCRIPTION_FIELDS, *BINDING_FIELDS), self.desks.holdings.values(card))
            self._sections.append(stated + [(label, text) for label, text in worked_out if text])

    def lines(self, width: int) -> list[Text]:
        lines: list[Text] = []
        for section in self._sections:
            lines += [
                line for label, text in section for line in labelled(label, text, width, 20)
            ] + paragraph("", width)
        return lines[:-1]
