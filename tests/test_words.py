"""Every message has its Japanese, and every command, report and import column is in the manual."""

import argparse
import ast
import re
from pathlib import Path

from shoka.app.parser import build_parser
from shoka.data.exchange.kinds import IMPORT_KINDS
from shoka.data.reports.registry import REPORTS
from shoka.data.rules.language import catalogue

ROOT = Path(__file__).parent.parent


def templates():
    found = {}
    for path in sorted(
        path for folder in ("data", "screens", "app") for path in (ROOT / folder).rglob("*.py")
    ):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            is_message = isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("_", "Message")
            if is_message and isinstance(node.args[0], ast.Constant) and node.args[0].value:
                found[node.args[0].value] = path
    return found


def test_every_message_is_translated_and_none_is_left_over():
    assert set(templates()) == set(catalogue("ja"))


def test_translations_keep_their_placeholders_and_key_columns():
    def shape(text):
        return set(re.findall(r"\{\w+\}", text)), " | " in text

    assert [text for text, japanese in catalogue("ja").items() if shape(text) != shape(japanese)] == []


def manual():
    return "\n".join(path.read_text("utf-8") for path in (ROOT / "docs").glob("*.md"))


def test_every_command_and_option_is_documented():
    commands = next(
        each for each in build_parser()._actions if isinstance(each, argparse._SubParsersAction)
    ).choices
    names = [f"shoka {name}" for name in commands]
    names += [
        action.option_strings[0]
        for parser in commands.values()
        for action in parser._actions[1:]
        if action.option_strings
    ]
    assert [name for name in names if name not in manual()] == []


def test_every_report_and_import_column_is_documented():
    names = [
        *REPORTS,
        *IMPORT_KINDS,
        *(field.name for kind in IMPORT_KINDS.values() for field in kind.fields),
    ]
    assert [name for name in names if f"`{name}`" not in manual()] == []


def test_the_manuals_python_examples_run():
    examples = re.findall(r"```python\n(.*?)```", manual(), re.DOTALL)
    assert examples
    for example in examples:
        exec(example, {})
