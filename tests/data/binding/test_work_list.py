import pytest

from shoka.data import BadInput, Refused
from shoka.data.rules.reading.checkin_line import read_checkin_line
from shoka.data.rules.serials.binding_instructions import read_unit_size
from tests.support import add, holding, load, receive, ulsp


def work(library, **filters):
    return [(row["unit"], row["state"], row["lacks"]) for row in library.report("binding-work", **filters)]


def labels(library, **filters):
    return [unit for unit, _state, _lacks in work(library, **filters)]


def unit(library, index=0):
    return library.desks.work_list.units_of(library.desks.cards.get(1))[index]


def test_a_unit_falls_due_with_the_second_issue_after_it(library, desks):
    add(library)
    receive(library, "1-12", "14(1)")
    assert work(library) == []
    receipt = desks.checkin.receive(1, read_checkin_line(""))
    assert work(library) == [("v.13 (2026)", "ready", "")]
    assert [each.label for each in desks.work_list.made_ready(receipt)] == ["v.13 (2026)"]
    assert desks.work_list.made_ready(desks.checkin.receive(1, read_checkin_line(""))) == []


def test_a_chosen_year_or_the_end_of_the_subscription_makes_it_due(library, desks):
    add(library)
    receive(library, "1-12", "14(1)")
    assert (labels(library, year=2026), labels(library, year=2025)) == (["v.13 (2026)"], [])
    desks.holdings.edit(1, {"status": "ceased"})
    assert work(library) == [("v.13 (2026)", "ready", ""), ("v.14 no.1 (2027)", "ready", "")]


def test_an_incomplete_unit_is_chased_and_turns_ready_by_itself(library, desks):
    add(library, vendor="Harbour")
    receive(library, "1-3", "6-11", "14(2)")
    assert work(library) == [("v.13 (2026)", "incomplete", "13(4-5,12)")]
    assert [(row["vendor"], row["lacks"]) for row in library.report("binding-chase")] == [
        ("Harbour", "13(4-5,12)")
    ]
    receive(library, "13(4/5)")
    assert desks.work_list.made_ready(desks.checkin.receive(1, read_checkin_line("13(12)")))
    assert (work(library), library.report("binding-chase")) == ([("v.13 (2026)", "ready", "")], [])


def test_taking_back_an_issue_reads_as_if_it_had_never_come(library, desks):
    add(library)
    receive(library, "1", "2")
    before = library.report("binding-work", year=2026)
    receive(library, "3")
    desks.checkin.take_back(3)
    assert library.report("binding-work", year=2026) == before


@pytest.mark.parametrize(
    ("size", "expected"),
    [
        ("2 volumes", ["v.13-14 (2026-2027)"]),
        (
            "nos. 1-6, 7-12",
            ["v.13 no.1-6 (2026)", "v.13 no.7-12 (2026)", "v.14 no.1-6 (2027)", "v.14 no.7-12 (2027)"],
        ),
        ("半年", ["v.13 no.1-6 (2026)", "v.13 no.7-12 (2026)", "v.14 no.1-6 (2027)", "v.14 no.7-12 (2027)"]),
        ("8 issues", ["v.13 no.1-8 (2026)", "v.13 no.9-v.14 no.4 (2026-2027)", "v.14 no.5-12 (2027)"]),
        ("year", ["v.13 (2026)", "v.14 (2027)"]),
    ],
)
def test_units_follow_the_instructions(library, size, expected):
    add(library, binding_unit=size)
    receive(library, "13(1-12)", "14(1-12)", "15(1-2)")
    assert labels(library) == expected


def test_a_year_may_cut_across_volumes_and_stands_for_the_volume_of_a_numbered_serial(library):
    add(library, binding_unit="1 year", frequency="Q", next_issue="v.1 no.3 (Jan 2026)", holdings="")
    add(library, title="Plasma", issn="", ncid="", next_issue="no.207 (Jul 2026)", holdings="no.1(2009)-")
    receive(library, *[""] * 6)
    receive(library, "207/208", *[""] * 4, "213/214", serial="Plasma")
    assert labels(library) == ["v.1 no.3-v.2 no.2 (2026)", "no.201-212 (2026)"]


