"""Finding records as the user types: exact hits, then titles that begin so, then any words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from shoka.data.catalogue.record import Record
from shoka.data.catalogue.records import HAS_ISBN, RECORD_COLUMNS, record_from
from shoka.data.catalogue.scanned_codes import as_stored
from shoka.data.rules.values import identifiers
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.technical_report_numbers import number_key
from shoka.data.rules.values.text import LAST_CHARACTER, clean, fold, key, narrow, title_key
from shoka.data.store.search_index import SERIAL_TOKEN, match_expression, words
from shoka.data.store.store import Row, Store

_RANKED = 200  # word hits beyond these are not weighed, so that "journal of" stays quick


@dataclass(frozen=True)
class Scope:
    """A condition on `records` that narrows a search."""

    sql: str = "1"
    parameters: tuple[object, ...] = ()

    def __and__(self, other: "Scope") -> "Scope":
        return Scope(f"({self.sql}) AND ({other.sql})", self.parameters + other.parameters)


EVERYTHING = Scope()
SERIALS = Scope("records.kind = 'serial'")


class Search:
    def __init__(self, store: Store) -> None:
        self._store = store

    def find(self, query: str, scope: Scope = EVERYTHING, limit: int | None = 50) -> list[Record]:
        """The best hits first."""
        found: dict[int, Record] = {}
        for batch in self._batches(clean(query), scope, -1 if limit is None else limit):
            found |= {record.id: record for record in batch if record.id not in found}
            if limit is not None and len(found) >= limit:
                break
        return list(found.values())[:limit]

    def exact(self, query: str, scope: Scope = EVERYTHING) -> list[Record]:
        """The records with that identifier, or else with that very title."""
        barcode = "records.id IN (SELECT record_id FROM items WHERE barcode = ?)"
        code = narrow(as_stored(self._store, query, of_borrowers=False)).upper()
        found = self._by_identifier(query, scope) or self._select(scope, barcode, code)
        numbered = "records.id IN (SELECT record_id FROM report_numbers WHERE number_key = ?)"
        found = found or self._select(scope, numbered, number_key(query))
        return found or self._select(scope, "title_key = ?", title_key(query) or fold(query))

    def browse(self, scope: Scope, offset: int, limit: int) -> list[Record]:
        return self._select(scope, "1", order="ORDER BY filing_key, id", limit=limit, offset=offset)

    def count(self, scope: Scope, most: int) -> int:
        sql = f"SELECT count(*) FROM (SELECT 1 FROM records WHERE {scope.sql} LIMIT ?)"
        return int(self._store.value(sql, *scope.parameters, most))

    def every(self, scope: Scope) -> Iterator[Record]:
        sql = f"SELECT {RECORD_COLUMNS} FROM records WHERE {scope.sql} ORDER BY filing_key, id"
        return map(record_from, self._store.stream(sql, *scope.parameters))

    def _batches(self, query: str, scope: Scope, limit: int) -> Iterator[list[Record]]:
        if not query:
            return
        yield self.exact(query, scope)
        if identifiers.looks_like_cover_code(query) or not key(query):
            return
        yield self._select(scope, "abbreviation_key = ? AND abbreviation_key != ''", key(query))
        for column, start in (("title_key", title_key(query)), ("reading_key", key(query))):
            between = f"{column} >= ? AND {column} < ? AND {column} != ''"
            yield self._select(
                scope, between, start, start + LAST_CHARACTER, order=f"ORDER BY {column}", limit=limit
            )
        if re.search(r"[^\W\d_]", query):
            numbered = (
                "records.id IN (SELECT record_id FROM report_numbers "
                "WHERE number_key >= ? AND number_key < ? LIMIT ?)"
            )
            start = number_key(query)
            yield self._select(
                scope, numbered, start, start + LAST_CHARACTER, limit, order="ORDER BY filing_key"
            )
        if re.fullmatch("[0-9]{4}-[0-9]{0,3}", narrow(query)):
            between = "issn >= ? AND issn < ? AND issn != ''"
            yield self._select(
                scope, between, narrow(query), narrow(query) + "Z", order="ORDER BY issn", limit=limit
            )
        yield self._by_words(query, scope, limit if limit < 0 else max(limit, _RANKED))

    def _by_identifier(self, query: str, scope: Scope) -> list[Record]:
        try:
            if identifiers.looks_like_ncid(query):
                return self._select(scope, "ncid = ? AND ncid != ''", identifiers.read_ncid(query))
            if identifiers.looks_like_isbn(query):
                number = identifiers.isbn_key(identifiers.read_isbn(query))
                return self._select(scope, HAS_ISBN, number, number)
            if identifiers.looks_like_cover_code(query):
                code = identifiers.read_cover_code(query)
                if code.magazine:
                    learnt = "records.id IN (SELECT record_id FROM magazine_codes WHERE code = ?)"
                    return self._select(scope, learnt, code.magazine)
                query = code.issn
            if identifiers.looks_like_issn(query):
                issn = identifiers.read_issn(query)
                printed = self._select(scope, "issn = ? AND issn != ''", issn)
                return printed + self._select(scope, "eissn = ? AND eissn != '' AND issn != eissn", issn)
        except BadInput:
            pass  # a faulty identifier finds nothing
        return []

    def _by_words(self, query: str, scope: Scope, limit: int) -> list[Record]:
        rows: list[Row] = []
        # Whole words are quick however common they are, and often fill the list by themselves.
        for expression in dict.fromkeys(match_expression(query, whole) for whole in (limit > 0, False)):
            if expression and len(rows) != limit:
                rows = self._store.rows(
                    f"""SELECT {RECORD_COLUMNS}
                        FROM record_index CROSS JOIN records ON records.id = record_index.rowid
                        WHERE record_index MATCH ? AND ({scope.sql}) LIMIT ?""",
                    f'"{SERIAL_TOKEN}" AND {expression}' if scope == SERIALS else expression,
                    *scope.parameters,
                    limit,
                )
        typed = [word for chunk in query.split() for word in words(chunk)]
        return sorted((record_from(row) for row in rows), key=lambda record: _rank(record, typed))

    def _select(
        self,
        scope: Scope,
        condition: str,
        *parameters: object,
        order: str = "",
        limit: int = -1,
        offset: int = 0,
    ) -> list[Record]:
        rows = self._store.rows(
            f"""SELECT {RECORD_COLUMNS} FROM records
                WHERE {condition} AND ({scope.sql}) {order} LIMIT ? OFFSET ?""",
            *parameters,
            *scope.parameters,
            limit,
            offset,
        )
        return [record_from(row) for row in rows]


def _rank(record: Record, typed: list[str]) -> tuple[bool, int, str]:
    """Titles with the words in the order typed come first, and short ones before long."""
    remaining = iter(words(record.title))
    in_order = all(any(word.startswith(start) for word in remaining) for start in typed)
    return not in_order, len(record.title), record.title
