"""What a clerk asks for on the check-in line: an issue, and words such as "damaged" or "all"."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from shoka.data.rules.reading.cover_readings import read_cover, split_double
from shoka.data.rules.reading.cover_remarks import sort_figures
from shoka.data.rules.reading.figures import NUMERIC, words_of
from shoka.data.rules.reading.themes import FLAGS
from shoka.data.rules.reading.vocabulary import Kind
from shoka.data.rules.reading.words import NotUnderstood, Word
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.text import clean, narrow

_BARCODE = re.compile(r"(?:(?<![a-z])(?:barcode|bc) |バーコード ?|\*)(\S+)", re.IGNORECASE)
_AMOUNT = "[0-9](?:[0-9.,]{0,18}[0-9])?"
_SIGN_FIRST = rf"(?:US)?[¥$€£\\] ?{_AMOUNT}"
_SIGN_LAST = rf"{_AMOUNT}(?:円| ?€(?! ?[0-9])| ?(?:EUR|USD|GBP|CHF)\b)"
_PRICE = re.compile(rf"(?:price |価格 ?)(\S{{0,4}}[0-9]\S*)|({_SIGN_FIRST}|{_SIGN_LAST})", re.IGNORECASE)
_LONGEST = 1000
_NOT_SUPPLEMENTS = ("extra", "号外")


@dataclass(frozen=True)
class CheckInLine:
    text: str = ""  # the issue, or the name of a supplement; empty for the expected one
    kind: str = "issue"
    damaged: bool = False
    every_holding: bool = False
    never_published: bool = False
    ends_volume: bool = False
    barcode: str = ""
    price: str = ""
    note: str = ""
    may_be_regular: bool = False  # its kind comes from a word that regular issues carry too

    def about(self, spelling: str) -> "CheckInLine":
        """The same request, for one of the readings that a doubt has offered."""
        piece = read_checkin_line(spelling)
        return replace(self, text=piece.text, kind=piece.kind, may_be_regular=False)


def read_checkin_line(line: str) -> CheckInLine:
    """A line that begins with + names a piece outside the numbering, word for word."""
    text = narrow(line)
    barcode, text = _BARCODE.search(text), _BARCODE.sub(" ", text)
    prices = [each for each in _PRICE.finditer(text) if each[1] or not _is_in_a_theme(text, each)]
    for each in reversed(prices):
        text = f"{text[: each.start()]} {text[each.end() :]}"
    price = prices[0] if prices else None
    request = CheckInLine(
        barcode=barcode[1] if barcode else "", price=(price[1] or price[2]) if price else ""
    )
    if text.startswith("+") and clean(text[1:]):
        return replace(request, text=clean(text[1:]), kind="other")
    flags = _flags(text)
    for flag in reversed(flags):
        text = f"{text[: flag.start]} {text[flag.end :]}"
    text, said = clean(re.sub(r"\( *\)|\[ *\]" if flags else "$^", "", text)), {flag.kind for flag in flags}
    kind, may_be_regular = kind_of_piece(text)
    return replace(
        request,
        text=text.strip(" ,;") if flags else text,
        kind=kind,
        damaged=Kind.DAMAGED in said,
        every_holding=Kind.ALL in said,
        never_published=Kind.NEVER in said,
        ends_volume=Kind.LAST in said,
        may_be_regular=may_be_regular,
    )


def _is_in_a_theme(text: str, amount: re.Match[str]) -> bool:
    """The $100 laptop, 100円ショップ."""
    before, after = (
        words_of(text[: amount.start()][-_LONGEST:])[-1:],
        words_of(text[amount.end() :][:_LONGEST])[:1],
    )
    if not after or after[0].kind is not Kind.TEXT or after[0].text.startswith("税") or "." in amount[0]:
        return False
    return bool(before and before[0].kind is not Kind.NUMERAL) if after[0].is_latin else after[0].start == 0


def _flags(text: str) -> list[Word]:
    words = words_of(text[:_LONGEST])
    for before, word in pairwise(words):
        if word.kind in FLAGS and word.kind is not Kind.DAMAGED and before.kind is Kind.TEXT:
            reason = _(
                "'{word}' may be one of the cover's own words. Put a comma before it, or leave it out.",
                word=text[word.start : word.end],
            )
            raise BadInput(reason)
    return [word for word in words if word.kind in FLAGS]


def kind_of_piece(text: str) -> tuple[str, bool]:
    """Also whether the piece may be an issue of the numbering all the same."""
    try:
        found = sort_figures(text[:_LONGEST])
    except NotUnderstood:
        return "issue", False
    extras = [remark.text.lower() for remark in found.remarks if remark.kind is Kind.EXTRA]
    if found.says(Kind.SUPPLEMENT):
        return "supplement", found.has_own_words
    if found.says(Kind.INDEX):
        return "index", found.has_own_words
    if extras:
        return "other" if extras[0].startswith(_NOT_SUPPLEMENTS) else "supplement", True
    is_unnumbered = found.says(Kind.THEME) and not any(each.code in NUMERIC for each in found.figures)
    if found.says(Kind.SPECIAL) or (is_unnumbered and not found.printed):
        return "other", True
    return "issue", False


def strays_in(line: str) -> tuple[str, ...] | None:
    """The unknown words of a line that can be taken as a piece in hand. None if it can only be a title."""
    if narrow(line).startswith("+"):
        return () if len(narrow(line)) > 1 else None
    try:
        request = read_checkin_line(line)
    except BadInput:
        return () if re.search(r"\d", line) else None
    with suppress(BadInput):
        return read_cover(split_double(request.text)[0])[0].strays
    with suppress(NotUnderstood):
        found = sort_figures(request.text[:_LONGEST])
        is_unnumbered = not found.has_theme and all(each.code not in f"t{NUMERIC}" for each in found.figures)
        if is_unnumbered and (request.kind != "issue" or not request.text):
            return ()
    return None
