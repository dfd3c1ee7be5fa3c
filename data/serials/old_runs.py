"""Reading a holding's old runs from a form or a row, and what they imply."""

import re
from dataclasses import replace
from functools import partial
from itertools import pairwise

from shoka.data.rules.reading.gaps import lies_within
from shoka.data.rules.reading.plausibility import in_step
from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.reading.run_statements import add_years, mark_unbound, read_hlv, read_statement
from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import ERA_YEAR, YEAR, Issue
from shoka.data.rules.serials.run_text import write_runs
from shoka.data.rules.serials.runs import HELD
from shoka.data.rules.values.choices import YES_NO
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import Message, _
from shoka.data.rules.values.spans import Spans
from shoka.data.rules.values.text import is_japanese, narrow
from shoka.data.serials.card import Card

OUT_OF_STEP = Message("Its years do not fit those of the title's other holdings. It may be another series.")
_GOES_ON = re.compile(
    r"[-+](?! ?[\w(\[])|以降|以後|継続|現在|最新|present|current|latest|date|onward", re.IGNORECASE
)


def set_aside_unreadable(entry: Entry) -> list[str]:
    """An import never guesses. A run is set aside with its lacks, since it would overstate without them."""
    held, lacks = entry.text("holdings") or entry.text("hlv"), entry.text("lacks")
    try:
        if entry.text("holdings") or (held and lacks):
            read_statement(held, lacks, _has_split_years(entry))
        elif held:
            read_hlv(held)
        elif years := entry.values.pop("hlyr", ""):  # they do not say which volumes are held
            return [years]
    except BadInput:
        return [set_aside(entry)]
    return []


def set_aside(entry: Entry) -> str:
    """Take the run out of the entry, and return its words."""
    held, lacks = entry.text("holdings") or entry.text("hlv"), entry.text("lacks")
    goes_on = _GOES_ON.search(narrow(held)) or entry.text("cont") or entry.text("next_issue")
    if held and not (goes_on or entry.text("status")):
        entry.values["status"] = "cancelled"
        entry.examples["unread"] = _(
            "A run that is kept for review is taken as cancelled, unless it is open."
        )
    held += f" ({entry.text('hlyr')})" if entry.text("hlyr") else ""
    entry.leave("unbound", _("Its run is kept for review."))
    entry.values |= dict.fromkeys(("holdings", "lacks", "unbound", "hlv", "hlyr"), "")
    return f"{held}; {'欠号' if is_japanese(held + lacks) else 'lacks'} {lacks}" if lacks else held


def contradicts(reading: Reading, cards: list[Card]) -> bool:
    """Whether its years and those of the title's other holdings cannot be of one numbering."""
    if len(reading.sequences) != 1 or any(len(card.sequences) != 1 for card in cards):
        return False
    others = ([run for run in card.current.typed_runs if run.kind == HELD] for card in cards)
    ours = [run for run in reading.sequences[0] if run.kind == HELD]
    return any(in_step(runs) and in_step(ours) and not in_step(runs + ours) for runs in others)


def _has_split_years(entry: Entry) -> bool:
    return re.fullmatch("[0-9]{4}/(?:[0-9]{2}){1,2}", narrow(entry.text("next_issue"))) is not None


def read_old_runs(entry: Entry) -> Reading:
    if entry.text("hlv") and not (entry.text("holdings") or entry.text("lacks")):
        reading = entry.read("hlv", read_hlv) or Reading()
    else:
        reading = _read_local(entry)
    if entry.text("hlv") and entry.text("holdings"):
        entry.leave("hlv", _("The row gives its run in another column."))
    if not reading.on_order and (differing := entry.read("hlyr", partial(add_years, reading))):
        entry.leave_for("hlyr", differing)
    entry.read("unbound", lambda text: mark_unbound(reading, text))
    continues = narrow(entry.text("cont")) == "+" or entry.read("cont", YES_NO.read) == "yes"
    reading.continues |= continues
    if entry.text("lacks") and not lies_within(reading):
        entry.warnings.append(_("'{text}' is not all inside the run.", text=entry.text("lacks")))
    for text in reading.assumed:
        held = write_runs(read_hlv(text).sequences)[0]
        entry.warnings.append(_("'{text}' was read as {reading}.", text=text, reading=held))
    return reading


def _read_local(entry: Entry) -> Reading:
    if entry.text("hlv") and not entry.text("holdings") and not entry.lenient:
        raise entry.error("lacks", _("HLV already says what is held, so leave this empty."))
    name = "holdings" if entry.text("holdings") else "hlv"
    read = partial(read_statement, splits_years=_has_split_years(entry))
    reading = entry.read(name, read) or Reading()
    return entry.read("lacks", partial(read, entry.text(name))) or reading


def has_part_volumes(reading: Reading) -> bool:
    return any(
        places.part_volumes(
            Spans(run.reach for runs in reading.sequences for run in runs if run.kind == HELD)
        )
    )


def doubts_of_numbers(card: Card) -> list[str]:
    """Where the numbers run on, or no pattern says, a run does not show where its volumes begin and end."""
    doubts = []
    for stock in (each.stock for each in card.sequences):
        unsure = stock.coverage.vague - places.volumes_touched(stock.vague | stock.own.said_to_lack)
        for (volume, numbers), (later, next_numbers) in pairwise(sorted(stock.coverage.issues.items())):
            if (
                later == volume + 1
                and next_numbers.first == numbers.last + 1
                and not stock.numbering.depth(later)
            ):
                unsure |= Spans.between(volume, later)
        if unsure:
            reason = _(
                "Nothing shows which numbers volume {volumes} had, so it is not counted as whole. "
                "If it is, give it without numbers.",
                volumes=unsure,
            )
            doubts.append(reason)
    return doubts


def implied_status(reading: Reading, next_issue: Issue | None) -> str:
    if reading.on_order:
        return "on-order"
    closed = reading.sequences and not (reading.is_open or reading.continues or next_issue)
    return "cancelled" if closed else "current"


def check_order(entry: Entry, reading: Reading, next_issue: Issue | None) -> None:
    """A closed run that names the next issue's own volume is cut off before that issue."""
    runs = reading.sequences[-1] if reading.sequences else []
    if next_issue is None:
        return
    for index, run in enumerate(runs):
        if run.kind != HELD:
            continue
        is_in_years = run.first_volume == run.first_year
        if is_in_years and next_issue.captions[0] == ERA_YEAR:
            raise entry.error("next_issue", _("The old run is in Western years. Write its year so too."))
        if is_in_years and next_issue.volume < 1000:
            raise entry.error(
                "next_issue", _("It is in volumes, and the old run is in years. Write the run as 1(2024)-.")
            )
        if places.volume_at(run.last or run.first) > next_issue.volume:
            raise entry.error("next_issue", _("It comes before the end of the old run."))
        if next_issue.captions[0] == YEAR and run.first_volume < 1000:
            raise entry.error(
                "next_issue",
                _("It has only a date, and the old run is in volumes. Give its volume and number."),
            )
        if is_in_years and run.last and run.last_year and _covers_two_years(next_issue):
            runs[index] = replace(run, last=max(run.last, places.ceiling(run.last_year)), last_from=None)
        if run.last and run.first < next_issue.places.first <= run.last and len(next_issue.numbers) > 1:
            runs[index] = replace(run, last=None, last_year=None, last_month=None)
            entry.warnings.append(_("The old run is taken to end before the next issue."))


def _covers_two_years(issue: Issue) -> bool:
    """As a biennial's 2022/23 does. Its old run then reaches the second year of its last issue."""
    return issue.captions == (YEAR,) and len(issue.numbers[0].numbers) == 2
