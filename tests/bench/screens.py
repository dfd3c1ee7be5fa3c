"""The real program through a pseudo-terminal, from a key to the last byte of the paint that answers it."""

import sys
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

from shoka.data import Library
from tests.bench.figures import megabytes, ms, percentile, show, spread, timed
from tests.bench.workload import QUERIES, WORST_QUERIES, Workload
from tests.terminal import KEYS, Terminal

STOCK = (sys.executable, str(Path(__file__).with_name("stock_app.py")))
QUIET_SECONDS = 0.07


def painted(terminal, keys, quiet=QUIET_SECONDS):
    """The seconds until the screen has stopped changing."""
    began = time.perf_counter()
    terminal.write(keys)
    output = terminal.take(30)
    assert output, f"nothing answered {keys!r} on:\n{terminal.screen}"
    ended = time.perf_counter()
    while more := terminal.take(quiet):
        output, ended = output + more, time.perf_counter()
    terminal.show(output)
    return ended - began


def entered(terminal, text, expected):
    if text:
        painted(terminal, text)
    seconds = painted(terminal, "\r")
    assert expected in terminal.screen, terminal.screen
    return seconds


def start_up(path, scale):
    def first_paint(text, *arguments, **how):
        with Terminal(*arguments, **how) as terminal:
            output = b""
            while text not in output:
                output += terminal.take(30)

    times = [
        (timed(lambda: first_paint(b"Journal 0", command=STOCK)), timed(first_paint, b"F9", "--db", path))
        for _round in range(1 + max(1, round(10 * scale)))
    ]
    stock, own = map(median, zip(*times[1:], strict=True))  # the first round compiles both
    show(
        "Start to first paint",
        f"{ms(own)} against {ms(stock)}; {own / stock:.2f}x",
        "1.75x",
        own <= 1.75 * stock,
    )


def keys(path, scale):
    rounds, times = range(max(2, round(60 * scale))), defaultdict(list)
    with Library.open(path) as library, Terminal("--db", path) as own, Terminal(command=STOCK) as stock:
        library.desks.summaries.catch_up()
        work = Workload(library, 1, 2)
        own.wait_for("MENU")
        stock.wait_for("Journal 0")
        painted(own, KEYS["f2"], quiet=0.5)
        for _round in rounds:
            times["key"].append(painted(stock, "a"))
            times["enter"].append(painted(stock, "\r"))
            times["Enter at check-in: open a card"].append(entered(own, work.issn(), "Enter receives"))
            times["Enter at check-in: receive"].append(entered(own, "", "Received"))
        painted(own, KEYS["f3"])
        for _round in rounds:
            barcode = work.barcode()
            times["Enter at lending: open a borrower"].append(entered(own, work.borrower(), "Loans"))
            times["Enter at lending: lend"].append(entered(own, barcode, "Due"))
            painted(own, "\x1b")
            times["Enter at lending: return"].append(entered(own, barcode, "Returned by"))
        painted(own, KEYS["f4"])
        own.wait_for("can go")
        for _round in rounds:
            times["Enter at binding: open a unit"].append(entered(own, "", "BINDING UNIT"))
            painted(own, "\x1b")
            painted(own, "\x1b[B")
        painted(own, KEYS["f5"])
        for _round in rounds:
            times["Enter at lookup: open a title"].append(entered(own, work.issn(), "Do we have"))
            painted(own, "\x1b")
        for query in QUERIES * max(1, round(5 * scale)):
            painted(own, "\x15")
            each = [painted(own, letter) for letter in query]
            times["A key to search results"] += each
            times["The same, worst queries only"] += each[-1:] if query in WORST_QUERIES else []
    key, enter = times.pop("key"), times.pop("enter")
    show("Baseline: the stock app", f"Enter {spread(enter, 0.95)}; a key {spread(key, 0.95)}")
    for name, each in times.items():
        if name.startswith("Enter"):
            met = median(each) <= median(enter) and percentile(each, 0.95) < 0.1
            show(name, spread(each, 0.95), "no slower, p95 100 ms", met)
        else:
            show(name, spread(each, 0.95), "no slower", median(each) <= median(key))


def memory(path, scale):
    first, total, sizes = 100 * scale, round(7500 * scale**1.5), []
    with Library.open(path) as library, Terminal("--db", path) as own:
        work, journal = Workload(library, 1, 3), library.desks.journal
        before = journal.newest()
        own.wait_for("MENU")
        while (done := journal.newest() - before) < total:
            barcode = work.barcode()
            steps = (f"{KEYS['f2']}{work.issn()}\r", "\r", f"{KEYS['f3']}{work.borrower()}\r{barcode}\r")
            for step in (*steps, f"{KEYS['f3']}\x1b{barcode}\r"):
                own.write(step)
                own.take(5)
            while journal.newest() - before < done + 3:
                assert own.process.poll() is None
                own.take(0.002)
            if not sizes and done + 3 >= first:
                sizes.append(megabytes(own.process.pid))
        early, late = sizes[0], megabytes(own.process.pid)
    measured = f"{late:.0f} MB against {early:.0f} MB after {first:.0f}; {late / early:.2f}x"
    show(
        f"The terminal's memory after {total:,} transactions",
        measured,
        "1.2x, 150 MB",
        late <= 1.2 * early and late < 150,
    )
