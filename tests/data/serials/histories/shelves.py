"""What a library holds of one serial, as plain sets of issues. It shares no code with Shoka.

An issue is (numbering, volume, number), with a volume a year. A title change is only a line drawn through them.
"""

from dataclasses import dataclass, field
from datetime import date


@dataclass(eq=False)
class Volume:
    id: int
    order: int | None  # the binding order that it is out on
    names: set
    is_old: bool


@dataclass(eq=False)
class Copy:
    issues: set
    origin: str  # the location whose run or subscription it counts for
    at: str
    kind: str  # run, piece or added; or note, for an issue that an old volume only says it lacks
    id: int = 0
    part: int = 0
    is_unbound: bool = True
    volume: Volume | None = None
    denied: bool = False  # its volume is without it
    removal: int | None = None

    @property
    def is_here(self):
        return not (self.removal or self.denied)


@dataclass
class Subscription:
    start: tuple | None = None
    next: tuple | None = None
    last: tuple | None = None
    is_current: bool = False
    lacks: set = field(default_factory=set)  # as typed
    kept: set = field(default_factory=set)  # gaps of earlier subscriptions
    paid: set = field(default_factory=set)


def whole(copies):
    """The issues of which there is a whole copy, or both parts."""
    parts = [{issue for copy in copies if copy.part == part for issue in copy.issues} for part in (0, 1, 2)]
    return parts[0] | (parts[1] & parts[2])


def issues_of(copies):
    return {issue for copy in copies for issue in copy.issues}


