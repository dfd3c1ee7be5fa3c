"""Claiming issues from vendors, and recording their replies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from shoka.data.catalogue.search import EVERYTHING, Scope
from shoka.data.catalogue.vendors import Vendor, Vendors
from shoka.data.outside.mail import NotSent, mail_server
from shoka.data.rules.reading.checkin_line import CheckInLine
from shoka.data.rules.values.choices import Choice, Choices
from shoka.data.rules.values.dates import read_date
from shoka.data.rules.values.entry import Entry, Field
from shoka.data.rules.values.errors import Refused
from shoka.data.rules.values.messages import JournalLine, Message, _
from shoka.data.serials.cards import Cards
from shoka.data.serials.checkin import CheckIn
from shoka.data.serials.offers import Offer
from shoka.data.serials.periods import Periods
from shoka.data.serials.settings import CLAIM_GAP_DAYS, SILENCE_DAYS
from shoka.data.serials.summaries import Summaries
from shoka.data.store.mail_settings import mail_account
from shoka.data.store.settings import NAME, Settings
from shoka.data.store.store import Store
from shoka.data.subscriptions.wanted import ListedIssue, Wanted, listed_issues, summarise_wanted, wanted_of

CLAIM_STATES = Choices(
    Choice("late", Message("late")),
    Choice("claimed", Message("claimed")),
    Choice("again", Message("claim again")),
    Choice("unanswered", Message("no answer")),
    Choice("delayed", Message("delayed")),
    Choice("closed", Message("closed claim")),
)
TO_CLAIM = ("late", "again")
REPLIES = Choices(
    Choice("delayed", Message("delayed")),
    Choice("out-of-print", Message("out of print")),
    Choice("never-published", Message("never published")),
    Choice("given-up", Message("given up")),
    Choice("none", Message("no reply")),
)
REPLY_FIELDS = (
    Field("reply", Message("Reply"), choices=REPLIES, required=True),
    Field("until", Message("Delayed until")),
)
_ORDINALS = {1: Message("second claim"), 2: Message("third claim")}


@dataclass(frozen=True)
class ClaimLetter:
    to: str
    vendor: Vendor | None  # a gift or a direct order is claimed from its publisher
    subject: str
    body: str
    issues: list[Wanted]

    @property
    def address(self) -> str:
        to = _("To {name}", name=self.to) if self.to else _("To the publisher")
        lines = (to, self.vendor.contact, self.vendor.address) if self.vendor else (to,)
        return "\n".join(filter(None, lines))


class Claims:
    def __init__(
        self,
        store: Store,
        settings: Settings,
        vendors: Vendors,
        cards: Cards,
        summaries: Summaries,
        checkin: CheckIn,
        periods: Periods,
    ) -> None:
        self._store = store
        self._settings = settings
        self._vendors = vendors
        self._cards = cards
        self._summaries = summaries
        self._checkin = checkin
        self._periods = periods
        summaries.register("wanted", lambda card: summarise_wanted(card, self._settings.number(SILENCE_DAYS)))

    def wanted(self, scope: Scope = EVERYTHING, with_closed: bool = False) -> list[ListedIssue]:
        """Grouped by vendor, and in filing order within each."""
        today, gap = self._store.today, self._settings.number(CLAIM_GAP_DAYS)
        holdings = self._summaries.of("wanted", scope, by=None if with_closed else today)
        found = (each for holding in holdings for each in listed_issues(*holding, today, gap))
        return sorted(
            (each for each in found if with_closed or each.state != "closed"), key=lambda each: each.source
        )

    def _source(self, wanted: Wanted) -> str:
        vendor_id = wanted.card.holding.vendor_id
        return self._vendors.get(vendor_id).name if vendor_id else wanted.card.record.publisher

    def _afresh(self, chosen: Sequence[ListedIssue]) -> list[Wanted]:
        """Those that have not come meanwhile, by vendor."""
        keys, silence = {each.key for each in chosen}, self._settings.number(SILENCE_DAYS)
        cards = self._cards.each(dict.fromkeys(each.key[0] for each in chosen))
        return sorted(
            (each for card in cards for each in wanted_of(card, silence) if each.key in keys),
            key=self._source,
        )

    def letters(self, chosen: Sequence[ListedIssue]) -> list[ClaimLetter]:
        """One for each vendor."""
        library, letters = self._settings[NAME], []
        for source, group in groupby(self._afresh(chosen), key=self._source):
            issues = list(group)
            opening = _(
                "These issues have not reached us. Please send them, or tell us when they will appear."
            )
            body = "\n\n".join((opening, "\n".join(map(_line, issues)), f"{library}\n{self._store.today}\n"))
            subject = _("Claim for issues not received: {library}", library=library)
            letters.append(
                ClaimLetter(source, self._vendors.find(source) if source else None, subject, body, issues)
            )
        return letters

    def record(self, letters: list[ClaimLetter]) -> None:
        """An issue counts as claimed only once its letter has been printed or sent."""
        issues = [wanted for letter in letters for wanted in letter.issues]
        with self._store.operation(JournalLine("Claimed {count} issues", count=len(issues))):
            for wanted in issues:
                self._save(
                    wanted,
                    times=wanted.claim.times + 1,
                    last_on=self._store.today,
                    reply="",
                    delayed_until=None,
                )

    def _save(self, wanted: Wanted, **values: object) -> None:
        where = dict(zip(("holding_id", "sequence_id", "place", "part"), wanted.key, strict=True))
        row_id = self._store.value(
            "SELECT id FROM claims WHERE holding_id = ? AND sequence_id = ? AND place = ? AND part = ?",
            *wanted.key,
        )
        self._store.save("claims", row_id, **where, **values)

    def email(self, chosen: Sequence[ListedIssue]) -> tuple[int, list[str]]:
        """Returns how many letters went, and why each of the others did not."""
        letters, failures = self.letters(chosen), []
        with mail_server(mail_account(self._settings)) as send:
            for letter in letters:
                try:
                    if not (letter.vendor and letter.vendor.email):
                        raise NotSent(_("no email address"))
                    send(letter.vendor.email, letter.subject, letter.body)
                except NotSent as error:
                    failures.append(f"{letter.to or _('(none)')}: {error}")
                    continue
                with self._store.job.unstoppable():
                    self.record([letter])
        return len(letters) - len(failures), failures

    def reply(self, chosen: Sequence[ListedIssue], values: Mapping[str, object]) -> None:
        entry = Entry(REPLY_FIELDS, values)
        reply, until = entry.choice("reply"), entry.read("until", read_date)
        if reply == "delayed" and until is None:
            raise entry.error("until", _("It must not be empty."))
        with self._store.operation(JournalLine("Recorded a reply for {count} issues", count=len(chosen))):
            for wanted in self._afresh(chosen):
                if reply != "never-published":
                    last_on = wanted.claim.last_on or (self._store.today if wanted.issue is None else None)
                    self._save(
                        wanted,
                        reply="" if reply == "none" else reply,
                        last_on=last_on,
                        delayed_until=until if reply == "delayed" else None,
                    )
                    if reply in ("given-up", "out-of-print") and wanted.issue:
                        self._periods.stop_waiting(self._cards.get(wanted.card.holding.id), wanted.issue)
                elif wanted.issue:
                    self._checkin.receive(
                        wanted.card.holding.id,
                        CheckInLine(never_published=True),
                        Offer.of(wanted.sequence, wanted.issue),
                    )
                else:
                    raise Refused(_("Only a numbered issue can be marked as never published."))


def _line(wanted: Wanted) -> str:
    record, times = wanted.card.record, wanted.claim.times
    notes = (
        f"ISSN {record.any_issn}" if record.any_issn else "",
        wanted.card.location.code,
        str(_ORDINALS[min(times, 2)]) if times else "",
    )
    return f"  {record.title}, {wanted.label} ({', '.join(filter(None, notes))})"
