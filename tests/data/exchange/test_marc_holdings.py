"""Nothing that a MARC record calls lacking, unpublished, replaced or deleted counts as held."""

import re

import pytest
from pymarc import Field, MARCReader, Record

from shoka.data import FileProblem, Library, Refused
from tests.data.exchange.seen import gaps
from tests.data.exchange.test_marc import field, record, titled
from tests.support import add, load, ulsp

PATTERN = field("853", "20", _8="1", a="v.", b="no.", u="4", v="r", i="(year)", w="q")
RUN = field("863", "40", _8="1.1", a="1-6", i="1991-1996")


def serial(*fields):
    return titled("s1", "Tides") + record(
        "h1", Field("004", data="s1"), field("852", b="MAIN"), *fields, kind="y "
    )


def held(library):
    return [(row["statement"].removesuffix(" +"), row["lacks"]) for row in library.report("holdings")]


@pytest.mark.parametrize(
    ("fields", "statement", "lacks"),
    [
        ([RUN, field("863", "44", _8="1.2", a="3", i="1993")], "1-2, 4-6", ""),
        ([field("863", "40", _8="1.1", a="1-6", i="1991-1996", z="lacks v.2")], "1, 3-6", "2"),
        ([RUN, field("866", "40", _8="1", a="v.1-2(1991-1992),v.5-6(1995-1996)")], "1-2, 5-6", "3-4"),
        ([field("866", a="v.1-6(1991-1996)", z="Wanting v.4")], "1-3, 5-6", "4"),
        ([field("863", "40", _8="1.1", a="1", i="1991", w="n"), field("863", "40", _8="1.2", a="3", i="1993")], "1, 3", ""),
        ([field("863", "40", _8="1.1", a="1-6", i="1991-1996", z="some issues missing")], "", ""),
    ],
)  # fmt: skip
def test_what_is_not_held(library, fields, statement, lacks):
    load(library, "marc", serial(PATTERN, *fields), "in.mrc")
    assert held(library) == [(statement, lacks)]
    assert len(library.desks.unread.waiting()) == (not statement)


def test_a_deleted_title_takes_its_holdings_along(library):
    data = serial(PATTERN, RUN)
    result = load(library, "marc", data[:5] + b"d" + data[6:], "in.mrc")
    assert (len(result.passed_over), library.report("titles")) == (2, [])


def test_kohas_serial_items_are_volumes_and_issues(library):
    items = (
        field("952", a="MAIN", p="S1", y="CR", h="v.1 (1991)", g="3000", d="1992-04-01"),
        field("952", a="MAIN", p="S2", y="CR", h="v.2 (1992)", _1="1"),
        field("952", a="MAIN", p="S3", y="CR", h="v.3 no.1 (1993)", w="2001-01-01"),
    )
    result = load(library, "marc", titled("s1", "Tides", *items), "in.mrc")
    assert held(library)[0][0] == "1, 3(1)" and result.unused_columns == ["952 $w"]
    assert [(row["barcode"], row["material"]) for row in library.report("items")] == [
        ("S1", "volume"),
        ("S3", "issue"),
    ]


def test_an_update_is_previewed_and_keeps_what_was_edited_here(library, desks):
    def book(publisher, year):
        return titled("b1", "Basalt", field("260", b=publisher, c=year), kind="am")

    load(library, "marc", book("Wrak Press", "1998"), "in.mrc")
    desks.records.edit(1, {"year": "1997"})
    preview = load(library, "marc", book("Wrack Press", "1999"), "in.mrc", update=True, dry_run=True)
    assert "Wrack Press" in str(preview.changes[0]) and desks.records.get(1).publisher == "Wrak Press"
    load(library, "marc", book("Wrack Press", "1999"), "in.mrc", update=True)
    assert [(row["publisher"], row["year"]) for row in library.report("titles")] == [("Wrack Press", "1997")]


def test_unimarc_is_named(library):
    marc = Record(leader="00000nam0 2200000   450 ", force_utf8=True)
    marc.add_field(field("200", "1 ", a="Marées"))
    with pytest.raises(FileProblem, match="is UNIMARC"):
        load(library, "marc", marc.as_marc(), "in.mrc")


@pytest.mark.parametrize(
    ("fields", "statement", "lacks"),
    [
        ([field("866", a="v.1-6(1991-1996)", z="v.3 not held")], "", ""),
        ([field("866", a="v.1-6(1991-1996)", z="Scattered issues")], "", ""),
        ([field("866", a="v.1-6(1991-1996)", z="No v.4")], "", ""),
        ([field("866", a="v.1-6(1991-1996)", z="3巻未着")], "", ""),
        ([field("866", a="v.1-6(1991-1996)", z="Not for loan")], "1-6", ""),
        ([RUN, field("876", _8="1.1", _3="v.3", j="Lost")], "1-2, 4-6", "3"),
        ([RUN, field("876", _3="v.3", j="Lost"), field("876", _3="v.3", j="")], "1-6", ""),
        ([RUN, field("876", _8="1.1", p="X1", j="Lost")], "", ""),
        ([RUN, field("876", p="X1", j="Withdrawn")], "", ""),
        ([RUN, field("863", "41", _8="1.2", a="7", i="1997", p="X7"), field("876", p="X7", j="On order")], "1-6", "7"),
    ],
)  # fmt: skip
def test_notes_and_items_that_deny_part_of_a_run(library, fields, statement, lacks):
    load(library, "marc", serial(PATTERN, *fields), "in.mrc")
    assert held(library) == [(statement, lacks)]
    assert len(library.desks.unread.waiting()) == (not statement)