@pytest.mark.parametrize("text", ["thick", "0", "7-12, 1-6", "6-1"])
def test_an_unreadable_unit_is_refused(text):
    with pytest.raises(BadInput, match="not a binding unit"):
        read_unit_size(text)


def test_old_runs_count_as_bound_unless_marked_but_the_volume_under_way_is_loose(library, desks):
    add(library, next_issue="v.13 no.11 (Nov 2026)", lacks="5(3), 12(4)")
    receive(library, "11-12", "14(1-2)")
    assert work(library) == [("v.13 (2026)", "ready", "")]
    desks.holdings.edit(1, {"unbound": "11-12"})
    receive(library, "5(3)")
    assert work(library)[:3] == [
        ("v.5 no.3 (2018)", "ready", ""),
        ("v.11 (2024)", "ready", ""),
        ("v.12 (2025)", "incomplete", "12(4)"),
    ]


def test_an_unbound_run_with_no_pattern_is_bound_by_volumes(library):
    library.add_serial(title="Old", holdings="1(1990)-3(1992)", unbound="all")
    assert work(library) == [(f"v.{n} ({1989 + n})", "ready", "") for n in (1, 2, 3)]


def test_a_unit_spans_a_restart_only_when_merged(library, desks):
    add(library, binding_unit="2 volumes")
    receive(library, "1-12")
    desks.sequences.save(1, {"change": "restart", "frequency": "Q", "next_issue": "v.1 no.1 (Jan 2027)"})
    receive(library, "1(1-4)", "2(1-4)", "3(1-2)")
    assert work(library) == [("v.13 (2026)", "ready", ""), ("v.1-2 (2027-2028)", "ready", "")]
    desks.shelf_work.merge([unit(library), unit(library, 1)])
    assert labels(library) == ["v.13; v.1-2 (2026-2028)"]


def test_splitting_can_become_the_holdings_unit(library, desks):
    add(library)
    receive(library, "13(1-12)", "14(1-12)", "15(1-2)")
    desks.shelf_work.split(unit(library), unit(library).issues[4], keep=True)
    assert labels(library) == [
        "v.13 no.1-4 (2026)",
        "v.13 no.5-12 (2026)",
        "v.14 no.1-4 (2027)",
        "v.14 no.5-12 (2027)",
    ]
    with pytest.raises(Refused, match="follow one another"):
        desks.shelf_work.merge([unit(library), unit(library, 2)])


def test_a_unit_held_back_leaves_a_gap_and_returns_later(library, desks, clock):
    add(library)
    receive(library, "1-12", "14(1-2)")
    desks.shelf_work.hold_back(unit(library), unit(library).issues[2])
    assert (work(library), holding(library)["lacks"], library.report("binding-chase")[0]["lacks"]) == (
        [],
        "13(3)",
        "13(3)",
    )
    clock.advance(days=30)
    assert work(library) == [("v.13 (2026)", "incomplete", "13(3)")]
    assert desks.checkin.receive(1, read_checkin_line("13(3)")).alerts == []
    assert (work(library)[0][1], ulsp(library)[0][1]) == ("ready", "1-13,14(1-2)")


def test_supplements_and_indexes(library, desks):
    add(library, title_page="separately")
    receive(library, "1-12", "suppl 1", "14(1-2)")
    assert work(library) == [("v.13 (2026)", "incomplete", "index to 13")]
    receive(library, "v.13 index", "cumulative index v.1-10")
    supplement, index = unit(library).extras
    desks.shelf_work.place_extra(unit(library), supplement, inside=False)
    assert (unit(library).extras, unit(library).state) == ([index], "ready")
    desks.shelf_work.give_own_record(desks.cards.get(1).pieces[-1], "Reactor index")
    assert [(row["title"], row["pieces"]) for row in library.report("binding-work")][1] == (
        "Reactor index",
        1,
    )


def test_the_list_is_filtered_and_in_shelf_order(library):
    text = "title,call_number,location,binding,holdings,unbound\nB,539.1,MAIN,,1(2020),all\n海,53,MAIN,仮製本,1(2020),all\nA,600,GEO,discard after 2 years,1(2020),all\nC,1,GEO,no,1(2020),all\n"
    assert not load(library, "serials", text).rejected

    def titles(**filters):
        return "".join(row["title"] for row in library.report("binding-work", **filters))

    assert [titles(), titles(location="GEO"), titles(treatment="temporary"), titles(origin="foreign")] == [
        "A海B",
        "A",
        "海",
        "AB",
    ]


