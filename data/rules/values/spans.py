"""Sets of whole numbers kept as ranges, so that a century of a weekly is cheap."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import NamedTuple


class Span(NamedTuple):
    """From `first` to `last`, both included."""

    first: int
    last: int

    @classmethod
    def of(cls, number: int) -> "Span":
        return cls(number, number)

    @property
    def numbers(self) -> range:
        return range(self.first, self.last + 1)

    def text(self, joiner: str = "-") -> str:
        return str(self.first) if self.first == self.last else f"{self.first}{joiner}{self.last}"


_FIRST, _LAST = itemgetter(0), itemgetter(1)


class Spans:
    """An immutable set of numbers. Iterating gives its ranges, ascending and never touching."""

    __slots__ = ("_spans",)

    def __init__(self, spans: Iterable[tuple[int, int]] = ()) -> None:
        merged: list[Span] = []
        start, end = 0, None
        for first, last in sorted(spans):
            if first > last:
                continue
            if end is None or first > end + 1:
                if end is not None:
                    merged.append(Span(start, end))
                start, end = first, last
            elif last > end:
                end = last
        self._spans = () if end is None else (*merged, Span(start, end))

    @classmethod
    def _tidy(cls, spans: tuple[Span, ...]) -> "Spans":
        """From ranges that are known to ascend without touching."""
        made = cls.__new__(cls)
        made._spans = spans
        return made

    @classmethod
    def between(cls, first: int, last: int) -> "Spans":
        return cls._tidy((Span(first, last),) if first <= last else ())

    @classmethod
    def of(cls, numbers: Iterable[int]) -> "Spans":
        return cls((number, number) for number in numbers)

    @classmethod
    def union(cls, sets: Iterable["Spans"]) -> "Spans":
        filled = [spans for spans in sets if spans._spans]
        return filled[0] if len(filled) == 1 else cls([span for spans in filled for span in spans._spans])

    @property
    def first(self) -> int:
        return self._spans[0].first

    @property
    def last(self) -> int:
        return self._spans[-1].last

    def numbers(self) -> Iterator[int]:
        return (number for span in self for number in span.numbers)

    def _overlapping(self, first: int, last: int) -> tuple[Span, ...]:
        spans = self._spans
        return spans[bisect_left(spans, first, key=_LAST) : bisect_right(spans, last, key=_FIRST)]

    def __or__(self, other: "Spans") -> "Spans":
        if not (self._spans and other._spans):
            return self or other
        return Spans(self._spans + other._spans)

    def __and__(self, other: "Spans") -> "Spans":
        if not (self._spans and other._spans):
            return self and other
        few, many = (self, other) if len(self._spans) <= len(other._spans) else (other, self)
        shared = [
            Span(max(first, start), min(last, end))
            for first, last in few._spans
            for start, end in many._overlapping(first, last)
        ]
        return Spans._tidy(tuple(shared))

    def __sub__(self, other: "Spans") -> "Spans":
        if not other._spans:
            return self
        left = []
        for first, last in self._spans:
            for start, end in other._overlapping(first, last):
                if first < start:
                    left.append(Span(first, start - 1))
                first = end + 1
            if first <= last:
                left.append(Span(first, last))
        return Spans._tidy(tuple(left))

    def __le__(self, other: "Spans") -> bool:
        return not self - other

    def __contains__(self, number: int) -> bool:
        return bool(self._overlapping(number, number))

    def __iter__(self) -> Iterator[Span]:
        return iter(self._spans)

    def __bool__(self) -> bool:
        return bool(self._spans)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Spans) and self._spans == other._spans

    def __hash__(self) -> int:
        return hash(self._spans)

    def __str__(self) -> str:
        return ",".join(span.text() for span in self)

    def __repr__(self) -> str:
        return f"Spans({self})"
