"""A year is stated, derived or estimated, and an estimate is never given as a fact."""

import re

import pytest

from shoka.data import BadInput, set_language
from tests.support import add, holding, load, receive

LONG_RUN = {"holdings": "5(1921)-70(1954)", "lacks": "47(1943)"}
BY_NUMBER = {"holdings": "no.118(1956)-no.274(1970)", "frequency": "monthly"}
TWO_A_YEAR = {"holdings": "3(1981)-20(1989)", "frequency": "monthly", "issues_per_volume": 6}
SPLIT = {"holdings": "25(1965/66)-35(1975/76)", "lacks": "27(1967/68)"}
FROM_APRIL = {"holdings": "25(1965)-35(1975)", "lacks": "27", "frequency": "monthly", "start_month": 4}
UNDATED = {"holdings": "1-60", "frequency": "monthly", "next_issue": "v.61 no.1 (Jan 2026)"}
ASSUMED = {"holdings": "1(1970)-", "frequency": "quarterly"}
PAUSED = {**ASSUMED, "next_issue": "50(1) 2026-01"}
FROM_JULY = {
    "holdings": "3(2013)-",
    "lacks": "5(9)",
    "frequency": "monthly",
    "next_issue": "v.7 no.1 (Jul 2017)",
}


@pytest.mark.parametrize(
    ("fields", "dated", "lacks"),
    [
        (
            {"holdings": "25(1965)-35(1975)", "lacks": "27"},
            "25(1965)-26(1966), 28(1968)-35(1975)",
            "27(1967)",
        ),
        (LONG_RUN, "5(1921)-46(about 1942), 48(about 1943)-70(1954)", "47(1943)"),
        (
            {**BY_NUMBER, "lacks": "no.200"},
            "118(1956)-199(about 1963), 201(about 1963)-274(1970)",
            "200(about 1963)",
        ),
        ({**TWO_A_YEAR, "lacks": "6"}, "3(1981)-5(1982), 7(1983)-20(1989)", "6(1982)"),
        (FROM_JULY, "3(2013)-4(2015), 5(1-8,10-12)(2015/2016), 6(2016/2017) +", "5(9)(2016)"),
        ({"holdings": "1(1950)-3(1952)", "lacks": "2()"}, "1(1950), 2()(1951), 3(1952)", "2()(1951)"),
        ({"holdings": "1990-1995", "lacks": "1992"}, "1990-1991, 1993-1995", "1992"),
        ({"holdings": "1-5"}, "1-5", ""),
        ({"holdings": "v.1 no.1(1980)-v.9 no.12(1990)", "frequency": "monthly"}, "1(1980)-9(1990)", ""),
        (
            {"holdings": "v.12 no.1(Jan 1975)-v.20 no.12(Dec 1983)", "frequency": "monthly"},
            "12(1975)-20(1983)",
            "",
        ),
        (SPLIT, "25(1965)-26(1967), 28(1968)-35(1976)", "27(1967/1968)"),
        (UNDATED, "1(about 1966)-60(about 2025) +", ""),
        ({"holdings": "2(1980)-5(1983); n.s. 1(1985)-7(1991)"}, "2(1980)-5(1983); 1(1985)-7(1991)", ""),
    ],
)
def test_a_statement_has_its_years(library, fields, dated, lacks):
    library.add_serial(title="Annals", **fields)
    assert (holding(library)["dated"], holding(library)["dated_lacks"]) == (dated, lacks)


