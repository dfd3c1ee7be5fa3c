"""The fields and subfields of a MARC record that Shoka has no place for. They are kept only for export."""

from collections.abc import Iterator

import pymarc

from shoka.data.exchange.marc.copies_in import KOHA_READ, koha_items
from shoka.data.exchange.marc.fields import AS_IMPORTED, is_holdings, own_number

# Each tag with the subfields that are read, for every kind of record and then for each.
_READ = {"245": "abnp", "246": "abnp", "247": "abnp", "740": "abnp", "041": "a", "500": "a", "880": "abcnp"}
_READ |= dict.fromkeys(("650", "651", "653"), "a") | dict.fromkeys(("260", "264"), "ab")
_LINKS = dict.fromkeys(("770", "772", "780", "785"), "tasgx")
_HOLDINGS = dict.fromkeys(("853", "854", "855", "891"), "abcdefghijklmnopuvwxyz9")
_HOLDINGS |= dict.fromkeys(("864", "865", "867", "868"), "abcijkz")
_HOLDINGS |= {"852": "abchijkmxz", "863": "abijwxz", "866": "axz", "876": "j"}
_OF_SERIALS = _READ | _LINKS | _HOLDINGS | {"022": "a", "210": "a", "257": "a", "310": "a", "776": "x"}
_OF_BOOKS = _READ | dict.fromkeys(("100", "700"), "abce") | dict.fromkeys(("110", "111", "710", "711"), "ab")
_OF_BOOKS |= dict.fromkeys(("020", "080", "084", "250", "300"), "a") | dict.fromkeys(("260", "264"), "abc")
_OF_BOOKS |= dict.fromkeys(("050", "082", "086", "090"), "ab") | dict.fromkeys(("440", "490", "830"), "av")
_OF_BOOKS |= {"852": "3bchijkmpxz", "876": "acdhjptx"}
_BY_KIND = {"serial": _OF_SERIALS, "book": _OF_BOOKS, "report": _OF_BOOKS | {"027": "a", "088": "a"}}
_ONLY_THE_FIRST = ("022", "210", "250", "257", "260", "264", "300", "310", "440", "490", "776", "830")
_NAMING_THE_TITLE = ("020", "022", "245")  # in a holdings record
_LINKING = "68"


def unused_in(marc: pymarc.Record, kind: str) -> Iterator[str]:
    """As 040, or 245 $c. `kind` is the title's, for its holdings records too."""
    read, items, seen = _BY_KIND[kind], koha_items(marc), set()
    if items and kind != "serial":  # Koha's items stand in the place of any others
        read = {tag: codes for tag, codes in read.items() if tag not in ("852", "876")}
    if is_holdings(marc):
        read = {tag: codes for tag, codes in read.items() if tag in _HOLDINGS or tag in _NAMING_THE_TITLE}
    for field in marc.fields:
        if field.is_control_field() or field.tag == AS_IMPORTED or _is_an_identifier(field):
            continue
        codes = KOHA_READ if field in items else read.get(field.tag)
        if codes and field.tag == "852" and field.get_subfields("b", "c"):
            codes = codes.replace("a", "")  # the institution is the location only where no other is given
        if codes and field.tag == "852" and own_number(marc):
            codes += "t"  # in Shoka's own export it only links a copy's fields
        if codes is None:
            yield field.tag
        elif field.tag in seen and field.tag in _ONLY_THE_FIRST:
            yield f"{field.tag} (2+)"
        else:
            yield from (
                f"{field.tag} ${code}" for code, _value in field.subfields if code not in codes + _LINKING
            )
        seen.add(field.tag)


def _is_an_identifier(field: pymarc.Field) -> bool:
    return field.tag == "035" and (field.get("a") or "").startswith(("(NCID)", "(Shoka)"))