class Shelves:
    def __init__(self, size, today):
        self.today = today
        self.first_years = [2011]  # of volume 1, in each numbering
        self.sizes = {(0, 1): size}  # from each volume on
        self.copies = []
        self.holdings = {}
        self.never = set()
        self.gap_at = {}  # by origin and issue
        self.ended = {}  # likewise, with the discard
        self.discards = set()
        self.planned = set()  # issues whose binding unit somebody has fixed
        self.cut = None  # the old title's last issue
        self.settled = 0  # receipts and volumes up to here were there at the last change of terms
        self.settled_volumes = 0

    # The calendar.

    @property
    def numbering(self):
        return len(self.first_years) - 1

    def size(self, numbering, volume):
        return self.sizes[max(key for key in self.sizes if key <= (numbering, volume))]

    def year(self, issue):
        return self.first_years[issue[0]] + issue[1] - 1

    def day(self, issue):
        return date(self.year(issue), 1 + (issue[2] - 1) * 12 // self.size(*issue[:2]), 1)

    def in_volume(self, numbering, volume):
        return {(numbering, volume, number + 1) for number in range(self.size(numbering, volume))}

    def after(self, issue):
        numbering, volume, number = issue
        return (
            (numbering, volume, number + 1)
            if number < self.size(numbering, volume)
            else (numbering, volume + 1, 1)
        )

    def between(self, first, last):
        found = set()
        while first <= last:
            found.add(first)
            first = self.after(first)
        return found

    # What each location's own run and subscription give it.

    def own(self, origin):
        return [copy for copy in self.copies if copy.origin == origin]

    def expected(self, origin):
        terms = self.holdings[origin]
        if not (terms.is_current or terms.last) or not terms.next or terms.next[0] != self.numbering:
            return None
        issue = max([terms.next, *(self.after(each) for each in issues_of(self.own(origin)))])
        while issue in self.never or (origin, issue) in self.ended:
            issue = self.after(issue)
        return issue if not terms.last or issue <= terms.last else None

    def to_come(self, origin, years=3):
        if (first := self.expected(origin)) is None:
            return set()
        coming = self.between(first, self.holdings[origin].last or (first[0], first[1] + years, 0))
        return {each for each in coming - self.never if (origin, each) not in self.ended}

    def extent(self, origin):
        terms, found, expected = self.holdings[origin], set(), self.expected(origin)
        for numbering in range(len(self.first_years)):
            known = {
                each
                for each in issues_of(self.own(origin)) | terms.lacks | terms.kept
                if each[0] == numbering
            }
            if known:
                first = min(
                    known | {each for each in (terms.start, terms.next) if each and each[0] == numbering}
                )
                last = expected if expected and expected[0] == numbering else max(known)
                found |= self.between(first, last) - {expected}
        return found

    def gaps(self, origin):
        return (
            self.extent(origin)
            - whole([copy for copy in self.own(origin) if copy.kind != "note"])
            - self.never
        )

    def gaps_at(self, location, origin):
        here = (each for each in self.gaps(origin) if self.gap_at.get((origin, each), origin) == location)
        return {each for each in here if (origin, each) not in self.ended}

    def skipped(self, origin):
        return {each for each in self.owed(origin) if (origin, each) not in self.ended}

    def owed(self, origin):
        """A discarded gap was paid for all the same, and is claimed again if it is restored."""
        terms, own = self.holdings[origin], self.own(origin)
        passed = issues_of(copy for copy in own if copy.kind in ("piece", "added"))
        owed = set(terms.paid)
        if terms.start and passed and max(passed)[0] == terms.start[0]:
            owed |= self.between(terms.start, min(max(passed), terms.last or max(passed)))
        return self.gaps(origin) & owed

    def claims(self, origin):
        return self.skipped(origin) | {
            each for each in self.to_come(origin, 12) if self.day(each) < self.today
        }

    # What stands at each location.

    def at(self, location):
        return [copy for copy in self.copies if copy.at == location]

    def held(self, location):
        return whole([copy for copy in self.at(location) if copy.is_here]) - self.never

    def is_wanted(self, copy):
        is_ended = any(
            (copy.origin, each) in self.ended and self.gap_at.get((copy.origin, each), copy.origin) == copy.at
            for each in copy.issues
        )
        is_discarded = copy.removal in self.discards and not copy.denied  # what a volume lacks is a gap
        return copy.kind != "note" and (copy.is_here or not (is_discarded or is_ended))

    def due(self, location):
        gaps = (self.gaps_at(location, origin) for origin in self.holdings)
        return issues_of(filter(self.is_wanted, self.at(location))).union(*gaps)

    def lacking(self, location):
        return self.due(location) - self.held(location) - self.never

    def loose(self, location):
        """What is held there in no bound form."""
        here = [copy for copy in self.at(location) if copy.is_here]
        bound = issues_of(copy for copy in here if not copy.part and (copy.volume or not copy.is_unbound))
        return whole([copy for copy in here if copy.is_unbound and not copy.volume]) - bound - self.never

    def origins_at(self, location, issues):
        """Those whose share of those issues stands there."""
        copies = {copy.origin for copy in self.at(location) if copy.issues & issues}
        return copies | {origin for origin in self.holdings if self.gaps_at(location, origin) & issues}

    # Corrections.

    def present(self, location, issues):
        return [copy for copy in self.at(location) if copy.is_here and copy.issues & issues - self.never]

    def inside(self, volume):
        return [copy for copy in self.copies if copy.volume is volume]

    def splits_a_volume(self, location, issues):
        volumes = {copy.volume for copy in self.present(location, issues) if copy.volume and not copy.part}
        inside = (copy for volume in volumes for copy in self.inside(volume) if not copy.denied)
        return not issues_of(copy for copy in inside if not copy.part) - self.never <= issues

    def _with_volumes(self, copies):
        volumes = {copy.volume for copy in copies if copy.volume}
        return [copy for copy in self.copies if copy in copies or copy.volume in volumes]

    def move(self, location, issues, target):
        going = self._with_volumes(self.present(location, issues))
        origins = {copy.origin for copy in going}
        for copy in self.at(location):
            unit = self.inside(copy.volume) if copy.volume else [copy]
            named = issues_of(each for each in unit if not each.denied) - self.never
            is_named = named & issues and (named <= issues or not copy.volume)
            if copy.removal and is_named and all(self.is_wanted(each) or each.denied for each in unit):
                going += [copy] if {each.origin for each in unit} <= origins else []
        in_volumes = {
            (copy.origin, each) for copy in self.copies if copy.kind == "note" for each in copy.issues
        }
        gaps = {
            (origin, each) for origin in origins for each in self.gaps_at(location, origin) & issues
        } - in_volumes
        gaps |= {(copy.origin, each) for copy in going if copy.kind != "piece" for each in copy.issues}
        self.gap_at |= dict.fromkeys(gaps, target)
        for copy in going:
            copy.at = target
        self.holdings.setdefault(target, Subscription())

    def remove(self, location, issues, removal, is_discard):
        going = self._with_volumes(self.present(location, issues))
        if is_discard:
            self.discards.add(removal)
            ending = {
                (origin, each) for origin in self.holdings for each in self.gaps_at(location, origin) & issues
            }
            for copy in self.at(location):
                elsewhere = issues_of(each for each in self.own(copy.origin) if each.kind != "piece")
                if copy.kind != "piece":
                    ending |= {(copy.origin, each) for each in copy.issues & issues}
                elif copy.removal and self.is_wanted(copy) and copy.issues <= issues:
                    ending |= {
                        (copy.origin, each) for each in copy.issues - elsewhere - self.gaps(copy.origin)
                    }
            ending -= set(self.ended)
            self.ended |= dict.fromkeys(ending, removal)
            self.gap_at |= dict.fromkeys(ending, location)
        for copy in going:
            copy.removal = removal

    def restore(self, removal):
        for copy in self.copies:
            copy.removal = None if copy.removal == removal else copy.removal
        self.ended = {key: each for key, each in self.ended.items() if each != removal}

    def unbind(self, volume):
        self.copies = [
            copy for copy in self.copies if not (copy.volume is volume and copy.kind in ("added", "note"))
        ]
        for copy in self.inside(volume):
            copy.volume, copy.denied = None, False

    def end_subscription(self, origin, with_coming):
        terms = self.holdings[origin]
        coming = self.to_come(origin) if with_coming and terms.last else set()
        terms.paid, terms.kept = (
            terms.paid | self.owed(origin) | coming,
            terms.kept | self.gaps(origin) | coming,
        )

    def change_title(self, last):
        """A gap at the line stays one, whatever becomes of the subscription beyond it."""
        for origin, terms in self.holdings.items():
            gaps, skipped = self.gaps(origin), self.owed(origin)
            had = issues_of(copy for copy in self.own(origin) if copy.kind != "note")
            ends = {each: sorted((each, last)) for each in gaps if each[0] == last[0]}
            at_line = {
                each for each, (low, high) in ends.items() if not any(low < one <= high for one in had)
            }
            terms.kept, terms.paid = terms.kept | at_line, terms.paid | (at_line & skipped)

    # Statements.

    def statement(self, issues, is_complete):
        """`is_complete` says whether a volume's numbers are all that it has."""
        series = []
        for numbering in sorted({issue[0] for issue in issues}):
            volumes = {
                volume: {each for each in issues if each[:2] == (numbering, volume)}
                for _, volume, _ in issues
            }
            volumes = {volume: found for volume, found in volumes.items() if found}
            complete = [volume for volume, found in volumes.items() if is_complete(found)]
            entries = dict(ranges(complete))
            for volume in set(volumes) - set(complete):
                entries[volume] = (
                    f"{volume}({','.join(text for _, text in ranges(each[2] for each in volumes[volume]))})"
                )
            series.append(", ".join(entries[volume] for volume in sorted(entries)))
        return "; ".join(series)


def ranges(numbers):
    numbers = set(numbers)
    for first in sorted(number for number in numbers if number - 1 not in numbers):
        last = next(number for number in range(first, 10**6) if number + 1 not in numbers)
        yield first, f"{first}-{last}" if last > first else str(first)
