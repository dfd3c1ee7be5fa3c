"""Shoka's core library. The names exported here are its public interface, and nothing deeper is."""

from shoka.data.exchange.importer import ImportResult
from shoka.data.exchange.ulsp import UlspExport
from shoka.data.library import Library
from shoka.data.rules.errors import BadInput, FileProblem, Refused, ShokaError
from shoka.data.rules.language import set_language
from shoka.data.rules.money import Money
from shoka.data.rules.patterns.subfields import predict
from shoka.data.store.roles import NotAllowed

__all__ = [
    "BadInput",
    "FileProblem",
    "ImportResult",
    "Library",
    "Money",
    "NotAllowed",
    "Refused",
    "ShokaError",
    "UlspExport",
    "predict",
    "set_language",
]
