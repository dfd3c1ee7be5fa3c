"""What a library holds of a weekly that has only dates, as plain sets of days. It shares no code with Shoka.

One subscription, at A, took over an open run. The issues are dated Mondays.
"""

from dataclasses import dataclass
from datetime import date, timedelta

WEEK = timedelta(days=7)
MONDAYS = [date(2025, 11, 3) + WEEK * count for count in range(61)]  # to the end of 2026
TODAY = date(2026, 4, 15)


@dataclass(eq=False)
class Copy:
    day: date
    at: str
    piece: int = 0  # 0 for the old run's
    volume: int = 0
    removal: int = 0


def month_of(day):
    return day.year, day.month


def in_month(month):
    return {each for each in MONDAYS if month_of(each) == month}


def between(first, last):
    return {each for each in MONDAYS if first <= each <= last}


class Days:
    def __init__(self, first, has_run):
        self.first = MONDAYS[0] if has_run else first
        self.copies = [Copy(each, "A") for each in MONDAYS if has_run and each < first]
        self.start, self.last, self.is_current = first, None, True
        self.paid = set()  # owed by earlier subscriptions
        self.never = set()
        self.gaps_at = {}  # by month
        self.ended = {}  # by month, the discard
        self.discards = set()
        self.orders = {}  # by volume, while it is at the bindery
        self.cut = None  # the old title's last day
        self.settled = 0  # receipts up to here were there at the last change of terms

    @property
    def had(self):
        return {each.day for each in self.copies}

    def to_come(self):
        if not (self.is_current or self.last):
            return set()
        begun = max([self.start, *(each + WEEK for each in self.had | self.paid)])
        return between(begun, self.last or MONDAYS[-1]) - self.never

    def gaps(self):
        known = self.had | self.paid
        if not known:
            return set()
        last = min(self.to_come()) - WEEK if self.to_come() else max(known)
        return between(min(self.first, *known), last) - self.had - self.never

    def owed(self):
        came = [each.day for each in self.copies if each.piece]
        passed = between(self.start, min(max(came), self.last or max(came))) if came else set()
        return self.gaps() & (passed | self.paid)

    def claims(self):
        skipped = {each for each in self.owed() if month_of(each) not in self.ended}
        return skipped | {each for each in self.to_come() if each < TODAY}

    def present(self, location):
        return [each for each in self.copies if each.at == location and not each.removal]

    def held(self, location):
        return {each.day for each in self.present(location)}

    def place_of(self, month):
        return self.gaps_at.get(month, "A")

    def is_wanted(self, copy):
        month = month_of(copy.day)
        return copy.removal not in self.discards and not (
            month in self.ended and self.place_of(month) == copy.at
        )

    def lacking(self, location):
        lost = {each.day for each in self.copies if each.at == location and self.is_wanted(each)}
        gaps = {
            each
            for each in self.gaps()
            if self.place_of(month_of(each)) == location and month_of(each) not in self.ended
        }
        return (lost | gaps) - self.held(location)

    def placed_months(self, location, days):
        """Those whose gaps and old-run days stand there."""
        own = self.gaps() | {each.day for each in self.copies if not each.piece}
        months = {month_of(each) for each in own & days}
        return {each for each in months if self.place_of(each) == location and each not in self.ended}

    def whole_months(self, days):
        return {month_of(each) for each in days if in_month(month_of(each)) - self.never <= days}
