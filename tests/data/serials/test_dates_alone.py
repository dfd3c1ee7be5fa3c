"""Serials that have no numbers: a month's issues share a place, and each has its own fate all the same."""

import pytest

from shoka.data import Library, ShokaError
from shoka.data.binding.volumes import OLD_VOLUME_FIELDS
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.messages import JournalLine
from tests.support import add, holding, receive, ulsp

WEEKLY = {"frequency": "weekly", "next_issue": "13 July 2026", "holdings": "2020-", "claim_after_days": 0}


def answers(library, *questions):
    return [library.search(f"9999-0016 {each}")[0]["answer"].split(":")[0] for each in questions]


def claims(library):
    return {row["issue"]: row["claims"] for row in library.report("claims")}


def test_the_month_under_way_is_not_lacking(library, clock):
    clock.set("2026-07-15")
    add(library, **WEEKLY)
    receive(library, "")
    assert (holding(library)["lacks"], claims(library)) == ("", {})
    assert answers(library, "6 July 2026", "13 July 2026", "20 July 2026") == ["Yes", "Yes", "Not yet"]
    assert answers(library, "July 2026", "15 July 2026") == ["In part", "Not known, see the shelf"]


def test_each_day_is_claimed_apart(library, desks, clock):
    clock.set("2026-07-22")
    add(library, **WEEKLY)
    receive(library, "")
    desks.claims.record(desks.claims.letters(desks.claims.wanted()))
    clock.set("2026-08-04")
    assert claims(library) == {"20 Jul 2026": 1, "27 Jul 2026": 0, "3 Aug 2026": 0}
    receive(library, "3 Aug 2026")
    assert claims(library) == {"20 Jul 2026": 1, "27 Jul 2026": 0}
    assert holding(library)["dated_lacks"] == "20 Jul 2026, 27 Jul 2026"
    assert answers(library, "20 July 2026", "27 July 2026") == ["Not yet, claimed", "No, lacking"]


def test_a_week_off_leaves_its_month_whole(library, clock):
    clock.set("2026-09-01")
    add(library, **WEEKLY)
    received = receive(library, "", "", "", "", "10 Aug 2026 never", "", "", "")
    assert received[-3:] == ["17 Aug 2026", "24 Aug 2026", "31 Aug 2026"]
    assert (holding(library)["statement"], claims(library)) == ("2020-2025, 2026(1-8) +", {})
    assert answers(library, "10 Aug 2026", "Aug 2026") == ["No, never published", "Yes"]


def test_days_before_the_subscription_are_not_claimed(library, clock):
    clock.set("2026-07-28")
    add(library, **WEEKLY | {"holdings": ""})
    receive(library, "", "", "")
    assert (claims(library), holding(library)["lacks"]) == ({}, "")


@pytest.mark.parametrize("ending", ["Nov 2026 last", "Feb 2027"])
def test_an_irregular_year_is_whole_only_when_it_is_known_to_be_over(library, clock, ending):
    clock.set("2027-03-01")
    add(library, frequency="irregular", next_issue="March 2026", holdings="")
    receive(library, "March 2026", "May 2026")
    assert ulsp(library)[0][1] == "2026(3,5)" and answers(library, "2026") == ["In part"]
    assert [row["lacks"] for row in library.report("binding-work", year=2026)] == ["any more of 2026"]
    receive(library, ending)
    assert holding(library)["statement"].startswith(("2026 +", "2026, "))


def test_one_day_can_be_lost(library, clock):
    clock.set("2026-07-28")
    add(library, **WEEKLY)
    receive(library, "", "", "")
    library.withdraw_issues("9999-0016", "20 July 2026")
    assert answers(library, "13 July 2026", "20 July 2026", "27 July 2026") == ["Yes", "No, lacking", "Yes"]
    assert (holding(library)["lacks"], claims(library), library.check()) == ("2026(7)", {}, [])


