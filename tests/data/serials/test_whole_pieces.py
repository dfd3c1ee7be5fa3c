"""Corrections that must keep a piece, a volume or a title together."""

import pytest

from shoka.data import ShokaError


def serial(library, title="Alpha", **fields):
    library.add_serial(**{"title": title, "location": "A", "frequency": "quarterly"} | fields)


def statements(library):
    return [
        (row["title"], row["location"], row["statement"], row["lacks"]) for row in library.report("holdings")
    ]


def units(library):
    return [(row["unit"], row["lacks"]) for row in library.report("binding-work", year=2100)]


def test_a_double_issue_across_two_volumes_goes_whole(library):
    serial(library, next_issue="6(4) 2025-10")
    library.receive("Alpha", "6(4)/7(1)")
    with pytest.raises(ShokaError, match="one piece"):
        library.change_title("Alpha", "Beta", "6(4)")
    assert "whole piece" in library.move_issues("Alpha", "7(1)", "B")
    assert statements(library) == [("Alpha", "A", "", ""), ("Alpha", "B", "6(4), 7(1)", "")]


def test_an_issue_that_moves_does_not_divide_its_unit(library):
    serial(library, next_issue="5(1) 2025-01")
    library.receive("Alpha", "1-3")
    library.move_issues("Alpha", "5(2)", "B")
    assert units(library) == [("v.5 no.1, v.5 no.3-4 (2025)", "5(4)"), ("v.5 no.2 (2025)", "")]


def test_a_loose_volume_that_is_known_only_as_incomplete_is_bound_as_that(library, desks):
    serial(library, holdings="11(2021), 12(), 13(2023)", unbound="12")
    assert units(library) == [("v.12 (2022)", "12()")]
    with pytest.raises(ShokaError, match="known only to be incomplete"):
        library.withdraw_issues("Alpha", "12(2)")
    desks.shelf_work.bind_incomplete(desks.work_list.afresh(desks.work_list.listed({"year": 2100})))
    desks.bindery.dispatch(desks.work_list.afresh(desks.work_list.listed({"year": 2100})), {"binder": "Kita"})
    assert (units(library), library.check()) == ([], [])
    assert statements(library) == [("Alpha", "A", "11, 12(), 13", "12()")]


@pytest.mark.parametrize("own_run", ["7(2017)-", "10(2020)-"])
def test_an_open_run_ends_before_the_new_titles_own(library, own_run):
    serial(library, holdings="3(2013)-")
    serial(library, "Beta", holdings=own_run)
    library.change_title("Alpha", "Beta", "6(4)")
    assert statements(library) == [("Alpha", "A", "3-6", ""), ("Beta", "A", "7-15, 16(1-3) +", "")]


def test_a_run_that_both_titles_have_is_not_doubled(library):
    serial(library, holdings="3(2013)-9(2019)")
    serial(library, "Beta", holdings="7(2017)-9(2019)")
    with pytest.raises(ShokaError, match="Both titles have 7-9"):
        library.change_title("Alpha", "Beta", "6(4)")


@pytest.mark.parametrize(
    ("duplicate", "into", "reason"),
    [("Late", "Alpha", "later"), ("Alpha", "Late", "later"), ("Early", "Beta", "earlier")],
)
def test_a_merge_keeps_to_a_title_change(library, duplicate, into, reason):
    for title, run in (("Alpha", "2(1991)-10(1999)"), ("Early", "1(1990)"), ("Late", "11(2000)-12(2001)")):
        serial(library, title, holdings=run)
    library.change_title("Alpha", "Beta", "5(4)")
    with pytest.raises(ShokaError, match=f"is of the {reason} title"):
        library.merge_serials(duplicate, into)


def test_a_unit_is_not_lettered_as_a_whole_volume_for_its_ends_alone(library):
    serial(library, next_issue="5(1) 2025-01")
    for cover in ("never", "2-4"):
        library.receive("Alpha", cover)
    library.move_issues("Alpha", "5(2-3)", "B")
    assert "v.5 (2025)" not in dict(units(library))


def test_a_lone_number_is_no_last_issue_of_a_title_with_volumes(library):
    serial(library, holdings="1(2000)-", next_issue="27(1) 2026-01")
    with pytest.raises(ShokaError, match="a volume or a number"):
        library.change_title("Alpha", "Beta", "3")


@pytest.mark.parametrize(
    ("first", "covers"), [("2(1) 2025-04", ["1-3", "never"]), ("2(1) 2024-10", ["never", "2-4"])]
)
def test_a_number_that_was_never_published_gives_its_volume_no_year(library, first, covers):
    serial(library, next_issue=first)
    for cover in covers:
        library.receive("Alpha", cover)
    assert (library.report("holdings")[0]["dated"], units(library)) == ("2(2025) +", [("v.2 (2025)", "")])


def test_a_title_that_goes_by_months_can_change_at_a_years_end(library):
    serial(library, frequency="monthly", holdings="Apr 1990-Mar 2000")
    library.change_title("Alpha", "Beta", "Dec 1997")
    assert [each[2] for each in statements(library)] == ["1990(4-12), 1991-1997", "1998-1999, 2000(1-3)"]
    assert library.search("Alpha 1994年度")[0]["answer"].startswith("Yes")
