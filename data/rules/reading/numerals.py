"""Numbers that take more than digits to write: 58th, 11A, LVIII, fifty-eight, S45."""

from contextlib import suppress

from shoka.data.rules.reading.vocabulary import ERA_LETTERS, Kind
from shoka.data.rules.reading.words import Word
from shoka.data.rules.values.numerals import roman_number

CAPTIONS = {
    *(Kind.VOLUME, Kind.YEARLY, Kind.COUNT, Kind.NUMBER, Kind.WHOLE, Kind.PART, Kind.FASCICLE, Kind.SERIES),
    *(Kind.WEEK, Kind.PERIOD),
}
_ENDINGS = {
    "st",
    "nd",
    "rd",
    "th",
    "e",
    "er",
    "re",
    "ere",
    "eme",
    "me",
    "o",
    "°",
    "do",
    "ro",
    "to",
    "da",
    "ra",
}
_LETTERS = {"a": "A", "b": "B", "c": "C", "d": "D"}
_NOTHING = Word(Kind.MARK, "|", -2, -2)


def with_numerals(words: list[Word]) -> list[Word]:
    """Also without the full stops that end a word or make an ordinal."""
    found: list[Word] = []
    for index, word in enumerate(words):
        last, ahead = found[-1] if found else _NOTHING, [*words[index + 1 : index + 5], *[_NOTHING] * 4]
        if last.kind is Kind.NUMERAL and (longer := _continued(last, word, ahead)):
            found[-1] = longer
        elif _ends_word(last, word):
            found[-1] = last._replace(end=word.end)
        elif not (
            word.is_mark("-") and last.text.endswith("ty") and ahead[0].kind in (Kind.CARDINAL, Kind.ORDINAL)
        ):
            follows_era = any(each.kind is Kind.ERA for each in found[-6:])
            meant = _as_era(last, word, ahead, follows_era) or _as_numeral(last, word, ahead)
            found.append(meant or _as_second_roman(found, word) or word)
    return found


def _ends_word(last: Word, word: Word) -> bool:
    """The full stop of vol., or the rest of n°, n.º and juzʼ."""
    if word.is_mark("."):
        return last.kind not in (Kind.NUMERAL, Kind.MARK)
    is_glued = last.kind in CAPTIONS and last.is_latin and last.end == word.start
    return is_glued and (word.is_mark("°'") or word.text in ("o", "os"))


def _continued(numeral: Word, word: Word, ahead: list[Word]) -> Word | None:
    """The numeral with the ending or the letter that follows it."""
    longer, is_glued = numeral._replace(end=word.end), numeral.end == word.start
    after = ahead[1] if ahead[0].is_mark(".") else ahead[0]
    if numeral.text.endswith("ty") and word.kind in (Kind.CARDINAL, Kind.ORDINAL) and word.value < 10:
        return longer._replace(
            text=word.text, value=numeral.value + word.value, is_ordinal=word.kind is Kind.ORDINAL
        )
    if word.is_mark("."):
        return longer if ahead[0].kind is not Kind.NUMERAL and ahead[0].text != "." else None
    if word.text == "bis" and ahead[0].kind not in (Kind.NUMERAL, Kind.MONTH, Kind.ONWARD, *CAPTIONS):
        return longer._replace(letter="B")
    if not is_glued or (ahead[0].kind is Kind.NUMERAL and ahead[0].start == word.end):
        return None
    is_feminine = word.text in ("a", "d") and after.kind in (Kind.SERIES, Kind.COUNT, Kind.PART, Kind.WEEK)
    if word.text in _ENDINGS or is_feminine:
        return longer._replace(is_ordinal=True)
    return longer._replace(letter=_LETTERS[word.text]) if word.text in _LETTERS else None


def _as_era(last: Word, word: Word, ahead: list[Word], follows_era: bool) -> Word | None:
    """H4 may be Heft 4, T12 tome 12 and S. 30 a page, so an initial needs something more to be an era."""
    if len(word.text) != 1 or word.text not in ERA_LETTERS:
        return None
    has_stop = ahead[0].is_mark(".")
    year, after, beyond = ahead[has_stop:][:3]
    if year.kind is not Kind.NUMERAL or year.value > 64:
        return None
    is_dated = after.kind in (Kind.YEAR, Kind.FISCAL_YEAR) or (after.is_mark(".") and beyond.text.isdigit())
    is_glued = year.start == word.end + has_stop
    is_bracketed = (last.is_mark("(") and after.is_mark(")-/")) or (last.is_mark("-") and after.is_mark(")"))
    is_plain = follows_era or word.text in "rm" or (word.text == "s" and not has_stop)
    runs_to = beyond.text if word.text == "h" and after.is_mark("-") else ""
    if (is_dated and beyond.value < 13) or (is_glued and (is_bracketed or is_plain or runs_to == "r")):
        return word._replace(kind=Kind.ERA, value=ERA_LETTERS.index(word.text) + 1)
    return None


def _as_numeral(last: Word, word: Word, ahead: list[Word]) -> Word | None:
    after = ahead[1] if ahead[0].is_mark(".°") else ahead[0]
    follows_caption = last.kind in CAPTIONS and last.is_latin
    if word.kind is Kind.ORDINAL and after.kind in CAPTIONS:
        return word._replace(kind=Kind.NUMERAL, is_ordinal=True)
    is_tens = word.text.endswith("ty") and any(each.kind is Kind.ORDINAL for each in ahead[:2])
    if word.kind in (Kind.CARDINAL, Kind.ORDINAL) and (follows_caption or last.kind is Kind.OF or is_tens):
        return word._replace(kind=Kind.NUMERAL)
    if last.kind is Kind.PART and word.text in _LETTERS:
        return word._replace(kind=Kind.NUMERAL, value=list(_LETTERS).index(word.text) + 1)
    if word.text == "a" and ahead[0].is_mark(".") and (after.kind is Kind.NUMERAL or after.may_be_roman):
        return word._replace(kind=Kind.YEARLY)  # the Italian a. for anno
    return _as_roman(word, follows_caption, after)


def _as_second_roman(found: list[Word], word: Word) -> Word | None:
    """The IV of nos. III-IV."""
    first, mark = [_NOTHING, _NOTHING, *found][-2:]
    is_joined = (
        first.kind is Kind.NUMERAL and first.may_be_roman and (mark.is_mark("-/") or mark.kind is Kind.AND)
    )
    second = _as_roman(word, True, _NOTHING) if is_joined and word.may_be_roman else None
    return second if second and second.value > first.value else None


def _as_roman(word: Word, follows_caption: bool, after: Word) -> Word | None:
    """Letters are a numeral after a caption, or in a word that means nothing else and stands before a number."""
    is_ordinal = word.text.endswith(("e", "eme")) and after.kind in CAPTIONS
    letters = word.text.removesuffix("eme").removesuffix("e") if is_ordinal else word.text
    stands_alone = word.kind is Kind.TEXT and letters not in ("c", "d", "l", "m")
    stands_alone &= after.kind in (Kind.NUMERAL, *CAPTIONS) or (
        after is not _NOTHING and after.is_mark("(,/:")
    )
    if word.is_latin and letters and (follows_caption or stands_alone):
        with suppress(ValueError):
            is_ordinal = not follows_caption and after.kind in (Kind.PERIOD, Kind.SERIES, Kind.YEARLY)
            return word._replace(kind=Kind.NUMERAL, value=roman_number(letters), is_ordinal=is_ordinal)
    return None
