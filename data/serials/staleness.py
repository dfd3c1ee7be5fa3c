"""The triggers that mark a holding's summaries as stale.

They are part of format 1, for every table that a card or a unit read then. A later migration calls `trigger`.
"""

from collections.abc import Iterator

_OWN = "SELECT {row}.holding_id"
_OF_RECORD = "SELECT id FROM holdings WHERE record_id = {row}.record_id"
_OF_SEQUENCE = """SELECT holdings.id FROM sequences JOIN holdings USING (record_id)
                  WHERE sequences.id = {row}.sequence_id"""
_HOLDINGS_OF = {
    "holdings": "SELECT {row}.id",
    **dict.fromkeys(
        ("pieces", "runs", "removals", "volumes", "run_items", "claims", "statement_notes", "binding_plans"),
        _OWN,
    ),
    "sequences": _OF_RECORD,
    "patterns": _OF_SEQUENCE,
    "unpublished": _OF_SEQUENCE,
    "volume_spans": "SELECT holding_id FROM volumes WHERE id = {row}.volume_id",
    "plan_spans": "SELECT holding_id FROM binding_plans WHERE id = {row}.plan_id",
    "plan_extras": "SELECT holding_id FROM pieces WHERE id = {row}.piece_id",
}
# A row of these is on a card only by way of one of the above, so adding or deleting it changes nothing.
_WHEN_UPDATED = {
    "items": ("new.material IN ('issue', 'volume')", _OF_RECORD),
    "records": ("new.kind = 'serial'", "SELECT id FROM holdings WHERE record_id = {row}.id"),
}


def triggers() -> Iterator[str]:
    for table, holdings in _HOLDINGS_OF.items():
        for event in ("insert", "update", "delete"):
            yield trigger(table, event, "1", holdings)
    for table, (condition, holdings) in _WHEN_UPDATED.items():
        yield trigger(table, "update", condition, holdings)


def trigger(table: str, event: str, condition: str, holdings: str) -> str:
    rows = {"insert": ["new"], "update": ["old", "new"], "delete": ["old"]}[event]
    steps = (f"DELETE FROM cached_holdings WHERE holding_id IN ({holdings.format(row=row)});" for row in rows)
    return f"CREATE TRIGGER {table}_{event}_stale AFTER {event} ON {table} WHEN {condition} BEGIN {' '.join(steps)} END"