def test_a_staff_note_stays_private_when_its_run_goes_to_review(library, tmp_path):
    load(library, "marc", serial(field("866", a="v.1-6(1991-1996)", x="gaps: Roy has some")), "in.mrc")
    library.export("marc", tmp_path / "out.mrc")
    fields = [each for marc in MARCReader((tmp_path / "out.mrc").read_bytes()) for each in marc.fields]
    said = {code for each in fields for code, value in each.subfields if "Roy" in value}
    assert said == {"x"}


def koha_serial(*items):
    return titled("s1", "Tides", *(field("952", a="MAIN", y="CR", **each) for each in items))


@pytest.mark.parametrize(
    ("item", "statement"),
    [
        ({"h": "v.5 no.3"}, "5(3)"),
        ({"h": "Mar 2020"}, "2020(3)"),
        ({"h": "Spring 2020"}, ""),
        ({"h": "v.5 (1995)", "z": "lacks no.3"}, "5()"),
        ({"h": "v.5 (1995)", "z": "Missing since 2019"}, ""),
    ],
)
def test_a_koha_item_holds_no_more_than_it_says_and_is_not_dated_today(library, item, statement):
    result = load(library, "marc", koha_serial({"p": "K1", **item}), "in.mrc")
    assert [each for each, _lacks in held(library)] == [statement], result.details()
    assert "2026" not in str(ulsp(library))


def book(*items):
    return titled("b1", "Basalt", *(field("952", a="MAIN", y="BK", **each) for each in items), kind="am")


def test_an_update_says_what_it_cannot_do_to_copies(library):
    load(library, "marc", book({"p": "K1"}, {"o": "552 B"}), "in.mrc")
    result = load(library, "marc", book({"p": "K1", "_1": "1"}, {"o": "553 B"}), "in.mrc", update=True)
    assert len(library.report("items")) == 2
    assert "Mark it yourself" in str(result.details()) and "'MAIN 552 B' has changed" in str(result.details())
    assert result.needs_attention


def test_each_holdings_record_of_a_book_is_a_copy(library):
    copies = (
        record(name, Field("004", data="b1"), field("852", b="MAIN"), kind="x ") for name in ("h1", "h2")
    )
    data = titled("b1", "Physical review B.", kind="am") + b"".join(copies)
    for _turn in range(2):
        load(library, "marc", data, "in.mrc")
    assert [row["title"] for row in library.report("items")] == ["Physical review B"] * 2


def test_an_update_takes_what_was_never_published(library):
    runs = [field("863", "40", _8=f"1.{each}", a=str(each), i=f"199{each}") for each in (1, 3)]
    load(library, "marc", serial(PATTERN, *runs), "in.mrc")
    load(library, "marc", serial(PATTERN, *runs, field("863", "44", _8="1.4", a="2")), "in.mrc", update=True)
    assert held(library) == [("1, 3", "")]


def test_a_known_gap_in_a_volume_of_unknown_size_comes_back(library, tmp_path):
    load(library, "serials", "title,holdings,lacks\nTides,5(1995)-9(1999),7(2)\n")
    library.export("marc", tmp_path / "out.mrc")
    with Library.create(tmp_path / "other.db") as other:
        other.import_file("marc", tmp_path / "out.mrc")
        assert held(other) == held(library) and ulsp(other) == ulsp(library)
        assert gaps(other) == gaps(library)


def test_an_issue_that_comes_to_one_holding_is_a_gap_at_the_other(library):
    for location in ("A", "B"):
        add(library, location=location)
    library.receive("9999-0016", "13(1) never", location="A")
    for location, issue in (("B", "13(2)"), ("A", "13(1)")):
        library.receive("9999-0016", issue, location=location)
    assert [lacks for _statement, lacks in held(library)] == ["", "13(1)"]


def volume(number, **more):
    return field("863", "41", _8=f"1.{number}", a=str(number), i=str(1990 + number), **more)


@pytest.mark.parametrize(
    ("fields", "statement", "lacks"),
    [
        ([volume(1), volume(2, z="Not received"), volume(3)], "1, 3", "2"),
        ([volume(1), volume(2, x="Claimed 1992-09-01"), volume(3)], "1, 3", "2"),
        ([RUN, field("876", _3="v.2", j="LOST_AND_PAID")], "1, 3-6", "2"),
        ([RUN, field("876", _3="v.2", j="不明")], "1, 3-6", "2"),
        ([RUN, field("876", _3="v.2", z="Lacks no.3")], "", ""),
        ([field("866", a="v.1-6(1991-1996)", z="Some issues not received")], "", ""),
        ([field("866", a="v.1-6(1991-1996)", z="Latest 5 years kept")], "", ""),
        ([field("866", a="v.1-6(1991-1996)", z="3年保存")], "", ""),
        ([field("866", "41", a="v.1(1991)-v.2(1992);v.4(1994),v.6(1996)")], "1-2, 4, 6", "5"),
    ],
)
def test_more_ways_to_say_that_something_is_not_here(library, fields, statement, lacks):
    test_what_is_not_held(library, fields, statement, lacks)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ([volume(1, z="Ausgesondert")], "Ausgesondert"),
        ([RUN, field("876", _3="v.2", j="Vermisst")], "Vermisst"),
        ([RUN, field("876", _3="v.2", j="Available")], ""),
    ],
)
def test_a_note_or_status_that_is_not_understood_is_a_warning(library, fields, words):
    result = load(library, "marc", serial(PATTERN, *fields), "in.mrc")
    assert [words in each.reason for each in result.warnings] == [True] * bool(words)


