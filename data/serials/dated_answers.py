"""Whether a holding has some places, a year or some months. No answer rests on an estimate."""

from dataclasses import dataclass

from shoka.data.rules.serials import places
from shoka.data.rules.serials.coverage import only_real, trim
from shoka.data.rules.serials.grid import State
from shoka.data.rules.serials.issue import MONTH, Cover, Issue
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.serials.year_bounds import ANY_YEAR, months_of
from shoka.data.rules.values.spans import Span, Spans
from shoka.data.serials.card import Card
from shoka.data.serials.sequence import Sequence

_MOST_VOLUMES_SEARCHED = 30


@dataclass(frozen=True)
class Answer:
    state: State
    label: str
    sequence: Sequence | None = None
    places: Spans | None = None
    is_misdated: bool = False  # the year that was asked for is not that issue's
    readings: tuple[str, ...] = ()  # of a question that has more than one
    part: Issue | None = None  # where one day or part of the places was asked for


def _held(stock: Stock) -> Spans:
    return stock.held | places.whole_volumes(stock.coverage.complete)


def state_of_places(card: Card, sequence: Sequence, where: Spans) -> State:
    stock = sequence.stock
    held = _held(stock)
    volumes = places.volumes_touched(where)
    if not where:
        return State.NOT_HELD
    if where & held:
        missing = only_real(where - held - stock.never_published, stock.numbering)
        unsure = places.volumes_filled(where) & stock.coverage.incomplete
        return State.PARTLY if missing or unsure else State.HELD
    if volumes & stock.coverage.vague or where & stock.fragments:
        return State.PARTLY
    if where & stock.lacking:
        return State.LACKING
    if stock.own.is_unsettled and where.last >= stock.own.extent.first:
        return State.UNKNOWN
    return (
        State.TO_COME
        if stock.expected and only_real(where & stock.own.still_to_come, stock.numbering)
        else State.NOT_HELD
    )


def volumes_of(where: Spans) -> Spans:
    return places.whole_volumes(places.volumes_touched(where))


def assumed_last_volume(sequence: Sequence) -> Spans:
    """Nothing has shown that an open run really reaches it."""
    ends = (share.assumed_end.places for share in sequence.shares if share.assumed_end)
    return volumes_of(Spans.union(ends)) - sequence.stock.arrived - sequence.stock.bound


def about_year(card: Card, sequence: Sequence, year: int) -> Answer:
    """A plain yes or no must be true of every issue that may be of that year."""
    stock, own = sequence.stock, sequence.own
    is_open = own.is_unsettled and own.open_run and year >= (own.open_run.first_year or 0)
    if is_open or (stock.coverage and stock.years_held() == (None, None)):
        return Answer(State.UNKNOWN, str(year))
    surely, perhaps = stock.years.places_of(year, stock.extent) if stock.extent else (Spans(), Spans())
    if own.assumed_end and year < card.holding.taken_on.year and own.open_end:
        perhaps &= Spans.between(0, own.open_end)
    if card.holding.status == "ceased" and own.last_issue:
        perhaps &= Spans.between(0, own.last_issue.places.last)
    if stock.extent and (where := perhaps & stock.extent):
        state = state_of_places(card, sequence, perhaps)
        if state == State.HELD and trim(perhaps - _held(stock) - stock.never_published, stock.numbering):
            state = State.PARTLY
        is_guess = state != State.LACKING and not _has_some_of(card, sequence, year, surely, state)
        is_guess |= state == State.HELD and not surely and _is_thin(stock, where)
        is_guess |= year >= card.holding.taken_on.year and bool(where & assumed_last_volume(sequence))
        if state in (State.HELD, State.PARTLY, State.LACKING):
            return Answer(State.UNKNOWN if is_guess else state, str(year), sequence, surely or where)
    coming = stock.expected.cover.first.year if stock.expected and stock.expected.cover else card.today.year
    last = own.last_issue.cover.last.year if own.last_issue and own.last_issue.cover else year
    goes_on = stock.expected if own.last_issue else own.receiving
    return Answer(State.TO_COME if goes_on and coming <= year <= last else State.NOT_HELD, str(year))


