"""What the months and fiscal years in an old run show, and what a run's years do not."""

import pytest

from shoka.data import Library, ShokaError
from tests.support import add, holding, load, receive, ulsp


def answer(library, question):
    return library.search(f"9999-0016 {question}")[0]["answer"]


def closed(library, **fields):
    return add(library, **{"next_issue": ""} | fields)


@pytest.mark.parametrize(
    "run",
    [
        "v.1 no.1(Apr 1970)-v.6 no.12(Mar 1976)",
        "1巻1号(昭45.4)-6巻12号(昭51.3)",
        "v.1-6 (Apr. 1970-Mar. 1976)",
        "1巻(1970年度)-6巻(1975年度)",
        "1(1970/71)-6(1975/76)",
    ],
)
def test_volumes_from_april_to_march(library, desks, run):
    holding_id = closed(library, holdings=run, lacks="3")
    desks.holdings.edit(holding_id, desks.holdings.values(desks.cards.get(holding_id)) | {"routing": "Sato"})
    assert holding(library)["dated"] == "1(1970)-2(1972), 4(1973)-6(1976)"
    assert [answer(library, year).split(":")[0] for year in (1971, 1973, 1974, 1976)] == [
        "Yes",
        "In part",
        "Yes",
        "In part",
    ]


def test_typed_months_date_each_issue_and_outlast_marc(library, tmp_path):
    closed(library, holdings="v.1 no.1(Apr 1970)-v.6 no.12(Mar 1976)", location="A")
    assert answer(library, "1(12)") == "Yes: v.1 no.12 (1971)"
    library.move_issues("9999-0016", "1(10-12)", "B")
    assert [row["dated"] for row in library.report("holdings")][1] == "1(10-12)(1971)"
    library.export("marcxml", tmp_path / "a.xml")
    with type(library).create(tmp_path / "other.db") as other:
        other.import_file("marc", tmp_path / "a.xml")
        assert ulsp(other) == ulsp(library)


def test_a_volumes_year_is_not_that_of_each_issue(library):
    closed(library, holdings="1(1970)-6(1976)")
    assert answer(library, "1(12)") == "Yes: v.1 no.12"


@pytest.mark.parametrize("run", ["no.1(1990)-no.11(2000)", "1(1990)-11(2000)"])
def test_an_irregular_run_keeps_step_with_no_years(library, run):
    closed(library, frequency="irregular", holdings=run, lacks="5")
    assert holding(library)["dated_lacks"] == "5(about 1994)" and answer(library, 1995).startswith(
        "Not known"
    )


def test_an_annuals_split_years_are_derived(library):
    closed(library, frequency="annual", holdings="1(1990/91)-11(2000/01)", lacks="5")
    assert (holding(library)["dated"], holding(library)["dated_lacks"]) == (
        "1(1990)-4(1994), 6(1995)-11(2001)",
        "5(1994/1995)",
    )


def test_a_gap_before_a_pause_does_not_cloud_last_year(library):
    add(library, holdings="1(1935)-", lacks="20", next_issue="v.85 no.1 (Jan 2026)")
    assert [answer(library, year).split(":")[0] for year in (2025, 1960)] == [
        "Yes",
        "Not known, see the shelf",
    ]


def test_a_claim_has_no_estimated_date(library):
    add(library, frequency="annual", holdings="", next_issue="v.32 (2023)")
    receive(library, "", "v.34 (2026)")
    assert [row["issue"] for row in library.report("claims")] == ["v.33"]


def test_a_ceased_titles_open_run_does_not_reach_today(library):
    closed(library, holdings="1(1950)-", status="ceased")
    assert holding(library)["statement"] == "from 1 on, end unknown" and answer(library, 2020).startswith(
        "Not known"
    )


def test_no_year_is_awaited_after_the_last_issue(library):
    add(library, last_issue="13(12)")
    assert [answer(library, year) for year in (2026, 2027)] == ["Not yet: 2026", "No: 2027"]


def test_a_weeklys_old_volume_may_have_had_a_53rd_issue(library):
    closed(library, frequency="weekly", holdings="1(1990)-10(1999)", lacks="3(10)")
    assert answer(library, "3(53)").startswith("Not known")


@pytest.mark.parametrize(
    ("cover", "reason"), [("v.13 no.2 (Feb 2025)", "backwards"), ("v.13 no.2 (Feb 2062)", "future")]
)
def test_a_slip_in_the_year_is_refused(library, cover, reason):
    add(library)
    receive(library, "")
    with pytest.raises(ShokaError, match=reason):
        receive(library, cover)