def test_runs_go_to_their_locations_by_link_number_or_else_to_review(library):
    shelves = field("852", _8="1", b="MAIN"), field("852", _8="2", a="UnivA", b="STORE")
    runs = field("863", "40", _8="1.1", a="1-3"), field("863", "40", _8="2.1", a="4-5")
    result = load(library, "marc", titled("s1", "Tides", *shelves, *runs), "in.mrc")
    assert held(library) == [("1-3", ""), ("4-5", "")] and "852 $a" in result.unused_columns
    unlinked = field("852", b="MAIN"), field("852", b="STORE"), field("866", a="v.1-5")
    load(library, "marc", titled("s2", "Waves", *unlinked), "other.mrc")
    assert held(library)[2:] == [("", "")] * 2 and len(library.desks.unread.waiting()) == 1


@pytest.mark.parametrize(
    ("notes", "statement"),
    [({"_3": "Lacks no.2"}, "1(1,3-4)"), ({"z": "incomplete"}, ""), ({"d": "04/03/2019"}, "1")],
)
def test_a_koha_volume_is_whole_only_if_nothing_says_otherwise(library, notes, statement):
    item = field("952", a="MAIN", p="S1", y="CR", h="v.1 (1991)", **notes)
    load(library, "marc", titled("s1", "Tides", field("852", b="MAIN"), PATTERN, item), "in.mrc")
    assert held(library)[0][0] == statement


def test_volumes_of_unknown_size_come_back_from_an_export(library, tmp_path):
    unsized = field("853", "20", _8="1", a="v.", b="no.", i="(year)", j="(month)")
    run = field("863", "40", _8="1.1", a="10-20", b="3-12", i="1990-2000", j="03-12")
    load(library, "marc", serial(unsized, run), "in.mrc")
    library.export("marc", tmp_path / "out.mrc")
    with Library.create(tmp_path / "other.db") as other:
        assert not other.import_file("marc", tmp_path / "out.mrc").rejected
        assert ulsp(other) == ulsp(library) != []


def test_a_run_from_the_first_number_has_its_first_volume_whole(library):
    unsized = field("853", "20", _8="1", a="v.", b="no.", u="var", v="r")
    load(library, "marc", serial(unsized, field("863", "40", _8="1.1", a="1-3", b="1-12")), "in.mrc")
    assert held(library)[0][0].startswith("1-2, 3(")


@pytest.mark.parametrize(
    ("note", "statement"), [("Not received", "1(1,3)"), ("欠号", "1(1,3)"), ("Not published", "1(1-3)")]
)
def test_a_note_on_a_koha_issue_is_heeded_or_quoted(library, note, statement):
    items = [field("952", a="CPL", p=f"S{n}", h=f"v.1 no.{n} (1990)", z=note * (n == 2)) for n in (1, 2, 3)]
    result = load(library, "marc", titled("s1", "Tides", *items), "in.mrc")
    assert held(library)[0][0] == statement and any("S2" in each.reason for each in result.warnings)


MAIN, ANNEX, ONE, TWO = (
    field("852", b="MAIN"),
    field("852", b="ANNEX"),
    field("876", p="1"),
    field("876", p="2"),
)
LINKED = [field("852", _8="1", b="MAIN"), field("852", _8="2", b="ANNEX")]
LINKED += [field("876", _8="2", p="2"), field("876", _8="1", p="1")]


@pytest.mark.parametrize("fields", [[MAIN, ONE, ANNEX, TWO], [MAIN, ANNEX, ONE, TWO], LINKED])
def test_each_876_of_a_book_is_at_its_own_852(library, fields):
    ordered = field("852", b="STORE", z="On order")
    data = titled("b1", "Basalt", *fields, kind="am") + titled("b2", "Chert", ordered, kind="am")
    load(library, "marc", data, "in.mrc")
    assert [(row["barcode"], row["location"]) for row in library.report("items")] == [
        ("1", "MAIN"),
        ("2", "ANNEX"),
    ]


@pytest.mark.parametrize("second", [{"a": "v.1-10", "z": "Lacks v.5"}, {"a": "v.1-4"}])
def test_a_second_record_of_one_set_needs_attention(library, second):
    data = titled("s1", "Tides", MAIN, field("866", a="v.1-10"))
    data += record("h1", Field("004", data="s1"), MAIN, field("866", **second), kind="y ")
    result = load(library, "marc", data, "in.mrc")
    assert result.needs_attention and [each.line for each in result.warnings] == [2]


def test_a_run_with_no_852_is_not_given_to_the_first_of_several_branches(library):
    items = field("952", a="MPL", p="S9", h="v.9 (1998)"), field("952", a="CPL", p="S1", h="v.1 (1990)")
    load(library, "marc", titled("s1", "Tides", field("866", a="v.1(1990)-v.4(1993)"), *items), "in.mrc")
    assert sorted(statement for statement, _lacks in held(library)) == ["1", "9"]
    assert len(library.desks.unread.waiting()) == 1


def book_holdings(*fields, number="h1"):
    return record(number, Field("004", data="b1"), *fields, kind="x ")


def fixed(receipt="2", copies="001"):
    return Field("008", data=f"260101{receipt}p    8   1{copies}aaeng0260101")


BOOK = titled("b1", "Basalt", kind="am")