@pytest.mark.parametrize(("status", "sign"), [("current", " +"), ("cancelled", "")])
def test_an_irregular_run_of_years_goes_on_by_months_and_misses_no_year(library, status, sign):
    add(library, frequency="irregular", next_issue="", holdings="1990-2022", status=status)
    assert receive(library, "March 2023", "2026年5月") == ["Mar 2023", "May 2026"]
    assert (holding(library)["statement"], holding(library)["lacks"], claims(library)) == (
        f"1990-2023, 2026(5){sign}",
        "",
        {},
    )


def test_a_program_is_warned_of_an_issue_that_fits_no_numbering(library):
    add(library, frequency="annual", next_issue="no.5 (2026)", holdings="")
    with pytest.warns(UserWarning, match="not in the holdings statement"):
        receive(library, "v.2 no.1 (2026)")


def test_the_days_after_a_cancellation_are_not_claimed(library, desks, clock):
    clock.set("2026-09-01")
    holding_id = add(library, **WEEKLY)
    receive(library, "")
    desks.title_changes.end(holding_id, {})
    assert (claims(library), holding(library)["lacks"]) == ({}, "")


def test_a_title_does_not_change_within_a_month(library):
    add(library, **WEEKLY)
    with pytest.raises(ShokaError, match="last issue of a month"):
        library.change_title("9999-0016", "Beta", "13 July 2026")
    library.change_title("9999-0016", "Beta", "27 July 2026")
    assert library.receive("Beta") == "3 Aug 2026"


def test_a_unit_goes_by_months_and_lacks_none_that_the_subscription_only_touched(library, desks, clock):
    clock.set("2026-08-04")
    holding_id = add(library, **WEEKLY | {"holdings": ""})
    receive(library, "", "", "", "")
    desks.title_changes.end(holding_id, {"last_issue": "3 Aug 2026"})
    [row] = library.report("binding-work", year=2026)
    assert (row["first"], row["last"], row["lacks"], row["pieces"]) == ("Jul 2026", "Aug 2026", "", 4)
    desks.bindery.dispatch(desks.work_list.afresh(desks.work_list.listed({"year": 2026})), {"binder": "Kita"})
    assert library.report("binding-work", year=2026) == [] and answers(library, "3 Aug 2026") == ["Yes"]


def test_a_claim_for_one_day_says_nothing_of_the_others(library, desks, clock):
    clock.set("2026-08-04")
    add(library, **WEEKLY)
    receive(library, "", "27 July 2026", "")
    assert [library.search(f"9999-0016 {each}")[0]["answer"] for each in ("2026(7)", "2026-07")] == [
        "In part: Jul 2026",
        "In part: 2026-07",
    ]
    library.move_issues("9999-0016", "2026(7)", "B")
    desks.claims.record(desks.claims.letters(desks.claims.wanted()))
    assert [row["answer"] for row in library.search("9999-0016 13 July 2026")] == [
        "No: 13 Jul 2026",
        "Yes: 13 Jul 2026",
    ]
    assert answers(library, "6 July 2026") == ["No"]


@pytest.mark.parametrize(
    ("status", "month", "statement"), [("ceased", "Yes", "2026(6-7)"), ("cancelled", "In part", "2026(6)")]
)
def test_the_days_after_the_last_issue_are_not_lacking(library, desks, clock, status, month, statement):
    clock.set("2026-08-04")
    holding_id = add(library, frequency="weekly", holdings="", next_issue="1 June 2026")
    receive(library, *[""] * 7)
    desks.title_changes.end(holding_id, {"last_issue": "13 July 2026", "status": status})
    assert answers(library, "July 2026", "13 July 2026", "20 July 2026") == [month, "Yes", "No"]
    assert (holding(library)["statement"], library.check()) == (statement, [])


def test_a_unit_of_so_many_issues_counts_the_days(library, clock):
    clock.set("2026-08-04")
    add(library, frequency="weekly", holdings="", next_issue="5 January 2026", binding_unit="13 issues")
    receive(library, *[""] * 26)
    units = [(row["first"], row["last"], row["pieces"]) for row in library.report("binding-work", year=2026)]
    assert units == [("Jan 2026", "Mar 2026", 13), ("Apr 2026", "Jun 2026", 13)]


