-- The union list as it was last marked sent. It outlives a deleted record, so that the deletion is reported.
CREATE TABLE ulsp_sent (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    record_number INTEGER NOT NULL,
    bid TEXT NOT NULL,
    fano TEXT NOT NULL,
    loc TEXT NOT NULL,
    title TEXT NOT NULL,
    issn TEXT NOT NULL,
    hlyr TEXT NOT NULL,
    hlv TEXT NOT NULL,
    cont TEXT NOT NULL
);

-- A digest of each imported row that cannot be known again by what it did: transactions, and some receipts.
CREATE TABLE replayed (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    source_key TEXT NOT NULL UNIQUE
);

-- Imported MARC records as MARC-in-JSON, so that an export loses no field. link is the title's control
-- number. A holdings record has no record_id until its title has been imported.
CREATE TABLE marc_records (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    record_id INTEGER REFERENCES records,
    holding_id INTEGER REFERENCES holdings,
    link TEXT NOT NULL,
    is_holdings INTEGER NOT NULL,
    data TEXT NOT NULL
);
CREATE INDEX marc_records_by_record ON marc_records (record_id);
CREATE INDEX marc_records_by_holding ON marc_records (holding_id);
CREATE INDEX marc_records_by_link ON marc_records (link);