def test_a_books_holdings_record_is_named_as_unused_and_goes_out_again(library, tmp_path):
    data = BOOK + book_holdings(
        field("852", b="MAIN", p="1"), field("866", a="v.1-3"), field("561", a="A gift")
    )
    assert load(library, "marc", data, "in.mrc").unused_columns == ["561", "866"]
    library.export("marc", tmp_path / "out.mrc")
    (exported,) = MARCReader((tmp_path / "out.mrc").read_bytes())
    kept = [(each["9"], each.get("a")) for each in exported.get_fields("986")]
    assert kept == [("852", None), ("866", "v.1-3"), ("561", "A gift")]


def test_an_852_beside_kohas_items_is_named_as_unused(library):
    data = titled("b1", "Basalt", field("852", b="ANNEX", p="2"), field("952", a="MAIN", p="1"), kind="am")
    assert load(library, "marc", data, "in.mrc").unused_columns == ["852"]


def test_runs_that_come_before_their_852s_are_kept_for_review(library):
    runs = field("866", a="v.1-5"), MAIN, field("866", a="v.6-9"), ANNEX
    load(library, "marc", titled("s1", "Tides", *runs), "in.mrc")
    assert {statement for statement, _lacks in held(library)} == {""} and library.desks.unread.waiting()


@pytest.mark.parametrize(
    "note", ["Transferred to the annex", "Order cancelled", "Not yet published", "他館へ移管"]
)
def test_a_note_that_a_copy_may_be_elsewhere_is_quoted(library, note):
    result = load(library, "marc", BOOK + book_holdings(field("852", b="MAIN", p="1", z=note)), "in.mrc")
    assert any(note in each.reason for each in result.warnings)


def test_a_book_whose_008_says_on_order_is_no_copy(library):
    result = load(library, "marc", BOOK + book_holdings(fixed(receipt="3"), MAIN), "in.mrc")
    assert library.report("items") == [] and "on order" in result.warnings[0].reason


@pytest.mark.parametrize(("copies", "warnings"), [("001", 0), ("003", 1)])
def test_copies_that_are_only_counted_are_named(library, copies, warnings):
    result = load(library, "marc", BOOK + book_holdings(fixed(copies=copies), MAIN), "in.mrc")
    assert (len(library.report("items")), len(result.warnings)) == (1, warnings)


def test_a_copy_that_may_be_described_twice_is_named(library):
    data = titled("b1", "Basalt", MAIN, kind="am") + book_holdings(field("852", b="MAIN", p="1"))
    assert "Check its copies" in load(library, "marc", data, "in.mrc").warnings[0].reason


def test_two_holdings_records_are_two_copies(library):
    result = load(library, "marc", BOOK + book_holdings(MAIN) + book_holdings(ANNEX, number="h2"), "in.mrc")
    assert (len(library.report("items")), result.warnings) == (2, [])


def test_a_koha_item_that_is_one_part_says_why_its_issue_is_not_held(library):
    data = titled("s1", "Tides", field("952", a="MAIN", p="S1", h="v.5 no.1 pt.1 (1990)"))
    assert "all its parts" in load(library, "marc", data, "in.mrc").warnings[0].reason
    assert held(library) == [("", "5(1)")]


def test_a_copy_described_twice_is_named_when_its_holdings_come_first(library):
    data = book_holdings(MAIN, ONE) + titled("b1", "Basalt", MAIN, kind="am")
    assert "Check its copies" in load(library, "marc", data, "in.mrc").warnings[0].reason


RUN_IN_WORDS = field("866", a="v.1-5")
CHERT = titled("b2", "Chert", kind="am")


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (BOOK + book_holdings(MAIN), BOOK + book_holdings(ANNEX), "'MAIN' has changed"),
        (BOOK + book_holdings(MAIN, ONE), BOOK + book_holdings(MAIN, TWO), "'1' has changed"),
        (
            titled("s1", "Tides", MAIN, RUN_IN_WORDS),
            titled("s1", "Tides", ANNEX, RUN_IN_WORDS),
            "moved or gone",
        ),
        (
            BOOK + CHERT + book_holdings(MAIN),
            record("h1", Field("004", data="b2"), MAIN, kind="x "),
            "'Basalt'",
        ),
    ],
    ids=["moved", "relabelled", "serial moved", "relinked"],
)
def test_an_update_names_what_it_leaves_behind(library, before, after, words):
    load(library, "marc", before, "in.mrc")
    result = load(library, "marc", after, "in.mrc", update=True)
    assert result.needs_attention and any(words in each.reason for each in result.warnings)


def test_a_librarys_own_export_adds_nothing_to_it(library, tmp_path):
    load(library, "marc", serial(PATTERN, RUN) + BOOK + book_holdings(MAIN, number="h2"), "in.mrc")
    load(library, "serials", "title,holdings\nWaves,1-5\n")
    before = [library.report(name) for name in ("titles", "holdings", "items")]
    library.export("marc", tmp_path / "out.mrc")
    assert len(library.import_file("marc", tmp_path / "out.mrc").passed_over) == 5
    assert [library.report(name) for name in ("titles", "holdings", "items")] == before


def test_an_853_of_volumes_alone_does_not_make_each_issue_a_volume(library):
    volumes = (
        field("853", "20", _8="1", a="v.", i="(year)"),
        field("863", "40", _8="1.1", a="1-10", i="1980-1989"),
    )
    load(library, "marc", titled("s1", "Tides", field("310", a="Quarterly"), MAIN, *volumes), "in.mrc")
    (row,) = library.report("holdings")
    assert (row["statement"], row["frequency"]) == ("1-10", "quarterly") and "1989" not in row["next_issue"]