def test_an_undated_back_issue_does_not_end_an_open_run(library):
    add(library, next_issue="")
    with pytest.raises(ShokaError, match="Type its year"):
        receive(library, "v.5 no.3")


@pytest.mark.parametrize("run", ["1(1990.4)-6(1996.3)", "1(1990年度)-6(1995年度)"])
def test_a_month_is_answered_by_the_months_that_were_typed(library, run):
    closed(library, holdings=run, lacks="3")
    questions = (
        "Feb 1990",
        "Apr 1990",
        "Mar 1992",
        "Apr 1992",
        "Mar 1996",
        "Apr 1996",
        "1992年度",
        "1993年度",
    )
    assert [answer(library, each).split(":")[0] for each in questions] == [
        "No",
        "Yes",
        "Yes",
        "No, lacking",
        "Yes",
        "No",
        "No, lacking",
        "Yes",
    ]


def test_a_month_may_be_before_a_run_that_has_none(library):
    closed(library, frequency="quarterly", holdings="1(1990/91)-6(1995/96)")
    assert [answer(library, each).split(",")[0] for each in ("Feb 1990", "May 1993")] == [
        "Not known",
        "Yes: May 1993",
    ]


def test_the_year_typed_for_a_runs_last_issue_is_shown_as_that(library):
    closed(library, frequency="quarterly", holdings="v.5 no.3(1957)-v.9 no.2(1961)")
    assert holding(library)["dated"].endswith("9(1-2)(1961)")


@pytest.mark.parametrize("fields", [{"frequency": "quarterly"}, {"next_issue": "2026 no.1 (Apr 2026)"}])
def test_a_month_is_no_number_where_the_two_differ(library, fields):
    with pytest.raises(ShokaError, match="a month does not say which"):
        closed(library, holdings="1990-1995", lacks="Apr 1992", **fields)
    closed(library, holdings="1990-1995", **fields)
    with pytest.raises(ShokaError, match="a month does not say which"):
        library.withdraw_issues("9999-0016", "Apr 1992")


def test_an_import_keeps_such_months_for_review(library):
    result = load(library, "serials", "title,frequency,holdings\nTides,quarterly,1990年4月-1995年10月\n")
    assert (result.added, len(result.warnings), holding(library)["statement"], library.check()) == (
        1,
        1,
        "",
        [],
    )


def test_a_weekly_whose_run_has_months_goes_by_them(library):
    closed(library, frequency="weekly", holdings="1990-1995", lacks="Mar 1992")
    assert holding(library)["lacks"] == "1992(3)"
    assert [answer(library, each).split(":")[0] for each in ("Mar 1992", "Apr 1992")] == [
        "No, lacking",
        "Yes",
    ]


@pytest.mark.parametrize(
    ("run", "lacks", "answers"),
    [
        ("1990/91-1999/2000", "1994/95", {"1994年度": "No, lacking", "1995年度": "Yes", "2000年度": "No"}),
        (
            "第1号(1995.3)-第20号(2014.3)",
            "第8号(2002.3)",
            {"2001年度": "No", "2010年度": "Yes", "no.9 2002年度": "Yes", "2014年度": "No"},
        ),
        ("第1号(1995年度)-第20号(2014年度)", "8", {"2002年度": "No, lacking", "2014年度": "Yes"}),
    ],
)
def test_an_annuals_fiscal_year(library, run, lacks, answers):
    closed(library, frequency="annual", holdings=run, lacks=lacks)
    for question, right in answers.items():
        assert answer(library, question).startswith(right), (question, answer(library, question))


def test_a_part_volume_whose_end_is_not_dated_says_so(library):
    closed(library, holdings="13(1993/94)-14(1994/95)", lacks="14(12)")
    assert holding(library)["dated"].endswith("14(1-11)(about 1994/1995)")


def test_a_gap_before_an_open_run_of_unknown_end_is_lacking(library):
    closed(library, frequency="", holdings="4(1973)-19(1988), 21(1990)-")
    assert holding(library)["lacks"] == "20"


def test_counting_back_does_not_overrule_a_typed_month(library):
    add(library, holdings="no.100(2020.1)-", next_issue="no.166 2026.1", lacks="108")
    assert (answer(library, "no.100"), answer(library, "no.108")) == (
        "Yes: no.100 (2020)",
        "No, lacking: no.108",
    )
    assert "about" in holding(library)["dated_lacks"] and not answer(library, 2020).startswith("Yes")


