"""How well a reading of a cover fits what is known of the serial. Lower is better."""

from datetime import timedelta
from itertools import islice

from shoka.data.rules.reading.cover_issues import CoverReader
from shoka.data.rules.reading.cover_readings import CoverReading
from shoka.data.rules.serials import places
from shoka.data.rules.serials.issue import DAY, YEAR, Cover, Issue
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.values.dates import is_year
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Spans

EXPECTED, AWAITED, NEARBY, HELD, FAR, OUTSIDE = 0, 1, 3, 4, 6, 7
_UNCONFIRMED = 4
_SOON = 3  # issues after the expected one
_WIDEST_PIECE = 12  # issues
_MOST_SKIPPED = 50  # volumes; or ten years' numbers, where there are no volumes
_MOST_OVERLAP = timedelta(days=183)  # a volume may begin before the last has ended


class Wild(BadInput):
    """A reading that needs something that no publisher does."""


def distance(reader: CoverReader, issues: list[Issue]) -> int:
    first, near = issues[0], reader.near
    if near is None:
        return EXPECTED
    if reader.expected and first.order[:2] == reader.expected.order[:2]:
        return EXPECTED
    held = reader.stock.held if reader.stock else Spans()
    if first.places <= held:
        return HELD
    if first.places & reader.lacking or any(
        first.order[:2] == each.order[:2] for each in islice(reader.numbering.walk(near), _SOON)
    ):
        return AWAITED
    reach = 1 if len(first.numbers) > 1 else _WIDEST_PIECE
    return NEARBY if abs(first.volume - near.volume) <= reach else FAR


def oddness(reader: CoverReader, typed: CoverReading, issues: list[Issue]) -> int:
    """What speaks against it, wherever in the run it lies."""
    first, pattern, cover = issues[0], reader.pattern_for(typed), typed.cover
    foreseen = reader.numbering.issue_at(first.order) if pattern else None
    is_undated = reader.stock and typed.is_numbered and not (foreseen and foreseen.cover)
    if is_undated and cover and (typed.is_dated_in_theme or typed.has_short_year):
        return _UNCONFIRMED  # nothing shows that the date is the issue's own: no.34, Mai 68
    if pattern is None:
        return 0
    is_misdated = (
        cover and first.cover and foreseen and foreseen.cover and not first.cover.overlaps(foreseen.cover)
    )
    has_idle_day = cover and cover.first.day and pattern.precision != DAY
    lacks_day = cover and cover.first.part and not cover.first.day and pattern.precision == DAY and typed.bare
    is_whole_volume = typed.volume and not typed.numbers and len(first.numbers[-1].numbers) > 2
    is_dated_as_several = typed.numbers and cover and cover.first != cover.last
    faults = (
        (3, is_misdated),
        (4, typed.rank_in_year and typed.rank_in_year != _rank_in_year(pattern, foreseen)),
        (4, typed.is_dated_in_theme and _is_a_themes_date(cover, foreseen)),
        (4, typed.themes_date and not is_undated and not _is_a_themes_date(typed.themes_date, foreseen)),
        (_weight_of_idle_day(typed), has_idle_day and not (typed.numbers or typed.whole)),
        (1, has_idle_day and (typed.numbers or typed.whole) and (typed.cost or typed.bare)),
        (3, lacks_day),
        (4, typed.is_combined and len(first.numbers[-1].numbers) == 1),
        (4, len(issues) > 1 and cover and cover.first.part and cover.first == cover.last),
        (
            4,
            len(first.numbers) != len(pattern.levels)
            or (len(first.numbers) > 1 and len(first.numbers[0].numbers) > 1),
        ),
        (4, is_whole_volume),
        (2, len(first.numbers[-1].numbers) > 3 and not is_dated_as_several),
    )
    return sum(weight for weight, applies in faults if applies)


def _rank_in_year(pattern: Pattern, issue: Issue | None) -> int | None:
    if not (issue and issue.cover and issue.cover.first.part and pattern.per_year):
        return None
    return int((issue.cover.first.month - 1) * pattern.per_year / 12) + 1


def _is_a_themes_date(date: Cover | None, foreseen: Issue | None) -> bool:
    """One from another time, or a day with no year."""
    if date is None or foreseen is None or foreseen.cover is None:
        return bool(date and date.first.day)
    if date.first.year:
        return abs(date.first.year - foreseen.cover.first.year) > 1
    return bool(date.first.day)


