"""Setting apart what is on a cover but is not its numbering: a theme, codes, the day on which it was printed."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches

from shoka.data.rules.reading.cover_own_date import with_own_date
from shoka.data.rules.reading.cover_themes import CHANGES_THE_PIECE, date_in_theme, without_themes
from shoka.data.rules.reading.figures import NUMERIC, Figure, read_figures, shape_of
from shoka.data.rules.reading.vocabulary import Kind, meanings
from shoka.data.rules.reading.words import NotUnderstood
from shoka.data.rules.values.dates import MONTHS, YEAR
from shoka.data.rules.values.numerals import KANJI_NUMERALS, roman_number
from shoka.data.rules.values.text import fold, narrow

_CODES = re.compile(
    r"[ep]?-?issn:? ?[0-9]{4}-?[0-9]{3}[0-9x]|isbn:? ?[-0-9x]{10,17}|(?:doi:? ?|https?://)\S+|雑誌 ?[0-9]{5}-[0-9/]+"
    r"|(?:please )?(?:display|on sale|on display) (?:until|till|through|thru) [^)|]*"
    r"|次号予告.*|next issue:.*|毎[月週][^ ,]*発[行売]|[(\[]?[月火水木金土日]曜日?[)\]]?|\([月火水木金土日]\)"
    r"|\b(?:mon|tues|wednes|thurs|fri|satur|sun)day\b",
    re.IGNORECASE,
)
_COMPACT_DATE = re.compile(rf"(?<![0-9])({YEAR})(0[1-9]|1[0-2])([0-3][0-9])?(?![0-9])")
_NUMERAL = re.compile(r"(?=[IVX])X{0,3}(?:IX|IV|V?I{0,3})\.?|(?i:hundred|thousand)\b.*")
_ROMAN_MONTH = re.compile(rf"(?<![\w.])([0-3]?[0-9])[./ -] ?([IVX]{{1,4}})[./ -] ?({YEAR})\b")
_ISO_WEEK = re.compile(r"(?<=[0-9]{4})-?W([0-9]{2})\b")
_DATE = r"[yYZ]T?D?|[yY](?:[-/.]n){1,2}|(?:n?M|Mn,?|n[-/.](?:n[-/.])?)y|TD?"


@dataclass(frozen=True)
class Sorted:
    figures: list[Figure]  # the numbering, the date, and any unknown words outside a theme
    remarks: list[Figure]
    printed: list[Figure]  # a date of publication
    has_theme: bool
    date_in_theme: int | None  # where in the text a date begins that may be the theme's
    with_other_date: list[list[Figure]]  # as `figures`, where either of two dates may be the issue's

    @property
    def has_own_words(self) -> bool:
        return self.has_theme or "t" in shape_of(self.figures) or self.says(Kind.NUMBER, Kind.FILLER)

    def says(self, *kinds: Kind) -> bool:
        return any(remark.kind in kinds for remark in self.remarks)


def sort_figures(text: str) -> Sorted:
    """`text` has been through `narrow`."""
    text = _CODES.sub(lambda code: "|".ljust(len(code[0])), text)
    text = _ROMAN_MONTH.sub(_with_month_named, text)
    every = read_figures(_ISO_WEEK.sub(r" week \1", _COMPACT_DATE.sub(_spaced_out, text)))
    every = _with_page_ranges(_with_thousands(_with_number_first(every)))
    plain = without_themes(every)
    figures, printed = _without_printing(plain)
    figures, *others = [without_themes(each) for each in with_own_date(figures)] or [figures]
    remarks = [figure for figure in figures if figure.code == "!"]
    numbering, *other = ([each for each in map(_as_numbering, way) if each] for way in (figures, *others))
    return Sorted(numbering, remarks, printed, plain != every, date_in_theme(figures), other)


def _with_month_named(match: re.Match[str]) -> str:
    """15.III.2026."""
    with suppress(ValueError, IndexError):
        return f"{match[1]} {MONTHS[roman_number(match[2].lower()) - 1]} {match[3]}"
    return match[0]


def _spaced_out(match: re.Match[str]) -> str:
    return "-".join(filter(None, match.groups()))


def _with_number_first(figures: list[Figure]) -> list[Figure]:
    """The 第4期 of a Chinese 第4期 第58卷 is its number, and no series, if it has no other."""
    shape = shape_of(figures)
    index = shape.find("RB")
    if index < 0 or re.search("[NG]|Bn", shape) or not figures[index + 1].text.endswith("卷"):
        return figures
    return [*figures[:index], replace(figures[index], code="G"), *figures[index + 1 :]]


def _with_thousands(figures: list[Figure]) -> list[Figure]:
    """no.1,203 and 第1,203号 are one number."""
    found = list(figures)
    for match in reversed(list(re.finditer("[NW][,.][nG]|n,G", shape_of(figures)))):
        high, mark, low = figures[match.start() : match.end()]
        if mark.end == low.start and len(low.digits) == 3 and high.value < 100:
            captioned = low if high.code == "n" else high
            value = 1000 * high.value + low.value
            found[match.start() : match.end()] = [replace(captioned, value=value, digits=str(value))]
    return found


def _with_page_ranges(figures: list[Figure]) -> list[Figure]:
    """As one figure, so that neither end is taken for a number."""
    found = list(figures)
    for match in reversed(list(re.finditer("g-[nyg]|[ny]-g", shape_of(figures)))):
        found[match.start() : match.end()] = [replace(figures[match.start()], code="g")]
    return found


def _as_numbering(figure: Figure) -> Figure | None:
    """A remark leaves a break, so that the numbers on either side of it are not taken together."""
    if figure.code != "!":
        return figure
    return None if figure.kind in (Kind.FILLER, Kind.NUMBER, Kind.COMBINED) else replace(figure, code="|")


def _without_printing(figures: list[Figure]) -> tuple[list[Figure], list[Figure]]:
    kept, printed = _without_year_end(figures), []
    while mark := next((each for each in kept if each.kind in (Kind.PUBLISHED, Kind.ON_SALE)), None):
        index, shape = kept.index(mark), shape_of(kept)
        before = re.search(rf"(?:{_DATE})\Z", shape[:index])
        after = re.compile(rf":?!?(?:{_DATE})(?![TDyn])").match(shape, index + 1)
        if after and (mark.text.isascii() or not before):
            start, end = index, after.end()
        else:
            start, end = before.start() if before else index, index + 1
        if mark.kind is Kind.PUBLISHED:
            printed = [each for each in kept[start:end] if each.code not in "!:"]
        kept[start:end] = [replace(mark, code="|", kind=Kind.MARK)]
    return kept, printed


def _without_year_end(figures: list[Figure]) -> list[Figure]:
    """The report for 2025年度 comes out in 2026年3月."""
    match = re.search(r"Y[!t|,]*(\(?YTD?\)?)$", shape_of(figures))
    if match and figures[match.start()].kind is Kind.FISCAL_YEAR:
        printed = next(each for each in figures[match.start(1) :] if each.code == "Y")
        if printed.value == figures[match.start()].value + 1:
            return figures[: match.start(1)]
    return list(figures)


def check_spelling(stray: Figure) -> None:
    """A slip in "supplement" or "damaged" must not pass for a theme. Nor must a numeral."""
    weighty = [
        word for word, (kind, _value) in meanings().items() if kind in CHANGES_THE_PIECE and len(word) > 4
    ]
    if not stray.text.strip(KANJI_NUMERALS) or _NUMERAL.fullmatch(stray.text):
        raise NotUnderstood(stray.text)
    if stray.text.isascii() and get_close_matches(fold(stray.text), weighty, 1, 0.8):
        raise NotUnderstood(stray.text)


def has_figures(text: str) -> bool:
    """Whether there is more to it than remarks such as "supplement"."""
    try:
        return any(figure.code in f"t{NUMERIC}" for figure in sort_figures(narrow(text)).figures)
    except NotUnderstood:
        return True


def is_special(text: str) -> bool:
    """Whether it calls itself a special issue, and not an extra one."""
    found = sort_figures(narrow(text))
    return found.says(Kind.SPECIAL) and not found.says(Kind.EXTRA)


def is_extra(text: str) -> bool:
    return sort_figures(narrow(text)).says(Kind.EXTRA)


def before_own_words(text: str) -> str:
    """The opening of a line, as far as it is plainly numbering."""
    text = narrow(text)
    return text[: next((each.start for each in read_figures(text) if each.code in "t!"), len(text))]


def has_captions(text: str) -> bool:
    with suppress(NotUnderstood):
        return any(figure.code in "VBANGW" for figure in sort_figures(narrow(text)).figures)
    return False