@pytest.mark.parametrize(
    ("fields", "question", "said"),
    [
        (LONG_RUN, "1943", "Not known, see the shelf: 1943"),
        (LONG_RUN, "47(1943)", "No, lacking: v.47"),
        (LONG_RUN, "47(1950)", "Check the citation: v.47 is not of that year"),
        (LONG_RUN, "80(1950)", "No: v.80"),
        (FROM_JULY, "4(2014)", "Yes: v.4"),
        (PAUSED, "no.3 1972", "Yes: no.3 1972"),
        (ASSUMED, "v.20", "Yes: v.20"),
        (ASSUMED, "57(1)", "Not known, see the shelf: v.57 no.1"),
        (ASSUMED, "2026", "Not known, see the shelf: 2026"),
        (
            {"holdings": "2(1980)-5(1983); n.s. 1(1985)-7(1991)", "lacks": "3(1981);"},
            "v.3",
            "Which is meant: v.3 (1987) | v.3 (1981)?",
        ),
        (LONG_RUN, "1930", "Yes: 1930"),
        (LONG_RUN, "1950", "Yes: 1950"),
        (LONG_RUN, "1921", "In part: 1921"),
        (LONG_RUN, "1920", "No: 1920"),
        (LONG_RUN, "1955", "No: 1955"),
        ({**LONG_RUN, "lacks": "47"}, "1930", "Not known, see the shelf: 1930"),
        (BY_NUMBER, "no.118", "Yes: no.118 (1956)"),
        (BY_NUMBER, "no.200", "Yes: no.200"),
        (BY_NUMBER, "Nov 1963", "Yes: Nov 1963"),
        ({**BY_NUMBER, "lacks": "no.200"}, "Nov 1963", "Not known, see the shelf: Nov 1963"),
        ({**BY_NUMBER, "lacks": "no.200"}, "Mar 1960", "Not known, see the shelf: Mar 1960"),
        ({"holdings": "25(1965)-35(1975)", "frequency": "monthly"}, "30(4)", "Yes: v.30 no.4 (1970)"),
        ({"holdings": "25(1965)-35(1975)"}, "1965", "Yes: 1965"),
        ({"holdings": "25(1965)-35(1975)"}, "1976", "No: 1976"),
        (
            {"holdings": "25(1965)-35(1975)", "frequency": "Q", "next_issue": "36(1) 1990-01"},
            "30(2)",
            "Yes: v.30 no.2 (1970)",
        ),
        ({"holdings": "1-5"}, "1970", "Not known, see the shelf: 1970"),
        ({**TWO_A_YEAR, "lacks": "6"}, "1982", "In part: 1982"),
        ({**TWO_A_YEAR, "lacks": "6"}, "1983", "Yes: 1983"),
        ({"holdings": "25(1965/66)-26(1966/67)"}, "1966", "Yes: 1966"),
        (SPLIT, "1967", "In part: 1967"),
        (SPLIT, "1970", "Yes: 1970"),
        (FROM_APRIL, "1968", "Not known, see the shelf: 1968"),
        (FROM_APRIL, "1972", "Yes: 1972"),
        (UNDATED, "1950", "Not known, see the shelf: 1950"),
        (UNDATED, "1(1)", "Yes: v.1 no.1"),
        (FROM_JULY, "4(1) 1990", "Check the citation: v.4 no.1 (Jul 2014) is not of that year"),
        (FROM_JULY, "4(13)", "Not known, see the shelf: v.4 no.13 (2015)"),
        (FROM_JULY, "2015", "Yes: 2015"),
        (FROM_JULY, "2016", "In part: 2016"),
        (FROM_JULY, "2013", "In part: 2013"),
        (FROM_JULY, "5(9)", "No, lacking: v.5 no.9 (Mar 2016)"),
    ],
)
def test_an_answer_rests_on_no_estimate(library, fields, question, said):
    library.add_serial(title="Annals", **fields)
    assert library.search(f"annals {question}")[0]["answer"] == said


def test_a_back_issue_is_given_no_month_that_nobody_typed(library):
    library.add_serial(title="Annals", **BY_NUMBER, lacks="no.200")
    assert library.receive("Annals", "no.200") == "no.200"