def test_a_day_is_found_in_the_volume_that_lacks_another_of_its_month(library, desks, clock):
    clock.set("2026-08-04")
    add(library, frequency="weekly", holdings="", next_issue="5 January 2026", binding_unit="13 issues")
    receive(library, *[""] * 10, "23 March 2026", "")
    units = desks.work_list.afresh(desks.work_list.listed({"year": 2026}))
    desks.shelf_work.bind_incomplete(units)
    desks.bindery.dispatch(desks.work_list.afresh(desks.work_list.listed({"year": 2026})), {"binder": "Kita"})
    receive(library, "16 March 2026")
    said = [library.search(f"9999-0016 {day} March 2026")[0]["answer"] for day in (9, 16)]
    assert ["bindery" in each for each in said] == [True, False]


@pytest.mark.parametrize(
    ("fields", "month", "statement"),
    [
        ({"status": "cancelled"}, "In part", "2025, 2026(1-2)"),
        ({"status": "ceased"}, "Yes", "2025, 2026(1-3)"),
        ({"status": "cancelled", "next_issue": "20 March 2026"}, "In part", "2025, 2026(1-2)"),
    ],
)
def test_an_open_run_ends_on_the_day_of_the_last_issue(library, fields, month, statement):
    add(
        library,
        **{"frequency": "weekly", "holdings": "Jan 2025-", "next_issue": "", "last_issue": "13 March 2026"}
        | fields,
    )
    assert answers(library, "6 March 2026", "13 March 2026", "20 March 2026", "March 2026") == [
        "Yes",
        "Yes",
        "No",
        month,
    ]
    assert (holding(library)["statement"], holding(library)["lacks"], library.check()) == (statement, "", [])


def test_a_move_makes_no_issues_after_the_last(library):
    add(
        library,
        frequency="weekly",
        holdings="Jan 2025-",
        next_issue="",
        last_issue="13 March 2026",
        status="ceased",
    )
    library.move_issues("9999-0016", "Mar 2026", "B")
    assert [row["answer"] for row in library.search("9999-0016 20 March 2026")] == ["No: 20 Mar 2026"] * 2


def test_the_days_with_which_an_old_run_ends_are_shown_and_go_with_their_month(library, clock):
    clock.set("2026-08-04")
    add(library, **WEEKLY)
    assert holding(library)["dated"] == "2020-2025, 2026(1-6), 6 Jul 2026 +"
    receive(library, "")
    with pytest.raises(ShokaError, match="still to come"):
        library.move_issues("9999-0016", "Jul 2026", "B")
    receive(library, "", "")
    library.move_issues("9999-0016", "Jul 2026", "B")
    assert [row["statement"] for row in library.report("holdings")] == ["2020-2025, 2026(1-6) +", "2026(7)"]
    assert [row["answer"] for row in library.search("9999-0016 6 July 2026")] == [
        "No: 6 Jul 2026",
        "Yes: 6 Jul 2026",
    ]


def test_an_old_runs_days_outlive_a_lapse(library, desks, clock):
    clock.set("2026-08-20")
    holding_id = add(library, **WEEKLY)
    receive(library, "")
    desks.title_changes.end(holding_id, {"last_issue": "20 July 2026"})
    desks.title_changes.resume(holding_id, {"next_issue": "10 Aug 2026"})
    assert answers(library, "6 July 2026", "27 July 2026") == ["Yes", "No, lacking"]
    assert holding(library)["dated_lacks"] == "20 Jul 2026-3 Aug 2026"
    assert list(claims(library)) == ["20 Jul 2026", "10 Aug 2026", "17 Aug 2026"]


