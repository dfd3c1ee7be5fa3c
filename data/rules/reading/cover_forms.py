"""The grammar of a cover: every way in which its figures can be given their roles."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

# A form is a run of the codes in figures.py, with its roles named. Its cost says how unusual it is.
# From GUESS on, a reading is taken unasked only for an issue that is expected or lacking.
GUESS = 2
_PIECES = {
    "LIST": "[ny](?:[-/,][ny])*",
    "YEAR": "[yYZ]",
    "DIGITS": "[nG]",  # 号 may follow a date as well: 4/16号
    "DAYS": "[nG](?:[-/,][nG])?",
}
_FORMS = (
    # Numbers with captions.
    (0, "<volume>(V(?:[-/][nyV])?|(?:[nyB][-/])?B)"),
    (0, "<volume>((?:n[-/])?A|A[-/]n)"),
    (1, "<unused>(A)"),  # Año 12, vol. 3
    (1, "<volume>(Z)"),
    (0, "<numbers>(N(?:[-/,][nyN])*|(?:[nyG][-/,])*G)"),
    (1, "<numbers>(N)fn"),
    (0, "<whole>(W(?:[-/,][nyGW])?)"),
    (1, r"=<whole>([nyNG](?:[-/][nyG])?)|\(<whole>([nyNG](?:[-/][nyG])?)\)"),
    (2, "<whole>([NG])"),
    (0, "<part>([PU])(?:[f/]<parts>(n))?"),
    (1, "<ranks>(P(?:[-/,][nP])+)"),
    (0, "<unused>(g)"),
    (2, "<unused>(R)"),
    # Numbers without.
    (0, "<numbers>(LIST)"),
    (
        0,
        r"<volume>([nyVBA](?:/[ny])?)(?:\(<numbers>([nyN](?:[-/,][ny])*|(?:n[-/,])*G)\)|:<numbers>(LIST))",
    ),
    (0, r"<volume>([yVBA](?:/[ny])?|n/[ny])\.<numbers>(LIST)"),
    (1, r"<volume>(n)\.<numbers>(LIST)"),  # 26.4 may be April 2026
    (0, "<volume>(n)<numbers>(LIST)"),
    (0, "<volume>(n)[,:.]?<numbers>(N(?:[-/,][nN])*)"),
    (0, "<falling>(n)-<numbers>(DIGITS)"),
    (1, "<falling>(N)/<numbers>(n)"),  # Heft XX/4
    (1, "<volume>([nVBA])[-/,]<numbers>(DIGITS(?:[-/]DIGITS)?|N)"),
    (1, "<volume>(n)[/.]<numbers>(n)[/.]<year>(y)|<volume>(n)<numbers>(G)"),
    (1, r"<volume>(n)(?:\(<year>(y)\)|[/.]<year>(y))[,:]?<numbers>(n(?:[-/]n)?|N)"),
    (2, "<numbers>(DIGITS(?:[-/]n)?)[-/.]<year>([yY])"),
    (2, "<year>(y)[-/.]<rank>(n)|<rank>(n)[-/.]<year>(y)"),  # 2026/2 (no.214)
    (2, "<year>(YEAR)[/]<numbers>(DIGITS(?:[-/]DIGITS)?)"),
    (3, "<year>(YEAR)[-.]<numbers>(DIGITS(?:[-/]DIGITS)?)"),
    (2, "<numbers>([nN])[-/.]<short_year>(n)"),
    (3, "<short_year>(n)[-/.]<numbers>(DIGITS)"),
    (3, "<pages>([ny]-[ny])"),
    # Dates in words.
    (0, "<year>(YEAR)"),
    (0, "<year>(YEAR/[nyYZG])"),
    (1, "<year>(YEAR-[nyYZG])"),
    (2, "<year>([NG])"),
    (0, "<month>([MS]|(?:n[-/,])*T)"),
    (0, "<day>(n(?:[-/,]n)?)-?<month>(M)|<month>(M):?<day>(n(?:[-/,]n)?)|<day>((?:n[-/,])?D)"),
    (2, "<day>(n)-n<month>(M)|<month>(M)<day>(n)-n|<month>(T)<day>(DAYS)"),
    (2, "<month>([MS])[-/,]?<short_year>(n(?:/n)?)"),
    (1, "<day>(n)-?<month>(M)-?<short_year>(n)"),
    (0, "<period>([QK](?:[-/]n)?)"),
    (1, "<stand_in>([QK])"),
    # Dates in figures.
    (0, "<year>(YEAR)[-.:]<month>(DIGITS)|<year>(YEAR)(?:[-.]<month>(n/DIGITS)|[./]<month>(n[-,]DIGITS))"),
    (1, "<year>(y)<month>(n)"),
    (2, "<month>(n)<year>(y)"),
    (1, "<year>(YEAR)/<month>(DIGITS)|<month>(n(?:[-/]n)?)[-/.]<year>([yY])"),
    (0, r"<year>(YEAR)(?:-<month>(n)-|/<month>(n)/|\.<month>(n)\.)<day>(DAYS)"),
    (0, r"<day>(n(?:[-/]n)?)\.<month>(n)\.<year>(y)|<day>(n)(?:/<month>(n)/|-<month>(n)-)<year>(y)"),
    (0, "<month>(n)(?:/<day>(n)/|-<day>(n)-)<year>(y)"),
    (1, "<month>(n)[/.]<day>(DAYS)|<month>(n)/<day>(n)[-/,]<month>(n)/<day>(DIGITS)"),
    (2, "<day>(n)[/.]<month>(n)|<month>(n)-<day>(DIGITS)|<month>(n(?:[-/]n)?)[-/.]<short_year>(n)"),
    (2, "<short_year>(n)[/.]<month>(n)[/.]<day>(DIGITS)|<day>(n)[/.]<month>(n)[/.]<short_year>(n)"),
    (2, "<month>(n)/<day>(n)/<short_year>(n)"),
    (3, "<short_year>(n)[/.]<month>(DIGITS)"),
    # A number that is part of a theme: 100 years, Tokyo 2020.
    (0, "t"),
    (2, "<unused>([nyY])t|t<unused>(y)"),
)
_ODD_SEPARATOR = 4
_MOST_WAYS = 200
_ONCE = ("volume", "numbers", "whole", "part", "pages")
_COUNTS_AS = {"falling": "volume", "ranks": "numbers", "stand_in": "numbers"}


class Role(NamedTuple):
    name: str
    start: int  # among the figures
    end: int


class Labelling(NamedTuple):
    cost: int = 0
    roles: tuple[Role, ...] = ()


@cache
def _compiled() -> list[tuple[int, re.Pattern[str], list[str]]]:
    forms = []
    for cost, form in _FORMS:
        for name, piece in _PIECES.items():
            form = form.replace(name, piece)
        for way in _alternatives(form):
            forms.append((cost, re.compile(re.sub("<[a-z_]+>", "", way)), re.findall("<([a-z_]+)>", way)))
    return forms


def _alternatives(form: str) -> list[str]:
    """Divided at its outermost bars, so that one does not hide another that fits the same figures."""
    ways, depth = [""], 0
    for piece in re.findall(r"\\.|\[[^]]*\]|.", form):
        depth += (piece == "(") - (piece == ")")
        if piece == "|" and not depth:
            ways.append("")
        else:
            ways[-1] += piece
    return ways


@lru_cache(maxsize=500)
def labellings(shape: str) -> list[Labelling]:
    """The cheapest first."""
    ending_at: list[list[Labelling]] = [[Labelling()]] + [[] for _code in shape]
    for start in range(len(shape)):
        begun = sorted(set(ending_at[start]))[:_MOST_WAYS]
        for end, phrase in _phrases(shape, start) if begun else ():
            ending_at[end] += [
                Labelling(each.cost + phrase.cost, each.roles + phrase.roles)
                for each in begun
                if not _once(each) & _once(phrase)
            ]
    return sorted(set(ending_at[-1]))[:_MOST_WAYS]


def _once(labelling: Labelling) -> set[str]:
    return {_COUNTS_AS.get(role.name, role.name) for role in labelling.roles}.intersection(_ONCE)


def _phrases(shape: str, start: int) -> Iterator[tuple[int, Labelling]]:
    if shape[start] in "(),;:-/.=+|f":
        yield start + 1, Labelling(_cost_as_separator(shape, start))
    for cost, form, names in _compiled():
        for end in range(start + 1, len(shape) + 1) if form.match(shape, start) else ():
            if match := form.fullmatch(shape, start, end):
                roles = (
                    Role(name, *match.span(group)) for group, name in enumerate(names, 1) if match[group]
                )
                yield end, Labelling(cost, tuple(roles))


def _cost_as_separator(shape: str, index: int) -> int:
    """Between two numbers, a joiner usually joins."""
    before, mark, after = shape[index - 1 : index], shape[index], shape[index + 1 : index + 2]
    if mark == "f":
        return _ODD_SEPARATOR if before == "P" else 0
    if mark not in "-/." or not before or not after:
        return 0
    joins = (after == "n" and before in "nyVBANWYZP") or (before in "ny" and after in "yYZGBTD")
    return _ODD_SEPARATOR if joins else 0