def test_a_serial_with_no_holdings_is_counted(library):
    assert "holdings: 1." in load(library, "marc", titled("s1", "Tides"), "in.mrc").notes[0]


def test_items_numbered_in_two_ways_are_named(library):
    items = field("952", a="MAIN", p="S1", h="No. 145"), field("952", a="MAIN", p="S2", h="Vol 12 No 4")
    result = load(library, "marc", titled("s1", "Tides", *items), "in.mrc")
    assert any("two ways" in each.reason for each in result.warnings)


@pytest.mark.parametrize("subfield", [{"t": "1-3"}, {"z": "Discard/Weed"}])
def test_an_852_that_may_not_be_one_copy_is_quoted(library, subfield):
    result = load(library, "marc", BOOK + book_holdings(field("852", b="MAIN", **subfield)), "in.mrc")
    assert next(iter(subfield.values())) in result.warnings[0].reason


def test_a_corrected_year_is_the_year(library):
    load(library, "marc", titled("b1", "Basalt", field("260", c="1968 [i.e. 1971]"), kind="am"), "in.mrc")
    assert library.report("titles")[0]["year"] == "1971"


@pytest.mark.parametrize(
    ("after", "words"),
    [
        (record("h1", Field("004", data="b2"), MAIN, kind="x "), "came before for 'Basalt'"),
        (BOOK + book_holdings(ANNEX, number="h2"), "for '$b MAIN' is not in this file"),
        (BOOK, ""),
    ],
    ids=["relinked", "replaced", "titles alone"],
)
def test_a_later_file_names_the_holdings_that_it_no_longer_has(library, after, words):
    load(library, "marc", BOOK + CHERT + book_holdings(MAIN), "in.mrc")
    warnings = load(library, "marc", after, "in.mrc").warnings
    assert [words in each.reason for each in warnings] == [True] * bool(words)


def test_a_serials_item_that_is_now_of_another_volume_is_named(library):
    load(library, "marc", titled("s1", "Tides", field("952", a="MAIN", p="B1", h="v.2 (1981)")), "in.mrc")
    later = titled("s1", "Tides", field("952", a="MAIN", p="B1", h="v.3 (1982)"))
    assert "'B1 v.2 (1981)' has changed" in load(library, "marc", later, "in.mrc").warnings[0].reason


def test_a_copy_at_another_library_is_another_copy(library):
    data = book_holdings(field("852", b="MAIN", h="QA1")) + titled(
        "b1", "Basalt", field("852", b="SCI", h="QA1"), kind="am"
    )
    load(library, "marc", data, "in.mrc")
    assert sorted(row["location"] for row in library.report("items")) == ["MAIN", "SCI"]


def test_an_853_of_volumes_alone_gives_its_frequency(library):
    volumes = (
        field("853", "20", _8="1", a="v.", i="(year)", w="m"),
        field("863", "40", _8="1.1", a="1-45", i="1980-2024"),
    )
    load(library, "marc", serial(*volumes), "in.mrc")
    (row,) = library.report("holdings")
    assert (row["statement"], row["frequency"]) == ("1-45", "monthly") and "2024" not in row["next_issue"]


@pytest.mark.parametrize(
    ("imprint", "stored"), [("Samvat 2014 [1957]", "2014"), ("昭和32年", ""), ("MCMLVII", "")]
)
def test_the_008_settles_the_year_and_an_older_reading_is_no_edit(library, desks, tmp_path, imprint, stored):
    fields = Field("008", data="260101s1957".ljust(40)), field("260", c=imprint)
    load(library, "marc", titled("b1", "Basalt", *fields, kind="am"), "in.mrc")
    assert library.report("titles")[0]["year"] == "1957"
    desks.records.edit(1, {"year": stored})
    library.export("marc", tmp_path / "out.mrc")
    assert next(MARCReader((tmp_path / "out.mrc").read_bytes()))["260"]["c"] == imprint


def test_an_853_of_years_alone_does_not_make_an_issue_a_year(library):
    years = field("853", "20", _8="1", a="(year)", w="q"), field("863", "40", _8="1.1", a="1990-1999")
    load(library, "marc", serial(*years), "in.mrc")
    library.receive("Tides", "2000 no.1")
    assert held(library) == [("1990-1999, 2000(1)", "")]


@pytest.mark.parametrize(
    ("coded", "imprint", "year"), [("q19001999", "[19--]", ""), ("t20202019", "©2019", "2020")]
)
def test_the_008_says_what_kind_of_date_it_has(library, coded, imprint, year):
    fields = Field("008", data=f"260101{coded}".ljust(40)), field("264", c=imprint)
    load(library, "marc", titled("b1", "Basalt", *fields, kind="am"), "in.mrc")
    assert library.report("titles")[0]["year"] == year


def test_copies_with_their_own_copy_numbers_are_two(library):
    data = book_holdings(field("852", b="MAIN", t="2")) + titled(
        "b1", "Basalt", field("852", b="MAIN", t="1"), kind="am"
    )
    load(library, "marc", data, "in.mrc")
    assert len(library.report("items")) == 2


@pytest.mark.parametrize("cover", ["2000 no.1", "2000年1号", "no.1 2000"])
def test_the_first_issue_after_a_run_of_years_is_of_its_year(library, cover):
    load(library, "marc", serial(field("866", a="1990-1999")), "in.mrc")
    library.receive("Tides", cover)
    assert held(library) == [("1990-1999, 2000(1)", "")]


