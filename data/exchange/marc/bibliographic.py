"""A bibliographic record as Shoka's fields, and Shoka's fields as MARC."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import pymarc

from shoka.data.catalogue.family import Link
from shoka.data.catalogue.record_fields import FIELDS_OF
from shoka.data.exchange.marc.fields import control, make_field, text_of
from shoka.data.rules.serials.patterns.frequency import is_code, read_frequency
from shoka.data.rules.values import dates
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.identifiers import looks_like_ncid
from shoka.data.rules.values.text import clean, is_japanese, join_list, narrow

# The second indicator of 780 (an earlier title) and of 785 (a later one).
_EARLIER = {
    "0": "continues",
    "1": "split",
    "2": "continues",
    "3": "split",
    "4": "merger",
    "5": "absorbed",
    "6": "absorbed",
    "7": "split",
}
_LATER = {
    "0": "continues",
    "1": "split",
    "2": "continues",
    "3": "split",
    "4": "absorbed",
    "5": "absorbed",
    "6": "split",
    "7": "merger",
    "8": "continues",
}
LONGEST_NOTES = 2000
PARTNER = "partner"
_CORRECTION = re.compile(r"\bi\. ?e\.|that is")  # 1968 [i.e. 1971]
_ONLY_A_BOUND = re.compile(r"\b(?:before|after|between)\b|以前|以降", re.IGNORECASE)
_UNDETERMINED = "und"
_LINK_TAGS = {"780": (_EARLIER, ""), "785": (_LATER, "-by"), "772": ({}, ""), "770": ({}, "-by")}
_FINAL_STOP = re.compile(
    r"(?<=\w)(?<![^ ]\w)(?<!\b\w\. \w)\.$"
)  # of "Physical review B.", and not of "D. C."


class _Tagged:
    """A record's fields by tag, for asking many questions of it."""

    def __init__(self, marc: pymarc.Record) -> None:
        self._fields: dict[str, list[pymarc.Field]] = {}
        self._in_order = marc.fields
        for field in marc.fields:
            self._fields.setdefault(field.tag, []).append(field)

    def all(self, tags: str, codes: str) -> list[str]:
        present = self._fields.keys() & tags.split()
        if not present:
            return []
        texts = (text_of(field, codes) for field in self._in_order if field.tag in present)
        return list(dict.fromkeys(filter(None, texts)))

    def first(self, tags: str, codes: str) -> str:
        for tag in tags.split():
            for field in self._fields.get(tag, ()):
                if text := text_of(field, codes):
                    return text
        return ""

    def imprint(self, code: str) -> str:
        """The publisher's, before a producer's. A distributor's or a printer's field gives only a year."""
        later = self._fields.get("264", [])
        fields = [each for each in later if each.indicator2 in "1 "] + self._fields.get("260", [])
        fields += [
            each
            for function in ("0423" if code == "c" else "0")
            for each in later
            if each.indicator2 == function
        ]
        return next(filter(None, (text_of(field, code) for field in fields)), "")


def _parallels(marc: pymarc.Record, field: pymarc.Field, codes: str) -> list[str]:
    """The same field in other scripts, from 880."""
    link = f"{field.tag}-{(field.get('6') or '')[4:6]}"
    if len(link) < 6:
        return []
    return [
        text_of(other, codes) for other in marc.get_fields("880") if (other.get("6") or "").startswith(link)
    ]


def _written_and_read(marc: pymarc.Record, field: pymarc.Field, codes: str) -> tuple[str, str]:
    """Japanese catalogues put the reading in 880. Others put the Japanese there, and a romanisation in the field."""
    own, parallels = text_of(field, codes), _parallels(marc, field, codes)
    kana = next(
        (text for text in parallels if re.search("[ァ-ヺ]", text) and not re.search("[ぁ-ゖ一-鿿]", text)), ""
    )
    script = next((text for text in parallels if is_japanese(text) and text != kana), "")
    return (script, kana or own) if script and not is_japanese(own) else (own, kana)


def isbn_in(text: str) -> str:
    match = re.search("[0-9][0-9Xx-]{8,}", text)
    return match[0] if match else ""


def is_unimarc(marc: pymarc.Record) -> bool:
    """Its title is in 200, where MARC 21 has no field."""
    return bool(marc.get_fields("200")) and not marc.get_fields("245")


def kind_of(marc: pymarc.Record) -> str:
    if str(marc.leader)[7] in "sbi":
        return "serial"
    tagged = _Tagged(marc)
    return (
        "report"
        if tagged.first("027", "a") or (tagged.first("088", "a") and "t" in control(marc, "008")[24:28])
        else "book"
    )


def _year(tagged: _Tagged, fixed: str) -> str:
    """The 008 settles which of an imprint's years is meant, and stands in for one in an era or in Roman numerals."""
    dated = tagged.imprint("c")
    if _ONLY_A_BOUND.search(dated):
        return ""
    coded = "" if fixed[6] == "q" else fixed[7:11]  # q: only the earliest that it could be
    if fixed[6] == "t" and _years_in(coded) and dated.startswith("©"):
        return coded
    named = _years_in(_CORRECTION.split(dated)[-1]) or _years_in(dated)
    if coded in _years_in(" ".join(tagged.all("264 260", "c"))) and not _CORRECTION.search(dated):
        return coded
    return next(iter(named + _years_in(coded)), "") or _era_year(dated)


def _era_year(text: str) -> str:
    match = re.search(f"({dates.ERA_NAME}) ?([0-9]{{1,2}}|元)", narrow(text))
    return str(dates.western_year(match[1], match[2])) if match else ""


