"""Writing the library as MARC 21: each title, followed by a holdings record for each of a serial's holdings."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree

import pymarc

from shoka.data.catalogue.items import GONE, Item
from shoka.data.catalogue.record import Record
from shoka.data.catalogue.record_fields import FIELDS_OF
from shoka.data.desks import Desks
from shoka.data.exchange.marc.bibliographic import describe, first_imprint, link_field, relatives
from shoka.data.exchange.marc.copies_in import koha_items
from shoka.data.exchange.marc.editing import write_edits
from shoka.data.exchange.marc.fields import (
    AS_IMPORTED,
    OWN_SOURCE,
    control,
    from_text,
    make_field,
    new_record,
    own_number,
    text_of,
)
from shoka.data.exchange.marc.holding_groups import HOLDINGS_TAGS
from shoka.data.exchange.marc.holdings_out import holdings_record
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.messages import _
from shoka.data.serials.card import Card

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def iso2709(desks: Desks, warnings: list[str]) -> Iterator[bytes]:
    for marc in _records(desks):
        data = marc.as_marc()
        if len(data) > 99_999 or any(len(field.as_marc("utf-8")) > 9_999 for field in marc.fields):
            warnings.append(
                _(
                    "Record {number} is too long for ISO 2709, and was left out. MARCXML can hold it.",
                    number=marc["001"].data,
                )
            )
        else:
            yield data


def marcxml(desks: Desks) -> Iterator[bytes]:
    yield b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n'
    for marc in _records(desks):
        yield (
            _NOT_XML.sub("", ElementTree.tostring(pymarc.record_to_xml_node(marc), "unicode")).encode()
            + b"\n"
        )
    yield b"</collection>\n"


def _records(desks: Desks) -> Iterator[pymarc.Record]:
    waiting = desks.store.rows("SELECT link, data FROM marc_records WHERE record_id IS NULL ORDER BY id")
    taken = {row["link"] for row in waiting}
    for record_id in desks.store.column("SELECT id FROM records ORDER BY id"):
        record, cards = desks.records.get(record_id), desks.cards.workable(record_id)
        title = _title(desks, record, cards)
        _give_number(title, record, taken)
        yield title
        for card in cards:
            yield _with_original(desks, holdings_record(card, control(title, "001")), card)
    for row in waiting:
        marc = from_text(row["data"])
        marc.leader.coding_scheme, marc.force_utf8 = "a", True
        yield marc


def _give_number(marc: pymarc.Record, record: Record, taken: set[str]) -> None:
    """A title keeps the 001 that it came with, unless another has that: its holdings point to it."""
    own, number, source = f"shoka-{record.id}", control(marc, "001").strip(), control(marc, "003")
    marc.fields = [
        each
        for each in marc.fields
        if not (each.get("a") or "").startswith(f"({OWN_SOURCE})") or each.tag != "035"
    ]
    if number and number not in taken and not number.startswith("shoka-") and source != OWN_SOURCE:
        marc.add_ordered_field(make_field("035", "  ", ("a", f"({OWN_SOURCE}){own}")))
        taken.add(number)
        return
    if number and source != OWN_SOURCE:
        marc.add_ordered_field(make_field("035", "  ", ("a", f"({source}){number}" if source else number)))
    marc.remove_fields("001", "003")
    marc.add_ordered_field(pymarc.Field("001", data=own), pymarc.Field("003", data=OWN_SOURCE))


def _title(desks: Desks, record: Record, cards: list[Card]) -> pymarc.Record:
    """An imported record keeps every field. Only what has been edited in Shoka is written anew."""
    sql = "SELECT data FROM marc_records WHERE record_id = ? AND NOT is_holdings ORDER BY id"
    if original := desks.store.value(sql, record.id):
        marc = from_text(original)
        marc.leader.coding_scheme, marc.force_utf8 = "a", True
        values = describe(marc)
        values |= {
            name: text for name, text in first_imprint(marc).items() if getattr(record, name) == text
        }  # no edit
        fields = FIELDS_OF[record.kind]
        was = desks.records.read(
            Entry(fields, {each.name: values.get(each.name) for each in fields}, True), record.kind
        )
    else:
        marc, was = _blank_title(desks, record, cards), Record(0, record.kind, "")
    write_edits(marc, was, record)
    for field in () if original else marc.get_fields("245", "880"):
        if field.tag == "245" or field["6"].startswith("245"):
            _close_title(field)
    linked = {each.title for each in relatives(marc)}
    marc.add_ordered_field(
        *(link_field(link) for link in desks.family.links(record.id) if link.other.title not in linked)
    )
    _set_aside(marc, koha_items(marc) + (marc.get_fields(*HOLDINGS_TAGS) if record.kind == "serial" else []))
    if record.kind != "serial":
        _write_copies(desks, marc, record)
        marc.add_ordered_field(*map(_as_imported, _of_holdings_records(desks, record)))
    return marc


def _of_holdings_records(desks: Desks, record: Record) -> Iterator[pymarc.Field]:
    """A book has no holdings record in the export, so the fields of those that it came with go in its own."""
    sql = "SELECT data FROM marc_records WHERE record_id = ? AND is_holdings ORDER BY id"
    for data in desks.store.column(sql, record.id):
        yield from (each for each in from_text(data).fields if not each.is_control_field())


def _close_title(field: pymarc.Field) -> None:
    """With the full stops that MARC 21 asks for."""
    for index, (code, text) in enumerate(field.subfields):
        if code != "6" and not text.endswith("."):
            field.subfields[index] = pymarc.Subfield(code, f"{text}.")


def _as_imported(field: pymarc.Field) -> pymarc.Field:
    return make_field(AS_IMPORTED, "  ", ("9", field.tag), *field.subfields)


def _set_aside(marc: pymarc.Record, fields: list[pymarc.Field]) -> None:
    """Holdings and items as they came go in a local field, so that they are not read as the present state."""
    marc.fields = [each for each in marc.fields if not any(each is field for field in fields)]
    marc.add_ordered_field(*map(_as_imported, fields))


def _write_copies(desks: Desks, marc: pymarc.Record, record: Record) -> None:
    """Each 852 says where its copy is now, and keeps any other subfields that it came with."""
    items, old = desks.items.of_record(record.id), marc.get_fields("852")
    by_barcode = {(each.get("p") or "").upper(): each for each in old}
    stale = [
        each
        for each in old
        if each.get_subfields(*"ijkm")  # the parts of its call number, which are joined below
        or not any(by_barcode.get(item.barcode) is each for item in items if item.barcode)
    ]
    _set_aside(marc, [] if own_number(marc) else stale + marc.get_fields("876"))
    marc.remove_fields("852", "876")
    for item in (each for each in items if each.state != "withdrawn"):
        before = by_barcode.get(item.barcode) if item.barcode else None
        kept = [each for each in before.subfields if each.code not in "3bchijkmp"] if before else []
        marc.add_ordered_field(*_copy_fields(desks, item, kept))


def _copy_fields(desks: Desks, item: Item, kept: list[pymarc.Subfield]) -> Iterator[pymarc.Field]:
    location, *above = map(desks.locations.get, desks.locations.upward(item.location_id))
    place = (("b", above[-1].code), ("c", location.code)) if above else (("b", location.code),)
    code = ("p", item.barcode) if item.barcode else ("t", str(item.id))
    yield make_field("852", "  ", ("3", item.label), *place, ("h", item.call_number), code, *kept)
    note = "" if item.note == text_of(make_field("852", "  ", *kept), "xz") else item.note
    particulars = (
        ("a", item.accession),
        ("c", f"{item.price.amount} {item.price.currency}" if item.price else ""),
        ("d", f"{item.accessioned_on:%Y%m%d}" if item.accessioned_on else ""),
        ("h", item.item_type),
        ("j", item.state if item.state in GONE else ""),
    )
    if note or any(text for _code, text in particulars):
        yield make_field("876", "  ", *particulars, code, ("x", note))


def _blank_title(desks: Desks, record: Record, cards: list[Card]) -> pymarc.Record:
    stretches = cards[0].current.stock.own.stretches if cards else ()
    code = stretches[-1].pattern.frequency if stretches else "u"
    frequency = " " if code == "x" else code if code.isalpha() else "z"
    language = record.languages[:3] if re.match("[a-z]{3}", record.languages) else "und"
    year = record.year if re.fullmatch("[0-9]{4}", record.year) else "uuuu"
    dated = "uuuuuuuuu" if record.kind == "serial" else f"s{year}    "
    place = "ja " if record.origin == "domestic" and language == "jpn" else "xx "
    fixed = (
        f"{desks.store.today:%y%m%d}{dated}{place}{frequency if record.kind == 'serial' else ' '}".ljust(35)
        + f"{language} d"
    )
    return new_record(f"00000na{'s' if record.kind == 'serial' else 'm'} a2200000 c 4500", "", fixed)


def _with_original(desks: Desks, marc: pymarc.Record, card: Card) -> pymarc.Record:
    """With the fields of the holdings record that it came as."""
    for data in desks.store.column("SELECT data FROM marc_records WHERE holding_id = ?", card.holding.id):
        original = from_text(data)
        for field in (each for each in original.fields if not each.is_control_field()):
            if field.tag not in HOLDINGS_TAGS:
                marc.add_ordered_field(field)
            elif control(original, "003") != OWN_SOURCE:
                marc.add_ordered_field(_as_imported(field))
    return marc
