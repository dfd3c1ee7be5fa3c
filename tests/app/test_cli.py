import json
import subprocess
import sys
from pathlib import Path

import pytest

from shoka.data import Library
from tests.support import add


def test_from_a_list_to_the_union_list(shoka, monkeypatch):
    monkeypatch.setenv("SHOKA_DB", "a.db")
    Path("list.csv").write_text(
        "title,frequency,next_issue,holdings\nCoastal Geology,Q,5(1) 2026-01,1(2022)-\n,M,,\n"
    )
    Path("post.csv").write_text("serial,issue\nCoastal Geology,5(1)\nCoastal Geology,5(3)\n")
    assert shoka("init", "--name", "Harbour", "--member-id", "FA000001")[0] == 0
    status, _out, messages = shoka("import", "serials", "list.csv")
    assert status == 1 and "line 3" in messages
    assert shoka("--today", "2026-08-01", "import", "receipts", "post.csv")[0] == 0
    status, out, _messages = shoka("export", "ulsp", "--mark-sent")
    assert (status, out.splitlines()[1].split("\t")[5:]) == (0, ["2022-2026", "1-4,5(1,3)", "+"])
    assert len(shoka("export", "ulsp", "--changes")[1].splitlines()) == 1
    assert shoka("export", "ulsp", "--format", "catp")[0] == 1
    assert json.loads(shoka("report", "receipts", "--format", "json")[1])[0]["date"] == "2026-08-01"
    assert json.loads(shoka("search", "coastal", "--format", "json")[1])[0]["location"] == "MAIN"


def test_predict_needs_no_library(shoka):
    pattern = "$a v. $b no. $u 12 $v r $i (year) $j (month) $w m"
    assert shoka("predict", "--pattern", pattern, "--after", "$a 1 $b 12 $i 1990 $j 12") == (
        0,
        "$a 2 $b 1 $i 1991 $j 01\n",
        "",
    )
    assert shoka("predict", "--pattern", "$a v. $u 0", "--after", "$a 1")[:2] == (1, "")


@pytest.mark.parametrize(
    ("arguments", "status"),
    [(["report", "nonsense"], 2), (["--today", "soon", "report"], 2), (["report", "titles", "--from", "2026-01-01"], 2), (["--db", "typo.db", "report", "titles"], 1), (["--db", "typo.db"], 1), (["report"], 0)],
)  # fmt: skip
def test_exit_status(shoka, arguments, status):
    assert shoka(*arguments)[0] == status
    assert not Path("typo.db").exists()


def test_the_demo_never_touches_a_real_library(shoka, library, monkeypatch, demo):
    add(library)
    assert shoka("--db", library.path, "demo", "--no-open")[0] == 1
    monkeypatch.setenv("SHOKA_DB", str(library.path))
    assert shoka("--today", "2031-01-02", "demo", "--no-open")[0] == 0
    assert len(library.report("titles")) == 1
    with Library.open(next(Path("home").rglob("demo.db"))) as built:
        assert built.report("receipts")[-1]["date"].year >= 2030


def test_output_never_replaces_a_library(shoka, library):
    status, _out, messages = shoka("--db", library.path, "report", "titles", "-o", library.path)
    assert status == 1 and "is a database" in messages


def test_messages_follow_the_language(shoka):
    assert "ありません" in shoka("--lang", "ja", "--db", "typo.db", "report", "titles")[2]


def test_scripts_do_not_wait_for_textual():
    code = "import sys, shoka.app.cli; sys.exit('textual' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_usage_and_its_errors_are_in_japanese_too(shoka):
    assert "使い方: shoka" in shoka("--lang", "ja", "--help")[1]
    assert "次の引数が必要です: FILE" in shoka("--lang", "ja", "backup")[2]
    assert "usage: shoka" in shoka("--help")[1]


def test_rejected_rows_never_replace_the_file_being_imported(shoka):
    Path("list.csv").write_text("title,frequency\nAlpha,zzz\nBeta,M\n")
    shoka("--db", "a.db", "init")
    assert shoka("--db", "a.db", "import", "serials", "list.csv", "--rejects", "./list.csv")[0] == 1
    assert "Beta" in Path("list.csv").read_text()


def test_a_full_standard_output_is_explained(library):
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "shoka.app", "--db", library.path, "report", "holdings"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (done.returncode, done.stderr) == (1, "shoka: No space left on device\n")
