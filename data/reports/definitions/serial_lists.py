"""Lists and counts of serials, each for the whole library or a branch of it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby

from shoka.data.catalogue.record_fields import LANGUAGE_CODES, SERIAL_RECORD_FIELDS
from shoka.data.desks import Desks
from shoka.data.reports.definitions.common import (
    CALL_NUMBER,
    ISSN,
    LOCATION,
    PERIOD,
    TITLE,
    narrowing,
    period,
)
from shoka.data.reports.definitions.statement_columns import (
    DATED,
    DATED_LACKS,
    LACKS,
    LOOSE,
    STATEMENT,
    in_a_line,
)
from shoka.data.reports.listing import Column, Report, Row, converted, summed
from shoka.data.rules.serials.parts import places_of
from shoka.data.rules.serials.statements import coverage_as_is, write_dated, write_parts, write_places
from shoka.data.rules.values.choices import METHODS, ORIGINS, Choice, Choices
from shoka.data.rules.values.entry import Entry, Field
from shoka.data.rules.values.messages import Message, _
from shoka.data.rules.values.text import key, split_list, title_key
from shoka.data.serials.card import Card
from shoka.data.serials.fields import BINDING_FIELDS, LAST_ISSUE, NEXT_ISSUE, SUBSCRIPTION_FIELDS
from shoka.data.serials.lookup import FILTER_FIELDS
from shoka.data.serials.overview import statements
from shoka.data.subscriptions.wanted import given_up_at_end

_PERIODS = Choices(Choice("day", Message("day")), Choice("month", Message("month")))
_FACETS = Choices(
    Choice("location", Message("Location")),
    Choice("vendor", Message("Vendor")),
    Choice("subject", Message("Subject")),
    Choice("language", Message("Language")),
    Choice("frequency", Message("Frequency")),
    Choice("origin", Message("Origin")),
    Choice("method", Message("Method")),
)
_MASTER_FIELDS = (*SERIAL_RECORD_FIELDS, *SUBSCRIPTION_FIELDS, NEXT_ISSUE, LAST_ISSUE, *BINDING_FIELDS)


def _cards(desks: Desks, filters: Entry) -> Iterator[Card]:
    return desks.cards.all(narrowing(desks, filters).joined)


def _by_record(desks: Desks, filters: Entry) -> Iterator[list[Card]]:
    return (
        list(cards) for _record_id, cards in groupby(_cards(desks, filters), key=lambda card: card.record.id)
    )


def _vendor(desks: Desks, card: Card) -> str:
    return desks.vendors.get(card.holding.vendor_id).name if card.holding.vendor_id else ""


def _row(card: Card) -> Row:
    return {
        "title": card.record.title,
        "issn": card.record.any_issn,
        "location": card.location.code,
        "call_number": card.holding.call_number,
    }


def _receipt_counts(desks: Desks, filters: Entry) -> Iterator[Row]:
    """A title is new on the day of its first receipt, unless an old run came before."""
    scope, length = (
        narrowing(desks, filters).joined & period(filters, "received_on"),
        10 if filters.choice("by") == "day" else 7,
    )
    tests = {name: f"origin = '{name}'" for name in ("domestic", "foreign")} | {
        each.value: f"method = '{each.value}'" for each in METHODS
    }
    tests[
        "new_titles"
    ] = """pieces.id = (SELECT own.id FROM pieces AS own JOIN holdings AS others ON others.id = own.holding_id
                                          WHERE others.record_id = records.id ORDER BY own.received_on, own.id LIMIT 1)
                             AND NOT EXISTS (SELECT 1 FROM runs JOIN holdings AS others ON others.id = runs.holding_id
                                             WHERE others.record_id = records.id)"""
    sums = ", ".join(f'sum({test}) AS "{name}"' for name, test in tests.items())
    rows = desks.store.rows(
        f"""SELECT substr(received_on, 1, {length}) AS period, count(*) AS pieces, {sums}
            FROM pieces JOIN holdings ON holdings.id = holding_id JOIN records ON records.id = record_id
            WHERE {scope.sql} GROUP BY 1 ORDER BY 1""",
        *scope.parameters,
    )
    return map(dict, rows)


def _want_list(desks: Desks, filters: Entry) -> Iterator[Row]:
    for card in _cards(desks, filters):
        given_up = given_up_at_end(card)
        if lacks := ", ".join(
            filter(None, (card.lacks, write_places(places_of(given_up) - card.current.stock.lacking)))
        ):
            stock = card.current.stock
            parts = [each for each in given_up if each.is_subdivision]
            whole = write_dated([(coverage_as_is(places_of(given_up) - places_of(parts)), stock.years)])
            dated = ", ".join(filter(None, (card.dated_lacks, whole, write_parts(parts, stock.numbering))))
            yield {**_row(card), "publisher": card.record.publisher, "lacks": lacks, "dated_lacks": dated}


def _duplicates(desks: Desks, filters: Entry) -> Iterator[Row]:
    for card in _cards(desks, filters):
        for sequence in card.sequences:
            for piece in (piece for piece in sequence.pieces if piece.id in sequence.duplicates):
                yield {**_row(card), "issue": piece.label, "note": _("damaged") if piece.damaged else ""}


def _master_list(desks: Desks, filters: Entry) -> Iterator[Row]:
    for card in _cards(desks, filters):
        patterns = "; ".join(stretch.pattern.text for stretch in card.current.own.stretches)
        worked_out = {
            **statements(card),
            "frequency": card.frequency,
            "pattern": patterns,
            "price": str(
                desks.renewals.cost(card.holding.id, card.today.year, or_earlier=True).price
                or card.holding.price
                or ""
            ),
        }
        family = "; ".join(map(str, desks.family.links(card.record.id)))
        yield {**card.record.values(), **desks.holdings.values(card), **worked_out, "family": family}


def _price_list(desks: Desks, filters: Entry) -> Iterator[Row]:
    for card in _cards(desks, filters):
        cost = desks.renewals.cost(card.holding.id, desks.store.today.year, or_earlier=True)
        if card.is_receiving and (cost.price or card.holding.method == "purchase"):
            yield {**_row(card), "vendor": _vendor(desks, card), "price": cost.price, "own": cost.own}


def _facet(desks: Desks, card: Card, name: str) -> list[str]:
    record = card.record
    values: dict[str, Callable[[], list[str]]] = {
        "location": lambda: [card.location.code],
        "vendor": lambda: [_vendor(desks, card)],
        "subject": lambda: list(split_list(record.subjects)),
        "language": lambda: [LANGUAGE_CODES.label(code) for code in split_list(record.languages)],
        "frequency": lambda: [card.frequency],
        "origin": lambda: [ORIGINS.label(record.origin)],
        "method": lambda: [METHODS.label(card.holding.method)],
    }
    return values[name]() or [""]


def _titles_by(desks: Desks, filters: Entry) -> list[Row]:
    name = filters.choice("by", "location")
    rows = [
        {**_row(card), "group": group, **statements(card)}
        for card in _cards(desks, filters)
        for group in _facet(desks, card, name)
    ]
    return sorted(rows, key=lambda row: key(str(row["group"])))


def _title_counts(desks: Desks, filters: Entry) -> Iterator[Row]:
    names = (
        [filters.choice("by")]
        if filters.text("by")
        else ["location", "language", "frequency", "origin", "method"]
    )
    titles: dict[tuple[int, str], set[int]] = defaultdict(set)
    current: dict[tuple[int, str], set[int]] = defaultdict(set)
    for card in _cards(desks, filters):
        for group in (
            (rank, value) for rank, name in enumerate(names) for value in _facet(desks, card, name)
        ):
            titles[group].add(card.record.id)
            current[group] |= {card.record.id} if card.is_receiving else set()
    for rank, value in sorted(titles):
        yield {
            "by": names[rank],
            "name": value or _("(none)"),
            "titles": len(titles[rank, value]),
            "current": len(current[rank, value]),
        }


def _several_locations(desks: Desks, filters: Entry) -> Iterator[Row]:
    for cards in _by_record(desks, filters):
        if len(Counter(card.location for card in cards)) > 1:
            yield from ({**_row(card), **statements(card)} for card in cards)


def _readers_list(desks: Desks, filters: Entry) -> list[Row]:
    """Each title once, with see references filed among the titles."""
    entries: list[tuple[str, Row]] = []
    for cards in _by_record(desks, filters):
        record = cards[0].record
        shelves = [
            (f"{card.location.name} [{card.holding.call_number}]".removesuffix(" []"), card) for card in cards
        ]
        family = "; ".join(map(str, desks.family.links(record.id)))
        row: Row = {
            "title": record.title,
            "issn": record.any_issn,
            "publisher": record.publisher,
            "holdings": " | ".join(f"{shelf}: {card.statement or '-'}" for shelf, card in shelves),
            "dated": " | ".join(f"{shelf}: {in_a_line(card)}" for shelf, card in shelves),
            "family": family,
            "see": "",
        }
        entries.append((key(record.reading) or title_key(record.title), row))
        for other in filter(None, map(str.strip, record.other_titles.split(";"))):
            entries.append(
                (title_key(other), {**dict.fromkeys(row, ""), "title": other, "see": record.title})
            )
    return [row for _filing, row in sorted(entries, key=lambda entry: entry[0])]


_BY = Field("by", Message("Listed by"), choices=_FACETS)
_PUBLISHER = Column("publisher", Message("Publisher"))
_FAMILY = Column("family", Message("Title changes"))
REPORTS = (
    Report(
        "receipt-counts",
        Message("Receipts by day or month"),
        (
            Column("period", Message("Date")),
            summed("pieces", Message("Pieces")),
            *(summed(each.value, each.label) for each in (*ORIGINS, *METHODS)),
            summed("new_titles", Message("New titles")),
        ),
        _receipt_counts,
        (Field("by", Message("Counted by"), choices=_PERIODS), *PERIOD, *FILTER_FIELDS),
    ),
    Report(
        "want-list",
        Message("Want list"),
        (TITLE, ISSN, _PUBLISHER, LOCATION, LACKS, DATED_LACKS),
        _want_list,
        FILTER_FIELDS,
    ),
    Report(
        "duplicates",
        Message("Duplicates to offer"),
        (TITLE, ISSN, Column("issue", Message("Issue")), LOCATION, Column("note", Message("Note"))),
        _duplicates,
        FILTER_FIELDS,
    ),
    Report(
        "master-list",
        Message("Staff master list"),
        (
            *(Column(field.name, field.label, field.choices) for field in _MASTER_FIELDS),
            STATEMENT,
            LACKS,
            Column("frequency", Message("Frequency")),
            Column("pattern", Message("MARC pattern")),
            _FAMILY,
            DATED,
            DATED_LACKS,
            LOOSE,
        ),
        _master_list,
        FILTER_FIELDS,
        layout="entries",
    ),
    Report(
        "price-list",
        Message("Price list"),
        (
            TITLE,
            LOCATION,
            Column("vendor", Message("Vendor")),
            summed("price", Message("Price")),
            converted("own", "price"),
        ),
        _price_list,
        FILTER_FIELDS,
    ),
    Report(
        "titles-by",
        Message("Titles by vendor, subject, language or location"),
        (Column("group", Message("Listed by")), TITLE, LOCATION, CALL_NUMBER, STATEMENT, DATED, LOOSE),
        _titles_by,
        (_BY, *FILTER_FIELDS),
        group_by="group",
        grand_total=False,
    ),
    Report(
        "readers-list",
        Message("Readers' union list"),
        (
            TITLE,
            Column("see", Message("See")),
            ISSN,
            _PUBLISHER,
            Column("holdings", Message("Held"), printed=False),
            _FAMILY,
            DATED,
        ),
        _readers_list,
        FILTER_FIELDS[:4],
        layout="entries",
    ),
    Report(
        "several-locations",
        Message("Titles held at several locations"),
        (TITLE, LOCATION, CALL_NUMBER, STATEMENT, DATED, LOOSE),
        _several_locations,
        FILTER_FIELDS,
        group_by="title",
    ),
    Report(
        "title-counts",
        Message("Title counts"),
        (
            Column("by", Message("Counted by"), _FACETS),
            Column("name", Message("Name")),
            summed("titles", Message("Number of titles")),
            summed("current", Message("current")),
        ),
        _title_counts,
        (_BY, *FILTER_FIELDS),
        group_by="by",
        grand_total=False,
    ),
)
