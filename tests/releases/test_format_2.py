"""The upgrade from format 1, tried against that release itself."""

import gzip
import json
import os
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from shoka.data import FileProblem, Library, Refused
from shoka.data.migrations import format_2
from tests.data.store.test_faults import killed
from tests.releases import histories
from tests.releases.promises import HERE, NOW, SIGN_IN
from tests.support import LONG, Desk

RELEASE = "2f0120c"
SEEDS = 400 if LONG else 80
# Where format 1 was wrong: the list, and the seeds whose histories show it.
CORRECTED = {
    "a paid issue that a later bound volume had passed was no longer claimed": (
        "claims",
        {19, 121, 152, 184, 189, 282, 288, 315, 316, 330, 336, 365, 389},
    ),
    "with no next issue on record, entering an old volume moved the start of claims": (
        "claims",
        {93, 112, 306, 320},
    ),
    "with no next issue on record, giving a last issue ended the claims before it": (
        "claims",
        {69, 349, 377},
    ),
    "a lost volume that was known only to be incomplete was not lacking": ("holdings", {70, 71, 152}),
    "an issue that came and was lost was again taken as never published": (
        "holdings binding-work",
        {60, 307},
    ),
    "an issue that had come to one holding was still taken as never published at another": (
        "holdings claims binding-work ulsp",
        {8, 14, 60, 87, 108, 152, 168, 170, 183, 191, 276, 288, 312, 318, 370},
    ),
    "a volume stayed vague after its bound volume had said what it lacks": ("holdings ulsp", {129, 380}),
    "a second copy of what a bound volume has was listed for binding": ("binding-work", {124, 254}),
    "a late issue after a duplicate was in no unit": ("binding-work", {81}),
    "an old volume hid the volume that was under way": ("binding-work", {389}),
    "an issue that had been moved away was claimed": ("claims", {29, 149}),
    "half of a moved double issue was lacking": ("holdings claims binding-work", {281}),
    "a loose volume that was known only to be incomplete was in no unit": (
        "binding-work",
        {
            43,
            51,
            52,
            54,
            56,
            73,
            82,
            121,
            125,
            126,
            128,
            146,
            166,
            209,
            221,
            229,
            249,
            258,
            283,
            305,
            323,
            337,
            355,
            382,
            386,
        },
    ),
    "an issue that had gone elsewhere divided its volume's unit": ("binding-work", {55, 162, 213, 232, 273}),
    "some of a volume with a never-published number was labelled as all of it": (
        "binding-work",
        {111, 174, 251, 274, 294, 372},
    ),
    "a volume whose end was not known was ready": ("binding-work", {291}),
    "half of a discarded double issue stayed in its unit": ("binding-work", {76}),
}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A folder of libraries that the release has made, each with what it says of them."""
    folder = tmp_path_factory.mktemp("format-1")
    archive = subprocess.run(
        ["git", "archive", RELEASE], cwd=HERE.parents[1], capture_output=True, check=False
    )
    if archive.returncode:
        pytest.skip(f"this copy of the source has no commit {RELEASE}")
    subprocess.run(["tar", "x"], input=archive.stdout, cwd=folder, check=True)
    environment = {**os.environ, "PYTHONPATH": str(folder / ".typing")}
    subprocess.run(
        [sys.executable, histories.__file__, ".", "-3", str(SEEDS + 3)],
        cwd=folder,
        env=environment,
        check=True,
    )
    return folder


def upgraded(made, seed):
    shutil.copy(made / f"{seed}.db", f"{seed}.db")
    assert format_of(f"{seed}.db") == 1
    return Library.open(f"{seed}.db", clock=lambda: histories.NOW)


def format_of(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0]


def test_random_histories_read_as_before_but_for_what_was_wrong(made, clock, tmp_path):
    differing, listed, doubtful = {}, 0, 0
    for seed in range(SEEDS):
        then = json.loads((made / f"{seed}.json").read_text())
        with upgraded(made, seed) as library:
            now = histories.as_seen(library)
            assert library.check() == [] and None not in now.values(), seed
            is_reshaped = any(step.startswith(("move", "change_title", "merge")) for step in then["steps"])
            if not any(step.startswith("undo") for step in then["steps"]):
                reasons = " ".join(row["reason"] for row in library.report("holdings-review"))
                assert bool(re.search("move|merge|title", reasons)) == (is_reshaped or seed == 0), seed
            doubtful += any("bound volume" in row["reason"] for row in library.report("holdings-review"))
            listed += bool(library.report("holdings-review"))
        if lists := {name for name in now if then[name] is not None and now[name] != then[name]}:
            differing[seed] = lists
    for seed, lists in differing.items():
        assert lists <= {
            name for names, seeds in CORRECTED.values() if seed in seeds for name in names.split()
        }, seed
    assert set(differing) == {seed for _names, seeds in CORRECTED.values() for seed in seeds if seed < SEEDS}
    assert listed > SEEDS // 5 and doubtful

    assert ["v.7 no.3 (Jul 2017)"] in json.loads((made / "-1.json").read_text())["claims"]["Alpha @A"]
    with upgraded(made, -1) as library:
        assert [row["lacks"] for row in library.report("holdings")] == ["", ""]
        assert "v.7" not in " ".join(row["issue"] for row in library.report("claims"))

    with upgraded(made, -2) as library:
        dated = [row["dated"] for row in library.report("holdings")]
        assert dated == ["13(about 1951)-20(1960)", "1(1935)-12(about 1949)"]

    with upgraded(made, -3) as library:
        assert library.receive("Alpha") == "2012/2013" and library.check() == []
        assert [(row.hlyr, row.hlv) for row in library.export_ulsp().rows] == [("2010-2013", "2010-2012")]
        assert "counted as two" in library.report("holdings-review")[0]["reason"]

    assert json.loads((made / "0.json").read_text())["ulsp"] is None, "the history that stopped three lists"
    with upgraded(made, 0) as library:
        assert [(row.loc, row.hlv) for row in library.export_ulsp().rows] == [("A", "3-6"), ("B", "7(1)")]
        with pytest.raises(Refused, match="'Moved Alpha 7 to B' cannot be undone: an upgrade"):
            library.undo()
        library.move_issues("Alpha", "7", "A")
        assert [row["statement"] + row["lacks"] for row in library.report("holdings")] == ["3-6, 7(1) +", ""]
        desk = Desk(library.path, library, clock, tmp_path)
        assert "3(2013)-6(2016)" in desk.run("holdings to look") and "2 waiting" in desk.screen
        assert "1 waiting" in desk.keys("d")


@pytest.fixture
def pinned():
    Path("old.db").write_bytes(gzip.decompress((HERE / "format-1.db.gz").read_bytes()))
    return "old.db"


def dump(path):
    with closing(sqlite3.connect(path)) as db:
        return format_of(path), list(db.iterdump())


def test_a_kill_in_the_middle_leaves_format_1_whole_and_the_next_start_finishes(pinned):
    before = dump(pinned)

    def work(say):
        def stop_half_way(done, total):
            if (
                Path("old.db.backups").exists()
                and list(Path("old.db.backups").glob("*.db"))
                and done == total // 2
            ):
                say("begun")
                os.read(os.pipe()[0], 1)

        Library.open(pinned, on_upgrade=stop_half_way)

    killed(work, 0)
    [backup] = Path("old.db.backups").glob("before-upgrade-*-format-1.db")
    assert dump(pinned) == dump(backup) == before
    with Library.open(pinned, clock=lambda: NOW, **SIGN_IN) as library:
        assert library.check() == [] and library.desks.store.value("SELECT count(*) FROM placements") > 0


@pytest.mark.parametrize("harm", ["DELETE FROM claims", "UPDATE ledger SET spent = 0", "DELETE FROM runs"])
def test_an_upgrade_that_would_lose_something_is_rolled_back(pinned, monkeypatch, harm):
    before = dump(pinned)
    monkeypatch.setattr(format_2, "renew_triggers", lambda db: db.execute(harm))
    with pytest.raises(FileProblem, match="would have lost something"):
        Library.open(pinned)
    assert dump(pinned) == before


def test_the_command_line_says_that_it_upgrades_and_export_all_loses_no_file_or_column(pinned, shoka):
    with closing(sqlite3.connect(pinned)) as db:
        names = [name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        kept = (
            name for name in names if not name.startswith(("sqlite_", "record_index", "cached_", "operators"))
        )
        headings = {
            name: ",".join(row[1] for row in db.execute(f"PRAGMA table_info({name})")) for name in kept
        }
    assert "has been upgraded. A copy from before is in" in shoka("--db", pinned, "search", "reactor")[2]
    with Library.open(pinned, **SIGN_IN) as library:
        library.export("all", "out")
    assert [
        name
        for name, heading in headings.items()
        if not Path(f"out/{name}.csv").read_text().startswith(heading)
    ] == []
