"""The reader's first stage: text as words, each of a kind that the vocabulary names."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from shoka.data.rules.reading.vocabulary import Kind, meanings
from shoka.data.rules.values.numerals import KANJI_NUMERALS, kanji_number
from shoka.data.rules.values.text import fold

_TOKEN = re.compile(r"[0-9]+|[a-z]+|\S")
_NEXT_WORD = re.compile(r"[ .°,'-]{1,3}([a-z]+)")
_KANJI = re.compile(f"(?:(?!四半期)[{KANJI_NUMERALS}])+|元(?=年|$)")
_ROMAN_FORM = re.compile("[ivxlcdm]+")
_JOINING_DOT = re.compile("(?<=[0-9])·(?=[0-9]{1,3}(?![0-9]))")  # 34·35, where elsewhere it parts two phrases
_CIRCLE_AS_ZERO = re.compile("(?<=[一二三四五六七八九○])○")
_ANDS = "・&"
_MARKS = {"ー": "-", "→": "-", "、": ",", "’": "'", "‘": "'", "。": "|", "■": "|", "◆": "|"}
_MARKS |= dict.fromkeys("•·●★_", "|") | dict.fromkeys("〔【<〈", "[") | dict.fromkeys("〕】>〉", "]")
_MARKS |= dict.fromkeys("「」『』“”„«»《》", '"')
_LONGEST_PHRASE = 3  # words
_LONGEST_WORD = 9  # characters of Japanese or Chinese
_LONGEST_NUMBER = 6  # digits

UNITS = {
    *(Kind.VOLUME, Kind.COUNT, Kind.NUMBER, Kind.FASCICLE, Kind.YEAR, Kind.FISCAL_YEAR, Kind.MONTH_UNIT),
    *(Kind.DAY_UNIT, Kind.WEEK, Kind.PERIOD, Kind.PAGES, Kind.ANNIVERSARY),
}
_BEFORE_KANJI = (Kind.NTH, Kind.ERA, Kind.WHOLE, Kind.FASCICLE)


class Word(NamedTuple):
    kind: Kind
    text: str  # folded
    start: int  # in the text as it was given
    end: int
    value: int = 0
    is_ordinal: bool = False
    letter: str = ""  # the A of 11A

    def is_mark(self, marks: str) -> bool:
        return self.kind is Kind.MARK and self.text in marks

    @property
    def is_latin(self) -> bool:
        return self.text.isascii()

    @property
    def may_be_roman(self) -> bool:
        return _ROMAN_FORM.fullmatch(self.text) is not None


class NotUnderstood(ValueError):
    """`word` is the part of the text at fault, where one is."""

    def __init__(self, word: str = "") -> None:
        super().__init__(word)
        self.word = word


def read_words(text: str) -> list[Word]:
    """`text` has been through `narrow`."""
    letters = [fold(character) for character in _CIRCLE_AS_ZERO.sub("〇", _JOINING_DOT.sub("・", text))]
    origins = [index for index, folded in enumerate(letters) for _letter in folded]
    return [
        word._replace(start=origins[word.start], end=origins[word.end - 1] + 1)
        for word in _scan("".join(letters))
    ]


def _scan(text: str) -> Iterator[Word]:
    position, previous = 0, None
    while match := _TOKEN.search(text, position):
        token, start = match[0], match.start()
        if token in _ANDS:
            word = Word(Kind.AND, token, start, start + 1)
        elif token in _MARKS or not token[0].isalnum() or token == "ʼ":
            word = _mark(token, start)
        elif token.isascii() and token.isdigit() and len(token) <= _LONGEST_NUMBER:
            word = Word(Kind.NUMERAL, token, start, match.end(), int(token))
        elif token.isascii():
            word = _latin(text, start, match.end())
        else:
            word = _ideographic(text, start, previous)
        yield word
        position, previous = word.end, word


def _mark(token: str, start: int) -> Word:
    if token == "#":
        return Word(Kind.NUMBER, token, start, start + 1)
    return Word(Kind.MARK, _MARKS.get(token, "'" if token == "ʼ" else token), start, start + 1)


def _latin(text: str, start: int, end: int) -> Word:
    """The longest phrase that begins here."""
    phrase, reach = text[start:end], end
    found = Word(Kind.TEXT, phrase, start, end)
    for _count in range(_LONGEST_PHRASE):
        if meaning := meanings().get(phrase):
            found = Word(meaning[0], phrase, start, reach, meaning[1])
        if not (following := _NEXT_WORD.match(text, reach)):
            break
        phrase, reach = f"{phrase} {following[1]}", following.end()
    return found


def _ideographic(text: str, start: int, previous: Word | None) -> Word:
    """One word, or one character that begins none. Kanji are a numeral only beside a caption."""
    if numeral := _KANJI.match(text, start, start + 12):
        unit = _known_at(text, numeral.end())
        is_captioned = previous is not None and previous.kind in _BEFORE_KANJI
        is_listed = text[numeral.end() : numeral.end() + 1] in ("・", "、", "-", "/")
        value = 1 if numeral[0] == "元" else kanji_number(numeral[0])
        if (
            is_captioned or is_listed or (unit and unit.kind in (*UNITS, Kind.COMBINED))
        ) and value < 10**_LONGEST_NUMBER:
            return Word(Kind.NUMERAL, numeral[0], start, numeral.end(), value)
    word = _known_at(text, start) or Word(Kind.TEXT, text[start], start, start + 1)
    if previous and previous.kind is Kind.NUMERAL and word.text in ("月刊", "年刊", "年報", "季刊"):
        return _known_at(text[: start + 1], start) or word
    return word


def _known_at(text: str, start: int) -> Word | None:
    for end in range(min(len(text), start + _LONGEST_WORD), start, -1):
        if not text[start].isascii() and (meaning := meanings().get(text[start:end])):
            return Word(meaning[0], text[start:end], start, end, meaning[1])
    return None
