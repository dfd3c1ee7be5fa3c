"""What Shoka writes as MARC: edits, links, and reading it back."""

import os
import re
import shutil
import subprocess

import pymarc
import pytest

from shoka.data import Library
from tests.data.exchange.seen import gaps, never_published, union_list
from tests.data.exchange.test_marc import field, record
from tests.support import add, load, receive

BOOK = record(
    "b1",
    field("020", a="9784999900015", q="(pbk.)", c="2000 yen"),
    field("100", "1 ", a="Ashby, Nell,", d="1950-", _0="n123"),
    field("245", "14", a="The tide pool :", b="a guide /", c="Nell Ashby."),
    field("250", a="2nd ed."),
    field("260", a="Hull :", b="Wrack Press,", c="1998."),
    field("500", a="Map in pocket."),
    field("650", " 0", a="Tide pools", z="England."),
    field("700", "1 ", a="Orde, Kit."),
    kind="am",
)


def exported(library):
    library.export("marcxml", "out.xml")
    return pymarc.parse_xml_to_array("out.xml")


def lines(marc):
    return {str(each) for each in marc.fields if not each.is_control_field()}


@pytest.fixture
def read_back(clock):
    def read(library, kind="marcxml"):
        library.export(kind, "back")
        assert other.import_file("marc", "back").rejected == [] and other.check() == []
        return other

    with Library.create("other.db", clock=clock) as other:
        yield read


@pytest.mark.parametrize(
    ("edit", "gone", "new"),
    [
        ({"title": "The tide pool : a field guide"}, "245", ["=245  14$aThe tide pool :$ba field guide /$cNell Ashby."]),
        ({"year": "1999"}, "260", [r"=260  \\$aHull :$bWrack Press,$c1999."]),
        ({"edition": "3rd ed."}, "250", [r"=250  \\$a3rd ed."]),
        ({"author": "Ashby, Nell; Orde, Kit; Pye, Tam"}, "", [r"=700  1\$aPye, Tam"]),
        ({"notes": "Map in pocket; Signed"}, "", [r"=500  \\$aSigned"]),
        ({"subjects": "Tide pools; Crabs"}, "", [r"=653  \\$aCrabs"]),
        ({"isbn": "9784999900022"}, "020", [r"=020  \\$a9784999900022$q(pbk.)$c2000 yen"]),
    ],
)  # fmt: skip
def test_an_edit_leaves_the_other_fields_whole(library, desks, edit, gone, new):
    load(library, "marc", BOOK, "in.mrc")
    before = lines(exported(library)[0])
    desks.records.edit(1, edit)
    after = lines(exported(library)[0])
    assert ("".join(each[1:4] for each in before - after), sorted(after - before)) == (gone, new)


def test_holdings_point_to_their_titles_though_numbers_collide(library):
    for title in ("Alder Notes", "Birch Review"):
        shelf = (field("852", b="MAIN"), field("866", a="v.1-2(1990-1991)"))
        load(library, "marc", record("s8", field("245", a=title), *shelf), "in.mrc")
    first, its, second, seconds = exported(library)
    assert (its["004"].data, seconds["004"].data) == (first["001"].data, second["001"].data)
    assert first["001"].data == "s8" != second["001"].data


def test_a_staff_note_stays_private_and_comes_back(library, read_back):
    add(library, check_in_note="Send to the director first")
    shelf = exported(library)[1]["852"]
    assert "Send to the director first" in shelf.get_subfields("x") and not shelf.get("z")
    assert [card.holding.note for card in read_back(library).desks.cards.all()] == [
        "Send to the director first"
    ]


def test_never_published_numbers_come_back(library, read_back):
    add(library)
    receive(library, "1", "2 never published", "3")
    other = read_back(library)
    assert other.report("want-list") == []
    assert other.search("reactor 13(2)")[0]["answer"].startswith("No, never published")


def test_copies_that_were_moved_in_ahead_of_the_subscription_come_back(library, read_back):
    add(library)
    add(library, location="GEO", holdings="")
    for issue in ("1", "2", "3"):
        library.receive("9999-0016", issue, location="GEO")
    library.move_issues("9999-0016", "13(2-3)", "MAIN", "GEO")
    assert union_list(read_back(library))["Journal of Reactor Materials", "MAIN"][1] == "1-12,13(2-3)"


