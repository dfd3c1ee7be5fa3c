"""The options that the terminal and every command take."""

import argparse
from collections.abc import Callable
from typing import TypeVar

from shoka.data import BadInput
from shoka.data.rules.dates import read_date
from shoka.data.rules.language import LANGUAGES, _

T = TypeVar("T")


def checked(reader: Callable[[str], T]) -> Callable[[str], T]:
    def read(text: str) -> T:
        try:
            return reader(text)
        except BadInput as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return read


def global_options(default: object) -> argparse.ArgumentParser:
    """They are accepted after the command too."""
    parser = argparse.ArgumentParser("shoka", add_help=False, allow_abbrev=False, argument_default=default)
    parser.add_argument(
        "--db", metavar="FILE", help=_("the library file (default: SHOKA_DB, or your data folder)")
    )
    parser.add_argument("--today", metavar="DATE", type=checked(read_date), help=_("the working date"))
    parser.add_argument("--lang", choices=LANGUAGES, help=_("the language of screens and messages"))
    parser.add_argument(
        "--operator", metavar="NAME", help=_("who is working (default: SHOKA_OPERATOR, or your login name)")
    )
    return parser
