import pytest

from shoka.data import Refused
from shoka.data.reports.registry import REPORTS
from shoka.data.reports.renderers.formats import RENDERERS
from shoka.data.subscriptions.wanted import wanted_of
from tests.support import add, contents, holding, receive, stock_up, ulsp


def statements(library):
    return [(row["title"], row["location"], row["statement"]) for row in library.report("holdings")]


def test_a_title_change_carries_every_subscription_and_the_issues_already_in(library, desks):
    add(library, vendor="Harbour", binding_unit="2 volumes", routing="Ann")
    add(library, location="GEO")
    library.receive("9999-0016", "1-7", location="MAIN")
    before = contents(library)
    desks.title_changes.change_title(
        1, {"title": "Nuclear Matter", "issn": "9999-0024", "last_issue": "13(6)"}
    )
    assert statements(library) == [
        ("Journal of Reactor Materials", "MAIN", "1-12, 13(1-6)"),
        ("Journal of Reactor Materials", "GEO", "1-12 +"),
        ("Nuclear Matter", "MAIN", "13(7) +"),
        ("Nuclear Matter", "GEO", ""),
    ]
    assert (holding(library, 2)["vendor"], holding(library, 2)["next_issue"]) == (
        "Harbour",
        "v.13 no.8 (Aug 2026)",
    )
    assert [row["title"] for row in library.search("reactor")][-1] == "Nuclear Matter"
    assert library.report("readers-list")[1]["family"] == "continues: Journal of Reactor Materials (2026)"
    library.undo()
    assert contents(library) == before


def test_an_absorbing_title_keeps_its_own_subscription_and_the_whole_family_shows(library, desks):
    add(library)
    add(library, title="Big Journal", issn="", ncid="")
    library.add_serial(title="Reactor Supplement")
    desks.title_changes.change_title(
        1, {"title": "Big Journal", "relation": "absorbed", "last_issue": "12(12)"}
    )
    desks.family.add(desks.records.get(3), {"relation": "supplement to", "other": "9999-0016", "year": 2020})
    assert len(library.report("holdings")) == 3
    assert [(depth, link.relation) for depth, link in desks.family.whole(2)] == [
        (0, "absorbed"),
        (1, "supplement-by"),
    ]
    with pytest.raises(Refused, match="linked already"):
        desks.family.add(desks.records.get(1), {"relation": "continued by", "other": "Big Journal"})


def test_ceasing_ends_every_holding(library, desks):
    add(library)
    add(library, location="GEO")
    desks.title_changes.end(1, {"status": "ceased"})
    assert [cont for _years, _volumes, cont in ulsp(library)] == ["", ""]


def test_a_run_moves_with_its_gaps_and_bound_volumes(library, desks):
    add(library, lacks="3, 11(2)", unbound="4")
    desks.bindery.dispatch(desks.work_list.due({}), {"binder": "Quayside"})
    desks.bindery.accept(1)
    receive(library, "1")
    desks.moves.move_run(1, {"issues": "1-5", "location": "STACK"})
    assert ulsp(library) == [("2019-2026", "6-10,11(1,3-12),12,13(1)", "+"), ("2014-2018", "1-2,4-5", "")]
    assert (
        [row["lacks"] for row in library.report("holdings")],
        library.report("bound-volumes")[0]["location"],
    ) == (["11(2)", "3"], "STACK")


def test_duplicate_records_are_merged(library, desks):
    add(library, ncid="")
    add(library, title="J. Reactor Stuff", issn="", location="GEO")
    library.receive("J. Reactor Stuff", "1 *J1")
    before = contents(library)
    desks.merges.merge_records(desks.records.get(2), desks.records.get(1))
    assert [(row["title"], row["ncid"]) for row in library.report("titles")] == [
        ("Journal of Reactor Materials", "AN99999001")
    ]
    assert [row["statement"] for row in library.search("stuff")] == ["1-12 +", "1-12, 13(1) +"]
    assert [row["see"] for row in library.report("readers-list")] == ["", "Journal of Reactor Materials"]
    library.undo()
    assert contents(library) == before


def test_the_yearly_renewal(library, desks):
    stock_up(library)
    add(library, price="USD 100", vendor="Harbour", delivery="air")
    add(library, title="Other", issn="", ncid="", price="5000", vendor="Harbour", delivery="sea")
    receive(library, "1 *J1")
    library.lend("ANN", "J1")
    reactor, other = desks.renewals.listed({})
    desks.renewals.decide([reactor], "renew")
    desks.renewals.decide([other], "cancel")
    desks.renewals.set_price(reactor, "110")
    desks.renewals.set_rate({"currency": "usd", "rate": "150.5"})
    assert [
        (row["group"], row["uses"], row["decision"])
        for row in library.report("renewal-selection", by="delivery")
    ] == [("air", 1, "renew"), ("sea", 0, "cancel")]
    assert [
        (str(row["price"]), str(row["own"]), row["change"]) for row in library.report("renewal-contract")
    ] == [("110.00 USD", "16,555 JPY", "+10.0%")]
    assert receive(library, *[""] * 12, serial="Other")[-1] == "v.13 no.12 (Dec 2026)"
    assert holding(library, 1)["statement"] == "1-13"


