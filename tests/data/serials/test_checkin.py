import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shoka.data import BadInput, Library, Refused
from shoka.data.rules.reading.checkin_line import CheckInLine, read_checkin_line
from tests.support import Clock, add, contents, holding, receive, ulsp


def alerts(library, holding_id, line):
    return " ".join(library.desks.checkin.receive(holding_id, read_checkin_line(line)).alerts)


@pytest.mark.parametrize(
    ("typed", "received"),
    [
        ("", "v.13 no.4 whole no.207 (Apr 2026)"),
        *((text, "v.13 no.5 whole no.208 (May 2026)") for text in (
            "5", "13(5)", "v.13 no.5", "13巻5号", "１３（５）", "2026年5月号", "令和8年5月", "通巻208号", "208", "May",
            "Vol. 13, No. 5, May 2026", "13:5", "13-5", "13(5) 2026-05", "第13巻第5号",
        )),
        ("4/5", "v.13 no.4/5 whole no.207/208 (Apr/May 2026)"),
        ("4・5月合併号", "v.13 no.4/5 whole no.207/208 (Apr/May 2026)"),
        ("13(5) Jun 2026", "v.13 no.5 whole no.208 (Jun 2026)"),
        ("11(2)", "v.11 no.2 whole no.181 (Feb 2024)"),
    ],
)  # fmt: skip
def test_an_issue_is_typed_as_printed(library, typed, received):
    add(library, next_issue="v.13 no.4 whole no.207 (Apr 2026)")
    assert receive(library, typed) == [received]


def test_a_range_is_a_piece_for_each_issue(library):
    add(library)
    receive(library, "1-6")
    assert len(library.report("receipts")) == 6
    assert holding(library)["statement"] == "1-12, 13(1-6) +"


@pytest.mark.parametrize("typed", ["207-208", "207/208", "no.207-208 (Jul/Aug 2026)"])
def test_a_double_issue_is_one_piece_and_leaves_no_gap(library, typed):
    add(library, next_issue="no.207 (Jul 2026)", holdings="")
    receive(library, typed)
    assert [row["issue"] for row in library.report("receipts")] == ["no.207/208 (Jul/Aug 2026)"]
    assert (holding(library)["next_issue"], holding(library)["lacks"]) == ("no.209 (Sep 2026)", "")


def test_a_combined_last_issue_completes_the_volume(library):
    add(library)
    receive(library, "1-10", "11/12")
    assert (holding(library)["statement"], holding(library)["next_issue"]) == (
        "1-13 +",
        "v.14 no.1 (Jan 2027)",
    )


def test_a_year_that_opens_with_winter(library):
    add(library, frequency="quarterly", next_issue="v.5 no.4 (Autumn 2010)", holdings="")
    assert receive(library, "", "", "")[1:] == ["v.6 no.1 (Winter 2011)", "v.6 no.2 (Spring 2011)"]


def test_a_number_never_published_is_no_gap(library):
    add(library)
    receive(library, "1-2", "never")
    assert holding(library)["next_issue"] == "v.13 no.4 (Apr 2026)"
    receive(library, "4-12")
    assert (holding(library)["statement"], holding(library)["lacks"]) == ("1-13 +", "")


def test_a_received_issue_cannot_be_marked_never_published(library):
    add(library)
    with pytest.raises(Refused, match="was published"):
        receive(library, "1", "1 never")


def test_an_unpredicted_issue_for_all_holdings_skips_the_cancelled_one(library, desks):
    ids = [add(library, location=code) for code in "ABC"]
    add(library, location="D", status="cancelled")
    receipt = desks.checkin.receive(ids[0], CheckInLine("Anniversary issue", "other", every_holding=True))
    assert [piece.holding_id for piece in receipt.pieces] == ids


def test_taking_an_issue_back_leaves_no_trace(library, desks):
    add(library)
    receive(library, "1", "2")
    before = contents(library), holding(library), ulsp(library)
    receive(library, "3 *B77")
    desks.checkin.take_back(desks.cards.get(1).pieces[-1].id)
    assert (contents(library), holding(library), ulsp(library)) == before


def test_a_skipped_issue_is_pointed_out_once_and_a_late_one_fills_the_gap(library):
    holding_id = add(library)
    assert alerts(library, holding_id, "3") == "Skipped: 13(1-2) has not come."
    assert alerts(library, holding_id, "4") == alerts(library, holding_id, "1") == ""
    assert (holding(library)["lacks"], holding(library)["next_issue"]) == ("13(2)", "v.13 no.5 (May 2026)")