def _is_thin(stock: Stock, where: Spans) -> bool:
    """Those lie between two gaps, and are so few that most of the years between the gaps can have had none."""
    held = _held(stock) | stock.never_published
    around = Spans(span for span in held if Spans([span]) & where)
    if not around or around.first <= held.first or held.last <= around.last:
        return False
    years = stock.years.possible(around.last).last - stock.years.possible(around.first).first - 1
    return 2 * len(list(places.volumes_touched(around).numbers())) < years


def _has_some_of(card: Card, sequence: Sequence, year: int, surely: Spans, state: State) -> bool:
    """An issue that is surely of that year, or an unbroken run from before it until after it."""
    stock = sequence.stock
    surely -= places.whole_volumes(stock.coverage.vague - places.volumes_filled(surely))
    if state_of_places(card, sequence, surely) in (State.HELD, State.PARTLY):
        return True
    ends = (stock.held.first, stock.held.last) if stock.held else ()
    stated = [dating.years for end in ends if (dating := stock.years.at(end)) and dating.is_certain]
    if any(year in each.numbers for each in stated):
        return True
    planned = stock.own.next_issue.cover if stock.own.next_issue else None
    if planned and planned.first.year <= year:
        return False  # the old run had ended by then, and what came since has its own dates
    first, last = map(stock.years.possible, ends) if ends else (ANY_YEAR, ANY_YEAR)
    coming = stock.expected.cover if stock.expected and stock.own.next_issue else None
    return state == State.HELD and first.last <= year <= max(
        last.first, coming.first.year - 1 if coming else 0
    )


def state_of_months(card: Card, sequence: Sequence, cover: Cover) -> State:
    """For months whose issues no cover dates. Their year may be held, and they lie before the run's start."""
    if cover.first.precision == MONTH and sequence.stock.numbering.has_every_month(cover.first.year):
        where = Spans.between(*(places.place(each.year, each.part) for each in cover))
        return state_of_places(card, sequence, where)
    states = {about_year(card, sequence, year).state for year in cover.years.numbers}
    if State.UNKNOWN in states or not states & {State.HELD, State.PARTLY}:
        return states.pop() if len(states) == 1 else State.UNKNOWN
    stock, months = sequence.stock, months_of(cover)
    if not stock.held:
        return State.UNKNOWN
    begun_by, lasts_until = (
        stock.years.possible_months(stock.held.first).last,
        stock.years.possible_months(stock.held.last).first,
    )
    if states == {State.HELD} and begun_by <= months.first and months.last <= lasts_until:
        return State.HELD
    surely, perhaps = _places_in(stock, cover.years, months)
    if perhaps & assumed_last_volume(sequence) or stock.own.is_unsettled:
        return State.UNKNOWN
    if not perhaps:
        is_outside = months.last < stock.years.possible_months(stock.extent.first).first
        return State.NOT_HELD if is_outside else State.UNKNOWN
    state = state_of_places(card, sequence, perhaps)
    if state == State.PARTLY:
        return state if surely & stock.held and surely - stock.held - stock.vague else State.UNKNOWN
    return State.UNKNOWN if state == State.HELD and months.last < begun_by else state


def _places_in(stock: Stock, years: Span, months: Span) -> tuple[Spans, Spans]:
    """Those that are surely of the months, and all that may be."""
    near = Spans.union(stock.years.places_of(year, stock.extent)[1] for year in years.numbers)
    volumes = list(places.volumes_touched(near).numbers())
    if len(volumes) > _MOST_VOLUMES_SEARCHED:
        return Spans(), near
    surely, perhaps = [], []
    for volume in volumes:
        issues = stock.numbering.issues_of(volume) if stock.numbering.numbers_of(volume) else []
        for where in [each.places for each in issues] or [places.whole_volumes(Spans.of([volume]))]:
            first, last = (
                stock.years.possible_months(where.first).first,
                stock.years.possible_months(where.last).last,
            )
            surely += [where] if months.first <= first and last <= months.last else []
            perhaps += [where] if first <= months.last and months.first <= last else []
    return Spans.union(surely), Spans.union(perhaps)
