"""Tuning Python's garbage collector for the program. The core library leaves it alone."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_less_often() -> None:
    """At the default of 700 it takes a tenth of a long job. Far above this, megabytes of painted lines pile up."""
    gc.set_threshold(10_000)


@contextmanager
def importing() -> Iterator[None]:
    """What an import makes stays for good, and looking through it would take a tenth of the start-up."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
