"""The menu, the command palette and the keys that work everywhere."""

from collections.abc import Callable
from functools import partial

from shoka.data import set_language
from shoka.data.desks import Desks
from shoka.data.exchange.exports import EXPORTS, Export
from shoka.data.exchange.kinds import IMPORT_KINDS
from shoka.data.reports.registry import BY_DESK, REPORTS
from shoka.data.rules.language import Message, _
from shoka.data.store.backup import BACKUP_SETTINGS
from shoka.data.store.mail import MAIL_SETTINGS
from shoka.data.store.settings import LIBRARY_SETTINGS, PAPER
from shoka.data.store.whereabouts import network_warning
from shoka.data.upkeep.privacy import FORGET_DAYS
from shoka.screens import setup_pages
from shoka.screens.acquisitions import commands as acquisitions
from shoka.screens.binding.work_list import WorkListPage
from shoka.screens.catalogue.book import ShelfPage, add_book
from shoka.screens.control.claims import ClaimsPage
from shoka.screens.control.renewals import RenewalsPage
from shoka.screens.control.suggestions import SuggestionsPage
from shoka.screens.import_page import start_import
from shoka.screens.job_page import save_by_job
from shoka.screens.lending import desk_commands
from shoka.screens.lending.alerts import AlertsPage
from shoka.screens.lending.desk import LendingPage
from shoka.screens.lending.holds import HoldsPage
from shoka.screens.lending.notices import NoticesPage
from shoka.screens.list_page import Command, CommandPage
from shoka.screens.page import Key, Page
from shoka.screens.report_page import show_report
from shoka.screens.serials import forms
from shoka.screens.serials.checkin import CheckInPage
from shoka.screens.serials.lookup import LookupPage
from shoka.screens.serials.review import ReviewPage
from shoka.screens.session import Session
from shoka.screens.shelves.scanning import InHousePage
from shoka.screens.shelves.stocktaking import StocktakesPage
from shoka.screens.text_page import toggle_help
from shoka.screens.themes import THEMES
from shoka.screens.today import Counts, TodayPage
from shoka.screens.ulsp_page import show_export
from shoka.screens.upkeep import safekeeping
from shoka.screens.upkeep.journal import JournalPage, undo_latest
from shoka.screens.upkeep.operators import OperatorsPage, SignInPage, change_password

_DESKS: tuple[tuple[str, type[Page], Message], ...] = (
    ("f2", CheckInPage, Message("Receive the day's journals")),
    ("f3", LendingPage, Message("Lend, return and renew")),
    ("f4", WorkListPage, Message("The work list, orders and inspection")),
    ("f5", LookupPage, Message("Look up what is held; edit a title")),
)