def test_the_last_month_of_a_ceased_weekly_is_lacking_once_it_is_lost(library, desks, clock):
    clock.set("2026-08-04")
    holding_id = add(library, **WEEKLY)
    receive(library, "")
    desks.title_changes.end(holding_id, {"last_issue": "13 July 2026", "status": "ceased"})
    library.withdraw_issues("9999-0016", "Jul 2026")
    assert answers(library, "6 July 2026", "13 July 2026", "20 July 2026") == [
        "No, lacking",
        "No, lacking",
        "No",
    ]
    assert (holding(library)["lacks"], library.check()) == ("2026(7)", [])


def test_each_day_is_lent_and_damaged_apart(library, desks, clock):
    clock.set("2026-08-04")
    add(library, **WEEKLY)
    receive(library, "13 July 2026 damaged", "", "")
    assert answers(library, "13 July 2026", "20 July 2026") == ["Yes, damaged", "Yes"]
    days = ["7 Mar 2022", "14 Mar 2022", "6 Jul 2026", "20 Jul 2026"]
    with desks.store.operation(JournalLine("")):
        items = [desks.items.get(desks.loose_issues.item_named(f"9999-0016 {day}")) for day in days]
        desks.items.mark(items[0], "lost")
    assert [item.label for item in items] == days
    assert answers(library, *days) == ["No, lacking", "Yes", "Yes", "Yes"]
    assert (holding(library)["dated_lacks"], library.check()) == ("7 Mar 2022", [])


def test_months_in_brackets_are_no_day(library, clock):
    clock.set("2026-02-03")
    add(library, **WEEKLY | {"holdings": "", "next_issue": "5 Jan 2026"})
    receive(library, *[""] * 5)
    assert answers(library, "2026(1-5)", "26 Jan/2 Feb 2026", "2/9 Feb 2026") == ["In part", "Yes", "In part"]
    library.withdraw_issues("9999-0016", "2026(1-5)")
    assert answers(library, "12 Jan 2026") == ["No, lacking"]


@pytest.mark.parametrize("run", ["2020.1.6-2024.3.13", "2020/1/6-", "2020/01/06-2021/02/03"])
def test_a_run_has_no_days(library, run):
    with pytest.raises(ShokaError, match="cannot be read"):
        add(library, **WEEKLY | {"holdings": run})


@pytest.mark.parametrize("merged", [("Dup", "Alpha"), ("Alpha", "Dup")])
def test_a_run_of_years_takes_the_days_of_the_record_that_joins_it(library, clock, merged):
    clock.set("2026-04-01")
    library.add_serial(title="Alpha", frequency="weekly", holdings="2015-2025")
    library.add_serial(title="Dup", frequency="weekly", next_issue="25 Mar 2026")
    library.receive("Dup")
    library.merge_serials(*merged)
    [row] = library.report("holdings")
    assert (row["dated"], row["dated_lacks"]) == (
        "2015-2025, 25 Mar 2026 +",
        "2026(1-2), 4 Mar 2026-18 Mar 2026",
    )


def test_a_double_issue_across_two_months_goes_whole(library, clock):
    clock.set("2026-08-04")
    add(library, **WEEKLY)
    receive(library, "", "", "27 July/3 Aug 2026")
    with pytest.raises(ShokaError, match="one piece"):
        library.change_title("9999-0016", "Beta", "July 2026")
    assert "whole" in library.withdraw_issues("9999-0016", "3 Aug 2026")
    assert answers(library, "27 July 2026", "3 Aug 2026") == ["No, lacking"] * 2


@pytest.mark.parametrize(
    ("frequency", "issue"), [("旬刊", "2026年4月上旬号"), ("weekly", "Apr 2026"), ("semimonthly", "Apr 2026")]
)
def test_a_month_alone_is_no_issue_of_a_title_that_has_several_in_it(library, frequency, issue):
    with pytest.raises(ShokaError, match="Give the day"):
        add(library, frequency=frequency, holdings="2024-", next_issue=issue)
    add(library, frequency=frequency, holdings="", next_issue="")
    with pytest.raises(ShokaError, match="Give the day"):
        receive(library, issue)


