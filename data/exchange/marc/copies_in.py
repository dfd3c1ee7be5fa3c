"""The copies that a MARC record lists: in 852 and 876, or in Koha's 952."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pymarc

from shoka.data.exchange.marc.fields import control, is_holdings, link_of, own_number, text_of
from shoka.data.exchange.marc.holding_groups import holding_groups, owners_unknown
from shoka.data.rules.reading.gap_notes import (
    is_unknown_state,
    says_not_here,
    says_only_gone,
    says_only_lacking,
    says_only_not_yet,
    state_is_gone,
)
from shoka.data.rules.values.messages import _

# What has no field of its own goes in the copy's note, under Koha's name for it.
_KOHA_NOTES = {
    "b": "holdingbranch",
    "e": "booksellerid",
    "f": "coded_location_qualifier",
    "j": "stack",
    "t": "copynumber",
    "u": "uri",
    "v": "replacementprice",
    "x": "itemnotes_nonpublic",
    "z": "itemnotes",
    "3": "materials",
    "4": "damaged",
    "5": "restricted",
    "7": "notforloan",
    "8": "ccode",
}
KOHA_READ = "acdghiopqy01" + "".join(_KOHA_NOTES)
GONE, ON_ORDER = "gone", "on order"


class Copy(NamedTuple):
    values: dict[str, str]  # by field
    absence: str = ""  # why it is not in stock
    notes: Sequence[str] = ()  # as they were written
    warnings: Sequence[str] = ()


def absence_noted(notes: Sequence[str]) -> str:
    if any(says_only_gone(note) or says_only_lacking(note) for note in notes):
        return GONE
    return ON_ORDER if any(map(says_only_not_yet, notes)) else ""


def _absence(state: str, notes: Sequence[str]) -> str:
    if state_is_gone(state):
        return GONE
    return absence_noted(notes) or (ON_ORDER if says_not_here(state) else "")


def koha_items(marc: pymarc.Record) -> list[pymarc.Field]:
    """952 is a local field. Koha's has blank indicators, a home library in $a and a barcode or an item type.

    In an export of Shoka's own, any 952 is as it once came.
    """
    found = [
        field
        for field in marc.get_fields("952")
        if not "".join(field.indicators or "").strip() and field.get("a") and field.get_subfields("p", "y")
    ]
    return found if found and not own_number(marc) else []


def copies_in(marc: pymarc.Record) -> list[Copy]:
    return [_in_952(field) for field in koha_items(marc)] or list(_in_852(marc))


def _in_852(marc: pymarc.Record) -> Iterator[Copy]:
    for shelf, item, barcode in _shelved(marc):
        values = {
            "barcode": barcode,
            # Shoka's own codes name a shelf by themselves.
            "branch": "" if own_number(marc) and shelf.get("c") else text_of(shelf, "b"),
            "location": text_of(shelf, "c"),
            "call_number": text_of(shelf, "khijm"),
            "copy": text_of(item, "3") or text_of(shelf, "3"),
            "accession": text_of(item, "a"),
            "price": text_of(item, "c"),
            "accessioned": text_of(item, "d"),
            "item_type": text_of(item, "h"),
            "copy_note": "; ".join(filter(None, (text_of(shelf, "xz"), text_of(item, "jx")))),
        }
        notes = [] if own_number(marc) else shelf.get_subfields("x", "z") + item.get_subfields("x", "z")
        state = text_of(item, "j")
        warnings = [unknown_state(barcode, state)] if is_unknown_state(state) and not own_number(marc) else []
        if item.subfields and len(marc.get_fields("852")) > 1 and _shelf_of(item, marc) is None:
            warnings.append(
                _("Nothing says where the copy '{code}' is, so it is at the first location.", code=barcode)
            )
        if re.search("[0-9] ?[-,] ?[0-9]", text_of(shelf, "t")) and not item.subfields:
            warnings.append(
                _(
                    "Its 852 $t is '{text}', but makes one copy. Add any others yourself.",
                    text=text_of(shelf, "t"),
                )
            )
        is_awaited = is_holdings(marc) and control(marc, "008")[6:7] == "3" and not barcode
        shelves = [] if own_number(marc) else shelf.get_subfields("c")
        yield Copy(
            values, _absence(state, notes + shelves) or (ON_ORDER if is_awaited else ""), notes, warnings
        )


def copies_not_listed(marc: pymarc.Record) -> Iterator[str]:
    """A warning, if a holdings record's 008 counts more copies than the record describes."""
    counted = control(marc, "008")[17:20].strip()
    if is_holdings(marc) and counted.isdecimal() and int(counted) > (listed := len(copies_in(marc))):
        yield _(
            "Its 008 gives {counted} as the number of copies, but it describes {listed}. Add any others yourself.",
            counted=int(counted),
            listed=listed,
        )


