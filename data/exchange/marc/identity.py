"""How a MARC title is known again: by its control numbers, and by being like the one that came before."""

from difflib import SequenceMatcher
from hashlib import sha256

import pymarc

from shoka.data.exchange.marc.fields import control, own_number
from shoka.data.rules.values.text import key

KOHA = "koha-"
_ALIKE = 0.8  # of two titles under one control number


def is_same(one: dict[str, str], other: dict[str, str], is_same_system: bool) -> bool:
    """From the same system, a record may have had its title or its author corrected."""
    titles, authors, numbers = (
        [key(each.get(name) or each.get(or_else, "")) for each in (one, other)]
        for name, or_else in (("title", ""), ("author", ""), ("isbn", "issn"))
    )
    if titles[0] == titles[1] and authors[0] == authors[1]:
        return True
    is_alike = all(
        SequenceMatcher(None, old, new).ratio() >= _ALIKE or not (old and new)
        for old, new in (titles, authors)
    )
    return is_same_system and (numbers[0] == numbers[1] if all(numbers) else is_alike)


def link_of_title(marc: pymarc.Record, text: str) -> str:
    number = own_number(marc) or control(marc, "001").strip() or _koha_number(marc)
    return number or digest(text)


def digest(text: str) -> str:
    """It stands for the number of a record that has none. Format 1 gave it to Koha's too."""
    return sha256(text.encode("utf-8", "replace")).hexdigest()[:32]


def _koha_number(marc: pymarc.Record) -> str:
    """Koha may leave out the 001."""
    return next(
        (f"{KOHA}{each.get('c')}" for each in marc.get_fields("999") if each.get("c") and each.get("d")), ""
    )


def local_number(marc: pymarc.Record) -> str:
    """Evergreen's holdings point to 901, and not to 001."""
    return next((field.get("a") or "" for field in marc.get_fields("901") if field.get("c")), "")


def content(marc: pymarc.Record) -> list[str]:
    """Without its copies, which are compared one by one."""
    fields = (
        field for field in marc.fields if not field.is_control_field() and field.tag not in ("852", "952")
    )
    return [field.tag + key(field.value()) for field in fields]
