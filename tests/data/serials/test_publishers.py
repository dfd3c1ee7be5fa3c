"""What publishers do to a numbering."""

import pytest

from shoka.data import BadInput, ShokaError, predict
from shoka.data.rules.serials.issue_labels import issue_label
from tests.support import add, holding, load, receive


def test_an_extra_issue_with_a_regular_number_makes_its_volume_longer(library):
    add(library, holdings="", next_issue="35巻1号 (2026年1月)")
    receive(library, "1-3", "35巻4号 2026年3月")
    rest = receive(library, *[""] * 10)
    assert (rest[0], rest[-2], rest[-1]) == (
        "35巻5号 (2026年4月)",
        "35巻13号 (2026年12月)",
        "36巻1号 (2027年1月)",
    )
    assert (holding(library)["statement"], holding(library)["lacks"]) == ("35, 36(1) +", "")
    assert receive(library, "2031年1月") == ["40巻1号 (2031年1月)"]


def test_the_volume_is_longer_whenever_the_extra_issue_comes_and_only_while_it_is_there(library, desks):
    add(library, holdings="")
    receive(library, "1-3", "13(5) Apr 2026", "13(4) Mar 2026", *[""] * 7)
    assert holding(library)["statement"] == "13(1-12) +"
    desks.checkin.correct(5, {"issue": "13(4) Feb 2026"})
    assert receive(library, "") == ["v.14 no.1 (Dec 2026)"]


def test_a_misprinted_number_is_asked_about_and_what_was_printed_is_kept(library, desks):
    add(library, holdings="")
    receive(library, "1-3")
    with pytest.raises(BadInput, match=r"v.13 no.3 \[i.e. 4\] \(Apr 2026\) \| v.13 no.3 \(Mar 2026\)"):
        receive(library, "v.13 no.3 April 2026")
    result = load(library, "receipts", "serial,issue\n9999-0016,v.13 no.3 April 2026\n")
    assert "[i.e. 4]" in str(result.rejected[0]) and holding(library)["statement"] == "13(1-3) +"
    assert receive(library, "v.13 no.3 [i.e. 4]", "") == ["v.13 no.4 (Apr 2026)", "v.13 no.5 (May 2026)"]
    assert [piece.note for piece in desks.cards.get(1).pieces[-2:]] == ["v.13 no.3 [i.e. 4]", ""]


@pytest.mark.parametrize(
    "fields", [{"next_issue": "v.80 no.52 (24 Dec 2026)"}, {"next_issue": "v.80 no.52 week 52 2026"}]
)
def test_a_weekly_whose_volumes_follow_the_year_has_a_53rd_issue(library, fields):
    add(library, frequency="weekly", holdings="", **fields)
    assert [label[:10] for label in receive(library, "", "", "")] == [
        "v.80 no.52",
        "v.80 no.53",
        "v.81 no.1 ",
    ]


@pytest.mark.parametrize(
    ("before", "held", "after", "first", "last", "then"),
    [
        (
            "monthly",
            "1-6",
            "quarterly",
            "v.13 no.7 (Jul 2026)",
            "v.13 no.8 (Oct 2026)",
            "v.14 no.2 (Apr 2027)",
        ),
        (
            "quarterly",
            "1,2",
            "bimonthly",
            "v.13 no.3 (Jul 2026)",
            "v.13 no.5 (Nov 2026)",
            "v.14 no.2 (Mar 2027)",
        ),
    ],
)
def test_a_volume_in_which_the_frequency_changes_ends_with_its_year(
    library, desks, before, held, after, first, last, then
):
    add(library, frequency=before, holdings="")
    receive(library, held)
    desks.sequences.save(1, {"change": "change", "frequency": after, "next_issue": first})
    labels = receive(library, "")
    while labels[-1] != last and len(labels) < 5:
        labels += receive(library, "")
    assert (labels[0], labels[-1], holding(library)["statement"]) == (first, last, "13 +")
    assert receive(library, "", "") == ["v.14 no.1 (Jan 2027)", then]


@pytest.mark.parametrize("order", [("上", "下"), ("下", "上"), ("上", "中", "下"), ("中", "下", "上")])
def test_an_issue_in_upper_and_lower_parts_is_held_once_all_are(library, order):
    add(library, holdings="")
    for part in order:
        assert "13(1)" not in holding(library)["statement"]
        receive(library, f"13巻1号({part})")
    assert holding(library)["statement"] == "13(1) +"


@pytest.mark.parametrize(("frequency", "held"), [("", "1-23, 24()"), ("monthly", "1-23, 24()")])
def test_a_running_number_does_not_make_its_volume_that_large(library, frequency, held):
    add(library, frequency=frequency, next_issue="", holdings="v.1(1950)-v.24 no.756(1973)")
    assert holding(library)["statement"] == held


