"""Leaving out of a cover's figures those that belong to its theme."""

import re
from dataclasses import replace

from shoka.data.rules.reading.figures import Figure, shape_of
from shoka.data.rules.reading.themes import FLAGS, MARKERS
from shoka.data.rules.reading.vocabulary import Kind

CHANGES_THE_PIECE = (Kind.SUPPLEMENT, Kind.INDEX, Kind.EXTRA, *FLAGS)
_NAMES_ISSUE = re.compile(r"[NGTMS]|n\(n|y[-./]n")
_PLAIN_NUMBERING = re.compile(r"[VBNGWg](?!t)|[yYZ](?:[TS]|[-/.]n)|T!|n?[MS](?:[-/][MS])?n?,?y|n\(n|\)")
_RUN_INTO = re.compile("(?<=u)[BG]")  # the 10号 of 台風10号
_OPEN_A_THEME = ("特集", "テーマ", "专题")
_OF_ANOTHER_ISSUE = (
    "記念",
    "まで",
    "へ",
    "を",
    "の",
    "に",
    "突破",
    "達成",
    "目前",
    "直前",
    "纪念",
)  # 700号まで


def without_themes(figures: list[Figure]) -> list[Figure]:
    """A theme runs from the word that announces it to the next thing that is plainly numbering.

    Once the issue has been named, any unknown word begins one. That word stays, since it may be another title.
    """
    figures = _with_anniversaries(figures)
    kept: list[Figure] = []
    index, shape = 0, _with_glued_text(figures)
    while index < len(figures):
        figure, index = figures[index], index + 1
        is_named = _NAMES_ISSUE.search(shape_of(kept)) is not None
        if figure.code == "t" and is_named:
            del kept[_theme_start(kept, figure) :]
        kept.append(figure)
        if figure.kind in MARKERS or (figure.code == "t" and is_named):
            end, before = index, shape_of(kept)
            while end < len(figures) and not _ends_theme(figures[end], shape, end, before):
                end += 1
            index = end if _is_theme(figure, shape_of(figures[index:end]), before) else index
    return kept


def date_in_theme(figures: list[Figure]) -> int | None:
    """Where a theme opens, if the issue is named before it and only a date is left of it: "no.4 Focus: 8 May 1945"."""
    for index, figure in enumerate(figures):
        if (figure.kind in MARKERS or figure.code == "t") and _NAMES_ISSUE.search(shape_of(figures[:index])):
            rest = shape_of(figures[index:])
            is_a_date = re.search("[yYZMTSD]", rest) and not re.search("[VBANGWPU]", rest)
            return figure.start if is_a_date else None
    return None


def _is_theme(opening: Figure, rest: str, before: str) -> bool:
    if opening.code == "t":  # a lone number may be a second one, and a year may be that of a back issue
        return rest != "n" and not ("y" in rest.lower() and not re.search("[VByY]", before))
    return "t" in rest or bool(_NAMES_ISSUE.search(before) and opening.text.endswith(_OPEN_A_THEME))


def _theme_start(kept: list[Figure], words: Figure) -> int:
    """The 3月 of 3月決算 and the Summer of Summer Reading are the theme's, if the issue is named without them."""
    start, edge = len(kept), words.start
    if words.text.isascii():
        start -= kept[-1].code in "MS"
    while not words.text.isascii() and start and kept[start - 1].end == edge:
        start, edge = start - 1, kept[start - 1].start
    is_numbering = any(map(_is_never_of_a_theme, kept[start:]))
    return start if _NAMES_ISSUE.search(shape_of(kept[:start])) and not is_numbering else len(kept)


def _is_never_of_a_theme(figure: Figure) -> bool:
    ends_a_date = (figure.code, figure.kind) == ("!", Kind.NUMBER)  # the 号 of 4月号
    return figure.code in "VBW" or figure.kind in CHANGES_THE_PIECE or ends_a_date


def _ends_theme(figure: Figure, shape: str, index: int, before: str) -> bool:
    is_second_number = figure.code in "NG" and re.search("[NG]", before)
    is_named_elsewhere = _NAMES_ISSUE.search(before) or "T!" in shape[index:]
    if is_second_number or (is_named_elsewhere and _RUN_INTO.match(shape, index)):
        return False
    return bool(_PLAIN_NUMBERING.match(shape, index)) or figure.kind in CHANGES_THE_PIECE


def _with_anniversaries(figures: list[Figure]) -> list[Figure]:
    """The 80年 of 戦後80年 is no year. Beside a date or number, the 200号 of 200号記念 need not be this issue's."""
    marked = {each.start for each in figures if each.text.startswith(_OF_ANOTHER_ISSUE)}
    others = [each for each in figures if not (each.code in "GW" and each.end in marked)]
    if re.search("T!|[NG]", shape_of(others)):
        figures = others
    found = list(figures)
    for match in reversed(list(re.finditer("t!?Z", shape_of(figures)))):
        words, years = figures[match.start()], figures[match.end() - 1]
        runs_on = any(each.start == years.end and each.code in "-/.TMSQNG" for each in figures)
        if years.kind is Kind.YEAR and not runs_on:
            found[match.start() : match.end()] = [replace(words, end=years.end)]
    return found


def _with_glued_text(figures: list[Figure]) -> str:
    """Their shape, in which unknown words are t where they run on from a number, and u where they run into one."""
    starts, ends = {figure.start for figure in figures}, {figure.end for figure in figures}

    def code(figure: Figure) -> str:
        if figure.code != "t" or figure.start in ends:
            return figure.code
        return "u" if figure.end in starts else " "

    return "".join(map(code, figures))
