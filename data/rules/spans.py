"""Sets of whole numbers kept as ranges, so that a century of a weekly is cheap."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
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


class Spans:
    """An immutable set of numbers. Iterating gives its ranges, ascending and never touching."""

    __slots__ = ("_spans",)

    def __init__(self, spans: Iterable[tuple[int, int]] = ()) -> None:
        merged: list[Span] = []
        for first, last in sorted(spans):
            if first > last:
                continue
            if merged and first <= merged[-1].last + 1:
                merged[-1] = Span(merged[-1].first, max(last, merged[-1].last))
            else:
                merged.append(Span(first, last))
        self._spans = tuple(merged)

    @classmethod
    def between(cls, first: int, last: int) -> "Spans":
        return cls([(first, last)])

    @classmethod
    def of(cls, numbers: Iterable[int]) -> "Spans":
        return cls((number, number) for number in numbers)

    @classmethod
    def union(cls, sets: Iterable["Spans"]) -> "Spans":
        return cls(span for spans in sets for span in spans)

    @property
    def first(self) -> int:
        return self._spans[0].first

    @property
    def last(self) -> int:
        return self._spans[-1].last

    def numbers(self) -> Iterator[int]:
        return (number for span in self for number in span.numbers)

    def _clipped(self, bounds: Span) -> Iterator[Span]:
        start = bisect_right(self._spans, bounds.first - 1, key=lambda span: span.last)
        for index in range(start, len(self._spans)):
            span = self._spans[index]
            if span.first > bounds.last:
                return
            yield Span(max(span.first, bounds.first), min(span.last, bounds.last))

    def __or__(self, other: "Spans") -> "Spans":
        return Spans(self._spans + other._spans)

    def __and__(self, other: "Spans") -> "Spans":
        few, many = sorted((self, other), key=lambda spans: len(spans._spans))
        return Spans(shared for span in few for shared in many._clipped(span))

    def __sub__(self, other: "Spans") -> "Spans":
        left = []
        for span in self:
            first = span.first
            for hole in other._clipped(span):
                left.append((first, hole.first - 1))
                first = hole.last + 1
            left.append((first, span.last))
        return Spans(left)

    def __le__(self, other: "Spans") -> bool:
        return not self - other

    def __contains__(self, number: int) -> bool:
        return next(self._clipped(Span.of(number)), None) is not None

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