def test_every_other_day(library, desks):
    add(library, frequency="隔日刊", holdings="", next_issue="no.900 (27 Feb 2026)")
    assert receive(library, "", "")[1] == "no.901 (1 Mar 2026)"
    assert desks.cards.get(1).frequency == "every other day"


@pytest.mark.parametrize(
    ("pattern", "after", "following"),
    [
        (
            "$a no. $i (year) $j (week) $w w",
            "$a 9 $i 2026 $j 52",
            ["$a 10 $i 2026 $j 53", "$a 11 $i 2027 $j 01"],
        ),
        ("$i (year) $j (week) $w e", "$i 2025 $j 51", ["$i 2026 $j 01", "$i 2026 $j 03"]),
        (
            "$a no. $i (year) $j (quarter) $w q",
            "$a 9 $i 2026 $j 3",
            ["$a 10 $i 2026 $j 4", "$a 11 $i 2027 $j 1"],
        ),
    ],
)
def test_weeks_and_quarters_are_predicted(pattern, after, following):
    assert predict(pattern, after, 2) == following


def test_a_serial_known_by_its_quarter(library):
    add(library, frequency="quarterly", holdings="", next_issue="Third Quarter 2025")
    assert receive(library, "", "2025年第4四半期", "2026(1)", "May 2026") == [
        "Q3 2025",
        "Q4 2025",
        "Q1 2026",
        "Q2 2026",
    ]
    assert holding(library)["statement"] == "2025(3-4), 2026(1-2) +"


def answer(library, question):
    return library.search(f"9999-0016 {question}")[0]["answer"]


def test_a_split_year_is_one_issue(library):
    add(library, frequency="annual", holdings="2017/18-2019/20", lacks="2018/19", next_issue="2020/21")
    assert receive(library, "2020/21", "2022/2023", "") == ["2020/2021", "2022/2023", "2023/2024"]
    library.withdraw_issues("9999-0016", "2022/23")
    assert (holding(library)["statement"], holding(library)["lacks"]) == (
        "2017, 2019-2020, 2023 +",
        "2018, 2021-2022",
    )
    verdicts = [answer(library, each).split(":")[0] for each in ("2018/19", "2019/20", "2020/21", "2021/22")]
    assert verdicts == ["No, lacking", "Yes", "Yes", "No, lacking"]
    assert library.report("claims")[0]["issue"] == "2021/2022"


def test_two_years_in_one_issue_are_followed_by_the_third(library):
    add(library, frequency="annual", holdings="", next_issue="2020")
    assert receive(library, "2020/2021 combined", "") == ["2020/2021", "2022"]
    assert holding(library)["statement"] == "2020-2022 +"


def test_a_question_that_has_two_readings_is_not_answered_for_one(library):
    add(library, frequency="weekly", holdings="1(1947)-", next_issue="v.80 no.20 (14 May 2026)")
    assert answer(library, "4/16").startswith("Which is meant: v.80 no.16 (16 Apr 2026) | v.4 no.16")
    assert answer(library, "16. April 2026") == "Yes: v.80 no.16 (16 Apr 2026)"


@pytest.mark.parametrize(
    ("fields", "cover", "following"),
    [
        (
            {"frequency": "weekly", "next_issue": "v.27 no.53 (31 Dec 2026)"},
            "v.28 no.1 (31 Dec 2026)",
            "v.28 no.2 ",
        ),
        ({"next_issue": "v.28 no.1 (Jan 2027)", "start_month": 1}, "v.28 no.1 (Dec 2026)", "v.28 no.2 "),
    ],
)
def test_a_volume_that_opens_before_its_month_is_not_ended_by_it(library, fields, cover, following):
    add(library, holdings="", **fields)
    assert receive(library, cover, "")[1].startswith(following)
    assert holding(library)["statement"] == "28(1-2) +"


def test_after_an_extra_issue_a_date_finds_its_own_number(library):
    add(library, holdings="", next_issue="v.12 no.4 (Apr 2026)")
    receive(library, "", "v.12 no.5 (Apr 2026)")
    assert receive(library, "June 2026", "May 2026") == ["v.12 no.7 (Jun 2026)", "v.12 no.6 (May 2026)"]


def test_the_pattern_form_follows_a_new_frequency_and_previews_what_it_saves(library, desks):
    add(library, holdings="")
    receive(library, "1-6")
    values = desks.sequences.values(desks.cards.get(1)) | {"change": "change", "frequency": "quarterly"}
    right = ["v.13 no.7 (Jul 2026)", "v.13 no.8 (Oct 2026)", "v.14 no.1 (Jan 2027)"]
    assert [issue_label(each) for each in desks.sequences.preview(1, values)[:3]] == right
    desks.sequences.save(1, values)
    assert receive(library, "", "", "") == right