def test_counts_duplicates_and_routing(library, clock):
    add(library, routing="Ann; Bob")
    add(library, title="海洋学報", issn="", ncid="", holdings="", method="gift", location="GEO")
    receive(library, "1", "1")
    clock.advance(days=15)
    receive(library, "1", serial="海洋学報")
    receive(library, "2")
    assert [list(row.values()) for row in library.report("receipt-counts")] == [
        ["2026-07", 2, 0, 2, 2, 0, 0, 0],
        ["2026-08", 2, 1, 1, 1, 1, 0, 1],
    ]
    assert [row["period"] for row in library.report("receipt-counts", by="day", location="GEO")] == [
        "2026-08-05"
    ]
    assert [row["issue"] for row in library.report("duplicates")] == ["v.13 no.1 (Jan 2026)"]
    assert [row["readers"] for row in library.report("routing-slips")] == ["[ ] Ann  [ ] Bob"]
    assert [(row["name"], row["titles"]) for row in library.report("title-counts", by="origin")] == [
        ("domestic", 1),
        ("foreign", 1),
    ]


def test_the_readers_list_names_no_vendor_or_price(demo):
    text = RENDERERS["text"](REPORTS["readers-list"].run(demo.desks, {})).decode()
    assert (
        "Geology reading room [455.05/C]" in text
        and "Harbour Subscriptions" not in text
        and "USD" not in text
    )
    assert {row["title"] for row in demo.report("several-locations")} == {"Coastal Geology"}


@pytest.mark.parametrize("name", REPORTS)
def test_every_report_renders_in_every_format_and_a_branch_has_no_more_than_the_whole(demo, name):
    report = REPORTS[name]
    assert all(render(report.run(demo.desks, {})) is not None for render in RENDERERS.values())
    if "location" in [field.name for field in report.filters]:
        assert (
            len(demo.report(name, location="GEO"))
            <= len(demo.report(name, location="CAMPUS"))
            == len(demo.report(name))
        )


def claimed(library):
    return [row["issue"].split(" (")[0] for row in library.report("claims")]


def test_a_moved_run_is_neither_claimed_nor_wanted_and_can_come_back(library, desks):
    add(library)
    receive(library, "1-7")
    desks.moves.move_run(1, {"issues": "13(1-3)", "location": "STACK"})
    assert (claimed(library), library.report("want-list"), library.report("accessions")) == ([], [], [])
    desks.moves.move_run(2, {"issues": "13(1-3)", "location": "MAIN"})
    assert (holding(library)["statement"], library.report("want-list")) == ("1-12, 13(1-7) +", [])


def test_later_issues_do_not_move_into_other_numbering(library, desks):
    add(library)
    receive(library, "1-7")
    with pytest.raises(Refused, match="numbered otherwise"):
        desks.title_changes.change_title(
            1, {"title": "Beta", "last_issue": "13(6)", "next_issue": "v.1 no.1 (Jul 2026)"}
        )


def test_the_renewal_passes_to_the_new_title(library, desks):
    add(library, price="100")
    receive(library, "1-6")
    desks.renewals.decide(desks.renewals.listed({}), "renew")
    desks.title_changes.change_title(1, {"title": "Beta", "last_issue": "13(6)"})
    assert [row["title"] for row in library.report("renewal-contract")] == ["Beta"]


def test_a_cancellation_outlasts_a_title_change(library, desks, clock):
    add(library)
    receive(library, "1-6")
    desks.renewals.decide(desks.renewals.listed({}), "cancel")
    desks.title_changes.change_title(1, {"title": "Beta", "last_issue": "13(6)"})
    clock.set("2027-06-01")
    assert claimed(library) == [f"v.13 no.{number}" for number in range(7, 13)]


def test_duplicates_at_one_location_become_one_holding(library, desks):
    add(library)
    add(library, title="Reactor J", issn="9999-0024", ncid="", holdings="")
    receive(library, "1-3")
    receive(library, "4-7", serial="9999-0024")
    desks.merges.merge_records(desks.records.get(2), desks.records.get(1))
    assert ([row[2] for row in statements(library)], claimed(library)) == (["1-12, 13(1-7) +"], [])


def test_out_of_print_at_the_end_of_a_run_is_wanted(library, desks):
    add(library)
    receive(library, "1-3")
    desks.title_changes.end(1, {"status": "ceased", "last_issue": "13(5)"})
    desks.claims.reply(list(wanted_of(desks.cards.get(1), 365)), {"reply": "out-of-print"})
    assert [row["lacks"] for row in library.report("want-list")] == ["13(4-5)"]


def test_resuming_keeps_the_claims_for_what_was_paid_for(library, desks):
    add(library)
    receive(library, "1", "2")
    desks.title_changes.end(1, {"last_issue": "13(4)"})
    desks.title_changes.resume(1, {"next_issue": "v.13 no.8 (Aug 2026)"})
    assert claimed(library) == ["v.13 no.3", "v.13 no.4"]
