"""The desks never read a large table from end to end. Their real queries are caught and explained."""

import re
from datetime import datetime

import pytest

from shoka.app.demo.build import build_large_demo
from shoka.app.demo.large.build import LARGE
from shoka.data import Library
from shoka.data.catalogue.search import SERIALS
from tests.bench.workload import Workload
from tests.support import Clock, Desk

FIRST_ROWS = (
    r"FROM records( WHERE 1|\s+WHERE 1 AND \(1\) ORDER BY filing_key, id)? LIMIT \d"  # these stop early
)
SMALL_TABLES = {
    "settings",
    "operators",
    "locations",
    "vendors",
    "loan_rules",
    "opening_terms",
    "special_days",
    "tables",
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    path = tmp_path_factory.mktemp("large") / "large.db"
    build_large_demo(path, datetime(2026, 7, 21, 9), LARGE.times(0.002, 0.005))
    return path


def plans(library, act):
    """Each line of the plan of each statement, with the statement."""
    db, statements = library.desks.store.db, set()
    db.set_trace_callback(statements.add)
    act()
    db.set_trace_callback(None)
    own = (sql for sql in statements if re.match("SELECT|UPDATE|DELETE|WITH", sql))
    return [(row["detail"], sql) for sql in own for row in db.execute(f"EXPLAIN QUERY PLAN {sql}")]


def scans(found):
    """An automatic index is built by a scan, and so is a search by one end of an index of everything."""
    pattern = r"SCAN (?!CONSTANT|\(|record_index|keys|json_each)(\w+)|SEARCH (\w+) USING AUTOMATIC|SEARCH (\w+) .*\((?:rowid|\w+_key)>\?\)"
    tables = ((re.match(pattern, detail), sql) for detail, sql in found)
    return [(match[0], sql) for match, sql in tables if match and match[match.lastindex] not in SMALL_TABLES]


@pytest.mark.parametrize(
    "script",
    [
        "<f2>|{issn}<enter><enter>{issn}<enter>3<enter><f9>",
        "<f2>|j<down>ournal of<down><enter>研究<down>",
        "<f3>|{borrower}<enter>{barcode}<enter><f6><escape>{barcode}<enter><f9><f9>",
        "<f3>|U0000001<enter><down><enter>",
        "<f5>x|<backspace>j<down>ournal of<enter><escape>学<down><enter><escape>{barcode}<enter><escape>{issn} 3(1)<enter>",
        "<f5>x|<backspace>9799000000015<down><ctrl+u>hbr-1<down><ctrl+u>9000-0<down>",
    ],
)
def test_routine_work_scans_no_large_table(built, tmp_path, script):
    with Library.open(built, clock=Clock()) as original, original.desks.store.scratch_copy() as copy:
        library = Library(copy)
        work, desk = Workload(library), Desk(built, library, Clock(), tmp_path)
        opening, keys = script.format(
            issn=work.issn(), borrower=work.borrower(), barcode=work.barcode()
        ).split("|")
        desk.keys(opening + (keys[:1] if keys[0] != "<" else ""))
        found = plans(library, lambda: desk.keys(keys[keys[0] != "<" :]))
        assert len(found) > 10
        assert [each for each in scans(found) if not re.search(FIRST_ROWS, each[1])] == []


def test_the_plans_that_keep_growth_flat(built):
    with Library.open(built, clock=Clock()) as library:
        desks = library.desks
        head = plans(library, lambda: desks.cards.head(1))
        assert [detail for detail, sql in head if "FROM pieces" in sql] == [
            "SEARCH pieces USING INDEX pieces_in_order (holding_id=? AND sequence_id=? AND kind=?)"
        ]
        details = str(plans(library, lambda: desks.search.find("研究", SERIALS)))
        assert "serials_by_title" in details and "serials_by_reading" in details
        assert scans(plans(library, lambda: desks.store.rows("SELECT * FROM items WHERE label = 'x'")))
