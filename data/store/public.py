"""What a public terminal's connection can read. Whatever is not listed here, it cannot."""

import sqlite3

_TABLES = {
    *("settings", "locations", "records", "report_numbers", "record_links", "items", "holdings", "sequences"),
    *("patterns", "unpublished", "runs", "removals", "volumes", "volume_spans", "pieces", "run_items"),
    *("placements", "periods", "claims", "statement_notes", "holds", "magazine_codes", "record_isbns"),
    *("kept_parts", "sqlite_master"),
}
_BLANK_COLUMNS = {"price", "currency", "vendor_id", "borrower_id", "note", "routing", "delivery"}
_HARMLESS = (
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
    sqlite3.SQLITE_TRANSACTION,
)


def confine_to_catalogue(db: sqlite3.Connection) -> None:
    db.execute("SELECT 1 FROM record_index LIMIT 0")  # connecting to the index needs more than reading it
    db.set_authorizer(_judge)


def _judge(action: int, name: str | None, column: str | None, _schema: str | None, _view: str | None) -> int:
    if action == sqlite3.SQLITE_READ and name and (name in _TABLES or name.startswith("record_index")):
        return sqlite3.SQLITE_IGNORE if column in _BLANK_COLUMNS else sqlite3.SQLITE_OK
    if action in _HARMLESS or (action, name) == (sqlite3.SQLITE_PRAGMA, "data_version"):
        return sqlite3.SQLITE_OK
    return sqlite3.SQLITE_DENY