@pytest.mark.parametrize("lacks", ["3", "no.3", "13(3)"])
def test_an_old_volume_lacks_an_issue_however_it_is_named(library, lacks):
    add(library, holdings="", next_issue="v.14 no.1 (Jan 2027)")
    load(library, "volumes", f"serial,volumes,lacks\n9999-0016,13(2026),{lacks}\n")
    assert ulsp(library)[0][1] == "13(1-2,4-12)"


@pytest.mark.parametrize(("row", "cause"), [("4(2017),9(1)", "is not within"), ("2017,", "names a year")])
def test_an_old_volume_that_cannot_be_placed_is_rejected(library, row, cause):
    add(library)
    assert cause in str(load(library, "volumes", f"serial,volumes,lacks\n9999-0016,{row}\n").rejected[0])


def test_a_volume_bound_across_two_volumes_hides_no_gap(library):
    add(library, binding_unit="5 issues")
    receive(library, "1-2", "4-12", "14(1-6)")
    load(library, "volumes", "serial,volumes\n9999-0016,v.13 no.11-v.14 no.3 (2026-2027)\n")
    assert work(library)[0] == ("v.13 no.1-5 (2026)", "incomplete", "13(3)")


def test_a_year_before_the_number_stands_for_the_volume(library):
    add(library, holdings="", next_issue="2024 no.1", issues_per_volume="12")
    receive(library, "2024 no.1-4", "2024 no.6-12", "2025 no.1", "2025 no.2")
    assert (work(library), len(unit(library).pieces)) == ([("2024", "incomplete", "2024(5)")], 11)


def test_a_unit_starts_where_the_holding_starts(library):
    add(library, holdings="", next_issue="v.5 no.7 (Jul 2024)")
    receive(library, "7-12", "6(1-2)")
    assert work(library) == [("v.5 no.7-12 (2024)", "ready", "")]


def test_irregular_numbers_are_bound_by_the_year(library):
    add(library, holdings="", next_issue="", frequency="irregular")
    receive(library, "no.1 (2023)", "no.2 (2023)", "no.3 (2023)", "no.4 (2024)", "no.5 (2024)")
    assert labels(library) == ["no.1-3 (2023)"]


def test_a_supplement_that_comes_after_binding_is_a_unit_of_its_own(library, desks):
    add(library)
    receive(library, "1-12", "14(1)", "14(2)")
    desks.bindery.dispatch([unit(library)], {**desks.bindery.usual_terms(), "binder": "Kato"})
    receive(library, "v.13 suppl 2")
    (late,) = desks.work_list.due({})
    assert [piece.kind for piece in late.pieces] == ["supplement"]
    desks.shelf_work.merge([unit(library), late])
    assert [len(each.pieces) for each in desks.work_list.units_of(desks.cards.get(1))] == [3]


@pytest.mark.parametrize("size", ["1-6, 7-12", "1/2 volume"])
def test_parts_of_a_serial_with_numbers_only_count_from_the_start_of_its_year(library, size):
    add(library, holdings="", next_issue="no.3 2020-03", binding_unit=size)
    receive(library, "3-24")
    assert labels(library, year=2021) == [
        "no.3-6 (2020)",
        "no.7-12 (2020)",
        "no.13-18 (2021)",
        "no.19-24 (2021)",
    ]


@pytest.mark.parametrize(
    ("frequency", "holdings", "units"),
    [
        ("", "no.1(1990)-no.3(1992)", ["no.1 (1990)", "no.2", "no.3 (1992)"]),
        (
            "quarterly",
            "no.1(2018)-no.4(2018); n.s. no.1(2020)-no.4(2020)",
            ["no.1-4 (2018)", "no.1-4 (2020)"],
        ),
    ],
)
def test_an_old_run_of_numbers_is_not_lettered_as_volumes(library, frequency, holdings, units):
    add(library, frequency=frequency, holdings=holdings, next_issue="", unbound="all")
    assert labels(library, year=2030) == units
