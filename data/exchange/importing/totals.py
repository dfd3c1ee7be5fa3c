"""Telling a sheet's sums and notes from its rows."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from statistics import median

from shoka.data.rules.values.text import narrow

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_SUM = r"sub-? ?total|grand total|小 ?計|合 ?計|総 ?計|累 ?計|年度計|[0-9][月年]計"
_COUNT = r":?(?: ?[0-9]+(?: ?\w+)?| ?\([^()]*\))?"
_IN_ANY_COLUMN = re.compile(rf"(?:\w{{0,12}} ?)?(?:{_SUM}){_COUNT}", re.IGNORECASE)
# Further to the right, these may be a note on a charge.
_AT_THE_START = re.compile(
    rf"計|\w+ 計{_COUNT}|[0-9]+月分|\w{{0,4}}繰越|(?:carried|brought) forward"
    rf"|total ?\([^()]*\)|total for .+|{_MONTH}(?: [0-9]+)? total",
    re.IGNORECASE,
)
_IN_THE_LAST_ROW = re.compile(rf"(?:total|sum|計){_COUNT}", re.IGNORECASE)  # a book may be called Sum
_OF_A_SUM = re.compile(
    r"(?:\w+ )?(?:totals?|vat|tax)(?: ?[(,:].*| (?:incl|excl|with|before|after|amount|due|cost|price)\b.*)?"
    r"|.{0,12}(?:[合総小]計|総額|消費税額?)(?:額|金額)? ?(?:\(.*\))?",
    re.IGNORECASE,
)
_OPENS_A_NOTE = re.compile(
    r"[※*†#■●◆【]|\(?注[)0-9: ]|備考|出典|以[上下]|(?:notes?|source|nb|n\.b\.) ?:", re.IGNORECASE
)
_FULL_ROW = 3  # cells
_DATE = re.compile(r"〃|同上|\w{0,2}[0-9]+[-/.年][0-9]+(?:[-/.月][0-9]*日?)?")
_FIGURE = re.compile(r"\d")
_AMOUNT = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,9})?")
_HINT = re.compile(r"計\W*$|合計|\b(?:sub)?totals?\b|\bsum\b", re.IGNORECASE)


def _words(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell and not _FIGURE.search(cell) and not _DATE.fullmatch(cell)]


def is_total(cells: list[str], is_last: bool) -> bool:
    """One cell has the word, and the others only figures, such as a date, a count and an amount."""
    words = _words(cells)
    if len(words) > 1:
        return False
    texts = [text for text in map(narrow, cells) if text and not _DATE.fullmatch(text)]
    if any(map(_IN_ANY_COLUMN.fullmatch, map(narrow, words) if words else texts)):
        return True
    if not texts or not all(map(_FIGURE.search, texts[1:])):
        return False
    return bool(_AT_THE_START.fullmatch(texts[0]) or (is_last and _IN_THE_LAST_ROW.fullmatch(texts[0])))


def likely_totals(rows: Iterable[list[str]], column: int) -> Iterator[int]:
    """The positions of the bare rows whose amount is the sum of those just above, whatever they are called."""
    total = before = Decimal(0)
    above: list[str] = []
    words_above: set[str] = set()  # a total may repeat a currency or a location
    totals_so_far = {total}
    for position, cells in enumerate(rows):
        found = _AMOUNT.search(narrow("".join(cells[column : column + 1])).replace(",", ""))
        amount = Decimal(found[0] if found else 0)
        is_a_sum = bool(amount) and total - amount in totals_so_far
        is_shorter = sum(map(bool, cells)) < sum(map(bool, above))
        is_bare = len(set(_words(cells)) - words_above) <= 1 and (is_shorter or amount == total)
        is_of_several = total - amount != before
        if is_a_sum and ((is_of_several and is_bare) or any(map(_HINT.search, cells))):
            yield position
        elif amount:
            before, total, above = total, total + amount, cells
            totals_so_far.add(total)
            words_above.update(_words(cells))


def unlike_the_rest(rows: list[list[str]]) -> Iterator[int]:
    """The positions of rows that may be a footnote, a section's heading, or a sum that the others do not give."""
    sizes = [sum(map(bool, cells)) for cells in rows]
    usual = median(sizes) if sizes else 0
    for position, (cells, size) in enumerate(zip(rows, sizes, strict=True)):
        first = narrow(next(filter(None, cells), ""))
        if size == 1:
            is_odd = usual >= _FULL_ROW or (usual > 1 and _OPENS_A_NOTE.match(first))
        else:
            is_odd = size < max(usual, _FULL_ROW) and len(_words(cells)) <= 1 and _OF_A_SUM.fullmatch(first)
        if is_odd:
            yield position
