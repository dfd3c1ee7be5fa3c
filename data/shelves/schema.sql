-- Of a location, between two shelf keys; or of one department's loans.
CREATE TABLE stocktakes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    location_id INTEGER REFERENCES locations,
    first_key TEXT NOT NULL,
    last_key TEXT NOT NULL,
    borrower_id INTEGER REFERENCES borrowers,
    started_at TEXT NOT NULL,
    closed_on TEXT
);

-- A line for each scan and, once it is closed, for each missing item. finding is empty where all was well.
CREATE TABLE stocktake_lines (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    stocktake_id INTEGER NOT NULL REFERENCES stocktakes,
    item_id INTEGER REFERENCES items,
    barcode TEXT NOT NULL,
    finding TEXT NOT NULL
);
CREATE INDEX stocktake_lines_by_stocktake ON stocktake_lines (stocktake_id);
CREATE INDEX stocktake_lines_by_item ON stocktake_lines (item_id);

CREATE TABLE in_house_uses (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    item_id INTEGER NOT NULL REFERENCES items,
    day TEXT NOT NULL
);
CREATE INDEX in_house_uses_by_item ON in_house_uses (item_id, day);
