"""The library's own particulars."""

import re
from collections.abc import Callable, Mapping

from shoka.data.rules.entry import Entry, Field
from shoka.data.rules.errors import BadInput
from shoka.data.rules.language import Message, _
from shoka.data.rules.money import read_currency
from shoka.data.rules.text import narrow
from shoka.data.store.store import Store


def _read_member_id(text: str) -> str:
    member_id = narrow(text).upper()
    if not re.fullmatch("[A-Z0-9]{1,8}", member_id):
        raise BadInput(_("A member id is at most eight letters and digits, as in FA012345."))
    return member_id


SETTINGS_FIELDS = (
    Field("name", Message("Library name")),
    Field("member_id", Message("Member id"), hint=Message("The union list's id for this library (FANO).")),
    Field("currency", Message("Currency"), hint=Message("For prices that name no currency: JPY, USD, EUR.")),
)
_READERS: dict[str, Callable[[str], object]] = {"member_id": _read_member_id, "currency": read_currency}
_DEFAULTS = {"name": "Library", "currency": "JPY"}


class Settings:
    def __init__(self, store: Store) -> None:
        self._store = store

    def __getitem__(self, name: str) -> str:
        return self._store.value("SELECT value FROM settings WHERE name = ?", name) or _DEFAULTS.get(name, "")

    def values(self) -> dict[str, str]:
        return {field.name: self[field.name] for field in SETTINGS_FIELDS}

    def save(self, values: Mapping[str, object], undoable: bool = True) -> None:
        entry = Entry(SETTINGS_FIELDS, values)
        with self._store.operation(Message("Changed the settings"), undoable):
            for name in entry.values:
                value = entry.read(name, _READERS.get(name, str))
                self._write(name, "" if value is None else str(value))

    def remember(self, name: str, value: str) -> None:
        """Keep a fact that no form edits and no undo takes back."""
        with self._store.operation(Message("Changed the settings"), undoable=False):
            self._write(name, value)

    def _write(self, name: str, value: str) -> None:
        row_id = self._store.value("SELECT id FROM settings WHERE name = ?", name)
        self._store.save("settings", row_id, name=name, value=value)