IN_PARTS = {
    "pattern": "$a v. $b no. $u 4 $v r $c pt. $u 2 $v r $i (year) $j (month) $w q $p 2",
    "holdings": "1(2022)-",
    "next_issue": "v.5 no.1 pt.1 (Jan 2026)",
}


def test_a_last_issue_ends_with_its_last_part(library, clock):
    clock.set("2026-12-01")
    add(library, **IN_PARTS, last_issue="v.5 no.2", status="cancelled")
    receive(library, "", "", "")
    assert [issue[:13] for issue in claims(library)] == ["v.5 no.2 pt.2"]
    assert answers(library, "5(2)", "5(2) pt.1") == ["In part", "Yes"]


def test_a_title_that_changes_after_a_number_still_lacks_its_part(library, clock):
    clock.set("2026-04-20")
    add(library, **IN_PARTS)
    receive(library, "", "v.5 no.2 pt.1")
    library.change_title("9999-0016", "Beta", "5(1)")
    assert (library.report("holdings")[1]["statement"], [issue[:13] for issue in claims(library)]) == (
        "1-4",
        ["v.5 no.1 pt.2"],
    )


@pytest.mark.parametrize(
    ("days", "claimed"),
    [((12, 20, 27), []), ((14, 20, 27), []), ((14, 27), ["20 Jul 2026"]), ((14, 21), ["28 Jul 2026"])],
)
@pytest.mark.filterwarnings("ignore:.*No issue was foreseen")
def test_an_issue_that_is_a_day_off_is_that_weeks(library, clock, days, claimed):
    clock.set("2026-08-01")
    add(library, **WEEKLY | {"next_issue": "6 July 2026"})
    receive(library, "", *(f"{day} July 2026" for day in days))
    assert list(claims(library)) == claimed
    assert holding(library)["statement"] == (
        "2020-2025, 2026(1-6) +" if claimed else "2020-2025, 2026(1-7) +"
    )


@pytest.mark.parametrize(
    ("covers", "statement", "claimed"),
    [
        (
            ["5(1) pt.1 of 1", "5(2) pt.1 of 3", "5(2) pt.2 of 3", "5(3) pt.1", ""],
            "5(1,3)",
            ["v.5 no.2 pt.3"],
        ),
        (["5(1) never", "", "", "5(3) pt.1・2合併号"], "5(2-3)", []),
        (["5(1)", "5(2)", "", ""], "5(2-3)", ["v.5 no.1 pt.2"]),
    ],
)
def test_a_cover_says_how_many_parts_its_number_has(library, clock, covers, statement, claimed):
    clock.set("2026-08-01")
    add(library, **IN_PARTS)
    receive(library, *covers)
    assert (holding(library)["statement"], [issue[:13] for issue in claims(library)]) == (
        f"1-4, {statement} +",
        claimed,
    )


def test_a_volume_that_ends_with_an_early_part_moves_no_date(library):
    add(library, **IN_PARTS | {"next_issue": "v.5 no.4 pt.1 (Oct 2026)"})
    assert receive(library, "last", "")[1] == "v.6 no.1 pt.1 (Jan 2027)"


def test_a_weekly_is_not_silently_given_numbers(library):
    add(library, frequency="weekly", holdings="2024-", next_issue="")
    with pytest.raises(ShokaError, match="next issue"):
        receive(library, "20 July 2026")


def test_an_old_volume_has_the_days_of_a_month_that_lacks_one(library, desks, clock):
    clock.set("2026-08-04")
    holding_id = add(library, **WEEKLY)
    receive(library, "", "27 July 2026", "")
    desks.volumes.add_old(holding_id, Entry(OLD_VOLUME_FIELDS, {"volumes": "2026(1-7)", "barcode": "V1"}))
    assert (holding(library)["loose"], holding(library)["dated_lacks"]) == ("3 Aug 2026", "20 Jul 2026")
    said = [library.search(f"9999-0016 {day} July 2026")[0]["answer"] for day in (6, 13, 20)]
    assert (["V1" in each for each in said], library.check()) == ([True, True, False], [])