def test_a_volume_number_after_a_run_of_years_makes_no_gap(library):
    load(library, "marc", serial(field("866", a="1990-1999")), "in.mrc")
    with pytest.raises(Refused, match="not numbered as the old run"):
        library.receive("Tides", "v.11 no.1 (2000)")
    assert held(library) == [("1990-1999", "")]


@pytest.mark.parametrize(
    ("frequency", "cover"),
    [("quarterly", "Spring 2026"), ("", "no.121 (Jan 2026)"), ("", "no.41 (2026)"), ("", "no.7 (Jan 2026)")],
)
@pytest.mark.parametrize("status", ["current", "cancelled"])
def test_a_first_issue_that_would_leave_a_false_gap_is_refused(library, frequency, cover, status):
    load(library, "serials", f"title,holdings,frequency,status\nTides,1990-2025,{frequency},{status}\n")
    with pytest.raises(Refused, match="not numbered as the old run"):
        library.receive("Tides", cover)
    assert held(library) == [("1990-2025", "")]


def test_a_copy_number_is_named_as_unused(library):
    data = titled("b1", "Basalt", field("852", b="MAIN", t="2", p="B2"), kind="am")
    assert load(library, "marc", data, "in.mrc").unused_columns == ["852 $t"]


@pytest.mark.parametrize(
    ("run", "issue"), [("1(2020)-6(2025)", "Spring 2026"), ("2020-2025", "v.7 no.1 (Jan 2026)")]
)
def test_a_next_issue_that_is_numbered_unlike_the_old_run_is_kept_for_review(library, run, issue):
    load(library, "serials", f"title,holdings,frequency,next_issue\nTides,{run},quarterly,{issue}\n")
    assert len(library.report("odd-cells")) == 1 and held(library)[0][1] == ""


def test_a_season_does_not_settle_the_assumed_end_of_an_open_run(library):
    load(library, "serials", "title,holdings,frequency\nTides,1(2020)-,quarterly\n")
    with pytest.raises(Refused, match="not numbered as the old run"):
        library.receive("Tides", "Autumn 2026")


def stated_with_items(*items):
    statement = field("866", "41", _8="0", a="v.1(1990)-v.5(1994)")
    return record(
        "k1", field("245", "00", a="Tides"), statement, *(field("952", a="CPL", **each) for each in items)
    )


@pytest.mark.parametrize(
    ("item", "statement"), [({"h": "1992"}, "1-5"), ({}, "1-5"), ({"_3": "v.3"}, "1-2, 4-5")]
)
def test_a_lost_item_is_a_gap_or_is_said_to_count_still(library, item, statement):
    result = load(library, "marc", stated_with_items({"p": "L3", "_1": "1"} | item), "in.mrc")
    assert held(library)[0][0] == statement
    assert ("still counts" in " ".join(result.details())) == (statement == "1-5")


def test_an_update_names_a_volume_that_now_lacks_an_issue(library):
    load(library, "marc", stated_with_items({"p": "K7", "h": "v.6 (1995)"}), "in.mrc")
    result = load(
        library,
        "marc",
        stated_with_items({"p": "K7", "h": "v.6 (1995)", "z": "Lacks no.2"}),
        "in.mrc",
        update=True,
    )
    assert result.needs_attention and "'K7 v.6 (1995)' has changed" in " ".join(result.details())


@pytest.mark.parametrize(("following", "warnings"), [("6-8", 1), ("7-8", 0)])
def test_a_gap_that_is_only_flagged_is_named(library, following, warnings):
    runs = field("863", "40", _8="1.1", a="1-5", w="g"), field("863", "40", _8="1.2", a=following)
    assert len(load(library, "marc", serial(PATTERN, *runs), "in.mrc").warnings) == warnings


def test_an_update_takes_away_a_doubt_that_the_file_no_longer_has(library):
    load(library, "marc", serial(field("866", a="v.1-5(1990-1994)", z="scattered issues")), "in.mrc")
    load(library, "marc", serial(field("866", a="v.1-5(1990-1994)")), "in.mrc", update=True)
    assert (held(library), library.desks.unread.waiting()) == ([("1-5", "")], [])


MONTHLY = field("853", "20", _8="1", a="v.", b="no.", u="12", v="r", i="(year)", j="(month)", w="m", x="01")


@pytest.mark.parametrize(
    ("volumes", "years", "months", "statement"),
    [("3", "1992", "01-06", ""), ("1-3", "1990-1992", "07-06", ""), ("1-3", "1990-1992", "01-12", "1-3")],
)
def test_a_volume_that_is_coded_by_its_months_is_whole_only_if_they_are(
    library, volumes, years, months, statement
):
    load(
        library, "marc", serial(MONTHLY, field("863", "40", _8="1.1", a=volumes, i=years, j=months)), "in.mrc"
    )
    assert (held(library), len(library.desks.unread.waiting())) == ([(statement, "")], not statement)


def test_a_lost_second_copy_leaves_the_first(library):
    first, second = (
        field("863", "40", _8="1.1", a="1-5", t="1"),
        field("863", "40", _8="1.2", a="4-6", t="2", z="Withdrawn"),
    )
    load(library, "marc", serial(PATTERN, first, second), "in.mrc")
    assert held(library) == [("1-5", "6")]


