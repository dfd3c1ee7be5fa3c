"""Subfield $y: which days, weeks, months, seasons, years or numbers are published, omitted or combined."""

import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date

from shoka.data.rules.values.errors import BadPattern
from shoka.data.rules.values.messages import _

PUBLISHED, OMITTED, COMBINED = "p", "o", "c"
WEEKDAYS = ("mo", "tu", "we", "th", "fr", "sa", "su")

_WEEKDAY = f"(?P<weekday>{'|'.join(WEEKDAYS)})"
_MONTH = "(?P<month>0[1-9]|1[0-2])"
_DAY = "(?P<day>0[1-9]|[12][0-9]|3[01])"
_WEEK = "(?P<week>0[0-5]|9[7-9])"
_FORMS = {
    "d": (_WEEKDAY, f"{_MONTH}?{_DAY}"),
    "w": (
        f"{_MONTH}?{_WEEK}{_WEEKDAY}",
        f"{_MONTH}{_WEEK}",
        "(?P<week>00|9[7-9])",
        f"(?P<year_week>[0-4][0-9]|5[0-3]){_WEEKDAY}?",
    ),
    "m": ("(?P<month>0?[1-9]|1[0-2])",),
    "s": ("(?P<season>2[1-4])",),
    "y": ("yyy(?P<nth_year>[1-9])", "(?P<year>[12][0-9]{3})"),
    "e": ("(?P<number>[0-9]{1,6})",),
}


@dataclass(frozen=True)
class Code:
    """One code of a rule. A field that is 0 (or no weekday) does not restrict."""

    year: int = 0
    nth_year: int = 0  # the 2 of yyy1/yyy2
    season: int = 0
    month: int = 0
    week: int = 0  # of the month; 99 is the last, 98 the one before
    year_week: int = 0
    day: int = 0
    weekday: str = ""
    number: int = 0

    @property
    def names_days(self) -> bool:
        return bool(self.day or self.weekday)

    def is_moved_to(self, day: date) -> bool:
        """The 30th of every month falls on the last day of February."""
        return not self.month and self.day > day.day == monthrange(day.year, day.month)[1]

    def matches(self, day: date) -> bool:
        week_from_end = 99 - (monthrange(day.year, day.month)[1] - day.day) // 7
        return (
            self.year in (0, day.year)
            and self.season in (0, 21 + (day.month - 3) % 12 // 3)
            and self.month in (0, day.month)
            and self.week in (0, (day.day + 6) // 7, week_from_end)
            and self.year_week in (0, day.isocalendar().week)
            and self.day in (0, day.day)
            and self.weekday in ("", WEEKDAYS[day.weekday()])
        )


@dataclass(frozen=True)
class Rule:
    """One entry of a $y. Its ends differ where a slash joins two codes."""

    action: str
    unit: str  # d, w, m, s, y, or e for a number
    level: int  # of the numbering, counted from 1, where the unit is e
    first: Code
    last: Code

    @property
    def combines(self) -> bool:
        return self.action != OMITTED and self.first != self.last


def read_rules(text: str) -> list[Rule]:
    match = re.fullmatch(r"([poc])(e[1-6]|[dwmsy])(.+)", text.lower().replace(" ", ""))
    if not match:
        raise BadPattern(_("$y {text} must begin with p, o or c, then d, w, m, s, y, e1 or e2.", text=text))
    action, unit, level = match[1], match[2][0], int(match[2][1:] or 0)
    rules = []
    for entry in match[3].split(","):
        codes = [_read_code(unit, code, text) for code in entry.split("/")]
        if action == COMBINED and codes[0] == codes[-1]:
            raise BadPattern(_("$y {text} must join what it combines with a slash.", text=text))
        if action == OMITTED:
            rules += [Rule(action, unit, level, code, code) for code in codes]
        else:
            rules.append(Rule(action, unit, level, codes[0], codes[-1]))
    return rules


def _read_code(unit: str, text: str, rule: str) -> Code:
    for form in _FORMS[unit]:
        if match := re.fullmatch(form, text):
            found = {name: value for name, value in match.groupdict().items() if value}
            weekday = found.pop("weekday", "")
            code = Code(weekday=weekday, **{name: int(value) for name, value in found.items()})
            if not (code.month and code.day > monthrange(2000, code.month)[1]):
                return code
    raise BadPattern(_("'{code}' is not a valid code in $y {text}.", code=text, text=rule))
