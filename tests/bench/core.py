"""Desk operations and searches through the core, each taken in turn with its baseline."""

import sqlite3
from collections import defaultdict
from contextlib import closing
from statistics import median

from shoka.app.demo.large.loader import card_number
from shoka.app.demo.large.serials import CENTURY_WEEKLY
from shoka.data import Library
from shoka.data.catalogue.search import SERIALS
from tests.bench.figures import ms, percentile, show, spread, timed
from tests.bench.workload import QUERIES, WORST_QUERIES, Workload


def operations(path, scale):
    times = defaultdict(list)
    with (
        Library.open(path) as library,
        closing(sqlite3.connect(path.with_name("base.db"), isolation_level=None)) as base,
    ):
        base.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE rows (value)")
        work = Workload(library)
        for _round in range(round(1000 * scale)):
            times["baseline"].append(timed(base.execute, "INSERT INTO rows VALUES (1)"))
            times["Receive"].append(timed(library.receive, work.issn()))
            times["Receive, a weekly with a century of issues"].append(timed(library.receive, CENTURY_WEEKLY))
            for whose, borrower in (("", work.borrower()), (", a borrower with 400 loans", card_number(1))):
                barcode = work.barcode()
                times[f"Lend{whose}"].append(timed(library.lend, borrower, barcode))
                times[f"Return{whose}"].append(timed(library.take_back, barcode))
    baseline = times.pop("baseline")
    show("Baseline: one durable one-row commit", spread(baseline, 0.99))
    for name, each in times.items():
        ratio = median(each) / median(baseline)
        show(
            name,
            f"{spread(each, 0.99)}; {ratio:.1f}x",
            "4x, p99 20 ms",
            ratio <= 4 and percentile(each, 0.99) < 0.02,
        )


def searches(path, scale):
    rounds = range(max(2, round(20 * scale)))
    repeats = range(10 * len(rounds))  # of twenty, the 95th percentile would be the slowest
    with Library.open(path) as library:
        desks = library.desks
        for name, find in (
            ("lookup", desks.lookup.find),
            ("check-in", lambda text: desks.search.find(text, SERIALS)),
        ):
            typed = [query[:length] for query in QUERIES for length in range(1, len(query) + 1)]
            times = [timed(find, text) for _round in rounds for text in typed]
            worst = {
                query: percentile([timed(find, query) for _round in repeats], 0.95) for query in WORST_QUERIES
            }
            show(
                f"Search in the core, {name}, each key",
                spread(times, 0.95),
                "p95 25 ms",
                percentile(times, 0.95) < 0.025,
            )
            each = ", ".join(f"`{query}` {ms(seconds)}" for query, seconds in worst.items())
            show("The worst queries there, p95", each, "25 ms", max(worst.values()) < 0.025)