def test_a_caption_that_names_a_new_series_begins_one(library):
    captions = [
        field("853", "20", _8=link, a=caption, i="(year)")
        for link, caption in (("1", "v."), ("2", "new ser.:v."))
    ]
    runs = (
        field("863", "40", _8="1.1", a="1-3", i="1980-1982"),
        field("863", "40", _8="2.1", a="5-6", i="1987-1988"),
    )
    load(library, "marc", serial(*captions, *runs), "in.mrc")
    assert held(library) == [("1-3; 5-6", "")]


SUMMARY, DETAIL = (
    field("866", "30", a="v.1(2001)-v.10(2010)"),
    field("866", "41", a="v.1(2001)-v.3(2003),v.5(2005)-v.10(2010)"),
)
AROUND_V4 = (
    field("863", "40", _8="1.1", a="1-3", i="2001-2003", w="g"),
    field("863", "40", _8="1.2", a="5-10", i="2005-2010"),
)


@pytest.mark.parametrize(
    ("fields", "statement"),
    [
        ((*AROUND_V4, SUMMARY), "1-3, 5-10"),
        ((field("863", "40", _8="1.1", a="1-10", i="2001-2010"), DETAIL), "1-3, 5-10"),
        ((SUMMARY, DETAIL), "1-3, 5-10"),
        ((field("863", "30", _8="1.3", a="1-10", i="2001-2010"), *AROUND_V4), "1-3, 5-10"),
        ((SUMMARY, field("863", "40", _8="1.1", a="1-10", b="3-2", i="2001-2010")), "1(3-4), 2-9, 10(1-2)"),
        ((SUMMARY, field("863", "41", _8="1.1", a="10", b="4", i="2010")), "1-10"),
        (
            (
                *(field("863", "41", _8=f"1.{each}", a="5", b=each, i="2005") for each in "124"),
                field("866", "30", a="v.5(2005)"),
            ),
            "5(1-2,4)",
        ),
        ((*AROUND_V4, field("866", "41", _8="2", a="v.4(2004)")), "1-10"),
    ],
)
def test_a_summary_fills_no_gap(library, fields, statement):
    load(library, "marc", serial(PATTERN, *fields), "in.mrc")
    assert held(library)[0][0] == statement


def test_a_shelf_called_withdrawn_holds_nothing(library):
    load(library, "marc", titled("s1", "Tides", field("852", b="MAIN", c="WITHDRAWN"), SUMMARY), "in.mrc")
    assert (held(library), len(library.desks.unread.waiting())) == ([("", "")], 1)


def test_an_index_to_ten_volumes_is_not_those_volumes(library):
    load(library, "marc", koha_serial({"p": "K1", "h": "v.1-10", "_3": "Index"}), "in.mrc")
    assert (held(library), library.report("receipts")[0]["kind"]) == ([("", "")], "index")


@pytest.mark.parametrize("order", [1, -1])
def test_a_lost_item_counts_against_a_holdings_record_of_its_own(library, order):
    run = field("866", "41", a="v.1(1990)-v.5(1994)")
    for number, kind, fields in (("s1", "as", [run]), ("b1", "am", [])):
        title = record(
            number,
            field("245", "00", a=number),
            field("952", a="CPL", h="v.3 (1992)", p=number, _1="1"),
            kind=kind,
        )
        holdings = record(f"h{number}", Field("004", data=number), field("852", b="CPL"), *fields, kind="y ")
        result = load(library, "marc", b"".join([title, holdings][::order]), "in.mrc")
    assert held(library) == [("1-2, 4-5", "3")] and "brought back" in " ".join(result.details())


def test_an_item_of_some_months_is_no_whole_volume(library):
    fields = field("310", a="Monthly"), field("952", a="CPL", p="D1", h="v.4 (Jan-Jun 1993)")
    result = load(library, "marc", titled("s1", "Tides", *fields), "in.mrc")
    assert held(library) == [("", "")] and "inside a volume" in " ".join(result.details())


def test_a_titles_field_in_a_holdings_record_is_named_as_unused(library):
    data = serial(PATTERN, RUN, field("500", a="Water damage"))
    assert "500" in load(library, "marc", data, "in.mrc").unused_columns


@pytest.mark.parametrize(
    ("statements", "right"),
    [
        (["v.1(1991)-v.10(2000)", "v.1(1991)-v.5(1995)", "v.7(1997)-v.10(2000)"], ("1-5, 7-10", "6")),
        (["v.1-3", "v.4-6", "v.7-9", "v.10-12"], ("1-12", "")),
        (["v.1(1991)-v.3(1993);", "v.5(1995)-v.6(1996)"], ("1-3, 5-6", "")),
        (["v.1(1991)-v.3(1993),", "v.5(1995)-v.6(1996)"], ("1-3, 5-6", "4")),
    ],
)
def test_a_statement_in_several_fields(library, statements, right):
    load(library, "marc", serial(*(field("866", "41", a=each) for each in statements)), "in.mrc")
    assert held(library) == [right]


@pytest.mark.parametrize(
    ("summary", "statement"), [("v.1(1991)-v.5(1995)", ""), ("v.1(1991)-v.3(1993)", "1-3")]
)
def test_a_gap_after_the_last_run_is_not_filled_by_a_summary(library, summary, statement):
    run = field("863", "40", _8="1.1", a="1-3", i="1991-1993", w="g")
    load(library, "marc", serial(PATTERN, run, field("866", "31", a=summary)), "in.mrc")
    assert held(library) == [(statement, "")] and len(library.desks.unread.waiting()) == (not statement)


