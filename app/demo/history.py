"""Events that are planned for past days, then carried out in order under a clock that follows them."""

import heapq
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from itertools import count

from dateutil.relativedelta import relativedelta

YEARS = 3


class History:
    def __init__(self, now: datetime) -> None:
        self.today = now.date()
        self.start = date(now.year - YEARS, 1, 1)
        self._now = datetime.combine(self.start, time(9))
        self._events: list[tuple[date, int, Callable[[], object]]] = []
        self._order = count()

    def clock(self) -> datetime:
        return self._now

    def ago(self, months: int = 0, days: int = 0) -> date:
        return self.today - relativedelta(months=months, days=days)

    def on(self, day: date, event: Callable[[], object]) -> None:
        """An event may plan further ones. Those after today never happen."""
        if day <= self.today:
            heapq.heappush(self._events, (day, next(self._order), event))

    def replay(self) -> None:
        while self._events:
            day, _order, event = heapq.heappop(self._events)
            self._now = max(self._now + timedelta(seconds=100), datetime.combine(day, time(9)))
            event()
