"""Cells that stand for the one above: ditto marks, and cells merged with it."""

import re
from itertools import pairwise

from shoka.data.exchange.importing.spreadsheets import Stored
from shoka.data.exchange.importing.tables import Line
from shoka.data.rules.reading.gap_notes import says_unused

_SIGNS = r"""[゛〃″〟〝”“„"＂々ヽゝゞ↑](?: ?[〃"＂々])?|''|’’|,,"""
_WORDS = (
    r"同[上前じ]?|(?:上|上記|前)[にと]同じ|仝上?|(?:do|id|dto)\.|(?:ditt?o|ibid|idem)\.?|(?:same )?as above"
)
_MARK = re.compile(rf"[-(（ ]*(?:{_SIGNS}|{_WORDS})[-)） ]*|-+ ?do ?-+", re.IGNORECASE)
# These may be ditto marks, or a name or title, or stand for only a part of the cell.
_PERHAPS = re.compile(
    r"〃|^同上|^同[ \u3000]|^(?:do\.|ditto|ibid\.?) ?[&,;]|^(?:,|do|same|d°|//|同(?:左|著者?|書|誌|社))$",
    re.IGNORECASE,
)


def fill_down(lines: list[Line], column: int, is_amount: bool) -> list[Line]:
    """Returns the lines that were filled. A merged amount is that of all its rows together."""
    filled = []
    for above, line in pairwise(each for each in lines if not _is_void(each)):
        is_merged = line.stored.get(column, Stored()).is_merged and not is_amount
        if is_merged or _MARK.fullmatch(line.cell(column)):
            line.cells.extend([""] * (column + 1 - len(line.cells)))
            line.cells[column] = above.cell(column)
            filled.append(line)
    return filled


def under_void(lines: list[Line]) -> set[int]:
    """The numbers of the lines whose dittos may mean "not used" too."""
    return {line.number for above, line in pairwise(lines) if _is_void(above)}


def _is_void(line: Line) -> bool:
    """A register's line for a number that was not used."""
    cells = [cell for cell in line.cells if cell]
    return len(cells) <= 3 and any(map(says_unused, cells))


def has_ditto(cell: str) -> bool:
    """For part of its text, as in 〃 第2巻, or with nothing above it, or not surely one."""
    return bool(_PERHAPS.search(cell) or _MARK.fullmatch(cell))