@pytest.mark.parametrize("next_issue", ["", "2026年4月号"])
def test_a_fiscal_year_that_goes_is_from_april_to_march(library, next_issue):
    add(library, holdings="2015年度-2025年度", next_issue=next_issue)
    library.withdraw_issues("9999-0016", "2019年度")
    questions = ("2019年2月", "2020年2月", "2019年度", "2019", "2015")
    assert [answer(library, each).split(":")[0] for each in questions] == [
        "Yes",
        "No, lacking",
        "No, lacking",
        "In part",
        "In part",
    ]


@pytest.mark.parametrize(
    ("last", "dated"), [("1979.1", "11(1971)-14(1975)"), ("1979.3", "11(1971)-14(about 1975)")]
)
def test_a_title_ends_in_the_year_of_its_last_issue(library, last, dated):
    closed(library, frequency="quarterly", holdings=f"11(1971.4)-18({last})")
    library.change_title("9999-0016", "Beta", "14(4)")
    assert [row["dated"] for row in library.report("holdings") if row["title"] != "Beta"] == [dated]


def test_an_annual_may_be_typed_wholly_in_era_years(library):
    add(library, frequency="annual", holdings="平成10年度-令和5年度", next_issue="令和6年度")
    receive(library, "", "令和7年度")
    assert holding(library)["statement"] == "1998-2025 +"


@pytest.mark.parametrize("frequency", ["monthly", "quarterly"])
@pytest.mark.parametrize(
    ("run", "first"), [("2015年度-2025年度", "2026 no.1"), ("1(2015年度)-11(2025年度)", "v.12 no.1")]
)
def test_april_opens_the_volume_after_a_run_of_fiscal_years(library, frequency, run, first):
    closed(library, frequency=frequency, holdings=run, status="current")
    assert holding(library)["next_issue"].startswith(first)
    assert receive(library, f"{first} Apr 2026", "")[1].startswith(first[:-1] + "2")
    assert holding(library)["lacks"] == ""


@pytest.mark.parametrize(
    ("run", "part"), [("1990/91-1999/2000", "1990/91-1992/93"), ("1(1990/91)-10(1999/2000)", "1-3")]
)
def test_a_split_year_is_one_issue_wherever_it_has_moved(library, run, part):
    closed(library, frequency="annual", holdings=run, location="A")
    library.move_issues("9999-0016", part, "B")
    said = [
        [row["answer"].split(":")[0] for row in library.search(f"9999-0016 {each}")]
        for each in ("1992/93", "1993/94")
    ]
    assert said == [["No", "Yes"], ["Yes", "No"]]


@pytest.mark.parametrize(
    ("run", "year"),
    [
        ("1(1965.4)-10(1974)", 1975),
        ("1(1965/66)-10(1974)", 1975),
        ("1(1966)-10(1974/75)", 1965),
        ("1(1965)-10(1975.3)", 1965),
    ],
)
def test_one_end_shows_that_the_other_may_reach_into_another_year(library, run, year):
    closed(library, holdings=run)
    assert answer(library, year).startswith(("In part", "Not known") if year > 1970 else "Yes")
    assert not answer(library, f"{1 if year < 1970 else 10}({year})").startswith("Check")


def test_a_run_of_months_answers_for_each(library):
    closed(library, holdings="Mar 1990-Jun 1995", lacks="Aug 1992")
    questions = ("Feb 1990", "Mar 1990", "Aug 1992", "1993年度")
    assert [answer(library, each).split(":")[0] for each in questions] == ["No", "Yes", "No, lacking", "Yes"]


def test_the_lapse_after_an_ended_open_run_is_never_held(library, desks, clock):
    ended, current = (
        closed(library, holdings="1(2014)-", status="cancelled", location="A"),
        closed(library, location="B"),
    )
    desks.title_changes.end(current, {"status": "cancelled"})
    clock.set("2028-01-10")
    with pytest.raises(ShokaError, match="Give its last issue"):
        desks.title_changes.resume(ended, {"next_issue": "v.15 no.1 (Jan 2028)"})
    desks.title_changes.end(ended, {"last_issue": "v.5 no.12 (Dec 2018)"})
    for each in (ended, current):
        desks.title_changes.resume(each, {"next_issue": "v.15 no.1 (Jan 2028)"})
    assert [row["statement"] for row in library.report("holdings")] == ["1-5 +", "1-12, 13(1-7) +"]