def _weight_of_idle_day(typed: CoverReading) -> int:
    """A monthly's 4/5 is a double issue, but its 4/10 may well be a day."""
    _year, month, day = typed.cover.first if typed.cover else (0, 0, 0)
    if typed.year:
        return 6 if typed.cost else 1
    return 3 if day - month > 2 else 6


def check_plausible(reader: CoverReader, typed: CoverReading, issues: list[Issue]) -> None:
    first, pattern = issues[0], reader.pattern_for(typed)
    count = max(len(span.numbers) for issue in issues for span in issue.numbers[:2])
    fills_volume = (
        typed.volume
        and len(first.numbers) > 1
        and first.order[1] == reader.numbering.first_number(first.volume)
    )
    if count > _WIDEST_PIECE and not (typed.is_combined or fills_volume):
        raise Wild(
            _("That would be {count} issues in one piece. If it is, add the word combined.", count=count)
        )
    if pattern is None:
        return
    if typed.year and typed.is_numbered and _runs_backwards(reader, first):
        raise Wild(_("The year of {issue} runs backwards from those on record.", issue=issue_label(first)))
    counts_by_year = pattern.captions[0] == YEAR and reader.near and is_year(reader.near.volume)
    if counts_by_year and not is_year(first.volume) and not reader.is_guessing:
        raise Wild(_("Type the year in full."))
    if (
        typed.bare
        and len(first.numbers) > 1
        and is_year(first.order[1])
        and pattern.levels[1:]
        and pattern.levels[1].continuity != "c"
    ):
        raise Wild(_("Type the number too."))
    highest = max(issues, key=lambda issue: issue.end_order)
    if typed.strays and typed.volume and not typed.numbers and len(first.numbers[-1].numbers) > 1:
        raise Wild(_("'{word}' was not understood.", word=typed.strays[0]))
    if _is_beyond_volume(reader, pattern, highest) or _skips_too_many(reader, typed, pattern, highest):
        raise Wild(
            _(
                "That number is far beyond this serial's. If it is right, give it as the next issue first, under F8."
            )
        )


def starts_again(reader: CoverReader, issue: Issue) -> bool:
    """A low number with a recent date is no back issue: the serial has begun a new numbering."""
    near = reader.near
    if not (near and near.cover and issue.cover) or issue.volume > near.volume - 3:
        return False
    foreseen = reader.numbering.issue_at(issue.order)
    if foreseen and foreseen.cover and foreseen.cover.overlaps(issue.cover):
        return False
    return issue.cover.last.end >= near.cover.first.start - timedelta(days=31)


def _runs_backwards(reader: CoverReader, issue: Issue) -> bool:
    """Check-in has its own questions for a number that is held, for a first issue and for a new numbering."""
    stock, cover, latest = reader.stock, issue.cover, reader.latest
    if (
        not (stock and cover)
        or reader.is_guessing
        or issue.places <= stock.held
        or starts_again(reader, issue)
    ):
        return False
    if latest and latest.cover and latest.order < issue.order and cover.last.year < latest.cover.first.year:
        return cover.last.end < latest.cover.first.start - _MOST_OVERLAP
    return stock.years.contradicts(issue.places.first, cover.last.year) is not None


def _is_beyond_volume(reader: CoverReader, pattern: Pattern, issue: Issue) -> bool:
    if len(issue.numbers) < 2 or len(pattern.levels) < 2 or reader.is_guessing:
        return False
    level, recent = pattern.levels[1], [each for each in reader.numbering.known[-3:] if each.numbers[1:]]
    reached = max((each.numbers[1].last for each in recent), default=0)
    if level.continuity == "c":
        return bool(reader.near and recent) and issue.numbers[1].last - reached > _a_decade(pattern)
    size = 53 if level.is_date else level.units or pattern.per_year or 366
    return issue.numbers[1].last > max(size, reached) + max(_SOON + 1, size // 2)


def _skips_too_many(reader: CoverReader, typed: CoverReading, pattern: Pattern, issue: Issue) -> bool:
    extent = reader.stock.own.extent if reader.stock and not reader.stock.own.is_unsettled else Spans()
    reached = reader.near.volume if reader.near else places.volume_at(extent.last) if extent else None
    most = _a_decade(pattern) if len(pattern.levels) == 1 else _MOST_SKIPPED
    return reached is not None and typed.is_numbered and issue.numbers[0].last - reached > most


def _a_decade(pattern: Pattern) -> int:
    """Of numbers."""
    return max(_MOST_SKIPPED, int(10 * (pattern.per_year or 12)))