def test_a_journal_that_ran_late_gives_its_missing_issues_no_date(library):
    library.add_serial(title="Annals", frequency="quarterly")
    receive(library, "7(1) 2017-01", "7(4) 2019-10", "8(1) 2020-01", serial="Annals")
    assert holding(library)["dated_lacks"] == "7(2-3)(about 2017)"
    assert [library.search(f"annals {each}")[0]["answer"] for each in ("2019", "7(2)")] == [
        "In part: 2019",
        "No, lacking: v.7 no.2",
    ]


def test_a_title_is_not_said_to_hold_a_year_that_may_be_only_its_successors(library):
    library.add_serial(title="Annals", holdings="1(1930)-", frequency="monthly")
    library.receive("Annals", "93(1) 2026-01")
    library.change_title("Annals", "Bulletin", "92(12)")
    assert library.search("annals 2026")[0]["answer"] == "Not known, see the shelf: 2026"


@pytest.mark.parametrize("date", ["2026-04", "2025-12", "2026-02"])
def test_a_first_cover_that_is_early_or_late_does_not_date_the_old_run(library, date):
    fields = {"holdings": "1(2015)-11(2025)", "lacks": "5(2019)", "next_issue": "12(1) 2026-01"}
    library.add_serial(title="Annals", frequency="quarterly", **fields)
    library.receive("Annals", f"12(1) {date}")
    assert holding(library)["dated"].startswith("1(2015)-4(2018), 6(2020)-11(2025), ")
    answers = [library.search(f"annals {each}")[0]["answer"] for each in ("11(4)", "2014", "2020")]
    before = "Not known, see the shelf: 2014" if date < "2026" else "No: 2014"
    assert answers == ["Yes: v.11 no.4 (2025)", before, "Yes: 2020"]


def test_a_year_typed_with_a_loss_is_kept_unless_it_is_another_volumes(library):
    library.add_serial(title="Annals", holdings="1(1930)-20(1955)")
    library.withdraw_issues("Annals", "12(1947)")
    assert holding(library)["dated_lacks"] == "12(1947)"
    with pytest.raises(BadInput, match="volume 15 is of 1950"):
        library.withdraw_issues("Annals", "15(1953)")


def test_a_gap_whose_year_runs_backwards_is_refused(library):
    with pytest.raises(BadInput, match="run backwards"):
        library.add_serial(title="Annals", holdings="1(1960)-10(1969)", lacks="3(1975)")


def test_both_years_of_a_volume_are_kept_through_an_edit(library, desks):
    library.add_serial(title="Annals", **SPLIT)
    desks.holdings.edit(1, {"lacks": "28"})
    assert desks.holdings.values(desks.cards.get(1))["holdings"] == "25(1965/1966)-35(1975/1976)"


def test_the_years_typed_with_what_is_lacking_are_kept_through_an_edit(library, desks):
    library.add_serial(title="Annals", **LONG_RUN)
    desks.holdings.edit(1, {"holdings": "5(1921)-71(1955)"})
    assert desks.holdings.values(desks.cards.get(1))["lacks"] == "47(1943)"


def test_a_moved_run_keeps_its_years_and_the_union_list_is_told_of_an_estimate(library):
    library.add_serial(title="Annals", holdings="5(1921)-70(1954)")
    library.move_issues("Annals", "5-30", "STACK")
    export = library.export_ulsp()
    assert [row.hlyr for row in export.rows] == ["1934-1954", "1921-1934"]
    assert [each.reason for each in export.assumed] == ["The year 1934 is an estimate."] * 2
    set_language("ja")
    assert holding(library, 1)["dated"] == "5(1921)-30(1934頃)"


def test_what_is_loose_is_told_from_what_is_bound_on_screens_and_lists(library, desk):
    add(library, unbound="12")
    receive(library, "1-2")
    dated, loose = "1(2014)-12(2025), 13(1-2)(2026) +", "12(2025), 13(1-2)(2026)"
    for keys in ("<f2>9999-0016<enter>", "<f5>reactor", "<enter>"):
        assert dated in desk.keys(keys) and f"Unbound {loose}" in " ".join(desk.screen.split())
    for name in ("holdings", "master-list", "titles-by"):
        assert [(row["dated"], row["loose"]) for row in library.report(name)] == [(dated, loose)]
    assert library.report("readers-list")[0]["dated"].endswith(f"{dated} [Unbound: {loose}]")