def test_an_extra_issue_moves_no_day(library, clock):
    clock.set("2026-04-08")
    add(library, **WEEKLY | {"next_issue": "2 Mar 2026"})
    receive(library, "", "", "", "")
    with pytest.warns(UserWarning, match="No issue was foreseen"):
        receive(library, "26 Mar 2026", "13 Jun 2024")
    receive(library, "6 Apr 2026")
    assert list(claims(library)) == ["30 Mar 2026"]
    assert answers(library, "3 Jun 2024", "17 Jun 2024", "20 Jun 2024", "5 Jun 2023") == [
        "Yes",
        "Yes",
        "Not known, see the shelf",
        "Yes",
    ]


@pytest.mark.parametrize(
    "fields", [{"frequency": "semimonthly"}, {"pattern": "$a (year) $b (month) $c (day) $w s $y pd15,30"}]
)
def test_the_thirtieth_does_not_drift_to_the_first(library, fields):
    add(library, **fields, holdings="", next_issue="30 Jan 2026")
    assert receive(library, "", "", "", "", "")[1:] == [
        "15 Feb 2026",
        "28 Feb 2026",
        "15 Mar 2026",
        "30 Mar 2026",
    ]


@pytest.mark.parametrize(
    ("covers", "statement"),
    [
        (["5(1/2) pt.1"], "1-4"),
        (["5(1/2) pt.1", ""], "1-4, 5(1-2)"),
        (["5巻1号(上)", "5巻1号(中)", "5巻1号(下)"], "1-4, 5(1)"),
    ],
)
def test_a_number_is_held_once_all_its_parts_are(library, covers, statement):
    add(library, **IN_PARTS)
    receive(library, *covers)
    assert (holding(library)["statement"], library.report("duplicates")) == (f"{statement} +", [])


def test_parts_come_back_from_marc(library, tmp_path):
    add(library, **IN_PARTS)
    receive(library, "5(1) never", "5(2) pt.1")
    library.export("marc", tmp_path / "a.mrc")
    with Library.create(tmp_path / "other.db", clock=library.desks.store.clock) as other:
        other.import_file("marc", tmp_path / "a.mrc")
        assert (holding(other)["dated"], holding(other)["lacks"]) == ("1(2022)-4(2025), v.5 no.2 pt.1 +", "")


def test_issues_dated_for_their_whole_week_come_back_from_marc(library, clock, tmp_path):
    clock.set("2026-08-04")
    add(library, **WEEKLY | {"next_issue": "6 July 2026"})
    receive(library, "6-12 July 2026", "20-26 July 2026", "27 July-2 August 2026", "3-9 August 2026")
    library.export("marc", tmp_path / "a.mrc")
    with Library.create(tmp_path / "other.db", clock=clock) as other:
        other.import_file("marc", tmp_path / "a.mrc")
        for each in (library, other):
            assert (holding(each)["dated_lacks"], holding(each)["next_issue"]) == (
                "13 Jul 2026",
                "10 Aug 2026",
            )


@pytest.mark.parametrize(
    "cover", ["6 Jul 2026, 20 Jul 2026", "6 & 20 July 2026", "7月6日・20日号", "6,13,27 Jul 2026"]
)
def test_a_list_of_days_is_not_one_piece(library, cover):
    add(library, **WEEKLY | {"next_issue": "6 July 2026"})
    with pytest.raises(ShokaError, match="each day"):
        receive(library, cover)
    assert receive(library, "6/20 July 2026 combined", "")[1] == "27 Jul 2026"


