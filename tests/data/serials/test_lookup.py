import pytest

from shoka.data.catalogue.search import SERIALS
from tests.support import add, load, receive


@pytest.mark.parametrize(
    ("question", "said"),
    [
        ("12(3)", "Yes: v.12 no.3 (Mar 2025)"),
        ("12(4)", "No, lacking: v.12 no.4 (Apr 2025)"),
        ("12巻4号", "No, lacking: v.12 no.4 (Apr 2025)"),
        ("13(2)", "No, never published: v.13 no.2 (Feb 2026)"),
        ("13(9)", "Not yet: v.13 no.9 (Sep 2026)"),
        ("13(4)", "Not yet, late: v.13 no.4 (Apr 2026)"),
        ("1(1)", "No: v.1 no.1"),
        ("v.11", "Yes: v.11"),
        ("12", "In part: v.12"),
        ("7", "No, lacking: v.7"),
        ("2019", "Yes: 2019"),
        ("2020", "No, lacking: 2020"),
        ("2025", "In part: 2025"),
        ("2001", "No: 2001"),
        ("2030", "Not yet: 2030"),
        ("Apr 2025", "No, lacking: v.12 no.4 (Apr 2025)"),
    ],
)
def test_do_we_have_it(library, question, said):
    add(library, holdings="3(2016)-", lacks="7, 12(4)")
    receive(library, "1", "2 never", "3")
    assert [(row["answer"], row["location"]) for row in library.search(f"reactor materials {question}")] == [
        (said, "MAIN")
    ]


@pytest.mark.parametrize(
    ("question", "said"),
    [("1967", "No, lacking"), ("1968", "Yes"), ("31(4)", "No, lacking"), ("31(6)", "Yes")],
)
def test_an_old_run_without_a_pattern_answers_too(library, question, said):
    library.add_serial(title="海洋学報", holdings="25(1965)-35(1975)", lacks="27, 31(4-5)")
    assert library.search(f"海洋学報{question}")[0]["answer"].startswith(f"{said}:")


def test_a_number_in_a_title_is_not_a_question(library):
    library.add_serial(title="Studies 1650")
    assert [(row["title"], row["answer"]) for row in library.search("studies 1650")] == [("Studies 1650", "")]


@pytest.mark.parametrize(
    ("filters", "count"),
    [({"location": "GEO"}, 2), ({"location": "campus"}, 21), ({"status": "ceased"}, 4), ({"language": "French"}, 1), ({"subject": "geol"}, 3), ({"vendor": "港書店", "location": "PHYS"}, 1)],
)  # fmt: skip
def test_narrowing(demo, filters, count):
    scope = demo.desks.lookup.narrowing(filters).records & SERIALS
    assert demo.desks.search.count(scope, 100) == count


@pytest.mark.parametrize(
    ("fields", "question", "said"),
    [
        ({}, "2025(4)", "No, lacking"),
        ({}, "2015-2017", "Yes"),
        ({}, "2024-2026", "In part"),
        ({}, "11(13)", "Not known, see the shelf"),
        ({"frequency": "", "next_issue": "", "holdings": "1(2014)-12(2025)"}, "May 2018", "Yes"),
        ({"frequency": "", "next_issue": "", "lacks": ""}, "3(1)", "Not known, see the shelf"),
        ({"frequency": "", "next_issue": "", "lacks": ""}, "1985", "No"),
    ],
)
def test_harder_questions(library, fields, question, said):
    add(library, **{"lacks": "12(4)", **fields})
    assert library.search(f"reactor {question}")[0]["answer"].startswith(f"{said}:")


def test_a_month_that_never_came_is_no_yes_for_a_title_known_only_by_its_months(library):
    load(library, "serials", "title,holdings,status\nTides,1990-2025,current\n")
    for cover in ("Jan 2026", "Feb 2026", "Apr 2026"):
        library.receive("Tides", cover)
    answers = [library.search(f"Tides {month} 2026")[0]["answer"] for month in ("Feb", "Mar")]
    assert answers == ["Yes: Feb 2026", "No: Mar 2026"]