def test_a_part_volume_before_a_gap_does_not_pass_for_a_runs_start(library):
    closed(library, holdings="3(2017/18)-8(2022/23)", lacks="5(12)")
    assert "5(1-11)(about 2019/2020)" in holding(library)["dated"]


@pytest.mark.parametrize(
    "fields", [{"holdings": "2019/20-2020/21"}, {"holdings": "2015/16-", "next_issue": "2026-09"}]
)
def test_a_monthlys_split_years_need_their_months(library, fields):
    with pytest.raises(ShokaError, match="in which month"):
        closed(library, **fields)


def test_the_month_in_which_a_volume_starts_places_split_years(library):
    closed(library, holdings="2019/20-2020/21", start_month="4")
    assert [answer(library, each).split(":")[0] for each in ("Feb 2021", "Jun 2021", "2019")] == [
        "Yes",
        "No",
        "In part",
    ]


@pytest.mark.parametrize(
    ("run", "fields", "held"),
    [
        ("v.1(1990)-v.3(1992:June)", {}, None),
        ("v.3 (Jan-Jun 1972)", {}, None),
        ("v.1-3 (July 1990-June 1992)", {}, None),
        ("v.5(1970.4)-v.9(1974.12)", {}, None),
        ("5(2018.4)-", {"next_issue": "v.13 no.1 (Jan 2026)"}, None),
        ("v.3 (Jan-Jun 1972)", {"issues_per_volume": "6"}, "3"),
        ("v.1-3 (July 1990-June 1993)", {"next_issue": "v.37 no.1 (Jan 2026)"}, "1-3 +"),
        ("v.1 no.1(1970.4)-v.6(1975.12)", {"start_month": "1"}, "1-6"),
        ("v.1(1970.3)-v.6(1975.10)", {"frequency": "quarterly"}, "1-6"),
        ("v.1(1935.4)-v.20(1961.3)", {}, "1-20"),
    ],
)
def test_a_volume_that_its_months_do_not_fill_is_not_whole(library, run, fields, held):
    if held is None:
        with pytest.raises(ShokaError, match="inside a volume"):
            closed(library, holdings=run, **fields)
    else:
        closed(library, holdings=run, **fields)
        assert holding(library)["statement"] == held


@pytest.mark.parametrize(
    ("lacks", "other"),
    [
        ("15", {"holdings": "5(1975.4)-25(1996.3)", "next_issue": ""}),
        ("15", {"holdings": "5(1975/76)-15(1985/86)", "next_issue": ""}),
        ("15", {"holdings": "30(2000)-", "next_issue": "56(1) 2026-04"}),
        ("15(1985/86)", None),
    ],
)
def test_a_volume_across_two_years_anywhere_makes_a_plain_year_only_a_name(library, lacks, other):
    closed(library, holdings="10(1980)-20(1990)", lacks=lacks, location="A")
    if other:
        add(library, location="B", **other)
    said = {
        each: answer(library, each).split(":")[0]
        for each in ("1986", "Feb 1986", "Feb 1980", "1991", "Feb 1985")
    }
    assert "Yes" not in list(said.values())[:3] and not any(
        said[each].startswith("No,") or said[each] == "No" for each in ("1991", "Feb 1985")
    ), said
    assert holding(library)["dated"].startswith("10(1980)-") and holding(library)["dated"].endswith(
        "-20(1990)"
    )


def test_a_plain_year_after_volumes_from_april_is_no_calendar_year(library):
    closed(library, holdings="1(1990.4)-10(2000.3), 11(2000), 12(2002)")
    assert not answer(library, "Jun 2002").startswith("Yes")


@pytest.mark.parametrize(("run", "lacks"), [("1(2010年度)-8(2017年度)", "3"), ("2010年度-2017年度", "2012")])
def test_a_volume_named_by_a_fiscal_year_may_be_dated_in_the_next(library, run, lacks):
    closed(library, frequency="annual", holdings=run, lacks=lacks)
    right = dict.fromkeys(
        ("Mar 2018", "2018", "Mar 2013", "Mar 2012", "2012", "2013", "Feb 2010"), "Not known"
    )
    right |= dict.fromkeys(("2010", "2013年度", "2015", "Mar 2015"), "Yes")
    right |= {"2012年度": "No, lacking", "2018年度": "No:", "2019": "No:"}
    assert {each: answer(library, each)[: len(said)] for each, said in right.items()} == right


