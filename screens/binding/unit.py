"""One unit's issues and supplements, as they lie on the shelf."""

from collections.abc import Sequence
from dataclasses import dataclass

from shoka.data.binding.grouping import loose_extras
from shoka.data.binding.unit import Stretch, Unit
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.values.entry import Field
from shoka.data.rules.values.errors import Refused
from shoka.data.rules.values.messages import Message, _
from shoka.data.serials.model import Piece
from shoka.screens.toolkit.form_page import FormPage, Values
from shoka.screens.toolkit.list_page import ListPage
from shoka.screens.toolkit.page import Key
from shoka.screens.toolkit.session import Session


@dataclass(frozen=True)
class _Line:
    label: str
    state: str
    issue: Issue | None = None
    extra: Piece | None = None


def edit_spine(session: Session, unit: Unit) -> None:
    def save(values: Values) -> str:
        session.library.desks.shelf_work.set_spine(unit, values["spine"])
        return _("Changed the spine of {title} {unit}", title=unit.card.record.title, unit=unit.label)

    fields = [Field("spine", Message("Spine text"), hint=Message("Empty it to go back to the usual text."))]
    form = FormPage(session, Message("Spine text"), fields, save, {"spine": unit.spine}, about=unit.label)
    form.line.selected = False  # it is usually corrected, not retyped
    session.open(form)


class UnitPage(ListPage[_Line]):
    title = Message("Binding unit")
    takes_text = False
    may_change_opener = False
    help = (
        Message("The unit's issues, then the holding's loose supplements and indexes."),
        Message("S | Split the unit, so that the second part begins with this issue."),
        Message("K | Split here, and keep that as the holding's unit from now on."),
        Message("H | This issue has gone missing: it becomes a gap, and the unit is held back for a month."),
        Message("X | Add this supplement or index to the unit, or leave it out."),
        Message("R | Give this index its own record, to be bound and shelved by itself."),
    )

    def __init__(self, session: Session, unit: Unit) -> None:
        super().__init__(session)
        self._unit = unit

    def entries(self) -> Sequence[_Line]:
        [unit] = self.desks.work_list.afresh([self._unit])
        self._unit, lines = unit, []
        away = {item.id: item for item in unit.away}
        for stretch in unit.stretches:
            for issue in stretch.issues:
                pieces = [
                    piece for piece in stretch.pieces if piece.issue and piece.issue.places & issue.places
                ]
                notes = [away[piece.item_id].whereabouts for piece in pieces if piece.item_id in away]
                notes += [_("damaged") for piece in pieces if piece.damaged]
                state = _state_of(issue, stretch)
                lines.append(_Line(issue_label(issue), ", ".join(notes) or state, issue))
        for piece in loose_extras(unit.card):
            lines.append(
                _Line(
                    piece.label,
                    _("in this unit") if piece in unit.extras else _("not in this unit"),
                    extra=piece,
                )
            )
        return lines

    def cells(self, entry: _Line) -> Sequence[str]:
        return entry.label, entry.state

    def hint(self) -> str:
        return f"{self._unit.card.record.title}  {self._unit.label}"

    def keys(self) -> list[Key]:
        line = self.current
        if line and line.extra:
            piece = line.extra
            label = _("Leave out") if piece in self._unit.extras else _("Add to the unit")
            return [
                Key("x", label, lambda: self._place(piece)),
                Key("r", _("Own record"), lambda: self._own_record(piece)),
            ]
        return [
            Key("s", _("Split here"), lambda: self._split(keep=False)),
            Key("k", _("Split and keep as the unit"), lambda: self._split(keep=True)),
            Key("h", _("Missing: hold back"), self._hold_back),
        ]

    def _issue(self) -> Issue:
        if self.current is None or self.current.issue is None:
            raise Refused(_("The list is empty."))
        return self.current.issue

    def _split(self, keep: bool) -> None:
        self.desks.shelf_work.split(self._unit, self._issue(), keep)
        self.session.back(
            _("Split {title} {unit}", title=self._unit.card.record.title, unit=self._unit.label)
        )

    def _hold_back(self) -> None:
        issue = self._issue()
        self.desks.shelf_work.hold_back(self._unit, issue)
        self.session.back(
            _("Held back. {issue} is a gap, and is on the list to chase.", issue=issue_label(issue))
        )

    def _place(self, piece: Piece) -> None:
        self.desks.shelf_work.place_extra(self._unit, piece, inside=piece not in self._unit.extras)

    def _own_record(self, piece: Piece) -> None:
        def save(values: Values) -> str:
            self.desks.shelf_work.give_own_record(piece, values["title"])
            return _("{title} has its own record, and is on the work list.", title=values["title"])

        fields, title = (
            [Field("title", Message("Title"), required=True)],
            f"{self._unit.card.record.title}. {piece.label}",
        )
        self.session.open(FormPage(self.session, Message("Own record"), fields, save, {"title": title}))


def _state_of(issue: Issue, stretch: Stretch) -> str:
    if issue.places & stretch.vague:
        return _("incomplete")
    if issue.places & stretch.present:
        return _("here")
    if any(piece.places & issue.places for piece in stretch.pieces):
        return _("in part")
    return _("lacking") if issue.places & stretch.absent else _("never published")