@pytest.mark.parametrize("count", ["$u var $v r", ""])
def test_numbers_with_no_usual_count_of_parts_have_those_that_come(library, clock, count):
    clock.set("2026-08-01")
    add(library, **IN_PARTS | {"pattern": f"$a v. $b no. $u 4 $v r $c pt. {count} $i (year) $j (month) $w q"})
    receive(library, "", "v.5 no.2 pt.1", "v.5 no.2 pt.3", "v.5 no.3 pt.1 of 2", "v.5 no.4 pt.1")
    assert [issue[:13] for issue in claims(library)] == ["v.5 no.2 pt.2", "v.5 no.3 pt.2"]
    assert ulsp(library)[0][:2] == ("2022-2026", "1-4,5(1,4)")
    assert answers(library, "3(2)", "2024") == ["Yes", "Yes"]


@pytest.mark.parametrize("covers", [["6(1) pt.1 of 3", "", ""], ["6(1) pt.1 of 1"], ["", ""]])
def test_the_next_number_keeps_its_date_whatever_the_count_of_parts(library, covers):
    pattern = "$a v. $b no. $u 6 $v r $c pt. $u 2 $v r $i (year) $j (month) $w m"
    add(library, pattern=pattern, holdings="", next_issue="v.6 no.1 pt.1 (Jan 2026)")
    assert receive(library, *covers, "")[-1] == "v.6 no.2 pt.1 (Mar 2026)"


def test_every_copy_of_a_day_cannot_go_where_one_is_the_old_runs(library):
    add(library, **WEEKLY)
    receive(library, "", "9 Jun 2025")
    with pytest.raises(ShokaError, match="duplicate can go alone"):
        library.withdraw_issues("9999-0016", "9 Jun 2025")


@pytest.mark.parametrize(
    ("fields", "covers"),
    [
        (
            {"frequency": "quarterly", "next_issue": "v.5 no.4 (Dec 2025)"},
            ["5(4) pt.1 of 2 (Dec 2025)", "5(4) pt.2 of 2 (Jan 2026)"],
        ),
        (
            {
                "pattern": "$a v. $b no. $u 4 $v r $c pt. $u 2 $v r $i (year) $j (month) $w m",
                "next_issue": "v.5 no.4 pt.1 (Dec 2025)",
            },
            ["", ""],
        ),
    ],
)
def test_a_number_whose_parts_are_of_two_years_is_of_both(library, fields, covers):
    add(library, **fields, holdings="")
    receive(library, *covers)
    assert answers(library, "Dec 2025", "2025", "v.5 no.4 pt.1 (Dec 2025)") == ["Yes", "In part", "Yes"]
    assert ulsp(library)[0][:2] == ("2025-2026", "5(4)")


@pytest.mark.filterwarnings("ignore:.*No issue was foreseen")
def test_an_extra_issue_that_has_moved_is_in_no_range_and_stays_away_through_marc(library, tmp_path):
    add(library, **WEEKLY | {"next_issue": "2 Mar 2026"})
    receive(library, "", "", "12 Mar 2026", "", "", "")
    library.move_issues("9999-0016", "12 Mar 2026", "ZZ")
    library.export("marc", tmp_path / "a.mrc")
    with Library.create(tmp_path / "other.db", clock=library.desks.store.clock) as other:
        other.import_file("marc", tmp_path / "a.mrc")
        for each in (library, other):
            row = each.report("holdings")[0]
            assert (row["dated"], row["lacks"]) == (
                "2020-2025, 2026(1-2), 2 Mar 2026, 9 Mar 2026, 16 Mar 2026-30 Mar 2026 +",
                "",
            )


A_PART_A_QUARTER = "$a v. $b no. $u 4 $v r $c pt. $u 2 $v r $i (year) $j (month) $w q"


def test_a_month_is_no_yes_while_one_of_its_parts_is_lacking(library):
    add(library, **IN_PARTS | {"pattern": A_PART_A_QUARTER})
    receive(library, "", "v.5 no.1 pt.2 (Jan 2026)", "v.5 no.2 pt.2 (Apr 2026)")
    assert answers(library, "Jan 2026", "Apr 2026") == ["Yes", "In part"]


