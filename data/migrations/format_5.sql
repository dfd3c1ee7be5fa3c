-- What runs and periods store of whole places, for one day of a month or one part of a number.
-- kind is held (by the old run), or for a gap paid, unpaid or disowned.
CREATE TABLE kept_parts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    holding_id INTEGER NOT NULL REFERENCES holdings,
    sequence_id INTEGER NOT NULL REFERENCES sequences,
    place INTEGER NOT NULL,
    issue TEXT NOT NULL,
    kind TEXT NOT NULL
);
CREATE INDEX kept_parts_by_holding ON kept_parts (holding_id);

-- Each day of an old run's month is lent apart.
ALTER TABLE run_items ADD COLUMN part INTEGER NOT NULL DEFAULT 0;
