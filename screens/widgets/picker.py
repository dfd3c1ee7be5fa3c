"""A cursor in a list of which only the visible part is ever fetched or drawn."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from rich.text import Text

from shoka.data.rules.language import _
from shoka.screens.widgets.layout import fit, table

T = TypeVar("T")


class Picker(Generic[T]):
    def __init__(self) -> None:
        self.count = 0
        self.index = 0
        self._top = 0
        self._height = 10
        self._fetch: Callable[[int, int], Sequence[T]] = lambda _offset, _limit: ()

    def show(self, entries: Sequence[T], from_top: bool = False) -> None:
        self.show_paged(len(entries), lambda offset, limit: entries[offset : offset + limit], from_top)

    def show_paged(
        self, count: int, fetch: Callable[[int, int], Sequence[T]], from_top: bool = False
    ) -> None:
        self.count, self._fetch = count, fetch
        self.index = 0 if from_top else max(0, min(self.index, count - 1))

    @property
    def current(self) -> T | None:
        return next(iter(self._fetch(self.index, 1)), None) if self.count else None

    def move(self, key: str) -> bool:
        steps = {"up": -1, "down": 1, "pageup": -self._height, "pagedown": self._height}
        steps |= {"home": -self.count, "end": self.count}
        if key in steps:
            self.index = max(0, min(self.count - 1, self.index + steps[key]))
        return key in steps

    def draw(
        self,
        width: int,
        height: int,
        cells: Callable[[T], Sequence[str]],
        headings: Sequence[str] = (),
        active: bool = True,
        right: Sequence[int] = (),
    ) -> list[Text]:
        height -= bool(headings)
        scrolls = self.count > height
        self._height = max(1, height - scrolls)
        self._top = max(
            0, min(self._top, self.index, self.count - self._height), self.index - self._height + 1
        )
        rows = [cells(entry) for entry in self._fetch(self._top, self._height)]
        texts = table(headings, rows, width - 2, right)
        lines = [Text(f"  {texts.pop(0)}", "quiet")] if headings else []
        for index, text in enumerate(texts, self._top):
            here = active and index == self.index
            lines.append(Text(fit(f"> {text}", width), "cursor") if here else Text(f"  {text}"))
        if scrolls:
            position = _("{number} of {count}", number=self.index + 1, count=self.count)
            lines.append(Text(fit(position, width, right=True), "quiet"))
        return lines