def test_a_lone_number_crosses_the_turn_of_the_volume(library):
    add(library)
    receive(library, "1-11")
    assert receive(library, "1", "12") == ["v.14 no.1 (Jan 2027)", "v.13 no.12 (Dec 2026)"]


def test_duplicates_and_replacements(library):
    holding_id = add(library)
    assert alerts(library, holding_id, "1 damaged") == alerts(library, holding_id, "1") == ""
    assert "Duplicate" in alerts(library, holding_id, "1")
    assert "Duplicate" in alerts(library, holding_id, "5(3)")
    assert holding(library)["statement"] == "1-12, 13(1) +"


def test_an_issue_in_parts_is_held_once_all_are_in(library):
    holding_id = add(library)
    assert "More parts" in alerts(library, holding_id, "1 pt.1 of 2")
    assert ulsp(library)[0][1] == "1-12"
    receive(library, "pt.2")
    assert ulsp(library)[0][1] == "1-12,13(1)"


def test_a_third_level_is_dropped_from_the_statement(library):
    add(
        library,
        pattern="$a v. $b no. $u 2 $v r $c pt. $u 2 $v r $i (year) $w q",
        next_issue="v.13 no.1 pt.1 (2026)",
    )
    receive(library, "", "", "")
    assert (ulsp(library)[0][1], holding(library)["next_issue"]) == ("1-12,13(1)", "v.13 no.2 pt.2 (2026)")


def test_supplements_and_indexes_stay_outside_the_statement(library):
    add(library)
    receive(library, "1", "suppl 2", "v.12 index", "+Centenary number", "臨時増刊")
    assert [row["kind"] for row in library.report("receipts")] == [
        "issue",
        "supplement",
        "index",
        "other",
        "supplement",
    ]
    assert (holding(library)["statement"], holding(library)["next_issue"]) == (
        "1-12, 13(1) +",
        "v.13 no.2 (Feb 2026)",
    )


def test_supplements_follow_their_own_pattern(library, desks):
    holding_id = add(library)
    desks.sequences.save(holding_id, {"pattern": "854 $a no. $i (year) $w a", "next_issue": "no.4 (2026)"})
    assert receive(library, "suppl", "suppl") == ["supplement no.4 (2026)", "supplement no.5 (2027)"]


def test_an_issue_that_fits_no_pattern_is_still_received(library):
    holding_id = add(library, next_issue="no.207 (Jul 2026)", holdings="")
    assert "does not fit" in alerts(library, holding_id, "3(4)")
    assert [row["issue"] for row in library.report("receipts")] == ["3(4)"]


def test_a_thirteenth_number_is_held(library):
    add(library)
    receive(library, "2-13")
    assert (holding(library)["statement"], holding(library)["lacks"]) == ("1-12, 13(2-13) +", "13(1)")


def test_with_only_a_frequency_the_first_issue_shows_the_numbering(library):
    add(library, frequency="4", next_issue="", holdings="")
    with pytest.raises(BadInput, match="Type the volume too"):
        receive(library, "2")
    assert receive(library, "v.7 no.3 (Jul 2025)", "", "7(2)") == [
        "v.7 no.3 (Jul 2025)",
        "v.7 no.4 (Oct 2025)",
        "v.7 no.2 (Apr 2025)",
    ]
    receive(library, "8(2)")
    assert ulsp(library) == [("2025-2026", "7(2-4),8(2)", "+")]


def test_an_irregular_volume_is_complete_only_once_its_last_issue_is_known(library):
    add(library, frequency="irregular", next_issue="v.5 no.1 (2025)", holdings="")
    receive(library, "", "")
    assert holding(library)["statement"] == "5(1-2) +"
    receive(library, "3 last")
    assert (holding(library)["statement"], holding(library)["next_issue"]) == ("5 +", "v.6 no.1")


def test_barcode_and_price(library):
    add(library)
    receive(library, "1 *b001 ¥1,200")
    row = library.report("receipts")[0]
    assert (row["barcode"], str(row["price"])) == ("B001", "1,200 JPY")
    with pytest.raises(Refused, match="already on Journal of Reactor Materials"):
        receive(library, "2 *B001")