def _years_in(text: str) -> list[str]:
    return [each[0] for each in re.finditer(dates.YEAR, text)]


def first_imprint(marc: pymarc.Record) -> dict[str, str]:
    """What format 1 stored: the first place, name and year, whoever's they were."""
    tagged = _Tagged(marc)
    years = _years_in(tagged.first("264 260", "c") or control(marc, "008")[7:11])
    place, publisher = tagged.first("264 260", "a").strip("[]"), tagged.first("264 260", "b")
    return {"place": place, "publisher": publisher, "year": next(iter(years), "")}


def describe(marc: pymarc.Record) -> dict[str, str]:
    """The values of the record's fields in Shoka."""
    tagged, fixed = _Tagged(marc), control(marc, "008").ljust(40)
    title, reading = next(
        (_written_and_read(marc, field, "abnp") for field in marc.get_fields("245")), ("", "")
    )
    title = _FINAL_STOP.sub("", title)
    people = [
        (*_written_and_read(marc, field, "abc"), text_of(field, "e"))
        for field in marc.get_fields("100", "700")
    ]
    classes = tagged.all("084 082 080 050", "a")
    ndc = [
        text_of(field, "a") for field in marc.get_fields("084") if re.match("njb|ndc", field.get("2") or "")
    ]
    classes = list(dict.fromkeys(ndc + classes))
    numbers = tagged.all("027 088", "a")
    identifiers = (
        re.sub(r"^\(.*\)", "", text) for text in (*tagged.all("035", "a"), control(marc, "001").strip())
    )
    year = _year(tagged, fixed)
    languages = re.findall("[a-z]{3}", fixed[35:38]) + [
        code
        for field in marc.get_fields("041")
        for value in field.get_subfields("a")
        for code in re.findall("[a-z]{3}", value)
    ]
    values = {
        "title": title,
        "reading": reading,
        "abbreviation": next((clean(each.get("a") or "") for each in marc.get_fields("210")), ""),
        "other_titles": "; ".join(each.replace(";", ",") for each in tagged.all("246 740 247", "abnp")),
        "issn": tagged.first("022", "a"),
        "eissn": tagged.first("776", "x") if fixed[23] not in "os" else "",
        "isbn": "; ".join(filter(None, map(isbn_in, tagged.all("020", "a")))),
        "edition": next((clean(each.get("a") or "").rstrip(" /:;=,") for each in marc.get_fields("250")), ""),
        "ncid": next((text for text in identifiers if looks_like_ncid(text) and text[0] in "AB"), ""),
        "author": "; ".join(f"{name} ({role})" if role else name for name, _reading, role in people),
        "author_reading": "; ".join(reading for _name, reading, _role in people)
        if any(each[1] for each in people)
        else "",
        "corporate_author": "; ".join(tagged.all("110 111 710 711", "ab")),
        "volume": tagged.first("245", "n"),
        "series": tagged.first("490 440 830", "av"),
        "publisher": tagged.imprint("b"),
        "place": tagged.imprint("a").strip("[]"),
        "country": tagged.first("257", "a"),
        "year": year,
        "pages": tagged.first("300", "a"),
        "class_number": "".join(classes[:1]),
        "added_classes": "; ".join(classes[1:]),
        "call_number": tagged.first("090 050 082 086", "ab"),
        "origin": "domestic" if fixed[15:18].strip() == "ja" else "",
        "languages": join_list(tuple(code for code in dict.fromkeys(languages) if code != _UNDETERMINED)),
        "subjects": join_list(tuple(each.replace(";", ",") for each in tagged.all("650 651 653", "a"))),
        "notes": "; ".join(tagged.all("500", "a"))[:LONGEST_NOTES],
        "number": "".join(numbers[:1]),
        "see": "; ".join(numbers[1:]),
    }
    return {field.name: values.get(field.name, "") for field in FIELDS_OF[kind_of(marc)]}


def frequency_of(marc: pymarc.Record) -> str:
    try:
        return read_frequency(re.split("[,(]", _Tagged(marc).first("310", "a"))[0])
    except BadInput:
        code = control(marc, "008")[18:19]
        return "x" if code == " " else code if code.isalpha() and is_code(code) and code not in "kuz" else ""


class Relative(NamedTuple):
    relation: str  # to this title
    title: str
    issn: str
    year: int | None  # of the change


def relatives(marc: pymarc.Record) -> Iterator[Relative]:
    """Of the titles in a merger, the last is its result. Those before it are this one's partners."""
    fixed = control(marc, "008")
    partners = [field for field in marc.get_fields("785") if field.indicator2 == "7"][:-1]
    for field in marc.get_fields(*_LINK_TAGS):
        relations, suffix = _LINK_TAGS[field.tag]
        relation = relations.get(field.indicator2, "continues") if relations else "supplement"
        last_or_first_year = fixed[11:15] if suffix else fixed[7:11]
        year = re.search(dates.YEAR, field.get("g") or (last_or_first_year if relations else ""))
        title = re.sub(r" \([^()]*\)$", "", text_of(field, "t") or text_of(field, "as"))
        relation = PARTNER if field in partners else relation + suffix
        yield Relative(relation, title, text_of(field, "x"), int(year[0]) if year else None)


def link_field(link: Link) -> pymarc.Field:
    relation, is_later = link.relation.removesuffix("-by"), link.relation.endswith("-by")
    tag = ("770" if is_later else "772") if relation == "supplement" else "785" if is_later else "780"
    indicator = next((code for code, name in _LINK_TAGS[tag][0].items() if name == relation), " ")
    return make_field(
        tag, f"0{indicator}", ("t", link.other.title), ("g", str(link.year or "")), ("x", link.other.any_issn)
    )