class Menu:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._lending_desk: tuple[Desks, LendingPage] | None = None
        session.global_keys = self._global_keys
        session.on_signed_out = self._lock
        session.chores.append(safekeeping.DailyBackup(session).tick)

    def start(self) -> None:
        """Open on the menu, by way of the first steps if the library is new or empty."""
        session = self._session
        if not session.has_library:
            session.open(setup_pages.first_run_page(session, then=self.start))
            return
        session.pages.clear()
        if session.is_locked:
            session.open(SignInPage(session, then=self.start))
            return
        session.open(TodayPage(session, self._main))
        if session.library.desks.records.is_empty():
            session.open(CommandPage(session, Message("First steps"), self._first_steps, closes=True))
            session.say(_("The library is empty. Start with its journal list, or with one serial."))
        if warning := network_warning(session.path):
            session.alert(warning)

    def _lock(self) -> None:
        if not isinstance(self._session.pages[0], SignInPage):
            self._lending_desk = None
            self.start()

    def _sign_out(self) -> None:
        self._session.library.desks.operators.sign_out()
        self._lock()

    def _change_operator(self) -> None:
        if not isinstance(self._session.page, SignInPage):
            self._session.open(SignInPage(self._session))

    def _global_keys(self) -> list[Key]:
        session = self._session
        keys = [Key("f1", _("Help"), partial(toggle_help, session)), Key("ctrl+q", "", self._quit)]
        if not session.has_library or session.is_locked:
            return keys
        keys += [Key(key, str(page.title), partial(self._go_to, page)) for key, page, _about in _DESKS]
        keys += [
            Key("f9", _("Undo"), partial(undo_latest, session)),
            Key("ctrl+o", "", self._change_operator),
            Key("ctrl+z", "", partial(undo_latest, session)),
        ]
        keys.append(Key("ctrl+p", "", self._submenu(Message("Commands"), self._everything)))
        if len(session.pages) > 1:
            keys.append(
                Key("escape", _("Menu") if len(session.pages) == 2 else _("Back"), session.page.escape)
            )
        return [*keys, Key("ctrl+c", "", lambda: session.say(_("Ctrl+Q quits.")))]

    def _go_to(self, page: type[Page]) -> None:
        session = self._session
        if page is not LendingPage:
            session.switch(page(session))
            return
        # The lending desk keeps its scan log and its mode while something is looked up.
        if self._lending_desk is None or self._lending_desk[0] is not session.library.desks:
            self._lending_desk = session.library.desks, LendingPage(session)
        session.switch(self._lending_desk[1])

    def _quit(self) -> None:
        if self._session.page.may_leave():
            self._session.host.leave()

    def _opener(self, page: type[Page]) -> Callable[[], None]:
        return lambda: self._session.open(page(self._session))

    def _submenu(self, title: Message, commands: Callable[[], list[Command]]) -> Callable[[], None]:
        session = self._session
        return lambda: session.open(CommandPage(session, title, commands, closes=commands != self._reports))

    def _today(self, counts: Counts) -> list[Command]:
        """Each with its count in place of its description, once that is known."""
        session = self._session
        work = (
            ("claims", _("Claims"), self._opener(ClaimsPage), _("Issues that have not come, by vendor")),
            ("holds", _("Holds"), self._opener(HoldsPage), ""),
            ("notices", _("Notices"), self._opener(NoticesPage), ""),
            ("late", _("Late orders"), partial(show_report, session, REPORTS["late-orders"]), ""),
            ("ulsp", _("Union list export"), partial(show_export, session), _("Holdings in ULSP notation")),
            ("backup", _("Backup"), partial(safekeeping.back_up, session), ""),
        )
        return [
            *(
                Command(str(page.title), partial(self._go_to, page), key.upper(), counts.get(key, str(about)))
                for key, page, about in _DESKS
            ),
            *(Command(label, run, "", counts.get(name, about)) for name, label, run, about in work),
        ]

    def _main(self, counts: Counts) -> list[Command]:
        session = self._session
        return [
            *self._today(counts),
            Command(
                _("Suggested patterns"), self._opener(SuggestionsPage), "", _("Learnt from the receipts")
            ),
            Command(
                _("Yearly renewal"), self._opener(RenewalsPage), "", _("Selection, quotation and contract")
            ),
            Command(
                _("New serial"),
                partial(forms.add_serial, session),
                "",
                _("A title, its holding and its pattern"),
            ),
            Command(
                _("Catalogue"),
                self._submenu(Message("Catalogue"), self._catalogue),
                "",
                _("New books and reports, the shelf, review"),
            ),
            Command(
                _("Acquisitions"),
                self._submenu(Message("Acquisitions"), partial(acquisitions.commands, session)),
                "",
                _("Requests, orders, copy jobs, funds"),
            ),
            Command(
                _("Shelves"),
                self._submenu(Message("Shelves"), self._shelves),
                "",
                _("Stocktaking, in-house use, alerts"),
            ),
            Command(
                _("Lending office"),
                self._submenu(Message("Lending office"), self._lending),
                "",
                _("Borrowers, holds, notices, rules"),
            ),
            Command(
                _("Import"),
                self._submenu(Message("Import"), self._imports),
                "",
                _("Load a file, after a preview"),
            ),
            Command(
                _("Export"),
                self._submenu(Message("Export"), self._exports),
                "",
                _("MARC, KBART, or everything"),
            ),
            Command(
                _("Reports"),
                self._submenu(Message("Reports"), self._reports),
                "",
                _("On the screen or as files"),
            ),
            Command(_("Journal"), self._opener(JournalPage), "", _("Who did what; undo earlier work")),
            Command(
                _("Set-up"),
                self._submenu(Message("Set-up"), self._setup),
                "",
                _("Locations, vendors, settings, language"),
            ),
            Command(
                _("Upkeep"),
                self._submenu(Message("Upkeep"), self._upkeep),
                "",
                _("Operators, backups, checking, privacy"),
            ),
            Command(_("Change operator"), self._change_operator, "Ctrl+O"),
            *[Command(_("Sign out"), self._sign_out)] * session.library.desks.operators.needs_sign_in,
            Command(_("Quit"), self._quit, "Ctrl+Q"),
        ]

    def _first_steps(self) -> list[Command]:
        session = self._session
        importing = partial(start_import, session, IMPORT_KINDS["serials"])
        return [
            Command(_("Import a journal list"), importing, "", _("A table with a title column is enough")),
            Command(
                _("Add a serial"),
                partial(forms.add_serial, session),
                "",
                _("A title, its holding and its pattern"),
            ),
        ]

    def _catalogue(self) -> list[Command]:
        return [
            Command(_("New book"), partial(add_book, self._session), "", _("A title and its first copy")),
            Command(
                _("New report"),
                partial(add_book, self._session, "report"),
                "",
                _("A technical report, by its number"),
            ),
            Command(_("Browse the shelf"), self._opener(ShelfPage)),
            Command(
                _("Review statements"),
                self._opener(ReviewPage),
                "",
                _("Imported holdings that could not be read"),
            ),
        ]

    def _shelves(self) -> list[Command]:
        return [
            Command(str(page.title), self._opener(page)) for page in (StocktakesPage, InHousePage, AlertsPage)
        ]

    def _exports(self) -> list[Command]:
        return [
            Command(_("Export: {name}", name=each.title), partial(self._export, each), "", name)
            for name, each in EXPORTS.items()
        ]

    def _export(self, export: Export) -> None:
        name = f"shoka-{self._session.clock().date()}{export.suffix}"
        save_by_job(
            self._session, export.title, name, lambda library, path: export.write(library.desks, path)
        )

    def _upkeep(self) -> list[Command]:
        session = self._session
        settings = partial(setup_pages.edit_settings, session)
        commands = [
            Command(_("Operators"), self._opener(OperatorsPage), "", _("Sign-in and roles")),
            Command(_("Backup"), partial(safekeeping.back_up, session), "", _("A checked copy, now")),
            Command(
                _("Daily backups"),
                partial(settings, Message("Daily backups"), BACKUP_SETTINGS),
                "",
                _("How many are kept, and where"),
            ),
            Command(_("Restore a backup"), partial(safekeeping.restore, session, self.start)),
            Command(
                _("Check the library"),
                partial(safekeeping.check, session),
                "",
                _("The file, the index and the records"),
            ),
            Command(_("Check and repair"), partial(safekeeping.check, session, repair=True)),
            Command(
                _("Privacy"),
                partial(settings, Message("Privacy"), [FORGET_DAYS]),
                "",
                _("When a finished loan loses its borrower"),
            ),
        ]
        if session.library.desks.operators.needs_sign_in:
            commands.append(Command(_("Change my password"), partial(change_password, session)))
        return commands

    def _lending(self) -> list[Command]:
        return desk_commands.general(self._session)

    def _imports(self) -> list[Command]:
        return [
            Command(
                _("Import: {name}", name=kind.title),
                partial(start_import, self._session, kind),
                "",
                kind.name,
            )
            for kind in IMPORT_KINDS.values()
        ]

    def _reports(self) -> list[Command]:
        return [
            Command(
                _("Report: {name}", name=report.title),
                partial(show_report, self._session, report),
                str(desk),
                ", ".join((report.name, *(str(field.label) for field in report.filters))),
            )
            for desk, reports in BY_DESK
            for report in reports
        ]

    def _setup(self) -> list[Command]:
        return [
            Command(_("Locations"), self._opener(setup_pages.LocationsPage)),
            Command(_("Vendors"), self._opener(setup_pages.VendorsPage)),
            Command(
                _("Settings"),
                partial(
                    setup_pages.edit_settings, self._session, Message("Settings"), (*LIBRARY_SETTINGS, PAPER)
                ),
                "",
                _("Name, member id, currency, paper"),
            ),
            Command(
                _("Email"),
                partial(setup_pages.edit_settings, self._session, Message("Email"), MAIL_SETTINGS),
                "",
                _("The mail server for notices"),
            ),
            Command("Language: English", partial(self._set_language, "en"), "", "英語"),
            Command("言語: 日本語", partial(self._set_language, "ja"), "", "Language: Japanese"),
            *(
                Command(_("Theme: {name}", name=each.label), partial(self._set_theme, each.value))
                for each in THEMES
            ),
        ]

    def _everything(self) -> list[Command]:
        commands = [
            *self._main({}),
            *self._shelves(),
            *self._catalogue(),
            *acquisitions.commands(self._session),
            *self._exports(),
            *self._lending(),
            *self._imports(),
            *self._reports(),
            *self._setup(),
            *self._upkeep(),
        ]
        return list({command.label: command for command in commands}.values())

    def _set_language(self, code: str) -> None:
        set_language(code)
        self._session.preferences.language = code
        self._session.preferences.save()

    def _set_theme(self, name: str) -> None:
        self._session.preferences.theme = name
        self._session.preferences.save()