def test_an_earlier_receipt_is_corrected(library, desks):
    add(library)
    receive(library, "1", "31(2)", "13(3)")
    desks.checkin.correct(desks.cards.get(1).pieces[1].id, {"issue": "13(2)", "date": "2026-02-10"})
    assert (holding(library)["statement"], holding(library)["lacks"]) == ("1-12, 13(1-3) +", "")
    assert library.report("receipts")[0]["issue"] == "v.13 no.2 (Feb 2026)"


def test_the_first_receipt_makes_an_order_current(library):
    add(library, status="on-order", holdings="")
    receive(library, "")
    assert holding(library)["status"] == "current"


@given(
    st.lists(st.tuples(st.integers(13, 15), st.integers(1, 4)), min_size=1, max_size=8),
    st.randoms(),
    st.sampled_from([{}, {"next_issue": ""}, {"next_issue": "", "holdings": ""}]),
)
def test_the_order_of_check_in_makes_no_difference(issues, random, fields):
    def outcome(order):
        with (
            tempfile.TemporaryDirectory() as folder,
            Library.create(Path(folder, "a.db"), clock=Clock()) as library,
        ):
            add(library, frequency="quarterly", **fields)
            receive(library, *(f"{volume}({number})" for volume, number in order))
            return holding(library), ulsp(library)

    assert outcome(issues) == outcome(random.sample(issues, len(issues)))


WORDS = [
    *"0123456789()/-,:. ",
    "v.",
    "no.",
    "pt.",
    "2026",
    "May",
    "Winter",
    "年",
    "月",
    "日",
    "巻",
    "号",
    "通巻",
    "令和",
    "春",
    "a",
    "of",
    "last",
    "suppl",
]


@given(st.lists(st.sampled_from(WORDS), max_size=8), st.integers(1, 17))
def test_any_line_is_received_or_refused_clearly(demo_file, words, holding_id):
    with Library.open(demo_file, clock=Clock()) as demo, demo.desks.store.scratch_copy() as copy:
        library = Library(copy)
        try:
            receipt = library.desks.checkin.receive(holding_id, read_checkin_line("".join(words)))
        except (BadInput, Refused):
            return
        assert receipt.pieces and receipt.card.statement is not None and receipt.card.lacks is not None


@pytest.mark.parametrize(
    "typed",
    ["2026(4)", "4/2026", "R8.4", "第十三巻第四号", "Bd.13 H.4", "t.13 n°4", "v.XIII no.4", "4月号 2026"],
)
def test_rarer_ways_to_print_an_issue(library, typed):
    add(library)
    assert receive(library, typed) == ["v.13 no.4 (Apr 2026)"]


@pytest.mark.parametrize("typed", ["Dec 2026/Jan 2027", "13(12)/14(1)"])
def test_a_double_issue_across_the_turn_of_a_volume(library, typed):
    add(library, next_issue="13(12) 2026-12")
    receive(library, typed)
    assert holding(library)["statement"] == "1-13, 14(1) +"


def test_a_restart_that_nobody_declared_does_not_spoil_the_years(library):
    holding_id = add(library)
    assert "started again" in alerts(library, holding_id, "v.1 no.1 (Jan 2026)")
    assert ulsp(library) == [("2014-2025", "1-12", "+")]


def test_a_late_issue_of_the_old_numbering_finds_its_gap(library, desks):
    add(library, lacks="12(3)")
    desks.sequences.save(1, {"change": "restart", "frequency": "M", "next_issue": "v.1 no.1 (Jan 2026)"})
    receive(library, "12(3)", "")
    assert ulsp(library) == [("2014-2025;2026-2026", "1-12;1(1)", "+")]


def test_a_new_era_ends_the_prediction(library):
    add(library, next_issue="平成31年4月号", holdings="")
    receive(library, "")
    assert holding(library)["next_issue"] == ""


def test_the_years_between_a_biennials_issues_are_no_gap(library):
    add(library, frequency="biennial", holdings="2018-", next_issue="2024")
    receive(library, "", "")
    assert (ulsp(library)[0][1], holding(library)["lacks"]) == ("2018,2020,2022,2024,2026", "")


def test_an_old_first_check_in_warns_that_it_ends_the_open_run(library):
    assert "open run now ends" in alerts(library, add(library, next_issue=""), "v.5 no.3 (2018)")


def test_an_extra_number_does_not_cost_the_next_issue_its_date(library):
    add(library)
    receive(library, "1-13")
    assert holding(library)["next_issue"] == "v.14 no.1 (Jan 2027)"