def unknown_state(code: str, state: str) -> str:
    return _(
        "The copy '{code}' counts as in stock, though its status '{text}' is not known.",
        code=code,
        text=state,
    )


def _shelved(marc: pymarc.Record) -> Iterator[tuple[pymarc.Field, pymarc.Field, str]]:
    """Each copy's 852, 876 and barcode. An 852 that has 876s is no further copy, unless it has its own barcode."""
    shelves, items = marc.get_fields("852") or [pymarc.Field("852")], marc.get_fields("876")
    owners = [_shelf_of(item, marc) or shelves[0] for item in items]
    for shelf in shelves:
        own, barcode = (
            [item for item, owner in zip(items, owners, strict=True) if owner is shelf],
            text_of(shelf, "p"),
        )
        is_described = any(text_of(item, "p") in ("", barcode) for item in own)
        if shelf.subfields and (not own or (barcode and not is_described)):
            yield shelf, pymarc.Field("876"), barcode
        for item in own:
            yield shelf, item, text_of(item, "p") or (barcode if item is own[0] else "")


def _shelf_of(item: pymarc.Field, marc: pymarc.Record) -> pymarc.Field | None:
    """By barcode, link number or copy number. Failing those, the 852 before it or in the same position."""
    shelves, items = marc.get_fields("852"), marc.get_fields("876")
    for name in (lambda each: each.get("p"), link_of, lambda each: each.get("t")):
        if found := [shelf for shelf in shelves if name(item) and name(shelf) == name(item)]:
            return found[0]
    if owners_unknown(marc):
        return shelves[items.index(item)] if len(shelves) == len(items) else None
    group = next(group for group in holding_groups(marc) if item in group)
    return next((each for each in group if each.tag == "852"), None)


def _in_952(field: pymarc.Field) -> Copy:
    """$0, $1 and $7 are 0 or absent unless the copy is withdrawn, lost, or not for loan. $q is a due date."""
    values, notes = koha_copy(field), field.get_subfields("x", "z", "3")
    absence = GONE if text_of(field, "01").strip("0 ") else absence_noted(notes)
    absence = absence or (ON_ORDER if text_of(field, "7") == "-1" else "")
    return Copy(values, absence, notes, list(_to_follow_up(field, values["barcode"])))


def _to_follow_up(field: pymarc.Field, barcode: str) -> Iterator[str]:
    if text_of(field, "7").strip("0 "):
        yield _("The copy '{code}' was not for loan. Give it a location whose rule says so.", code=barcode)
    if text_of(field, "q"):
        yield _("The copy '{code}' was on loan. Import the open loans too.", code=barcode)


def koha_copy(field: pymarc.Field) -> dict[str, str]:
    """The replacement price is the price where there is no other."""
    texts = {code: " ".join(field.get_subfields(code)).strip() for code in KOHA_READ}
    price = texts["g"] if texts["g"].strip("0.") else texts.pop("v")
    noted = (code for code in _KOHA_NOTES if texts.get(code, "") not in ("", "0", texts["a"]))
    return {
        "barcode": texts["p"],
        "branch": texts["a"],
        "location": texts["c"],
        "call_number": texts["o"],
        "copy": texts["h"],
        "accession": texts["i"],
        "accessioned": texts["d"],
        "price": price,
        "item_type": texts["y"],
        "copy_note": "; ".join(f"{_KOHA_NOTES[code]}: {texts[code]}" for code in noted),
    }