def test_a_citation_may_have_the_calendar_year_of_a_fiscal_volume(library):
    closed(library, frequency="annual", holdings="1(2010年度)-8(2017年度)")
    assert [answer(library, f"v.8 {year}").split(":")[0] for year in (2017, 2018, 2019, "2018年度")] == [
        *["Yes"] * 2,
        *["Check the citation"] * 2,
    ]


def test_an_annuals_cover_year_does_not_place_the_first_months_of_a_year(library):
    add(library, frequency="annual", holdings="", next_issue="2021年度")
    receive(library, "2021年度", "2023年度")
    assert all(answer(library, f"{year}年3月").startswith("Not known") for year in (2022, 2023, 2024))
    assert answer(library, "2022年度").startswith("No, lacking")


def test_a_fiscal_annual_is_not_late_within_its_year(library, clock):
    clock.set("2026-03-20")
    add(library, frequency="annual", holdings="2015年度-2024年度", next_issue="2025年度")
    assert library.report("claims") == []
    clock.set("2026-07-20")
    assert [row["issue"] for row in library.report("claims")] == ["2025"]


def test_the_union_list_says_that_a_last_volume_may_end_a_year_later(library):
    add(library, frequency="quarterly", holdings="1(1990)-5(1994)", next_issue="", start_month="4")
    assert "may end in 1995" in str(library.export_ulsp().assumed)


@pytest.mark.parametrize(
    ("fields", "cover", "years"),
    [
        (
            {
                "frequency": "annual",
                "holdings": "第1号(1990)-第32号(2021)",
                "next_issue": "第33号(2022年3月)",
            },
            "第33・34合併号 2022年3月",
            "1990-2022",
        ),
        (
            {"frequency": "quarterly", "holdings": "1(2020)-", "next_issue": "5(4) 2024-10"},
            "v.5 no.4/v.6 no.1 (Oct 2024)",
            "2020-2024",
        ),
        (
            {"frequency": "quarterly", "holdings": "1(2020)-", "next_issue": "5(4) 2024-10"},
            "v.5 no.4/v.6 no.1 (Oct 2025/Jan 2026)",
            "2020-2026",
        ),
    ],
)
def test_a_double_issue_gets_no_year_that_its_cover_has_not(library, fields, cover, years):
    add(library, **fields)
    receive(library, cover)
    assert library.export_ulsp().rows[0].hlyr == years


def test_a_year_in_which_the_next_issue_failed_to_come_is_no_yes(library):
    add(library, frequency="annual", holdings="1(2010)-", next_issue="no.14 (2023)")
    receive(library, "no.14 (2025)")
    said = [library.search(f"9999-0016 {year}")[0]["answer"].split(":")[0] for year in (2023, 2024, 2025)]
    assert said == ["Not known, see the shelf", "Not known, see the shelf", "Yes"]


def test_a_number_that_one_numbering_holds_and_another_lacks_is_asked_back(library, desks):
    holding_id = add(
        library, frequency="quarterly", holdings="1(2020)-5(2024)", next_issue="v.6 no.1 (Jan 2025)"
    )
    desks.sequences.save(
        holding_id, {"change": "restart", "frequency": "quarterly", "next_issue": "v.1 no.1 (Jan 2025)"}
    )
    receive(library, "", "v.1 no.3 (Jul 2025)")
    said = [library.search(f"9999-0016 {each}")[0]["answer"] for each in ("1(2)", "1(3)")]
    assert said[0] == "Which is meant: v.1 no.2 (Apr 2020) | v.1 no.2 (Apr 2025)?" and said[1].startswith(
        "Yes"
    )


def test_fiscal_years_that_only_name_numbers_are_shown_and_answered_as_such(library):
    add(
        library,
        frequency="semiannual",
        holdings="1号(2010年度)-30号(2024年度)",
        lacks="10号",
        next_issue="31号 2025年9月",
    )
    [row], export = library.report("holdings"), library.export_ulsp()
    assert (row["dated_lacks"], "2024 is a fiscal year" in str(export.assumed)) == ("10(FY2014)", True)
    said = [
        library.search(f"9999-0016 {each}")[0]["answer"].split(":")[0]
        for each in ("2014", "2015", "2016", "2014年度")
    ]
    assert said[:3] == ["Not known, see the shelf", "Not known, see the shelf", "Yes"] and said[3] != "Yes"


