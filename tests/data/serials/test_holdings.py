import pytest

from shoka.data import BadInput, Refused
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.values.entry import Entry
from shoka.data.serials.fields import SERIAL_FIELDS
from shoka.data.serials.plans import read_plan
from tests.support import add, contents, holding, receive, ulsp


@pytest.mark.parametrize(
    ("fields", "twelfth"),
    [
        ({"frequency": "monthly", "volumes_per_year": 2, "next_issue": "v.3 no.1 (Jan 2026)"}, "v.4 no.6 (Dec 2026)"),
        ({"frequency": "Q", "start_month": "Apr", "numbers_run_on": "yes", "next_issue": "v.3 no.50 (Jan 2026)"}, "v.6 no.61 (Oct 2028)"),
        ({"frequency": "旬刊", "next_issue": "100号 2026年1月1日"}, "111号 (2026年4月21日)"),
        ({"frequency": "triennial", "next_issue": "v.1 (1990)"}, "v.12 (2023)"),
        ({"frequency": "daily", "next_issue": "v.9 no.360 (26 Dec 2026)"}, "v.10 no.6 (6 Jan 2027)"),
        ({"frequency": "月刊", "next_issue": "2026年5月号"}, "Apr 2027"),
        ({"frequency": "5", "next_issue": "v.1 no.1 (2026)"}, "v.3 no.2 (2028)"),
        ({"frequency": "irregular", "next_issue": "no.7"}, "no.18"),
    ],
)  # fmt: skip
def test_a_few_facts_give_the_next_twelve_issues(fields, twelfth):
    issues = read_plan(Entry(SERIAL_FIELDS, fields)).preview()
    assert (len(issues), issue_label(issues[-1])) == (12, twelfth)


def test_facts_that_disagree_are_refused(library):
    with pytest.raises(BadInput, match="2 volumes of 4 issues do not make 12"):
        add(library, issues_per_volume=4, volumes_per_year=2)


def test_a_new_frequency_leaves_history_alone(library, desks):
    holding_id = add(library)
    receive(library, "1-11")
    desks.sequences.save(
        holding_id, {"change": "change", "frequency": "quarterly", "next_issue": "v.14 no.1 (Mar 2027)"}
    )
    assert receive(library, "", "", "") == [
        "v.13 no.12 (Dec 2026)",
        "v.14 no.1 (Mar 2027)",
        "v.14 no.2 (Jun 2027)",
    ]
    receive(library, "3", "4")
    assert ulsp(library) == [("2014-2027", "1-14", "+")]


def test_numbering_starts_again(library, desks):
    holding_id = add(library, lacks="12(4)")
    receive(library, "1-12")
    desks.sequences.save(
        holding_id, {"change": "restart", "frequency": "Q", "next_issue": "v.1 no.1 (Jan 2027)"}
    )
    receive(library, "", "12(4) 2025")
    assert ulsp(library) == [("2014-2026;2027-2027", "1-13;1(1)", "+")]


def test_the_numbering_form_saved_unchanged_changes_nothing_that_is_held(demo):
    before = demo.report("holdings")
    for card in list(demo.desks.cards.all()):
        demo.desks.sequences.save(card.holding.id, demo.desks.sequences.values(card))
        demo.desks.holdings.edit(card.holding.id, demo.desks.holdings.values(card))
    assert demo.report("holdings") == before


def test_an_open_run_ends_before_the_first_check_in(library, clock):
    add(library, next_issue="")
    receive(library, "13(3)")
    clock.advance(days=1)
    receive(library, "5(2)", "13(5)")
    assert ulsp(library) == [("2014-2026", "1-12,13(1-3,5)", "+")]


def test_moving_the_next_issue_on_does_not_stretch_the_old_run(library, desks):
    holding_id = add(library)
    receive(library, "1")
    desks.holdings.edit(holding_id, {"next_issue": "v.13 no.6 (Jun 2026)"})
    assert (holding(library)["statement"], holding(library)["lacks"]) == ("1-12, 13(1) +", "13(2-5)")


def test_an_old_run_is_corrected(library, desks):
    desks.holdings.edit(add(library), {"holdings": "3(2016)-", "lacks": "5"})
    assert ulsp(library) == [("2016-2025", "3-4,6-12", "+")]


@pytest.mark.parametrize(
    ("fields", "field"),
    [({"issn": "9999-0017"}, "issn"), ({"title": " "}, "title"), ({"method": "theft"}, "method"), ({"holdings": "1990-"}, "next_issue"), ({"price": "a lot"}, "price")],
)  # fmt: skip
def test_a_bad_field_is_named_and_nothing_is_saved(library, fields, field):
    before = contents(library)
    with pytest.raises(BadInput) as refusal:
        add(library, **fields)
    assert (refusal.value.field, contents(library)) == (field, before)


def test_only_a_holding_without_receipts_is_deleted(library, desks):
    holding_id = add(library)
    receive(library, "1")
    with pytest.raises(Refused, match="cancelled instead"):
        desks.holdings.delete(holding_id)
    library.undo()
    desks.holdings.delete(holding_id)
    assert library.search("reactor") == library.report("titles") == []


@pytest.mark.parametrize(
    ("fields", "hlv", "lacks"),
    [
        ({"lacks": "v.3 no.2,4"}, "1-2,3(1,3),4-10", "3(2,4)"),
        ({"lacks": "1972"}, "1-2,4-10", "3"),
        ({"lacks": "3(9)"}, "1-2,3(),4-10", "3()"),
        ({"holdings": "1(1970)-10(1979); 15(1984)-20(1989)"}, "1-10,15-20", "11-14"),
        ({"holdings": "1(1970)-5(1974); n.s. 6(1975)-7(1976)"}, "1-5;6-7", ""),
        ({"holdings": "1(1970)+", "next_issue": "11(1) 1980-01"}, "1-10", ""),
        ({"next_issue": "10(3) 1979-07"}, "1-9,10(1-2)", ""),
    ],
)
def test_old_runs_as_they_are_meant(library, desks, fields, hlv, lacks):
    add(library, **{"frequency": "Q", "holdings": "1(1970)-10(1979)", "next_issue": "", **fields})
    assert (ulsp(library)[0][1], holding(library)["lacks"]) == (hlv, lacks)
    desks.holdings.edit(
        1, {"holdings": desks.holdings.values(desks.cards.get(1))["holdings"].replace("(1970)", " (1970)")}
    )
    assert ulsp(library)[0][1] == hlv


@pytest.mark.parametrize(
    "fields", [{"next_issue": "2026年1月号"}, {"holdings": "1(2014)-20(2033)"}, {"lacks": "2019"}]
)
def test_a_run_that_contradicts_the_rest_is_refused(library, fields):
    with pytest.raises(BadInput, match="run"):
        add(library, **fields)


def test_the_current_holdings_frequency_wins_over_a_closed_ones(library):
    add(library, holdings="1(2014)-5(2018)", next_issue="", location="OLD")
    add(library, frequency="Q", holdings="")
    assert library.receive("9999-0016", "2") == "v.13 no.2 (Apr 2026)"
    assert ulsp(library)[1][1] == "1-5"


def test_ten_issues_from_september_rest_in_summer():
    fields = {
        "frequency": "M",
        "issues_per_volume": 10,
        "start_month": 9,
        "next_issue": "v.25 no.10 (Jun 2026)",
    }
    assert issue_label(read_plan(Entry(SERIAL_FIELDS, fields)).preview()[1]) == "v.26 no.1 (Sep 2026)"
