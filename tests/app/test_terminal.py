"""The traps that only a real terminal shows."""

import sys

import pytest

from tests.support import add, stock_up, write_cover_code

if sys.platform == "win32":
    pytest.skip("needs a pseudo-terminal", allow_module_level=True)

from tests.terminal import KEYS, Terminal


@pytest.fixture
def terminal(library):
    add(library)
    with Terminal("--db", library.path, "--today", "2026-07-21") as running:
        running.wait_for("MENU")
        yield running


@pytest.mark.parametrize("ending", ["\r", "\r\n", "\t"])
def test_200_scans_written_at_once_behind_a_function_key_are_all_taken_in_order(library, terminal, ending):
    terminal.write(
        KEYS["f2"] + "".join(write_cover_code("9999-0016", n % 12 + 1) + ending for n in range(200))
    )
    terminal.wait_for("Today 200")
    received = [row["issue"].split(" (")[0] for row in library.report("receipts")]
    assert received == [f"v.{13 + n // 12} no.{n % 12 + 1}" for n in range(200)]
    assert terminal.quit() == 0


def test_backspace_keeps_its_place_in_a_burst_and_pasted_lines_are_entered(library, terminal):
    terminal.write(KEYS["f2"] + "reactxx\x7f\x7for\r\r" + "\x1b[200~9999-0016\n3\n\x1b[201~")
    terminal.wait_for("Today 2")
    assert [row["issue"][:9] for row in library.report("receipts")] == ["v.13 no.1", "v.13 no.3"]


def test_japanese_input_with_a_full_width_space(library, terminal):
    library.add_serial(title="図書館技術研究")
    terminal.write(KEYS["f5"] + "研究\u3000図書館技術")
    assert "研究\u3000図書館技術" in terminal.wait_for("1 found")
    assert b"\x1b[>" not in terminal.output, "the Kitty keyboard protocol was switched on"


def test_bytes_that_are_not_utf8_are_survived_and_explained(terminal):
    terminal.write(KEYS["f5"].encode() + "雑誌".encode("cp932") + b" ")
    terminal.wait_for("not sending UTF-8")
    assert terminal.quit() == 0


def test_an_import_runs_beside_the_screen_and_keys_typed_ahead_wait_for_it(library, terminal, tmp_path):
    (tmp_path / "list.csv").write_text("title\n" + "".join(f"Journal {n}\n" for n in range(300)))
    terminal.write("\x10import: journal\rlist.csv\x1b[17~\x1b[17~")
    terminal.wait_for("F9 undoes the whole import")
    assert len(library.report("titles")) == 301


def test_another_desks_receipt_appears_without_a_key(library, terminal):
    terminal.write(KEYS["f2"])
    terminal.wait_for("Today 0")
    library.receive("9999-0016")
    assert "v.13 no.1" in terminal.wait_for("Today 1")


def test_a_borrower_and_200_barcodes_written_at_once_make_200_loans(library, terminal):
    stock_up(library, books=200)
    terminal.write(KEYS["f3"] + "ANN\r" + "".join(f"B{n}\r" for n in range(1, 201)))
    assert "Lend >  " in terminal.wait_for("Loans 200")
    assert [row["barcode"] for row in library.report("loans")] == [f"B{n}" for n in range(1, 201)]


def test_a_terminal_that_closes_mid_entry_ends_the_program_and_loses_nothing(library, terminal):
    terminal.write(KEYS["f2"] + "reactor\r\rreactor\r13(")
    terminal.wait_for("13(")
    terminal.hang_up()
    terminal.process.wait(30)
    assert len(library.report("receipts")) == 1


def test_a_fault_is_logged_without_borrowers_data_and_the_clerk_goes_on(library, tmp_path):
    stock_up(library)
    broken = (
        "import shoka.app.cli, shoka.data.lending.circulation as c;"
        "c.Circulation._bars = lambda self, borrower, *rest: {}[borrower.name]; shoka.app.cli.main()"
    )
    with Terminal("--db", library.path, command=(sys.executable, "-c", broken), size=(200, 24)) as terminal:
        terminal.wait_for("MENU")
        terminal.write(KEYS["f3"] + "ANN\rB1\r")
        screen = terminal.wait_for("You can go on working")
        terminal.write(KEYS["f5"] + "book 2")
        terminal.wait_for("1 found")
    [log] = tmp_path.rglob("faults.log")
    assert str(log) in screen and "KeyError" in log.read_text() and "Ann" not in log.read_text()


def test_no_key_ends_the_kiosk(library):
    add(library)
    with Terminal("--db", library.path, "kiosk") as terminal:
        terminal.wait_for("HOLDINGS")
        terminal.write("\x11\x03\x1a\x1c\x04\x10reactor")
        terminal.wait_for("1 found")
        assert terminal.process.poll() is None


@pytest.mark.parametrize(
    ("environment", "colours"),
    [
        ({"NO_COLOR": "1"}, ("default", "default")),
        ({"TERM": "xterm", "COLORTERM": ""}, ("brightgreen", "black")),
    ],
)
def test_the_page_can_be_read_with_few_colours_or_none(library, environment, colours):
    add(library)
    with Terminal("--db", library.path, **environment) as terminal:
        terminal.wait_for("F9 Undo")
        prompt = terminal.emulated.buffer[1][1]
        assert (prompt.data, prompt.fg, prompt.bg) == ("F", *colours)