@pytest.mark.parametrize(
    ("statements", "coded", "statement"),
    [
        (["v.1-5", "v.6-10", "v.1-5,", "v.8-10"], [], ""),
        (["v.1-10", "v.1-3,"], [{"a": "6-10"}], ""),
        (["v.1-10", "v.1-3，"], [], ""),
        (["v.1-5,v.8-10"], [{"a": "1-5", "b": "1-2", "w": "g"}, {"a": "8-10", "b": "1-4"}], ""),
        (["v.1-5,", "v.6-10"], [], "1-10"),
        (["v.1-10", "v.1-5,", "v.8-10"], [], "1-5, 8-10"),
    ],
)
def test_no_field_fills_a_gap_that_another_says_follows(library, statements, coded, statement):
    runs = [field("863", "40", _8=f"1.{number}", **each) for number, each in enumerate(coded, 1)]
    load(
        library,
        "marc",
        serial(PATTERN, *runs, *(field("866", "41", a=each) for each in statements)),
        "in.mrc",
    )
    assert held(library)[0][0] == statement and len(library.desks.unread.waiting()) == (not statement)


def coded(link, volumes, **subfields):
    return field("863", "40", _8=link, a=volumes, **subfields)


def worded(text, link="9"):
    return field("866", "41", _8=link, a=text)


@pytest.mark.parametrize(
    ("fields", "right", "warning"),
    [
        ([coded("1.1", "1-3", w="n"), worded("v.5-6")], ("1-3, 5-6", ""), ""),
        ([coded("1.2", "5-6"), coded("1.1", "1-3", w="n")], ("1-3, 5-6", ""), ""),
        ([worded("v.1-3;"), coded("1.1", "5-6")], ("1-3, 5-6", ""), ""),
        ([coded("1.1", "1-3", w="g"), coded("1.2", "5-6"), worded("v.1-3;v.5-6")], ("1-3, 5-6", "4"), ""),
        ([coded("1.1", "1-3", w="g"), coded("1.2", "5-6"), worded("v.1-6", "1")], ("", ""), "review"),
        ([coded("1.1", "1-3", w="g"), worded("v.4-6")], ("1-6", ""), "A gap is said to follow"),
        ([coded("1.1", "1-3", w="g", z="lacks v.4"), worded("v.1-6")], ("1-3, 5-6", "4"), ""),
        ([coded("1.1", "1-3", w="n"), coded("1.2", "5-6"), worded("v.1-3;v.5-6", "0")], ("1-3, 5-6", ""), ""),
        ([coded("1.1", "1-3", w="n"), coded("1.2", "5-6"), worded("v.1-6")], ("1-3, 5-6", ""), ""),
        (
            [coded("1.1", "1-3", w="g"), coded("1.2", "5", w="n", z="Lost"), coded("1.3", "8")],
            ("1-3, 8", "4-5"),
            "",
        ),
        ([coded("1.1", "1-3", w="n"), coded("1.2", "5", z="Lost"), coded("1.3", "8")], ("1-3, 8", "5-7"), ""),
        ([coded("1.1", "1-3", w="g"), coded("1.2", "5-6"), worded("v.5-6", "1.2")], ("1-3, 5-6", "4"), ""),
        ([coded("1.1", "7", b="1"), worded("v.1-6", "1")], ("1-6", ""), "stands in place of"),
        ([coded("1.1", "4"), worded("v.1-3,v.5-6", "0")], ("1-3, 5-6", "4"), "differ on 4"),
        (
            [coded("1.1", "6", b="1"), coded("1.2", "6", b="2"), worded("v.1-6")],
            ("1-6", ""),
            "differ on 6(3-4)",
        ),
    ],
)
def test_a_break_counts_whichever_field_has_the_next_run(library, fields, right, warning):
    said = " ".join(load(library, "marc", serial(PATTERN, *fields), "in.mrc").details())
    assert held(library) == [right]
    assert warning in said if warning else not re.search("differ|said to follow|review", said)


@pytest.mark.parametrize(("first", "statement"), [("1-4", "1-3"), ("1-2", "1(1-2), 2-3")])
def test_with_no_pattern_the_details_highest_number_ends_a_volume(library, first, statement):
    fields = coded("1.1", "1", b=first), coded("1.2", "2", b="1-4"), coded("1.3", "3"), worded("v.1-3")
    load(library, "marc", serial(*fields), "in.mrc")
    assert held(library)[0][0] == statement


def test_numbers_that_run_on_fill_their_volumes_by_their_count(library):
    pattern = field("853", "20", _8="1", a="v.", b="no.", u="4", v="c", i="(year)", w="q")
    runs = coded("1.1", "1-2", b="1-8", w="g"), coded("1.2", "4-5", b="13-20")
    load(library, "marc", serial(pattern, *runs), "in.mrc")
    assert held(library) == [("1-2, 4-5", "3")]


@pytest.mark.parametrize(
    ("fields", "warning"),
    [
        ([worded("v.10:no.37(1999)-v.12:no.48(2001)")], "which numbers volume 10"),
        ([coded("1.1", "2", b="5-8"), coded("1.2", "3", b="9-12")], "which numbers volume 2-3"),
        (
            [field("853", "20", _8="1", a="v.", b="no.", u="4", v="c", w="q"), coded("1.1", "2-3", b="8-12")],
            "which numbers volume",
        ),
        ([worded("v.1(1990)-v.2:no.2(1991),v.3(1992)")], "A gap is said to follow"),
    ],
)
def test_a_volume_whose_numbers_nothing_shows_is_named(library, fields, warning):
    assert warning in " ".join(load(library, "marc", serial(*fields), "in.mrc").details())
