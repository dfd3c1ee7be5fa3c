"""What the union list is told of a title at one location."""

from dataclasses import dataclass

from shoka.data.rules.serials import places
from shoka.data.rules.serials.coverage import Coverage, summarise
from shoka.data.rules.serials.issue import Issue
from shoka.data.rules.serials.issue_labels import issue_label
from shoka.data.rules.serials.numbering import Numbering
from shoka.data.rules.serials.statements import write_hlv, write_hlyr
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Span, Spans
from shoka.data.serials.card import Card
from shoka.data.serials.sequence import Sequence
from shoka.data.serials.summaries import Summary


@dataclass(frozen=True)
class Reported:
    """With why it cannot be reported (`problem`), or what was assumed for it."""

    hlyr: str = ""
    issue_level: str = ""
    volume_level: str = ""
    cont: str = ""
    problem: str = ""
    assumed: tuple[str, ...] = ()


class _Unreportable(Exception):
    pass


def summarise_alone(card: Card) -> Summary:
    return Summary(list(vars(reported([card])).values()))


def reported(cards: list[Card]) -> Reported:
    try:
        return _reported(cards)
    except _Unreportable as error:
        return Reported(problem=str(error))


def _reported(cards: list[Card]) -> Reported:
    coverages, years, assumed = [], [], []
    cont = "+" if any(card.is_receiving for card in cards) else ""
    for copies in zip(*(card.sequences for card in cards), strict=True):
        stocks = [sequence.stock for sequence in copies]
        if any(stock.own.is_unsettled for stock in stocks):
            if not cont:
                raise _Unreportable(_("Its open run has no known end. Give its last issue."))
            raise _Unreportable(_("Its open run has no known end. Give its next issue, or check one in."))
        ends = (issue_label(end) for stock in stocks for end in _assumed_ends(stock))
        assumed += [_("The open run is assumed to end with {issue}.", issue=end) for end in ends]
        if holding := [stock for stock in stocks if stock.coverage]:
            spans = [_years(stock, assumed) for stock in holding]
            years.append(Span(min(span.first for span in spans), max(span.last for span in spans)))
            coverage = _union(holding, copies[0])
            coverages.append(coverage if cont else _to_outer_year(coverage, years[-1], holding[0]))
    unread = [text for card in cards for text, unsettled in card.statement_notes if unsettled]
    doubts = [_("'{text}' has not been settled, and is not counted.", text=text[:200]) for text in unread]
    if doubts and not coverages:
        raise _Unreportable(doubts[0])
    assumed += doubts
    if coverages:
        return Reported(
            write_hlyr(years),
            write_hlv(coverages, True),
            write_hlv(coverages, False),
            cont,
            "",
            tuple(assumed),
        )
    if any(card.holding.status == "on-order" or card.expected for card in cards):
        has_parts = any(each.stock.fragments for card in cards for each in card.sequences)
        remarks = (_("No number or month of it is complete yet, so none is reported."),) if has_parts else ()
        return Reported("*", "*", "*", cont, assumed=remarks)
    return Reported()


def _to_outer_year(coverage: Coverage, years: Span, stock: Stock) -> Coverage:
    """Where split years are the numbering, a closed run ends with the outer year: 1990/91 is 1990-1991.

    In a run that goes on, that year names the volume that is still to come.
    """
    is_split = not coverage.incomplete and coverage.complete.last + 1 == years.last
    is_annual = stock.numbering.depth(coverage.volumes.last) <= 1
    return Coverage(coverage.complete | Spans.of([years.last])) if is_split and is_annual else coverage


def _assumed_ends(stock: Stock) -> list[Issue]:
    """Of the open runs of which it has a part."""
    return [each.assumed_end for each in stock.shares if each.assumed_end and each.copies & stock.free(each)]


def _years(stock: Stock, assumed: list[str]) -> Span:
    start, end = stock.years_held()
    first, last = start and start.years.first, end and end.years.last
    here = (each for share in stock.shares for each in share.arrivals if each.issue.places & stock.held)
    received = [arrival.day.year for arrival in sorted(here, key=lambda each: each.issue.order)]
    if received and not (first and last):
        assumed.append(_("Its issues have no cover dates, so the years are those of receipt."))
        first, last = (
            first or (None if stock.held.first not in stock.arrived else received[0]),
            last or received[-1],
        )
    if not (first and last):
        raise _Unreportable(_("The years of its run are not known. Give them, as in 25(1965)-35(1975)."))
    estimates = dict.fromkeys(each.years.first for each in (start, end) if each and not each.is_certain)
    if not _assumed_ends(stock):
        assumed += [_("The year {year} is an estimate.", year=year) for year in estimates]
    if stock.held and stock.years.is_fiscal(stock.held.last):
        assumed.append(_("The year {year} is a fiscal year.", year=last))
    elif not estimates and stock.held and stock.years.possible(stock.held.last).last == last + 1:
        assumed.append(_("Its last volume may end in {year}. If so, give both its years.", year=last + 1))
    return Span(min(first, last), max(first, last))


def _union(stocks: list[Stock], sequence: Sequence) -> Coverage:
    """Two copies at one location are reported as one."""
    if sequence.prefers_whole:
        return Coverage(Spans.union(_whole_numbers(stock) for stock in stocks))
    if len(stocks) == 1:
        return stocks[0].coverage
    numbering = Numbering(
        stocks[0].own.stretches, [issue for stock in stocks for issue in stock.numbering.known]
    )
    held = Spans.union(stock.held | places.whole_volumes(stock.coverage.complete) for stock in stocks)
    return summarise(
        held, numbering, Spans.union(stock.coverage.vague for stock in stocks), stocks[0].never_published
    )


def _whole_numbers(stock: Stock) -> Spans:
    numbers = []
    for volume in stock.coverage.volumes.numbers():
        issues = [issue for issue in stock.numbering.issues_of(volume) if issue.places <= stock.held]
        if not issues or not all(issue.whole for issue in issues):
            raise _Unreportable(_("The whole numbers of volume {volume} are not known.", volume=volume))
        numbers += [issue.whole[-1] for issue in issues]
    return Spans(numbers)