def test_a_biennials_old_run_reaches_its_next_issue(library):
    add(library, frequency="biennial", holdings="2010/11-2020/21", next_issue="2022/23")
    receive(library, "")
    assert (holding(library)["statement"], holding(library)["lacks"]) == ("2010-2023 +", "")


def test_a_hyphen_joins_one_split_year_where_the_serial_has_those(library):
    add(library, frequency="annual", holdings="2010-11, 2013-14", lacks="", next_issue="2014/15")
    assert holding(library)["statement"] == "2010, 2013 +"
    library.withdraw_issues("9999-0016", "2010-11")
    assert holding(library)["statement"] == "2013 +"


@pytest.mark.parametrize(
    ("fields", "answers"),
    [
        (
            {"holdings": "1(1950)-20(1969)", "lacks": "7"},
            {"v.6-8": "In part", "6-8巻": "In part", "v.8 suppl. 2": "Not known", "8巻別冊": "Not known"}
            | {
                "v.8 index": "Not known",
                "n.s. v.3": "Not known",
                "v.8": "Yes",
                "v.7 pp. 4-9": "No, lacking: v.7",
            },
        ),
        (
            {"frequency": "annual", "holdings": "no.1(2010/11)-no.13(2022/23)", "lacks": "no.5(2014/15)"},
            {"2014/15": "No, lacking", "2015/16": "Yes", "2023/24": "No:", "2009/10": "No:"},
        ),
        (
            {"holdings": "1(2014)-", "lacks": "13(2)", "next_issue": "v.13 no.4 (Apr 2026)"},
            {"Q2 2026": "Not yet", "2025年度": "In part", "2024年度": "Yes"},
        ),
        ({"frequency": "annual", "holdings": "2000-2025"}, {"25": "Yes", "26": "No:"}),
    ],
)
def test_a_question_is_answered_with_all_its_words(library, fields, answers):
    add(library, **{"next_issue": ""} | fields)
    for question, right in answers.items():
        assert library.search(f"9999-0016 {question}")[0]["answer"].startswith(right), question


def test_a_supplement_that_has_come_is_found_and_a_series_is_not_guessed(library):
    add(library)
    receive(library, "v.12 suppl. 2")
    assert library.search("9999-0016 v.12 suppl 2")[0]["answer"].startswith("Yes")
    with pytest.raises(BadInput, match="names a series"):
        library.withdraw_issues("9999-0016", "n.s. v.3")


def test_a_fiscal_quarter_is_not_recorded_as_the_calendars(library):
    pattern = "$a (year) $b no. $u 4 $v r $i (year) $j (quarter) $w q"
    add(library, pattern=pattern, holdings="2020-", next_issue="2026 no.2 (Q2 2026)")
    assert receive(library, "令和8年度第1四半期") == ["2026 no.2 (Q2 2026)"]
    assert holding(library)["statement"] == "2020-2025, 2026(1-2) +"


@pytest.mark.parametrize(
    ("first", "covers"),
    [
        ("v.10 no.3 (Fall 2025)", ["", "v.10 no.4 Winter 2026", "Spring 2026"]),
        ("no.45 (Winter 2026)", ["", "no.46 Spring 2026"]),
    ],
)
def test_a_winter_that_goes_by_its_second_year_is_foreseen_so(library, first, covers):
    add(library, frequency="quarterly", next_issue=first, holdings="")
    later = receive(library, *covers, "", "", "")[-4:]
    assert [label.split("(")[1] for label in later] == [
        "Spring 2026)",
        "Summer 2026)",
        "Autumn 2026)",
        "Winter 2027)",
    ]


def test_an_annuals_double_volume_is_followed_by_single_years(library):
    add(library, frequency="annual", next_issue="v.49 (2025)", holdings="")
    assert receive(library, "Vol. 49/50", "") == ["v.49/50 (2025/2026)", "v.51 (2027)"]


def test_a_running_number_is_no_volume_of_an_old_run(library):
    add(library, frequency="", next_issue="", holdings="v.1(2000)-v.26(2025)", status="current")
    with pytest.raises(ShokaError, match="not numbered as the old run"):
        receive(library, "No. 105 (2026)")


@pytest.mark.parametrize(
    ("today", "first", "year"),
    [
        ("2026-01-10", "Winter 2026", 2026),
        ("2026-01-10", "no.45 (Winter 2026)", 2026),
        ("2026-11-10", "v.11 no.1 (Winter 2026)", 2027),
    ],
)
def test_the_day_on_which_a_winter_is_next_shows_which_it_is(library, clock, today, first, year):
    clock.set(today)
    add(library, frequency="quarterly", next_issue=first, holdings="")
    assert f"Spring {year}" in receive(library, "", "")[1]
