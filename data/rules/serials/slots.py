"""A finer measure than places, for issues that share one: the days of a month, or the parts of a number.

Each place is a range of slots, and an issue with a third level has some of them. Slots are never stored.
"""

from collections.abc import Sequence

from shoka.data.rules.values.spans import Span, Spans

_NUMBERS = 10**6  # at one level
_LEVELS = 4  # the third to the sixth, as in MARC
_IN_A_PLACE: int = _NUMBERS**_LEVELS


def under(place: int, numbers: Sequence[int]) -> Span:
    """Those of the place that begin with these lower numbers."""
    first, width = place * _IN_A_PLACE, _IN_A_PLACE
    for number in numbers[:_LEVELS]:
        width //= _NUMBERS
        first += number * width
    return Span(first, first + width - 1)


def of(where: Spans) -> Spans:
    return Spans((first * _IN_A_PLACE, (last + 1) * _IN_A_PLACE - 1) for first, last in where)


def up_to(last: int) -> Spans:
    return Spans.between(0, last)


def places_touched(slots: Spans) -> Spans:
    return Spans((first // _IN_A_PLACE, last // _IN_A_PLACE) for first, last in slots)


def places_filled(slots: Spans) -> Spans:
    return Spans(((first - 1) // _IN_A_PLACE + 1, (last + 1) // _IN_A_PLACE - 1) for first, last in slots)