@pytest.mark.parametrize(("status", "stored"), [("", "cancelled"), ("ceased", "ceased")])
def test_nothing_says_that_a_closed_run_has_ceased(library, status, stored):
    library.add_serial(title="Annals", holdings="1(1980)-9(1988)", status=status)
    assert holding(library)["status"] == stored


def test_a_month_is_not_answered_with_another_months_issue(library):
    add(library, frequency="quarterly", holdings="3(2013)-6(2016)", next_issue="v.7 no.1 (2017-01)")
    receive(library, "7(1)", "7(2) Apr 2019", "7(3) Jul 2019")
    answers = [
        library.search(f"reactor {each}")[0]["answer"] for each in ("Apr 2017", "Jan 2019", "May 2014")
    ]
    assert {each.split(":")[0] for each in answers} == {"Not known, see the shelf"}


def test_the_old_numbering_keeps_its_dates_when_a_new_one_begins(library, desks):
    library.add_serial(title="Annals", location="A", frequency="quarterly", holdings="1(2020)-")
    library.add_serial(title="Annals", location="B", holdings="1(2020)-", next_issue="7(2) 2026-04")
    desks.sequences.save(1, {"change": "restart", "frequency": "Q", "next_issue": "v.1 no.1 (Apr 2026)"})
    assert library.search("annals 3(2)")[1]["answer"] == "Yes: v.3 no.2 (Apr 2022)"


def test_part_of_a_volume_that_may_begin_in_either_year_shows_an_estimate(library):
    library.add_serial(title="Annals", holdings="1(1981/82)-20(2000/01)", frequency="monthly")
    library.change_title("Annals", "Bulletin", "10(3)")
    assert re.match(r"10\(4-12\)\(about 1990/1991\), 11\(1991\)-", holding(library, 1)["dated"])


def test_a_title_change_in_a_gap_leaves_the_gap_its_years(library):
    library.add_serial(title="Annals", holdings="1(1981)-8(1988), 13(1993)-20(2000)", frequency="quarterly")
    library.change_title("Annals", "Bulletin", "10(4)")
    assert [holding(library, index)["dated_lacks"] for index in (0, 1)] == [
        "9(1989)-10(1990)",
        "11(1991)-12(1992)",
    ]
    assert load(library, "volumes", "serial,volumes\nAnnals,10(1999)\nBulletin,11(1975)\n").added == 0


def test_numbers_that_fill_their_years_are_bound_by_those_years(library):
    library.add_serial(
        title="Annals", holdings="no.1(1990)-no.60(2004)", frequency="quarterly", unbound="25-32"
    )
    assert [row["unit"] for row in library.report("binding-work")] == ["no.25-28 (1996)", "no.29-32 (1997)"]


def test_numbers_are_bound_by_the_years_that_a_bound_volume_shows(library):
    library.add_serial(
        title="Annals", holdings="no.3(1990)-no.16(1993)", frequency="quarterly", unbound="all"
    )
    load(library, "volumes", "serial,volumes\nAnnals,no.5(1991)-no.8(1991)\n")
    units = [row["unit"] for row in library.report("binding-work")]
    assert units == ["no.3-4 (1990)", "no.9-12 (1992)", "no.13-16 (1993)"]


def test_both_years_of_a_volume_go_on_its_spine(library):
    library.add_serial(
        title="Annals", holdings="1(1965/66)-10(1974/75)", frequency="quarterly", unbound="1,10"
    )
    assert [row["unit"] for row in library.report("binding-work")] == ["v.1 (1965-1966)", "v.10 (1974-1975)"]