def test_a_volume_after_a_pause_is_not_of_the_year_before_it(library, clock):
    clock.set("2027-12-01")
    add(library, frequency="quarterly", holdings="1(2015)-", next_issue="11(1) 2025-01")
    receive(library, "1-4", "v.12 no.1 (Jan 2027)", "v.12 no.2 (Apr 2027)", "12(3)", "12(4)")
    said = [
        library.search(f"9999-0016 {each}")[0]["answer"][:5] for each in ("12(2025)", "11(2026)", "12(2027)")
    ]
    assert said == ["Check", "Check", "Yes: "]


def test_an_undated_gap_between_two_years_keeps_a_unit_incomplete(library):
    add(library, frequency="irregular", next_issue="no.1", holdings="")
    receive(library, "no.1 (Jun 2024)", "no.5 (Jun 2025)", "no.6 (Jan 2026)", "no.7 (Jan 2026)")
    assert [row["lacks"] for row in library.report("binding-work")] == ["2-4", ""]


def test_a_fiscal_year_is_no_yes_where_its_volume_lacks_an_issue_of_april(library):
    add(
        library,
        frequency="quarterly",
        holdings="1巻(2000年度)-26巻(2025年度)",
        next_issue="27巻1号(2026年7月)",
        lacks="5(4)",
    )
    said = [library.search(f"9999-0016 {year}年度")[0]["answer"][:3] for year in (2003, 2004, 2005)]
    assert said == ["Yes", "Not", "Not"]


def test_an_open_run_of_fiscal_years_is_shown_as_such(library):
    add(library, frequency="annual", holdings="1(1990年度)-", next_issue="36(2025年度)")
    assert library.report("holdings")[0]["dated"] == "1(FY1990)-35(FY2024) +"


def test_a_lone_volume_of_an_unknown_year_is_no_yes_for_each_that_it_may_be_of(library):
    add(library, frequency="monthly", holdings="1(1930)-20(1956)", lacks="15(1944), 17(1953)", next_issue="")
    said = [library.search(f"9999-0016 {year}")[0]["answer"][:3] for year in (1940, 1948, 1955)]
    assert said == ["Yes", "Not", "Yes"]


def test_a_semiannuals_fiscal_year_may_lie_within_one_calendar_year(library):
    add(library, frequency="semiannual", holdings="5巻(2014年度)-10巻(2019年度)", lacks="7(2)", next_issue="")
    said = [
        library.search(f"9999-0016 {each}")[0]["answer"][:3]
        for each in ("2016", "2016年10月", "2020年3月", "2018", "2015年度")
    ]
    assert library.report("holdings")[0]["dated"].endswith("10(FY2019)")
    assert said == ["Not", "Not", "Not", "Yes", "Yes"]


def test_fiscal_names_come_back_from_marc(library, tmp_path):
    add(library, frequency="annual", holdings="1(2010年度)-9(2018年度)", next_issue="")
    library.export("marc", tmp_path / "a.mrc")
    with Library.create(tmp_path / "other.db", clock=library.desks.store.clock) as other:
        other.import_file("marc", tmp_path / "a.mrc")
        assert other.report("holdings")[0]["dated"] == "1(FY2010)-9(FY2018)"


def test_a_new_numbering_makes_no_claim_of_what_came_out_after_a_cancellation(library, desks):
    holding_id = add(library, frequency="semiannual", holdings="", next_issue="v.9 no.1 (Jan 2019)")
    receive(library, "v.9 no.2")
    desks.title_changes.end(holding_id, {"last_issue": "v.9 no.2"})
    receive(library, "v.11 no.1 (Jan 2021)")
    desks.sequences.save(
        holding_id, {"change": "restart", "frequency": "monthly", "next_issue": "v.1 no.1 (Jan 2024)"}
    )
    assert [row["issue"] for row in library.report("claims")] == ["v.9 no.1 (Jan 2019)"]
    assert library.report("holdings")[0]["lacks"] == "9(1), 10"


@pytest.mark.parametrize(("lacks", "last"), [("", "7(4)"), ("7(2-3)", "v.7")])
def test_a_title_change_makes_no_fact_of_a_volumes_label(library, lacks, last):
    library.add_serial(
        title="Alpha", frequency="quarterly", holdings="v.5 no.3(1990)-v.10 no.2(1995)", lacks=lacks
    )
    library.change_title("Alpha", "Beta", last)
    said = [
        library.search(each)[0]["answer"][:3] for each in ("Alpha 7(4) 1993", "Alpha 1993", "Beta 8(1) 1993")
    ]
    assert said == ["Yes", "Not", "Yes"]
    assert "Alpha" in [each.title for each in library.export_ulsp().assumed]