@pytest.mark.parametrize("kind", ["marc", "marcxml"])
def test_the_demo_reads_back_the_same(demo, read_back, kind):
    def copies(library):
        names = ("title", "barcode", "accession", "accessioned", "location", "call_number", "price")
        rows = (row for row in library.report("items") if row["material"] in ("book", "report"))
        return sorted([str(row[name]) for name in names] for row in rows)

    def titles(library):
        names = ("title", "reading", "abbreviation", "issn", "isbn", "author", "edition", "languages")
        return [[row[name] for name in names] for row in library.report("titles")]

    other = read_back(demo, kind)
    for seen in (union_list, gaps, never_published, copies, titles):
        assert seen(other) == seen(demo) and seen(demo), seen.__name__


@pytest.mark.skipif(
    not (os.environ.get("SHOKA_MARC_TOOLS") or (shutil.which("yaz-marcdump") and shutil.which("marclint"))),
    reason="yaz-marcdump and MARC::Lint are not installed",
)
def test_other_tools_read_the_demo(demo):
    def output(*command):
        done = subprocess.run(command, capture_output=True, check=True)
        return done.stdout.decode(errors="replace")

    demo.export("marc", "demo.mrc")
    records = exported(demo)
    dumps = [output("yaz-marcdump", "demo.mrc"), output("yaz-marcdump", "-i", "marcxml", "out.xml")]
    assert [len(re.findall("^001 ", each, re.MULTILINE)) for each in dumps] == [len(records)] * 2
    assert not re.search(r"^(\(|<!--)", dumps[0], re.MULTILINE)
    # MARC::Lint knows only bibliographic records, so it misses a title in each holdings record.
    holdings = [each for each in records if each.get("004")]
    faults = re.findall("^[0-9]{3}: .*", output("marclint", "demo.mrc"), re.MULTILINE)
    assert faults == ["245: No 245 tag."] * len(holdings)


def test_the_imprint_is_the_publishers_and_a_bound_is_no_year(library):
    printer, publisher = (
        field("264", " 3", a="Leeds", b="Inkworks"),
        field("264", " 1", a="Hull", b="Wrack", c="[before 1900]"),
    )
    load(
        library,
        "marc",
        record("b2", field("245", "00", a="Tides"), printer, publisher, kind="am"),
        "in.mrc",
    )
    book = library.desks.records.get(1)
    assert (book.place, book.publisher, book.year) == ("Hull", "Wrack", "")
    library.desks.store.db.execute(
        "UPDATE records SET publisher = 'Inkworks', place = 'Leeds'"
    )  # as format 1 had it
    assert {str(printer), str(publisher)} <= lines(exported(library)[0])


def test_a_next_issue_from_before_a_change_of_pattern_comes_back(library, desks, read_back):
    holding_id = add(library, next_issue="v.13 no.11 (Nov 2026)")
    desks.sequences.save(
        holding_id, {"change": "change", "frequency": "quarterly", "next_issue": "v.14 no.1 (Jan 2027)"}
    )
    assert read_back(library).report("holdings")[0]["next_issue"] == "v.13 no.11 (Nov 2026)"


def test_copies_keep_their_numbers_though_each_title_counts_from_one(library):
    books = (
        record(
            code,
            field("245", "00", a=title),
            field("852", b="MAIN", p=code, t="3"),
            field("876", a="1", p=code),
            kind="am",
        )
        for code, title in (("C1", "Tides"), ("C2", "Dunes"))
    )
    load(library, "marc", b"".join(books), "in.mrc")
    assert [(marc["852"]["p"], marc["852"]["t"]) for marc in exported(library)] == [("C1", "3"), ("C2", "3")]


@pytest.mark.parametrize("frequency", ["Quarterly", ""])
def test_a_frequency_with_no_pattern_comes_back(library, read_back, frequency):
    fields = (
        field("245", "00", a="Tides"),
        field("310", a=frequency),
        field("852", b="MAIN"),
        field("866", a="v.1(1990)-v.5(1994)"),
    )
    load(library, "marc", record("s1", *fields), "in.mrc")
    assert (
        read_back(library).report("holdings")[0]["frequency"]
        == library.report("holdings")[0]["frequency"]
        == frequency.lower()
    )


def test_an_era_year_and_the_parts_of_a_call_number_are_kept(library):
    fields = (
        field("245", "00", a="潮"),
        field("260", c="昭和60"),
        field("852", b="MAIN", k="R", h="500", i="A1", p="C1"),
    )
    load(library, "marc", record("b3", *fields, kind="am"), "in.mrc")
    assert (library.desks.records.get(1).year, exported(library)[0]["986"]["k"]) == ("1985", "R")