def test_the_foreseen_date_of_an_old_part_does_not_become_a_fact(library):
    fields = {
        "title": "Alpha",
        **IN_PARTS,
        "pattern": A_PART_A_QUARTER,
        "next_issue": "v.5 no.1 pt.2 (Jan 2026)",
    }
    assert "add $p 2" in str(library.add_serial(**fields))
    for _part in range(3):
        library.receive("Alpha")
    library.change_title("Alpha", "Beta", "5(2)")
    assert library.report("holdings")[0]["dated"].endswith("5(1-2)(2026)")


@pytest.mark.parametrize("count", ["var", "2"])
@pytest.mark.parametrize(
    "covers",
    [["5(1) pt.1", "5(1) pt.3"], ["5(1) pt.1 of 3", "", "5(2) pt.1 of 1"], ["5(1) pt.2", "5(2) pt.1 of 1"]],
)
def test_a_lacking_part_comes_back_from_marc(library, tmp_path, count, covers):
    add(
        library,
        **IN_PARTS | {"pattern": f"$a v. $b no. $u 4 $v r $c pt. $u {count} $v r $i (year) $j (month) $w q"},
    )
    receive(library, *covers)
    library.export("marc", tmp_path / "a.mrc")
    with Library.create(tmp_path / "other.db", clock=library.desks.store.clock) as other:
        other.import_file("marc", tmp_path / "a.mrc")
        ours, theirs = (
            (row["statement"], row["lacks"], row["dated_lacks"][:13])
            for row in map(holding, (library, other))
        )
    assert theirs == ours and ours[1] == "5(1)"


@pytest.mark.filterwarnings("ignore:.*No issue was foreseen")
@pytest.mark.parametrize("first", [22, 23])
def test_a_new_day_of_the_week_leaves_no_gap_on_the_old(library, clock, first):
    clock.set("2026-01-31")
    add(library, **WEEKLY | {"next_issue": "12 Jan 2026"})
    receive(library, "", f"{first} Jan 2026", f"{first + 7} Jan 2026")
    assert (holding(library)["statement"], claims(library)) == ("2020-2025, 2026(1) +", {})


def test_a_part_that_no_pattern_foresaw_comes_back_from_marc(library, tmp_path):
    add(library, frequency="quarterly", holdings="", next_issue="5(1) Jan 2026")
    receive(library, "", "5(2) pt.1 of 2", "5(3)")
    library.export("marc", tmp_path / "a.mrc")
    with Library.create(tmp_path / "other.db", clock=library.desks.store.clock) as other:
        other.import_file("marc", tmp_path / "a.mrc")
        assert answers(other, "5(2) pt.1", "5(2) pt.2", "5(2)") == ["Yes", "No, lacking", "In part"]
        receive(other, "5(2) pt.2 of 2")
        assert (holding(other)["statement"], holding(other)["lacks"], other.check()) == ("5(1-3) +", "", [])


def test_a_further_part_has_the_month_of_its_number(library):
    pattern = "$a v. $b no. $u 12 $v r $c pt. $u var $v r $i (year) $j (month) $w m"
    add(library, pattern=pattern, holdings="", next_issue="v.3 no.1 pt.1 (Jan 2026)")
    came = receive(library, "", "v.3 no.1 pt.2", "v.3 no.2 pt.1", "v.3 no.2 pt.3", "v.3 no.4 pt.1")
    assert [each[-9:-6] for each in came] == ["Jan", "Jan", "Feb", "Feb", "Apr"]
    assert answers(library, "Jan 2026", "Feb 2026", "Mar 2026", "Apr 2026") == [
        "Yes",
        "In part",
        "No, lacking",
        "Yes",
    ]


def test_a_discard_does_not_give_up_the_rest_of_the_month(library):
    add(library, **WEEKLY | {"holdings": "", "next_issue": "6 July 2026"})
    receive(library, "", "")
    library.withdraw_issues("9999-0016", "6 July 2026")
    with pytest.raises(ShokaError, match="still to come"):
        library.withdraw_issues("9999-0016", "Jul 2026", "discarded")
